//! Native code for branches, loops, bindings and calls.

use super::facts::Fact;
use super::plan::Node;
use super::runtime;
use super::shape::Shape;
use super::writer::{FLAGS, Writer};
use crate::compile::{Opcode, Want};
use crate::value::Value;
use crate::vm::frames::{Frame, Saved};
use crate::vm::program::Pc;
use crate::workspace::Slot;
use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::{Block, InstBuilder, Value as Register, types};
use std::mem::offset_of;
use std::rc::Rc;

/// The offset from the unit's trail of the value that a binding hides.
fn hidden(binding: usize) -> usize {
    binding * size_of::<Saved>() + offset_of!(Saved, old)
}

impl<'a> Writer<'a> {
    pub fn control(&mut self, node: &Node) {
        let pc = node.pc;
        match pc.opcode.get() {
            Opcode::IfTrue => return self.test(node),
            Opcode::IfLess | Opcode::IfLessOrEqual | Opcode::IfEqual => {
                let outcome = self.comparison(pc);
                self.release_inputs(pc);
                return self.branch(node, outcome, pc.flag);
            }
            Opcode::IfEmpty => {
                self.require_present(pc.a);
                // The empty word and the empty list differ in one bit.
                let (bits, list) = (self.bits(pc.a), Value::EMPTY_LIST.bits() as i64);
                let as_list = self.builder.ins().bor_imm(bits, list ^ Value::EMPTY_WORD.bits() as i64);
                let is_empty = self.builder.ins().icmp_imm(IntCC::Equal, as_list, list);
                self.release_inputs(pc);
                return self.branch(node, is_empty, pc.flag);
            }
            Opcode::Repeat => return self.repeat(node),
            Opcode::For => return self.count(node),
            Opcode::Next => return self.next_item(node),
            Opcode::Return => return self.finish_procedure(node),
            Opcode::Jump => {}
            Opcode::Loop => self.burnt += 1,
            Opcode::Bind | Opcode::Local => {
                if pc.flag && pc.opcode.get() == Opcode::Local {
                    self.require_present(pc.a);
                }
                let value = self.fetch(pc.a);
                self.reshape(&node.shape, self.shape_after(node));
                self.set(pc.d(), value);
            }
            Opcode::Unbind => self.reshape(&node.shape, self.shape_after(node)),
            Opcode::Guard => self.require_link(pc.a, pc),
            Opcode::Call => self.call(node, self.shape_after(node)),
            Opcode::TailCall => self.tail_call(node),
            opcode => unreachable!("{opcode:?} is never planned"),
        }
        self.go_on(node);
    }

