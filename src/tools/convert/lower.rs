//! The second half of a translation: each operation becomes a word of the other dialect, or what a rule makes of it.

use super::Work;
use super::rules::{self, Filling, HELPER, TEMPORARY};
use crate::dialect::{Arity, Entry, WordKind};
use crate::tools::same_meaning::stand_ins;
use crate::tools::tree::{Call, Callee, Code, Datum, Definition, Node, Statement, calls};
use rustc_hash::FxHashMap;

/// More inputs to these are the same as two at a time, from the left.
const CHAINED: [&str; 9] = [
    "math.sum",
    "math.difference",
    "math.product",
    "math.quotient",
    "word.word",
    "list.sentence",
    "list.fresh_sentence",
    "control.and",
    "control.or",
];
/// These are no words, and every dialect can have them.
const NOTES: [&str; 2] = ["convert.caveat", "convert.local"];

const DEEPEST_RULE: usize = 6;

enum Way {
    Word,
    Chain,
    Rule(&'static Definition),
}

impl Work {
    /// The best word for an operation, for a program that has called it `spelled`.
    fn word(&self, operation: &'static str, inputs: usize, spelled: &str) -> Option<(&'static str, &'static Entry)> {
        // One operation gives either kind of arctangent, as the dialect has it.
        let operation = match (operation, self.to.profile.data.arctangents_are_headings) {
            ("math.atan", true) => return None,
            ("convert.arctan_as_heading", true) => "math.atan",
            _ => operation,
        };
        let (is_sign, operations) = (|name: &str| !name.starts_with(char::is_alphabetic), stand_ins(operation));
        let inputs = if operation == "control.for" { 2 } else { inputs };
        let entries =
            self.to.vocabulary.iter().filter(|entry| (entry.arity.least..=entry.arity.most).contains(&inputs));
        let entries = entries
            .filter_map(|entry| Some((operations.iter().position(|&other| Some(other) == entry.operation)?, entry)));
        let words = entries.flat_map(|(rank, entry)| entry.names().map(move |name| (rank, name, entry)));
        let merit = |&(rank, name, entry): &(usize, &str, &Entry)| {
            let brevity = if spelled.len() <= 2 { name.len() } else { 0 };
            (
                entry.kind == WordKind::Extension,
                rank,
                entry.arity.default != inputs,
                !name.eq_ignore_ascii_case(spelled),
                is_sign(name) != is_sign(spelled),
                brevity,
            )
        };
        words
            .filter(|&(_, name, _)| inputs == 2 || !self.to.profile.reading.infix.contains_key(name))
            .min_by_key(merit)
            .map(|(_, name, entry)| (name, entry))
    }

    pub fn has_directly(&self, operation: &'static str, inputs: usize) -> bool {
        self.word(operation, inputs, "").is_some_and(|(_, entry)| entry.kind != WordKind::Extension)
    }

    pub fn has(&self, operation: &'static str, inputs: usize) -> bool {
        self.way(operation, inputs).is_some()
    }

    /// The way that needs the fewest rules within rules. Each of those then needs fewer still, so none leads back to
    /// itself.
    fn way(&self, operation: &'static str, inputs: usize) -> Option<Way> {
        (0..=DEEPEST_RULE).find_map(|depth| self.way_within(operation, inputs, depth, &mut Vec::new()))
    }

