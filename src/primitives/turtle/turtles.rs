//! Which turtles obey, and their pens and edges. A command is for the turtles that its last inputs point to, or with
//! none, for the selected one or all the active ones.

use crate::error::{Error, Kind};
use crate::graphics::{Edge, PenMode, Surface, Turtle};
use crate::machine::{Machine, OpenTurtle};
use crate::primitives::workspace::definitions;
use crate::primitives::{op, pure};
use crate::ui::Handle;
use crate::value::{Heap, Value};
use crate::vm::{DONE, Job, Operation, Outcome, Signal, Vm, bad};

pub const OPERATIONS: &[Operation] = &[
    op("turtle.clean", clean),
    op("turtle.dot", |vm, inputs| {
        draw(vm, inputs, 1, |turtle, surface| surface.plot(turtle.pixel(), true, &turtle.brush))
    }),
    op("turtle.arc", arc),
    op("turtle.pen_down", |vm, inputs| change(vm, inputs, |turtle| turtle.pen_down = true)),
    op("turtle.pen_up", |vm, inputs| change(vm, inputs, |turtle| turtle.pen_down = false)),
    op("turtle.show", |vm, inputs| draw(vm, inputs, 0, |turtle, _| turtle.shown = true)),
    op("turtle.hide", |vm, inputs| change(vm, inputs, |turtle| turtle.shown = false)),
    op("turtle.wrap", |vm, inputs| set_edge(vm, inputs, Edge::Wrap)),
    op("turtle.window", |vm, inputs| set_edge(vm, inputs, Edge::Window)),
    op("turtle.fence", |vm, inputs| set_edge(vm, inputs, Edge::Fence)),
    pure("turtle.is_pen_down", |vm, inputs| Ok(one(vm, inputs)?.pen_down.into())),
    pure("turtle.is_shown", |vm, inputs| Ok(one(vm, inputs)?.shown.into())),
];

/// The address that a pointer such as `@1024` holds.
pub fn address_in(heap: &Heap, value: Value) -> Option<u32> {
    let text = heap.text(value)?;
    text.strip_prefix('@').filter(|digits| !digits.starts_with('+'))?.parse().ok()
}

/// The index of the turtle that an input points to.
pub fn pointed_to(vm: &Vm, input: Value) -> Result<usize, Signal> {
    address_in(&vm.heap, input).and_then(|address| vm.machine.turtle_index(Handle(address))).ok_or_else(|| bad(input))
}

/// The indices of the turtles that inputs point to.
pub fn named(vm: &Vm, inputs: &[Value]) -> Result<Vec<usize>, Signal> {
    vm.spread(inputs).into_iter().map(|input| pointed_to(vm, input)).collect()
}

/// Does something to each turtle that a command is for. `act` says whether the turtle stayed in bounds.
#[inline]
fn each(vm: &mut Vm, inputs: &[Value], mut act: impl FnMut(&mut Machine, usize) -> bool) -> Outcome {
    let mut inside = true;
    if vm.machine.desktop.turtle_commands_show_picture {
        vm.machine.show_turtles();
    }
    if !inputs.is_empty() {
        named(vm, inputs)?.into_iter().for_each(|index| inside &= act(&mut vm.machine, index));
    } else if let Some(index) = vm.machine.turtles.selected.filter(|&index| index < vm.machine.turtles.all.len()) {
        inside = act(&mut vm.machine, index);
    } else if vm.machine.turtles.all.is_empty()
        && (!takes_turtle_for_granted(vm) || vm.machine.open_spare_turtle().is_none())
    {
        return provide(vm);
    } else {
        for index in 0..vm.machine.turtles.all.len() {
            inside &= !vm.machine.turtles.all[index].active || vm.heap.must_give_up() || act(&mut vm.machine, index);
        }
    }
    if inside { DONE } else { Err(Error::new(Kind::OutOfBounds).into()) }
}

/// Whether the running word is of a dialect that takes a turtle for granted, or is on such a dialect's desktop.
fn takes_turtle_for_granted(vm: &Vm) -> bool {
    vm.dialect.profile.turtle.turtle_provider.is_none() || vm.spoken.profile.turtle.turtle_provider.is_none()
}

/// Gives a colour to the turtles of a display that is not the dialect's own.
pub fn set_foreign_colour(vm: &mut Vm, inputs: &[Value], rgb: u32) -> Outcome {
    each(vm, inputs, |machine, index| {
        machine.set_foreign_colour(index, rgb);
        true
    })
}

pub fn set_foreign_mode(vm: &mut Vm, mode: PenMode) -> Outcome {
    each(vm, &[], |machine, index| {
        machine.set_foreign_mode(index, mode);
        true
    })
}

