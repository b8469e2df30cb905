//! Procedures: defining them, and asking about them.

use crate::dialect::WordKind;
use crate::error::{Error, Kind};
use crate::primitives::data::words;
use crate::primitives::{form, op, pure};
use crate::syntax;
use crate::value::{List, Value};
use crate::vm::{DONE, Operation, Outcome, Signal, Vm, bad};
use crate::workspace::{Form, Meaning, Procedure};
use std::cell::Cell;
use std::rc::Rc;

pub const OPERATIONS: &[Operation] = &[
    form("procedure.to", Form::Define),
    op("procedure.stray_end", |_, _| Err(Error::new(Kind::OutsideProcedure).into())),
    form("procedure.macro", Form::DefineMacro),
    op("procedure.define", |vm, inputs| define(vm, inputs, false)),
    op("procedure.define_macro", |vm, inputs| define(vm, inputs, true)),
    op("procedure.copy", |vm, inputs| copy(vm, inputs[0], inputs[1], false)),
    op("procedure.copy_guarded", |vm, inputs| copy(vm, inputs[0], inputs[1], true)),
    op("procedure.copy_to", |vm, inputs| copy(vm, inputs[1], inputs[0], true)),
    pure("procedure.text", |vm, inputs| procedure(vm, inputs[0]).map(|procedure| text(vm, &procedure))),
    pure("procedure.text_or_empty", |vm, inputs| match vm.name(inputs[0]).map(|_| meaning(vm, inputs[0]))? {
        None => Ok(Value::EMPTY_LIST),
        Some(_) => procedure(vm, inputs[0]).map(|procedure| text(vm, &procedure)),
    }),
    pure("procedure.full_text", full_text),
    op("procedure.arity", arity),
    pure("procedure.exists", |vm, inputs| match inputs[0].is_word() {
        true => Ok(meaning(vm, inputs[0]).is_some().into()),
        false => is(vm, inputs[0], |_| true),
    }),
    pure("procedure.is_primitive", |vm, inputs| is(vm, inputs[0], Meaning::is_primitive)),
    pure("procedure.is_defined", |vm, inputs| is(vm, inputs[0], is_defined)),
    pure("procedure.is_macro", |vm, inputs| {
        is(vm, inputs[0], |meaning| matches!(meaning, Meaning::Procedure(procedure) if procedure.is_macro))
    }),
    op("procedure.expand_macro", |vm, inputs| {
        let procedure =
            procedure(vm, inputs[0]).ok().filter(|procedure| procedure.is_macro).ok_or_else(|| bad(inputs[0]))?;
        vm.call_procedure(&procedure, &vm.items(inputs[1])?)
    }),
];

pub fn meaning(vm: &mut Vm, word: Value) -> Option<Meaning> {
    vm.workspace.meaning_of(&mut vm.heap, word, vm.dialect)
}

/// Refuses a list, an array or a number, in a dialect where it is an error to ask about such a procedure.
fn check_name(vm: &Vm, word: Value) -> Result<(), Signal> {
    let is_refused = vm.dialect.profile.workspace.only_words_name_procedures && (!word.is_word() || word.is_number());
    if is_refused { Err(bad(word)) } else { Ok(()) }
}

/// Whether a word has a meaning that passes a test.
fn is(vm: &mut Vm, word: Value, test: fn(&Meaning) -> bool) -> Outcome {
    check_name(vm, word)?;
    Ok(meaning(vm, word).as_ref().is_some_and(test).into())
}

fn is_defined(meaning: &Meaning) -> bool {
    !matches!(meaning, Meaning::Builtin(builtin) if builtin.entry.kind != WordKind::Library)
}

/// The procedure of that name, which must be written in Logo.
pub fn procedure(vm: &mut Vm, word: Value) -> Result<Rc<Procedure>, Signal> {
    check_name(vm, word).and_then(|()| vm.name(word))?;
    match meaning(vm, word) {
        Some(Meaning::Procedure(procedure)) => Ok(procedure),
        Some(_) => Err(Error::about(Kind::IsPrimitive, word).into()),
        None => Err(Error::about(Kind::NotAProcedure, word).into()),
    }
}

fn define(vm: &mut Vm, inputs: &[Value], is_macro: bool) -> Outcome {
    let (name, scope) = (vm.procedure_name(inputs[0])?, vm.scope());
    let is_blank = inputs[1] == Value::EMPTY_LIST && vm.dialect.profile.workspace.loose_definitions;
    let text = if is_blank { vm.heap.list(&[Value::EMPTY_LIST]) } else { inputs[1] };
    let procedure = Procedure::from_text(&mut vm.heap, &mut vm.workspace, inputs[0], text, scope)?;
    vm.define(name, Some(Meaning::Procedure(Rc::new(Procedure { is_macro, ..procedure }))));
    DONE
}

