//! The turtle on the Apple II's screen: its colours, its field and its pictures.

use crate::error::{Error, Kind};
use crate::graphics::{Edge, PenMode, Point, Segment};
use crate::platforms::apple2::hires::{self, DotRule, Ink, Pen, SCREEN};
use crate::platforms::apple2::memory::{self, AppleState, HIRES_PAGE};
use crate::platforms::apple2::plotter::{dot_of, is_inside_fence, wrapped, wrapped_dot};
use crate::platforms::apple2::screen::{Apple, picture};
use crate::primitives::files::whole_files::{self, cannot_open, failed};
use crate::primitives::turtle::turtles;
use crate::primitives::{op, pure};
use crate::ui::Layout;
use crate::value::Value;
use crate::vm::{DONE, Operation, Outcome, Signal, Vm, bad};

pub const OPERATIONS: &[Operation] = &[
    op("hires.pen_down", |vm, _| set_state(vm, 0)),
    op("hires.pen_erase", |vm, _| set_state(vm, 1)),
    op("hires.pen_reverse", |vm, _| set_state(vm, 2)),
    op("hires.set_pen_colour", |vm, inputs| set_colour(vm, inputs[0])),
    op("hires.set_background", set_background),
    op("hires.set_pen", set_pen),
    pure("hires.pen_colour", |vm, _| Ok(pen(vm)?.colour.into())),
    pure("hires.background", |vm, _| Ok(pen(vm)?.background.into())),
    pure("hires.pen_state", |vm, _| state(vm)),
    pure("hires.pen", |vm, _| Ok([state(vm)?, pen(vm)?.colour.into()]).map(|parts| vm.heap.list(&parts))),
    op("hires.dot", dot),
    op("hires.has_dot", has_dot),
    op("hires.fill", fill),
    op("hires.fence", |vm, _| set_edge(vm, Edge::Fence)),
    op("hires.wrap", |vm, _| set_edge(vm, Edge::Wrap)),
    pure("hires.scrunch", |vm, _| Ok(vm.real(turtles::one(vm, &[])?.frame.scale.1))),
    op("hires.set_scrunch", set_scrunch),
    op("hires.save", save),
    op("hires.load", load),
    op("hires.print", print),
];

/// The names of the pen's states. The last is that of a pen that is up, whatever its mode.
const STATES: [&str; 4] = ["PENDOWN", "PENERASE", "PENREVERSE", "PENUP"];
const MODES: [PenMode; 3] = [PenMode::Paint, PenMode::Erase, PenMode::Reverse];

/// The turtle's pen, where there is an Apple's screen.
fn own_pen(vm: &Vm) -> Result<(Pen, DotRule), Signal> {
    let dot_rule = vm.machine.desktop.states.find::<Apple>().ok_or_else(super::hardware::no_apple)?.dot_rule;
    Ok((Pen::of(&turtles::one(vm, &[])?.brush), dot_rule))
}

/// The turtle's pen; or on another computer's display, the one that is kept for the Apple's procedures.
pub(super) fn pen(vm: &Vm) -> Result<Pen, Signal> {
    if vm.machine.desktop.states.has::<Apple>() {
        Ok(own_pen(vm)?.0)
    } else {
        Ok(vm.machine.states.get::<AppleState>().foreign_pen)
    }
}

fn state(vm: &mut Vm) -> Outcome {
    let index = if turtles::one(vm, &[])?.pen_down { pen(vm)?.mode as usize } else { MODES.len() };
    Ok(vm.heap.word(STATES[index]))
}

fn set_state(vm: &mut Vm, index: usize) -> Outcome {
    let mode = MODES.get(index).copied().unwrap_or(PenMode::Paint);
    set_mode(vm, mode)?;
    turtles::change(vm, &[], |turtle| turtle.pen_down = index < MODES.len())
}

pub(super) fn set_mode(vm: &mut Vm, mode: PenMode) -> Outcome {
    vm.machine.states.get_mut::<AppleState>().foreign_pen.mode = mode;
    turtles::set_foreign_mode(vm, mode)
}

pub(super) fn set_colour(vm: &mut Vm, input: Value) -> Outcome {
    let colour = vm.integer_in(input, 0..=5)? as u8;
    vm.machine.states.get_mut::<AppleState>().foreign_pen.colour = colour;
    if vm.machine.desktop.states.has::<Apple>() {
        turtles::change(vm, &[], |turtle| turtle.brush.fore = colour.into())
    } else {
        turtles::set_foreign_colour(vm, &[], vm.dialect.profile.turtle.colours[usize::from(colour)])
    }
}

fn set_pen(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let [state, colour] = <[Value; 2]>::try_from(vm.items(inputs[0])?).map_err(|_| bad(inputs[0]))?;
    let index = STATES.iter().position(|name| vm.heap.is_keyword(state, name)).ok_or_else(|| bad(inputs[0]))?;
    set_colour(vm, colour).and_then(|_| set_state(vm, index))
}

pub(super) fn set_background(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let (old, new) = (own_pen(vm)?.0.background, vm.integer_in(inputs[0], 0..=6)? as u8);
    turtles::draw(vm, &[], 1000, |_, surface| hires::change_background(surface, old, new))?;
    vm.machine.turtles.all.iter_mut().for_each(|open| open.turtle.brush.back = new.into());
    DONE
}

