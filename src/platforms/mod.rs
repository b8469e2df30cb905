//! One folder for each computer: its state, its screen, its skin, and its own operations and formats.
//!
//! No computer imports another, and only this file names them.

mod amiga;
mod apple2;
mod atari;
mod berkeley;
mod mswlogo;

pub use amiga::RexxCommand;
#[cfg(any(test, fuzzing))]
pub use amiga::fuzz_message;

use crate::machine::Platform;
use crate::vm::Operation;

const COMPUTERS: &[(&dyn Platform, &[&[Operation]])] = &[
    (&amiga::Amiga, amiga::OPERATIONS),
    (&apple2::AppleTwo, apple2::OPERATIONS),
    (&atari::Atari800, atari::OPERATIONS),
    (&berkeley::Berkeley, berkeley::OPERATIONS),
    (&mswlogo::MswLogo, mswlogo::OPERATIONS),
];

pub fn all() -> Vec<&'static dyn Platform> {
    COMPUTERS.iter().map(|&(platform, _)| platform).collect()
}

/// Every operation that a dialect can bind a word to.
pub fn operations() -> Vec<Operation> {
    let own = COMPUTERS.iter().flat_map(|(_, operations)| operations.concat());
    crate::primitives::operations().into_iter().chain(own).collect()
}
