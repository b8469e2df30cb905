//! The named things of the workspace, as the inputs of a word choose them.

use crate::value::Value;
use crate::vm::{Signal, Vm, bad};
use crate::workspace::{Flag, Slot, Space};

pub const SPACES: [Space; 3] = [Space::Procedure, Space::Variable, Space::Properties];

/// A procedure, a variable or a property list.
#[derive(Clone, Copy)]
pub struct Item {
    pub space: Space,
    pub name: Slot,
}

pub fn named(vm: &mut Vm, inputs: &[Value]) -> Result<Vec<Item>, Signal> {
    let words = vm.spread(inputs);
    let groups: Vec<(Space, Vec<Value>)> = match words.first() {
        _ if vm.dialect.profile.workspace.procedures_are_variables => vec![(Space::Variable, words)],
        Some(first) if first.is_word() => vec![(Space::Procedure, words)],
        _ if words.len() > SPACES.len() => return Err(bad(inputs[0])),
        _ => SPACES.into_iter().zip(words.iter().map(|&group| vm.spread(&[group]))).collect(),
    };
    let named = groups.into_iter().flat_map(|(space, words)| words.into_iter().map(move |word| (space, word)));
    named.map(|(space, word)| Ok(Item { space, name: vm.name(word)? })).collect()
}

/// The variables that some words, or lists of words, name.
pub fn variables_in(vm: &mut Vm, inputs: &[Value]) -> Result<Vec<Item>, Signal> {
    vm.spread(inputs).into_iter().map(|word| Ok(Item { space: Space::Variable, name: vm.name(word)? })).collect()
}

/// Everything in some spaces, in the order that the dialect lists it.
pub fn existing(vm: &Vm, spaces: &[Space]) -> Vec<Item> {
    let in_space = |&space: &Space| {
        let mut names = vm.workspace.names(|name| vm.workspace.exists(name, space));
        if vm.dialect.profile.printing.capitals {
            names.sort_by_key(|&name| std::cmp::Reverse(vm.workspace.entry(name).born));
        }
        names.into_iter().map(move |name| Item { space, name })
    };
    spaces.iter().flat_map(in_space).collect()
}

/// Whether burying keeps a variable from being changed. It does not keep a local one of the same name.
pub fn is_protected(vm: &Vm, name: Slot) -> bool {
    vm.dialect.profile.workspace.burying_protects
        && vm.workspace.is(name, Space::Variable, Flag::Buried)
        && !vm.is_local(name)
}
