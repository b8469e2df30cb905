//! Dialects are data: each folder under `dialects/` is embedded here, and parsed when first needed.

mod advice;
mod costs;
mod demon;
mod detect;
mod profile;
#[cfg(test)]
mod reference;
mod vocabulary;
mod wording;

pub use advice::{advice_on, misspelling};
pub use costs::Costs;
pub use demon::Demon;
pub use detect::{Evidence, Weight, is_in_capitals, is_program, signs, way_of_defining};
pub use profile::{DisplayKind, ErrorField, Profile, RandomNumbers, Special};
pub use vocabulary::{Arity, Entry, WordKind};
pub use wording::{Wording, fill};

use crate::value::{Escapes, Style};
use std::sync::OnceLock;

/// A dialect's files.
pub struct Definition {
    pub name: &'static str,
    profile: &'static [&'static str],
    errors: &'static [&'static str],
    words: &'static [&'static str],
    library: &'static [&'static str],
    startup: &'static [(&'static str, &'static str)],
    parsed: OnceLock<Dialect>,
    /// The profile alone, which is all that choosing a dialect needs to parse.
    profile_only: OnceLock<Profile>,
}

/// The profile and the wording are those of each of `folders` in turn, a later one changing what it names.
macro_rules! definition {
    ($name:literal, folders: [$($folder:literal),*], words: [$($words:literal),*], library: [$($library:literal),*], startup: [$($file:literal),*]) => {
        Definition {
            name: $name,
            profile: &[$(include_str!(concat!("../../dialects/", $folder, "/profile.toml"))),*],
            errors: &[$(include_str!(concat!("../../dialects/", $folder, "/errors.toml"))),*],
            words: &[
                $(include_str!(concat!("../../dialects/", $words, ".words")),)*
                include_str!("../../dialects/session.words"),
            ],
            library: &[$(include_str!(concat!("../../dialects/", $library, ".logo"))),*],
            startup: &[$(($file, include_str!(concat!("../../startup/", $file)))),*],
            parsed: OnceLock::new(),
            profile_only: OnceLock::new(),
        }
    };
}

/// Every dialect. The first is the default.
pub static DIALECTS: [Definition; 9] = [
    definition!(
        "power",
        folders: ["power"],
        words: [
            "power/data", "power/arithmetic", "power/control", "power/workspace", "power/text", "power/windows",
            "power/turtles", "power/machine", "power/startup"
        ],
        library: ["power/library"],
        startup: ["LOGO-Startup", "Turtle-Shell", "ARexx-Support"]
    ),
    definition!(
        "ucb",
        folders: ["ucb"],
        words: ["ucb/data", "ucb/arithmetic", "ucb/control", "ucb/workspace", "ucb/text", "ucb/turtles"],
        library: ["ucb/variables", "ucb/library"],
        startup: []
    ),
    definition!(
        "apple",
        folders: ["apple"],
        words: ["apple/language", "apple/machine", "apple/only-1982"],
        library: ["apple/library"],
        startup: ["STARTUP.LOGO"]
    ),
    definition!(
        "apple2",
        folders: ["apple", "apple2"],
        words: ["apple/language", "apple/machine", "apple2/language", "apple2/machine"],
        library: [],
        startup: []
    ),
    definition!(
        "msw",
        folders: ["ucb", "msw93", "msw"],
        words: [
            "ucb/data", "ucb/arithmetic", "ucb/control", "ucb/workspace", "ucb/text", "ucb/turtles",
            "msw93/language", "msw93/graphics", "msw93/windows", "msw93/devices",
            "msw/language", "msw/graphics", "msw/windows", "msw/devices"
        ],
        library: ["msw93/variables", "ucb/library", "msw93/library", "msw93/environment", "msw/library"],
        startup: []
    ),
    definition!(
        "msw93",
        folders: ["ucb", "msw93"],
        words: [
            "ucb/data", "ucb/arithmetic", "ucb/control", "ucb/workspace", "ucb/text", "ucb/turtles",
            "msw93/language", "msw93/graphics", "msw93/windows", "msw93/devices", "msw93/only-1993"
        ],
        library: ["msw93/variables", "ucb/library", "msw93/library", "msw93/environment"],
        startup: []
    ),
    definition!(
        "msw-early",
        folders: ["ucb", "msw93", "msw-early"],
        words: ["msw-early/language", "msw-early/graphics"],
        library: ["msw-early/library"],
        startup: []
    ),
    definition!(
        "terrapin",
        folders: ["terrapin"],
        words: ["terrapin/language", "terrapin/machine"],
        library: ["terrapin/library"],
        startup: []
    ),
    definition!(
        "atari",
        folders: ["atari"],
        words: ["apple/language", "atari/language", "atari/machine"],
        library: [],
        startup: []
    ),
];

