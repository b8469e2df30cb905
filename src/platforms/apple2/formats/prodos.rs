//! The file system of ProDOS.

use super::sectors::Sectors;
use super::text::decode_records;
use crate::storage::disk::{
    Catalog, Contents, DiskFile, FileKind, MOST_BYTES, System, damage, little_endian, safe_name, too_much,
};
use rustc_hash::FxHashSet;
use std::io;

pub const PRODOS: System =
    System { name: "prodos", is_small_computers: true, longest_flat_name: None, decode_text: Some(decode_records) };

const BLOCK: usize = 512;
const ROOT: usize = 2;
const ENTRY: usize = 39;
/// The storage type of a file with two forks. Its key block describes them, and only the first, its data, is read.
const FORKED: u8 = 5;
/// The longest path that ProDOS allows.
const LONGEST_PATH: usize = 128;

pub struct Volume(pub Sectors);

impl Contents for Volume {
    fn read(&self, file: &DiskFile) -> io::Result<Vec<u8>> {
        read(&self.0, file)
    }
}

fn block(sectors: &Sectors, number: usize) -> io::Result<Vec<u8>> {
    Ok([sectors.get(2 * number)?, sectors.get(2 * number + 1)?].concat())
}

fn name(entry: &[u8]) -> Option<String> {
    let letters = &entry[1..=usize::from(entry[0] & 15)];
    (!letters.is_empty() && letters.iter().all(u8::is_ascii_graphic))
        .then(|| safe_name(&String::from_utf8_lossy(letters)))
}

/// `None` if there is no volume in this order of sectors.
pub fn catalog(sectors: &Sectors) -> Option<Catalog> {
    let root = block(sectors, ROOT).ok().filter(|root| root[..2] == [0, 0] && root[4] >> 4 == 0xF)?;
    let mut catalog = Catalog { volume: name(&root[4..])?, ..Catalog::default() };
    let (mut folders, mut seen) = (vec![(String::new(), ROOT)], FxHashSet::default());
    while let Some((path, first)) = folders.pop() {
        let known = catalog.files.len();
        if let Err(error) = read_folder(sectors, &path, first, &mut seen, &mut catalog) {
            catalog.fault = Some(format!("the catalog is damaged: {error}"));
        }
        let inner = catalog.files[known..].iter().filter(|file| file.kind == FileKind::Folder);
        folders.extend(inner.rev().map(|folder| (format!("{}/", folder.name), folder.start)));
    }
    // Sparse files can claim far more than the disk holds.
    let (mut total, listed) = (0, catalog.files.len());
    catalog.files.retain(|file| {
        total += file.length as u64;
        total <= MOST_BYTES
    });
    if catalog.files.len() < listed {
        catalog.fault = Some(format!("files are left out, since {}", too_much()));
    }
    if sectors.bytes.len() < little_endian(&root[0x29..0x2B]) * BLOCK {
        catalog.fault = Some("the image is cut short".into());
    }
    Some(catalog)
}

fn read_folder(
    sectors: &Sectors,
    path: &str,
    mut next: usize,
    seen: &mut FxHashSet<usize>,
    catalog: &mut Catalog,
) -> io::Result<()> {
    while next != 0 {
        if !seen.insert(next) {
            return Err(damage("its blocks go round in a loop"));
        }
        let block = block(sectors, next)?;
        // Storage type 0 is a deleted file, and 14 and 15 are a folder's own header.
        for bytes in block[4..].chunks_exact(ENTRY).filter(|bytes| !matches!(bytes[0] >> 4, 0 | 0xE | 0xF)) {
            match entry(sectors, bytes, path) {
                Some(file) => catalog.files.push(file),
                None => catalog.skipped += 1,
            }
        }
        next = little_endian(&block[2..4]);
    }
    Ok(())
}

pub fn kind(file_type: usize) -> FileKind {
    match file_type {
        4 => FileKind::Text,
        6 => FileKind::Binary,
        _ => FileKind::Other,
    }
}

/// Whether a file's access bits let it be read, and not destroyed.
pub fn is_locked(access: u8) -> bool {
    access & 0x81 == 1
}

fn entry(sectors: &Sectors, bytes: &[u8], path: &str) -> Option<DiskFile> {
    let (mut storage, mut start, mut length) =
        (bytes[0] >> 4, little_endian(&bytes[0x11..0x13]), little_endian(&bytes[0x15..0x18]));
    let kind = match storage {
        0xD => FileKind::Folder,
        1..=3 | FORKED => kind(bytes[0x10].into()),
        _ => return None,
    };
    if storage == FORKED {
        let fork = sectors.get(2 * start).ok().filter(|fork| (1..=3).contains(&fork[0]))?;
        (storage, start, length) = (fork[0], little_endian(&fork[1..3]), little_endian(&fork[5..8]));
    }
    Some(DiskFile {
        name: Some(format!("{path}{}", name(bytes)?)).filter(|name| name.len() <= LONGEST_PATH)?,
        kind,
        locked: is_locked(bytes[0x1E]),
        length,
        start: Some(start).filter(|&start| start != 0)?,
        layout: storage - 1,
    })
}

/// A file's `layout` is its number of levels of index.
fn read(sectors: &Sectors, file: &DiskFile) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::with_capacity(file.length);
    for index in 0..file.length.div_ceil(BLOCK) {
        // An index has the low bytes of 256 block numbers, then their high bytes. Block 0 is a hole.
        let mut number = if index >> (8 * file.layout) == 0 { file.start } else { 0 };
        for level in (0..file.layout).rev() {
            let slot = index >> (8 * level) & 255;
            if number != 0 {
                number = little_endian(&[sectors.get(2 * number)?[slot], sectors.get(2 * number + 1)?[slot]]);
            }
        }
        bytes.extend(if number == 0 { vec![0; BLOCK] } else { block(sectors, number)? });
    }
    bytes.truncate(file.length);
    Ok(bytes)
}
