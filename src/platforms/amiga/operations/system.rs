//! The Amiga's date, and Power LOGO's `new` and `system`.

use super::common::exactly;
use super::{memory, menus, windows};
use crate::dialect::Demon;
use crate::platforms::amiga::address_space::Memory;
use crate::platforms::amiga::pointers;
use crate::primitives::control::system::{date, set_reserve};
use crate::primitives::files::streams;
use crate::primitives::op;
use crate::primitives::workspace::definitions;
use crate::ui::Handle;
use crate::value::Value;
use crate::vm::{DONE, Operation, Outcome, Vm, bad, out_of_range};
use crate::workspace::{Flag, Meaning, Space};
use std::time::Duration;

pub const OPERATIONS: &[Operation] = &[
    op("system.amiga_seconds", |vm, _| Ok((date(vm).saturating_sub(AMIGA_EPOCH).as_millis() as f64 / 1000.0).into())),
    op("system.new", new),
    op("system.action", action),
];

/// An Amiga counts from the start of 1978.
const AMIGA_EPOCH: Duration = Duration::from_secs(252_460_800);

fn new(vm: &mut Vm, _: &[Value]) -> Outcome {
    for key in streams::keys(vm) {
        streams::close(vm, key)?;
    }
    let outcome = vm.abandon();
    for name in vm.workspace.names(|name| vm.workspace.exists(name, Space::Variable)) {
        vm.workspace.set(name, Value::NOTHING);
        [Flag::Buried, Flag::Lent]
            .into_iter()
            .for_each(|flag| vm.workspace.set_flag(name, Space::Variable, flag, false));
    }
    windows::opened_screens(vm).into_iter().for_each(|screen| vm.machine.close_screen(screen));
    windows::opened_windows(vm).into_iter().for_each(|window| vm.machine.close_window(window));
    menus::close_palette(vm, true)?;
    vm.machine.turtles.all.clear();
    vm.machine.turtles.selected = None;
    vm.machine.desktop.set_menus(Handle::COMMAND, Default::default());
    vm.machine
        .states
        .get::<Memory>()
        .listed()
        .into_iter()
        .for_each(|address| vm.machine.states.get_mut::<Memory>().free(address));
    vm.machine.silence();
    Demon::ALL.into_iter().for_each(|demon| vm.set_demon(demon, Value::EMPTY_LIST));
    vm.machine.scheduler.reset();
    vm.launches.clear();
    outcome
}

/// Power LOGO's `system`.
fn action(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let more = &inputs[1..];
    match vm.integer(inputs[0])? {
        1 => Ok(vm.settings.reserve.into()),
        2 => set_reserve(vm, vm.natural(exactly::<1>(more)?[0])?),
        3 | 4 => memory::allocate(vm, &exactly::<1>(more)?),
        5 => memory::free(vm, &exactly::<1>(more)?),
        6 => Ok(pointers::list(vm, vm.machine.states.get::<Memory>().listed().into_iter().map(Handle).collect())),
        // These open and close libraries, which here are always open.
        7..=10 | 13 | 14 => DONE,
        action @ (11 | 12) => {
            vm.machine.scheduler.enabled = action == 11;
            DONE
        }
        15 => Ok(pointers::pointer(vm, Handle::COMMAND.0)),
        16 => Ok(pointers::pointer(vm, Handle::HOME.0)),
        17 => Ok(vm.heap.list_of(vm.launches.iter().map(|&(list, _)| list))),
        action @ 18..=23 => Ok(vm.demon(
            [Demon::Key, Demon::Close, Demon::Menu, Demon::Mouse, Demon::Message, Demon::Reply][action as usize - 18],
        )),
        24 => {
            let [word] = exactly(more)?;
            primitive(vm, word)?;
            rename(vm, word, None)
        }
        25 => {
            let [word, synonym] = exactly(more)?;
            let meaning = primitive(vm, word)?;
            rename(vm, synonym, Some(meaning))
        }
        _ => Err(out_of_range(inputs[0])),
    }
}

fn primitive(vm: &mut Vm, word: Value) -> Result<Meaning, crate::vm::Signal> {
    definitions::meaning(vm, word).filter(Meaning::is_primitive).ok_or_else(|| bad(word))
}

fn rename(vm: &mut Vm, word: Value, meaning: Option<Meaning>) -> Outcome {
    let name = vm.name(word)?;
    vm.define(name, meaning);
    DONE
}
