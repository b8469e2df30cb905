//! A dialect's error numbers, messages and prompts.

use crate::error::Kind;
use serde::Deserialize;
use std::collections::HashMap;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Wording {
    pub greeting: String,
    pub prompt: String,
    /// While a line goes on; `{depth}` is the number of open brackets.
    continuation_prompt: String,
    /// Between `to` and `end`.
    pub definition_prompt: String,
    /// Wraps `{message}` when the error happened in `{procedure}`, at `{line}`.
    pub located: String,
    /// Number and text. `{who}` complains about `{what}`, which `{text}` gives without brackets; `{detail}` is the
    /// operating system's reason, or ours.
    errors: HashMap<Kind, (u32, String)>,
}

impl Wording {
    pub fn continuation(&self, open_brackets: usize) -> String {
        fill(&self.continuation_prompt, |_| open_brackets.to_string())
    }

    /// The number and text of an error. One that the dialect's words cannot cause may be missing from its table.
    pub fn error(&self, kind: Kind) -> (u32, &str) {
        self.errors.get(&kind).map_or((0, "{who} failed"), |(code, text)| (*code, text))
    }
}

/// Replaces each `{field}` of a template.
pub fn fill(template: &str, mut field: impl FnMut(&str) -> String) -> String {
    let mut text = String::new();
    let mut rest = template;
    while let Some((before, after)) = rest.split_once('{')
        && let Some((name, after)) = after.split_once('}')
    {
        text.push_str(before);
        text.push_str(&field(name));
        rest = after;
    }
    text + rest
}
