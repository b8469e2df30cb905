//! How far a task that reads lines has got. `reading.rs` does the reading.

use super::definitions::Draft;
use crate::syntax::LineJoiner;
use crate::value::{Heap, Origin, Value};
use crate::workspace::Scope;

pub enum Source {
    /// The keyboard, with the prompt of a pause unless this is top level.
    Keyboard { pause: Option<String> },
    /// `startup` is the value that the variable of that name had before, if this is a file.
    Text { text: String, at: usize, next: Origin, startup: Option<Value>, announces: bool },
}

pub struct Reading {
    pub source: Source,
    pub scope: Scope,
    pub joiner: LineJoiner,
    /// Where the line being gathered or run begins.
    pub origin: Origin,
    pub draft: Option<Draft>,
    /// Whether the lines up to the next `end` are left out.
    pub is_skipping: bool,
    pub only_defines: bool,
}

impl Reading {
    pub fn mark(&self, heap: &mut Heap) {
        self.draft.iter().for_each(|draft| draft.mark(heap));
        if let Source::Text { startup: Some(startup), .. } = self.source {
            heap.mark(startup);
        }
    }

    /// Whether errors end here.
    pub fn is_prompt(&self) -> bool {
        matches!(self.source, Source::Keyboard { .. })
    }

    pub fn origin(&self) -> Origin {
        self.origin
    }

    pub fn is_between_lines(&self) -> bool {
        self.joiner.is_empty() && self.draft.is_none()
    }

    pub fn prompt(&self) -> String {
        let wording = &self.scope.dialect.wording;
        match &self.source {
            _ if !self.joiner.is_empty() => wording.continuation(self.joiner.open_brackets()),
            _ if self.draft.is_some() => wording.definition_prompt.clone(),
            Source::Keyboard { pause: Some(prompt) } => prompt.clone(),
            _ => wording.prompt.clone(),
        }
    }
}
