//! Disk images, and archives, which pass for disks. They are only ever read. Each computer reads its own file systems.

mod archives;
mod unpacked;

pub(super) use archives::ARCHIVE_FORMATS;
pub use unpacked::{MOST_BYTES, Unpacked, latin1, too_much};

use super::formats::{self, Identity};
use rustc_hash::FxHashMap;
use std::io;
use std::path::Path;

/// Files with these suffixes, beside an image in an archive, only tell about the image.
const NOTE_SUFFIXES: [&str; 9] = ["txt", "nfo", "diz", "md", "me", "readme", "xml", "json", "html"];
/// How many archives deep a disk may lie.
const DEEPEST: usize = 4;

/// A file system.
pub struct System {
    /// The name by which a profile says that its programs are on such disks.
    pub name: &'static str,
    /// Whether it is a small computer's, whose disks go into numbered drives and settle the dialect of what is on them.
    pub is_small_computers: bool,
    /// If it has no folders, so that a slash is part of a name: the most characters in a name.
    pub longest_flat_name: Option<usize>,
    /// Turns a text file's bytes into this computer's text, if reading the file does not.
    pub decode_text: Option<fn(&[u8]) -> String>,
}

impl System {
    pub const ARCHIVE: System =
        System { name: "archive", is_small_computers: false, longest_flat_name: None, decode_text: None };

    /// A name as it would be on such a disk.
    pub fn fitted_name(&self, name: &str) -> String {
        self.longest_flat_name.map_or(name.into(), |longest| safe_name(name).chars().take(longest).collect())
    }
}

impl PartialEq for System {
    fn eq(&self, other: &System) -> bool {
        self.name == other.name
    }
}

/// The bytes of a disk, and the knowledge of how its files lie in them.
pub trait Contents: Send + Sync {
    fn read(&self, file: &DiskFile) -> io::Result<Vec<u8>>;

    /// Where in memory a binary file belongs, if it says.
    fn load_address(&self, _file: &DiskFile) -> Option<usize> {
        None
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum FileKind {
    Text,
    Binary,
    Folder,
    /// A BASIC program, a system file, or whatever else.
    Other,
}

impl FileKind {
    /// The kind of a file that has no catalog entry to say. Text has no zero near its start, unless it is UTF-16.
    pub fn of(bytes: &[u8]) -> FileKind {
        let is_text = !bytes.iter().take(64).any(|&byte| byte == 0) || super::Encoding::of(bytes, None).0.is_unicode();
        if is_text { FileKind::Text } else { FileKind::Binary }
    }
}

pub struct DiskFile {
    /// Its path, with slashes between folders. Each part is safe as the name of a file on this computer.
    pub name: String,
    pub kind: FileKind,
    pub locked: bool,
    /// Its length in bytes; or if the catalog does not say that, what its sectors could hold.
    pub length: usize,
    /// Its first sector, block or unpacked byte.
    pub start: usize,
    /// Whatever else its file system needs to know to read it.
    pub layout: u8,
}

impl DiskFile {
    /// Whether it is a program as MIT Logo saves one.
    pub fn is_binary_program(&self) -> bool {
        self.kind == FileKind::Binary && self.name.ends_with(".LOGO")
    }

    pub fn may_be_program(&self) -> bool {
        self.kind == FileKind::Text || self.is_binary_program()
    }
}

/// The error for an image or an archive that cannot be read.
pub fn damage(what: &str) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, what)
}

#[derive(Default)]
pub struct Catalog {
    /// The name of a volume, or the number of a DOS one.
    pub volume: String,
    pub files: Vec<DiskFile>,
    /// How many entries made no sense, and were left out.
    pub skipped: usize,
    /// Why the catalog or the image is not all there.
    pub fault: Option<String>,
}

pub struct Disk {
    pub system: &'static System,
    pub catalog: Catalog,
    /// Whether it is a collection of files, and never was a disk.
    pub is_archive: bool,
    /// The names of the files in the archive that wraps this disk, if one does.
    pub wrapper_files: Vec<String>,
    contents: Box<dyn Contents>,
    /// The place in the catalog of each name, in lower case.
    index: FxHashMap<String, usize>,
}

