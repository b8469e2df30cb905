//! The instructions that make paced code take as long as it did on the original. Code for full speed has none.

use super::{Callee, Compiler, Expr, Helper, Target};
use crate::dialect::Costs;
use crate::value::Value;

/// The microseconds that an expression takes apart from the lists that it runs, and how often it moves the turtle.
fn cost_of(expr: &Expr, costs: &Costs) -> (u32, u16) {
    let (mut time, mut moves, mut pending) = (0_u32, 0_u16, vec![expr]);
    while let Some(expr) = pending.pop() {
        time = time.saturating_add(match expr {
            Expr::Variable(_) => costs.variable,
            Expr::Call(call) => {
                pending.extend(&call.inputs);
                if let Callee::Builtin(builtin) = call.callee {
                    let operation = builtin.entry.operation.unwrap_or_default();
                    moves = moves.saturating_add(costs.turtle_moves.iter().any(|name| name == operation).into());
                    costs.operations.get(operation).copied().unwrap_or(costs.primitive)
                } else {
                    costs.call.saturating_add(costs.input.saturating_mul(call.inputs.len() as u32))
                }
            }
            _ => costs.literal,
        });
    }
    (time, moves)
}

impl<'a> Compiler<'a> {
    pub fn charging(self, costs: Option<&'a Costs>) -> Compiler<'a> {
        Compiler { costs: costs.filter(|_| !self.scope.library), ..self }
    }

    pub(super) fn charge_for_statement(&mut self, expr: Option<&Expr>) {
        if let Some((time, moves)) = self.costs.zip(expr).map(|(costs, expr)| cost_of(expr, costs)) {
            self.helper(Helper::Charge(time, moves), Value::NOTHING, &[], Target::NOTHING);
        }
    }

    pub(super) fn charge_for_list(&mut self) {
        if let Some(costs) = self.costs {
            self.helper(Helper::Charge(costs.list, 0), Value::NOTHING, &[], Target::NOTHING);
        }
    }
}
