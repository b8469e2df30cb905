//! Arrays.

use super::lists;
use crate::error::{Error, Kind};
use crate::primitives::{fast, pure};
use crate::value::Value;
use crate::vm::{DONE, Operation, Outcome, Signal, Vm, bad, out_of_range};
use crate::workspace::Fast;

pub const OPERATIONS: &[Operation] = &[
    pure("array.array", |vm, inputs| nested(vm, &inputs[..1], inputs.get(1))),
    pure("array.mdarray", |vm, inputs| nested(vm, &sizes(vm, inputs[0])?, inputs.get(1))),
    pure("array.from_list", |vm, inputs| Ok(vm.heap.array(vm.items(inputs[0])?, origin(vm, inputs.get(1))?))),
    pure("array.to_list", to_list),
    pure("array.is_array", |_, inputs| Ok(inputs[0].as_array().is_some().into())),
    fast("array.mditem", Fast::NestedItem, |vm, inputs| descend(vm, &items_or_digits(vm, inputs[0])?, inputs[1])),
    fast("array.set_item", Fast::SetItem, |vm, inputs| set_item_safely(vm, inputs[0], inputs[1], inputs[2])),
    fast("array.set_item_unchecked", Fast::SetItem, |vm, inputs| set_item(vm, inputs[0], inputs[1], inputs[2])),
    fast("array.mdset_item", Fast::SetNestedItem, set_nested_item),
];

fn origin(vm: &Vm, input: Option<&Value>) -> Result<i64, Signal> {
    input.map_or(Ok(1), |&origin| vm.integer_in(origin, i32::MIN.into()..=i32::MAX.into()))
}

/// Indices or sizes, of which there are seldom many.
type Dimensions = smallvec::SmallVec<[Value; 4]>;

fn indices(vm: &Vm, input: Value) -> Result<Dimensions, Signal> {
    Ok(vm.heap.items(input.as_cell().ok_or_else(|| not_dimensions(input))?).collect())
}

fn not_dimensions(input: Value) -> Signal {
    Error::about(Kind::BadInput, input).or_finer(Kind::NotDimensions, input).into()
}

/// The items of a list. Each digit of a number is one too, as in Berkeley Logo's library.
fn items_or_digits(vm: &Vm, input: Value) -> Result<Dimensions, Signal> {
    match input.as_list() {
        Some(list) => Ok(vm.heap.items(list).collect()),
        None if vm.numeric(input).is_none() => Err(not_dimensions(input)),
        None => vm.members(input).map(Dimensions::from),
    }
}

fn sizes(vm: &Vm, input: Value) -> Result<Dimensions, Signal> {
    Some(items_or_digits(vm, input)?).filter(|sizes| !sizes.is_empty()).ok_or_else(|| bad(input))
}

/// Arrays within arrays, built from the innermost outwards.
fn nested(vm: &mut Vm, sizes: &[Value], first_index: Option<&Value>) -> Outcome {
    let origin = origin(vm, first_index)?;
    let mut counts = vec![1_usize];
    for &size in sizes {
        counts.push(counts[counts.len() - 1].saturating_mul(vm.natural(size)?));
    }
    // An array takes the memory of several items, even when it is empty.
    let weight =
        counts.iter().rev().skip(1).fold(counts[sizes.len()], |sum, count| sum.saturating_add(count.saturating_mul(8)));
    if !vm.heap.could_hold(weight, size_of::<Value>()) {
        return Err(Error::new(Kind::OutOfMemory).into());
    }
    let mut level = vec![Value::EMPTY_LIST; counts[sizes.len()]];
    if sizes.len() == 1 {
        return Ok(vm.heap.array(level, origin));
    }
    for &arrays in counts.iter().rev().skip(1) {
        let size = level.len() / arrays.max(1);
        level = (0..arrays).map(|index| vm.heap.array(level[index * size..][..size].to_vec(), origin)).collect();
    }
    Ok(level[0])
}

fn to_list(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let items = vm.heap.array_items(inputs[0].as_array().ok_or_else(|| bad(inputs[0]))?).to_vec();
    Ok(vm.heap.list(&items))
}

fn descend(vm: &mut Vm, indices: &[Value], array: Value) -> Outcome {
    indices.iter().try_fold(array, |whole, &index| lists::item(vm, index, whole))
}

fn set_item(vm: &mut Vm, index: Value, array: Value, item: Value) -> Outcome {
    let (number, array) = (vm.integer(index)?, array.as_array().ok_or_else(|| bad(array))?);
    *vm.heap.array_slot(array, number).ok_or_else(|| out_of_range(index))? = item;
    DONE
}

fn set_item_safely(vm: &mut Vm, index: Value, array: Value, item: Value) -> Outcome {
    if array.as_array().is_some() && vm.heap.reaches(item, array) {
        Err(bad(item))
    } else {
        set_item(vm, index, array, item)
    }
}

fn set_nested_item(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let indices = indices(vm, inputs[0])?;
    if inputs[1].is_word() {
        return Err(not_dimensions(inputs[1]));
    }
    let innermost = descend(vm, &indices[..indices.len() - 1], inputs[1])?;
    set_item_safely(vm, indices[indices.len() - 1], innermost, inputs[2])
}
