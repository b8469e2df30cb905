//! The Atari's numbers: five pairs of decimal digits, aligned on the point, of which the rest is cut off.
//!
//! Such a number is kept as the nearest double, which has digits to spare. So each result only has to be cut.

use super::number;
use std::fmt::Write;

/// Numbers from this size on are too big, and those below its reciprocal are zero.
const LIMIT: f64 = 1e98;

/// A whole number times a power of ten, correctly rounded.
fn scaled(digits: f64, power: i32) -> f64 {
    match power {
        0..=22 => digits * 10_i128.pow(power as u32) as f64,
        -22..0 => digits / 10_i128.pow(power.unsigned_abs()) as f64,
        _ => format!("{digits}e{power}").parse().unwrap_or(0.0),
    }
}

/// The digits of a number that reach down to a power of ten. A double that falls just short of a decimal counts as
/// that.
fn digits_down_to(number: f64, power: i32) -> f64 {
    (scaled(number, -power) * (1.0 + 2e-15)).trunc()
}

/// The power of ten of the last digit that is kept of a number that is not zero.
fn last_place(number: f64) -> i32 {
    let place = (number.abs().log10() / 2.0).floor() as i32 * 2 - 8;
    match digits_down_to(number.abs(), place) {
        1e10.. => place + 2,
        ..1e8 => place - 2,
        _ => place,
    }
}

/// A number without the digits that do not fit. `None` if it is too big, or undefined.
pub fn cut(number: f64) -> Option<f64> {
    match number.abs() {
        size if size < 1e10 && size.fract() == 0.0 => Some(number + 0.0),
        size if size < 1.0 / LIMIT => Some(0.0),
        size if size < LIMIT => {
            let place = last_place(number);
            Some(scaled(digits_down_to(number, place), place))
        }
        _ => None,
    }
}

/// The smaller number loses the digits that the greater has no room for, and then the sum is exact.
pub fn sum(a: f64, b: f64) -> f64 {
    let greater = a.abs().max(b.abs());
    if !(1.0 / LIMIT..LIMIT).contains(&greater) || (greater < 1e10 && a.fract() == 0.0 && b.fract() == 0.0) {
        return a + b;
    }
    let place = last_place(greater);
    scaled(digits_down_to(a, place) + digits_down_to(b, place), place)
}

/// Writes `0.01` and `9999999999`, but `1.0E-03` and `1E+10`.
pub fn write(out: &mut String, number: f64) {
    let number = cut(number).unwrap_or(number);
    if number == 0.0 || (0.01..1e10).contains(&number.abs()) || !number.is_finite() {
        return number::write(out, number, number::DIGITS);
    }
    let (mantissa, exponent) = number::scientific(number, 9);
    let mantissa = mantissa.trim_end_matches('0');
    // With an odd exponent the first pair has two digits, and both are written.
    let ending = if mantissa.ends_with('.') && exponent % 2 != 0 { ".0" } else { "" };
    let _ = write!(out, "{}{ending}E{exponent:+03}", mantissa.trim_end_matches('.'));
}

#[cfg(test)]
mod tests {
    use super::*;

    fn written(number: f64) -> String {
        let mut text = String::new();
        write(&mut text, number);
        text
    }

    #[test]
    fn digits_are_cut_in_pairs() {
        let numbers = [2.0 / 3.0, -10.0 / 3.0, 1.0 / 300.0, 0.001, 1e10, -1e11, 0.01, 9.999_999_999e97];
        let texts = "0.6666666666 -3.33333333 3.333333333E-03 1.0E-03 1E+10 -1.0E+11 0.01 9.999999999E+97";
        assert_eq!(numbers.map(written).join(" "), texts);
        assert_eq!([1e98, f64::NAN, 1e-99].map(cut), [None, None, Some(0.0)]);
    }

    #[test]
    fn sums_and_products_of_hundredths_are_exact() {
        let mut random = fastrand::Rng::with_seed(1983);
        for _ in 0..20_000 {
            let (a, b) = (random.i64(-99_999_999..=99_999_999), random.i64(-99..=99));
            let near = b - a;
            assert_eq!(cut(sum(a as f64 / 100.0, near as f64 / 100.0)), Some(b as f64 / 100.0), "{a} {near}");
            let small = a % 1_000_000;
            assert_eq!(cut(small as f64 / 100.0 * (b as f64 / 100.0)), Some((small * b) as f64 / 1e4), "{small} {b}");
        }
    }
}
