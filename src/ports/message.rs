//! A message as it travels between processes: blocks of memory, and the pointers among them.

use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
pub struct PortMessage {
    /// The message itself is in the first block, at `offset`.
    pub blocks: Vec<Piece>,
    pub offset: u32,
}

#[derive(Serialize, Deserialize)]
pub struct Piece {
    /// The block's address in the sender's memory; `None` if the receiver made it.
    pub home: Option<u32>,
    pub bytes: Vec<u8>,
    /// Each pointer's offset, the piece that it points into, and its offset there.
    pub pointers: Vec<(u32, u32, u32)>,
}
