//! What every desktop has beyond its own computer: the menu, the editor and the debugger.
//!
//! None of it is part of a desktop, so programs never meet it and no screenshot shows it. It gets its turn between two
//! instructions, takes the events that the machine has kept for it, and hands back a window and some overlays.

mod actions;
mod browser;
mod debugger;
mod editor;
mod menu;
mod painter;
mod popup;
mod recent;
mod starter;

use crate::graphics::Point;
use crate::machine::{IdeEvent, Interest, Overlay, PendingLoad};
use crate::source::Source;
use crate::ui::{Handle, Input, Key, Showing};
use crate::value::Origin;
use crate::vm::{IdeHook, Job, Vm};
use actions::Action;
use editor::Editor;
use popup::{Popup, PopupKind, Response, Row};
use std::time::{Duration, Instant};

const HEAD_START: Duration = Duration::from_millis(200);
/// The code that Windows has for F4.
const ERROR_KEY: u8 = 115;

/// What is to be done as soon as the running program has been stopped.
enum Next {
    Load(PendingLoad),
    Run(Job),
    Type(String),
}

#[derive(Default)]
pub struct Ide {
    editor: Editor,
    popup: Option<Popup>,
    /// What an input method has so far, which is shown until it is handed over.
    composing: Option<Popup>,
    next: Option<Next>,
    question: Option<browser::Question>,
    /// The files whose procedures or programs are to be offered once they have been loaded, and in which desktop
    /// window.
    to_offer: Option<(Handle, Vec<Source>)>,
    /// The inputs with which the user last started each procedure.
    last_inputs: starter::LastInputs,
    /// The line of the last error, with its message.
    last_error: Option<(Origin, String)>,
    /// When the program was last given something to do. Further input waits a little for that to be done, so that keys
    /// which are pressed quickly do what they would have done if they had been pressed slowly.
    started_at: Option<Instant>,
    /// Whether the overlays must be made again.
    is_stale: bool,
}

impl IdeHook for Ide {
    fn attend(&mut self, vm: &mut Vm, is_waiting: bool) -> bool {
        self.started_at.take_if(|time| time.elapsed() > HEAD_START || (is_waiting && self.next.is_none()));
        let mut has_acted = self.editor.follow(vm);
        while self.started_at.is_none()
            && let Some(event) = vm.machine.ide.events.pop_front()
        {
            self.take(vm, event);
            has_acted = true;
        }
        let is_picking = |popup: &Popup| matches!(popup.kind, PopupKind::Browser(browser::Purpose::Answer { .. }, _));
        vm.machine.tools.is_picking &= self.popup.as_ref().is_some_and(is_picking);
        has_acted |= self.go_on(vm) | self.editor.follow(vm);
        self.show(vm);
        has_acted
    }
}

impl Ide {
    fn take(&mut self, vm: &mut Vm, event: IdeEvent) {
        match event {
            IdeEvent::Input(window, input, mouse) => self.take_input(vm, window, input, mouse),
            IdeEvent::Scripted(input) => {
                let action = self.editor.take_scripted(vm, input);
                action.into_iter().for_each(|action| self.perform(vm, action));
            }
            IdeEvent::Menu(window, at) => self.open_popup(vm, menu::page(vm, menu::Page::Main).placed(window, at)),
            IdeEvent::Paste(text) if self.popup.is_some() => {
                let window = self.editor.window().unwrap_or(Handle::HOME);
                Key::typing(&text).for_each(|key| self.take_input(vm, window, Input::Key(key), (0, 0)));
            }
            IdeEvent::Paste(text) => self.editor.paste(vm, &text),
            IdeEvent::Composing(window, text) => {
                let popup = Popup::new(PopupKind::Hint, "", vec![Row::new(&text, Action::Nothing)]);
                (self.composing, self.is_stale) = ((!text.is_empty()).then(|| popup.placed(window, None)), true);
            }
            IdeEvent::Edit(edit, text, added) => self.editor.open_edit(vm, edit, &text, &added),
            IdeEvent::Help => self.perform(vm, Action::Help),
            IdeEvent::PickFile(title, wanted) => {
                let purpose = browser::Purpose::Answer { writes: title.to_lowercase().starts_with("save") };
                (self.question, self.popup) = (Some(browser::Question { title, wanted }), None);
                vm.machine
                    .desktop
                    .screen_mut(Handle::HOME)
                    .into_iter()
                    .for_each(|home| home.showing = Some(Showing::Visible));
                vm.machine.desktop.raise_screen(Handle::HOME, true);
                self.perform(vm, Action::Browse(purpose, None));
            }
            IdeEvent::Loading(sources) => {
                sources.iter().for_each(recent::add);
                self.to_offer = Some((Handle::HOME, sources));
            }
            IdeEvent::Failed(origin, message) => self.note_error(vm, origin, message),
            IdeEvent::Checked => self.editor.take_findings(vm),
        }
    }

