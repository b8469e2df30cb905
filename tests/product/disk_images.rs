//! Making Apple II disk images.

pub const SIZE: usize = 35 * 16 * 256;

pub fn high_bits(text: &str) -> Vec<u8> {
    text.bytes().map(|byte| if byte == b'\n' { 0x8D } else { byte | 0x80 }).collect()
}

/// Where a sector of an image in DOS order is.
pub const fn sector(track: usize, number: usize) -> usize {
    (16 * track + number) * 256
}

/// Where the entry of one of the first seven files of a DOS disk is.
pub const fn dos_entry(index: usize) -> usize {
    sector(17, 15) + 0x0B + 35 * index
}

/// Each file has a name, a type and its bytes. It takes a track of its own, from 18 on, with its list in sector 14.
pub fn dos(files: &[(&str, u8, Vec<u8>)]) -> Vec<u8> {
    let mut image = vec![0; SIZE];
    let mut put = |at: usize, bytes: &[u8]| image[at..at + bytes.len()].copy_from_slice(bytes);
    put(sector(17, 0), &[4, 17, 15, 3, 0, 0, 42]);
    (2..16).for_each(|number| put(sector(17, number) + 1, &[17, number as u8 - 1]));
    for (index, (name, kind, bytes)) in files.iter().enumerate() {
        let (track, sectors) = (18 + index, bytes.len().div_ceil(256));
        put(
            dos_entry(index),
            &[&[track as u8, 14, *kind], &high_bits(&format!("{name:30}"))[..], &[sectors as u8 + 1]].concat(),
        );
        (0..sectors).for_each(|number| put(sector(track, 14) + 0x0C + 2 * number, &[track as u8, number as u8]));
        put(sector(track, 0), bytes);
    }
    image
}

/// The volume `/GAMES`, in ProDOS order. A name that begins `SUB/` is in the folder of that name.
pub fn prodos(files: &[(&str, u8, Vec<u8>)]) -> Vec<u8> {
    let mut image = vec![0; SIZE];
    let mut put = |at: usize, bytes: &[u8]| image[at..at + bytes.len()].copy_from_slice(bytes);
    let entry = |storage: u8, name: &str, kind: u8, block: usize, length: usize| {
        let start = [&[storage << 4 | name.len() as u8], format!("{name:\0<15}").as_bytes(), &[kind]].concat();
        [&start[..], &(block as u16).to_le_bytes(), &[0, 0], &length.to_le_bytes()[..3], &[0; 6], &[0xC3]].concat()
    };
    put(2 * 512 + 4, &entry(0xF, "GAMES", 0, 0, 0));
    put(2 * 512 + 0x29, &280_u16.to_le_bytes());
    put(2 * 512 + 4 + 39, &entry(0xD, "SUB", 0x0F, 7, 512));
    put(7 * 512 + 4, &entry(0xE, "SUB", 0, 0, 0));
    let mut free = 8;
    for (index, (name, kind, bytes)) in files.iter().enumerate() {
        let (folder, name) = name.strip_prefix("SUB/").map_or((2, *name), |name| (7, name));
        let blocks = bytes.len().div_ceil(512);
        let (storage, key) = if blocks > 1 { (2, free + blocks) } else { (1, free) };
        put(folder * 512 + 4 + 39 * (index + 2), &entry(storage, name, *kind, key, bytes.len()));
        put(free * 512, bytes);
        (0..blocks).for_each(|block| put((free + blocks) * 512 + block, &[(free + block) as u8]));
        free += blocks + 1;
    }
    image
}

pub fn in_other_order(image: &[u8]) -> Vec<u8> {
    let source = |index: usize| if matches!(index % 16, 0 | 15) { index } else { index / 16 * 16 + 15 - index % 16 };
    (0..image.len() / 256).flat_map(|index| &image[source(index) * 256..][..256]).copied().collect()
}

pub fn with_2mg_header(image: &[u8]) -> Vec<u8> {
    let mut header = [0; 64];
    header[..4].copy_from_slice(b"2IMG");
    header[0x18] = 64;
    header[0x1C..0x20].copy_from_slice(&(image.len() as u32).to_le_bytes());
    [&header, image, b"a comment"].concat()
}
