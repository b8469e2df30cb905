//! Translating a program. The dialects meet in the operations that their words are bound to: [`adapt`] says in
//! operations what the program means, and [`lower`] finds the other dialect's words for them.

mod adapt;
mod colours;
mod dry_run;
mod kinds;
mod lower;
mod names;
mod rules;
mod write;

use super::outline::Outline;
use super::tree::{Call, Callee, Definition, Fault, FaultKind, Item, Node, Program, Statement, calls};
use super::{Finding, Lines, check};
use crate::dialect::{Dialect, Special};
use crate::source::Source;
use crate::value::{Escapes, Numbers};
use adapt::Adapter;
use kinds::Kinds;
use names::Names;
use rustc_hash::{FxHashMap, FxHashSet};
use write::Writer;

/// Begins the comment at a place that needs a person's attention.
const MARK: &str = "CONVERT:";

pub struct Translation {
    pub text: String,
    /// What is different throughout.
    pub notes: Vec<String>,
    /// What could not be translated safely.
    pub findings: Vec<Finding>,
}

struct Work {
    from: &'static Dialect,
    to: &'static Dialect,
    marks: Vec<Fault>,
    notes: Vec<String>,
    /// The prefix of the names that we add, with which none of the program's begins.
    prefix: String,
    fresh_names: usize,
    /// The variables that are to be local from the start of the procedure that is being lowered, if one is.
    hoisted: Option<Vec<String>>,
    helpers: Vec<Definition>,
    started_helpers: FxHashSet<String>,
    used_words: FxHashSet<&'static str>,
    /// The variables by which we steer the other dialect.
    steered: Vec<&'static str>,
    /// Where a variable is used by a name that is not literal.
    computed_names: Vec<(usize, String)>,
    has_colours: bool,
}

impl Work {
    fn mark(&mut self, at: usize, word: &str, message: String) {
        self.marks.push(Fault { at, kind: FaultKind::Untranslated, word: word.into(), message });
    }

    /// A variable of our own, which is local to the procedure.
    fn fresh(&mut self, stem: &str) -> String {
        self.fresh_names += 1;
        let name = format!("{}{stem}{}", self.prefix, self.fresh_names);
        self.hoisted.iter_mut().for_each(|hoisted| hoisted.push(name.clone()));
        name
    }

    /// What gives the name that a word of the program spells.
    fn key(&self) -> impl Fn(&str) -> String + use<> {
        let folds = self.from.profile.reading.fold_names;
        move |word| if folds { word.to_lowercase() } else { word.into() }
    }

    /// Gives each call of a procedure its plain name, and finds a counterpart for each word that is written in Logo:
    /// the same word, a rule, or else its own definition, which is added to `library`.
    fn resolve(
        &mut self,
        node: &mut Node,
        outline: &mut Outline,
        own: &FxHashSet<String>,
        library: &mut Vec<Definition>,
    ) {
        let call = match node {
            Node::Code(code) => {
                return code
                    .statements
                    .iter_mut()
                    .for_each(|statement| self.resolve(&mut statement.node, outline, own, library));
            }
            Node::Call(call) => call,
            _ => return,
        };
        call.inputs.iter_mut().for_each(|input| self.resolve(input, outline, own, library));
        if !matches!(call.callee, Callee::Own | Callee::Library) {
            return;
        }
        call.name = self.key()(&call.name);
        let is_shared = self
            .from
            .entry(&call.name)
            .zip(self.to.entry(&call.name))
            .is_some_and(|(there, here)| there.describe() == here.describe());
        let rule = rules::word_rule(self.from, &call.name).filter(|rule| self.has(rule, call.inputs.len()));
        match (call.callee, rule) {
            (Callee::Own, _) if own.contains(&call.name) => {}
            (Callee::Library, _) if is_shared => {}
            (_, Some(rule)) => call.callee = Callee::Operation(rule),
            (Callee::Library, None) if library.iter().any(|known| known.name == call.name) => call.callee = Callee::Own,
            (Callee::Library, None) => {
                let Some(mut definition) = outline.library_definition(&call.name, call.at) else { return };
                let index = library.len();
                library.push(Definition { name: call.name.clone(), ..definition.clone() });
                definition
                    .body
                    .iter_mut()
                    .for_each(|statement| self.resolve(&mut statement.node, outline, own, library));
                (library[index].body, call.callee) = (definition.body, Callee::Own);
            }
            _ => self.mark(call.at, &call.name, format!("{}: it is defined in another file", call.name)),
        }
    }

