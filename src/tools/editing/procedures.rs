//! The procedures that a text defines, and those of them that a person would start.

use super::spans::{Binding, Role, Span};
use super::{Analysis, File};
use crate::dialect::{Arity, Dialect};
use crate::source::Source;
use crate::tools::same_meaning::is_load;
use rustc_hash::{FxHashMap, FxHashSet};
use std::ops::Range;

#[derive(Clone)]
pub struct Procedure {
    /// As it is spelled in its title.
    pub name: String,
    /// Each as `:size`, or as `[:size]` if it is optional, or as `[:sizes...]` if it takes all the rest.
    pub inputs: Vec<String>,
    /// The whole definition.
    pub range: Range<usize>,
    pub name_range: Range<usize>,
    pub(super) key: String,
    /// The index of each input, by its name.
    pub(super) input_keys: FxHashMap<String, usize>,
    pub(super) arity: Arity,
}

impl Procedure {
    /// Its name and its inputs.
    pub fn title(&self) -> String {
        self.inputs.iter().fold(self.name.clone(), |title, input| title + " " + input)
    }

    fn begin(text: &str, spans: &mut [Span], first: usize, name: usize) -> Procedure {
        (spans[name].role, spans[name].binding) = (Role::Procedure, Some(Binding::Defines));
        Procedure {
            name: text[spans[name].name_range()].into(),
            inputs: Vec::new(),
            input_keys: FxHashMap::default(),
            range: spans[first].range.start..spans[name].range.end,
            name_range: spans[name].name_range(),
            key: spans[name].name.clone(),
            arity: Arity { least: 0, default: 0, most: 0 },
        }
    }

    fn add_input(&mut self, text: &str, span: &mut Span, kind: Input) {
        if !matches!(span.role, Role::Variable | Role::Text | Role::Unknown) {
            return;
        }
        (span.role, span.binding) = (Role::Variable, Some(Binding::Local));
        let (name, Arity { least, default, most }) = (&text[span.name_range()], self.arity);
        let (label, least, default, most) = match kind {
            Input::Required => (format!(":{name}"), least + 1, default + 1, most.saturating_add(1)),
            Input::Optional => (format!("[:{name}]"), least, default, most.saturating_add(1)),
            Input::Rest => (format!("[:{name}...]"), least, default, usize::MAX),
            Input::Local => return,
        };
        self.input_keys.insert(span.name.clone(), self.inputs.len());
        self.inputs.push(label);
        self.arity = Arity { least, default, most };
    }

    /// Reads inputs as they stand after the name in a `to` line.
    fn read_title(&mut self, text: &str, spans: &mut [Span], inputs: Range<usize>) {
        for item in items(spans, inputs.clone()) {
            if spans[item].opens_list() && item + 1 < inputs.end {
                let kind = if spans[item].partner == Some(item + 2) { Input::Rest } else { Input::Optional };
                self.add_input(text, &mut spans[item + 1], kind);
            } else if spans[item].role == Role::Number {
                self.arity.default = spans[item].name.parse().unwrap_or(self.arity.default);
            } else {
                self.add_input(text, &mut spans[item], Input::Required);
            }
        }
    }

    /// Reads the lists of required inputs, optional inputs and local variables that follow the word `procedure`.
    fn read_lists(&mut self, text: &str, spans: &mut [Span], list: usize) {
        let kinds = [Input::Required, Input::Optional, Input::Local];
        for (part, kind) in items(spans, inside(spans, list)).into_iter().zip(kinds) {
            if !spans[part].opens_list() {
                self.add_input(text, &mut spans[part], Input::Rest);
            }
            inside(spans, part).for_each(|name| self.add_input(text, &mut spans[name], kind));
        }
    }
}

#[derive(Clone, Copy)]
enum Input {
    Required,
    Optional,
    Rest,
    Local,
}

/// The spans between a bracket and its partner. There are none if it has no partner.
fn inside(spans: &[Span], open: usize) -> Range<usize> {
    open + 1..spans[open].partner.filter(|&close| close > open).unwrap_or(open + 1)
}

/// The first span of each item among some spans.
fn items(spans: &[Span], among: Range<usize>) -> Vec<usize> {
    let next = |&index: &usize| Some(spans.get(index)?.partner.unwrap_or(index).max(index) + 1);
    let starts = std::iter::successors(Some(among.start), next).take_while(|&index| index < among.end);
    starts.filter(|&index| spans[index].role != Role::Comment).collect()
}

