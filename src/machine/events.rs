//! Taking input in, handing frames out, and waiting.

use super::script::Step;
use super::{Frame, Machine, Message, Mode, PendingLoad, Scene};
use crate::demons::{Demon, Posted};
use crate::interrupt::Interrupt;
use crate::storage;
use crate::ui::{Apple, Event, Handle, Input, Key};
use std::time::{Duration, Instant};

const FRAME: Duration = Duration::from_micros(16_667);
/// How often a busy program's writing is handed to the system.
const FLUSH: Duration = Duration::from_millis(250);
/// How long an Apple's flashing characters stay in each phase.
const FLASH_MILLISECONDS: u64 = 270;

impl Machine {
    /// A busy program has done so many more steps of work.
    pub fn tick(&mut self, work: u32) {
        self.clock.count_work(work);
        self.take_messages();
        self.keep_pace(work);
        self.obey_hold();
        let now = self.clock.now();
        if self.script.due(now).is_some_and(|due| due <= now) {
            self.play_script();
        }
        if self.shown_at.elapsed() >= FRAME {
            self.present();
        }
    }

    pub(super) fn take_messages(&mut self) {
        while let Ok(message) = self.messages.try_recv() {
            self.receive(message);
        }
    }

    pub fn has_input_waiting(&self) -> bool {
        !self.messages.is_empty()
    }

    /// What the interrupt flag was raised for. What was typed before a Stop has been discarded by the time it is given.
    pub fn take_interrupt(&mut self) -> Option<Interrupt> {
        let interrupt = self.interrupt.take()?;
        self.take_messages();
        Some(interrupt)
    }

    /// Waits until something happens, or until a time. False if nothing ever can.
    pub fn wait(&mut self, until: Option<Duration>) -> bool {
        self.pace.note_wait();
        let scripted = self.script.due_while_waiting(self.clock.now(), until);
        let deadline = scripted.into_iter().chain(until).min();
        let outside = std::mem::take(&mut self.expects_outside) || (self.is_watching && self.mode == Mode::Run);
        if deadline.is_none() && self.mode != Mode::Desktop && !self.stdin.is_awaited() && !outside {
            return false;
        }
        if !self.block(deadline) && deadline == scripted {
            self.play_script();
        }
        true
    }

    /// Lets time pass while the program counts as busy.
    pub(super) fn linger_until(&mut self, time: Duration) {
        while self.clock.now() < time && !self.interrupt.is_raised() {
            self.block(Some(time));
        }
    }

    /// The phase of flashing characters, and the time until it changes.
    fn flash(&self) -> (bool, Duration) {
        let now = self.started.elapsed().as_millis() as u64;
        (now / FLASH_MILLISECONDS % 2 == 1, Duration::from_millis(FLASH_MILLISECONDS - now % FLASH_MILLISECONDS))
    }

    /// Sleeps until a message comes, or until a time. True for a message.
    fn block(&mut self, deadline: Option<Duration>) -> bool {
        loop {
            let left = deadline.map(|deadline| self.clock.skip_to(deadline));
            // A frame that is not yet due is put off, so that a stream of events or short waits cannot cause more.
            let next_frame = FRAME.saturating_sub(self.shown_at.elapsed());
            if next_frame.is_zero() || (self.mode != Mode::Desktop && left != Some(Duration::ZERO)) {
                self.present();
            }
            if left != Some(Duration::ZERO) {
                self.files.flush(false);
            }
            let owed = Some(next_frame).filter(|next| self.mode == Mode::Desktop && !next.is_zero());
            let flash = (self.mode == Mode::Desktop && self.desktop.is_flashing()).then(|| self.flash().1);
            let message = match left.into_iter().chain(owed).chain(flash).min() {
                Some(time) => self.messages.recv_timeout(time.min(Duration::from_secs(3600))).ok(),
                None => self.messages.recv().ok(),
            };
            if let Some(message) = message {
                self.receive(message);
                return true;
            }
            if deadline.is_some_and(|deadline| self.clock.now() >= deadline) {
                return false;
            }
        }
    }