    /// `helpers` are those that are being looked into, each with the depth at which it was reached. One may call itself
    /// by name, but not by way of the very operation that it is to provide.
    fn way_within(
        &self,
        operation: &'static str,
        inputs: usize,
        depth: usize,
        helpers: &mut Vec<(&'static str, usize)>,
    ) -> Option<Way> {
        if self.word(operation, inputs, "").is_some() {
            return Some(Way::Word);
        }
        if inputs > 2 && CHAINED.contains(&operation) {
            return self.way_within(operation, 2, depth, helpers).map(|_| Way::Chain);
        }
        let (less, mut rules) = (
            depth.checked_sub(1)?,
            stand_ins(operation).into_iter().flat_map(|operation| rules::rules_for(operation, inputs)),
        );
        rules.find(|&rule| self.can_follow(rule, inputs, less, helpers)).map(Way::Rule)
    }

    fn can_follow(
        &self,
        rule: &'static Definition,
        inputs: usize,
        depth: usize,
        helpers: &mut Vec<(&'static str, usize)>,
    ) -> bool {
        calls(&rule.body).into_iter().all(|call| {
            let is_rest = |input: &Node| matches!(input, Node::Variable(name) if rule.rest.as_ref() == Some(name));
            let count =
                call.inputs.iter().map(|input| if is_rest(input) { inputs - rule.required.len() } else { 1 }).sum();
            match (rules::callee(call), rules::helper(&call.name)) {
                (Callee::Operation(operation), _) => {
                    NOTES.contains(&operation)
                        || self.hoists(operation)
                        || self.way_within(operation, count, depth, helpers).is_some()
                }
                (_, Some(helper)) => {
                    if let Some(&(_, reached_at)) = helpers.iter().find(|(name, _)| *name == helper.name) {
                        return reached_at == depth;
                    }
                    helpers.push((&helper.name, depth));
                    self.can_follow(helper, count, depth, helpers) & helpers.pop().is_some()
                }
                _ => false,
            }
        })
    }

    fn hoists(&self, operation: &str) -> bool {
        operation == "convert.local"
            || (operation == "variable.local"
                && (self.to.profile.workspace.procedures_are_variables || self.lacks_locals()))
    }

    fn lacks_locals(&self) -> bool {
        !self.to.profile.workspace.procedures_are_variables && !self.has_directly("variable.local", 1)
    }

    /// Where only inputs are local, a procedure hands its work to a helper that has the local variables as spare
    /// inputs.
    fn with_spare_inputs(&mut self, definition: Definition) -> Definition {
        self.fresh_names += 1;
        let (name, at) = (format!("{}body{}", self.prefix, self.fresh_names), definition.at);
        let spares = definition.locals.iter().map(|_| Node::Literal(Datum::List(Vec::new())));
        let inputs = definition.required.iter().cloned().map(Node::Variable).chain(spares).collect();
        let outputs = calls(&definition.body).iter().any(|call| call.operation() == "control.output");
        let call = Node::Call(Call { name: name.clone(), callee: Callee::Own, inputs, at, runs: Vec::new(), outputs });
        let node = if outputs { self.named("control.output", "", vec![call], at) } else { call };
        let required = [&definition.required[..], &definition.locals].concat();
        let arity = Arity { least: required.len(), default: required.len(), most: required.len() };
        self.helpers.push(Definition { name, required, arity, locals: Vec::new(), ..definition.clone() });
        Definition { body: vec![Statement { at, node }], locals: Vec::new(), ..definition }
    }

    pub fn lower_definition(&mut self, definition: &Definition) -> Definition {
        let outer = self.hoisted.replace(Vec::new());
        let (mut body, at) = (self.lower(&definition.body), definition.at);
        let optional = definition
            .optional
            .iter()
            .map(|(name, default)| {
                (name.clone(), Code { names: Vec::new(), statements: self.lower(&default.statements) })
            })
            .collect();
        let mut locals = std::mem::replace(&mut self.hoisted, outer).unwrap_or_default();
        locals.retain(|name| !definition.required.contains(name) && !definition.locals.contains(name));
        locals.splice(..0, definition.locals.iter().cloned());
        if self.lacks_locals() && !locals.is_empty() {
            return self.with_spare_inputs(Definition { body, locals, optional, ..definition.clone() });
        }
        if !self.to.profile.workspace.procedures_are_variables {
            let declared = locals.drain(..).map(|name| Node::operation("variable.local", vec![Node::word(&name)], at));
            let is_read_first = |name: &&String| !super::names::is_set_first(&definition.body, name);
            let emptied = definition.locals.iter().filter(is_read_first).map(|name| {
                Node::operation("variable.make", vec![Node::word(name), Node::Literal(Datum::List(Vec::new()))], at)
            });
            let opening: Vec<Statement> = declared.chain(emptied).map(|node| Statement { at, node }).collect();
            body.splice(..0, self.lower(&opening));
        }
        Definition { body, locals, optional, ..definition.clone() }
    }

    pub fn lower(&mut self, statements: &[Statement]) -> Vec<Statement> {
        statements.iter().flat_map(|statement| self.lower_statement(statement)).collect()
    }

    /// Several statements, where one value is wanted, are run as a list.
    fn lower_input(&mut self, node: &Node, at: usize) -> Node {
        match <[Statement; 1]>::try_from(self.lower_statement(&Statement { at, node: node.clone() })) {
            Ok([only]) => only.node,
            Err(statements) => self.named("control.run", "", vec![Code { names: Vec::new(), statements }.into()], at),
        }
    }

    fn named(&mut self, operation: &'static str, spelled: &str, inputs: Vec<Node>, at: usize) -> Node {
        let (name, entry) = self.word(operation, inputs.len(), spelled).expect("a word that has been looked for");
        self.used_words.insert(name);
        Node::Call(Call {
            name: name.into(),
            callee: Callee::Operation(entry.operation.unwrap_or(operation)),
            inputs,
            at,
            runs: Vec::new(),
            outputs: false,
        })
    }

    fn lower_statement(&mut self, Statement { at, node }: &Statement) -> Vec<Statement> {
        let one = |node| vec![Statement { at: *at, node }];
        let call = match node {
            Node::Call(call) => call,
            Node::Code(code) => {
                return one(Code { names: code.names.clone(), statements: self.lower(&code.statements) }.into());
            }
            _ => return one(node.clone()),
        };
        let operation = call.operation();
        match (operation, &call.inputs[..]) {
            ("control.run", [Node::Code(code)]) => return self.lower(&code.statements),
            ("variable.thing", [Node::Literal(Datum::Word(name))]) => return one(Node::Variable(name.clone())),
            ("convert.caveat", [Node::Literal(Datum::List(words))]) => {
                let words: Vec<&str> =
                    words.iter().map(|word| if let Datum::Word(word) = word { word } else { "" }).collect();
                self.mark(call.at, "", words.join(" "));
                return Vec::new();
            }
            (_, [Node::Literal(Datum::Word(name))]) if self.hoists(operation) => {
                self.hoisted
                    .iter_mut()
                    .filter(|hoisted| !hoisted.contains(name))
                    .for_each(|hoisted| hoisted.push(name.clone()));
                return Vec::new();
            }
            _ => {}
        }
        let way = if operation.is_empty() { None } else { self.way(operation, call.inputs.len()) };
        match way {
            Some(Way::Rule(rule)) => return self.follow(rule, call, *at),
            Some(Way::Chain) => {
                let chain = call
                    .inputs
                    .iter()
                    .cloned()
                    .reduce(|left, right| Node::Call(Call { inputs: vec![left, right], ..call.clone() }));
                return chain.map_or(Vec::new(), |node| self.lower_statement(&Statement { at: *at, node }));
            }
            None if !operation.is_empty() => {
                let word = if call.name.is_empty() { operation } else { &call.name };
                let how =
                    if self.to.entry(word).is_some() { "nothing that does quite the same" } else { "no such word" };
                self.mark(call.at, &call.name, format!("{word}: {} has {how}", self.to.name));
            }
            _ => self.need_helper(&call.name, call.at),
        }
        let mut inputs: Vec<Node> = call.inputs.iter().map(|input| self.lower_input(input, call.at)).collect();
        if let ("control.not", [Node::Call(inner)]) = (operation, &mut inputs[..])
            && inner.operation() == operation
        {
            return one(inner.inputs.remove(0));
        }
        one(match way {
            Some(Way::Word) => self.named(operation, &call.name, inputs, call.at),
            _ if operation.is_empty() => Node::Call(Call { inputs, ..call.clone() }),
            _ => Node::Call(Call {
                callee: Callee::Unknown,
                name: if call.name.is_empty() { operation.into() } else { call.name.clone() },
                inputs,
                ..call.clone()
            }),
        })
    }

    /// A rule's text with our names made unlike the program's. Its temporary variables are local to the procedure.
    fn filled(&mut self, rule: &'static Definition, inputs: &[Node], at: usize) -> Vec<Statement> {
        let mut temporaries: FxHashMap<String, String> = FxHashMap::default();
        let mut rename = |name: &str| match (name.strip_prefix(HELPER), name.strip_prefix(TEMPORARY)) {
            (Some(rest), _) => format!("{}{rest}", self.prefix),
            (_, Some(rest)) => temporaries.entry(name.into()).or_insert_with(|| self.fresh(rest)).clone(),
            _ => name.into(),
        };
        Filling { rule, inputs, rename: &mut rename, at }.statements(&rule.body)
    }

    fn follow(&mut self, rule: &'static Definition, call: &Call, at: usize) -> Vec<Statement> {
        let leaves = |node: &Node| matches!(node, Node::Call(call) if matches!(call.operation(), "control.stop" | "control.output"));
        let is_run_by_helper =
            call.operation() == "control.while" && calls(&rule.body).iter().any(|call| call.name.starts_with(HELPER));
        if is_run_by_helper && call.inputs.iter().any(|input| input.any(leaves)) {
            self.mark(call.at, "", "a STOP or an OUTPUT in this loop now leaves only the loop".into());
        }
        let mut statements = self.filled(rule, &call.inputs, call.at);
        for statement in &mut statements {
            statement.at = at;
            if let Node::Call(last) = &mut statement.node
                && last.operation() == "control.output"
            {
                statement.node = last.inputs.remove(0);
            }
        }
        self.lower(&statements)
    }

    fn need_helper(&mut self, name: &str, at: usize) {
        let helper = name.strip_prefix(&self.prefix).and_then(|rest| rules::helper(&format!("{HELPER}{rest}")));
        let Some(helper) = helper.filter(|_| self.started_helpers.insert(name.into())) else { return };
        let required = helper.required.iter().map(|input| input.replacen(HELPER, &self.prefix, 1)).collect();
        let definition =
            Definition { name: name.into(), at, required, body: self.filled(helper, &[], at), ..helper.clone() };
        let lowered = self.lower_definition(&definition);
        self.helpers.push(lowered);
    }
}
