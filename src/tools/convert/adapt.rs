//! The first half of a translation: all that a program takes for granted about its own dialect is said outright, in
//! operations, or else is marked.

use super::kinds::{FRACTION, Kind, Kinds, LARGE, LIST, MEASURE, TRUTH, WORD};
use super::{Work, colours, names};
use crate::dialect::{Dialect, Profile, Special};
use crate::tools::same_meaning::is_load;
use crate::tools::tree::{Call, Callee, Code, Datum, Definition, Node, Statement, calls};
use crate::value::Numbers;
use rustc_hash::FxHashSet;

/// How the operations begin that look at the letters of their last input, if that is a word.
const SPELLING: [&str; 10] = [
    "list.count",
    "list.first",
    "list.last",
    "list.but",
    "list.item",
    "list.reverse",
    "list.is_member",
    "list.member",
    "word.code",
    "word.first_code",
];
/// The operations whose input is an angle.
const TURNING: [&str; 6] = ["turtle.right", "turtle.left", "turtle.set_heading", "math.sin", "math.cos", "math.tan"];

pub struct Adapter<'w> {
    pub work: &'w mut Work,
    pub kinds: &'w Kinds,
    /// The inputs of the program's procedures that are given code.
    pub runs: &'w FxHashSet<(String, usize)>,
    /// The variables that some procedure uses without having made them its own.
    pub shared: &'w FxHashSet<String>,
    /// All that is outside of definitions, and every variable.
    pub top_level: &'w [Statement],
    pub variables: &'w FxHashSet<String>,
    /// The program's procedures, and the variables that it makes local without giving them a value.
    pub procedures: &'w FxHashSet<String>,
    pub bare_locals: &'w FxHashSet<String>,
    /// The definition that is being adapted, as it was; or at top level, none.
    pub within: Option<&'w Definition>,
    /// The variables that stand for `repcount`, and for the data of the innermost template.
    pub counter: Option<String>,
    pub data: Vec<String>,
}

fn ignores_case(profile: &Profile) -> bool {
    profile.data.words_ignore_case || profile.control.special_variables.has(Special::CaseIgnored)
}

fn mentions(node: &Node, name: &str, key: &impl Fn(&str) -> String) -> usize {
    let mut count = 0;
    node.visit(&mut |node| {
        count += match node {
            Node::Variable(other) => usize::from(other == name),
            Node::Call(call) => names::variables_named(call)
                .filter_map(|index| call.inputs[index].as_word())
                .filter(|word| key(word) == name)
                .count(),
            _ => 0,
        }
    });
    count
}

fn calls_own(node: &Node) -> bool {
    node.any(|node| matches!(node, Node::Call(call) if call.callee == Callee::Own))
}

fn is_long_integer(datum: &Datum) -> bool {
    matches!(datum, Datum::Number(number, false) if number.abs() > f64::from(i32::MAX))
}

fn is_operation(node: &Node, operation: &str) -> bool {
    matches!(node, Node::Call(call) if call.operation() == operation)
}

