//! Open files, buffers and devices, as streams of bytes and of text.

use super::open_file::OpenFile;
use super::{Encoding, LARGEST_FILE, LineMode, Permit, decode};
use crate::value::{Heap, Value};
use crossbeam_channel::{Receiver, Sender};
use std::io;

const MOST_OPEN: usize = 1024;
/// A file takes no more than this, so that a runaway loop cannot fill the disk.
const LARGEST_WRITTEN: usize = 16 << 30;
/// How much of a file's start tells its encoding.
const SAMPLE: usize = 1 << 20;
/// The most bytes that a character takes, with the line feed that may belong to it.
const CHARACTER: usize = 8;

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
    /// This is dropped last, and then waits for the outgoing bytes to be sent and ends the threads.
    pub control: Box<dyn LineControl>,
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

enum Contents {
    Memory(Vec<u8>),
    File(OpenFile),
}

impl Contents {
    fn length(&self) -> usize {
        match self {
            Contents::Memory(bytes) => bytes.len(),
            Contents::File(file) => file.length(),
        }
    }

    /// The bytes from a position: at least so many, unless the stream ends first.
    fn read(&mut self, position: usize, least: usize) -> &[u8] {
        match self {
            Contents::Memory(bytes) => bytes.get(position..).unwrap_or_default(),
            Contents::File(file) => file.read(position, least),
        }
    }

    fn write(&mut self, position: usize, new: &[u8]) {
        match self {
            Contents::Memory(bytes) => {
                bytes.resize(bytes.len().max(position + new.len()), 0);
                bytes[position..][..new.len()].copy_from_slice(new);
            }
            Contents::File(file) => file.write(position, new),
        }
    }
}

pub struct Stream {
    /// What the program knows the stream by: a name, a pointer, or the list that describes a buffer.
    pub key: Value,
    /// `None` for a buffer or a device.
    file: Option<Permit>,
    device: Option<Device>,
    contents: Contents,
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
    /// Whether the file is still to be made ready for writing, because it may be one that can only be read.
    awaits_first_write: bool,
    /// Why something that was written has been lost.
    loss: Option<io::Error>,
    /// Whether the last line ended with a carriage return, after which nothing had arrived yet.
    after_return: bool,
    /// A line is cut after so many bytes, which is more than the program could hold.
    pub longest_line: usize,
}

/// The contents of a file, which is made, or copied from its disk image, if that is needed to write it.
fn writable_contents(file: &Permit, afresh: bool) -> io::Result<Contents> {
    if file.path().is_dir() {
        return Err(io::ErrorKind::IsADirectory.into());
    }
    if file.is_in_image() {
        file.write(&file.read()?)?;
    } else if !file.path().exists() {
        file.create()?;
    }
    let mut open = OpenFile::open(file.path())?;
    open.make_writable(afresh).map(|()| Contents::File(open))
}

impl Stream {
    pub fn open(key: Value, file: Permit, access: Access, latin1: bool) -> io::Result<Stream> {
        let is_as_it_was =
            matches!(access, Access::Read | Access::Update) || (access != Access::Write && file.is_file());
        let mut contents = match is_as_it_was {
            true if file.is_in_image() => Contents::Memory(file.read()?),
            true => Contents::File(OpenFile::open(file.path())?),
            // A device that the user has allowed, such as /dev/stdout, takes all at once when it is closed.
            false if file.path().exists() && !file.is_file() && !file.path().is_dir() => Contents::Memory(Vec::new()),
            false => writable_contents(&file, access == Access::Write)?,
        };
        let (length, sample) = (contents.length(), contents.read(0, SAMPLE));
        // A character must not be cut in two.
        let whole = sample.iter().rposition(|&byte| byte == b'\n').filter(|_| sample.len() < length);
        let (encoding, mark) = Encoding::of_data(&sample[..whole.unwrap_or(sample.len())], file.encoding);
        Ok(Stream {
            encoding,
            mark,
            file: Some(file),
            written_to: (access == Access::Both).then_some(length),
            contents,
            position: if access == Access::Append { length } else { 0 },
            limit: LARGEST_WRITTEN,
            writable: access != Access::Read,
            latin1,
            awaits_first_write: is_as_it_was,
            ..Stream::buffer(key, 0)
        })
    }

