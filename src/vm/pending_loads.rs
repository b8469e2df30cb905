//! Files that arrive while Logo is running: one that is dropped on a window or opened from the menu, or one that is watched and has changed.

use super::tasks::Task;
use super::{Job, Signal, Vm};
use crate::dialect::Weight;
use crate::machine::{IdeEvent, PendingLoad};
use crate::source::Source;
use crate::storage::reason;
use crate::value::{Heap, Value};
use crate::workspace::{Meaning, Procedure, Slot};
use std::path::Path;
use std::rc::Rc;

/// The procedures as they were before a file was reloaded, whether they belong to names or are in variables.
pub struct Definitions(Vec<(Slot, Option<Rc<Procedure>>, Value)>);

#[derive(Clone, Copy, PartialEq, Eq)]
enum Arrival {
    Dropped,
    Opened,
    Scripted,
}

impl Definitions {
    pub fn mark(&self, heap: &mut Heap, names: &mut [bool]) {
        for &(name, _, list) in &self.0 {
            names[name.index()] = true;
            heap.mark(list);
        }
    }

    pub fn procedures(&self) -> impl Iterator<Item = &Rc<Procedure>> {
        self.0.iter().filter_map(|(_, procedure, _)| procedure.as_ref())
    }
}

impl Vm {
    /// Starts to load what has arrived, between two instructions, as a demon would. False if it cannot be read.
    pub(super) fn start_pending_load(&mut self, load: PendingLoad) -> Result<bool, Signal> {
        match load {
            PendingLoad::Changed(source) => {
                let job = Job { only_defines: self.frames.len() > 1, ..self.job_for(&source) };
                self.interrupt(Task::Reload(Box::new(self.definitions())));
                self.load(job).map(|_| true)
            }
            PendingLoad::Definitions(source, dialect) => {
                let job = Job { only_defines: true, dialect: Some(dialect), ..Job::typed(&source.name, source.text) };
                self.interrupt(Task::Reload(Box::new(self.definitions())));
                self.load(job).map(|_| true)
            }
            PendingLoad::Dropped(path) => self.take_file(&path, Arrival::Dropped),
            PendingLoad::Opened(path) => self.take_file(&path, Arrival::Opened),
            PendingLoad::Scripted(path) => self.take_file(&path, Arrival::Scripted),
        }
    }

    fn take_file(&mut self, path: &Path, arrival: Arrival) -> Result<bool, Signal> {
        match self.admit_file(path, arrival) {
            Ok(source) => self.load_arrived(source, arrival).map(|()| true),
            Err(why) => {
                self.machine.notice(&why);
                Ok(false)
            }
        }
    }

    fn admit_file(&mut self, path: &Path, arrival: Arrival) -> Result<Source, String> {
        let check = |path: &Path| match arrival == Arrival::Scripted {
            true => self.machine.check_scripted_file(path).map(drop).map_err(|error| reason(&error)),
            false => Ok(()),
        };
        check(path)?;
        let source = Source::read(path, self.machine.storage.encoding)?;
        // The name may have been that of a file inside an image, and admitting it grants its folder.
        check(&source.path).and_then(|()| check(source.path.parent().unwrap_or(&source.path)))?;
        let storage = &mut self.machine.storage;
        let is_entered = arrival == Arrival::Opened || (source.inner.is_some() && self.frames.len() == 1);
        (source.admit(storage).and_then(|()| if is_entered { source.enter(storage) } else { Ok(()) }))
            .map_err(|error| format!("cannot use {}: {}", source.name, reason(&error)))?;
        Ok(source)
    }

    /// A dropped program gets its own dialect's desktop, unless another is running or the user has named the dialect.
    /// One that is opened from the menu gets it even then, if there is no doubt of it.
    fn load_arrived(&mut self, source: Source, arrival: Arrival) -> Result<(), Signal> {
        let settled =
            (arrival == Arrival::Opened).then(|| source.signs()).filter(|signs| signs.weight == Weight::Settled);
        let detected = || self.settings.detector.and_then(|detect| detect(&source, self.spoken));
        let own = (self.frames.len() == 1).then(|| settled.map(|signs| signs.dialect).or_else(detected)).flatten();
        let job = if own.is_some() {
            Job { dialect: own, ..Job::new(&source.name, &source.text) }
        } else {
            self.job_for(&source)
        };
        self.interrupt(Task::Autoload);
        if let Some(dialect) = own {
            self.jobs.push_back(job);
            self.speak(dialect)?;
        } else {
            self.load(job)?;
        }
        if !(source.is_whole_image() && source.text.is_empty()) || source.notices.is_empty() {
            let shown = source.name.rsplit(['/', '\\']).next().filter(|_| arrival == Arrival::Opened);
            self.machine.notice(&format!("Loading {}", shown.unwrap_or(&source.name)));
        }
        source.notices.iter().for_each(|notice| self.machine.notice(notice));
        if arrival != Arrival::Scripted {
            self.machine.tell_ide(IdeEvent::Loading(vec![source]));
        }
        Ok(())
    }

    fn definitions(&self) -> Definitions {
        let kept = |name| {
            let list = Procedure::list_in(&self.heap, self.workspace.get(name)).map_or(Value::NOTHING, Value::from);
            (name, self.workspace.entry(name).procedure.clone(), list)
        };
        Definitions(
            self.workspace
                .names(|_| true)
                .into_iter()
                .map(kept)
                .filter(|(_, own, list)| own.is_some() || !list.is_nothing())
                .collect(),
        )
    }

    /// A reload has failed, so whatever it has defined gives way to what was there.
    pub(super) fn put_back(&mut self, old: &Definitions) {
        for (name, procedure, list) in self.definitions().0 {
            if procedure.is_some() {
                self.define(name, None);
            }
            if !list.is_nothing() {
                self.workspace.set(name, Value::NOTHING);
            }
        }
        for (name, procedure, list) in &old.0 {
            if let Some(procedure) = procedure {
                self.dialect = procedure.scope.dialect;
                self.define(*name, Some(Meaning::Procedure(procedure.clone())));
            }
            list.present().into_iter().for_each(|list| self.workspace.set(*name, list));
        }
        self.machine.notice("The old definitions stay.");
    }
}