/// With `guarded`, a primitive may be copied only where it might be redefined.
fn copy(vm: &mut Vm, new: Value, old: Value, guarded: bool) -> Outcome {
    let name = vm.procedure_name(new)?;
    check_name(vm, old)?;
    if guarded {
        vm.procedure_name(old)?;
    }
    let meaning = match meaning(vm, old).ok_or(Error::about(Kind::UnknownProcedure, old))? {
        // The copy has its own name in errors, and no typed title, since that would name the original.
        Meaning::Procedure(old) => {
            let (signature, lines) = (old.signature.clone(), old.lines.clone());
            Meaning::Procedure(Rc::new(Procedure {
                name: new,
                signature,
                lines,
                source: Vec::new(),
                code: Cell::new(None),
                ..*old
            }))
        }
        other => other,
    };
    vm.define(name, Some(meaning));
    DONE
}

fn text(vm: &mut Vm, procedure: &Procedure) -> Value {
    vm.heap.list_of(std::iter::once(procedure.header).chain(procedure.lines.iter().copied()))
}

pub fn inputs_with_colons(vm: &mut Vm, procedure: &Procedure) -> Vec<Value> {
    let inputs = vm.heap.to_vec(procedure.header);
    let with_colon = |input: Value| {
        let word = input.as_cell().map_or(input, |list| vm.heap.first(list));
        let plain = word.is_number() || vm.heap.first_char(word) == Some(':');
        let dotted = if plain { word } else { vm.heap.join(&[':'.into(), word]).unwrap_or(word) };
        input.as_cell().map_or(dotted, |list| vm.heap.cons(dotted, vm.heap.rest(list)).into())
    };
    inputs.into_iter().map(with_colon).collect()
}

/// The lines from `to` to `end`, for a procedure that was not typed.
fn rebuilt_lines(vm: &mut Vm, procedure: &Procedure) -> Vec<Value> {
    let dialect = procedure.scope.dialect;
    let [to, end, ..] = &dialect.wording.keywords;
    let keyword = vm.heap.word(if procedure.is_macro { ".macro" } else { to });
    let title = [vec![keyword, procedure.name], inputs_with_colons(vm, procedure)].concat();
    let mut lines = vec![vm.heap.list(&title)];
    let escapes = dialect.profile.reading.escapes;
    let is_split = !escapes.signs().is_empty() || escapes == crate::value::Escapes::Apostrophes;
    lines.extend(procedure.lines.iter().map(|&line| if is_split { line.into() } else { words::tokens(vm, line) }));
    let end = vm.heap.word(end);
    lines.push(vm.heap.cons(end, List::EMPTY).into());
    lines
}

/// The lines of a definition, which read back as the same procedure.
pub fn source(vm: &mut Vm, procedure: &Procedure) -> Vec<String> {
    if !procedure.source.is_empty() && !procedure.scope.dialect.profile.printing.rebuilds_definitions {
        return procedure.source.clone();
    }
    let dialect = procedure.scope.dialect;
    let is_indented =
        |index| dialect.profile.printing.indents_definitions && (1..=procedure.lines.len()).contains(&index);
    let lines = rebuilt_lines(vm, procedure).into_iter().enumerate();
    lines
        .map(|(index, line)| " ".repeat(is_indented(index).into()) + &vm.heap.printed(line, &dialect.readable_style()))
        .collect()
}

fn full_text(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let procedure = procedure(vm, inputs[0])?;
    let typed: Vec<Value> = procedure.source.iter().map(|line| syntax::read_word(&mut vm.heap, line)).collect();
    let lines = if typed.is_empty() { rebuilt_lines(vm, &procedure) } else { typed };
    Ok(vm.heap.list(&lines))
}

fn arity(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    check_name(vm, inputs[0])?;
    if meaning(vm, inputs[0]).is_none()
        && let Some(job) = vm.file_to_autoload(inputs[0])
    {
        vm.and_then(inputs.to_vec(), |vm, _, inputs| arity(vm, inputs));
        return vm.load(job);
    }
    let arity = meaning(vm, inputs[0]).ok_or(Error::about(Kind::NotAProcedure, inputs[0]))?.arity(&vm.heap);
    Ok(vm.heap.list_of([arity.least, arity.default, arity.most].map(|count| i64::try_from(count).unwrap_or(-1))))
}
