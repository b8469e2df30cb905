//! Atari DOS 2.0 and 2.5, and MyDOS, in `.atr` and `.xfd` images. Each sector of a file ends with the number of the
//! next.

use super::atascii::{self, END_OF_LINE};
use crate::storage::disk::{Catalog, Contents, Disk, DiskFile, FileKind, System, damage, little_endian, safe_name};
use std::io;

pub const ATARI_DOS: System =
    System { name: "atari", is_small_computers: true, longest_flat_name: None, decode_text: None };

pub const SIGNATURE: &[u8] = b"\x96\x02";
const HEADER: usize = 16;
/// The sectors that the computer boots from have 128 bytes on any disk.
const BOOT_BYTES: usize = 3 * 128;
const TABLE_OF_CONTENTS: usize = 360;
const DIRECTORY: usize = 361;
const DIRECTORY_SECTORS: usize = 8;
/// The sizes of an image of double density that has no header, with short and with padded boot sectors.
const DOUBLE_SIZES: [usize; 2] = [183_936, 184_320];
const MOST_FOLDERS: usize = 256;

// The flags of a directory entry.
const DELETED: u8 = 0x80;
const IN_USE: u8 = 0x40;
const LOCKED: u8 = 0x20;
const FOLDER: u8 = 0x10;
/// MyDOS uses all sixteen bits of a link for the next sector.
const LONG_LINKS: u8 = 0x04;
/// DOS 2.5 marks a file so if it reaches beyond sector 719.
const EXTENDED: u8 = 0x03;

/// The sectors of an image. Each takes 256 bytes there, so a short one is padded.
struct Sectors {
    bytes: Vec<u8>,
    /// The bytes that a sector has on the disk.
    size: usize,
    is_cut_short: bool,
}

impl Sectors {
    fn get(&self, index: usize) -> io::Result<&[u8]> {
        self.bytes.get(index * 256..(index + 1) * 256).ok_or_else(|| damage("it leads past the end of the image"))
    }
}

impl Contents for Sectors {
    fn read(&self, file: &DiskFile) -> io::Result<Vec<u8>> {
        let bytes = contents(self, file, usize::MAX)?;
        Ok(if file.kind == FileKind::Text { atascii::decode(&bytes).into_bytes() } else { bytes })
    }
}

fn sectors_of(image: &[u8]) -> io::Result<Sectors> {
    let (size, length, data) = match image.strip_prefix(SIGNATURE) {
        Some(_) if image.len() < HEADER => return Err(damage("the image is cut short")),
        Some(header) => {
            (little_endian(&header[2..4]), 16 * little_endian(&[header[0], header[1], header[4]]), &image[HEADER..])
        }
        None => (if DOUBLE_SIZES.contains(&image.len()) { 256 } else { 128 }, 720 * 128, image),
    };
    if !matches!(size, 128 | 256) {
        return Err(damage(&format!("its sectors have {size} bytes, and Atari DOS uses 128 or 256")));
    }
    let has_short_boot = size == 256 && (if image.starts_with(SIGNATURE) { length } else { data.len() }) % 256 != 0;
    let (boot, rest) = data.split_at(if has_short_boot { BOOT_BYTES.min(data.len()) } else { 0 });
    // Sectors count from 1, and no link can name one beyond 65,535.
    let mut bytes = vec![0; 256];
    for sector in boot.chunks_exact(128).chain(rest.chunks_exact(size)).take(0xFFFF) {
        bytes.extend(sector);
        bytes.resize(bytes.len().next_multiple_of(256), 0);
    }
    Ok(Sectors { bytes, size, is_cut_short: data.len() < length })
}

pub fn open(image: &[u8]) -> io::Result<Disk> {
    let sectors = sectors_of(image)?;
    let table = sectors.get(DIRECTORY).and(sectors.get(TABLE_OF_CONTENTS));
    let version = table.map_err(|_| damage("the image is cut short"))?[0];
    let mut catalog = Catalog { volume: "D".into(), ..Catalog::default() };
    let (mut folders, mut next) = (vec![(DIRECTORY, String::new())], 0);
    while let Some((start, path)) = folders.get(next).cloned() {
        next += 1;
        let directory = (start..start + DIRECTORY_SECTORS).map_while(|index| sectors.get(index).ok());
        // DOS looks no further than the first entry that was never used.
        let entries = directory.flat_map(|sector| sector[..128].chunks_exact(16)).take_while(|bytes| bytes[0] != 0);
        for bytes in entries.filter(|bytes| bytes[0] & DELETED == 0) {
            let is_new = |file: &DiskFile| {
                file.kind != FileKind::Folder
                    || (folders.len() < MOST_FOLDERS && folders.iter().all(|folder| folder.0 != file.start))
            };
            let Some(file) = entry(&sectors, &path, bytes).filter(is_new) else {
                catalog.skipped += 1;
                continue;
            };
            folders.extend((file.kind == FileKind::Folder).then(|| (file.start, format!("{}/", file.name))));
            catalog.files.push(file);
        }
    }
    if catalog.files.is_empty() && (catalog.skipped > 0 || version == 0) {
        return Err(damage("it has no Atari DOS directory"));
    }
    catalog.fault = sectors.is_cut_short.then(|| "the image is cut short".into());
    Ok(Disk::new(&ATARI_DOS, catalog, sectors))
}

