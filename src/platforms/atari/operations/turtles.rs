//! The Atari's turtles: which are current, and their pens, colours, shapes and speeds.

use super::atari;
use crate::graphics::{DrawMode, Edge, PenMode};
use crate::platforms::atari::screen::ShapeEditor;
use crate::platforms::atari::shapes::Shape;
use crate::platforms::atari::turtles::{Choice, Player, TURTLES, tell};
use crate::platforms::atari::{Atari, frames};
use crate::primitives::turtle::{moves, turtles};
use crate::primitives::{op, pure};
use crate::value::Value;
use crate::vm::{DONE, Operation, Outcome, Signal, Vm, bad};

pub const OPERATIONS: &[Operation] = &[
    op("atari.tell", |vm, inputs| {
        if !atari(vm)?.has_picture {
            vm.machine.show_turtles();
        }
        choose(vm, inputs[0])
    }),
    pure("atari.who", |vm, _| who(vm)),
    op("atari.ask", |vm, inputs| {
        let (before, list) = (who(vm)?, vm.instructions(inputs[1])?);
        choose(vm, inputs[0])?;
        vm.and_then(vec![before], |vm, result, kept| choose(vm, kept[0]).map(|_| result));
        vm.run_list(list.into())
    }),
    op("atari.each", |vm, inputs| {
        let (before, list) = (who(vm)?, vm.instructions(inputs[0])?);
        run_for_next(vm, Value::NOTHING, &[before, list.into(), 0.into()])
    }),
    op("atari.home", |vm, _| home(vm)),
    op("atari.clear_screen", |vm, _| {
        vm.machine.scheduler.callbacks.remove_conditions();
        home(vm).and_then(|_| turtles::clean(vm, &[]))
    }),
    op("atari.wrap", |vm, _| set_edge(vm, Edge::Wrap)),
    op("atari.window", |vm, _| set_edge(vm, Edge::Window)),
    op("atari.pen_down", |vm, _| lower_pen(vm, PenMode::Paint)),
    op("atari.pen_erase", |vm, _| lower_pen(vm, PenMode::Erase)),
    op("atari.pen_reverse", |vm, _| lower_pen(vm, PenMode::Reverse)),
    pure("atari.pen", pen),
    op("atari.set_pen_number", |vm, inputs| {
        let cell = atari(vm).map(drop).and_then(|()| cell_of_pen(vm, inputs[0]))? as u32;
        turtles::change(vm, &[], |turtle| (turtle.brush.fore, turtle.brush.flip) = (cell, cell))
    }),
    pure("atari.pen_number", |vm, _| Ok((turtles::one(vm, &[])?.brush.fore.clamp(1, 3) - 1).into())),
    op("atari.set_pen_colour", set_pen_colour),
    pure("atari.pen_colour", |vm, inputs| {
        cell_of_pen(vm, inputs[0]).and_then(|cell| Ok(atari(vm)?.colours[cell].into()))
    }),
    op("atari.set_background", |vm, inputs| set_colour(vm, 0, inputs[0])),
    pure("atari.background", |vm, _| Ok(atari(vm)?.colours[0].into())),
    op("atari.set_colour", |vm, inputs| colour(vm, inputs[0]).and_then(|new| change(vm, |player| player.colour = new))),
    pure("atari.colour", |vm, _| Ok(first(vm)?.colour.into())),
    op("atari.set_shape", |vm, inputs| {
        vm.integer_in(inputs[0], 0..=15).and_then(|new| change(vm, |player| player.shape = new as usize))
    }),
    pure("atari.shape", |vm, _| Ok(first(vm)?.shape.into())),
    op("atari.put_shape", put_shape),
    pure("atari.get_shape", |vm, inputs| shape(vm, inputs[0]).map(|(_, rows)| vm.heap.list_of(rows))),
    op("atari.edit_shape", |vm, inputs| {
        let (number, rows) = shape(vm, inputs[0])?;
        atari(vm)?.shape_editor = Some(ShapeEditor::new(number, rows));
        vm.wait_for(|machine| Atari::of(&machine.desktop).is_none_or(|atari| atari.shape_editor.is_none()))
    }),
    op("atari.set_speed", set_speed),
    pure("atari.speed", |vm, _| Ok(first(vm)?.speed.into())),
    op("atari.set_scrunch", set_scrunch),
];

const TOO_FAST: f64 = 200.0;

pub fn turtle_number(vm: &Vm, input: Value) -> Result<usize, Signal> {
    Ok(vm.integer_in(input, 0..=TURTLES as i64 - 1)? as usize)
}

/// What the drawing holds where a pen has drawn.
pub fn cell_of_pen(vm: &Vm, input: Value) -> Result<usize, Signal> {
    Ok(vm.integer_in(input, 0..=2)? as usize + 1)
}

fn colour(vm: &Vm, input: Value) -> Result<u8, Signal> {
    Ok(vm.integer_in(input, 0..=127)? as u8)
}

fn choose(vm: &mut Vm, input: Value) -> Outcome {
    let numbers: Result<Vec<usize>, Signal> = vm.spread(&[input]).into_iter().map(|it| turtle_number(vm, it)).collect();
    let numbers = numbers.ok().filter(|numbers| !numbers.is_empty()).ok_or_else(|| bad(input))?;
    atari(vm)?;
    tell(&mut vm.machine, Choice { numbers, is_list: !input.is_word() });
    DONE
}

