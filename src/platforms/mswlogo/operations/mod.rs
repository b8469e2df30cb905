//! The operations that belong to the MSWLogo desktop.

mod bitmaps;
mod callbacks;
mod controls;
mod forms;
mod media;
mod network;
mod painting;
mod perspective;
mod serial;

use crate::vm::Operation;

pub const OPERATIONS: &[&[Operation]] = &[
    bitmaps::OPERATIONS,
    callbacks::OPERATIONS,
    controls::OPERATIONS,
    forms::OPERATIONS,
    media::OPERATIONS,
    network::OPERATIONS,
    painting::OPERATIONS,
    perspective::OPERATIONS,
    serial::OPERATIONS,
];
