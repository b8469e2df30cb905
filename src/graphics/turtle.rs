//! The one turtle model of all dialects.

use super::lines::pixel;
use super::{Brush, Point, Surface};
use std::rc::Rc;

type Position = (f64, f64);

/// A move that wraps more often than this has long since painted all that it will, so the rest is not drawn.
const MOST_WRAPS: usize = 4096;

/// What happens at the edge of the window.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Edge {
    Wrap,
    Window,
    Fence,
}

/// A turtle's own coordinates.
#[derive(Clone, Copy)]
pub struct Frame {
    /// The pixel of `[0 0]`.
    pub home: Position,
    /// Pixels to a step, rightwards and upwards.
    pub scale: Position,
    /// The way that heading 0 points, in degrees clockwise from straight up.
    pub tilt: f64,
    pub clockwise: bool,
}

impl Frame {
    #[inline]
    pub fn to_pixels(self, (x, y): Position) -> Position {
        (self.home.0 + x * self.scale.0, self.home.1 - y * self.scale.1)
    }

    pub fn to_steps(self, (x, y): Position) -> Position {
        ((x - self.home.0) / self.scale.0, (self.home.1 - y) / self.scale.1)
    }
}

/// A screen's own way of turning a turtle's moves into pixels.
pub trait Plotter {
    /// Does all that [`Turtle::move_to`] does.
    fn move_to(&self, turtle: &mut Turtle, target: Position, surface: &mut Surface) -> bool;
    /// Fills the screen with the brush's background.
    fn clear(&self, brush: &Brush, surface: &mut Surface) {
        surface.paint(surface.bounds(), brush.back);
    }
}

/// The dots of lines that have been drawn, and the moves that have wrapped.
#[derive(Clone, Copy, Default)]
pub struct LineWork {
    pub dots: u32,
    pub wraps: u32,
}

#[derive(Clone)]
pub struct Turtle {
    pub frame: Frame,
    pub position: Position,
    /// A position beyond the edge that the turtle was sent to, and where wrapping put it.
    unwrapped: Option<(Position, Position)>,
    heading: f64,
    /// How far one step forward goes along each axis.
    step: Position,
    pub brush: Brush,
    pub pen_down: bool,
    pub edge: Edge,
    pub shown: bool,
    /// Moves it and draws for it, on a screen that has its own rules for that.
    pub plotter: Option<Rc<dyn Plotter>>,
    /// What the plotter has done since the pace last took account of it.
    pub line_work: LineWork,
    /// How far the tip of its triangle is ahead of it, how far the base is, and half the base.
    pub shape: [f64; 3],
    /// The pixels visited since a filled shape was begun.
    pub outline: Option<Vec<Position>>,
}

/// Exact at right angles, so that a square closes.
pub fn sin_cos_degrees(degrees: f64) -> (f64, f64) {
    let degrees = if (0.0..360.0).contains(&degrees) { degrees } else { degrees.rem_euclid(360.0) };
    match degrees {
        0.0 | 360.0 => (0.0, 1.0),
        90.0 => (1.0, 0.0),
        180.0 => (0.0, -1.0),
        270.0 => (-1.0, 0.0),
        _ => (if degrees > 180.0 { degrees - 360.0 } else { degrees }).to_radians().sin_cos(),
    }
}

impl Turtle {
    pub fn new(frame: Frame, brush: Brush, edge: Edge) -> Turtle {
        let (position, step) = ((0.0, 0.0), (0.0, 1.0));
        let mut turtle = Turtle {
            frame,
            position,
            unwrapped: None,
            heading: 0.0,
            step,
            brush,
            pen_down: true,
            edge,
            shown: false,
            plotter: None,
            line_work: LineWork::default(),
            shape: [17.0, -1.0, 6.0],
            outline: None,
        };
        turtle.set_heading(0.0);
        turtle
    }

    /// The heading in degrees, from 0 up to 360.
    pub fn heading(&self) -> f64 {
        self.heading
    }

    pub fn set_heading(&mut self, degrees: f64) {
        self.heading = one_turn(degrees);
        self.step = self.direction(self.heading);
    }

    fn direction(&self, heading: f64) -> Position {
        sin_cos_degrees(self.frame.tilt + if self.frame.clockwise { heading } else { -heading })
    }

    /// The heading that would face a position.
    pub fn towards(&self, (x, y): Position) -> f64 {
        let bearing = (x - self.position.0).atan2(y - self.position.1).to_degrees() - self.frame.tilt;
        one_turn(if self.frame.clockwise { bearing } else { -bearing })
    }

    pub fn pixel(&self) -> Point {
        pixel(self.frame.to_pixels(self.position))
    }

    /// The position so many steps ahead.
    #[inline]
    pub fn ahead(&self, distance: f64) -> Position {
        (self.position.0 + distance * self.step.0, self.position.1 + distance * self.step.1)
    }

    /// Moves, and draws if the pen is down. False if a fence stopped the turtle, or the position is infinite.
    #[inline]
    pub fn move_to(&mut self, target: Position, surface: &mut Surface) -> bool {
        let (from, to) = (self.frame.to_pixels(self.position), self.frame.to_pixels(target));
        if !(to.0 - from.0).is_finite() || !(to.1 - from.1).is_finite() {
            return false;
        }
        if let Some(plotter) = self.plotter.clone() {
            return plotter.move_to(self, target, surface);
        }
        let bounds = surface.bounds();
        if self.edge == Edge::Window || bounds.contains(pixel(to)) || bounds.width == 0 || bounds.height == 0 {
            self.stroke(from, to, surface);
            self.position = target;
            return true;
        }
        self.cross_edges(from, to, target, surface)
    }

