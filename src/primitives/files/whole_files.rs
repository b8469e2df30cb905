//! Whole files and folders, and shell commands.

use crate::error::{Error, Kind};
use crate::machine::Finished;
use crate::machine::Mode;
use crate::primitives::data::words;
use crate::primitives::op;
use crate::primitives::workspace::contents;
use crate::primitives::workspace::items::{self, Item};
use crate::primitives::workspace::printouts::{self, Detail};
use crate::source::Source;
use crate::storage::{self, Permit, Refusal};
use crate::syntax;
use crate::value::Value;
use crate::vm::{DONE, Job, Operation, Outcome, Signal, Vm, bad};
use std::io;
use std::path::Path;

pub const OPERATIONS: &[Operation] = &[
    op("file.load", load),
    op("file.load_example", load_example),
    op("file.save_all", save_all),
    op("file.save_contents", |vm, inputs| items::named(vm, &inputs[..1]).and_then(|items| save(vm, inputs[1], &items))),
    op("file.exists", |vm, inputs| Ok(permit(vm, inputs[0])?.is_file().into())),
    op("file.erase", erase),
    op("file.folder", folder),
    op("file.entries", entries),
    op("file.prefix", |vm, _| {
        Ok(vm.machine.storage.prefix.as_ref().map_or(Value::EMPTY_LIST, |prefix| vm.heap.word(prefix)))
    }),
    op("file.set_prefix", |vm, inputs| setting(vm, inputs[0], |storage| &mut storage.prefix)),
    op("file.set_library", |vm, inputs| setting(vm, inputs[0], |storage| &mut storage.library)),
    op("file.set_examples", |vm, inputs| setting(vm, inputs[0], |storage| &mut storage.examples)),
    op("file.set_help", |vm, inputs| setting(vm, inputs[0], |storage| &mut storage.help)),
    op("file.set_temporary", |vm, inputs| setting(vm, inputs[0], |storage| &mut storage.temporary)),
    op("file.set_editor", |vm, inputs| setting(vm, inputs[0], |storage| &mut storage.editor)),
    op("file.shell", shell),
    op("file.start", |vm, inputs| Ok(run_command(vm, inputs[0])?.has_succeeded.into())),
];

/// Where packages of Berkeley Logo put the programs of *Computer Science Logo Style*.
const EXAMPLE_FOLDERS: [&str; 3] =
    ["/usr/share/ucblogo/csls", "/usr/local/share/ucblogo/csls", "/opt/homebrew/share/ucblogo/csls"];

/// The file that an input names, if the program may use it.
pub fn permit(vm: &mut Vm, input: Value) -> Result<Permit, Signal> {
    if input.as_array().is_some() {
        return Err(not_a_file_name(input));
    }
    let name = vm.phrase(input);
    vm.check_heap()?;
    Ok(vm.machine.permit(&name, input)?)
}

/// The file that an input names, if the program may remove it.
pub fn permit_to_remove(vm: &mut Vm, input: Value) -> Result<Permit, Signal> {
    let name = vm.phrase(input);
    vm.check_heap()?;
    Ok(vm.machine.permit_to_remove(&name, input)?)
}

/// The error for an array, or a list that describes no buffer, in the place of a file's name.
pub fn not_a_file_name(input: Value) -> Signal {
    Error::about(Kind::BadInput, input).or_finer(Kind::NotAFileName, input).into()
}

/// Turns a failure to open the file that `input` names into an error.
pub fn cannot_open(input: Value) -> impl Fn(io::Error) -> Signal {
    move |error| Error::of_file(Kind::CannotOpen, input, &error).into()
}

/// Turns any other failure with the file that `input` names into an error.
pub fn failed(input: Value) -> impl Fn(io::Error) -> Signal {
    move |error| Error::of_file(Kind::FileSystem, input, &error).into()
}

pub fn read(vm: &mut Vm, input: Value) -> Result<Vec<u8>, Signal> {
    permit(vm, input)?.read().map_err(cannot_open(input))
}

pub fn write(vm: &mut Vm, input: Value, bytes: &[u8]) -> Outcome {
    permit(vm, input)?.write(bytes).map_err(failed(input))?;
    DONE
}

fn load(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let name = vm.phrase(inputs[0]);
    let job = match vm.dialect.built_in_file(&name).filter(|_| vm.machine.storage.read_if_allowed(&name).is_none()) {
        Some(text) => Job { dialect: Some(vm.dialect), ..Job::new("", text) },
        None => {
            let file = file_to_load(vm, inputs[0])?;
            vm.forget_job(file.path());
            vm.machine.storage.last_file = Some(name.clone());
            let bytes = file.read().map_err(cannot_open(inputs[0]))?;
            let text = program_text(vm, &name, &bytes).map_err(failed(inputs[0]))?;
            vm.job_for(&Source::of_text(&name, &text).on(file.disk().map(|disk| disk.system)))
        }
    };
    if inputs.len() > 1 {
        vm.and_then(inputs[1..].to_vec(), |vm, _, others| load(vm, others));
    }
    vm.load(job)
}

