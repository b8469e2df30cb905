//! Native code for moving values, and for lists and arrays.

use super::facts::Fact;
use super::in_line::InLine;
use super::runtime;
use super::writer::{FLAGS, Writer};
use crate::compile::Opcode;
use crate::value::{Value, layout};
use crate::vm::perform::PRIMITIVE_COST;
use crate::vm::program::Pc;
use crate::workspace::Slot;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, Value as Register, types};

impl Writer<'_> {
    /// False, with nothing written, if the instruction is not one of these.
    pub fn data(&mut self, pc: Pc) -> bool {
        let inputs = &pc.site.call.inputs;
        let result = match pc.opcode.get() {
            Opcode::Move => {
                self.require_present(pc.a);
                self.fetch(pc.a)
            }
            Opcode::Copy => self.fetch(pc.a),
            Opcode::First => {
                let cell = self.cell(pc.a);
                self.first(cell)
            }
            Opcode::ButFirst => {
                let cell = self.cell(pc.a);
                self.rest(cell)
            }
            Opcode::FirstPut => {
                self.require_present(pc.a);
                let list = self.bits(pc.b);
                let rest = self.index_in(list, layout::LIST);
                let cell = self.cons(pc.a, rest);
                self.list(cell)
            }
            Opcode::Primitive if matches!(InLine::of(pc), Some(InLine::List)) => {
                inputs.iter().for_each(|&slot| self.require_present(slot));
                let empty = self.builder.ins().iconst(types::I64, 0);
                let cell = inputs.iter().rfold(empty, |rest, &slot| self.cons(slot, rest));
                self.list(cell)
            }
            Opcode::Item | Opcode::NestedItem => {
                let item = self.item(inputs);
                Fact::of_bits(self.load(types::I64, item, 0))
            }
            Opcode::SetItem | Opcode::SetNestedItem => {
                self.set_item(pc);
                return true;
            }
            Opcode::Collect => {
                self.collect(pc);
                return true;
            }
            _ => return false,
        };
        self.finish(pc, result);
        true
    }

    /// The index in a value, which must have this tag.
    fn index_in(&mut self, bits: Register, tag: u32) -> Register {
        let high = self.builder.ins().ushr_imm(bits, 32);
        let high = self.builder.ins().ireduce(types::I32, high);
        self.require_compared(IntCC::Equal, high, tag.into());
        self.low_half(bits)
    }

    fn low_half(&mut self, bits: Register) -> Register {
        let low = self.builder.ins().ireduce(types::I32, bits);
        self.builder.ins().uextend(types::I64, low)
    }

    /// The address of an element of the vector whose address is at an offset in the evaluator.
    fn element(&mut self, vector: usize, index: Register, size: usize) -> Register {
        let start = self.load(types::I64, self.evaluator, vector);
        let offset = self.builder.ins().imul_imm(index, size as i64);
        self.builder.ins().iadd(start, offset)
    }

    pub fn cell_at(&mut self, index: Register) -> Register {
        self.element(runtime::CELLS, index, layout::CELL_SIZE)
    }

    /// The index of the first cell of a slot's value, which must be a list. It is 0 for the empty list.
    pub fn list_in(&mut self, slot: Slot) -> Register {
        let bits = self.bits(slot);
        self.fact(slot).is_present = true;
        self.index_in(bits, layout::LIST)
    }

    /// The address of the first cell of a slot's value, which must be a list that has one.
    fn cell(&mut self, slot: Slot) -> Register {
        let index = self.list_in(slot);
        self.require(index);
        self.cell_at(index)
    }

    fn list(&mut self, index: Register) -> Fact {
        Fact::of_bits(self.builder.ins().bor_imm(index, Value::EMPTY_LIST.bits() as i64))
    }

    pub fn first(&mut self, cell: Register) -> Fact {
        Fact::of_bits(self.load(types::I64, cell, layout::CELL_FIRST))
    }

    pub fn rest(&mut self, cell: Register) -> Fact {
        let index = self.builder.ins().uload32(FLAGS, cell, layout::CELL_REST as i32);
        self.list(index)
    }

    /// The index of a new cell. This is no commit, since a cell that a failed guard drops is only garbage.
    fn cons(&mut self, first: Slot, rest: Register) -> Register {
        let first = self.fetch(first);
        let [start, end] = [layout::FREE_START, layout::FREE_END]
            .map(|field| self.load(types::I32, self.evaluator, runtime::HEAP + field));
        let (ready, refill) = (self.builder.create_block(), self.builder.create_block());
        let free = self.builder.append_block_param(ready, types::I32);
        let has_room = self.builder.ins().icmp(IntCC::UnsignedLessThan, start, end);
        self.builder.ins().brif(has_room, ready, &[start.into()], refill, &[]);
        self.begin(refill);
        self.builder.set_cold_block(refill);
        self.call_helper(runtime::refill as *const (), &[]);
        let start = self.load(types::I32, self.evaluator, runtime::HEAP + layout::FREE_START);
        self.builder.ins().jump(ready, &[start.into()]);
        self.begin(ready);
        let next = self.builder.ins().iadd_imm(free, 1);
        self.store(next, self.evaluator, runtime::HEAP + layout::FREE_START);
        let index = self.builder.ins().uextend(types::I64, free);
        let (cell, first) = (self.cell_at(index), self.register(first));
        self.store(first, cell, layout::CELL_FIRST);
        // The upper half of the rest clears the cell's origin.
        self.store(rest, cell, layout::CELL_REST);
        index
    }

    fn collect(&mut self, pc: Pc) {
        if pc.flag {
            let bits = self.bits(pc.d());
            let tag = self.builder.ins().ushr_imm(bits, 32);
            self.require_compared(IntCC::NotEqual, tag, layout::LIST.into());
        }
        let (last, empty) = (self.list_in(pc.b), self.builder.ins().iconst(types::I64, 0));
        let index = self.cons(pc.d(), empty);
        let list = self.list(index);
        self.commit();
        let [linked, begun, joined] = [(); 3].map(|()| self.builder.create_block());
        self.builder.ins().brif(last, linked, &[], begun, &[]);
        self.begin(linked);
        let cell = self.cell_at(last);
        self.builder.ins().istore32(FLAGS, index, cell, layout::CELL_REST as i32);
        self.builder.ins().jump(joined, &[]);
        self.begin(begun);
        self.store_slot(pc.a, list);
        self.builder.ins().jump(joined, &[]);
        self.begin(joined);
        self.facts.remove(&pc.a.index());
        self.set(pc.b, list);
    }

    /// The address of an array's items, their number and its origin.
    fn array(&mut self, bits: Register) -> [Register; 3] {
        let index = self.index_in(bits, layout::ARRAY);
        let array = self.element(runtime::ARRAYS, index, layout::ARRAY_SIZE);
        [
            self.load(types::I64, array, layout::ARRAY_ADDRESS),
            self.builder.ins().uload32(FLAGS, array, layout::ARRAY_LENGTH as i32),
            self.load(types::I64, array, layout::ARRAY_ORIGIN),
        ]
    }

    /// The address of the item that some indices lead to, in the array that comes after them.
    fn item(&mut self, inputs: &[Slot]) -> Register {
        let (&outermost, indices) = inputs.split_last().expect("an array is among the inputs");
        let mut array = self.fact(outermost).array.unwrap_or_else(|| {
            let bits = self.bits(outermost);
            self.array(bits)
        });
        *self.fact(outermost) = Fact { array: Some(array), is_present: true, ..*self.fact(outermost) };
        let mut item = array[0];
        for (depth, &slot) in indices.iter().enumerate() {
            if depth > 0 {
                let bits = self.load(types::I64, item, 0);
                array = self.array(bits);
            }
            let ([items, length, origin], index) = (array, self.whole(slot));
            let position = self.builder.ins().isub(index, origin);
            let is_inside = self.builder.ins().icmp(IntCC::UnsignedLessThan, position, length);
            self.require(is_inside);
            let offset = self.builder.ins().imul_imm(position, size_of::<Value>() as i64);
            item = self.builder.ins().iadd(items, offset);
        }
        item
    }

    fn set_item(&mut self, pc: Pc) {
        let inputs = &pc.site.call.inputs;
        if !self.fact(pc.d()).is_number {
            // A list or an array might hold the array itself, which the primitive looks for.
            let bits = self.bits(pc.d());
            self.require_compared(IntCC::UnsignedLessThan, bits, Value::EMPTY_LIST.bits());
        }
        let (item, fact) = (self.item(&inputs[..inputs.len() - 1]), self.fetch(pc.d()));
        if pc.opcode.get().costs_as_primitive() {
            self.burnt += PRIMITIVE_COST;
        }
        self.release_inputs(pc);
        self.commit();
        let register = self.register(fact);
        self.store(register, item, 0);
    }
}
