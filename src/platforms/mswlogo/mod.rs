//! The MSWLogo desktop.

pub mod operations;
