//! The editor's window, which has a tab for each text and can have the debugger's pane below them.

mod checker;
mod commands;
mod document;
mod input;
mod search;
mod typing;
mod view;

pub use commands::{Command, Run};
pub use document::short_name;
pub use view::Part;

use super::actions::workspace_text;
use super::debugger::Pane;
use super::painter::Targets;
use crate::dialect::Dialect;
use crate::graphics::{Picture, Point, Rect};
use crate::machine::{Edit, EditorWindow, Mode, Overlay};
use crate::primitives::workspace::printouts::Detail;
use crate::source::Source;
use crate::storage::reason;
use crate::tools::FaultKind;
use crate::ui::{Handle, Theme};
use crate::value::Origin;
use crate::vm::Vm;
use checker::Checker;
use document::{Document, Kind, Mark};

const WIDTH: i32 = 780;
const HEIGHTS: (i32, i32) = (480, 780);
const WORKSPACE: &str = "RAM:workspace";
const HELP: &str = "F10, or a right click at the prompt, opens the menu. Ctrl-G stops a program.\n\
    F11 fills the monitor, and F12 switches to the original computer's speed.\n\
    Ctrl-F searches the words below, and Escape closes this help.\n\n";

#[derive(Default)]
pub struct Editor {
    documents: Vec<Document>,
    /// The index of the one that is shown.
    current: usize,
    /// How often the window has been opened, and its size.
    openings: u32,
    size: Point,
    pane: Option<Pane>,
    search: Option<search::Search>,
    completion: Option<typing::Completion>,
    /// Help on a word, which covers the text until the next key or click.
    help: Option<String>,
    /// What the bottom line says until the next key.
    message: String,
    /// The line that the debugger points at, by its document's index.
    pointed: Option<(usize, usize)>,
    checker: Option<Checker>,
    /// Whether a line was waiting at the prompt already when the last edit was asked for.
    had_line_waiting: bool,
    held_keys: input::HeldKeys,
    /// What the left button went down on, and what the mouse is over.
    held: Option<(Rect, Part)>,
    hovered: Option<Command>,
    last_click: Option<(std::time::Instant, usize)>,
    parts: Targets<Part>,
    is_stale: bool,
    wants_front: bool,
}

fn themed(vm: &Vm, dialect: &'static Dialect) -> (&'static Dialect, &'static Theme) {
    (dialect, vm.machine.theme_of(dialect))
}

impl Editor {
    pub fn window(&self) -> Option<Handle> {
        (!self.documents.is_empty()).then(|| Handle::of_editor(self.openings))
    }

    fn add(&mut self, vm: &mut Vm, document: Document) {
        if self.documents.is_empty() {
            let room = vm.machine.host.monitor().map_or((WIDTH, 0), |monitor| monitor.usable);
            self.size = (WIDTH.min(room.0), (room.1 * 5 / 6).clamp(HEIGHTS.0, HEIGHTS.1));
            (self.openings, self.held_keys) = (self.openings.wrapping_add(1), Default::default());
        }
        self.documents.push(document);
        self.select(vm, self.documents.len() - 1);
    }

    fn select(&mut self, vm: &mut Vm, index: usize) {
        (self.current, self.completion, self.help, self.is_stale) = (index, None, None, true);
        self.check(vm);
    }

    fn remove(&mut self, vm: &mut Vm, index: usize) {
        self.documents.remove(index);
        (self.pointed, self.search, self.is_stale) = (None, None, true);
        match self.documents.len().checked_sub(1) {
            Some(last) => self.select(vm, self.current.min(last)),
            None => self.set_debugger(vm, false),
        }
        self.tell_machine(vm);
    }

    pub fn bring_to_front(&mut self, vm: &mut Vm, with_debugger: bool) {
        (self.wants_front, self.is_stale) = (true, true);
        if with_debugger {
            self.set_debugger(vm, true);
        }
    }

    fn set_debugger(&mut self, vm: &mut Vm, is_on: bool) {
        if is_on != self.pane.is_some() {
            (self.pane, self.pointed, self.is_stale) = (is_on.then(Pane::default), None, true);
            super::debugger::end_replay(vm);
            vm.set_debugging(is_on);
            self.tell_machine(vm);
        }
    }

