//! Menus, and the tools that a program can open.

use super::{common, drawing};
use crate::machine::Mode;
use crate::platforms::amiga::palette_tool::{self, ColoursKept};
use crate::platforms::amiga::pointers;
use crate::primitives::op;
use crate::primitives::turtle::turtles::address_in;
use crate::storage::Refusal;
use crate::ui::{Entry, Handle, Strip, ToolOutcome};
use crate::value::Value;
use crate::vm::{DONE, Operation, Outcome, Signal, Vm, bad, out_of_range};

pub const OPERATIONS: &[Operation] = &[
    op("menu.set", set),
    op("menu.labels", labels),
    op("tool.open_palette", open_palette),
    op("tool.close_palette", |vm, inputs| close_palette(vm, vm.truth(inputs[0])?)),
    op("tool.palette", palette),
    op("tool.request_file", request_file),
];

/// Intuition has room for no more in any one list.
const MOST_ENTRIES: usize = 63;

fn entry(vm: &Vm, label: Value) -> Entry {
    Entry {
        label: vm.phrase(label).chars().take(76).collect(),
        shortcut: None,
        enabled: true,
        checked: false,
        entries: Vec::new(),
    }
}

/// A label, and then a shortcut or, unless this is one itself, sub-items.
fn item(vm: &Vm, input: Value, is_sub_item: bool) -> Result<Entry, Signal> {
    let parts = vm.spread(&[input]);
    let (&label, more) =
        parts.split_first().filter(|(_, more)| more.len() <= MOST_ENTRIES).ok_or_else(|| bad(input))?;
    let mut item = entry(vm, label);
    for &part in more.iter().filter(|part| !part.is_empty()) {
        match vm.heap.first_char(part) {
            Some(letter) => item.shortcut = Some(letter),
            None if is_sub_item => return Err(bad(input)),
            None => item.entries.push(self::item(vm, part, true)?),
        }
    }
    Ok(item)
}

fn set(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let mut menus: Vec<Entry> = Vec::new();
    for part in vm.items(inputs[1])? {
        let has_room = menus.len() < MOST_ENTRIES;
        match menus.last_mut() {
            _ if part.is_word() && has_room => menus.push(entry(vm, part)),
            Some(menu) if !part.is_word() && menu.entries.len() < MOST_ENTRIES => {
                menu.entries.push(item(vm, part, false)?)
            }
            _ => return Err(bad(inputs[1])),
        }
    }
    let pen = |index: usize| inputs.get(index).map(|&pen| drawing::pen_number(vm, pen)).transpose();
    let pens = pen(2)?.map(|ink| pen(3).map(|paper| (ink, paper.unwrap_or(u32::from(ink != 1))))).transpose()?;
    let window = pointers::window(vm, inputs[0])?.handle;
    vm.machine.desktop.set_menus(window, Strip { menus, pens });
    DONE
}

/// The labels along a pick, as far as the window has them.
fn labels(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let pick = vm.items(inputs[0])?;
    let (&window, numbers) =
        pick.split_first().filter(|(_, numbers)| numbers.len() == 3).ok_or_else(|| bad(inputs[0]))?;
    let strip = pointers::window(vm, window)?.strip.clone();
    let labels: Vec<Value> = strip.along(choice(vm, numbers)?).iter().map(|entry| vm.heap.word(&entry.label)).collect();
    Ok(vm.heap.list_of(labels))
}

fn choice(vm: &Vm, numbers: &[Value]) -> Result<[usize; 3], Signal> {
    let [menu, item, sub] = common::exactly::<3>(numbers)?
        .map(|number| usize::try_from(vm.integer(number)?.max(0)).map_err(|_| out_of_range(number)));
    Ok([menu?, item?, sub?])
}

/// Ghosts or checks the entry that three numbers lead to. As in Intuition, one that is not there is passed over.
pub fn change(vm: &mut Vm, window: Value, numbers: &[Value], change: impl FnOnce(&mut Entry)) -> Result<(), Signal> {
    let choice = choice(vm, numbers)?;
    if let Some(entry) = pointers::window(vm, window)?.strip.entry_mut(choice) {
        change(entry);
    }
    Ok(())
}

fn open_palette(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let (keep, screen) = (vm.truth(inputs[0])?, pointers::screen(vm, inputs[1])?.handle);
    let place = pointers::Settings::of(vm, &inputs[2..])?;
    let corner = (inputs.len() > 2).then_some((place.coordinate(vm, 0, 0)?, place.coordinate(vm, 1, 11)?));
    close_palette(vm, keep)?;
    let window = palette_tool::open(&mut vm.machine, screen, corner);
    common::opened(vm, window)
}

pub fn close_palette(vm: &mut Vm, keep: bool) -> Outcome {
    if let Some(window) = palette_tool::window(&vm.machine) {
        vm.machine.settle_tool(window, if keep { ToolOutcome::Accept } else { ToolOutcome::Cancel });
    }
    DONE
}

/// Whether a pointer is the palette tool's; or with no input, how the tool is closed.
fn palette(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let window = palette_tool::window(&vm.machine);
    match inputs.first() {
        Some(&input) => Ok((window.is_some() && window == address_in(&vm.heap, input).map(Handle)).into()),
        None if window.is_some() => Err(Signal::wait()),
        None => Ok(vm.machine.states.get::<ColoursKept>().0.into()),
    }
}

/// With no window to be seen and no script to work one, the name is read as a line.
fn request_file(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let title = inputs.first().map_or("Choose a file".into(), |&title| vm.phrase(title));
    if vm.machine.mode != Mode::Desktop && !vm.machine.is_scripted() {
        let name = vm.machine.read_line(&format!("{title}: "), false).ok_or_else(Signal::wait)?;
        return Ok(vm.heap.word(name.trim()));
    }
    let window =
        vm.machine.open_file_requester(&title, &inputs.get(1).map_or(String::new(), |&pattern| vm.phrase(pattern)));
    common::opened(vm, window)?;
    vm.and_then(Vec::new(), |vm, _, _| {
        let name = match vm.machine.tools.picked.take().map(|path| vm.machine.permit_picked(&path)) {
            Some(Ok(file)) => vm.machine.storage.name_of(file.path()),
            // A file that may not be used is still output. The word that is given it will refuse it.
            Some(Err(Refusal::Outside(path))) => path.display().to_string(),
            Some(Err(Refusal::Failed(_))) | None => String::new(),
        };
        Ok(vm.heap.word(&name))
    });
    vm.wait_for(|machine| !machine.is_requesting_file())
}
