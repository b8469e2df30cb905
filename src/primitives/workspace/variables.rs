//! Variables, and the stacks and queues that are kept in them.

use super::{items, printouts};
use crate::error::{Error, Kind};
use crate::primitives::data::lists;
use crate::primitives::{in_place, op, pure, shortcut};
use crate::value::Value;
use crate::vm::{DONE, Operation, Outcome, Signal, Vm};
use crate::workspace::{Flag, Form, Procedure, Slot, Space};

pub const OPERATIONS: &[Operation] = &[
    shortcut("variable.make", Form::Make, |vm, inputs| make(vm, inputs[0], inputs[1])),
    in_place("variable.name", |vm, inputs| make(vm, inputs[1], inputs[0])),
    pure("variable.thing", |vm, inputs| thing(vm, inputs[0])),
    shortcut("variable.local", Form::Local, local),
    shortcut("variable.local_make", Form::LocalMake, |vm, inputs| {
        local(vm, &inputs[..1]).and_then(|_| make(vm, inputs[0], inputs[1]))
    }),
    op("variable.global", global),
    op("variable.offer", offer),
    pure("variable.offered", |vm, inputs| {
        let name = vm.name(inputs[0])?;
        Ok(vm.workspace.offered(name).map_or(Value::EMPTY_LIST, |copy| vm.workspace.get(copy)))
    }),
    shortcut("variable.increment", Form::Increment, |vm, inputs| {
        change(vm, inputs[0], |vm, old| Ok((vm.number(old)? + 1.0).into()))
    }),
    shortcut("variable.decrement", Form::Decrement, |vm, inputs| {
        change(vm, inputs[0], |vm, old| Ok((vm.number(old)? - 1.0).into()))
    }),
    pure("variable.exists", |vm, inputs| {
        vm.name(inputs[0]).map(|name| vm.workspace.exists(name, Space::Variable).into())
    }),
    in_place("variable.push", |vm, inputs| change(vm, inputs[0], |vm, stack| lists::put(vm, inputs[1], stack, true))),
    in_place("variable.queue", |vm, inputs| change(vm, inputs[0], |vm, queue| lists::put(vm, inputs[1], queue, false))),
    in_place("variable.pop", pop),
];

pub fn make(vm: &mut Vm, word: Value, value: Value) -> Outcome {
    if vm.dialect.profile.workspace.numbers_name_nothing && vm.heap.number(word).is_some() {
        return Err(crate::vm::bad(word));
    }
    let name = vm.name(word)?;
    if vm.workspace.is_guarded(name, vm.dialect) {
        check_guards(vm, name, word, value)?;
    }
    vm.workspace.set(name, value);
    DONE
}

fn check_guards(vm: &mut Vm, name: Slot, word: Value, value: Value) -> Result<(), Signal> {
    vm.require_stack()?;
    if items::is_protected(vm, name) && vm.workspace.exists(name, Space::Variable) {
        if !vm.workspace.is(name, Space::Variable, Flag::Lent) {
            return Err(Error::about(Kind::IsBuried, word).into());
        }
        [Flag::Buried, Flag::Lent]
            .into_iter()
            .for_each(|flag| vm.workspace.set_flag(name, Space::Variable, flag, false));
    }
    // The primitive would go on being called, and the procedure never.
    if vm.workspace.is_primitive(name, vm.dialect)
        && vm.dialect.profile.workspace.procedures_are_variables
        && Procedure::list_in(&vm.heap, value).is_some()
    {
        return Err(Error::about(Kind::IsPrimitive, word).into());
    }
    if vm.workspace.is(name, Space::Variable, Flag::Traced) {
        let line = printouts::instruction(vm, "Make", &[word, value]);
        vm.trace_change(&line);
    }
    Ok(())
}

pub fn thing(vm: &mut Vm, word: Value) -> Outcome {
    let name = vm.name(word)?;
    Ok(vm.workspace.get(name).present().ok_or_else(|| Error::about(Kind::NoValue, word))?)
}

fn change(vm: &mut Vm, word: Value, change: impl FnOnce(&mut Vm, Value) -> Outcome) -> Outcome {
    let old = thing(vm, word)?;
    let new = change(vm, old)?;
    make(vm, word, new)
}

fn pop(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let stack = thing(vm, inputs[0])?;
    let top = lists::first(vm, stack)?;
    change(vm, inputs[0], lists::but_first).map(|_| top)
}

fn local(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    if vm.dialect.profile.workspace.locals_need_procedure && !vm.is_in_procedure() {
        return Err(Error::new(Kind::OnlyInProcedure).into());
    }
    for word in vm.spread(inputs) {
        let name = vm.name(word)?;
        vm.note_shadowing(name);
        vm.make_local(name, Value::NOTHING);
    }
    DONE
}

fn global(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    for word in vm.spread(inputs) {
        let name = vm.name(word)?;
        vm.workspace.entry_mut(name).declared = true;
    }
    DONE
}

/// Lends a global variable to the program, unless the program has one of that name. No local variable is touched.
fn offer(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let name = vm.name(inputs[0])?;
    let was_lent = vm.workspace.is(name, Space::Variable, Flag::Lent);
    vm.workspace.keep_offer(name, inputs[1]);
    if was_lent || vm.global(name).is_nothing() {
        *vm.global(name) = inputs[1];
        [Flag::Buried, Flag::Lent]
            .into_iter()
            .for_each(|flag| vm.workspace.set_flag(name, Space::Variable, flag, true));
    }
    if !was_lent {
        vm.name_changed(name);
    }
    DONE
}
