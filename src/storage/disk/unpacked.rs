//! The files of an archive or an Amiga disk, which are all taken out when it is opened.

use super::{Catalog, DiskFile, FileKind, damage, safe_name};
use rustc_hash::FxHashSet;
use std::io::{self, Cursor, Read};

pub const MOST_BYTES: u64 = 256 << 20;
const MOST_FILES: usize = 1 << 16;
const LONGEST_PATH: usize = 1024;

#[derive(Default)]
pub struct Unpacked {
    pub catalog: Catalog,
    /// The files, one after another.
    pub bytes: Vec<u8>,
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

impl Unpacked {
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
        self.catalog.files.push(DiskFile { name, kind, locked, length, start: self.bytes.len(), levels: 0 });
        Ok(true)
    }

    pub fn add_folder(&mut self, path: &str) -> io::Result<bool> {
        self.list(path, FileKind::Folder, false, 0)
    }

    /// A file that cannot be read is left out, and is no reason to refuse the others.
    pub fn add(&mut self, path: &str, locked: bool, contents: io::Result<Vec<u8>>) -> io::Result<()> {
        self.add_of_kind(path, None, locked, contents)
    }

    /// The same, for an archive that may say what kind of file it is.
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

    pub fn add_zip(&mut self, archive: &[u8]) -> io::Result<()> {
        let mut archive =
            zip::ZipArchive::new(Cursor::new(archive)).map_err(|_| damage("it is not a whole ZIP archive"))?;
        self.make_room(archive.decompressed_size().and_then(|size| size.try_into().ok()).unwrap_or(0))?;
        for index in 0..archive.len() {
            let name = archive.name_for_index(index).and_then(Result::ok).unwrap_or_default().into_owned();
            if name.ends_with(['/', '\\']) {
                self.add_folder(&name)?;
                continue;
            }
            let contents = match archive.by_index(index) {
                Ok(file) => self.make_room(file.size()).map(|()| exactly(file.size(), file))?,
                Err(error) => Err(io::Error::other(error)),
            };
            self.add(&name, false, contents)?;
        }
        Ok(())
    }

    /// The one file in the archive goes by `name`, or by the name that it was packed under if only that has a suffix.
    pub fn add_gzip(&mut self, name: &str, archive: &[u8]) -> io::Result<()> {
        let decoder = flate2::read::GzDecoder::new(archive);
        let packed_as = decoder.header().and_then(|header| header.filename()).map(latin1);
        let name = packed_as.filter(|old| old.contains('.') && !name.contains('.')).unwrap_or(name.into());
        self.add(&name, false, Ok(gunzipped(archive)?))
    }

    pub fn add_lha(&mut self, archive: &[u8]) -> io::Result<()> {
        let mut archive = delharc::LhaDecodeReader::new(archive).map_err(|_| damage("it is not an LHA archive"))?;
        loop {
            let (name, length) = (lha_name(archive.header()), archive.len());
            self.make_room(length)?;
            if archive.header().is_directory() {
                self.add_folder(&name)?;
            } else {
                let contents = exactly(length, &mut archive);
                self.add(&name, false, contents.and_then(|bytes| Ok(archive.crc_check().map(|_| bytes)?)))?;
            }
            match archive.next_file() {
                Ok(true) => {}
                Ok(false) => return Ok(()),
                Err(_) => return self.add("the rest", false, Err(damage("it is damaged or cut short"))),
            }
        }
    }
}

pub fn too_much() -> io::Error {
    damage(&format!("it unpacks to more than {} MB or {MOST_FILES} files", MOST_BYTES >> 20))
}

pub fn gunzipped(archive: &[u8]) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let read = flate2::read::MultiGzDecoder::new(archive).take(MOST_BYTES + 1).read_to_end(&mut bytes);
    read.map_err(|_| damage("it is damaged or cut short"))?;
    if bytes.len() as u64 > MOST_BYTES { Err(too_much()) } else { Ok(bytes) }
}

/// An Amiga puts a file's comment after its name, with a zero between them.
fn lha_name(header: &delharc::LhaHeader) -> String {
    let mut header = header.clone();
    header.filename = crate::storage::until_zero(&header.filename).into();
    unescaped(&header.parse_pathname_to_str())
}

/// No more is unpacked than a file has said that it holds.
fn exactly(length: u64, file: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    file.take(length + 1).read_to_end(&mut bytes)?;
    if bytes.len() as u64 == length { Ok(bytes) } else { Err(damage("its length is wrong")) }
}

/// The bytes above 127 of a name in an LHA archive come as `%e9`. On an Amiga they were Latin-1.
fn unescaped(name: &str) -> String {
    let mut parts = name.split('%');
    let first = parts.next().unwrap_or_default().to_owned();
    parts.fold(first, |text, part| match part.get(..2).and_then(|digits| u8::from_str_radix(digits, 16).ok()) {
        Some(byte @ 0xA0..) => format!("{text}{}{}", char::from(byte), &part[2..]),
        _ => format!("{text}%{part}"),
    })
}
