//! Images of Apple II, Atari and Amiga disks, and archives, which pass for disks. They are only ever read.

mod amiga;
mod atari;
mod dos;
mod formats;
mod nibbles;
mod prodos;
mod shrinkit;
mod unpacked;

pub use formats::{format_of, suffix_for};

use rustc_hash::{FxHashMap, FxHashSet};
use serde::Deserialize;
use std::io;
use std::path::Path;
use unpacked::{MOST_BYTES, Unpacked};

const SUFFIXES: [&str; 20] = [
    "dsk", "do", "po", "2mg", "2img", "hdv", "woz", "nib", "nb2", "shk", "sdk", "bxy", "adf", "adz", "lha", "lzh",
    "zip", "gz", "atr", "xfd",
];
/// Files with these suffixes, beside an image in an archive, only tell about the image.
const NOTE_SUFFIXES: [&str; 9] = ["txt", "nfo", "diz", "md", "me", "readme", "xml", "json", "html"];
/// How many archives deep a disk may lie.
const DEEPEST: usize = 4;

#[derive(Clone, Copy, PartialEq, Eq, Debug, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum System {
    Dos,
    Prodos,
    Atari,
    Amiga,
    Archive,
}

impl System {
    /// Whether it is a small computer's, whose disks go into numbered drives and settle the dialect of what is on them.
    pub fn is_small_computers(self) -> bool {
        matches!(self, System::Dos | System::Prodos | System::Atari)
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
    /// Where no catalog says: text has no zero near its start, unless it is UTF-16.
    pub fn of(bytes: &[u8]) -> FileKind {
        let is_text = !bytes.iter().take(64).any(|&byte| byte == 0) || super::Encoding::of(bytes, None).0.is_unicode();
        if is_text { FileKind::Text } else { FileKind::Binary }
    }
}

pub struct DiskFile {
    /// With slashes between folders. Each part is safe as the name of a file on this computer.
    pub name: String,
    pub kind: FileKind,
    pub locked: bool,
    /// In bytes; on a disk of Apple or Atari DOS, what its sectors could hold.
    pub length: usize,
    /// Its first sector, block or unpacked byte.
    start: usize,
    /// For ProDOS, how many levels of index there are; and for the Atari, the form of its sectors.
    levels: u8,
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

/// An image's sectors of 256 bytes, in the order of its file system.
#[derive(Default)]
struct Sectors {
    bytes: Vec<u8>,
    /// Whether the file has them in the other system's order.
    swapped: bool,
    /// The places in `bytes` of the sectors that could not be found on their tracks.
    unreadable: FxHashSet<usize>,
}

impl Sectors {
    fn get(&self, index: usize) -> io::Result<&[u8]> {
        let index = if self.swapped && !matches!(index % 16, 0 | 15) { index ^ 15 } else { index };
        if self.unreadable.contains(&index) {
            return Err(damage("one of its sectors is unreadable, through damage or copy protection"));
        }
        self.bytes.get(index * 256..(index + 1) * 256).ok_or_else(|| damage("it leads past the end of the image"))
    }
}

fn damage(what: &str) -> io::Error {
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
    pub system: System,
    pub catalog: Catalog,
    /// Whether it is a collection of files, and never was a disk.
    pub is_archive: bool,
    /// The names of the files in the archive that stands for this disk, if one does.
    pub wrapper_files: Vec<String>,
    sectors: Sectors,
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
        has_suffix(path, &SUFFIXES) && !path.is_dir()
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

    fn new(system: System, catalog: Catalog, sectors: Sectors) -> Disk {
        let index =
            catalog.files.iter().enumerate().rev().map(|(index, file)| (file.name.to_lowercase(), index)).collect();
        Disk { system, catalog, is_archive: false, wrapper_files: Vec::new(), sectors, index }
    }

    /// The disk at a path, which may be `ARCHIVE:IMAGE`. An archive that only wraps an image stands for that image.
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
        files.map(|file| file.name.as_str()).filter(|name| has_suffix(name.as_ref(), &SUFFIXES))
    }

