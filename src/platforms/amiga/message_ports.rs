//! The host port and the reply port.

use super::address_space::{BorrowedBlocks, Memory, rexx};
use crate::dialect::Demon;
use crate::machine::{Machine, Message, Posted};
use crate::ports::{self, Delivery, Owner, Port, PortMessage, Sender};
use crate::ui::Handle;
use rustc_hash::FxHashMap;
use std::io;

/// Messages of ours that may be waiting for replies at once. Each has a thread and a socket.
const MOST_UNANSWERED: usize = 256;

#[derive(Default)]
struct Mail {
    port: Option<Port>,
    /// Why there is no port.
    failure: Option<String>,
    /// By address, the messages that have come in and not been answered. One that we sent ourselves was not copied.
    received: FxHashMap<u32, Option<(BorrowedBlocks, Sender)>>,
    /// Messages sent to others, whose replies are still to come.
    awaited: usize,
    /// The names of the ports that have been looked for. Each has the pointer of its place here.
    found: Vec<String>,
}

fn port_owner(machine: &Machine) -> Owner {
    let send = machine.devices.messenger();
    let deliver = Box::new(move |delivery| send(Message::Call(Box::new(|machine| take_delivery(machine, delivery)))));
    Owner { permissions: Box::new(machine.storage.permissions_reader()), deliver }
}

pub fn open_host_port(machine: &mut Machine) {
    match Port::open_numbered(port_owner(machine)) {
        Ok(port) => machine.states.get_mut::<Mail>().port = Some(port),
        Err(error) => machine.states.get_mut::<Mail>().failure = Some(crate::storage::reason(&error)),
    }
    note_reachable(machine);
}

pub fn host_port(machine: &Machine) -> io::Result<&str> {
    let failure =
        || io::Error::other(machine.states.get::<Mail>().failure.clone().unwrap_or("there is no host port".into()));
    machine.states.get::<Mail>().port.as_ref().map(|port| port.name.as_str()).ok_or_else(failure)
}

pub fn rename_host_port(machine: &mut Machine, name: &str) -> io::Result<()> {
    if !host_port(machine).is_ok_and(|old| old == name) {
        machine.states.get_mut::<Mail>().port = Some(Port::open(name, port_owner(machine))?);
        note_reachable(machine);
    }
    Ok(())
}

/// A pointer that stands for a port; 0 if there is none of that name.
pub fn find_port(machine: &mut Machine, name: &str) -> u32 {
    if !ports::exists(name) {
        return 0;
    }
    let found = &mut machine.states.get_mut::<Mail>().found;
    let index = found.iter().position(|known| known == name).unwrap_or_else(|| {
        found.push(name.to_owned());
        found.len() - 1
    });
    REPLY_PORT + 64 * (index as u32 + 1)
}

/// The message must be in allocated memory. False, with nothing sent, if the receiver may touch more than this program
/// and that `matters`.
pub fn send_message(
    machine: &mut Machine,
    port: &str,
    message: u32,
    wants_reply: bool,
    matters: bool,
) -> io::Result<bool> {
    machine
        .states
        .get_mut::<Memory>()
        .write(message + rexx::REPLY_PORT, &if wants_reply { REPLY_PORT } else { 0 }.to_be_bytes());
    if host_port(machine).is_ok_and(|own| own == port) {
        machine.states.get_mut::<Mail>().received.insert(message, None);
        machine.scheduler.post(Demon::Message, Posted::Message(message));
        return Ok(true);
    }
    if machine.states.get_mut::<Mail>().awaited >= MOST_UNANSWERED {
        return Err(io::Error::other("too many messages are waiting for replies"));
    }
    let packed = machine.states.get::<Memory>().pack(message).ok_or(io::ErrorKind::InvalidInput)?;
    let Some(pending) = ports::send(port, &packed, matters.then(|| machine.storage.permissions()))? else {
        return Ok(false);
    };
    if wants_reply {
        let send = machine.devices.messenger();
        std::thread::Builder::new().spawn(move || {
            let reply = pending.reply();
            send(Message::Call(Box::new(move |machine| take_reply(machine, message, reply))))
        })?;
        machine.states.get_mut::<Mail>().awaited += 1;
        note_reachable(machine);
    }
    Ok(true)
}

/// A message that there is no room for is dropped, which its sender takes as a failure.
pub fn take_delivery(machine: &mut Machine, Delivery { packed, sender }: Delivery) {
    let has_room = machine.states.get_mut::<Mail>().received.len() < crate::machine::LONGEST_QUEUE;
    let Some((message, loan)) = has_room.then(|| machine.states.get_mut::<Memory>().borrow(&packed)).flatten() else {
        return;
    };
    machine.states.get_mut::<Mail>().received.insert(message, Some((loan, sender)));
    machine.scheduler.post(Demon::Message, Posted::Message(message));
}

pub fn take_reply(machine: &mut Machine, message: u32, packed: Option<PortMessage>) {
    machine.states.get_mut::<Mail>().awaited -= 1;
    note_reachable(machine);
    if packed.and_then(|packed| machine.states.get_mut::<Memory>().take_back(&packed)).is_none() {
        machine.states.get_mut::<Memory>().fail_message(message);
    }
    machine.scheduler.post(Demon::Reply, Posted::Message(message));
}

/// False if this is not a message that has come in and is still unanswered.
pub fn reply(machine: &mut Machine, message: u32) -> bool {
    match machine.states.get_mut::<Mail>().received.remove(&message) {
        None => return false,
        Some(Some((loan, sender))) => {
            if let Some(packed) = machine.states.get_mut::<Memory>().give_back(message, &loan) {
                sender.reply(&packed);
            }
        }
        Some(None) if machine.states.get::<Memory>().long(message + rexx::REPLY_PORT) == Some(REPLY_PORT) => {
            machine.scheduler.post(Demon::Reply, Posted::Message(message))
        }
        Some(None) => {}
    }
    true
}

/// Tells the senders of the messages that a stopped program had taken that they will never be answered.
pub fn drop_taken_messages(machine: &mut Machine) {
    let scheduler = &machine.scheduler;
    machine
        .states
        .get_mut::<Mail>()
        .received
        .retain(|&message, sender| sender.is_none() || scheduler.holds(Demon::Message, Posted::Message(message)));
}

/// A message that told Logo to quit has been obeyed, so it is answered.
pub fn answer_taken_messages(machine: &mut Machine) {
    let is_taken = |message: &u32| !machine.scheduler.holds(Demon::Message, Posted::Message(*message));
    for message in machine.states.get::<Mail>().received.keys().copied().filter(is_taken).collect::<Vec<_>>() {
        reply(machine, message);
    }
}

/// Tells the scheduler whether anything could still come to each port.
fn note_reachable(machine: &mut Machine) {
    let mail = machine.states.get::<Mail>();
    machine.scheduler.set_reachable(Demon::Message, mail.port.is_some());
    machine.scheduler.set_reachable(Demon::Reply, mail.awaited > 0);
}

/// The pointer that stands for our reply port. Those of other ports follow it.
const REPLY_PORT: u32 = Handle::FIRST / 4;
