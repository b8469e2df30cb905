//! The Berkeley Logo canvas.

pub mod operations;
