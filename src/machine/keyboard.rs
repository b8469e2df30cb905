//! Reading lines and keys, from the command window or from standard input. Nothing here waits: `None` means that the
//! caller should wait and ask again.

use super::{Machine, Mode, Posted, Request};
use crate::dialect::Demon;
use crate::storage::{Decoder, Encoding};
use crate::ui::Event;
use std::collections::VecDeque;
use std::time::Duration;

/// How long a pipe is given to answer before a program that only polls is told that nothing has been typed.
const GRACE: Duration = Duration::from_millis(250);

#[derive(Default)]
pub struct Keyboard {
    /// Whether the program has asked for keys since top level.
    pub has_been_polled: bool,
    pub(super) stdin: Stdin,
}

#[derive(Default)]
pub(super) struct Stdin {
    /// What has been read and decoded, in UTF-8.
    bytes: VecDeque<u8>,
    decoder: Decoder,
    /// The encoding that the user has named, unless a person is typing.
    encoding: Option<Encoding>,
    /// The host has been asked for more, and has not answered.
    requested: bool,
    wants_line: bool,
    /// The program cannot go on without that answer.
    needed: bool,
    ended: bool,
    /// The last line ended in a carriage return, so a line feed may still belong to it.
    after_return: bool,
}

impl Stdin {
    pub fn add(&mut self, bytes: Vec<u8>) {
        (self.requested, self.needed, self.ended) = (false, false, bytes.is_empty());
        self.bytes.extend(self.decoder.feed(&bytes, self.encoding).into_bytes());
        self.skip_line_feed();
    }

    pub fn is_awaited(&self) -> bool {
        self.requested && self.needed
    }

    fn skip_line_feed(&mut self) {
        if !self.bytes.is_empty() && std::mem::take(&mut self.after_return) && self.bytes[0] == b'\n' {
            self.bytes.pop_front();
        }
    }

    fn line_end(&self) -> Option<usize> {
        let end = self.bytes.iter().position(|byte| matches!(byte, b'\n' | b'\r'));
        end.or((self.ended && !self.bytes.is_empty()).then_some(self.bytes.len()))
    }

    fn take_line(&mut self) -> Option<String> {
        let line: Vec<u8> = self.bytes.drain(..self.line_end()?).collect();
        self.after_return = self.bytes.pop_front() == Some(b'\r');
        self.skip_line_feed();
        Some(Encoding::Plain.first_line(&line).0)
    }

    fn take_char(&mut self) -> Option<char> {
        let (letter, length) = Encoding::Plain.first_char(&self.bytes.iter().take(4).copied().collect::<Vec<u8>>())?;
        self.bytes.drain(..length);
        Some(letter)
    }
}

impl Machine {
    /// Asks standard input for a line, if there is a prompt, and otherwise for keys.
    fn request(&mut self, needed: bool, prompt: Option<&str>) {
        if self.mode == Mode::Desktop || self.keyboard.stdin.ended {
            return;
        }
        self.keyboard.stdin.needed = needed;
        self.keyboard.stdin.encoding = self.storage.encoding.filter(|_| !self.host.stdin_is_terminal());
        let wants_line = prompt.is_some();
        // A person who was being watched for keys must now be given a line to edit.
        let changes = wants_line && !self.keyboard.stdin.wants_line && self.host.stdin_is_terminal();
        if !std::mem::replace(&mut self.keyboard.stdin.requested, true) || changes {
            self.keyboard.stdin.wants_line = wants_line;
            let names = &self.desktop.console.editor.names;
            self.host.request(prompt.map_or(Request::Keys, |prompt| Request::Line(prompt.into(), names.clone())));
            // What a pipe already holds must count as typed, or a run would depend on how threads are scheduled.
            if !self.host.stdin_is_terminal()
                && let Ok(message) = self.messages.recv_timeout(GRACE)
            {
                let before = self.keyboard.stdin.bytes.len();
                self.receive(message);
                // What came may have been only a part of a character, or of a line end.
                if !self.keyboard.stdin.requested && self.keyboard.stdin.bytes.len() == before {
                    self.request(needed, prompt);
                }
            }
        }
    }

    /// A line typed in the command window.
    pub fn read_window_line(&mut self, prompt: &str) -> Option<String> {
        self.keyboard.stdin.needed = false;
        if self.mode == Mode::Desktop {
            self.show_text_pane();
        }
        let line = self.desktop.console.read_line(prompt)?;
        self.echo(prompt, &line);
        Some(line)
    }

