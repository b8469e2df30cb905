//! Images of Apple II and Amiga disks, and archives, which pass for disks. They are only ever read.

mod amiga;
mod dos;
mod prodos;
mod unpacked;

use rustc_hash::FxHashMap;
use serde::Deserialize;
use std::io::{self, Read};
use std::path::Path;
use unpacked::{MOST_BYTES, Unpacked};

const SUFFIXES: [&str; 11] = ["dsk", "do", "po", "2mg", "2img", "hdv", "adf", "adz", "lha", "lzh", "zip"];

#[derive(Clone, Copy, PartialEq, Eq, Debug, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum System {
    Dos,
    Prodos,
    Amiga,
    Archive,
}

impl System {
    pub fn is_apple(self) -> bool {
        matches!(self, System::Dos | System::Prodos)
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
        let is_text = encoding_rs::Encoding::for_bom(bytes).is_some() || !bytes.iter().take(64).any(|&byte| byte == 0);
        if is_text { FileKind::Text } else { FileKind::Binary }
    }
}

pub struct DiskFile {
    /// With slashes between folders. Each part is safe as the name of a file on this computer.
    pub name: String,
    pub kind: FileKind,
    pub locked: bool,
    /// In bytes; on a DOS disk, what its sectors could hold.
    pub length: usize,
    /// Its first sector, block or unpacked byte; and for ProDOS, how many levels of index there are.
    start: usize,
    levels: u8,
}

/// An image's sectors of 256 bytes, in the order of its file system.
struct Sectors {
    bytes: Vec<u8>,
    /// Whether the file has them in the other system's order.
    swapped: bool,
}

impl Sectors {
    fn get(&self, index: usize) -> io::Result<&[u8]> {
        let index = if self.swapped && !matches!(index % 16, 0 | 15) { index ^ 15 } else { index };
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
        path.extension().is_some_and(|suffix| SUFFIXES.iter().any(|known| suffix.eq_ignore_ascii_case(known)))
            && !path.is_dir()
    }

    fn new(system: System, catalog: Catalog, sectors: Sectors) -> Disk {
        let index =
            catalog.files.iter().enumerate().rev().map(|(index, file)| (file.name.to_lowercase(), index)).collect();
        Disk { system, catalog, sectors, index }
    }

    pub fn open(path: &Path) -> io::Result<Disk> {
        if path.metadata().map(|file| !file.is_file() || file.len() > MOST_BYTES)? {
            return Err(damage("it is too large, or not a disk image"));
        }
        Disk::of(path, std::fs::read(path)?)
    }

    /// The disk in a file of a name.
    pub fn of(path: &Path, mut bytes: Vec<u8>) -> io::Result<Disk> {
        let (suffix, mut files) = (path.extension().unwrap_or_default().to_ascii_lowercase(), Unpacked::default());
        files.catalog.volume = safe_name(&path.file_stem().unwrap_or_default().to_string_lossy());
        if suffix == "adz" {
            flate2::read::GzDecoder::new(&std::mem::take(&mut bytes)[..]).take(MOST_BYTES).read_to_end(&mut bytes)?;
        }
        let system = match suffix.to_str() {
            Some("adf" | "adz") => amiga::unpack(&bytes, &mut files).map(|()| System::Amiga),
            Some("lha" | "lzh") => files.add_lha(&bytes).map(|()| System::Archive),
            Some("zip") => files.add_zip(&bytes).map(|()| System::Archive),
            _ => return Disk::of_apple(bytes, suffix == "po"),
        };
        Ok(Disk::new(system?, files.catalog, Sectors { bytes: files.bytes, swapped: false }))
    }

    /// `likely` is whether its sectors are likely to be in the order of ProDOS.
    fn of_apple(mut bytes: Vec<u8>, likely: bool) -> io::Result<Disk> {
        if let Some(header) = bytes.first_chunk::<64>().filter(|header| header.starts_with(b"2IMG")) {
            let [start, length] = [0x18, 0x1C].map(|at| little(&header[at..at + 4]));
            bytes.drain(..start.max(64).min(bytes.len()));
            bytes.truncate(if length == 0 { bytes.len() } else { length });
        }
        // A suffix does not tell the file system, nor always the order; so each is tried.
        let mut sectors = Sectors { bytes, swapped: false };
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

    /// A file's bytes. The text of a DOS file is made UTF-8.
    pub fn read(&self, file: &DiskFile) -> io::Result<Vec<u8>> {
        match (file.kind, self.system) {
            (FileKind::Folder, _) => Err(io::ErrorKind::IsADirectory.into()),
            (_, System::Dos) => dos::read(&self.sectors, file),
            (_, System::Prodos) => prodos::read(&self.sectors, file),
            (_, System::Amiga | System::Archive) => Ok(self.sectors.bytes[file.start..][..file.length].to_vec()),
        }
    }
}

fn little(bytes: &[u8]) -> usize {
    bytes.iter().rfold(0, |number, &byte| number << 8 | usize::from(byte))
}
