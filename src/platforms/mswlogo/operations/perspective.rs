//! The words that only MSWLogo's turtle has: depth, pitch and roll, arcs, and lit polygons.

use crate::error::{Error, Kind};
use crate::graphics::space::{Pose, Turn, Vector, dot, plus};
use crate::graphics::{self, Edge, Point, sin_cos_degrees};
use crate::platforms::mswlogo::drawing_state::{self, MOST_RECORDED, drawing, drawing_mut};
use crate::platforms::mswlogo::main_window::MainWindow;
use crate::platforms::mswlogo::plotter;
use crate::primitives::devices::strictness;
use crate::primitives::turtle::space::{self, pose, set_pose};
use crate::primitives::turtle::{moves, turtles};
use crate::primitives::{op, pure};
use crate::value::Value;
use crate::vm::{DONE, Operation, Outcome, Signal, Vm, bad};

pub const OPERATIONS: &[Operation] = &[
    op("perspective.down", |vm, inputs| turn(vm, inputs[0], Turn::DOWN, 1.0)),
    op("perspective.up", |vm, inputs| turn(vm, inputs[0], Turn::DOWN, -1.0)),
    op("perspective.roll_right", |vm, inputs| turn(vm, inputs[0], Turn::ROLL, 1.0)),
    op("perspective.roll_left", |vm, inputs| turn(vm, inputs[0], Turn::ROLL, -1.0)),
    op("perspective.set_z", |vm, inputs| set_place(vm, 2, inputs)),
    op("perspective.set_xyz", |vm, inputs| set_place(vm, 0, inputs)),
    op("perspective.set_position", |vm, inputs| vm.numbers::<3>(inputs[0]).and_then(|to| moves::go_to(vm, to))),
    op("perspective.set_roll", |vm, inputs| set_angles(vm, 0, inputs)),
    op("perspective.set_pitch", |vm, inputs| set_angles(vm, 1, inputs)),
    op("perspective.set_angles", |vm, inputs| vm.numbers(inputs[0]).and_then(|angles| moves::set_angles(vm, angles))),
    pure("perspective.z", |vm, _| Ok(moves::coordinate(vm, pose(vm)?.at[2]))),
    pure("perspective.xyz", |vm, _| pose(vm).map(|pose| list(vm, &pose.at))),
    pure("perspective.roll", |vm, _| Ok(pose(vm)?.attitude.angles()[0].into())),
    pure("perspective.pitch", |vm, _| Ok(pose(vm)?.attitude.angles()[1].into())),
    pure("perspective.angles", |vm, _| pose(vm).map(|pose| vm.heap.list_of(pose.attitude.angles()))),
    pure("perspective.towards", towards),
    pure("perspective.distance", |vm, inputs| {
        let (at, [x, y]) = (pose(vm)?.at, vm.numbers(inputs[0])?);
        Ok((x - at[0]).hypot(y - at[1]).into())
    }),
    pure("perspective.distance_xyz", |vm, inputs| {
        Ok(plus(vm.numbers(inputs[0])?, -1.0, pose(vm)?.at)).map(|way| dot(way, way).sqrt().into())
    }),
    op("perspective.arc", |vm, inputs| arc(vm, &[inputs[0], inputs[1], inputs[1], 0.into()], false)),
    op("perspective.ellipse_arc", |vm, inputs| arc(vm, inputs, false)),
    op("perspective.walk_arc", |vm, inputs| arc(vm, inputs, true)),
    op("perspective.perspective", |vm, _| set_perspective(vm, true, Edge::Window)),
    op("perspective.wrap", |vm, _| set_perspective(vm, false, Edge::Wrap)),
    op("perspective.window", |vm, _| set_perspective(vm, false, Edge::Window)),
    op("perspective.fence", |vm, _| set_perspective(vm, false, Edge::Fence)),
    op("perspective.begin_polygon", |vm, _| {
        if drawing_mut(vm).corners.take().is_some() {
            strictness::refuse(vm, strictness::fault(Kind::Abandoned, "a polygon has been started already"))?;
        }
        drawing_mut(vm).corners = Some(Vec::new());
        DONE
    }),
    op("perspective.set_slowness", |vm, inputs| {
        vm.machine.turtles.modes.slowness = vm.integer_in(inputs[0], 0..=i32::MAX.into())? as u32;
        DONE
    }),
    op("perspective.end_polygon", end_polygon),
    op("perspective.view_polygons", view_polygons),
    op("perspective.set_light", |vm, inputs| {
        let levels = Some(vm.numbers(inputs[0])?)
            .filter(|levels: &[f64; 2]| levels.iter().all(|level| (0.0..=1.0).contains(level)));
        drawing_mut(vm).light = levels.ok_or_else(|| bad(inputs[0]))?;
        view_polygons(vm, &[])
    }),
    pure("perspective.light", |vm, _| Ok(vm.heap.list_of(drawing(vm).light))),
    op("perspective.set_clip", set_clip),
];