impl Adapter<'_> {
    pub fn statements(&mut self, statements: &[Statement]) -> Vec<Statement> {
        statements.iter().map(|Statement { at, node }| Statement { at: *at, node: self.node(node, *at) }).collect()
    }

    fn kind(&self, node: &Node) -> Kind {
        self.kinds.of(node, &self.work.key())
    }

    fn node(&mut self, node: &Node, at: usize) -> Node {
        match node {
            Node::Code(code) => {
                Code { names: code.names.clone(), statements: self.statements(&code.statements) }.into()
            }
            Node::Call(call) => self.call(call),
            Node::Fault(fault) => {
                self.work.mark(
                    fault.at,
                    &fault.word,
                    format!("{}; the rest of the line is left out", fault.message.trim_end_matches('.')),
                );
                Node::operation("control.run", vec![Node::code([], at)], at)
            }
            Node::Variable(name) if self.holds_procedure(name) => {
                self.work.mark(
                    at,
                    name,
                    format!(":{name} is a procedure taken as data, which stays in the old dialect"),
                );
                node.clone()
            }
            Node::Literal(datum)
                if self.work.to.profile.reading.numbers != self.work.from.profile.reading.numbers
                    && datum.any(&is_long_integer) =>
            {
                self.work.mark(at, "", format!("in {}, so large a number is not an exact integer", self.narrow().name));
                node.clone()
            }
            Node::Literal(_) | Node::Variable(_) => node.clone(),
        }
    }

    /// Of the two dialects, the one whose integers end sooner.
    fn narrow(&self) -> &'static Dialect {
        let (from, to) = (self.work.from, self.work.to);
        if to.profile.reading.numbers == Numbers::Double || from.profile.reading.numbers.has_two_kinds() {
            from
        } else {
            to
        }
    }

    /// Whether a variable, in a dialect whose procedures are variables, is one of the program's procedures.
    fn holds_procedure(&self, name: &str) -> bool {
        let hides_it = |own: &Definition| own.variables().any(|variable| variable == name);
        self.work.from.profile.workspace.procedures_are_variables
            && self.procedures.contains(name)
            && !self.within.is_some_and(hides_it)
    }

    fn mark(&mut self, call: &Call, message: &str) {
        self.work.mark(call.at, &call.name, format!("{}: {message}", call.name));
    }

    fn call(&mut self, call: &Call) -> Node {
        let operation = call.operation();
        self.look_for_trouble(call);
        if let Some(node) = self.counted(call).or_else(|| self.template(call)) {
            return node;
        }
        let mut made =
            Call { inputs: call.inputs.iter().map(|input| self.node(input, call.at)).collect(), ..call.clone() };
        let key = self.work.key();
        let is_tag = |index| index == 0 && (operation.starts_with("control.throw") || operation == "control.catch");
        for index in (0..made.inputs.len())
            .filter(|&index| is_tag(index) && !self.work.to.profile.reading.fold_names)
            .chain(names::variables_named(call))
        {
            made.inputs[index] = made.inputs[index]
                .as_word()
                .map(|word| Node::word(&key(word)))
                .unwrap_or_else(|| made.inputs[index].clone());
        }
        match operation {
            "" => Node::Call(made),
            "control.repeat" | "control.while" | "control.do_while" => self.left_by_throwing(call, made),
            "control.cond" | "control.cond_pairs" | "control.case" => self.clauses(made),
            "control.and" | "control.or" | "control.not" | "control.if" | "control.test" => self.tests(made),
            "variable.local" | "variable.local_make" => self.locals(call, made),
            "text.print" | "text.show" | "text.type" | "text.type_spaced" => {
                made.inputs = made
                    .inputs
                    .into_iter()
                    .zip(&call.inputs)
                    .map(|(input, old)| self.printed(call, input, old))
                    .collect();
                Node::Call(made)
            }
            _ if operation.starts_with("control.throw")
                && made.inputs[0].as_word().is_some_and(|tag| tag.eq_ignore_ascii_case("toplevel"))
                && operation != "control.throw" =>
            {
                Node::operation("control.top_level", Vec::new(), call.at)
            }
            _ => {
                colours::adapt(self.work, &made, self.kinds.of(call.inputs.first().unwrap_or(&Node::number(0.0)), &key))
                    .unwrap_or_else(|| self.exact(call, made))
            }
        }
    }

    fn look_for_trouble(&mut self, call: &Call) {
        let (from, to, operation) = (&self.work.from.profile, &self.work.to.profile, call.operation());
        let is_given = |name: &String| {
            self.within.is_some_and(|own| {
                own.required
                    .iter()
                    .position(|input| input == name)
                    .is_some_and(|index| self.runs.contains(&(own.name.clone(), index)))
            })
        };
        let is_built = |&index: &usize| {
            !matches!(&call.inputs[index], Node::Code(_))
                && !matches!(&call.inputs[index], Node::Variable(name) if is_given(name))
        };
        let special = call
            .inputs
            .first()
            .and_then(Node::as_word)
            .filter(|_| operation == "variable.make")
            .and_then(Special::named);
        let is_about = |subjects: &[&str]| {
            subjects.iter().any(|subject| operation.starts_with(subject)) && operation != "contents.is_visible_name"
        };
        let is_variable_too = call
            .inputs
            .first()
            .and_then(Node::as_word)
            .is_some_and(|name| self.variables.contains(&self.work.key()(name)));
        let named = || names::variables_named(call).map(|index| call.inputs[index].as_word().map(self.work.key()));
        let may_be_bare =
            |name: Option<String>| name.map_or(!self.bare_locals.is_empty(), |name| self.bare_locals.contains(&name));
        let is_numeral = |input: &Node| self.kind(input).own & (FRACTION | LIST) == FRACTION;
        let message = match call.callee {
            Callee::Unknown => "this word is unknown",
            Callee::Open => "it is defined while the program runs, so its inputs cannot be told",
            _ if call.runs.iter().any(is_built) => {
                "it runs a list that is made while the program runs, and that stays in the old dialect"
            }
            _ if operation.starts_with("procedure.")
                && !operation.contains(".is_")
                && operation != "procedure.exists" =>
            {
                "it treats procedures as data, which stays in the old dialect"
            }
            _ if is_load(operation) || operation == "file.load_example" => {
                "the file that it loads has to be converted too"
            }
            _ if (is_about(&["contents.", "printout.", "procedure.", "edit.", "package."])
                && (!from.is_kin_of(to) || from.workspace.packages != to.workspace.packages))
                || operation.ends_with("dialect") =>
            {
                "it is about the workspace, which is laid out otherwise"
            }
            _ if is_about(&["disk."])
                || (is_about(&["stream."])
                    && operation.ends_with("position")
                    && from.files.crlf_files != to.files.crlf_files) =>
            {
                "files are named or laid out otherwise"
            }
            _ if named().flatten().any(|name| self.holds_procedure(&name)) => {
                "it treats a procedure as a variable, which it no longer is"
            }
            _ if matches!(operation, "variable.exists" | "contents.is_visible_name")
                && (to.workspace.procedures_are_variables || !self.work.has_directly("variable.local", 1))
                && named().any(may_be_bare) =>
            {
                "a local variable that has been given no value now holds an empty list"
            }
            _ if SPELLING.iter().any(|start| operation.starts_with(start))
                && from.reading.numbers != to.reading.numbers
                && call.inputs.last().is_some_and(is_numeral) =>
            {
                "it takes apart a number that is not an integer, which may be spelled with other digits"
            }
            _ if operation == "word.char"
                && !self.work.has_directly(operation, 1)
                && matches!(call.inputs[0], Node::Literal(Datum::Number(128.0.., _))) =>
            {
                "there is no such character"
            }
            _ if matches!(operation, "word.is_barred" | "word.raw_code")
                || (operation.starts_with("word.")
                    && operation.ends_with("parse")
                    && from.reading.escapes != to.reading.escapes) =>
            {
                "it depends on how words are quoted, which may have changed"
            }
            _ if (matches!(operation, "math.rerandom" | "math.seed")
                || (operation == "math.randomize" && !call.inputs.is_empty()))
                && (from.data.random_numbers.is_some() || to.data.random_numbers.is_some()) =>
            {
                "the random numbers that follow still repeat, but are other ones"
            }
            _ if operation == "math.form"
                && !from.is_kin_of(to)
                && matches!(call.inputs[1], Node::Literal(Datum::Number(..0.0, _))) =>
            {
                "there are no such formats"
            }
            _ if operation == "text.cursor" && from.computer.display() != to.computer.display() => {
                "the text has other rows and columns"
            }
            _ if is_about(&["property."])
                && is_variable_too
                && (from.workspace.procedures_are_variables || to.workspace.procedures_are_variables) =>
            {
                "a property list and a variable of one name are the same thing in one dialect, and not in the other"
            }
            _ if operation.ends_with("error")
                && operation.starts_with("control.")
                && (from.control.error_list != to.control.error_list
                    || self.work.from.wording.error(crate::error::Kind::NoValue)
                        != self.work.to.wording.error(crate::error::Kind::NoValue)) =>
            {
                "errors have other numbers and words"
            }
            _ if special.is_some_and(|special| {
                !matches!(special, Special::Startup)
                    && from.control.special_variables.has(special)
                    && (!to.control.special_variables.has(special)
                        || from.control.erract_pauses != to.control.erract_pauses)
            }) =>
            {
                "that variable does not steer Logo in the same way"
            }
            _ if names::variables_named(call).all(|index| matches!(call.inputs[index], Node::Literal(_))) => return,
            _ => return self.work.computed_names.push((call.at, call.name.clone())),
        };
        self.mark(call, message);
    }

    /// The operation that does exactly the same for these inputs, where the one that is named would not.
    fn exact(&mut self, call: &Call, mut made: Call) -> Node {
        let (from, to, operation) = (&self.work.from.profile, &self.work.to.profile, call.operation());
        let kinds: Vec<Kind> = call.inputs.iter().map(|input| self.kind(input)).collect();
        let (has_fraction, on_list) =
            (kinds.iter().any(|kind| kind.has(FRACTION)), kinds.last().is_some_and(|kind| kind.own == LIST));
        let has_letters = |(input, kind): (&Node, &Kind)| {
            input.as_word().map_or(kind.has(WORD | TRUTH), |word| word.contains(char::is_alphabetic))
        };
        let case_matters = call.inputs.iter().zip(&kinds).filter(|&pair| has_letters(pair)).count() > 1;
        let compares = [
            "list.equal",
            "list.not_equal",
            "list.is_member",
            "list.holds",
            "list.member",
            "list.remove",
            "list.remdup",
            "list.which",
        ]
        .iter()
        .any(|start| operation.starts_with(start));
        let (wants_any_case, gets_any_case) = (
            ignores_case(from) || operation.ends_with("_any_case"),
            ignores_case(to) && (ignores_case(from) || to.data.words_ignore_case),
        );
        if matches!(operation, "control.repeat" | "list.item" | "list.item_of_list" | "math.random")
            && from.data.fractions_round_down
            && !to.data.fractions_round_down
            && kinds[0].has(FRACTION)
        {
            made.inputs[0] = Node::operation("math.int", vec![made.inputs[0].clone()], call.at);
        }
        if matches!(operation, "control.repeat" | "list.item" | "list.item_of_list" | "math.random")
            && from.data.fractions_round
            && !to.data.fractions_round
            && kinds[0].has(FRACTION)
        {
            made.inputs[0] = Node::operation("math.round", vec![made.inputs[0].clone()], call.at);
        }
        if operation == "math.whole_remainder" && from.data.divisors_are_cut && kinds[1].has(FRACTION) {
            made.inputs[1] = Node::operation("math.int", vec![made.inputs[1].clone()], call.at);
        }
        if TURNING.contains(&operation)
            && to.data.largest_angle.or(to.turtle.longest_move).is_some()
            && from.data.largest_angle.is_none_or(|_| to.turtle.longest_move.is_some())
            && kinds[0].has(LARGE)
        {
            let within_a_turn = vec![made.inputs[0].clone(), Node::number(360.0)];
            made.inputs[0] = Node::operation("math.whole_remainder", within_a_turn, call.at);
            if has_fraction {
                self.mark(call, "so large an angle loses its fraction");
            }
        }
        made.callee = Callee::Operation(match operation {
            "math.atan" if from.data.arctangents_are_headings => "convert.arctan_as_heading",
            _ if compares && case_matters && wants_any_case != gets_any_case => match operation {
                "list.equal" if wants_any_case => "list.equal_any_case",
                "list.not_equal" if wants_any_case => "convert.not_equal_any_case",
                "list.is_member" | "list.is_member_of_list" | "list.is_member_or_part" if wants_any_case && on_list => {
                    "list.holds_any_case"
                }
                "list.equal_any_case" | "list.holds_any_case" => operation,
                _ => {
                    self.mark(call, "capitals and small letters are the same in one dialect, and not in the other");
                    operation
                }
            },
            "list.equal_any_case" => "list.equal",
            "list.is_member" | "list.holds" | "list.holds_any_case" | "list.is_member_or_part" if on_list => {
                "list.is_member_of_list"
            }
            "list.holds_any_case" => "list.holds",
            "list.fput" if from.data.puts_whole_words && !on_list => "convert.fput",
            "list.lput" if from.data.puts_whole_words && !on_list => "convert.lput",
            "list.fput" if on_list => "list.fput_on_list",
            "list.lput" if on_list => "list.lput_on_list",
            "list.count" if on_list => "list.count_of_list",
            "list.item" if on_list => "list.item_of_list",
            "math.remainder" if !has_fraction => "math.whole_remainder",
            "math.whole_remainder" if has_fraction && from.data.divisors_are_cut => "convert.remainder_of_cut",
            "math.whole_remainder" if has_fraction => "convert.cut_remainder",
            "math.power" if !kinds[1].has(FRACTION) => "convert.whole_power",
            "math.typed_quotient" if !has_fraction => "math.whole_quotient",
            "math.typed_quotient" => {
                if kinds.iter().all(|kind| !kind.is_fraction()) {
                    self.mark(
                        call,
                        "it drops the fraction only when both inputs are integers, which cannot be told here",
                    );
                }
                "math.quotient"
            }
            "control.for" if !self.work.has_directly("control.for", 2) => self.for_loop(call),
            _ => operation,
        });
        Node::Call(made)
    }

    /// Where there is no `break` or `continue`, they are thrown.
    fn left_by_throwing(&mut self, call: &Call, mut made: Call) -> Node {
        let (body, at) = (if call.operation() == "control.do_while" { 0 } else { made.inputs.len() - 1 }, call.at);
        let throws = |operation| {
            !self.work.has_directly(operation, 0) && made.inputs[body].any(|node| is_operation(node, operation))
        };
        let (breaks, continues) = (throws("control.break"), throws("control.continue"));
        if continues {
            made.inputs[body] =
                Node::code([Node::operation("convert.continuable", vec![made.inputs[body].clone()], at)], at);
        }
        let exact = if made.callee == call.callee { self.exact(call, made) } else { Node::Call(made) };
        if breaks { Node::operation("convert.breakable", vec![Node::code([exact], at)], at) } else { exact }
    }

    /// The variable will last as long as the procedure, and not only the loop.
    fn for_loop(&mut self, call: &Call) -> &'static str {
        let (name, key) = (call.inputs[0].as_word().unwrap_or_default(), self.work.key());
        let body = self.within.map_or(self.top_level, |own| &own.body);
        let is_such = |other: &&Call| other.operation() == "control.for" && other.inputs[0].as_word() == Some(name);
        let inside: usize = calls(body)
            .into_iter()
            .filter(is_such)
            .map(|other| 1 + mentions(&other.inputs[other.inputs.len() - 1], name, &key))
            .sum();
        let is_nested =
            call.inputs.iter().any(|input| input.any(|node| matches!(node, Node::Call(other) if is_such(&other))));
        if is_nested || body.iter().map(|statement| mentions(&statement.node, name, &key)).sum::<usize>() > inside {
            self.mark(call, &format!("the loop's variable {name} now hides the other one of that name"));
        }
        "convert.for"
    }

    /// Where there is no `repcount`, or where other loops must be made of `repeat`, a variable does the counting.
    fn counted(&mut self, call: &Call) -> Option<Node> {
        let is_needed = !self.work.has_directly("control.repcount", 0) || !self.work.has_directly("control.while", 2);
        match call.operation() {
            "control.repcount" if is_needed => {
                if self.counter.is_none() {
                    self.mark(call, "it counts a loop in another procedure");
                }
                self.counter.clone().map(Node::Variable)
            }
            "control.repeat" | "control.forever"
                if is_needed && call.inputs.last()?.any(|node| is_operation(node, "control.repcount")) =>
            {
                let (body, counts) = call.inputs.split_last()?;
                let name = self.work.fresh("count");
                let mut inputs = vec![Node::word(&name)];
                inputs.extend(counts.iter().map(|count| self.node(count, call.at)));
                let outer = self.counter.replace(name);
                inputs.push(self.node(body, call.at));
                self.counter = outer;
                let counted = Call { callee: Callee::Operation("convert.counted"), inputs, ..call.clone() };
                Some(self.left_by_throwing(call, counted))
            }
            _ => None,
        }
    }

    /// Where there are no templates, their data are variables, whose names are the first inputs.
    fn template(&mut self, call: &Call) -> Option<Node> {
        let (operation, index, count) = match (call.operation(), &call.inputs[..]) {
            ("template.question", []) => return self.data.first().cloned().map(Node::Variable),
            ("template.question", &[Node::Literal(Datum::Number(number, _))]) => {
                return self.data.get((number as usize).wrapping_sub(1)).cloned().map(Node::Variable);
            }
            _ if self.work.has_directly("template.map", 2) => return None,
            ("template.foreach", [_, _]) => ("convert.foreach", 1, 1),
            ("template.map", [_, _]) => ("convert.map", 0, 1),
            ("template.map_sentence", [_, _]) => ("convert.map_sentence", 0, 1),
            ("template.filter", _) => ("convert.filter", 0, 1),
            ("template.find", _) => ("convert.find", 0, 1),
            ("template.reduce", _) => ("convert.reduce", 0, 2),
            _ => return None,
        };
        let Node::Code(code) = &call.inputs[index] else { return None };
        let fresh: Vec<String> = (0..count).map(|_| self.work.fresh("item")).collect();
        let data = self.node(&call.inputs[1 - index], call.at);
        let outer = self.data.clone();
        if code.names.is_empty() {
            self.data.clone_from(&fresh);
        } else if code.names.len() != count || code.names.iter().any(|name| self.shared.contains(name)) {
            self.mark(call, "the template's inputs are no longer seen by the procedures that it calls");
        }
        let mut body = Node::Code(Code { names: Vec::new(), statements: self.statements(&code.statements) });
        self.data = outer;
        names::rename_variables(&mut body, &|name| {
            code.names.iter().position(|own| own == name).and_then(|index| fresh.get(index).cloned())
        });
        Some(Node::operation(
            operation,
            fresh.iter().map(|name| Node::word(name)).chain([body, data]).collect(),
            call.at,
        ))
    }

    /// `cond` and `case` become a chain of `if`.
    fn clauses(&mut self, mut call: Call) -> Node {
        if call.inputs.len() % 2 != usize::from(call.operation() == "control.case") || !call.runs.is_empty() {
            return Node::Call(call);
        }
        let (at, subject) = (call.at, (call.operation() == "control.case").then(|| call.inputs.remove(0)));
        let kept = subject.as_ref().filter(|subject| matches!(subject, Node::Call(_))).map(|_| self.work.fresh("case"));
        let any_case = ignores_case(&self.work.from.profile) && !ignores_case(&self.work.to.profile);
        let chain = call.inputs.chunks(2).rev().fold(None, |otherwise: Option<Node>, clause| {
            let test = match (&clause[0], &subject) {
                (test, _) if test.as_word() == Some("true") => return Some(clause[1].clone()),
                (test @ Node::Code(code), _) if code.statements.len() != 1 => {
                    Node::operation("control.run", vec![test.clone()], at)
                }
                (Node::Code(code), _) => code.statements[0].node.clone(),
                (members, Some(subject)) => {
                    let inputs = vec![kept.clone().map_or(subject.clone(), Node::Variable), members.clone()];
                    let has_letters = matches!(members, Node::Literal(Datum::List(items)) if items.iter().any(|item| !matches!(item, Datum::Number(..))));
Node::operation(if any_case && has_letters { "list.holds_any_case" } else { "list.is_member_of_list" }, inputs, at)
                }
                (test, None) => test.clone(),
            };
            Some(Node::code(
                [Node::operation("control.if", [test, clause[1].clone()].into_iter().chain(otherwise).collect(), at)],
                at,
            ))
        });
        let chain = Node::operation("control.run", vec![chain.unwrap_or(Node::code([], at))], at);
        match kept.zip(subject) {
            Some((name, subject)) => {
                let steps = [
                    Node::operation("convert.local", vec![Node::word(&name)], at),
                    Node::operation("variable.make", vec![Node::word(&name), subject], at),
                    chain,
                ];
                Node::operation("control.run", vec![Node::code(steps, at)], at)
            }
            None => chain,
        }
    }

    /// A list in the place of a test is run, and by `and` and `or` only if it has to be.
    fn tests(&mut self, mut call: Call) -> Node {
        let (at, operation) = (call.at, call.operation());
        let count = if operation == "control.if" { 1 } else { call.inputs.len() };
        if self.work.to.profile.control.lists_as_tests
            || !call.inputs[..count].iter().any(|input| matches!(input, Node::Code(_)))
        {
            return Node::Call(call);
        }
        for input in call.inputs[..count].iter_mut().filter(|input| matches!(input, Node::Code(_))) {
            *input = Node::operation("control.run", vec![input.clone()], at);
        }
        let decided = |truth| Node::code([Node::word(truth)], at);
        let join = |rest: Node, test: Node| match operation {
            "control.and" => Node::operation("control.if", vec![test, Node::code([rest], at), decided("false")], at),
            _ => Node::operation("control.if", vec![test, decided("true"), Node::code([rest], at)], at),
        };
        if matches!(operation, "control.and" | "control.or") {
            call.inputs.into_iter().rev().reduce(join).expect("a list among them")
        } else {
            Node::Call(call)
        }
    }

    /// Each name gets a `local` of its own. Where locals are declared in the title, they hide their namesakes earlier.
    fn locals(&mut self, old: &Call, mut call: Call) -> Node {
        let (key, at) = (self.work.key(), call.at);
        let value = (call.operation() == "variable.local_make").then(|| call.inputs.remove(1));
        let spread = |input: Node| match input {
            Node::Literal(Datum::List(items)) => items
                .into_iter()
                .map(|item| if let Datum::Word(word) = item { Node::word(&key(&word)) } else { Node::Literal(item) })
                .collect(),
            _ => vec![input],
        };
        let words: Vec<Node> = call.inputs.into_iter().flat_map(spread).collect();
        let sees_old =
            |node: &Node, name: &str| mentions(node, name, &key) > 0 || (self.shared.contains(name) && calls_own(node));
        let needs_old = words.iter().any(|word| {
            word.as_word().is_none_or(|name| {
                old.inputs.get(1).filter(|_| value.is_some()).is_some_and(|value| sees_old(value, name))
            })
        });
        let earlier = self
            .within
            .iter()
            .flat_map(|own| own.body.windows(2))
            .filter(|pair| pair[1].at <= at)
            .map(|pair| &pair[0].node);
        let is_declared = |name: &str| {
            self.within.is_some_and(|own| own.required.iter().any(|input| input == name))
                || calls(self.within.iter().flat_map(|own| &own.body)).iter().any(|other| {
                    other.at < at
                        && other.operation().starts_with("variable.local")
                        && mentions(&Node::Call((*other).clone()), name, &key) > 0
                })
        };
        let hides = |name: &str| !is_declared(name) && (needs_old || earlier.clone().any(|node| sees_old(node, name)));
        if self.work.to.profile.workspace.procedures_are_variables
            && self.within.is_some()
            && words.iter().filter_map(Node::as_word).any(hides)
        {
            self.mark(
                old,
                "the variable is now local from the start of the procedure, where the outer one is still used",
            );
        }
        match value {
            Some(value) => {
                let is_late = needs_old
                    && !self.work.to.profile.workspace.procedures_are_variables
                    && !self.work.has_directly("variable.local_make", 2);
                Node::Call(Call {
                    callee: Callee::Operation(if is_late { "convert.late_local_make" } else { "variable.local_make" }),
                    inputs: vec![words[0].clone(), value],
                    ..call
                })
            }
            None => Node::operation(
                "control.run",
                vec![Node::code(words.into_iter().map(|word| Node::operation("variable.local", vec![word], at)), at)],
                at,
            ),
        }
    }

    /// What is to be printed in the place of an input, so that it looks the same.
    fn printed(&mut self, call: &Call, input: Node, old: &Node) -> Node {
        let (from, to, kind) = (&self.work.from.profile, &self.work.to.profile, self.kind(old));
        let is_spelled_alike = matches!(*old, Node::Literal(Datum::Number(number, true)) if (1.0..1e5).contains(&number.abs()) && number.fract() != 0.0 && number.to_string().len() <= 7);
        if (kind.has(FRACTION) && from.reading.numbers != to.reading.numbers && !is_spelled_alike)
            || (kind.has(MEASURE)
                && (from.turtle.turtle_decimals != to.turtle.turtle_decimals
                    || from.files.disks.is_some() != to.files.disks.is_some()))
        {
            self.mark(call, "a number that is not an integer may print with other digits");
        }
        let wrapped = |operation| Node::operation(operation, vec![input.clone()], call.at);
        if kind.has(TRUTH) && from.printing.capitals != to.printing.capitals {
            if kind == (Kind { own: TRUTH, inside: 0 }) {
                return wrapped(if from.printing.capitals { "convert.capital_truth" } else { "convert.small_truth" });
            }
            self.mark(call, "true and false may print in the other letter case");
        }
        let shows = call.operation() == "text.show";
        match (
            from.printing.spaced_brackets != to.printing.spaced_brackets
                && (kind.inside & LIST != 0 || (shows && kind.own & LIST != 0)),
            from.printing.spaced_brackets,
            shows,
        ) {
            (false, ..) => input,
            (true, true, true) => wrapped("convert.show_spaced"),
            (true, true, false) => wrapped("convert.print_spaced"),
            (true, false, true) => wrapped("convert.show_tight"),
            (true, false, false) => wrapped("convert.print_tight"),
        }
    }
}
