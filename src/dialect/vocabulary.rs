//! The `.words` files, which declare each word once, with its help and example.
//!
//! ```text
//! sum | [number...] | math.sum default=2
//!   Outputs its inputs added together.
//!   ? print sum 2 3
//!   = 5
//! ```
//!
//! The first line gives the names, the inputs and the operation. An input in brackets is optional, and one with dots
//! may be repeated. After the operation may come `default=N`, the number of inputs taken without parentheses when that
//! is not the least; `alone`, if the word may also end a line with no input; `whole`, if a comparison is part of its
//! input even in a dialect where comparisons end inputs; `bare`, if its input is a name with no quote; and `library` or
//! `extension`. The operation `logo` means that `library.logo` or the startup file defines the word. In the example,
//! `?` and `>` mark what is typed, `=` what is printed, and `!` what the user does meanwhile, as in an event script.
//! Any other line at the margin is a comment.

use crate::error::Kind;
use rustc_hash::FxHashSet;

/// How many inputs a procedure takes.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Arity {
    pub least: usize,
    /// The number of inputs that it takes without parentheses.
    pub default: usize,
    /// `usize::MAX` if there is no limit.
    pub most: usize,
}

/// What kind of word it is, which decides whether a program may define its own of that name.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum WordKind {
    Primitive,
    /// The original had it as a procedure, so a program may define its own.
    Library,
    /// The original did not have it, so a program may define its own.
    Extension,
}

pub struct Entry {
    names: Vec<&'static str>,
    pub inputs: &'static str,
    /// `None` if the dialect's library defines the word in Logo.
    pub operation: Option<&'static str>,
    pub arity: Arity,
    pub alone: bool,
    pub whole: bool,
    pub bare: bool,
    pub kind: WordKind,
    /// The kind of error for every input that it refuses, if the profile gives one.
    pub refusal: Option<Kind>,
    /// Help and example, as they stand in the file.
    body: &'static str,
}

impl Entry {
    pub fn names(&self) -> impl Iterator<Item = &'static str> + use<'_> {
        self.names.iter().copied()
    }

    /// The first sentence of the help.
    pub fn summary(&self) -> String {
        let help =
            self.body.lines().map(str::trim).take_while(|line| !line.starts_with("? ")).collect::<Vec<_>>().join(" ");
        help.split_once(". ").map_or(help.clone(), |(first, _)| format!("{first}."))
    }

    /// The lines that are typed in the example.
    pub fn example(&self) -> String {
        let typed = self.body.lines().filter_map(|line| line.strip_prefix("  ? ").or(line.strip_prefix("  > ")));
        typed.map(|line| format!("{line}\n")).collect()
    }

    /// How to call the word, what it does, and the example as it would look at the prompt.
    pub fn describe(&self) -> String {
        let mut text: String =
            self.names().map(|name| format!("{name} {}", self.inputs).trim_end().to_owned() + "\n").collect();
        if self.arity.least != self.arity.most {
            let usual = self.arity.default;
            let inputs = if usual == 1 { "input" } else { "inputs" };
            text += &format!("  Takes {usual} {inputs}; for any other number, put the call in parentheses.\n");
        }
        let mut in_example = false;
        for line in self.body.trim_end().lines().map(|line| line.strip_prefix("  ").unwrap_or(line)) {
            if line.starts_with("? ") && !std::mem::replace(&mut in_example, true) {
                text.push('\n');
            }
            let event = line.strip_prefix("! ").filter(|_| in_example).map(|event| format!("(the user: {event})"));
            let line = event.as_deref().unwrap_or(line);
            let line = line.strip_prefix('=').filter(|_| in_example).map_or(line, |out| out.get(1..).unwrap_or(""));
            text += format!("{}{line}", if in_example { "    " } else { "  " }).trim_end();
            text.push('\n');
        }
        text
    }
}

/// The words of several files, of which a later one takes a name from an earlier.
pub(super) fn gather(files: &[&'static str], profile: &super::Profile) -> Vec<Entry> {
    let mut taken: FxHashSet<&str> = profile.words.drops.split_ascii_whitespace().collect();
    let mut entries: Vec<Entry> = files.iter().flat_map(|file| parse(file)).collect();
    let [redefinable, recoverable, unrecoverable] =
        [&profile.words.redefinable, &profile.words.recoverable_refusals, &profile.words.final_refusals]
            .map(|names| names.split_ascii_whitespace().collect::<FxHashSet<&str>>());
    for entry in entries.iter_mut().rev() {
        entry.names.retain(|name| taken.insert(name));
        let is_in = |set: &FxHashSet<&str>| entry.names.iter().any(|name| set.contains(name));
        entry.refusal =
            is_in(&recoverable).then_some(Kind::BadInput).or(is_in(&unrecoverable).then_some(Kind::OutOfRange));
        if is_in(&redefinable) {
            entry.kind = WordKind::Library;
        }
    }
    entries.retain(|entry| !entry.names.is_empty());
    entries
}

fn parse(file: &'static str) -> Vec<Entry> {
    let mut entries = Vec::new();
    let mut rest = file;
    while let Some((header, after)) = rest.split_once('\n') {
        let body_length = after.split_inclusive('\n').take_while(|line| line.starts_with(' ')).map(str::len).sum();
        let (body, after) = after.split_at(body_length);
        rest = after;
        if let Some((names, header)) = header.split_once(" |")
            && let Some((inputs, binding)) = header.split_once("| ")
        {
            entries.push(entry(names, inputs.trim(), binding, body));
        }
    }
    entries
}

fn entry(names: &'static str, inputs: &'static str, binding: &'static str, body: &'static str) -> Entry {
    let least = inputs.split_ascii_whitespace().filter(|input| !input.starts_with('[')).count();
    let most = if inputs.contains("...") { usize::MAX } else { inputs.split_ascii_whitespace().count() };
    let mut fields = binding.split_ascii_whitespace();
    let operation = fields.next().filter(|&operation| operation != "logo");
    let kind = if operation.is_some() { WordKind::Primitive } else { WordKind::Library };
    let arity = Arity { least, default: least, most };
    let mut entry = Entry {
        names: names.split_ascii_whitespace().collect(),
        inputs,
        operation,
        arity,
        alone: false,
        whole: false,
        bare: false,
        kind,
        refusal: None,
        body,
    };
    for field in fields {
        match field {
            "alone" => entry.alone = true,
            "whole" => entry.whole = true,
            "bare" => entry.bare = true,
            "library" => entry.kind = WordKind::Library,
            "extension" => entry.kind = WordKind::Extension,
            _ => {
                let count = field.strip_prefix("default=").and_then(|count| count.parse().ok());
                entry.arity.default = count.unwrap_or_else(|| panic!("{names}: unknown flag {field}"));
            }
        }
    }
    entry
}
