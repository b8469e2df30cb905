//! Printing and reading, on the screen and keyboard or on the streams that stand in for them.

use crate::error::{Error, Kind};
use crate::primitives::data::words;
use crate::primitives::{op, pure};
use crate::storage::Stream;
use crate::syntax::{self, LineJoiner, Purpose};
use crate::value::{Escapes, Style, Value};
use crate::vm::{DONE, Operation, Outcome, Signal, Vm};

pub const OPERATIONS: &[Operation] = &[
    op("text.print", |vm, inputs| match vm.dialect.profile.printing.space_follows_inputs {
        true if inputs.is_empty() => DONE,
        true => write(vm, inputs, Layout { end: " \n", ..PRINT }),
        false => write(vm, inputs, PRINT),
    }),
    op("text.forget_keys", |vm, _| {
        vm.machine.forget_keys();
        DONE
    }),
    op("text.show", |vm, inputs| write(vm, inputs, SHOW)),
    op("text.type", |vm, inputs| write(vm, inputs, Layout { between: "", end: "", brackets: false })),
    op("text.type_spaced", |vm, inputs| write(vm, inputs, TYPE_SPACED)),
    op("text.precision", precision),
    op("text.read_list", |vm, _| read_line(vm, Purpose::List).and_then(|line| list_or_end(vm, line))),
    op("text.read_word", |vm, _| {
        Ok(read_line(vm, Purpose::Word)?.map_or(Value::EMPTY_LIST, |line| syntax::read_word(&mut vm.heap, &line)))
    }),
    op("text.read_raw_line", |vm, _| Ok(raw_line(vm, "")?.map_or(Value::EMPTY_LIST, |line| vm.heap.word(&line)))),
    op("text.read_char", read_char_or_byte),
    op("text.read_chars", |vm, inputs| read_chars(vm, vm.natural(inputs[0])?, Value::EMPTY_WORD)),
    op("text.has_key", |vm, _| Ok(file_has_more(vm).unwrap_or_else(|| vm.machine.has_key(false)).into())),
    op("text.has_line", |vm, _| Ok(file_has_more(vm).unwrap_or_else(|| vm.machine.has_line()).into())),
    op("text.at_end", |vm, _| {
        file_has_more(vm)
            .map(|more| !more)
            .or_else(|| vm.machine.keyboard_ended())
            .map(Value::from)
            .ok_or_else(Signal::wait)
    }),
    op("text.clear", |vm, _| place_cursor(vm, None)),
    pure("text.cursor", |vm, _| Ok(vm.heap.list_of(<[usize; 2]>::from(vm.machine.text_cursor())))),
    op("text.set_cursor", |vm, inputs| place_cursor(vm, Some(place(vm, inputs[0])?))),
    op("text.set_margins", set_margins),
];

/// How a line of output is put together.
#[derive(Clone, Copy)]
pub struct Layout {
    between: &'static str,
    end: &'static str,
    brackets: bool,
}

pub const PRINT: Layout = Layout { between: " ", end: "\n", brackets: false };
pub const SHOW: Layout = Layout { brackets: true, ..PRINT };
pub const TYPE_SPACED: Layout = Layout { end: " ", ..PRINT };

pub fn lay_out(vm: &Vm, inputs: &[Value], layout: Layout) -> Result<String, Signal> {
    let (mut text, style) = (String::new(), vm.style());
    for (index, &input) in inputs.iter().enumerate() {
        text += if index > 0 { layout.between } else { "" };
        if layout.brackets {
            vm.heap.show(&mut text, input, &style);
        } else {
            let uncounted = vm.dialect.profile.printing.depth_counts_shown_brackets && input.as_list().is_some();
            let depth_limit = style.depth_limit.saturating_add(uncounted.into());
            vm.heap.print(&mut text, input, &Style { depth_limit, ..style });
        }
    }
    vm.check_heap()?;
    Ok(text + layout.end)
}

fn write(vm: &mut Vm, inputs: &[Value], layout: Layout) -> Outcome {
    let text = lay_out(vm, inputs, layout)?;
    print(vm, &text)?;
    vm.spend(text.len());
    DONE
}

fn precision(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let Some(&digits) = inputs.first() else { return Ok(vm.settings.digits.into()) };
    vm.settings.digits = vm.integer_in(digits, 0..=15)? as usize;
    DONE
}

