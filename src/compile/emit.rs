//! Laying down instructions: slots, sites and labels.

use super::{Callee, Code, Compiler, Helper, Instruction, Opcode, Site, Target, Want};
use crate::error::{Error, Kind};
use crate::value::Value;
use crate::workspace::Slot;

#[derive(Clone, Copy)]
pub(super) struct Label(u32);

/// Where a test goes: to `label` if it comes out as `when`, and otherwise on.
#[derive(Clone, Copy)]
pub(super) struct Branch {
    pub when: bool,
    pub label: Label,
    /// The word that needs true or false.
    pub consumer: Value,
}

/// A block that is a test jumps without making a value. If it has to be reparsed, its value arrives here, out of line.
pub(super) struct Landing {
    pub block: usize,
    pub slot: Slot,
    pub site: u32,
    pub branch: Branch,
    pub otherwise: Label,
}

impl Compiler<'_> {
    pub(super) fn here(&self) -> u32 {
        self.code.instructions.len() as u32
    }

    pub(super) fn emit(&mut self, opcode: Opcode, d: Slot, a: Slot, b: Slot) -> &mut Instruction {
        let instructions = &mut self.code.instructions;
        instructions.push(Instruction { opcode, flag: false, d, a, b, jump: None, site: self.statement_site });
        instructions.last_mut().expect("just pushed")
    }

    pub(super) fn emit_jump(&mut self, opcode: Opcode, label: Label, a: Slot, b: Slot) -> &mut Instruction {
        let instruction = self.emit(opcode, Slot::SCRATCH, a, b);
        instruction.jump = Some(label.0);
        instruction
    }

    pub(super) fn jump(&mut self, label: Label) {
        let backwards = self.position(label) != u32::MAX;
        self.emit_jump(if backwards { Opcode::Loop } else { Opcode::Jump }, label, Slot::NOTHING, Slot::NOTHING);
    }

    pub(super) fn copy(&mut self, to: Slot, from: Slot) {
        self.emit(Opcode::Copy, to, from, Slot::NOTHING);
    }

    pub(super) fn label(&mut self) -> Label {
        self.labels.push(u32::MAX);
        Label(self.labels.len() as u32 - 1)
    }

    pub(super) fn place(&mut self, label: Label) {
        self.labels[label.0 as usize] = self.here();
    }

    pub(super) fn label_here(&mut self) -> Label {
        let label = self.label();
        self.place(label);
        label
    }

    pub(super) fn position(&self, label: Label) -> u32 {
        self.labels[label.0 as usize]
    }

    pub(super) fn constant(&mut self, value: Value) -> Slot {
        Slot::of_constant(value).unwrap_or_else(|| {
            let slot = self.workspace.allocate(value);
            self.code.constants.push(slot);
            slot
        })
    }

    /// The first free temporary. It may be an expression's target as it is, since a target is written last.
    pub(super) fn next_temporary(&mut self) -> Slot {
        self.code.temporaries = self.code.temporaries.max(self.depth as u32 + 1);
        self.workspace.temporary(self.depth)
    }

    /// A temporary that is in use until `depth` is set back.
    pub(super) fn take_temporary(&mut self) -> Slot {
        let slot = self.next_temporary();
        self.depth += 1;
        slot
    }

    pub(super) fn site(&mut self, callee: Callee, spelled: Value, inputs: &[Slot], target: Target) -> u32 {
        let (live, origin, line) = (self.depth as u32, self.origin, self.line);
        self.code.sites.push(Site {
            callee,
            spelled,
            inputs: inputs.into(),
            target,
            live,
            origin,
            line,
            leaving: self.leaving,
        });
        self.code.sites.len() as u32 - 1
    }

    pub(super) fn primitive(&mut self, callee: Callee, spelled: Value, inputs: &[Slot], target: Target) {
        let site = self.site(callee, spelled, inputs, target);
        self.emit(Opcode::Primitive, target.slot, Slot::NOTHING, Slot::NOTHING).site = site;
    }

    pub(super) fn helper(&mut self, helper: Helper, spelled: Value, inputs: &[Slot], target: Target) {
        self.primitive(Callee::Helper(helper), spelled, inputs, target);
    }

    /// An error that is raised if the program gets this far.
    pub(super) fn fail(&mut self, error: Error, target: Target) {
        let spelled = error.who.present().unwrap_or(error.what);
        self.code.failures.push(error);
        self.helper(Helper::Fail(self.code.failures.len() as u32 - 1), spelled, &[], target);
    }

    /// Ends a command, which has nothing for its target.
    pub(super) fn no_result(&mut self, spelled: Value, target: Target) {
        match target.want {
            Want::Nothing => {}
            Want::Either => self.copy(target.slot, Slot::NOTHING),
            Want::Value => self.fail(Error::about(Kind::NoOutput, target.consumer).by(spelled), target),
        }
    }

    /// Ends an operation whose result is in `slot`.
    pub(super) fn result(&mut self, slot: Slot, target: Target) {
        if target.want == Want::Nothing {
            self.helper(Helper::Unused, Value::NOTHING, &[slot], target);
        } else {
            self.emit(Opcode::Move, target.slot, slot, Slot::NOTHING);
        }
    }

    /// Branches on the value in `slot`.
    pub(super) fn test(&mut self, slot: Slot, branch: Branch) {
        let site = self.site(Callee::None, branch.consumer, &[slot], Target::value(Slot::SCRATCH, branch.consumer));
        self.test_at(slot, branch, site);
    }

    fn test_at(&mut self, slot: Slot, branch: Branch, site: u32) {
        let instruction = self.emit_jump(Opcode::IfTrue, branch.label, slot, Slot::NOTHING);
        (instruction.flag, instruction.site) = (branch.when, site);
    }

    pub(super) fn finish(mut self) -> Code {
        for landing in std::mem::take(&mut self.landings) {
            self.code.blocks[landing.block].end = self.here();
            self.test_at(landing.slot, landing.branch, landing.site);
            self.jump(landing.otherwise);
        }
        let instructions = &mut self.code.instructions;
        for instruction in instructions.iter_mut() {
            instruction.jump = instruction.jump.map(|label| self.labels[label as usize]);
        }
        // A jump to a return becomes that return.
        for index in (0..instructions.len()).rev() {
            if let Instruction { opcode: Opcode::Jump, jump: Some(to), .. } = instructions[index]
                && instructions[to as usize].opcode == Opcode::Return
            {
                instructions[index] = instructions[to as usize];
            }
        }
        self.code
    }
}
