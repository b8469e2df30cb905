//! A lowered program as text, laid out by the lines that it came from.

use super::names::{Names, variables_named};
use crate::dialect::{Dialect, Profile};
use crate::syntax::{self, Purpose};
use crate::tools::Lines;
use crate::tools::tree::{Call, Callee, Code, Datum, Definition, Item, Node, Statement};
use crate::value::{Escapes, Origin, Value};
use crate::vm::Vm;
use rustc_hash::FxHashMap;
use std::collections::VecDeque;

/// The precedence of what needs no parentheses anywhere, and of a call that would take whatever follows it.
const CLOSED: u8 = u8::MAX;
const OPEN: u8 = 0;
/// Statements that would make a longer line get one each.
const LONGEST_ROW: usize = 100;

pub struct Writer<'a> {
    /// An evaluator of the dialect that is written, which is used only to spell values.
    pub vm: Vm,
    pub names: &'a Names,
    /// How many inputs each procedure takes without parentheses.
    pub usual_inputs: FxHashMap<String, usize>,
    pub lines: &'a Lines<'a>,
    /// Those that have yet to be written, in order. A mark goes before the line that it is about.
    pub comments: VecDeque<(usize, String)>,
    pub marks: VecDeque<(usize, String)>,
    /// The procedure that takes a comment as its input, in a dialect that has no other kind.
    pub remark: Option<String>,
    /// Whether what is being written is ours, and so has no lines to go by.
    pub is_helper: bool,
    /// Where there are literals that do not read back as they were.
    pub misspelled: Vec<usize>,
}

/// The first of some comments, if its place passes a test.
fn take_if(comments: &mut VecDeque<(usize, String)>, test: impl Fn(usize) -> bool) -> Option<String> {
    comments.front().filter(|&&(at, _)| test(at))?;
    comments.pop_front().map(|(_, text)| text)
}

fn has_branches(call: &Call) -> bool {
    matches!(call.operation(), "control.if" | "control.if_true" | "control.if_false")
}

