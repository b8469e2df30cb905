//! Message ports between processes.
//!
//! A port is a local socket in a folder that only this user can open. Each message has a connection of its own, which
//! stays open for the reply; so when a receiver dies, its senders find out at once. The receiver first says what it may
//! touch, since a message can make it run code.

mod message;
#[cfg_attr(not(unix), path = "loopback.rs")]
mod sockets;
pub mod tcp;

pub use message::{Piece, PortMessage};

use crate::storage::Permissions;
use serde::{Serialize, de::DeserializeOwned};
use sockets::{Listener, Socket};
use std::io::{self, Read, Write};
use std::time::Duration;

const LARGEST_MESSAGE: usize = 16 << 20;
/// How long the other side may take to move bytes. It does that on a thread of its own, however busy its Logo is.
const PATIENCE: Duration = Duration::from_secs(5);
const MOST_COPIES: usize = 1000;

/// A message that has come in.
pub struct Delivery {
    pub packed: PortMessage,
    pub sender: Sender,
}

/// The way back to a message's sender. Dropping it tells the sender that there will be no reply.
pub struct Sender(Socket);

impl Sender {
    /// A sender that has gone, or never wanted a reply, is no fault of the receiver's.
    pub fn reply(mut self, packed: &PortMessage) {
        let _ = write(&mut self.0, packed);
    }
}

/// Our own port, which goes when this is dropped.
pub struct Port {
    pub name: String,
    _listener: Listener,
}

/// What a port needs of its Logo.
pub struct Owner {
    pub permissions: Box<dyn Fn() -> Permissions + Send>,
    pub deliver: Box<dyn Fn(Delivery) + Send>,
}

impl Port {
    /// Fails with `AddrInUse` if a living process has the name.
    pub fn open(name: &str, owner: Owner) -> io::Result<Port> {
        Port::open_first([name.to_owned()].into_iter(), owner)
    }

    /// The first that is free of `LOGO`, `LOGO 2`, `LOGO 3` and so on.
    pub fn open_numbered(owner: Owner) -> io::Result<Port> {
        Port::open_first(
            std::iter::once("LOGO".into()).chain((2..MOST_COPIES).map(|copy| format!("LOGO {copy}"))),
            owner,
        )
    }

    fn open_first(names: impl Iterator<Item = String>, owner: Owner) -> io::Result<Port> {
        let (name, listener) = sockets::listen(names, move |mut socket| {
            let greeted = be_patient(&socket).and_then(|()| write(&mut socket, &(owner.permissions)()));
            // A connection that only asks whether we are here ends without a message.
            if let Ok(packed) = greeted.and_then(|()| read(&mut socket)) {
                (owner.deliver)(Delivery { packed, sender: Sender(socket) });
            }
        })?;
        Ok(Port { name, _listener: listener })
    }
}

pub fn exists(name: &str) -> bool {
    sockets::connect(name).is_ok()
}

/// A message that has been sent.
pub struct Pending(Socket);

/// Sends a message. With a `limit`, gives `None` and sends nothing if the receiver may touch more than that.
pub fn send(name: &str, packed: &PortMessage, limit: Option<&Permissions>) -> io::Result<Option<Pending>> {
    let mut socket = sockets::connect(name)?;
    be_patient(&socket)?;
    let theirs: Permissions = read(&mut socket)?;
    if limit.is_some_and(|ours| !ours.covers(&theirs)) {
        return Ok(None);
    }
    write(&mut socket, packed).map(|()| Some(Pending(socket)))
}

impl Pending {
    /// Waits for the reply. `None` if the receiver ends without giving one.
    pub fn reply(mut self) -> Option<PortMessage> {
        self.0.set_read_timeout(None).and_then(|()| read(&mut self.0)).ok()
    }
}

/// A socket's path can only be short, and a port's name can hold anything; so its file is named by an FNV-1a hash.
fn file_name(port: &str) -> String {
    let mix = |hash: u64, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01B3);
    format!("{:016x}", port.bytes().fold(0xCBF2_9CE4_8422_2325, mix))
}

fn no_such_port() -> io::Error {
    io::Error::new(io::ErrorKind::NotFound, "there is no such port")
}

fn name_taken() -> io::Error {
    io::Error::new(io::ErrorKind::AddrInUse, "the name is taken")
}

fn be_patient(socket: &Socket) -> io::Result<()> {
    socket.set_read_timeout(Some(PATIENCE)).and_then(|()| socket.set_write_timeout(Some(PATIENCE)))
}

fn too_large() -> io::Error {
    io::Error::other(format!("a message may not be over {} MB", LARGEST_MESSAGE >> 20))
}

fn write(socket: &mut Socket, packed: &impl Serialize) -> io::Result<()> {
    let bytes =
        Some(postcard::to_stdvec(packed).map_err(io::Error::other)?).filter(|bytes| bytes.len() <= LARGEST_MESSAGE);
    let bytes = bytes.ok_or_else(too_large)?;
    socket.write_all(&[&(bytes.len() as u32).to_be_bytes(), bytes.as_slice()].concat())
}

fn read<T: DeserializeOwned>(socket: &mut Socket) -> io::Result<T> {
    let mut length = [0; 4];
    socket.read_exact(&mut length)?;
    let length = Some(u32::from_be_bytes(length) as usize).filter(|&length| length <= LARGEST_MESSAGE);
    let mut bytes = vec![0; length.ok_or_else(too_large)?];
    socket.read_exact(&mut bytes)?;
    postcard::from_bytes(&bytes).map_err(io::Error::other)
}