/// A name from a disk as a name on this computer, which cannot lead to another folder.
pub fn safe_name(name: &str) -> String {
    let name = name.replace(|letter: char| letter.is_control() || "/\\:".contains(letter), "_");
    if matches!(name.as_str(), "." | "..") { format!("_{name}") } else { name }
}

impl Disk {
    pub fn is_image(path: &Path) -> bool {
        has_disk_suffix(path) && !path.is_dir()
    }

    /// The archive and the name within it, if a path is `ARCHIVE:IMAGE` and not a file of this computer's.
    pub fn split(path: &Path) -> Option<(&Path, &str)> {
        let text = path.to_str().filter(|_| !path.exists())?;
        let mut splits = text.rmatch_indices(':').map(|(colon, _)| (Path::new(&text[..colon]), &text[colon + 1..]));
        splits.find(|(image, _)| Disk::is_image(image))
    }

    /// The file of this computer's that a path leads to, or leads into.
    pub fn file_of(path: &Path) -> &Path {
        std::iter::successors(Some(path), |path| Some(Disk::split(path)?.0)).last().unwrap_or(path)
    }

    pub fn new(system: &'static System, catalog: Catalog, contents: impl Contents + 'static) -> Disk {
        let index =
            catalog.files.iter().enumerate().rev().map(|(index, file)| (file.name.to_lowercase(), index)).collect();
        Disk { system, catalog, is_archive: false, wrapper_files: Vec::new(), contents: Box::new(contents), index }
    }

    /// The disk at a path, which may be `ARCHIVE:IMAGE`. If an archive only wraps an image, that image is opened.
    pub fn open(path: &Path) -> io::Result<Disk> {
        Disk::open_wrapper(path)?.unwrapped()
    }

    /// Like `open`, but an archive that holds a disk is opened as the archive.
    pub fn open_wrapper(path: &Path) -> io::Result<Disk> {
        if let Some((outer, name)) = Disk::split(path) {
            if path.to_string_lossy().matches(':').count() > DEEPEST {
                return Err(damage("it lies too deep in archives"));
            }
            let mut outer = Disk::open_wrapper(outer)?;
            if outer.find(name).is_none() {
                outer = outer.unwrapped()?;
            }
            return outer.open_inner(outer.find(name).ok_or(io::ErrorKind::NotFound)?);
        }
        if path.metadata().map(|file| !file.is_file() || file.len() > MOST_BYTES)? {
            return Err(damage("it is too large, or not a disk image"));
        }
        Disk::of(path, std::fs::read(path)?)
    }

    fn open_inner(&self, image: &DiskFile) -> io::Result<Disk> {
        let disk = self.read(image).and_then(|bytes| Disk::of(image.name.as_ref(), bytes));
        disk.map_err(|error| damage(&format!("{} in it: {error}", image.name)))
    }

    /// The names of the images and archives that are in it.
    pub fn images(&self) -> impl Iterator<Item = &str> {
        let files =
            self.catalog.files.iter().filter(|file| file.kind != FileKind::Folder && !is_mac_clutter(&file.name));
        files.map(|file| file.name.as_str()).filter(|name| has_disk_suffix(name.as_ref()))
    }

    /// The disk that an archive only wraps, or else the archive itself. If that disk is damaged, the notes can still be
    /// read.
    pub fn unwrapped(mut self) -> io::Result<Disk> {
        match self.wrapped(DEEPEST) {
            Ok(Some(disk)) => return Ok(disk),
            Err(error) if self.catalog.files.len() == 1 => return Err(error),
            Err(error) => self.catalog.fault = Some(error.to_string()),
            Ok(None) => {}
        }
        Ok(self)
    }

