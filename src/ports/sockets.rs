//! Ports as Unix sockets.

use std::fs::{self, DirBuilder, File};
use std::io;
use std::os::unix::fs::{DirBuilderExt, MetadataExt};
use std::os::unix::net::UnixListener;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

pub use std::os::unix::net::UnixStream as Socket;

/// The folder of this user's ports, which is made if need be.
fn folder() -> io::Result<PathBuf> {
    let user = rustix::process::geteuid().as_raw();
    let runtime = std::env::var_os("XDG_RUNTIME_DIR").map(PathBuf::from).filter(|folder| folder.is_dir());
    let folder = runtime.unwrap_or_else(std::env::temp_dir).join(format!("powerlogo-{user}"));
    DirBuilder::new().mode(0o700).recursive(true).create(&folder)?;
    let found = folder.symlink_metadata()?;
    if !found.is_dir() || found.uid() != user || found.mode() & 0o077 != 0 {
        return Err(io::Error::other(format!("{} is not private to this user", folder.display())));
    }
    Ok(folder)
}

fn path(name: &str) -> io::Result<PathBuf> {
    Ok(folder()?.join(super::file_name(name)))
}

pub fn connect(name: &str) -> io::Result<Socket> {
    Socket::connect(path(name)?).map_err(|error| match error.kind() {
        io::ErrorKind::NotFound | io::ErrorKind::ConnectionRefused => super::no_such_port(),
        _ => error,
    })
}

pub struct Listener {
    path: PathBuf,
    closed: Arc<AtomicBool>,
}

impl Drop for Listener {
    fn drop(&mut self) {
        // Our own connection wakes the thread, which keeps the name ours until the file has gone.
        let waker = Socket::connect(&self.path);
        let _ = fs::remove_file(&self.path);
        self.closed.store(true, Ordering::SeqCst);
        drop(waker);
    }
}

/// Takes the first of some names that no living process has, and hands each connection to `accept`, in order.
pub fn listen(
    mut names: impl Iterator<Item = String>,
    accept: impl Fn(Socket) + Send + 'static,
) -> io::Result<(String, Listener)> {
    // Two processes that start together must not both find a name free.
    let lock = File::open(folder()?)?;
    lock.lock()?;
    let name = names.find(|name| connect(name).is_err()).ok_or_else(super::name_taken)?;
    let listener = Listener { path: path(&name)?, closed: Arc::default() };
    // What is there was left by a process that was killed.
    let _ = fs::remove_file(&listener.path);
    let (socket, closed) = (UnixListener::bind(&listener.path)?, listener.closed.clone());
    std::thread::Builder::new().name("port".into()).spawn(move || {
        while !closed.load(Ordering::SeqCst) {
            match socket.accept() {
                Ok((connection, _)) => accept(connection),
                // Out of file descriptors, until some messages have been answered.
                Err(_) => std::thread::sleep(std::time::Duration::from_millis(20)),
            }
        }
    })?;
    Ok((name, listener))
}