/// An Amiga program names its libraries from the top folder of its distribution, which may be above its own.
fn file_to_load(vm: &mut Vm, input: Value) -> Result<Permit, Signal> {
    let (file, name) = (permit(vm, input)?, vm.phrase(input));
    if file.exists() {
        return Ok(file);
    }
    let places = vm.machine.storage.places_above_programs(&name);
    let mut is_any_closed = false;
    for path in &places {
        match vm.machine.storage.permit_path(path) {
            Ok(other) if other.is_file() => return Ok(other),
            Err(Refusal::Outside(_)) => is_any_closed = true,
            _ => {}
        }
    }
    // The user can be asked about a file that is there. A program alone must not learn whether it is.
    if let Some(path) = places.iter().find(|path| vm.machine.mode == Mode::Desktop && path.is_file()) {
        return Ok(vm.machine.permit_path(path, input)?);
    }
    if is_any_closed && vm.machine.mode != Mode::Desktop {
        let reason =
            "No such file or directory; --allow files would let it be sought in all folders above the program's";
        return Err(cannot_open(input)(io::Error::new(io::ErrorKind::NotFound, reason)));
    }
    Ok(file)
}

/// The installed examples may be read from anywhere, as a dialect's own library may.
fn load_example(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let name = vm.text(inputs[0])?;
    if let Some(folder) = &vm.machine.storage.examples {
        let path = vm.heap.word(&format!("{folder}/{name}"));
        return load(vm, &[path]);
    }
    let folder =
        EXAMPLE_FOLDERS.iter().map(Path::new).find(|folder| folder.is_dir()).unwrap_or(Path::new(EXAMPLE_FOLDERS[0]));
    let bytes = storage::read_installed(folder, &name).map_err(cannot_open(inputs[0]))?;
    let text = program_text(vm, &name, &bytes).map_err(failed(inputs[0]))?;
    vm.load(Job::new(name, text))
}

/// Decodes a file that is being loaded, and tells the user of any stray byte in it.
fn program_text(vm: &mut Vm, name: &str, bytes: &[u8]) -> io::Result<String> {
    let text = storage::decode_program(bytes, vm.machine.storage.encoding)?;
    storage::warning_about(name, bytes, vm.machine.storage.encoding).inspect(|warning| vm.machine.notice(warning));
    Ok(text)
}

pub fn save(vm: &mut Vm, file: Value, items: &[Item]) -> Outcome {
    let text = printouts::printout(vm, items, Detail::File)?;
    let permit = permit(vm, file)?;
    write_printout(vm, &permit, &text, items).map_err(failed(file)).and(DONE)
}

/// Writes the text that defines some items, which then count as saved.
pub fn write_printout(vm: &mut Vm, permit: &Permit, text: &str, items: &[Item]) -> io::Result<()> {
    permit.write_text(text, vm.dialect.profile.files.latin1_files)?;
    if !vm.machine.storage.is_in_ram(permit.path()) {
        items.iter().for_each(|item| vm.note_saved(item.name));
    }
    Ok(())
}

fn save_all(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let last = vm.machine.storage.last_file.as_ref().map(|name| vm.heap.word(name));
    let file = inputs.first().copied().or(last).ok_or(Error::new(Kind::NotEnoughInputs))?;
    vm.machine.storage.last_file = Some(vm.phrase(file));
    contents::every(vm, &items::SPACES, &[]).and_then(|items| save(vm, file, &items))
}

fn erase(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let file = permit_to_remove(vm, inputs[0])?;
    // Windows does not erase a file that is open.
    if vm.dialect.profile.files.paths == storage::PathStyle::Dos
        && vm.machine.files.open.iter().any(|it| it.is_on(&file))
    {
        return DONE;
    }
    match file.remove() {
        // Where there is no such file, there is nothing to complain of.
        Err(error) if file.is_file() => Err(failed(inputs[0])(error)),
        _ => DONE,
    }
}

fn folder(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let Some(&input) = inputs.first() else {
        return Ok(vm.heap.word(&vm.machine.storage.name_of(vm.machine.storage.current())));
    };
    let folder = permit(vm, input)?;
    vm.machine.storage.change_folder(folder).map_err(cannot_open(input))?;
    DONE
}

fn entries(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let input = inputs.first().copied().unwrap_or(Value::EMPTY_WORD);
    let names = permit(vm, input)?.entries().map_err(cannot_open(input))?;
    let words: Vec<Value> = names.iter().map(|name| vm.heap.word(name)).collect();
    Ok(vm.heap.list(&words))
}

/// The empty list takes a setting away.
fn setting(vm: &mut Vm, input: Value, field: fn(&mut storage::Storage) -> &mut Option<String>) -> Outcome {
    *field(&mut vm.machine.storage) = if input == Value::EMPTY_LIST { None } else { Some(vm.text(input)?) };
    DONE
}

fn run_command(vm: &mut Vm, input: Value) -> Result<Finished, Signal> {
    let command = Some(vm.phrase(input)).filter(|command| !command.contains('\0')).ok_or_else(|| bad(input))?;
    vm.check_heap()?;
    Ok(vm.machine.shell(&command, input, false)?)
}

pub fn output_of(vm: &mut Vm, input: Value) -> Result<String, Signal> {
    Ok(storage::decode(&run_command(vm, input)?.output))
}

/// With a second input, each line of output is a word rather than a list.
fn shell(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let output = output_of(vm, inputs[0])?;
    let line = |line| {
        if inputs.len() > 1 {
            Ok(syntax::read_word(&mut vm.heap, line))
        } else {
            words::parse(vm, line).map(Value::from)
        }
    };
    let lines = output.lines().map(line).collect::<Result<Vec<Value>, Signal>>()?;
    Ok(vm.heap.list(&lines))
}
