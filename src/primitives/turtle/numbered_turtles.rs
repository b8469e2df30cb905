//! Turtles that are known by number, of which one at a time is selected. They share a pen unless given their own.

use crate::error::{Error, Kind};
use crate::primitives::devices::strictness;
use crate::primitives::{op, pure};
use crate::value::Value;
use crate::vm::{DONE, Operation, Outcome, Vm, bad};

pub const OPERATIONS: &[Operation] = &[
    op("numbered_turtles.select", select),
    op("numbered_turtles.ask", |vm, inputs| {
        let (before, list) = (selected(vm), vm.instructions(inputs[1])?);
        select(vm, &inputs[..1])?;
        vm.and_then(vec![before], |vm, result, kept| select(vm, kept).map(|_| result));
        vm.run_list(list.into())
    }),
    pure("numbered_turtles.selected", |vm, _| Ok(selected(vm))),
    pure("numbered_turtles.highest", |vm, _| Ok(vm.machine.turtles.all.len().saturating_sub(1).into())),
    pure("numbered_turtles.has_own_pen", |vm, _| Ok(super::turtles::selected(vm)?.has_own_pen.into())),
];

/// A display's special turtles, such as an eye and a light, have numbers below zero.
fn selected(vm: &Vm) -> Value {
    vm.machine
        .turtles
        .numbered
        .special
        .map_or(vm.machine.turtles.selected.unwrap_or(0).into(), |index| (-1 - index as i32).into())
}

fn select(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let lowest = -(vm.machine.turtles.numbered.specials.len() as i64);
    let number = Some(strictness::whole(vm, inputs[0])? as i64)
        .filter(|&number| number >= lowest)
        .ok_or_else(|| bad(inputs[0]))?;
    // A special turtle has no pen.
    if number < 0 && inputs.len() > 1 {
        strictness::refuse(vm, Error::new(Kind::TooManyInputs))?;
    }
    let own_pen = inputs.get(1).map(|&input| vm.truth(input)).transpose()?;
    vm.machine.turtles.numbered.special = (number < 0).then(|| (-1 - number) as usize);
    if number >= 0 {
        if vm.machine.turtles.all.is_empty() {
            super::turtles::selected(vm)?;
        }
        vm.machine.select_turtle(number as usize, own_pen).ok_or(Error::new(Kind::OutOfMemory))?;
        vm.machine.announce(crate::machine::Notice::TurtleSelected);
    }
    DONE
}