fn is_in_perspective(vm: &Vm) -> bool {
    vm.machine.turtles.modes.perspective.is_some()
}

fn list(vm: &mut Vm, numbers: &[f64]) -> Value {
    let items: Vec<Value> = numbers.iter().map(|&number| moves::coordinate(vm, number)).collect();
    vm.heap.list(&items)
}

/// The pixel on which the turtle is seen.
pub fn pixel(vm: &Vm) -> Result<Point, Signal> {
    if !is_in_perspective(vm) {
        let turtle = turtles::one(vm, &[])?;
        return Ok(if vm.machine.desktop.states.has::<MainWindow>() { plotter::pixel(turtle) } else { turtle.pixel() });
    }
    let at = pose(vm)?.at;
    Ok(drawing_state::camera(&vm.machine).line(at, at).map_or((-1, -1), |[pixel, _]| graphics::pixel(pixel)))
}

/// The way that the turtle is seen to point.
pub fn seen_heading(vm: &Vm) -> Result<f64, Signal> {
    let (Pose { at, attitude }, flat) = (pose(vm)?, turtles::one(vm, &[])?.heading());
    let nose =
        drawing_state::camera(&vm.machine).line(at, plus(at, 1.0, attitude.0[1])).filter(|_| is_in_perspective(vm));
    Ok(nose.map_or(flat, |[from, to]| (to.0 - from.0).atan2(from.1 - to.1).to_degrees()))
}

/// A flat turtle can neither pitch nor roll, so it stays as it is.
fn turn(vm: &mut Vm, input: Value, turn: Turn, sign: f64) -> Outcome {
    let degrees = sign * vm.finite(input)?;
    if space::is_in_use(vm) { space::turn(vm, turn, degrees) } else { DONE }
}

fn replaced(vm: &Vm, mut vector: Vector, first: usize, inputs: &[Value]) -> Result<Vector, Signal> {
    for (part, &input) in vector[first..].iter_mut().zip(inputs) {
        *part = vm.finite(input)?;
    }
    Ok(vector)
}

/// Changes as many coordinates as there are inputs.
fn set_place(vm: &mut Vm, first: usize, inputs: &[Value]) -> Outcome {
    moves::go_to(vm, replaced(vm, pose(vm)?.at, first, inputs)?)
}

fn set_angles(vm: &mut Vm, first: usize, inputs: &[Value]) -> Outcome {
    moves::set_angles(vm, replaced(vm, pose(vm)?.attitude.angles(), first, inputs)?)
}

fn towards(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let [x, y, z] = plus(vm.numbers(inputs[0])?, -1.0, pose(vm)?.at);
    Ok(list(vm, &[0.0, (-z).atan2(x.hypot(y)), x.atan2(y)].map(|angle| angle.to_degrees().rem_euclid(360.0))))
}

