//! The Atari's 64 KB, with no ROM. The places that programs use for the clock, the controls and the colours are live.

use super::{Atari, frames};
use crate::machine::Machine;
use mos6502::cpu::CPU;
use mos6502::instruction::Nmos6502;
use mos6502::memory::Bus;

/// Three bytes that count frames, the highest first.
const CLOCK: u16 = 18;
const CURSOR_ROW: u16 = 84;
const CURSOR_COLUMN: u16 = 85;
const PADDLES: u16 = 624;
const STICKS: u16 = 632;
const PADDLE_BUTTONS: u16 = 636;
const STICK_BUTTONS: u16 = 644;
/// The colours of the four turtles, the three pens, nothing, and the background. Each is twice Logo's number.
const COLOURS: u16 = 704;
/// Is 255 while no key waits, and a program stores that to forget the keys.
const KEY: u16 = 764;
/// Has a clear bit for each of Start, Select and Option that is down.
const CONSOLE: u16 = 53279;
const RANDOM: u16 = 53770;
/// From here up an Atari has the cartridge, its devices and its ROM.
const END_OF_RAM: u16 = 0xA000;

fn colour(atari: &mut Atari, address: u16) -> Option<&mut u8> {
    match usize::from(address.checked_sub(COLOURS)?) {
        turtle @ 0..4 => Some(&mut atari.players[turtle].colour),
        pen @ 4..=6 => Some(&mut atari.colours[pen - 3]),
        8 => Some(&mut atari.colours[0]),
        _ => None,
    }
}

pub fn examine(machine: &mut Machine, address: u16) -> u8 {
    match address {
        RANDOM => return machine.random.modern.u8(..),
        KEY => return if machine.has_key(false) { 0 } else { 255 },
        STICK_BUTTONS => return u8::from(machine.stick()[2] == 0),
        STICKS => {
            let [across, down, _] = machine.stick();
            return [across > 0, across < 0, down > 0, down < 0]
                .iter()
                .fold(0, |bits, &is_on| bits << 1 | u8::from(!is_on));
        }
        _ => {}
    }
    let frame = frames::number_at(machine.clock.now());
    let Some(atari) = machine.desktop.states.find_mut::<Atari>() else { return 0 };
    let offset = |start: u16| usize::from(address - start);
    match address {
        CLOCK..21 => (frame.wrapping_sub(atari.frames.clock_start) >> (16 - 8 * offset(CLOCK))) as u8,
        CURSOR_ROW => atari.page.cursor.1 as u8,
        CURSOR_COLUMN => atari.page.cursor.0 as u8 + 2,
        PADDLES..STICKS => atari.controls.paddles[offset(PADDLES)],
        STICKS..PADDLE_BUTTONS => 15,
        PADDLE_BUTTONS..STICK_BUTTONS => (!atari.controls.paddle_buttons[offset(PADDLE_BUTTONS)]).into(),
        STICK_BUTTONS..648 => 1,
        CONSOLE => 7,
        _ => colour(atari, address).map(|colour| *colour * 2).unwrap_or_else(|| atari.memory[usize::from(address)]),
    }
}

pub fn deposit(machine: &mut Machine, address: u16, byte: u8) {
    let frame = frames::number_at(machine.clock.now());
    while address == KEY && byte == 255 && machine.desktop.console.read_char().is_some() {}
    let Some(atari) = Atari::of_mut(&mut machine.desktop) else { return };
    let (column, row) = atari.page.cursor;
    match address {
        CLOCK..21 => {
            let mut count = frame.wrapping_sub(atari.frames.clock_start).to_be_bytes();
            count[5 + usize::from(address - CLOCK)] = byte;
            atari.frames.clock_start = frame.wrapping_sub(u64::from_be_bytes(count));
        }
        CURSOR_ROW => atari.page.set_cursor(column, byte.into()),
        CURSOR_COLUMN => atari.page.set_cursor(byte.saturating_sub(2).into(), row),
        END_OF_RAM.. => {}
        _ => match colour(atari, address) {
            Some(colour) => *colour = byte / 2,
            None => atari.memory[usize::from(address)] = byte,
        },
    }
}

/// Why machine code did not return.
pub enum CodeFault {
    /// The interrupt flag has been raised.
    Interrupted,
    /// It went to this address in the ROM.
    NoRoutine(u16),
    /// It met a BRK or an instruction that halts the processor at this address.
    Halted(u16),
}

struct Board<'a>(&'a mut Machine);

impl Bus for Board<'_> {
    fn get_byte(&mut self, address: u16) -> u8 {
        examine(self.0, address)
    }

    fn set_byte(&mut self, address: u16, byte: u8) {
        deposit(self.0, address, byte);
    }
}

/// Runs a routine of 6502 code until it returns.
pub fn call(machine: &mut Machine, start: u16) -> Result<(), CodeFault> {
    /// The address that the routine returns to.
    const LOGO: u16 = 0xFFFF;
    const BRK: u8 = 0;
    let mut cpu = CPU::new(Board(machine), Nmos6502);
    cpu.memory.set_bytes(0x1FE, &(LOGO - 1).to_le_bytes());
    (cpu.registers.stack_pointer.0, cpu.registers.program_counter) = (0xFD, start);
    for step in 1_u64.. {
        let at = cpu.registers.program_counter;
        match at {
            LOGO if step > 1 => break,
            END_OF_RAM.. => return Err(CodeFault::NoRoutine(at)),
            _ if cpu.memory.get_byte(at) == BRK || !cpu.single_step() => return Err(CodeFault::Halted(at)),
            _ if step % 1024 != 0 => {}
            _ if cpu.memory.0.interrupt.is_raised() => return Err(CodeFault::Interrupted),
            // An instruction took about two microseconds, which is two steps of virtual time.
            _ => cpu.memory.0.tick(2048),
        }
    }
    Ok(())
}
