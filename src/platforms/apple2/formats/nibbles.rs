//! Images that hold an Apple floppy's tracks as its drive sees them: `.nib` as bytes, and `.woz` as bits or as the
//! times between them. The sectors are found in the tracks, each by the address that is written before it.

use super::sectors::Sectors;
use crate::storage::disk::{damage, little_endian};
use rustc_hash::FxHashMap;
use std::io;

/// The bytes that stand on the disk for the values from 0 to 63.
const SIX_BITS: [u8; 64] = *b"\x96\x97\x9A\x9B\x9D\x9E\x9F\xA6\xA7\xAB\xAC\xAD\xAE\xAF\xB2\xB3\
    \xB4\xB5\xB6\xB7\xB9\xBA\xBB\xBC\xBD\xBE\xBF\xCB\xCD\xCE\xCF\xD3\
    \xD6\xD7\xD9\xDA\xDB\xDC\xDD\xDE\xDF\xE5\xE6\xE7\xE9\xEA\xEB\xEC\
    \xED\xEE\xEF\xF2\xF3\xF4\xF5\xF6\xF7\xF9\xFA\xFB\xFC\xFD\xFE\xFF";
const ADDRESS_MARK: &[u8] = b"\xD5\xAA\x96";
const DATA_MARK: &[u8] = b"\xD5\xAA\xAD";
/// What begins an address on the 13-sector disks of DOS 3.2.
const OLD_ADDRESS_MARK: &[u8] = b"\xD5\xAA\xB5";
/// A sector's data begins within so many bytes of its address.
const LONGEST_GAP: usize = 80;
/// The number that DOS 3.3 gives to each sector of a track.
const DOS_ORDER: [usize; 16] = [0, 7, 14, 6, 13, 5, 12, 4, 11, 3, 10, 2, 9, 1, 8, 15];
/// No real track has half as many bits.
const MOST_BITS: usize = 200_000;

#[derive(Default)]
struct Floppy {
    /// The sectors of 256 bytes that have been read, by their place in a plain image.
    sectors: FxHashMap<usize, Vec<u8>>,
    has_old_addresses: bool,
}

impl Floppy {
    /// Takes the sectors of a track. The track is given twice over, since a sector may lie across its end.
    fn read_track(&mut self, track: &[u8], is_small_disk: bool) {
        self.has_old_addresses |= track.windows(3).any(|mark| mark == OLD_ADDRESS_MARK);
        for start in (0..track.len()).filter(|&start| track[start..].starts_with(ADDRESS_MARK)) {
            let address = &track[start + 3..];
            let marks = address.windows(3).take(LONGEST_GAP).take_while(|&mark| mark != ADDRESS_MARK);
            let Some((gap, _)) = marks.enumerate().find(|&(_, mark)| mark == DATA_MARK) else { continue };
            let read = if is_small_disk { block_of_small_disk } else { sector_of_large_disk };
            if let Some((first, bytes)) = read(address, &address[gap + 3..]) {
                for (index, sector) in (first..).zip(bytes.chunks(256)) {
                    self.sectors.entry(index).or_insert_with(|| sector.into());
                }
            }
        }
    }

    fn finish(self, least: usize) -> io::Result<Sectors> {
        if self.has_old_addresses && self.sectors.len() < 16 {
            return Err(damage("it is a 13-sector disk of DOS 3.2, and only DOS 3.3 and ProDOS are read"));
        }
        let last = self.sectors.keys().max().ok_or_else(|| damage("none of its sectors can be read"))?;
        let count = (last + 1).next_multiple_of(16).max(least);
        let sector = |index| self.sectors.get(&index).map_or(&[0; 256][..], Vec::as_slice);
        Ok(Sectors {
            bytes: (0..count).flat_map(sector).copied().collect(),
            unreadable: (0..count).filter(|index| !self.sectors.contains_key(index)).collect(),
            swapped: false,
        })
    }
}

/// The values of the first so many bytes.
fn six_bit_values(bytes: &[u8], count: usize) -> Option<Vec<u8>> {
    bytes.get(..count)?.iter().map(|byte| SIX_BITS.binary_search(byte).ok().map(|value| value as u8)).collect()
}

/// A sector of a 5.25-inch disk, with its place. `None` if a checksum is wrong.
fn sector_of_large_disk(address: &[u8], data: &[u8]) -> Option<(usize, Vec<u8>)> {
    let address = address.get(..8)?;
    let [volume, track, number, sum] = [0, 2, 4, 6].map(|at| (address[at] << 1 | 1) & address[at + 1]);
    let number = DOS_ORDER.get(usize::from(number)).filter(|_| volume ^ track ^ number == sum && track < 40)?;
    // Each value is stored as its difference from the one before. The first 86 hold the bytes' two low bits, exchanged.
    let mut values = six_bit_values(data, 343)?;
    (1..values.len()).for_each(|index| values[index] ^= values[index - 1]);
    let byte = |index: usize| {
        let low = values[index % 86] >> (2 * (index / 86));
        values[86 + index] << 2 | (low & 1) << 1 | (low >> 1 & 1)
    };
    (values[342] == 0).then(|| (usize::from(track) * 16 + number, (0..256).map(byte).collect()))
}