    fn take_input(&mut self, vm: &mut Vm, window: Handle, input: Input, mouse: Point) {
        if input == (Input::Raw { code: ERROR_KEY, down: true }) && self.popup.as_ref().is_some_and(Popup::is_hint) {
            return self.perform(vm, Action::ShowError);
        }
        // A popup must have been laid out before a click can find anything in it.
        if matches!(input, Input::Press(_)) {
            self.show(vm);
        }
        let response = self.popup.as_mut().map_or(Response::PassOn, |popup| popup.take(window, input, mouse));
        self.is_stale |= self.popup.as_ref().is_some_and(|popup| popup.is_stale);
        match response {
            Response::Taken => return,
            Response::Chosen(action) => return self.perform(vm, action),
            Response::Closed => return drop(self.close_popup()),
            Response::ClosedAndPassOn => drop(self.close_popup()),
            Response::PassOn => {}
        }
        if window.is_editor() {
            self.editor.take_input(vm, input, mouse).into_iter().for_each(|action| self.perform(vm, action));
        } else if !(input == Input::Press(crate::ui::Button::Left) && self.editor.pick_stroke(vm, window, mouse)) {
            vm.machine.input_to_window(window, input);
        }
    }

    /// Shows a popup in its window; or in the first, if its own is too small.
    fn open_popup(&mut self, vm: &mut Vm, mut popup: Popup) {
        let has_room = |(width, height): Point| popup.is_hint() || (width >= 400 && height >= 300);
        if !vm.machine.window_size(popup.window).is_some_and(has_room) {
            popup = popup.placed(Handle::HOME, None);
            vm.machine.desktop.raise_screen(Handle::HOME, true);
        }
        (self.popup, self.is_stale) = (Some(popup), true);
    }

    fn close_popup(&mut self) -> Option<Popup> {
        self.is_stale = true;
        self.popup.take()
    }

    /// Marks an error in the editor if its text is open there, and otherwise offers to open it.
    fn note_error(&mut self, vm: &mut Vm, origin: Origin, message: String) {
        self.to_offer = None;
        let Some(excerpt) = vm.sources.excerpt(origin) else { return };
        if self.editor.holds(&excerpt.text) {
            return self.editor.show_error(vm, origin, &message);
        }
        self.last_error = Some((origin, message));
        if self.popup.as_ref().is_none_or(Popup::is_hint) {
            let place = match editor::short_name(&excerpt.name) {
                "" => "the line".into(),
                name => format!("line {} of {name}", excerpt.line + 1),
            };
            let row = Row::new(&format!("Show {place}"), Action::ShowError).noted("F4");
            let window = vm.machine.window_of(vm.machine.desktop.command_window().screen);
            self.open_popup(vm, Popup::new(PopupKind::Hint, "", vec![row]).placed(window, None));
        }
    }

    /// Stops the running program, so that something else can start.
    fn start(&mut self, vm: &mut Vm, next: Next) {
        vm.machine.stop();
        (self.next, self.to_offer, self.started_at) = (Some(next), None, Some(Instant::now()));
    }

    /// Does what has been waiting for the prompt. True if the evaluator has been given something to do.
    fn go_on(&mut self, vm: &mut Vm) -> bool {
        if !vm.is_at_prompt() {
            // The first Stop may only have closed a small computer's editor.
            let must_stop = self.next.is_some() && !vm.machine.interrupt.is_raised();
            must_stop.then(|| vm.machine.stop());
            return must_stop;
        }
        self.started_at = self.next.as_ref().map(|_| Instant::now()).or(self.started_at);
        match self.next.take() {
            Some(Next::Load(load)) => vm.machine.scheduler.pending_loads.push_back(load),
            Some(Next::Run(job)) => vm.queue(job),
            Some(Next::Type(line)) => {
                Key::typing(&line).chain([Key::RETURN]).for_each(|key| vm.machine.desktop.console.press(key));
            }
            None => {
                let is_wanted = |_: &_| self.popup.is_none() && !vm.machine.is_scripted();
                if let Some((window, sources)) = self.to_offer.take().filter(is_wanted)
                    && let Some(offer) = starter::offer(&sources, vm.spoken, &self.last_inputs)
                {
                    self.open_popup(vm, offer.placed(window, None));
                }
                return false;
            }
        }
        true
    }

    fn show(&mut self, vm: &mut Vm) {
        self.is_stale |= self.editor.show(vm);
        let sizes = [&self.popup, &self.composing].map(|popup| vm.machine.window_size(popup.as_ref()?.window));
        for (popup, size) in [&mut self.popup, &mut self.composing].into_iter().zip(sizes) {
            self.is_stale |= popup.as_ref().is_some_and(|popup| Some(popup.room) != size);
            popup.take_if(|_| size.is_none());
        }
        if std::mem::take(&mut self.is_stale) {
            let theme = vm.machine.theme_of(vm.spoken);
            let popups = self.popup.iter_mut().chain(&mut self.composing);
            let drawn = popups.filter_map(|popup| Some(popup.draw(theme, vm.machine.window_size(popup.window)?)));
            let overlays: Vec<Overlay> = self.editor.picture_marks(vm).into_iter().chain(drawn).collect();
            vm.machine.show_overlays(overlays);
        }
        vm.machine.ide.interest = match &self.popup {
            Some(_) => Interest::Everything,
            None if vm.debugger.is_some() => Interest::Clicks,
            None => Interest::Nothing,
        };
    }
}
