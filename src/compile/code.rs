//! What the compiler produces.
//!
//! Instructions have three addresses, and every address is a [`Slot`], so `make "j :j + :i` is one instruction. An
//! instruction handles only its common case. For anything else, errors included, the evaluator turns to the
//! instruction's [`Site`], which describes the call in full.

use crate::error::Error;
use crate::syntax::Token;
use crate::value::{List, Origin, Value};
use crate::workspace::{Builtin, Form, Inline, Slot};
use smallvec::SmallVec;
use std::rc::Rc;

/// In the descriptions, `d`, `a` and `b` are the instruction's slots, and "jump" is to its `jump`.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
#[repr(u8)]
pub enum Opcode {
    /// `d = a`, which must have a value.
    Move,
    /// `d = a`, value or not.
    Copy,
    Add,
    Subtract,
    Multiply,
    Divide,
    // The four arithmetic instructions for dialects whose numbers are integers and decimals. `flag` is set for
    // [`Numbers::Padded`](crate::value::Numbers).
    AddNarrow,
    SubtractNarrow,
    MultiplyNarrow,
    DivideNarrow,
    Remainder,
    Modulo,
    SquareRoot,
    Truncate,
    Round,
    Absolute,
    Negate,
    /// `d` is what the site's operation makes of `a`.
    Function,
    First,
    ButFirst,
    FirstPut,
    Item,
    /// Item `a` of array `b` becomes `d`.
    SetItem,
    /// `d` is the item that the site's inputs lead to: some indices, and then an array of arrays.
    NestedItem,
    /// Sets the item that `NestedItem` would read to `d`, which is the last input.
    SetNestedItem,

    Jump,
    /// A jump backwards, and so a safe point.
    Loop,
    // These five jump if their test comes out as the instruction's `flag`.
    IfTrue,
    IfLess,
    IfLessOrEqual,
    IfEqual,
    IfEmpty,
    /// Ends the locals of the last turn, counts `repcount` up, and jumps while it has not passed `a`.
    Repeat,
    /// Adds the step to the counter `a` if `flag` is set. Unless the limit is passed, copies it to `b` and jumps. The
    /// site's inputs are the limit and the step.
    For,
    /// Unless `a` is empty, moves its first item to `b` and jumps. Counts `#` up if `flag` is set.
    Next,
    /// Adds `d` to the list with first cell `a` and last cell `b`; or its items, if `flag` is set.
    Collect,

    /// Gives `d` the value `a` until the matching `Unbind`. With `flag`, locals made in between end there too.
    Bind,
    Unbind,
    /// Makes `d` local to the running procedure, with the value `a`, which must be one if `flag` is set.
    Local,

    /// Calls the site's operation or helper.
    Primitive,
    /// Calls the site's name.
    Call,
    /// Calls the site's name in place of the running procedure where that is possible.
    TailCall,
    /// Ends the top frame with `a`, which must have a value if `flag` is set.
    Return,
    /// Ends the innermost procedure with `a`, from a list that it is running.
    Exit,
    /// Checks that the procedure in variable `a` takes as many inputs as the statement was parsed for.
    Guard,
    /// Compiles and runs the rest of the block from this statement, which could not be parsed earlier or was parsed
    /// on assumptions that no longer hold.
    Reparse,
    /// Hands the result to the task on top of the stack.
    Resume,
}

impl Opcode {
    pub fn is_test(self) -> bool {
        matches!(self, Opcode::IfTrue | Opcode::IfLess | Opcode::IfLessOrEqual | Opcode::IfEqual | Opcode::IfEmpty)
    }

    /// Whether it burns the fuel of a primitive even in its common case.
    #[cfg(feature = "native")]
    pub fn costs_as_primitive(self) -> bool {
        use Opcode::*;
        matches!(
            self,
            Modulo
                | SquareRoot
                | Truncate
                | Round
                | Absolute
                | Negate
                | Function
                | NestedItem
                | SetNestedItem
                | Primitive
        )
    }

    #[cfg(feature = "native")]
    pub fn jumps(self) -> bool {
        self.is_test() || matches!(self, Opcode::Jump | Opcode::Loop | Opcode::Repeat | Opcode::For | Opcode::Next)
    }
}

#[derive(Clone, Copy)]
pub struct Instruction {
    pub opcode: Opcode,
    pub flag: bool,
    pub d: Slot,
    pub a: Slot,
    pub b: Slot,
    /// A label while compiling, then the index of an instruction.
    pub jump: Option<u32>,
    pub site: u32,
}

/// Whether an expression must output, as a set of the outcomes allowed.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
#[repr(u8)]
pub enum Want {
    Value = 1,
    Nothing = 2,
    Either = 3,
}

impl Want {
    #[inline]
    pub fn accepts(self, value: Value) -> bool {
        self as u8 & (1 + u8::from(value.is_nothing())) != 0
    }
}

/// What ends as soon as an expression has been evaluated, so that a call may take its place.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Tail {
    No,
    Frame,
    /// The innermost procedure, and the lists that it is running.
    Procedure,
}

