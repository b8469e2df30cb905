//! The host port and the reply port.

use super::{Machine, Message};
use crate::demons::{Demon, Posted};
use crate::memory::{Loan, Parcel, rexx};
use crate::ports::{self, Delivery, Owner, Port, Sender};
use crate::ui::Handle;
use rustc_hash::FxHashMap;
use std::io;

/// Messages of ours that may be waiting for replies at once. Each has a thread and a socket.
const MOST_UNANSWERED: usize = 256;

#[derive(Default)]
pub(super) struct Mail {
    port: Option<Port>,
    /// Why there is no port.
    failure: Option<String>,
    /// By address, the messages that have come in and not been answered. One that we sent ourselves was not copied.
    received: FxHashMap<u32, Option<(Loan, Sender)>>,
    /// Messages sent to others, whose replies are still to come.
    awaited: usize,
    /// The names of the ports that have been looked for. Each has the pointer of its place here.
    found: Vec<String>,
}

impl Machine {
    fn port_owner(&self) -> Owner {
        let send = self.devices.messenger();
        let deliver = Box::new(move |delivery| send(Message::Delivery(delivery)));
        Owner { reach: Box::new(self.storage.reach_teller()), deliver }
    }

    pub(super) fn open_host_port(&mut self) {
        match Port::open_numbered(self.port_owner()) {
            Ok(port) => self.mail.port = Some(port),
            Err(error) => self.mail.failure = Some(crate::storage::reason(&error)),
        }
    }

    pub fn host_port(&self) -> io::Result<&str> {
        let failure = || io::Error::other(self.mail.failure.clone().unwrap_or("there is no host port".into()));
        self.mail.port.as_ref().map(|port| port.name.as_str()).ok_or_else(failure)
    }

    pub fn rename_host_port(&mut self, name: &str) -> io::Result<()> {
        if !self.host_port().is_ok_and(|old| old == name) {
            self.mail.port = Some(Port::open(name, self.port_owner())?);
        }
        Ok(())
    }

    /// A pointer that stands for a port; 0 if there is none of that name.
    pub fn find_port(&mut self, name: &str) -> u32 {
        if !ports::exists(name) {
            return 0;
        }
        let found = &mut self.mail.found;
        let index = found.iter().position(|known| known == name).unwrap_or_else(|| {
            found.push(name.to_owned());
            found.len() - 1
        });
        REPLY_PORT + 64 * (index as u32 + 1)
    }

    /// The message must be in allocated memory. False, with nothing sent, if the receiver may touch more than this program
    /// and that `matters`.
    pub fn send_message(&mut self, port: &str, message: u32, wants_reply: bool, matters: bool) -> io::Result<bool> {
        self.memory.write(message + rexx::REPLY_PORT, &if wants_reply { REPLY_PORT } else { 0 }.to_be_bytes());
        if self.host_port().is_ok_and(|own| own == port) {
            self.mail.received.insert(message, None);
            self.scheduler.post(Demon::Message, Posted::Message(message));
            return Ok(true);
        }
        if self.mail.awaited >= MOST_UNANSWERED {
            return Err(io::Error::other("too many messages are waiting for replies"));
        }
        let parcel = self.memory.pack(message).ok_or(io::ErrorKind::InvalidInput)?;
        let Some(pending) = ports::send(port, &parcel, matters.then(|| self.storage.reach()))? else {
            return Ok(false);
        };
        if wants_reply {
            let send = self.devices.messenger();
            std::thread::Builder::new().spawn(move || send(Message::Reply(message, pending.reply())))?;
            self.mail.awaited += 1;
        }
        Ok(true)
    }

    /// A message that there is no room for is dropped, which its sender takes as a failure.
    pub(super) fn take_delivery(&mut self, Delivery { parcel, sender }: Delivery) {
        let has_room = self.mail.received.len() < crate::demons::LONGEST_QUEUE;
        let Some((message, loan)) = has_room.then(|| self.memory.borrow(&parcel)).flatten() else { return };
        self.mail.received.insert(message, Some((loan, sender)));
        self.scheduler.post(Demon::Message, Posted::Message(message));
    }

    pub(super) fn take_reply(&mut self, message: u32, parcel: Option<Parcel>) {
        self.mail.awaited -= 1;
        if parcel.and_then(|parcel| self.memory.take_back(&parcel)).is_none() {
            self.memory.fail_message(message);
        }
        self.scheduler.post(Demon::Reply, Posted::Message(message));
    }

    /// False if this is not a message that has come in and is still unanswered.
    pub fn reply(&mut self, message: u32) -> bool {
        match self.mail.received.remove(&message) {
            None => return false,
            Some(Some((loan, sender))) => {
                if let Some(parcel) = self.memory.give_back(message, &loan) {
                    sender.reply(&parcel);
                }
            }
            Some(None) if self.memory.long(message + rexx::REPLY_PORT) == Some(REPLY_PORT) => {
                self.scheduler.post(Demon::Reply, Posted::Message(message))
            }
            Some(None) => {}
        }
        true
    }

    /// Messages that a program took and was then abandoned with will never be answered, and their senders are told.
    pub fn drop_taken_messages(&mut self) {
        let scheduler = &self.scheduler;
        self.mail
            .received
            .retain(|&message, sender| sender.is_none() || scheduler.holds(Demon::Message, Posted::Message(message)));
    }

    /// A message that told Logo to quit has been obeyed, so it is answered.
    pub(super) fn answer_taken_messages(&mut self) {
        let is_taken = |message: &u32| !self.scheduler.holds(Demon::Message, Posted::Message(*message));
        for message in self.mail.received.keys().copied().filter(is_taken).collect::<Vec<_>>() {
            self.reply(message);
        }
    }

    /// Whether something could still come to a port.
    pub fn may_get_mail(&self, demon: Demon) -> bool {
        match demon {
            Demon::Message => self.mail.port.is_some(),
            Demon::Reply => self.mail.awaited > 0,
            _ => false,
        }
    }
}

/// The pointer that stands for our reply port. Those of other ports follow it.
const REPLY_PORT: u32 = Handle::FIRST / 4;
