//! Sound, and the checking of inputs to devices.

pub mod sound;
pub mod strictness;

use crate::vm::Operation;

pub const OPERATIONS: &[&[Operation]] = &[sound::OPERATIONS];
