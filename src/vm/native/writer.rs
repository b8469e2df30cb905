//! Translating a plan for Cranelift: the order of the work, and the ways out of a unit.
//!
//! The *checkpoint* is the last instruction at which memory held all of the evaluator's state. Until the next *commit*,
//! instructions change only registers, so any guard that fails can leave for the checkpoint, and the evaluator does
//! them again. That lets a whole expression share one exit, one test of the fuel and one test that it is a finite
//! number.

use super::backend::signature;
use super::facts::{Fact, Facts};
use super::plan::{Action, Node, NodeId, Plan};
use super::runtime;
use super::shape::{Exit, Shape};
use crate::compile::{Callee, Opcode};
use crate::value::Value;
use crate::vm::Vm;
use crate::vm::in_place::Step;
use crate::vm::program::{Pc, ProgramId};
use crate::workspace::Slot;
use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::{Block, Function, InstBuilder, MemFlags, SigRef, Value as Register, types};
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext, Switch, Variable};
use rustc_hash::FxHashMap;
use std::rc::Rc;

pub const FLAGS: MemFlags = MemFlags::trusted();
/// The most numbers that a loop carries in registers from one turn to the next.
const MOST_CARRIED: usize = 10;

/// A node at which ways meet, or that a branch leads to.
struct Meeting {
    block: Block,
    /// What holds on all the ways that have been written so far.
    facts: Option<Facts>,
}

pub struct Writer<'a> {
    pub vm: &'a Vm,
    pub plan: &'a Plan,
    pub builder: FunctionBuilder<'a>,
    /// Gives the address of a procedure's [`CodeCell`](super::units::CodeCell).
    pub code_cell: &'a mut dyn FnMut(ProgramId) -> usize,
    pub constants: FxHashMap<Slot, Value>,

    // These three are the unit's inputs.
    pub evaluator: Register,
    pub trail: Register,
    pub frame: Register,
    /// The address of the slots.
    pub values: Variable,
    /// For calls with one to four inputs.
    pub signatures: [SigRef; 4],

    pub facts: Facts,
    /// The temporaries that are only in registers, each with its index.
    pub unwritten: Vec<(Slot, usize)>,
    /// The results of arithmetic that must yet be shown to be finite.
    pub unchecked: Vec<Register>,
    /// The fuel that has been burnt since the checkpoint.
    pub burnt: i32,
    /// Its node, and the block that a failed guard goes to. There is none from a commit to the next instruction.
    pub checkpoint: Option<(NodeId, Option<Block>)>,
    /// The node that the current block goes straight on to.
    falls_to: Option<NodeId>,
    position: usize,
    distance: u32,
    meetings: FxHashMap<NodeId, Meeting>,
    floats: FxHashMap<usize, Variable>,
    /// For each header, the slots that are in registers there.
    carried: FxHashMap<NodeId, Vec<Slot>>,
    exits: Vec<(Block, Rc<Exit>)>,
}

/// Fills an empty function, and gives the exits, which must last as long as its code.
pub fn write(
    vm: &Vm,
    plan: &Plan,
    function: &mut Function,
    code_cell: &mut dyn FnMut(ProgramId) -> usize,
) -> Vec<Rc<Exit>> {
    let convention = function.signature.call_conv;
    let mut context = FunctionBuilderContext::new();
    let mut builder = FunctionBuilder::new(function, &mut context);
    let start = builder.create_block();
    builder.append_block_params_for_function_params(start);
    builder.switch_to_block(start);
    builder.seal_block(start);
    let [evaluator, trail, frame, entry] = [0, 1, 2, 3].map(|index| builder.block_params(start)[index]);
    let constants = plan.programs.iter().flat_map(|&id| &vm.programs[id].code.constants).chain(&Slot::CONSTANTS);
    let mut writer = Writer {
        vm,
        plan,
        code_cell,
        constants: constants.map(|&slot| (slot, vm.workspace.get(slot))).collect(),
        evaluator,
        trail,
        frame,
        values: builder.declare_var(types::I64),
        signatures: [1, 2, 3, 4].map(|inputs| builder.import_signature(signature(convention, inputs))),
        builder,
        facts: Facts::new(),
        unwritten: Vec::new(),
        unchecked: Vec::new(),
        burnt: 0,
        checkpoint: None,
        falls_to: None,
        position: 0,
        distance: 0,
        meetings: FxHashMap::default(),
        floats: FxHashMap::default(),
        carried: FxHashMap::default(),
        exits: Vec::new(),
    };
    writer.choose_carried();
    writer.write_entries(entry);
    for (position, &id) in plan.order.iter().enumerate() {
        writer.position = position;
        writer.write_node(id);
    }
    writer.write_exits()
}