fn entry(sectors: &Sectors, path: &str, bytes: &[u8]) -> Option<DiskFile> {
    let (flags, start) = (bytes[0], little_endian(&bytes[3..5]));
    let is_file = flags & IN_USE != 0 || flags & !LOCKED == EXTENDED;
    if !(is_file || flags & !LOCKED == FOLDER) || start == 0 || !bytes[5].is_ascii_graphic() {
        return None;
    }
    let part = |bytes: &[u8]| atascii::decode(bytes.trim_ascii_end());
    let (stem, suffix) = (part(&bytes[5..13]), part(&bytes[13..16]));
    let name = safe_name(&if suffix.is_empty() { stem } else { format!("{stem}.{suffix}") });
    let mut file = DiskFile {
        name: format!("{path}{name}"),
        kind: FileKind::Folder,
        locked: flags & LOCKED != 0,
        length: 0,
        start,
        layout: flags & LONG_LINKS,
    };
    if is_file {
        let contents = contents(sectors, &file, 8).unwrap_or_default();
        (file.kind, file.length) = (kind_of(&contents), little_endian(&bytes[1..3]) * (sectors.size - 3));
    }
    Some(file)
}

/// The directory does not say what a file is, so its start must. One that is damaged counts as text, so that an attempt
/// to load it tells of the damage.
fn kind_of(start: &[u8]) -> FileKind {
    let is_plain = |byte: &&u8| matches!(**byte, 32..128 | END_OF_LINE);
    match start {
        [0xFF, 0xFF, ..] => FileKind::Binary,
        // A program in tokenised BASIC.
        [0, 0, ..] => FileKind::Other,
        _ if start.starts_with(b"TO ") || start.starts_with(b"\x9BMAKE ") => FileKind::Text,
        _ if start.iter().filter(is_plain).count() * 4 < start.len() * 3 => FileKind::Binary,
        _ => FileKind::Text,
    }
}

/// The bytes in at most so many of a file's sectors.
fn contents(sectors: &Sectors, file: &DiskFile, most: usize) -> io::Result<Vec<u8>> {
    let (room, has_long_links) = (sectors.size - 3, file.layout & LONG_LINKS != 0);
    let (mut bytes, mut next, mut owner, mut seen) = (Vec::new(), file.start, None, rustc_hash::FxHashSet::default());
    while next != 0 && seen.len() < most {
        if !seen.insert(next) {
            return Err(damage("its sectors go round in a loop"));
        }
        let sector = sectors.get(next)?;
        let (high, low, count) = (sector[room], sector[room + 1], sector[room + 2]);
        if !has_long_links && *owner.get_or_insert(high >> 2) != high >> 2 {
            return Err(damage("it leads into a sector that is not its own"));
        }
        // DOS 1 sets the top bit of the count in a file's last sector.
        let count = usize::from(if room == 125 { count & 0x7F } else { count });
        bytes.extend(sector[..room].get(..count).ok_or_else(|| damage("one of its sectors holds more than it can"))?);
        next = little_endian(&[low, if has_long_links { high } else { high & 3 }]);
    }
    Ok(bytes)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Small numbers make likely flags, links and counts.
    #[test]
    fn any_image_is_refused_or_has_safe_names_and_finite_files() {
        let (mut random, mut files_read) = (fastrand::Rng::with_seed(1983), 0);
        for _ in 0..300 {
            let size = [128, 256][random.usize(..2)];
            let mut image = vec![0; HEADER + BOOT_BYTES + 380 * size];
            image[..6].copy_from_slice(&[0x96, 2, random.u8(..), random.u8(..50), size as u8, (size >> 8) as u8]);
            for byte in &mut image[HEADER + 355 * size..] {
                *byte = [1, 1, 0x69, 0x6A, 0x42, 0x46, 0x10, b'.', b'/', b' ', 0, random.u8(..)][random.usize(..12)];
            }
            image.truncate(if random.u8(..) < 20 { random.usize(..image.len()) } else { image.len() });
            let Ok(disk) = open(&image) else { continue };
            for file in &disk.catalog.files {
                assert!(file.name.split('/').all(|part| !matches!(part, "" | "." | "..")), "{}", file.name);
                files_read += usize::from(disk.read(file).is_ok());
            }
        }
        assert!(files_read > 0);
    }
}
