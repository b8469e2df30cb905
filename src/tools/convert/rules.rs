//! What to write where a dialect lacks an operation. `dialects/translations.logo` says, and explains its own form.

use crate::dialect::Dialect;
use crate::source::Source;
use crate::tools::outline::Outline;
use crate::tools::tree::{Call, Callee, Code, Datum, Definition, Node, Statement};
use std::sync::LazyLock;

pub const HELPER: &str = "cv.";
pub const TEMPORARY: &str = "temp.";

static DEFINITIONS: LazyLock<Vec<Definition>> = LazyLock::new(|| {
    let source = Source::of_text("", include_str!("../../../dialects/translations.logo"));
    let dialect = source.signs().dialect;
    Outline::read(&source, dialect, &[]).program(&Default::default()).definitions().cloned().collect()
});

/// The rules for an operation with so many inputs, best first.
pub fn rules_for(operation: &str, inputs: usize) -> impl Iterator<Item = &'static Definition> {
    let fits = move |rule: &&Definition| {
        rule.name.strip_prefix("rule.") == Some(operation) && (rule.arity.least..=rule.arity.most).contains(&inputs)
    };
    DEFINITIONS.iter().filter(fits)
}

pub fn helper(name: &str) -> Option<&'static Definition> {
    DEFINITIONS.iter().find(|helper| helper.name == name && name.starts_with(HELPER))
}

/// The name of the rule for a word that a dialect defines in Logo.
pub fn word_rule(dialect: &Dialect, word: &str) -> Option<&'static str> {
    let name = format!("rule.word.{}.{}", dialect.name, word.to_lowercase());
    DEFINITIONS.iter().find(|rule| rule.name == name).map(|rule| &rule.name["rule.".len()..])
}

/// A word in a rule that is no word of the rules' own dialect names an operation.
pub fn callee(call: &'static Call) -> Callee {
    if call.callee == Callee::Unknown { Callee::Operation(&call.name) } else { call.callee }
}

/// A rule's or a helper's text, put in the place of a call.
pub struct Filling<'a> {
    pub rule: &'static Definition,
    pub inputs: &'a [Node],
    /// What the name of a helper, of one of its variables or of a temporary variable becomes.
    pub rename: &'a mut dyn FnMut(&str) -> String,
    pub at: usize,
}

impl Filling<'_> {
    pub fn statements(&mut self, statements: &'static [Statement]) -> Vec<Statement> {
        statements
            .iter()
            .flat_map(|statement| self.nodes(&statement.node))
            .collect::<Vec<_>>()
            .into_iter()
            .map(|node| Statement { at: self.at, node })
            .collect()
    }

    fn nodes(&mut self, node: &'static Node) -> Vec<Node> {
        let given =
            |name| self.rule.required.iter().position(|input| input == name).and_then(|index| self.inputs.get(index));
        vec![match node {
            Node::Variable(name) if self.rule.rest.as_ref() == Some(name) => {
                return self.inputs[self.rule.required.len()..].to_vec();
            }
            Node::Variable(name) => given(name).cloned().unwrap_or_else(|| Node::Variable((self.rename)(name))),
            Node::Literal(Datum::Word(word)) => Node::word(&(self.rename)(word)),
            Node::Code(code) => Code { names: Vec::new(), statements: self.statements(&code.statements) }.into(),
            Node::Call(call) => {
                let inputs = call.inputs.iter().flat_map(|input| self.nodes(input)).collect();
                let name = if call.callee == Callee::Unknown { String::new() } else { (self.rename)(&call.name) };
                Node::Call(Call {
                    name,
                    callee: callee(call),
                    inputs,
                    at: self.at,
                    runs: Vec::new(),
                    outputs: call.outputs,
                })
            }
            Node::Literal(_) | Node::Fault(_) => node.clone(),
        }]
    }
}