    fn shape_after(&self, node: &Node) -> &'a Shape {
        &self.plan.nodes[node.next.expect("the instruction leads on")].shape
    }

    /// Commits, and makes or undoes the bindings by which two shapes differ. A new binding has yet to be set.
    fn reshape(&mut self, from: &Shape, to: &Shape) {
        self.commit();
        for (index, &(slot, _)) in from.trail.iter().enumerate().skip(to.trail.len()).rev() {
            let old = self.load(types::I64, self.trail, hidden(index));
            self.set(slot, Fact { bits: Some(old), ..Fact::default() });
            // Reading it again is cheaper than keeping a register for it.
            self.facts.remove(&slot.index());
        }
        for (index, &(slot, _)) in to.trail.iter().enumerate().skip(from.trail.len()) {
            let old = self.fetch(slot);
            let old = self.register(old);
            self.store(old, self.trail, hidden(index));
        }
    }

    fn test(&mut self, node: &Node) {
        let bits = self.bits(node.pc.a);
        let truth = self.builder.ins().iadd_imm(bits, Value::FALSE.bits().wrapping_neg() as i64);
        self.require_compared(IntCC::UnsignedLessThanOrEqual, truth, 1);
        self.branch(node, truth, node.pc.flag);
    }

    /// Commits, and gives what will be left of the fuel if a loop takes another turn.
    fn fuel_after_turn(&mut self) -> Register {
        let left = self.require_fuel(1);
        let has_burnt = std::mem::take(&mut self.burnt) > 0;
        self.commit();
        if has_burnt {
            let fuel = self.builder.ins().iadd_imm(left, 1);
            self.store(fuel, self.evaluator, runtime::FUEL);
        }
        left
    }

    /// Writes the two ways out of a loop's test, of which `choose` picks one. `turn` sets the variables for a turn.
    fn turn_or_end(
        &mut self,
        node: &Node,
        fuel: Register,
        choose: impl FnOnce(&mut Self, Block, Block),
        turn: impl FnOnce(&mut Self),
    ) {
        let (Some(top), Some(end)) = (node.jump, node.next) else { unreachable!("a loop's test has two ways") };
        let (again, end) = (self.builder.create_block(), self.way_to(end));
        choose(self, again, end);
        self.begin(again);
        self.store(fuel, self.evaluator, runtime::FUEL);
        turn(self);
        self.jump(top);
    }

    fn go_by(&mut self, relation: FloatCC, [a, b]: [Register; 2], then: Block, otherwise: Block) {
        let holds = self.builder.ins().fcmp(relation, a, b);
        self.builder.ins().brif(holds, then, &[], otherwise, &[]);
    }

    fn plus_one(&mut self, slot: Slot) -> Register {
        let (count, one) = (self.float(slot), self.builder.ins().f64const(1.0));
        self.builder.ins().fadd(count, one)
    }

    fn repeat(&mut self, node: &Node) {
        let fuel = self.fuel_after_turn();
        self.reshape(&node.shape, self.shape_after(node));
        let (count, limit) = (self.plus_one(Slot::REPCOUNT), self.float(node.pc.a));
        self.turn_or_end(
            node,
            fuel,
            |writer, again, end| writer.go_by(FloatCC::LessThanOrEqual, [count, limit], again, end),
            |writer| writer.set(Slot::REPCOUNT, Fact::of_number(count)),
        );
    }

    /// The test of a `for`.
    fn count(&mut self, node: &Node) {
        let (pc, fuel) = (node.pc, self.fuel_after_turn());
        let [limit, step] = [0, 1].map(|index| self.float(pc.site.call.inputs[index]));
        let (before, zero) = (self.float(pc.a), self.builder.ins().f64const(0.0));
        let counter = self.builder.ins().fadd(before, if pc.flag { step } else { zero });
        let choose = |writer: &mut Self, again, end| {
            let (down, up) = (writer.builder.create_block(), writer.builder.create_block());
            writer.go_by(FloatCC::LessThan, [step, zero], down, up);
            for (block, relation) in [(up, FloatCC::LessThanOrEqual), (down, FloatCC::GreaterThanOrEqual)] {
                writer.begin(block);
                writer.go_by(relation, [counter, limit], again, end);
            }
        };
        self.turn_or_end(node, fuel, choose, |writer| {
            [pc.a, pc.b].into_iter().for_each(|slot| writer.set(slot, Fact::of_number(counter)));
        });
    }

    fn next_item(&mut self, node: &Node) {
        let (pc, index) = (node.pc, self.list_in(node.pc.a));
        let fuel = self.fuel_after_turn();
        let choose = |writer: &mut Self, again, end| {
            writer.builder.ins().brif(index, again, &[], end, &[]);
        };
        self.turn_or_end(node, fuel, choose, |writer| {
            let cell = writer.cell_at(index);
            let (item, rest) = (writer.first(cell), writer.rest(cell));
            writer.set(pc.a, rest);
            writer.set(pc.b, item);
            if pc.flag {
                let position = writer.plus_one(Slot::POSITION);
                writer.set(Slot::POSITION, Fact::of_number(position));
            }
        });
    }

    /// Requires that a variable still holds the procedure that a site was linked to.
    fn require_link(&mut self, guard: Slot, pc: Pc) {
        let key = pc.site.key.get();
        if self.fact(guard).constant != Some(key) {
            let bits = self.bits(guard);
            self.require_compared(IntCC::Equal, bits, key.bits());
            self.fact(guard).constant = Some(key);
        }
    }

    /// Writes the guards of a call, and gives the value for each variable that its moves set, from the `first` on.
    fn inputs(&mut self, pc: Pc, first: usize) -> Vec<(Slot, Fact)> {
        self.require_link(pc.site.guard.get(), pc);
        let (mut inputs, mut set_aside) = (Vec::new(), Fact::default());
        for &(to, from) in &pc.site.moves().pairs[first..] {
            let mut value = set_aside;
            if from != Slot::SCRATCH {
                self.require_present(from);
                value = self.fetch(from);
            }
            match to {
                Slot::SCRATCH => set_aside = value,
                _ if to == from => {}
                _ => inputs.push((to, value)),
            }
        }
        self.burnt += 1;
        self.release_inputs(pc);
        inputs
    }

    /// Binds the inputs, and notes in the top frame of the new shape which site has called.
    fn hand_over(&mut self, node: &Node, inside: &Shape, inputs: Vec<(Slot, Fact)>) {
        self.reshape(&node.shape, inside);
        inputs.into_iter().for_each(|(slot, value)| self.set(slot, value));
        if node.pc.opcode.get() == Opcode::Call || node.pc.site.owned {
            let site = self.address(node.pc.site.address());
            self.store(site, self.frame, inside.frames.len() * size_of::<Frame>() + offset_of!(Frame, site));
        }
    }

    fn call(&mut self, node: &Node, inside: &Shape) {
        let inputs = self.inputs(node.pc, node.pc.site.moves().bound_from);
        self.hand_over(node, inside, inputs);
    }

    /// What the root frame wants of its result, with only the outcomes among `allowed`, of which there must be one.
    fn require_want(&mut self, allowed: Register) -> Register {
        let want = self.load(types::I8, self.frame, offset_of!(Frame, want));
        let both = self.builder.ins().band(want, allowed);
        self.require(both);
        both
    }

    fn want(&mut self, want: Want) -> Register {
        self.builder.ins().iconst(types::I8, want as i64)
    }

    fn tail_call(&mut self, node: &Node) {
        let (pc, moves) = (node.pc, node.pc.site.moves());
        let want = node.shape.frames.is_empty().then(|| {
            let allowed = self.want(pc.site.call.target.want);
            self.require_want(allowed)
        });
        let inputs = self.inputs(pc, moves.changed_from.unwrap_or(moves.bound_from));
        self.hand_over(node, self.shape_after(node), inputs);
        if let Some(want) = want {
            self.store(want, self.frame, offset_of!(Frame, want));
        }
    }

    pub fn call_unit(&mut self, node: &Node, inside: &Rc<Shape>) {
        let (pc, entry) = (node.pc, node.pc.site.entry.get());
        let cell = (self.code_cell)(entry.site.program);
        let cell = self.address(cell);
        let code = self.builder.ins().load(types::I64, FLAGS, cell, 0);
        self.require(code);
        self.call(node, inside);
        let trail = self.builder.ins().iadd_imm(self.trail, (inside.trail.len() * size_of::<Saved>()) as i64);
        let frame = self.builder.ins().iadd_imm(self.frame, (inside.frames.len() * size_of::<Frame>()) as i64);
        let want = self.want(pc.site.call.target.want);
        self.store(want, frame, offset_of!(Frame, want));
        let callee = &self.vm.programs[entry.site.program];
        let index = callee.code.entries.iter().position(|&start| callee.pc(start) == entry);
        let index = self.address(index.expect("a call is linked to an entry"));
        let result = self.call_code(code, &[trail, frame, index]);
        self.checkpoint = Some((0, Some(self.exit(entry, inside))));
        self.require_compared(IntCC::NotEqual, result, Value::PENDING.bits());
        self.forget();
        self.reshape(inside, &node.shape);
        self.set(pc.d(), Fact { is_present: pc.site.call.target.want == Want::Value, ..Fact::of_bits(result) });
        self.go_on(node);
    }

    fn finish_procedure(&mut self, node: &Node) {
        let (pc, open) = (node.pc, node.shape.frames.last());
        let want = open.and_then(|open| open.want);
        if pc.flag || want == Some(Want::Value) {
            self.require_present(pc.a);
        }
        if want == Some(Want::Nothing) && pc.a != Slot::NOTHING {
            let bits = self.bits(pc.a);
            self.require_compared(IntCC::Equal, bits, Value::NOTHING.bits());
        }
        let result = self.fetch(pc.a);
        // The temporaries that matter to the caller are on the trail.
        self.unwritten.clear();
        if let Some(open) = open {
            self.reshape(&node.shape, self.shape_after(node));
            self.set(open.call.d(), result);
            return self.go_on(node);
        }
        let bits = self.bits(pc.a);
        let mut outcome = self.want(Want::Value);
        if !result.is_present {
            let is_nothing = self.builder.ins().icmp_imm(IntCC::Equal, bits, Value::NOTHING.bits() as i64);
            outcome = self.builder.ins().iadd(outcome, is_nothing);
        }
        self.require_want(outcome);
        self.reshape(&node.shape, &Shape::default());
        self.builder.ins().return_(&[bits]);
    }
}