impl Writer<'_> {
    /// Finds the numbers that each innermost loop reads before it sets them. A call would only spill them.
    fn choose_carried(&mut self) {
        let (nodes, order) = (&self.plan.nodes, &self.plan.order);
        for (start, end) in order.iter().enumerate().filter_map(|(start, &id)| Some((start, nodes[id].loop_end?))) {
            let body = || order[start..=end].iter().map(|&id| &nodes[id]);
            let calls = |node: &Node| !matches!(node.action, Action::Do | Action::Leave) || is_called(node.pc);
            if body().skip(1).any(|node| node.loop_end.is_some()) || body().any(calls) {
                continue;
            }
            let (mut carried, mut seen) = (Vec::new(), Vec::new());
            for pc in body().map(|node| node.pc) {
                for slot in super::in_line::read_as_floats(pc) {
                    if !seen.contains(&slot) && !self.constants.contains_key(&slot) && carried.len() < MOST_CARRIED {
                        carried.push(slot);
                    }
                    seen.push(slot);
                }
                match pc.opcode.get() {
                    Opcode::Call => seen.extend(pc.site.moves().pairs.iter().map(|&(to, _)| to)),
                    Opcode::Next => seen.push(pc.b),
                    opcode if !opcode.jumps() => seen.push(pc.d()),
                    _ => {}
                }
            }
            for &id in order[start..=end].iter().filter(|&&id| nodes[id].is_header()) {
                self.carried.insert(id, carried.clone());
            }
        }
    }

    fn write_entries(&mut self, index: Register) {
        self.forget();
        let blocks: Vec<Block> = self.plan.entries.iter().map(|_| self.builder.create_block()).collect();
        let others = self.builder.create_block();
        self.builder.ins().brif(index, others, &[], blocks[0], &[]);
        self.begin(others);
        self.builder.set_cold_block(others);
        let mut switch = Switch::new();
        (0..).zip(&blocks).skip(1).for_each(|(index, &block)| switch.set_entry(index, block));
        switch.emit(&mut self.builder, index, blocks[0]);
        for (&id, block) in self.plan.entries.iter().zip(blocks) {
            self.begin(block);
            self.facts.clear();
            self.jump(id);
        }
    }

    fn write_node(&mut self, id: NodeId) {
        let node = &self.plan.nodes[id];
        if self.falls_to.take() != Some(id) {
            if node.is_header() {
                let block = self.meeting(id).block;
                self.builder.switch_to_block(block);
                let carried = self.carried.get(&id).cloned().unwrap_or_default();
                let merged = |slot: Slot| Fact { merged: Some(self.float_variable(slot.index())), ..Fact::default() };
                self.facts = carried.iter().map(|slot| slot.index()).zip(carried.iter().copied().map(merged)).collect();
                self.distance = 0;
            } else {
                let Some(Meeting { block, facts }) = self.meetings.remove(&id) else { return };
                self.begin(block);
                self.facts = facts.unwrap_or_default();
            }
        }
        self.checkpoint.get_or_insert((id, None));
        self.distance += 1;
        match &node.action {
            Action::Leave => {
                self.move_checkpoint(id);
                let exit = self.failure();
                self.builder.ins().jump(exit, &[]);
                self.checkpoint = None;
            }
            Action::Do => self.write_instruction(id),
            Action::DoGenerally => self.write_generally(id),
            Action::CallUnit(inside) => self.call_unit(node, inside),
        }
    }

    fn write_instruction(&mut self, id: NodeId) {
        let node = &self.plan.nodes[id];
        if self.arithmetic(node.pc) || self.data(node.pc) {
            self.go_on(node);
        } else if node.pc.opcode.get() == Opcode::Primitive {
            self.move_checkpoint(id);
            let step = self.step(node.pc);
            self.require_compared(IntCC::Equal, step, Step::Next as u64);
            self.checkpoint = None;
            self.go_on(node);
        } else {
            self.control(node);
        }
    }

    /// Writes an instruction whose guards lead to its general case.
    fn write_generally(&mut self, id: NodeId) {
        let node = &self.plan.nodes[id];
        self.commit();
        let general = self.builder.create_block();
        self.checkpoint = Some((id, Some(general)));
        self.write_instruction(id);
        self.begin(general);
        self.checkpoint = Some((id, None));
        let step = self.step(node.pc);
        self.require_compared(IntCC::UnsignedLessThanOrEqual, step, Step::Jump as u64);
        if node.jump.is_some() { self.branch(node, step, true) } else { self.go_on(node) }
    }

    fn step(&mut self, pc: Pc) -> Register {
        let pc = self.address(pc.address());
        let step = self.call_helper(runtime::step as *const (), &[pc]);
        self.forget();
        step
    }

    fn write_exits(mut self) -> Vec<Rc<Exit>> {
        let (common, exits) = (self.builder.create_block(), std::mem::take(&mut self.exits));
        let exit = self.builder.append_block_param(common, types::I64);
        self.builder.set_cold_block(common);
        for (block, exit) in &exits {
            self.builder.switch_to_block(*block);
            let address = self.address(Rc::as_ptr(exit) as usize);
            self.builder.ins().jump(common, &[address.into()]);
        }
        self.builder.switch_to_block(common);
        let result = self.call_helper(runtime::leave as *const (), &[exit]);
        self.builder.ins().return_(&[result]);
        self.builder.seal_all_blocks();
        self.builder.finalize();
        exits.into_iter().map(|(_, exit)| exit).collect()
    }

    /// Starts a block that all its ways already lead to.
    pub fn begin(&mut self, block: Block) {
        self.builder.switch_to_block(block);
        self.builder.seal_block(block);
    }

    pub fn value(&mut self, value: Value) -> Register {
        self.builder.ins().iconst(types::I64, value.bits() as i64)
    }

    pub fn address(&mut self, address: usize) -> Register {
        self.builder.ins().iconst(types::I64, address as i64)
    }

    pub fn load(&mut self, sort: types::Type, base: Register, offset: usize) -> Register {
        self.builder.ins().load(sort, FLAGS, base, offset as i32)
    }

    pub fn store(&mut self, register: Register, base: Register, offset: usize) {
        self.builder.ins().store(FLAGS, register, base, offset as i32);
    }

    /// Calls one of the [`runtime`]'s functions.
    pub fn call_helper(&mut self, function: *const (), inputs: &[Register]) -> Register {
        let function = self.address(function as usize);
        self.call_code(function, inputs)
    }

    /// Calls a function that takes the evaluator before these inputs.
    pub fn call_code(&mut self, code: Register, inputs: &[Register]) -> Register {
        let all = [&[self.evaluator], inputs].concat();
        let call = self.builder.ins().call_indirect(self.signatures[inputs.len()], code, &all);
        self.builder.inst_results(call)[0]
    }

    /// Takes account of a call, which may have changed any slot or moved them all.
    pub fn forget(&mut self) {
        self.facts.clear();
        let values = self.load(types::I64, self.evaluator, runtime::VALUES);
        self.builder.def_var(self.values, values);
    }

    /// A block that leaves for the evaluator.
    pub fn exit(&mut self, pc: Pc, shape: &Rc<Shape>) -> Block {
        let block = self.builder.create_block();
        self.builder.set_cold_block(block);
        self.exits.push((block, Rc::new(Exit { pc, shape: shape.clone(), distance: self.distance })));
        block
    }

    fn failure(&mut self) -> Block {
        let (id, block) = self.checkpoint.expect("an instruction's guards come before its commit");
        let node = &self.plan.nodes[id];
        let block = block.unwrap_or_else(|| self.exit(node.pc, &node.shape));
        self.checkpoint = Some((id, Some(block)));
        block
    }

    /// A guard.
    pub fn require(&mut self, condition: Register) {
        let (passed, failed) = (self.builder.create_block(), self.failure());
        self.builder.ins().brif(condition, passed, &[], failed, &[]);
        self.begin(passed);
    }

    pub fn require_compared(&mut self, relation: IntCC, register: Register, constant: u64) {
        let condition = self.builder.ins().icmp_imm(relation, register, constant as i64);
        self.require(condition);
    }

    /// Writes the guards that have been put off, and brings memory up to date. No guard can follow.
    pub fn commit(&mut self) {
        let mut zero = None;
        for number in std::mem::take(&mut self.unchecked) {
            // Only a finite number less itself is not a NaN.
            let difference = self.builder.ins().fsub(number, number);
            zero = Some(zero.map_or(difference, |zero| self.builder.ins().fadd(zero, difference)));
        }
        if let Some(zero) = zero {
            let is_finite = self.builder.ins().fcmp(FloatCC::Ordered, zero, zero);
            self.require(is_finite);
        }
        if self.burnt > 0 {
            let fuel = self.require_fuel(0);
            self.store(fuel, self.evaluator, runtime::FUEL);
            self.burnt = 0;
        }
        for (slot, _) in std::mem::take(&mut self.unwritten) {
            let fact = self.fetch(slot);
            self.store_slot(slot, fact);
        }
        self.checkpoint = None;
    }

    /// What is left of the fuel after so much more, which must not bring on a safe point.
    pub fn require_fuel(&mut self, more: i32) -> Register {
        let fuel = self.load(types::I32, self.evaluator, runtime::FUEL);
        let left = self.builder.ins().iadd_imm(fuel, -i64::from(self.burnt + more));
        self.require_compared(IntCC::SignedGreaterThanOrEqual, left, 0);
        left
    }

    fn move_checkpoint(&mut self, id: NodeId) {
        if self.checkpoint.is_none_or(|(at, _)| at != id) {
            self.commit();
            self.checkpoint = Some((id, None));
        }
    }

    /// Notes that an instruction has read its inputs. Of the temporaries, only those that a call would save are needed.
    pub fn release_inputs(&mut self, pc: Pc) {
        if !matches!(pc.site.call.callee, Callee::None) {
            self.unwritten.retain(|&(_, index)| index < pc.site.call.live as usize);
        }
    }

    fn meeting(&mut self, id: NodeId) -> &mut Meeting {
        self.meetings.entry(id).or_insert_with(|| Meeting { block: self.builder.create_block(), facts: None })
    }

    fn float_variable(&mut self, slot: usize) -> Variable {
        *self.floats.entry(slot).or_insert_with(|| self.builder.declare_var(types::F64))
    }

    /// Makes ready to go to a node, and gives its block.
    pub fn way_to(&mut self, id: NodeId) -> Block {
        self.commit();
        let node = &self.plan.nodes[id];
        if node.is_header() {
            for slot in self.carried.get(&id).cloned().unwrap_or_default() {
                let (variable, float) = (self.float_variable(slot.index()), self.float(slot));
                self.builder.def_var(variable, float);
            }
            return self.meeting(id).block;
        }
        let mut facts = self.facts.clone();
        if node.arrivals > 1 {
            for (&slot, fact) in &facts {
                if let Some(float) = fact.float {
                    let variable = self.float_variable(slot);
                    self.builder.def_var(variable, float);
                }
            }
        }
        if let Some(earlier) = self.meeting(id).facts.take() {
            facts.retain(|slot, fact| {
                earlier.get(slot).map(|&other| *fact = fact.meet(other, self.floats.get(slot).copied())).is_some()
            });
        }
        let meeting = self.meeting(id);
        meeting.facts = Some(facts);
        meeting.block
    }

    pub fn jump(&mut self, id: NodeId) {
        let block = self.way_to(id);
        self.builder.ins().jump(block, &[]);
    }

    /// Goes to the one node that follows, without a commit if nothing else leads there.
    pub fn go_on(&mut self, node: &Node) {
        let id = node.next.or(node.jump).expect("the instruction leads somewhere");
        let to = &self.plan.nodes[id];
        if to.arrivals == 1 && !to.is_header() && self.plan.order.get(self.position + 1) == Some(&id) {
            self.falls_to = Some(id);
        } else {
            self.jump(id);
        }
    }

    /// Takes the node's jump if the condition comes out as `when`, and otherwise goes on.
    pub fn branch(&mut self, node: &Node, condition: Register, when: bool) {
        let [next, jump] = [node.next, node.jump].map(|id| self.way_to(id.expect("a branch has two ways")));
        let (then, otherwise) = if when { (jump, next) } else { (next, jump) };
        self.builder.ins().brif(condition, then, &[], otherwise, &[]);
    }
}

/// Whether an instruction is a primitive that native code calls, and does not do itself.
fn is_called(pc: Pc) -> bool {
    matches!(pc.opcode.get(), Opcode::Primitive | Opcode::Function) && super::in_line::InLine::of(pc).is_none()
}
