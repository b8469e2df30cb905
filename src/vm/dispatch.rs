//! The inner loop. Each instruction tries its common case here, then [`Vm::step_in_place`] where that may be,
//! and otherwise leaves all to [`Vm::perform`].
#![allow(unsafe_code)]

use super::frames::{Extent, Frame, FrameKind, Saved};
use super::in_place::Step;
use super::perform::PRIMITIVE_COST;
use super::program::Pc;
use super::{Signal, Vm};
use crate::compile::Opcode;
use crate::value::{List, Numbers, Value};
use crate::workspace::Slot;

/// The workspace's values, without bounds checks. Every slot in code was allocated by the workspace, whose vector
/// never shrinks; it may move whenever the loop calls out, so the loop then takes a new view.
#[derive(Clone, Copy)]
struct Values(*mut Value);

impl Values {
    #[inline(always)]
    fn get(self, slot: Slot) -> Value {
        // SAFETY: see above.
        unsafe { *self.0.add(slot.index()) }
    }

    #[inline(always)]
    fn set(self, slot: Slot, value: Value) {
        // SAFETY: see above.
        unsafe { *self.0.add(slot.index()) = value }
    }

    #[inline(always)]
    fn float(self, slot: Slot) -> f64 {
        self.get(slot).as_float()
    }
}

/// Why the inner loop has stopped, with `pc` at an instruction that has not been done.
enum Stop {
    OutOfFuel,
    /// There may be native code for it.
    Entry,
    Uncommon,
    Unfinished,
}

impl Vm {
    /// Runs until something needs more than an instruction can do.
    pub(super) fn dispatch(&mut self) -> Signal {
        loop {
            if self.pc.has_entry.get()
                && self.fuel >= 0
                && let Err(signal) = self.run_native()
            {
                return signal;
            }
            let done = match self.run_inner_loop() {
                Stop::OutOfFuel => {
                    self.sample();
                    self.safe_point()
                }
                Stop::Entry => Ok(()),
                Stop::Uncommon => self.perform(),
                Stop::Unfinished => self.finish_step(),
            };
            if let Err(signal) = done {
                return signal;
            }
        }
    }

    #[inline(never)]
    fn run_inner_loop(&mut self) -> Stop {
        if self.fuel < 0 {
            return Stop::OutOfFuel;
        }
        loop {
            let stop = self.run_common_cases();
            let pc = self.pc;
            if !matches!(stop, Stop::Uncommon) || !pc.site.is_in_place || pc.opcode.get() == Opcode::Reparse {
                return stop;
            }
            self.pc = match self.step_in_place(pc) {
                Step::Next => pc.next(),
                Step::Jump => pc.target(),
                Step::Refused => return Stop::Uncommon,
                Step::Unfinished => return Stop::Unfinished,
            };
        }
    }