    /// Opens a file that a program has asked to have edited. A text that comes back with an error keeps its tab.
    pub fn open_edit(&mut self, vm: &mut Vm, edit: Edit, text: &str, added: &str) {
        let is_same_file =
            |document: &Document| document.kind == Kind::Users && document.file.as_ref() == Some(&edit.file);
        let kind = Kind::Asked(edit.number);
        if let Some(index) =
            self.documents.iter().position(|document| is_same_file(document) && *document.text == *text)
        {
            self.documents[index].kind = kind;
            self.select(vm, index);
        } else {
            let is_outdated = |document: &Document| is_same_file(document) && !document.is_changed();
            let outdated = self.documents.iter().position(is_outdated);
            let name = vm.machine.storage.name_of(edit.file.path());
            let mut document = Document::new(&name, text, themed(vm, edit.dialect), kind);
            document.buffer.insert(added);
            document.file = Some(edit.file);
            self.add(vm, document);
            outdated.into_iter().for_each(|index| self.remove(vm, index));
        }
        (self.had_line_waiting, self.wants_front) = (vm.machine.desktop.console.has_line(), true);
        self.refresh(vm);
    }

    pub fn open_workspace(&mut self, vm: &mut Vm) {
        let text = workspace_text(vm, Detail::Editor);
        self.message = text.as_ref().err().map(reason).unwrap_or_default();
        let text = text.map(|(_, text)| text).unwrap_or_default();
        self.open_text(vm, Document::new(WORKSPACE, &text, themed(vm, vm.spoken), Kind::Users));
    }

    pub fn open_help(&mut self, vm: &mut Vm) {
        let words: String = vm.spoken.vocabulary.iter().map(|entry| entry.describe() + "\n").collect();
        self.open_text(vm, Document::new("Help", &format!("{HELP}{words}"), themed(vm, vm.spoken), Kind::Help));
    }

    fn open_text(&mut self, vm: &mut Vm, document: Document) {
        match self.documents.iter().position(|other| (&other.name, &other.text) == (&document.name, &document.text)) {
            Some(index) => self.select(vm, index),
            None => self.add(vm, document),
        }
        self.wants_front = true;
    }

    /// Whether a text that the evaluator has read is open here.
    pub fn holds(&self, text: &str) -> bool {
        self.documents.iter().any(|document| document.line_for(text, 0).is_some())
    }

    /// Shows the line at an origin, and opens its text if need be. False if that text is not known.
    pub fn reveal(&mut self, vm: &mut Vm, origin: Origin) -> bool {
        let Some(excerpt) = vm.sources.excerpt(origin) else { return false };
        let mut indices = std::iter::once(self.current).chain(0..self.documents.len());
        let open =
            indices.find_map(|index| Some((index, self.documents.get(index)?.line_for(&excerpt.text, excerpt.line)?)));
        let line = match open {
            Some((index, line)) => {
                (index != self.current).then(|| self.select(vm, index));
                line
            }
            None => {
                let dialect = vm.job_for(&Source::of_text(&excerpt.name, &excerpt.text)).dialect.unwrap_or(vm.spoken);
                let mut document = Document::new(&excerpt.name, &excerpt.text, themed(vm, dialect), Kind::Users);
                document.file = commands::file_of(vm, &excerpt.name, &excerpt.text);
                self.add(vm, document);
                excerpt.line
            }
        };
        let document = &mut self.documents[self.current];
        let start = document.line_starts.get(line).copied().unwrap_or(0);
        let indent = document.buffer.text[start..].iter().take_while(|&&letter| letter == ' ').count();
        document.buffer.move_to(start + indent);
        self.scroll_to_cursor(true);
        true
    }

    /// Points at the line at an origin, for the debugger.
    fn point_at(&mut self, vm: &mut Vm, origin: Origin) {
        let is_known = self.reveal(vm, origin);
        let document = &self.documents[self.current];
        (self.pointed, self.is_stale) =
            (is_known.then(|| (self.current, document.line_of(document.buffer.cursor))), true);
    }

    pub fn show_error(&mut self, vm: &mut Vm, origin: Origin, message: &str) {
        if self.reveal(vm, origin) {
            let document = &mut self.documents[self.current];
            let line = document.line_of(document.buffer.cursor);
            (document.error, self.wants_front) = (Some(Mark { line, range: 0..0, message: message.into() }), true);
        }
    }

