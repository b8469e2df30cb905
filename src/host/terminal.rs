//! Standard input and output. A thread reads, and only when asked, so that the engine can still run demons and time
//! out while it waits, and input that no program wants is left for whoever comes next.

use super::MachineSender;
use crate::interrupt::Interrupt;
use crate::machine::{Host, Message, Request};
use crate::ui::{Console, completions};
use crossbeam_channel::{Receiver, Sender};
use rustyline::error::ReadlineError;
use std::io::{self, BufWriter, IsTerminal, Read, Stdout, Write};

pub struct Terminal {
    to_machine: MachineSender,
    stdout: BufWriter<Stdout>,
    /// Whether standard output, and standard input, are a terminal.
    to_person: bool,
    from_person: bool,
    /// What has been printed since the last line ended, which a line editor must take as part of its prompt.
    unfinished: String,
    requests: Option<Sender<Request>>,
    _modes: modes::Saved,
}

impl Terminal {
    pub fn new(to_machine: MachineSender) -> Terminal {
        let (to_person, from_person) = (io::stdout().is_terminal(), io::stdin().is_terminal());
        let stdout = BufWriter::with_capacity(1 << 16, io::stdout());
        Terminal {
            to_machine,
            stdout,
            to_person,
            from_person,
            unfinished: String::new(),
            requests: None,
            _modes: modes::Saved::now(),
        }
    }

    /// A reader that has gone away ends nothing but the stream.
    fn write(&mut self, text: &str) {
        let _ = self.stdout.write_all(text.as_bytes());
    }
}

impl Host for Terminal {
    fn print(&mut self, text: &str) {
        let [on, off] = Console::STANDOUT;
        if text.contains([on, off]) {
            let (start, end) = if self.to_person { ("\x1B[7m", "\x1B[27m") } else { ("", "") };
            self.write(&text.replace(on, start).replace(off, end));
        } else {
            self.write(text);
        }
        if self.to_person {
            if text.contains('\n') || self.unfinished.len() > 1000 {
                self.unfinished.clear();
            }
            self.unfinished
                .extend(text.rsplit('\n').next().unwrap_or_default().chars().filter(|letter| !letter.is_control()));
        }
    }

    fn print_error(&mut self, text: &str) {
        self.flush();
        let _ = io::stderr().write_all(text.as_bytes());
    }

    fn flush(&mut self) {
        let _ = self.stdout.flush();
    }

    fn place_cursor(&mut self, place: Option<(usize, usize)>) {
        if self.to_person {
            self.write(
                &place.map_or("\x1B[2J\x1B[H".into(), |(column, row)| format!("\x1B[{};{}H", row + 1, column + 1)),
            );
            self.unfinished.clear();
        }
    }

    fn request(&mut self, mut request: Request) {
        if let Request::Line(prompt, _) = &mut request
            && self.to_person
            && self.from_person
        {
            prompt.insert_str(0, &std::mem::take(&mut self.unfinished));
            self.write("\r");
        }
        self.flush();
        let requests = self.requests.get_or_insert_with(|| {
            let (sender, requests) = crossbeam_channel::unbounded();
            let (to_machine, from_person) = (self.to_machine.clone(), self.from_person);
            std::thread::spawn(move || {
                if from_person { ask_person(&requests, &to_machine) } else { read_pipe(&requests, &to_machine) }
            });
            sender
        });
        let _ = requests.send(request);
    }

    fn stdin_is_terminal(&self) -> bool {
        self.from_person
    }
}

/// The next bytes of standard input; none at its end, or if it cannot be read.
fn read_some() -> Vec<u8> {
    let mut bytes = vec![0; 1 << 16];
    let count = io::stdin().read(&mut bytes).unwrap_or(0);
    bytes.truncate(count);
    bytes
}

fn read_pipe(requests: &Receiver<Request>, to_machine: &MachineSender) {
    requests.iter().for_each(|_| to_machine.send(Message::Stdin(read_some())));
}

fn ask_person(requests: &Receiver<Request>, to_machine: &MachineSender) {
    let Ok(mut editor) = rustyline::Editor::<Names, _>::new() else { return read_pipe(requests, to_machine) };
    let mut next = requests.recv().ok();
    while let Some(request) = next {
        let bytes = match request {
            Request::Line(prompt, names) => {
                editor.set_helper(Some(Names(names)));
                match editor.readline(&prompt) {
                    Ok(line) => {
                        let _ = editor.add_history_entry(&line);
                        (line + "\n").into_bytes()
                    }
                    Err(ReadlineError::Interrupted) => {
                        to_machine.interrupt(Interrupt::Stop);
                        b"\n".to_vec()
                    }
                    Err(_) => Vec::new(),
                }
            }
            Request::Keys => match modes::read_keys(|| !requests.is_empty()) {
                Some(bytes) => bytes,
                // The program has stopped looking for keys, and wants a line.
                None => {
                    next = requests.recv().ok();
                    continue;
                }
            },
        };
        to_machine.send(Message::Stdin(bytes));
        next = requests.recv().ok();
    }
}

/// Completes the names of the workspace.
struct Names(Vec<String>);

impl rustyline::completion::Completer for Names {
    type Candidate = String;

    fn complete(&self, line: &str, cursor: usize, _: &rustyline::Context) -> rustyline::Result<(usize, Vec<String>)> {
        Ok(completions(&line[..cursor], &self.0))
    }
}

impl rustyline::hint::Hinter for Names {
    type Hint = String;
}
impl rustyline::highlight::Highlighter for Names {}
impl rustyline::validate::Validator for Names {}
impl rustyline::Helper for Names {}

#[cfg(unix)]
mod modes {
    use rustix::event::{PollFd, PollFlags, Timespec, poll};
    use rustix::termios::{LocalModes, OptionalActions, Termios, tcgetattr, tcsetattr};
    use std::io::stdin;

    /// Puts the terminal's modes back when dropped.
    pub struct Saved(Option<Termios>);

    impl Saved {
        pub fn now() -> Saved {
            Saved(tcgetattr(stdin()).ok())
        }
    }

    impl Drop for Saved {
        fn drop(&mut self) {
            let changed = |saved: &&Termios| tcgetattr(stdin()).is_ok_and(|now| now.local_modes != saved.local_modes);
            if let Some(saved) = self.0.as_ref().filter(changed) {
                let _ = tcsetattr(stdin(), OptionalActions::Now, saved);
            }
        }
    }

    /// Keys as they are pressed, without echo. `None` if told to give up first.
    pub fn read_keys(give_up: impl Fn() -> bool) -> Option<Vec<u8>> {
        let saved = Saved::now();
        if let Some(mut raw) = saved.0.clone() {
            raw.local_modes.remove(LocalModes::ICANON | LocalModes::ECHO);
            let _ = tcsetattr(stdin(), OptionalActions::Now, &raw);
        }
        let (stdin, patience) = (stdin(), Timespec { tv_sec: 0, tv_nsec: 20_000_000 });
        while !give_up() {
            if poll(&mut [PollFd::new(&stdin, PollFlags::IN)], Some(&patience)).is_ok_and(|ready| ready > 0) {
                return Some(super::read_some());
            }
        }
        None
    }
}

#[cfg(windows)]
use super::windows_console as modes;
