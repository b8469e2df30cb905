//! The interpreter itself: its clock, its memory, and starting afresh.

use crate::demons::Demon;
use crate::dialect::Dialect;
use crate::error::{Error, Kind};
use crate::examples::{EXAMPLES, Example, PREFIX};
use crate::machine::Clock;
use crate::platforms::amiga::operations::windows::{self, exactly};
use crate::platforms::amiga::operations::{memory, menus};
use crate::primitives::files::streams;
use crate::primitives::turtle::pointers;
use crate::primitives::workspace::definitions;
use crate::primitives::{op, pure};
use crate::ui::Handle;
use crate::value::Value;
use crate::vm::{DONE, Job, Operation, Outcome, Vm, bad, out_of_range};
use crate::workspace::{Flag, Meaning, Space};
use std::time::Duration;

pub const OPERATIONS: &[Operation] = &[
    op("system.amiga_seconds", |vm, _| Ok((date(vm).saturating_sub(AMIGA_EPOCH).as_millis() as f64 / 1000.0).into())),
    op("system.unix_seconds", |vm, _| Ok((date(vm).as_secs() as f64).into())),
    op("system.free_nodes", |vm, _| Ok((vm.heap.free_bytes().unwrap_or(0) / 16).into())),
    op("system.milliseconds", |vm, _| {
        vm.settings.has_read_clock = true;
        Ok((vm.machine.clock.now().as_millis() as f64).into())
    }),
    op("system.date", date_as_list),
    op("system.no_windows", |_, _| Err(crate::platforms::mswlogo::operations::media::needs_windows(Kind::Unavailable))),
    op("system.collect", collect),
    pure("system.nodes", |vm, _| Ok(vm.heap.list_of(<[usize; 2]>::from(vm.heap.cell_counts())))),
    op("system.set_segment_size", |vm, inputs| set_reserve(vm, vm.natural(inputs[0])?.saturating_mul(16))),
    pure("system.arguments", arguments),
    op("system.nothing", |_, _| DONE),
    op("system.no_printer", |_, _| Err(Error::new(Kind::Unavailable).because("there is no printer").into())),
    op("system.set_dialect", |vm, inputs| {
        let dialect = Dialect::named(&vm.text(inputs[0])?.to_lowercase());
        vm.speak(dialect.ok_or_else(|| out_of_range(inputs[0]))?)
    }),
    pure("system.dialect", |vm, _| Ok(vm.heap.word(vm.spoken.name))),
    op("system.examples", |vm, _| {
        let names: Vec<Value> = EXAMPLES.iter().map(|example| vm.heap.word(&example.name())).collect();
        Ok(vm.heap.list_of(names))
    }),
    op("system.run_example", |vm, inputs| {
        let example = Example::named(&vm.phrase(inputs[0])).ok_or_else(|| out_of_range(inputs[0]))?;
        vm.machine.callbacks.halt();
        vm.speak_and_load(example.dialect(), Some(Job::new(format!("{PREFIX}{}", example.name()), example.text)))
    }),
    op("system.new", new),
    op("system.may_leave", |vm, _| Ok(vm.may_leave().into())),
    op("system.action", action),
];

/// An Amiga counts from the start of 1978.
const AMIGA_EPOCH: Duration = Duration::from_secs(252_460_800);

fn date(vm: &mut Vm) -> Duration {
    vm.settings.has_read_clock = true;
    vm.machine.clock.date()
}

fn collect(vm: &mut Vm, _: &[Value]) -> Outcome {
    vm.request_collection();
    DONE
}

/// The reserve is memory that is used before garbage is collected, beyond the usual.
fn set_reserve(vm: &mut Vm, bytes: usize) -> Outcome {
    vm.settings.reserve = bytes.min(1 << 28);
    DONE
}

fn arguments(vm: &mut Vm, _: &[Value]) -> Outcome {
    let words: Vec<Value> = vm.settings.arguments.iter().map(|argument| vm.heap.word(argument)).collect();
    Ok(vm.heap.list(&words))
}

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
    vm.machine.turtles.clear();
    vm.machine.selected = None;
    vm.machine.desktop.set_menus(Handle::COMMAND, Default::default());
    vm.machine.memory.listed().into_iter().for_each(|address| vm.machine.memory.free(address));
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
        6 => Ok(pointers::list(vm, vm.machine.memory.listed().into_iter().map(Handle).collect())),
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

/// Such as `[Sat Jan 01 00:00:00 1994]`. Virtual time has no zone, so that it is the same everywhere.
fn date_as_list(vm: &mut Vm, _: &[Value]) -> Outcome {
    let zone =
        if matches!(vm.machine.clock, Clock::Real(_)) { jiff::tz::TimeZone::system() } else { jiff::tz::TimeZone::UTC };
    let time = jiff::Timestamp::from_second(date(vm).as_secs() as i64).unwrap_or_default().to_zoned_datetime(zone);
    Ok(crate::primitives::data::words::parse(vm, &time.strftime("%a %b %d %H:%M:%S %Y").to_string())?.into())
}
