//! The display of the MSWLogo family: the Screen window, the Commander, and the windows that programs make.

mod commander;
mod menu;
mod view;

use super::forms::{Control, Form, Sort, skin};
use super::tools::Touch;
use super::{Button, Desktop, Event, Flags, Handle, Input, Key, Palette, Screen, Window};
use crate::graphics::{Bitmap, Point, Rect, Surface};
pub use view::Viewer;

/// The Screen at its smallest, when it opens.
const SCREEN: Rect = Rect::new(0, 0, 820, 540);
const COMMANDER_HEIGHT: i32 = 150;
/// The room for the Commander's title bar, between it and the Screen above.
const GAP: i32 = 32;
const MOST_CONTROLS: usize = 4096;

pub struct Studio {
    /// The window whose bitmap the turtles draw in.
    pub canvas: Handle,
    pub commander: Handle,
    /// The Screen's first, then the Commander's, and then the program's in the order that they were made.
    pub forms: Vec<Form>,
    pub viewer: Viewer,
    /// The form that was last used.
    pub focus: Handle,
    /// How often a window has been given the keyboard, which the user may since have taken elsewhere.
    pub focus_changes: u32,
    /// Where in the Screen window the turtle's home was, when the controls there were last placed.
    home: Point,
    /// The names of the windows that the user has closed, and the program has not yet deleted.
    dismissed: Vec<String>,
    menu: menu::Bar,
    recall: commander::Recall,
    pointer: Point,
    last_id: u32,
}

impl Studio {
    pub fn form(&self, screen: Handle) -> Option<&Form> {
        self.forms.iter().find(|form| form.screen == screen)
    }

    fn modal(&self) -> Option<Handle> {
        self.forms.iter().rfind(|form| form.modal).map(|form| form.screen)
    }

    /// The program's own forms.
    pub fn own_forms(&self) -> &[Form] {
        &self.forms[2..]
    }
}

fn screen(handle: Handle, title: &str, rect: Rect) -> Screen {
    Screen { is_placed: true, ..Screen::new(handle, title.into(), rect, 25, Palette::Direct { background: 0 }) }
}

impl Desktop {
    /// A Screen that `is_fixed` is just as large as the canvas. Any other shows as much of the canvas's height as it
    /// can, if it and the Commander are to fit in `headroom`.
    pub fn with_studio(title: &str, (width, height): Point, is_fixed: bool, headroom: i32) -> Desktop {
        let console =
            Window::new(Handle::COMMAND, Handle::HOME, Rect::new(0, 0, 8, 8), Flags::BORDERLESS, String::new());
        let tallest = (headroom - GAP - COMMANDER_HEIGHT).min(height + menu::HEIGHT + skin::BAR);
        let rect = if is_fixed {
            Rect::new(0, 0, width.max(menu::WIDTH), height + menu::HEIGHT)
        } else {
            Rect { height: tallest.max(SCREEN.height), ..SCREEN }
        };
        let (viewer, below) = (
            Viewer::new((width, height), rect, !is_fixed),
            Rect::new(0, rect.height + GAP, rect.width, COMMANDER_HEIGHT),
        );
        let mut desktop = Desktop::new(Screen { is_resizable: true, ..screen(Handle::HOME, title, rect) }, console);
        let commander =
            desktop.open_screen(|handle| Screen { is_resizable: true, ..screen(handle, "Commander", below) });
        let (commander, canvas) = commander.zip(desktop.new_handle()).expect("room for two things");
        (desktop.windows[0].screen, desktop.console.echoes) = (commander, false);
        let mut window =
            Window::new(canvas, Handle::HOME, Rect::new(0, 0, width, height), Flags::BORDERLESS, String::new());
        window.mask = desktop.screens[0].mask();
        window.surface().paint(Rect::new(0, 0, width, height), skin::PAPER);
        desktop.windows.insert(0, window);
        desktop.studio = Some(Box::new(Studio {
            canvas,
            commander,
            forms: vec![Form::new(Handle::HOME, "", None, false), commander::form(commander)],
            home: viewer.home(),
            viewer,
            focus: commander,
            focus_changes: 0,
            dismissed: Vec::new(),
            menu: menu::Bar::default(),
            recall: commander::Recall::default(),
            pointer: (0, 0),
            last_id: commander::BUTTONS.len() as u32,
        }));
        desktop.lay_out_commander();
        desktop
    }

    /// Asking for a form to change has it shown again.
    pub fn form_mut(&mut self, screen: Handle) -> Option<&mut Form> {
        self.screen_mut(screen)?;
        self.studio.as_mut()?.forms.iter_mut().find(|form| form.screen == screen)
    }

