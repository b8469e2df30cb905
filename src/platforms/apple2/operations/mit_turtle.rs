//! The turtle and the screen, as MIT Logo has them.

use super::turtle::{pen, set_background, set_colour, set_mode};
use crate::error::{Error, Kind};
use crate::graphics::PenMode;
use crate::primitives::turtle::turtles;
use crate::primitives::{op, pure};
use crate::ui::Layout;
use crate::value::Value;
use crate::vm::{DONE, Operation, Outcome, Vm, bad};

pub const OPERATIONS: &[Operation] = &[
    op("mit.draw", |vm, _| draw(vm)),
    op("mit.no_draw", |vm, _| no_draw(vm)),
    op("mit.set_pen_colour", |vm, inputs| set_pen_colour(vm, inputs[0])),
    pure("mit.towards", |vm, inputs| {
        let point = vm.heap.list(inputs);
        inputs
            .iter()
            .try_for_each(|&input| vm.finite(input).map(drop))
            .and_then(|()| vm.operate("turtle.towards", &[point]))
    }),
    pure("mit.turtle_state", |vm, _| turtle_state(vm)),
    op("mit.set_turtle_state", set_turtle_state),
    op("mit.set_cursor", |vm, inputs| {
        let place = [vm.integer(inputs[0])?, vm.integer(inputs[1])?];
        if !(0..40).contains(&place[0]) || !(0..24).contains(&place[1]) {
            return Err(Error::new(Kind::CursorOffScreen).into());
        }
        vm.machine.place_cursor(Some((place[0] as usize, place[1] as usize)));
        DONE
    }),
];

/// The number of the pen that reverses what it crosses.
const REVERSING: i64 = 6;

fn draw(vm: &mut Vm) -> Outcome {
    vm.operate("turtle.clear_screen", &[])?;
    turtles::change(vm, &[], |turtle| (turtle.shown, turtle.pen_down) = (true, true))
}

fn no_draw(vm: &mut Vm) -> Outcome {
    draw(vm)?;
    vm.machine.set_layout(Layout::Text);
    vm.machine.place_cursor(None);
    DONE
}

/// Puts the screen and the turtle as they are at the start.
pub(super) fn start_afresh(vm: &mut Vm) -> Outcome {
    set_pen_colour(vm, 1.into())?;
    if pen(vm)?.background != 0 {
        set_background(vm, &[0.into()])?;
    }
    vm.operate("hires.wrap", &[]).and_then(|_| no_draw(vm))
}

fn set_pen_colour(vm: &mut Vm, input: Value) -> Outcome {
    match vm.integer_in(input, 0..=REVERSING)? {
        REVERSING => set_colour(vm, 1.into()).and_then(|_| set_mode(vm, PenMode::Reverse)),
        _ => set_colour(vm, input).and_then(|_| set_mode(vm, PenMode::Paint)),
    }
}

fn turtle_state(vm: &mut Vm) -> Outcome {
    let operations = ["turtle.x", "turtle.y", "turtle.heading", "turtle.is_pen_down", "turtle.is_shown"];
    let mut state = operations.into_iter().map(|name| vm.operate(name, &[])).collect::<Result<Vec<_>, _>>()?;
    let pen = pen(vm)?;
    state.extend([
        pen.background.into(),
        if pen.mode == PenMode::Reverse { REVERSING.into() } else { Value::from(pen.colour) },
    ]);
    Ok(vm.heap.list(&state))
}

fn set_turtle_state(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let state = vm.items(inputs[0])?;
    let is_right = |(index, &item): (usize, &Value)| match index {
        0..=2 => vm.finite(item).is_ok(),
        3 | 4 => vm.truth(item).is_ok(),
        5 | 6 => vm.integer_in(item, 0..=6).is_ok(),
        _ => false,
    };
    if !state.iter().enumerate().all(is_right) {
        return Err(bad(inputs[0]));
    }
    match state[..] {
        [] => {}
        [x] => drop(vm.operate("turtle.set_x", &[x])?),
        [x, y, ..] => drop(vm.operate("turtle.set_xy", &[x, y])?),
    }
    for (index, &item) in state.iter().enumerate().skip(2) {
        let is_true = vm.heap.truth(item) == Some(true);
        match index {
            2 => vm.operate("turtle.set_heading", &[item]),
            3 => turtles::change(vm, &[], |turtle| turtle.pen_down = is_true),
            4 => turtles::change(vm, &[], |turtle| turtle.shown = is_true),
            5 => set_background(vm, &[item]),
            _ => set_pen_colour(vm, item),
        }?;
    }
    DONE
}