/// A block of a 3.5-inch disk, with the place of its first half. `None` if a checksum is wrong.
fn block_of_small_disk(address: &[u8], data: &[u8]) -> Option<(usize, Vec<u8>)> {
    let [low, number, side, format, sum] = six_bit_values(address, 5)?[..] else { return None };
    let (track, sides) = (usize::from(low | (side & 1) << 6), 1 + usize::from(format >> 5));
    let blocks_on = |track: usize| 12 - track / 16;
    if low ^ number ^ side ^ format != sum || track >= 80 || usize::from(number) >= blocks_on(track) {
        return None;
    }
    let before = (0..track).map(blocks_on).sum::<usize>() * sides + usize::from(side >> 5) * blocks_on(track);
    // Of every four values, the first holds the two high bits of each of three bytes.
    let joined =
        |group: &[u8]| (1..group.len()).map(|at| group[at] | (group[0] << (2 * at) & 0xC0)).collect::<Vec<_>>();
    let values = six_bit_values(data, 704)?;
    let mut bytes: Vec<u8> = values[1..700].chunks(4).flat_map(joined).collect();
    // Three running sums take turns: each byte is masked by one of them, and is added to the next.
    let (mut sums, mut carry) = ([0_u8; 3], 0);
    for (index, byte) in bytes.iter_mut().enumerate() {
        if index % 3 == 0 {
            sums[2] = sums[2].rotate_left(1);
            carry = u16::from(sums[2] & 1);
        }
        *byte ^= sums[(index + 2) % 3];
        let total = u16::from(sums[index % 3]) + u16::from(*byte) + carry;
        (sums[index % 3], carry) = (total as u8, total >> 8);
    }
    // The first twelve bytes are a tag that ProDOS does not use.
    (joined(&values[700..]) == sums).then(|| (2 * (before + usize::from(number)), bytes.split_off(12)))
}

pub fn read_nib(image: &[u8]) -> io::Result<Sectors> {
    let (mut floppy, length) = (Floppy::default(), if image.len() == 35 * 6384 { 6384 } else { 6656 });
    image.chunks(length).take(40).for_each(|track| floppy.read_track(&track.repeat(2), false));
    floppy.finish(35 * 16)
}

pub fn read_woz(image: &[u8]) -> io::Result<Sectors> {
    let chunk = |name: &[u8]| {
        let mut rest = image.get(12..)?;
        loop {
            let (head, body) = rest.split_at_checked(8)?;
            let (body, after) = body.split_at(little_endian(&head[4..]).min(body.len()));
            if head.starts_with(name) {
                return Some(body);
            }
            rest = after;
        }
    };
    let (info, tracks) = chunk(b"INFO").zip(chunk(b"TRKS")).ok_or_else(|| damage("it is not a whole WOZ image"))?;
    let (mut floppy, is_small_disk) = (Floppy::default(), info.get(1) == Some(&2));
    let timed = chunk(b"FLUX").map_or(&[][..], |map| &map[..map.len().min(160)]);
    let track = |index: u8| {
        if image.starts_with(b"WOZ1") {
            let track = tracks.chunks_exact(6656).nth(index.into())?;
            return Some(bits_of(&track[..6646], little_endian(&track[6648..6650])));
        }
        let entry = tracks.chunks_exact(8).nth(index.into())?;
        let (bytes, count) =
            (image.get(512 * little_endian(&entry[..2])..)?, little_endian(&entry[4..]).min(MOST_BITS));
        match timed.contains(&index) {
            true => Some(bits_of_times(bytes.get(..count)?, if is_small_disk { 16 } else { 32 })),
            false => Some(bits_of(bytes, count)),
        }
    };
    (0..160).filter_map(track).for_each(|bits| floppy.read_track(&bytes_of(&bits), is_small_disk));
    floppy.finish(if is_small_disk { 1600 } else { 35 * 16 })
}

fn bits_of(bytes: &[u8], count: usize) -> Vec<bool> {
    bytes.iter().flat_map(|&byte| (0..8).rev().map(move |place| byte >> place & 1 == 1)).take(count).collect()
}

/// Each byte is the time from one set bit to the next, and 255 goes on into the next byte. A bit lasts `ticks`.
fn bits_of_times(times: &[u8], ticks: usize) -> Vec<bool> {
    let (mut bits, mut time) = (Vec::new(), 0);
    for &part in times {
        time += usize::from(part);
        if part < 255 && bits.len() < MOST_BITS {
            let cells = (std::mem::take(&mut time) + ticks / 2) / ticks;
            bits.extend((1..cells).map(|_| false).chain([true]));
        }
    }
    bits
}

/// What the drive reads in two turns of the disk. A byte is complete once a set bit has reached its top.
fn bytes_of(bits: &[bool]) -> Vec<u8> {
    let mut latch = 0_u8;
    let shift_in = |&bit: &bool| {
        latch = latch << 1 | u8::from(bit);
        (latch >= 0x80).then(|| std::mem::take(&mut latch))
    };
    bits.iter().chain(bits).filter_map(shift_in).collect()
}
