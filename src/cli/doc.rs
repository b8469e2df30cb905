//! `words` and `doc`.

use super::{Options, Refusal, Status};
use crate::dialect::{DIALECTS, Dialect};
use std::io::Write;

/// A reader that stops early, as `head` does, is no failure.
pub fn print(text: &str) -> Status {
    let _ = std::io::stdout().write_all(text.as_bytes());
    Status::Done
}

pub fn words(options: &Options) -> Status {
    print(&(options.dialect.unwrap_or_else(Dialect::usual).names().join("\n") + "\n"))
}

pub fn explain(options: &Options, word: &str) -> Result<Status, Refusal> {
    let knowing: Vec<&Dialect> = DIALECTS
        .iter()
        .map(|definition| definition.dialect())
        .filter(|dialect| dialect.entry(word).is_some())
        .collect();
    let names = knowing.iter().map(|dialect| dialect.name).collect::<Vec<_>>().join(", ");
    let dialect = options.dialect.or(knowing.first().copied()).ok_or(format!("no dialect has the word {word}"))?;
    let elsewhere = if knowing.is_empty() { String::new() } else { format!("; it is in {names}") };
    let entry = dialect.entry(word).ok_or(format!("{} has no word {word}{elsewhere}", dialect.name))?;
    Ok(print(&format!("{}\nShown for {}. Dialects that have it: {names}.\n", entry.describe(), dialect.name)))
}
