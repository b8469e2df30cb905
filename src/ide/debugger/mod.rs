//! The debugger's pane: the calls and their variables, turtles and demons, a prompt, and the slider for the drawing.

mod picture;
mod view;

pub use picture::end_replay;

use super::editor::Command;
use crate::graphics::{Point, Rect};
use crate::machine::CanvasView;
use crate::ui::{Handle, Key, LineEditor};
use crate::value::Origin;
use crate::vm::{Level, Vm};
use std::time::{Duration, Instant};

/// How often the pane is drawn again while the program runs.
const REFRESH: Duration = Duration::from_millis(200);

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Part {
    /// One of the three lists, and a row of the first.
    List(usize),
    Call(usize),
    Prompt,
    Slider,
    /// A button that moves the slider by one stroke, forwards or not.
    Nudge(bool),
}

#[derive(Default)]
pub struct Pane {
    /// Whether the prompt has the keys.
    pub has_keys: bool,
    prompt: LineEditor,
    /// The index of the call whose variables are shown.
    level: usize,
    /// The first row in view of each list.
    tops: [usize; 3],
    /// The index of the stroke that has been picked, whose calls are shown in place of the program's.
    picked: Option<usize>,
    /// How many strokes the picture is shown with, if not with all.
    wound_to: Option<usize>,
    /// What the pane was last drawn for.
    seen: Seen,
    drawn_at: Option<Instant>,
}

#[derive(Default, PartialEq)]
struct Seen {
    pauses: u64,
    progress: u64,
    strokes: u64,
    is_at_prompt: bool,
    /// Where the windows are shown, if a stroke is marked in one.
    views: Vec<(Handle, Handle, CanvasView)>,
}

/// How the program's state has changed since the pane last looked.
pub struct Change {
    /// Where it has just paused.
    pub paused_at: Option<Origin>,
    /// Whether the line that the editor points at still holds.
    pub keeps_line: bool,
}

impl Pane {
    pub fn follow(&mut self, vm: &mut Vm) -> Option<Change> {
        let (debugger, is_at_prompt) = (vm.debugger.as_ref()?, vm.is_at_prompt());
        let (pauses, progress, strokes) = (debugger.pauses, debugger.progress, debugger.record.version);
        // A timer or a demon may come back to the prompt many times a second.
        let has_come_to_rest = vm.is_paused() || is_at_prompt;
        let is_due = has_come_to_rest || self.drawn_at.is_none_or(|time| time.elapsed() >= REFRESH);
        if strokes != self.seen.strokes && (self.picked.take().is_some() | self.wound_to.take().is_some()) {
            end_replay(vm);
        } else if !is_due {
            return None;
        }
        let views = if self.picked.is_some() { vm.machine.canvas_views() } else { Vec::new() };
        let seen = Seen { pauses, progress, strokes, is_at_prompt, views };
        let before = Some(std::mem::replace(&mut self.seen, seen)).filter(|before| *before != self.seen)?;
        let has_paused = before.pauses != pauses && vm.is_paused();
        if has_paused {
            (self.level, self.picked, self.tops) = (0, None, [0; 3]);
        }
        self.drawn_at = Some(Instant::now());
        let paused_at = has_paused.then(|| vm.levels()[0].origin);
        Some(Change { paused_at, keeps_line: vm.is_paused() || self.picked.is_some() })
    }

    /// The calls that are listed.
    fn levels(&self, vm: &mut Vm) -> Vec<Level> {
        self.stroke(vm).map(|stroke| stroke.levels.clone()).unwrap_or_else(|| vm.levels())
    }

    pub fn press(&mut self, key: Key) -> Option<Command> {
        match key {
            Key::RETURN => return Some(Command::Evaluate),
            Key::ESCAPE => self.has_keys = false,
            _ => self.prompt.press(key),
        }
        None
    }

    /// Runs the prompt's line in the paused procedure. If there is none, gives the line, to be run at top level.
    pub fn evaluate(&mut self, vm: &mut Vm) -> Option<String> {
        if !vm.is_paused() && !vm.is_at_prompt() {
            return None;
        }
        let line = Some(self.prompt.finish()).filter(|line| !line.trim().is_empty())?;
        if vm.is_paused() {
            vm.evaluate(line);
            return None;
        }
        Some(line)
    }

    /// The left button is down on a part. Gives the line that the editor is now to show.
    pub fn point(&mut self, vm: &mut Vm, (rect, part): (Rect, Part), (x, _): Point) -> Option<Origin> {
        match part {
            Part::Call(index) => {
                (self.level, self.tops[1]) = (index, 0);
                return Some(self.levels(vm).get(index)?.origin);
            }
            Part::Prompt => self.has_keys = true,
            Part::Slider => {
                let share = f64::from(x - rect.x - view::KNOB / 2) / f64::from((rect.width - view::KNOB).max(1));
                let count = vm.debugger.as_ref()?.record.strokes.len();
                return self.wind(vm, (share * count as f64).round() as usize);
            }
            Part::Nudge(forwards) => return self.scroll(vm, Part::Slider, if forwards { 1 } else { -1 }),
            Part::List(_) => {}
        }
        None
    }

    /// The wheel has been turned over a part. Gives the line that the editor is now to show.
    pub fn scroll(&mut self, vm: &mut Vm, part: Part, lines: i32) -> Option<Origin> {
        let list = match part {
            Part::List(list) => list,
            Part::Call(_) => 0,
            Part::Prompt => return None,
            Part::Slider | Part::Nudge(_) => {
                let shown = self.wound_to.unwrap_or(vm.debugger.as_ref()?.record.strokes.len());
                return self.wind(vm, shown.saturating_add_signed(lines.signum() as isize));
            }
        };
        self.tops[list] = self.tops[list].saturating_add_signed(-lines as isize);
        None
    }
}
