//! Tells what each name is, and which call each span is an input of, by counting inputs.

use super::File;
use super::spans::{Binding, Role, Span};
use crate::dialect::{Arity, Entry, Special};
use rustc_hash::{FxHashMap, FxHashSet};

/// A name is followed through only so many procedures that hand it on.
const MOST_ROUNDS: usize = 5;

/// The inputs of the program's own procedures that are names, by the procedure and the index of the input.
type InputSenses = FxHashMap<(String, usize), Sense>;

/// What the words of an input stand for.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Sense {
    /// They may be run.
    Code,
    /// They are kept, and may be run later if they begin as instructions do.
    Data,
    /// They are shown to a person.
    Prose,
    Variables(Option<Binding>),
    /// The first names the variable of a loop, and the rest are run.
    Loop,
    Procedures,
    /// They are run, or name a procedure that is.
    Template,
}

enum Frame {
    Call { span: usize, entry: Option<&'static Entry>, given: usize, takes: usize, sense: Sense },
    Brackets { span: usize, sense: Sense },
}

/// What the words of a primitive's input stand for. `outer` is that of the input that the call itself is in.
fn sense_of(entry: &Entry, index: usize, outer: Sense) -> Sense {
    let operation = entry.operation.unwrap_or_default();
    let mut inputs = entry.inputs.split_ascii_whitespace();
    let input = inputs.clone().nth(index).or(inputs.next_back()).unwrap_or_default();
    let is = |names: &[&str]| entry.names().any(|name| names.contains(&name));
    let subject = operation.split('.').next().unwrap_or_default();
    match (subject, operation, input.trim_matches(['[', ']', '.'])) {
        _ if is(&["print", "type", "show", "label", "messagebox", "fprint", "ftype", "fshow"]) => Sense::Prose,
        (_, "variable.local" | "variable.local_make", "name") => Sense::Variables(Some(Binding::Local)),
        (_, "variable.make" | "variable.name" | "variable.global", "name") => Sense::Variables(Some(Binding::Defines)),
        ("variable", _, "name") | (_, "contents.erase_names" | "contents.bury_names" | "contents.unbury_names", _) => {
            Sense::Variables(None)
        }
        (_, "printout.named_variables" | "edit.named_variables", _) => Sense::Variables(None),
        (_, "control.for", _) if index == 0 => Sense::Loop,
        (_, _, input)
            if input.contains("template")
                || matches!(input, "instructions" | "callback")
                || operation == "control.run" =>
        {
            Sense::Template
        }
        (
            "procedure" | "contents" | "printout" | "edit" | "package",
            _,
            "name" | "names" | "contents" | "new" | "old",
        ) => Sense::Procedures,
        ("list" | "word", _, _) if outer == Sense::Prose => Sense::Prose,
        ("list" | "word" | "variable" | "property", _, _) | (_, "control.output", _) => Sense::Data,
        _ => Sense::Code,
    }
}

pub(super) fn resolve(files: &mut [File]) {
    let defined = files.iter().rev().flat_map(|file| &file.procedures);
    let arities: FxHashMap<String, Arity> = defined.map(|procedure| (procedure.key.clone(), procedure.arity)).collect();
    // What a procedure does with an input tells what its callers' words stand for, so each round sees one call further.
    let mut senses = InputSenses::default();
    for _ in 0..MOST_ROUNDS {
        let mut found = InputSenses::default();
        for File { spans, procedures, .. } in files.iter_mut() {
            spans.iter_mut().filter(|span| span.takes.is_some()).for_each(|call| call.role = Role::Unknown);
            let (entries, frames, naming) = Default::default();
            let mut counter = Counter { arities: &arities, senses: &senses, entries, frames, naming };
            (0..spans.len()).for_each(|index| counter.take(spans, index));
            found.extend(counter.naming.into_iter().filter_map(|(index, sense)| {
                let (span, procedure) = (&spans[index], &procedures[spans[index].procedure?]);
                Some(((procedure.key.clone(), *procedure.input_keys.get(&span.name)?), sense))
            }));
        }
        if std::mem::replace(&mut senses, found).len() == senses.len() {
            break;
        }
    }
    files.iter_mut().for_each(|file| join_procedures_and_variables(&mut file.spans, &arities));
}

/// Where a procedure is a variable's value, `:name` means the procedure. There, and where getters are allowed, a
/// variable can be got by its name alone.
fn join_procedures_and_variables(spans: &mut [Span], arities: &FxHashMap<String, Arity>) {
    let bound = spans.iter().filter(|span| span.role == Role::Variable && span.binding.is_some());
    let variables: FxHashSet<_> = bound.clone().map(|span| span.name.clone()).collect();
    let locals = bound.filter(|span| span.binding == Some(Binding::Local));
    let locals: FxHashSet<_> = locals.map(|span| (span.procedure, span.name.clone())).collect();
    for index in 0..spans.len() {
        let is_operand = spans[index.saturating_sub(1)..].iter().take(3).any(|span| span.role == Role::Operator);
        let span = &mut spans[index];
        let (profile, is_local) = (&span.dialect.profile, || locals.contains(&(span.procedure, span.name.clone())));
        let (are_joined, has_getters) =
            (profile.workspace.procedures_are_variables, profile.control.special_variables.has(Special::AllowGetSet));
        let may_get = (are_joined || has_getters) && (span.input_of.is_some() || is_operand);
        span.role = match span.role {
            Role::Variable if are_joined && !is_local() && arities.contains_key(&span.name) => Role::Procedure,
            Role::Unknown | Role::Procedure if are_joined && is_local() && span.binding.is_none() => Role::Variable,
            Role::Unknown if may_get && variables.contains(&span.name) => Role::Variable,
            role => role,
        };
    }
}

struct Counter<'a> {
    arities: &'a FxHashMap<String, Arity>,
    senses: &'a InputSenses,
    /// The variables whose values are taken for names, each as the index of its span.
    naming: Vec<(usize, Sense)>,
    /// The vocabulary's answers so far, by dialect and name.
    entries: FxHashMap<(&'static str, String), Option<&'static Entry>>,
    /// The calls and brackets that are open, the innermost last.
    frames: Vec<Frame>,
}

impl Counter<'_> {
    fn take(&mut self, spans: &mut [Span], index: usize) {
        if spans[index].starts_line {
            self.frames.clear();
        }
        match spans[index].role {
            Role::Comment | Role::Keyword => {}
            Role::Close => self.close(spans, index),
            Role::Operator => self.operator(spans, index),
            _ => {
                let (input_of, sense) = self.next_input(spans);
                spans[index].input_of = input_of;
                self.operand(spans, index, sense);
            }
        }
    }

