//! Ports on Windows, as TCP sockets that only this computer can reach.
//!
//! A port's number and its secret are in a file in the user's own folder, and a connection that does not begin with the
//! secret is dropped. The owner keeps another file locked for as long as it lives.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::net::{Ipv4Addr, TcpListener};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

pub use std::net::TcpStream as Socket;

type Secret = [u8; 32];

fn folder() -> io::Result<PathBuf> {
    let folder =
        crate::storage::user_folder("LOCALAPPDATA", "AppData/Local").ok_or(io::ErrorKind::NotFound)?.join("ports");
    fs::create_dir_all(&folder).map(|()| folder)
}

fn lock_file(path: &Path) -> io::Result<File> {
    File::options().read(true).append(true).create(true).open(path.with_extension("lock"))
}

fn is_alive(path: &Path) -> bool {
    File::open(path.with_extension("lock")).is_ok_and(|lock| lock.try_lock_shared().is_err())
}

pub fn connect(name: &str) -> io::Result<Socket> {
    let path = Some(folder()?.join(super::file_name(name))).filter(|path| is_alive(path));
    let address = fs::read(path.ok_or_else(super::no_such_port)?)?;
    let (number, secret) = address.split_first_chunk().ok_or_else(super::no_such_port)?;
    let mut socket = Socket::connect((Ipv4Addr::LOCALHOST, u16::from_be_bytes(*number)))?;
    socket.set_nodelay(true).and_then(|()| socket.write_all(secret)).map(|()| socket)
}

pub struct Listener {
    number: u16,
    closed: Arc<AtomicBool>,
    _lock: File,
}

impl Drop for Listener {
    fn drop(&mut self) {
        self.closed.store(true, Ordering::SeqCst);
        // Our own connection wakes the thread.
        let _ = Socket::connect((Ipv4Addr::LOCALHOST, self.number));
    }
}

fn knows(secret: Secret, socket: &mut Socket) -> bool {
    let mut told = Secret::default();
    let heard =
        super::be_patient(socket).and_then(|()| socket.set_nodelay(true)).and_then(|()| socket.read_exact(&mut told));
    heard.is_ok() && told == secret
}

/// Takes the first of some names that no living process has, and hands each connection to `accept`, in order.
pub fn listen(
    names: impl Iterator<Item = String>,
    accept: impl Fn(Socket) + Send + 'static,
) -> io::Result<(String, Listener)> {
    // Two processes that start together must not both find a name free.
    let folder = folder()?;
    let turn = lock_file(&folder.join("turn"))?;
    turn.lock()?;
    let mut places = names.map(|name| (folder.join(super::file_name(&name)), name));
    let (path, name) = places.find(|(path, _)| !is_alive(path)).ok_or_else(super::name_taken)?;
    let socket = TcpListener::bind((Ipv4Addr::LOCALHOST, 0))?;
    let (number, mut secret) = (socket.local_addr()?.port(), Secret::default());
    getrandom::fill(&mut secret).map_err(|error| io::Error::other(error.to_string()))?;
    fs::write(&path, [&number.to_be_bytes()[..], &secret].concat())?;
    let lock = lock_file(&path)?;
    lock.lock()?;
    let listener = Listener { number, closed: Arc::default(), _lock: lock };
    let closed = listener.closed.clone();
    std::thread::Builder::new().name("port".into()).spawn(move || {
        for mut connection in socket.incoming().take_while(|_| !closed.load(Ordering::SeqCst)).flatten() {
            if knows(secret, &mut connection) {
                accept(connection);
            }
        }
    })?;
    Ok((name, listener))
}