    #[inline(always)]
    fn run_common_cases(&mut self) -> Stop {
        let values = Values(self.workspace.values.as_mut_ptr());
        let (mut pc, mut fuel) = (self.pc, self.fuel);

        macro_rules! stop {
            ($why:expr) => {{
                (self.pc, self.fuel) = (pc, fuel);
                return $why;
            }};
        }
        /// Goes to an instruction by way of a safe point.
        macro_rules! safely {
            ($to:expr) => {{
                pc = $to;
                fuel -= 1;
                if fuel < 0 {
                    stop!(Stop::OutOfFuel);
                }
                if pc.has_entry.get() {
                    stop!(Stop::Entry);
                }
                continue;
            }};
        }
        /// Does what burns the fuel of a primitive.
        macro_rules! as_primitive {
            ($work:expr) => {{
                $work;
                fuel -= PRIMITIVE_COST;
                if fuel < 0 {
                    pc = pc.next();
                    stop!(Stop::OutOfFuel);
                }
            }};
        }
        // Whatever is not a number reads as a NaN, and so makes the result one.
        macro_rules! arithmetic {
            ($result:expr) => {{
                let result: f64 = $result;
                if !result.is_finite() {
                    break;
                }
                values.set(pc.d(), Value::from_ordered(result));
            }};
        }
        macro_rules! narrow {
            ($operator:tt, $keeps_integers:literal) => {{
                let (a, b) = (values.get(pc.a), values.get(pc.b));
                if $keeps_integers && a.is_number() && b.is_number() {
                    let result = a.as_float() $operator b.as_float();
                    values.set(pc.d(), Value::from_ordered(or_break!(Some(result).filter(|result| result.abs() <= f64::from(i32::MAX)))));
                } else {
                    pc.site.is_general.set(true);
                    // A large integer is no single, and is left to the primitive.
                    let result = or_break!(a.as_single()) $operator or_break!(b.as_single());
                    let numbers = if pc.flag { Numbers::Padded } else { Numbers::Terse };
                    values.set(pc.d(), or_break!(numbers.decimal(result)));
                }
            }};
        }
        macro_rules! compare {
            ($operator:tt) => {{
                let (mut a, mut b) = (values.float(pc.a), values.float(pc.b));
                if a.is_nan() || b.is_nan() {
                    (a, b) = (values.get(pc.a).widened(), values.get(pc.b).widened());
                    if a.is_nan() || b.is_nan() {
                        break;
                    }
                }
                pc = pc.jump_if((a $operator b) == pc.flag);
                continue;
            }};
        }
        macro_rules! or_break {
            ($option:expr) => {
                match $option {
                    Some(value) => value,
                    None => break,
                }
            };
        }

        loop {
            match pc.opcode.get() {
                Opcode::Move => values.set(pc.d(), or_break!(values.get(pc.a).present())),
                Opcode::Copy => values.set(pc.d(), values.get(pc.a)),
                Opcode::Add => arithmetic!(values.float(pc.a) + values.float(pc.b)),
                Opcode::Subtract => arithmetic!(values.float(pc.a) - values.float(pc.b)),
                Opcode::Multiply => arithmetic!(values.float(pc.a) * values.float(pc.b)),
                Opcode::Divide => arithmetic!(values.float(pc.a) / values.float(pc.b)),
                Opcode::AddNarrow => narrow!(+, true),
                Opcode::SubtractNarrow => narrow!(-, true),
                Opcode::MultiplyNarrow => narrow!(*, true),
                Opcode::DivideNarrow => narrow!(/, false),
                Opcode::Remainder => {
                    let (a, b) = (or_break!(values.get(pc.a).as_whole()), or_break!(values.get(pc.b).as_whole()));
                    values.set(pc.d(), or_break!(a.checked_rem(b)).into());
                }
                Opcode::Modulo => as_primitive!({
                    let (a, b) = (or_break!(values.get(pc.a).as_whole()), or_break!(values.get(pc.b).as_whole()));
                    values.set(pc.d(), or_break!(a.checked_rem_euclid(b).filter(|_| b > 0)).into());
                }),
                Opcode::SquareRoot => as_primitive!(arithmetic!(values.float(pc.a).sqrt())),
                Opcode::Truncate => as_primitive!(arithmetic!(values.float(pc.a).trunc())),
                Opcode::Round => as_primitive!(arithmetic!(values.float(pc.a).round())),
                Opcode::Absolute => as_primitive!(arithmetic!(values.float(pc.a).abs())),
                Opcode::Negate => as_primitive!(arithmetic!(-values.float(pc.a))),
                Opcode::Function => {
                    as_primitive!(values.set(pc.d(), or_break!(self.function(pc, values.get(pc.a)).present())));
                }
                Opcode::First => values.set(pc.d(), self.heap.first(or_break!(values.get(pc.a).as_cell()))),
                Opcode::ButFirst => values.set(pc.d(), self.heap.rest(or_break!(values.get(pc.a).as_cell())).into()),
                Opcode::FirstPut => {
                    let (first, rest) = (or_break!(values.get(pc.a).present()), or_break!(values.get(pc.b).as_list()));
                    values.set(pc.d(), self.heap.cons(first, rest).into());
                }
                Opcode::Item => {
                    values.set(pc.d(), *or_break!(self.heap.nested_slot(values.get(pc.b), [values.get(pc.a)])))
                }
                Opcode::SetItem => {
                    // A list or an array might hold the array itself, which the primitive looks for.
                    let item = or_break!(Some(values.get(pc.d())).filter(|item| item.is_word()));
                    *or_break!(self.heap.nested_slot(values.get(pc.b), [values.get(pc.a)])) = item;
                }
                Opcode::NestedItem => {
                    as_primitive!(values.set(pc.d(), *or_break!(self.nested_slot(&pc.site.call.inputs, values))));
                }
                Opcode::SetNestedItem => as_primitive!({
                    let item = or_break!(Some(values.get(pc.d())).filter(|item| item.is_word()));
                    let inputs = &pc.site.call.inputs;
                    *or_break!(self.nested_slot(&inputs[..inputs.len() - 1], values)) = item;
                }),

                Opcode::Jump => {
                    pc = pc.target();
                    continue;
                }
                Opcode::Loop => safely!(pc.target()),
                Opcode::IfTrue => {
                    let test = values.get(pc.a);
                    if test != Value::TRUE && test != Value::FALSE {
                        break;
                    }
                    pc = pc.jump_if((test == Value::TRUE) == pc.flag);
                    continue;
                }
                Opcode::IfLess => compare!(<),
                Opcode::IfLessOrEqual => compare!(<=),
                Opcode::IfEqual => compare!(==),
                Opcode::IfEmpty => {
                    pc = pc.jump_if(or_break!(values.get(pc.a).present()).is_empty() == pc.flag);
                    continue;
                }
                Opcode::Repeat => {
                    while let Some(local) = self.trail.pop_if(|saved| saved.slot != Slot::REPCOUNT) {
                        values.set(local.slot, local.old);
                    }
                    let count = values.float(Slot::REPCOUNT) + 1.0;
                    if count <= values.float(pc.a) {
                        values.set(Slot::REPCOUNT, Value::from_ordered(count));
                        safely!(pc.target());
                    }
                }
                Opcode::For => {
                    let inputs = &pc.site.call.inputs;
                    let (limit, step) = (values.float(inputs[0]), values.float(inputs[1]));
                    let counter = values.float(pc.a) + if pc.flag { step } else { 0.0 };
                    if if step < 0.0 { counter >= limit } else { counter <= limit } {
                        values.set(pc.a, Value::from_ordered(counter));
                        values.set(pc.b, Value::from_ordered(counter));
                        safely!(pc.target());
                    }
                }
                Opcode::Next => {
                    let data = values.get(pc.a);
                    if !data.is_empty() {
                        let (item, rest) = match data.as_list() {
                            Some(cell) => (self.heap.first(cell), self.heap.rest(cell).into()),
                            None => {
                                pc.site.is_general.set(true);
                                or_break!(self.heap.split_word(data))
                            }
                        };
                        values.set(pc.a, rest);
                        values.set(pc.b, item);
                        if pc.flag {
                            values.set(Slot::POSITION, (values.float(Slot::POSITION) + 1.0).into());
                        }
                        safely!(pc.target());
                    }
                }
                Opcode::Collect => {
                    if pc.flag && values.get(pc.d()).as_list().is_some() {
                        break;
                    }
                    let cell = self.heap.cons(values.get(pc.d()), List::EMPTY);
                    match values.get(pc.b).as_cell() {
                        Some(last) => self.heap.set_rest(last, cell),
                        None => values.set(pc.a, cell.into()),
                    }
                    values.set(pc.b, cell.into());
                }

                Opcode::Bind => {
                    let extent = if pc.flag { Extent::Wall } else { Extent::Scoped };
                    self.trail.push(Saved { old: values.get(pc.d()), slot: pc.d(), extent });
                    values.set(pc.d(), values.get(pc.a));
                }
                Opcode::Guard => {
                    if values.get(pc.a) != pc.site.key.get() {
                        break;
                    }
                }
                Opcode::Call => safely!(or_break!(self.linked_call(pc, values))),
                Opcode::TailCall => safely!(or_break!(self.linked_tail_call(pc, values))),
                Opcode::Return => {
                    let result = values.get(pc.a);
                    let frame = *or_break!(self.frames.last());
                    // The locals that a list has made outlast it, unless they are behind a wall.
                    let lowest = self.trail.get(frame.trail as usize);
                    let plain = frame.kind == FrameKind::Procedure
                        || lowest.is_none_or(|lowest| frame.kind == FrameKind::List && lowest.extent == Extent::Wall);
                    if !plain || !frame.want.accepts(result) || (pc.flag && result.is_nothing()) {
                        break;
                    }
                    self.frames.pop();
                    self.restore_unchecked(frame.trail as usize, values);
                    values.set(frame.slot, result);
                    pc = frame.ret;
                    continue;
                }
                Opcode::Unbind => {
                    match self.trail.pop_if(|saved| saved.slot == pc.d() && saved.extent != Extent::Local) {
                        Some(saved) => values.set(saved.slot, saved.old),
                        None => break,
                    }
                }
                Opcode::Local => {
                    let (value, frame) = (values.get(pc.a), *or_break!(self.frames.last()));
                    if frame.kind != FrameKind::Procedure || (pc.flag && value.is_nothing()) {
                        break;
                    }
                    if !self.is_bound_since(pc.d(), frame.trail as usize) {
                        self.trail.push(Saved { old: values.get(pc.d()), slot: pc.d(), extent: Extent::Local });
                    }
                    values.set(pc.d(), value);
                }
                Opcode::Primitive | Opcode::Exit | Opcode::Reparse | Opcode::Resume => break,
            }
            pc = pc.next();
        }
        stop!(Stop::Uncommon)
    }

