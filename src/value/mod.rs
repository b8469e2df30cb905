//! Logo data.
//!
//! A [`Value`] is eight bytes and `Copy`. A number is its own IEEE bits; everything else hides in the NaNs that
//! arithmetic never produces, as a tag and a 32-bit payload. So the evaluator adds two values without looking at
//! them, and asks what they were only if the sum is a NaN.
//!
//! Lists, arrays and longer words are indices into a [`Heap`], which is traced. Collection happens only between
//! instructions, so a primitive can hold values in Rust variables freely.

pub mod apostrophes;
mod collect;
mod compare;
mod decimal;
mod digit_pairs;
mod heap;
#[cfg(feature = "native")]
pub mod layout;
pub mod marks;
pub mod number;
mod origin;
mod print;
mod spans;
mod words;

pub use compare::Equality;
pub use decimal::Numbers;
pub use heap::{Fault, Heap, ListBuilder};
pub use origin::{Origin, Sources};
pub use print::{Escapes, Style};

#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub struct Value(u64);

/// A cons cell, or the empty list.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub struct List(u32);

/// A word of any length but one.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Word(u32);

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Array(u32);

/// A value, unpacked for matching.
#[derive(Clone, Copy, Debug)]
pub enum View {
    Number(f64),
    Decimal(f32, Numbers),
    Char(char),
    Word(Word),
    List(List),
    Array(Array),
    Nothing,
}

const CHAR: u32 = 0xFFF9_0000;
const TERSE: u32 = CHAR + Numbers::Terse as u32;
const PADDED: u32 = CHAR + Numbers::Padded as u32;
const WORD: u32 = 0xFFFA_0000;
const LIST: u32 = 0xFFFB_0000;
const ARRAY: u32 = 0xFFFC_0000;
const NOTHING: u32 = 0xFFFD_0000;

impl List {
    pub const EMPTY: List = List(0);

    #[inline]
    pub fn is_empty(self) -> bool {
        self.0 == 0
    }
}

impl Value {
    /// What an unset variable holds, and what a command outputs. Never an item of a list.
    pub const NOTHING: Value = Value::tagged(NOTHING, 0);
    /// What a primitive answers when it has passed control elsewhere, and its result will come later.
    pub const PENDING: Value = Value::tagged(NOTHING, 1);
    pub const EMPTY_LIST: Value = Value::tagged(LIST, 0);
    pub const EMPTY_WORD: Value = Value::tagged(WORD, 0);
    pub const FALSE: Value = Value::tagged(WORD, 1);
    pub const TRUE: Value = Value::tagged(WORD, 2);

    #[inline]
    const fn tagged(tag: u32, payload: u32) -> Value {
        Value((tag as u64) << 32 | payload as u64)
    }

    #[inline]
    fn tag(self) -> u32 {
        (self.0 >> 32) as u32
    }

    /// The value read as a float: the number itself, or a NaN if it is anything else.
    #[inline]
    pub fn as_float(self) -> f64 {
        f64::from_bits(self.0)
    }

    /// The value as an integer, if it is exactly one.
    #[inline(always)]
    pub fn as_whole(self) -> Option<i64> {
        let whole = self.as_float() as i64;
        (whole as f64 == self.as_float() && whole != i64::MAX).then_some(whole)
    }

    /// `number` must not be a NaN, whose bits could pose as any other value.
    #[inline]
    pub fn from_ordered(number: f64) -> Value {
        debug_assert!(!number.is_nan());
        Value(number.to_bits())
    }

    #[inline]
    fn decimal(number: f32, notation: Numbers) -> Value {
        Value::tagged(CHAR + notation as u32, number.to_bits())
    }

    /// The same as [`Value::as_float`], but a decimal is a number too.
    #[inline]
    pub fn widened(self) -> f64 {
        if matches!(self.tag(), TERSE | PADDED) { f32::from_bits(self.0 as u32).into() } else { self.as_float() }
    }

