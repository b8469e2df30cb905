//! Arithmetic, comparison of numbers, bits and random numbers.

use crate::error::{Error, Kind};
use crate::graphics::sin_cos_degrees;
use crate::machine::Generator;
use crate::primitives::{fast, op, pure};
use crate::value::{Value, number};
use crate::vm::{DONE, Operation, Outcome, Signal, Vm, bad, out_of_range};
use crate::workspace::Fast;
use std::sync::LazyLock;

pub const OPERATIONS: &[Operation] = &[
    fast("math.sum", Fast::Add, |vm, inputs| fold_or_overflow(vm, inputs, 0.0, |a, b| sum(vm, a, b))),
    fast("math.difference", Fast::Subtract, |vm, inputs| fold_or_overflow(vm, inputs, 0.0, |a, b| sum(vm, a, -b))),
    fast("math.product", Fast::Multiply, |vm, inputs| fold_or_overflow(vm, inputs, 1.0, |a, b| a * b)),
    fast("math.quotient", Fast::Divide, |vm, inputs| divide(vm, inputs, false, |a, b| a / b)),
    pure("math.typed_quotient", |vm, inputs| match are_integers(vm, inputs) {
        true => divide(vm, inputs, true, |a, b| (a / b).trunc()),
        false => divide(vm, inputs, false, |a, b| a / b),
    }),
    pure("math.maximum", |vm, inputs| fold(vm, inputs, 0.0, f64::max)),
    pure("math.minimum", |vm, inputs| fold(vm, inputs, 0.0, f64::min)),
    pure("math.rounded_quotient", |vm, inputs| divide_rounded(vm, inputs, |a, b| (a / b).trunc())),
    pure("math.rounded_remainder", |vm, inputs| divide_rounded(vm, inputs, |a, b| a.abs() % b.abs())),
    pure("math.bearing", |vm, inputs| {
        let angle = (vm.number(inputs[0])? + 0.0).atan2(vm.number(inputs[1])? + 0.0);
        Ok(vm.real(angle.to_degrees().rem_euclid(360.0)))
    }),
    op("math.randomize", |vm, inputs| {
        let seed = inputs.first().map(|&seed| vm.integer(seed)).transpose()?;
        // The user's own seed stays in charge, unless the program names one.
        let by_chance = vm.machine.random.seed.is_none().then(|| vm.machine.random.modern.u16(..));
        vm.machine.random.original = seed.map(|seed| seed as u16).or(by_chance).map(Generator::Congruential);
        vm.settings.has_randomized = true;
        DONE
    }),
    pure("math.whole_quotient", |vm, inputs| divide(vm, inputs, true, |a, b| (a / b).trunc())),
    fast("math.whole_remainder", Fast::Remainder, whole_remainder),
    fast("math.remainder", Fast::Remainder, |vm, inputs| fold(vm, inputs, 0.0, |a, b| a % b)),
    fast("math.modulo", Fast::Modulo, |vm, inputs| {
        fold(vm, inputs, 0.0, |a, b| if (a % b) * b < 0.0 { a % b + b } else { a % b })
    }),
    pure("math.power", |vm, inputs| fold(vm, inputs, 0.0, f64::powf)),
    pure("math.log", |vm, inputs| {
        fold(vm, inputs, 0.0, |base, number| if base > 0.0 { number.log10() / base.log10() } else { f64::NAN })
    }),
    fast("math.negate", Fast::Negate, |vm, inputs| fold(vm, inputs, 0.0, |_, x| -x)),
    fast("math.abs", Fast::Absolute, |vm, inputs| unary(vm, inputs, f64::abs)),
    fast("math.int", Fast::Truncate, int),
    fast("math.frac", Fast::Function, |vm, inputs| unary(vm, inputs, f64::fract)),
    fast("math.round", Fast::Round, |vm, inputs| checked(vm, vm.number(inputs[0])?.round(), true, inputs[0])),
    fast("math.sqrt", Fast::SquareRoot, |vm, inputs| unary(vm, inputs, f64::sqrt)),
    fast("math.exp", Fast::Function, |vm, inputs| unary(vm, inputs, f64::exp)),
    fast("math.ln", Fast::Function, |vm, inputs| unary(vm, inputs, f64::ln)),
    fast("math.log10", Fast::Function, |vm, inputs| unary(vm, inputs, f64::log10)),
    pure("math.sinh", |vm, inputs| unary(vm, inputs, f64::sinh)),
    pure("math.cosh", |vm, inputs| unary(vm, inputs, f64::cosh)),
    pure("math.tanh", |vm, inputs| unary(vm, inputs, f64::tanh)),
    fast("math.sin", Fast::Function, |vm, inputs| {
        let angle = vm.angle(inputs[0])?;
        Ok(vm.real(if vm.dialect.profile.data.cosines_from_sines {
            berkeley_sine(angle)
        } else {
            sin_cos(vm, angle).0
        }))
    }),
    fast("math.cos", Fast::Function, |vm, inputs| {
        let (angle, from_sine) = (vm.angle(inputs[0])?, vm.dialect.profile.data.cosines_from_sines);
        Ok(vm.real(if from_sine { berkeley_sine(90.0 - angle) } else { sin_cos(vm, angle).1 }))
    }),
    fast("math.tan", Fast::Function, |vm, inputs| {
        unary(vm, inputs, |angle| sin_cos(vm, angle).0 / sin_cos(vm, angle).1)
    }),
    fast("math.asin", Fast::Function, |vm, inputs| {
        unary(vm, inputs, |sine| from_degrees(vm, sine.asin().to_degrees()))
    }),
    fast("math.acos", Fast::Function, |vm, inputs| {
        unary(vm, inputs, |cosine| from_degrees(vm, cosine.acos().to_degrees()))
    }),
    fast("math.atan", Fast::Function, |vm, inputs| {
        let degrees = arctangent(vm, inputs)?.to_degrees();
        let whole_turn = if degrees < 0.0 && vm.dialect.profile.data.arctangents_are_headings { 360.0 } else { 0.0 };
        Ok(vm.real(from_degrees(vm, degrees + whole_turn)))
    }),
    pure("math.sign", |vm, inputs| unary(vm, inputs, |x| if x == 0.0 { x } else { x.signum() })),
    pure("math.radtan", |vm, inputs| unary(vm, inputs, f64::tan)),
    pure("math.radasin", |vm, inputs| unary(vm, inputs, f64::asin)),
    pure("math.radacos", |vm, inputs| unary(vm, inputs, f64::acos)),
    fast("math.radsin", Fast::Function, |vm, inputs| unary(vm, inputs, f64::sin)),
    fast("math.radcos", Fast::Function, |vm, inputs| unary(vm, inputs, f64::cos)),
    pure("math.radatan", |vm, inputs| Ok(arctangent(vm, inputs)?.into())),
    op("math.degrees", |vm, _| set_radians(vm, false)),
    op("math.radians", |vm, _| set_radians(vm, true)),
    fast("math.less", Fast::Less, |vm, inputs| first_against_rest(vm, inputs, |a, b| a < b)),
    fast("math.greater", Fast::Greater, |vm, inputs| first_against_rest(vm, inputs, |a, b| a > b)),
    fast("math.less_or_equal", Fast::LessOrEqual, |vm, inputs| first_against_rest(vm, inputs, |a, b| a <= b)),
    fast("math.greater_or_equal", Fast::GreaterOrEqual, |vm, inputs| first_against_rest(vm, inputs, |a, b| a >= b)),
    fast("math.zero", Fast::Zero, |vm, inputs| all(vm, inputs, |x| x == 0.0)),
    fast("math.negative", Fast::Negative, |vm, inputs| all(vm, inputs, |x| x < 0.0)),
    fast("math.positive", Fast::Positive, |vm, inputs| all(vm, inputs, |x| x > 0.0)),
    pure("math.between", |vm, inputs| between(vm, inputs, |a, b| a < b)),
    pure("math.within", |vm, inputs| between(vm, inputs, |a, b| a <= b)),
    pure("math.bitand", |vm, inputs| bitwise(vm, inputs, -1, |a, b| a & b)),
    pure("math.bitor", |vm, inputs| bitwise(vm, inputs, 0, |a, b| a | b)),
    pure("math.bitxor", |vm, inputs| bitwise(vm, inputs, 0, |a, b| a ^ b)),
    pure("math.bitnot", |vm, inputs| bitwise(vm, inputs, -1, |a, b| a ^ b)),
    pure("math.ashift", |vm, inputs| shift(vm, inputs, |bits| bits)),
    pure("math.lshift", |vm, inputs| shift(vm, inputs, |bits| if bits < 0 { bits & 0xFFFF_FFFF } else { bits })),
    pure("math.random", random),
    pure("math.random_fraction", |vm, _| Ok(vm.machine.random.modern.f64().into())),
    op("math.seed", |vm, inputs| seed(vm, inputs.first().copied())),
    op("math.rerandom", |vm, inputs| {
        vm.machine.random.original = vm.dialect.profile.data.random_numbers.map(Generator::new);
        seed(vm, inputs.first().copied().or(Some(1.into())))
    }),
    pure("math.iseq", iseq),
    pure("math.rseq", rseq),
    pure("math.form", form),
];

