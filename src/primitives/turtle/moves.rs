//! The one set of moves and turns, and the questions about where they have led.
//!
//! A turtle is flat unless its display's [modes](space::modes) send it into three dimensions.

use super::space;
use super::turtles::{self, change, on_window, one};
use crate::graphics::space::{Attitude, Pose, Turn, Vector, plus};
use crate::graphics::{Surface, Turtle};
use crate::primitives::data::math::{from_degrees, to_degrees};
use crate::primitives::{op, pure};
use crate::value::Value;
use crate::vm::{Operation, Outcome, Signal, Vm, bad};
use std::time::Duration;

pub const OPERATIONS: &[Operation] = &[
    op("turtle.forward", |vm, inputs| advance(vm, inputs, 1.0)),
    op("turtle.back", |vm, inputs| advance(vm, inputs, -1.0)),
    op("turtle.right", |vm, inputs| turn(vm, inputs, 1.0)),
    op("turtle.left", |vm, inputs| turn(vm, inputs, -1.0)),
    op("turtle.set_heading", set_heading),
    op("turtle.set_position", |vm, inputs| {
        vm.numbers(inputs[0]).and_then(|[x, y]| set_place(vm, &inputs[1..], Some(x), Some(y)))
    }),
    op("turtle.set_xy", |vm, inputs| set_place(vm, &[], Some(vm.finite(inputs[0])?), Some(vm.finite(inputs[1])?))),
    op("turtle.set_x", |vm, inputs| set_place(vm, &[], Some(vm.finite(inputs[0])?), None)),
    op("turtle.set_y", |vm, inputs| set_place(vm, &[], None, Some(vm.finite(inputs[0])?))),
    op("turtle.home", home),
    op("turtle.clear_screen", |vm, inputs| home(vm, inputs).and_then(|_| turtles::clean(vm, inputs))),
    pure("turtle.position", |vm, inputs| {
        position(vm, inputs).map(|(x, y)| vm.heap.list_of([coordinate(vm, x), coordinate(vm, y)]))
    }),
    pure("turtle.x", |vm, inputs| Ok(coordinate(vm, position(vm, inputs)?.0))),
    pure("turtle.y", |vm, inputs| Ok(coordinate(vm, position(vm, inputs)?.1))),
    pure("turtle.heading", |vm, inputs| match space::modes(vm) {
        Some(_) => Ok(space::pose(vm)?.attitude.angles()[2].into()),
        None => Ok(angle(vm, one(vm, inputs)?.heading())),
    }),
    pure("turtle.towards", |vm, inputs| {
        Ok(angle(vm, one(vm, &inputs[1..])?.towards(vm.numbers::<2>(inputs[0])?.into())))
    }),
];

type Position = (f64, f64);

/// How long each step of a slow move takes.
const SLOW_STEP: Duration = Duration::from_millis(17);

/// How far a turtle is to move or turn.
#[inline]
fn amount(vm: &Vm, input: Value) -> Result<f64, Signal> {
    let longest = vm.dialect.profile.turtle.longest_move.unwrap_or(f64::MAX);
    Some(vm.number(input)?).filter(|amount| amount.abs() <= longest).ok_or_else(|| bad(input))
}

/// Moves flat turtles, each to where `target` says. `plain` is how, unless the display's modes have a plotter.
#[inline]
fn walk(
    vm: &mut Vm,
    inputs: &[Value],
    work: usize,
    target: impl Fn(&mut Turtle) -> Position,
    plain: impl Fn(&mut Turtle, Position, &mut Surface) -> bool,
) -> Outcome {
    let plotter = space::modes(vm).and_then(|modes| modes.plotter.clone());
    on_window(vm, inputs, work, |turtle, surface| match (target(turtle), &plotter) {
        (target, Some(plotter)) => plotter.move_to(turtle, target, surface),
        (target, None) => plain(turtle, target, surface),
    })
}

fn advance(vm: &mut Vm, inputs: &[Value], sign: f64) -> Outcome {
    let distance = sign * amount(vm, inputs[0])?;
    match space::modes(vm).map_or(0, |modes| modes.slowness) {
        0 => advance_by(vm, &inputs[1..], distance),
        steps => advance_slowly(vm, Value::NOTHING, &[(distance / f64::from(steps)).into(), f64::from(steps).into()]),
    }
}

