//! What the compiler may know of a built-in word.

use crate::dialect::Entry;

/// A word of a dialect, bound to an operation.
#[derive(Clone, Copy)]
pub struct Builtin {
    pub entry: &'static Entry,
    /// Index into the evaluator's table of operations.
    pub operation: u16,
    pub inline: Inline,
}

/// What the compiler may do in place of calling an operation.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Inline {
    No,
    /// Nothing; but the operation runs no Logo, so it is called without leaving the inner loop or native code.
    InPlace,
    /// As `InPlace`, and it changes no variable, so operands to its left need not be copied first.
    Pure,
    /// One instruction does the common case, and calls the operation for all others.
    Fast(Fast),
    /// The compiler has code for some ways of writing the call, and calls the operation for the rest.
    Shortcut(Form),
    /// The compiler is the only implementation. A call that cannot be compiled in advance is compiled when it runs,
    /// with its inputs as literals.
    Form(Form),
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Fast {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Modulo,
    SquareRoot,
    Truncate,
    Round,
    Absolute,
    Negate,
    /// It takes one number and outputs another, and calling it twice does no harm.
    Function,
    Less,
    Greater,
    LessOrEqual,
    GreaterOrEqual,
    Equal,
    NotEqual,
    Zero,
    Negative,
    Positive,
    Empty,
    First,
    ButFirst,
    FirstPut,
    Item,
    SetItem,
    List,
    NestedItem,
    SetNestedItem,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Form {
    Run,
    If,
    IfTrue,
    IfFalse,
    /// Clauses of a test followed by instructions.
    Cond,
    /// Tests and run-lists by turns.
    CondPairs,
    Case,
    And,
    Or,
    Not,
    Output,
    MaybeOutput,
    Stop,
    Tag,
    /// `to` and `.macro`, which the reader of lines deals with.
    Define,
    DefineMacro,
    Make,
    Local,
    LocalMake,
    Increment,
    Decrement,
    Repeat,
    Forever,
    While,
    Until,
    DoWhile,
    DoUntil,
    For,
    Break,
    Continue,
    Repcount,
    Question,
    Foreach,
    Map,
    MapSentence,
    Filter,
    Find,
    Reduce,
    Cascade,
    Backquote,
}
