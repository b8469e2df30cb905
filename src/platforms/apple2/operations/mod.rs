//! The operations that belong to the Apple II.

mod disks;
mod hardware;
mod mit_turtle;
mod mit_workspace;
mod turtle;

use crate::vm::Operation;

pub const OPERATIONS: &[&[Operation]] =
    &[disks::OPERATIONS, hardware::OPERATIONS, turtle::OPERATIONS, mit_turtle::OPERATIONS, mit_workspace::OPERATIONS];
