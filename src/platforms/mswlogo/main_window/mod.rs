//! The display of the MSWLogo family: the Screen window, the Commander, and the windows that programs make.

pub mod commander;
mod menu;
pub mod view;

use crate::graphics::{Bitmap, Point, Rect, Surface};
use crate::platforms::mswlogo::forms::{Control, ControlKind, Form, skin};
use crate::ui::{Button, Desktop, Dock, Flags, Handle, Input, Key, Palette, Screen, Touch, Window};
pub use view::Viewer;

/// The Screen at its smallest, when it opens.
const SCREEN: Rect = Rect::new(0, 0, 820, 540);
/// The Commander is taller on a monitor that has more room than the Screen needs.
const COMMANDER_HEIGHTS: (i32, i32) = (150, 220);
const TALL_SCREEN: i32 = 660;
/// The room for the Commander's title bar, between it and the Screen above.
const GAP: i32 = 32;
const MOST_CONTROLS: usize = 4096;

/// What the user has done in these windows.
#[derive(Clone, Copy)]
pub enum Event {
    /// A form's control has been pressed or changed.
    Control(u32),
    /// A menu or a button has a line of Logo to be run.
    Command(&'static str),
    Halt,
    /// The Commander's Execute button has been pressed.
    Execute,
    /// Return has been pressed in the Commander while nothing reads a line.
    EarlyReturn,
    Yield(bool),
    /// A key or the mouse has been used on the Screen window's canvas.
    OnCanvas(Input),
    Quit,
}

/// The Screen window, with the Commander and the forms that belong to it.
pub struct MainWindow {
    /// The window whose bitmap the turtles draw in.
    pub canvas: Handle,
    pub commander: Handle,
    /// The Screen's first, then the Commander's, and then the program's in the order that they were made.
    pub forms: Vec<Form>,
    pub viewer: Viewer,
    /// The form that was last used.
    pub focus: Handle,
    /// Where in the Screen window the turtle's home was, when the controls there were last placed.
    home: Point,
    /// The names of the windows that the user has closed, and the program has not yet deleted.
    dismissed: Vec<String>,
    menu: menu::Bar,
    recall: commander::Recall,
    pointer: Point,
    last_id: u32,
}

impl MainWindow {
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

fn screen(handle: Handle, title: &str, rect: Rect, is_resizable: bool) -> Screen {
    let mut screen = Screen::new(handle, title.into(), rect, 25, Palette::Direct { background: 0 });
    (screen.is_placed, screen.is_resizable) = (true, is_resizable);
    screen
}

/// A Screen that `is_fixed` is just as large as the canvas. Any other shows as much of the canvas as it can, if it and
/// the Commander are to fit in `room`.
pub fn new_desktop(title: &str, (width, height): Point, is_fixed: bool, room: Point) -> Desktop {
    let console = Window::new(Handle::COMMAND, Handle::HOME, Rect::new(0, 0, 8, 8), Flags::BORDERLESS, String::new());
    let commander_height = (room.1 - TALL_SCREEN).clamp(COMMANDER_HEIGHTS.0, COMMANDER_HEIGHTS.1);
    let tallest = (room.1 - GAP - commander_height).min(height + menu::HEIGHT + skin::BAR);
    let rect = if is_fixed {
        Rect::new(0, 0, width.max(menu::WIDTH), height + menu::HEIGHT)
    } else {
        Rect::new(0, 0, room.0.min(width + skin::BAR).max(SCREEN.width), tallest.max(SCREEN.height))
    };
    let (viewer, below) =
        (Viewer::new((width, height), rect, !is_fixed), Rect::new(0, rect.height + GAP, rect.width, commander_height));
    let mut desktop = Desktop::new(screen(Handle::HOME, title, rect, true), console);
    let commander = desktop.open_screen(|handle| screen(handle, "Commander", below, true));
    let (commander, canvas) = commander.zip(desktop.new_handle()).expect("room for two things");
    (desktop.windows[0].screen, desktop.console.echoes) = (commander, false);
    let mut window =
        Window::new(canvas, Handle::HOME, Rect::new(0, 0, width, height), Flags::BORDERLESS, String::new());
    window.mask = desktop.screens[0].mask();
    window.surface().paint(Rect::new(0, 0, width, height), skin::PAPER);
    desktop.windows.insert(0, window);
    (desktop.canvas_window, desktop.draws_console) = (Some(canvas), false);
    // All windows but the Commander stay in front of the Screen.
    (desktop.dock, desktop.usual_owner) = (Some(Dock::new(commander, false)), Some(Handle::HOME));
    desktop.help_command = Some(".help.window \"");
    desktop.states.add(MainWindow {
        canvas,
        commander,
        forms: vec![Form::new(Handle::HOME, "", None, false), commander::form(commander)],
        home: viewer.home(),
        viewer,
        focus: commander,
        dismissed: Vec::new(),
        menu: menu::Bar::default(),
        recall: commander::Recall::default(),
        pointer: (0, 0),
        last_id: commander::BUTTONS.len() as u32,
    });
    commander::lay_out_commander(&mut desktop);
    desktop
}

/// A form, to be changed. Its screen is marked to be shown again.
pub fn form_mut(desktop: &mut Desktop, screen: Handle) -> Option<&mut Form> {
    desktop.screen_mut(screen)?;
    desktop.states.find_mut::<MainWindow>()?.forms.iter_mut().find(|form| form.screen == screen)
}

/// `None` if there are too many.
pub fn open_form(
    desktop: &mut Desktop,
    parent: Handle,
    name: &str,
    title: &str,
    rect: Rect,
    modal: bool,
) -> Option<Handle> {
    desktop.states.find::<MainWindow>()?;
    let handle = desktop.open_screen(|handle| screen(handle, title, rect, false))?;
    desktop.screen_mut(handle)?.owner = Some(parent);
    take_dismissal(desktop, name);
    desktop.states.find_mut::<MainWindow>()?.forms.push(Form::new(handle, name, Some(parent), modal));
    focus_on(desktop, handle);
    Some(handle)
}

/// Whether the user has closed a window of some name, since this was last asked.
pub fn take_dismissal(desktop: &mut Desktop, name: &str) -> bool {
    let is_meant = |other: &mut String| other.eq_ignore_ascii_case(name);
    desktop.states.find_mut::<MainWindow>().is_some_and(|main| main.dismissed.extract_if(.., is_meant).count() > 0)
}

/// Closes a form of the program's, with those that it owns.
pub fn close_form(desktop: &mut Desktop, screen: Handle) {
    let Some(main) = desktop
        .states
        .find_mut::<MainWindow>()
        .filter(|main| main.own_forms().iter().any(|form| form.screen == screen))
    else {
        return;
    };
    main.forms.retain(|form| form.screen != screen);
    let children: Vec<Handle> =
        main.forms.iter().filter(|form| form.parent == Some(screen)).map(|form| form.screen).collect();
    if main.focus == screen {
        main.focus = main.modal().unwrap_or(main.commander);
    }
    desktop.close_screen(screen);
    children.into_iter().for_each(|child| close_form(desktop, child));
}

/// On the Screen, the corner of `rect` is in the turtle's coordinates. `None` if there are too many.
pub fn add_control<'a>(
    desktop: &'a mut Desktop,
    form: Handle,
    kind: ControlKind,
    name: &str,
    label: &str,
    rect: Rect,
) -> Option<&'a mut Control> {
    let main = desktop.states.find_mut::<MainWindow>()?;
    main.last_id = main.last_id.checked_add(1)?;
    let on_canvas = Rect { x: main.home.0 + rect.x, y: main.home.1 - rect.y, ..rect };
    let control = Control::new(main.last_id, kind, name, label, if form == Handle::HOME { on_canvas } else { rect });
    let controls = &mut form_mut(desktop, form).filter(|form| form.controls.len() < MOST_CONTROLS)?.controls;
    controls.push(control);
    controls.last_mut()
}

