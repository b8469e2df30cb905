//! A file's lines and definitions, and all the names that it gives a meaning, in a workspace where nothing of it runs.

use super::same_meaning::is_load;
use super::tree::{Fault, FaultKind};
use crate::dialect::{Dialect, Special, misspelling};
use crate::error::{Error, Kind};
use crate::source::Source;
use crate::syntax::{self, LineJoiner, Purpose};
use crate::value::{List, Value};
use crate::vm::{Draft, Vm};
use crate::workspace::{Meaning, Procedure, Scope, Slot};
use rustc_hash::FxHashSet;
use std::path::PathBuf;
use std::rc::Rc;

/// Files that load files are followed only so far.
pub(super) const MOST_FILES: usize = 200;

pub enum Part {
    Line(List),
    /// A procedure, with the bytes at which it begins and ends.
    Procedure(Rc<Procedure>, usize, usize),
}

pub struct Outline<'a> {
    /// It is never run once it holds any of the program, so nothing is collected.
    pub vm: Vm,
    pub parts: Vec<(Part, &'static Dialect)>,
    /// The names that may be procedures of any number of inputs.
    pub open: FxHashSet<Slot>,
    /// The names of which the program asks whether they are procedures.
    pub asked: FxHashSet<Slot>,
    /// Whether the program defines procedures whose names it works out.
    pub invents_names: bool,
    source: &'a Source,
    /// The other files that are being taken in, the innermost last.
    within: Vec<Source>,
    /// The identities of the files that have been taken in.
    pub included: FxHashSet<(PathBuf, String)>,
    /// Whether the file that provides a turtle has been taken in.
    has_turtle: bool,
    pub(super) faults: Vec<Fault>,
    pub(super) comments: Vec<(usize, String)>,
}

