//! The one set of turtle moves, and the ways of choosing which turtles obey.

pub mod moves;
pub mod numbered_turtles;
pub mod space;
pub mod turtles;

use crate::vm::Operation;

pub const OPERATIONS: &[&[Operation]] = &[moves::OPERATIONS, numbered_turtles::OPERATIONS, turtles::OPERATIONS];
