//! An Amiga-style, multi-turtle, multi-window Logo engine, which speaks nine dialects.
//!
//! ```
//! let mut logo = powerlogo::Engine::new("ucb")?;
//! logo.run("setpencolor 4 repeat 4 [forward 100 right 90] print 6 * 7")?;
//! assert_eq!(logo.take_output(), "42\n");
//! assert!(logo.picture().pixels.contains(&0xFF0000));
//! # Ok::<(), powerlogo::Error>(())
//! ```
//!
//! With `default-features = false`, the crate needs no system library.

#![warn(missing_docs)]
// Only a display sends some of the input and reads the frames.
#![cfg_attr(not(feature = "desktop"), allow(dead_code))]

mod audio;
mod cli;
mod compile;
mod dialect;
mod engine;
mod error;
mod examples;
#[cfg(any(test, fuzzing))]
#[doc(hidden)]
pub mod fuzzing;
mod graphics;
mod host;
mod ide;
mod interrupt;
mod lsp;
mod machine;
mod platforms;
mod ports;
mod primitives;
mod source;
mod states;
mod storage;
mod syntax;
mod tools;
mod ui;
mod value;
mod vm;
mod workspace;

#[doc(hidden)]
pub use cli::{main, main_with};
pub use engine::{Engine, Error, Picture};
