//! Folders, as DOS has them.

use super::files::{self, cannot_open, failed};
use super::op;
use crate::value::Value;
use crate::vm::{DONE, Operation, Outcome, Vm};

pub const OPERATIONS: &[Operation] = &[
    op("folder.files", |vm, _| names(vm, false)),
    op("folder.folders", |vm, _| names(vm, true)),
    op("folder.enter", |vm, inputs| enter(vm, inputs[0], "Pushed to")),
    op("folder.leave", |vm, _| Ok(vm.heap.word("..")).and_then(|parent| enter(vm, parent, "Popped to"))),
    op("folder.make", |vm, inputs| {
        files::permit(vm, inputs[0])?.make_folder().map_err(failed(inputs[0]))?;
        enter(vm, inputs[0], "Now in newly created directory")
    }),
    op("folder.remove", |vm, inputs| {
        files::permit(vm, inputs[0])?.remove_folder().map_err(failed(inputs[0]))?;
        tell(vm, &format!("Logo directory {} removed", vm.phrase(inputs[0])))
    }),
];

fn names(vm: &mut Vm, folders: bool) -> Outcome {
    let entries = files::permit(vm, Value::EMPTY_WORD)?.entries().map_err(cannot_open(Value::EMPTY_WORD))?;
    let wanted = entries.iter().filter(|name| name.ends_with('/') == folders).map(|name| name.trim_end_matches('/'));
    let words: Vec<Value> =
        [".", ".."].into_iter().filter(|_| folders).chain(wanted).map(|name| vm.heap.word(name)).collect();
    Ok(vm.heap.list(&words))
}

fn enter(vm: &mut Vm, input: Value, news: &str) -> Outcome {
    let folder = files::permit(vm, input)?;
    vm.machine.storage.change_folder(folder).map_err(cannot_open(input))?;
    tell(vm, &format!("{news} {}", vm.machine.storage.current().display()))
}

/// This is for a person, and no part of a program's output.
fn tell(vm: &mut Vm, news: &str) -> Outcome {
    if vm.machine.mode.is_interactive() {
        vm.machine.notice(news);
    }
    DONE
}
