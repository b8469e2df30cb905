//! Files that are opened by name, and then stand in for the keyboard or the screen.

use super::whole_files::{self, cannot_open, failed};
use crate::error::{Error, Kind};
use crate::primitives::workspace::variables;
use crate::primitives::{op, pure};
use crate::storage::{Access, Stream};
use crate::value::{Equality, Value};
use crate::vm::{DONE, Operation, Outcome, Signal, Vm, bad};

pub const OPERATIONS: &[Operation] = &[
    op("stream.open_read", |vm, inputs| open(vm, inputs, Access::Read)),
    op("stream.open_write", |vm, inputs| open(vm, inputs, Access::Write)),
    op("stream.open_append", |vm, inputs| open(vm, inputs, Access::Append)),
    op("stream.open_both", |vm, inputs| open(vm, inputs, Access::Both)),
    op("stream.close", |vm, inputs| {
        let key = key(vm, inputs[0]).map_err(|not_open| if inputs[0].is_word() { not_open } else { bad(inputs[0]) });
        close(vm, key?)
    }),
    op("stream.close_all", |vm, _| keys(vm).into_iter().try_fold(Value::NOTHING, |_, key| close(vm, key))),
    pure("stream.all", |vm, _| {
        let mut keys = keys(vm);
        if vm.dialect.profile.files.lists_oldest_file_first {
            keys.reverse();
        }
        Ok(vm.heap.list(&keys))
    }),
    op("stream.set_reader", set_reader),
    op("stream.set_writer", set_writer),
    pure("stream.reader", |vm, _| Ok(vm.machine.files.reader.unwrap_or(Value::EMPTY_LIST))),
    pure("stream.writer", |vm, _| Ok(vm.machine.files.writer.unwrap_or(Value::EMPTY_LIST))),
    pure("stream.read_position", |vm, _| position(vm, false)),
    pure("stream.write_position", |vm, _| position(vm, true)),
    op("stream.set_read_position", |vm, inputs| set_position(vm, false, inputs[0])),
    op("stream.set_write_position", |vm, inputs| set_position(vm, true, inputs[0])),
    op("stream.dribble", dribble),
    op("stream.stop_dribbling", stop_dribbling),
];

/// The keys of the open streams, the newest first.
pub fn keys(vm: &Vm) -> Vec<Value> {
    vm.machine.files.open.iter().rev().map(|stream| stream.key).collect()
}

/// The key of the open stream that an input names. A buffer is known only by its very list.
fn key(vm: &Vm, input: Value) -> Result<Value, Signal> {
    let ignore_case = vm.dialect.profile.data.words_ignore_case || vm.dialect.profile.files.disks.is_some();
    let rules = Equality { ignore_case, numerals_by_value: false };
    let is_meant = |&key: &Value| key == input || (key.is_word() && vm.heap.equal(key, input, rules));
    Ok(keys(vm).into_iter().find(is_meant).ok_or(Error::about(Kind::NotOpen, input))?)
}

/// With a second input of true, the file is bytes and not text.
fn open(vm: &mut Vm, inputs: &[Value], access: Access) -> Outcome {
    let (input, binary) = (inputs[0], inputs.get(1).map_or(Ok(false), |&binary| vm.truth(binary))?);
    if key(vm, input).is_ok() {
        return Err(Error::about(Kind::AlreadyOpen, input).into());
    }
    let mut stream = match input.as_list().map(|list| vm.heap.to_vec(list)).as_deref() {
        Some(&[name, size]) if access == Access::Write && name.is_word() => Stream::buffer(input, vm.natural(size)?),
        Some(_) => return Err(whole_files::not_a_file_name(input)),
        None if vm
            .dialect
            .profile
            .files
            .clipboard_file
            .as_ref()
            .is_some_and(|name| vm.heap.is_keyword(input, name)) =>
        {
            Stream::clipboard(input, &vm.machine.clipboard_text(), access)
        }
        None => open_file(vm, input, input, access)?,
    };
    (stream.binary, stream.crlf) = (binary, vm.dialect.profile.files.crlf_files && !binary && !stream.is_buffer());
    add(vm, stream, input)
}

/// Puts a stream among the open ones, whose memory counts with the program's data.
pub fn add(vm: &mut Vm, mut stream: Stream, input: Value) -> Outcome {
    stream.longest_line = vm.heap.longest_word();
    vm.heap.charge(stream.memory());
    vm.machine.files.add(stream).map_err(cannot_open(input))?;
    DONE
}

fn open_file(vm: &mut Vm, input: Value, key: Value, access: Access) -> Result<Stream, Signal> {
    match open_printer(vm, input, key)? {
        Some(printer) => Ok(printer),
        None => Stream::open(key, whole_files::permit(vm, input)?, access, vm.dialect.profile.files.latin1_files)
            .map_err(cannot_open(input)),
    }
}

