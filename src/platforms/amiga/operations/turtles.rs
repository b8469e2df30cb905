//! Power LOGO's turtles, which a program opens in its own windows and knows by pointer.

use super::{common, drawing};
use crate::graphics::{Brush, Edge, Frame, Turtle};
use crate::machine::OpenTurtle;
use crate::platforms::amiga::pointers::{self, Settings};
use crate::primitives::data::math::to_degrees;
use crate::primitives::turtle::turtles::{change, named, one, pair, pointed_to, set_foreign_colour};
use crate::primitives::{op, pure};
use crate::value::Value;
use crate::vm::{DONE, Operation, Outcome, Vm, bad, out_of_range};

pub const OPERATIONS: &[Operation] = &[
    op("turtle.set_pen", set_pen),
    op("turtle.set_mode", |vm, inputs| {
        drawing::mode(vm, inputs[0])
            .and_then(|mode| change(vm, &inputs[1..], |turtle| drawing::set_mode(&mut turtle.brush, mode)))
    }),
    op("turtle.set_pattern", |vm, inputs| {
        drawing::pattern(vm, inputs[0])
            .and_then(|bits| change(vm, &inputs[1..], |turtle| drawing::set_pattern(&mut turtle.brush, bits)))
    }),
    pure("turtle.pixel", |vm, inputs| one(vm, inputs).map(Turtle::pixel).map(|(x, y)| vm.heap.list_of([x, y]))),
    pure("turtle.window_cursor", window_cursor),
    pure("turtle.pen", pen),
    op("turtle.open", open),
    op("turtle.close", close),
    op("turtle.tell", tell),
    op("turtle.activate", |vm, inputs| set_active(vm, inputs, true)),
    op("turtle.deactivate", |vm, inputs| set_active(vm, inputs, false)),
    pure("turtle.all", |vm, _| Ok(list(vm, |_| true))),
    pure("turtle.active", |vm, _| Ok(list(vm, |open| open.active))),
];

fn set_pen(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let (pen, is_back) = (drawing::pen_number(vm, inputs[0])?, vm.integer_in(inputs[1], 0..=1)? == 1);
    let colours = &vm.dialect.profile.turtle.colours;
    if vm.machine.desktop.canvas_window.is_some() && !is_back {
        return set_foreign_colour(vm, &inputs[2..], colours[pen as usize % colours.len()]);
    }
    change(vm, &inputs[2..], |turtle| *if is_back { &mut turtle.brush.back } else { &mut turtle.brush.fore } = pen)
}

fn window_cursor(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let open = &vm.machine.turtles.all[pointed_to(vm, inputs[0])?];
    let (x, y) = vm.machine.desktop.window(open.window).ok_or_else(|| bad(inputs[0]))?.cursor;
    Ok(pair(vm, open.turtle.frame.to_steps((x.into(), y.into()))))
}

fn pen(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let (brush, which) = (one(vm, inputs)?.brush, inputs.get(1).map_or(Ok(0), |&which| vm.integer_in(which, 0..=1))?);
    Ok(if which == 0 { brush.fore } else { brush.back }.into())
}

fn open(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let settings = Settings::of(vm, inputs)?;
    let window = pointers::window(vm, settings.get(0).ok_or_else(|| bad(inputs[0]))?)?;
    let (handle, area, screen) = (window.handle, window.drawing_area(), window.screen);
    let (wide, tall) = vm.machine.desktop.screen(screen).map_or((1, 1), |screen| screen.stretch());
    // Two hundred steps cross a standard screen, and an Amiga's pixels were a little taller than they were wide.
    let scale = settings.number(vm, 1, 3.2 / f64::from(wide))?;
    let aspect = settings.number(vm, 2, 0.88 * f64::from(wide) / f64::from(tall))?;
    if !(scale * aspect).is_normal() {
        return Err(out_of_range(if scale == 0.0 { scale } else { aspect }.into()));
    }
    let home = (settings.number(vm, 3, (area.width / 2).into())?, settings.number(vm, 4, (area.height / 2).into())?);
    let (tilt, clockwise) = (to_degrees(vm, settings.number(vm, 5, 0.0)?), settings.number(vm, 6, 0.0)? >= 0.0);
    let turtle =
        Turtle::new(Frame { home, scale: (scale, scale * aspect), tilt, clockwise }, Brush::solid(1), Edge::Window);
    vm.settings.awaits_turtle = false;
    let handle = vm.machine.open_turtle(handle, turtle);
    common::opened(vm, handle)
}

fn close(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let mut doomed: Vec<_> = named(vm, inputs)?.into_iter().map(|index| vm.machine.turtles.all[index].handle).collect();
    doomed.sort_unstable();
    vm.machine.turtles.all.retain(|open| doomed.binary_search(&open.handle).is_err());
    DONE
}

fn tell(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let chosen = named(vm, inputs)?;
    vm.machine.turtles.all.iter_mut().for_each(|open| open.active = false);
    chosen.into_iter().for_each(|index| vm.machine.turtles.all[index].active = true);
    DONE
}

/// With no inputs, this is for every turtle.
fn set_active(vm: &mut Vm, inputs: &[Value], active: bool) -> Outcome {
    let chosen = if inputs.is_empty() { (0..vm.machine.turtles.all.len()).collect() } else { named(vm, inputs)? };
    chosen.into_iter().for_each(|index| vm.machine.turtles.all[index].active = active);
    DONE
}

fn list(vm: &mut Vm, test: fn(&OpenTurtle) -> bool) -> Value {
    pointers::list(vm, vm.machine.turtles.all.iter().rev().filter(|open| test(open)).map(|open| open.handle).collect())
}
