//! The workspace as a whole: listing, erasing, burying and tracing what is in it.
//!
//! Where procedures are variables there is only one space of names. Elsewhere an input says which of three it means:
//! a word or a flat list names procedures, and a list of lists names procedures, variables and property lists.

use super::items::{self, Item, SPACES};
use super::packages;
use crate::error::{Error, Kind};
use crate::primitives::{op, pure};
use crate::value::Value;
use crate::vm::{DONE, Operation, Outcome, Signal, Vm, bad};
use crate::workspace::{Flag, Slot, Space};

pub const OPERATIONS: &[Operation] = &[
    pure("contents.unburied", |vm, _| vm.require_stack().map(|()| listing(vm, 0..3, is_visible))),
    pure("contents.variables", |vm, _| vm.require_stack().map(|()| listing(vm, 1..2, is_visible))),
    pure("contents.properties", |vm, _| Ok(listing(vm, 2..3, is_visible))),
    pure("contents.buried", |vm, _| {
        Ok(listing(vm, 0..3, |vm, name, space| vm.workspace.is(name, space, Flag::Buried)))
    }),
    pure("contents.traced", |vm, _| {
        Ok(listing(vm, 0..3, |vm, name, space| vm.workspace.is(name, space, Flag::Traced)))
    }),
    pure("contents.stepped", |vm, _| {
        Ok(listing(vm, 0..3, |vm, name, space| vm.workspace.is(name, space, Flag::Stepped)))
    }),
    pure("contents.procedure_names", |vm, _| Ok(names(vm, |vm, name| is_visible(vm, name, Space::Procedure)))),
    pure("contents.primitive_names", |vm, _| Ok(names(vm, |vm, name| vm.workspace.is_primitive(name, vm.dialect)))),
    pure("contents.variable_names", |vm, _| {
        vm.require_stack().map(|()| names(vm, |vm, name| is_visible(vm, name, Space::Variable)))
    }),
    pure("contents.buried_names", |vm, _| Ok(names(vm, is_buried_variable))),
    pure("contents.is_visible_name", |vm, inputs| {
        vm.require_stack()?;
        Ok(vm.name(inputs[0]).is_ok_and(|name| is_visible(vm, name, Space::Variable)).into())
    }),
    pure("contents.is_buried_name", |vm, inputs| {
        Ok(vm.name(inputs[0]).is_ok_and(|name| is_buried_variable(vm, name)).into())
    }),
    op("contents.bury", |vm, inputs| set_flag(vm, inputs, Flag::Buried, true)),
    op("contents.lend", |vm, inputs| {
        set_flag(vm, inputs, Flag::Buried, true).and(set_flag(vm, inputs, Flag::Lent, true))
    }),
    op("contents.unbury", |vm, inputs| {
        set_flag(vm, inputs, Flag::Buried, false).and(set_flag(vm, inputs, Flag::Lent, false))
    }),
    op("contents.trace", |vm, inputs| set_flag(vm, inputs, Flag::Traced, true)),
    op("contents.untrace", |vm, inputs| set_flag(vm, inputs, Flag::Traced, false)),
    op("contents.step", |vm, inputs| set_flag(vm, inputs, Flag::Stepped, true)),
    op("contents.unstep", |vm, inputs| set_flag(vm, inputs, Flag::Stepped, false)),
    pure("contents.is_buried", |vm, inputs| has_flag(vm, inputs, Flag::Buried)),
    pure("contents.is_traced", |vm, inputs| has_flag(vm, inputs, Flag::Traced)),
    pure("contents.is_stepped", |vm, inputs| has_flag(vm, inputs, Flag::Stepped)),
    op("contents.erase", erase_named),
    op("contents.erase_all", |vm, inputs| erase_every(vm, &SPACES, inputs)),
    op("contents.erase_all_but_properties", |vm, inputs| erase_every(vm, &SPACES[..2], inputs)),
    op("contents.erase_procedures", |vm, inputs| erase_every(vm, &[Space::Procedure], inputs)),
    op("contents.erase_variables", |vm, inputs| erase_every(vm, &[Space::Variable], inputs)),
    op("contents.erase_properties", |vm, inputs| erase_every(vm, &[Space::Properties], inputs)),
    op("contents.erase_names", |vm, inputs| items::variables_in(vm, inputs).and_then(|items| erase(vm, &items))),
    op("contents.bury_names", |vm, inputs| {
        items::variables_in(vm, inputs).and_then(|items| flag(vm, &items, Flag::Buried, true))
    }),
    op("contents.unbury_names", |vm, inputs| {
        items::variables_in(vm, inputs).and_then(|items| flag(vm, &items, Flag::Buried, false))
    }),
    op("contents.bury_all", |vm, _| flag(vm, &items::existing(vm, &SPACES[..2]), Flag::Buried, true)),
    op("contents.unbury_all", |vm, _| flag(vm, &items::existing(vm, &SPACES), Flag::Buried, false)),
    pure("contents.every_name", |vm, _| {
        Ok(names(vm, |vm, name| {
            vm.workspace.is_primitive(name, vm.dialect)
                || SPACES.into_iter().any(|space| vm.workspace.exists(name, space))
        }))
    }),
];