/// The turtle that is selected, which is opened if there is none.
pub fn selected(vm: &mut Vm) -> Result<&mut OpenTurtle, Signal> {
    change(vm, &[], |_| {})?;
    Ok(vm.machine.turtles.all.get_mut(vm.machine.turtles.selected.unwrap_or(0)).ok_or(Error::new(Kind::NoTurtle))?)
}

/// A command has found no turtle. One is opened, and the command is tried again, unless a program has closed its own
/// turtles: then the command does nothing.
#[cold]
fn provide(vm: &mut Vm) -> Outcome {
    if vm.machine.turtles.has_had_any && !(vm.machine.mode.is_interactive() && vm.is_typed()) {
        return DONE;
    }
    let provider = vm.dialect.profile.turtle.turtle_provider.as_deref().unwrap_or_default();
    let word = vm.heap.word(provider);
    let is_offered = vm.name(word).is_ok_and(|name| vm.workspace.offered(name).is_some());
    if (!is_offered && definitions::meaning(vm, word).is_none()) || std::mem::take(&mut vm.settings.awaits_turtle) {
        return Err(Error::new(Kind::NoTurtle).into());
    }
    vm.settings.awaits_turtle = true;
    vm.interrupt_with_load(Job::new("", provider));
    Ok(Value::PENDING)
}

pub fn change(vm: &mut Vm, inputs: &[Value], change: impl Fn(&mut Turtle)) -> Outcome {
    each(vm, inputs, |machine, index| {
        change(&mut machine.turtles.all[index].turtle);
        true
    })
}

/// Changes turtles as `change` does, with each turtle's window to draw in, which is brought into view. `work` is about
/// how much that takes.
#[inline]
pub fn on_window(
    vm: &mut Vm,
    inputs: &[Value],
    work: usize,
    act: impl Fn(&mut Turtle, &mut Surface) -> bool,
) -> Outcome {
    vm.machine.show_turtles();
    vm.spend(work * vm.machine.turtles.selected.map_or(vm.machine.turtles.all.len(), |_| 1));
    each(vm, inputs, |machine, index| machine.draw_with(index, &act))
}

pub fn draw(vm: &mut Vm, inputs: &[Value], work: usize, draw: impl Fn(&mut Turtle, &mut Surface)) -> Outcome {
    on_window(vm, inputs, work, |turtle, surface| {
        draw(turtle, surface);
        true
    })
}

pub fn clean(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    if vm.machine.recording.track.is_some() && !vm.machine.turtles.all.is_empty() {
        each(vm, inputs, |machine, index| {
            machine.recording.track.iter_mut().for_each(|track| track.hide(machine.turtles.all[index].window));
            true
        })?;
    }
    draw(vm, inputs, 1000, |turtle, surface| match &turtle.plotter {
        Some(plotter) => plotter.clear(&turtle.brush, surface),
        None => surface.paint(surface.bounds(), turtle.brush.back),
    })
}

fn arc(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let (angle, radius) = (vm.finite(inputs[0])?, vm.finite(inputs[1])?);
    draw(vm, &[], 100, |turtle, surface| turtle.arc(angle, radius, surface))
}

/// A turtle that has strayed outside its window comes home when it is given an edge.
pub fn set_edge(vm: &mut Vm, inputs: &[Value], edge: Edge) -> Outcome {
    draw(vm, inputs, 0, |turtle, surface| {
        turtle.edge = edge;
        if edge != Edge::Window && !surface.bounds().contains(turtle.pixel()) {
            turtle.position = (0.0, 0.0);
        }
    })
}

/// The turtle that a question is about.
pub fn one<'a>(vm: &'a Vm, inputs: &[Value]) -> Result<&'a Turtle, Signal> {
    let open = match inputs.first() {
        Some(&input) => &vm.machine.turtles.all[pointed_to(vm, input)?],
        None if vm.machine.turtles.all.is_empty() && takes_turtle_for_granted(vm) => {
            return Ok(&vm.machine.turtles.spare);
        }
        None => vm
            .machine
            .turtles
            .all
            .iter()
            .skip(vm.machine.turtles.selected.unwrap_or(vm.machine.turtles.numbered.reporter))
            .find(|open| open.active)
            .ok_or(Error::new(Kind::NoTurtle))?,
    };
    Ok(&open.turtle)
}

/// A coordinate without the rounding errors that many small steps leave in its last digits.
pub fn tidy(vm: &Vm, number: f64) -> Value {
    let scale = 10f64.powi(vm.dialect.profile.turtle.turtle_decimals);
    // Cut off, as Berkeley Logo does; but 99.99999999999 is 100.
    vm.real(if number.abs() < 1e15 / scale {
        (number * scale + 0.01_f64.copysign(number)).trunc() / scale
    } else {
        number
    })
}

pub fn pair(vm: &mut Vm, (x, y): (f64, f64)) -> Value {
    vm.heap.list_of([tidy(vm, x), tidy(vm, y)])
}
