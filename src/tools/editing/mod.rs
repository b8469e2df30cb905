//! What an editor needs to know about a program, as plain functions of a text and a dialect.
//!
//! A program that is being typed seldom parses, so nothing here needs it to. The real reader cuts the text into spans,
//! and inputs are matched to calls by counting. Every place is a byte of a text whose lines end in a line feed alone.

mod calls;
mod help;
mod names;
mod procedures;
mod spans;

pub use help::Offer;
pub use procedures::{Procedure, procedures_to_start};
pub use spans::{Role, Span};

use super::Finding;
use crate::dialect::Dialect;
use crate::source::Source;
use std::ops::Range;

/// One file of a program.
pub struct File {
    pub source: Source,
    /// In the order of the text, and never overlapping. Their roles are the text's colouring.
    pub spans: Vec<Span>,
    /// In the order of the text, which makes them its outline.
    pub procedures: Vec<Procedure>,
}

/// A text, and the files that are loaded along with it.
pub struct Analysis {
    /// The first is the one that is being edited.
    pub files: Vec<File>,
    dialect: &'static Dialect,
}

/// A stretch of one of the files of an [`Analysis`].
#[derive(Clone, PartialEq, Eq, Debug)]
pub struct Place {
    pub file: usize,
    pub range: Range<usize>,
}

impl Analysis {
    /// `companions` are the files that are loaded along with it.
    pub fn new(source: &Source, dialect: &'static Dialect, companions: &[&Source]) -> Analysis {
        let read = |source: &Source, dialect| {
            let mut spans = spans::read(&source.text, dialect);
            let procedures = procedures::find(&source.text, &mut spans);
            File { source: source.with_text(&source.text), spans, procedures }
        };
        let others = companions
            .iter()
            .map(|other| read(other, if other.is_foreign_to(dialect) { other.signs().dialect } else { dialect }));
        let mut files: Vec<File> = std::iter::once(read(source, dialect)).chain(others).collect();
        calls::resolve(&mut files);
        Analysis { files, dialect }
    }

    /// The file that is being edited.
    pub fn file(&self) -> &File {
        &self.files[0]
    }

    /// What `check` finds, each with the stretch of text to mark. `own` is the dialect that the text seems to have been
    /// written in, if that is another. The caller's stack must be [`super::STACK`] deep.
    pub fn findings(&self, own: Option<&'static Dialect>) -> Vec<(Range<usize>, Finding)> {
        let (file, text) = (self.file(), &self.file().source.text);
        let companions: Vec<&Source> = self.files[1..].iter().map(|file| &file.source).collect();
        let lines = super::Lines::of(text);
        let marked = |finding: Finding| {
            let line = lines.starts[finding.line - 1];
            let at = text[line..].char_indices().nth(finding.column - 1).map_or(text.len(), |(at, _)| line + at);
            let next = file.spans.get(file.spans.partition_point(|span| span.range.end <= at));
            (next.map_or(at..at, |span| span.range.clone()), finding)
        };
        super::check(&file.source, self.dialect, own, &companions).into_iter().map(marked).collect()
    }
}

impl File {
    /// The span that a cursor is in, or else the one that it is just after. A name is preferred to a sign.
    fn span_at(&self, at: usize) -> Option<&Span> {
        let before = &self.spans[..self.spans.partition_point(|span| span.range.start <= at)];
        let mut touched = before.iter().rev().take_while(|span| span.range.end >= at);
        let is_name = |span: &&Span| !matches!(span.role, Role::Open | Role::Close | Role::Operator | Role::Comment);
        touched.clone().find(is_name).or(touched.next())
    }

    /// How many spaces a new line begins with, if the text is broken at a byte.
    pub fn indentation(&self, at: usize) -> usize {
        const STEP: usize = 2;
        let text = &self.source.text;
        let of_line = |span: &Span| {
            let line = &text[text[..span.range.start].rfind('\n').map_or(0, |end| end + 1)..];
            line.len() - line.trim_start_matches([' ', '\t']).len()
        };
        let mut before = self.spans.partition_point(|span| span.range.end <= at);
        while let Some(index) = before.checked_sub(1) {
            // What is between a pair of brackets is passed over.
            before = self.spans[index].partner.unwrap_or(index).min(index);
            let span = &self.spans[before];
            match span.role {
                Role::Open if before == index => return of_line(span) + STEP,
                Role::Keyword if span.starts_line => return if span.is("end") { 0 } else { STEP },
                _ if span.starts_line => return of_line(span),
                _ => {}
            }
        }
        0
    }

    /// The bracket, brace or parenthesis at a byte, and the one that it pairs with.
    pub fn matching_bracket(&self, at: usize) -> Option<[Range<usize>; 2]> {
        let span = self.spans.get(self.spans.partition_point(|span| span.range.end <= at))?;
        let partner = span.partner.filter(|_| span.range.contains(&at))?;
        Some([span.range.clone(), self.spans[partner].range.clone()])
    }
}
