//! The Apple II's text screen, paddles, memory and printer.

use crate::error::{Error, Kind};
use crate::platforms::apple2::memory::{self, AppleState};
use crate::platforms::apple2::processor::{self, CodeFault};
use crate::platforms::apple2::screen::{self, Apple, ROWS};
use crate::primitives::files::streams::open_printer;
use crate::primitives::files::whole_files::{self, failed};
use crate::primitives::{op, pure};
use crate::storage;
use crate::value::Value;
use crate::vm::{DONE, Operation, Outcome, Signal, Vm, bad};

pub const OPERATIONS: &[Operation] = &[
    op("apple.set_cursor", set_cursor),
    pure("apple.width", |vm, _| Ok(apple(vm)?.page.columns.into())),
    op("apple.set_width", set_width),
    op("apple.paddle", |vm, inputs| {
        vm.integer_in(inputs[0], 0..=3).map(|number| memory::paddle(&mut vm.machine, number as usize).into())
    }),
    op("apple.button", |vm, inputs| {
        vm.integer_in(inputs[0], 0..=2).map(|number| memory::is_button_down(&mut vm.machine, number as usize).into())
    }),
    op("apple.examine", |vm, inputs| examine(vm, 0, inputs[0])),
    op("apple.examine_auxiliary", |vm, inputs| examine(vm, 1, inputs[0])),
    op("apple.deposit", |vm, inputs| deposit(vm, 0, inputs)),
    op("apple.deposit_auxiliary", |vm, inputs| deposit(vm, 1, inputs)),
    op("apple.load_bytes", load_bytes),
    op("apple.save_bytes", save_bytes),
    op("apple.call", call),
    op("apple.monitor", |_, _| Err(Error::new(Kind::Unavailable).because("THERE IS NO MONITOR ROM").into())),
    pure("apple.form", form),
    op("apple.printer", printer),
    op("apple.load_help", |vm, inputs| {
        vm.machine.states.get_mut::<AppleState>().help = storage::decode(&whole_files::read(vm, inputs[0])?);
        DONE
    }),
    op("apple.version", |vm, _| {
        vm.print(&format!("{}, in powerlogo {}\n", vm.dialect.profile.title, env!("CARGO_PKG_VERSION")));
        DONE
    }),
];

pub fn no_apple() -> Signal {
    Error::new(Kind::Unavailable).because("there is no Apple screen").into()
}

fn apple(vm: &mut Vm) -> Result<&mut Apple, Signal> {
    screen::apple_mut(&mut vm.machine.desktop).ok_or_else(no_apple)
}

fn set_cursor(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let [column, row] = vm.numbers::<2>(inputs[0])?.map(f64::trunc);
    if !(0.0..apple(vm)?.page.columns as f64).contains(&column) || !(0.0..ROWS as f64).contains(&row) {
        return Err(bad(inputs[0]));
    }
    vm.machine.place_cursor(Some((column as usize, row as usize)));
    DONE
}

fn set_width(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let columns =
        Some(vm.natural(inputs[0])?).filter(|columns| matches!(columns, 40 | 80)).ok_or_else(|| bad(inputs[0]))?;
    apple(vm)?.page.columns = columns;
    screen::clear_text(&mut vm.machine.desktop);
    DONE
}

/// An address may be given as BASIC gave it, less 65536.
fn address(vm: &Vm, input: Value) -> Result<usize, Signal> {
    Ok(usize::from(vm.integer_in(input, -0xFFFF..=0xFFFF)? as u16))
}

/// Logo's own things are not in the Apple's memory. Each is said to be somewhere that nothing else uses.
fn examine(vm: &mut Vm, bank: usize, input: Value) -> Outcome {
    if vm.numeric(input).is_none() {
        return Ok((0x6000 + vm.heap.hash(input) % 0x1000 * 5).into());
    }
    address(vm, input).map(|address| memory::examine(&mut vm.machine, bank, address).into())
}

fn deposit(vm: &mut Vm, bank: usize, inputs: &[Value]) -> Outcome {
    let (address, byte) = (address(vm, inputs[0])?, vm.integer(inputs[1])? as u8);
    memory::deposit(&mut vm.machine, bank, address, byte);
    DONE
}

fn call(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let unavailable = |what: &str, address: u16| {
        Err(Error::new(Kind::Unavailable).because(format!("{what} AT {address} (${address:04X})")).into())
    };
    let start = address(vm, inputs[0])? as u16;
    match processor::call_machine_code(&mut vm.machine, start) {
        Ok(()) => DONE,
        Err(CodeFault::Interrupted) => Err(Error::new(Kind::Stopped).into()),
        Err(CodeFault::NoRoutine(address)) => unavailable("THERE IS NO ROM ROUTINE", address),
        Err(CodeFault::Halted(address)) => unavailable("THE 6502 HALTED", address),
    }
}

/// A number with its decimals cut off or padded to a count, in a field of some width. One that does not fit is refused.
fn form(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let number = vm.finite(inputs[0])?;
    let (width, decimals) = (vm.integer_in(inputs[1], 0..=255)? as usize, vm.integer_in(inputs[2], 0..=255)? as usize);
    // What is cut is the six digits that a decimal shows, so that 2.3 does not become 2.29.
    let shown = if number.fract() == 0.0 { number } else { format!("{number:.5e}").parse().unwrap_or(number) };
    let digits = shown.to_string();
    let (whole, fraction) = digits.split_once('.').unwrap_or((&digits, ""));
    let text = if decimals == 0 { whole.into() } else { format!("{whole}.{fraction:0<decimals$.decimals$}") };
    if text.len() > width {
        return Err(bad(inputs[0]));
    }
    Ok(vm.heap.word(&format!("{text:>width$}")))
}

pub(super) fn load_bytes(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let (start, bytes) = (address(vm, inputs[1])?, whole_files::read(vm, inputs[0])?);
    if start + bytes.len() > 1 << 16 {
        return Err(Error::new(Kind::OutOfMemory).into());
    }
    (start..).zip(bytes).for_each(|(address, byte)| memory::deposit(&mut vm.machine, 0, address, byte));
    DONE
}

pub(super) fn save_bytes(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let start = address(vm, inputs[1])?;
    let length = vm.integer_in(inputs[2], 0..=(1 << 16) - start as i64)? as usize;
    let bytes: Vec<u8> = (start..start + length).map(|address| memory::examine(&mut vm.machine, 0, address)).collect();
    whole_files::write(vm, inputs[0], &bytes)
}

/// The input is the printer's slot. With eight added to it, text goes to the screen too.
fn printer(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let number = vm.integer_in(inputs[0], 0..=15)?;
    if number % 8 == 6 {
        return Err(Error::new(Kind::Unavailable).because("SLOT 6 WOULD RESTART THE APPLE").into());
    }
    vm.machine.files.save(None).map_err(failed(inputs[0]))?;
    vm.machine.files.dribble = open_printer(vm, (number % 8).into(), Value::NOTHING)?;
    vm.machine.files.dribbles_only = (1..8).contains(&number);
    DONE
}
