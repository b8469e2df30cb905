//! The interpreter itself: its clock, its memory, and starting afresh.

use crate::dialect::Dialect;
use crate::error::{Error, Kind};
use crate::examples::{EXAMPLES, Example, PREFIX};
use crate::machine::Clock;
use crate::primitives::{op, pure};
use crate::value::Value;
use crate::vm::{DONE, Job, Operation, Outcome, Vm, out_of_range};
use std::time::Duration;

pub const OPERATIONS: &[Operation] = &[
    op("system.unix_seconds", |vm, _| Ok((date(vm).as_secs() as f64).into())),
    op("system.free_nodes", |vm, _| Ok((vm.heap.free_bytes().unwrap_or(0) / 16).into())),
    op("system.milliseconds", |vm, _| {
        vm.settings.has_read_clock = true;
        Ok((vm.machine.clock.now().as_millis() as f64).into())
    }),
    op("system.date", date_as_list),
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
        vm.machine.scheduler.callbacks.halt();
        vm.speak_and_load(example.dialect(), Some(Job::new(format!("{PREFIX}{}", example.name()), example.text)))
    }),
    op("system.may_leave", |vm, _| Ok(vm.may_leave().into())),
];

pub fn date(vm: &mut Vm) -> Duration {
    vm.settings.has_read_clock = true;
    vm.machine.clock.date()
}

fn collect(vm: &mut Vm, _: &[Value]) -> Outcome {
    vm.request_collection();
    DONE
}

/// The reserve is memory that is used before garbage is collected, beyond the usual.
pub fn set_reserve(vm: &mut Vm, bytes: usize) -> Outcome {
    vm.settings.reserve = bytes.min(1 << 28);
    DONE
}

fn arguments(vm: &mut Vm, _: &[Value]) -> Outcome {
    let words: Vec<Value> = vm.settings.arguments.iter().map(|argument| vm.heap.word(argument)).collect();
    Ok(vm.heap.list(&words))
}

/// Such as `[Sat Jan 01 00:00:00 1994]`. Virtual time has no zone, so that it is the same everywhere.
fn date_as_list(vm: &mut Vm, _: &[Value]) -> Outcome {
    let zone =
        if matches!(vm.machine.clock, Clock::Real(_)) { jiff::tz::TimeZone::system() } else { jiff::tz::TimeZone::UTC };
    let time = jiff::Timestamp::from_second(date(vm).as_secs() as i64).unwrap_or_default().to_zoned_datetime(zone);
    Ok(crate::primitives::data::words::parse(vm, &time.strftime("%a %b %d %H:%M:%S %Y").to_string())?.into())
}
