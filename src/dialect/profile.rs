//! The named switches by which dialects differ.

use crate::demons::Demon;
use crate::storage::PathStyle;
use crate::value::Escapes;
use serde::Deserialize;
use std::collections::BTreeMap;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Profile {
    /// What the dialect calls itself.
    pub title: String,
    /// Pieces of text in lower case, and failing those suffixes, that mark a file as written in this dialect.
    pub signs: Vec<String>,
    pub suffixes: Vec<String>,

    // Reading.
    /// Which characters delimit, and how they are protected.
    pub escapes: Escapes,
    /// Whether names are the same in any letter case.
    pub fold_names: bool,
    /// Infix operators and how tightly each binds. With none, a list's items are its tokens.
    pub infix: BTreeMap<String, u8>,
    /// Whether `[1.50]` keeps its spelling, or holds the number 1.5.
    pub lists_keep_numerals: bool,
    /// Whether `true`, `false` and pointers such as `@1024` need no quote.
    pub bare_constants: bool,
    /// Whether brackets that are open at the end of a file close themselves, rather than being an error.
    pub brackets_close_at_end: bool,
    /// How the names of files are spelled.
    pub paths: PathStyle,
    /// Whether files are written in Latin-1 where their text allows.
    pub latin1_files: bool,

    // Evaluating.
    /// Whether a procedure is a variable that holds a list beginning with `procedure`.
    pub procedures_are_variables: bool,
    /// Whether a value that nothing takes at top level is shown, rather than an error.
    pub shows_top_level_values: bool,
    /// Whether a list is run where true or false is needed.
    pub lists_as_tests: bool,
    /// Whether a fraction given as a count or an index is rounded down, rather than refused.
    pub fractions_round_down: bool,
    /// Whether two words that spell the same number are equal.
    pub numerals_equal_by_value: bool,
    /// Whether `fput` and `lput` join a word of any length to a word, or only one character.
    pub puts_whole_words: bool,
    /// Whether a buried variable refuses `make` and `erase`.
    pub burying_protects: bool,
    /// The suffix of the file that is loaded when an unknown procedure is called.
    pub autoload_suffix: Option<String>,
    /// Whether variables such as `caseignoredp` and `erract` steer the evaluator.
    pub special_variables: bool,
    /// The variables that hold demons. Such a demon runs once for each event, whether it takes the event or not.
    pub demon_variables: BTreeMap<Demon, String>,
    /// Whether other processes can send messages.
    pub host_port: bool,
    /// The procedure that is called when a command needs a turtle and none has been opened.
    pub turtle_provider: Option<String>,
    /// What `error` outputs.
    pub error_list: Vec<ErrorField>,

    // Showing.
    pub spaced_brackets: bool,
    /// The decimals to which a turtle reports its position.
    pub turtle_decimals: i32,
    pub display: Display,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum ErrorField {
    Code,
    Message,
    Procedure,
    Line,
    Primitive,
    Input,
}

/// What the user sees at the start.
#[derive(Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Display {
    /// An Amiga Workbench screen with the command window on it.
    Workbench,
    /// A canvas with one turtle, above a text pane.
    Canvas,
}
