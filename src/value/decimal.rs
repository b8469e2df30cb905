//! The two kinds of number that LCSI's Logos have: 32-bit integers, and decimals of six digits.
//!
//! An integer is an ordinary number. A decimal has a tag of its own, since `3.` prints differently from `3`; and the
//! tag says in which notation, so that a decimal is the same word wherever it goes.

use super::{Value, digit_pairs, number};
use serde::Deserialize;

const DIGITS: i32 = 6;

/// A dialect's numbers.
#[derive(Clone, Copy, PartialEq, Eq, Debug, Default, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Numbers {
    /// One kind, in double precision.
    #[default]
    Double = 0,
    /// Integers, and decimals that are written `3.`, `.5` and `1.N2`.
    Terse = 1,
    /// Integers, and decimals that are written `3.0`, `0.5` and `0.01`.
    Padded = 2,
    /// One kind, of five pairs of decimal digits, which is written `3`, `0.5` and `1.0E-03`.
    DigitPairs = 3,
}

impl Numbers {
    /// Whether there are integers and decimals, and not just one kind.
    pub fn has_two_kinds(self) -> bool {
        matches!(self, Numbers::Terse | Numbers::Padded)
    }

    /// A sum, before it is made a [`result`](Numbers::result).
    pub fn sum(self, a: f64, b: f64) -> f64 {
        if self == Numbers::DigitPairs { digit_pairs::sum(a, b) } else { a + b }
    }

    /// The value for a result, which is an integer if it is `whole` and fits. `None` if it is too big, or undefined.
    #[inline(always)]
    pub fn result(self, number: f64, whole: bool) -> Option<Value> {
        if self == Numbers::Double || (whole && (-2_147_483_648.0..=2_147_483_647.0).contains(&number)) {
            return number.is_finite().then(|| Value::from_ordered(number));
        }
        if self == Numbers::DigitPairs {
            return digit_pairs::cut(number).map(Value::from_ordered);
        }
        self.decimal(number as f32)
    }

    /// `None` if it is too big, or undefined. There is no zero with a sign.
    #[inline(always)]
    pub fn decimal(self, number: f32) -> Option<Value> {
        // One comparison passes all but zero, infinity and NaN.
        if (number.to_bits() << 1).wrapping_sub(1) < (f32::INFINITY.to_bits() << 1) - 1 {
            return Some(Value::decimal(number, self));
        }
        (number == 0.0).then(|| Value::decimal(0.0, self))
    }

    /// The number that a text spells.
    pub fn read(self, text: &str) -> Option<Value> {
        if self == Numbers::Double {
            return number::parse(text).map(Value::from);
        }
        if self == Numbers::DigitPairs {
            return self.result(number::parse(text)?, false);
        }
        let unsigned = text.strip_prefix('-').unwrap_or(text);
        if !unsigned.starts_with(|first: char| first == '.' || first.is_ascii_digit()) {
            return None;
        }
        let whole = unsigned.bytes().all(|byte| byte.is_ascii_digit());
        self.result(number::parse(&text.replace(['N', 'n'], "E-"))?, whole)
    }

    /// Writes an ordinary number, with at most so many digits where the dialect leaves that open.
    pub(super) fn write_ordinary(self, out: &mut String, number: f64, digits: usize) {
        if self == Numbers::DigitPairs { digit_pairs::write(out, number) } else { number::write(out, number, digits) }
    }

    pub(super) fn write(self, out: &mut String, decimal: f32) {
        let padded = self == Numbers::Padded;
        let (mantissa, exponent) = number::scientific(decimal.abs().into(), DIGITS as usize - 1);
        if padded && (-DIGITS..-1).contains(&exponent) {
            // Logo II shows a small decimal to six places, and so with fewer digits.
            return out.push_str(format!("{decimal:.6}").trim_end_matches('0'));
        }
        let is_plain = (-1..DIGITS).contains(&exponent);
        let digits = "0".repeat(if is_plain { (-exponent).max(0) as usize } else { 0 }) + &mantissa.replace('.', "");
        let (whole, fraction) = digits.split_at(if is_plain { exponent.max(0) as usize + 1 } else { 1 });
        let (whole, fraction) = match (whole, fraction.trim_end_matches('0')) {
            (whole, "") => (whole, if padded { "0" } else { "" }),
            ("0", fraction) if !padded => ("", fraction),
            parts => parts,
        };
        out.extend([if decimal < 0.0 { "-" } else { "" }, whole, ".", fraction]);
        if !is_plain {
            out.extend([if exponent < 0 { "N" } else { "E" }, itoa::Buffer::new().format(exponent.abs())]);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn written(numbers: Numbers) -> String {
        let mut text = String::new();
        for decimal in [0.0, 3.0, -1.0 / 3.0, 0.01, 999_999.7, 120_000.0, 1e10, 2.59e-7] {
            numbers.write(&mut text, decimal);
            text.push(' ');
        }
        text
    }

    #[test]
    fn each_notation() {
        assert_eq!(written(Numbers::Terse), "0. 3. -.333333 1.N2 1.E6 120000. 1.E10 2.59N7 ");
        assert_eq!(written(Numbers::Padded), "0.0 3.0 -0.333333 0.01 1.0E6 120000.0 1.0E10 2.59N7 ");
    }

    #[test]
    fn an_integer_that_does_not_fit_is_a_decimal() {
        let is_integer = |text| Numbers::Terse.read(text).map(Value::is_number);
        assert_eq!(
            ["-2147483648", "2147483648", "1N2", "1E99", "N2"].map(is_integer),
            [Some(true), Some(false), Some(false), None, None]
        );
    }
}
