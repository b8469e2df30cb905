//! What would stop a program in a dialect.

use super::outline::Outline;
use super::tree::{Call, Callee, Datum, Fault, FaultKind, Item, Node, Program, Statement};
use super::{Lines, same_meaning};
use crate::dialect::{Dialect, Entry, advice_on, misspelling};
use crate::source::Source;
use rustc_hash::{FxHashMap, FxHashSet};
use std::path::PathBuf;

/// The most findings that are reported. A file with more is hardly in the dialect at all.
const MOST_FINDINGS: usize = 1000;

#[derive(Clone, serde::Serialize)]
pub struct Finding {
    pub line: usize,
    pub column: usize,
    pub kind: FaultKind,
    pub word: String,
    pub message: String,
}

impl Finding {
    /// Whether the text is wrong in itself, whatever else is in the workspace.
    pub fn is_certain(&self) -> bool {
        matches!(self.kind, FaultKind::Syntax | FaultKind::InputCount)
    }

    pub(super) fn all(mut faults: Vec<Fault>, lines: &Lines) -> Vec<Finding> {
        faults.sort_by_key(|fault| fault.at);
        faults.dedup_by(|a, b| (a.at, &a.message) == (b.at, &b.message));
        let finding = |Fault { at, kind, word, message }: Fault| {
            let (line, column) = lines.place(at, &word);
            Finding { line, column, kind, word, message }
        };
        faults.into_iter().take(MOST_FINDINGS).map(finding).collect()
    }
}

impl std::fmt::Display for Finding {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(out, "{}:{}: {}", self.line, self.column, self.message)
    }
}

struct Checker<'a> {
    dialect: &'static Dialect,
    /// The dialect that the program seems to have been written in, if that is another.
    own: Option<&'static Dialect>,
    lines: &'a Lines<'a>,
    names: &'a [String],
    faults: Vec<Fault>,
    /// The lines on which a word's inputs cannot be told from what follows them, and those that have been given up.
    uncertain_lines: FxHashSet<usize>,
    abandoned: FxHashSet<usize>,
    advice: FxHashMap<String, String>,
    compared: FxHashSet<String>,
}

/// `own` is the dialect that the program seems to have been written in, if that is another. `companions` are the files
/// that are loaded along with it.
pub fn check(
    source: &Source,
    dialect: &'static Dialect,
    own: Option<&'static Dialect>,
    companions: &[&Source],
) -> Vec<Finding> {
    let program = Outline::read(source, dialect, companions).program(&Default::default());
    let lines = Lines::of(&source.text);
    Finding::all(faults(&program, &lines, dialect, own), &lines)
}

/// The identities of the files that a program loads, and of those that they load.
pub fn files_loaded(source: &Source, dialect: &'static Dialect) -> FxHashSet<(PathBuf, String)> {
    let mut outline = Outline::read(source, dialect, &[]);
    outline.program(&Default::default());
    outline.included.remove(&source.identity());
    outline.included
}

pub(super) fn faults(
    program: &Program,
    lines: &Lines,
    dialect: &'static Dialect,
    own: Option<&'static Dialect>,
) -> Vec<Fault> {
    let is_mixed = program.items.iter().any(|&(_, other)| other != dialect);
    let mut checker = Checker {
        dialect,
        own: own.filter(|&own| own != dialect && !is_mixed),
        lines,
        names: &program.names,
        faults: program.faults.clone(),
        uncertain_lines: Default::default(),
        abandoned: Default::default(),
        advice: Default::default(),
        compared: Default::default(),
    };
    let line =
        |item: &Item| if let Item::Instruction(statement) = item { Some(lines.line(statement.at)) } else { None };
    for items in program.items.chunk_by(|(a, _), (b, _)| line(a).is_some() && line(a) == line(b)) {
        let ((first, dialect), statements) = (&items[0], items.iter().flat_map(|(item, _)| item.statements()));
        checker.dialect = dialect;
        checker.statements(
            &statements.cloned().collect::<Vec<_>>(),
            line(first).is_some() && dialect.profile.control.shows_top_level_values,
        );
    }
    checker.faults
}