/// A result, which is an integer if it is `whole`. One that is infinite or undefined is blamed on an input.
#[inline]
fn checked(vm: &Vm, result: f64, whole: bool, input: Value) -> Outcome {
    let finer = if result.is_nan() { Kind::UndefinedNumber } else { Kind::NumberTooBig };
    let refuse = || Error::about(Kind::OutOfRange, input).or_finer(finer, input).into();
    vm.dialect.profile.reading.numbers.result(result, whole).ok_or_else(refuse)
}

fn sum(vm: &Vm, a: f64, b: f64) -> f64 {
    vm.dialect.profile.reading.numbers.sum(a, b)
}

fn unary(vm: &Vm, inputs: &[Value], function: impl Fn(f64) -> f64) -> Outcome {
    checked(vm, function(vm.number(inputs[0])?), false, inputs[0])
}

/// Combines the inputs from the left. With fewer than two, `unit` comes first. Integers give an integer.
fn fold(vm: &Vm, inputs: &[Value], unit: f64, combine: impl Fn(f64, f64) -> f64) -> Outcome {
    fold_to(vm, inputs, unit, are_integers(vm, inputs), combine)
}

/// Like `fold`, but a result that is too big is infinite, in a dialect that has infinity.
fn fold_or_overflow(vm: &Vm, inputs: &[Value], unit: f64, combine: impl Fn(f64, f64) -> f64) -> Outcome {
    fold(vm, inputs, unit, &combine).or_else(|signal| {
        let numbers = inputs.iter().map(|&input| vm.number(input)).collect::<Result<Vec<f64>, Signal>>()?;
        let has_infinity = vm.dialect.profile.data.infinity.is_some();
        numbers
            .into_iter()
            .reduce(combine)
            .filter(|total| has_infinity && !total.is_nan())
            .map(Value::from)
            .ok_or(signal)
    })
}

