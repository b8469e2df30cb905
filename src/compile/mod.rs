//! From tokens to instructions.
//!
//! Logo cannot be parsed until it is known how many inputs each procedure takes, and the statement before may change
//! that. So code is compiled when first run, on the facts of that moment, and it records what it assumed. Every
//! statement can be turned into an [`Opcode::Reparse`], which compiles the rest of its block afresh. A statement with
//! an unknown word starts out that way, and the evaluator does it to all the statements of code whose assumptions
//! have failed, which is how even running code follows a redefinition.

mod backquote;
mod blocks;
mod branches;
mod charges;
mod code;
mod control;
mod emit;
mod expressions;
mod loops;
mod parse;
mod templates;
mod variables;

pub use code::{Callee, Code, Helper, Instruction, Opcode, Site, Tail, Target, Want};
pub use parse::{Call, Expr};
pub use templates::TemplateShape;

use crate::syntax::Token;
use crate::value::{Heap, List, Origin, Value};
use crate::workspace::{Builtin, Flag, Procedure, Scope, Slot, Space, Workspace};
use emit::{Label, Landing};
use loops::OpenLoop;
use std::rc::Rc;

/// How deeply expressions and lists may nest in one piece of code. The compiler recurses this far.
const MAX_NESTING: usize = 2000;

pub struct Compiler<'a> {
    heap: &'a mut Heap,
    workspace: &'a mut Workspace,
    scope: Scope,
    /// Whether a variable's name may stand for `thing` of it, and `set` with its name for `make`.
    getters: bool,
    code: Code,
    /// Whether this is a procedure's own body, whose frame is always the top one.
    owned: bool,
    /// Whether the next statement to be parsed is about to run, so that an unknown word in it is an error.
    imminent: bool,
    /// Whether the trees are wanted as they were written, with unknown words as calls of [`Callee::None`].
    surveys: bool,
    optimises: bool,
    /// Whether the debugger is to hear of each statement.
    is_debugged: bool,
    /// What each statement is to charge, if the code is paced by a table.
    costs: Option<&'a crate::dialect::Costs>,
    labels: Vec<u32>,
    landings: Vec<Landing>,
    /// Temporaries in use.
    depth: usize,
    nesting: usize,
    /// Bindings made by enclosing forms, which rule out tail calls.
    bindings: usize,
    loops: Vec<OpenLoop>,
    /// The site of instructions that have none of their own.
    statement_site: u32,
    origin: Origin,
    line: List,
    leaving: bool,
}

