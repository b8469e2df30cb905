//! A line of Logo as ARexx would send it, for a process that has no Amiga of its own.

use super::address_space::Memory;
use crate::ports::PortMessage;
use crate::storage::{decode, encode};

pub struct RexxCommand {
    memory: Memory,
    address: u32,
}

impl RexxCommand {
    /// The command, and the message that carries it. `None` if it is too long.
    pub fn new(code: &str) -> Option<(RexxCommand, PortMessage)> {
        let mut memory = Memory::default();
        let address = memory.rexx_command(&encode(code, true))?;
        memory.pack(address).map(|message| (RexxCommand { memory, address }, message))
    }

    /// The result that a reply holds, if it has one, or else its error. `None` if the reply makes no sense.
    pub fn outcome(mut self, reply: &PortMessage) -> Option<Result<Option<String>, String>> {
        self.memory.take_back(reply)?;
        Some(match self.memory.rexx_outcome(self.address) {
            Ok(result) => Ok(result.map(decode)),
            Err((code, text)) => Err(text.map_or(format!("error {code}"), decode)),
        })
    }
}

/// Takes any bytes for a message, and for a reply.
#[cfg(any(test, fuzzing))]
pub fn fuzz_message(bytes: &[u8]) {
    let (Ok(packed), mut memory) = (postcard::from_bytes::<PortMessage>(bytes), Memory::default()) else { return };
    if let Some((message, loan)) = memory.borrow(&packed) {
        let _ = memory.rexx_outcome(message);
        memory.give_back(message, &loan);
    }
    memory.rexx_command(b"pr 1");
    memory.take_back(&packed);
}