    fn close(&mut self, spans: &mut [Span], index: usize) {
        let Some(open) = spans[index].partner else { return };
        while self.frames.pop().is_some_and(|frame| !matches!(frame, Frame::Brackets { span, .. } if span == open)) {}
        spans[index].input_of = spans[open].input_of;
    }

    /// What follows an infix sign is more of the same input.
    fn operator(&mut self, spans: &mut [Span], index: usize) {
        if spans[index].name == ";" {
            while self.frames.pop_if(|frame| matches!(frame, Frame::Call { .. })).is_some() {}
            return;
        }
        let touches = |left: usize| spans.get(left + 1).is_some_and(|right| spans[left].range.end == right.range.start);
        if spans[index].name == "-" && touches(index) && index > 0 && !touches(index - 1) {
            return;
        }
        self.frames.pop_if(|frame| matches!(frame, Frame::Call { takes: 0, .. }));
        if let Some(Frame::Call { span, given, .. }) = self.frames.last_mut() {
            *given = given.saturating_sub(1);
            spans[index].input_of = Some((*span, *given));
        }
    }

    /// Counts one more input for the innermost call that still wants one.
    fn next_input(&mut self, spans: &[Span]) -> (Option<(usize, usize)>, Sense) {
        while self
            .frames
            .pop_if(|frame| matches!(frame, Frame::Call { given, takes, .. } if *given >= *takes))
            .is_some()
        {}
        match self.frames.last_mut() {
            Some(Frame::Call { span, entry, given, sense, .. }) => {
                *given += 1;
                let own = || self.senses.get(&(spans[*span].name.clone(), *given - 1)).copied().unwrap_or(Sense::Code);
                (Some((*span, *given - 1)), entry.map_or_else(own, |entry| sense_of(entry, *given - 1, *sense)))
            }
            Some(Frame::Brackets { sense, .. }) => (None, *sense),
            None => (None, Sense::Code),
        }
    }

    fn operand(&mut self, spans: &mut [Span], index: usize, mut sense: Sense) {
        let bracket = if let Some(&Frame::Brackets { span, .. }) = self.frames.last() { Some(span) } else { None };
        let in_list = bracket.is_some_and(|open| spans[open].name != "(");
        let is_first = bracket.is_some_and(|open| open + 1 == index);
        let follows_word =
            bracket.is_some_and(|open| spans[open + 1].role == Role::Text && spans[open + 1].sign.is_none());
        let span = &mut spans[index];
        if span.binding.is_some() {
            return;
        }
        if span.sign == Some(':') && !in_list {
            match sense {
                Sense::Variables(_) => self.naming.push((index, Sense::Variables(None))),
                Sense::Procedures | Sense::Template => self.naming.push((index, Sense::Procedures)),
                _ => {}
            }
        }
        let is_word = (span.role == Role::Unknown && in_list) || (span.role == Role::Text && !in_list);
        match sense {
            Sense::Prose if in_list && span.role != Role::Open => return span.role = Role::Text,
            Sense::Prose if in_list => return self.frames.push(Frame::Brackets { span: index, sense }),
            Sense::Data if in_list && is_word && follows_word => return span.role = Role::Text,
            Sense::Variables(binding) if is_word => return (span.role, span.binding) = (Role::Variable, binding),
            Sense::Loop if is_word && (is_first || !in_list) => {
                return (span.role, span.binding) = (Role::Variable, Some(Binding::Local));
            }
            Sense::Loop if in_list => sense = Sense::Code,
            // A template that begins with a list names its inputs there.
            Sense::Template if in_list && is_first && span.opens_list() => {
                sense = Sense::Variables(Some(Binding::Local))
            }
            Sense::Procedures | Sense::Template
                if span.role == Role::Text && !in_list && self.arities.contains_key(&span.name) =>
            {
                span.role = Role::Procedure
            }
            _ => {}
        }
        if span.role == Role::Open {
            self.frames.push(Frame::Brackets { span: index, sense });
        } else if span.role == Role::Unknown {
            let (dialect, own) = (span.dialect, self.arities.get(&span.name).copied());
            let known = self.entries.entry((dialect.name, span.name.clone()));
            let entry = known.or_insert_with(|| dialect.entry(&span.name)).filter(|_| own.is_none());
            let Some(arity) = own.or(entry.map(|entry| entry.arity)) else {
                if sense == Sense::Data && in_list && is_first {
                    span.role = Role::Text;
                }
                return;
            };
            let takes = if is_first && !in_list { arity.most } else { arity.default };
            (span.role, span.takes) = (if own.is_some() { Role::Procedure } else { Role::Primitive }, Some(takes));
            self.frames.push(Frame::Call { span: index, entry, given: 0, takes, sense });
        }
    }
}