    pub(super) fn receive(&mut self, message: Message) {
        self.script.gave_last_input &= !matches!(message, Message::Input(_, Input::Key(_) | Input::Press(_)));
        match message {
            Message::Input(Handle::HOME, input) if self.desktop.shows_stack() => self.input_to_stack(input),
            Message::Input(screen, input) => self.input(screen, input),
            Message::FullScreen(is_full) => self.desktop.set_full_screen(is_full),
            Message::Stdin(bytes) => self.stdin.add(bytes),
            Message::Discard => self.desktop.console.discard_typing(),
            Message::Stick(stick) => self.stick = Some(stick),
            Message::Delivery(delivery) => self.take_delivery(delivery),
            Message::Reply(message, parcel) => self.take_reply(message, parcel),
            Message::Paddle(number, turn) => {
                self.media.axes[number] = Some(turn);
                self.desktop.apple.iter_mut().for_each(|apple| apple.paddles[number] = turn)
            }
            Message::SwitchPace => self.switch_pace(),
            Message::Focus => self.note_focus(),
            Message::PendingLoad(arrival) => self.pending_loads.push_back(arrival),
            Message::Notice(text) => self.notice(&text),
            Message::Wake => {}
        }
    }

    fn input_to_stack(&mut self, input: Input) {
        self.desktop.share_out(input).into_iter().for_each(|(screen, input)| self.input(screen, input));
    }

    fn input(&mut self, screen: Handle, input: Input) {
        self.desktop.wants_keys = self.polled_keys || self.mode != Mode::Desktop || self.scheduler.is_armed(Demon::Key);
        match self.desktop.handle(screen, input) {
            Some(event @ Event::Key(_)) => self.scheduler.post(Demon::Key, Posted::Desktop(event)),
            Some(event @ Event::Mouse { .. }) => self.scheduler.post(Demon::Mouse, Posted::Desktop(event)),
            Some(event @ Event::Close(_)) => self.scheduler.post(Demon::Close, Posted::Desktop(event)),
            Some(Event::Typed) if !self.desktop.console.echoes && !self.desktop.console.is_reading_line() => {
                self.scheduler.post(Demon::Key, Posted::Desktop(Event::Typed));
            }
            Some(event @ Event::Menu { .. }) => self.scheduler.post(Demon::Menu, Posted::Desktop(event)),
            Some(Event::Tool(window, verdict)) => self.settle_tool(window, verdict),
            Some(Event::Edited) => drop(self.close_apple_editor(true)),
            Some(Event::Bell) => self.ring_bell(),
            Some(Event::Help) => self.print(&self.apple.help.clone()),
            Some(Event::Quit) => self.interrupt.raise(Interrupt::Close),
            Some(event) => self.hear_studio(event),
            None => {}
        }
        if let Some(text) = self.desktop.copied.take() {
            self.copy_text(&text);
        }
        if let Input::CloseScreen = input {
            self.forget_homeless_turtles();
        }
    }

    /// What the Stop key does.
    pub(super) fn stop(&mut self) {
        self.receive(Message::Discard);
        self.interrupt.raise(Interrupt::Stop);
    }

    /// A script's coordinates are those of the screenshot, and its keys also go down and up.
    fn play_input(&mut self, input: Input) {
        // A file must not answer for the user.
        if self.desktop.is_asking_consent() {
            return;
        }
        self.script.gave_last_input = true;
        let screen = self.desktop.scripted_focus(self.wants_screen_keys());
        match input {
            Input::Key(Key::STOP) => self.stop(),
            Input::Move(dot) if self.desktop.apple.is_some() => self.input(screen, Input::Move(Apple::pixel_of(dot))),
            Input::Move((x, y)) if self.desktop.can_stack() => {
                let (across, down) = self.desktop.screenshot_stretch();
                let front = self.desktop.screen(screen).filter(|_| !self.desktop.is_pulled_down());
                let (left, top) = front.map_or((0, 0), |front| front.place_on_monitor().corner());
                let on_monitor =
                    |start: i32, at: i32, stretch: u32| start.saturating_add(at.saturating_mul(stretch as i32));
                self.input_to_stack(Input::Move((on_monitor(left, x, across), on_monitor(top, y, down))));
            }
            Input::Press(_) | Input::Release(_) if self.desktop.can_stack() => self.input_to_stack(input),
            _ if self.desktop.studio.is_none() => self.input(screen, input),
            Input::Key(key) => {
                let raw = |down| key.windows_code().map(|code| Input::Raw { code, down });
                [raw(true), Some(input), raw(false)].into_iter().flatten().for_each(|input| self.input(screen, input));
            }
            Input::Move(_) | Input::Press(_) | Input::Release(_) => {
                self.desktop.point_at_canvas(input).into_iter().for_each(|event| self.hear_studio(event));
            }
            Input::Pick(_) => self.input(Handle::HOME, input),
            _ => self.input(self.desktop.front_screen(), input),
        }
    }

