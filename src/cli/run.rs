//! `run`, `script` and `repl`: Logo without a display.

use super::session::Session;
use super::{Options, Refusal, Status};
use crate::host::MachineSender;
use crate::host::terminal::Terminal;
use crate::machine::Mode;
use crate::vm::Job;
use std::ffi::OsString;
use std::io::IsTerminal;
use std::path::{Path, PathBuf};

pub fn run(options: &Options, files: &[PathBuf], code: Vec<String>) -> Result<Status, Refusal> {
    let mut session = Session::prepare(options, files, Mode::Run)?;
    let may_offer = code.is_empty() && std::io::stderr().is_terminal();
    let offered = if may_offer { session.procedures_to_start() } else { Vec::new() };
    session.jobs.extend(code.into_iter().map(|text| Job::typed("-e", text)));
    let status = in_terminal(session)?;
    if status == Status::Done && !offered.is_empty() {
        eprintln!("powerlogo: this program only defines procedures. Start one with -e; nothing else calls these:");
        offered.iter().for_each(|procedure| eprintln!("  {}", procedure.title()));
    }
    Ok(status)
}

pub fn script(options: &Options, file: &Path, arguments: &[OsString]) -> Result<Status, Refusal> {
    let mut session = Session::prepare(options, &[file.into()], Mode::Run)?;
    session.command_line = Some(arguments.iter().map(|argument| argument.to_string_lossy().into()).collect());
    in_terminal(session)
}

pub fn repl(options: &Options, files: &[PathBuf]) -> Result<Status, Refusal> {
    let mode = if std::io::stdin().is_terminal() { Mode::Terminal } else { Mode::Transcript };
    in_terminal(Session::prepare(options, files, mode)?)
}

fn in_terminal(session: Session) -> Result<Status, Refusal> {
    let (to_machine, messages) = MachineSender::new();
    let for_terminal = to_machine.clone();
    Ok(session.start(&to_machine, messages, move || Terminal::new(for_terminal))?.finish())
}
