//! What the editor's buttons do, and the keys that stand for them.

use super::Editor;
use super::document::Kind;
use super::search::Search;
use crate::machine::{Cause, PendingLoad};
use crate::source::Source;
use crate::storage::{Disk, Permit, reason};
use crate::vm::{Job, Resume, Vm};
use std::io;
use std::path::Path;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Command {
    Run,
    /// Runs the selection, or else all the text, in the midst of whatever is running.
    Test,
    Save,
    SaveAs,
    Undo,
    Redo,
    Find,
    Replace,
    FindNext,
    ReplaceOne,
    ReplaceAll,
    Help,
    Debugger,
    /// Sets or clears the breakpoint on a line, or on the cursor's.
    Breakpoint(Option<usize>),
    Resume(Resume),
    Stop,
    /// Runs the line at the debugger's prompt.
    Evaluate,
    Done,
    Cancel,
    /// Does `Done` for every text.
    CloseWindow,
}

impl Command {
    /// What the bottom line says while the mouse is on its button.
    pub fn hint(self) -> &'static str {
        match self {
            Command::Run => "F5 stops the program and runs this text. Ctrl-T runs only the selection.",
            Command::Save => "Ctrl-S saves the text. Ctrl-Shift-S saves it under another name.",
            Command::Undo => "Ctrl-Z",
            Command::Redo => "Ctrl-Y",
            Command::Find => "Ctrl-F finds as you type. Return finds the next.",
            Command::Replace => "Ctrl-R",
            Command::Help => "F1 or Ctrl-W explains the word at the cursor.",
            Command::Debugger => "Ctrl-D shows the debugger. F9, or a click in the margin, sets a breakpoint.",
            Command::Resume(Resume::ToBreakpoint) => "F5 goes on to the next breakpoint.",
            Command::Resume(Resume::Into) => "F7 stops at the next instruction, even inside a call.",
            Command::Resume(Resume::Over) => "F8 runs one instruction, with all that it calls.",
            Command::Resume(Resume::Out) => "Shift-F8 runs until this procedure has ended.",
            Command::Stop => "Ctrl-G",
            Command::Done => "Escape keeps the changes, and closes this text.",
            Command::Cancel => "Ctrl-Q drops the changes, and closes this text.",
            _ => "",
        }
    }
}

/// What a command needs from outside the editor.
pub enum Run {
    /// The program is to be stopped, and this job done. It is made from this source.
    Afresh(Job, Box<Source>),
    Line(String),
    AskForFile,
}

/// The file that the evaluator has read under a name, if the program may use it and it still has that text.
pub fn file_of(vm: &mut Vm, name: &str, text: &str) -> Option<Permit> {
    let (storage, path) = (&mut vm.machine.storage, Path::new(name));
    let on_disk =
        Disk::split(path).filter(|_| !path.exists()).map(|(_, inner)| inner.rsplit(':').next().unwrap_or(inner));
    let by_path = std::path::absolute(path).ok().and_then(|path| storage.permit_path(&path).ok());
    let candidates = [by_path, storage.permit(name).ok(), storage.find_program(on_disk.unwrap_or(name))];
    candidates.into_iter().flatten().find(|file| file.is_file() && file.read_program().is_ok_and(|own| own == text))
}

impl Editor {
    pub fn obey(&mut self, vm: &mut Vm, command: Command) -> Option<Run> {
        self.is_stale = true;
        let document = self.documents.get_mut(self.current)?;
        let is_program = document.kind != Kind::Help;
        match command {
            Command::Run if vm.is_paused() => return self.obey(vm, Command::Resume(Resume::ToBreakpoint)),
            Command::Run if is_program => return self.run(vm),
            Command::Test => {
                let selection = Some(document.buffer.selection()).filter(|range| !range.is_empty());
                let selected = selection.map(|range| String::from_iter(&document.buffer.text[range]));
                selected.is_none().then(|| document.mark_loaded());
                vm.machine.tools.to_run = selected.or(is_program.then(|| document.text.to_string()));
                vm.machine.tools.to_run.is_some().then(|| vm.machine.call_back(Cause::Edited, None));
            }
            Command::Save | Command::SaveAs if document.file.is_none() || command == Command::SaveAs => {
                return Some(Run::AskForFile);
            }
            Command::Save | Command::SaveAs => {
                self.save(vm).then(|| self.message = "Saved.".into());
            }
            Command::Undo => document.buffer.undo(),
            Command::Redo => document.buffer.redo(),
            Command::Find | Command::Replace => {
                self.search = Some(Search::new(&document.buffer, command == Command::Replace && is_program));
                self.pane.iter_mut().for_each(|pane| pane.has_keys = false);
            }
            Command::FindNext | Command::ReplaceOne | Command::ReplaceAll => {
                self.message = self.search.as_ref()?.obey(command, &mut document.buffer);
            }
            Command::Help => self.help = Some(document.help_at_cursor()),
            Command::Debugger => self.set_debugger(vm, self.pane.is_none()),
            Command::Breakpoint(line) if is_program => {
                let line = line.unwrap_or(document.line_of(document.buffer.cursor));
                let marks = &mut document.buffer.marked_lines;
                let is_set = !marks.remove(&line) && marks.insert(line);
                // A printout of the workspace has never been read, so no procedure has its lines until it is.
                if is_set && vm.sources.starts_of(&document.loaded).next().is_none() {
                    self.define(vm);
                }
                self.set_debugger(vm, is_set || self.pane.is_some());
                self.tell_machine(vm);
                return None;
            }
            Command::Resume(how) => {
                self.set_debugger(vm, true);
                vm.resume(how);
                let is_idle = vm.is_at_prompt() && how != Resume::ToBreakpoint;
                is_idle
                    .then(|| self.message = "The next thing that is run will pause at its first instruction.".into());
            }
            Command::Stop => vm.machine.stop(),
            Command::Evaluate => return self.pane.as_mut()?.evaluate(vm).map(Run::Line),
            Command::Done | Command::Cancel => drop(self.close(vm, command == Command::Done)),
            Command::CloseWindow => while !self.documents.is_empty() && self.close(vm, true) {},
            Command::Run | Command::Breakpoint(_) => {}
        }
        if matches!(
            command,
            Command::Undo | Command::Redo | Command::FindNext | Command::ReplaceOne | Command::ReplaceAll
        ) {
            self.refresh(vm);
            self.scroll_to_cursor(true);
        }
        None
    }

