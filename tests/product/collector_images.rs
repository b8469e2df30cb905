//! Making the forms in which collectors keep Apple II disks: tracks as a drive sees them, and ShrinkIt archives.

use std::collections::HashMap;
use std::io::Write;

/// The bytes that a drive can read reliably: with two set bits side by side, and at most one pair of clear ones.
fn disk_bytes() -> Vec<u8> {
    let pairs = |bits: u8| (bits & bits >> 1 & 0x3F).count_ones();
    (0x80..=0xFF).filter(|&byte: &u8| pairs(byte) > 0 && pairs(!byte) < 2).collect()
}

/// The tracks of an image that is in DOS order. Each begins in the middle of a sector, and is 6,656 bytes long.
pub fn tracks(image: &[u8]) -> Vec<Vec<u8>> {
    let table = disk_bytes();
    let track = |(number, bytes): (u8, &[u8])| {
        let mut track = Vec::new();
        for place in 0..16_u8 {
            let data = &bytes[256 * if place == 15 { 15 } else { usize::from(place) * 7 % 15 }..][..256];
            let low = |index: usize| data.get(index).map_or(0, |byte| (byte & 1) << 1 | (byte >> 1 & 1));
            let lows = (0..86).map(|index| low(index) | low(index + 86) << 2 | low(index + 172) << 4);
            let values: Vec<u8> =
                [0].into_iter().chain(lows).chain(data.iter().map(|byte| byte >> 2)).chain([0]).collect();
            track.extend([0xFF; 20].iter().chain(b"\xD5\xAA\x96"));
            track.extend(
                [254, number, place, 254 ^ number ^ place].iter().flat_map(|byte| [byte >> 1 | 0xAA, byte | 0xAA]),
            );
            track.extend(b"\xDE\xAA\xEB\xFF\xFF\xFF\xFF\xFF\xD5\xAA\xAD");
            track.extend(values.windows(2).map(|two| table[usize::from(two[0] ^ two[1])]));
            track.extend(b"\xDE\xAA\xEB");
        }
        track.resize(6656, 0xFF);
        track.rotate_left(200);
        track
    };
    (0..).zip(image.chunks(4096)).map(track).collect()
}

#[derive(Clone, Copy, PartialEq)]
pub enum Woz {
    First,
    Second,
    /// The second version, with the times between set bits in place of the bits.
    Flux,
}

pub fn woz(tracks: &[Vec<u8>], version: Woz) -> Vec<u8> {
    let chunk = |name: &[u8], body: &[u8]| [name, &(body.len() as u32).to_le_bytes(), body].concat();
    let (mut entries, mut stored) = (Vec::new(), Vec::new());
    for track in tracks {
        // Two clear bits follow each byte of a gap, so that the sectors do not lie on the file's own bytes.
        let bits_of =
            |&byte: &u8| (0..if byte == 0xFF { 10 } else { 8 }).map(move |place| u16::from(byte) << place >> 7 & 1);
        let mut track = track.clone();
        track.drain(6200..6440);
        let mut bits: Vec<u16> = track.iter().flat_map(bits_of).collect();
        // Each time ends at a set bit, so the track must too.
        bits.rotate_left(1);
        let packed = |bits: &[u16]| (0..).zip(bits).fold(0, |byte, (place, &bit)| byte | (bit as u8) << (7 - place));
        let (mut bytes, count): (Vec<u8>, usize) = match version {
            Woz::Flux => {
                let times: Vec<u8> = bits.split_inclusive(|&bit| bit == 1).map(|run| 31 * run.len() as u8).collect();
                (times.clone(), times.len())
            }
            _ => (bits.chunks(8).map(packed).collect(), bits.len()),
        };
        if version == Woz::First {
            bytes.resize(6648, 0);
            entries.extend([&bytes[..], &(count as u64).to_le_bytes()].concat());
        } else {
            entries.extend([((3 + stored.len() / 512) as u32).to_le_bytes(), (count as u32).to_le_bytes()].concat());
            stored.extend(bytes);
            stored.resize(stored.len().next_multiple_of(512), 0);
        }
    }
    entries.resize(entries.len().max(1280), 0);
    let map: Vec<u8> =
        (0..160).map(|quarter| if quarter % 4 == 0 && quarter < 140 { quarter / 4 } else { 255 }).collect();
    let signature = if version == Woz::First { b"WOZ1\xFF\n\r\n\0\0\0\0" } else { b"WOZ2\xFF\n\r\n\0\0\0\0" };
    let flux = if version == Woz::Flux { chunk(b"FLUX", &map) } else { Vec::new() };
    [
        signature.to_vec(),
        chunk(b"INFO", &[1; 60]),
        chunk(b"TMAP", &map),
        chunk(b"TRKS", &[entries, stored].concat()),
        flux,
    ]
    .concat()
}