    /// The disk in an archive that holds one image and no text but notes about it, at most so many archives deep.
    fn wrapped(&self, depth: usize) -> io::Result<Option<Disk>> {
        let may_be_program = |file: &DiskFile| {
            let is_note = has_suffix(file.name.as_ref(), &NOTE_SUFFIXES) || file.name.to_lowercase().contains("readme");
            file.kind == FileKind::Text && !is_note && !has_disk_suffix(file.name.as_ref())
        };
        let is_wrapper =
            self.is_archive && self.images().count() == 1 && !self.catalog.files.iter().any(may_be_program);
        let Some(image) = self.images().next().filter(|_| is_wrapper).and_then(|name| self.find(name)) else {
            return Ok(None);
        };
        let less = depth.checked_sub(1).ok_or_else(|| damage("it lies too deep in archives"))?;
        let inner = self.open_inner(image)?;
        let mut disk = inner.wrapped(less)?.or((*inner.system != System::ARCHIVE).then_some(inner));
        let files = self.catalog.files.iter().filter(|file| file.kind != FileKind::Folder);
        disk.iter_mut().for_each(|disk| disk.wrapper_files = files.clone().map(|file| file.name.clone()).collect());
        Ok(disk)
    }

    /// The disk in a file of a name. What the file begins with counts for more than its suffix.
    pub fn of(path: &Path, bytes: Vec<u8>) -> io::Result<Disk> {
        let identity = formats::identify(&bytes);
        let format = match identity {
            Some(Identity::Disk(format)) => Some(format),
            _ => (formats::disk_formats().find(|format| has_suffix(path, format.suffixes)))
                .or_else(|| formats::disk_formats().find(|format| format.takes_any_suffix)),
        };
        let disk = format.map_or_else(|| Err(damage("it is not a disk image")), |format| (format.open)(path, bytes));
        disk.map_err(|error| match identity {
            Some(Identity::Other(title)) => damage(&format!("it is {title}, which cannot be opened as a disk")),
            _ => error,
        })
    }

    /// What the user should know about the state of the disk.
    pub fn warnings(&self) -> Vec<String> {
        let skipped = (self.catalog.skipped > 0)
            .then(|| format!("damaged entries left out of the catalog: {}", self.catalog.skipped));
        skipped.into_iter().chain(self.catalog.fault.clone()).collect()
    }

    pub fn find(&self, name: &str) -> Option<&DiskFile> {
        self.index.get(&name.to_lowercase()).map(|&index| &self.catalog.files[index])
    }

    /// The file that a user means by a name. They may leave out the suffix that the first Apple Logo adds.
    pub fn find_program(&self, name: &str) -> Option<&DiskFile> {
        let name = if self.system.longest_flat_name.is_some() { safe_name(name) } else { name.into() };
        self.find(&name).or_else(|| self.find(&format!("{name}.LOGO")))
    }

    /// Where in memory a binary file belongs, if its file system says.
    pub fn load_address(&self, file: &DiskFile) -> Option<usize> {
        self.contents.load_address(file)
    }

    /// A file's bytes. Text in a computer's own character set is made UTF-8.
    pub fn read(&self, file: &DiskFile) -> io::Result<Vec<u8>> {
        if file.kind == FileKind::Folder { Err(io::ErrorKind::IsADirectory.into()) } else { self.contents.read(file) }
    }
}

fn has_disk_suffix(path: &Path) -> bool {
    formats::disk_formats().any(|format| has_suffix(path, format.suffixes))
}

pub fn has_suffix(path: &Path, suffixes: &[&str]) -> bool {
    path.extension().is_some_and(|suffix| suffixes.iter().any(|known| suffix.eq_ignore_ascii_case(known)))
}

/// Whether a file in an archive only holds what a Macintosh knows about another file.
fn is_mac_clutter(name: &str) -> bool {
    name.rsplit('/').next().is_some_and(|last| last.starts_with("._"))
}

/// The number in some bytes, of which the least significant comes first.
pub fn little_endian(bytes: &[u8]) -> usize {
    bytes.iter().rfold(0, |number, &byte| number << 8 | usize::from(byte))
}
