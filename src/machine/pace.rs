//! Slowing a program to the speed of the computer that it was written for.
//!
//! Where a dialect has a table of [`Costs`], paced code is compiled with an instruction that charges for each
//! statement. Elsewhere, and at a speed that the user has given as a number, the evaluator's steps are counted.

use super::Machine;
use crate::dialect::{Costs, Profile};
use crate::ui::Handle;
use std::time::Duration;

/// The most steps that one primitive counts for. A fill or a long line took an old computer longer, but not by as much
/// as it does ours.
const LONGEST_PRIMITIVE: u32 = 24;
/// A program that has waited does not get to catch up by more than this.
const SLACK: Duration = Duration::from_millis(50);
/// A program that looks at one control this often without waiting is timed by nothing but the computer's speed. The
/// number is small because a game plays that many turns in an instant.
const POLLS_OF_A_BUSY_LOOP: u8 = 8;

/// What the user has asked for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Speed {
    /// Full speed, but the original's for a program that polls a control in a loop that never waits.
    Auto,
    Original,
    /// So many steps a second.
    Steps(u32),
    Max,
}

/// Something that a program can poll.
#[derive(Clone, Copy)]
pub enum Control {
    Keys,
    Stick,
    Paddle(usize),
    Button(usize),
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Off,
    /// Off because the user has said so, which holds against [`Speed::Auto`] until the program ends.
    SwitchedOff,
    On,
    /// On until the program that polled ends.
    OnForProgram,
}

#[derive(Clone)]
pub struct Pace {
    speed: Speed,
    state: State,
    /// The dialect's steps in a second, and its table if it has one.
    original: u32,
    costs: Option<Costs>,
    /// Whether the pace has changed since the evaluator last took account of it.
    has_changed: bool,
    /// Whether code was charging by the table when the evaluator last took account of the pace.
    was_charging: bool,
    /// The microseconds that have been charged since the last look at the clock.
    owed: u64,
    /// The characters written and the rows scrolled on a text screen when the clock was last looked at.
    text_done: Option<[usize; 2]>,
    /// How often each control has been polled since the program last waited.
    polls: [u8; 9],
    /// When the work done so far would have been finished.
    due: Duration,
}

impl Pace {
    pub fn new(speed: Speed) -> Pace {
        Pace {
            speed,
            state: if matches!(speed, Speed::Auto | Speed::Max) { State::Off } else { State::On },
            original: 1,
            costs: None,
            has_changed: false,
            was_charging: false,
            owed: 0,
            text_done: None,
            polls: [0; 9],
            due: Duration::ZERO,
        }
    }

    pub(super) fn suit(&mut self, profile: &Profile) {
        let costs = profile.computer.costs.clone().filter(|_| !matches!(self.speed, Speed::Steps(_)));
        self.has_changed = true;
        (self.original, self.costs, self.text_done) = (profile.computer.original_speed, costs, None);
    }

    pub fn speed(&self) -> Speed {
        self.speed
    }

    fn is_on(&self) -> bool {
        matches!(self.state, State::On | State::OnForProgram)
    }

    fn steps_a_second(&self) -> u32 {
        if let Speed::Steps(steps) = self.speed { steps } else { self.original }.max(1)
    }

    /// The table that code must now be compiled to charge by.
    pub fn costs(&self) -> Option<&Costs> {
        self.costs.as_ref().filter(|_| self.is_on())
    }

    #[inline]
    pub fn has_changed(&self) -> bool {
        self.has_changed
    }

    /// Whether all code must be compiled again, because [`Pace::costs`] has come or gone since this was last asked.
    pub fn take_change(&mut self) -> bool {
        let is_charging = self.costs().is_some();
        self.has_changed = false;
        std::mem::replace(&mut self.was_charging, is_charging) != is_charging
    }

    /// The steps that may be taken between two looks at the clock, if there is a limit.
    pub fn stride(&self) -> Option<u32> {
        self.is_on().then(|| if self.costs.is_some() { 0 } else { self.steps_a_second() / 200 })
    }

    /// What a window's title says about it.
    pub(super) fn caption(&self) -> String {
        match self.speed {
            _ if !self.is_on() => String::new(),
            Speed::Steps(steps) => format!(" ({steps} steps a second; F12 for full speed)"),
            _ => " (original speed; F12 for full speed)".into(),
        }
    }

