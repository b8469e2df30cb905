//! Files that are known by a pointer.

use crate::error::{Error, Kind};
use crate::platforms::amiga::pointers;
use crate::primitives::files::streams;
use crate::primitives::files::text::{self, Layout};
use crate::primitives::files::whole_files::{self, cannot_open};
use crate::primitives::turtle::turtles::address_in;
use crate::primitives::workspace::items;
use crate::primitives::workspace::printouts::{self, Detail};
use crate::primitives::{op, pure};
use crate::storage::{Access, Stream};
use crate::syntax::Purpose;
use crate::value::Value;
use crate::vm::{DONE, Operation, Outcome, Signal, Vm, bad};

pub const OPERATIONS: &[Operation] = &[
    op("handle.create", |vm, inputs| open(vm, inputs[0], Access::Write)),
    op("handle.open", |vm, inputs| open(vm, inputs[0], Access::Update)),
    op("handle.close", |vm, inputs| inputs.iter().try_fold(Value::NOTHING, |_, &input| close(vm, input))),
    pure("handle.all", |vm, _| Ok(vm.heap.list(&streams::keys(vm)))),
    op("handle.print", |vm, inputs| write(vm, inputs, text::PRINT)),
    op("handle.show", |vm, inputs| write(vm, inputs, text::SHOW)),
    op("handle.type", |vm, inputs| write(vm, inputs, text::TYPE_SPACED)),
    op("handle.print_contents", print_contents),
    op("handle.write_bytes", write_bytes),
    op("handle.read_byte", |vm, inputs| {
        Ok(readable(vm, inputs[0], false)?.read_byte().map_or(Value::EMPTY_LIST, Value::from))
    }),
    op("handle.read_list", read_list),
    op("handle.seek_start", |vm, inputs| seek(vm, inputs[0], |_| 0)),
    op("handle.seek_end", |vm, inputs| seek(vm, inputs[0], Stream::length)),
];

fn stream(vm: &mut Vm, input: Value) -> Result<&mut Stream, Signal> {
    let address = pointers::address(vm, input)?;
    let heap = &vm.heap;
    vm.machine
        .files
        .open
        .iter_mut()
        .find(|stream| address_in(heap, stream.key) == Some(address))
        .ok_or_else(|| bad(input))
}

fn open(vm: &mut Vm, input: Value, access: Access) -> Outcome {
    let handle = vm.machine.desktop.new_handle().ok_or(Error::new(Kind::OutOfMemory))?;
    let pointer = pointers::pointer(vm, handle.0);
    let stream = match vm.machine.open_device(&vm.phrase(input), input)? {
        Some(device) => Ok(Stream::device(pointer, device)),
        None => Stream::open(pointer, whole_files::permit(vm, input)?, access, vm.dialect.profile.files.latin1_files),
    };
    streams::add(vm, stream.map_err(cannot_open(input))?, input)?;
    Ok(pointer)
}

fn close(vm: &mut Vm, input: Value) -> Outcome {
    let key = stream(vm, input)?.key;
    streams::close(vm, key)
}

fn write(vm: &mut Vm, inputs: &[Value], layout: Layout) -> Outcome {
    let text = text::lay_out(vm, &inputs[1..], layout)?;
    let stream = stream(vm, inputs[0])?;
    stream.check_letters(&text).map_err(whole_files::failed(inputs[0]))?;
    stream.write(&text);
    match stream.take_speech().map(|text| vm.machine.speak(&text)) {
        Some(end) => vm.sleep_until(end),
        None => DONE,
    }
}

/// A stream that has a byte or a line to give, or has ended.
fn readable(vm: &mut Vm, input: Value, whole_line: bool) -> Result<&mut Stream, Signal> {
    if !stream(vm, input)?.is_ready(whole_line) {
        vm.machine.scheduler.expects_outside = true;
        return Err(Signal::wait());
    }
    stream(vm, input)
}

fn print_contents(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let items = items::named(vm, &inputs[1..])?;
    let text = printouts::printout(vm, &items, Detail::File)?;
    items.iter().for_each(|item| vm.note_saved(item.name));
    stream(vm, inputs[0])?.write(&text);
    DONE
}

fn write_bytes(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let bytes = inputs[1..]
        .iter()
        .map(|&input| Ok(vm.integer_in(input, -128..=255)? as u8))
        .collect::<Result<Vec<u8>, Signal>>()?;
    stream(vm, inputs[0])?.write_bytes(&bytes);
    DONE
}

fn read_list(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let escapes = vm.dialect.profile.reading.escapes;
    let line = text::whole_line(readable(vm, inputs[0], true)?, escapes, Purpose::List);
    text::list_or_end(vm, line)
}

fn seek(vm: &mut Vm, input: Value, to: fn(&Stream) -> usize) -> Outcome {
    let stream = stream(vm, input)?;
    stream.position = to(stream);
    DONE
}