fn are_integers(vm: &Vm, inputs: &[Value]) -> bool {
    let is_integer = |input: Value| input.is_number() || vm.as_numeral(input).is_some_and(Value::is_number);
    vm.dialect.profile.reading.numbers.has_two_kinds() && inputs.iter().all(|&input| is_integer(input))
}

fn fold_to(vm: &Vm, inputs: &[Value], unit: f64, whole: bool, combine: impl Fn(f64, f64) -> f64) -> Outcome {
    let (first, rest) = if inputs.len() < 2 { (unit, inputs) } else { (vm.number(inputs[0])?, &inputs[1..]) };
    let step = |total: Value, &input| checked(vm, combine(total.widened(), vm.number(input)?), whole, input);
    rest.iter().try_fold(first.into(), step)
}

fn divide(vm: &Vm, inputs: &[Value], whole: bool, combine: impl Fn(f64, f64) -> f64) -> Outcome {
    match *inputs {
        [dividend, zero] if vm.number(dividend).and(vm.number(zero))? == 0.0 => {
            Err(Error::about(Kind::OutOfRange, zero).or_finer(Kind::DivisionByZero, zero).into())
        }
        _ => fold_to(vm, inputs, 1.0, whole, combine),
    }
}

fn divide_rounded(vm: &Vm, inputs: &[Value], combine: impl Fn(f64, f64) -> f64) -> Outcome {
    divide(vm, &[vm.number(inputs[0])?.round().into(), vm.number(inputs[1])?.round().into()], true, combine)
}

fn whole_remainder(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let divisor = if vm.dialect.profile.data.divisors_are_cut { vm.numeric(inputs[1]).map(f64::trunc) } else { None };
    divide(vm, &[inputs[0], divisor.map_or(inputs[1], Value::from)], true, |a, b| (a % b).trunc())
}

fn int(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let whole = checked(vm, vm.number(inputs[0])?.trunc(), true, inputs[0])?;
    if vm.dialect.profile.data.int_must_fit && !whole.is_number() { Err(bad(inputs[0])) } else { Ok(whole) }
}

