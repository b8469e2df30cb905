//! Open files.
//!
//! An open file is held in memory and written whole when it is closed, so no reader ever finds half of one.

use super::{Encoding, LARGEST_FILE, Permit, decode};
use crate::value::{Heap, Value};
use crossbeam_channel::{Receiver, Sender};
use std::io;

const MOST_OPEN: usize = 1024;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Access {
    Read,
    /// Starts the file afresh.
    Write,
    /// Starts at the end, and makes the file if it is not there.
    Append,
    /// Reads and writes a file that is there, from its start.
    Update,
    /// Reads from the start and writes at the end, each at its own position; and makes the file if it is not there.
    Both,
}

/// A serial line, whose bytes other threads move.
pub struct Line {
    pub outgoing: Sender<Vec<u8>>,
    pub incoming: Receiver<Vec<u8>>,
    /// Dropped last, to see the outgoing bytes off and end the threads.
    pub control: Box<dyn LineControl>,
}

pub struct LineMode {
    pub baud: u32,
    /// `None` for no parity.
    pub odd_parity: Option<bool>,
    pub data_bits: u8,
    pub stop_bits: u8,
}

pub trait LineControl: Send {
    fn set_mode(&mut self, mode: LineMode) -> io::Result<()>;
    fn discard_unsent(&mut self) -> io::Result<()>;
}

/// What a stream may be instead of a file.
pub enum Device {
    Serial(Line),
    /// What is written waits in the stream until it is spoken.
    Speech,
    /// Takes everything, and gives nothing.
    Nothing,
    /// What is written waits in the stream until it is closed.
    Clipboard,
}

pub struct Stream {
    /// What the program knows the stream by: a name, a pointer, or the list that describes a buffer.
    pub key: Value,
    /// `None` for a buffer or a device.
    file: Option<Permit>,
    device: Option<Device>,
    bytes: Vec<u8>,
    pub position: usize,
    /// Where writing has a position of its own.
    written_to: Option<usize>,
    /// A buffer takes no more than this.
    limit: usize,
    pub writable: bool,
    latin1: bool,
    /// The encoding that the user has named or that the file shows, and the length of the file's byte-order mark.
    encoding: Encoding,
    mark: usize,
    /// Whether each character is one byte, whatever it is.
    pub binary: bool,
    pub crlf: bool,
    unsaved: bool,
}

impl Stream {
    pub fn open(key: Value, file: Permit, access: Access, latin1: bool) -> io::Result<Stream> {
        let bytes = match access {
            Access::Read | Access::Update => file.read()?,
            _ if !file.exists() => file.write(&[]).map(|()| Vec::new())?,
            Access::Append | Access::Both if file.is_file() => file.read()?,
            _ if file.path().is_dir() => return Err(io::ErrorKind::IsADirectory.into()),
            _ => Vec::new(),
        };
        let position = if access == Access::Append { bytes.len() } else { 0 };
        let (writable, unsaved) = (access != Access::Read, access == Access::Write);
        let (encoding, mark) = Encoding::of_data(&bytes, file.encoding);
        Ok(Stream {
            key,
            encoding,
            mark,
            file: Some(file),
            device: None,
            written_to: (access == Access::Both).then_some(bytes.len()),
            bytes,
            position,
            limit: LARGEST_FILE as usize,
            writable,
            latin1,
            binary: false,
            crlf: false,
            unsaved,
        })
    }

    pub fn buffer(key: Value, limit: usize) -> Stream {
        let limit = limit.min(LARGEST_FILE as usize);
        Stream {
            key,
            file: None,
            device: None,
            bytes: Vec::new(),
            position: 0,
            written_to: None,
            limit,
            writable: true,
            latin1: false,
            encoding: Encoding::Plain,
            mark: 0,
            binary: false,
            crlf: false,
            unsaved: false,
        }
    }

    pub fn device(key: Value, device: Device) -> Stream {
        Stream { device: Some(device), latin1: true, ..Stream::buffer(key, usize::MAX) }
    }

    /// A stream on the clipboard, which had this text when it was opened.
    pub fn clipboard(key: Value, text: &str, access: Access) -> Stream {
        let bytes = if access == Access::Write { Vec::new() } else { text.as_bytes().to_vec() };
        Stream {
            device: Some(Device::Clipboard),
            position: if access == Access::Append { bytes.len() } else { 0 },
            written_to: (access == Access::Both).then_some(bytes.len()),
            writable: access != Access::Read,
            bytes,
            ..Stream::buffer(key, usize::MAX)
        }
    }

    pub fn is_clipboard(&self) -> bool {
        matches!(self.device, Some(Device::Clipboard))
    }

    pub fn line(&mut self) -> Option<&mut Line> {
        if let Some(Device::Serial(line)) = &mut self.device { Some(line) } else { None }
    }

    pub fn is_buffer(&self) -> bool {
        self.file.is_none() && self.device.is_none()
    }

    /// What has been written to be spoken.
    pub fn take_speech(&mut self) -> Option<String> {
        matches!(self.device, Some(Device::Speech)).then(|| {
            self.position = 0;
            decode(&std::mem::take(&mut self.bytes))
        })
    }

    /// Whether a byte, or a whole line, can be read without waiting. The end of a stream can.
    pub fn is_ready(&mut self, whole_line: bool) -> bool {
        let Some(Device::Serial(line)) = &self.device else { return true };
        self.bytes.drain(..std::mem::take(&mut self.position).min(self.bytes.len()));
        let ended = loop {
            match line.incoming.try_recv() {
                Ok(bytes) => self.bytes.extend(bytes),
                Err(error) => break error.is_disconnected(),
            }
        };
        ended
            || if whole_line {
                self.bytes.iter().any(|byte| matches!(byte, b'\n' | b'\r'))
            } else {
                !self.bytes.is_empty()
            }
    }

