//! The desktop host. SDL stays on the main thread, as macOS demands, and does only two things: it forwards raw input,
//! and it shows the frames that the engine's thread has finished.

mod keys;
mod pictures;
mod stick;
mod view;

use super::MachineSender;
use crate::graphics::Picture;
use crate::interrupt::Interrupt;
use crate::machine::{Host, IdeEvent, Message, Monitor, PendingLoad, Scene};
use crate::ui::{Button, Handle, Input, Key};
use sdl2::event::{Event, EventSender, WindowEvent};
use sdl2::mouse::{Cursor, MouseButton, SystemCursor};
use sdl2::rect::Rect;
use sdl2::{EventPump, Sdl, VideoSubsystem};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};
use view::View;

/// How long a closed window is kept.
const GRACE: Duration = Duration::from_secs(2);

/// What the engine has left for the main thread. A newer frame of a screen replaces an older one, so a slow display
/// never holds the engine up.
#[derive(Default)]
struct Mailbox {
    scene: Option<Scene>,
    clipboard: Option<String>,
    wants_stick: bool,
    control_v_pastes: Option<bool>,
    busy: Option<bool>,
    finished: bool,
}

fn lock(mailbox: &Mutex<Mailbox>) -> MutexGuard<'_, Mailbox> {
    mailbox.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The host that the engine's thread uses to reach the display. Dropping it ends [`Display::run`].
pub struct DisplayHost {
    mailbox: Arc<Mutex<Mailbox>>,
    events: EventSender,
    pictures: pictures::Pictures,
    monitor: Option<Monitor>,
}

/// The event that wakes the main thread.
struct Mail;

impl Host for DisplayHost {
    fn show(&mut self, mut scene: Scene) {
        let mut mailbox = lock(&self.mailbox);
        match mailbox.scene.take() {
            Some(older) if older.display != scene.display => {
                let has_editor = scene.frames.iter().any(|frame| frame.screen.is_editor());
                scene.frames.extend(older.frames.into_iter().filter(|frame| frame.screen.is_editor() && !has_editor));
            }
            Some(older) => {
                for old in older.frames {
                    match scene.frames.iter_mut().find(|new| new.screen == old.screen) {
                        Some(new) => new.showing = new.showing.or(old.showing),
                        None => scene.frames.push(old),
                    }
                }
            }
            None => drop(self.events.push_custom_event(Mail)),
        }
        mailbox.scene = Some(scene);
    }

    fn monitor(&self) -> Option<Monitor> {
        self.monitor
    }

    fn set_clipboard(&mut self, text: &str) {
        self.post(|mailbox| mailbox.clipboard = Some(text.replace('\0', "")));
    }

    fn clipboard_text(&mut self) -> Option<String> {
        self.pictures.text()
    }

    fn clipboard_picture(&mut self) -> Option<Picture> {
        self.pictures.get()
    }

    fn set_clipboard_picture(&mut self, picture: &Picture) {
        self.pictures.set(picture);
    }

    fn set_control_v_pastes(&mut self, pastes: bool) {
        self.post(|mailbox| mailbox.control_v_pastes = Some(pastes));
    }

    fn show_busy(&mut self, busy: bool) {
        self.post(|mailbox| mailbox.busy = Some(busy));
    }

    fn watch_stick(&mut self) {
        self.post(|mailbox| mailbox.wants_stick = true);
    }
}

impl DisplayHost {
    fn post(&self, change: impl FnOnce(&mut Mailbox)) {
        change(&mut lock(&self.mailbox));
        // If the queue is full, the main thread is about to wake anyway.
        let _ = self.events.push_custom_event(Mail);
    }
}

impl Drop for DisplayHost {
    fn drop(&mut self) {
        self.post(|mailbox| mailbox.finished = true);
    }
}

/// The clipboard's text, in whatever encoding its owner has put it there. The `sdl2` crate would panic on any but
/// UTF-8.
#[allow(unsafe_code)]
fn clipboard_text() -> String {
    // SAFETY: video has been started on this thread. SDL gives a string that ends with a zero, which is ours to free.
    unsafe {
        let text = sdl2::sys::SDL_GetClipboardText();
        let decoded = (!text.is_null()).then(|| crate::storage::decode(std::ffi::CStr::from_ptr(text).to_bytes()));
        sdl2::sys::SDL_free(text.cast());
        decoded.unwrap_or_default()
    }
}