    /// `None` if there are too many.
    pub fn open_form(&mut self, parent: Handle, name: &str, title: &str, rect: Rect, modal: bool) -> Option<Handle> {
        self.studio.as_ref()?;
        let handle = self.open_screen(|handle| screen(handle, title, rect))?;
        self.take_dismissal(name);
        self.studio.as_mut()?.forms.push(Form::new(handle, name, Some(parent), modal));
        self.focus_on(handle);
        Some(handle)
    }

    /// Whether the user has closed a window of some name, since this was last asked.
    pub fn take_dismissal(&mut self, name: &str) -> bool {
        let is_meant = |other: &mut String| other.eq_ignore_ascii_case(name);
        self.studio.as_mut().is_some_and(|studio| studio.dismissed.extract_if(.., is_meant).count() > 0)
    }

    /// The window that a screen stays in front of. The Screen owns all but the Commander, even the editor.
    pub fn owner_of(&self, screen: Handle) -> Option<Handle> {
        self.studio.as_ref()?.form(screen).map_or(Some(Handle::HOME), |form| form.parent)
    }

    /// Closes a form of the program's, with those that it owns.
    pub fn close_form(&mut self, screen: Handle) {
        let Some(studio) =
            self.studio.as_mut().filter(|studio| studio.own_forms().iter().any(|form| form.screen == screen))
        else {
            return;
        };
        studio.forms.retain(|form| form.screen != screen);
        let children: Vec<Handle> =
            studio.forms.iter().filter(|form| form.parent == Some(screen)).map(|form| form.screen).collect();
        if studio.focus == screen {
            studio.focus = studio.modal().unwrap_or(studio.commander);
        }
        self.close_screen(screen);
        children.into_iter().for_each(|child| self.close_form(child));
    }

    /// On the Screen, the corner of `rect` is in the turtle's coordinates. `None` if there are too many.
    pub fn add_control(
        &mut self,
        form: Handle,
        sort: Sort,
        name: &str,
        label: &str,
        rect: Rect,
    ) -> Option<&mut Control> {
        let studio = self.studio.as_mut()?;
        studio.last_id = studio.last_id.checked_add(1)?;
        let on_canvas = Rect { x: studio.home.0 + rect.x, y: studio.home.1 - rect.y, ..rect };
        let control =
            Control::new(studio.last_id, sort, name, label, if form == Handle::HOME { on_canvas } else { rect });
        let controls = &mut self.form_mut(form).filter(|form| form.controls.len() < MOST_CONTROLS)?.controls;
        controls.push(control);
        controls.last_mut()
    }

    pub fn focus_on(&mut self, screen: Handle) {
        if let Some(studio) = &mut self.studio {
            (studio.focus, studio.focus_changes) = (screen, studio.focus_changes.wrapping_add(1));
        }
        self.raise_screen(screen, true);
    }

    /// The screen that a script's key goes to. `wants_keys` is whether the Screen has a use for it.
    pub fn scripted_focus(&self, wants_keys: bool) -> Handle {
        let Some(studio) = self.studio.as_ref().filter(|studio| studio.form(self.front_screen()).is_some()) else {
            return self.front_screen();
        };
        let is_in_use = studio.own_forms().iter().any(|form| form.screen == studio.focus && form.focus.is_some());
        studio.modal().or(is_in_use.then_some(studio.focus)).unwrap_or(if wants_keys {
            Handle::HOME
        } else {
            studio.commander
        })
    }

    /// Works the control that has a name, or failing that a caption, as a script asks.
    pub fn press_control(&mut self, name: &str) -> Option<Event> {
        let studio = self.studio.as_ref()?;
        let usable = || {
            studio
                .forms
                .iter()
                .rev()
                .filter(|form| form.enabled && studio.modal().is_none_or(|modal| modal == form.screen))
        };
        let find = |key: fn(&Control) -> String| {
            usable().find_map(|form| {
                Some((
                    form.screen,
                    form.controls
                        .iter()
                        .position(|control| control.enabled && key(control).eq_ignore_ascii_case(name))?,
                ))
            })
        };
        let (screen, index) = find(|control| control.name.clone()).or_else(|| find(Control::caption))?;
        self.focus_on(screen);
        let id = self.form_mut(screen)?.work(index)?;
        self.worked(id)
    }

    fn worked(&mut self, id: u32) -> Option<Event> {
        if (id as usize) < commander::BUTTONS.len() {
            self.press_commander_button(id as usize)
        } else {
            Some(Event::Control(id))
        }
    }