/// The dot of a position. In 1982 it wraps or meets the fence as the turtle would; Logo II refuses one off the screen.
fn dot_at(vm: &Vm, input: Value) -> Result<Point, Signal> {
    let turtle = turtles::one(vm, &[])?;
    let dot = dot_of(turtle, vm.numbers::<2>(input)?.into()).ok_or(Error::new(Kind::OutOfBounds))?;
    match turtle.edge {
        Edge::Window => Ok(dot),
        _ if vm.dialect.profile.turtle.dots_stay_on_screen && !SCREEN.contains(dot) && !is_inside_fence(dot) => {
            Err(bad(vm.items(input)?[usize::from((0..SCREEN.width).contains(&dot.0))]))
        }
        Edge::Fence if !is_inside_fence(dot) => Err(Error::new(Kind::OutOfBounds).into()),
        Edge::Fence => Ok(dot),
        Edge::Wrap => Ok(wrapped_dot(dot)),
    }
}

/// In 1982 a dot obeys the pen. Logo II paints it even with a pen that is up or reverses.
fn dot(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let Ok((mut pen, dot_rule)) = own_pen(vm) else {
        let at = turtles::one(vm, &[])?.frame.to_pixels(vm.numbers::<2>(inputs[0])?.into());
        return turtles::draw(vm, &[], 1, |turtle, surface| surface.line(at, at, &mut turtle.brush));
    };
    let (at, obeys_pen) = (dot_at(vm, inputs[0])?, vm.dialect.profile.turtle.dots_obey_pen);
    if pen.mode == PenMode::Reverse && !obeys_pen {
        pen.mode = PenMode::Paint;
    }
    turtles::draw(vm, &[], 1, |turtle, surface| {
        if turtle.pen_down || !obeys_pen {
            hires::plot(surface, at, &Ink::of(pen, dot_rule));
            let ends = [(at.0.into(), at.1.into()); 2];
            surface.segments.iter_mut().for_each(|segments| segments.push(Segment { ends, brush: turtle.brush }));
        }
    })
}

fn has_dot(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let (background, at) = (own_pen(vm)?.0.background, dot_at(vm, inputs[0])?);
    let found = std::cell::Cell::new(false);
    turtles::draw(vm, &[], 1, |_, surface| found.set(hires::has_dot(surface, at, background)))?;
    Ok(found.get().into())
}

fn fill(vm: &mut Vm, _: &[Value]) -> Outcome {
    let (pen, dot_rule) = own_pen(vm)?;
    turtles::draw(vm, &[], 5000, |turtle, surface| {
        if let Some(dot) = dot_of(turtle, turtle.position).filter(|_| turtle.pen_down) {
            hires::fill(surface, dot, pen, dot_rule);
        }
    })
}

/// Logo II sends a turtle that is off the screen home. In 1982 it cannot be fenced in, and wraps back on.
fn set_edge(vm: &mut Vm, edge: Edge) -> Outcome {
    if !vm.machine.desktop.states.has::<Apple>() {
        return turtles::set_edge(vm, &[], edge);
    }
    let turtle = turtles::one(vm, &[])?;
    let position = match dot_of(turtle, turtle.position) {
        Some(dot) if SCREEN.contains(dot) || (edge == Edge::Fence && is_inside_fence(dot)) => turtle.position,
        _ if vm.dialect.profile.turtle.edges_send_turtle_home => (0.0, 0.0),
        Some(dot) if edge == Edge::Wrap => wrapped(turtle, turtle.position, dot),
        _ => return Err(Error::new(Kind::OutOfBounds).into()),
    };
    turtles::change(vm, &[], |turtle| (turtle.edge, turtle.position) = (edge, position))
}

/// The turtle stays on its pixel. The ratio is taken at the six digits that it shows, so that .8 is exactly that.
fn set_scrunch(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let ratio = Some((vm.finite(inputs[0])? * 1e6).round() / 1e6)
        .filter(|ratio| ratio.is_normal())
        .ok_or_else(|| bad(inputs[0]))?;
    turtles::change(vm, &[], |turtle| {
        turtle.position.1 *= turtle.frame.scale.1 / ratio;
        turtle.frame.scale.1 = ratio;
    })
}

/// A picture is the 8 KB of the screen's page.
fn save(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let page: Vec<u8> = HIRES_PAGE.map(|address| memory::examine(&mut vm.machine, 0, address)).collect();
    whole_files::write(vm, inputs[0], &page)
}

/// The last eight bytes of the page are not shown, and were often left out to save a sector. MIT Logo adds two.
pub(super) fn load(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let page = whole_files::read(vm, inputs[0])?;
    if !(HIRES_PAGE.len() - 8..=HIRES_PAGE.len() + 2).contains(&page.len()) {
        let error = Error::about(Kind::BadInput, inputs[0]);
        return Err(error.or_finer(Kind::WrongFileType, inputs[0]).into());
    }
    HIRES_PAGE.zip(page).for_each(|(address, byte)| memory::deposit(&mut vm.machine, 0, address, byte));
    vm.machine.show_turtles();
    DONE
}

/// Each printout is a new file.
fn print(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    vm.integer_in(inputs[0], 1..=7)?;
    let layout = vm.machine.desktop.layout.ok_or_else(super::hardware::no_apple)?;
    vm.machine.desktop.layout = Some(Layout::Full);
    let picture = picture::screenshot(&vm.machine.desktop).unwrap_or_else(|| vm.machine.screenshot());
    vm.machine.desktop.layout = Some(layout);
    for number in 1.. {
        let name = vm.heap.word(&format!("PRINTER.{number}.PNG"));
        let file = whole_files::permit(vm, name)?;
        if !file.exists() {
            file.write(&picture.to_png(None).map_err(failed(name))?).map_err(cannot_open(name))?;
            vm.machine.notice(&format!("The picture is in {}", file.path().display()));
            break;
        }
    }
    DONE
}
