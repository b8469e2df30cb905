//! Messages between memories.
//!
//! On an Amiga the receiver of a message works on the sender's own memory. Here the message travels with
//! every block that it leads to, and the reply carries them back. A pointer is any longword at an even offset whose
//! value lies in a block.

use super::{HEADER, Memory};
use crate::ports::{Piece, PortMessage};

/// The copies of a message's blocks that the receiver holds until it replies: each one's address here, and in the
/// sender's memory.
pub struct BorrowedBlocks(Vec<(u32, Option<u32>)>);

impl Memory {
    /// The message at an address, for another memory.
    pub fn pack(&self, message: u32) -> Option<PortMessage> {
        self.pack_from(message, Vec::new(), Some).map(|(packed, _)| packed)
    }

    /// Packs the message's block, `others`, and all that they lead to. Gives the blocks' addresses too.
    fn pack_from(
        &self,
        message: u32,
        others: Vec<u32>,
        home: impl Fn(u32) -> Option<u32>,
    ) -> Option<(PortMessage, Vec<u32>)> {
        let mut starts = vec![self.block_at(message)?];
        starts.extend(
            others
                .into_iter()
                .filter(|start| self.blocks.contains_key(start) && Some(*start) != self.block_at(message)),
        );
        let mut indices: rustc_hash::FxHashMap<u32, u32> = starts.iter().copied().zip(0..).collect();
        let mut blocks = Vec::new();
        while let Some(&start) = starts.get(blocks.len()) {
            let bytes = self.blocks[&start].bytes.clone();
            let mut pointers = Vec::new();
            for (offset, long) in (0..).zip(bytes.windows(4)).skip(HEADER as usize).step_by(2) {
                let address = u32::from_be_bytes([long[0], long[1], long[2], long[3]]);
                let Some(target) = self.block_at(address) else { continue };
                let index = *indices.entry(target).or_insert_with(|| {
                    starts.push(target);
                    starts.len() as u32 - 1
                });
                pointers.push((offset, index, address - target));
            }
            blocks.push(Piece { home: home(start), bytes, pointers });
        }
        Some((PortMessage { blocks, offset: message - starts[0] }, starts))
    }

    /// Puts a packed message's blocks in place, where `place` says or else in new memory. Gives their addresses.
    fn unpack(&mut self, packed: &PortMessage, place: impl Fn(&Memory, &Piece) -> Option<u32>) -> Option<Vec<u32>> {
        let mut starts = Vec::new();
        for piece in &packed.blocks {
            let size = piece.bytes.len().checked_sub(HEADER as usize)?;
            starts.push(place(self, piece).or_else(|| Some(self.allocate(size, false)? - HEADER))?);
        }
        for (piece, &start) in packed.blocks.iter().zip(&starts) {
            self.write(start, &piece.bytes)?;
            for &(offset, index, inner) in &piece.pointers {
                self.write(start.checked_add(offset)?, &starts.get(index as usize)?.checked_add(inner)?.to_be_bytes())?;
            }
        }
        Some(starts)
    }

    /// Takes in another memory's message, and gives its address here.
    pub fn borrow(&mut self, packed: &PortMessage) -> Option<(u32, BorrowedBlocks)> {
        let starts = self.unpack(packed, |_, _| None)?;
        let message = starts.first()?.checked_add(packed.offset)?;
        Some((message, BorrowedBlocks(starts.into_iter().zip(packed.blocks.iter().map(|piece| piece.home)).collect())))
    }

    /// The reply to a borrowed message. The copies go, and so do the unlisted blocks that the reply hands over.
    pub fn give_back(&mut self, message: u32, loan: &BorrowedBlocks) -> Option<PortMessage> {
        let homes: rustc_hash::FxHashMap<u32, Option<u32>> = loan.0.iter().copied().collect();
        let copies = loan.0.iter().map(|&(start, _)| start).collect();
        let (packed, starts) = self.pack_from(message, copies, |start| *homes.get(&start)?)?;
        for start in starts {
            if !self.blocks[&start].listed {
                self.blocks.remove(&start);
            }
        }
        Some(packed)
    }

    /// Takes in the reply to a message of our own.
    pub fn take_back(&mut self, packed: &PortMessage) -> Option<()> {
        let is_ours = |memory: &Memory, piece: &Piece| {
            piece
                .home
                .filter(|home| memory.blocks.get(home).is_some_and(|block| block.bytes.len() == piece.bytes.len()))
        };
        self.unpack(packed, is_ours).map(drop)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::storage::until_zero;

    #[test]
    fn a_message_takes_its_strings_along_and_brings_changes_back() {
        let (mut ours, mut theirs) = (Memory::default(), Memory::default());
        theirs.allocate(100, true);
        let (message, question) = (ours.allocate(28, true).unwrap(), ours.allocate_string(b"ping", true).unwrap());
        ours.write(message + 20, &(question + 1).to_be_bytes());

        let (copy, loan) = theirs.borrow(&ours.pack(message).unwrap()).unwrap();
        let inside = theirs.long(copy + 20).unwrap();
        assert_eq!(until_zero(theirs.from(inside).unwrap()), b"ing");
        theirs.write(inside, b"o");
        let answer = theirs.allocate_string(b"heard", false).unwrap();
        theirs.write(copy + 24, &answer.to_be_bytes());

        ours.take_back(&theirs.give_back(copy, &loan).unwrap()).unwrap();
        assert_eq!(until_zero(ours.from(question).unwrap()), b"pong");
        assert_eq!(ours.long(message + 20), Some(question + 1));
        assert_eq!(until_zero(ours.from(ours.long(message + 24).unwrap()).unwrap()), b"heard");
        assert_eq!(theirs.blocks.len(), 1);
    }
}