    /// False if the text could not be written, which the bottom line then says.
    fn save(&mut self, vm: &mut Vm) -> bool {
        let saved = self.documents[self.current].save();
        self.tell_machine(vm);
        saved.map_err(|error| self.message = format!("Not saved: {}", reason(&error))).is_ok()
    }

    /// Saves the text in another file. One that a program is waiting for stays with its own.
    pub fn save_as(&mut self, vm: &mut Vm, path: &Path) -> io::Result<()> {
        let (file, Some(document)) = (vm.machine.storage.grant(path)?, self.documents.get_mut(self.current)) else {
            return Ok(());
        };
        file.write_text(&document.text, document.dialect.profile.files.latin1_files)?;
        if document.kind == Kind::Users {
            (document.name, document.saved) = (file.path().display().to_string(), document.text.clone());
            document.file = Some(file);
        }
        self.is_stale = true;
        self.tell_machine(vm);
        Ok(())
    }

    /// The current text, to be loaded. Procedures that are in no file are given a name that says so, and count as
    /// unsaved.
    fn take_source(&mut self, vm: &mut Vm) -> Source {
        let document = &mut self.documents[self.current];
        if document.name.is_empty()
            || (document.file.is_none() && document.is_changed() && !document.name.starts_with("RAM:"))
        {
            document.name = format!(
                "RAM:{}",
                Some(super::short_name(&document.name)).filter(|it| !it.is_empty()).unwrap_or("typed")
            );
        }
        document.mark_loaded();
        if document.file.is_none() {
            document.saved = document.text.clone();
        }
        let source = document.source();
        self.tell_machine(vm);
        source
    }

    /// Has the current text's procedures defined, without running the rest of it.
    fn define(&mut self, vm: &mut Vm) {
        let (source, dialect) = (self.take_source(vm), self.documents[self.current].dialect);
        vm.machine.scheduler.pending_loads.push_back(PendingLoad::Definitions(Box::new(source), dialect));
    }

    fn run(&mut self, vm: &mut Vm) -> Option<Run> {
        self.documents[self.current].error = None;
        // The word that is waiting for the editor loads the text by itself.
        if let (Kind::Asked(number), true) = (self.documents[self.current].kind, vm.is_waiting_for_editor()) {
            self.save(vm).then_some(())?;
            self.take_source(vm);
            self.documents[self.current].kind = Kind::Users;
            vm.machine.release_edit(number, true);
            self.message = "The text has been loaded, and the prompt is free.".into();
            return None;
        }
        let (source, dialect) = (self.take_source(vm), self.documents[self.current].dialect);
        Some(Run::Afresh(Job { dialect: Some(dialect), ..Job::new(&source.name, &source.text) }, Box::new(source)))
    }

    /// Closes the current text. False if it stays, because it could not be saved or the user has thought again.
    fn close(&mut self, vm: &mut Vm, mut keeps_changes: bool) -> bool {
        let document = &self.documents[self.current];
        let is_scratch = document.file.as_ref().is_none_or(|file| vm.machine.storage.is_in_ram(file.path()));
        if keeps_changes && document.kind == Kind::Users && document.is_changed() && !is_scratch {
            let question = format!("Save the changes to\n{}?", super::short_name(&document.name));
            match vm.machine.ask(&question, &["Save", "Discard", "Cancel"]) {
                0 => {}
                1 => keeps_changes = false,
                _ => return false,
            }
        }
        let needs_saving =
            document.file.as_ref().is_some_and(|file| document.is_changed() || is_scratch || !file.is_file());
        let (kind, is_loaded) = (document.kind, document.text == document.loaded);
        if keeps_changes && needs_saving && !self.save(vm) {
            return false;
        }
        match kind {
            Kind::Asked(number) => vm.machine.end_edit(number, keeps_changes),
            Kind::Users if keeps_changes && !is_loaded => self.define(vm),
            Kind::Users | Kind::Help => {}
        }
        self.remove(vm, self.current);
        true
    }
}
