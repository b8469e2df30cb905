//! The flow of control, and the interpreter itself.

pub mod flow;
pub mod system;

use crate::vm::Operation;

pub const OPERATIONS: &[&[Operation]] = &[flow::OPERATIONS, system::OPERATIONS];
