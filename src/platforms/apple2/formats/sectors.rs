//! The sectors of a disk image, which both of the Apple's file systems are made of.

use crate::storage::disk::damage;
use rustc_hash::FxHashSet;
use std::io;

/// An image's sectors of 256 bytes, in the order of its file system.
#[derive(Default)]
pub struct Sectors {
    pub bytes: Vec<u8>,
    /// Whether the file has them in the other system's order.
    pub swapped: bool,
    /// The places in `bytes` of the sectors that could not be found on their tracks.
    pub unreadable: FxHashSet<usize>,
}

impl Sectors {
    pub fn get(&self, index: usize) -> io::Result<&[u8]> {
        let index = if self.swapped && !matches!(index % 16, 0 | 15) { index ^ 15 } else { index };
        if self.unreadable.contains(&index) {
            return Err(damage("one of its sectors is unreadable, through damage or copy protection"));
        }
        self.bytes.get(index * 256..(index + 1) * 256).ok_or_else(|| damage("it leads past the end of the image"))
    }
}