impl<'a> Outline<'a> {
    /// `companions` are the files that are loaded along with it.
    pub fn read(source: &'a Source, dialect: &'static Dialect, companions: &[&Source]) -> Outline<'a> {
        let mut vm = crate::engine::idle(dialect);
        for other in source.text.split('\n').filter_map(switch_in) {
            vm.queue(crate::vm::Job { dialect: Some(other), ..crate::vm::Job::new("", "") });
        }
        vm.run();
        let (open, asked) = Default::default();
        let mut outline = Outline {
            vm,
            parts: Vec::new(),
            open,
            asked,
            invents_names: false,
            source,
            within: Vec::new(),
            included: [source.identity()].into_iter().collect(),
            has_turtle: false,
            faults: Vec::new(),
            comments: Vec::new(),
        };
        companions.iter().for_each(|&companion| _ = outline.take_in_other(companion));
        outline.parts = outline.take_in(&source.text, dialect);
        outline
    }

    /// Takes in the definitions of another file. False if there is none, or that has been done.
    pub fn include(&mut self, name: &str) -> bool {
        let dialect = self.vm.dialect;
        let ours = || dialect.built_in_file(name).map(|text| Source::of_text(name, text));
        let from_inner = self.within.last().and_then(|loader| loader.neighbour(name, dialect));
        let other = from_inner.or_else(|| self.source.neighbour(name, dialect)).or_else(ours);
        other.is_some_and(|other| self.take_in_other(&other))
    }

    fn take_in_other(&mut self, other: &Source) -> bool {
        if self.included.len() > MOST_FILES || !self.included.insert(other.identity()) {
            return false;
        }
        let (dialect, faults, comments) = (self.vm.dialect, self.faults.len(), self.comments.len());
        let own = other.is_foreign_to(dialect).then(|| other.signs().dialect);
        self.within.push(other.with_text(""));
        self.take_in(&other.text, own.filter(|&own| self.vm.workspace.knows(own)).unwrap_or(dialect));
        self.within.pop();
        self.faults.truncate(faults);
        self.comments.truncate(comments);
        self.vm.dialect = dialect;
        true
    }

    pub fn fault(&self, at: usize, error: &Error) -> Fault {
        let word = self.vm.heap.plain_text(error.who).or(self.vm.heap.plain_text(error.what)).unwrap_or_default();
        let (kind, message) = match error.kind {
            Kind::NotEnoughInputs if word.is_empty() => (FaultKind::InputCount, "an input is missing".into()),
            Kind::NotEnoughInputs => (FaultKind::InputCount, format!("not enough inputs to {word}")),
            Kind::TooManyInputs => (FaultKind::InputCount, format!("too many inputs to {word}")),
            Kind::TooMuchInParentheses => (FaultKind::InputCount, "too much inside parentheses".into()),
            Kind::MissingParenthesis => (FaultKind::Syntax, format!("a ( {}", Fault::NEVER_CLOSED)),
            Kind::UnexpectedParenthesis => (FaultKind::Syntax, format!("a ) {}", Fault::CLOSES_NOTHING)),
            Kind::UnexpectedBracket => (FaultKind::Syntax, format!("a ] {}", Fault::CLOSES_NOTHING)),
            Kind::UnexpectedBrace => (FaultKind::Syntax, format!("a }} {}", Fault::CLOSES_NOTHING)),
            Kind::UnfinishedText | Kind::EndInsideInstruction => {
                (FaultKind::Syntax, format!("a bracket or a parenthesis of this line {}", Fault::NEVER_CLOSED))
            }
            Kind::DefinitionInProcedure => {
                (FaultKind::Syntax, format!("{word} inside a procedure; is an END missing?"))
            }
            Kind::IsPrimitive => {
                (FaultKind::Syntax, format!("{} is a primitive, and cannot be defined", self.vm.phrase(error.what)))
            }
            Kind::StackOverflow => (FaultKind::Syntax, "this is nested too deeply".into()),
            _ => (FaultKind::Syntax, "this cannot be the title of a procedure".into()),
        };
        Fault {
            at,
            kind,
            word: if error.kind == Kind::IsPrimitive { self.vm.phrase(error.what) } else { word },
            message,
        }
    }

    fn complain(&mut self, at: usize, error: &Error) {
        self.faults.push(self.fault(at, error));
    }

    /// The whole lines of a text, each with where it begins and ends.
    fn lines(&mut self, text: &str, dialect: &'static Dialect) -> Vec<(List, usize, usize, &'static Dialect)> {
        let (mut lines, mut joiner, mut dialect, mut start, mut end) =
            (Vec::new(), LineJoiner::default(), dialect, 0, 0);
        let mut in_definition = false;
        for line in text.split_inclusive('\n') {
            let first = line.split_whitespace().next().unwrap_or_default().to_lowercase();
            if in_definition && joiner.is_left_open() && line.trim().eq_ignore_ascii_case("end") {
                self.complain(start, &Error::new(Kind::EndInsideInstruction));
                joiner.take();
            }
            if joiner.is_empty() {
                start = end;
                in_definition = !dialect.profile.workspace.procedures_are_variables
                    && (first == "to" || (in_definition && first != "end"));
            }
            end += line.len();
            let whole = joiner.add(line.trim_end_matches('\n'), dialect.profile.reading.escapes, Purpose::Instructions);
            if whole.is_none() && end == text.len() && joiner.is_left_open() {
                self.complain(start, &Error::new(Kind::UnfinishedText));
            }
            let Some(whole) = whole.or_else(|| (end == text.len()).then(|| joiner.take())) else { continue };
            match syntax::read_placed(&mut self.vm.heap, &whole, start, &dialect.profile, &mut self.comments) {
                Ok(list) => lines.push((list, start, end, dialect)),
                Err((error, at)) => self.complain(at, &error),
            }
            dialect =
                switch_in(line).filter(|&other| !in_definition && self.vm.workspace.knows(other)).unwrap_or(dialect);
        }
        lines
    }

    fn take_in(&mut self, text: &str, dialect: &'static Dialect) -> Vec<(Part, &'static Dialect)> {
        let mut parts = Vec::new();
        // A definition that is being read: with its draft, unless its title is wrong.
        let mut open: Option<(Option<Draft>, usize)> = None;
        for (line, start, end, dialect) in self.lines(text, dialect) {
            self.vm.dialect = dialect;
            let [first, second] = [line, self.vm.heap.rest(line)].map(|cell| self.vm.heap.first(cell));
            if self.vm.heap.is_keyword(first, "end") && self.vm.heap.rest(line).is_empty() && open.is_some() {
                parts.extend(open.take().and_then(|open| self.define(open, end)));
                continue;
            }
            match &mut open {
                _ if line.is_empty() => continue,
                Some((draft, _)) => draft.iter_mut().for_each(|draft| draft.lines.push(line)),
                None => match self.vm.begin_definition(line, "", true).map_err(|signal| signal.into_error()) {
                    Ok(Some(draft)) => open = Some((Some(draft), start)),
                    Ok(None)
                        if !self.vm.heap.is_keyword(first, "to")
                            || self.vm.workspace.meaning_of(&mut self.vm.heap, first, dialect).is_some() =>
                    {
                        parts.push((Part::Line(line), dialect))
                    }
                    refused => {
                        let message = misspelling("to", dialect).unwrap_or_default();
                        let lacked = Fault { at: start, kind: FaultKind::Syntax, word: String::new(), message };
                        self.faults.push(refused.err().flatten().map_or(lacked, |error| {
                            self.fault(self.vm.heap.origin(self.vm.heap.rest(line)).offset().unwrap_or(start), &error)
                        }));
                        self.open.extend(self.vm.name(second).ok());
                        open = Some((None, start));
                    }
                },
            }
            self.note_names(line);
        }
        parts.extend(open.and_then(|open| self.define(open, text.len())));
        parts
    }

    fn define(&mut self, (draft, start): (Option<Draft>, usize), end: usize) -> Option<(Part, &'static Dialect)> {
        let procedure = self.vm.procedure_from(&draft?, self.vm.scope()).ok().map(Rc::new)?;
        procedure.signature.names().for_each(|name| self.vm.workspace.entry_mut(name).declared = true);
        self.give(procedure.name, Meaning::Procedure(procedure.clone()));
        Some((Part::Procedure(procedure, start, end), self.vm.dialect))
    }

    /// A name that is defined twice, with different inputs, may have either when it is called.
    fn give(&mut self, word: Value, meaning: Meaning) {
        let (Ok(name), vm) = (self.vm.name(word), &mut self.vm) else { return };
        let is_own = |old: &Meaning| {
            matches!(old, Meaning::List(_)) || matches!(old, Meaning::Procedure(old) if !old.scope.library)
        };
        let old = vm
            .workspace
            .meaning(&vm.heap, name, vm.scope())
            .filter(|old| is_own(old) && !vm.workspace.is_lent(vm.workspace.spelling(name)));
        self.open.extend(old.filter(|old| old.arity(&vm.heap) != meaning.arity(&vm.heap)).map(|_| name));
        match meaning {
            Meaning::List(list) => vm.workspace.set(name, list.into()),
            _ if vm.workspace.is_primitive(name, vm.dialect) && !vm.is_on(Special::Redefine) => {}
            meaning => vm.define(name, Some(meaning)),
        }
    }

    /// Finds, however deep in a line, what gives a name a meaning when it is run.
    fn note_names(&mut self, line: List) {
        let mut pending = vec![line];
        while let Some(list) = pending.pop() {
            let items = self.vm.heap.to_vec(list);
            pending.extend(items.iter().filter_map(|item| item.as_cell()));
            for (index, &item) in items.iter().enumerate() {
                let Some(text) = self.vm.heap.text(item).map(|text| text.trim_start_matches('(').to_lowercase()) else {
                    continue;
                };
                let word = self.vm.heap.word(&text);
                let meaning = self.vm.workspace.meaning_of(&mut self.vm.heap, word, self.vm.dialect);
                let operation =
                    if let Some(Meaning::Builtin(builtin)) = meaning { builtin.entry.operation } else { None };
                self.note_use(operation.unwrap_or_default(), &items[index + 1..]);
                let provider = self.vm.dialect.profile.turtle.turtle_provider.as_ref();
                if provider.is_some_and(|provider| {
                    *provider == text || operation.is_some_and(|name| name.starts_with("turtle."))
                }) {
                    let shell =
                        self.vm.dialect.startup.get(1).filter(|_| !std::mem::replace(&mut self.has_turtle, true));
                    shell.into_iter().for_each(|(shell, _)| _ = self.include(shell));
                }
                // Any variable may be got by its name alone, or hold a procedure.
                if let Some(name) = self.signed(item, [':']).and_then(|word| self.vm.name(word).ok()) {
                    self.vm.workspace.entry_mut(name).declared = true;
                }
            }
        }
    }

    /// What follows the sign that a word begins with, without any parentheses after it.
    fn signed<const N: usize>(&mut self, item: Value, signs: [char; N]) -> Option<Value> {
        let text = self.vm.heap.plain_text(item)?;
        Some(self.vm.heap.word(text.strip_prefix(signs)?.trim_end_matches(')')))
    }

    fn note_use(&mut self, operation: &str, inputs: &[Value]) {
        let [first, second] = [0, 1].map(|index| inputs.get(index).copied().unwrap_or(Value::EMPTY_WORD));
        let (word, other, scope) = (self.signed(first, ['"']), self.signed(second, ['"', ':']), self.vm.scope());
        let known = other.and_then(|other| self.vm.workspace.meaning_of(&mut self.vm.heap, other, scope.dialect));
        match (operation, word) {
            (_, Some(file)) if is_load(operation) || operation == "file.load_example" => {
                _ = self.include(&self.vm.phrase(file))
            }
            ("variable.make", Some(word)) if Procedure::list_in(&self.vm.heap, second).is_some() => {
                self.note_list(word, second, scope)
            }
            ("variable.make", Some(word))
                if matches!(known, Some(Meaning::List(_))) && self.vm.heap.first_char(second) == Some(':') =>
            {
                known.into_iter().for_each(|meaning| self.give(word, meaning))
            }
            ("variable.make", Some(word)) if self.vm.heap.is_keyword(word, "redefp") => {
                let is_on = other.is_some_and(|truth| self.vm.heap.is_keyword(truth, "true"));
                self.vm.name(word).into_iter().for_each(|name| self.vm.workspace.set(name, is_on.into()));
            }
            ("variable.make", None) if scope.dialect.profile.workspace.procedures_are_variables => {
                let heap = &self.vm.heap;
                let makes_procedure =
                    |&item: &Value| Procedure::list_in(heap, item).is_some() || heap.is_keyword(item, "\"procedure");
                self.invents_names |= inputs.iter().take(8).any(makes_procedure);
            }
            ("variable.make" | "variable.local" | "variable.local_make" | "variable.global" | "control.for", _) => {
                for word in
                    word.into_iter().chain(first.as_list().map(|names| self.vm.heap.to_vec(names)).unwrap_or_default())
                {
                    self.vm.name(word).into_iter().for_each(|name| self.vm.workspace.entry_mut(name).declared = true);
                }
            }
            ("procedure.define" | "procedure.define_macro", Some(word)) => {
                match Procedure::from_text(&mut self.vm.heap, &mut self.vm.workspace, word, second, scope) {
                    Ok(procedure) => self.give(word, Meaning::Procedure(Rc::new(procedure))),
                    Err(_) => self.open.extend(self.vm.name(word).ok()),
                }
            }
            // A program that asks whether a procedure exists can do without it, so its absence is no fault.
            ("procedure.exists" | "procedure.is_defined", Some(word)) => self.asked.extend(self.vm.name(word).ok()),
            ("procedure.copy" | "procedure.copy_guarded", Some(new)) => self.open.extend(self.vm.name(new).ok()),
            ("procedure.copy_to", _) => self.open.extend(other.and_then(|new| self.vm.name(new).ok())),
            ("procedure.define" | "procedure.define_macro" | "procedure.copy" | "procedure.copy_guarded", None) => {
                self.invents_names = true
            }
            _ => {}
        }
    }

    fn note_list(&mut self, word: Value, list: Value, scope: Scope) {
        match list.as_list() {
            Some(list) if scope.dialect.profile.workspace.procedures_are_variables => {
                self.give(word, Meaning::List(list))
            }
            _ => self.open.extend(self.vm.name(word).ok()),
        }
    }
}

/// The dialect that a line changes to, if that is all it does.
pub(super) fn switch_in(line: &str) -> Option<&'static Dialect> {
    let (word, name) = line.trim().split_once(" \"")?;
    word.eq_ignore_ascii_case("setdialect").then(|| Dialect::named(&name.to_lowercase()))?
}
