//! The devices that every host has in the same way: speakers, speech, MIDI and serial ports.

use super::MachineSender;
use crate::audio::Sink;
use crate::machine::{Devices, Message};
use crate::storage::{Flow, Line, LineControl, LineMode, Parity};
use serialport::{ClearBuffer, DataBits, FlowControl, SerialPort, StopBits};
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

#[cfg(feature = "desktop")]
fn midi_output() -> Option<midir::MidiOutput> {
    #[cfg(target_os = "linux")]
    let _quiet = alsa::Output::local_error_handler();
    midir::MidiOutput::new("powerlogo").ok()
}

struct SerialThreads {
    port: Box<dyn SerialPort>,
    /// The data bits, the parity and the stop bits that were last asked for.
    frame: (u8, Parity, u8),
    closed: Arc<AtomicBool>,
    handles: Vec<JoinHandle<()>>,
}

impl LineControl for SerialThreads {
    fn set_mode(&mut self, mode: LineMode) -> io::Result<()> {
        let frame = &mut self.frame;
        *frame = (mode.data_bits.unwrap_or(frame.0), mode.parity.unwrap_or(frame.1), mode.stop_bits.unwrap_or(frame.2));
        // A parity bit that is always 1 is a further stop bit, and one that is always 0 is a further data bit.
        let (data_bits, parity, stop_bits) = match *frame {
            (data, Parity::None, stop) => (data, serialport::Parity::None, stop),
            (data, Parity::Odd, stop) => (data, serialport::Parity::Odd, stop),
            (data, Parity::Even, stop) => (data, serialport::Parity::Even, stop),
            (data, Parity::Mark, _) => (data, serialport::Parity::None, 2),
            (data, Parity::Space, stop) => (data + 1, serialport::Parity::None, stop),
        };
        let data_bits = DataBits::try_from(data_bits)
            .map_err(|()| io::Error::other("space parity needs fewer than 8 data bits"))?;
        mode.baud.into_iter().try_for_each(|baud| self.port.set_baud_rate(baud))?;
        self.port.set_parity(parity)?;
        self.port.set_data_bits(data_bits)?;
        self.port.set_stop_bits(stop_bits.try_into().unwrap_or(StopBits::One))?;
        mode.flow.into_iter().try_for_each(|flow| {
            self.port.set_flow_control(match flow {
                Flow::None => FlowControl::None,
                Flow::Software => FlowControl::Software,
                Flow::Hardware => FlowControl::Hardware,
            })
        })?;
        // A device that lacks these wires, as a pseudo-terminal does, has nothing to set.
        let _ = mode.terminal_ready.map(|on| self.port.write_data_terminal_ready(on));
        let _ = mode.request_to_send.map(|on| self.port.write_request_to_send(on));
        Ok(())
    }

    fn discard_unsent(&mut self) -> io::Result<()> {
        Ok(self.port.clear(ClearBuffer::Output)?)
    }
}

impl Drop for SerialThreads {
    fn drop(&mut self) {
        self.closed.store(true, Ordering::Relaxed);
        self.handles.drain(..).for_each(|thread| drop(thread.join()));
    }
}

impl Devices for MachineSender {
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

    #[cfg(feature = "desktop")]
    fn midi_ports(&self) -> Vec<String> {
        let names = |output: midir::MidiOutput| {
            output.ports().iter().map(|port| output.port_name(port).unwrap_or_default()).collect()
        };
        midi_output().map(names).unwrap_or_default()
    }

    #[cfg(feature = "desktop")]
    fn open_midi(&self, index: usize) -> Option<crate::machine::MidiPort> {
        let output = midi_output()?;
        let port = output.ports().into_iter().nth(index)?;
        let mut connection = output.connect(&port, "powerlogo").ok()?;
        // A device that has been unplugged is as silent as one that is switched off.
        Some(Box::new(move |message| _ = connection.send(message)))
    }

    fn first_serial_port(&self) -> Option<String> {
        serialport::available_ports().ok()?.into_iter().map(|port| port.port_name).min()
    }

    fn open_serial(&self, device: &Path) -> io::Result<Line> {
        let mut port = serialport::new(device.to_string_lossy(), BAUD).timeout(POLL).open()?;
        let (mut reader, settings, to_machine) = (port.try_clone()?, port.try_clone()?, self.clone());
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
                    Ok(count @ 1..) if has_read.send(bytes[..count].to_vec()).is_ok() => to_machine.send(Message::Wake),
                    _ => break,
                }
            }
            drop(has_read);
            to_machine.send(Message::Wake);
        };
        let threads = SerialThreads {
            port: settings,
            frame: (8, Parity::None, 1),
            closed,
            handles: vec![std::thread::spawn(write), std::thread::spawn(read)],
        };
        Ok(Line { outgoing, incoming, control: Box::new(threads) })
    }

    fn messenger(&self) -> Box<dyn Fn(Message) + Send> {
        let to_machine = self.clone();
        Box::new(move |message| to_machine.send(message))
    }
}
