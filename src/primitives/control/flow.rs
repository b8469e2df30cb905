//! Flow of control. Most of it is the compiler's work: see `compile/`.

use crate::dialect::ErrorField;
use crate::error::{Error, Kind};
use crate::primitives::{form, op, pure, shortcut};
use crate::value::{List, Value};
use crate::vm::{DONE, Ending, Operation, Outcome, Signal, Vm, bad, out_of_range};
use crate::workspace::{Form, Slot};
use std::time::Duration;

pub const OPERATIONS: &[Operation] = &[
    form("control.if", Form::If),
    form("control.if_true", Form::IfTrue),
    form("control.if_false", Form::IfFalse),
    form("control.cond", Form::Cond),
    form("control.cond_pairs", Form::CondPairs),
    form("control.case", Form::Case),
    form("control.and", Form::And),
    form("control.or", Form::Or),
    form("control.not", Form::Not),
    form("control.output", Form::Output),
    form("control.maybe_output", Form::MaybeOutput),
    form("control.stop", Form::Stop),
    form("control.tag", Form::Tag),
    form("control.repeat", Form::Repeat),
    form("control.forever", Form::Forever),
    form("control.while", Form::While),
    form("control.until", Form::Until),
    form("control.do_while", Form::DoWhile),
    form("control.do_until", Form::DoUntil),
    form("control.for", Form::For),
    form("control.backquote", Form::Backquote),
    form("template.foreach", Form::Foreach),
    form("template.map", Form::Map),
    form("template.map_sentence", Form::MapSentence),
    form("template.filter", Form::Filter),
    form("template.find", Form::Find),
    form("template.reduce", Form::Reduce),
    form("template.cascade", Form::Cascade),
    shortcut("control.run", Form::Run, |vm, inputs| vm.run_once(inputs[0])),
    shortcut("control.break", Form::Break, |vm, _| vm.leave_loop(true)),
    shortcut("control.continue", Form::Continue, |vm, _| vm.leave_loop(false)),
    shortcut("control.repcount", Form::Repcount, |vm, _| Ok(vm.workspace.get(Slot::REPCOUNT))),
    shortcut("template.question", Form::Question, |vm, inputs| slot(vm, inputs, &Slot::QUESTION, Slot::MORE_QUESTIONS)),
    pure("template.rest", |vm, inputs| slot(vm, inputs, &[Slot::REST], Slot::MORE_RESTS)),
    pure("template.position", |vm, _| {
        Ok(vm.workspace.get(Slot::POSITION).present().unwrap_or(vm.workspace.get(Slot::REPCOUNT)))
    }),
    op("template.apply", |vm, inputs| vm.apply(inputs[0], &vm.items(inputs[1])?)),
    op("template.invoke", |vm, inputs| vm.apply(inputs[0], &inputs[1..])),
    pure("control.exor", |vm, inputs| Ok((vm.truth(inputs[0])? != vm.truth(inputs[1])?).into())),
    pure("control.true", |_, _| Ok(Value::TRUE)),
    pure("control.false", |_, _| Ok(Value::FALSE)),
    pure("control.ignore", |_, _| DONE),
    op("control.out_of_place", |_, _| Err(Error::new(Kind::OutOfPlace).into())),
    op("control.test", test),
    op("control.run_result", |vm, inputs| vm.run_result(inputs[0])),
    op("control.goto", |vm, inputs| vm.goto(inputs[0])),
    op("control.catch", |vm, inputs| vm.text(inputs[0]).and_then(|_| vm.catch(inputs[0], inputs[1]))),
    op("control.throw", |vm, inputs| vm.text(inputs[0]).and_then(|_| vm.throw(inputs[0], Value::NOTHING))),
    op("control.throw_or_signal", throw_or_signal),
    op("control.throw_or_top_level", |vm, inputs| match vm.text(inputs[0])?.eq_ignore_ascii_case("toplevel") {
        true => vm.abandon(),
        false => vm.throw(inputs[0], Value::NOTHING),
    }),
    op("control.error", |vm, _| Ok(error(vm))),
    op("control.take_error", |vm, _| Ok(error(vm)).inspect(|_| vm.last_error = None)),
    op("control.print_error", print_error),
    op("control.error_text", |vm, _| {
        Ok(vm
            .last_error
            .as_ref()
            .map(|report| report.text(&vm.heap))
            .map_or(Value::EMPTY_WORD, |text| vm.heap.word(&text)))
    }),
    op("control.pause", |vm, _| vm.pause()),
    op("control.end_pause", |vm, inputs| vm.end_pause(inputs.first().copied().unwrap_or(Value::NOTHING))),
    op("control.top_level", |vm, _| vm.abandon()),
    op("control.quit", |_, _| Err(Signal::end(Ending::Done))),
    op("control.wait_seconds", |vm, inputs| wait(vm, inputs[0], 1.0)),
    op("control.wait_ticks", |vm, inputs| wait(vm, inputs[0], 60.0)),
];

