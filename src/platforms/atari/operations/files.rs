//! Files as Atari Logo has them: each name begins with its device, and the text is ATASCII.

use crate::error::{Error, Kind};
use crate::platforms::atari::formats::{ATASCII, atascii};
use crate::primitives::files::streams;
use crate::primitives::files::whole_files::{self, cannot_open, failed};
use crate::primitives::op;
use crate::primitives::workspace::contents;
use crate::primitives::workspace::items::Item;
use crate::primitives::workspace::printouts::{self, Detail};
use crate::source::Source;
use crate::storage::{Access, FileKind, Listing, Permit, Stream};
use crate::value::Value;
use crate::vm::{DONE, Job, Operation, Outcome, Signal, Vm};
use crate::workspace::Space;

pub const OPERATIONS: &[Operation] = &[
    op("atari.load", load),
    op("atari.save", save),
    op("atari.erase_file", |vm, inputs| {
        let name = name(vm, inputs[0])?;
        whole_files::permit_to_remove(vm, name)?.remove().map_err(cannot_open(inputs[0])).and(DONE)
    }),
    op("atari.catalog", catalog),
    op("atari.set_writer", set_writer),
    op("atari.set_reader", set_reader),
    op("atari.print_all", |vm, _| {
        workspace(vm, Detail::Screen).and_then(|(text, _)| crate::primitives::files::text::print(vm, &text))
    }),
];

/// The files that stand in for the printer and the cassette.
const PRINTER: &str = "PRINTER.TXT";
const CASSETTE: &str = "CASSETTE";
/// What DOS 2.0 can give to files, of a disk of single density; and the bytes of a file that each holds.
const SECTORS: usize = 707;
const SECTOR_BYTES: usize = 125;

/// The name that the storage knows for a device and a file. The first drive is the current folder.
fn name(vm: &mut Vm, input: Value) -> Outcome {
    let refuse = |why: String| Err(Error::about(Kind::CannotOpen, input).because(why).into());
    let text = vm.text(input)?;
    let Some((device, file)) = text.split_once(':') else { return refuse(String::new()) };
    let name = match device.to_ascii_uppercase().as_bytes() {
        _ if file.starts_with(['/', '\\']) => return refuse(String::new()),
        b"D" | b"D1" => file.to_owned(),
        [b'D', b'2'..=b'8'] if vm.machine.storage.drive(device).is_some() => text.clone(),
        [b'D', b'2'..=b'8'] => return refuse(format!("SEE --mount {device}=IMAGE")),
        b"C" => CASSETTE.into(),
        b"P" => PRINTER.into(),
        _ => return refuse(String::new()),
    };
    Ok(vm.heap.word(&name))
}

/// A file that is to be read. It may also be beside one that the user has named.
fn file_to_read(vm: &mut Vm, input: Value) -> Result<Permit, Signal> {
    let name = name(vm, input)?;
    vm.machine.files.save(None).map_err(failed(input))?;
    let (file, text) = (whole_files::permit(vm, name)?, vm.phrase(name));
    Ok(if file.exists() { file } else { vm.machine.storage.find_program(&text).unwrap_or(file) })
}

/// A file that is to be written, and whether it is the printer's. What is printed is for people, and so is not ATASCII.
fn file_to_write(vm: &mut Vm, input: Value) -> Result<(Permit, bool), Signal> {
    let name = name(vm, input)?;
    let file = whole_files::permit(vm, name)?;
    let is_printer = vm.text(input)?.starts_with(['P', 'p']);
    if is_printer {
        vm.machine.notice(&format!("What is printed goes to {}", file.path().display()));
    }
    Ok((if is_printer { file } else { file.preferring(ATASCII) }, is_printer))
}

fn load(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let text = file_to_read(vm, inputs[0])?.read_program().map_err(cannot_open(inputs[0]))?;
    vm.load(Job { announces: true, ..vm.job_for(&Source::of_text(&vm.phrase(inputs[0]), &text)) })
}