    pub(super) fn note_wait(&mut self) {
        self.polls = Default::default();
    }
}

impl Machine {
    /// Charges for a statement, which moves or turns the turtle so many times.
    pub fn charge(&mut self, microseconds: u32, turtle_moves: u16) {
        let Some(costs) = self.pace.costs() else { return };
        let is_shown = self.turtles.all.get(self.turtles.selected.unwrap_or(0)).is_some_and(|open| open.turtle.shown);
        let redrawing = if is_shown { u64::from(turtle_moves) * u64::from(costs.shown_turtle) } else { 0 };
        self.pace.owed += u64::from(microseconds) + redrawing;
    }

    /// The microseconds that the drawing and printing since the last call would have taken.
    fn take_screen_time(&mut self) -> u64 {
        let (Some(costs), Some(screen)) = (&self.pace.costs, self.text_screen()) else { return 0 };
        let text = screen.work_done(&self.desktop);
        let before = self.pace.text_done.replace(text);
        let line_work = self.turtles.all.iter_mut().map(|open| std::mem::take(&mut open.turtle.line_work));
        let drawing: u64 = line_work
            .map(|line_work| {
                u64::from(line_work.dots) * u64::from(costs.dot) + u64::from(line_work.wraps) * u64::from(costs.wrap)
            })
            .sum();
        // What was done before the pace was switched on is not charged.
        let Some(before) = before else { return 0 };
        let printing = |index: usize, cost: u32| text[index].wrapping_sub(before[index]) as u64 * u64::from(cost);
        drawing + printing(0, costs.character) + printing(1, costs.scroll)
    }

    pub(super) fn keep_pace(&mut self, work: u32) {
        let Some(stride) = self.pace.stride() else { return };
        let time = match self.pace.costs {
            Some(_) => Duration::from_micros(std::mem::take(&mut self.pace.owed) + self.take_screen_time()),
            None => Duration::from_secs(work.min(stride + LONGEST_PRIMITIVE).into()) / self.pace.steps_a_second(),
        };
        self.pace.due = self.pace.due.max(self.clock.now().saturating_sub(SLACK)) + time;
        self.pass_time_until(self.pace.due);
    }

    fn set_pace(&mut self, state: State) {
        let pace = &mut self.pace;
        (pace.state, pace.owed, pace.text_done, pace.due) = (state, 0, None, self.clock.now());
        pace.has_changed = true;
        // Marks the screen as changed, so that its title is shown again.
        self.desktop.screen_mut(Handle::HOME);
    }

    pub fn set_speed(&mut self, speed: Speed, profile: &Profile) {
        self.pace = Pace { was_charging: self.pace.was_charging, ..Pace::new(speed) };
        self.pace.suit(profile);
        self.set_pace(self.pace.state);
    }

    pub(super) fn switch_pace(&mut self) {
        self.set_pace(if self.pace.is_on() { State::SwitchedOff } else { State::On });
    }

    /// The program has looked at a control without waiting for it.
    pub fn note_poll(&mut self, control: Control) {
        if self.pace.speed != Speed::Auto || self.pace.state != State::Off {
            return;
        }
        let polls = &mut self.pace.polls[match control {
            Control::Keys => 0,
            Control::Stick => 1,
            Control::Paddle(number) => 2 + number,
            Control::Button(number) => 6 + number,
        }];
        *polls = polls.saturating_add(1);
        if *polls >= POLLS_OF_A_BUSY_LOOP {
            self.set_pace(State::OnForProgram);
        }
    }

    /// Switches the pace on, under [`Speed::Auto`], for a program that has started something which moves by the clock.
    /// Such a program was written to keep up with it at the original's speed.
    pub fn pace_against_clock(&mut self) {
        if self.pace.speed == Speed::Auto && self.pace.state == State::Off {
            self.set_pace(State::OnForProgram);
        }
    }

    /// Top level has nothing to do, so what held for one program ends.
    pub(super) fn end_program_pace(&mut self) {
        self.pace.note_wait();
        match self.pace.state {
            State::OnForProgram => self.set_pace(State::Off),
            State::SwitchedOff => self.pace.state = State::Off,
            State::Off | State::On => {}
        }
    }
}
