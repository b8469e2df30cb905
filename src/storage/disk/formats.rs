//! What a file is, by the bytes that it begins with.

use super::{atari, shrinkit};

pub const WOZ: &str = "a WOZ disk image";
pub const TWO_IMG: &str = "a 2MG disk image";
pub const ATR: &str = "an Atari disk image";
pub const SHRINKIT: &str = "a ShrinkIt archive";
pub const ZIP: &str = "a ZIP archive";
pub const LHA: &str = "an LHA archive";
pub const GZIP: &str = "a gzip archive";
pub const AMIGA_DISK: &str = "an Amiga disk image";

/// Where each signature is, its bytes, and what it shows. The first that fits is right.
const SIGNATURES: &[(usize, &[u8], &str)] = &[
    (0, b"WOZ1\xFF", WOZ),
    (0, b"WOZ2\xFF", WOZ),
    (0, b"2IMG", TWO_IMG),
    (0, atari::SIGNATURE, ATR),
    (0, shrinkit::SIGNATURE, SHRINKIT),
    (128, shrinkit::SIGNATURE, SHRINKIT),
    (30, b"[Content_Types].xml", "an office document"),
    (30, b"mimetypeapplication/vnd.oasis", "an office document"),
    (0, b"PK\x03\x04", ZIP),
    (0, b"PK\x05\x06", ZIP),
    (2, b"-lh", LHA),
    (2, b"-lz", LHA),
    (0, b"\x1F\x8B", GZIP),
    (0, b"DOS", AMIGA_DISK),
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

/// What a file is, such as "a PNG picture", if it has a signature.
pub fn format_of(bytes: &[u8]) -> Option<&'static str> {
    let documents = [(&b"%PDF-"[..], "a PDF document"), (b"{\\rtf", "an RTF document")];
    let document = documents.into_iter().find(|(signature, _)| bytes.starts_with(signature)).map(|(_, name)| name);
    // A program too may begin with such letters as BM or DOS.
    let is_binary = bytes.iter().take(32).any(|&byte| byte < 8);
    let fits = |&&(at, signature, _): &&(usize, &[u8], &str)| {
        (is_binary || !signature.is_ascii() || at > 32)
            && bytes.get(at..).is_some_and(|rest| rest.starts_with(signature))
    };
    document.or_else(|| SIGNATURES.iter().find(fits).map(|&(.., name)| name))
}

/// The suffix that a file of a format needs, to be opened as a disk.
pub fn suffix_for(format: &str) -> Option<&'static str> {
    let suffixes = [
        (WOZ, "woz"),
        (TWO_IMG, "2mg"),
        (ATR, "atr"),
        (SHRINKIT, "shk"),
        (ZIP, "zip"),
        (LHA, "lha"),
        (GZIP, "gz"),
        (AMIGA_DISK, "adf"),
    ];
    suffixes.into_iter().find(|&(known, _)| known == format).map(|(_, suffix)| suffix)
}