    /// Puts a line that has been read where the console does not.
    fn echo(&mut self, prompt: &str, line: &str) {
        let text = format!("{prompt}{line}\n");
        if let Some(screen) = self.text_screen() {
            screen.write(&mut self.desktop, &text);
        }
        self.record(if self.files.dribbles_without_prompts { &text[prompt.len()..] } else { &text });
    }

    /// Whether the keyboard has no lower case.
    pub fn types_capitals(&self) -> bool {
        self.displays.kind.only_capitals
    }

    /// A line from the keyboard. Where there is no person, the prompt is printed only if it is `part_of_output`.
    pub fn read_line(&mut self, prompt: &str, part_of_output: bool) -> Option<String> {
        if let Some(line) = self.read_window_line(prompt) {
            return Some(line);
        }
        while self.keyboard.stdin.line_end().is_none() {
            let before = (self.keyboard.stdin.bytes.len(), self.keyboard.stdin.ended);
            self.request(true, Some(prompt));
            if before == (self.keyboard.stdin.bytes.len(), self.keyboard.stdin.ended) {
                return None;
            }
        }
        let line = self.keyboard.stdin.take_line()?;
        self.desktop.console.accept(&line);
        self.echo(prompt, &line);
        if part_of_output && !self.host.stdin_is_terminal() {
            self.host.print(&format!("{prompt}\n"));
        }
        Some(line)
    }

    pub fn has_line(&mut self) -> bool {
        if self.keyboard.stdin.line_end().is_none() {
            self.request(false, Some(""));
        }
        self.desktop.console.has_line() || self.keyboard.stdin.line_end().is_some()
    }

    /// Whether a key is waiting. If none is and one is `needed`, the next [`Machine::wait`] waits for standard input.
    pub fn has_key(&mut self, needed: bool) -> bool {
        self.keyboard.has_been_polled = true;
        let console = &mut self.desktop.console;
        if if console.echoes { self.scheduler.has(Demon::Key) } else { console.has_char() } {
            return true;
        }
        if self.keyboard.stdin.bytes.is_empty() {
            self.request(needed, None);
        }
        if self.keyboard.stdin.bytes.is_empty() && !needed {
            self.note_poll(super::Control::Keys);
        }
        !self.keyboard.stdin.bytes.is_empty()
    }

    /// A key: one typed in another window if the command window keeps its own, and otherwise any.
    pub fn read_key(&mut self) -> Option<char> {
        if !self.has_key(true) {
            return None;
        }
        let typed = match self.desktop.console.echoes {
            true => self
                .scheduler
                .take(Demon::Key)
                .and_then(|event| if let Posted::Desktop(Event::Key(letter)) = event { Some(letter) } else { None }),
            false => self.desktop.console.read_char(),
        };
        let (return_char, capitals) = (self.desktop.console.return_char, self.types_capitals());
        typed.or_else(|| match self.keyboard.stdin.take_char()? {
            '\n' => Some(return_char),
            letter => Some(if capitals { letter.to_ascii_uppercase() } else { letter }),
        })
    }

    /// Drops the keys that a person has typed ahead. Piped input is kept, since it was not typed too soon.
    pub fn forget_keys(&mut self) {
        while self.desktop.console.read_char().is_some() {}
        if self.host.stdin_is_terminal() {
            self.keyboard.stdin.bytes.clear();
        }
    }

    /// The next key, which is left to be read.
    pub fn peek_key(&mut self) -> Option<char> {
        let key = self.has_key(false).then(|| self.read_key())??;
        self.desktop.console.put_back(key);
        Some(key)
    }

    /// Whether the keyboard will never give more. `None` until that is known.
    pub fn keyboard_ended(&mut self) -> Option<bool> {
        if self.mode == Mode::Desktop || self.host.stdin_is_terminal() || self.has_key(true) {
            return Some(false);
        }
        self.keyboard.stdin.ended.then_some(true)
    }

    /// Whether anything has happened since this was last asked, or a line is ready.
    pub fn take_wake_up(&mut self) -> bool {
        let line = self.has_line();
        self.keyboard.stdin.needed = true;
        let woken = std::mem::take(&mut self.scheduler.woken) || line;
        self.scheduler.expects_outside =
            !woken && (self.scheduler.is_reachable(Demon::Message) || self.scheduler.is_reachable(Demon::Reply));
        woken
    }
}
