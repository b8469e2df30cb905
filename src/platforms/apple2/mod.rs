//! The Apple II.

pub mod operations;
