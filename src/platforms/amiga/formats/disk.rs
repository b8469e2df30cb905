//! The Amiga's floppy disks, in the old file system and the fast one, with short names or long.

use crate::storage::disk::{Disk, System, Unpacked, damage, latin1, safe_name};
use rustc_hash::FxHashSet;
use std::io;
use std::path::Path;

const AMIGA_DOS: System = System { name: "amiga", ..System::ARCHIVE };

const BLOCK: usize = 512;
/// Of a block's 128 longwords, these hold a folder's hash table, or a file's data blocks from last to first.
const TABLE: std::ops::Range<usize> = 6..78;
const COUNT: usize = 2;
const PROTECTION: usize = 80;
const LENGTH: usize = 81;
const SAME_HASH: usize = 124;
const EXTENSION: usize = 126;
const SORT: usize = 127;

const ROOT: usize = 1;
const FOLDER: usize = 2;
const FILE: usize = -3_i32 as u32 as usize;

#[derive(Clone, Copy)]
struct Block<'a>(&'a [u8]);

impl Block<'_> {
    fn at(image: &[u8], number: usize) -> io::Result<Block<'_>> {
        image.chunks_exact(BLOCK).nth(number).map(Block).ok_or_else(|| damage("it leads past the end of the image"))
    }

    fn long(self, index: usize) -> usize {
        self.0[4 * index..][..4].iter().fold(0, |number, &byte| number << 8 | usize::from(byte))
    }

    /// A long name is kept where other volumes have a file's comment.
    fn name(self, is_long: bool) -> String {
        let (start, longest) = if is_long { (328, 110) } else { (432, 30) };
        latin1(&self.0[start + 1..][..usize::from(self.0[start]).min(longest)])
    }
}

pub fn open(path: &Path, image: Vec<u8>) -> io::Result<Disk> {
    let mut files = Unpacked::new(path);
    unpack(&image, &mut files)?;
    Ok(files.into_disk(&AMIGA_DOS))
}

fn unpack(image: &[u8], into: &mut Unpacked) -> io::Result<()> {
    // The root is in the middle of a disk, which may have been cut short or be of high density.
    let roots = [image.len() / BLOCK / 2, 880].map(|number| Block::at(image, number));
    let root = roots.into_iter().flatten().find(|root| root.long(0) == 2 && root.long(SORT) == ROOT);
    let root = root.ok_or_else(|| damage("it has no AmigaDOS file system"))?;
    into.catalog.volume = safe_name(&root.name(false));
    let has_long_names = matches!(image, [b'D', b'O', b'S', 6 | 7, ..]);
    let (mut folders, mut seen) = (vec![(String::new(), root)], FxHashSet::default());
    while let Some((path, folder)) = folders.pop() {
        let mut pending: Vec<usize> = TABLE.map(|index| folder.long(index)).collect();
        while let Some(number) = pending.pop() {
            let Some(header) =
                Block::at(image, number).ok().filter(|header| header.long(0) == 2 && seen.insert(number))
            else {
                into.catalog.skipped += usize::from(number != 0);
                continue;
            };
            pending.push(header.long(SAME_HASH));
            let name = format!("{path}{}", safe_name(&header.name(has_long_names)));
            match header.long(SORT) {
                FOLDER if into.add_folder(&name)? => folders.push((name + "/", header)),
                // A set bit forbids writing, or deleting.
                FILE => into.add(&name, header.long(PROTECTION) & 5 != 0, contents(image, header))?,
                _ => into.catalog.skipped += 1,
            }
        }
    }
    into.catalog.files.sort_by_key(|file| file.name.to_lowercase());
    Ok(())
}

fn contents(image: &[u8], header: Block) -> io::Result<Vec<u8>> {
    let (length, is_fast) = (header.long(LENGTH), image[3] & 1 == 1);
    let (mut bytes, mut table) = (Vec::new(), header);
    while bytes.len() < length {
        if length > image.len() || table.long(COUNT) == 0 {
            return Err(damage("some of its blocks are missing"));
        }
        for index in TABLE.rev().take(table.long(COUNT)) {
            // In the old file system, each block of data has a header too.
            bytes.extend(&Block::at(image, table.long(index))?.0[if is_fast { 0 } else { 24 }..]);
        }
        table = match table.long(EXTENSION) {
            0 => Block(&[0; BLOCK]),
            next => Block::at(image, next)?,
        };
    }
    bytes.truncate(length);
    Ok(bytes)
}