    /// A decimal, or a number that single precision holds exactly. Arithmetic on two such comes out as it does when it
    /// is done in double precision and then rounded.
    #[inline(always)]
    pub fn as_single(self) -> Option<f32> {
        if matches!(self.tag(), TERSE | PADDED) {
            return Some(f32::from_bits(self.0 as u32));
        }
        Some(self.as_float() as f32).filter(|&single| f64::from(single) == self.as_float())
    }

    /// Whether the value is its own float. A decimal is not.
    #[inline]
    pub fn is_number(self) -> bool {
        self.tag() < CHAR
    }

    /// Numbers are words too.
    #[inline]
    pub fn is_word(self) -> bool {
        self.tag() <= WORD
    }

    #[inline]
    pub fn is_nothing(self) -> bool {
        self == Value::NOTHING
    }

    #[inline]
    pub fn is_empty(self) -> bool {
        self == Value::EMPTY_LIST || self == Value::EMPTY_WORD
    }

    #[inline]
    pub fn as_list(self) -> Option<List> {
        (self.tag() == LIST).then_some(List(self.0 as u32))
    }

    /// The list, if this is one with at least one item.
    #[inline]
    pub fn as_cell(self) -> Option<List> {
        self.as_list().filter(|list| !list.is_empty())
    }

    #[inline]
    pub fn as_array(self) -> Option<Array> {
        (self.tag() == ARRAY).then_some(Array(self.0 as u32))
    }

    /// The character, if this is one of ASCII.
    #[inline]
    pub fn as_ascii(self) -> Option<u8> {
        (self.0 >> 7 == Value::tagged(CHAR, 0).0 >> 7).then_some(self.0 as u8)
    }

    /// The value itself, or `None` for [`Value::NOTHING`].
    #[inline]
    pub fn present(self) -> Option<Value> {
        (!self.is_nothing()).then_some(self)
    }

    #[inline]
    pub fn view(self) -> View {
        let payload = self.0 as u32;
        match self.tag() {
            CHAR => View::Char(char::from_u32(payload).unwrap_or(char::REPLACEMENT_CHARACTER)),
            TERSE => View::Decimal(f32::from_bits(payload), Numbers::Terse),
            PADDED => View::Decimal(f32::from_bits(payload), Numbers::Padded),
            WORD => View::Word(Word(payload)),
            LIST => View::List(List(payload)),
            ARRAY => View::Array(Array(payload)),
            NOTHING => View::Nothing,
            _ => View::Number(self.as_float()),
        }
    }
}

impl From<f64> for Value {
    #[inline]
    fn from(number: f64) -> Value {
        Value(if number.is_nan() { f64::NAN } else { number }.to_bits())
    }
}

macro_rules! from_integers {
    ($($integer:ty),*) => {$(
        impl From<$integer> for Value {
            #[inline]
            fn from(number: $integer) -> Value {
                Value::from_ordered(number as f64)
            }
        }
    )*};
}
from_integers!(u8, i32, u32, i64, usize);

impl From<bool> for Value {
    #[inline]
    fn from(truth: bool) -> Value {
        Value(Value::FALSE.0 + u64::from(truth))
    }
}

impl From<char> for Value {
    #[inline]
    fn from(letter: char) -> Value {
        Value::tagged(CHAR, letter as u32)
    }
}

impl From<Word> for Value {
    #[inline]
    fn from(word: Word) -> Value {
        Value::tagged(WORD, word.0)
    }
}

impl From<List> for Value {
    #[inline]
    fn from(list: List) -> Value {
        Value::tagged(LIST, list.0)
    }
}

impl From<Array> for Value {
    #[inline]
    fn from(array: Array) -> Value {
        Value::tagged(ARRAY, array.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_value_is_eight_bytes() {
        assert_eq!(size_of::<Value>(), 8);
    }

    #[test]
    fn no_nan_can_pose_as_a_list() {
        let forged = Value::from(Value::EMPTY_LIST.as_float());
        assert!(forged.is_number());
    }
}