    fn look_at_title(&mut self, definition: &Definition) {
        let to = &self.to.profile;
        let has_defaults = definition.optional.iter().any(|(_, default)| !default.statements.is_empty());
        let is_plain = definition.optional.is_empty() && definition.rest.is_none();
        let fits_list = !has_defaults
            && definition.arity.default == definition.arity.least
            && (definition.optional.is_empty() || definition.rest.is_none());
        if !(is_plain || to.reading.escapes == Escapes::Bars || (to.workspace.procedures_are_variables && fits_list)) {
            self.mark(definition.at, "", format!("{}: {} has no such optional inputs", definition.name, self.to.name));
        }
        if definition.is_macro {
            self.mark(definition.at, "", format!("{}: what a macro outputs stays in the old dialect", definition.name));
        }
    }

    /// What has to be done first, for the other dialect to start out as the program's own does.
    fn preamble(&mut self, program: &Program, library: &[Definition]) -> Vec<Statement> {
        let (from, to, mut nodes) = (&self.from.profile, &self.to.profile, Vec::new());
        let all: Vec<&Call> =
            program.calls().into_iter().chain(calls(library.iter().flat_map(|own| &own.body))).collect();
        let uses =
            |starts: &[&str]| all.iter().any(|call| starts.iter().any(|start| call.operation().starts_with(start)));
        if to.control.special_variables.has(Special::CaseIgnored)
            && !from.control.special_variables.has(Special::CaseIgnored)
            && !from.data.words_ignore_case
            && uses(&["list.equal", "list.holds", "list.is_member", "list.which"])
        {
            self.steered.push("caseignoredp");
            nodes.push(Node::operation("variable.make", vec![Node::word("caseignoredp"), Node::word("false")], 0));
        }
        if to.data.starts_repeatable && uses(&["math.random", "list.pick"]) {
            nodes.push(Node::operation("math.randomize", Vec::new(), 0));
        }
        if uses(&["turtle.", "perspective.", "word.power.cs"]) && from.computer.display() != to.computer.display() {
            self.notes.push("The screen has another size, so the turtle meets its edge elsewhere.".into());
            nodes.extend(to.turtle.turtle_provider.iter().map(|name| {
                Node::Call(Call {
                    name: name.clone(),
                    callee: Callee::Library,
                    inputs: Vec::new(),
                    at: 0,
                    runs: Vec::new(),
                    outputs: false,
                })
            }));
        }
        if self.has_colours && from.turtle.draws_on_white != to.turtle.draws_on_white {
            let at = all.iter().find(|call| call.operation().contains("set_pen")).map_or(0, |call| call.at);
            let [paper, ink] = if from.turtle.draws_on_white { [0xFF_FFFF, 0] } else { [0, 0xFF_FFFF] }
                .map(|rgb| colours::nearest(self.to, rgb).0);
            nodes.extend([
                Node::operation("convert.set_screen", vec![paper], at),
                Node::operation("convert.set_pen", vec![ink], at),
            ]);
        }
        let is_alike = from.reading.numbers.has_two_kinds() && to.reading.numbers.has_two_kinds();
        if from.reading.numbers != to.reading.numbers && !is_alike && uses(&["math."]) {
            for dialect in [self.from, self.to] {
                let limits = match dialect.profile.reading.numbers {
                    Numbers::Double => continue,
                    Numbers::DigitPairs => "numbers have nine or ten digits",
                    Numbers::Terse | Numbers::Padded => "integers end at 2147483647 and other numbers have six digits",
                };
                self.notes.push(format!("In {}, {limits}, so the last digits of results may differ.", dialect.name));
            }
        }
        let statements: Vec<Statement> = nodes.into_iter().map(|node| Statement { at: 0, node }).collect();
        self.lower(&statements)
    }

    /// What top level does by itself in one dialect is said outright in the other: showing a value, and running
    /// `startup`.
    fn spell_out_top_level(&self, program: &mut Program) {
        let mut last = Vec::new();
        let outputs: FxHashSet<String> = program
            .definitions()
            .filter(|own| calls(&own.body).iter().any(|call| call.operation() == "control.output"))
            .map(|own| own.name.clone())
            .collect();
        program.items.retain_mut(|(item, _)| {
            let Item::Instruction(Statement { node, at }) = item else { return true };
            let has_value = !matches!(node, Node::Call(call) if !call.outputs && !outputs.contains(&call.name))
                && !matches!(node, Node::Fault(_));
            match node {
                _ if has_value && self.from.profile.control.shows_top_level_values => {
                    *node = Node::operation("text.show", vec![node.clone()], *at)
                }
                Node::Call(call)
                    if call.operation() == "variable.make"
                        && call.runs == [1]
                        && !self.to.profile.control.special_variables.has(Special::Startup) =>
                {
                    last = vec![Statement {
                        at: usize::MAX,
                        node: Node::operation("control.run", call.inputs.split_off(1), *at),
                    }];
                    return false;
                }
                _ => {}
            }
            true
        });
        program.items.extend(last.into_iter().map(|statement| (Item::Instruction(statement), self.from)));
    }
}

