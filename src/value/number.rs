//! Numbers as text.

use std::fmt::Write;

/// Significant digits that are printed, unless a program asks for fewer.
pub const DIGITS: usize = 15;

/// The length of the unsigned numeral that `text` starts with; 0 if there is none.
pub fn numeral_length(text: &str) -> usize {
    let bytes = text.as_bytes();
    let digits_from = |at: usize| at + bytes[at..].iter().take_while(|byte| byte.is_ascii_digit()).count();
    let whole = digits_from(0);
    let end = if bytes.get(whole) == Some(&b'.') { digits_from(whole + 1) } else { whole };
    if whole == 0 && end <= 1 {
        return 0;
    }
    if matches!(bytes.get(end), Some(b'e' | b'E')) {
        let exponent = end + 1 + usize::from(matches!(bytes.get(end + 1), Some(b'+' | b'-')));
        if digits_from(exponent) > exponent {
            return digits_from(exponent);
        }
    }
    end
}

/// False for most texts that are no numeral.
#[inline]
pub fn may_be_numeral(text: &[u8]) -> bool {
    matches!(text.first(), Some(b'0'..=b'9' | b'-' | b'.'))
}

#[inline]
pub fn parse(text: &str) -> Option<f64> {
    if !may_be_numeral(text.as_bytes()) {
        return None;
    }
    let unsigned = text.strip_prefix('-').unwrap_or(text);
    if numeral_length(unsigned) == unsigned.len() { text.parse().ok() } else { None }
}

/// The number that a numeral spells whose exponent is left empty, such as `2.5e`.
pub fn parse_with_empty_exponent(text: &str) -> Option<f64> {
    text.strip_suffix(['e', 'E']).filter(|digits| !digits.contains(['e', 'E'])).and_then(parse)
}

/// Writes a number as C's `%g` does, except that zero has no sign, and that asking for fewer than [`DIGITS`] costs only
/// decimals.
pub fn write(out: &mut String, number: f64, digits: usize) {
    let whole = number as i64;
    if whole as f64 == number && whole.unsigned_abs() < 10_u64.pow(DIGITS as u32) {
        return out.push_str(itoa::Buffer::new().format(whole));
    }
    let whole_digits = whole.unsigned_abs().checked_ilog10().map_or(1, |log| log as usize + 1);
    let digits = digits.max(whole_digits).min(DIGITS);
    if !number.is_finite() {
        // Only FMSLogo's arithmetic makes an infinity, and this is its spelling.
        return out.push_str(&number.to_string().to_lowercase().replace("inf", "1.#INF"));
    }
    let (mantissa, exponent) = scientific(number, digits - 1);
    if exponent < -4 || exponent >= DIGITS as i32 {
        let _ = write!(out, "{}e{exponent:+03}", trim_zeros(&mantissa));
    } else {
        out.push_str(trim_zeros(&format!("{number:.*}", (digits as i32 - 1 - exponent).max(0) as usize)));
    }
}

/// A finite number's mantissa, with so many decimals, and its power of ten.
pub fn scientific(number: f64, decimals: usize) -> (String, i32) {
    let text = format!("{number:.decimals$e}");
    let (mantissa, exponent) = text.split_once('e').unwrap_or((&text, "0"));
    (mantissa.to_owned(), exponent.parse().unwrap_or(0))
}

fn trim_zeros(decimal: &str) -> &str {
    if decimal.contains('.') { decimal.trim_end_matches('0').trim_end_matches('.') } else { decimal }
}

pub fn to_string(number: f64) -> String {
    let mut text = String::new();
    write(&mut text, number, DIGITS);
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_print_as_percent_g_does() {
        let printed = [1e15, 999_999_999_999_999.0, 0.0001, 0.000_012_5, -2.5, -0.0, 0.999_999_999_999_999_9];
        assert_eq!(printed.map(to_string), ["1e+15", "999999999999999", "0.0001", "1.25e-05", "-2.5", "0", "1"]);
    }

    #[test]
    fn only_numerals_parse() {
        assert_eq!(["1.", "-.5", "1e+2", "007"].map(parse), [1.0, -0.5, 100.0, 7.0].map(Some));
        assert_eq!(["", "-", ".", "1e", "+5", "-inf", "nan", "1x", "--1"].map(parse), [None; 9]);
    }
}
