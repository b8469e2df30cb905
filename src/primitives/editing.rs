//! Editing definitions, and help.

use super::contents::{self, Detail};
use super::files::{self, cannot_open, failed};
use super::{definitions, op};
use crate::error::{Error, Kind};
use crate::machine::Mode;
use crate::storage::{self, Permit};
use crate::value::Value;
use crate::vm::{DONE, Job, Operation, Outcome, Signal, Vm};

pub const OPERATIONS: &[Operation] = &[
    op("edit.contents", edit),
    op("edit.file", |vm, inputs| files::permit(vm, inputs[0]).and_then(|file| edit_file(vm, file))),
    op("edit.help", help),
];

/// The file in which definitions are edited.
fn work_file(vm: &mut Vm) -> Result<Permit, Signal> {
    let folder = vm.machine.storage.temporary.as_ref().map_or("RAM:".into(), |folder| format!("{folder}/"));
    let name = vm.heap.word(&format!("{folder}workspace.lg"));
    files::permit(vm, name)
}

fn edit(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    if let Some(file) = vm.machine.storage.last_edited.clone().filter(|_| inputs.is_empty()) {
        return edit_file(vm, file);
    }
    let items = contents::items(vm, inputs)?;
    let text = contents::printout(vm, &items, Detail::Editor)?;
    let file = work_file(vm)?;
    file.write(text.as_bytes()).map_err(failed(Value::EMPTY_WORD))?;
    edit_file(vm, file)
}

/// Runs an editor on a file, and loads the file afterwards. The user's own editor needs no permission; one that the
/// program has named is a shell command like any other.
fn edit_file(vm: &mut Vm, file: Permit) -> Outcome {
    let name = file.path().display().to_string();
    let input = vm.heap.word(&name);
    vm.machine.storage.last_edited = Some(file.clone());
    let quoted = format!("'{}'", name.replace('\'', r"'\''"));
    let users = ["VISUAL", "EDITOR"].into_iter().find_map(|variable| std::env::var(variable).ok());
    match (vm.machine.storage.editor.clone(), users) {
        (Some(editor), _) => vm.machine.shell(&format!("{editor} {quoted}"), input, true)?,
        (None, Some(editor)) => vm.machine.run_command(&format!("{editor} {quoted}"), input, true)?,
        (None, None) if vm.machine.mode == Mode::Terminal => {
            vm.machine.run_command(&format!("vi {quoted}"), input, true)?
        }
        (None, None) => return Err(Error::new(Kind::Unavailable).because("there is no editor; set EDITOR").into()),
    };
    let text = storage::decode(&file.read().map_err(cannot_open(input))?);
    vm.load(Job { name, text })
}

fn help(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let Some(&word) = inputs.first() else {
        let lines: Vec<String> =
            vm.dialect.names().chunks(5).map(|row| row.iter().map(|name| format!("{name:16}")).collect()).collect();
        lines.iter().for_each(|line: &String| vm.print(&format!("{}\n", line.trim_end())));
        return DONE;
    };
    let name = vm.text(word)?;
    let own_page = vm
        .machine
        .storage
        .help
        .clone()
        .and_then(|folder| vm.machine.storage.read_if_allowed(&format!("{folder}/{name}")));
    let text = match own_page.or_else(|| vm.dialect.entry(&name).map(|entry| entry.describe())) {
        Some(text) => text,
        // A procedure's help is its title and the comments that come straight after.
        None => {
            let procedure = definitions::procedure(vm, word)?;
            let lines = definitions::source(vm, &procedure);
            let comments = lines[1..].iter().take_while(|line| line.starts_with(';'));
            lines[..1].iter().chain(comments).map(|line| format!("{line}\n")).collect::<String>() + "\n"
        }
    };
    vm.print(&text);
    DONE
}
