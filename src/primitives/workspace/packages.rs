//! Packages, which are nothing but properties: `PROCPKG` and `VALPKG` of a name, and `BURY` of the package.

use super::items::{self, Item, SPACES};
use crate::primitives::op;
use crate::value::Value;
use crate::vm::{DONE, Operation, Outcome, Signal, Vm};
use crate::workspace::{Slot, Space};

pub const OPERATIONS: &[Operation] = &[
    op("package.add", |vm, inputs| items::named(vm, &inputs[1..]).and_then(|items| add(vm, &items, inputs[0]))),
    op("package.add_rest", |vm, inputs| {
        let mut items = items::existing(vm, &SPACES[..2]);
        items.retain(|&item| package_of(vm, item).is_none());
        add(vm, &items, inputs[0])
    }),
    op("package.bury", |vm, inputs| set_buried(vm, inputs, true)),
    op("package.unbury", |vm, inputs| set_buried(vm, inputs, false)),
];

const BURY: &str = "BURY";

fn key(space: Space) -> &'static str {
    if space == Space::Variable { "VALPKG" } else { "PROCPKG" }
}

fn property(vm: &mut Vm, name: Slot, key: &str) -> Option<Value> {
    let key = vm.heap.word(key);
    vm.workspace.entry(name).properties.get(&vm.heap, key, vm.equality())
}

fn set_property(vm: &mut Vm, name: Slot, key: &str, value: Option<Value>) {
    let (key, rules) = (vm.heap.word(key), vm.equality());
    let properties = &mut vm.workspace.entry_mut(name).properties;
    match value {
        Some(value) => drop(properties.put(&vm.heap, key, value, rules)),
        None => properties.remove(&vm.heap, key, rules),
    }
}

/// A property list goes with the procedure of its name, or else with the variable.
fn package_of(vm: &mut Vm, Item { space, name }: Item) -> Option<Slot> {
    let of_variable = (space == Space::Properties).then(|| property(vm, name, key(Space::Variable))).flatten();
    let package = property(vm, name, key(space)).or(of_variable)?;
    vm.name(package).ok()
}

fn is_buried(vm: &mut Vm, package: Slot) -> bool {
    property(vm, package, BURY).is_some_and(|value| vm.heap.truth(value) == Some(true))
}

/// The items in the packages that `inputs` name, with those packages' own properties; or with no inputs, the items
/// that are in no buried package.
pub fn choose(vm: &mut Vm, mut items: Vec<Item>, inputs: &[Value]) -> Result<Vec<Item>, Signal> {
    let named = vm.spread(inputs).into_iter().map(|word| vm.name(word)).collect::<Result<Vec<Slot>, Signal>>()?;
    items.retain(|&item| match package_of(vm, item) {
        package if inputs.is_empty() => !package.is_some_and(|package| is_buried(vm, package)),
        _ if item.space == Space::Properties && named.contains(&item.name) => true,
        package => package.is_some_and(|package| named.contains(&package)),
    });
    Ok(items)
}

pub fn add(vm: &mut Vm, items: &[Item], package: Value) -> Outcome {
    vm.name(package)?;
    items.iter().for_each(|item| set_property(vm, item.name, key(item.space), Some(package)));
    DONE
}

/// With no inputs, this is for every package.
fn set_buried(vm: &mut Vm, inputs: &[Value], buried: bool) -> Outcome {
    let packages =
        if inputs.is_empty() { items::existing(vm, &[Space::Properties]) } else { items::named(vm, inputs)? };
    packages.into_iter().for_each(|package| set_property(vm, package.name, BURY, buried.then_some(Value::TRUE)));
    DONE
}
