//! `send`: a command for a running Power LOGO, as ARexx would send it.

use super::{Refusal, Status};
use crate::platforms::RexxCommand;
use crate::ports;
use crate::storage::reason;
use std::time::Duration;

pub fn send(port: &str, code: &str, timeout: Option<Duration>) -> Result<Status, Refusal> {
    let (command, message) = RexxCommand::new(code).ok_or("the command is too long")?;
    let failure = |complaint: String| {
        eprintln!("powerlogo: {complaint}");
        Ok(Status::Failed)
    };
    let pending = match ports::send(port, &message, None) {
        Ok(pending) => pending,
        Err(error) => return failure(format!("cannot send to {port}: {}", reason(&error))),
    };
    let (sender, replies) = crossbeam_channel::bounded(1);
    std::thread::spawn(move || sender.send(pending.and_then(ports::Pending::reply)).is_ok());
    let Ok(reply) = replies.recv_timeout(timeout.unwrap_or(Duration::MAX)) else {
        eprintln!("powerlogo: the time limit has passed");
        return Ok(Status::Unfinished);
    };
    match reply.and_then(|reply| command.outcome(&reply)) {
        Some(Ok(result)) => Ok(super::doc::print(&result.map_or(String::new(), |text| text + "\n"))),
        Some(Err(error)) => failure(format!("{port}: {error}")),
        None => failure(format!("{port} gave no reply")),
    }
}