    /// The disk that an archive only wraps, or else the archive itself. If that disk is damaged, the notes can still be read.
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
            file.kind == FileKind::Text && !is_note && !has_suffix(file.name.as_ref(), &SUFFIXES)
        };
        let is_wrapper =
            self.is_archive && self.images().count() == 1 && !self.catalog.files.iter().any(may_be_program);
        let Some(image) = self.images().next().filter(|_| is_wrapper).and_then(|name| self.find(name)) else {
            return Ok(None);
        };
        let less = depth.checked_sub(1).ok_or_else(|| damage("it lies too deep in archives"))?;
        let inner = self.open_inner(image)?;
        let mut disk = inner.wrapped(less)?.or((inner.system != System::Archive).then_some(inner));
        let files = self.catalog.files.iter().filter(|file| file.kind != FileKind::Folder);
        disk.iter_mut().for_each(|disk| disk.wrapper_files = files.clone().map(|file| file.name.clone()).collect());
        Ok(disk)
    }

    /// The disk in a file of a name. What the file begins with counts for more than its suffix.
    pub fn of(path: &Path, mut bytes: Vec<u8>) -> io::Result<Disk> {
        let (stem, mut files) = (path.file_stem().unwrap_or_default().to_string_lossy(), Unpacked::default());
        let (format, is) = (format_of(&bytes), |suffixes: &[&str]| has_suffix(path, suffixes));
        files.catalog.volume = safe_name(&stem);
        let system = match format {
            Some(formats::GZIP) if is(&["gz"]) => files.add_gzip(&stem, &bytes).map(|()| System::Archive),
            Some(formats::GZIP) => {
                let plain = Some(unpacked::gunzipped(&std::mem::take(&mut bytes))?);
                let plain = plain.filter(|plain| format_of(plain) != Some(formats::GZIP));
                return Disk::of(path, plain.ok_or_else(|| damage("it lies too deep in archives"))?);
            }
            Some(formats::WOZ) => return Disk::of_apple(nibbles::read_woz(&bytes)?, false),
            Some(formats::ATR) => return Disk::of_atari(&bytes),
            Some(formats::TWO_IMG) => return Disk::of_apple(without_2mg_header(bytes)?, false),
            Some(formats::SHRINKIT) => shrinkit::unpack(&bytes, &mut files).map(|()| System::Prodos),
            Some(formats::ZIP) => files.add_zip(&bytes).map(|()| System::Archive),
            Some(formats::LHA) => files.add_lha(&bytes).map(|()| System::Archive),
            Some(formats::AMIGA_DISK) => amiga::unpack(&bytes, &mut files).map(|()| System::Amiga),
            _ if is(&["adf", "adz"]) => amiga::unpack(&bytes, &mut files).map(|()| System::Amiga),
            _ if is(&["lha", "lzh"]) => files.add_lha(&bytes).map(|()| System::Archive),
            _ if is(&["zip"]) => files.add_zip(&bytes).map(|()| System::Archive),
            _ if is(&["shk", "sdk", "bxy"]) => shrinkit::unpack(&bytes, &mut files).map(|()| System::Prodos),
            _ if is(&["gz"]) => Err(damage("it is not a gzip archive")),
            _ if is(&["woz"]) => Err(damage("it is not a WOZ image")),
            _ if is(&["atr", "xfd"]) => return Disk::of_atari(&bytes).map_err(misnamed(format)),
            _ if is(&["nib", "nb2"]) => return Disk::of_apple(nibbles::read_nib(&bytes)?, false),
            _ => return Disk::of_apple(Sectors { bytes, ..Sectors::default() }, is(&["po"])).map_err(misnamed(format)),
        };
        let system = system.map_err(misnamed(format))?;
        if system == System::Prodos {
            files.catalog.volume = files.catalog.volume.to_uppercase();
        }
        let disk = Disk::new(system, files.catalog, Sectors { bytes: files.bytes, ..Sectors::default() });
        Ok(Disk { is_archive: system != System::Amiga, ..disk })
    }

    fn of_atari(image: &[u8]) -> io::Result<Disk> {
        atari::open(image).map(|(catalog, sectors)| Disk::new(System::Atari, catalog, sectors))
    }

    /// `likely` is whether its sectors are likely to be in the order of ProDOS.
    fn of_apple(mut sectors: Sectors, likely: bool) -> io::Result<Disk> {
        // A suffix does not tell the file system, nor always the order; so each is tried.
        for swapped in [false, true] {
            sectors.swapped = swapped;
            if let Some(catalog) = prodos::catalog(&sectors) {
                return Ok(Disk::new(System::Prodos, catalog, sectors));
            }
        }

        let readings = [!likely, likely].into_iter().filter_map(|swapped| {
            sectors.swapped = swapped;
            dos::catalog(&sectors).map(|(catalog, merit)| (swapped, catalog, merit))
        });
        let (swapped, catalog, _) =
            readings.max_by_key(|&(.., merit)| merit).ok_or_else(|| match sectors.bytes.len() {
                ..dos::SIZE => damage("the image is cut short"),
                _ if !sectors.unreadable.is_empty() => {
                    damage("its catalog is unreadable, through damage or copy protection")
                }
                _ => damage("it has neither a DOS 3.3 nor a ProDOS catalog"),
            })?;
        Ok(Disk::new(System::Dos, catalog, Sectors { swapped, ..sectors }))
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

    /// The same, for a user, who may leave out the suffix that the first Apple Logo adds.
    pub fn find_program(&self, name: &str) -> Option<&DiskFile> {
        let name = if self.system == System::Dos { safe_name(name) } else { name.into() };
        self.find(&name).or_else(|| self.find(&format!("{name}.LOGO")))
    }

    /// A file's bytes. The text of a file of Apple or Atari DOS is made UTF-8.
    /// Where in memory a binary file of Apple DOS's belongs.
    pub fn load_address(&self, file: &DiskFile) -> Option<usize> {
        let is_binary = self.system == System::Dos && file.kind == FileKind::Binary;
        let raw = DiskFile { name: String::new(), kind: FileKind::Other, ..*file };
        self.read(&raw).ok().filter(|bytes| is_binary && bytes.len() >= 2).map(|bytes| little(&bytes[..2]))
    }

    pub fn read(&self, file: &DiskFile) -> io::Result<Vec<u8>> {
        match (file.kind, self.system) {
            (FileKind::Folder, _) => Err(io::ErrorKind::IsADirectory.into()),
            (_, System::Dos) => dos::read(&self.sectors, file),
            (_, System::Atari) => atari::read(&self.sectors, file),
            (_, System::Prodos) if !self.is_archive => prodos::read(&self.sectors, file),
            _ => Ok(self.sectors.bytes[file.start..][..file.length].to_vec()),
        }
    }
}

