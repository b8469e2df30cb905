//! MSWLogo's two connections: one that is accepted, and one that is made.

use super::{Cause, Machine, Message};
use crate::ports::tcp::{Connection, News};
use crate::storage;
use std::io;
use std::net::IpAddr;

#[derive(Default)]
pub struct Side {
    pub connection: Option<Connection>,
    pub is_connected: bool,
    /// What last came.
    pub value: String,
}

pub struct Network {
    pub is_started: bool,
    /// Where to listen.
    pub address: IpAddr,
    pub sides: [Side; 2],
}

impl Network {
    pub const ACCEPTED: usize = 0;
    pub const MADE: usize = 1;
}

impl Machine {
    /// Listens if there is no host.
    pub fn open_connection(&mut self, host: Option<String>, port: u16) -> io::Result<()> {
        let (send, side) = (self.devices.messenger(), if host.is_some() { Network::MADE } else { Network::ACCEPTED });
        let wake = move || send(Message::Wake);
        self.network.sides[side] = Side::default();
        self.network.sides[side].connection = Some(match host {
            Some(host) => Connection::connect(host, port, wake),
            None => Connection::listen((self.network.address, port), wake)?,
        });
        Ok(())
    }

    /// Takes in what has come. The next value waits until the callback for the last has run, so that none is missed.
    pub fn hear_network(&mut self, running: &[Cause]) {
        for index in [Network::ACCEPTED, Network::MADE] {
            let received = Cause::Received(index);
            while !running.contains(&received) && !self.callbacks.is_queued(received) {
                let side = &mut self.network.sides[index];
                let Some(news) = side.connection.as_ref().and_then(|connection| connection.news.try_recv().ok()) else {
                    break;
                };
                side.is_connected = matches!(news, News::Connected | News::Value(_));
                match news {
                    News::Connected => self.call_back(Cause::Connected(index), None),
                    News::Value(bytes) => {
                        side.value = storage::decode(&bytes);
                        self.call_back(received, None);
                    }
                    News::Failed(error) => {
                        self.notice(&format!("The connection could not be made: {}", storage::reason(&error)))
                    }
                    News::Closed => {}
                }
            }
        }
    }
}
