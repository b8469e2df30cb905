//! Which procedures would be lost if Logo ended now.

use super::Vm;
use crate::machine::Mode;
use crate::value::{List, Origin};
use crate::workspace::{Flag, Procedure, Slot, Space};
use std::hash::BuildHasher;

impl Vm {
    /// A hash of the program's own procedure of this name, and where its text came from.
    fn fingerprint(&self, name: Slot) -> Option<(u64, Origin)> {
        let lists: Vec<List> = match &self.workspace.entry(name).procedure {
            Some(procedure) => procedure.lines.iter().copied().chain([procedure.header]).collect(),
            None => vec![Procedure::list_in(&self.heap, self.workspace.get(name))?],
        };
        let texts: Vec<String> =
            lists.iter().map(|&list| self.heap.shown(list.into(), &self.dialect.readable_style())).collect();
        self.heap.take_fault();
        Some((rustc_hash::FxBuildHasher.hash_one(texts), self.heap.origin(lists[0])))
    }

    pub fn note_saved(&mut self, name: Slot) {
        self.saved.extend(self.fingerprint(name).map(|(hash, _)| hash));
    }

    fn is_unsaved(&self, name: Slot) -> bool {
        let is_buried =
            [Space::Procedure, Space::Variable].into_iter().any(|space| self.workspace.is(name, space, Flag::Buried));
        let lasts = |file: &str| !file.to_lowercase().starts_with("ram:");
        let is_kept = |(hash, origin)| self.saved.contains(&hash) || self.sources.name(origin).is_some_and(lasts);
        !is_buried && !self.fingerprint(name).is_none_or(is_kept)
    }

    /// Whether Logo may end. On the desktop the user is asked, if that would lose any work.
    pub fn may_leave(&mut self) -> bool {
        let names = self.workspace.names(|name| self.machine.mode == Mode::Desktop && self.is_unsaved(name));
        let mut lost: Vec<&str> = names.iter().take(6).map(|&name| self.workspace.spelling(name)).collect();
        lost.extend((names.len() > lost.len()).then_some("and more"));
        lost.extend(
            (self.machine.mode == Mode::Desktop && self.machine.has_unsaved_text()).then_some("the text in the editor"),
        );
        let question = format!("This has not been saved:\n{}\nQuit, and lose it?", lost.join(", "));
        lost.is_empty() || self.machine.ask(&question, &["Quit", "Cancel"]) == 0
    }
}