#[inline]
fn advance_by(vm: &mut Vm, inputs: &[Value], distance: f64) -> Outcome {
    if space::is_in_use(vm) {
        let Pose { at, attitude } = space::pose(vm)?;
        return space::move_to(vm, plus(at, distance, attitude.0[1]));
    }
    let work = 1 + distance.abs().min(1e6) as usize / 16;
    walk(vm, inputs, work, |turtle| turtle.ahead(distance), Turtle::move_to)
}

/// Takes one step of a slow move. What is kept between the steps is their length, and how many are left.
#[cold]
fn advance_slowly(vm: &mut Vm, _: Value, kept: &[Value]) -> Outcome {
    let left = vm.finite(kept[1])? - 1.0;
    advance_by(vm, &[], vm.finite(kept[0])?)?;
    if left > 0.0 {
        vm.and_then(vec![kept[0], left.into()], advance_slowly);
    }
    vm.sleep_until(vm.machine.clock.now() + SLOW_STEP)
}

/// A coordinate that is `None` stays as it is.
fn set_place(vm: &mut Vm, inputs: &[Value], x: Option<f64>, y: Option<f64>) -> Outcome {
    if space::is_in_use(vm) {
        let at = space::pose(vm)?.at;
        return space::move_to(vm, [x.unwrap_or(at[0]), y.unwrap_or(at[1]), at[2]]);
    }
    let remembers = vm.dialect.profile.turtle.remembers_unwrapped_place;
    let target = |turtle: &mut Turtle| (x.unwrap_or(turtle.position.0), y.unwrap_or(turtle.position.1));
    walk(vm, inputs, 8, target, if remembers { Turtle::move_from_unwrapped } else { Turtle::move_to })
}

/// Moves to a place in three dimensions. A flat turtle ignores the third.
pub fn go_to(vm: &mut Vm, to: Vector) -> Outcome {
    if space::is_in_use(vm) { space::move_to(vm, to) } else { set_place(vm, &[], Some(to[0]), Some(to[1])) }
}

pub fn home(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    if space::is_in_use(vm) {
        return space::move_to(vm, [0.0; 3]).and_then(|_| space::set_pose(vm, Pose::at([0.0; 3])));
    }
    let target = |turtle: &mut Turtle| {
        turtle.set_heading(0.0);
        (0.0, 0.0)
    };
    walk(vm, inputs, 8, target, Turtle::move_to)
}

fn turn(vm: &mut Vm, inputs: &[Value], sign: f64) -> Outcome {
    amount(vm, inputs[0])?;
    let degrees = sign * to_degrees(vm, vm.angle(inputs[0])?);
    if space::is_in_use(vm) {
        return space::turn(vm, Turn::RIGHT, degrees);
    }
    change(vm, &inputs[1..], |turtle| turtle.set_heading(turtle.heading() + degrees))
}

fn set_heading(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let heading = to_degrees(vm, vm.angle(inputs[0])?);
    if space::is_in_use(vm) {
        let [roll, pitch, _] = space::pose(vm)?.attitude.angles();
        return set_angles(vm, [roll, pitch, heading]);
    }
    change(vm, &inputs[1..], |turtle| turtle.set_heading(heading))
}

/// Sets the roll, the pitch and the heading. A flat turtle has only the last.
pub fn set_angles(vm: &mut Vm, angles: Vector) -> Outcome {
    if space::is_in_use(vm) {
        return space::set_pose(vm, Pose { attitude: Attitude::of(angles), ..space::pose(vm)? });
    }
    change(vm, &[], |turtle| turtle.set_heading(angles[2]))
}

fn position(vm: &Vm, inputs: &[Value]) -> Result<Position, Signal> {
    if space::is_in_use(vm) {
        return space::pose(vm).map(|Pose { at, .. }| (at[0], at[1]));
    }
    Ok(one(vm, inputs)?.position)
}

/// One of a turtle's coordinates, as a program is told it.
pub fn coordinate(vm: &Vm, number: f64) -> Value {
    if space::modes(vm).is_some_and(|modes| modes.is_exact) { vm.real(number) } else { turtles::tidy(vm, number) }
}

fn angle(vm: &Vm, degrees: f64) -> Value {
    // A decimal just short of a whole turn would round up to it.
    let short = |angle: f64| (angle * 1e10).round() / 1e10;
    let exact = from_degrees(vm, degrees);
    // In radians, a right angle needs all its digits, and an angle that was given as a short number must stay one.
    let is_short = (short(exact) - exact).abs() < 1e-13 && short(degrees) < 360.0;
    let heading = vm.real(if is_short { short(exact) } else { from_degrees(vm, short(degrees) % 360.0) });
    if heading.widened() < 360.0 { heading } else { vm.real(0.0) }
}
