//! The formats that storage can read, and what a file is by the bytes that it begins with.
//!
//! Archives and modern text are read here. Each computer brings its own disks and character set, as [`Formats`].

use super::disk::{ARCHIVE_FORMATS, Disk, System};
use std::io;
use std::path::Path;
use std::sync::OnceLock;

/// The formats of one computer.
pub struct Formats {
    pub disks: &'static [DiskFormat],
    pub character_set: Option<&'static CharacterSet>,
    /// The program in a file that still has a header from the computer's disk, or `None` if it has no such header.
    pub strip_header: fn(&[u8]) -> Option<&[u8]>,
}

impl Formats {
    pub const NONE: Formats = Formats { disks: &[], character_set: None, strip_header: |_| None };
}

/// An offset in a file, and the bytes that are there.
pub type Signature = (usize, &'static [u8]);

/// A kind of disk image or archive.
pub struct DiskFormat {
    /// What a message calls such a file, as in "a ZIP archive".
    pub title: &'static str,
    pub signatures: &'static [Signature],
    /// The usual one is first.
    pub suffixes: &'static [&'static str],
    /// Whether it is tried for a file whose signature and suffix are no format's.
    pub takes_any_suffix: bool,
    /// Is given the file's name and its bytes.
    pub open: fn(&Path, Vec<u8>) -> io::Result<Disk>,
}

/// A computer's own code for text, which has one byte for each character.
pub struct CharacterSet {
    pub title: &'static str,
    /// The name by which `--encoding` asks for it, in lower case.
    pub name: Option<&'static str>,
    pub letter: fn(u8) -> char,
    pub code: fn(char) -> Option<u8>,
    /// Whether some bytes that are not UTF-8 are text in this code.
    pub recognises: fn(&[u8]) -> bool,
    /// The codes of a line feed and of a carriage return, which may be the same.
    pub line_ends: [u8; 2],
    /// Whether a zero ends a file's text, and no other byte does.
    pub ends_at_zero: bool,
    /// The kind of disk that such text has come from, and how `detect` says so.
    pub system: &'static System,
    pub evidence: &'static str,
}

impl PartialEq for CharacterSet {
    fn eq(&self, other: &CharacterSet) -> bool {
        self.title == other.title
    }
}

impl Eq for CharacterSet {}

static COMPUTERS: OnceLock<Vec<&'static Formats>> = OnceLock::new();

/// Makes the computers' formats known. Each way into the crate does this before any file or text is read.
pub fn register_formats(formats: impl Iterator<Item = &'static Formats>) {
    COMPUTERS.get_or_init(|| formats.collect());
}

pub(super) fn of_computers() -> impl Iterator<Item = &'static Formats> {
    #[cfg(test)]
    crate::platforms::register_formats();
    COMPUTERS.get().expect("the formats are registered at the start").iter().copied()
}

pub(super) fn character_sets() -> impl Iterator<Item = &'static CharacterSet> {
    of_computers().filter_map(|formats| formats.character_set)
}

pub(super) fn disk_formats() -> impl Iterator<Item = &'static DiskFormat> {
    of_computers().flat_map(|formats| formats.disks).chain(ARCHIVE_FORMATS)
}

/// What a file's signature shows it to be.
#[derive(Clone, Copy)]
pub(super) enum Identity {
    Disk(&'static DiskFormat),
    /// Something that cannot be opened as a disk or read as a program, such as "a PNG picture".
    Other(&'static str),
}

/// These are ZIP archives too, so they are looked for first.
const OFFICE_DOCUMENTS: [Signature; 2] = [(30, b"[Content_Types].xml"), (30, b"mimetypeapplication/vnd.oasis")];

/// Where each signature is, its bytes, and what it shows. The first that fits is right.
const OTHER_FILES: &[(usize, &[u8], &str)] = &[
    (0, b"\nGL", "a Binary II archive"),
    (0, b"A2R", "an Applesauce flux image"),
    (0, b"MOOF", "a Macintosh disk image"),
    (0, b"DMS!", "a DMS disk image"),
    (0, b"LZX", "an LZX archive"),
    (0, b"PP20", "a PowerPacker file"),
    (0, b"Rar!", "a RAR archive"),
    (0, b"7z\xBC\xAF", "a 7-Zip archive"),
    (0, b"BZh", "a bzip2 archive"),
    (0, b"\xFD7zXZ", "an xz archive"),
    (0, b"SIT!", "a StuffIt archive"),
    (257, b"ustar", "a tar archive"),
    (0, b"\x89PNG", "a PNG picture"),
    (0, b"GIF8", "a GIF picture"),
    (0, b"\xFF\xD8\xFF", "a JPEG picture"),
    (0, b"BM", "a BMP picture"),
    (8, b"ILBM", "an IFF picture"),
    (8, b"8SVX", "an IFF sound"),
    (8, b"WAVE", "a WAV sound"),
    (0, b"MThd", "a MIDI file"),
    (0, b"ID3", "an MP3 sound"),
    (0, b"OggS", "an Ogg sound"),
    (0, b"\xD0\xCF\x11\xE0", "an office document"),
    (0, b"\xE3\x10\x00\x01", "an Amiga icon"),
    (0, b"\x00\x00\x03\xF3", "an Amiga executable"),
    (0, b"\x7FELF", "an executable"),
    (0, b"MZ", "a Windows or DOS executable"),
];

pub(super) fn identify(bytes: &[u8]) -> Option<Identity> {
    // A program too may begin with such letters as BM or DOS.
    let is_binary = bytes.iter().take(32).any(|&byte| byte < 8);
    let fits = |&(at, signature): &Signature| {
        (is_binary || !signature.is_ascii() || at > 32)
            && bytes.get(at..).is_some_and(|rest| rest.starts_with(signature))
    };
    let other = || OTHER_FILES.iter().find(|&&(at, signature, _)| fits(&(at, signature)));
    match bytes {
        _ if bytes.starts_with(b"%PDF-") => Some(Identity::Other("a PDF document")),
        _ if bytes.starts_with(b"{\\rtf") => Some(Identity::Other("an RTF document")),
        _ if OFFICE_DOCUMENTS.iter().any(fits) => Some(Identity::Other("an office document")),
        _ => (disk_formats().find(|format| format.signatures.iter().any(fits)).map(Identity::Disk))
            .or_else(|| Some(Identity::Other(other()?.2))),
    }
}
