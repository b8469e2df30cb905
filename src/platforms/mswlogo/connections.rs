//! MSWLogo's two connections: one that is accepted, and one that is made.

use crate::machine::{Cause, Machine, Message};
use crate::ports::tcp::{Connection, ConnectionEvent};
use crate::storage;
use std::io;

#[derive(Default)]
pub struct Side {
    pub connection: Option<Connection>,
    pub is_connected: bool,
    /// The value that was last received.
    pub value: String,
}

#[derive(Default)]
pub struct Network {
    pub sides: [Side; 2],
}

impl Network {
    pub const ACCEPTED: usize = 0;
    pub const MADE: usize = 1;
}

/// Listens if there is no host.
pub fn open_connection(machine: &mut Machine, host: Option<String>, port: u16) -> io::Result<()> {
    let (send, side) = (machine.devices.messenger(), if host.is_some() { Network::MADE } else { Network::ACCEPTED });
    let wake = move || send(Message::Wake);
    machine.states.get_mut::<Network>().sides[side] = Side::default();
    machine.states.get_mut::<Network>().sides[side].connection = Some(match host {
        Some(host) => Connection::connect(host, port, wake),
        None => Connection::listen((machine.options.listen, port), wake)?,
    });
    Ok(())
}

/// Takes in what has come. The next value waits until the callback for the last has run, so that none is missed.
pub fn hear_network(machine: &mut Machine, running: &[Cause]) {
    for index in [Network::ACCEPTED, Network::MADE] {
        let received = Cause::Received(index);
        while !running.contains(&received) && !machine.scheduler.callbacks.is_queued(received) {
            let side = &mut machine.states.get_mut::<Network>().sides[index];
            let Some(news) = side.connection.as_ref().and_then(|connection| connection.news.try_recv().ok()) else {
                break;
            };
            side.is_connected = matches!(news, ConnectionEvent::Connected | ConnectionEvent::Value(_));
            match news {
                ConnectionEvent::Connected => machine.call_back(Cause::Connected(index), None),
                ConnectionEvent::Value(bytes) => {
                    side.value = storage::decode(&bytes);
                    machine.call_back(received, None);
                }
                ConnectionEvent::Failed(error) => {
                    machine.notice(&format!("The connection could not be made: {}", storage::reason(&error)))
                }
                ConnectionEvent::Closed => {}
            }
        }
    }
}
