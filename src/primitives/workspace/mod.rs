//! Procedures and variables: defining, listing, editing and recovering them.

pub mod contents;
pub mod definitions;
pub mod editing;
pub mod items;
pub mod modules;
pub mod packages;
pub mod printouts;
pub mod recovery;
pub mod variables;

use crate::vm::Operation;

pub const OPERATIONS: &[&[Operation]] = &[
    contents::OPERATIONS,
    definitions::OPERATIONS,
    editing::OPERATIONS,
    modules::OPERATIONS,
    packages::OPERATIONS,
    printouts::OPERATIONS,
    recovery::OPERATIONS,
    variables::OPERATIONS,
];