    /// The item that some indices lead to, in the array that comes after them.
    #[inline(always)]
    fn nested_slot(&mut self, inputs: &[Slot], values: Values) -> Option<&mut Value> {
        let (&array, indices) = inputs.split_last()?;
        self.heap.nested_slot(values.get(array), indices.iter().map(|&index| values.get(index)))
    }

    #[inline(always)]
    fn restore_unchecked(&mut self, length: usize, values: Values) {
        for saved in self.trail[length..].iter().rev() {
            values.set(saved.slot, saved.old);
        }
        self.trail.truncate(length);
    }

    /// Calls the procedure that the site is linked to, and gives its first instruction.
    #[inline(always)]
    fn linked_call(&mut self, pc: Pc, values: Values) -> Option<Pc> {
        let site = pc.site;
        if values.get(site.guard.get()) != site.key.get() {
            return None;
        }
        let trail = self.trail.len();
        for &(to, from) in &site.moves().pairs {
            let value = values.get(from);
            // A temporary that is only being saved may be empty.
            if value.is_nothing() && self.trail.len() - trail >= site.moves().bound_from {
                self.restore_unchecked(trail, values);
                return None;
            }
            self.trail.push(Saved { old: values.get(to), slot: to, extent: Extent::Local });
            values.set(to, value);
        }
        let (ret, want) = (pc.next(), site.call.target.want);
        self.frames.push(Frame { ret, site, trail: trail as u32, slot: pc.d(), want, kind: FrameKind::Procedure });
        Some(site.entry.get())
    }