    fn play_script(&mut self) {
        match self.script.next(self.clock.now()) {
            Some(Step::Inputs(inputs)) => inputs.into_iter().for_each(|input| self.play_input(input)),
            Some(Step::Press(name)) => {
                self.desktop.press_control(&name).into_iter().for_each(|event| self.hear_studio(event))
            }
            Some(Step::Screenshot(path)) => {
                let file = self.storage.permit_beside(&path, self.script.folder.as_deref()).map_err(Into::into);
                if let Err(error) = file.and_then(|file| file.write(&self.picture_file(&path)?)) {
                    self.report(None, &format!("cannot write {}: {}", path.display(), storage::reason(&error)));
                }
            }
            Some(Step::Drop(path)) => self.pending_loads.push_back(PendingLoad::Scripted(path)),
            Some(Step::Stick(stick)) => self.stick = Some(stick),
            Some(Step::Paddle(number, turn)) => self.receive(Message::Paddle(number, turn)),
            Some(Step::Quit) => self.interrupt.raise(Interrupt::Quit),
            Some(Step::Wait(_)) | None => {}
        }
    }

    /// Fails unless the event script may use a file.
    pub fn check_scripted_file(&self, path: &std::path::Path) -> std::io::Result<std::path::PathBuf> {
        Ok(self.storage.permit_beside(path, self.script.folder.as_deref())?.path().into())
    }

    /// Whether an event script has more to do.
    pub fn is_scripted(&self) -> bool {
        self.script.due(self.clock.now()).is_some()
    }

    /// The joystick: -1, 0 or 1 across and down, and 1 if its button is pressed.
    pub fn stick(&mut self) -> [i32; 3] {
        self.note_poll(super::Control::Stick);
        self.stick_position()
    }

    /// The same, without counting as a poll.
    pub(super) fn stick_position(&mut self) -> [i32; 3] {
        *self.stick.get_or_insert_with(|| {
            self.host.watch_stick();
            [0; 3]
        })
    }

    /// Hands the host what has been printed and drawn.
    pub fn present(&mut self) {
        self.host.flush();
        if self.flushed_at.elapsed() >= FLUSH {
            self.files.flush(true);
            self.flushed_at = Instant::now();
        }
        if self.mode == Mode::Desktop {
            self.update_clipboard();
            self.place_sprites();
            let (flashed, _) = self.flash();
            if self.desktop.is_flashing() && self.desktop.apple.as_ref().is_some_and(|apple| apple.flashed != flashed) {
                self.desktop.apple_mut().into_iter().for_each(|apple| apple.flashed = flashed);
            }
            let screens: Vec<Handle> = self.desktop.screens.iter().map(|screen| screen.handle).collect();
            let changed = self.desktop.take_changed();
            if changed.is_empty() && screens == self.shown {
                return;
            }
            self.shown.clone_from(&screens);
            let (screens, changed) =
                if self.desktop.shows_stack() { (vec![Handle::HOME], vec![Handle::HOME]) } else { (screens, changed) };
            let frames = changed.into_iter().filter_map(|screen| self.frame(screen)).collect();
            let focus_changes = self.desktop.studio.as_ref().map_or(0, |studio| studio.focus_changes);
            let is_stack = self.desktop.can_stack();
            self.host.show(Scene { screens, frames, stage: self.stage_changes, focus_changes, is_stack });
        }
        self.shown_at = Instant::now();
    }

    fn frame(&mut self, handle: Handle) -> Option<Frame> {
        let is_stacked = self.desktop.shows_stack();
        let picture = if is_stacked { self.desktop.stacked_picture((1, 1)) } else { self.desktop.picture(handle)? };
        let showing = self.desktop.screens.iter_mut().find(|screen| screen.handle == handle)?.showing.take();
        let screen = self.desktop.screen(handle)?;
        Some(Frame {
            screen: handle,
            title: screen.title.clone() + &if handle == Handle::HOME { self.pace.caption() } else { String::new() },
            stretch: if is_stacked { (1, 1) } else { screen.stretch() },
            offset: if is_stacked || !self.desktop.can_stack() { (0, 0) } else { screen.place_on_monitor().corner() },
            showing,
            owner: self.desktop.owner_of(handle),
            place: screen.is_placed.then_some(screen.rect.corner()),
            is_resizable: screen.is_resizable,
            picture,
        })
    }

    /// Top level has nothing to do. With no demon to hear of it, a window whose close gadget was clicked now closes.
    pub fn idle(&mut self, has_close_demon: bool) {
        (self.polled_keys, self.scheduler.messages_claimed) = (false, false);
        self.end_program_pace();
        self.tell_news();
        self.scheduler.enabled |= self.desktop.studio.is_some();
        while !has_close_demon && let Some(Posted::Desktop(Event::Close(window))) = self.scheduler.take(Demon::Close) {
            self.close_window(window);
        }
        if self.mode.is_interactive() {
            // A failure is reported when the file is closed.
            let _ = self.files.save(None);
        }
    }
}
