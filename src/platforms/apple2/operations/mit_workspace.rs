//! The workspace and the disk, as MIT Logo has them.

use super::{disks, hardware};
use crate::error::{Error, Kind};
use crate::platforms::apple2::memory::{self, HIRES_PAGE};
use crate::primitives::files::whole_files::{self, cannot_open, failed};
use crate::primitives::workspace::items::{self, Item};
use crate::primitives::workspace::printouts::{self, Detail};
use crate::primitives::workspace::{contents, definitions, editing};
use crate::primitives::{op, pure};
use crate::value::{List, Value};
use crate::vm::{DONE, Job, Operation, Outcome, Signal, Vm, bad};
use crate::workspace::Space::{Procedure, Variable};

pub const OPERATIONS: &[Operation] = &[
    op("mit.print_out", print_out),
    op("mit.erase", |vm, inputs| named(vm, inputs[0]).and_then(|items| contents::erase(vm, &items))),
    op("mit.edit", edit),
    op("mit.part", |_, _| Err(Error::new(Kind::OnlyAsInput).into())),
    op("mit.end", |_, _| Err(Error::new(Kind::EndOutsideDefinition).into())),
    pure("mit.text", text),
    op("mit.trace", |vm, _| set_tracing(vm, true)),
    op("mit.no_trace", |vm, _| set_tracing(vm, false)),
    op("mit.goodbye", goodbye),
    op("mit.save", save),
    op("mit.read", read),
    op("mit.save_picture", save_picture),
    op("mit.read_picture", read_picture),
    op("mit.erase_picture", |vm, inputs| {
        let name = file_name(vm, inputs[0], ".PICT")?;
        whole_files::permit_to_remove(vm, name)?.remove().map_err(failed(inputs[0])).and(DONE)
    }),
    op("mit.dos", dos),
    op("mit.input_device", |vm, inputs| match vm.natural(inputs[0])? {
        0 => DONE,
        _ => Err(Error::new(Kind::Unavailable).because("ONLY THE KEYBOARD GIVES INPUT").into()),
    }),
];

/// What the input of PRINTOUT, ERASE or EDIT stands for.
fn named(vm: &mut Vm, input: Value) -> Result<Vec<Item>, Signal> {
    let is = |keyword| vm.heap.is_keyword(input, keyword);
    match (is("all"), is("names"), is("procedures") || is("titles")) {
        (true, ..) => contents::every(vm, &[Procedure, Variable], &[]),
        (_, true, _) => contents::every(vm, &[Variable], &[]),
        (.., true) => contents::every(vm, &[Procedure], &[]),
        _ => items::named(vm, &[input]),
    }
}

fn latest(vm: &mut Vm) -> Result<Vec<Item>, Signal> {
    Ok(contents::every(vm, &[Procedure], &[])?.into_iter().take(1).collect())
}

fn print_out(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let Some(&input) = inputs.first() else {
        return latest(vm).and_then(|items| printouts::print(vm, &items, Detail::Screen));
    };
    let detail = if vm.heap.is_keyword(input, "titles") { Detail::Titles } else { Detail::Screen };
    named(vm, input).and_then(|items| printouts::print(vm, &items, detail))
}

/// A title line, as TO gives it, begins a definition, unless the procedure exists.
fn edit(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let items = match inputs.first() {
        None if vm.machine.storage.last_edited.is_some() => return editing::edit(vm, &[]),
        None => latest(vm)?,
        Some(&title) if title.as_cell().is_some_and(|line| vm.heap.is_keyword(vm.heap.first(line), "to")) => {
            let name = vm.items(title)?.get(1).copied().ok_or_else(|| bad(title))?;
            if definitions::meaning(vm, name).is_none() {
                return editing::edit_text(vm, &(vm.heap.printed(title, &vm.dialect.readable_style()) + "\n"));
            }
            named(vm, name)?
        }
        Some(&input) => named(vm, input)?,
    };
    editing::edit_items(vm, &items)
}

