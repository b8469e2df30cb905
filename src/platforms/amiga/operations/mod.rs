//! The operations that belong to the Amiga.

mod common;
mod demons;
mod drawing;
mod files;
mod handles;
mod images;
mod memory;
mod menus;
mod messages;
mod sound;
mod system;
mod turtles;
mod windows;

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
    turtles::OPERATIONS,
    system::OPERATIONS,
    sound::OPERATIONS,
    files::OPERATIONS,
];
