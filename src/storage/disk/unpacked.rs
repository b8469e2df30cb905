//! An archive, or a disk, whose files are all taken out when it is opened.

use super::{Catalog, Contents, Disk, DiskFile, FileKind, System, damage, safe_name};
use rustc_hash::FxHashSet;
use std::io;
use std::path::Path;

pub const MOST_BYTES: u64 = 256 << 20;
const MOST_FILES: usize = 1 << 16;
const LONGEST_PATH: usize = 1024;

pub struct Unpacked {
    pub catalog: Catalog,
    /// The files, one after another.
    bytes: Vec<u8>,
    /// The names so far, in lower case.
    names: FxHashSet<String>,
}

pub fn latin1(bytes: &[u8]) -> String {
    bytes.iter().map(|&byte| char::from(byte)).collect()
}

/// A path that can only lead downwards.
fn safe_path(path: &str) -> String {
    path.split(['/', '\\']).filter(|part| !matches!(*part, "" | ".")).map(safe_name).collect::<Vec<_>>().join("/")
}

/// The files of such a disk, one after another.
struct Files(Vec<u8>);

impl Contents for Files {
    fn read(&self, file: &DiskFile) -> io::Result<Vec<u8>> {
        Ok(self.0[file.start..][..file.length].to_vec())
    }
}

impl Unpacked {
    /// An empty one, whose volume is named after a file.
    pub fn new(file: &Path) -> Unpacked {
        let volume = safe_name(&file.file_stem().unwrap_or_default().to_string_lossy());
        Unpacked { catalog: Catalog { volume, ..Catalog::default() }, bytes: Vec::new(), names: FxHashSet::default() }
    }

    pub fn into_disk(self, system: &'static System) -> Disk {
        Disk::new(system, self.catalog, Files(self.bytes))
    }

    pub fn into_archive(self, system: &'static System) -> Disk {
        Disk { is_archive: true, ..self.into_disk(system) }
    }

    /// Fails if so many more bytes would be too many.
    pub fn make_room(&self, bytes: u64) -> io::Result<()> {
        if bytes > MOST_BYTES - self.bytes.len() as u64 || self.catalog.files.len() >= MOST_FILES {
            return Err(too_much());
        }
        Ok(())
    }

    /// Lists a name, after the folders that it is in. False if it is of no use, or taken.
    fn list(&mut self, path: &str, kind: FileKind, locked: bool, length: usize) -> io::Result<bool> {
        let name = safe_path(path);
        if name.is_empty() || name.len() > LONGEST_PATH || !self.names.insert(name.to_lowercase()) {
            return Ok(false);
        }
        if let Some((folder, _)) = name.rsplit_once('/') {
            self.add_folder(folder)?;
        }
        self.make_room(length as u64)?;
        self.catalog.files.push(DiskFile { name, kind, locked, length, start: self.bytes.len(), layout: 0 });
        Ok(true)
    }

    pub fn add_folder(&mut self, path: &str) -> io::Result<bool> {
        self.list(path, FileKind::Folder, false, 0)
    }

    /// A file that cannot be read is left out, and is no reason to refuse the others.
    pub fn add(&mut self, path: &str, locked: bool, contents: io::Result<Vec<u8>>) -> io::Result<()> {
        self.add_of_kind(path, None, locked, contents)
    }

    /// Like `add`, for an archive that may say what kind of file it is.
    pub fn add_of_kind(
        &mut self,
        path: &str,
        kind: Option<FileKind>,
        locked: bool,
        contents: io::Result<Vec<u8>>,
    ) -> io::Result<()> {
        match contents {
            Ok(bytes) if self.list(path, kind.unwrap_or_else(|| FileKind::of(&bytes)), locked, bytes.len())? => {
                self.bytes.extend(bytes)
            }
            Ok(_) => self.catalog.skipped += 1,
            Err(error) => {
                self.catalog.skipped += usize::from(self.catalog.fault.is_some());
                self.catalog.fault.get_or_insert(format!("{} cannot be read: {error}", safe_path(path)));
            }
        }
        Ok(())
    }
}

pub fn too_much() -> io::Error {
    damage(&format!("it unpacks to more than {} MB or {MOST_FILES} files", MOST_BYTES >> 20))
}