/// A file that cannot be saved stays open while a later try could succeed, so that nothing is lost.
pub fn close(vm: &mut Vm, key: Value) -> Outcome {
    if let Some(stream) = vm.machine.files.get(key)
        && let Err(error) = stream.save()
    {
        if stream.has_failed() {
            vm.machine.files.remove(key);
        }
        return Err(failed(key)(error));
    }
    match (vm.machine.files.remove(key), key.as_cell()) {
        (Some(stream), _) if stream.is_clipboard() && stream.writable => {
            vm.machine.copy_text(&stream.text());
            DONE
        }
        (Some(buffer), Some(list)) if buffer.is_buffer() => {
            let text = vm.heap.word(&buffer.text());
            variables::make(vm, vm.heap.first(list), text)
        }
        _ => DONE,
    }
}

fn set_reader(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    vm.machine.files.reader = if inputs[0] == Value::EMPTY_LIST { None } else { Some(key(vm, inputs[0])?) };
    DONE
}

/// A buffer that was never opened is open just as long as it is the writer.
fn set_writer(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let input = inputs[0];
    let implicit = input.as_cell().is_some() && key(vm, input).is_err();
    if implicit {
        open(vm, inputs, Access::Write)?;
    }
    let writer = if input == Value::EMPTY_LIST { None } else { Some(key(vm, input)?) };
    if writer.and_then(|key| vm.machine.files.get(key)).is_some_and(|stream| !stream.writable) {
        return Err(Error::about(Kind::FileSystem, input).because("it is open only for reading").into());
    }
    let files = &mut vm.machine.files;
    files.writer = writer;
    let finished = std::mem::replace(&mut files.passing_buffer, writer.filter(|_| implicit));
    finished.map_or(DONE, |key| close(vm, key))
}

/// The keyboard and the screen have no position.
fn place(vm: &mut Vm, writing: bool) -> Option<&mut usize> {
    let files = &mut vm.machine.files;
    if writing {
        files.writing().map(Stream::write_position)
    } else {
        files.reading().map(|stream| &mut stream.position)
    }
}

/// Having no file selected is an error in a dialect that has words for that.
fn selected_place(vm: &mut Vm, writing: bool) -> Result<Option<&mut usize>, Signal> {
    let needs_file = vm.dialect.wording.has_error(Kind::NoFileSelected);
    match place(vm, writing) {
        None if needs_file => Err(Error::new(Kind::NoFileSelected).into()),
        place => Ok(place),
    }
}

fn position(vm: &mut Vm, writing: bool) -> Outcome {
    Ok(selected_place(vm, writing)?.map_or((-1).into(), |position| (*position).into()))
}

fn set_position(vm: &mut Vm, writing: bool, input: Value) -> Outcome {
    let position = vm.integer_in(input, 0..=1 << 40)? as usize;
    if let Some(stream) = vm.machine.files.writing().filter(|stream| writing && stream.is_in_memory()) {
        let gap = position.saturating_sub(stream.length());
        vm.heap.free_bytes().filter(|&free| free >= gap).ok_or(Error::new(Kind::OutOfMemory))?;
        vm.heap.charge(gap);
    }
    selected_place(vm, writing)?.into_iter().for_each(|place| *place = position);
    DONE
}

fn dribble(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    if vm.machine.files.dribble.is_some() {
        return Err(Error::new(Kind::AlreadyDribbling).into());
    }
    vm.machine.files.dribbles_without_prompts = vm.dialect.profile.files.dribbles_without_prompts;
    let mut record = open_file(vm, inputs[0], Value::NOTHING, Access::Write)?;
    // A record is a log, so it takes the old file's place at once.
    record.save().map_err(failed(inputs[0]))?;
    vm.machine.files.dribble = Some(record);
    DONE
}

fn stop_dribbling(vm: &mut Vm, _: &[Value]) -> Outcome {
    vm.machine.files.dribble.take().map_or(Ok(()), |mut stream| stream.save()).map_err(failed(Value::EMPTY_WORD))?;
    DONE
}

/// The file that stands in for a printer in any slot.
const PRINTER: &str = "PRINTER.TXT";

/// The printer, if an input is the number of a slot. It is known by `key`.
pub fn open_printer(vm: &mut Vm, input: Value, key: Value) -> Result<Option<Stream>, Signal> {
    if vm.dialect.profile.files.disks.is_none() || vm.integer_in(input, 1..=7).is_err() {
        return Ok(None);
    }
    let name = vm.heap.word(PRINTER);
    let file = whole_files::permit(vm, name)?;
    vm.machine.notice(&format!("What is printed goes to {}", file.path().display()));
    Ok(Some(Stream::open(key, file, Access::Append, false).map_err(cannot_open(name))?))
}
