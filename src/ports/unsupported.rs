//! Where there are no Unix sockets, a Logo has no port that others can reach.

use std::io;

pub use std::net::TcpStream as Socket;

pub enum Listener {}

pub fn connect(_name: &str) -> io::Result<Socket> {
    Err(io::ErrorKind::Unsupported.into())
}

pub fn listen(_names: impl Iterator<Item = String>, _accept: impl Fn(Socket)) -> io::Result<(String, Listener)> {
    Err(io::ErrorKind::Unsupported.into())
}
