//! The sizes, places and times that MSWLogo's words take. The later versions refuse inputs that the earlier ones
//! rounded or ignored.

use crate::error::{Error, Kind};
use crate::value::Value;
use crate::vm::{DONE, Outcome, Signal, Vm, bad};

pub fn is_strict(vm: &Vm) -> bool {
    vm.dialect.profile.computer.strict_devices
}

/// A number that a strict dialect wants whole, and within 32 bits.
pub fn whole(vm: &Vm, input: Value) -> Result<f64, Signal> {
    let will_do = |&number: &f64| !is_strict(vm) || f64::from(number as i32) == number;
    Some(vm.finite(input)?).filter(will_do).ok_or_else(|| bad(input))
}

/// A number that a strict dialect wants whole, and not negative.
pub fn natural(vm: &Vm, input: Value) -> Result<f64, Signal> {
    Some(whole(vm, input)?).filter(|&number| !is_strict(vm) || number >= 0.0).ok_or_else(|| bad(input))
}

/// A list of sizes, which a strict dialect wants neither negative nor beyond 32 bits.
pub fn sizes<const N: usize>(vm: &Vm, input: Value) -> Result<[f64; N], Signal> {
    let will_do = |size: &f64| !is_strict(vm) || (0.0..=i32::MAX.into()).contains(size);
    Some(vm.numbers(input)?).filter(|sizes| sizes.iter().all(will_do)).ok_or_else(|| bad(input))
}

/// A mistake that is an error in a strict dialect, and is passed over in any other.
pub fn refuse(vm: &Vm, error: impl Into<Signal>) -> Outcome {
    if is_strict(vm) { Err(error.into()) } else { DONE }
}

/// The error of a device, which is of a finer kind in a dialect that has words for that.
pub fn fault(finer: Kind, why: &str) -> Signal {
    Error::new(Kind::Device).because(why).or_finer(finer, Value::NOTHING).into()
}
