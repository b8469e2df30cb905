//! The Amiga.

pub mod operations;
