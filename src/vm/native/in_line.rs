//! Which primitives native code does itself, and which slots an instruction wants as floats.

use crate::compile::{Callee, Helper, Opcode, Want};
use crate::value::Numbers;
use crate::vm::program::Pc;
use crate::workspace::{Fast, Inline, Slot};

/// The primitives that have no instruction of their own, but that native code does itself.
#[derive(Clone, Copy)]
pub enum InLine {
    /// A sum or product of more than two.
    Fold(Opcode),
    List,
    Number,
    Count,
    Direction,
}

impl InLine {
    pub fn of(pc: Pc) -> Option<InLine> {
        let call = &pc.site.call;
        let folds = call.inputs.len() > 2 && pc.site.scope.dialect.profile.reading.numbers == Numbers::Double;
        match (call.callee, call.callee.inline()) {
            _ if pc.opcode.get() != Opcode::Primitive || call.target.want == Want::Nothing => None,
            (Callee::Helper(Helper::Number), _) => Some(InLine::Number),
            (Callee::Helper(Helper::Count), _) => Some(InLine::Count),
            (Callee::Helper(Helper::Direction), _) => Some(InLine::Direction),
            (_, Inline::Fast(Fast::Add)) if folds => Some(InLine::Fold(Opcode::Add)),
            (_, Inline::Fast(Fast::Multiply)) if folds => Some(InLine::Fold(Opcode::Multiply)),
            (_, Inline::Fast(Fast::List)) if call.inputs.len() <= 4 => Some(InLine::List),
            _ => None,
        }
    }
}

/// The slots that an instruction is likely to want as floats.
pub fn read_as_floats(pc: Pc) -> Vec<Slot> {
    use Opcode::*;
    match pc.opcode.get() {
        Add | Subtract | Multiply | Divide | Remainder | Modulo | IfLess | IfLessOrEqual | IfEqual => vec![pc.a, pc.b],
        AddNarrow | SubtractNarrow | MultiplyNarrow if !pc.site.is_general.get() => vec![pc.a, pc.b],
        SquareRoot | Truncate | Round | Absolute | Negate | Item | SetItem | For => vec![pc.a],
        Repeat => vec![Slot::REPCOUNT],
        Next => vec![Slot::POSITION],
        Primitive if matches!(InLine::of(pc), Some(InLine::Fold(_))) => pc.site.call.inputs.to_vec(),
        _ => Vec::new(),
    }
}