    pub fn buffer(key: Value, limit: usize) -> Stream {
        let limit = limit.min(LARGEST_FILE as usize);
        Stream {
            key,
            file: None,
            device: None,
            contents: Contents::Memory(Vec::new()),
            position: 0,
            written_to: None,
            limit,
            writable: true,
            latin1: false,
            encoding: Encoding::Plain,
            mark: 0,
            binary: false,
            crlf: false,
            awaits_first_write: false,
            loss: None,
            after_return: false,
            longest_line: LARGEST_FILE as usize,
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
            contents: Contents::Memory(bytes),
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

    pub fn is_on(&self, file: &Permit) -> bool {
        self.file.as_ref() == Some(file)
    }

    /// Whether all of it is in memory.
    pub fn is_in_memory(&self) -> bool {
        matches!(self.contents, Contents::Memory(_))
    }

    /// The bytes of memory that it takes.
    pub fn memory(&self) -> usize {
        match &self.contents {
            Contents::Memory(bytes) => bytes.len(),
            Contents::File(file) => file.memory(),
        }
    }

    /// What has been written to be spoken.
    pub fn take_speech(&mut self) -> Option<String> {
        let text = matches!(self.device, Some(Device::Speech)).then(|| self.text())?;
        (self.position, self.contents) = (0, Contents::Memory(Vec::new()));
        Some(text)
    }

    /// Whether a byte, or a whole line, can be read without waiting. The end of a stream can.
    pub fn is_ready(&mut self, whole_line: bool) -> bool {
        let (Some(Device::Serial(line)), Contents::Memory(bytes)) = (&self.device, &mut self.contents) else {
            return true;
        };
        bytes.drain(..std::mem::take(&mut self.position).min(bytes.len()));
        let ended = loop {
            match line.incoming.try_recv() {
                Ok(more) => bytes.extend(more),
                Err(error) => break error.is_disconnected(),
            }
        };
        if !bytes.is_empty() && std::mem::take(&mut self.after_return) && bytes[0] == b'\n' {
            bytes.remove(0);
        }
        ended || if whole_line { bytes.iter().any(|byte| matches!(byte, b'\n' | b'\r')) } else { !bytes.is_empty() }
    }

    pub fn length(&self) -> usize {
        self.contents.length()
    }

    /// All the text of a stream that is in memory.
    pub fn text(&self) -> String {
        if let Contents::Memory(bytes) = &self.contents { decode(bytes) } else { String::new() }
    }

    pub fn at_end(&mut self) -> bool {
        self.contents.read(self.position, 1).is_empty() || (self.length() == self.mark && !self.binary)
    }

    pub fn read_byte(&mut self) -> Option<u8> {
        self.contents.read(self.position, 1).first().copied().inspect(|_| self.position += 1)
    }

    pub fn read_char(&mut self) -> Option<char> {
        if self.binary {
            return self.read_byte().map(char::from);
        }
        self.position = self.position.max(self.mark);
        let (letter, length) = self.encoding.next_char(self.contents.read(self.position, CHARACTER), self.crlf)?;
        self.position += length;
        Some(letter)
    }

    pub fn read_line(&mut self) -> Option<String> {
        self.position = self.position.max(self.mark);
        let (mut least, left) = (1, self.length().saturating_sub(self.position));
        loop {
            let unread = Some(self.contents.read(self.position, least)).filter(|unread| !unread.is_empty())?;
            let (line, length) = self.encoding.first_line(unread);
            // A line that reaches the end of what has been read may go on, or its carriage return may have a line feed.
            let is_all = unread.len() >= left || unread.len() < least || unread.len() > self.longest_line;
            if length + CHARACTER <= unread.len() || is_all {
                self.after_return = length == unread.len() && unread.ends_with(b"\r");
                self.position += length;
                return Some(line);
            }
            least = (2 * unread.len()).min(self.longest_line + 1).max(unread.len() + 1);
        }
    }

    pub fn write_bytes(&mut self, bytes: &[u8]) {
        match &self.device {
            // A line that has gone dead reads as ended, which is how a program finds out.
            Some(Device::Serial(line)) => return drop(line.outgoing.send(bytes.to_vec())),
            Some(Device::Nothing) => return,
            _ => {}
        }
        if let Some(file) = self.file.as_ref().filter(|_| std::mem::take(&mut self.awaits_first_write)) {
            let at_end = *self.written_to.as_ref().unwrap_or(&self.position) == self.contents.length();
            match writable_contents(file, false) {
                Ok(contents) => self.contents = contents,
                Err(error) => self.loss = Some(error),
            }
            // Another process may have added to the file since it was opened.
            if at_end {
                *self.write_position() = self.length();
            }
        }
        let start = *self.write_position();
        let count = bytes.len().min(self.limit.saturating_sub(start));
        if count < bytes.len() && self.file.is_some() {
            self.loss.get_or_insert(io::ErrorKind::FileTooLarge.into());
        }
        if count > 0 && self.loss.is_none() {
            self.contents.write(start, &bytes[..count]);
            *self.write_position() = start + count;
        }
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

    /// Makes all that has been written part of the file.
    pub fn save(&mut self) -> io::Result<()> {
        if let Some(loss) = &self.loss {
            return Err(io::Error::new(loss.kind(), super::reason(loss)));
        }
        match (&mut self.contents, &self.file) {
            (Contents::File(file), _) => file.save(),
            (Contents::Memory(bytes), Some(device)) if self.writable && !self.awaits_first_write => {
                self.position = 0;
                device.write(&std::mem::take(bytes))
            }
            _ => Ok(()),
        }
    }

    /// Whether something that was written has been lost, so that saving can never succeed.
    pub fn has_failed(&self) -> bool {
        self.loss.is_some() || matches!(&self.contents, Contents::File(file) if file.has_failed())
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
    /// Whether what a program prints goes only to `dribble`.
    pub dribbles_only: bool,
    /// Whether typed lines go to `dribble` without their prompts.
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
        let streams = self.open.iter_mut().chain(&mut self.dribble).filter(|stream| stream.writable);
        let mut outcome = Ok(());
        for stream in streams.filter(|stream| only.is_none() || stream.file.as_ref() == only) {
            outcome = stream.save().and(outcome);
        }
        outcome
    }

    /// Hands the system what has been written, or only the whole lines of that. An old file is not yet replaced.
    pub fn flush(&mut self, only_lines: bool) {
        for stream in self.open.iter_mut().chain(&mut self.dribble) {
            match &mut stream.contents {
                Contents::File(file) if only_lines => file.flush_lines(),
                Contents::File(file) => file.flush(),
                Contents::Memory(_) => {}
            }
        }
    }

    /// The bytes of memory that the streams take.
    pub fn memory(&self) -> usize {
        self.open.iter().map(Stream::memory).sum()
    }

    pub fn mark(&self, heap: &mut Heap) {
        self.open.iter().for_each(|stream| heap.mark(stream.key));
    }
}
