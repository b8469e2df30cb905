//! Editing definitions, and help.

use super::items::{self, Item};
use super::printouts::{self, Detail};
use super::{contents, definitions};
use crate::machine::{IdeEvent, Mode};
use crate::primitives::files::whole_files::{self, cannot_open, failed};
use crate::primitives::{op, pure};
use crate::storage::Permit;
use crate::value::Value;
use crate::vm::{DONE, Job, Operation, Outcome, Signal, Vm};
use crate::workspace::Space;

pub const OPERATIONS: &[Operation] = &[
    op("edit.contents", edit),
    op("edit.variables", |vm, inputs| {
        contents::every(vm, &[Space::Variable], inputs).and_then(|items| edit_items(vm, &items))
    }),
    op("edit.named_variables", |vm, inputs| items::variables_in(vm, inputs).and_then(|items| edit_items(vm, &items))),
    op("edit.file", |vm, inputs| {
        vm.machine.tools.abandoned_text = None;
        whole_files::permit(vm, inputs[0]).and_then(|file| edit_file(vm, file))
    }),
    op("edit.run", |vm, _| run_edited(vm)),
    op("edit.help", help),
    pure("edit.help_text", |vm, inputs| {
        let text = vm.spoken.entry(&vm.phrase(inputs[0])).map(|entry| entry.describe());
        Ok(vm.heap.word(&text.unwrap_or_default()))
    }),
    op("edit.copy_example", |vm, inputs| {
        let example = vm.spoken.entry(&vm.phrase(inputs[0])).map(|entry| entry.example());
        example.iter().for_each(|example| vm.machine.copy_text(example));
        Ok(example.is_some().into())
    }),
    pure("edit.search_help", |vm, inputs| {
        let (dialect, wanted) = (vm.spoken, vm.phrase(inputs[0]).to_lowercase());
        let is_about =
            |name: &&str| dialect.entry(name).is_some_and(|entry| entry.describe().to_lowercase().contains(&wanted));
        let names: Vec<Value> = dialect.names().into_iter().filter(is_about).map(|name| vm.heap.word(name)).collect();
        Ok(vm.heap.list(&names))
    }),
];

/// The file in which definitions are edited.
fn work_file(vm: &mut Vm) -> Result<Permit, Signal> {
    let folder = vm.machine.storage.temporary.as_ref().map_or("RAM:".into(), |folder| format!("{folder}/"));
    let name = vm.heap.word(&format!("{folder}workspace.lg"));
    whole_files::permit(vm, name)
}

pub fn edit(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    if let Some(file) = vm.machine.storage.last_edited.clone().filter(|_| inputs.is_empty()) {
        return edit_file(vm, file);
    }
    let edit = |vm: &mut Vm, _, inputs: &[Value]| items::named(vm, inputs).and_then(|items| edit_items(vm, &items));
    if !vm.dialect.profile.files.procedure_files {
        return edit(vm, Value::NOTHING, inputs);
    }
    vm.and_then(inputs.to_vec(), edit);
    super::modules::fetch(vm, inputs).map(|_| Value::PENDING)
}

pub fn edit_items(vm: &mut Vm, items: &[Item]) -> Outcome {
    printouts::printout(vm, items, Detail::Editor).and_then(|text| edit_text(vm, &text))
}

pub fn edit_text(vm: &mut Vm, text: &str) -> Outcome {
    vm.machine.tools.abandoned_text = None;
    let file = work_file(vm)?;
    file.write_text(text, false).map_err(failed(Value::EMPTY_WORD))?;
    edit_file(vm, file)
}

fn edit_file(vm: &mut Vm, file: Permit) -> Outcome {
    vm.machine.storage.last_edited = Some(file.clone());
    vm.machine.tools.edit_awaited = true;
    vm.and_then(Vec::new(), |vm, _, _| load_edited(vm));
    run_editor(vm, file)
}

fn load_edited(vm: &mut Vm) -> Outcome {
    vm.machine.tools.edit_awaited = false;
    let Some(file) = vm.machine.storage.last_edited.clone().filter(|_| !vm.machine.tools.edit_cancelled) else {
        return DONE;
    };
    let name = vm.machine.storage.name_of(file.path());
    let text = file.read_text().map_err(cannot_open(vm.heap.word(&name)))?;
    vm.machine.tools.loading = Some(file);
    vm.and_then(Vec::new(), |vm, _, _| {
        vm.machine.tools.loading = None;
        DONE
    });
    vm.load(Job {
        announces: vm.machine.text_screen().is_some(),
        dialect: vm.job_for(&crate::source::Source::of_text(&name, &text)).dialect,
        ..Job::new(name, text)
    })
}

/// Runs what an editor has asked to have run.
fn run_edited(vm: &mut Vm) -> Outcome {
    match vm.machine.tools.to_run.take() {
        Some(text) => vm.load(Job::new("", text)),
        None => load_edited(vm),
    }
}

/// Has a file edited, and waits until that is done. Where there is a window to be seen or a script to work one, the
/// editor is ours; otherwise it is the user's. One that the program has named is a shell command like any other.
pub fn run_editor(vm: &mut Vm, file: Permit) -> Outcome {
    let input = vm.heap.word(&vm.machine.storage.name_of(file.path()));
    let path = file.path().display().to_string();
    let quoted = if cfg!(windows) { format!("\"{path}\"") } else { format!("'{}'", path.replace('\'', r"'\''")) };
    let users = ["VISUAL", "EDITOR"].into_iter().find_map(|variable| std::env::var(variable).ok());
    let users =
        users.or((vm.machine.mode == Mode::Terminal).then(|| if cfg!(windows) { "notepad" } else { "vi" }.into()));
    vm.machine.tools.edit_cancelled = false;
    match (
        vm.machine.storage.editor.clone(),
        users.filter(|_| vm.machine.mode != Mode::Desktop && !vm.machine.is_scripted()),
    ) {
        (Some(editor), _) => drop(vm.machine.shell(&format!("{editor} {quoted}"), input, true)?),
        (None, Some(editor)) => drop(vm.machine.run_command(&format!("{editor} {quoted}"), input, true)?),
        (None, None) => vm.machine.open_editor(file, vm.spoken).map_err(cannot_open(input))?,
    }
    vm.wait_for(|machine| !machine.is_editing())
}

fn help(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    if inputs.is_empty() && vm.machine.mode == Mode::Desktop && vm.machine.desktop.canvas_window.is_some() {
        vm.machine.tell_ide(IdeEvent::Help);
        return DONE;
    }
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
