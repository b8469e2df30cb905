//! The Apple II's disk images, ShrinkIt archives and text.

pub mod dos;
mod nibbles;
mod prodos;
mod sectors;
mod shrinkit;
mod text;

use crate::storage::disk::{Disk, damage, has_suffix, little_endian};
use crate::storage::{CharacterSet, DiskFormat, Formats};
use sectors::Sectors;
use std::io;
use std::path::Path;

pub const FORMATS: Formats = Formats { disks: DISKS, character_set: Some(&DOS_TEXT), strip_header };

const DISKS: &[DiskFormat] = &[
    DiskFormat {
        title: "an Apple disk image",
        signatures: &[],
        suffixes: &["dsk", "do", "po", "hdv"],
        takes_any_suffix: true,
        open: open_plain,
    },
    DiskFormat {
        title: "a nibble image",
        signatures: &[],
        suffixes: &["nib", "nb2"],
        takes_any_suffix: false,
        open: |_, bytes| find_file_system(nibbles::read_nib(&bytes)?, false),
    },
    DiskFormat {
        title: "a WOZ disk image",
        signatures: &[(0, b"WOZ1\xFF"), (0, b"WOZ2\xFF")],
        suffixes: &["woz"],
        takes_any_suffix: false,
        open: open_woz,
    },
    DiskFormat {
        title: "a 2MG disk image",
        signatures: &[(0, b"2IMG")],
        suffixes: &["2mg", "2img"],
        takes_any_suffix: false,
        open: open_2mg,
    },
    DiskFormat {
        title: "a ShrinkIt archive",
        signatures: &[(0, shrinkit::SIGNATURE), (128, shrinkit::SIGNATURE)],
        suffixes: &["shk", "sdk", "bxy"],
        takes_any_suffix: false,
        open: shrinkit::open,
    },
];

const DOS_TEXT: CharacterSet = CharacterSet {
    title: "Apple DOS text",
    name: None,
    letter: text::letter,
    code: text::code,
    recognises: text::has_high_bits,
    line_ends: [text::LINE_FEED, text::RETURN],
    ends_at_zero: true,
    system: &dos::DOS,
    evidence: "it is text as Apple DOS stores it",
};

/// A program of MIT Logo's that was copied off its disk may still begin with its address and its length.
fn strip_header(file: &[u8]) -> Option<&[u8]> {
    let [0x00, 0x20, low, high @ ..0x40, rest @ ..] = file else { return None };
    rest.get(..usize::from(u16::from_le_bytes([*low, *high])))
}

fn open_plain(path: &Path, bytes: Vec<u8>) -> io::Result<Disk> {
    find_file_system(Sectors { bytes, ..Sectors::default() }, has_suffix(path, &["po"]))
}

fn open_woz(_: &Path, bytes: Vec<u8>) -> io::Result<Disk> {
    let [b'W', b'O', b'Z', b'1' | b'2', 0xFF, ..] = bytes[..] else { return Err(damage("it is not a WOZ image")) };
    find_file_system(nibbles::read_woz(&bytes)?, false)
}

/// The header of a `.2mg` file says where its sectors are, and whether they are still in their tracks.
fn open_2mg(path: &Path, mut bytes: Vec<u8>) -> io::Result<Disk> {
    if !bytes.starts_with(b"2IMG") {
        return open_plain(path, bytes);
    }
    let header = bytes.first_chunk::<64>().ok_or_else(|| damage("the image is cut short"))?;
    let [form, start, length] = [0x0C, 0x18, 0x1C].map(|at| little_endian(&header[at..at + 4]));
    bytes.drain(..start.max(64).min(bytes.len()));
    bytes.truncate(if length == 0 { bytes.len() } else { length });
    find_file_system(
        if form == 2 { nibbles::read_nib(&bytes)? } else { Sectors { bytes, ..Sectors::default() } },
        false,
    )
}

/// A suffix does not tell the file system, nor always the order of the sectors, so each is tried. If DOS reads equally
/// well in both orders, `is_likely_swapped` decides.
fn find_file_system(mut sectors: Sectors, is_likely_swapped: bool) -> io::Result<Disk> {
    for swapped in [false, true] {
        sectors.swapped = swapped;
        if let Some(catalog) = prodos::catalog(&sectors) {
            return Ok(Disk::new(&prodos::PRODOS, catalog, prodos::Volume(sectors)));
        }
    }
    let readings = [!is_likely_swapped, is_likely_swapped].into_iter().filter_map(|swapped| {
        sectors.swapped = swapped;
        dos::catalog(&sectors).map(|(catalog, merit)| (swapped, catalog, merit))
    });
    let (swapped, catalog, _) = readings.max_by_key(|&(.., merit)| merit).ok_or_else(|| match sectors.bytes.len() {
        ..dos::SIZE => damage("the image is cut short"),
        _ if !sectors.unreadable.is_empty() => damage("its catalog is unreadable, through damage or copy protection"),
        _ => damage("it has neither a DOS 3.3 nor a ProDOS catalog"),
    })?;
    Ok(Disk::new(&dos::DOS, catalog, dos::Volume(Sectors { swapped, ..sectors })))
}
