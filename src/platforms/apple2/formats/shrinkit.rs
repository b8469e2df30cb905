//! The Apple II's ShrinkIt archives, which hold files (`.shk`) or a disk (`.sdk`).

use super::prodos;
use crate::storage::disk::{Disk, FileKind, Unpacked, damage, little_endian};
use std::io;
use std::path::Path;

pub const SIGNATURE: &[u8] = b"N\xF5F\xE9l\xE5";
const RECORD_SIGNATURE: &[u8] = b"N\xF5F\xD8";
/// An archive may follow a Binary II header, or a program that unpacks it.
const LONGEST_WRAPPER: usize = 16 << 10;
/// Data is packed in pieces of this size.
const PIECE: usize = 4096;

/// The class and the kind of the parts of a record that are of use here.
const DATA: (usize, usize) = (2, 0);
const DISK: (usize, usize) = (2, 1);
const NAME: (usize, usize) = (3, 0);

/// Takes `count` bytes off the front of `bytes`.
fn take<'a>(bytes: &mut &'a [u8], count: usize) -> io::Result<&'a [u8]> {
    bytes.split_off(..count).ok_or_else(|| damage("it is damaged or cut short"))
}

pub fn open(path: &Path, archive: Vec<u8>) -> io::Result<Disk> {
    let mut files = Unpacked::new(path);
    files.catalog.volume = files.catalog.volume.to_uppercase();
    unpack(&archive, &mut files)?;
    Ok(files.into_archive(&prodos::PRODOS))
}

fn unpack(archive: &[u8], into: &mut Unpacked) -> io::Result<()> {
    let start = archive.windows(SIGNATURE.len()).take(LONGEST_WRAPPER).position(|bytes| bytes == SIGNATURE);
    let mut rest = &archive[start.ok_or_else(|| damage("it is not a ShrinkIt archive"))?..];
    for _ in 0..little_endian(&take(&mut rest, 48)?[8..12]) {
        match Record::take(&mut rest) {
            Ok(record) => record.add_to(into)?,
            Err(error) => return into.add("the rest", false, Err(error)),
        }
    }
    Ok(())
}

struct Record<'a> {
    header: &'a [u8],
    /// Old archives have the name in the header, and newer ones in a part.
    name: &'a [u8],
    /// Each part's header and its data.
    parts: Vec<(&'a [u8], &'a [u8])>,
}

