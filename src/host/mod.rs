//! The only code that touches devices.

mod devices;
#[cfg(feature = "desktop")]
pub mod sdl;
pub mod signals;
#[cfg(feature = "desktop")]
mod speakers;
pub mod terminal;
pub mod watch;
#[cfg(windows)]
pub mod windows_console;

use crate::interrupt::{Interrupt, InterruptFlag};
use crate::machine::{Host, Link, Message};
use crossbeam_channel::{Receiver, Sender};

/// Lets any thread send a machine messages, or interrupt it.
#[derive(Clone)]
pub struct MachineSender {
    sender: Sender<Message>,
    interrupt: InterruptFlag,
}

impl MachineSender {
    pub fn new() -> (MachineSender, Receiver<Message>) {
        let (sender, messages) = crossbeam_channel::unbounded();
        (MachineSender { sender, interrupt: InterruptFlag::default() }, messages)
    }

    pub fn link(&self, host: impl Host + 'static, messages: Receiver<Message>) -> Link {
        Link { host: Box::new(host), devices: Box::new(self.clone()), messages, interrupt: self.interrupt.clone() }
    }

    /// A machine that has ended no longer listens, which is no fault.
    pub fn send(&self, message: Message) {
        let _ = self.sender.send(message);
    }

    pub fn interrupt(&self, interrupt: Interrupt) {
        if interrupt == Interrupt::Stop {
            self.send(Message::Discard);
        }
        self.interrupt.raise(interrupt);
        self.send(Message::Wake);
    }
}
