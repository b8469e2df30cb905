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
pub use amiga::{fuzz_message, fuzz_picture};

use crate::machine::Platform;
use crate::storage::Formats;
use crate::vm::Operation;

/// What a computer's folder gives to the rest of the crate.
struct Computer {
    platform: &'static dyn Platform,
    operations: &'static [&'static [Operation]],
    formats: &'static Formats,
}

/// Text that could be in two computers' character sets is taken for the earlier one's. The Atari comes before the
/// Apple, because its line ends are surer evidence than the Apple's top bits, which inverse ATASCII has too.
const COMPUTERS: &[Computer] =
    &[amiga::COMPUTER, atari::COMPUTER, apple2::COMPUTER, berkeley::COMPUTER, mswlogo::COMPUTER];

pub fn all() -> Vec<&'static dyn Platform> {
    COMPUTERS.iter().map(|computer| computer.platform).collect()
}

/// Every operation that a dialect can bind a word to.
pub fn operations() -> Vec<Operation> {
    let own = COMPUTERS.iter().flat_map(|computer| computer.operations.concat());
    crate::primitives::operations().into_iter().chain(own).collect()
}

/// Tells `storage` of the computers' disks and character sets. Doing so again changes nothing.
pub fn register_formats() {
    crate::storage::register_formats(COMPUTERS.iter().map(|computer| computer.formats));
}