/// The program, with the lists that are given to its own procedures to be run taken for code too; and which inputs
/// those are.
fn survey(outline: &mut Outline) -> (Program, FxHashSet<(String, usize)>) {
    let mut runs = FxHashSet::default();
    loop {
        let (program, before) = (outline.program(&runs), runs.len());
        for definition in program.definitions() {
            let run =
                calls(&definition.body).into_iter().flat_map(|call| call.runs.iter().map(|&index| &call.inputs[index]));
            let inputs = run.filter_map(|input| {
                definition.required.iter().position(|own| matches!(input, Node::Variable(name) if name == own))
            });
            runs.extend(inputs.map(|index| (definition.name.clone(), index)));
        }
        if runs.len() == before {
            return (program, runs);
        }
    }
}

/// The variables that a procedure uses without having made them its own.
fn outer_variables(definition: &Definition, key: &impl Fn(&str) -> String) -> Vec<String> {
    let mut own: Vec<String> = definition.variables().cloned().collect();
    for statement in &definition.body {
        statement.node.visit(&mut |node| match node {
            Node::Code(code) => own.extend(code.names.iter().cloned()),
            Node::Call(call) if call.operation().starts_with("variable.local") || call.operation() == "control.for" => {
                own.extend(names::names_given(call).into_iter().map(key))
            }
            _ => {}
        });
    }
    names::variables(&definition.body).into_iter().map(key).filter(|name| !own.contains(name)).collect()
}

pub fn convert(source: &Source, from: &'static Dialect, to: &'static Dialect) -> Translation {
    if from == to {
        return Translation { text: source.text.clone(), notes: Vec::new(), findings: Vec::new() };
    }
    let mut outline = Outline::read(source, from, &[]);
    let (mut program, runs) = survey(&mut outline);
    let lower_case = source.text.to_lowercase();
    let mut prefixes = std::iter::once(rules::HELPER.into()).chain((2..).map(|number| format!("cv{number}.")));
    let mut work = Work {
        from,
        to,
        marks: program.faults.clone(),
        notes: Vec::new(),
        prefix: prefixes.find(|prefix: &String| !lower_case.contains(prefix)).unwrap_or_default(),
        fresh_names: 0,
        hoisted: None,
        helpers: Vec::new(),
        started_helpers: Default::default(),
        used_words: Default::default(),
        steered: Vec::new(),
        computed_names: Vec::new(),
        has_colours: false,
    };
    let (own, mut library): (FxHashSet<String>, _) =
        (program.definitions().map(|definition| definition.name.clone()).collect(), Vec::new());
    for (item, dialect) in &mut program.items {
        let statements = match item {
            Item::Definition(definition) => &mut definition.body[..],
            Item::Instruction(statement) => std::slice::from_mut(statement),
        };
        statements.iter_mut().for_each(|statement| work.resolve(&mut statement.node, &mut outline, &own, &mut library));
        if let Some(first) = statements.first().filter(|_| *dialect != from) {
            work.mark(
                first.at,
                "",
                format!("this is in {}, and one file can be converted from only one dialect", dialect.name),
            );
        }
    }
    work.spell_out_top_level(&mut program);
    let (kinds, key) = (Kinds::infer(&program, &library, &work.key()), work.key());
    let shared =
        program.definitions().chain(&library).flat_map(|definition| outer_variables(definition, &key)).collect();
    let top_level: Vec<Statement> = program
        .items
        .iter()
        .filter(|(item, _)| matches!(item, Item::Instruction(_)))
        .flat_map(|(item, _)| item.statements())
        .cloned()
        .collect();
    let variables = program.items.iter().flat_map(|(item, _)| names::variables(item.statements())).map(&key).collect();
    let declarations = program.calls().into_iter().filter(|call| call.operation() == "variable.local");
    let bare_locals = declarations.flat_map(names::names_given).map(&key).collect();
    let mut translate = |item: &Item| {
        let within = if let Item::Definition(definition) = item { Some(definition) } else { None };
        work.hoisted = within.map(|_| Vec::new());
        let body = Adapter {
            work: &mut work,
            kinds: &kinds,
            runs: &runs,
            shared: &shared,
            top_level: &top_level,
            variables: &variables,
            procedures: &own,
            bare_locals: &bare_locals,
            within,
            counter: None,
            data: Vec::new(),
        }
        .statements(item.statements());
        let Some(definition) = within else { return work.lower(&body).into_iter().map(Item::Instruction).collect() };
        work.look_at_title(definition);
        let declare = |name: String| Statement {
            at: definition.at,
            node: Node::operation("convert.local", vec![Node::word(&name)], definition.at),
        };
        let body = work.hoisted.take().into_iter().flatten().map(declare).chain(body).collect();
        vec![Item::Definition(work.lower_definition(&Definition { body, ..definition.clone() }))]
    };
    let borrowed: Vec<Item> =
        library.iter().flat_map(|definition| translate(&Item::Definition(definition.clone()))).collect();
    let items: Vec<Item> = program.items.iter().flat_map(|(item, _)| translate(item)).collect();
    let preamble = work.preamble(&program, &library).into_iter().map(Item::Instruction);
    let ours: Vec<Item> =
        std::mem::take(&mut work.helpers).into_iter().map(Item::Definition).chain(borrowed).chain(preamble).collect();
    finish(work, source, &program.comments, &ours, &items)
}

