//! `send`: a command for a running Power LOGO, as ARexx would send it.

use super::{Refusal, Status};
use crate::memory::Memory;
use crate::ports;
use crate::storage::{decode, encode, reason};
use std::time::Duration;

pub fn send(port: &str, code: &str, timeout: Option<Duration>) -> Result<Status, Refusal> {
    let mut memory = Memory::default();
    let message = memory.rexx_command(&encode(code, true)).ok_or("the command is too long")?;
    let failure = |complaint: String| {
        eprintln!("powerlogo: {complaint}");
        Ok(Status::Failed)
    };
    let pending = match ports::send(port, &memory.pack(message).ok_or("the command is too long")?, None) {
        Ok(pending) => pending,
        Err(error) => return failure(format!("cannot send to {port}: {}", reason(&error))),
    };
    let (sender, replies) = crossbeam_channel::bounded(1);
    std::thread::spawn(move || sender.send(pending.and_then(ports::Pending::reply)).is_ok());
    let Ok(reply) = replies.recv_timeout(timeout.unwrap_or(Duration::MAX)) else {
        eprintln!("powerlogo: the time limit has passed");
        return Ok(Status::Unfinished);
    };
    if reply.and_then(|parcel| memory.take_back(&parcel)).is_none() {
        return failure(format!("{port} gave no reply"));
    }
    match memory.rexx_outcome(message) {
        Ok(result) => Ok(super::doc::print(&result.map_or(String::new(), |text| decode(text) + "\n"))),
        Err((code, text)) => failure(format!("{port}: {}", text.map_or(format!("error {code}"), decode))),
    }
}
