//! Checking and converting the inputs of primitives.

use super::{Signal, Vm};
use crate::error::{Error, Kind};
use crate::value::{List, Value};
use crate::workspace::Slot;
use smallvec::SmallVec;

pub(super) type Inputs = SmallVec<[Value; 6]>;

/// The error for an input of the wrong sort.
#[cold]
pub fn bad(input: Value) -> Signal {
    Error::about(Kind::BadInput, input).into()
}

/// The error for an input of the right sort that will not do.
#[cold]
pub fn out_of_range(input: Value) -> Signal {
    Error::about(Kind::OutOfRange, input).into()
}

/// The error for an input that should be true or false.
#[cold]
pub(super) fn not_truth(input: Value) -> Signal {
    Error::about(Kind::BadInput, input).or_finer(Kind::NotTruth, input).into()
}

impl Vm {
    /// Fails if data has proved circular or too big. A primitive asks before it lets a result out of the heap.
    #[inline]
    pub fn check_heap(&self) -> Result<(), Signal> {
        self.heap.take_fault().map_or(Ok(()), |fault| Err(Error::from(fault).into()))
    }

    #[inline]
    pub fn number(&self, input: Value) -> Result<f64, Signal> {
        self.numeric(input).ok_or_else(|| bad(input))
    }

    #[inline]
    pub fn numeric(&self, input: Value) -> Option<f64> {
        let profile = &self.dialect.profile;
        let has_own_numerals = profile.reading.numbers.has_two_kinds() || profile.reading.empty_exponents;
        self.heap.number(input).or_else(|| Some(has_own_numerals.then(|| self.as_numeral(input))??.widened()))
    }

    /// The number that a word spells in this dialect.
    #[cold]
    pub fn as_numeral(&self, word: Value) -> Option<Value> {
        self.dialect.profile.number(&self.heap.text(word)?)
    }

    /// A measurement, which is a decimal in a dialect that has them.
    pub fn real(&self, number: f64) -> Value {
        self.dialect.profile.reading.numbers.result(number, false).unwrap_or(number.into())
    }

    /// A number that is neither infinite nor undefined.
    #[inline]
    pub fn finite(&self, input: Value) -> Result<f64, Signal> {
        Some(self.number(input)?).filter(|number| number.is_finite()).ok_or_else(|| bad(input))
    }

    #[inline]
    pub fn angle(&self, input: Value) -> Result<f64, Signal> {
        let largest = self.dialect.profile.data.largest_angle.unwrap_or(f64::MAX);
        Some(self.number(input)?).filter(|angle| angle.abs() <= largest).ok_or_else(|| bad(input))
    }

    /// A whole number. A fraction is rounded down or refused, as the dialect has it.
    #[inline]
    pub fn integer(&self, input: Value) -> Result<i64, Signal> {
        let number = self.finite(input)?;
        match number as i64 {
            whole if whole as f64 == number => Ok(whole),
            _ if self.dialect.profile.data.fractions_round_down => Ok(number.floor() as i64),
            _ if self.dialect.profile.data.fractions_round => Ok(number.round() as i64),
            _ => Err(bad(input)),
        }
    }

    pub fn integer_in(&self, input: Value, range: std::ops::RangeInclusive<i64>) -> Result<i64, Signal> {
        Some(self.integer(input)?).filter(|whole| range.contains(whole)).ok_or_else(|| bad(input))
    }

    /// A count or a size.
    pub fn natural(&self, input: Value) -> Result<usize, Signal> {
        Ok(self.integer_in(input, 0..=i64::MAX)? as usize)
    }

    #[inline]
    pub fn list(&self, input: Value) -> Result<List, Signal> {
        input.as_list().ok_or_else(|| bad(input))
    }

    /// The items of a list.
    pub fn items(&self, input: Value) -> Result<Vec<Value>, Signal> {
        Ok(self.heap.to_vec(self.list(input)?))
    }

    /// A list of exactly `N` numbers.
    pub fn numbers<const N: usize>(&self, input: Value) -> Result<[f64; N], Signal> {
        let numbers: Option<Vec<f64>> =
            self.heap.items(self.list(input)?).take(N + 1).map(|item| self.finite(item).ok()).collect();
        numbers.and_then(|numbers| numbers.try_into().ok()).ok_or_else(|| bad(input))
    }

    /// The characters of a word.
    pub fn text(&self, input: Value) -> Result<String, Signal> {
        self.heap.plain_text(input).ok_or_else(|| bad(input))
    }

    /// A word, or a list as `print` would print it.
    pub fn phrase(&self, input: Value) -> String {
        self.heap.printed(input, &crate::value::Style { digits: self.settings.digits, ..self.dialect.style() })
    }

    pub fn truth(&self, input: Value) -> Result<bool, Signal> {
        self.heap.truth(input).ok_or_else(|| not_truth(input))
    }

    #[inline]
    pub fn name(&mut self, input: Value) -> Result<Slot, Signal> {
        self.workspace.intern(&mut self.heap, input, self.dialect).ok_or_else(|| bad(input))
    }

    /// The inputs, with each list among them replaced by its items.
    pub fn spread(&self, inputs: &[Value]) -> Vec<Value> {
        inputs.iter().flat_map(|&input| input.as_list().map_or(vec![input], |list| self.heap.to_vec(list))).collect()
    }

    /// The items of a list, or the characters of a word.
    pub fn members(&self, input: Value) -> Result<Vec<Value>, Signal> {
        match self.heap.text(input) {
            Some(text) => Ok(text.chars().map(Value::from).collect()),
            None => self.items(input),
        }
    }

    /// A list of `members`; or, if `model` is a word, the word that they make.
    pub fn same_sort(&mut self, members: &[Value], model: Value) -> Result<Value, Signal> {
        if model.is_word() { self.heap.join(members).map_err(bad) } else { Ok(self.heap.list(members)) }
    }
}
