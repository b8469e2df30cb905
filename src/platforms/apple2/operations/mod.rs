//! The operations that belong to the Apple II.

mod disks;
mod hardware;
mod turtle;

use crate::vm::Operation;

pub const OPERATIONS: &[&[Operation]] = &[disks::OPERATIONS, hardware::OPERATIONS, turtle::OPERATIONS];
