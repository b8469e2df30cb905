//! Folders, as DOS has them.

use super::whole_files::{self, cannot_open};
use crate::machine::Mode;
use crate::primitives::op;
use crate::storage::{Permit, Storage, reason};
use crate::value::Value;
use crate::vm::{DONE, Operation, Outcome, Signal, Vm};
use std::io;

pub const OPERATIONS: &[Operation] = &[
    op("folder.files", |vm, _| names(vm, false)),
    op("folder.folders", |vm, _| names(vm, true)),
    op("folder.enter", |vm, inputs| enter(vm, inputs[0], "Changed to")),
    op("folder.leave", |vm, _| Ok(vm.heap.word("..")).and_then(|parent| enter(vm, parent, "Popped to"))),
    op("folder.make", make),
    op("folder.remove", remove),
];

fn names(vm: &mut Vm, folders: bool) -> Outcome {
    let entries = whole_files::permit(vm, Value::EMPTY_WORD)?.entries().map_err(cannot_open(Value::EMPTY_WORD))?;
    let wanted = entries.iter().filter(|name| name.ends_with('/') == folders).map(|name| name.trim_end_matches('/'));
    let words: Vec<Value> =
        [".", ".."].into_iter().filter(|_| folders).chain(wanted).map(|name| vm.heap.word(name)).collect();
    Ok(vm.heap.list(&words))
}

/// Does something to a folder. A failure is no error to a program, unless the folder is one that it may not touch.
fn attempt(
    vm: &mut Vm,
    input: Value,
    act: fn(&mut Storage, Permit) -> io::Result<()>,
) -> Result<Result<(), String>, Signal> {
    let folder = whole_files::permit(vm, input)?;
    Ok(act(&mut vm.machine.storage, folder).map_err(|error| reason(&error)))
}

fn enter(vm: &mut Vm, input: Value, verb: &str) -> Outcome {
    let entered = attempt(vm, input, Storage::change_folder)?;
    let (name, storage) = (vm.phrase(input), &vm.machine.storage);
    let news = entered.map(|()| format!("{verb} \"{}\"", storage.name_of(storage.current())));
    tell(vm, news.map_err(|_| format!("Could not chdir to directory \"{name}\"")))
}

fn make(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let made =
        attempt(vm, inputs[0], |storage, folder| folder.make_folder().and_then(|()| storage.change_folder(folder)))?;
    let name = vm.phrase(inputs[0]);
    let news = made.map(|()| format!("Now in newly created directory \"{name}\""));
    tell(vm, news.map_err(|_| format!("Failed to create directory \"{name}\"")))
}

fn remove(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let removed = whole_files::permit_to_remove(vm, inputs[0])?.remove_folder().map_err(|error| reason(&error));
    let name = vm.phrase(inputs[0]);
    let news = removed.map(|()| format!("Removed directory \"{name}\""));
    tell(vm, news.map_err(|reason| format!("Failed to remove directory \"{name}\". {reason}")))
}

/// Writes a line to the Commander. It is no part of a program's output, so `run` shows only failures, as warnings.
fn tell(vm: &mut Vm, news: Result<String, String>) -> Outcome {
    match news {
        Ok(_) if vm.machine.mode == Mode::Run => {}
        Ok(line) | Err(line) => vm.machine.report(None, &line),
    }
    DONE
}