/// The procedures, an empty line and the variables, as text and as items.
fn workspace(vm: &mut Vm, detail: Detail) -> Result<(String, Vec<Item>), Signal> {
    let parts = [contents::every(vm, &[Space::Procedure], &[])?, contents::every(vm, &[Space::Variable], &[])?];
    let texts = [printouts::printout(vm, &parts[0], detail)?, printouts::printout(vm, &parts[1], detail)?];
    Ok((texts.join("\n"), parts.concat()))
}

fn save(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let ((text, items), (file, is_printer)) = (workspace(vm, Detail::File)?, file_to_write(vm, inputs[0])?);
    if is_printer {
        let mut printer = Stream::open(Value::NOTHING, file, Access::Append, false).map_err(cannot_open(inputs[0]))?;
        printer.write(&text);
        return printer.save().map_err(failed(inputs[0])).and(DONE);
    }
    file.write_text(&text, false).map_err(failed(inputs[0]))?;
    items.iter().for_each(|item| vm.note_saved(item.name));
    DONE
}

fn catalog(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let input = inputs.first().copied().unwrap_or_else(|| vm.heap.word("D:"));
    let name = name(vm, input)?;
    let mut listings = whole_files::permit(vm, name)?.listings().map_err(cannot_open(input))?;
    listings.retain(|listing| !listing.name.starts_with('.'));
    let sectors = |listing: &Listing| listing.length.div_ceil(SECTOR_BYTES).max(1);
    for listing in &listings {
        let (stem, suffix) = listing.name.rsplit_once('.').unwrap_or((&listing.name, ""));
        let (lock, folder) =
            (if listing.locked { '*' } else { ' ' }, if listing.kind == FileKind::Folder { ':' } else { ' ' });
        // A name of this computer's that is too long for DOS's columns keeps its point.
        let name =
            if stem.len() > 8 || suffix.len() > 3 { listing.name.clone() } else { format!("{stem:8}{suffix:3}") };
        vm.print(&format!("{lock}{folder}{name:11} {:03}\n", sectors(listing)));
    }
    vm.print(&format!("{:03} FREE SECTORS\n", SECTORS.saturating_sub(listings.iter().map(sectors).sum())));
    DONE
}

/// What is written to the file is a copy of what is on the screen.
fn set_writer(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let target = (inputs[0] != Value::EMPTY_LIST).then(|| file_to_write(vm, inputs[0])).transpose()?;
    vm.machine.files.dribble.take().map_or(Ok(()), |mut old| old.save()).map_err(failed(inputs[0]))?;
    if let Some((file, is_printer)) = target {
        let access = if is_printer { Access::Append } else { Access::Write };
        let mut copy = Stream::open(Value::NOTHING, file, access, false).map_err(cannot_open(inputs[0]))?;
        copy.save().map_err(failed(inputs[0]))?;
        (vm.machine.files.dribble, vm.machine.files.dribbles_only) = (Some(copy), false);
    }
    DONE
}

/// One file at a time is open for reading, and it is known by the empty word.
fn set_reader(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    vm.machine.files.remove(Value::EMPTY_WORD);
    if inputs[0] == Value::EMPTY_LIST {
        return DONE;
    }
    let file = file_to_read(vm, inputs[0])?;
    // A short file of data may show no sure sign of its code, but here any that is not UTF-8 is most likely the
    // Atari's.
    let bytes = file.read().map_err(cannot_open(inputs[0]))?;
    let is_atascii = bytes.contains(&atascii::END_OF_LINE) && std::str::from_utf8(&bytes).is_err();
    let file = if is_atascii { file.preferring(ATASCII) } else { file };
    let stream = Stream::open(Value::EMPTY_WORD, file, Access::Read, false).map_err(cannot_open(inputs[0]))?;
    streams::add(vm, stream, inputs[0])?;
    vm.machine.files.reader = Some(Value::EMPTY_WORD);
    DONE
}