pub fn focus_on(desktop: &mut Desktop, screen: Handle) {
    if let Some(main) = desktop.states.find_mut::<MainWindow>() {
        (main.focus, desktop.focus_changes) = (screen, desktop.focus_changes.wrapping_add(1));
    }
    desktop.raise_screen(screen, true);
}

/// The screen that a script's key goes to. `wants_keys` is whether the Screen has a use for it.
pub fn scripted_focus(desktop: &Desktop, wants_keys: bool) -> Handle {
    let Some(main) = desktop.states.find::<MainWindow>().filter(|main| main.form(desktop.front_screen()).is_some())
    else {
        return desktop.front_screen();
    };
    let is_in_use = main.own_forms().iter().any(|form| form.screen == main.focus && form.focus.is_some());
    main.modal().or(is_in_use.then_some(main.focus)).unwrap_or(if wants_keys { Handle::HOME } else { main.commander })
}

/// Works the control that has a name, or failing that a caption, as a script asks.
pub fn press_control(desktop: &mut Desktop, name: &str) -> Option<Event> {
    let main = desktop.states.find::<MainWindow>()?;
    let usable =
        || main.forms.iter().rev().filter(|form| form.enabled && main.modal().is_none_or(|modal| modal == form.screen));
    let find = |key: fn(&Control) -> String| {
        usable().find_map(|form| {
            Some((
                form.screen,
                form.controls.iter().position(|control| control.enabled && key(control).eq_ignore_ascii_case(name))?,
            ))
        })
    };
    let (screen, index) = find(|control| control.name.clone()).or_else(|| find(Control::caption))?;
    focus_on(desktop, screen);
    let id = form_mut(desktop, screen)?.work(index)?;
    worked(desktop, id)
}

fn worked(desktop: &mut Desktop, id: u32) -> Option<Event> {
    if (id as usize) < commander::BUTTONS.len() {
        commander::press_commander_button(desktop, id as usize)
    } else {
        Some(Event::Control(id))
    }
}