/// A template's datum, or what follows it. The first few have slots, and the others are in a list.
fn slot(vm: &Vm, inputs: &[Value], own: &[Slot], more: Slot) -> Outcome {
    let index = inputs.first().copied().unwrap_or(1.into());
    let offset = vm.integer_in(index, 1..=i64::MAX)? as usize - 1;
    let found = match own.get(offset) {
        Some(&slot) => vm.workspace.get(slot).present(),
        None => vm.heap.items(vm.workspace.get(more).as_list().unwrap_or(List::EMPTY)).nth(offset - own.len()),
    };
    found.ok_or_else(|| out_of_range(index))
}

fn test(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    if inputs[0].as_cell().is_some() && vm.dialect.profile.control.lists_as_tests {
        vm.and_then(Vec::new(), |vm, result, _| if result.is_word() { test(vm, &[result]) } else { Err(bad(result)) });
        return vm.run_list(inputs[0]);
    }
    vm.make_local(Slot::TEST, vm.truth(inputs[0])?.into());
    DONE
}

/// Three tags need no `catch`.
fn throw_or_signal(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    match (vm.text(inputs[0])?.to_lowercase().as_str(), inputs.get(1).copied()) {
        ("error", Some(number)) if inputs.len() == 3 => refuse_input(vm, number, inputs[2]),
        _ if inputs.len() == 3 => Err(bad(inputs[0])),
        ("error", Some(message)) => Err(Error::about(Kind::UserMessage, message).into()),
        ("error", None) => Err(Error::new(Kind::Thrown).into()),
        ("toplevel", _) => vm.abandon(),
        ("system", _) => Err(Signal::end(Ending::Done)),
        (_, result) => vm.throw(inputs[0], result.unwrap_or(Value::NOTHING)),
    }
}

/// Has the running procedure complain of an input as a primitive would, with the number that the dialect has for that.
fn refuse_input(vm: &mut Vm, number: Value, input: Value) -> Outcome {
    if vm.number(number)? != f64::from(vm.dialect.wording.error(Kind::OutOfRange).0) {
        return Err(bad(number));
    }
    Err(Error::about(Kind::OutOfRange, input).by(vm.running_procedure()).into())
}

fn error(vm: &mut Vm) -> Value {
    let Some(report) = vm.last_error.clone() else { return Value::EMPTY_LIST };
    let dialect = vm.dialect;
    let field = |field: &ErrorField| match field {
        ErrorField::Code => report.code().into(),
        ErrorField::Message => vm.heap.word(&report.message(&vm.heap)),
        ErrorField::MessageList => as_words(vm, &report.message(&vm.heap)),
        ErrorField::LocatedList => as_words(vm, &report.text(&vm.heap)),
        ErrorField::Procedure => report.place.procedure,
        ErrorField::Line => report.place.line.into(),
        ErrorField::Primitive => report.error.who,
        ErrorField::Input => report.error.what,
    };
    let fields: Vec<Value> = dialect.profile.control.error_list.iter().map(field).collect();
    vm.heap.list_of(fields.into_iter().map(|field| field.present().unwrap_or(Value::EMPTY_LIST)))
}

fn as_words(vm: &mut Vm, message: &str) -> Value {
    crate::primitives::data::words::parse(vm, message).map_or(Value::EMPTY_LIST, Value::from)
}

fn print_error(vm: &mut Vm, _: &[Value]) -> Outcome {
    if let Some(text) = vm.last_error.as_ref().map(|report| report.text(&vm.heap)) {
        vm.print(&(text + "\n"));
    }
    DONE
}

fn wait(vm: &mut Vm, input: Value, per_second: f64) -> Outcome {
    let seconds = (vm.finite(input)? / per_second).clamp(0.0, 1e9);
    vm.sleep_until(vm.machine.clock.now().saturating_add(Duration::from_secs_f64(seconds)))
}
