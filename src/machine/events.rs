//! Taking input in, and waiting.

use super::script::Step;
use super::{Clock, IdeEvent, Machine, Message, Mode, Notice, PendingLoad, Posted};
use crate::dialect::Demon;
use crate::interrupt::Interrupt;
use crate::storage;
use crate::ui::{Event, Handle, Input, Key};
use std::time::Duration;

const FRAME: Duration = Duration::from_micros(16_667);

impl Machine {
    /// Is called when a busy program has done `work` more steps. Takes input, keeps the pace, and shows a frame if one
    /// is due.
    pub fn tick(&mut self, work: u32) {
        self.clock.count_work(work);
        self.take_messages();
        self.keep_pace(work);
        self.announce(Notice::Tick);
        let now = self.clock.now();
        if self.script.due(now).is_some_and(|due| due <= now) {
            self.play_script();
        }
        self.displays.platform.animate(self);
        self.film_until(Some(now));
        if self.frames.shown_at.elapsed() >= FRAME {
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
        let outside =
            std::mem::take(&mut self.scheduler.expects_outside) || (self.options.is_watching && self.mode == Mode::Run);
        if deadline.is_none() && self.mode != Mode::Desktop && !self.keyboard.stdin.is_awaited() && !outside {
            return false;
        }
        // Virtual time passes only on the way to a deadline.
        let time_passes = deadline.is_some() || (self.mode.is_interactive() && matches!(self.clock, Clock::Real(_)));
        let deadline = self.displays.platform.animate(self).filter(|_| time_passes).into_iter().chain(deadline).min();
        if !self.block(deadline) && deadline == scripted {
            self.play_script();
        }
        self.displays.platform.animate(self);
        true
    }

    /// Lets time pass while the program counts as busy.
    pub fn pass_time_until(&mut self, time: Duration) {
        while self.clock.now() < time && !self.interrupt.is_raised() {
            let next = self.displays.platform.animate(self).map_or(time, |frame| frame.min(time));
            self.block(Some(next));
        }
    }

    /// Sleeps until a message comes, or until a time. True for a message.
    fn block(&mut self, deadline: Option<Duration>) -> bool {
        self.film_until(deadline);
        loop {
            let left = deadline.map(|deadline| self.clock.skip_to(deadline));
            // A frame that is not yet due is put off, so that a stream of events or short waits cannot cause more.
            let next_frame = FRAME.saturating_sub(self.frames.shown_at.elapsed());
            if next_frame.is_zero() || (self.mode != Mode::Desktop && left != Some(Duration::ZERO)) {
                self.present();
            }
            if left != Some(Duration::ZERO) {
                self.files.flush(false);
            }
            let owed = Some(next_frame).filter(|next| self.mode == Mode::Desktop && !next.is_zero());
            let flash =
                self.text_screen().filter(|_| self.mode == Mode::Desktop).and_then(|screen| screen.next_flash(self));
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
            Message::Input(window, input) => self.take_users_input(window, input),
            Message::Ide(event) => self.tell_ide(event),
            Message::FullScreen(is_full) => self.desktop.set_full_screen(is_full),
            Message::Stdin(bytes) => self.keyboard.stdin.add(bytes),
            Message::Discard => {
                let is_typing =
                    |event: &IdeEvent| matches!(event, IdeEvent::Input(to, Input::Key(_), _) if !to.is_editor());
                self.ide.events.retain(|event| !is_typing(event));
                self.desktop.console.discard_typing();
            }
            Message::Stick(stick) => self.joystick.position = Some(stick),
            Message::Call(work) => work(self),
            Message::Paddle(number, turn) => {
                self.joystick.axes[number] = Some(turn);
                self.announce(Notice::PaddleTurned(number, turn));
            }
            Message::SwitchPace => self.switch_pace(),
            Message::Focus => {
                self.copied_text = None;
                self.announce(Notice::FocusChanged);
            }
            Message::PendingLoad(load) => self.scheduler.pending_loads.push_back(load),
            Message::Notice(text) => self.notice(&text),
            Message::Wake => {}
        }
    }

    /// Takes input to the monitor on which the screens are stacked.
    pub fn input_to_stack(&mut self, input: Input) {
        self.desktop.share_out(input).into_iter().for_each(|(screen, input)| self.input(screen, input));
    }

    pub fn input(&mut self, screen: Handle, input: Input) {
        self.desktop.wants_keys =
            self.keyboard.has_been_polled || self.mode != Mode::Desktop || self.scheduler.is_armed(Demon::Key);
        match self.displays.platform.input(self, screen, input) {
            Some(event @ Event::Key(_)) => self.scheduler.post(Demon::Key, Posted::Desktop(event)),
            Some(event @ Event::Mouse { .. }) => self.scheduler.post(Demon::Mouse, Posted::Desktop(event)),
            Some(event @ Event::Close(_)) => self.scheduler.post(Demon::Close, Posted::Desktop(event)),
            Some(Event::Typed) if !self.desktop.console.echoes && !self.desktop.console.is_reading_line() => {
                self.scheduler.post(Demon::Key, Posted::Desktop(Event::Typed));
            }
            Some(event @ Event::Menu { .. }) => self.scheduler.post(Demon::Menu, Posted::Desktop(event)),
            Some(Event::Tool(window, outcome)) => self.settle_tool(window, outcome),
            Some(Event::Quit) => self.interrupt.raise(Interrupt::Close),
            Some(Event::Typed | Event::BarePress(_)) | None => {}
        }
        if let Some(text) = self.desktop.copied.take() {
            self.copy_text(&text);
        }
        if let Input::CloseScreen = input {
            self.forget_homeless_turtles();
        }
    }

    /// What the Stop key does.
    pub fn stop(&mut self) {
        self.receive(Message::Discard);
        self.interrupt.raise(Interrupt::Stop);
    }

    fn play_input(&mut self, input: Input) {
        // An event script must not answer a question of permission for the user.
        if self.desktop.is_asking_consent() {
            return;
        }
        self.script.gave_last_input = true;
        match input {
            Input::Key(Key::STOP) => self.stop(),
            Input::Key(_) | Input::CloseWindow if self.tools.has_edits() && !self.desktop.has_requester() => {
                self.ide.events.push_back(IdeEvent::Scripted(input));
            }
            _ => self.displays.platform.scripted_input(self, input),
        }
    }

    fn play_script(&mut self) {
        match self.script.next(self.clock.now()) {
            Some(Step::Inputs(inputs)) => inputs.into_iter().for_each(|input| self.play_input(input)),
            Some(Step::Press(name)) => self.announce(Notice::ControlPressed(&name)),
            Some(Step::Screenshot(path)) => {
                let file = self.storage.permit_beside(&path, self.script.folder.as_deref()).map_err(Into::into);
                if let Err(error) = file.and_then(|file| file.write(&self.picture_file(&path)?)) {
                    self.report(None, &format!("cannot write {}: {}", path.display(), storage::reason(&error)));
                }
            }
            Some(Step::Drop(path)) => self.scheduler.pending_loads.push_back(PendingLoad::Scripted(path)),
            Some(Step::Stick(stick)) => self.joystick.position = Some(stick),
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

    /// Top level has nothing to do. With no demon to hear of it, a window whose close gadget was clicked now closes.
    pub fn idle(&mut self, has_close_demon: bool) {
        (self.keyboard.has_been_polled, self.scheduler.messages_claimed) = (false, false);
        self.end_program_pace();
        self.show_storage_notices();
        self.announce(Notice::Idle);
        while !has_close_demon && let Some(Posted::Desktop(Event::Close(window))) = self.scheduler.take(Demon::Close) {
            self.close_window(window);
        }
        if self.mode.is_interactive() {
            // A failure is reported when the file is closed.
            let _ = self.files.save(None);
        }
    }
}
