//! The turtles' shapes, and what they touch.

use super::{Atari, turtles};
use crate::graphics::{Bitmap, Point, sin_cos_degrees};
use crate::machine::Machine;
use std::sync::LazyLock;

/// Sixteen rows of eight dots, the leftmost in the top bit. A dot is two pixels wide and one high.
pub type Shape = [u8; 16];

const HEADINGS: usize = 24;

/// Our turtle is discs: how far each is to the right of its middle and ahead of it, and its radius, in pixels. They are
/// the shell, the neck, the head and the four feet.
const DISCS: [(f64, f64, f64); 7] = [
    (0.0, -1.2, 4.3),
    (0.0, 3.6, 1.6),
    (0.0, 6.0, 2.1),
    (-4.9, 2.2, 1.6),
    (4.9, 2.2, 1.6),
    (-4.6, -5.2, 1.6),
    (4.6, -5.2, 1.6),
];

/// Shape 0 at each fifteenth degree.
static TURTLE: LazyLock<[Shape; HEADINGS]> = LazyLock::new(|| {
    std::array::from_fn(|step| {
        let (sin, cos) = sin_cos_degrees(15.0 * step as f64);
        let is_lit = |column: u8, row: usize| {
            let (x, y) = (2.0 * f64::from(column) - 7.0, 7.5 - row as f64);
            let (right, ahead) = (x * cos - y * sin, x * sin + y * cos);
            DISCS.iter().any(|disc| (right - disc.0).hypot(ahead - disc.1) <= disc.2)
        };
        std::array::from_fn(|row| (0..8).fold(0, |bits, column| bits << 1 | u8::from(is_lit(column, row))))
    })
});

/// A turtle as it is seen.
#[derive(Clone, Copy, PartialEq)]
pub struct Sprite {
    corner: Point,
    shape: Shape,
    pub colour: u8,
}

impl Sprite {
    /// `None` if the turtle is hidden.
    pub fn of(machine: &Machine, number: usize) -> Option<Sprite> {
        let atari = Atari::of(&machine.desktop)?;
        let (turtle, player) = (&machine.turtles.all.get(number)?.turtle, atari.players.get(number)?);
        let shape = match player.shape {
            0 => TURTLE[(turtle.heading() / 15.0).round() as usize % HEADINGS],
            other => atari.shapes[other],
        };
        turtle.shown.then(|| Sprite { corner: turtles::corner(turtle), shape, colour: player.colour })
    }

    /// The left pixel of each dot that is lit.
    pub fn dots(self) -> impl Iterator<Item = Point> {
        let places = (0..16).flat_map(|row| (0..8).map(move |column| (column, row)));
        let lit = places.filter(move |&(column, row)| self.shape[row as usize] << column & 0x80 != 0);
        lit.map(move |(column, row)| (self.corner.0 + 2 * column, self.corner.1 + row))
    }

    pub fn is_over(self, drawing: &Bitmap, pen: u32) -> bool {
        self.dots().any(|(x, y)| drawing.get((x >> 1, y >> 1)) == Some(pen + 1))
    }

    pub fn touches(self, other: Sprite) -> bool {
        let (right, down) = ((other.corner.0 - self.corner.0) / 2, other.corner.1 - self.corner.1);
        let overlaps = |row: i32| {
            let theirs = usize::try_from(row - down).ok().and_then(|row| other.shape.get(row));
            theirs
                .is_some_and(|&theirs| u32::from(self.shape[row as usize]) << 8 & u32::from(theirs) << (8 - right) != 0)
        };
        right.abs() < 8 && (0..16).any(overlaps)
    }
}

/// Notes how the turtles are to be shown, and has the screen shown again if that has changed.
pub fn place_sprites(machine: &mut Machine) {
    let sprites = std::array::from_fn(|number| Sprite::of(machine, number));
    if Atari::of(&machine.desktop).is_some_and(|atari| atari.sprites != sprites) {
        Atari::of_mut(&mut machine.desktop).into_iter().for_each(|atari| atari.sprites = sprites);
    }
}
