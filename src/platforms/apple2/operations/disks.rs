//! Files as Apple Logo has them: on the disk in a drive, which is an image or a folder.

use crate::dialect::fill;
use crate::error::{Error, Kind};
use crate::platforms::apple2::formats::dos::{DOS, volume_number};
use crate::platforms::apple2::memory::AppleState;
use crate::primitives::files::whole_files::{self, cannot_open, failed};
use crate::primitives::workspace::items::{self, Item};
use crate::primitives::workspace::{contents, packages};
use crate::primitives::{op, pure};
use crate::source::Source;
use crate::storage::{FileKind, Listing, Permit};
use crate::syntax::{self, Purpose};
use crate::value::{Origin, Value};
use crate::vm::{DONE, Operation, Outcome, Signal, Vm, bad};
use crate::workspace::Space::{self, Procedure, Properties, Variable};
use std::io::ErrorKind;

pub const OPERATIONS: &[Operation] = &[
    op("disk.catalog", catalog),
    op("disk.load", load),
    op("disk.save_packages", |vm, inputs| {
        contents::every(vm, &[Properties, Procedure, Variable], &inputs[1..])
            .and_then(|items| save(vm, inputs[0], ".LOGO", &items))
    }),
    op("disk.save_all", |vm, inputs| {
        contents::every(vm, &items::SPACES, &[]).and_then(|items| save(vm, inputs[0], "", &items))
    }),
    op("disk.save_procedures", |vm, inputs| {
        let items = [items::named(vm, &inputs[..1])?, contents::every(vm, &[Variable, Properties], &[])?].concat();
        save(vm, inputs[1], "", &items)
    }),
    op("disk.erase", erase),
    op("disk.print", |vm, inputs| {
        let text = program(vm, inputs[0]).and_then(|file| text_of(&file, inputs[0]))?;
        vm.print(&text);
        DONE
    }),
    op("disk.exists", |vm, inputs| Ok(whole_files::permit(vm, inputs[0]).is_ok_and(|file| file.exists()).into())),
    op("disk.length", |vm, inputs| Ok(whole_files::read(vm, inputs[0])?.len().into())),
    op("disk.rename", rename),
    op("disk.make_folder", |vm, inputs| {
        whole_files::permit(vm, inputs[0])?.make_folder().map_err(failed(inputs[0])).and(DONE)
    }),
    op("disk.prefix", |vm, _| whole_files::permit(vm, Value::EMPTY_WORD).map(|folder| vm.heap.word(&prefix(&folder)))),
    op("disk.online", online),
    pure("disk.drive", |vm, _| Ok(vm.heap.list_of(vm.machine.states.get::<AppleState>().disk))),
    op("disk.set_drive", set_drive),
];

/// The file that `load` would read.
pub(super) fn program(vm: &mut Vm, input: Value) -> Result<Permit, Signal> {
    let name = Some(vm.text(input)?).filter(|name| !name.is_empty()).ok_or_else(|| bad(input))?;
    vm.machine.files.save(None).map_err(failed(input))?;
    match vm.machine.storage.find_program(&name) {
        Some(file) => Ok(file),
        None => whole_files::permit(vm, input),
    }
}

/// A binary file is of the wrong type here, even if it is one of MIT Logo's programs.
fn text_of(file: &Permit, input: Value) -> Result<String, Signal> {
    let wrong_type = || Err(std::io::Error::new(std::io::ErrorKind::IsADirectory, "it is not a text file"));
    if file.is_binary_program() { wrong_type() } else { file.read_program() }.map_err(cannot_open(input))
}

fn load(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let file = program(vm, inputs[0])?;
    let text = text_of(&file, inputs[0])?;
    if let Some(&package) = inputs.get(1) {
        vm.name(package)?;
        let names = [Procedure, Variable].map(|space| defined_by(vm, &text, space));
        vm.and_then(vec![package, names[0], names[1]], |vm, _, kept| {
            let items = [items::named(vm, &kept[1..2])?, items::variables_in(vm, &kept[2..])?].concat();
            packages::add(vm, &items, kept[0])
        });
    }
    vm.load(vm.job_for(&Source::of_text(&file.path().file_name().unwrap_or_default().to_string_lossy(), &text)))
}

/// A list of the procedures or the variables that a file defines.
fn defined_by(vm: &mut Vm, text: &str, space: Space) -> Value {
    let (mut names, mut in_definition) = (Vec::new(), false);
    for line in text.lines() {
        let Ok(line) = syntax::read(&mut vm.heap, line, Origin::UNKNOWN, &vm.dialect.profile, Purpose::Instructions)
        else {
            continue;
        };
        let heap = &mut vm.heap;
        match heap.to_vec(line)[..] {
            [only] if heap.is_keyword(only, "end") => in_definition = false,
            _ if in_definition => {}
            [first, name, ..] if heap.is_keyword(first, "to") => {
                names.extend((space == Procedure).then_some(name));
                in_definition = true;
            }
            [first, name, ..] if space == Variable && heap.is_keyword(first, "make") => {
                names.extend(heap.but_first_char(name))
            }
            _ => {}
        }
    }
    vm.heap.list(&names)
}

/// The name of a file that is to have a suffix.
pub(super) fn name_with(vm: &mut Vm, input: Value, suffix: &str) -> Outcome {
    let mut name = Some(vm.text(input)?).filter(|name| !name.is_empty()).ok_or_else(|| bad(input))?;
    if !name.to_uppercase().ends_with(suffix) {
        name += suffix;
    }
    if let Some(disk) = whole_files::permit(vm, Value::EMPTY_WORD)?.disk() {
        name = disk.system.fitted_name(&name);
    }
    Ok(vm.heap.word(&name))
}

