//! A program as a tree that belongs to no heap. Every `at` is a byte of the program's text.

use crate::dialect::{Arity, Dialect};

#[derive(Clone, PartialEq)]
pub enum Datum {
    Word(String),
    /// A number, with whether it is of the kind that prints with a point even when it is whole.
    Number(f64, bool),
    List(Vec<Datum>),
    /// An array, with the index of its first item.
    Array(Vec<Datum>, i64),
}

#[derive(Clone)]
pub enum Node {
    Literal(Datum),
    /// A variable's name, which is in lower case if the dialect ignores case.
    Variable(String),
    /// A literal list that is run.
    Code(Code),
    Call(Call),
    /// What could not be parsed, as far as the end of its list.
    Fault(Fault),
}

#[derive(Clone, Default)]
pub struct Code {
    /// The inputs of a template that names them.
    pub names: Vec<String>,
    pub statements: Vec<Statement>,
}

#[derive(Clone)]
pub struct Statement {
    pub at: usize,
    pub node: Node,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Callee {
    Operation(&'static str),
    /// A word of the dialect's that is written in Logo.
    Library,
    Own,
    /// A procedure that may well exist by the time it is called, and whose inputs cannot be known.
    Open,
    Unknown,
}

/// The lists of `for`, `cond` and `case` are taken apart: the first gives the variable's name and then code for each
/// number, and the others a test, or the members, and a body for each clause.
#[derive(Clone)]
pub struct Call {
    /// As it is spelled.
    pub name: String,
    pub callee: Callee,
    pub inputs: Vec<Node>,
    pub at: usize,
    /// The inputs that it runs, whether or not they are literal.
    pub runs: Vec<usize>,
    /// Whether it is sure to output.
    pub outputs: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "snake_case")]
pub enum FaultKind {
    UnknownWord,
    InputCount,
    Syntax,
    /// The word means something else in the dialect that the program was written in.
    Meaning,
    Untranslated,
}

#[derive(Clone)]
pub struct Fault {
    pub at: usize,
    pub kind: FaultKind,
    pub word: String,
    pub message: String,
}

#[derive(Clone)]
pub struct Definition {
    pub name: String,
    pub at: usize,
    pub end: usize,
    pub required: Vec<String>,
    /// Each with its default, which is the empty list if there is no code.
    pub optional: Vec<(String, Code)>,
    pub rest: Option<String>,
    /// These start as empty lists.
    pub locals: Vec<String>,
    pub arity: Arity,
    pub is_macro: bool,
    pub body: Vec<Statement>,
}

#[derive(Clone)]
pub enum Item {
    Definition(Definition),
    Instruction(Statement),
}

#[derive(Default)]
pub struct Program {
    /// Each with the dialect that it is read in.
    pub items: Vec<(Item, &'static Dialect)>,
    /// What is wrong with the text outside of any item.
    pub faults: Vec<Fault>,
    /// The comments, without the sign that begins them.
    pub comments: Vec<(usize, String)>,
    /// The names of all that can be called.
    pub names: Vec<String>,
}

impl Fault {
    /// How the messages about brackets and parentheses that do not match end.
    pub const NEVER_CLOSED: &str = "is never closed";
    pub const CLOSES_NOTHING: &str = "closes nothing";

    /// Whether it is what a slip of the hand makes: a bracket too few or too many, or a value that nothing takes.
    pub fn is_slip(&self) -> bool {
        let is_unmatched = [Fault::NEVER_CLOSED, Fault::CLOSES_NOTHING].iter().any(|end| self.message.ends_with(end));
        is_unmatched || (self.kind == FaultKind::InputCount && self.word.is_empty())
    }
}

impl Datum {
    /// Whether it passes a test, or anything in it does, however deep.
    pub fn any(&self, test: &impl Fn(&Datum) -> bool) -> bool {
        test(self)
            || matches!(self, Datum::List(items) | Datum::Array(items, _) if items.iter().any(|item| item.any(test)))
    }
}

impl Definition {
    /// Its inputs, and the locals in its title.
    pub fn variables(&self) -> impl Iterator<Item = &String> {
        self.required.iter().chain(self.optional.iter().map(|(name, _)| name)).chain(&self.rest).chain(&self.locals)
    }
}

impl Item {
    pub fn statements(&self) -> &[Statement] {
        match self {
            Item::Definition(definition) => &definition.body,
            Item::Instruction(statement) => std::slice::from_ref(statement),
        }
    }
}

impl Node {
    pub fn word(text: &str) -> Node {
        Node::Literal(Datum::Word(text.into()))
    }

    pub fn number(number: f64) -> Node {
        Node::Literal(Datum::Number(number, false))
    }

    pub fn operation(operation: &'static str, inputs: Vec<Node>, at: usize) -> Node {
        Node::Call(Call {
            name: String::new(),
            callee: Callee::Operation(operation),
            inputs,
            at,
            runs: Vec::new(),
            outputs: false,
        })
    }

    pub fn code(nodes: impl IntoIterator<Item = Node>, at: usize) -> Node {
        Node::Code(Code {
            names: Vec::new(),
            statements: nodes.into_iter().map(|node| Statement { at, node }).collect(),
        })
    }

    pub fn as_word(&self) -> Option<&str> {
        if let Node::Literal(Datum::Word(word)) = self { Some(word) } else { None }
    }

    /// The node, and then all that is in it, in the order of the text.
    pub fn visit<'a>(&'a self, see: &mut impl FnMut(&'a Node)) {
        see(self);
        match self {
            Node::Code(code) => code.statements.iter().for_each(|statement| statement.node.visit(see)),
            Node::Call(call) => call.inputs.iter().for_each(|input| input.visit(see)),
            _ => {}
        }
    }

    pub fn any(&self, test: impl Fn(&Node) -> bool) -> bool {
        let mut found = false;
        self.visit(&mut |node| found |= test(node));
        found
    }
}

impl Call {
    /// Empty for anything but an operation.
    pub fn operation(&self) -> &'static str {
        if let Callee::Operation(operation) = self.callee { operation } else { "" }
    }
}

/// Every call in some statements.
pub fn calls<'a>(statements: impl IntoIterator<Item = &'a Statement>) -> Vec<&'a Call> {
    let mut calls = Vec::new();
    let mut see = |node: &'a Node| {
        if let Node::Call(call) = node {
            calls.push(call)
        }
    };
    statements.into_iter().for_each(|statement| statement.node.visit(&mut see));
    calls
}

impl Program {
    pub fn calls(&self) -> Vec<&Call> {
        calls(self.items.iter().flat_map(|(item, _)| item.statements()))
    }

    pub fn definitions(&self) -> impl Iterator<Item = &Definition> {
        self.items
            .iter()
            .filter_map(|(item, _)| if let Item::Definition(definition) = item { Some(definition) } else { None })
    }
}
