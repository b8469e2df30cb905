//! Opening the file requester and the editor for a program, and acting on their results.

use super::{Cause, Edit, IdeEvent, Machine, Mode};
use crate::dialect::Dialect;
use crate::graphics::Rect;
use crate::storage::{Permit, reason};
use crate::ui::{FileRequester, Handle, Layout, Palette, Screen, Tool, ToolOutcome};
use std::io;
use std::path::PathBuf;

const MOST_EDITS: usize = 64;

#[derive(Default)]
pub struct Tools {
    /// Whether the menu's list of files is open for the program.
    pub is_picking: bool,
    /// What the file requester last ended with.
    pub picked: Option<PathBuf>,
    /// Whether the editor that was last closed was cancelled.
    pub edit_cancelled: bool,
    /// The folder that the file requester was last in.
    folder: Option<PathBuf>,
    /// The edits that have not ended, and how many there have been.
    edits: Vec<Edit>,
    edits_begun: u32,
    /// The texts in the editor's window that have been changed, and whether the recovery copy has yet to hear of that.
    pub unsaved: Vec<String>,
    pub has_unsaved_changed: bool,
    /// The file in the editor of a text screen, while that is open.
    on_text_screen: Option<Permit>,
    /// The text of an edit on a text screen that was stopped, for `edit` to take up again.
    pub abandoned_text: Option<String>,
    /// Whether a program is waiting to load what is being edited. If it has been stopped, closing the editor loads it.
    pub edit_awaited: bool,
    /// What an editor wants to be run. `None` is the file that was last edited.
    pub to_run: Option<String>,
    /// The edited file that is being loaded. After an error it goes back to the editor.
    pub loading: Option<Permit>,
}

impl Tools {
    pub fn has_edits(&self) -> bool {
        !self.edits.is_empty()
    }
}

impl Machine {
    /// Asks the user for a file: in the menu's own list of files, or on an Amiga or for an event script, in a
    /// requester.
    pub fn open_file_requester(&mut self, title: &str, pattern: &str) -> Option<Handle> {
        self.tools.picked = None;
        if self.mode == Mode::Desktop && !self.desktop.can_stack() && !self.is_scripted() {
            (self.tools.is_picking, self.script.gave_last_input) = (true, false);
            self.tell_ide(IdeEvent::PickFile(title.into(), pattern.into()));
            return Some(Handle::HOME);
        }
        let folder = self.tools.folder.clone().unwrap_or(self.storage.current().into());
        let tool = Tool::Files(Box::new(FileRequester::new(folder, self.storage.places(), pattern)));
        // A program's own pens may make anything unreadable, so a requester is on the Workbench, or a screen like it.
        let screen = if self.desktop.can_stack() { Handle::HOME } else { self.open_requester_screen(title)? };
        self.desktop.open_tool(screen, tool, title, FileRequester::SIZE, None)
    }

    fn open_requester_screen(&mut self, title: &str) -> Option<Handle> {
        let rect = Rect::new(0, 0, FileRequester::SIZE.0 + 16, FileRequester::SIZE.1 + 36);
        self.desktop.open_screen(|handle| {
            let mut screen = Screen::new(handle, title.into(), rect, 2, Palette::standard(false));
            (screen.pens, screen.hires, screen.lace) = ((1, 2), false, false);
            screen
        })
    }

    pub fn is_requesting_file(&self) -> bool {
        self.tools.is_picking || self.desktop.find_tool(|tool| matches!(tool, Tool::Files(_))).is_some()
    }

    /// Opens a file in the editor: a text screen's own, where there is one.
    pub fn open_editor(&mut self, file: Permit, dialect: &'static Dialect) -> io::Result<()> {
        self.open_editor_with(file, "", dialect)
    }

    /// Opens an editor with a text that is not in its file. When it is closed, the text is loaded.
    pub fn restore_editor(&mut self, file: Permit, text: &str, dialect: &'static Dialect) -> io::Result<()> {
        self.storage.last_edited = Some(file.clone());
        self.open_editor_with(file, text, dialect)
    }