/// A file that is there is never replaced.
fn save(vm: &mut Vm, input: Value, suffix: &str, items: &[Item]) -> Outcome {
    let file = name_with(vm, input, suffix)?;
    if whole_files::permit(vm, file)?.exists() {
        return Err(failed(input)(ErrorKind::AlreadyExists.into()));
    }
    whole_files::save(vm, file, items)?;
    let count =
        items.iter().filter(|item| item.space == Procedure && vm.workspace.exists(item.name, Procedure)).count();
    vm.print(&fill(&vm.dialect.wording.saved, |_| count.to_string()));
    DONE
}

fn erase(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let name = vm.phrase(inputs[0]);
    let mut named =
        [format!("{name}.LOGO"), name].into_iter().filter_map(|name| vm.machine.storage.permit_to_remove(&name).ok());
    let file = match named.find(|file| file.exists() || file.path().is_symlink()) {
        Some(file) => file,
        None => program(vm, inputs[0])?,
    };
    file.remove().map_err(failed(inputs[0])).and(DONE)
}

pub(super) fn rename(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let (old, new) = (whole_files::permit(vm, inputs[0])?, whole_files::permit(vm, inputs[1])?);
    if new.exists() {
        return Err(failed(inputs[1])(ErrorKind::AlreadyExists.into()));
    }
    new.write(&old.read().map_err(cannot_open(inputs[0]))?).map_err(failed(inputs[1]))?;
    // If the old file cannot be removed, the copy is removed.
    whole_files::permit_to_remove(vm, inputs[0])?
        .remove()
        .inspect_err(|_| drop(new.remove()))
        .map_err(failed(inputs[0]))?;
    DONE
}

/// A folder as a path that ProDOS would take.
fn prefix(folder: &Permit) -> String {
    let on_disk =
        folder.disk().zip(folder.name_on_disk()).map(|(disk, name)| format!("/{}/{name}", disk.catalog.volume));
    on_disk.unwrap_or_else(|| folder.path().display().to_string()).trim_end_matches('/').to_owned() + "/"
}

pub(super) fn catalog(vm: &mut Vm, _: &[Value]) -> Outcome {
    let folder = whole_files::permit(vm, Value::EMPTY_WORD)?;
    let mut listings = folder.listings().map_err(failed(Value::EMPTY_WORD))?;
    listings.retain(|listing| folder.disk().is_some() || !listing.name.starts_with('.'));
    let is_dos =
        folder.disk().map(|disk| disk.system.name).or(vm.dialect.profile.files.disks.as_deref()) == Some(DOS.name);
    let line = |Listing { name, kind, locked, length }: Listing| {
        // A file of this computer's has no type of its own.
        let is_binary =
            vm.dialect.profile.files.binary_programs && [".LOGO", ".PICT"].iter().any(|end| name.ends_with(end));
        let kind = if is_binary && kind == FileKind::Text && folder.path().join(&name).exists() {
            FileKind::Binary
        } else {
            kind
        };
        let (lock, letter) = (if locked { '*' } else { ' ' }, ['T', 'B', 'D', 'A'][kind as usize]);
        match kind {
            _ if is_dos => format!("{lock}{letter} {:03} {name}\n", length.div_ceil(256) + 1),
            FileKind::Folder => format!("{lock}{name}/\n"),
            _ => format!("{lock}{name:16} {:4}\n", length.div_ceil(512)),
        }
    };
    let number = folder.disk().map_or("254", |disk| &disk.catalog.volume);
    let title = if is_dos { format!("DISK VOLUME {number:0>3}") } else { prefix(&folder) };
    vm.print(&format!("{title}\n\n{}", listings.into_iter().map(line).collect::<String>()));
    DONE
}

fn online(vm: &mut Vm, _: &[Value]) -> Outcome {
    let names: Vec<Value> =
        vm.machine.storage.volume_names().iter().map(|name| vm.heap.word(&format!("/{name}/"))).collect();
    Ok(vm.heap.list(&names))
}

/// The drives are the volumes D1, D2 and so on. Those of slot 5 follow the two of slot 6.
fn set_drive(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let drive = vm.integer_in(inputs[0], 1..=2)? as u8;
    let slot = inputs
        .get(1)
        .map_or(Ok(vm.machine.states.get::<AppleState>().disk[1].into()), |&slot| vm.integer_in(slot, 1..=7))?
        as u8;
    let wanted = inputs.get(2).map_or(Ok(0), |&volume| vm.integer_in(volume, 0..=254))? as u8;
    let name = format!("D{}", drive + 2 * ((13 - slot) % 7));
    let empty =
        || Error::about(Kind::FileSystem, inputs[0]).because(format!("THE DRIVE IS EMPTY; SEE --mount {name}=IMAGE"));
    let folder = vm.machine.storage.drive(&name).ok_or_else(empty)?;
    let number = volume_number(&folder);
    if wanted != 0 && wanted != number {
        return Err(Error::new(Kind::WrongVolume).into());
    }
    vm.machine.storage.change_folder(folder).map_err(failed(inputs[0]))?;
    vm.machine.states.get_mut::<AppleState>().disk = [drive, slot, number];
    DONE
}
