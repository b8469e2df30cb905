//! Editing definitions, and help.

use super::contents::{self, Item};
use super::files::{self, cannot_open, failed};
use super::printouts::{self, Detail};
use super::{definitions, op};
use crate::machine::Mode;
use crate::storage::{self, Permit};
use crate::value::Value;
use crate::vm::{DONE, Job, Operation, Outcome, Signal, Vm};
use crate::workspace::Space;

pub const OPERATIONS: &[Operation] = &[
    op("edit.contents", edit),
    op("edit.variables", |vm, inputs| {
        contents::every(vm, &[Space::Variable], inputs).and_then(|items| edit_items(vm, &items))
    }),
    op("edit.named_variables", |vm, inputs| {
        contents::variables_in(vm, inputs).and_then(|items| edit_items(vm, &items))
    }),
    op("edit.file", |vm, inputs| {
        vm.machine.apple.abandoned = None;
        files::permit(vm, inputs[0]).and_then(|file| edit_file(vm, file))
    }),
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
    contents::items(vm, inputs).and_then(|items| edit_items(vm, &items))
}

fn edit_items(vm: &mut Vm, items: &[Item]) -> Outcome {
    let text = printouts::printout(vm, items, Detail::Editor)?;
    vm.machine.apple.abandoned = None;
    let file = work_file(vm)?;
    file.write(text.as_bytes()).map_err(failed(Value::EMPTY_WORD))?;
    edit_file(vm, file)
}

fn edit_file(vm: &mut Vm, file: Permit) -> Outcome {
    vm.machine.storage.last_edited = Some(file.clone());
    vm.and_then(Vec::new(), |vm, _, _| {
        let Some(file) = vm.machine.storage.last_edited.clone().filter(|_| !vm.machine.tools.edit_cancelled) else {
            return DONE;
        };
        let name = vm.machine.storage.name_of(file.path());
        let text = file.read().map_err(cannot_open(vm.heap.word(&name)))?;
        vm.load(Job { announces: vm.machine.desktop.apple.is_some(), ..Job::new(name, storage::decode(&text)) })
    });
    run_editor(vm, file)
}

/// Has a file edited, and waits until that is done. Where there is a window to be seen or a script to work one, the
/// editor is ours; otherwise it is the user's. One that the program has named is a shell command like any other.
pub fn run_editor(vm: &mut Vm, file: Permit) -> Outcome {
    let input = vm.heap.word(&vm.machine.storage.name_of(file.path()));
    let quoted = format!("'{}'", file.path().display().to_string().replace('\'', r"'\''"));
    let users = ["VISUAL", "EDITOR"].into_iter().find_map(|variable| std::env::var(variable).ok());
    let users = users.or((vm.machine.mode == Mode::Terminal).then(|| "vi".into()));
    vm.machine.tools.edit_cancelled = false;
    match (
        vm.machine.storage.editor.clone(),
        users.filter(|_| vm.machine.mode != Mode::Desktop && !vm.machine.is_scripted()),
    ) {
        (Some(editor), _) => drop(vm.machine.shell(&format!("{editor} {quoted}"), input, true)?),
        (None, Some(editor)) => drop(vm.machine.run_command(&format!("{editor} {quoted}"), input, true)?),
        (None, None) => vm.machine.open_editor(file, vm.dialect.profile.latin1_files).map_err(cannot_open(input))?,
    }
    vm.wait_for(|machine| !machine.is_editing())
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
