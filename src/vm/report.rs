//! An error that has happened, with its place and its message.

use super::inputs::Inputs;
use super::program::Pc;
use crate::dialect::{Dialect, fill};
use crate::error::{Error, Kind};
use crate::value::{Heap, List, Origin, Value};

/// Where in the program something happened.
#[derive(Clone, Copy)]
pub struct Place {
    /// [`Value::NOTHING`] at top level.
    pub procedure: Value,
    pub line: List,
    /// The number of the line in its procedure, from 1.
    pub number: usize,
    /// How many procedures are running, if the dialect's messages tell that.
    pub level: usize,
    pub origin: Origin,
    /// Whether the procedure has nothing to do after this instruction.
    pub leaving: bool,
}

impl Place {
    /// Fills in a template that may name the procedure and the line.
    pub fn describe(
        &self,
        template: &str,
        dialect: &'static Dialect,
        heap: &Heap,
        other: impl Fn(&str) -> String,
    ) -> String {
        fill(template, |field| match field {
            "procedure" => heap.shown(self.procedure, &dialect.style()),
            "line" => abridged(heap, heap.shown(self.line.into(), &dialect.message_style())),
            "text" => abridged(heap, heap.printed(self.line.into(), &dialect.readable_style())),
            "number" => self.number.to_string(),
            "level" => self.level.to_string(),
            _ => other(field),
        })
    }
}

/// An error that has happened.
#[derive(Clone)]
pub struct Report {
    pub error: Error,
    pub place: Place,
    pub dialect: &'static Dialect,
    pub(super) shown: bool,
}

impl Report {
    pub(super) fn mark(&self, heap: &mut Heap) {
        let values = [self.error.who, self.error.what, self.place.procedure, self.place.line.into()];
        values.into_iter().for_each(|value| heap.mark(value));
    }

    pub fn code(&self) -> u32 {
        self.dialect.wording.error(self.error.kind).0
    }

    /// The message, without the place.
    pub fn message(&self, heap: &Heap) -> String {
        let (plain, quoted) = (self.dialect.style(), self.dialect.message_style());
        let template = self.dialect.wording.error(self.error.kind).1;
        let text = fill(template, |field| match field {
            "who" if self.error.who == Value::EMPTY_LIST => "[]".into(),
            "who" => abridged(heap, heap.printed(self.error.who, &plain)),
            "text" => abridged(heap, heap.printed(self.error.what, &plain)),
            "what" if self.error.what.is_nothing() => "nothing".into(),
            "what" => abridged(heap, heap.shown(self.error.what, &quoted)),
            _ => self.error.detail.clone(),
        });
        // A field that is empty must not leave its colon hanging.
        if template.ends_with(':') { text } else { text.trim_end_matches([' ', ':']).to_owned() }
    }

    /// The message as the dialect prints it.
    pub fn text(&self, heap: &Heap) -> String {
        let wording = &self.dialect.wording;
        if self.place.procedure.is_nothing() || wording.unplaced.contains(&self.error.kind) {
            return self.message(heap);
        }
        // A stop comes from outside, so it is not the last instruction's doing.
        let leaving = wording.leaving.as_ref().filter(|_| self.place.leaving && self.error.kind != Kind::Stopped);
        self.place.describe(leaving.unwrap_or(&wording.located), self.dialect, heap, |field| match field {
            "gap" => " ".repeat(wording.error(self.error.kind).1.ends_with('}').into()),
            _ => self.message(heap),
        })
    }
}

/// Keeps a huge or circular input from drowning its message.
fn abridged(heap: &Heap, mut text: String) -> String {
    const LONGEST: usize = 2000;
    let cut = text.char_indices().nth(LONGEST).map(|(cut, _)| cut);
    if heap.take_fault().is_some() || cut.is_some() {
        text.truncate(cut.unwrap_or(text.len()));
        text.push_str("...");
    }
    text
}

/// An error that `erract` is dealing with.
pub struct Failure {
    pub report: Report,
    /// The instruction that failed, and its inputs.
    pub pc: Pc,
    pub inputs: Inputs,
}

impl Failure {
    pub fn mark(&self, heap: &mut Heap) {
        self.report.mark(heap);
        self.inputs.iter().for_each(|&input| heap.mark(input));
    }
}
