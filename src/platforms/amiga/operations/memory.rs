//! Allocating, peeking and poking.

use crate::error::{Error, Kind};
use crate::platforms::amiga::address_space::Memory;
use crate::platforms::amiga::pointers;
use crate::platforms::amiga::structures;
use crate::primitives::data::words;
use crate::primitives::turtle::turtles::address_in;
use crate::primitives::{op, pure};
use crate::storage::{decode, encode, until_zero};
use crate::value::Value;
use crate::vm::{DONE, Operation, Outcome, Signal, Vm, bad, out_of_range};

pub const OPERATIONS: &[Operation] = &[
    op("memory.allocate", allocate),
    op("memory.allocate_string", allocate_string),
    op("memory.free", free),
    pure("memory.read_string", read_string),
    pure("memory.peek", peek),
    op("memory.poke", poke),
    pure("memory.offset", offset),
];

/// The value of an optional last input, which is true if it is left out.
pub fn is_on(vm: &Vm, input: Option<&Value>) -> Result<bool, Signal> {
    input.map_or(Ok(true), |&input| vm.truth(input))
}

fn allocated(vm: &mut Vm, address: Option<u32>) -> Outcome {
    Ok(pointers::pointer(vm, address.ok_or(Error::new(Kind::OutOfMemory))?))
}

pub fn allocate(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let (size, listed) = (vm.natural(inputs[0])?, is_on(vm, inputs.get(1))?);
    let address = vm.machine.states.get_mut::<Memory>().allocate(size, listed);
    allocated(vm, address)
}

fn allocate_string(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let (text, listed) = (encode(&vm.phrase(inputs[0]), true), is_on(vm, inputs.get(1))?);
    vm.check_heap()?;
    let address = vm.machine.states.get_mut::<Memory>().allocate_string(&text, listed);
    allocated(vm, address)
}

/// Memory that is not on the list is freed only when the second input is false.
pub fn free(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let (address, only_listed) = (pointers::address(vm, inputs[0])?, is_on(vm, inputs.get(1))?);
    match vm.machine.states.get::<Memory>().is_listed(address) {
        None if address != 0 => return Err(bad(inputs[0])),
        Some(listed) if listed || !only_listed => vm.machine.states.get_mut::<Memory>().free(address),
        _ => {}
    }
    DONE
}

/// A pointer or a number, as a number.
fn numeric(vm: &Vm, input: Value) -> Result<f64, Signal> {
    address_in(&vm.heap, input).map_or_else(|| vm.finite(input), |address| Ok(address.into()))
}

/// The address so many items of a size past another. The count may be a fraction, to reach an odd place.
pub fn address(vm: &Vm, input: Value, offset: Option<&Value>, size: usize) -> Result<u32, Signal> {
    let bytes = offset.map_or(Ok(0.0), |&offset| vm.finite(offset))? * size as f64;
    u32::try_from((numeric(vm, input)?.trunc() + bytes.trunc()) as i64).map_err(|_| bad(input))
}

fn read_string(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let text = match address(vm, inputs[0], None, 1)? {
        0 => String::new(),
        address => decode(until_zero(&structures::bytes_from(&vm.machine, address).ok_or_else(|| bad(inputs[0]))?)),
    };
    Ok(words::parse(vm, &text)?.into())
}

/// The number that says what sort of item is meant, and the item's size.
fn sort(vm: &Vm, input: Value) -> Result<(i64, usize), Signal> {
    match vm.integer(input)? {
        0 => Ok((0, 4)),
        sort @ (1 | 2 | 4 | 8 | -1 | -2 | -4) => Ok((sort, sort.unsigned_abs() as usize)),
        _ => Err(out_of_range(input)),
    }
}

fn peek(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let (sort, size) = sort(vm, inputs[0])?;
    let bytes = structures::bytes_from(&vm.machine, address(vm, inputs[1], inputs.get(2), size)?);
    let bits = bytes
        .as_ref()
        .and_then(|bytes| bytes.get(..size))
        .ok_or_else(|| bad(inputs[1]))?
        .iter()
        .fold(0, |bits, &byte| bits << 8 | u64::from(byte));
    let unused = 64 - 8 * size as u32;
    Ok(match sort {
        0 => pointers::pointer(vm, bits as u32),
        8 => f64::from_bits(bits).into(),
        ..0 => ((bits << unused) as i64 >> unused).into(),
        _ => (bits as i64).into(),
    })
}

fn poke(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let ((sort, size), number) = (sort(vm, inputs[0])?, numeric(vm, inputs[2])?);
    let bytes = if sort == 8 { number.to_be_bytes() } else { (number as i64).to_be_bytes() };
    let address = address(vm, inputs[1], inputs.get(3), size)?;
    vm.machine.states.get_mut::<Memory>().write(address, &bytes[8 - size..]).ok_or_else(|| bad(inputs[1]))?;
    DONE
}

fn offset(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let sum = inputs.iter().try_fold(0.0, |sum, &input| numeric(vm, input).map(|number| sum + number))?;
    let address = u32::try_from(sum as i64).map_err(|_| out_of_range(inputs[inputs.len() - 1]))?;
    Ok(pointers::pointer(vm, address))
}
