//! The operations that belong to the MSWLogo desktop.

pub mod bitmaps;
pub mod callbacks;
pub mod controls;
pub mod forms;
pub mod media;
pub mod network;
pub mod painting;
pub mod perspective;
pub mod serial;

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
