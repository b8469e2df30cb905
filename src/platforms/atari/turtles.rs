//! The four turtles. Each is one of the machine's, with a colour, a shape and a speed besides.

use super::Atari;
use crate::graphics::{Brush, Edge, Frame, Point, Turtle};
use crate::machine::Machine;

pub const TURTLES: usize = 4;

/// Column = floor((x + 158) / 2) and row = floor(48 - 0.4y). The halves are taken off because a turtle's pixel is
/// rounded.
const FRAME: Frame = Frame { home: (78.5, 47.5), scale: (0.5, 0.4), tilt: 0.0, clockwise: true };

/// What a turtle has only on the Atari, whose makers called a movable shape a player.
#[derive(Clone, Copy)]
pub struct Player {
    pub colour: u8,
    pub shape: usize,
    /// Its speed, in steps a second.
    pub speed: f64,
    /// Whether it has ever been told anything. Until then it is hidden.
    has_appeared: bool,
}

impl Player {
    pub fn first() -> [Player; TURTLES] {
        [7, 20, 44, 68].map(|colour| Player { colour, shape: 0, speed: 0.0, has_appeared: false })
    }
}

/// What `TELL` was given.
#[derive(Clone)]
pub struct Choice {
    /// The numbers of the turtles, of which there is at least one.
    pub numbers: Vec<usize>,
    pub is_list: bool,
}

impl Choice {
    pub fn one(number: usize) -> Choice {
        Choice { numbers: vec![number], is_list: false }
    }
}

/// Makes some turtles the current ones. A turtle is opened when it is first needed, so that only those which have been
/// used go along to another display.
pub fn tell(machine: &mut Machine, choice: Choice) {
    let Some(window) = Atari::of(&machine.desktop).map(|atari| atari.window) else { return };
    for _ in machine.turtles.all.len()..=choice.numbers.iter().copied().max().unwrap_or(0) {
        let (frame, edge) =
            machine.turtles.all.first().map_or((FRAME, Edge::Wrap), |it| (it.turtle.frame, it.turtle.edge));
        machine.open_turtle(window, Turtle::new(frame, Brush { flip: 1, ..Brush::solid(1) }, edge));
    }
    let Some(atari) = machine.desktop.states.find_mut::<Atari>() else { return };
    for (index, open) in machine.turtles.all.iter_mut().enumerate() {
        open.active = choice.numbers.contains(&index);
        open.turtle.shown |= open.active && !std::mem::replace(&mut atari.players[index].has_appeared, true);
    }
    (machine.turtles.selected, machine.turtles.numbered.reporter) = (None, choice.numbers[0]);
    atari.choice = choice;
}

/// Makes the turtle that is selected by its number the current one, if it is one of the four.
pub fn adopt_selection(machine: &mut Machine) {
    if let Some(index) = machine.turtles.selected.filter(|&index| index < TURTLES) {
        tell(machine, Choice::one(index));
        // The other dialect may ask which it has selected.
        machine.turtles.selected = Some(index);
    }
}

/// The display is in use again. A turtle beyond the four may have come along as the selected one, but cannot be seen
/// here.
pub fn settle(machine: &mut Machine) {
    match Atari::of(&machine.desktop).filter(|_| machine.turtles.selected.is_some_and(|index| index >= TURTLES)) {
        Some(atari) => tell(machine, atari.choice.clone()),
        None => adopt_selection(machine),
    }
}

/// The pixel of the display at the top left corner of a turtle's shape. Across, it goes by whole cells.
pub fn corner(turtle: &Turtle) -> Point {
    let (column, down) = (turtle.pixel().0, 89.0 - 2.0 * turtle.frame.scale.1 * turtle.position.1);
    // A turtle far outside a window needs no exact place.
    (2 * (column.clamp(-1000, 1000) - 3), (down + 1e-6).floor().clamp(-1000.0, 1000.0) as i32)
}