/// Finds the definitions, and marks their titles and which of them each span is in.
pub(super) fn find(text: &str, spans: &mut [Span]) -> Vec<Procedure> {
    let mut procedures: Vec<Procedure> = Vec::new();
    // These are the definitions that the span is in, each with the index of its last span unless an `end` closes it.
    let mut open: Vec<(usize, Option<usize>)> = Vec::new();
    let mut line_end = 0;
    for index in 0..spans.len() {
        if spans[index].starts_line {
            line_end = (index + 1..spans.len()).find(|&next| spans[next].starts_line).unwrap_or(spans.len());
        }
        let (line, profile) = (&spans[index..line_end], &spans[index].dialect.profile);
        let has_titles = line[0].starts_line && !profile.workspace.procedures_are_variables;
        let is_end = has_titles && line[0].is("end") && line[1..].iter().all(|span| span.role == Role::Comment);
        let defines_list = matches!(line, [_, name, list, _, ..] if name.sign == Some('"') && list.opens_list());
        if has_titles && (line[0].is("to") || line[0].is(".macro")) {
            let is_named = line.get(1).is_some_and(|name| matches!(name.role, Role::Unknown | Role::Text));
            spans[index].role = Role::Keyword;
            open.clear();
            if is_named {
                let mut procedure = Procedure::begin(text, spans, index, index + 1);
                procedure.read_title(text, spans, index + 2..line_end);
                open.push((procedures.len(), None));
                procedures.push(procedure);
            }
        } else if defines_list {
            let is_made = profile.workspace.procedures_are_variables && line[0].is("make") && line[3].is("procedure");
            if is_made || ((line[0].is("define") || line[0].is(".defmacro")) && line[3].opens_list()) {
                let mut procedure = Procedure::begin(text, spans, index, index + 1);
                if !is_made {
                    procedure.read_title(text, spans, inside(spans, index + 3));
                } else {
                    spans[index + 3].role = Role::Keyword;
                    if index + 4 < line_end {
                        procedure.read_lists(text, spans, index + 4);
                    }
                }
                open.push((procedures.len(), Some(spans[index + 2].partner.unwrap_or(line_end - 1))));
                procedures.push(procedure);
            }
        }
        if is_end {
            spans[index].role = Role::Keyword;
        }
        spans[index].procedure = open.last().map(|&(procedure, _)| procedure);
        while let Some(&(procedure, last)) = open.last() {
            let range = &mut procedures[procedure].range;
            range.end = range.end.max(spans[index].range.end);
            if !last.map_or(is_end, |last| last <= index) {
                break;
            }
            open.pop();
        }
    }
    procedures
}

impl Analysis {
    /// The procedures that nothing else calls, each with the index of its file. Calling itself does not count.
    pub fn uncalled(&self) -> Vec<(usize, &Procedure)> {
        let mut seen = FxHashSet::default();
        for file in &self.files {
            let calls = file.spans.iter().filter(|span| span.role == Role::Procedure && span.binding.is_none());
            let is_from_outside = |span: &&Span| span.procedure.is_none_or(|own| file.procedures[own].key != span.name);
            // A saved workspace names its procedures in order to bury them, which is no call.
            let is_call = |span: &&Span| span.procedure.is_some() || !file.only_defines(span);
            seen.extend(calls.filter(is_from_outside).filter(is_call).map(|span| &span.name));
        }
        self.procedures().filter(|(_, procedure)| seen.insert(&procedure.key)).collect()
    }

    /// Every procedure, with the index of its file.
    pub(super) fn procedures(&self) -> impl Iterator<Item = (usize, &Procedure)> {
        self.files.iter().enumerate().flat_map(|(index, file)| file.procedures.iter().map(move |own| (index, own)))
    }
}

impl File {
    /// Whether a span is an input of a word that only fills or arranges the workspace.
    fn only_defines(&self, span: &Span) -> bool {
        span.input_of.is_some_and(|(call, _)| is_definition(&self.spans[call]))
    }

    /// Whether loading it does nothing but fill the workspace.
    fn runs_nothing(&self) -> bool {
        let mut index = 0;
        while let Some(span) = self.spans.get(index) {
            let is_call = span.sign.is_none() && matches!(span.role, Role::Procedure | Role::Primitive | Role::Unknown);
            let is_idle = is_definition(span) || (span.role == Role::Primitive && span.input_of.is_some());
            let starts = span.binding.is_some() && span.role == Role::Variable && span.name == "startup";
            if span.procedure.is_none() && (starts || (is_call && !is_idle)) {
                return false;
            }
            index = span.partner.filter(|_| span.opens_list()).unwrap_or(index) + 1;
        }
        true
    }
}

fn is_definition(call: &Span) -> bool {
    let operation = call.dialect.entry(&call.name).and_then(|entry| entry.operation).unwrap_or_default();
    call.role == Role::Primitive
        && (["variable.", "property.", "procedure.", "package.", "contents."]
            .iter()
            .any(|subject| operation.starts_with(subject))
            || is_load(operation)
            || call.is("setdialect"))
}

/// The procedures that nothing else calls, if loading some files runs nothing. Otherwise there are none to offer.
pub fn procedures_to_start(sources: &[Source], dialect: &'static Dialect) -> Vec<Procedure> {
    let Some((first, others)) = sources.split_first() else { return Vec::new() };
    if !Analysis::new(first, dialect, &others.iter().collect::<Vec<_>>()).files.iter().all(File::runs_nothing) {
        return Vec::new();
    }
    let loaded = crate::tools::detect::with_stack(|| {
        let identities: FxHashSet<_> =
            sources.iter().flat_map(|source| crate::tools::files_loaded(source, dialect)).collect();
        let files = identities.into_iter().filter(|(path, inner)| path.is_absolute() && inner.is_empty());
        Some(files.filter_map(|(path, _)| Source::read(&path, None).ok()).collect::<Vec<_>>())
    });
    let analysis = Analysis::new(first, dialect, &others.iter().chain(loaded.iter().flatten()).collect::<Vec<_>>());
    let is_idle = analysis.files.iter().all(File::runs_nothing);
    let offered = analysis.uncalled().into_iter().filter(|&(file, _)| is_idle && file < sources.len());
    offered.map(|(_, procedure)| procedure.clone()).collect()
}
