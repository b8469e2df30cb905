//! The file system of Apple DOS 3.3.

use super::sectors::Sectors;
use super::text::{flipped_records, flipped_text};
use crate::storage::Permit;
use crate::storage::disk::{Catalog, Contents, DiskFile, FileKind, System, damage, little_endian, safe_name};
use std::io;

pub const DOS: System =
    System { name: "dos", is_small_computers: true, longest_flat_name: Some(30), decode_text: None };

/// 35 tracks of 16 sectors.
pub const SIZE: usize = 35 * 16 * 256;
const TABLE_OF_CONTENTS: usize = 17 * 16;
const MOST_TRACKS: u8 = 50;

pub(super) struct Volume(pub Sectors);

impl Contents for Volume {
    fn read(&self, file: &DiskFile) -> io::Result<Vec<u8>> {
        read(&self.0, file)
    }

    fn load_address(&self, file: &DiskFile) -> Option<usize> {
        let raw = DiskFile { name: String::new(), kind: FileKind::Other, ..*file };
        Some(little_endian(self.read(&raw).ok().filter(|_| file.kind == FileKind::Binary)?.get(..2)?))
    }
}

/// The volume number that DOS would see.
pub fn volume_number(folder: &Permit) -> u8 {
    folder.disk().and_then(|disk| disk.catalog.volume.parse().ok()).unwrap_or(254)
}

/// The sector that a track and sector number point to. Track 0 is DOS's own, so it stands for none.
fn pointer(bytes: &[u8]) -> io::Result<Option<usize>> {
    match (bytes[0], bytes[1]) {
        (0, _) => Ok(None),
        (track @ ..MOST_TRACKS, sector @ ..16) => Ok(Some(usize::from(track) * 16 + usize::from(sector))),
        _ => Err(damage("it leads to a sector that no disk has")),
    }
}

/// Visits a chain of sectors, each of which points to the next.
fn follow(sectors: &Sectors, first: usize, mut visit: impl FnMut(&[u8]) -> io::Result<()>) -> io::Result<()> {
    let (mut next, mut seen) = (Some(first), Vec::new());
    while let Some(index) = next {
        if seen.contains(&index) {
            return Err(damage("its sectors go round in a loop"));
        }
        seen.push(index);
        let sector = sectors.get(index)?;
        visit(sector)?;
        next = pointer(&sector[1..])?;
    }
    Ok(())
}

/// The catalog, and how well the disk reads in this order of sectors: by the length of the catalog, and then by how
/// many files can be read.
pub(super) fn catalog(sectors: &Sectors) -> Option<(Catalog, (usize, usize))> {
    let table = sectors.get(TABLE_OF_CONTENTS).ok()?;
    let (mut catalog, mut length) = (Catalog { volume: table[6].to_string(), ..Catalog::default() }, 0);
    let followed = follow(sectors, pointer(&table[1..]).ok()??, |sector| {
        length += 1;
        // Track 0 marks an entry that was never used, and 255 a deleted one.
        for bytes in sector[0x0B..].chunks_exact(35).filter(|bytes| !matches!(bytes[0], 0 | 255)) {
            match entry(bytes) {
                Some(file) => catalog.files.push(file),
                None => catalog.skipped += 1,
            }
        }
        Ok(())
    });
    catalog.fault = followed.err().map(|error| format!("the catalog is damaged: {error}"));
    if sectors.bytes.len() < SIZE {
        catalog.fault = Some("the image is cut short".into());
    }
    let readable =
        catalog.files.iter().take(32).filter(|file| read(sectors, file).is_ok_and(|bytes| !bytes.is_empty())).count();
    Some((catalog, (length, readable)))
}

fn entry(bytes: &[u8]) -> Option<DiskFile> {
    let name: String = bytes[3..33].iter().map(|&byte| char::from(byte & 0x7F)).collect();
    let name = Some(name.trim_end_matches(' ')).filter(|name| name.starts_with(|first: char| !first.is_control()))?;
    let kind = match bytes[2] & 0x7F {
        0 => FileKind::Text,
        4 => FileKind::Binary,
        kind if kind.is_power_of_two() => FileKind::Other,
        _ => return None,
    };
    let (start, length) = (pointer(bytes).ok()??, little_endian(&bytes[33..]).saturating_sub(1) * 256);
    Some(DiskFile { name: safe_name(name), kind, locked: bytes[2] >= 0x80, length, start, layout: 0 })
}

fn read(sectors: &Sectors, file: &DiskFile) -> io::Result<Vec<u8>> {
    let (mut bytes, mut holes, mut is_sparse) = (Vec::new(), 0, false);
    follow(sectors, file.start, |list| {
        for pair in list[0x0C..].chunks_exact(2) {
            match pointer(pair)? {
                None => holes += 1,
                Some(index) => {
                    is_sparse |= holes > 0;
                    bytes.resize(bytes.len() + 256 * std::mem::take(&mut holes), 0);
                    bytes.extend(sectors.get(index)?);
                }
            }
        }
        Ok(())
    })?;
    Ok(match file.kind {
        FileKind::Text if is_sparse => flipped_records(&bytes).trim_end_matches('\0').into(),
        FileKind::Text => flipped_text(&bytes).into_bytes(),
        // Its address and its length come first.
        FileKind::Binary if bytes.len() >= 4 => bytes[4..].iter().take(little_endian(&bytes[2..4])).copied().collect(),
        _ => bytes,
    })
}