impl<'a> Compiler<'a> {
    pub fn new(heap: &'a mut Heap, workspace: &'a mut Workspace, scope: Scope, getters: bool) -> Compiler<'a> {
        let mut compiler = Compiler {
            heap,
            workspace,
            scope,
            getters,
            code: Code::default(),
            owned: false,
            imminent: false,
            surveys: false,
            optimises: true,
            is_debugged: false,
            costs: None,
            labels: Vec::new(),
            landings: Vec::new(),
            depth: 0,
            nesting: 0,
            bindings: 0,
            loops: Vec::new(),
            statement_site: 0,
            origin: Origin::UNKNOWN,
            line: List::EMPTY,
            leaving: false,
        };
        compiler.site(Callee::None, Value::NOTHING, &[], Target::NOTHING);
        compiler
    }

    pub fn optimising(self, optimises: bool) -> Compiler<'a> {
        Compiler { optimises, ..self }
    }

    pub fn debugged(self, is_debugged: bool) -> Compiler<'a> {
        Compiler { is_debugged: is_debugged && !self.scope.library, ..self }
    }

    /// A list to be run, which may output.
    pub fn run_list(mut self, list: List) -> Code {
        self.charge_for_list();
        self.anonymous(|compiler, target| compiler.list(list, target))
    }

    /// The statements of a list, for a tool that runs nothing. Each has the place of its start, or of the word at
    /// fault.
    pub fn survey(mut self, list: List) -> Vec<(Origin, Expr)> {
        self.surveys = true;
        let tokens = crate::syntax::tokenize(self.heap, list, &self.scope.dialect.profile);
        let placed = |statement: parse::Statement| {
            let (rest, expr) = (&tokens[statement.token..], statement.expr?);
            let blamed =
                if let Expr::Fail(error) = &expr { rest.iter().find(|token| token.value == error.who) } else { None };
            Some((blamed.unwrap_or(&rest[0]).origin, expr))
        };
        self.parse(&tokens, 0).into_iter().filter_map(placed).collect()
    }

    /// The rest of a block, whose first statement is about to run.
    pub fn rest_of_block(mut self, tokens: Rc<[Token]>, from: usize) -> Code {
        self.imminent = true;
        self.anonymous(|compiler, target| compiler.block(tokens, from, target))
    }

    /// A call to a form whose inputs are known only now.
    pub fn expansion(self, builtin: Builtin, spelled: Value, inputs: &[Value]) -> Code {
        let inputs = inputs.iter().copied().map(Expr::Constant).collect();
        let call = Call::new(Callee::Builtin(builtin), spelled, inputs, Origin::UNKNOWN);
        self.anonymous(|compiler, target| compiler.expression(&call, target))
    }

    pub fn procedure(mut self, procedure: &Procedure) -> Code {
        self.owned = true;
        let mut entries: Vec<Label> = Vec::new();
        for &(name, default) in &procedure.signature.optional {
            entries.push(self.label_here());
            if !default.is_empty() {
                let slot = self.next_temporary();
                self.list(default, Target::value(slot, procedure.name));
                self.emit(Opcode::Local, name, slot, Slot::NOTHING);
            }
        }
        entries.push(self.label_here());
        if self.scope.dialect.profile.control.tests_are_private && self.reads_test(&procedure.lines) {
            let untrue = self.constant(Value::FALSE);
            self.emit(Opcode::Local, Slot::TEST, untrue, Slot::NOTHING);
        }
        let stepped =
            self.name(procedure.name).is_some_and(|name| self.workspace.is(name, Space::Procedure, Flag::Stepped));
        for (index, &line) in procedure.lines.iter().enumerate() {
            self.line = line;
            if stepped {
                let line = self.constant(line.into());
                self.helper(Helper::Step, procedure.name, &[line], Target::NOTHING);
            }
            let tail = if index + 1 == procedure.lines.len() { Tail::Frame } else { Tail::No };
            let (label, instructions) = crate::syntax::labelled(self.heap, line, &self.scope.dialect.profile);
            self.code.tags.extend(label.map(|label| (label, self.here())));
            self.list(instructions, Target { tail, ..Target::NOTHING });
        }
        self.emit(Opcode::Return, Slot::SCRATCH, Slot::NOTHING, Slot::NOTHING);
        self.code.entries = entries.iter().map(|&label| self.position(label)).collect();
        self.finish()
    }

    fn anonymous(mut self, body: impl FnOnce(&mut Self, Target)) -> Code {
        let slot = self.next_temporary();
        body(&mut self, Target { want: Want::Either, slot, consumer: Value::NOTHING, tail: Tail::Frame });
        self.emit(Opcode::Return, Slot::SCRATCH, slot, Slot::NOTHING);
        self.code.entries.push(0);
        self.finish()
    }

    /// The name that a word spells, on which the code now depends.
    fn name(&mut self, word: Value) -> Option<Slot> {
        let name = self.workspace.intern(self.heap, word, self.scope.dialect)?;
        self.depend_on(name);
        Some(name)
    }

    fn depend_on(&mut self, name: Slot) {
        self.workspace.entry_mut(name).mentioned = true;
        self.code.names.push(name);
    }

    /// The items of a list whose shape the code depends on.
    fn structure(&mut self, list: List) -> Vec<Value> {
        self.code.lists.push(list);
        let cells: Vec<List> = self.heap.cells(list).collect();
        cells.iter().for_each(|&cell| self.heap.watch(cell));
        cells.iter().map(|&cell| self.heap.first(cell)).collect()
    }
}