fn who(vm: &mut Vm) -> Outcome {
    let Choice { numbers, is_list } = atari(vm)?.choice.clone();
    Ok(if is_list { vm.heap.list_of(numbers) } else { numbers[0].into() })
}

/// One step of `EACH`, which keeps the turtles, the instructions, and how many turtles have had their turn.
fn run_for_next(vm: &mut Vm, result: Value, kept: &[Value]) -> Outcome {
    let done = kept[2].as_float() as usize;
    match vm.spread(&kept[..1]).get(done).filter(|_| result.is_nothing()) {
        None => choose(vm, kept[0]).map(|_| result),
        Some(&number) => {
            choose(vm, number)?;
            vm.and_then(vec![kept[0], kept[1], (done + 1).into()], run_for_next);
            vm.run_list(kept[1])
        }
    }
}

/// The turtle that a question is about.
fn first(vm: &mut Vm) -> Result<Player, Signal> {
    atari(vm).map(|atari| atari.players[atari.choice.numbers[0]])
}

/// Changes each of the current turtles.
fn change(vm: &mut Vm, change: impl Fn(&mut Player)) -> Outcome {
    let Atari { choice, players, .. } = atari(vm)?;
    choice.numbers.iter().for_each(|&number| change(&mut players[number]));
    vm.machine.show_turtles();
    DONE
}

/// Whether the Atari's display is in use. If it is not, the words that other Logos have too still work.
fn is_at_home(vm: &Vm) -> bool {
    Atari::of(&vm.machine.desktop).is_some()
}

fn home(vm: &mut Vm) -> Outcome {
    if is_at_home(vm) {
        change(vm, |player| player.speed = 0.0)?;
    }
    moves::home(vm, &[])
}

/// The edge is the same for all turtles, and a change of it sends them home.
fn set_edge(vm: &mut Vm, edge: Edge) -> Outcome {
    if is_at_home(vm) {
        for turtle in
            vm.machine.turtles.all.iter_mut().map(|open| &mut open.turtle).filter(|turtle| turtle.edge != edge)
        {
            (turtle.edge, turtle.position) = (edge, (0.0, 0.0));
            turtle.set_heading(0.0);
        }
    }
    turtles::set_edge(vm, &[], edge)
}

fn lower_pen(vm: &mut Vm, mode: PenMode) -> Outcome {
    turtles::set_foreign_mode(vm, mode)?;
    turtles::change(vm, &[], |turtle| turtle.pen_down = true)
}

fn pen(vm: &mut Vm, _: &[Value]) -> Outcome {
    let state = match turtles::one(vm, &[])? {
        turtle if !turtle.pen_down => "PU",
        turtle if turtle.brush.erases() => "PE",
        turtle if turtle.brush.mode.has(DrawMode::COMPLEMENT) => "PX",
        _ => "PD",
    };
    Ok(vm.heap.word(state))
}

fn set_colour(vm: &mut Vm, cell: usize, input: Value) -> Outcome {
    atari(vm)?.colours[cell] = colour(vm, input)?;
    vm.machine.show_turtles();
    DONE
}

/// On another display a turtle has one pen, which takes the colour.
fn set_pen_colour(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let cell = cell_of_pen(vm, inputs[0])?;
    if is_at_home(vm) {
        return set_colour(vm, cell, inputs[1]);
    }
    turtles::set_foreign_colour(vm, &[], vm.dialect.profile.turtle.colours[usize::from(colour(vm, inputs[1])?)])
}

/// The number and the rows of a shape that a program may change.
fn shape(vm: &mut Vm, input: Value) -> Result<(usize, Shape), Signal> {
    let number = vm.integer_in(input, 1..=15)? as usize;
    Ok((number, atari(vm)?.shapes[number]))
}

fn put_shape(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let (number, _) = shape(vm, inputs[0])?;
    let rows: Option<Vec<u8>> =
        vm.items(inputs[1])?.into_iter().map(|row| Some(vm.integer_in(row, 0..=255).ok()? as u8)).collect();
    atari(vm)?.shapes[number] = rows.and_then(|rows| rows.try_into().ok()).ok_or_else(|| bad(inputs[1]))?;
    DONE
}

fn set_speed(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let speed = Some(vm.finite(inputs[0])?).filter(|speed| speed.abs() < TOO_FAST).ok_or_else(|| bad(inputs[0]))?;
    // The frames that have passed belong to the old speed.
    frames::catch_up(&mut vm.machine);
    if speed != 0.0 {
        vm.machine.pace_against_clock();
    }
    change(vm, |player| player.speed = speed)
}

/// The turtles stay where they are on the screen.
fn set_scrunch(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let ratio = Some(vm.finite(inputs[0])?).filter(|ratio| (1e-3..=1e3).contains(&ratio.abs()));
    let cells = ratio.ok_or_else(|| bad(inputs[0]))? / 2.0;
    atari(vm)?;
    for open in &mut vm.machine.turtles.all {
        open.turtle.position.1 *= open.turtle.frame.scale.1 / cells;
        open.turtle.frame.scale.1 = cells;
    }
    DONE
}