/// The inputs are the sweep, the half-axes to the side and ahead, and the angle at which to start. The turtle stays at
/// the centre and the angles count from behind it. Or it `walks` the arc: then the half-axis ahead comes first, the
/// angles count from its left, and it turns by the sweep, so that arcs which follow one another make one ellipse.
fn arc(vm: &mut Vm, inputs: &[Value], walks: bool) -> Outcome {
    let number = |index: usize| vm.finite(inputs[index]);
    let (sweep, first, second, skipped) = (number(0)?, number(1)?, number(2)?, number(3)? % 360.0);
    let (across, along, start) = if walks { (second, first, skipped + 90.0) } else { (first, second, skipped) };
    let sweep = if sweep.abs() > 360.0 { sweep % 360.0 + 360_f64.copysign(sweep) } else { sweep };
    let point =
        |degrees: f64| Some(sin_cos_degrees(degrees)).map_or((0.0, 0.0), |(sin, cos)| (-across * sin, -along * cos));
    let (before, pen_down) = (pose(vm)?, turtles::one(vm, &[])?.pen_down);
    let plane = before.attitude.turned(Turn::RIGHT, if walks { -skipped } else { 0.0 });
    // With a multiple of four, a whole ellipse has corners at the ends of its axes.
    let segments = 4.0 * (sweep.abs().to_radians() * across.abs().max(along.abs()) / 16.0).ceil().clamp(3.0, 180.0);
    // Each move is from wherever the last one ended, since it may have wrapped.
    let mut last = if walks { point(start) } else { (0.0, 0.0) };
    let drawn = (usize::from(walks)..=segments as usize).try_for_each(|segment| {
        let next = point(start + sweep * segment as f64 / segments);
        turtles::change(vm, &[], |turtle| turtle.pen_down = pen_down && segment > 0)?;
        let to = plus(plus(pose(vm)?.at, next.0 - last.0, plane.0[0]), next.1 - last.1, plane.0[1]);
        last = next;
        moves::go_to(vm, to).map(drop)
    });
    turtles::change(vm, &[], |turtle| turtle.pen_down = pen_down)?;
    let turned = before.attitude.turned(Turn::RIGHT, sweep);
    set_pose(vm, if walks { Pose { attitude: turned, ..pose(vm)? } } else { before })?;
    drawn.and(DONE)
}

/// The mode is that of all turtles. Those that have strayed from the canvas come home when they are given an edge.
fn set_perspective(vm: &mut Vm, perspective: bool, edge: Edge) -> Outcome {
    drawing_state::set_perspective(&mut vm.machine, perspective);
    let is_own_display = vm.machine.desktop.states.has::<MainWindow>();
    for open in &mut vm.machine.turtles.all {
        (open.turtle.edge, open.pose) = (edge, open.pose.filter(|_| perspective));
        if is_own_display && edge != Edge::Window && !plotter::is_inside(&open.turtle, open.turtle.position) {
            open.turtle.position = (0.0, 0.0);
        }
    }
    if is_own_display { DONE } else { turtles::set_edge(vm, &[], edge) }
}

/// The first corner is where the first side starts, so three sides leave four.
fn end_polygon(vm: &mut Vm, _: &[Value]) -> Outcome {
    let corners = drawing_mut(vm).corners.take().unwrap_or_default();
    if corners.len() < 4 && is_in_perspective(vm) {
        strictness::refuse(vm, strictness::fault(Kind::Abandoned, "a polygon needs POLYSTART, and three sides"))?;
    }
    let (colour, state) = (vm.machine.turtles.numbered.pen.colour, drawing_mut(vm));
    if state.polygons.len() >= MOST_RECORDED {
        return Err(Error::new(Kind::OutOfMemory).into());
    }
    state.polygons.extend((corners.len() > 2).then_some((corners, colour)));
    DONE
}

fn view_polygons(vm: &mut Vm, _: &[Value]) -> Outcome {
    if drawing(vm).polygons.is_empty() {
        return DONE;
    }
    let (interrupt, camera) = (vm.machine.interrupt.clone(), drawing_state::camera(&vm.machine));
    let (light, state) = (drawing_state::specials(&vm.machine)[2].at, drawing_mut(vm));
    let (polygons, levels, screen) = (std::mem::take(&mut state.polygons), state.light, state.screen);
    let drawn = turtles::draw(vm, &[], 10_000, |_, surface| {
        surface.paint(surface.bounds(), screen);
        camera.render(surface, polygons.iter().take_while(|_| !interrupt.is_raised()), light, levels);
    });
    drawing_mut(vm).polygons = polygons;
    drawn
}

fn set_clip(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let clip = replaced(vm, [0.0; 3], 0, inputs)?;
    let fault = [!(1.0..179.0).contains(&clip[0]), clip[1] <= 0.0, clip[2] <= clip[1]].iter().position(|&wrong| wrong);
    drawing_mut(vm).clip = fault.map_or(Ok(clip), |index| Err(bad(inputs[index])))?;
    DONE
}