    pub(super) fn route_to_studio(&mut self, screen: Handle, input: Input) -> Option<Event> {
        let studio = self.studio.as_mut()?;
        let is_blocked = studio.modal().is_some_and(|modal| modal != screen) || !studio.form(screen)?.enabled;
        let touch = match input {
            Input::Resize(size) => return self.resize_form(screen, size),
            Input::CloseScreen if screen == Handle::HOME || screen == studio.commander => return Some(Event::Quit),
            Input::CloseScreen | Input::CloseWindow => {
                let name = studio.form(screen)?.name.clone();
                studio.dismissed.push(name);
                self.close_form(screen);
                return None;
            }
            Input::Key(Key::ESCAPE) if studio.modal() == Some(screen) => return self.press_control("Cancel"),
            Input::Key(key) if screen != Handle::HOME && !is_blocked && "cx".contains(key.control_letter()) => {
                return self.copy_line(screen, key.control_letter() == 'x');
            }
            Input::Move(point) => {
                studio.pointer = point;
                Some(Touch::Drag(point))
            }
            Input::Press(Button::Left) => Some(Touch::Press(studio.pointer)),
            Input::Release(Button::Left) => Some(Touch::Release(studio.pointer)),
            Input::Key(key) => Some(Touch::Key(key)),
            Input::Wheel(lines) => Some(Touch::Wheel(lines)),
            _ => None,
        };
        // Halt is the Commander's first button, and works whatever is in the way.
        let (pointer, is_commander) = (studio.pointer, screen == studio.commander);
        let form = studio.form(screen)?;
        let (under, is_held) = (form.control_at(pointer), form.is_held());
        let under = under.filter(|_| screen != Handle::HOME || studio.viewer.area.contains(pointer));
        if is_blocked && !(is_commander && (is_held || under == Some(0)) && !matches!(input, Input::Key(_))) {
            return None;
        }
        if matches!(input, Input::Key(_) | Input::Press(_)) {
            studio.focus = screen;
        }
        let is_own = screen != Handle::HOME && !is_commander;
        let worked = match (touch, under) {
            (Some(Touch::Drag(_)), _) if is_own && !is_held => return None,
            (Some(touch @ Touch::Wheel(_)), Some(index)) => self.form_mut(screen)?.touch_control(index, touch),
            (Some(touch), _) if is_own => self.form_mut(screen)?.touch(touch),
            (Some(touch @ (Touch::Drag(_) | Touch::Release(_))), _) if is_held => self.form_mut(screen)?.touch(touch),
            (Some(touch @ Touch::Press(_)), Some(_)) if !studio.menu.is_open() || is_commander => {
                self.form_mut(screen)?.touch(touch)
            }
            _ if screen == Handle::HOME => return self.touch_screen(input, touch),
            _ if is_commander => return self.touch_commander(touch?),
            _ => None,
        };
        self.worked(worked?)
    }

    /// Copies what is in the Commander's input box, or in the box that has a form's keys.
    fn copy_line(&mut self, screen: Handle, cuts: bool) -> Option<Event> {
        let line = match self.studio.as_ref()?.commander == screen {
            true => {
                self.console.changed = true;
                &mut self.console.editor
            }
            false => {
                self.form_mut(screen).and_then(|form| form.focused().map(|index| &mut form.controls[index].line))?
            }
        };
        let text = String::from_iter(&line.text);
        if cuts {
            line.clear();
        }
        self.copied = Some(text).filter(|text| !text.is_empty());
        None
    }

    fn resize_form(&mut self, handle: Handle, (width, height): Point) -> Option<Event> {
        let screen = self.screen_mut(handle).filter(|screen| screen.is_resizable)?;
        screen.rect = Rect { width: width.clamp(240, 8192), height: height.clamp(100, 8192), ..screen.rect };
        let rect = screen.rect;
        if handle == Handle::HOME {
            self.change_view(|viewer| viewer.resize(rect));
        }
        self.lay_out_commander();
        None
    }

    /// The pixels of a screen, if it is a form.
    pub(super) fn draw_form(&self, screen: &Screen) -> Option<Bitmap> {
        let studio = self.studio.as_ref()?;
        let form = studio.form(screen.handle)?;
        let mut bitmap = Bitmap::new(screen.rect.width, screen.rect.height);
        let mut surface = Surface::new(&mut bitmap, screen.bounds(), screen.mask());
        surface.paint(screen.bounds(), skin::FACE);
        match screen.handle {
            Handle::HOME => studio.viewer.draw(&mut surface, self.window(studio.canvas)?),
            handle if handle == studio.commander => self.draw_commander(&mut surface, studio),
            _ => {}
        }
        form.draw(&mut surface, form.parent.is_some());
        if screen.handle == Handle::HOME {
            studio.viewer.draw_surround(&mut surface);
            studio.menu.draw(&mut surface);
        }
        Some(bitmap)
    }
}