impl<'a> Record<'a> {
    fn take(rest: &mut &'a [u8]) -> io::Result<Record<'a>> {
        let whole = *rest;
        let length = whole.get(6..8).filter(|_| whole.starts_with(RECORD_SIGNATURE)).map(little_endian);
        let header = take(rest, length.filter(|&length| length >= 58).unwrap_or(usize::MAX))?;
        let name = take(rest, little_endian(&header[header.len() - 2..]))?;
        let part_headers = take(rest, little_endian(&header[10..14]).saturating_mul(16))?;
        if checksum(0, &whole[6..whole.len() - rest.len()]) != little_endian(&header[4..6]) {
            return Err(damage("a header's checksum is wrong"));
        }
        let parts = part_headers.chunks_exact(16).map(|part| Ok((part, take(rest, little_endian(&part[12..]))?)));
        Ok(Record { header, name, parts: parts.collect::<io::Result<_>>()? })
    }

    fn part(&self, sort: (usize, usize)) -> Option<(&'a [u8], &'a [u8])> {
        self.parts
            .iter()
            .copied()
            .find(|(header, _)| (little_endian(&header[..2]), little_endian(&header[4..6])) == sort)
    }

    fn path(&self) -> String {
        let name =
            self.part(NAME).map_or(self.name, |(header, name)| &name[..little_endian(&header[8..12]).min(name.len())]);
        // Some archivers set the top bit of every letter, as Apple DOS does.
        let mask = if name.iter().all(|&byte| byte >= 0x80) { 0x7F } else { 0xFF };
        let letters = name.iter().map(|&byte| match byte & mask {
            byte if byte == self.header[16] & mask => b'/',
            b'/' => b'_',
            byte => byte,
        });
        encoding_rs::MACINTOSH.decode_without_bom_handling(&letters.collect::<Vec<_>>()).0.into()
    }

    fn add_to(&self, archive: &mut Unpacked) -> io::Result<()> {
        let (path, file_type) = (self.path(), little_endian(&self.header[22..26]));
        let (path, kind, (header, packed), length) = match (self.part(DISK), self.part(DATA)) {
            // Only the count of a disk's blocks can be trusted for its length.
            (Some(disk), _) => {
                (path + ".po", Some(FileKind::Binary), disk, little_endian(&self.header[26..30]).saturating_mul(512))
            }
            _ if file_type == 0x0F => return archive.add_folder(&path).map(drop),
            (None, data) => {
                let (data, kind) = (data.unwrap_or((&[0; 16], &[])), (file_type != 0).then(|| prodos::kind(file_type)));
                (path, kind, data, little_endian(&data.0[8..12]))
            }
        };
        archive.make_room(length as u64)?;
        let has_checksum = little_endian(&self.header[8..10]) >= 3 && length > 0;
        let contents = expand(packed, little_endian(&header[2..4]), length).and_then(|bytes| {
            let is_sound = !has_checksum || checksum(0xFFFF, &bytes) == little_endian(&header[6..8]);
            if is_sound { Ok(bytes) } else { Err(damage("its checksum is wrong")) }
        });
        archive.add_of_kind(&path, kind, prodos::is_locked(self.header[18]), contents)
    }
}

/// The CRC-16 of XMODEM.
fn checksum(seed: u16, bytes: &[u8]) -> usize {
    let shifted = |crc: u16, _| crc << 1 ^ if crc >= 0x8000 { 0x1021 } else { 0 };
    bytes.iter().fold(seed, |crc, &byte| (0..8).fold(crc ^ u16::from(byte) << 8, shifted)).into()
}

/// Each piece has had its runs shortened, and then LZW applied, where those made it smaller. In the older of the two
/// methods, the table of LZW starts afresh with each piece.
fn expand(mut packed: &[u8], method: usize, length: usize) -> io::Result<Vec<u8>> {
    let is_older = match method {
        _ if length == 0 => return Ok(Vec::new()),
        0 => return take(&mut packed, length).map(Vec::from),
        2 | 3 => method == 2,
        _ => return Err(damage("it is packed by a method other than ShrinkIt's own")),
    };
    let sum = is_older.then(|| take(&mut packed, 2).map(little_endian)).transpose()?;
    let (escape, mut table, mut bytes) = (take(&mut packed, 2)?[1], Table::default(), Vec::new());
    while bytes.len() < length {
        let head = little_endian(take(&mut packed, 2)?);
        let (size, is_coded) = (head & 0x1FFF, if is_older { take(&mut packed, 1)?[0] != 0 } else { head >= 0x8000 });
        // The newer method gives the length of the coded piece, which is not needed.
        take(&mut packed, if is_coded && !is_older { 2 } else { 0 })?;
        if is_older || !is_coded {
            table = Table::default();
        }
        let piece = if is_coded { table.decode(&mut packed, size)? } else { take(&mut packed, size)?.into() };
        let piece = if size == PIECE { piece } else { with_runs(&piece, escape)? };
        if piece.len() != PIECE {
            return Err(damage("its length is wrong"));
        }
        bytes.extend(piece);
    }
    if sum.is_some_and(|sum| sum != checksum(0, &bytes)) {
        return Err(damage("its checksum is wrong"));
    }
    bytes.truncate(length);
    Ok(bytes)
}

/// A run is the escape, the byte, and one less than how many there are of it.
fn with_runs(mut piece: &[u8], escape: u8) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    while let Some(&byte) = piece.split_off_first() {
        let run = if byte == escape { take(&mut piece, 2)? } else { &[byte, 0] };
        bytes.resize(bytes.len() + 1 + usize::from(run[1]), run[0]);
    }
    Ok(bytes)
}

/// The strings that LZW has learnt.
#[derive(Default)]
struct Table {
    /// Each is the code of a shorter string, and one byte more.
    strings: Vec<(usize, u8)>,
    /// The last code, with the first byte of its string.
    previous: Option<(usize, u8)>,
}

impl Table {
    const CLEAR: usize = 0x100;
    const FIRST: usize = 0x101;
    const END: usize = 0x1000;

    fn decode(&mut self, packed: &mut &[u8], size: usize) -> io::Result<Vec<u8>> {
        let (mut bytes, mut bits, mut count) = (Vec::new(), 0_usize, 0);
        while bytes.len() < size {
            let next = Table::FIRST + self.strings.len();
            let width = ((next + 1).ilog2() + 1).min(12);
            while count < width {
                (bits, count) = (bits | usize::from(take(packed, 1)?[0]) << count, count + 8);
            }
            let code = bits & ((1 << width) - 1);
            (bits, count) = (bits >> width, count - width);
            let start = bytes.len();
            let mut link = match self.previous {
                _ if code == Table::CLEAR => {
                    *self = Table::default();
                    continue;
                }
                _ if code < next => code,
                // The string that is about to be learnt is the previous one, followed by its own first byte.
                Some((previous, first)) if code == next => {
                    bytes.push(first);
                    previous
                }
                _ => return Err(damage("its packed data is damaged")),
            };
            while link >= Table::FIRST {
                let (shorter, byte) = self.strings[link - Table::FIRST];
                bytes.push(byte);
                link = shorter;
            }
            bytes.push(link as u8);
            bytes[start..].reverse();
            let learnt = self.previous.replace((code, link as u8)).filter(|_| next < Table::END);
            self.strings.extend(learnt.map(|(previous, _)| (previous, link as u8)));
        }
        Ok(bytes)
    }
}