    /// Calls the linked procedure in the caller's frame, whose bindings stay.
    #[inline(always)]
    fn linked_tail_call(&mut self, pc: Pc, values: Values) -> Option<Pc> {
        let site = pc.site;
        let frame = self.frames.last_mut()?;
        if values.get(site.guard.get()) != site.key.get() {
            return None;
        }
        let Some(want) = frame.want.and(site.call.target.want).filter(|_| frame.kind == FrameKind::Procedure) else {
            return if site.call.target.tail == crate::compile::Tail::Frame {
                self.linked_call(pc, values)
            } else {
                None
            };
        };
        let moves = site.moves();
        let pairs = &moves.pairs[moves.changed_from.unwrap_or(moves.bound_from)..];
        if pairs.iter().any(|&(_, from)| values.get(from).is_nothing() && from != Slot::SCRATCH) {
            return None;
        }
        frame.want = want;
        if site.owned {
            frame.site = site;
        }
        let floor = frame.trail as usize;
        for &(to, from) in pairs {
            if moves.changed_from.is_none() && !self.trail[floor..].iter().any(|saved| saved.slot == to) {
                self.trail.push(Saved { old: values.get(to), slot: to, extent: Extent::Local });
            }
            values.set(to, values.get(from));
        }
        Some(site.entry.get())
    }
}
