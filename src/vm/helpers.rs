//! The parts of compiled forms that are done in Rust. See [`Helper`] for what each does.

use super::inputs::Inputs;
use super::{DONE, Outcome, Signal, Vm, bad};
use crate::compile::Helper;
use crate::error::{Error, Kind};
use crate::value::{List, ListBuilder, Value};
use crate::workspace::Slot;

impl Vm {
    pub(super) fn call_helper(&mut self, helper: Helper, inputs: &[Value]) -> Outcome {
        match helper {
            Helper::Fail(index) => {
                Err(self.programs[self.pc.site.program].code.failures[index as usize].clone().into())
            }
            Helper::Unused => Err(Error::about(Kind::UnusedValue, inputs[0]).into()),
            Helper::Step if self.dialect.wording.stepped.is_some() => self.show_line_and_await_key(inputs[0]),
            Helper::Step => {
                let prompt = format!("{} >>> ", self.heap.shown(inputs[0], &self.style()));
                self.machine.read_line(&prompt, true).ok_or_else(Signal::wait)?;
                DONE
            }
            Helper::Statement(is_first_on_line) => self.reach_statement(is_first_on_line),
            Helper::Define => self.define_from_list(self.list(inputs[0])?),
            Helper::Run => self.run_once(inputs[0]),
            Helper::Apply => self.apply(inputs[0], &inputs[1..]),
            Helper::Charge(microseconds, turtle_moves) => {
                self.machine.charge(microseconds, turtle_moves);
                DONE
            }
            Helper::Tested(untested) => match self.workspace.get(Slot::TEST).present() {
                Some(result) => Ok(result),
                None if self.dialect.profile.control.test_is_optional => Ok(untested.into()),
                None => Err(Error::new(Kind::NoTest).into()),
            },
            Helper::Number => Ok(self.number(inputs[0])?.into()),
            Helper::Count if self.dialect.profile.control.counts_are_natural => Ok(self.natural(inputs[0])?.into()),
            Helper::Count => Ok(self.integer(inputs[0])?.into()),
            Helper::Rounds => match self.finite(inputs[0])? {
                rounds @ 0.0.. => Ok(rounds.into()),
                _ => Err(super::bad(inputs[0])),
            },
            Helper::Direction => Ok(if inputs[1].as_float() < inputs[0].as_float() { -1 } else { 1 }.into()),
            Helper::IsNumber => Ok(self.heap.number(inputs[0]).is_some().into()),
            Helper::Member => Ok(self.position(inputs[0], inputs[1], self.equality())?.is_some().into()),
            Helper::List => Ok(self.heap.list(inputs)),
            Helper::Sentence => Ok(self.sentence(inputs, false)),
            Helper::Listing(operation, count) => {
                let (listed, others) = inputs.split_at(count.into());
                let inputs: Inputs = std::iter::once(self.heap.list(listed)).chain(others.iter().copied()).collect();
                let call = |vm: &mut Vm| vm.operations[usize::from(operation)](vm, &inputs);
                if self.debugger.is_some() { self.call_and_record(call) } else { call(self) }
            }
            Helper::FreshArray => Ok(self.heap.copy_arrays(inputs[0])),
            Helper::Prefix => {
                let Some(list) = inputs[1].as_cell() else { return self.heap.join(inputs).map_err(bad) };
                self.heap.join(&[inputs[0], self.heap.first(list)]).map_err(bad)
            }
            Helper::Reversed if inputs[0].as_cell().is_some() => {
                let list = self.list(inputs[0])?;
                Ok(self.heap.reversed(list, List::EMPTY).into())
            }
            Helper::Reversed => {
                let members = self.members(inputs[0])?;
                if members.is_empty() {
                    return Err(bad(inputs[0]));
                }
                Ok(self.heap.list_of(members.into_iter().rev()))
            }
            Helper::SameSort if inputs[1].is_word() => self.same_sort(&self.items(inputs[0])?, inputs[1]),
            Helper::SameSort => Ok(inputs[0]),
        }
    }

    fn show_line_and_await_key(&mut self, line: Value) -> Outcome {
        let template = self.dialect.wording.stepped.as_deref().unwrap_or_default();
        self.print(&crate::dialect::fill(template, |_| self.heap.printed(line, &self.dialect.readable_style())));
        self.wait_for(|machine| machine.read_key().is_some())
    }

    /// Joins lists and words into one list. With `share`, a last input that is a list is not copied.
    pub fn sentence(&mut self, inputs: &[Value], share: bool) -> Value {
        let mut sentence = ListBuilder::new();
        for (index, &input) in inputs.iter().enumerate() {
            match input.as_list() {
                Some(list) if share && index + 1 == inputs.len() => {
                    return sentence.finish_with(&mut self.heap, list).into();
                }
                Some(list) => sentence.extend(&mut self.heap, list),
                None => drop(sentence.push(&mut self.heap, input)),
            }
        }
        sentence.finish().into()
    }

    /// Where `thing` first is among the items of a list or array, or the characters of a word, counting from 0.
    #[inline]
    pub fn position(&self, thing: Value, whole: Value, rules: crate::value::Equality) -> Result<Option<usize>, Signal> {
        let matches = |member: Value| self.heap.equal(thing, member, rules);
        if let Some(list) = whole.as_list() {
            for (index, item) in self.heap.items(list).enumerate() {
                if self.heap.equal(thing, item, rules) {
                    return Ok(Some(index));
                }
            }
            Ok(None)
        } else if let Some(array) = whole.as_array() {
            Ok(self.heap.array_items(array).iter().copied().position(matches))
        } else if let Some((letter, letters)) = thing.as_ascii().zip(self.heap.ascii(whole)) {
            let other = if rules.ignore_case && letter.is_ascii_alphabetic() { letter ^ (b'a' ^ b'A') } else { letter };
            Ok(letters.iter().position(|&byte| byte == letter || byte == other))
        } else {
            Ok(self.heap.text(whole).ok_or_else(|| bad(whole))?.chars().map(Value::from).position(matches))
        }
    }
}
