//! What the menu's rows and the editor's buttons ask for.

use super::browser::{self, Purpose};
use super::editor::{Command, Run};
use super::menu::{self, Page};
use super::popup::{Popup, PopupKind, Row};
use super::{Ide, Next};
use crate::dialect::Dialect;
use crate::interrupt::Interrupt;
use crate::machine::{Cause, PendingLoad, Speed, is_picture_name};
use crate::primitives::files::whole_files;
use crate::primitives::workspace::printouts::{self, Detail};
use crate::primitives::workspace::{contents, items};
use crate::storage::reason;
use crate::ui::Handle;
use crate::vm::{Job, Vm};
use std::io;
use std::path::{Path, PathBuf};

#[derive(Clone)]
pub enum Action {
    Nothing,
    Menu(Page),
    /// Lists a folder or an image; or with none, the current folder.
    Browse(Purpose, Option<PathBuf>),
    /// Opens a file, or saves to it.
    Pick(Purpose, PathBuf),
    /// Calls a procedure, with the inputs that are in its row.
    Start(String, Vec<String>),
    Dialect(&'static Dialect),
    Speed(Speed),
    OneWindow(bool),
    EndFilm,
    /// Opens the file that was loaded last, or else the workspace; and perhaps the debugger.
    EditProgram {
        with_debugger: bool,
    },
    EditWorkspace,
    ShowError,
    Help,
    Quit,
    Editor(Command),
}

/// All that `save` would write, and its text.
pub fn workspace_text(vm: &mut Vm, detail: Detail) -> io::Result<(Vec<items::Item>, String)> {
    let printed = contents::every(vm, &items::SPACES, &[])
        .and_then(|items| printouts::printout(vm, &items, detail).map(|text| (items, text)));
    printed.map_err(|_| io::Error::other("a value is circular, or too large to write"))
}

impl Ide {
    pub(super) fn perform(&mut self, vm: &mut Vm, action: Action) {
        let is_editors = !matches!(action, Action::Browse(Purpose::Answer { .. }, _));
        let window = self.editor.window().filter(|_| is_editors).unwrap_or(Handle::HOME);
        let (window, anchor) = self.close_popup().map_or((window, None), |popup| popup.place());
        match action {
            Action::Nothing => {}
            Action::Menu(page) => self.open_popup(vm, menu::page(vm, page).placed(window, anchor)),
            Action::Browse(purpose, place) => {
                let asked = self.question.as_ref().filter(|_| matches!(purpose, Purpose::Answer { .. }));
                let popup = browser::listing(&vm.machine.storage, purpose, place, asked);
                self.open_popup(vm, popup.placed(window, None));
            }
            Action::Pick(Purpose::Open, path) => self.start(vm, Next::Load(PendingLoad::Opened(path))),
            Action::Pick(Purpose::Answer { writes: false }, path) => vm.machine.tools.picked = Some(path),
            Action::Pick(purpose, path) => {
                let saved = self.save(vm, purpose, path.clone());
                self.report(vm, window, &path, saved);
            }
            Action::Start(name, inputs) => {
                let line = inputs.iter().fold(name.clone(), |line, input| line + " " + input);
                self.last_inputs.insert(name, inputs);
                self.start(vm, Next::Type(line));
            }
            Action::Dialect(dialect) => {
                self.start(vm, Next::Run(Job { dialect: Some(dialect), brings_desktop: true, ..Job::typed("", "") }));
            }
            Action::Speed(speed) => vm.machine.set_speed(speed, &vm.spoken.profile),
            Action::OneWindow(is_one) => vm.machine.desktop.set_one_window(is_one),
            Action::EndFilm => {
                let ended = vm.machine.end_film();
                ended.into_iter().for_each(|(path, saved)| self.report(vm, window, &path, saved.map(|()| true)));
            }
            Action::EditProgram { with_debugger } => {
                if self.editor.window().is_none() && !self.editor.reveal(vm, vm.sources.newest()) {
                    self.editor.open_workspace(vm);
                }
                self.editor.bring_to_front(vm, with_debugger);
            }
            Action::EditWorkspace => self.editor.open_workspace(vm),
            Action::ShowError => {
                self.last_error.iter().for_each(|(origin, message)| self.editor.show_error(vm, *origin, message));
            }
            Action::Help => match vm.machine.desktop.help_command {
                Some(command) => vm.machine.call_back(Cause::Command(command), None),
                None => self.editor.open_help(vm),
            },
            Action::Quit => vm.machine.interrupt.raise(Interrupt::Close),
            Action::Editor(command) => match self.obey_editor(vm, command) {
                Some(Run::Afresh(job, source)) => {
                    self.start(vm, Next::Run(job));
                    self.to_offer = Some((window, vec![*source]));
                }
                Some(Run::Line(line)) => self.next = Some(Next::Type(line)),
                Some(Run::AskForFile) => self.perform(vm, Action::Browse(Purpose::SaveText, None)),
                None => {}
            },
        }
    }

    fn obey_editor(&mut self, vm: &mut Vm, command: Command) -> Option<Run> {
        let runs_logo = matches!(command, Command::Run | Command::Resume(_) | Command::Evaluate | Command::Done);
        self.started_at = runs_logo.then(std::time::Instant::now);
        self.editor.obey(vm, command)
    }

    /// True if the file has now been written.
    fn save(&mut self, vm: &mut Vm, purpose: Purpose, mut path: PathBuf) -> io::Result<bool> {
        let suffix = path.extension().unwrap_or_default().to_ascii_lowercase();
        match purpose {
            Purpose::SavePicture if !is_picture_name(&path, vm.machine.platforms()) => {
                path.as_mut_os_string().push(".png");
            }
            Purpose::Film if suffix != "gif" => path.as_mut_os_string().push(".gif"),
            _ => {}
        }
        let question = format!("This file is there already:\n{}\nReplace it?", path.display());
        if path.exists() && vm.machine.ask(&question, &["Replace", "Cancel"]) != 0 {
            return Ok(false);
        }
        match purpose {
            Purpose::SavePicture => vm.machine.save_screenshot(&path)?,
            Purpose::Film => return vm.machine.start_film(&path).map(|()| false),
            Purpose::Answer { .. } => {
                vm.machine.tools.picked = Some(path);
                return Ok(false);
            }
            Purpose::SaveText => self.editor.save_as(vm, &path)?,
            Purpose::SaveWorkspace | Purpose::Open => {
                let ((items, text), file) = (workspace_text(vm, Detail::File)?, vm.machine.storage.grant(&path)?);
                whole_files::write_printout(vm, &file, &text, &items)?;
                super::recent::add_name(&file.path().to_string_lossy());
            }
        }
        Ok(true)
    }

    fn report(&mut self, vm: &mut Vm, window: Handle, path: &Path, saved: io::Result<bool>) {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let (kind, title, row) = match saved {
            Ok(false) => return,
            Ok(true) => (PopupKind::Hint, String::new(), format!("Saved {name}")),
            Err(error) => (PopupKind::Menu, format!("{name} could not be saved"), reason(&error)),
        };
        self.open_popup(vm, Popup::new(kind, &title, vec![Row::new(&row, Action::Nothing)]).placed(window, None));
    }
}