fn all(vm: &Vm, inputs: &[Value], test: impl Fn(f64) -> bool) -> Outcome {
    inputs.iter().try_fold(true, |so_far, &input| Ok(test(vm.number(input)?) && so_far)).map(Value::from)
}

fn first_against_rest(vm: &Vm, inputs: &[Value], test: impl Fn(f64, f64) -> bool) -> Outcome {
    let first = vm.number(inputs[0])?;
    all(vm, &inputs[1..], |other| test(first, other))
}

fn between(vm: &Vm, inputs: &[Value], below: impl Fn(f64, f64) -> bool) -> Outcome {
    let (a, b) = (vm.number(inputs[0])?, vm.number(inputs[1])?);
    all(vm, &inputs[2..], |x| below(a.min(b), x) && below(x, a.max(b)))
}

fn set_radians(vm: &mut Vm, radians: bool) -> Outcome {
    vm.settings.radians = radians.then_some(vm.dialect);
    DONE
}

/// An angle that the program gave, in degrees.
pub fn to_degrees(vm: &Vm, angle: f64) -> f64 {
    if vm.settings.radians == Some(vm.dialect) { angle.to_degrees() } else { angle }
}

/// An angle as the program wants it.
pub fn from_degrees(vm: &Vm, degrees: f64) -> f64 {
    if vm.settings.radians == Some(vm.dialect) { degrees.to_radians() } else { degrees }
}

fn sin_cos(vm: &Vm, angle: f64) -> (f64, f64) {
    if vm.settings.radians == Some(vm.dialect) { angle.sin_cos() } else { sin_cos_degrees(angle) }
}

/// The sine with the last digit that UCBLogo's has, which shows when it is printed or compared.
fn berkeley_sine(degrees: f64) -> f64 {
    /// What a degree has in radians beyond the nearest double.
    const REST_OF_A_DEGREE: f64 = 2.948_652_270_870_168_7e-19;
    /// Most angles in Logo are whole degrees.
    static OF_WHOLE_DEGREES: LazyLock<[f64; 360]> = LazyLock::new(|| std::array::from_fn(|whole| sine(whole as f64)));
    fn sine(within_turn: f64) -> f64 {
        let folded = match within_turn {
            angle if angle > 180.0 => angle - 360.0,
            angle if angle > 90.0 => 180.0 - angle,
            angle => angle,
        };
        folded.mul_add(std::f64::consts::PI / 180.0, folded * REST_OF_A_DEGREE).sin()
    }
    let (size, whole) = (degrees.abs(), degrees.abs() as u32);
    let positive = match size - f64::from(whole) {
        0.0 => OF_WHOLE_DEGREES[whole as usize % 360],
        // This is exactly the remainder, which is slow to find by dividing.
        fraction @ ..1.0 => sine(f64::from(whole % 360) + fraction),
        _ => sine(size % 360.0),
    };
    positive * degrees.signum() + 0.0
}

/// The angle of a slope, or of the point whose x and y are given.
fn arctangent(vm: &Vm, inputs: &[Value]) -> Result<f64, Signal> {
    let first = vm.number(inputs[0])?;
    Ok(if let Some(&y) = inputs.get(1) { (vm.number(y)? + 0.0).atan2(first + 0.0) } else { first.atan() })
}

/// Berkeley Logo counts a fraction here as out of range, and not as the wrong sort of input.
fn bits_of(vm: &Vm, input: Value) -> Result<i64, Signal> {
    vm.finite(input)?;
    vm.integer(input).map_err(|_| out_of_range(input))
}

fn bitwise(vm: &Vm, inputs: &[Value], unit: i64, combine: impl Fn(i64, i64) -> i64) -> Outcome {
    inputs.iter().try_fold(unit, |bits, &input| Ok(combine(bits, bits_of(vm, input)?))).map(Value::from)
}

/// `widen` decides what a shift to the right brings in.
fn shift(vm: &Vm, inputs: &[Value], widen: impl Fn(i64) -> i64) -> Outcome {
    let (bits, places) = (bits_of(vm, inputs[0])?, bits_of(vm, inputs[1])?);
    if places < 0 {
        return Ok((widen(bits) >> places.unsigned_abs().min(63)).into());
    }
    checked(vm, bits as f64 * 2f64.powi(places.min(2000) as i32), true, inputs[1])
}