fn is_visible(vm: &Vm, name: Slot, space: Space) -> bool {
    let hides_a_loan = || vm.workspace.is(name, space, Flag::Lent) && vm.is_local(name);
    vm.workspace.exists(name, space) && (!vm.workspace.is(name, space, Flag::Buried) || hides_a_loan())
}

fn is_buried_variable(vm: &Vm, name: Slot) -> bool {
    vm.workspace.exists(name, Space::Variable) && vm.workspace.is(name, Space::Variable, Flag::Buried)
}

/// All that is in the packages that `inputs` name; or with no inputs, all that is not buried.
pub fn every(vm: &mut Vm, spaces: &[Space], inputs: &[Value]) -> Result<Vec<Item>, Signal> {
    let mut items = items::existing(vm, spaces);
    items.retain(|item| is_visible(vm, item.name, item.space));
    if vm.workspace.dialects().any(|dialect| dialect.profile.workspace.packages) {
        packages::choose(vm, items, inputs)
    } else {
        Ok(items)
    }
}

pub fn word(vm: &mut Vm, name: Slot) -> Value {
    match vm.workspace.spelling(name) {
        spelling if vm.dialect.profile.printing.capitals => vm.heap.word(&spelling.to_uppercase()),
        spelling => vm.heap.word(spelling),
    }
}

fn names(vm: &mut Vm, test: impl Fn(&Vm, Slot) -> bool) -> Value {
    let words: Vec<Value> = vm.workspace.names(|name| test(vm, name)).into_iter().map(|name| word(vm, name)).collect();
    vm.heap.list(&words)
}

/// A contents list, in which the spaces before `spaces` are empty.
fn listing(vm: &mut Vm, spaces: std::ops::Range<usize>, test: impl Fn(&Vm, Slot, Space) -> bool) -> Value {
    let group = |index: usize| names(vm, |vm, name| spaces.contains(&index) && test(vm, name, SPACES[index]));
    let groups: Vec<Value> = (0..spaces.end).map(group).collect();
    vm.heap.list(&groups)
}

fn set_flag(vm: &mut Vm, inputs: &[Value], flag: Flag, on: bool) -> Outcome {
    items::named(vm, inputs).and_then(|items| self::flag(vm, &items, flag, on))
}

fn flag(vm: &mut Vm, items: &[Item], flag: Flag, on: bool) -> Outcome {
    for &Item { space, name } in items {
        if vm.workspace.is(name, space, flag) == on {
            continue;
        }
        vm.workspace.set_flag(name, space, flag, on);
        if matches!(flag, Flag::Traced | Flag::Stepped)
            || (flag == Flag::Buried && on && vm.dialect.profile.workspace.burying_protects)
        {
            vm.name_changed(name);
        }
    }
    DONE
}

fn has_flag(vm: &mut Vm, inputs: &[Value], flag: Flag) -> Outcome {
    let first = *items::named(vm, inputs)?.first().ok_or_else(|| bad(inputs[0]))?;
    Ok(vm.workspace.is(first.name, first.space, flag).into())
}

fn erase_named(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    items::named(vm, inputs)?.into_iter().try_fold(Value::NOTHING, |_, item| {
        if vm.dialect.profile.workspace.erasing_needs_procedure && item.space == Space::Procedure {
            let word = word(vm, item.name);
            super::definitions::meaning(vm, word).ok_or(Error::about(Kind::NotAProcedure, word))?;
        }
        erase(vm, &[item])
    })
}

fn erase_every(vm: &mut Vm, spaces: &[Space], inputs: &[Value]) -> Outcome {
    every(vm, spaces, inputs).and_then(|items| erase(vm, &items))
}

pub fn erase(vm: &mut Vm, items: &[Item]) -> Outcome {
    for &Item { space, name } in items {
        match space {
            Space::Procedure => {
                let word = word(vm, name);
                vm.procedure_name(word)?;
                vm.define(name, None);
            }
            Space::Variable if items::is_protected(vm, name) => {}
            Space::Variable => {
                vm.workspace.set(name, Value::NOTHING);
                vm.workspace.entry_mut(name).declared = false;
            }
            Space::Properties => vm.workspace.entry_mut(name).properties = Default::default(),
        }
    }
    DONE
}
