//! What becomes of the work done in the palette tool, the file requester and the editor.

use super::{Cause, Machine};
use crate::dialect::Dialect;
use crate::graphics::{Font, Point, Rect};
use crate::storage::{Permit, reason};
use crate::ui::{Editor, FileRequester, Handle, Layout, Palette, PaletteTool, Screen, Tool, Verdict};
use std::io;
use std::path::PathBuf;

#[derive(Default)]
pub struct Tools {
    /// Whether the palette tool's colours were kept, when it was last closed.
    pub colours_kept: bool,
    /// What the file requester last ended with.
    pub picked: Option<PathBuf>,
    /// Whether the editor that was last closed was cancelled.
    pub edit_cancelled: bool,
    /// The folder that the file requester was last in.
    folder: Option<PathBuf>,
    /// Each editor's file, and the dialect that it is in.
    edited: Vec<(Handle, Permit, &'static Dialect)>,
    /// The file in the editor of a text screen, while that is open.
    on_text_screen: Option<Permit>,
    /// The text of an edit there that was stopped, for `edit` to take up again.
    pub abandoned_text: Option<String>,
    /// Whether a program is waiting to load what is being edited. If it has been stopped, closing the editor loads it.
    pub edit_awaited: bool,
    /// What an editor wants to be run. `None` is the file that was last edited.
    pub to_run: Option<String>,
    /// The edited file that is being loaded. After an error it goes back to the editor.
    pub loading: Option<Permit>,
}

impl Machine {
    pub fn palette_window(&self) -> Option<Handle> {
        self.desktop.find_tool(|tool| matches!(tool, Tool::Palette(_)))
    }

    pub fn open_palette(&mut self, screen: Handle, corner: Option<Point>) -> Option<Handle> {
        let colours = self.desktop.screen_mut(screen)?.palette.registers_mut().to_vec();
        self.desktop.open_tool(screen, Tool::Palette(PaletteTool::new(colours)), "Palette", PaletteTool::SIZE, corner)
    }

    pub fn open_file_requester(&mut self, title: &str, pattern: &str) -> Option<Handle> {
        let folder = self.tools.folder.clone().unwrap_or(self.storage.current().into());
        let tool = Tool::Files(FileRequester::new(folder, self.storage.places(), pattern));
        // A program's own pens may make anything unreadable, so a requester is always on the Workbench.
        self.tools.picked = None;
        let screen = self.tool_screen(title, (FileRequester::SIZE.0 + 16, FileRequester::SIZE.1 + 36))?;
        self.desktop
            .screen_mut(screen)
            .into_iter()
            .filter(|screen| screen.handle != Handle::HOME)
            .for_each(|screen| (screen.hires, screen.lace) = (false, false));
        self.desktop.open_tool(screen, tool, title, FileRequester::SIZE, None)
    }

    /// The Workbench; or where there is none, a new screen with its colours.
    fn tool_screen(&mut self, title: &str, (width, height): Point) -> Option<Handle> {
        if self.desktop.canvas_window.is_none() {
            return Some(Handle::HOME);
        }
        self.desktop.open_screen(|handle| {
            let mut screen =
                Screen::new(handle, title.into(), Rect::new(0, 0, width, height), 2, Palette::standard(false));
            screen.pens = (1, 2);
            screen
        })
    }

    pub fn is_requesting_file(&self) -> bool {
        self.desktop.find_tool(|tool| matches!(tool, Tool::Files(_))).is_some()
    }

    /// Opens an editor on the Workbench; or where there is none, on a screen of its own.
    pub fn open_editor(&mut self, file: Permit, dialect: &'static Dialect) -> io::Result<()> {
        let text = if file.exists() { file.read_text()? } else { String::new() };
        if let Some(screen) = self.text_screen() {
            screen.open_editor(&mut self.desktop, &self.tools.abandoned_text.take().unwrap_or(text));
            self.tools.on_text_screen = Some(file);
            return Ok(());
        }
        let title = format!("Editing {}", self.storage.name_of(file.path()));
        let screen = self.tool_screen("Editor", (720, 480));
        let opened = screen.and_then(|screen| {
            let (bounds, lace) = self.desktop.screen(screen).map(|screen| (screen.bounds(), screen.lace))?;
            let window = self.desktop.open_tool(
                screen,
                Tool::Editor(Editor::new(&text)),
                &title,
                (bounds.width - 8, bounds.height - 24),
                None,
            )?;
            self.desktop.window_mut(window)?.font = Font { height: if lace { 16 } else { 8 }, ..Font::TOPAZ };
            Some(window)
        });
        self.tools.edited.push((opened.ok_or(io::Error::other("too many windows are open"))?, file, dialect));
        Ok(())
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
            self.tools.loading.take().filter(|_| self.mode == super::Mode::Desktop && self.text_screen().is_none())
        {
            // If no window can be opened, the text is still in its file, for `edit`.
            let _ = self.open_editor(file, dialect);
        }
    }

