//! Words as text.

use crate::primitives::{op, pure};
use crate::syntax::{self, Purpose};
use crate::ui::Console;
use crate::value::{List, Origin, Value, marks};
use crate::vm::{Operation, Outcome, Signal, Vm, bad};
use std::cmp::Ordering;

pub const OPERATIONS: &[Operation] = &[
    pure("word.word", |vm, inputs| vm.heap.join(inputs).map_err(bad)),
    pure("word.is_word", |_, inputs| Ok(inputs[0].is_word().into())),
    pure("word.is_number", |vm, inputs| Ok(vm.numeric(inputs[0]).is_some().into())),
    pure("word.before", |vm, inputs| Ok(order(vm, inputs, vm.equality().ignore_case)?.is_lt().into())),
    pure("word.alphabetical", |vm, inputs| Ok(order(vm, inputs, true)?.is_le().into())),
    pure("word.is_substring", is_substring),
    pure("word.is_barred", |vm, inputs| Ok(marks::is_barred(only_char(vm, inputs[0])?).into())),
    pure("word.code", |vm, inputs| Ok(marks::code(only_char(vm, inputs[0])?).into())),
    pure("word.first_code", |vm, inputs| {
        Ok(marks::code(vm.heap.first_char(inputs[0]).ok_or_else(|| bad(inputs[0]))?).into())
    }),
    pure("word.raw_code", |vm, inputs| Ok(marks::raw_code(only_char(vm, inputs[0])?).into())),
    pure("word.char", character),
    pure("word.byte", |vm, inputs| Ok(marks::of_byte(vm.integer_in(inputs[0], 0..=255)? as u8).into())),
    pure("word.before_by_code", |vm, inputs| Ok(order(vm, inputs, false)?.is_lt().into())),
    pure("word.lowercase", |vm, inputs| change_case(vm, inputs[0], str::to_lowercase)),
    pure("word.uppercase", |vm, inputs| change_case(vm, inputs[0], str::to_uppercase)),
    pure("word.standout", standout),
    pure("word.printed", |vm, inputs| Ok(vm.heap.word(&vm.phrase(inputs[0])))),
    pure("word.quoted", |vm, inputs| Ok(vm.heap.join(&['"'.into(), inputs[0]]).unwrap_or(inputs[0]))),
    op("word.gensym", gensym),
    pure("word.parse", |vm, inputs| Ok(parse(vm, &vm.text(inputs[0])?)?.into())),
    pure("word.runparse", |vm, inputs| vm.instructions(inputs[0]).map(|list| tokens(vm, list))),
];

fn order(vm: &Vm, inputs: &[Value], ignore_case: bool) -> Result<Ordering, Signal> {
    match inputs.iter().find(|input| !input.is_word()) {
        Some(&input) => Err(bad(input)),
        None => Ok(vm.heap.order(inputs[0], inputs[1], ignore_case)),
    }
}

fn is_substring(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let fold = vm.equality().ignore_case;
    let comparable =
        |input| Some(vm.heap.text(input)?.chars().map(|letter| marks::comparable(letter, fold)).collect::<String>());
    Ok(comparable(inputs[0]).zip(comparable(inputs[1])).is_some_and(|(part, whole)| whole.contains(&part)).into())
}

fn only_char(vm: &Vm, input: Value) -> Result<char, Signal> {
    vm.heap.first_char(input).filter(|_| vm.heap.char_count(input) == Some(1)).ok_or_else(|| bad(input))
}

fn character(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let letter = u32::try_from(vm.integer(inputs[0])?).ok().and_then(char::from_u32);
    letter.map(Value::from).ok_or_else(|| bad(inputs[0]))
}

fn change_case(vm: &mut Vm, input: Value, change: fn(&str) -> String) -> Outcome {
    let text = change(&vm.heap.text(input).ok_or_else(|| bad(input))?);
    Ok(vm.heap.word(&text))
}

fn standout(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let [on, off] = Console::STANDOUT;
    Ok(vm.heap.word(&format!("{on}{}{off}", vm.phrase(inputs[0]))))
}

fn gensym(vm: &mut Vm, _: &[Value]) -> Outcome {
    vm.settings.gensyms += 1;
    Ok(vm.heap.word(&format!("g{}", vm.settings.gensyms)))
}

/// Text as a list of data.
pub fn parse(vm: &mut Vm, text: &str) -> Result<List, Signal> {
    Ok(syntax::read(&mut vm.heap, text, Origin::UNKNOWN, &vm.dialect.profile, Purpose::List)?)
}

/// A list with each of its tokens as an item. It runs as the list does.
pub fn tokens(vm: &mut Vm, list: List) -> Value {
    let tokens = syntax::tokenize(&mut vm.heap, list, &vm.dialect.profile);
    syntax::as_items(&mut vm.heap, &tokens)
}
