//! The devices that every host has in the same way: speakers, speech and serial ports.

use super::Inlet;
use crate::audio::Sink;
use crate::machine::{Devices, Message};
use crate::storage::Line;
use std::io::{self, Read, Write};
use std::path::Path;
use std::process::{Command, Stdio};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread::JoinHandle;
use std::time::Duration;

/// What an Amiga's serial port is set to at first.
const BAUD: u32 = 9600;
/// How often the reader of a serial port looks whether it is still wanted.
const POLL: Duration = Duration::from_millis(30);
/// A serial port that takes nothing for this long is given up.
const STALL: Duration = Duration::from_secs(5);

struct SerialThreads {
    closed: Arc<AtomicBool>,
    handles: Vec<JoinHandle<()>>,
}

impl Drop for SerialThreads {
    fn drop(&mut self) {
        self.closed.store(true, Ordering::Relaxed);
        self.handles.drain(..).for_each(|thread| drop(thread.join()));
    }
}

impl Devices for Inlet {
    #[cfg(feature = "desktop")]
    fn open_speakers(&self) -> Result<Box<dyn Sink>, String> {
        Ok(Box::new(super::speakers::Speakers::open()?))
    }

    #[cfg(not(feature = "desktop"))]
    fn open_speakers(&self) -> Result<Box<dyn Sink>, String> {
        Err("this build has no sound".into())
    }

    fn synthesize(&self, text: &str) -> io::Result<Vec<u8>> {
        let mut command = Command::new("espeak-ng");
        let mut child = command
            .args(["--stdout", "--stdin"])
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()?;
        child.stdin.take().map_or(Ok(()), |mut stdin| stdin.write_all(text.as_bytes()))?;
        Ok(child.wait_with_output()?.stdout)
    }

    fn first_serial_port(&self) -> Option<String> {
        serialport::available_ports().ok()?.into_iter().map(|port| port.port_name).min()
    }

    fn open_serial(&self, device: &Path) -> io::Result<Line> {
        let mut port = serialport::new(device.to_string_lossy(), BAUD).timeout(POLL).open()?;
        let (mut reader, inlet) = (port.try_clone()?, self.clone());
        let ((outgoing, to_write), (has_read, incoming)) =
            (crossbeam_channel::unbounded::<Vec<u8>>(), crossbeam_channel::unbounded());
        port.set_timeout(STALL)?;
        let closed = Arc::new(AtomicBool::new(false));
        let told_to_end = closed.clone();
        let write = move || drop(to_write.iter().try_for_each(|bytes| port.write_all(&bytes)));
        let read = move || {
            let mut bytes = [0; 4096];
            while !told_to_end.load(Ordering::Relaxed) {
                match reader.read(&mut bytes) {
                    Err(error) if error.kind() == io::ErrorKind::TimedOut => {}
                    Ok(count @ 1..) if has_read.send(bytes[..count].to_vec()).is_ok() => inlet.send(Message::Wake),
                    _ => break,
                }
            }
            drop(has_read);
            inlet.send(Message::Wake);
        };
        let threads = SerialThreads { closed, handles: vec![std::thread::spawn(write), std::thread::spawn(read)] };
        Ok(Line { outgoing, incoming, _threads: Box::new(threads) })
    }

    fn messenger(&self) -> Box<dyn Fn(Message) + Send> {
        let inlet = self.clone();
        Box::new(move |message| inlet.send(message))
    }
}
