//! The bytes of a file on this computer that a program has open, read and written a little at a time.
//!
//! What is added to a file goes straight to it, so that a log can be watched and outlives a kill. What would destroy
//! the file's old contents goes to a nameless copy, which takes the file's place when the program has finished with it.

use super::replace::replace_with;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

/// How much is read ahead, and how much is gathered before it is written.
const BLOCK: usize = 16 << 10;

pub struct OpenFile {
    path: PathBuf,
    file: File,
    /// Whether `file` is the nameless copy.
    is_copy: bool,
    /// The bytes before this were there before the program wrote, and are never changed in place.
    old_length: usize,
    /// The file's length, counting what has not been written yet.
    length: usize,
    /// Adds at the end whatever other processes have added meanwhile; and the position at which a write does that.
    appender: Option<(File, usize)>,
    ahead: Stretch,
    unwritten: Stretch,
    unwritten_is_appended: bool,
    /// The first failure to read or write, which is reported when the file is saved.
    failure: Option<io::Error>,
}

#[derive(Default)]
struct Stretch {
    start: usize,
    bytes: Vec<u8>,
}

impl Stretch {
    fn end(&self) -> usize {
        self.start + self.bytes.len()
    }
}

fn open(path: &Path, writable: bool) -> io::Result<File> {
    // Opening a pipe or a device could wait, or read, for ever.
    if !path.metadata()?.is_file() {
        return Err(io::Error::other("it is not an ordinary file"));
    }
    File::options().read(true).write(writable).open(path)
}

impl OpenFile {
    /// Opens a file that is there. It is opened for writing only when it is first written.
    pub fn open(path: &Path) -> io::Result<OpenFile> {
        let file = open(path, false)?;
        let length = file.metadata()?.len() as usize;
        Ok(OpenFile {
            path: path.into(),
            file,
            is_copy: false,
            old_length: length,
            length,
            appender: None,
            ahead: Stretch::default(),
            unwritten: Stretch::default(),
            unwritten_is_appended: false,
            failure: None,
        })
    }

    /// Makes ready to be written; with `afresh`, as an empty file.
    pub fn make_writable(&mut self, afresh: bool) -> io::Result<()> {
        if self.file.metadata()?.permissions().readonly() {
            return Err(io::ErrorKind::PermissionDenied.into());
        }
        self.file = open(&self.path, true)?;
        if afresh && self.length > 0 {
            return self.switch_to_copy(false);
        }
        if !afresh {
            self.appender = Some((File::options().append(true).open(&self.path)?, self.length));
        }
        Ok(())
    }

    fn switch_to_copy(&mut self, keeps_contents: bool) -> io::Result<()> {
        let mut copy = tempfile::tempfile_in(self.path.parent().unwrap_or(&self.path))?;
        self.file.rewind()?;
        self.length = if keeps_contents { io::copy(&mut self.file, &mut copy)? as usize } else { 0 };
        (self.file, self.is_copy, self.old_length, self.appender) = (copy, true, 0, None);
        self.ahead.bytes.clear();
        Ok(())
    }

    pub fn length(&self) -> usize {
        self.length
    }

    pub fn memory(&self) -> usize {
        self.ahead.bytes.capacity() + self.unwritten.bytes.capacity()
    }

    fn note(&mut self, outcome: io::Result<()>) {
        self.failure = self.failure.take().or(outcome.err());
    }

    /// The bytes from a position: at least so many, unless the file ends first.
    pub fn read(&mut self, position: usize, least: usize) -> &[u8] {
        let end = position.saturating_add(least).min(self.length);
        if position >= self.length {
            return &[];
        }
        if position < self.ahead.start || end > self.ahead.end() {
            self.flush();
            self.ahead = Stretch { start: position, bytes: Vec::with_capacity((end - position).max(BLOCK)) };
            let (mut file, wanted) = (&self.file, least.max(BLOCK) as u64);
            let read = file.seek(SeekFrom::Start(position as u64));
            let read = read.and_then(|_| file.take(wanted).read_to_end(&mut self.ahead.bytes));
            self.note(read.map(drop));
        }
        &self.ahead.bytes[position - self.ahead.start..]
    }

    pub fn write(&mut self, position: usize, bytes: &[u8]) {
        let appends = self.appender.as_ref().is_some_and(|&(_, mark)| position == mark || position == self.length);
        if position != self.unwritten.end() || appends != self.unwritten_is_appended {
            self.flush();
            (self.unwritten.start, self.unwritten_is_appended) = (position, appends);
        }
        if !appends && position < self.old_length {
            let copied = self.switch_to_copy(true);
            self.note(copied);
        }
        if self.failure.is_some() {
            return;
        }
        self.ahead.bytes.clear();
        self.unwritten.bytes.extend_from_slice(bytes);
        self.length = self.length.max(self.unwritten.end());
        self.appender.iter_mut().filter(|_| appends).for_each(|(_, mark)| *mark = position + bytes.len());
        if self.unwritten.bytes.len() >= BLOCK {
            self.flush_lines();
        }
    }

    /// Writes out the whole lines, so that those of two processes do not mingle; or with no line end, all that there
    /// is.
    pub fn flush_lines(&mut self) {
        let bytes = &self.unwritten.bytes;
        self.flush_some(bytes.iter().rposition(|&byte| byte == b'\n').map_or(bytes.len(), |end| end + 1));
    }

    pub fn flush(&mut self) {
        self.flush_some(self.unwritten.bytes.len());
    }

    fn flush_some(&mut self, count: usize) {
        if count == 0 {
            return;
        }
        let (bytes, start) = (&self.unwritten.bytes[..count], SeekFrom::Start(self.unwritten.start as u64));
        let written = match &mut self.appender {
            Some((appender, _)) if self.unwritten_is_appended => appender.write_all(bytes),
            _ => self.file.seek(start).and_then(|_| self.file.write_all(bytes)),
        };
        self.note(written);
        self.unwritten.bytes.drain(..count);
        self.unwritten.bytes.shrink_to(2 * BLOCK);
        self.unwritten.start += count;
    }

    /// Writes everything out, and has the copy take the file's place. After a failure the old file stays.
    pub fn save(&mut self) -> io::Result<()> {
        self.flush();
        if let Some(failure) = &self.failure {
            return Err(io::Error::new(failure.kind(), super::reason(failure)));
        }
        if self.is_copy {
            self.file.rewind()?;
            replace_with(&self.path, &mut self.file)?;
            *self = OpenFile::open(&self.path)?;
            self.make_writable(false)?;
        }
        Ok(())
    }

    /// Whether some of what was written is lost, so that saving can never succeed.
    pub fn has_failed(&self) -> bool {
        self.failure.is_some()
    }
}
