//! How a turtle moves on the Apple II's screen. Lines, wrapping and the fence all go by its dot, not by its exact
//! place.

use super::hires::{self, DotRule, Ink, Pen, SCREEN};
use crate::graphics::{Brush, Edge, Plotter, Point, Segment, Surface, Turtle};

type Position = (f64, f64);

const HOME: Point = (SCREEN.width / 2, SCREEN.height / 2);
/// The turtle's whole field reaches this many dots from home.
const FARTHEST: f64 = 16384.0;

/// The column and row of a position, which may be off the screen. `None` if it is too far away to have any.
pub fn dot_of(turtle: &Turtle, (x, y): Position) -> Option<Point> {
    // A half goes away from home, even if arithmetic has left it a little short.
    let round = |at: f64| (at.abs() <= FARTHEST).then(|| (at + 0.500_001_f64.copysign(at)) as i32);
    Some((HOME.0 + round(x * turtle.frame.scale.0)?, HOME.1 - round(y * turtle.frame.scale.1)?))
}

/// Whether a fence allows a dot. The originals' fence stands one row lower than their screen.
pub fn is_inside_fence(dot: Point) -> bool {
    SCREEN.moved((0, 1)).contains(dot)
}

/// The dot on the screen that wrapping makes of any other.
pub fn wrapped_dot((x, y): Point) -> Point {
    (x.rem_euclid(SCREEN.width), y.rem_euclid(SCREEN.height))
}

/// The position that wrapping makes of one that has this dot.
pub fn wrapped(turtle: &Turtle, (x, y): Position, dot: Point) -> Position {
    let (on_screen, scale) = (wrapped_dot(dot), turtle.frame.scale);
    (x + f64::from(on_screen.0 - dot.0) / scale.0, y - f64::from(on_screen.1 - dot.1) / scale.1)
}

/// Visits the dots of a line from its upper end, and gives their number.
#[inline]
fn walk(from: Point, to: Point, mut visit: impl FnMut(Point)) -> u32 {
    let (mut at, end) = if to.1 < from.1 { (to, from) } else { (from, to) };
    let (width, height, sideways) = ((end.0 - at.0).abs(), end.1 - at.1, ((end.0 - at.0).signum(), 0));
    let (longer, shorter, along, across) =
        if width >= height { (width, height, sideways, (0, 1)) } else { (height, width, (0, 1), sideways) };
    let mut error = longer / 2;
    for _ in 0..=longer {
        visit(at);
        (at, error) = ((at.0 + along.0, at.1 + along.1), error + shorter);
        if error >= longer {
            (at, error) = ((at.0 + across.0, at.1 + across.1), error - longer);
        }
    }
    longer as u32 + 1
}

/// Keeps a line for a drawing in SVG. One that wraps is kept once for each copy of the screen that it crosses.
#[cold]
fn record(turtle: &Turtle, target: Position, dots: [Point; 2], segments: &mut Vec<Segment>) {
    let mut shifts = vec![(0, 0)];
    if turtle.edge == Edge::Wrap {
        walk(dots[0], dots[1], |dot| shifts.push((wrapped_dot(dot).0 - dot.0, wrapped_dot(dot).1 - dot.1)));
        shifts.sort_unstable();
        shifts.dedup();
    }
    let ends = [turtle.position, target].map(|end| turtle.frame.to_pixels(end));
    let shifted = |(right, down): Point| ends.map(|(x, y)| (x + f64::from(right), y + f64::from(down)));
    segments.extend(shifts.into_iter().map(|shift| Segment { ends: shifted(shift), brush: turtle.brush }));
}

impl Plotter for DotRule {
    fn move_to(&self, turtle: &mut Turtle, target: Position, surface: &mut Surface) -> bool {
        let Some(to) = dot_of(turtle, target).filter(|&dot| turtle.edge != Edge::Fence || is_inside_fence(dot)) else {
            return false;
        };
        let wraps = |dot: Point| turtle.edge == Edge::Wrap && !SCREEN.contains(dot);
        if let Some(from) = dot_of(turtle, turtle.position).filter(|_| turtle.pen_down) {
            surface.segments.iter_mut().for_each(|segments| record(turtle, target, [from, to], segments));
            let ink = Ink::of(Pen::of(&turtle.brush), *self);
            let dots = match wraps(from) || wraps(to) {
                true => walk(from, to, |dot| hires::plot(surface, wrapped_dot(dot), &ink)),
                false => walk(from, to, |dot| hires::plot(surface, dot, &ink)),
            };
            turtle.line_work.dots = turtle.line_work.dots.saturating_add(dots);
        }
        turtle.position = if wraps(to) {
            turtle.line_work.wraps = turtle.line_work.wraps.saturating_add(1);
            wrapped(turtle, target, to)
        } else {
            target
        };
        true
    }

    fn clear(&self, brush: &Brush, surface: &mut Surface) {
        hires::clear(surface, Pen::of(brush).background);
    }
}