/// Writes the text: what we have added, and then the program.
fn finish(mut work: Work, source: &Source, comments: &[(usize, String)], ours: &[Item], items: &[Item]) -> Translation {
    let (lines, to) = (Lines::of(&source.text), work.to);
    let mut definitions: Vec<&Definition> = items
        .iter()
        .chain(ours)
        .filter_map(|item| if let Item::Definition(definition) = item { Some(definition) } else { None })
        .collect();
    let instructions: Vec<Statement> = items
        .iter()
        .chain(ours)
        .filter_map(|item| if let Item::Instruction(statement) = item { Some(statement.clone()) } else { None })
        .collect();
    let remark =
        (!to.profile.reading.escapes.signs().is_empty()).then(|| rules::helper("cv.rem")).flatten().map(|helper| {
            let is_taken = definitions.iter().any(|own| own.name.eq_ignore_ascii_case("rem"));
            Definition { name: if is_taken { format!("{}rem", work.prefix) } else { "rem".into() }, ..helper.clone() }
        });
    definitions.extend(&remark);
    let names = Names::choose(&mut work, &definitions, &instructions);
    let usual_inputs: FxHashMap<String, usize> =
        definitions.iter().map(|own| (own.name.clone(), own.arity.default)).collect();
    let write = |marks: &mut Vec<Fault>| {
        marks.sort_by_key(|mark| mark.at);
        marks.dedup_by(|a, b| (lines.line(a.at), &a.message) == (lines.line(b.at), &b.message));
        let mut writer = Writer {
            vm: crate::engine::idle(to),
            names: &names,
            usual_inputs: usual_inputs.clone(),
            lines: &lines,
            comments: comments.iter().cloned().collect(),
            marks: marks.iter().map(|mark| (mark.at, format!("{MARK} {}", mark.message))).collect(),
            remark: remark.as_ref().map(|remark| remark.name.clone()),
            is_helper: true,
            misspelled: Vec::new(),
        };
        let mut text: String = remark.iter().map(|remark| writer.definition(remark, 0) + "\n").collect();
        let heading = format!("Converted from {} by powerlogo. Dialect: {}", work.from.name, to.name);
        text.extend(std::iter::once(&heading).chain(&work.notes).map(|line| writer.comment(line) + "\n"));
        text += &writer.items(ours);
        writer.is_helper = false;
        text += &(writer.items(items) + &writer.flush(usize::MAX, usize::MAX, ""));
        (text, writer.misspelled)
    };
    let (mut text, misspelled) = write(&mut work.marks);
    if !misspelled.is_empty() {
        let message = format!("{} has no way to write this word, list or array", to.name);
        work.marks.extend(misspelled.into_iter().map(|at| Fault {
            at,
            kind: FaultKind::Untranslated,
            word: String::new(),
            message: message.clone(),
        }));
        text = write(&mut work.marks).0;
    }
    // Whatever has slipped through is still not passed over in silence.
    let is_misread = || {
        let finding = check(&Source::of_text("", &text), to, None, &[]).into_iter().next()?;
        Some(format!("line {} of the translation is wrong: {}", finding.line, finding.message))
    };
    let runs_otherwise = || {
        let does_something = items.iter().any(|item| matches!(item, Item::Instruction(_)));
        does_something.then(|| dry_run::difference((work.from, &source.text), (to, &text)))?
    };
    if let Some(message) = work.marks.is_empty().then(|| is_misread().or_else(runs_otherwise)).flatten() {
        work.marks.push(Fault { at: 0, kind: FaultKind::Untranslated, word: String::new(), message });
        text = write(&mut work.marks).0;
    }
    Translation { text, notes: work.notes, findings: Finding::all(work.marks, &lines) }
}
