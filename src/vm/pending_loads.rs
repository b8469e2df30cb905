//! Files that arrive while Logo is running: one that is dropped on a window or opened from the menu, or one that is
//! watched and has changed.

use super::tasks::Task;
use super::{Job, Signal, Vm};
use crate::dialect::Weight;
use crate::machine::{IdeEvent, PendingLoad};
use crate::source::Source;
use crate::storage::reason;
use std::path::Path;

/// How a file has come to be loaded.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Way {
    Dropped,
    Opened,
    Scripted,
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
            PendingLoad::Dropped(path) => self.take_file(&path, Way::Dropped),
            PendingLoad::Opened(path) => self.take_file(&path, Way::Opened),
            PendingLoad::Scripted(path) => self.take_file(&path, Way::Scripted),
        }
    }

    fn take_file(&mut self, path: &Path, way: Way) -> Result<bool, Signal> {
        match self.admit_file(path, way) {
            Ok(source) => self.load_file(source, way).map(|()| true),
            Err(why) => {
                self.machine.notice(&why);
                Ok(false)
            }
        }
    }

    fn admit_file(&mut self, path: &Path, way: Way) -> Result<Source, String> {
        let check = |path: &Path| match way == Way::Scripted {
            true => self.machine.check_scripted_file(path).map(drop).map_err(|error| reason(&error)),
            false => Ok(()),
        };
        check(path)?;
        let source = Source::read(path, self.machine.storage.encoding)?;
        // The name may have been that of a file inside an image, and admitting it grants its folder.
        check(&source.path).and_then(|()| check(source.path.parent().unwrap_or(&source.path)))?;
        let storage = &mut self.machine.storage;
        let is_entered = way == Way::Opened || (source.inner.is_some() && self.frames.len() == 1);
        (source.admit(storage).and_then(|()| if is_entered { source.enter(storage) } else { Ok(()) }))
            .map_err(|error| format!("cannot use {}: {}", source.name, reason(&error)))?;
        Ok(source)
    }

    /// A dropped program gets its own dialect's desktop, unless another is running or the user has named the dialect.
    /// One that is opened from the menu gets it even then, if there is no doubt of it.
    fn load_file(&mut self, source: Source, way: Way) -> Result<(), Signal> {
        let settled = (way == Way::Opened).then(|| source.signs()).filter(|signs| signs.weight == Weight::Settled);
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
            let shown = source.name.rsplit(['/', '\\']).next().filter(|_| way == Way::Opened);
            self.machine.notice(&format!("Loading {}", shown.unwrap_or(&source.name)));
        }
        source.notices.iter().for_each(|notice| self.machine.notice(notice));
        if way != Way::Scripted {
            self.machine.tell_ide(IdeEvent::Loading(vec![source]));
        }
        Ok(())
    }
}
