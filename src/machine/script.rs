//! Event scripts: input from a file, delivered as the real thing is.

use crate::ui::{Button, Input, Key};
use std::collections::VecDeque;
use std::path::PathBuf;
use std::time::Duration;

/// How long a busy program runs between two events.
const GAP: Duration = Duration::from_millis(100);

pub enum Step {
    Wait(Duration),
    Inputs(Vec<Input>),
    Stick([i32; 3]),
    Paddle(usize, u8),
    Press(String),
    Screenshot(PathBuf),
    Drop(PathBuf),
    Quit,
}

#[derive(Default)]
pub struct Script {
    /// The folder of its file, below which it may save screenshots and drop files, as it may where the program can.
    pub folder: Option<std::path::PathBuf>,
    /// Whether the last key or click was the script's, and not the user's.
    pub(super) gave_last_input: bool,
    steps: VecDeque<Step>,
    /// When the last step was taken, or the script's own wait ends.
    last: Duration,
    /// Whether the last step was a wait.
    waited: bool,
    /// The end of the program's wait that last brought a step forward.
    hastened_by: Option<Duration>,
}

impl Script {
    /// The error has the number of the line, and what is wrong with it.
    pub fn parse(text: &str) -> Result<Script, (usize, String)> {
        let lines = (1..).zip(text.lines()).map(|(number, line)| (number, line.trim_start()));
        let steps = lines
            .filter(|(_, line)| !line.is_empty() && !line.starts_with('#'))
            .map(|(number, line)| step(line).ok_or_else(|| (number, format!("not an event: {}", line.trim_end()))));
        Ok(Script { steps: steps.collect::<Result<_, _>>()?, ..Script::default() })
    }

    /// When the next step is due if the program stays busy. `None` once the script is over.
    pub fn due(&self, now: Duration) -> Option<Duration> {
        match self.steps.front() {
            None => (self.waited && now < self.last).then_some(self.last),
            Some(_) if self.waited => Some(self.last),
            Some(Step::Wait(_)) => Some(self.last),
            Some(_) => Some(self.last.saturating_add(GAP)),
        }
    }

    /// When the next step is due for a program that waits, perhaps until a time. One timed wait brings only one step
    /// forward, so that a program that looks at the mouse between short waits sees every move.
    pub fn due_while_waiting(&mut self, now: Duration, until: Option<Duration>) -> Option<Duration> {
        let due = self.due(now)?;
        let fresh = until.is_none() || std::mem::replace(&mut self.hastened_by, until) != until;
        Some(if fresh && !self.waited { now.min(due) } else { due })
    }

    pub fn next(&mut self, now: Duration) -> Option<Step> {
        let step = self.steps.pop_front();
        self.waited = matches!(step, Some(Step::Wait(_)));
        self.last = if let Some(Step::Wait(time)) = step { now.saturating_add(time) } else { now };
        step
    }
}

fn step(line: &str) -> Option<Step> {
    let (name, rest) = line.split_once([' ', '\t']).unwrap_or((line, ""));
    if name == "type" {
        return Some(Step::Inputs(Key::typing(rest).map(Input::Key).collect()));
    }
    // A comment needs a space before it, so that `key #` is a key.
    let rest = rest.trim();
    let rest = if name == "key" || !rest.starts_with('#') { rest.split(" #").next()?.trim() } else { "" };
    let inputs: Vec<&str> = rest.split_whitespace().collect();
    let point = |x: &str, y: &str| Some(Input::Move((x.parse::<i16>().ok()?.into(), y.parse::<i16>().ok()?.into())));
    Some(Step::Inputs(match (name, inputs.as_slice()) {
        ("wait", [seconds]) => return Some(Step::Wait(Duration::try_from_secs_f64(seconds.parse().ok()?).ok()?)),
        ("screenshot", [_, ..]) => return Some(Step::Screenshot(rest.into())),
        ("drop", [_, ..]) => return Some(Step::Drop(rest.into())),
        ("paddle", [number, turn]) => {
            return Some(Step::Paddle(number.parse().ok().filter(|&number| number < 4)?, turn.parse().ok()?));
        }
        ("press", [_, ..]) => return Some(Step::Press(rest.into())),
        ("quit", []) => return Some(Step::Quit),
        ("stick", [x, y, button]) => {
            let within = |text: &str, least| text.parse().ok().filter(|number| (least..=1).contains(number));
            return Some(Step::Stick([within(x, -1)?, within(y, -1)?, within(button, 0)?]));
        }
        ("menu", [menu, item, sub @ ..]) if sub.len() < 2 => {
            vec![Input::Pick([menu.parse().ok()?, item.parse().ok()?, sub.first().unwrap_or(&"0").parse().ok()?])]
        }
        ("key", [name]) if name.contains("alt-") || name.contains("amiga-") => {
            vec![Input::Shortcut(name.split_once('-')?.1.parse().ok()?)]
        }
        ("key", [name]) => vec![Input::Key(key(name)?)],
        ("move", [x, y]) => vec![point(x, y)?],
        ("click", [x, y]) => vec![point(x, y)?, Input::Press(Button::Left), Input::Release(Button::Left)],
        ("down", which) => vec![Input::Press(button(which)?)],
        ("up", which) => vec![Input::Release(button(which)?)],
        ("close", []) => vec![Input::CloseWindow],
        _ => return None,
    }))
}

fn button(which: &[&str]) -> Option<Button> {
    match which {
        [] | ["left"] => Some(Button::Left),
        ["right"] => Some(Button::Right),
        ["middle"] => Some(Button::Middle),
        _ => None,
    }
}

fn key(name: &str) -> Option<Key> {
    if let Ok(letter) = name.parse() {
        return Some(Key::Char(letter));
    }
    Some(match name.to_ascii_lowercase().as_str() {
        "space" => Key::Char(' '),
        "return" | "enter" => Key::RETURN,
        "backspace" => Key::BACKSPACE,
        "delete" => Key::DELETE,
        "escape" | "esc" => Key::ESCAPE,
        "tab" => Key::TAB,
        "left" => Key::Left,
        "right" => Key::Right,
        "up" => Key::Up,
        "down" => Key::Down,
        "home" | "shift-left" => Key::Home,
        "end" | "shift-right" => Key::End,
        "pageup" | "shift-up" => Key::PageUp,
        "pagedown" | "shift-down" => Key::PageDown,
        name => match name.strip_prefix("ctrl-")?.as_bytes() {
            &[letter @ b'a'..=b'z'] => Key::control(letter),
            _ => return None,
        },
    })
}