pub struct Display {
    sdl: Sdl,
    video: VideoSubsystem,
    pump: EventPump,
    mailbox: Arc<Mutex<Mailbox>>,
    views: Vec<View>,
    /// Windows that have been closed, and when. SDL wakes this thread by sending a window an event over a second X11
    /// connection, and Xlib ends the process if the window is gone when that arrives. So each is first only hidden.
    closed: Vec<(Instant, View)>,
    /// The screens, from back to front.
    order: Vec<Handle>,
    is_stack: bool,
    focus_changes: u32,
    display: u32,
    scale: Option<u32>,
    /// The scale in which the monitor is measured for the engine, and at which the editor is shown.
    likely_scale: u32,
    /// Whether the last key was a menu's shortcut, whose letter must not be typed too.
    shortcut: bool,
    /// Whether an input method has text that it has not yet handed over.
    is_composing: bool,
    control_v_pastes: bool,
    /// SDL shows it only for as long as it is kept.
    pointer: Option<Cursor>,
    /// The joystick, and the position in which it was last seen.
    stick: Option<(stick::Stick, [i32; 3])>,
}

impl Display {
    /// Fails if there is nothing to open a window on.
    pub fn open(scale: Option<u32>) -> Result<(Display, DisplayHost), String> {
        // A click that gives a screen the focus is still a click, and Ctrl-C in the terminal is ours to handle.
        sdl2::hint::set("SDL_MOUSE_FOCUS_CLICKTHROUGH", "1");
        sdl2::hint::set("SDL_NO_SIGNAL_HANDLERS", "1");
        sdl2::hint::set("SDL_VIDEO_ALLOW_SCREENSAVER", "1");
        sdl2::hint::set("SDL_VIDEO_X11_NET_WM_BYPASS_COMPOSITOR", "0");
        sdl2::hint::set("SDL_IME_SHOW_UI", "1");
        sdl2::hint::set("SDL_WINDOWS_DPI_AWARENESS", "permonitorv2");
        // Closing a window is heard of as that, so Quit comes only from the system, as by Cmd-Q.
        sdl2::hint::set("SDL_QUIT_ON_LAST_WINDOW_CLOSE", "0");
        let sdl = sdl2::init()?;
        let video = sdl.video()?;
        if matches!(video.current_video_driver(), "offscreen" | "dummy")
            && std::env::var_os("SDL_VIDEODRIVER").is_none()
        {
            return Err("no X11 or Wayland server was found".into());
        }
        // Frames are already pixels, so OpenGL would only add its start-up time and its memory; but Wayland and macOS
        // have no other way to show them.
        let takes_pixels = matches!(video.current_video_driver(), "x11" | "windows" | "offscreen" | "dummy");
        sdl2::hint::set("SDL_FRAMEBUFFER_ACCELERATION", if takes_pixels { "0" } else { "1" });
        let events = sdl.event()?;
        events.register_custom_event::<Mail>()?;
        let mailbox = Arc::new(Mutex::new(Mailbox::default()));
        let bounds = video.display_usable_bounds(0).ok().zip(video.display_bounds(0).ok());
        // A tall monitor will have its windows magnified.
        let likely_scale = scale.or(bounds.map(|(usable, _)| usable.height() / 900)).unwrap_or(1).max(1);
        let size = |rect: Rect| ((rect.width() / likely_scale) as i32, (rect.height() / likely_scale) as i32);
        let can_place_windows = video.current_video_driver() != "wayland";
        let monitor =
            bounds.map(|(usable, whole)| Monitor { usable: size(usable), whole: size(whole), can_place_windows });
        let remote = DisplayHost {
            mailbox: mailbox.clone(),
            events: events.event_sender(),
            pictures: Default::default(),
            monitor,
        };
        Ok((
            Display {
                pump: sdl.event_pump()?,
                sdl,
                stick: None,
                shortcut: false,
                is_composing: false,
                control_v_pastes: true,
                pointer: None,
                video,
                mailbox,
                views: Vec::new(),
                closed: Vec::new(),
                order: Vec::new(),
                is_stack: false,
                focus_changes: 0,
                display: 0,
                scale,
                likely_scale,
            },
            remote,
        ))
    }