    /// Takes account of what has been typed.
    fn refresh(&mut self, vm: &mut Vm) {
        if self.documents.get_mut(self.current).is_some_and(Document::refresh) {
            self.pointed.take_if(|_| !vm.is_paused());
            self.check(vm);
            self.tell_machine(vm);
        }
    }

    /// Hands over what the rest of the engine keeps of the texts: their breakpoints, and what would be lost.
    fn tell_machine(&self, vm: &mut Vm) {
        vm.set_breakpoints(self.documents.iter().flat_map(Document::breakpoints).collect());
        let changed = self.documents.iter().filter(|document| document.is_changed());
        let tools = &mut vm.machine.tools;
        (tools.unsaved, tools.has_unsaved_changed) =
            (changed.map(|document| document.text.to_string()).collect(), true);
    }

    fn check(&mut self, vm: &Vm) {
        let document = &self.documents[self.current];
        if vm.machine.mode == Mode::Desktop && document.kind != Kind::Help {
            let checker = self.checker.get_or_insert_with(|| Checker::start(vm.machine.devices.messenger()));
            checker.check(document.source(), document.dialect);
        }
    }

    /// A word that the text does not define may be in the workspace, and then is no fault.
    pub fn take_findings(&mut self, vm: &Vm) {
        let known = vm.procedure_names();
        for (text, mut findings) in self.checker.iter().flat_map(|checker| checker.results.try_iter()) {
            let is_known = |word: &str| known.iter().any(|name| name == word || *name == word.to_lowercase());
            findings.retain(|(_, finding)| finding.kind != FaultKind::UnknownWord || !is_known(&finding.word));
            for document in self.documents.iter_mut().filter(|document| *document.text == *text) {
                let marks = findings.iter().map(|(bytes, finding)| Mark {
                    line: finding.line - 1,
                    range: document.place_of(bytes.start)..document.place_of(bytes.end),
                    message: finding.message.clone(),
                });
                (document.findings, self.is_stale) = (marks.collect(), true);
            }
        }
    }

    /// Keeps up with the program. True if it has been let go on.
    pub fn follow(&mut self, vm: &mut Vm) -> bool {
        if let Some(change) = self.pane.as_mut().and_then(|pane| pane.follow(vm)) {
            (self.pointed, self.is_stale) = (self.pointed.filter(|_| change.keeps_line), true);
            if let Some(origin) = change.paused_at {
                self.message.clear();
                self.point_at(vm, origin);
                self.wants_front = true;
            }
        }
        // A line typed at the prompt shows that the user does not mean the prompt to wait for the editor.
        let is_line_waiting = vm.is_waiting_for_editor() && vm.machine.desktop.console.has_line();
        let is_wanted = is_line_waiting && !self.had_line_waiting && vm.machine.mode == Mode::Desktop;
        for document in self.documents.iter_mut().filter(|_| is_wanted) {
            if let Kind::Asked(number) = document.kind {
                vm.machine.release_edit(number, false);
                document.kind = Kind::Users;
            }
        }
        is_wanted
    }

    /// Finds who drew the line at a point of a desktop window, if the debugger is open. False if the click is the
    /// program's.
    pub fn pick_stroke(&mut self, vm: &mut Vm, window: Handle, point: Point) -> bool {
        let Some(origin) = self.pane.as_mut().and_then(|pane| pane.pick(vm, window, point)) else { return false };
        self.point_at(vm, origin);
        self.wants_front = true;
        true
    }

    pub fn picture_marks(&self, vm: &Vm) -> Option<Overlay> {
        self.pane.as_ref()?.mark(vm)
    }

    /// Draws the window, if anything in it has changed. True if it has.
    pub fn show(&mut self, vm: &mut Vm) -> bool {
        if !std::mem::take(&mut self.is_stale) || vm.machine.mode != Mode::Desktop {
            return false;
        }
        let window = self.window().map(|handle| EditorWindow {
            handle,
            title: format!("Editor: {}", self.documents[self.current].title()),
            picture: Picture::of(&self.draw(vm), |pixel| pixel & 0xFF_FFFF),
            wants_front: std::mem::take(&mut self.wants_front),
        });
        vm.machine.show_editor(window);
        true
    }
}
