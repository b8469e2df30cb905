//! The operations that belong to the Atari.

mod demons;
mod devices;
mod files;
mod turtles;

use super::Atari;
use crate::error::{Error, Kind};
use crate::vm::{Operation, Signal, Vm};

pub const OPERATIONS: &[&[Operation]] =
    &[demons::OPERATIONS, devices::OPERATIONS, files::OPERATIONS, turtles::OPERATIONS];

/// The Atari, if its display is the one in use.
fn atari(vm: &mut Vm) -> Result<&mut Atari, Signal> {
    Atari::of_mut(&mut vm.machine.desktop)
        .ok_or_else(|| Error::new(Kind::Unavailable).because("there is no Atari screen").into())
}