    /// Runs until the engine has finished.
    pub fn run(&mut self, to_machine: &MachineSender) -> Result<(), String> {
        loop {
            let mut next = Some(self.pump.wait_event());
            while let Some(event) = next {
                self.forward(&keys::in_latin(event), to_machine);
                next = self.pump.poll_event();
            }
            let Mailbox { scene, clipboard, wants_stick, control_v_pastes, busy, finished } =
                std::mem::take(&mut *lock(&self.mailbox));
            self.control_v_pastes = control_v_pastes.unwrap_or(self.control_v_pastes);
            if finished {
                return Ok(());
            }
            if let Some(text) = clipboard {
                self.video.clipboard().set_clipboard_text(&text)?;
            }
            if let Some(busy) = busy {
                self.pointer = Cursor::from_system(if busy { SystemCursor::Wait } else { SystemCursor::Arrow }).ok();
                self.pointer.iter().for_each(Cursor::set);
            }
            if wants_stick {
                self.stick = Some((stick::Stick::open(&self.sdl), [0; 3]));
            }
            if let Some((stick, seen)) = &mut self.stick
                && std::mem::replace(seen, stick.read(&self.pump)) != *seen
            {
                to_machine.send(Message::Stick(*seen));
            }
            for (number, turn) in self.stick.iter_mut().flat_map(|(stick, _)| stick.turned_paddles()) {
                to_machine.send(Message::Paddle(number, turn));
            }
            if let Some(scene) = scene {
                self.update(scene)?;
            }
            self.views.iter_mut().try_for_each(|view| view.paint(&self.pump))?;
        }
    }

    fn update(&mut self, mut scene: Scene) -> Result<(), String> {
        self.closed.retain(|(time, _)| time.elapsed() < GRACE);
        let is_other_stage = std::mem::replace(&mut self.display, scene.display) != scene.display;
        let is_open = |screen: Handle| scene.screens.contains(&screen) || scene.editor == Some(screen);
        let is_gone = |view: &mut View| !is_open(view.screen()) || (is_other_stage && !view.screen().is_editor());
        let mut has_editor_closed = false;
        for mut view in self.views.extract_if(.., is_gone) {
            has_editor_closed |= view.screen().is_editor() && scene.editor.is_none();
            view.hide();
            self.closed.push((Instant::now(), view));
        }
        // Windows open in the order that their screens were made, since the later count their places from the first.
        scene.frames.retain(|frame| is_open(frame.screen));
        scene.frames.sort_by_key(|frame| frame.screen);
        let unowned = scene.frames.iter().filter(|frame| frame.owner.is_none());
        let depth = unowned.filter_map(|frame| Some(frame.place?.1.max(0) as u32 + frame.picture.height)).max();
        let raises_editor = scene.frames.iter().any(|frame| frame.screen.is_editor() && frame.showing.is_some());
        for frame in scene.frames {
            if let Some(view) = self.views.iter_mut().find(|view| view.screen() == frame.screen) {
                view.set_frame(frame);
                continue;
            }
            let scale = if frame.screen.is_editor() { Some(self.likely_scale) } else { self.scale };
            let others: Vec<&View> = self.views.iter().filter(|view| !view.screen().is_editor()).collect();
            self.views.push(View::open(&self.video, frame, scale, depth, &others)?);
        }
        // Raising a window would bring it back from being an icon.
        let is_there = |screen: &Handle| self.views.iter().any(|view| view.screen() == *screen && !view.is_away);
        let front = scene.screens.iter().copied().rfind(is_there);
        let is_asked = std::mem::replace(&mut self.focus_changes, scene.focus_changes) != scene.focus_changes;
        let before = std::mem::replace(&mut self.order, scene.screens);
        self.is_stack = scene.is_stack;
        if scene.is_stack {
            let unmoved = before.iter().zip(&self.order).take_while(|(old, new)| old == new).count();
            let between = self.order[..self.order.len().saturating_sub(1)].iter().skip(unmoved.max(1));
            between
                .for_each(|&screen| self.views.iter_mut().filter(|view| view.screen() == screen).for_each(View::raise));
        }
        let is_reordered = before.last() != self.order.last() || (scene.is_stack && before != self.order);
        if is_reordered || is_asked || is_other_stage || has_editor_closed {
            self.views.iter_mut().filter(|view| Some(view.screen()) == front).for_each(View::raise);
        }
        self.views.iter_mut().filter(|view| raises_editor && view.screen().is_editor()).for_each(View::raise);
        Ok(())
    }

