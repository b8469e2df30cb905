//! What is offered at a cursor: help on a word, the inputs of a call, and completions.

use super::spans::{self, Binding, Role, Span};
use super::{Analysis, Procedure};
use rustc_hash::FxHashSet;
use std::ops::Range;

/// The call that a cursor is in.
pub struct Signature {
    pub name: String,
    pub inputs: Vec<String>,
    /// The index of the input that the cursor is at.
    pub active: usize,
    pub summary: String,
}

/// A way to finish the word at a cursor.
pub struct Offer {
    pub name: String,
    pub role: Role,
    /// The word's inputs.
    pub detail: String,
    pub summary: String,
}

impl Analysis {
    fn procedure_named(&self, key: &str) -> Option<(usize, &Procedure)> {
        self.procedures().find(|(_, procedure)| procedure.key == key)
    }

    /// The comments just above a procedure, or else those with which it begins.
    fn comments_on(&self, file: usize, procedure: &Procedure) -> String {
        let (spans, text) = (&self.files[file].spans, &self.files[file].source.text);
        let title = spans.partition_point(|span| span.range.start < procedure.range.start);
        let is_adjacent = |&index: &usize| {
            let (span, gap) = (&spans[index], &text[spans[index].range.end..spans[index + 1].range.start]);
            span.role == Role::Comment && span.starts_line && gap.matches('\n').count() == 1
        };
        let above = (0..title).rev().take_while(is_adjacent).count();
        let mut comments: Vec<&Span> = spans[title - above..title].iter().collect();
        if comments.is_empty() {
            let body = spans[title + 1..].iter().take_while(|span| span.range.end <= procedure.range.end);
            let after_title = body.skip_while(|span| span.role != Role::Comment && span.takes.is_none());
            comments.extend(after_title.take_while(|span| span.role == Role::Comment));
        }
        let words = comments.iter().map(|span| text[span.range.clone()].trim_start_matches([';', '!']).trim());
        words.collect::<Vec<_>>().join("\n")
    }

    /// The word at a cursor, and plain text that explains it.
    pub fn help(&self, at: usize) -> Option<(Range<usize>, String)> {
        let span = self.file().span_at(at)?;
        let text = match span.role {
            Role::Procedure => {
                let (file, procedure) = self.procedure_named(&span.name)?;
                format!("{}\n{}", procedure.title(), self.comments_on(file, procedure))
            }
            Role::Primitive | Role::Operator | Role::Keyword => span.dialect.entry(&span.name)?.describe(),
            Role::Variable if self.name_at(at).is_some() => {
                let procedure = &self.file().procedures[span.procedure?];
                let declared = self.definitions(at).pop().filter(|place| place.file == 0)?;
                let is_local = self.file().span_at(declared.range.start)?.binding == Some(Binding::Local);
                (is_local && procedure.range.contains(&declared.range.start)).then(|| {
                    format!("{} is local to {}", &self.file().source.text[declared.range], procedure.title())
                })?
            }
            _ => return None,
        };
        Some((span.range.clone(), text.trim_end().into()))
    }

    /// The innermost call whose input is being typed at a cursor, or is due there.
    pub fn signature(&self, at: usize) -> Option<Signature> {
        let (spans, text) = (&self.file().spans, &self.file().source.text);
        let index = spans.partition_point(|span| span.range.start < at).checked_sub(1)?;
        let (last, gap) = (&spans[index], text.get(spans[index].range.end..at).unwrap_or_default());
        if gap.contains('\n') {
            return None;
        }
        let (call, active) = match last.takes {
            Some(1..) => (index, 0),
            _ if gap.is_empty() || matches!(last.role, Role::Operator | Role::Open) => last.input_of?,
            _ => std::iter::successors(last.input_of, |&(call, _)| spans[call].input_of)
                .map(|(call, input)| (call, input + 1))
                .find(|&(call, input)| spans[call].takes > Some(input))?,
        };
        let (inputs, summary): (Vec<String>, _) = match self.procedure_named(&spans[call].name) {
            Some((file, procedure)) => (procedure.inputs.clone(), self.comments_on(file, procedure)),
            None => {
                let entry = spans[call].dialect.entry(&spans[call].name)?;
                (entry.inputs.split_ascii_whitespace().map(String::from).collect(), entry.summary())
            }
        };
        let active = active.min(inputs.len().saturating_sub(1));
        Some(Signature { name: text[spans[call].range.clone()].into(), inputs, active, summary })
    }

    /// The part of a name that has been typed before a cursor, and the names that begin so, the program's own first.
    pub fn completions(&self, at: usize) -> (Range<usize>, Vec<Offer>) {
        let (spans, text) = (&self.file().spans, &self.file().source.text);
        let before = spans[..spans.partition_point(|span| span.range.start < at)].last();
        let dialect = before.map_or(self.dialect, |span| span.dialect);
        let word = before.filter(|span| span.range.end >= at);
        let word = word.filter(|span| !matches!(span.role, Role::Open | Role::Close | Role::Operator));
        let typed = word.map_or(at, |word| word.name_range().start)..at;
        let is_prose =
            |word: &Span| word.sign.is_none() && matches!(word.role, Role::Comment | Role::Text | Role::Number);
        let Some(spelling) = text.get(typed.clone()).filter(|_| !word.is_some_and(is_prose)) else {
            return (at..at, Vec::new());
        };
        let (prefix, sign) = (spans::key(spelling, dialect), word.and_then(|word| word.sign));
        let (mut seen, mut offers) = (FxHashSet::default(), Vec::new());
        let mut is_new = |key: &str| key.starts_with(&prefix) && !key.is_empty() && seen.insert(key.to_owned());
        if sign.is_some() {
            // Another procedure's inputs are seldom what is meant, so they come last.
            let is_typed = |span: &Span| word.is_some_and(|word| std::ptr::eq(word, span));
            let mut variables: Vec<_> = self.spans().filter(|(_, span)| span.role == Role::Variable).collect();
            variables.retain(|(_, span)| span.binding.is_some() && !is_typed(span));
            variables.sort_by_key(|&(file, span)| {
                let is_here = file == 0 && word.is_some_and(|word| word.procedure == span.procedure);
                (!is_here, span.binding == Some(Binding::Local))
            });
            for (file, span) in variables.into_iter().filter(|(_, span)| is_new(&span.name)) {
                let name = self.files[file].source.text[span.name_range()].into();
                offers.push(Offer { name, role: Role::Variable, detail: String::new(), summary: String::new() });
            }
        }
        if sign != Some(':') {
            for (file, procedure) in self.procedures().filter(|(_, procedure)| is_new(&procedure.key)) {
                let (detail, summary) = (procedure.inputs.join(" "), self.comments_on(file, procedure));
                offers.push(Offer { name: procedure.name.clone(), role: Role::Procedure, detail, summary });
            }
        }
        if sign.is_none() {
            let sample = if spelling.is_empty() { text } else { spelling };
            let in_capitals = dialect.profile.reading.fold_names
                && sample.contains(char::is_uppercase)
                && !sample.contains(char::is_lowercase);
            let mut words: Vec<_> =
                dialect.vocabulary.iter().flat_map(|entry| entry.names().map(move |name| (name, entry))).collect();
            words.sort_by_key(|&(name, _)| name);
            for (name, entry) in words.into_iter().filter(|(name, _)| is_new(name)) {
                let name = if in_capitals { name.to_uppercase() } else { name.into() };
                offers.push(Offer {
                    name,
                    role: Role::Primitive,
                    detail: entry.inputs.into(),
                    summary: entry.summary(),
                });
            }
        }
        (typed, offers)
    }
}
