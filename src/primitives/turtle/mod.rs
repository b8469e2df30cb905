//! The one set of turtle moves, and the ways of choosing which turtles obey.

pub mod numbered_turtles;
pub mod turtles;

use crate::vm::Operation;

pub const OPERATIONS: &[&[Operation]] = &[numbered_turtles::OPERATIONS, turtles::OPERATIONS];
