//! Backquote, which is compiled into the calls that build its list.

use super::parse::{Call, Expr};
use super::{Callee, Compiler, Helper, Target};
use crate::error::{Error, Kind};
use crate::value::{List, Value};

impl Compiler<'_> {
    pub(super) fn backquote(&mut self, call: &Call, target: Target) -> bool {
        let Some(input) = call.inputs[0].constant() else { return false };
        let letters = self.heap.text(input).map(|word| word.chars().map(Value::from).collect::<Vec<_>>());
        let input = letters.map_or(input, |letters| self.heap.list(&letters));
        let built = self.backquoted(input, 0, call);
        self.expression(&built, target);
        true
    }

    /// The expression that builds `item`, which lies inside `level` backquotes besides the one being compiled.
    fn backquoted(&mut self, item: Value, level: usize, call: &Call) -> Expr {
        let Some(list) = item.as_cell() else { return Expr::Constant(item) };
        if !self.has_room() {
            return Expr::Fail(Box::new(Error::new(Kind::StackOverflow)));
        }
        self.nesting += 1;
        let helper = |helper, inputs| Call::new(Callee::Helper(helper), call.spelled, inputs, call.origin);
        let one = |expr| helper(Helper::List, vec![expr]);
        let mut parts = Vec::new();
        let mut items = self.structure(list).into_iter();
        while let Some(item) = items.next() {
            let text = self.heap.text(item).map(|text| text.to_string()).unwrap_or_default();
            if text == "`" {
                parts.push(one(Expr::Constant(item)));
                parts.extend(items.next().map(|inner| one(self.backquoted(inner, level + 1, call))));
                continue;
            }
            let Some(mark) = [",@", ",", "\",", ":,"].into_iter().find(|mark| text.starts_with(mark)) else {
                parts.push(one(self.backquoted(item, level, call)));
                continue;
            };
            let operand = if text.len() > mark.len() {
                let word = self.heap.slice(item, mark.len()..text.len());
                self.heap.cons(word, List::EMPTY).into()
            } else {
                items.next().unwrap_or(Value::EMPTY_LIST)
            };
            if level > 0 {
                parts.push(one(Expr::Constant(self.heap.word(mark))));
                parts.push(one(self.backquoted(operand, level - 1, call)));
                continue;
            }
            let value = self.as_expression(operand);
            parts.push(match mark {
                ",@" => value,
                "," => one(value),
                _ => one(helper(Helper::Prefix, vec![Expr::Constant(self.heap.word(&mark[..1])), value])),
            });
        }
        self.nesting -= 1;
        helper(Helper::Sentence, parts)
    }
}
