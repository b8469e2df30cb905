//! The Apple II's 6502, which runs a program's machine code in the simulated memory.
//!
//! Such code keeps time by counting cycles, so it always runs at the Apple's own speed: in short slices, each of which
//! becomes a piece of sound. There is no ROM. The few routines of the monitor that programs call are in `monitor.rs`.

mod monitor;

use super::memory::{self, AppleState, SPEAKER};
use crate::audio::Note;
use crate::machine::Machine;
use mos6502::cpu::CPU;
use mos6502::instruction::Cmos6502;
use mos6502::memory::Bus;
use std::ops::Range;
use std::time::Duration;

const CYCLES_A_SECOND: f64 = 1_020_484.0;
const CYCLES_A_SAMPLE: u64 = 23;
/// About a fiftieth of a second.
const SLICE: u64 = 900 * CYCLES_A_SAMPLE;
/// What is left of the speaker's level after one sample. A cone that is not moved falls silent.
const DECAY: f32 = 0.997;
/// Code that has fallen behind the clock may catch up by this much.
const SLACK: Duration = Duration::from_millis(20);

/// Has its top bit clear while the beam goes back to the top of the screen.
const BLANKING: u16 = 0xC019;
const CYCLES_A_FRAME: u64 = 17_030;
const CYCLES_SHOWN: u64 = 12_480;
/// Each has its top bit set for a time after the trigger is touched, the longer the further its paddle is turned.
const PADDLES: Range<u16> = 0xC064..0xC068;
const PADDLE_TRIGGER: u16 = 0xC070;
const CYCLES_A_PADDLE_STEP: u64 = 11;

/// From here up an Apple has its devices and ROM.
const END_OF_RAM: u16 = 0xC000;
/// The address that the routine returns to, which is no routine of the monitor's.
const LOGO: u16 = 0xFFFF;
const STACK: u16 = 0x100;
const BRK: u8 = 0;

/// Why machine code did not return.
pub enum CodeFault {
    /// The interrupt flag has been raised.
    Interrupted,
    /// It went to this address in the ROM, where we have no routine.
    NoRoutine(u16),
    /// It met a BRK or an instruction that halts the processor at this address.
    Halted(u16),
}

/// The memory, and the devices that are timed by cycles.
struct Board<'a> {
    machine: &'a mut Machine,
    cycles: u64,
    /// The cycles at which the speaker has been flipped and not yet heard, and the one up to which it has been heard.
    flips: Vec<u64>,
    heard_until: u64,
    /// The speaker's level; `None` until it is first flipped.
    level: Option<f32>,
    paddles_triggered: u64,
}

impl Board<'_> {
    /// True if the address is one of those that only need to be touched.
    fn touch(&mut self, address: u16) -> bool {
        match address {
            _ if usize::from(address) == SPEAKER => self.flips.push(self.cycles),
            PADDLE_TRIGGER => self.paddles_triggered = self.cycles,
            _ => return false,
        }
        true
    }

    /// Plays what the speaker has done since this was last called, and lets that much time pass.
    fn end_slice(&mut self) {
        let cycles = std::mem::replace(&mut self.heard_until, self.cycles)..self.cycles;
        let length = Duration::from_secs_f64((cycles.end - cycles.start) as f64 / CYCLES_A_SECOND);
        let machine = &mut *self.machine;
        let until = if self.level.is_none() && self.flips.is_empty() {
            machine.states.get_mut::<AppleState>().code_ends =
                machine.states.get_mut::<AppleState>().code_ends.max(machine.clock.now().saturating_sub(SLACK))
                    + length;
            machine.states.get_mut::<AppleState>().code_ends
        } else {
            let (level, mut flips) = (self.level.get_or_insert(-0.0), self.flips.drain(..).peekable());
            let sample = |start: u64| {
                let mut sum = 0.0;
                for cycle in start..start + CYCLES_A_SAMPLE {
                    while flips.next_if(|&flip| flip <= cycle).is_some() {
                        *level = -level.signum();
                    }
                    sum += *level;
                }
                *level *= DECAY;
                sum / CYCLES_A_SAMPLE as f32
            };
            let samples = cycles.step_by(CYCLES_A_SAMPLE as usize).map(sample).collect();
            // The next slice is run while this one is heard, so that no gap comes between them.
            let (start, end) =
                machine.play(vec![Note::beeper(samples, CYCLES_A_SECOND / CYCLES_A_SAMPLE as f64, length)]);
            machine.states.get_mut::<AppleState>().code_ends = end;
            start
        };
        machine.pass_time_until(until);
    }
}

impl Bus for Board<'_> {
    fn get_byte(&mut self, address: u16) -> u8 {
        match address {
            _ if self.touch(address) => 0,
            BLANKING => u8::from(self.cycles % CYCLES_A_FRAME < CYCLES_SHOWN) << 7,
            _ if PADDLES.contains(&address) => {
                let turn = memory::paddle(self.machine, (address - PADDLES.start).into());
                u8::from(self.cycles - self.paddles_triggered < u64::from(turn) * CYCLES_A_PADDLE_STEP) << 7
            }
            _ => memory::examine(self.machine, 0, address.into()),
        }
    }

    fn set_byte(&mut self, address: u16, byte: u8) {
        if !self.touch(address) {
            memory::deposit(self.machine, 0, address.into(), byte);
        }
    }
}

type Processor<'a> = CPU<Board<'a>, Cmos6502>;

/// Does the monitor's routine at the program counter, and returns from it.
fn call_monitor(processor: &mut Processor) -> Result<(), CodeFault> {
    let (registers, machine) = (&mut processor.registers, &mut *processor.memory.machine);
    processor.cycles +=
        monitor::do_monitor_routine(machine, registers).ok_or(CodeFault::NoRoutine(registers.program_counter))?;
    let mut pull = || {
        registers.stack_pointer.0 = registers.stack_pointer.0.wrapping_add(1);
        memory::examine(machine, 0, usize::from(STACK) + usize::from(registers.stack_pointer.0))
    };
    registers.program_counter = u16::from_le_bytes([pull(), pull()]).wrapping_add(1);
    Ok(())
}

fn run(processor: &mut Processor) -> Result<(), CodeFault> {
    loop {
        let address = processor.registers.program_counter;
        match address {
            LOGO => return Ok(()),
            END_OF_RAM.. => call_monitor(processor)?,
            _ if processor.memory.get_byte(address) == BRK || !processor.single_step() => {
                return Err(CodeFault::Halted(address));
            }
            _ => {}
        }
        let board = &mut processor.memory;
        board.cycles = processor.cycles;
        if board.cycles - board.heard_until >= SLICE {
            board.end_slice();
            board.machine.tick(0);
            if board.machine.interrupt.is_raised() {
                return Err(CodeFault::Interrupted);
            }
        }
    }
}

/// Runs the subroutine at an address until it returns.
pub fn call_machine_code(machine: &mut Machine, address: u16) -> Result<(), CodeFault> {
    let board = Board { machine, cycles: 0, flips: Vec::new(), heard_until: 0, level: None, paddles_triggered: 0 };
    let mut processor = Processor::new(board, Cmos6502);
    processor.memory.set_word(STACK + 0xFE, LOGO - 1);
    (processor.registers.stack_pointer.0, processor.registers.program_counter) = (0xFD, address);
    let outcome = run(&mut processor);
    processor.memory.end_slice();
    outcome
}
