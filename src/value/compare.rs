//! Equality and order, without recursion.

use super::marks::comparable;
use super::{Fault, Heap, List, Value, View};
use rustc_hash::FxHashSet;
use std::cmp::Ordering;

/// When two words count as the same.
#[derive(Clone, Copy)]
pub struct Equality {
    pub ignore_case: bool,
    /// Whether `"1.0` and `"1` are equal when neither has been made a number by arithmetic.
    pub numerals_by_value: bool,
}

/// A list's hash is of so many of its first items.
const HASHED_ITEMS: usize = 8;
const FEW: usize = 64;

#[inline]
fn mix(hash: u32, part: u32) -> u32 {
    (hash.rotate_left(5) ^ part).wrapping_mul(0x2722_0A95)
}

impl Heap {
    #[inline(always)]
    pub fn equal(&self, a: Value, b: Value, rules: Equality) -> bool {
        if a == b {
            return true;
        }
        if a.is_number() && b.is_number() {
            return a.as_float() == b.as_float();
        }
        match (a.as_ascii(), b.as_ascii()) {
            (Some(a), Some(b)) => rules.ignore_case && a.eq_ignore_ascii_case(&b),
            _ => self.equal_in_heap(a, b, rules),
        }
    }

    fn equal_in_heap(&self, a: Value, b: Value, rules: Equality) -> bool {
        if let Some((a, b)) = self.ascii(a).zip(self.ascii(b)) {
            let is_same =
                |index: usize| a[index] == b[index] || (rules.ignore_case && a[index].eq_ignore_ascii_case(&b[index]));
            if a.len() == b.len() && (0..a.len()).all(is_same) {
                return true;
            }
            if !rules.numerals_by_value || !super::number::may_be_numeral(a) {
                return false;
            }
        }
        match (a.as_list(), b.as_list()) {
            (Some(a), Some(b)) => self.equal_lists(a, b, rules),
            _ => a.is_word() && b.is_word() && self.equal_words(a, b, rules),
        }
    }

    #[inline]
    fn equal_words(&self, a: Value, b: Value, rules: Equality) -> bool {
        let same_text = match (a.view(), b.view()) {
            (View::Char(a), View::Char(b)) => {
                return comparable(a, rules.ignore_case) == comparable(b, rules.ignore_case);
            }
            (View::Word(_), View::Word(_)) => self.order(a, b, rules.ignore_case) == Ordering::Equal,
            (View::Decimal(decimal, _), View::Word(_)) => return self.number(b).is_some_and(|b| b as f32 == decimal),
            (View::Word(_), View::Decimal(..)) => return self.equal_words(b, a, rules),
            (View::Decimal(..), _) | (_, View::Decimal(..)) => return self.number(a) == self.number(b),
            // Infinity has a spelling, but no numeral.
            (View::Number(number), View::Word(_)) | (View::Word(_), View::Number(number)) if number.is_infinite() => {
                self.order(a, b, rules.ignore_case) == Ordering::Equal
            }
            // The Atari's `1` is not `"01`.
            (View::Number(_), View::Word(_)) | (View::Word(_), View::Number(_))
                if self.notation == super::Numbers::DigitPairs =>
            {
                return self.order(a, b, false) == Ordering::Equal;
            }
            _ => false,
        };
        same_text
            || ((rules.numerals_by_value || a.is_number() || b.is_number())
                && self.number(a).is_some_and(|a| self.number(b) == Some(a)))
    }

    fn equal_lists(&self, mut a: List, mut b: List, rules: Equality) -> bool {
        // Each entry is where an outer comparison resumes, and how many cells lie on the path to there.
        let mut outer = Vec::new();
        let mut path = 0;
        loop {
            if a == b {
                let Some(resume) = outer.pop() else { return true };
                (a, b, path) = resume;
                continue;
            }
            path += 1;
            if path > self.longest_path() {
                self.set_fault(Fault::Circular);
            }
            if a.is_empty() || b.is_empty() || self.must_give_up() {
                return false;
            }
            let (x, y) = (self.first(a), self.first(b));
            (a, b) = (self.rest(a), self.rest(b));
            if let (Some(x), Some(y)) = (x.as_list(), y.as_list()) {
                outer.push((a, b, path));
                (a, b) = (x, y);
            } else if !self.equal(x, y, rules) {
                return false;
            }
        }
    }

    /// The order of two words by their character codes.
    pub fn order(&self, a: Value, b: Value, ignore_case: bool) -> Ordering {
        let (Some(a), Some(b)) = (self.text(a), self.text(b)) else { return Ordering::Equal };
        let key = |letter| comparable(letter, ignore_case);
        a.chars().map(key).cmp(b.chars().map(key))
    }

    /// A hash on which equal values agree, under any [`Equality`].
    #[inline]
    pub fn hash(&self, value: Value) -> u32 {
        let Some(list) = value.as_list() else { return self.hash_word(value) };
        let cells =
            std::iter::successors(Some(list), |&cell| Some(self.rest(cell))).take_while(|cell| !cell.is_empty());
        cells.take(HASHED_ITEMS).fold(0, |hash, cell| mix(hash, self.hash_word(self.first(cell))))
    }

    /// It is 0 for a list or an array.
    fn hash_word(&self, value: Value) -> u32 {
        if let Some(bytes) = self.ascii(value).filter(|bytes| !super::number::may_be_numeral(bytes)) {
            return bytes.iter().fold(0, |hash, byte| mix(hash, byte.to_ascii_lowercase().into()));
        }
        if let Some(number) = self.number(value) {
            // A decimal equals the numeral that rounds to it.
            let spelled = || super::number::parse(&(number as f32).to_string());
            let is_fraction = matches!(value.view(), View::Decimal(..)) && number.fract() != 0.0;
            let bits = (is_fraction.then(spelled).flatten().unwrap_or(number) + 0.0).to_bits();
            return (bits >> 32) as u32 ^ bits as u32;
        }
        self.text(value)
            .map_or(0, |text| text.chars().fold(0, |hash, letter| mix(hash, comparable(letter, true).into())))
    }

    /// Whether `part` is `whole`, or lies anywhere inside it.
    pub fn reaches(&self, whole: Value, part: Value) -> bool {
        // Most things that are stored hold only a few words, which can be seen without keeping track.
        let is_flat = match whole.view() {
            View::List(list) => {
                self.items(list).take(FEW + 1).enumerate().all(|(index, item)| item.is_word() && index < FEW)
            }
            View::Array(array) => self.array_items(array).iter().all(|item| item.is_word()),
            _ => true,
        };
        if is_flat {
            return whole == part;
        }
        let mut seen = FxHashSet::default();
        let mut pending = vec![whole];
        while let Some(value) = pending.pop() {
            if value == part {
                return true;
            }
            if self.must_give_up() {
                break;
            }
            match value.view() {
                View::List(list) if !list.is_empty() && seen.insert(value) => {
                    pending.extend(self.items(list).filter(|item| !item.is_word()));
                }
                View::Array(array) if seen.insert(value) => {
                    pending.extend(self.array_items(array).iter().filter(|item| !item.is_word()))
                }
                _ => {}
            }
        }
        false
    }
}
