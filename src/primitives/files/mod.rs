//! Files, folders and streams, and printing and reading text.

pub mod folders;
pub mod streams;
pub mod text;
pub mod whole_files;

use crate::vm::Operation;

pub const OPERATIONS: &[&[Operation]] =
    &[folders::OPERATIONS, streams::OPERATIONS, text::OPERATIONS, whole_files::OPERATIONS];
