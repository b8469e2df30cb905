//! How MSWLogo's turtle meets the edges of its canvas, and which dots its lines have.
//!
//! The turtle may stand as far from home as half the canvas, either way, so the last column and row of places have no
//! pixels. Places are reckoned here in pixels from home, with y upwards.

use crate::graphics::{self, Brush, DrawMode, Edge, Plotter, Point, Surface, Turtle};
use std::cell::Cell;

type Position = (f64, f64);

/// A move that wraps more often than this has long since painted all that it will, so the rest is not drawn.
const MOST_WRAPS: usize = 4096;
/// How far beyond an edge rounding errors may put a turtle that is meant to be on it.
const SLACK: f64 = 1e-6;

/// The dot at the end of the last line. MSWLogo left it out and FMSLogo paints it, so it is painted, and a fill that
/// starts there takes it back first.
#[derive(Clone, Copy)]
pub struct LastDot {
    at: Point,
    before: u32,
    after: u32,
}

impl LastDot {
    pub fn take_back(self, at: Point, surface: &mut Surface) {
        if at == self.at {
            surface.change(at, |pixel| if pixel == self.after { self.before } else { pixel });
        }
    }
}

#[derive(Default)]
pub struct CanvasPlotter {
    pub last_dot: Cell<Option<LastDot>>,
}

impl Plotter for CanvasPlotter {
    #[inline]
    fn move_to(&self, turtle: &mut Turtle, target: Position, surface: &mut Surface) -> bool {
        move_to(turtle, target, surface, &self.last_dot)
    }
}

fn from_home(turtle: &Turtle, (x, y): Position) -> [f64; 2] {
    [x * turtle.frame.scale.0, y * turtle.frame.scale.1]
}

fn limits(turtle: &Turtle) -> [f64; 2] {
    [turtle.frame.home.0.max(0.5), turtle.frame.home.1.max(0.5)]
}

/// Halves are rounded away from home. Lines round them right and down, so the other two ways get a nudge.
#[inline]
fn on_canvas(turtle: &Turtle, [x, y]: [f64; 2]) -> Position {
    let nudged = |offset: f64| if offset < 0.0 { offset - 2e-6 } else { offset };
    (turtle.frame.home.0 + nudged(x), turtle.frame.home.1 + nudged(-y))
}

/// The pixel that a turtle stands on.
pub fn pixel(turtle: &Turtle) -> Point {
    graphics::pixel(on_canvas(turtle, from_home(turtle, turtle.position)))
}

#[inline]
pub fn is_inside(turtle: &Turtle, position: Position) -> bool {
    let ([x, y], limits) = (from_home(turtle, position), limits(turtle));
    x.abs() <= limits[0] + SLACK && y.abs() <= limits[1] + SLACK
}

/// Draws a line between two places on the surface. A thin reversing pen leaves out the last dot, so that corners stay.
#[inline]
pub fn line(surface: &mut Surface, [from, to]: [Position; 2], brush: &mut Brush, last_dot: &Cell<Option<LastDot>>) {
    let (at, is_thin) = (graphics::pixel(to), brush.width < 2.0);
    let before = surface.get(at);
    surface.line(from, to, brush);
    if is_thin && brush.mode.has(DrawMode::COMPLEMENT) {
        surface.plot(at, true, brush);
    }
    // A move that stays within one pixel has not reached a new dot.
    let before =
        last_dot.get().filter(|dot| dot.at == at && Some(dot.after) == before).map(|dot| dot.before).or(before);
    last_dot.set(before.filter(|_| is_thin).map(|before| LastDot { at, before, after: brush.fore }));
}

#[inline]
fn stroke(turtle: &mut Turtle, ends: [[f64; 2]; 2], surface: &mut Surface, last_dot: &Cell<Option<LastDot>>) {
    if turtle.pen_down {
        line(surface, [on_canvas(turtle, ends[0]), on_canvas(turtle, ends[1])], &mut turtle.brush, last_dot);
    } else {
        last_dot.set(None);
    }
}

/// Moves, and draws if the pen is down. False if the fence stopped the turtle, or the place is infinite.
#[inline]
fn move_to(turtle: &mut Turtle, target: Position, surface: &mut Surface, last_dot: &Cell<Option<LastDot>>) -> bool {
    let (from, to) = (from_home(turtle, turtle.position), from_home(turtle, target));
    if !(to[0] - from[0]).is_finite() || !(to[1] - from[1]).is_finite() {
        return false;
    }
    if turtle.edge != Edge::Window && !is_inside(turtle, target) {
        return cross_edges(turtle, target, surface, last_dot);
    }
    stroke(turtle, [from, to], surface, last_dot);
    turtle.position = target;
    true
}

fn cross_edges(turtle: &mut Turtle, target: Position, surface: &mut Surface, last_dot: &Cell<Option<LastDot>>) -> bool {
    let (limits, start, goal) = (limits(turtle), turtle.position, from_home(turtle, target));
    let inside = |place: [f64; 2]| [0, 1].map(|axis| place[axis].clamp(-limits[axis], limits[axis]));
    let (mut from, mut to) = (inside(from_home(turtle, start)), goal);
    // With a scrunch of zero, pixels say nothing of steps.
    let scale = turtle.frame.scale;
    let in_steps = |[x, y]: [f64; 2]| {
        (if scale.0 == 0.0 { target.0 } else { x / scale.0 }, if scale.1 == 0.0 { target.1 } else { y / scale.1 })
    };
    for _ in 0..MOST_WRAPS {
        // How far along the line each axis reaches its limit.
        let reaches = [0, 1].map(|axis| match to[axis].abs() > limits[axis] + SLACK {
            true => (limits[axis].copysign(to[axis]) - from[axis]) / (to[axis] - from[axis]),
            false => f64::INFINITY,
        });
        let axis = usize::from(reaches[1] < reaches[0]);
        if reaches[axis] == f64::INFINITY {
            stroke(turtle, [from, to], surface, last_dot);
            break;
        }
        let mut exit = inside([0, 1].map(|other| from[other] + reaches[axis] * (to[other] - from[other])));
        exit[axis] = limits[axis].copysign(to[axis]);
        stroke(turtle, [from, exit], surface, last_dot);
        if turtle.edge == Edge::Fence {
            turtle.position = in_steps(exit);
            return false;
        }
        let nearer = to[axis] - 2.0 * exit[axis];
        // So far out, a float cannot count the wraps.
        if nearer == to[axis] {
            break;
        }
        (from, to[axis]) = (exit, nearer);
        from[axis] = -exit[axis];
    }
    turtle.position = in_steps([0, 1].map(|axis| {
        let (rest, limit) = (goal[axis] % (2.0 * limits[axis]), limits[axis]);
        if rest.abs() > limit + SLACK { rest - 2.0 * limit.copysign(rest) } else { rest }
    }));
    true
}
