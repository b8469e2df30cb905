//! The memory that programs allocate, peek and poke. It is simulated, and big-endian as a 68000's is, so a bad pointer
//! is only ever an error.

mod message;
pub mod rexx;

pub use message::BorrowedBlocks;

use std::collections::BTreeMap;
use std::ops::Range;

/// High enough that no ordinary number in a message is taken for an address.
const ADDRESSES: Range<u32> = 0x0800_0000..0x1000_0000;
/// Before the address that a program is given: the whole size, and for a string its length.
const HEADER: u32 = 8;

struct Block {
    bytes: Vec<u8>,
    /// Whether it is on the list that `new` frees.
    listed: bool,
}

#[derive(Default)]
pub struct Memory {
    /// The blocks, by the addresses of their headers.
    blocks: BTreeMap<u32, Block>,
    /// Addresses are used in turn, so that a pointer to freed memory stays bad for as long as it can.
    next: u32,
}

impl Memory {
    /// Zeroed memory. `None` if there is not that much.
    pub fn allocate(&mut self, size: usize, listed: bool) -> Option<u32> {
        let total = u32::try_from(size).ok()?.checked_add(HEADER).filter(|&total| total <= ADDRESSES.len() as u32)?;
        let start =
            self.find_room(self.next.max(ADDRESSES.start), total).or_else(|| self.find_room(ADDRESSES.start, total))?;
        let mut bytes = vec![0; total as usize];
        bytes[..4].copy_from_slice(&total.to_be_bytes());
        self.blocks.insert(start, Block { bytes, listed });
        self.next = after(start, total);
        Some(start + HEADER)
    }

    fn find_room(&self, mut start: u32, size: u32) -> Option<u32> {
        for (&address, block) in self.blocks.range(start..) {
            if after(start, size) <= address {
                break;
            }
            start = after(address, block.bytes.len() as u32);
        }
        (start + size <= ADDRESSES.end).then_some(start)
    }

    /// A string with a zero after it and its length before it, as ARexx has them.
    pub fn allocate_string(&mut self, text: &[u8], listed: bool) -> Option<u32> {
        let address = self.allocate(text.len() + 1, listed)?;
        self.write(address - 4, &(text.len().min(0xFFFF) as u16).to_be_bytes())?;
        self.write(address, text).map(|()| address)
    }

    /// Whether the block that a program knows by this address is listed; `None` if there is no such block.
    pub fn is_listed(&self, address: u32) -> Option<bool> {
        self.blocks.get(&address.wrapping_sub(HEADER)).map(|block| block.listed)
    }

    pub fn free(&mut self, address: u32) {
        self.blocks.remove(&address.wrapping_sub(HEADER));
    }

    pub fn listed(&self) -> Vec<u32> {
        self.blocks.iter().filter(|(_, block)| block.listed).map(|(start, _)| start + HEADER).collect()
    }

    /// The header of the block that an address lies in.
    fn block_at(&self, address: u32) -> Option<u32> {
        let (&start, block) = self.blocks.range(..=address).next_back()?;
        (((address - start) as usize) < block.bytes.len()).then_some(start)
    }

    /// The bytes from an address to the end of its block.
    pub fn from(&self, address: u32) -> Option<&[u8]> {
        let start = self.block_at(address)?;
        Some(&self.blocks[&start].bytes[(address - start) as usize..])
    }

    pub fn write(&mut self, address: u32, bytes: &[u8]) -> Option<()> {
        let start = self.block_at(address)?;
        self.blocks.get_mut(&start)?.bytes[(address - start) as usize..].get_mut(..bytes.len())?.copy_from_slice(bytes);
        Some(())
    }

    pub fn long(&self, address: u32) -> Option<u32> {
        self.from(address)?.first_chunk().copied().map(u32::from_be_bytes)
    }
}

/// Where the next block can start. The gap makes a small overrun an error, rather than another block's.
fn after(start: u32, size: u32) -> u32 {
    (start + size + 8).next_multiple_of(8)
}