pub fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    packer.write_all(bytes).unwrap();
    packer.finish().unwrap()
}

fn crc(seed: u16, bytes: &[u8]) -> [u8; 2] {
    let bits = bytes.iter().flat_map(|byte| (0..8).rev().map(move |place| u16::from(byte >> place & 1)));
    bits.fold(seed, |crc, bit| (crc << 1) ^ ((crc >> 15 ^ bit) * 0x1021)).to_le_bytes()
}

/// A piece with its runs shortened, unless that makes it no smaller.
fn without_runs(piece: &[u8]) -> Vec<u8> {
    let runs = piece.chunk_by(|a, b| a == b).flat_map(|run| run.chunks(256));
    let short: Vec<u8> = runs
        .flat_map(
            |run| if run.len() > 3 || run[0] == 0xDB { vec![0xDB, run[0], (run.len() - 1) as u8] } else { run.into() },
        )
        .collect();
    if short.len() < piece.len() { short } else { piece.into() }
}

/// LZW with a fresh table. If it `clears`, it begins by saying so.
fn lzw(piece: &[u8], clears: Option<usize>) -> (Vec<u8>, usize) {
    let (mut strings, mut bits) = (HashMap::new(), Vec::new());
    let mut put = |code: usize, learnt: usize| {
        bits.extend((0..((0x102 + learnt).ilog2() + 1).min(12)).map(|place| (code >> place & 1) as u8));
    };
    clears.into_iter().for_each(|learnt| put(0x100, learnt));
    let mut code = usize::from(piece[0]);
    for &byte in &piece[1..] {
        code = strings.get(&(code, byte)).copied().unwrap_or_else(|| {
            put(code, strings.len().saturating_sub(1));
            strings.insert((code, byte), 0x101 + strings.len());
            byte.into()
        });
    }
    put(code, strings.len().saturating_sub(1));
    (bits.chunks(8).map(|bits| bits.iter().rfold(0, |byte, bit| byte << 1 | bit)).collect(), strings.len())
}

/// ShrinkIt's method 0 stores, and 2 and 3 are its older and newer LZW.
fn packed(bytes: &[u8], method: u8) -> Vec<u8> {
    let mut padded = bytes.to_vec();
    padded.resize(bytes.len().next_multiple_of(4096), 0);
    let (mut all, mut learnt) = ([&crc(0, &padded)[..if method == 2 { 2 } else { 0 }], &[254, 0xDB]].concat(), None);
    for piece in padded.chunks(4096).map(without_runs) {
        let (coded, count) = lzw(&piece, learnt.filter(|_| method == 3));
        let [low, high] = (piece.len() as u16).to_le_bytes();
        all.extend(if method == 2 { vec![low, high, 1] } else { vec![low, high | 0x80, 0, 0] });
        all.extend(coded);
        learnt = Some(count);
    }
    if method == 0 { bytes.into() } else { all }
}

/// An archive of text files, with colons between folders. What is as long as a floppy is stored as a disk.
pub fn shrinkit(files: &[(&str, &[u8])], method: u8) -> Vec<u8> {
    let mut archive = [&b"N\xF5F\xE9l\xE5\0\0"[..], &[files.len() as u8], &[0; 39]].concat();
    for (name, bytes) in files {
        let (data, is_disk) = (packed(bytes, method), bytes.len() == crate::disk_images::SIZE);
        let part = |class: u8, method: u8, kind: u8, length: usize, stored: usize| {
            let lengths = [length, stored].map(|length| (length as u32).to_le_bytes()).concat();
            [&[class, 0, method, 0, kind, 0], &crc(0xFFFF, bytes)[..], &lengths].concat()
        };
        let mut header =
            [&[60, 0, 3, 0, 2, 0, 0, 0, 1, 0, b':', 0, 0xE3, 0, 0, 0, 4, 0, 0, 0, 0x18, 1][..], &[0; 32]].concat();
        header.extend(part(3, 0, 0, name.len(), 32));
        header.extend(part(2, method, is_disk.into(), if is_disk { 0 } else { bytes.len() }, data.len()));
        archive.extend([b"N\xF5F\xD8", &crc(0, &header)[..], &header, format!("{name:32}").as_bytes(), &data].concat());
    }
    archive
}
