//! The operations that belong to the Berkeley Logo canvas.

mod canvas;

use crate::vm::Operation;

pub const OPERATIONS: &[&[Operation]] = &[canvas::OPERATIONS];