pub fn route(desktop: &mut Desktop, screen: Handle, input: Input) -> Option<Event> {
    let main = desktop.states.find_mut::<MainWindow>()?;
    let is_blocked = main.modal().is_some_and(|modal| modal != screen) || !main.form(screen)?.enabled;
    let touch = match input {
        Input::Resize(size) => return resize_form(desktop, screen, size),
        Input::CloseScreen if screen == Handle::HOME || screen == main.commander => return Some(Event::Quit),
        Input::CloseScreen | Input::CloseWindow => {
            let name = main.form(screen)?.name.clone();
            main.dismissed.push(name);
            close_form(desktop, screen);
            return None;
        }
        Input::Key(Key::ESCAPE) if main.modal() == Some(screen) => return press_control(desktop, "Cancel"),
        Input::Key(key) if screen != Handle::HOME && !is_blocked && "cx".contains(key.control_letter()) => {
            return copy_line(desktop, screen, key.control_letter() == 'x');
        }
        Input::Move(point) => {
            main.pointer = point;
            Some(Touch::Drag(point))
        }
        Input::Press(Button::Left) => Some(Touch::Press(main.pointer)),
        Input::Release(Button::Left) => Some(Touch::Release(main.pointer)),
        Input::Key(key) => Some(Touch::Key(key)),
        Input::Wheel(lines) => Some(Touch::Wheel(lines)),
        _ => None,
    };
    // Halt is the Commander's first button, and works whatever is in the way.
    let (pointer, is_commander) = (main.pointer, screen == main.commander);
    let form = main.form(screen)?;
    let (under, is_held) = (form.control_at(pointer), form.is_held());
    let under = under.filter(|_| screen != Handle::HOME || main.viewer.area.contains(pointer));
    if is_blocked && !(is_commander && (is_held || under == Some(0)) && !matches!(input, Input::Key(_))) {
        return None;
    }
    if matches!(input, Input::Key(_) | Input::Press(_)) {
        main.focus = screen;
    }
    let is_own = screen != Handle::HOME && !is_commander;
    let control = match (touch, under) {
        (Some(Touch::Drag(_)), _) if is_own && !is_held => return None,
        (Some(touch @ Touch::Wheel(_)), Some(index)) => form_mut(desktop, screen)?.touch_control(index, touch),
        (Some(touch), _) if is_own => form_mut(desktop, screen)?.touch(touch),
        (Some(touch @ (Touch::Drag(_) | Touch::Release(_))), _) if is_held => form_mut(desktop, screen)?.touch(touch),
        (Some(touch @ Touch::Press(_)), Some(_)) if !main.menu.is_open() || is_commander => {
            form_mut(desktop, screen)?.touch(touch)
        }
        _ if screen == Handle::HOME => return view::touch_screen(desktop, input, touch),
        _ if is_commander => return commander::touch_commander(desktop, touch?),
        _ => None,
    };
    worked(desktop, control?)
}

/// Copies what is in the Commander's input box, or in the box that has a form's keys.
fn copy_line(desktop: &mut Desktop, screen: Handle, cuts: bool) -> Option<Event> {
    let line = match desktop.states.find::<MainWindow>()?.commander == screen {
        true => {
            desktop.console.changed = true;
            &mut desktop.console.editor
        }
        false => {
            form_mut(desktop, screen).and_then(|form| form.focused().map(|index| &mut form.controls[index].line))?
        }
    };
    let text = String::from_iter(&line.text);
    if cuts {
        line.clear();
    }
    desktop.copied = Some(text).filter(|text| !text.is_empty());
    None
}

fn resize_form(desktop: &mut Desktop, handle: Handle, (width, height): Point) -> Option<Event> {
    let screen = desktop.screen_mut(handle).filter(|screen| screen.is_resizable)?;
    screen.rect = Rect { width: width.clamp(240, 8192), height: height.clamp(100, 8192), ..screen.rect };
    let rect = screen.rect;
    if handle == Handle::HOME {
        view::change_view(desktop, |viewer| viewer.resize(rect));
    }
    commander::lay_out_commander(desktop);
    None
}

/// The pixels of a screen, if it is a form.
pub fn draw_form(desktop: &Desktop, screen: &Screen) -> Option<Bitmap> {
    let main = desktop.states.find::<MainWindow>()?;
    let form = main.form(screen.handle)?;
    let mut bitmap = Bitmap::new(screen.rect.width, screen.rect.height);
    let mut surface = Surface::new(&mut bitmap, screen.bounds(), screen.mask());
    surface.paint(screen.bounds(), skin::FACE);
    match screen.handle {
        Handle::HOME => main.viewer.draw(&mut surface, desktop.window(main.canvas)?),
        handle if handle == main.commander => commander::draw_commander(desktop, &mut surface, main),
        _ => {}
    }
    form.draw(&mut surface, form.parent.is_some());
    if screen.handle == Handle::HOME {
        main.viewer.draw_surround(&mut surface);
        main.menu.draw(&mut surface);
    }
    Some(bitmap)
}
