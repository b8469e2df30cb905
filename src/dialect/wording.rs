//! A dialect's error numbers, messages and prompts.

use crate::error::Kind;
use serde::Deserialize;
use std::collections::HashMap;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Wording {
    pub greeting: String,
    pub prompt: String,
    /// The prompt while a line is continued; `{depth}` is the number of open brackets.
    continuation_prompt: String,
    /// The prompt between `to` and `end`.
    pub definition_prompt: String,
    /// The prompt during a pause in `{procedure}`.
    pub pause_prompt: String,
    /// The start of a pause, with the fields of `located`.
    pub pausing: String,
    /// Wraps `{message}` when the error happened in `{procedure}`, at `{line}`, which `{text}` gives without brackets
    /// and `{number}` counts, `{level}` calls deep. `{gap}` is a space after a message that ends in a name.
    pub located: String,
    /// Takes the place of `located` when the procedure had nothing more to do.
    pub leaving: Option<String>,
    /// The errors that are never located.
    #[serde(default)]
    pub unplaced: Vec<Kind>,
    /// Goes before a value that is shown at top level. With this, such a value also ends its line.
    pub result: Option<String>,
    /// Is printed for a `]` that closes nothing, where that is no error.
    pub spare_bracket: Option<String>,
    /// Shows the `{text}` of a stepped line, where any key goes on.
    pub stepped: Option<String>,
    /// Follows the `end` of `{procedure}`.
    pub defined: String,
    /// Says that a file's definition of a primitive `{procedure}` is left out. Without it, such a definition is an
    /// error.
    pub skipped: Option<String>,
    /// Follows a save of `{count}` procedures to an Apple's disk.
    #[serde(default)]
    pub saved: String,
    /// What `trace` prints for a call of `{procedure}` with `{values}`, for its output, and for its stop, if that is
    /// not what Berkeley Logo prints.
    pub traced: Option<[String; 3]>,
    /// Wraps the `{message}` that a traced variable or property has changed, as `located` wraps an error.
    #[serde(default)]
    pub traced_change: String,
    /// How `to`, `end`, `make` and `pprop` are spelled in what is printed and saved.
    pub keywords: [String; 4],
    /// How a variable or a `{property}`, with its `{name}` and `{value}`, is shown, or nothing for an instruction.
    #[serde(default)]
    pub shown_variable: String,
    #[serde(default)]
    pub shown_property: String,
    /// Number and text. `{who}` complains about `{what}`, which `{text}` gives without brackets; `{detail}` is the
    /// operating system's reason, or ours.
    errors: HashMap<Kind, (u32, String)>,
}

impl Wording {
    pub fn continuation(&self, open_brackets: usize) -> String {
        fill(&self.continuation_prompt, |_| open_brackets.to_string())
    }

    pub fn has_error(&self, kind: Kind) -> bool {
        self.errors.contains_key(&kind)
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