    pub fn length(&self) -> usize {
        self.bytes.len()
    }

    pub fn text(&self) -> String {
        decode(&self.bytes)
    }

    fn unread(&self) -> &[u8] {
        self.bytes.get(self.position..).unwrap_or_default()
    }

    pub fn at_end(&self) -> bool {
        self.unread().is_empty() || (self.bytes.len() == self.mark && !self.binary)
    }

    pub fn read_byte(&mut self) -> Option<u8> {
        self.unread().first().copied().inspect(|_| self.position += 1)
    }

    pub fn read_char(&mut self) -> Option<char> {
        if self.binary {
            return self.read_byte().map(char::from);
        }
        self.position = self.position.max(self.mark);
        let (letter, length) = self.encoding.next_char(self.unread(), self.crlf)?;
        self.position += length;
        Some(letter)
    }

    pub fn read_line(&mut self) -> Option<String> {
        self.position = self.position.max(self.mark);
        let (line, length) = self.encoding.first_line(Some(self.unread()).filter(|unread| !unread.is_empty())?);
        self.position += length;
        Some(line)
    }

    pub fn write_bytes(&mut self, bytes: &[u8]) {
        match &self.device {
            // A line that has gone dead reads as ended, which is how a program finds out.
            Some(Device::Serial(line)) => return drop(line.outgoing.send(bytes.to_vec())),
            Some(Device::Nothing) => return,
            _ => {}
        }
        let start = *self.write_position();
        let end = start.saturating_add(bytes.len()).min(self.limit).max(start);
        if self.bytes.len() < end {
            self.bytes.resize(end, 0);
        }
        self.bytes[start..end].copy_from_slice(&bytes[..end - start]);
        (*self.write_position(), self.unsaved) = (end, true);
    }

    pub fn write_position(&mut self) -> &mut usize {
        self.written_to.as_mut().unwrap_or(&mut self.position)
    }

    /// Fails if a text has a letter that the stream's code page lacks.
    pub fn check_letters(&self, text: &str) -> io::Result<()> {
        if self.binary { Ok(()) } else { self.encoding.check_letters(text) }
    }

    /// A letter that the code page lacks becomes a question mark, so what a program prints is checked first.
    pub fn write(&mut self, text: &str) {
        let lines = if self.crlf && !self.binary { &text.replace('\n', "\r\n") } else { text };
        self.write_bytes(&match self.binary {
            true => text.chars().map(|letter| letter as u8).collect(),
            false => self.encoding.encode_lossily(lines, self.latin1),
        });
    }

    pub fn save(&mut self) -> io::Result<()> {
        if let Some(file) = self.file.as_ref().filter(|_| self.unsaved) {
            file.write(&self.bytes)?;
            self.unsaved = false;
            if self.bytes.len() >= self.limit {
                return Err(io::ErrorKind::FileTooLarge.into());
            }
        }
        Ok(())
    }
}

#[derive(Default)]
pub struct Files {
    pub open: Vec<Stream>,
    /// The keys of the streams that stand in for the keyboard and the screen.
    pub reader: Option<Value>,
    pub writer: Option<Value>,
    /// A buffer that is to be closed when it stops being the writer.
    pub passing_buffer: Option<Value>,
    /// The record of all that is typed and printed.
    pub dribble: Option<Stream>,
    /// Whether what a program prints goes only there.
    pub dribbles_only: bool,
    /// Whether typed lines go there without their prompts.
    pub dribbles_without_prompts: bool,
}

impl Files {
    pub fn add(&mut self, stream: Stream) -> io::Result<()> {
        if self.open.len() >= MOST_OPEN {
            return Err(io::Error::other("too many files are open"));
        }
        self.open.push(stream);
        Ok(())
    }

    /// The stream whose key is this very value.
    pub fn get(&mut self, key: Value) -> Option<&mut Stream> {
        self.open.iter_mut().find(|stream| stream.key == key)
    }

    pub fn reading(&mut self) -> Option<&mut Stream> {
        self.get(self.reader?)
    }

    pub fn writing(&mut self) -> Option<&mut Stream> {
        self.get(self.writer?)
    }

    /// Writes to the write stream. False if that is the screen.
    pub fn write(&mut self, text: &str) -> bool {
        self.writing().map(|stream| stream.write(text)).is_some()
    }

    /// Takes a stream out of use. It is the caller's to save.
    pub fn remove(&mut self, key: Value) -> Option<Stream> {
        for role in [&mut self.reader, &mut self.writer, &mut self.passing_buffer] {
            role.take_if(|holder| *holder == key);
        }
        let index = self.open.iter().position(|stream| stream.key == key)?;
        Some(self.open.remove(index))
    }

    /// Writes out the streams on one file, or on all, so that others can read them. The error is the last one's.
    pub fn save(&mut self, only: Option<&Permit>) -> io::Result<()> {
        let streams = self.open.iter_mut().chain(&mut self.dribble);
        let mut outcome = Ok(());
        for stream in streams.filter(|stream| only.is_none() || stream.file.as_ref() == only) {
            outcome = stream.save().and(outcome);
        }
        outcome
    }

    pub fn mark(&self, heap: &mut Heap) {
        self.open.iter().for_each(|stream| heap.mark(stream.key));
    }
}