/// TOML files, each laid over the one before.
fn layered<T: serde::de::DeserializeOwned>(files: &[&str]) -> Result<T, toml::de::Error> {
    let mut merged = toml::Table::new();
    for file in files {
        overlay(&mut merged, file.parse()?);
    }
    merged.try_into()
}

/// A newer table adds to an older one of the same name, unless it is empty, in which case it replaces it.
fn overlay(merged: &mut toml::Table, layer: toml::Table) {
    for (key, value) in layer {
        match (merged.get_mut(&key), value) {
            (Some(toml::Value::Table(older)), toml::Value::Table(newer)) if !newer.is_empty() => overlay(older, newer),
            (_, value) => drop(merged.insert(key, value)),
        }
    }
}

pub struct Dialect {
    pub name: &'static str,
    pub profile: Profile,
    pub wording: Wording,
    pub vocabulary: Vec<Entry>,
    /// Logo source for the words that the vocabulary binds to no operation.
    pub library: String,
    /// The names and texts of files that come with the dialect. The first is loaded at the start.
    pub startup: &'static [(&'static str, &'static str)],
}

impl Definition {
    fn profile(&self) -> Profile {
        layered(self.profile).expect("a well-formed profile.toml")
    }

    /// # Panics
    /// If the embedded files are malformed, which the tests rule out.
    pub fn dialect(&'static self) -> &'static Dialect {
        self.parsed.get_or_init(|| {
            let profile = self.profile();
            Dialect {
                name: self.name,
                wording: layered(self.errors).expect("a well-formed errors.toml"),
                vocabulary: vocabulary::gather(self.words, &profile),
                library: self.library.concat(),
                startup: self.startup,
                profile,
            }
        })
    }
}

impl Dialect {
    pub fn named(name: &str) -> Option<&'static Dialect> {
        DIALECTS.iter().find(|definition| definition.name == name).map(Definition::dialect)
    }

    /// The first dialect whose profile passes a test.
    pub fn with(test: impl Fn(&Profile) -> bool) -> Option<&'static Dialect> {
        DIALECTS.iter().find(|other| test(other.profile_only.get_or_init(|| other.profile()))).map(Definition::dialect)
    }

    pub fn usual() -> &'static Dialect {
        DIALECTS[0].dialect()
    }

    /// The dialect in which this one's menus and buttons are written, if that is another.
    pub fn environment(&self) -> Option<&'static Dialect> {
        DIALECTS
            .iter()
            .find(|other| Some(other.name) == self.profile.computer.environment.as_deref())
            .map(Definition::dialect)
    }

    /// The text of a file that comes with the dialect, if that is what a name ends in.
    pub fn built_in_file(&self, name: &str) -> Option<&'static str> {
        let last = name.rsplit([':', '/']).next()?;
        self.startup.iter().find(|(known, _)| known.eq_ignore_ascii_case(last)).map(|&(_, text)| text)
    }

    /// Every name in the vocabulary, in order.
    pub fn names(&self) -> Vec<&'static str> {
        let mut names: Vec<&str> = self.vocabulary.iter().flat_map(Entry::names).collect();
        names.sort_unstable();
        names
    }

    /// The entry that declares `name`.
    pub fn entry(&self, name: &str) -> Option<&Entry> {
        let matches =
            |known: &str| known == name || (self.profile.reading.fold_names && known.eq_ignore_ascii_case(name));
        self.vocabulary.iter().find(|entry| entry.names().any(matches))
    }

    /// How values print, before a program changes anything.
    pub fn style(&'static self) -> Style {
        let infinity = self.profile.data.infinity.as_deref().unwrap_or(Style::PLAIN.infinity);
        Style { spaced_brackets: self.profile.printing.spaced_brackets, infinity, ..Style::PLAIN }
    }

    /// A style whose text reads back as the same value.
    pub fn readable_style(&'static self) -> Style {
        Style { escapes: self.profile.reading.escapes, ..self.style() }
    }

    /// The style of values quoted in messages: bars show an empty word, while backslashes would only be noise.
    pub fn message_style(&'static self) -> Style {
        if self.profile.reading.escapes == Escapes::Bars { self.readable_style() } else { self.style() }
    }
}

impl PartialEq for Dialect {
    fn eq(&self, other: &Dialect) -> bool {
        std::ptr::eq(self, other)
    }
}

impl Eq for Dialect {}

impl std::hash::Hash for Dialect {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        std::ptr::hash(self, state);
    }
}
