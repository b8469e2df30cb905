//! `IF test THEN these ELSE those`, with no brackets. Each branch is made into the list that another Logo would have.

use super::parse::{Call, Expr, Head, Parsed, Parser};
use crate::syntax::{Token, TokenKind, as_items};
use crate::value::List;
use crate::workspace::{Form, Inline};
use std::ops::Range;

impl Parser<'_, '_> {
    /// Whether a token is a word that takes such branches.
    pub(super) fn begins_branches(&mut self, token: Token) -> bool {
        let branches =
            |head: Head| matches!(head.callee.inline(), Inline::Form(Form::If | Form::IfTrue | Form::IfFalse));
        self.profile.reading.bare_branches
            && token.kind == TokenKind::Name
            && self.head(token.value).is_some_and(branches)
    }

    fn is_at(&self, keyword: &str) -> bool {
        self.peek() == Some(TokenKind::Name) && self.compiler.heap.is_keyword(self.tokens[self.at].value, keyword)
    }

    /// Passes over a branch. It ends with the line, with the parentheses that it is in, or at an ELSE that belongs to
    /// no IF inside it.
    fn pass_branch(&mut self) -> Range<usize> {
        let (start, mut parentheses, mut inner) = (self.at, 0, 0);
        while let Some(&token) = self.tokens.get(self.at) {
            match token.kind {
                TokenKind::Open => parentheses += 1,
                TokenKind::Close if parentheses == 0 => break,
                TokenKind::Close => parentheses -= 1,
                _ if parentheses > 0 => {}
                _ if self.is_at("else") && inner == 0 => break,
                _ if self.is_at("else") => inner -= 1,
                _ => inner += usize::from(self.begins_branches(token)),
            }
            self.at += 1;
        }
        start..self.at
    }

    fn branch(&mut self) -> Expr {
        let tokens = &self.tokens[self.pass_branch()];
        let heap = &mut *self.compiler.heap;
        let list = as_items(heap, tokens);
        let cells: Vec<List> = heap.cells(list.as_list().unwrap_or(List::EMPTY)).collect();
        cells.into_iter().zip(tokens).for_each(|(cell, token)| heap.set_origin(cell, token.origin));
        Expr::Constant(list)
    }

    /// All that follows such a word.
    pub(super) fn branches(&mut self, head: &Head, token: Token) -> Parsed {
        let mut inputs = Vec::new();
        if head.callee.inline() == Inline::Form(Form::If) {
            inputs.push(self.input(head)?);
        }
        self.at += usize::from(self.is_at("then"));
        inputs.push(self.branch());
        if self.is_at("else") {
            self.at += 1;
            inputs.push(self.branch());
        }
        Ok(Call::new(head.callee, head.spelled, inputs, token.origin))
    }
}

impl super::Compiler<'_> {
    /// Whether `iftrue` or `iffalse` stands in some lines, or in a list in them.
    pub(super) fn reads_test(&mut self, lines: &[List]) -> bool {
        let (mut pending, mut seen) = (lines.to_vec(), rustc_hash::FxHashSet::default());
        while let Some(list) = pending.pop() {
            for token in crate::syntax::tokenize(self.heap, list, &self.scope.dialect.profile) {
                pending.extend(token.value.as_list().filter(|_| seen.insert(token.value)));
                let callee = (token.kind == TokenKind::Name).then(|| self.callee(token.value)).flatten();
                if callee
                    .is_some_and(|(callee, _)| matches!(callee.inline(), Inline::Form(Form::IfTrue | Form::IfFalse)))
                {
                    return true;
                }
            }
        }
        false
    }
}
