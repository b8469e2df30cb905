//! Words, lists, arrays, numbers and property lists.

pub mod arrays;
pub mod lists;
pub mod math;
pub mod properties;
pub mod words;

use crate::vm::Operation;

pub const OPERATIONS: &[&[Operation]] =
    &[arrays::OPERATIONS, lists::OPERATIONS, math::OPERATIONS, properties::OPERATIONS, words::OPERATIONS];
