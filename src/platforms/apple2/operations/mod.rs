//! The operations that belong to the Apple II.

pub mod disks;
pub mod hardware;
pub mod turtle;

use crate::vm::Operation;

pub const OPERATIONS: &[&[Operation]] = &[disks::OPERATIONS, hardware::OPERATIONS, turtle::OPERATIONS];
