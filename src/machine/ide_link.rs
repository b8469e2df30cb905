//! What passes between the machine and the menu, editor and debugger, which are in `ide`.
//!
//! Points here are in the square pixels of a desktop window, which may show several screens.

use super::{Cause, Machine, Mode};
use crate::dialect::{Demon, Dialect};
use crate::graphics::{Bitmap, Picture, Point};
use crate::source::Source;
use crate::storage::Permit;
use crate::ui::{Button, Handle, Input};
use crate::value::Origin;
use std::collections::VecDeque;

/// The code that Windows has for F10.
const MENU_KEY: u8 = 121;
/// How far the mouse may move during a click.
const SLACK: i32 = 3;

/// A file that a program has asked to have edited.
#[derive(Clone)]
pub struct Edit {
    pub number: u32,
    pub file: Permit,
    pub dialect: &'static Dialect,
}

pub enum IdeEvent {
    /// The user's input to a desktop window, with where the mouse then was.
    Input(Handle, Input, Point),
    /// An event script's input, for the editor that the program has opened.
    Scripted(Input),
    /// The menu is wanted in a desktop window, at a point if it was asked for with the mouse.
    Menu(Handle, Option<Point>),
    /// Text has been pasted into the editor's window.
    Paste(String),
    /// What an input method has so far, in a desktop window.
    Composing(Handle, String),
    /// The program wants a file edited. This has its text, and what to put before that.
    Edit(Edit, String, String),
    Help,
    /// The program wants the user to pick a file. This has a title, and a pattern or a name to offer.
    PickFile(String, String),
    /// Files that the user has chosen are about to be loaded.
    Loading(Vec<Source>),
    /// An error has ended the program, with this message.
    Failed(Origin, String),
    /// Another thread has finished checking a text.
    Checked,
}

/// How much of the input to the desktop's windows goes to the IDE first.
#[derive(Clone, Copy, PartialEq, Eq, Default)]
pub enum Interest {
    #[default]
    Nothing,
    Clicks,
    Everything,
}

pub struct EditorWindow {
    pub handle: Handle,
    pub title: String,
    pub picture: Picture,
    pub wants_front: bool,
}

/// Something that is laid over a desktop window, and is in no screenshot.
#[derive(PartialEq)]
pub struct Overlay {
    pub window: Handle,
    pub corner: Point,
    pub bitmap: Bitmap,
}

#[derive(Default)]
pub struct IdeLink {
    pub events: VecDeque<IdeEvent>,
    pub interest: Interest,
    /// What has been printed for the debugger's prompt, while that is running a line.
    pub captured: Option<String>,
    /// Windows' pictures as they were earlier, which are shown in place of their own.
    pub replay: Vec<(Handle, Bitmap)>,
    pub(super) editor: Option<EditorWindow>,
    pub(super) has_editor_changed: bool,
    pub(super) overlays: Vec<Overlay>,
    mouse: Point,
    /// Where the right button went down, if letting it go there is to open the menu.
    right_press: Option<Point>,
}

impl Machine {
    /// Passes on something for the IDE, if there is a person to see what it does.
    pub fn tell_ide(&mut self, event: IdeEvent) {
        if self.mode == Mode::Desktop {
            self.ide.events.push_back(event);
        }
    }

    pub fn show_editor(&mut self, window: Option<EditorWindow>) {
        let wanted_front = self.ide.editor.as_ref().is_some_and(|old| old.wants_front);
        self.ide.editor = window.map(|new| EditorWindow { wants_front: new.wants_front || wanted_front, ..new });
        self.ide.has_editor_changed = true;
    }

    pub fn show_overlays(&mut self, overlays: Vec<Overlay>) {
        if overlays != self.ide.overlays {
            let old = std::mem::replace(&mut self.ide.overlays, overlays);
            for window in old.iter().chain(&self.ide.overlays).map(|overlay| overlay.window) {
                self.ide.has_editor_changed |= window.is_editor();
                self.desktop.screen_mut(window);
            }
        }
    }

    pub(super) fn take_users_input(&mut self, window: Handle, input: Input) {
        if let Input::Move(point) = input {
            self.ide.mouse = point;
        }
        let link = &mut self.ide;
        // Input must not overtake what is still waiting for the IDE.
        let is_wanted = link.events.iter().any(|event| matches!(event, IdeEvent::Input(..) | IdeEvent::Menu(..)))
            || link.interest == Interest::Everything
            || (link.interest == Interest::Clicks && input == Input::Press(Button::Left));
        let is_desktops = self.desktop.has_requester() || matches!(input, Input::Resize(_));
        if input == (Input::Raw { code: MENU_KEY, down: true }) && !is_desktops {
            link.events.push_back(IdeEvent::Menu(window, None));
        } else if window.is_editor() || (is_wanted && !is_desktops) {
            link.events.push_back(IdeEvent::Input(window, input, link.mouse));
        } else {
            self.input_to_window(window, input);
        }
    }

    /// Gives input to the screens that a desktop window shows.
    pub fn input_to_window(&mut self, window: Handle, input: Input) {
        match (window, input) {
            (Handle::HOME, _) if self.desktop.shows_stack() => self.input_to_stack(input),
            (Handle::HOME, _) if self.desktop.docked().is_some() => {
                self.desktop.share_with_dock(input).into_iter().for_each(|(screen, input)| self.input(screen, input));
            }
            (_, Input::Move((x, y))) => {
                let (across, down) = self.desktop.screen(window).map_or((1, 1), |screen| screen.stretch());
                self.input(window, Input::Move((x.div_euclid(across as i32), y.div_euclid(down as i32))));
            }
            _ => self.input(window, input),
        }
        let (x, y) = self.ide.mouse;
        if input == Input::Press(Button::Right) {
            self.ide.right_press = (!self.wants_mouse()).then_some((x, y));
        } else if input == Input::Release(Button::Right)
            && self.ide.right_press.take().is_some_and(|from| (from.0 - x).abs().max((from.1 - y).abs()) <= SLACK)
            && !self.desktop.has_open_menu()
        {
            self.tell_ide(IdeEvent::Menu(window, Some((x, y))));
        }
    }

    /// Whether a program may be looking at the mouse's buttons, so that the desktop must not use them for itself.
    pub fn wants_mouse(&self) -> bool {
        !self.desktop.console.is_reading_line()
            || self.desktop.has_requester()
            || (self.scheduler.is_armed(Demon::Mouse) && !self.desktop.can_stack())
            || [2, 3].into_iter().any(|right_button| self.scheduler.callbacks.has(Cause::Mouse(right_button)))
    }
}
