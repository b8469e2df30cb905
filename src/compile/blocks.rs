//! Runs of statements.

use super::code::{Block, Statement as Record};
use super::emit::{Branch, Landing};
use super::parse::{Expr, Statement};
use super::{Callee, Compiler, Helper, MAX_NESTING, Opcode, Tail, Target, Want};
use crate::error::{Error, Kind};
use crate::syntax::{Token, tokenize};
use crate::value::{List, Value};
use crate::workspace::{Form, Slot};
use std::rc::Rc;

/// No literal list is compiled in line once the code is this long. Lists that share their parts could otherwise
/// multiply it without limit.
const MAX_INLINE: u32 = 1 << 18;

impl Compiler<'_> {
    fn tokens(&mut self, list: List) -> Rc<[Token]> {
        self.code.lists.push(list);
        tokenize(self.heap, list, &self.scope.dialect.profile).into()
    }

    pub(super) fn may_inline(&self) -> bool {
        self.optimises && self.has_room()
    }

    pub(super) fn has_room(&self) -> bool {
        self.nesting < MAX_NESTING / 2 && self.here() < MAX_INLINE
    }

    /// Compiles a list in line.
    pub(super) fn list(&mut self, list: List, target: Target) {
        let tokens = self.tokens(list);
        self.block(tokens, 0, target);
    }

    pub(super) fn block(&mut self, tokens: Rc<[Token]>, from: usize, target: Target) {
        let block = self.statements(tokens, from, target, |compiler, last| compiler.expression(last, target));
        self.code.blocks[block].end = self.here();
    }

    /// Compiles a list whose output is a test.
    pub(super) fn list_as_test(&mut self, list: List, branch: Branch) {
        let (slot, tokens) = (self.next_temporary(), self.tokens(list));
        let target = Target::value(slot, branch.consumer);
        let site = self.site(Callee::None, branch.consumer, &[slot], target);
        let block = self.statements(tokens, 0, target, |compiler, last| compiler.branch(last, branch));
        let otherwise = self.label_here();
        self.landings.push(Landing { block, slot, site, branch, otherwise });
    }

    /// Compiles all but the last statement as commands, and the last with `last`. Gives the block's index.
    fn statements(
        &mut self,
        tokens: Rc<[Token]>,
        from: usize,
        target: Target,
        last: impl Fn(&mut Self, &Expr),
    ) -> usize {
        let block = self.code.blocks.len();
        self.code.blocks.push(Block { tokens: tokens.clone(), end: 0 });
        let outer = (self.statement_site, self.origin, self.leaving);
        self.nesting += 1;
        let statements = self.parse(&tokens, from);
        if statements.is_empty() {
            self.no_result(Value::EMPTY_LIST, target);
        }
        for (index, statement) in statements.iter().enumerate() {
            let first = tokens[statement.token];
            self.origin = first.origin.or(outer.1);
            self.leaving = (index + 1 == statements.len() && target.tail == Tail::Frame)
                || statement.expr.as_ref().and_then(Expr::form) == Some(Form::Output)
                || (statement.expr.is_none()
                    && self.heap.is_keyword(first.value, "op") | self.heap.is_keyword(first.value, "output"));
            let record = self.begin_statement(statement, block, first.value, target);
            if self.is_debugged && statement.expr.is_some() && first.origin.is_known() {
                let before = statement.token.checked_sub(1).map_or(outer.1, |before| tokens[before].origin);
                self.helper(Helper::Statement(before != first.origin), first.value, &[], Target::NOTHING);
            }
            self.charge_for_statement(statement.expr.as_ref());
            match (&statement.expr, statements.get(index + 1)) {
                (None, _) => self.reparse(),
                (Some(expr), None) => last(self, expr),
                (Some(Expr::Constant(_) | Expr::Variable(_)), Some(_)) if target.want == Want::Value => {
                    let list = self.heap.list_of(tokens.iter().map(|token| token.value));
                    self.fail(Error::about(Kind::SeveralExpressions, list), Target::NOTHING);
                }
                (Some(expr), Some(next)) => {
                    let stops = next.expr.as_ref().and_then(Expr::form) == Some(Form::Stop);
                    let tail = if stops { self.procedure_tail() } else { Tail::No };
                    let consumer = if target.want == Want::Either { Target::END_OF_LINE } else { Value::NOTHING };
                    self.expression(expr, Target { tail, consumer, ..Target::NOTHING });
                }
            }
            if self.code.statements[record].start == self.here() {
                self.code.statements.truncate(record);
            }
        }
        self.nesting -= 1;
        (self.statement_site, self.origin, self.leaving) = outer;
        block
    }

    fn begin_statement(&mut self, statement: &Statement, block: usize, spelled: Value, target: Target) -> usize {
        self.statement_site = self.site(Callee::None, spelled, &[], target);
        let (start, site) = (self.here(), self.statement_site);
        self.code.statements.push(Record { start, block: block as u32, token: statement.token as u32, site });
        for &(name, inputs) in statement.guards.iter().filter(|_| statement.expr.is_some()) {
            let site = self.site(Callee::Expects(inputs), spelled, &[], target);
            self.emit(Opcode::Guard, Slot::SCRATCH, name, Slot::NOTHING).site = site;
        }
        self.code.statements.len() - 1
    }

    fn reparse(&mut self) {
        self.emit(Opcode::Reparse, Slot::SCRATCH, Slot::NOTHING, Slot::NOTHING);
    }

    /// The tail position of an expression after which the procedure ends.
    pub(super) fn procedure_tail(&self) -> Tail {
        match (self.bindings, self.owned) {
            (0, true) => Tail::Frame,
            (0, false) => Tail::Procedure,
            _ => Tail::No,
        }
    }
}