/// The inputs have colons.
fn text(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    if vm.name(inputs[0]).map(|_| definitions::meaning(vm, inputs[0]))?.is_none() {
        return Ok(Value::EMPTY_LIST);
    }
    let procedure = definitions::procedure(vm, inputs[0])?;
    let title = definitions::inputs_with_colons(vm, &procedure);
    let (title, lines) =
        (vm.heap.list(&title), procedure.lines.iter().map(|&line| line.into()).collect::<Vec<Value>>());
    let lines = vm.heap.prepend(&lines, List::EMPTY);
    Ok(vm.heap.cons(title, lines).into())
}

fn set_tracing(vm: &mut Vm, on: bool) -> Outcome {
    vm.trace_everything(on);
    vm.print(if on { "TRACING ON\n" } else { "TRACING OFF\n" });
    DONE
}

fn goodbye(vm: &mut Vm, _: &[Value]) -> Outcome {
    vm.trace_everything(false);
    contents::every(vm, &items::SPACES, &[]).and_then(|items| contents::erase(vm, &items))?;
    vm.machine.random.original = None;
    super::mit_turtle::start_afresh(vm)?;
    vm.abandon()
}

fn file_name(vm: &mut Vm, input: Value, suffix: &str) -> Outcome {
    let refuse = || whole_files::not_a_file_name(input);
    vm.text(input)
        .ok()
        .filter(|name| !name.is_empty())
        .ok_or_else(refuse)
        .and_then(|_| disks::name_with(vm, input, suffix))
}

fn save(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let items = match inputs.get(1) {
        Some(&procedures) => items::named(vm, &[procedures])?,
        None => contents::every(vm, &[Procedure, Variable], &[])?,
    };
    if items.is_empty() {
        return Err(Error::new(Kind::NothingToSave).into());
    }
    file_name(vm, inputs[0], ".LOGO").and_then(|file| whole_files::save(vm, file, &items))
}

fn read(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let file = file_name(vm, inputs[0], "").and_then(|name| disks::program(vm, name))?;
    let text = file.read_program().map_err(cannot_open(inputs[0]))?;
    vm.load(Job { announces: true, ..Job::new(file.path().file_name().unwrap_or_default().to_string_lossy(), text) })
}

/// The original put two bytes of its own after the page. In its files they seem to be the colours of the background and
/// the pen.
fn save_picture(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let colours = super::turtle::pen(vm).map(|pen| [pen.background, pen.colour])?;
    let page: Vec<u8> = HIRES_PAGE.map(|address| memory::examine(&mut vm.machine, 0, address)).chain(colours).collect();
    file_name(vm, inputs[0], ".PICT").and_then(|file| whole_files::write(vm, file, &page))
}

fn read_picture(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    file_name(vm, inputs[0], ".PICT").and_then(|file| super::turtle::load(vm, &[file]))
}

/// A command of DOS 3.3: its word, and then its parts with commas between.
fn dos(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let command = vm.phrase(inputs[0]).to_uppercase();
    let (word, rest) = command.split_once(' ').unwrap_or((&command, ""));
    let parts: Vec<&str> = rest.split(',').map(str::trim).collect();
    let name = vm.heap.word(parts[0]);
    let number = |letter: char| {
        let digits = parts[1..].iter().find_map(|part| part.strip_prefix(letter))?.trim();
        digits.strip_prefix('$').map_or_else(|| digits.parse(), |hex| u16::from_str_radix(hex, 16)).ok()
    };
    let required = |letter| number(letter).map(|number| Value::from(usize::from(number))).ok_or_else(|| bad(inputs[0]));
    match (word, &parts[..]) {
        ("CATALOG", _) => disks::catalog(vm, &[]),
        ("DELETE", _) => whole_files::permit_to_remove(vm, name)?.remove().map_err(failed(name)).and(DONE),
        ("RENAME", [_, new, ..]) => {
            let new = vm.heap.word(new);
            disks::rename(vm, &[name, new])
        }
        ("BLOAD", _) => {
            let own = whole_files::permit(vm, name)?.load_address().map(Value::from);
            hardware::load_bytes(vm, &[name, required('A').or_else(|refusal| own.ok_or(refusal))?])
        }
        ("BSAVE", _) => hardware::save_bytes(vm, &[name, required('A')?, required('L')?]),
        _ => Err(Error::new(Kind::Unavailable).because("DOS HAS ONLY CATALOG, DELETE, RENAME, BLOAD AND BSAVE").into()),
    }
}
