//! Procedures that each have a file, and the folders of them that the early MswLogo calls modules.

use crate::primitives::files::whole_files::{self, cannot_open};
use crate::primitives::op;
use crate::value::Value;
use crate::vm::{DONE, Job, Operation, Outcome, Signal, Vm};
use crate::workspace::Space;

pub const OPERATIONS: &[Operation] = &[
    op("module.enter", |vm, inputs| enter(vm, inputs[0])),
    op("module.make", |vm, inputs| {
        whole_files::permit(vm, inputs[0])?.make_folder().map_err(whole_files::failed(inputs[0]))?;
        enter(vm, inputs[0])
    }),
    op("module.remove", |vm, inputs| {
        whole_files::permit_to_remove(vm, inputs[0])?.remove_folder().map_err(whole_files::failed(inputs[0])).and(DONE)
    }),
    op("module.procedures", |vm, _| {
        let names: Vec<Value> = procedure_files(vm)?.iter().map(|(name, _)| vm.heap.word(name)).collect();
        Ok(vm.heap.list(&names))
    }),
    op("module.file", |vm, inputs| Ok(file_of(vm, inputs[0])?.map_or(Value::EMPTY_LIST, |file| vm.heap.word(&file)))),
    op("module.is_top", |vm, _| Ok(vm.machine.storage.is_at_start().into())),
    op("module.fetch", fetch),
];

/// The names of the procedures in the current folder, each with its file.
fn procedure_files(vm: &mut Vm) -> Result<Vec<(String, String)>, Signal> {
    let entries = whole_files::permit(vm, Value::EMPTY_WORD)?.entries().map_err(cannot_open(Value::EMPTY_WORD))?;
    let name = |file: &str| {
        vm.dialect
            .profile
            .autoload_suffixes()
            .find_map(|suffix| file.to_lowercase().strip_suffix(suffix).map(String::from))
    };
    Ok(entries.into_iter().filter_map(|file| Some((name(&file)?, file))).collect())
}

fn file_of(vm: &mut Vm, word: Value) -> Result<Option<String>, Signal> {
    let wanted = vm.text(word)?.to_lowercase();
    Ok(procedure_files(vm)?.into_iter().find(|(name, _)| *name == wanted).map(|(_, file)| file))
}

/// A file is passed over unless it begins by defining its own procedure, since it may be a whole program.
pub fn fetch(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let mut texts = String::new();
    for word in vm.spread(inputs) {
        let (name, wanted) = (vm.name(word)?, vm.text(word)?.to_lowercase());
        let file = file_of(vm, word)?.filter(|_| !vm.workspace.exists(name, Space::Procedure));
        let text = file.and_then(|file| vm.machine.storage.read_if_allowed(&file)).unwrap_or_default();
        if text.to_lowercase().split_whitespace().take(2).eq(["to", &wanted]) {
            texts += &(text + "\n");
        }
    }
    if texts.is_empty() { DONE } else { vm.load(Job::new("", texts)) }
}

fn enter(vm: &mut Vm, input: Value) -> Outcome {
    let folder = whole_files::permit(vm, input)?;
    vm.machine.storage.change_folder(folder).map_err(whole_files::cannot_open(input))?;
    if vm.machine.mode.is_interactive() {
        vm.machine.notice(&format!("Now in {}", vm.machine.storage.current().display()));
    }
    DONE
}
