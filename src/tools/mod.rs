//! Reading programs: to tell their dialect, to find what would stop them, to translate them, and to help in editing
//! them.

mod check;
mod convert;
mod detect;
pub mod editing;
mod outline;
mod same_meaning;
mod tree;
mod tree_builder;

pub use check::{Finding, check, files_loaded};
pub use convert::convert;
pub use detect::{better_dialect, detect, foreign_dialect, rival_of};
pub use tree::FaultKind;

/// The compiler recurses on nested expressions, up to its own limit, and so do the tools. Pages that are not used cost
/// nothing.
pub const STACK: usize = 256 << 20;

/// Where the lines of a text begin.
struct Lines<'a> {
    text: &'a str,
    starts: Vec<usize>,
}

impl<'a> Lines<'a> {
    fn of(text: &'a str) -> Lines<'a> {
        Lines { text, starts: std::iter::once(0).chain(text.match_indices('\n').map(|(at, _)| at + 1)).collect() }
    }

    /// The line of a byte, counting from 1.
    fn line(&self, at: usize) -> usize {
        self.starts.partition_point(|&start| start <= at)
    }

    /// The line and the column of a word, which is at a byte or is joined to what is.
    fn place(&self, at: usize, word: &str) -> (usize, usize) {
        let (line, rest) = (self.line(at), self.text.get(at..).unwrap_or_default());
        let joined = rest.char_indices().take(200).take_while(|(_, letter)| !letter.is_whitespace());
        let within = joined.map(|(index, _)| index).find(|&index| rest[index..].starts_with(word)).unwrap_or(0);
        (line, self.text.get(self.starts[line - 1]..at + within).map_or(0, |before| before.chars().count()) + 1)
    }
}
