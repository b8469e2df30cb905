//! The operations that belong to the Amiga.

pub mod demons;
pub mod drawing;
pub mod handles;
pub mod images;
pub mod memory;
pub mod menus;
pub mod messages;
pub mod windows;

use crate::vm::Operation;

pub const OPERATIONS: &[&[Operation]] = &[
    demons::OPERATIONS,
    drawing::OPERATIONS,
    handles::OPERATIONS,
    images::OPERATIONS,
    memory::OPERATIONS,
    menus::OPERATIONS,
    messages::OPERATIONS,
    windows::OPERATIONS,
];
