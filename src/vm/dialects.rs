//! Several dialects in one workspace: bringing one in, and changing the one that is spoken.

use super::{Job, Outcome, Vm};
use crate::dialect::Dialect;
use crate::error::{Error, Kind};
use crate::source::Source;
use crate::value::Value;
use crate::workspace::{Builtin, Meaning, Scope};

impl Vm {
    /// Binds a dialect's words, and starts to read its library, unless that has been done. False if it has.
    pub(super) fn bind_words(&mut self, dialect: &'static Dialect) -> bool {
        if !self.workspace.admit(dialect) {
            return false;
        }
        for entry in &dialect.vocabulary {
            let Some(operation) = entry.operation else { continue };
            let &(operation, inline) = self
                .operation_index
                .get(operation)
                .unwrap_or_else(|| panic!("{}: no operation {operation}", dialect.name));
            for name in entry.names() {
                let name = self.workspace.pin(name);
                self.workspace.set_word(name, dialect, Some(Meaning::Builtin(Builtin { entry, operation, inline })));
            }
        }
        self.push_text(Job::new("", &dialect.library), Scope { dialect, library: true });
        dialect.environment().into_iter().for_each(|environment| _ = self.bind_words(environment));
        true
    }

    /// Binds the words of a dialect that is first used after the start, and reads its library and its startup file.
    pub(super) fn introduce(&mut self, dialect: &'static Dialect) {
        if let Some(&(_, text)) =
            dialect.startup.first().filter(|_| !self.settings.skips_startup && !self.workspace.knows(dialect))
        {
            self.push_text(Job::new("", text), Scope { dialect, library: false });
        }
        self.bind_words(dialect);
    }

    /// Has truths and numbers spelled as a dialect spells them.
    pub(super) fn spell_values(&mut self, dialect: &Dialect) {
        self.heap.spell_truth(dialect.profile.printing.capitals);
        self.heap.notation = dialect.profile.reading.numbers;
    }

    /// The job that loads a file: in its own dialect, if that is evidently not the user's and the user has not
    /// insisted.
    pub fn job_for(&self, source: &Source) -> Job {
        let detector = self.settings.detector.filter(|_| source.is_foreign_to(self.spoken));
        let dialect = detector.and_then(|detect| detect(source, self.spoken));
        Job { dialect, ..Job::new(&source.name, &source.text) }
    }

    /// Changes the dialect of the prompt, of the rest of the file that is being read, and of the desktop.
    pub fn speak(&mut self, dialect: &'static Dialect) -> Outcome {
        self.speak_and_load(dialect, None)
    }

    /// Changes the dialect as `speak` does, and then runs a text.
    pub fn speak_and_load(&mut self, dialect: &'static Dialect, job: Option<Job>) -> Outcome {
        if self.machine.is_editing_on_text_screen()
            && dialect.profile.computer.display() != self.spoken.profile.computer.display()
        {
            return Err(Error::new(Kind::Unavailable).because("the editor is still open").into());
        }
        self.read_on_in(dialect);
        job.into_iter().for_each(|job| self.push_text(job, Scope { dialect, library: false }));
        self.spoken = dialect;
        self.spell_values(dialect);
        self.demons.hear(&mut self.workspace, dialect);
        let is_new_display = self.machine.change_display(dialect);
        if is_new_display && self.machine.mode.is_interactive() {
            self.machine.print(&dialect.wording.greeting);
        }
        let desktop_setup = if is_new_display { dialect.profile.computer.desktop_setup.as_str() } else { "" };
        self.push_text(Job::new("", desktop_setup), Scope { dialect, library: false });
        self.introduce(dialect);
        Ok(Value::PENDING)
    }
}
