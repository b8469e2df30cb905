//! Which procedures would be lost if Logo ended now.

use super::Vm;
use crate::machine::Mode;
use crate::value::List;
use crate::workspace::{Flag, Procedure, Slot, Space};
use std::hash::BuildHasher;

impl Vm {
    /// A hash of the program's own procedure of this name.
    fn fingerprint(&self, name: Slot) -> Option<u64> {
        let lists: Vec<List> = match &self.workspace.entry(name).procedure {
            Some(procedure) => procedure.lines.iter().copied().chain([procedure.header]).collect(),
            None => vec![Procedure::list_in(&self.heap, self.workspace.get(name))?],
        };
        let texts: Vec<String> =
            lists.iter().map(|&list| self.heap.shown(list.into(), &self.dialect.readable_style())).collect();
        self.heap.take_fault();
        Some(rustc_hash::FxBuildHasher.hash_one(texts))
    }

    pub fn note_saved(&mut self, name: Slot) {
        self.saved.extend(self.fingerprint(name));
    }

    fn is_unsaved(&self, name: Slot) -> bool {
        let is_buried =
            [Space::Procedure, Space::Variable].into_iter().any(|space| self.workspace.is(name, space, Flag::Buried));
        let lasts = |file: &str| !file.to_lowercase().starts_with("ram:");

        // One that has come from a file is not printed just to find that out.
        let first =
            self.workspace.entry(name).procedure.as_ref().map(|own| own.lines.first().copied().unwrap_or(own.header));
        let first = first.or_else(|| Procedure::list_in(&self.heap, self.workspace.get(name)));
        let is_from_file = first.is_none_or(|list| self.sources.name(self.heap.origin(list)).is_some_and(lasts));
        !is_buried && !is_from_file && !self.fingerprint(name).is_none_or(|hash| self.saved.contains(&hash))
    }

    pub fn unsaved(&self) -> Vec<Slot> {
        self.workspace.names(|name| self.machine.mode == Mode::Desktop && self.is_unsaved(name))
    }

    /// Brings the copy that outlives a crash up to date: that of the editors, and perhaps of the procedures.
    pub(super) fn keep_recovery_copy(&mut self, with_procedures: bool) {
        if self.machine.mode == Mode::Desktop {
            // It tells the user of a failure by itself.
            let _ = self.operate("recovery.keep", &[with_procedures.into()]);
        }
    }

    /// Whether Logo may end. On the desktop the user is asked, if that would lose any work.
    pub fn may_leave(&mut self) -> bool {
        let names = self.unsaved();
        let mut lost: Vec<&str> = names.iter().take(6).map(|&name| self.workspace.spelling(name)).collect();
        lost.extend((names.len() > lost.len()).then_some("and more"));
        lost.extend(
            (self.machine.mode == Mode::Desktop && !self.machine.unsaved_texts().is_empty())
                .then_some("the text in the editor"),
        );
        let question = format!("This has not been saved:\n{}\nQuit, and lose it?", lost.join(", "));
        lost.is_empty() || self.machine.ask(&question, &["Quit", "Cancel"]) == 0
    }
}
