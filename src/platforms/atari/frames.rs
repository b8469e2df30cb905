//! What happens sixty times a second: turtles that have a speed move, and the events that begin wake their demons.
//!
//! Frames are counted from the machine's clock, and those that have passed are made up one by one. So a turtle takes
//! the same path and meets the same things however busy the computer is, and in virtual time too.

use super::Atari;
use super::shapes::Sprite;
use super::turtles::TURTLES;
use crate::graphics::DrawMode;
use crate::machine::{Cause, Machine};
use std::time::Duration;

/// Events are numbered from 0 up to this. Below 16, `4 * turtle + pen` is a turtle over a line.
pub const EVENTS: u8 = 22;
pub const BUTTON: u8 = 3;
pub const SECOND: u8 = 7;
pub const STICK: u8 = 15;
/// The turtles that touch in each event from 16 on.
pub const PAIRS: [[usize; 2]; 6] = [[0, 3], [1, 3], [2, 3], [0, 1], [0, 2], [1, 2]];
pub const FIRST_PAIR: u8 = 16;

/// A process that has been suspended makes up no more frames than this.
const MOST_MISSED: u64 = 600;

#[derive(Default)]
pub struct Frames {
    /// The number of the last frame that has been made.
    last: u64,
    /// Which of the events that have demons were happening when last looked at.
    happening: [bool; EVENTS as usize],
    /// Where the stick leant when last looked at, and the frame in which that changed.
    lean: [i32; 2],
    lean_changed: Option<u64>,
    /// The frame at which the clock in memory was zero.
    pub clock_start: u64,
    /// Whether the editor has been closed, which sends the turtles home.
    pub awaits_homing: bool,
}

pub fn number_at(time: Duration) -> u64 {
    (time.as_nanos() * 60 / 1_000_000_000) as u64
}

pub fn start_of(frame: u64) -> Duration {
    Duration::from_secs(frame / 60) + Duration::from_nanos((frame % 60 * 1_000_000_000).div_ceil(60))
}

fn frames(machine: &mut Machine) -> Option<&mut Frames> {
    machine.desktop.states.find_mut::<Atari>().map(|atari| &mut atari.frames)
}

/// Whether an event is happening now.
pub fn is_happening(machine: &mut Machine, event: u8) -> bool {
    let touching = |machine: &Machine| {
        let [one, other] = *PAIRS.get(usize::from(event - FIRST_PAIR))?;
        Some(Sprite::of(machine, one)?.touches(Sprite::of(machine, other)?))
    };
    let over = |machine: &Machine| {
        let drawing = machine.desktop.window(Atari::of(&machine.desktop)?.window)?.bitmap();
        Some(Sprite::of(machine, usize::from(event / 4))?.is_over(drawing, u32::from(event % 4)))
    };
    let answer = match event {
        BUTTON => Some(machine.stick_position()[2] != 0),
        SECOND => frames(machine).map(|frames| frames.last % 60 == 0),
        STICK => {
            let [across, down, _] = machine.stick_position();
            frames(machine).map(|frames| {
                if std::mem::replace(&mut frames.lean, [across, down]) != [across, down] {
                    frames.lean_changed = Some(frames.last);
                }
                frames.lean_changed == Some(frames.last)
            })
        }
        FIRST_PAIR.. => touching(machine),
        _ => over(machine),
    };
    answer.unwrap_or(false)
}

/// Notes whether an event is happening. True if it has just begun.
pub fn look_for(machine: &mut Machine, event: u8) -> bool {
    let lean = frames(machine).map(|frames| frames.lean);
    let is_happening = is_happening(machine, event);
    let Some(frames) = frames(machine) else { return false };
    let was_happening = std::mem::replace(&mut frames.happening[usize::from(event)], is_happening);
    if event == STICK { Some(frames.lean) != lean } else { is_happening && !was_happening }
}

/// Wakes the demons of those of some events that have begun. One that is already waiting to run will run only once.
fn wake_demons(machine: &mut Machine, events: impl IntoIterator<Item = u8>) {
    let is_awake = Atari::of(&machine.desktop).is_some_and(|atari| atari.has_picture);
    for event in events {
        let cause = Cause::Condition(event);
        if machine.scheduler.callbacks.has(cause)
            && look_for(machine, event)
            && is_awake
            && !machine.scheduler.callbacks.is_queued(cause)
        {
            machine.call_back(cause, None);
        }
    }
}

fn move_turtles(machine: &mut Machine, speeds: [f64; TURTLES]) {
    for (index, speed) in
        speeds.into_iter().enumerate().take(machine.turtles.all.len()).filter(|&(_, speed)| speed != 0.0)
    {
        machine.draw_with(index, |turtle, surface| {
            let (cell, target) = (turtle.pixel(), turtle.ahead(speed / 60.0));
            let stayed_inside = turtle.move_to(target, surface);
            // The move began on the cell where the last one ended, and a reversing pen must not undo that.
            if turtle.pen_down && turtle.brush.mode.has(DrawMode::COMPLEMENT) {
                surface.plot(cell, true, &turtle.brush);
            }
            stayed_inside
        });
    }
}

/// Makes the frames that are due. The result is the time of the next, if anything could happen in it.
pub fn catch_up(machine: &mut Machine) -> Option<Duration> {
    let now = number_at(machine.clock.now());
    let atari = machine.desktop.states.find_mut::<Atari>()?;
    if std::mem::take(&mut atari.frames.awaits_homing) {
        atari.players.iter_mut().for_each(|player| player.speed = 0.0);
        for open in &mut machine.turtles.all {
            open.turtle.position = (0.0, 0.0);
            open.turtle.set_heading(0.0);
        }
    }
    let (speeds, last) = (atari.players.map(|player| player.speed), atari.frames.last);
    if speeds == [0.0; TURTLES] && !machine.scheduler.callbacks.has_conditions() {
        atari.frames.last = now;
        return None;
    }
    for frame in last.max(now.saturating_sub(MOST_MISSED)) + 1..=now {
        frames(machine)?.last = frame;
        move_turtles(machine, speeds);
        wake_demons(machine, 0..EVENTS);
    }
    // A tap can be shorter than a frame.
    wake_demons(machine, [BUTTON, STICK]);
    Some(start_of(now + 1))
}
