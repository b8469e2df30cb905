//! Applying the rule on what a program may touch. On the desktop, the user is asked before anything is refused.

use super::{Machine, Mode};
use crate::error::{Error, Kind};
use crate::storage::{Device, Line, Permit, Refusal, Right, reason};
use crate::value::Value;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Duration;

/// How a shell command has ended, and what it has printed.
pub struct Finished {
    pub has_succeeded: bool,
    pub output: Vec<u8>,
}

impl Machine {
    /// Puts a question to the user, and gives the index of the button chosen: the last, if the user will not say.
    pub fn ask(&mut self, text: &str, buttons: &[&'static str]) -> usize {
        self.desktop.ask(text, buttons, false);
        self.await_answer(buttons.len() - 1)
    }

    fn await_answer(&mut self, otherwise: usize) -> usize {
        loop {
            if let Some(answer) = self.desktop.take_answer() {
                return answer;
            }
            if self.interrupt.is_raised() || !self.wait(None) {
                self.desktop.withdraw_question();
                return otherwise;
            }
        }
    }

    /// Whether the user allows something this once, or allows all of its kind from now on.
    fn consents(&mut self, right: Right, request: &str) -> bool {
        if self.mode != Mode::Desktop {
            return false;
        }
        let question = format!("The program wants to {request}\nDo you allow it? Alt-Y does, and Return refuses.");
        self.desktop.ask(&question, &["Yes", "Always", "No"], true);
        let answer = self.await_answer(2);
        if answer == 1 {
            self.storage.add_right(right);
        }
        answer < 2
    }

    /// The file that a program means by `name`, which it gave as `input`.
    pub fn permit(&mut self, name: &str, input: Value) -> Result<Permit, Error> {
        let answer = self.storage.permit(name);
        self.settle(answer, input)
    }

    /// Like `permit`, but for a path of this computer's.
    pub fn permit_path(&mut self, path: &Path, input: Value) -> Result<Permit, Error> {
        self.settle(self.storage.permit_path(path), input)
    }

    /// Like `permit`, but for a word that removes things, to which a symbolic link is the link itself.
    pub fn permit_to_remove(&mut self, name: &str, input: Value) -> Result<Permit, Error> {
        match self.storage.permit_to_remove(name) {
            Err(Refusal::Outside(link)) if link.is_symlink() => {
                self.require(Right::Files, &format!("remove the link\n{}", link.display()), input, "--allow files")?;
                Ok(self.storage.permit_link(link))
            }
            answer => self.settle(answer, input),
        }
    }

    /// The file that has been picked in a requester. The user may pick any; an event script, only what the program may
    /// use.
    pub fn permit_picked(&mut self, path: &Path) -> Result<Permit, Refusal> {
        if self.script.gave_last_input {
            self.storage.permit_path(path)
        } else {
            self.storage.grant(path).map_err(Refusal::Failed)
        }
    }

    fn settle(&mut self, answer: Result<Permit, Refusal>, input: Value) -> Result<Permit, Error> {
        let failed = |error| Error::of_file(Kind::CannotOpen, input, &error);
        let permit = match answer {
            Ok(permit) => permit,
            Err(Refusal::Failed(error)) => return Err(failed(error)),
            Err(Refusal::Outside(path))
                if self.consents(Right::Files, &format!("use the file\n{}", path.display())) =>
            {
                self.storage.grant(&path).map_err(failed)?
            }
            Err(Refusal::Outside(_)) => return Err(Error::about(Kind::NotAllowed, input).because("--allow files")),
        };
        self.files.save(Some(&permit)).map_err(failed)?;
        Ok(permit)
    }

    /// The device that a name such as `SER:` stands for, if it is one.
    pub fn open_device(&mut self, name: &str, input: Value) -> Result<Option<Device>, Error> {
        Ok(Some(match name.split_once(':').map(|(volume, _)| volume.to_lowercase()).as_deref() {
            Some("speak") => Device::Speech,
            Some("nil") => Device::Nothing,
            Some("ser") => Device::Serial(self.open_line("ser", input)?),
            _ => return Ok(None),
        }))
    }

    /// Fails, saying what `remedy` there is, unless the program has a right or the user grants it.
    pub fn require(&mut self, right: Right, request: &str, input: Value, remedy: &str) -> Result<(), Error> {
        let is_allowed = self.storage.has_right(right) || self.consents(right, request);
        is_allowed.then_some(()).ok_or_else(|| Error::about(Kind::NotAllowed, input).because(remedy.to_owned()))
    }

    /// The serial device that is mounted under a name; or else, with the right to it, the first that there is.
    pub fn open_line(&mut self, name: &str, input: Value) -> Result<Line, Error> {
        let failed = |error| Error::about(Kind::CannotOpen, input).because(reason(&error));
        let device = match self.storage.volume(&name.to_lowercase()).map_err(failed)? {
            Some(device) => device,
            None => {
                self.require(
                    Right::Serial,
                    "use the serial port",
                    input,
                    &format!("--mount {}=DEVICE or --allow serial", name.to_uppercase()),
                )?;
                self.devices
                    .first_serial_port()
                    .ok_or_else(|| failed(std::io::Error::other("there is no serial port")))?
                    .into()
            }
        };
        self.devices.open_serial(&device).map_err(failed)
    }

    /// Runs a shell command of the program's.
    pub fn shell(&mut self, command: &str, input: Value, interactive: bool) -> Result<Finished, Error> {
        self.require(Right::Shell, &format!("run the command\n{command}"), input, "--allow shell")?;
        self.run_command(command, input, interactive)
    }

    /// Runs a command that the user has chosen or allowed, and takes what it prints; or with `interactive`, lets it
    /// have the terminal. Stop kills it.
    pub fn run_command(&mut self, command: &str, input: Value, interactive: bool) -> Result<Finished, Error> {
        let failed = |error| Error::about(Kind::FileSystem, input).because(reason(&error));
        self.files.save(None).map_err(failed)?;
        self.present();
        let mut shell = Command::new(if cfg!(windows) { "cmd" } else { "sh" });
        // Windows's shell has its own rules for quotation marks, so it gets the command as it was written.
        #[cfg(windows)]
        std::os::windows::process::CommandExt::raw_arg(&mut shell, format!("/S /C \"{command}\""));
        #[cfg(not(windows))]
        shell.args(["-c", command]);
        shell.current_dir(self.storage.current());
        if !interactive {
            shell.stdin(Stdio::null()).stdout(Stdio::piped());
        }
        let mut child = shell.spawn().map_err(failed)?;
        let stdout = child.stdout.take();
        let output = std::thread::spawn(move || stdout.map_or(Ok(Vec::new()), crate::storage::read_all));
        while child.try_wait().map_err(failed)?.is_none() || !output.is_finished() {
            if self.interrupt.is_raised() {
                // It may have ended by itself just now.
                let _ = child.kill().and_then(|()| child.wait());
                return Err(Error::new(Kind::Stopped));
            }
            std::thread::sleep(Duration::from_millis(2));
            self.tick(0);
        }
        let has_succeeded = child.wait().map_err(failed)?.success();
        Ok(Finished { has_succeeded, output: output.join().unwrap_or(Ok(Vec::new())).map_err(failed)? })
    }
}