    /// Moves as if the turtle still stood beyond the edge where the last such move sent it, so that a curve that is
    /// plotted point by point wraps once, and not at every point.
    pub fn move_from_unwrapped(&mut self, target: Position, surface: &mut Surface) -> bool {
        let here = self.position;
        let sent = self.unwrapped.take().filter(|&(_, landed)| landed == here && self.edge == Edge::Wrap);
        let from = sent.map_or(here, |(sent, _)| sent);
        // A coordinate that `setx` or `sety` leaves alone is the wrapped one.
        let meant = |target: f64, here: f64, from: f64| if target == here { from } else { target };
        let target = (meant(target.0, here.0, from.0), meant(target.1, here.1, from.1));
        let stayed_inside = self.move_to((target.0 + (here.0 - from.0), target.1 + (here.1 - from.1)), surface);
        if (self.position.0 - target.0).abs() + (self.position.1 - target.1).abs() >= 1e-6 {
            self.unwrapped = Some((target, self.position));
        } else if sent.is_some() {
            self.position = target;
        }
        stayed_inside
    }

    #[inline]
    fn stroke(&mut self, from: Position, to: Position, surface: &mut Surface) {
        if self.pen_down {
            surface.line(from, to, &mut self.brush);
        }
        if let Some(outline) = self.outline.as_mut().filter(|outline| outline.len() < 1 << 22) {
            outline.push(to);
        }
    }

    fn cross_edges(&mut self, mut from: Position, mut to: Position, target: Position, surface: &mut Surface) -> bool {
        let size = (f64::from(surface.bounds().width), f64::from(surface.bounds().height));
        let turns = |at: f64, size: f64| ((at + 0.500_001) / size).floor() * size;
        // Taking whole turns off the target itself keeps its digits.
        let wrapped =
            (target.0 - turns(to.0, size.0) / self.frame.scale.0, target.1 + turns(to.1, size.1) / self.frame.scale.1);
        let inside = |(x, y): Position| (x.clamp(0.0, size.0 - 1.0), y.clamp(0.0, size.1 - 1.0));
        for _ in 0..MOST_WRAPS {
            // How far along the line each axis leaves the window.
            let leaves = |from: f64, to: f64, size: f64| match to {
                _ if to < -0.500_001 => (-0.5 - from) / (to - from),
                _ if to >= size - 0.500_001 => (size - 0.5 - from) / (to - from),
                _ => f64::INFINITY,
            };
            let (across, down) = (leaves(from.0, to.0, size.0), leaves(from.1, to.1, size.1));
            if across.min(down) == f64::INFINITY {
                self.stroke(from, to, surface);
                break;
            }
            let along = across.min(down).clamp(0.0, 1.0);
            let exit = (from.0 + along * (to.0 - from.0), from.1 + along * (to.1 - from.1));
            self.stroke(inside(from), inside(exit), surface);
            if self.edge == Edge::Fence {
                self.position = self.frame.to_steps(inside(exit));
                return false;
            }
            let shift = if across <= down { (size.0.copysign(to.0), 0.0) } else { (0.0, size.1.copysign(to.1)) };
            (from, to) = ((exit.0 - shift.0, exit.1 - shift.1), (to.0 - shift.0, to.1 - shift.1));
        }
        let lost = !surface.bounds().contains(pixel(self.frame.to_pixels(wrapped)));
        self.position = if lost { self.frame.to_steps((0.0, 0.0)) } else { wrapped };
        true
    }

    /// Draws part of a circle around the turtle, from its heading onwards. The turtle stays where it is.
    pub fn arc(&mut self, angle: f64, radius: f64, surface: &mut Surface) {
        let (centre, pen_down, outline) = (self.position, self.pen_down, self.outline.take());
        let angle = angle.clamp(-360.0, 360.0);
        let pixels = angle.abs().to_radians() * radius.abs() * self.frame.scale.0.abs().max(self.frame.scale.1.abs());
        let segments = (pixels / 3.0).ceil().clamp(4.0, 2000.0) as u32;
        let edge = self.edge;
        self.edge = Edge::Window;
        for segment in 0..=segments {
            let (dx, dy) = self.direction(self.heading + angle * f64::from(segment) / f64::from(segments));
            self.pen_down = pen_down && segment > 0;
            self.move_to((centre.0 + radius * dx, centre.1 + radius * dy), surface);
        }
        (self.position, self.pen_down, self.edge, self.outline) = (centre, pen_down, edge, outline);
    }

    /// The pixels at the corners of the triangle that shows the turtle.
    pub fn triangle(&self) -> [Position; 3] {
        let ((x, y), (dx, dy)) = (self.frame.to_pixels(self.position), self.step);
        let [tip, base, side] = self.shape;
        [(tip, 0.0), (base, side), (base, -side)]
            .map(|(ahead, right)| (x + ahead * dx + right * dy, y - ahead * dy + right * dx))
    }
}

fn one_turn(degrees: f64) -> f64 {
    let degrees = match degrees {
        0.0..360.0 => return degrees,
        360.0..720.0 => degrees - 360.0,
        -360.0..0.0 => degrees + 360.0,
        _ => degrees.rem_euclid(360.0),
    };
    if degrees < 360.0 { degrees } else { 0.0 }
}