    fn forward(&mut self, event: &Event, to_machine: &MachineSender) {
        // The box that carries our own event is freed by taking it out.
        if event.as_user_event_type::<Mail>().is_some() {
            return;
        }
        if let Event::KeyDown { keycode, keymod, .. } = *event {
            self.shortcut = keycode.and_then(|code| keys::shortcut(code, keymod, keys::IS_MAC)).is_some();
        }
        // An input method can send text without a key going down.
        self.shortcut &= !matches!(event, Event::KeyUp { .. });
        if let Event::Quit { .. } = event {
            return to_machine.interrupt(Interrupt::Close);
        }
        if let Event::DropFile { filename, .. } = event {
            return to_machine.send(Message::PendingLoad(PendingLoad::Dropped(filename.into())));
        }
        let id = event.get_window_id();
        let Some(view) = self.views.iter_mut().find(|view| Some(view.id()) == id) else { return };
        let screen = view.screen();
        let send = |input| to_machine.send(Message::Input(screen, input));
        let type_text = |text: &str| Key::typing(text).for_each(|key| send(Input::Key(key)));
        if let Event::KeyDown { keycode: Some(key), keymod, .. } | Event::KeyUp { keycode: Some(key), keymod, .. } =
            *event
            && let Some(code) = keys::windows_code(key, keymod)
        {
            send(Input::Raw { code, down: matches!(event, Event::KeyDown { .. }) });
        }
        match *event {
            Event::Window { win_event: WindowEvent::SizeChanged(..), .. } => {
                view.invalidate();
                send(Input::Resize(view.room()));
            }
            Event::Window { win_event: WindowEvent::Close, .. } => send(Input::CloseScreen),
            Event::Window { win_event: win_event @ (WindowEvent::FocusGained | WindowEvent::FocusLost), .. } => {
                view.is_away &= win_event == WindowEvent::FocusLost;
                to_machine.send(Message::Focus)
            }
            Event::Window { win_event: WindowEvent::Exposed, .. } => view.invalidate(),
            Event::MouseMotion { x, y, .. } => send(Input::Move(view.to_screen((x, y)))),
            Event::MouseButtonDown { mouse_btn, x, y, .. } | Event::MouseButtonUp { mouse_btn, x, y, .. } => {
                let button = match mouse_btn {
                    MouseButton::Left => Button::Left,
                    MouseButton::Right => Button::Right,
                    MouseButton::Middle => Button::Middle,
                    _ => return,
                };
                send(Input::Move(view.to_screen((x, y))));
                send(if matches!(event, Event::MouseButtonDown { .. }) {
                    Input::Press(button)
                } else {
                    Input::Release(button)
                });
            }
            Event::MouseWheel { y, .. } => send(Input::Wheel(3 * y)),
            Event::Window { win_event: WindowEvent::Leave, .. } => send(Input::Leave),
            Event::TextEditing { ref text, .. } => {
                self.is_composing = !text.is_empty();
                to_machine.send(Message::Ide(IdeEvent::Composing(screen, text.clone())));
            }
            Event::TextInput { ref text, .. } if !self.shortcut => {
                if std::mem::take(&mut self.is_composing) {
                    to_machine.send(Message::Ide(IdeEvent::Composing(screen, String::new())));
                }
                type_text(text);
            }
            Event::KeyDown { keycode: Some(code), keymod, .. } if self.shortcut => {
                keys::shortcut(code, keymod, keys::IS_MAC).into_iter().for_each(|letter| send(Input::Shortcut(letter)))
            }
            Event::KeyDown { keycode: Some(keys::FULL_SCREEN), repeat: false, .. } => {
                // The Workbench's window shows all the screens of a stack, and outlasts the others.
                let screen = if self.is_stack && !screen.is_editor() { Handle::HOME } else { screen };
                let view = self.views.iter_mut().find(|view| view.screen() == screen);
                let is_full = view.is_some_and(View::switch_full_screen);
                if !screen.is_editor() {
                    to_machine.send(Message::FullScreen(is_full));
                }
            }
            Event::KeyDown { keycode: Some(keys::PACE), repeat: false, .. } => to_machine.send(Message::SwitchPace),
            Event::KeyDown { keycode: Some(code), keymod, .. } if screen.is_editor() => {
                match keys::translate_for_editor(code, keymod) {
                    Some(keys::PASTE) => to_machine.send(Message::Ide(IdeEvent::Paste(clipboard_text()))),
                    Some(Key::STOP) => to_machine.interrupt(Interrupt::Stop),
                    key => key.map(Input::Key).into_iter().for_each(send),
                }
            }
            Event::KeyDown { keycode: Some(code), keymod, .. } => match keys::translate(code, keymod) {
                Some(keys::PASTE) if !self.control_v_pastes && keys::is_plain_control(keymod) => {
                    send(Input::Key(keys::PASTE))
                }
                Some(keys::PASTE) => type_text(&clipboard_text()),
                Some(Key::STOP) => to_machine.interrupt(Interrupt::Stop),
                Some(key) => send(Input::Key(key)),
                None => {}
            },
            _ => {}
        }
    }
}