    pub fn is_editing(&self) -> bool {
        self.desktop.find_tool(|tool| matches!(tool, Tool::Editor(_))).is_some() || self.tools.on_text_screen.is_some()
    }

    /// What is in the editors that have been changed.
    pub fn unsaved_texts(&self) -> Vec<String> {
        let tools = self.desktop.windows.iter().filter_map(|window| window.tool.as_deref());
        let texts = tools.filter_map(|tool| {
            if let Tool::Editor(editor) = tool { editor.is_changed().then(|| editor.text()) } else { None }
        });
        texts.chain(self.text_screen().and_then(|screen| screen.unsaved_text(&self.desktop))).collect()
    }

    /// Opens an editor with a text that is not in its file. When it is closed, the text is loaded.
    pub fn restore_editor(&mut self, file: Permit, text: &str, dialect: &'static Dialect) -> io::Result<()> {
        self.storage.last_edited = Some(file.clone());
        self.open_editor(file, dialect)?;
        let newest = self.tools.edited.last().and_then(|&(window, ..)| self.desktop.tool_mut(window));
        if let Some(Tool::Editor(editor)) = newest {
            editor.insert(text);
        }
        if let Some(screen) = self.text_screen() {
            screen.insert_in_editor(&mut self.desktop, text);
        }
        Ok(())
    }

    /// Does what a tool has asked for.
    pub fn settle_tool(&mut self, window: Handle, verdict: Verdict) {
        let Some(screen) = self.desktop.window(window).map(|window| window.screen) else { return };
        let accepted = verdict != Verdict::Cancel;
        match self.desktop.tool_mut(window) {
            Some(Tool::Palette(palette)) => {
                let original = std::mem::take(&mut palette.original);
                if let Some(screen) = self.desktop.screen_mut(screen).filter(|_| !accepted) {
                    screen.palette.registers_mut().copy_from_slice(&original);
                }
                self.tools.colours_kept = accepted;
            }
            Some(Tool::Files(requester)) => {
                self.tools.picked = accepted.then(|| requester.path());
                self.tools.folder = requester.path().parent().filter(|_| accepted).map(PathBuf::from);
                self.close_screen(screen);
            }
            Some(Tool::Editor(editor)) if verdict == Verdict::Copy => {
                let text = std::mem::take(&mut editor.clipped);
                return self.copy_text(&text);
            }
            Some(Tool::Editor(editor)) if verdict == Verdict::Help => {
                let (word, edited) = (editor.word(), self.tools.edited.iter().find(|&&(other, ..)| other == window));
                let help = edited.and_then(|(.., dialect)| dialect.entry(&word)).map(|entry| entry.describe());
                return editor.show_help(&help.unwrap_or(format!("There is no help on \"{word}\".")));
            }
            Some(Tool::Editor(editor)) if verdict == Verdict::Test => {
                self.tools.to_run = Some(editor.selected_text());
                return self.call_back(Cause::Edited, None);
            }
            Some(Tool::Editor(_)) => {
                // Text that cannot be written stays in its window.
                if (accepted && !self.save_editor(window)) || verdict == Verdict::Save {
                    return;
                }
                let last = self.storage.last_edited.as_ref().map(Permit::path);
                if accepted
                    && !self.tools.edit_awaited
                    && self.tools.edited.iter().any(|(other, file, _)| *other == window && Some(file.path()) == last)
                {
                    self.call_back(Cause::Edited, None);
                }
                self.tools.edited.retain(|&(other, ..)| other != window);
                self.tools.edit_cancelled = !accepted;
                self.call_back(Cause::EditorClosed, None);
                self.close_screen(screen);
            }
            _ => {}
        }
        self.close_window(window);
        self.desktop.raise_screen(self.desktop.command_window().screen, true);
    }

    fn save_editor(&mut self, window: Handle) -> bool {
        let file = self.tools.edited.iter().find(|&&(other, ..)| other == window);
        let (Some(Tool::Editor(editor)), Some((_, file, dialect))) = (self.desktop.tool_mut(window), file) else {
            return false;
        };
        let written = if editor.is_changed() || !file.is_file() {
            file.write_text(&editor.text(), dialect.profile.files.latin1_files)
        } else {
            Ok(())
        };
        match written {
            Ok(()) => editor.note_saved(),
            Err(ref error) => self
                .desktop
                .window_mut(window)
                .into_iter()
                .for_each(|window| window.title = format!("Not saved: {}", reason(error))),
        }
        written.is_ok()
    }
}
