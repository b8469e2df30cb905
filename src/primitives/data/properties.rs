//! Property lists: those that names have of their own, and those that are lists in variables.

use super::lists;
use crate::primitives::workspace::printouts;
use crate::primitives::{in_place, op, pure};
use crate::value::{List, Value};
use crate::vm::{DONE, Operation, Outcome, Signal, Vm};
use crate::workspace::{Flag, Slot, Space};

pub const OPERATIONS: &[Operation] = &[
    in_place("property.put", put),
    pure("property.get", get),
    in_place("property.remove", remove),
    pure("property.list", |vm, inputs| vm.name(inputs[0]).map(|name| as_list(vm, name))),
    pure("property.exists", |vm, inputs| {
        vm.name(inputs[0]).map(|name| vm.workspace.exists(name, Space::Properties).into())
    }),
    op("property.put_in_variable", put_in_variable),
    pure("property.get_from_variable", get_from_variable),
    op("property.remove_from_variable", remove_from_variable),
];

fn put(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let (name, rules) = (vm.name(inputs[0])?, vm.equality());
    if vm.workspace.is(name, Space::Properties, Flag::Traced) {
        vm.require_stack()?;
        let line = printouts::instruction(vm, "Pprop", inputs);
        vm.trace_change(&line);
    }
    let grown = vm.workspace.entry_mut(name).properties.put(&vm.heap, inputs[1], inputs[2], rules);
    vm.heap.charge(grown);
    DONE
}

fn get(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let name = vm.name(inputs[0])?;
    Ok(vm.workspace.entry(name).properties.get(&vm.heap, inputs[1], vm.equality()).unwrap_or(Value::EMPTY_LIST))
}

fn remove(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let (name, rules) = (vm.name(inputs[0])?, vm.equality());
    vm.workspace.entry_mut(name).properties.remove(&vm.heap, inputs[1], rules);
    DONE
}

fn as_list(vm: &mut Vm, name: Slot) -> Value {
    let pairs = vm.workspace.entry(name).properties.pairs();
    vm.heap.list_of(pairs.into_iter().flat_map(|(key, value)| [key, value]))
}

/// A search for a key in the list of keys and values that a variable holds.
struct Search {
    name: Slot,
    list: List,
    /// The cell of the key's value, and that of the value before it.
    found: Option<(List, Option<List>)>,
}

fn search(vm: &mut Vm, inputs: &[Value]) -> Result<Search, Signal> {
    let name = vm.name(inputs[0])?;
    let list = vm.list(vm.workspace.get(name).present().unwrap_or(Value::EMPTY_LIST))?;
    let (heap, rules) = (&vm.heap, vm.equality());
    let mut before = None;
    let found = heap.cells(list).step_by(2).find_map(|key| {
        let value = Some(heap.rest(key)).filter(|value| !value.is_empty())?;
        let earlier = before.replace(value);
        heap.equal(heap.first(key), inputs[1], rules).then_some((value, earlier))
    });
    Ok(Search { name, list, found })
}

fn put_in_variable(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let Search { name, list, found } = search(vm, inputs)?;
    if let Some((value, _)) = found {
        return lists::set_first(vm, value, inputs[2]);
    }
    let longer = vm.heap.prepend(&inputs[1..], list);
    vm.workspace.set(name, longer.into());
    DONE
}

fn get_from_variable(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    Ok(search(vm, inputs)?.found.map_or(Value::EMPTY_LIST, |(value, _)| vm.heap.first(value)))
}

fn remove_from_variable(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let Search { name, found, .. } = search(vm, inputs)?;
    match found {
        Some((value, Some(before))) => return lists::set_rest(vm, before, vm.heap.rest(value).into()),
        Some((value, None)) => vm.workspace.set(name, vm.heap.rest(value).into()),
        None => {}
    }
    DONE
}
