//! An Amiga-style, multi-turtle, multi-window Logo engine. `docs/architecture.md` explains how the parts fit.

// Only a display sends some of the input and reads the frames.
#![cfg_attr(not(feature = "desktop"), allow(dead_code))]

mod alarm;
mod audio;
mod cli;
mod compile;
mod demons;
mod desktop;
mod dialect;
mod engine;
mod error;
#[cfg(any(test, fuzzing))]
pub mod fuzzing;
mod graphics;
mod host;
mod machine;
mod memory;
mod ports;
mod primitives;
mod source;
mod storage;
mod syntax;
mod tools;
mod value;
mod vm;
mod workspace;

#[doc(hidden)]
pub use cli::{main, main_with};