/// `None` if the keyboard is being read.
fn file_has_more(vm: &mut Vm) -> Option<bool> {
    vm.machine.files.reading().map(|stream| !stream.at_end())
}

/// `None` at the end of a file. The keyboard has no end: it is waited for.
fn raw_line(vm: &mut Vm, prompt: &str) -> Result<Option<String>, Signal> {
    match vm.machine.files.reading() {
        Some(stream) => Ok(stream.read_line()),
        None => {
            let line = vm.machine.read_line(prompt, false).ok_or_else(Signal::wait)?;
            Ok(Some(if vm.machine.types_capitals() { line.to_uppercase() } else { line }))
        }
    }
}

/// A line of a file, with those that continue it.
pub fn whole_line(stream: &mut Stream, escapes: Escapes, purpose: Purpose) -> Option<String> {
    let mut joiner = LineJoiner::default();
    while let Some(line) = stream.read_line() {
        if let Some(text) = joiner.add(&line, escapes, purpose) {
            return Some(text);
        }
    }
    (!joiner.is_empty()).then(|| joiner.take())
}

fn read_line(vm: &mut Vm, purpose: Purpose) -> Result<Option<String>, Signal> {
    let escapes = vm.dialect.profile.reading.escapes;
    if let Some(stream) = vm.machine.files.reading() {
        return Ok(whole_line(stream, escapes, purpose));
    }
    loop {
        let prompt =
            if vm.typed.is_empty() { String::new() } else { vm.dialect.wording.continuation(vm.typed.open_brackets()) };
        let line = raw_line(vm, &prompt)?.unwrap_or_default();
        if let Some(text) = vm.typed.add(&line, escapes, purpose) {
            return Ok(Some(text));
        }
    }
}

/// The end of a file reads as the empty word, which no line does.
pub fn list_or_end(vm: &mut Vm, line: Option<String>) -> Outcome {
    line.map_or(Ok(Value::EMPTY_WORD), |line| words::parse(vm, &line).map(Value::from))
}

fn read_char(vm: &mut Vm) -> Result<Option<char>, Signal> {
    match vm.machine.files.reading() {
        Some(stream) => Ok(stream.read_char()),
        None => vm.machine.read_key().map(Some).ok_or_else(Signal::wait),
    }
}

/// A file that was opened as binary gives numbers.
fn read_char_or_byte(vm: &mut Vm, _: &[Value]) -> Outcome {
    let read = match vm.machine.files.reading().filter(|stream| stream.binary) {
        Some(stream) => stream.read_byte().map(Value::from),
        None => read_char(vm)?.map(Value::from),
    };
    Ok(read.unwrap_or(Value::EMPTY_LIST))
}

/// Reads so many more characters onto a word.
fn read_chars(vm: &mut Vm, count: usize, so_far: Value) -> Outcome {
    if count == 0 && file_has_more(vm) == Some(false) {
        return Ok(Value::EMPTY_LIST);
    }
    let mut text = vm.text(so_far)?;
    for done in 0..count {
        match read_char(vm) {
            Ok(Some(letter)) => text.push(letter),
            Ok(None) if text.is_empty() => return Ok(Value::EMPTY_LIST),
            Ok(None) => break,
            // Trying the instruction again would lose what has been read, so a task does the waiting.
            Err(_) => {
                let kept = vec![(count - done).into(), vm.heap.word(&text)];
                vm.and_then(kept, |vm, _, kept| read_chars(vm, kept[0].as_float() as usize, kept[1]));
                return vm.wait_for(|machine| machine.has_key(true));
            }
        }
    }
    Ok(vm.heap.word(&text))
}

fn place(vm: &Vm, input: Value) -> Result<(usize, usize), Signal> {
    Ok(vm.numbers::<2>(input)?.map(|number| number as usize).into())
}

fn set_margins(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    vm.machine.desktop.console.margins = place(vm, inputs[0])?;
    place_cursor(vm, None)
}

fn place_cursor(vm: &mut Vm, place: Option<(usize, usize)>) -> Outcome {
    vm.machine.place_cursor(place);
    DONE
}

/// Prints for a program. It is an error if the write stream's code page lacks one of the letters.
pub fn print(vm: &mut Vm, text: &str) -> Outcome {
    if let Some(stream) = vm.machine.files.writing() {
        stream.check_letters(text).map_err(|error| Error::of_file(Kind::FileSystem, stream.key, &error))?;
    }
    vm.print(text);
    DONE
}