/// Where an expression's result goes.
#[derive(Clone, Copy)]
pub struct Target {
    pub want: Want,
    pub slot: Slot,
    /// The word that takes the result as an input, for "didn't output to".
    pub consumer: Value,
    pub tail: Tail,
}

impl Target {
    /// The consumer of a statement that is not the last of a list which may output.
    pub const END_OF_LINE: Value = Value::TRUE;

    pub const NOTHING: Target =
        Target { want: Want::Nothing, slot: Slot::SCRATCH, consumer: Value::NOTHING, tail: Tail::No };

    pub fn value(slot: Slot, consumer: Value) -> Target {
        Target { want: Want::Value, slot, consumer, tail: Tail::No }
    }
}

#[derive(Clone, Copy)]
pub enum Callee {
    None,
    Builtin(Builtin),
    Helper(Helper),
    Named(Slot),
    /// For [`Opcode::Guard`]: the number of inputs assumed.
    Expects(usize),
}

impl Callee {
    /// Whether it runs no Logo and never waits, so that it can be called from the inner loop or from native code.
    pub fn is_in_place(self) -> bool {
        match self {
            Callee::Builtin(builtin) => matches!(
                builtin.inline,
                Inline::InPlace
                    | Inline::Pure
                    | Inline::Fast(_)
                    | Inline::Shortcut(
                        Form::Make | Form::Increment | Form::Decrement | Form::Repcount | Form::Question
                    )
            ),
            Callee::Helper(helper) => !matches!(
                helper,
                Helper::Fail(_)
                    | Helper::Unused
                    | Helper::Step
                    | Helper::Statement(_)
                    | Helper::Define
                    | Helper::Run
                    | Helper::Apply
            ),
            Callee::None | Callee::Named(_) | Callee::Expects(_) => false,
        }
    }
}

/// The parts of forms that are too big for an instruction.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Helper {
    /// Raises the code's failure of this index.
    Fail(u32),
    /// Complains that nothing takes its input.
    Unused,
    /// Shows its input, a line of a stepped procedure, and waits for Return.
    Step,
    /// Lets the debugger stop before a statement, which may be the first on its line.
    Statement(bool),
    /// Charges the pace for so many microseconds, and so many moves of the turtle.
    Charge(u32, u16),
    /// Starts the definition whose title line is its input, for a `to` in a list that is run at top level.
    Define,
    Run,
    /// Applies its first input, a template, to the others.
    Apply,
    /// Outputs the result of the last `test`. Where there need not have been one, this value stands in.
    Tested(bool),
    Number,
    /// The number of times to repeat.
    Count,
    /// The count of a `cascade`, which may have a fraction.
    Rounds,
    /// 1 or -1: the step that leads from its first input to its second.
    Direction,
    IsNumber,
    Member,
    List,
    Sentence,
    /// Calls the operation of this index, with a list of so many of the inputs and then the others.
    Listing(u16, u8),
    /// A copy of an array, and of the arrays directly in it.
    FreshArray,
    /// Joins its first input to the second, or to the second's first item.
    Prefix,
    /// The items or characters of a list or word that is not empty, last first.
    Reversed,
    /// Its first input, a list, made into a word if its second input is a word.
    SameSort,
}

#[derive(Clone)]
pub struct Site {
    pub callee: Callee,
    /// The word as the program spelled it, for messages.
    pub spelled: Value,
    pub inputs: SmallVec<[Slot; 4]>,
    pub target: Target,
    /// How many temporaries must outlast the call.
    pub live: u32,
    pub origin: Origin,
    /// The procedure line that the site is on.
    pub line: List,
    /// Whether the site is in the last instruction of a procedure, or in an `output`.
    pub leaving: bool,
}

/// A run of statements: a line, or a list that was compiled in line.
pub struct Block {
    pub tokens: Rc<[Token]>,
    /// The instruction that follows the block, and expects its result.
    pub end: u32,
}

pub struct Statement {
    /// Its first instruction.
    pub start: u32,
    pub block: u32,
    pub token: u32,
    /// Stands for the whole rest of the block.
    pub site: u32,
}

/// Lets `break` and `continue` find their loop from a list that the loop's body is running.
pub struct LoopRange {
    pub body: u32,
    pub next: u32,
    pub exit: u32,
}

#[derive(Default)]
pub struct Code {
    pub instructions: Vec<Instruction>,
    pub sites: Vec<Site>,
    pub blocks: Vec<Block>,
    /// In the order of their instructions; where two start together, the outer comes first.
    pub statements: Vec<Statement>,
    /// Inner loops come first.
    pub loops: Vec<LoopRange>,
    pub tags: Vec<(Value, u32)>,
    /// Where a procedure starts, by the number of optional inputs that it was given.
    pub entries: Vec<u32>,
    pub failures: Vec<Error>,
    pub temporaries: u32,
    /// The slots allocated for constants, which the code's owner must release.
    pub constants: Vec<Slot>,
    /// The code is wrong if one of these names changes its arity or kind, or one of these lists is changed.
    pub names: Vec<Slot>,
    pub lists: Vec<List>,
    /// A word that was compiled as an error, for want of a procedure.
    pub unknown: Option<Value>,
    /// Guesses that the user should hear of, each with its procedure line.
    pub warnings: Vec<(Error, List)>,
}