fn has_suffix(path: &Path, suffixes: &[&str]) -> bool {
    path.extension().is_some_and(|suffix| suffixes.iter().any(|known| suffix.eq_ignore_ascii_case(known)))
}

/// Whether a file in an archive only holds what a Macintosh knows about another file.
fn is_mac_clutter(name: &str) -> bool {
    name.rsplit('/').next().is_some_and(|last| last.starts_with("._"))
}

/// Turns a failure to read a file as its suffix suggests into a statement of its real `format`, if that is another.
fn misnamed(format: Option<&'static str>) -> impl Fn(io::Error) -> io::Error {
    move |error| match format.filter(|format| suffix_for(format).is_none()) {
        Some(format) => damage(&format!("it is {format}, which cannot be opened as a disk")),
        None => error,
    }
}

/// The sectors of a `.2mg` file, whose header says where they are and whether they are still in their tracks.
fn without_2mg_header(mut bytes: Vec<u8>) -> io::Result<Sectors> {
    let header = bytes.first_chunk::<64>().ok_or_else(|| damage("the image is cut short"))?;
    let [form, start, length] = [0x0C, 0x18, 0x1C].map(|at| little(&header[at..at + 4]));
    bytes.drain(..start.max(64).min(bytes.len()));
    bytes.truncate(if length == 0 { bytes.len() } else { length });
    if form == 2 { nibbles::read_nib(&bytes) } else { Ok(Sectors { bytes, ..Sectors::default() }) }
}

/// A number whose least byte comes first.
pub fn little(bytes: &[u8]) -> usize {
    bytes.iter().rfold(0, |number, &byte| number << 8 | usize::from(byte))
}
