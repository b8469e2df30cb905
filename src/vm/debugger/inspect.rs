//! What the debugger shows of variables, turtles and demons, as lines of text.

use super::Level;
use crate::dialect::Demon;
use crate::value::Value;
use crate::vm::Vm;
use crate::vm::frames::FrameKind;
use crate::workspace::{Procedure, Slot};

const MOST_ROWS: usize = 200;
const VALUE_LENGTH: usize = 120;

impl Vm {
    /// A value as `show` has it, cut short at about a length. It takes little time even if the value is huge or
    /// circular.
    pub(super) fn brief(&self, value: Value, length: usize) -> String {
        let mut text = String::new();
        self.add_brief(value, length, &mut text);
        self.heap.take_fault();
        if text.len() > length {
            let end = (0..=length).rfind(|&end| text.is_char_boundary(end)).unwrap_or(0);
            text.replace_range(end.., "...");
        }
        text
    }

    fn add_brief(&self, value: Value, length: usize, text: &mut String) {
        let (brackets, items): (_, Vec<Value>) = match (value.as_list(), value.as_array()) {
            _ if text.len() > length => return,
            (Some(list), _) => (['[', ']'], self.heap.items(list).take(length).collect()),
            (_, Some(array)) => (['{', '}'], self.heap.array_items(array).iter().copied().take(length).collect()),
            _ => return text.push_str(&self.heap.shown(value, &self.spoken.style())),
        };
        text.push(brackets[0]);
        for (index, item) in items.into_iter().enumerate() {
            text.extend((index > 0).then_some(' '));
            self.add_brief(item, length, text);
        }
        text.push(brackets[1]);
    }

    /// A variable as it was when the trail had a length.
    fn variable_row(&self, name: Slot, trail: usize) -> Option<String> {
        let hidden = self.trail[trail..].iter().find(|saved| saved.slot == name);
        let value = hidden.map_or(self.workspace.get(name), |saved| saved.old);
        let spelling = self.workspace.spelling(name);
        let spelling = if self.spoken.profile.printing.capitals { spelling.to_uppercase() } else { spelling.into() };
        let shown = value.present().map_or("(no value)".into(), |value| self.brief(value, VALUE_LENGTH));
        (!spelling.is_empty() && Procedure::list_in(&self.heap, value).is_none())
            .then(|| format!(":{spelling} = {shown}"))
    }

    /// The global values of some variables.
    pub fn global_rows(&self, names: impl Iterator<Item = Slot>) -> Vec<String> {
        names.filter_map(|name| self.variable_row(name, 0)).take(MOST_ROWS).collect()
    }

    /// A call's own variables.
    pub fn variable_rows(&self, level: &Level) -> Vec<String> {
        let Some((index, frame)) = level.frame.and_then(|index| Some((index, self.frames.get(index)?))) else {
            return Vec::new();
        };
        let next = self.frames[index + 1..].iter().find(|frame| frame.kind == FrameKind::Procedure);
        let end = next.map_or(self.trail.len(), |frame| frame.trail as usize);
        let mut names: Vec<Slot> = Vec::new();
        for saved in self.trail[(frame.trail as usize).min(end)..end].iter().take(MOST_ROWS) {
            names.extend((!names.contains(&saved.slot)).then_some(saved.slot));
        }
        names.into_iter().filter_map(|name| self.variable_row(name, end)).collect()
    }

    pub fn turtle_rows(&self) -> Vec<String> {
        let short = |number: f64| (number * 10.0).round() / 10.0 + 0.0;
        let rows = self.machine.turtles.all.iter().take(MOST_ROWS).enumerate().map(|(index, open)| {
            let ((x, y), pen) = (open.turtle.position, if open.turtle.pen_down { "down" } else { "up" });
            format!("{index}: [{} {}] {}\u{B0} {pen}", short(x), short(y), short(open.turtle.heading()))
        });
        rows.collect()
    }

    /// The demons and callbacks that have something to run, with the events that wait for them.
    pub fn demon_rows(&self) -> Vec<String> {
        let scheduler = &self.machine.scheduler;
        let armed = Demon::ALL.into_iter().filter(|&demon| !self.demon(demon).is_empty());
        let demons =
            armed.map(|demon| (format!("{demon:?}").to_lowercase(), self.demon(demon), scheduler.waiting(demon)));
        let callbacks = scheduler.callbacks.all().map(|(cause, list, waiting)| (cause.title(), list, waiting));
        let row = |(name, list, waiting): (String, Value, usize)| {
            let waiting = if waiting > 0 { format!(" ({waiting} due)") } else { String::new() };
            format!("{name}{waiting} {}", self.brief(list, VALUE_LENGTH))
        };
        let mut rows: Vec<String> = demons.chain(callbacks).take(MOST_ROWS).map(row).collect();
        rows.sort();
        rows
    }
}