impl Writer<'_> {
    fn target(&self) -> &'static Dialect {
        self.vm.spoken
    }

    fn profile(&self) -> &'static Profile {
        &self.target().profile
    }

    fn cased(&self, name: &str) -> String {
        if self.profile().printing.capitals { name.to_uppercase() } else { name.into() }
    }

    /// Something between two brackets or parentheses.
    fn enclosed(&self, open: char, text: &str, close: char) -> String {
        match (self.profile().printing.spaced_brackets, text.is_empty()) {
            (true, true) => format!("{open} {close}"),
            (true, false) => format!("{open} {text} {close}"),
            // In MIT Logo a quoted word would take the parenthesis.
            (false, _)
                if close == ')' && self.profile().reading.escapes == Escapes::Apostrophes && text.contains('"') =>
            {
                format!("{open}{text} {close}")
            }
            (false, _) => format!("{open}{text}{close}"),
        }
    }

    pub fn comment(&mut self, text: &str) -> String {
        let gap = if text.is_empty() || text.starts_with(' ') { "" } else { " " };
        match (self.remark.clone(), self.profile().reading.escapes) {
            (Some(remark), _) => {
                let words = Datum::List(text.split_whitespace().map(|word| Datum::Word(word.into())).collect());
                let list = self.value(&words);
                format!("{} {}", self.cased(&remark), self.vm.heap.shown(list, &self.target().readable_style()))
            }
            (None, Escapes::Percents) => format!("!{gap}{text}"),
            // A tilde would carry the next line into the comment.
            (None, _) => format!(";{gap}{}", text.trim_end_matches(['~', ' '])),
        }
    }

    /// The comments that are before a byte, and the marks that are before another, each on a line of its own.
    pub fn flush(&mut self, comments: usize, marks: usize, indent: &str) -> String {
        let mut text = String::new();
        while let Some(line) = take_if(&mut self.comments, |at| !self.is_helper && at < comments)
            .or_else(|| take_if(&mut self.marks, |at| !self.is_helper && at < marks))
        {
            text += &format!("{indent}{}\n", self.comment(&line));
        }
        text
    }

    fn value(&mut self, datum: &Datum) -> Value {
        let mut all = |items: &[Datum]| items.iter().map(|item| self.value(item)).collect::<Vec<_>>();
        match datum {
            Datum::Word(word) => self.vm.heap.word(word),
            Datum::Number(number, is_decimal) => {
                self.profile().reading.numbers.result(*number, !is_decimal).unwrap_or((*number).into())
            }
            Datum::List(items) => Some(all(items)).map_or(Value::EMPTY_LIST, |items| self.vm.heap.list(&items)),
            Datum::Array(items, origin) => {
                Some(all(items)).map_or(Value::EMPTY_LIST, |items| self.vm.heap.array(items, *origin))
            }
        }
    }

    fn literal(&mut self, datum: &Datum, at: usize) -> String {
        let (value, profile) = (self.value(datum), self.profile());
        let (mut text, heap) = (self.vm.literal(value, &self.target().readable_style()), &mut self.vm.heap);
        match datum {
            Datum::Word(word) if text.starts_with('(') => text = format!("\"{word}"),
            Datum::Word(_) if !text.starts_with('"') => text.insert(0, '"'),
            Datum::Number(..) if text.starts_with('(') => return text,
            _ => {}
        }
        let tokens = syntax::read(heap, &text, Origin::UNKNOWN, profile, Purpose::Instructions)
            .map(|line| syntax::tokenize(heap, line, profile));
        let plain = |value: Value| (value.is_word(), heap.shown(value, &crate::value::Style::PLAIN));
        let has_lost_array =
            profile.reading.escapes != Escapes::Bars && datum.any(&|part| matches!(part, Datum::Array(..)));
        if has_lost_array || !matches!(tokens.as_deref(), Ok([token]) if plain(token.value) == plain(value)) {
            self.misspelled.push(at);
        }
        text
    }

    /// Whole lines, as far as the byte at which their block ends.
    pub fn block(&mut self, statements: &[Statement], end: usize, indent: &str) -> String {
        let (mut text, lines, is_helper) = (String::new(), self.lines, self.is_helper);
        let rows: Vec<&[Statement]> =
            statements.chunk_by(|a, b| !is_helper && lines.line(a.at) == lines.line(b.at)).collect();
        for (index, row) in rows.iter().enumerate() {
            let (at, next) = (row[0].at, rows.get(index + 1).map_or(end, |next| next[0].at));
            text += &self.flush(at, next, indent);
            let parts = self.parts(row, indent);
            let is_long = parts.iter().map(String::len).sum::<usize>() > LONGEST_ROW;
            text += &format!(
                "{indent}{}",
                parts.join(&if is_long { format!("\n{indent}") } else { self.separator().into() })
            );
            if let Some(comment) = take_if(&mut self.comments, |place| {
                !is_helper && lines.line(place) == lines.line(at) && self.remark.is_none()
            }) {
                text += &format!("  {}", self.comment(&comment));
            }
            text.push('\n');
        }
        text
    }

    fn separator(&self) -> &'static str {
        if self.profile().reading.escapes == Escapes::Percents { "; " } else { " " }
    }

    fn parts(&mut self, statements: &[Statement], indent: &str) -> Vec<String> {
        let write = |(index, Statement { node, at }): (usize, &Statement)| match node {
            Node::Call(call)
                if self.profile().reading.bare_branches && has_branches(call) && index + 1 == statements.len() =>
            {
                self.branches(call, indent)
            }
            // What follows would be taken for the second list.
            Node::Call(call)
                if self.profile().reading.if_takes_any_third_input
                    && (call.operation(), call.inputs.len()) == ("control.if", 2)
                    && index + 1 < statements.len() =>
            {
                self.node(node, *at, indent).0 + " []"
            }
            _ => self.node(node, *at, indent).0,
        };
        statements.iter().enumerate().map(write).collect()
    }

    /// `IF test THEN these ELSE those`, which takes the rest of its line. Anywhere else it must be in a list of its
    /// own.
    fn branches(&mut self, call: &Call, indent: &str) -> String {
        let (mut text, mut inputs) = (self.cased(&call.name), &call.inputs[..]);
        if let ("control.if", [test, rest @ ..]) = (call.operation(), inputs) {
            (text, inputs) = (format!("{text} {} THEN", self.node(test, call.at, indent).0), rest);
        }
        if let [first, Node::Code(second)] = inputs
            && second.statements.is_empty()
        {
            inputs = std::slice::from_ref(first);
        }
        for (index, branch) in inputs.iter().enumerate() {
            let written = match branch {
                Node::Code(code) if index + 1 == inputs.len() => self.row(&code.statements, indent),
                // A bare IF in the first branch would take the ELSE for its own.
                Node::Code(code) => {
                    code.statements.iter().map(|it| self.node(&it.node, it.at, indent).0).collect::<Vec<_>>().join(" ")
                }
                _ => format!("RUN {}", self.node(branch, call.at, indent).0),
            };
            text += &format!("{} {written}", if index > 0 { " ELSE" } else { "" });
        }
        text
    }

    fn row(&mut self, statements: &[Statement], indent: &str) -> String {
        self.parts(statements, indent).join(self.separator())
    }

    fn code(&mut self, code: &Code, at: usize, indent: &str) -> String {
        let names = if code.names.is_empty() {
            String::new()
        } else {
            format!("[{}] ", code.names.iter().map(|name| self.names.variable(name)).collect::<Vec<_>>().join(" "))
        };
        let may_break =
            matches!(self.profile().reading.escapes, Escapes::Bars | Escapes::Backslashes) && !self.is_helper;
        if may_break
            && code
                .statements
                .iter()
                .any(|statement| self.lines.line(statement.at) > self.lines.line(code.statements[0].at.max(at)))
        {
            return format!(
                "[{}\n{}{indent}]",
                names.trim_end(),
                self.block(&code.statements, at, &format!("{indent}  "))
            );
        }
        let text = names + &self.row(&code.statements, indent);
        self.enclosed('[', &text, ']')
    }

    /// The text of a node, with its precedence.
    fn node(&mut self, node: &Node, at: usize, indent: &str) -> (String, u8) {
        match node {
            Node::Literal(datum) => (self.literal(datum, at), CLOSED),
            Node::Variable(name) => (format!(":{}", self.cased(self.names.variable(name))), CLOSED),
            Node::Code(code) => (self.code(code, at, indent), CLOSED),
            Node::Call(call) => self.call(call, indent),
            Node::Fault(_) => (String::new(), CLOSED),
        }
    }

    /// In parentheses, if it binds no more tightly than `level`.
    fn operand(&mut self, node: &Node, level: u8, at: usize, indent: &str) -> String {
        let (text, precedence) = self.node(node, at, indent);
        if precedence > level { text } else { self.enclosed('(', &text, ')') }
    }

    fn call(&mut self, call: &Call, indent: &str) -> (String, u8) {
        let (profile, at) = (self.profile(), call.at);
        let entry =
            self.target().entry(&call.name).filter(|_| matches!(call.callee, Callee::Operation(_) | Callee::Library));
        if let (Some(&level), [left, right]) =
            (profile.reading.infix.get(&call.name).filter(|_| entry.is_some()), &call.inputs[..])
        {
            let is_chained = profile.reading.infix.get("=") != Some(&level);
            return (
                format!(
                    "{} {} {}",
                    self.operand(left, level - u8::from(is_chained), at, indent),
                    call.name,
                    self.operand(right, level, at, indent)
                ),
                level,
            );
        }
        if profile.reading.bare_branches && has_branches(call) {
            return (format!("RUN [{}]", self.branches(call, indent)), OPEN);
        }
        let comparisons = profile.end_of_input(entry.is_some_and(|entry| entry.whole));
        let mut parts =
            vec![self.cased(if call.callee == Callee::Own { self.names.procedure(&call.name) } else { &call.name })];
        for (index, input) in call.inputs.iter().enumerate() {
            let is_in_control = call.operation() == "control.for" && index + 1 < call.inputs.len();
            let (text, precedence) = match input {
                Node::Literal(Datum::Word(name)) if variables_named(call).contains(&index) => {
                    let name = self.cased(self.names.variable(name));
                    (if is_in_control { name } else { self.literal(&Datum::Word(name), at) }, CLOSED)
                }
                Node::Code(Code { statements, .. })
                    if is_in_control
                        && matches!(
                            statements[..],
                            [Statement { node: Node::Variable(_) | Node::Literal(Datum::Number(..)), .. }]
                        ) =>
                {
                    self.node(&statements[0].node, at, indent)
                }
                _ => self.node(input, at, indent),
            };
            parts.push(if precedence > OPEN && Some(precedence) <= comparisons {
                self.enclosed('(', &text, ')')
            } else {
                text
            });
        }
        if call.operation() == "control.for" && parts.len() > 3 {
            let control = parts.drain(1..parts.len() - 1).collect::<Vec<_>>().join(" ");
            parts.insert(1, format!("[{control}]"));
        }
        let usual = entry.map(|entry| entry.arity.default).or(self.usual_inputs.get(&call.name).copied()).unwrap_or(0);
        let (count, text) = (parts.len() - 1, parts.join(" "));
        match count {
            _ if count != usual
                && !(call.operation() == "control.if"
                    && (profile.reading.loose_input_counts || profile.reading.if_takes_any_third_input)) =>
            {
                (self.enclosed('(', &text, ')'), CLOSED)
            }
            0 => (text, CLOSED),
            _ => (text, OPEN),
        }
    }

    /// Definitions stand apart, and instructions go by their lines.
    pub fn items(&mut self, items: &[Item]) -> String {
        let runs: Vec<&[Item]> =
            items.chunk_by(|a, b| matches!((a, b), (Item::Instruction(_), Item::Instruction(_)))).collect();
        let start = |item: &Item| match item {
            Item::Definition(definition) => definition.at,
            Item::Instruction(statement) => statement.at,
        };
        let write = |(index, run): (usize, &&[Item])| {
            let end = runs.get(index + 1).map_or(usize::MAX, |next| start(&next[0]));
            "\n".to_owned()
                + &match &run[0] {
                    Item::Definition(definition) => self.definition(definition, end),
                    Item::Instruction(_) => {
                        self.block(&run.iter().flat_map(Item::statements).cloned().collect::<Vec<_>>(), end, "")
                    }
                }
        };
        runs.iter().enumerate().map(write).collect()
    }

    pub fn definition(&mut self, definition: &Definition, end: usize) -> String {
        let before =
            self.flush(definition.at, definition.body.first().map_or(end, |first| first.at).max(definition.at + 1), "");
        let name = self.cased(self.names.procedure(&definition.name));
        let input = |name: &String| format!(":{}", self.cased(self.names.variable(name)));
        let inputs = |names: &mut dyn Iterator<Item = &String>| names.map(input).collect::<Vec<_>>().join(" ");
        let (required, rest, locals) = (
            inputs(&mut definition.required.iter()),
            definition.rest.as_ref().map(input),
            inputs(&mut definition.locals.iter()),
        );
        if self.profile().workspace.procedures_are_variables {
            let optional = rest.unwrap_or_else(|| {
                self.enclosed('[', &inputs(&mut definition.optional.iter().map(|(name, _)| name)), ']')
            });
            let mut parts = vec![self.enclosed('[', &required, ']'), optional, self.enclosed('[', &locals, ']')];
            while parts.pop_if(|part| part == "[ ]").is_some() {}
            let title = format!("make \"{name} [ procedure {}", self.enclosed('[', &parts.join(" "), ']'));
            return format!(
                "{before}{title}\n{}{}]\n",
                self.block(&definition.body, end, "   "),
                self.flush(definition.end, 0, "   ")
            );
        }
        let mut title = vec![self.cased(if definition.is_macro { ".macro" } else { "to" }), name, required];
        for (name, default) in &definition.optional {
            let default =
                Some(self.row(&default.statements, "")).filter(|text| !text.is_empty()).unwrap_or("[]".into());
            title.push(format!("[:{} {default}]", self.names.variable(name)));
        }
        title.extend(rest.map(|rest| format!("[{rest}]")));
        title
            .extend((definition.arity.default != definition.arity.least).then(|| definition.arity.default.to_string()));
        title.retain(|part| !part.is_empty());
        format!(
            "{before}{}\n{}{}{}\n",
            title.join(" "),
            self.block(&definition.body, end, ""),
            self.flush(definition.end, 0, ""),
            self.cased("end")
        )
    }
}
