//! MSWLogo's serial port, of which one at a time is open.

use super::media::fault;
use crate::primitives::op;
use crate::storage::{Device, Line, LineMode, Stream, reason};
use crate::value::Value;
use crate::vm::{DONE, Operation, Outcome, Signal, Vm, bad};

pub const OPERATIONS: &[Operation] = &[
    op("serial.open", |vm, inputs| {
        if vm.machine.states.get_mut::<OpenPort>().0.is_some() {
            return Err(fault("a port is open already"));
        }
        let line = vm.machine.open_line(vm.text(inputs[0])?.trim_end_matches(':'), inputs[0])?;
        vm.machine.states.get_mut::<OpenPort>().0 = Some(Stream::device(Value::EMPTY_LIST, Device::Serial(line)));
        DONE
    }),
    op("serial.close", |vm, _| vm.machine.states.get_mut::<OpenPort>().0.take().ok_or_else(closed).and(DONE)),
    op("serial.set_mode", |vm, inputs| {
        let mode = LineMode::parse(&vm.phrase(inputs[0])).ok_or_else(|| bad(inputs[0]))?;
        line(vm)?.control.set_mode(mode).map_err(|error| fault(&reason(&error))).and(DONE)
    }),
    op("serial.flush", |vm, inputs| match vm.integer_in(inputs[0], 0..=1)? {
        0 => line(vm)?.control.discard_unsent().map_err(|error| fault(&reason(&error))).and(DONE),
        _ => read(vm, usize::MAX).and(DONE),
    }),
    op("serial.read", |vm, _| Ok(read(vm, 1)?.first().map_or(-1, |&byte| i32::from(byte)).into())),
    op("serial.write", write),
    op("serial.read_array", read_array),
    op("serial.write_array", |vm, inputs| {
        let items = vm.heap.array_items(inputs[1].as_array().ok_or_else(|| bad(inputs[1]))?).to_vec();
        write(vm, &items[..vm.natural(inputs[0])?.min(items.len())])
    }),
];

fn closed() -> Signal {
    fault("no port is open")
}

fn line(vm: &mut Vm) -> Result<&mut Line, Signal> {
    vm.machine.states.get_mut::<OpenPort>().0.as_mut().and_then(Stream::line).ok_or_else(closed)
}

fn read(vm: &mut Vm, most: usize) -> Result<Vec<u8>, Signal> {
    let port = vm.machine.states.get_mut::<OpenPort>().0.as_mut().ok_or_else(closed)?;
    port.is_ready(false);
    Ok(std::iter::from_fn(|| port.read_byte()).take(most).collect())
}

fn read_array(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let array = inputs[1].as_array().ok_or_else(|| bad(inputs[1]))?;
    let bytes = read(vm, vm.natural(inputs[0])?.min(vm.heap.array_items(array).len()))?;
    for (index, &byte) in (vm.heap.array_origin(array)..).zip(&bytes) {
        vm.heap.array_slot(array, index).into_iter().for_each(|slot| *slot = byte.into());
    }
    Ok(bytes.len().into())
}

fn write(vm: &mut Vm, items: &[Value]) -> Outcome {
    let bytes = items
        .iter()
        .map(|&item| vm.integer_in(item, -128..=255).map(|byte| byte as u8))
        .collect::<Result<Vec<_>, _>>()?;
    Ok(line(vm)?.outgoing.send(bytes).map_or(0, |()| items.len()).into())
}

/// The port that is open, if one is.
#[derive(Default)]
struct OpenPort(Option<Stream>);
