//! An evaluator with no person and no devices but files.

use crate::dialect::Dialect;
use crate::host::Inlet;
use crate::machine::{Host, Machine, Mode, Setup};
use crate::primitives;
use crate::storage::Storage;
use crate::vm::{Job, Vm};

struct Nobody;

impl Host for Nobody {}

/// One that has read its library and startup file, and may use no file at all.
pub fn idle(dialect: &'static Dialect) -> Vm {
    let (inlet, messages) = Inlet::new();
    let setup =
        Setup { canvas: (1, 1), virtual_time: true, ..Setup::new(Mode::Run, Storage::closed(dialect.profile.paths)) };
    let mut vm =
        Vm::new(dialect, Machine::new(dialect, setup, inlet.link(Nobody, messages)), &primitives::operations());
    dialect.startup.first().into_iter().for_each(|(_, text)| vm.queue(Job::new("", *text)));
    vm.run();
    vm
}
