//! The layout of an Exec message, and of the RexxMsg that extends it.

use super::Memory;
use crate::storage::until_zero;

/// The least that a message can be.
pub const MESSAGE_SIZE: usize = 20;
pub const REPLY_PORT: u32 = 14;
const LENGTH: u32 = 18;

const SIZE: usize = 128;
const ACTION: u32 = 28;
const RESULT_CODE: u32 = 32;
const RESULT: u32 = 36;
const FIRST_ARGUMENT: u32 = 40;
/// ARexx leaves this field spare. Our own host demon puts the text of an error there.
const ERROR_TEXT: u32 = 124;

const COMMAND: u32 = 1 << 24;
const RESULT_WANTED: u32 = 1 << 17;
/// ARexx's code for a host that could not be reached.
const FAILURE: u32 = 20;

/// A string of a message, if its pointer leads to one.
type Text<'a> = Option<&'a [u8]>;

impl Memory {
    /// A RexxMsg that asks for a command to be run, and for its result.
    pub fn rexx_command(&mut self, command: &[u8]) -> Option<u32> {
        let (message, text) = (self.allocate(SIZE, true)?, self.allocate_string(command, true)?);
        self.write(message + LENGTH, &(SIZE as u16).to_be_bytes())?;
        for (field, value) in [(REPLY_PORT, 1), (ACTION, COMMAND | RESULT_WANTED), (FIRST_ARGUMENT, text)] {
            self.write(message + field, &value.to_be_bytes())?;
        }
        Some(message)
    }

    /// The result of a RexxMsg that has been answered, or else its error's number and text.
    pub fn rexx_outcome(&self, message: u32) -> Result<Text<'_>, (u32, Text<'_>)> {
        let text = |field| self.from(self.long(message + field)?).map(until_zero);
        match self.long(message + RESULT_CODE).unwrap_or(FAILURE) {
            0 => Ok(text(RESULT)),
            code => Err((code, text(ERROR_TEXT))),
        }
    }

    /// Marks a message that nobody answered as having failed, if it is a RexxMsg.
    pub fn fail_message(&mut self, message: u32) {
        let is_whole = self.from(message).is_some_and(|bytes| bytes.len() >= SIZE);
        if is_whole && self.long(message + ACTION).is_some_and(|action| (1..=15).contains(&(action >> 24))) {
            self.write(message + RESULT_CODE, &FAILURE.to_be_bytes());
        }
    }
}