    fn open_editor_with(&mut self, file: Permit, added: &str, dialect: &'static Dialect) -> io::Result<()> {
        let text = if file.exists() { file.read_text()? } else { String::new() };
        if let Some(screen) = self.text_screen() {
            screen.open_editor(&mut self.desktop, &self.tools.abandoned_text.take().unwrap_or(text));
            screen.insert_in_editor(&mut self.desktop, added);
            self.tools.on_text_screen = Some(file);
        } else if self.tools.edits.len() < MOST_EDITS {
            self.tools.edits_begun += 1;
            let edit = Edit { number: self.tools.edits_begun, file, dialect };
            self.tools.edits.push(edit.clone());
            self.ide.events.push_back(IdeEvent::Edit(edit, text, added.into()));
        } else {
            return Err(io::Error::other("too many texts are being edited"));
        }
        Ok(())
    }

    /// Lets whatever waits for an edit go on, as if the text had been accepted or cancelled.
    pub fn release_edit(&mut self, number: u32, is_accepted: bool) -> Option<Edit> {
        self.tools.edit_cancelled = !is_accepted;
        self.tools.edits.extract_if(.., |edit| edit.number == number).last()
    }

    /// The editor has closed a text. An accepted one is loaded, even if the word that asked for it has been stopped.
    pub fn end_edit(&mut self, number: u32, is_accepted: bool) {
        let file = self.release_edit(number, is_accepted).map(|edit| edit.file);
        if is_accepted && !self.tools.edit_awaited && file.is_some() && file == self.storage.last_edited {
            self.call_back(Cause::Edited, None);
        }
        self.call_back(Cause::EditorClosed, None);
    }

    /// Closes a text screen's editor, if it is open. Text that is not kept, or cannot be, is there for the next `edit`.
    pub fn close_screen_editor(&mut self, keep: bool) -> bool {
        let Some(text) = self.text_screen().and_then(|screen| screen.close_editor(&mut self.desktop)) else {
            return false;
        };
        self.set_layout(Layout::Text);
        let written = self.tools.on_text_screen.take().filter(|_| keep).map(|file| file.write_text(&text, false));
        if let Some(Err(error)) = &written {
            self.report(None, &format!("The text could not be saved: {}. EDIT goes back to it.", reason(error)));
        }
        self.tools.edit_cancelled = !matches!(written, Some(Ok(())));
        if !self.tools.edit_cancelled && !self.tools.edit_awaited {
            self.call_back(Cause::Edited, None);
        }
        self.tools.abandoned_text = self.tools.edit_cancelled.then_some(text);
        true
    }

    /// The program has been given up. If it was loading an edited file, that file goes back to the editor.
    pub fn abandon_edit(&mut self, dialect: &'static Dialect) {
        self.tools.edit_awaited = false;
        if let Some(file) =
            self.tools.loading.take().filter(|_| self.mode == Mode::Desktop && self.text_screen().is_none())
        {
            // If no window can be opened, the text is still in its file, for `edit`.
            let _ = self.open_editor(file, dialect);
        }
    }

    pub fn is_editing(&self) -> bool {
        self.tools.has_edits() || self.is_editing_on_text_screen()
    }

    pub fn is_editing_on_text_screen(&self) -> bool {
        self.tools.on_text_screen.is_some()
    }

    /// What is in the editors that have been changed.
    pub fn unsaved_texts(&self) -> Vec<String> {
        let on_text_screen = self.text_screen().and_then(|screen| screen.unsaved_text(&self.desktop));
        self.tools.unsaved.iter().cloned().chain(on_text_screen).collect()
    }

    /// Does what a tool has asked for.
    pub fn settle_tool(&mut self, window: Handle, outcome: ToolOutcome) {
        let Some(screen) = self.desktop.window(window).map(|window| window.screen) else { return };
        let accepted = outcome != ToolOutcome::Cancel;
        match self.desktop.window_mut(window).and_then(|window| window.tool.take()) {
            Some(Tool::Platform(tool)) => {
                if let Some(screen) = self.desktop.screen_mut(screen) {
                    tool.close(outcome, &mut screen.palette, &mut self.states);
                }
            }
            Some(Tool::Files(requester)) => {
                self.tools.picked = accepted.then(|| requester.path());
                self.tools.folder = requester.path().parent().filter(|_| accepted).map(PathBuf::from);
                self.close_screen(screen);
            }
            None => {}
        }
        self.close_window(window);
        self.desktop.raise_screen(self.desktop.command_window().screen, true);
    }
}
