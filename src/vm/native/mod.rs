//! Native code, which Cranelift makes of the programs that turn out to be hot.
//!
//! A *unit* is one program, with its small procedures in line. It does just what the evaluator's inner loop would do,
//! and burns the same fuel. Whatever else comes up, be it an error, a safe point or a primitive that runs Logo, it
//! *leaves*: the native stack is unwound into ordinary frames, and the evaluator goes on from that instruction. The
//! evaluator enters again at the top of a loop or a procedure. So nothing else in the engine ever meets native code,
//! and a change to a definition can simply drop it all.
//!
//! | module | job |
//! |---|---|
//! | `units` | finding what is hot, and keeping and dropping its code |
//! | `plan`, `shape` | what a unit holds, and how the stack looks at each instruction |
//! | `facts`, `in_line` | what is known of values, and which primitives need no call |
//! | `writer`, `slots`, `data`, `numbers`, `control` | translating a plan for Cranelift |
//! | `backend`, `runtime` | making machine code, and what that calls |
#![allow(unsafe_code)]

mod backend;
mod control;
mod data;
mod facts;
mod in_line;
mod numbers;
mod plan;
mod runtime;
mod shape;
mod slots;
mod units;
mod writer;

use super::interrupts::FUEL;
use super::{NativeCode, Signal, Vm};
use crate::value::Value;
use shape::Exit;

/// What entering and leaving cost, and each call that is open on leaving, as a number of the evaluator's instructions.
const COST_OF_ENTERING: i32 = 16;
const COST_OF_UNWINDING: i32 = 4;
/// About how many instructions are done for a unit of fuel.
const WORK_OF_FUEL: i32 = 2;
/// A place is no longer entered once it has lost this much, and cannot have more than this in hand.
const PATIENCE: i32 = 20_000;

#[derive(Default)]
pub struct Native {
    addresses: runtime::Addresses,
    units: units::Units,
    /// Where each unit on the native stack has left, from the innermost outwards.
    exits: Vec<*const Exit>,
    panic: Option<Box<dyn std::any::Any + Send>>,
    /// The fuel that native code has burnt since the last safe point.
    burnt: i32,
}

impl Vm {
    /// Runs native code from `pc` for as long as it can go, if there is any for the stack as it is.
    #[inline(never)]
    pub(super) fn run_native(&mut self) -> Result<(), Signal> {
        let (pc, fuel) = (self.pc, self.fuel);
        self.prepare_units();
        let Some(place) = self.native.units.places.get(&pc).filter(|_| self.native_code != NativeCode::Never) else {
            pc.has_entry.set(self.native_code == NativeCode::Always);
            return Ok(());
        };
        let Some(entry) = place.entries.iter().find(|entry| self.has_shape(&entry.shape)) else {
            self.judge_place(pc, -COST_OF_ENTERING / 4);
            return Ok(());
        };
        let (code, index, size) = (entry.code, entry.index, entry.size);
        let mut hidden = self.trail.len() - entry.shape.trail.len();
        let root = self.frames.len() - entry.shape.frames.len() - 1;
        // Every frame burns fuel, which bounds how far native code can get. Memory that is not touched costs nothing.
        self.frames.reserve(FUEL as usize + 1);
        self.trail.reserve((FUEL as usize + 1) * plan::MOST_BINDINGS);
        self.frames.truncate(root + 1);
        self.trail.truncate(hidden);
        self.take_addresses();
        self.is_in_native_code = true;
        // SAFETY: the unit is current, the stack had the entry's shape, and there is room for all that it can push.
        let result = unsafe {
            let (trail, frame) = (self.trail.as_mut_ptr().add(hidden), self.frames.as_mut_ptr().add(root));
            Value::from_bits(code(self, trail, frame, index))
        };
        self.is_in_native_code = false;
        let burnt = fuel - self.fuel;
        self.native.burnt += burnt;
        let mut gain = burnt.min(FUEL) * WORK_OF_FUEL - COST_OF_ENTERING;
        if result != Value::PENDING {
            self.judge_place(pc, gain + size as i32);
            return self.finish_frame(result);
        }
        while let Some(exit) = self.native.exits.pop() {
            // SAFETY: the exit is of a unit that is still alive, and `hidden` has followed the shapes beneath it.
            let exit = unsafe {
                self.take_shape(&(*exit).shape, hidden);
                &*exit
            };
            gain -= exit.shape.trail.len() as i32;
            hidden += exit.shape.trail.len();
            gain += exit.distance as i32 - if self.native.exits.is_empty() { 0 } else { COST_OF_UNWINDING };
            self.pc = exit.pc;
        }
        self.judge_place(pc, gain);
        if let Some(panic) = self.native.panic.take() {
            std::panic::resume_unwind(panic);
        }
        self.finish_step()
    }

    /// Stops entering at a place where native code leaves again too soon to be of use.
    #[inline]
    fn judge_place(&mut self, pc: super::Pc, gain: i32) {
        let Some(place) = self.native.units.places.get(&pc) else { return };
        place.gain.set((place.gain.get() + gain).clamp(-PATIENCE, PATIENCE));
        if place.gain.get() == -PATIENCE && self.native_code != NativeCode::Always {
            pc.has_entry.set(false);
        }
    }
}