impl Checker<'_> {
    fn add(&mut self, at: usize, kind: FaultKind, word: &str, message: String) {
        if !self.abandoned.contains(&self.lines.line(at)) {
            self.faults.push(Fault { at, kind, word: word.into(), message });
        }
    }

    /// `takes_value` is whether the last of them may output.
    fn statements(&mut self, statements: &[Statement], takes_value: bool) {
        let (mut is_uncertain, mut has_left) = (false, false);
        for (index, Statement { at, node }) in statements.iter().enumerate() {
            let may_output = takes_value && index + 1 == statements.len();
            let line = self.lines.line(*at);
            // A procedure in a variable has no lines, so its inputs may be anywhere further on.
            is_uncertain = (is_uncertain && self.dialect.profile.workspace.procedures_are_variables)
                || self.uncertain_lines.contains(&line);
            let next = statements.get(index + 1).map(|next| &next.node);
            if let Some(what) = stray(node)
                .filter(|_| !may_output && !is_uncertain && !has_left && !next.is_some_and(|next| self.is_infix(next)))
            {
                self.add(*at, FaultKind::InputCount, "", format!("nothing takes {what} as an input"));
            }
            if index > 0
                && !is_uncertain
                && self.is_infix(node)
                && (!may_output || matches!(node, Node::Fault(_)) || stray(&statements[index - 1].node).is_some())
                && self.lines.line(statements[index - 1].at) == line
            {
                self.add(
                    *at,
                    FaultKind::Syntax,
                    "",
                    format!("{} has no infix: the sign goes before its inputs.", self.dialect.name),
                );
                self.abandoned.insert(line);
            }
            self.node(node, may_output || is_uncertain);
            is_uncertain |= self.uncertain_lines.contains(&line);
            has_left = matches!(node, Node::Call(call) if call.operation() == "control.output");
        }
    }

    /// Whether a statement begins with a sign that is infix elsewhere.
    fn is_infix(&self, node: &Node) -> bool {
        let is_sign = |word: &str| matches!(word, "+" | "-" | "*" | "/" | "=" | "<" | ">" | "<=" | ">=");
        self.dialect.profile.reading.infix.is_empty()
            && match node {
                Node::Call(call) => is_sign(&call.name),
                Node::Fault(fault) => is_sign(&fault.word),
                _ => false,
            }
    }

    fn node(&mut self, node: &Node, may_output: bool) {
        match node {
            Node::Code(code) => self.statements(&code.statements, may_output),
            Node::Fault(fault)
                if fault.kind == FaultKind::InputCount && self.uncertain_lines.contains(&self.lines.line(fault.at)) => {
            }
            Node::Fault(fault) => self.add(fault.at, fault.kind, &fault.word, fault.message.clone()),
            Node::Call(call) => {
                self.call(call);
                // What is done only on some platform or version is for another Logo to judge.
                let asks_which = |node: &Node| matches!(node, Node::Variable(name) if name == "logoplatform" || name == "logoversion");
                if call.operation() == "control.if" && call.inputs[0].any(asks_which) {
                    return;
                }
                let passes_on =
                    matches!(call.operation(), "control.if" | "control.if_true" | "control.if_false" | "control.run");
                let is_loop = matches!(
                    call.operation(),
                    "control.repeat" | "control.forever" | "control.for" | "control.while" | "control.until"
                );
                for (index, input) in call.inputs.iter().enumerate() {
                    let is_command = call.runs.contains(&index)
                        && ((passes_on && !may_output) || (is_loop && index + 1 == call.inputs.len()));
                    self.node(input, !is_command);
                }
            }
            Node::Literal(_) | Node::Variable(_) => {}
        }
    }

    fn call(&mut self, call: &Call) {
        let (word, line) = (&call.name, self.lines.line(call.at));
        match call.callee {
            Callee::Own => {}
            Callee::Open => _ = self.uncertain_lines.insert(line),
            Callee::Unknown => {
                self.uncertain_lines.insert(line);
                if let Some(message) = misspelling(word, self.dialect) {
                    self.add(call.at, FaultKind::Syntax, word, format!("{word}: {message}"));
                    self.abandoned.insert(line);
                } else if self.faults.len() < MOST_FINDINGS {
                    let advise = || advice_on(word, self.dialect, self.names.iter().map(String::as_str)).join(" ");
                    let advice = self.advice.entry(word.clone()).or_insert_with(advise).clone();
                    self.add(
                        call.at,
                        FaultKind::UnknownWord,
                        word,
                        format!("unknown word {word}. {advice}").trim_end().into(),
                    );
                }
            }
            Callee::Operation(_) | Callee::Library => {
                let entries = self
                    .own
                    .filter(|_| self.compared.insert(word.to_lowercase()))
                    .and_then(|own| Some((own, own.entry(word)?, self.dialect.entry(word)?)));
                if let Some((own, there, here)) =
                    entries.filter(|(_, there, here)| differ(there, here, call.inputs.len()))
                {
                    let message = format!(
                        "{word} means something else in {}, which this file seems to be in. There: {} Here: {}",
                        own.name,
                        there.summary(),
                        here.summary()
                    );
                    self.add(call.at, FaultKind::Meaning, word, message);
                }
            }
        }
    }
}

/// Words that share their help are the same word.
fn differ(there: &Entry, here: &Entry, inputs: usize) -> bool {
    let takes_others =
        there.arity.default != here.arity.default && !(there.arity.least..=there.arity.most).contains(&inputs);
    match (there.operation, here.operation) {
        (Some(a), Some(b)) => !same_meaning::are_alike(a, b) || (takes_others && a != "control.if"),
        _ => there.summary() != here.summary(),
    }
}

/// What a statement is, if it is sure to have a value.
fn stray(node: &Node) -> Option<String> {
    match node {
        Node::Literal(Datum::Word(word)) => Some(format!("\"{word}")),
        Node::Literal(Datum::Number(number, _)) => Some(number.to_string()),
        Node::Literal(_) => Some("this list".into()),
        Node::Variable(name) => Some(format!(":{name}")),
        Node::Call(call) if call.outputs => Some(format!("the output of {}", call.name)),
        _ => None,
    }
}