fn random(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let (low, high) = match *inputs {
        [low, high] => (vm.integer(low)?, vm.integer(high)?),
        _ => (0, (vm.natural(inputs[0])? as i64 - 1).max(0)),
    };
    if low > high || vm.dialect.profile.data.largest_random_limit.is_some_and(|largest| high >= largest) {
        return Err(bad(inputs[0]));
    }
    let data = &vm.dialect.profile.data;
    if data.starts_repeatable && vm.machine.random.original.is_none() && !vm.settings.has_randomized {
        vm.machine.random.original = data.random_numbers.map(Generator::new);
    }
    let generator = vm.machine.random.original.as_mut().filter(|_| vm.dialect.profile.data.random_numbers.is_some());
    let repeatable = generator.and_then(|generator| generator.below(high + 1));
    Ok(repeatable.unwrap_or_else(|| vm.machine.random.modern.i64(low..=high)).into())
}

fn seed(vm: &mut Vm, input: Option<Value>) -> Outcome {
    let number = input.map(|input| vm.number(input)).transpose()?;
    let from_clock = number.is_none() || (vm.settings.has_read_clock && !vm.inputs_are_literal());
    match number {
        _ if from_clock && vm.machine.random.seed.is_some() => {}
        Some(number) => vm.machine.random.modern = fastrand::Rng::with_seed(number.to_bits()),
        None => vm.machine.random.reseed(),
    }
    DONE
}

fn sequence(vm: &mut Vm, count: f64, item: impl Fn(f64) -> f64) -> Outcome {
    if !vm.heap.could_hold(count as usize, 2 * size_of::<Value>()) {
        return Err(Error::new(Kind::OutOfMemory).into());
    }
    Ok(vm.heap.list_of((0..count as u32).map(|index| item(index.into()))))
}

fn iseq(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let (from, to) = (vm.finite(inputs[0])?, vm.finite(inputs[1])?);
    sequence(vm, (to - from).abs().floor() + 1.0, |index| if to < from { from - index } else { from + index })
}

fn rseq(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let (from, to, count) = (vm.finite(inputs[0])?, vm.finite(inputs[1])?, vm.finite(inputs[2])?);
    if count < 0.0 {
        return Err(bad(inputs[2]));
    }
    sequence(vm, count, |index| from + index * (to - from) / (count - 1.0).max(1.0))
}

const WIDEST_FORM: i64 = 30_000;

fn form(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    // The sum turns minus zero into zero, which is what the original's integers give.
    let number = vm.finite(inputs[0])? + 0.0;
    let text = match vm.integer_in(inputs[1], -WIDEST_FORM..=WIDEST_FORM)? {
        ..0 => printf(&vm.text(inputs[2])?, number).ok_or_else(|| bad(inputs[2]))?,
        width => {
            // To C, a negative precision is none, and that means six.
            let decimals = usize::try_from(vm.integer_in(inputs[2], -WIDEST_FORM..=WIDEST_FORM)?).unwrap_or(6);
            format!("{number:0$.decimals$}", width as usize)
        }
    };
    Ok(vm.heap.word(&text))
}

/// C's conversions for a float, and `%X` for the halves of its bits.
fn printf(format: &str, number: f64) -> Option<String> {
    let mut halves = [number.to_bits() >> 32, number.to_bits() & 0xFFFF_FFFF].into_iter().cycle();
    let (mut text, mut rest) = (String::new(), format);
    while let Some((before, after)) = rest.split_once('%') {
        let (size, after) = after.split_at(after.find(|letter: char| letter.is_alphabetic() || letter == '%')?);
        let (width, decimals) = size.split_once('.').unwrap_or((size, "6"));
        let count = |digits: &str| digits.parse().ok().filter(|&count| count <= WIDEST_FORM as usize);
        let decimals = count(decimals)?;
        let body = match after.chars().next()? {
            'f' => format!("{number:.decimals$}"),
            'e' => {
                let (mantissa, power) = number::scientific(number, decimals);
                format!("{mantissa}e{power:+03}")
            }
            'g' => {
                let mut text = String::new();
                number::write(&mut text, number, decimals);
                text
            }
            'X' => format!("{:X}", halves.next()?),
            'x' => format!("{:x}", halves.next()?),
            '%' => "%".into(),
            _ => return None,
        };
        let columns = count(width.trim_start_matches('-')).unwrap_or(0);
        text += before;
        text += &match width.chars().next() {
            Some('-') => format!("{body:<columns$}"),
            Some('0') => format!("{body:0>columns$}"),
            _ => format!("{body:>columns$}"),
        };
        rest = &after[1..];
    }
    Some(text + rest)
}
