//! The named switches by which dialects differ.

use super::Demon;
use crate::storage::PathStyle;
use crate::value::{Escapes, Numbers, Value, number};
use serde::Deserialize;
use std::collections::BTreeMap;

/// The switches are grouped by what they steer, as the tables of a `profile.toml` are. A switch that is left out is
/// off.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Profile {
    /// What the dialect calls itself.
    pub title: String,
    pub detection: Detection,
    pub words: Words,
    pub reading: Reading,
    pub data: Data,
    pub control: Control,
    pub workspace: Workspace,
    pub files: Files,
    pub printing: Printing,
    pub turtle: Turtle,
    pub computer: Computer,
}

/// How a file is recognised as written in the dialect.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Detection {
    /// Pieces of text in lower case, and failing those suffixes, that mark a file as written in this dialect.
    pub signs: Vec<String>,
    pub suffixes: Vec<String>,
    /// The suffixes that mark a file as this dialect's, before any of those signs, if the file has no small letters.
    pub suffixes_in_capitals: Vec<String>,
    /// Pieces of text in lower case, or endings of a file's name, that no other dialect has.
    pub sure_signs: Vec<String>,
    /// With no file to go by, `--fixed`, `--perspective` or `--expert` chooses this dialect.
    pub chosen_by_shortcut_options: bool,
}

/// Which of the shared words the dialect has, and how they refuse inputs.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Words {
    /// The words of the shared `.words` files that this dialect lacks, and those that a program may define for itself.
    pub drops: String,
    pub redefinable: String,
    /// The words whose refusal of an input is always an error that `erract` can mend, and those whose refusal never is.
    pub recoverable_refusals: String,
    pub final_refusals: String,
}

/// How text is read and parsed.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Reading {
    /// Whether `\n` is a new line.
    pub backslash_n: bool,
    /// Whether a number at the start of a procedure's line is a label for `go`.
    pub numbered_lines: bool,
    /// Whether a name and a colon at the start of a procedure's line are a label for `go`.
    pub named_lines: bool,
    /// Whether `if` takes the rest of its line, parted by `then` and `else`, rather than lists.
    pub bare_branches: bool,
    /// Whether the inputs that are there are evaluated before a missing one is reported.
    pub misses_inputs_late: bool,
    /// Which characters delimit, and how they are protected.
    pub escapes: Escapes,
    /// Whether names are the same in any letter case.
    pub fold_names: bool,
    /// Infix operators and how tightly each binds. With none, a list's items are its tokens.
    pub infix: BTreeMap<String, u8>,
    /// Whether being infix goes with the procedure, so that a copy of `+` is infix too, and any of them may also come
    /// before its inputs.
    pub infix_is_procedures: bool,
    /// Whether `=`, `<` and `>` end an input, unless it is for a word that is declared `whole`.
    pub comparisons_end_inputs: bool,
    /// Whether a word may have fewer inputs than usual at the end of a line, and `if` a third one.
    pub loose_input_counts: bool,
    /// Whether anything at all that follows the first list of an `if` is its third input.
    pub if_takes_any_third_input: bool,
    /// Whether a `(` may be left open, and a `)` too many is an error only once it is reached.
    pub loose_parentheses: bool,
    /// Whether `fd100` is taken for `fd 100`, with a warning.
    pub guesses_spaces: bool,
    pub numbers: Numbers,
    /// Where signs delimit: whether a minus sign is an ordinary item, unless it is between a space or a bracket and a
    /// numeral, or is that of an exponent. Otherwise one that has nothing but a space before it always negates.
    pub minus_joins_only_numbers: bool,
    /// Where signs delimit: whether `"-A` is one word, rather than `"-` and `A`.
    pub quotes_protect_first_sign: bool,
    /// Whether `2.5e` is a number.
    pub empty_exponents: bool,
    /// Whether `[1.50]` keeps its spelling, or holds the number 1.5.
    pub lists_keep_numerals: bool,
    /// Whether `true`, `false` and pointers such as `@1024` need no quote.
    pub bare_constants: bool,
    /// Whether brackets that are open at the end of a file close themselves, rather than being an error.
    pub brackets_close_at_end: bool,
}

/// How numbers, words and lists are computed and compared.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Data {
    /// Whether a fraction given as a count or an index is rounded down, rather than refused.
    pub fractions_round_down: bool,
    /// Whether a fraction given as a count or an index is rounded to the nearest whole number.
    pub fractions_round: bool,
    /// The greatest limit that `random` accepts, if there is one.
    pub largest_random_limit: Option<i64>,
    /// The greatest angle that is accepted, if there is one.
    pub largest_angle: Option<f64>,
    /// Whether `remainder` cuts the fraction off its divisor.
    pub divisors_are_cut: bool,
    /// Whether `int` refuses a number that is too big to be an integer.
    pub int_must_fit: bool,
    /// Whether `arctan` outputs an angle from 0 to 360, rather than a negative one.
    pub arctangents_are_headings: bool,
    /// The original's generator, which `rerandom` starts.
    pub random_numbers: Option<RandomNumbers>,
    /// Whether the original's generator runs from the start of a session, so that every session has the same numbers.
    pub starts_repeatable: bool,
    /// Whether words are equal in any letter case, whatever `caseignoredp` is.
    pub words_ignore_case: bool,
    /// Whether words are equal in any letter case while `caseignoredp` has no value.
    pub ignores_case_unless_told: bool,
    /// How infinity is printed, if a sum or a product that is too big is that and no error.
    pub infinity: Option<String>,
    /// Whether a cosine is the sine of the complement, so that the two agree to the last digit at 45 degrees.
    pub cosines_from_sines: bool,
    /// Whether two words that spell the same number are equal.
    pub numerals_equal_by_value: bool,
    /// Whether `fput` and `lput` join a word of any length to a word, or only one character.
    pub puts_whole_words: bool,
}

/// How instructions are run, and what happens to errors.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Control {
    /// Whether a value that nothing takes at top level is shown, rather than an error.
    pub shows_top_level_values: bool,
    /// Whether a list is run where true or false is needed.
    pub lists_as_tests: bool,
    /// Whether `repeat` refuses a count below zero.
    pub counts_are_natural: bool,
    /// Whether a word is refused where a list of instructions is needed.
    pub only_lists_run: bool,
    /// Whether `iftrue` and `iffalse` do nothing before any `test`, rather than being an error.
    pub test_is_optional: bool,
    /// Whether each call of a procedure starts with a false `test` of its own, rather than its caller's.
    pub tests_are_private: bool,
    /// Whether a `throw` that has no `catch` of its own also passes a `catch "error`.
    pub stray_throws_escape: bool,
    /// The variables that steer the evaluator.
    pub special_variables: Specials,
    /// Whether `erract` pauses by being true, even inside a `catch`, rather than being a list to run.
    pub erract_pauses: bool,
    /// Whether `erract` keeps its value while it runs and inside `catch "error`, rather than being hidden there.
    pub erract_keeps_value: bool,
    /// The tag that catches every throw.
    pub catch_all_tag: Option<String>,
    /// The variables that hold demons. Such a demon runs once for each event, whether it takes the event or not.
    pub demon_variables: BTreeMap<Demon, String>,
    /// What `error` outputs.
    pub error_list: Vec<ErrorField>,
    /// Whether an error gives a primitive its first name, rather than the one that the program used.
    pub errors_use_long_names: bool,
}

/// How procedures and variables are defined, buried and erased.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Workspace {
    /// Whether a procedure is a variable that holds a list beginning with `procedure`.
    pub procedures_are_variables: bool,
    /// Whether `local` is an error at top level.
    pub locals_need_procedure: bool,
    /// Whether it is an error to erase a procedure that does not exist.
    pub erasing_needs_procedure: bool,
    /// Whether `define` takes an empty list for a procedure that does nothing, and a title may quote its inputs.
    pub loose_definitions: bool,
    /// Whether `make` refuses a number for a name.
    pub numbers_name_nothing: bool,
    /// Whether `to` may replace a procedure, and on the desktop opens the editor.
    pub to_opens_editor: bool,
    /// Whether it is an error to ask if a list or an array is a procedure.
    pub only_words_name_procedures: bool,
    /// Whether a buried variable refuses `make` and `erase`.
    pub burying_protects: bool,
    /// Whether procedures and variables are buried by the properties that put them in a buried package.
    pub packages: bool,
}

/// How files are named, written and found.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Files {
    /// The name of the file system of the disk images that hold this dialect's programs.
    pub disks: Option<String>,
    /// Whether the dialect's programs are binary files on its disks, rather than text.
    pub binary_programs: bool,
    /// Whether the lines of a text file that a program opens end with a carriage return and a line feed.
    pub crlf_files: bool,
    /// How the names of files are spelled.
    pub paths: PathStyle,
    /// The name, in any letter case, of the file that is the clipboard's text.
    pub clipboard_file: Option<String>,
    /// Whether `allopen` lists files in the order of their opening, rather than the newest first.
    pub lists_oldest_file_first: bool,
    pub dribbles_without_prompts: bool,
    /// Whether files are written in Latin-1 where their text allows.
    pub latin1_files: bool,
    /// The suffixes of the file that is loaded when an unknown procedure is called, with spaces between.
    pub autoload_suffix: String,
    /// Whether a procedure is saved in a file of its own, with an `autoload_suffix`, as soon as it is defined.
    pub procedure_files: bool,
}

/// How values and definitions are printed.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Printing {
    pub spaced_brackets: bool,
    /// Whether `printdepthlimit` leaves out of its count the outer brackets that `print` does not show.
    pub depth_counts_shown_brackets: bool,
    /// Whether names are listed in capitals and newest first, and predicates output `TRUE` and `FALSE`.
    pub capitals: bool,
    /// Whether a procedure is printed from its lists, rather than as it was typed.
    pub rebuilds_definitions: bool,
    /// Whether the lines between `to` and `end` are printed after one space.
    pub indents_definitions: bool,
    /// Whether `print` puts a space after its last input too.
    pub space_follows_inputs: bool,
    /// Whether printouts give properties in the order that they were made, rather than as `plist` does.
    pub prints_oldest_property_first: bool,
    /// Whether the empty line that parts definitions also follows the last one printed.
    pub printouts_end_blank: bool,
    /// Whether a listing of the workspace has an empty line after each kind of thing, and `poall` lists properties too.
    pub listings_have_sections: bool,
}

/// How turtles move and draw.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Turtle {
    /// Whether a turtle that `setpos` has sent beyond the edge starts the next `setpos` from there, and not from where
    /// wrapping has put it.
    pub remembers_unwrapped_place: bool,
    /// Whether its moves obey the modes that a display can be put in: perspective, slow drawing, exact positions, and
    /// other rules for lines and edges.
    pub obeys_move_modes: bool,
    /// The procedure that is called when a command needs a turtle and none has been opened.
    pub turtle_provider: Option<String>,
    /// Whether `dot` draws nothing with the pen up, and reverses with a reversing pen.
    pub dots_obey_pen: bool,
    /// Whether a dot off the screen is refused, rather than wrapped.
    pub dots_stay_on_screen: bool,
    /// Whether `wrap` and `fence` send a turtle that is off the screen home.
    pub edges_send_turtle_home: bool,
    /// The greatest input that `forward`, `back`, `left` and `right` accept, if there is one.
    pub longest_move: Option<f64>,
    /// The decimals to which a turtle reports its position.
    pub turtle_decimals: i32,
    /// The colours that pens have by number, at the start, or the pure ones that they stand for.
    pub colours: Vec<u32>,
    /// Whether the turtle starts out drawing black on white, rather than white on black.
    pub draws_on_white: bool,
}

/// The computer that the dialect runs on.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Computer {
    /// The name of its folder under `src/platforms`.
    pub platform: String,
    /// Whether the keyboard and the screen lack small letters.
    pub only_capitals: bool,
    /// Whether the editor and the prompt have MIT Logo's keys, rather than LCSI's.
    pub mit_keys: bool,
    /// About how many steps of work the original did in a second: one for a call or a turn of a loop, two for a
    /// primitive.
    pub original_speed: u32,
    /// The times that take the place of `original_speed`, where the original has been measured.
    pub costs: Option<super::Costs>,
    /// Whether the words for drawing, windows and sound refuse what they could make do with: a fraction for a whole
    /// number, a negative size, or closing what is not open.
    pub strict_devices: bool,
    /// The dialect in which the menus and buttons are written, if it is another.
    pub environment: Option<String>,
    /// Whether other processes can send messages.
    pub host_port: bool,
    /// Logo that is run when a session that began in another dialect first shows this one's desktop.
    pub desktop_setup: String,
    /// Whether the Commander has an Edall button, rather than NoYield.
    pub edall_button: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum ErrorField {
    Code,
    Message,
    /// The message as a list of words; and the same with the procedure that it happened in.
    MessageList,
    LocatedList,
    Procedure,
    Line,
    Primitive,
    Input,
}

/// The generators of random numbers that are known exactly. `machine/random.rs` has their rules.
#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum RandomNumbers {
    LaggedBytes,
    SwappedProduct,
    Congruential,
}

/// A variable by which a program steers the evaluator.
#[derive(Clone, Copy)]
pub enum Special {
    AllowGetSet,
    CaseIgnored,
    ErrAct,
    FullPrint,
    LoadNoisily,
    PrintDepthLimit,
    PrintWidthLimit,
    Redefine,
    Startup,
    UnburyOnEdit,
}

impl Special {
    pub fn named(name: &str) -> Option<Special> {
        use Special::*;
        let all = [
            AllowGetSet,
            CaseIgnored,
            ErrAct,
            FullPrint,
            LoadNoisily,
            PrintDepthLimit,
            PrintWidthLimit,
            Redefine,
            Startup,
            UnburyOnEdit,
        ];
        all.into_iter().find(|&special| Special::NAMES[special as usize].eq_ignore_ascii_case(name))
    }

    /// The variables' names, in the order of the variants.
    pub const NAMES: [&str; 10] = [
        "allowgetset",
        "caseignoredp",
        "erract",
        "fullprintp",
        "loadnoisily",
        "printdepthlimit",
        "printwidthlimit",
        "redefp",
        "startup",
        "unburyonedit",
    ];
}

/// Some of the special variables, which a profile gives by name.
#[derive(Clone, Copy, Default, Deserialize)]
#[serde(from = "Vec<String>")]
pub struct Specials([bool; Special::NAMES.len()]);

impl From<Vec<String>> for Specials {
    fn from(names: Vec<String>) -> Specials {
        Specials(Special::NAMES.map(|known| names.iter().any(|name| name == known)))
    }
}

impl Specials {
    #[inline]
    pub fn has(&self, special: Special) -> bool {
        self.0[special as usize]
    }
}

/// A computer, and the switches that change its display.
#[derive(Clone, Copy, PartialEq, Eq, Default)]
pub struct DisplayKind<'a> {
    platform: &'a str,
    pub only_capitals: bool,
    mit_keys: bool,
}

impl Computer {
    /// Dialects for which this is equal share one display.
    pub fn display(&self) -> DisplayKind<'_> {
        DisplayKind { platform: &self.platform, only_capitals: self.only_capitals, mit_keys: self.mit_keys }
    }
}

impl Profile {
    /// Whether two dialects are of one family, in which programs are written alike.
    pub fn is_kin_of(&self, other: &Profile) -> bool {
        self.reading.escapes == other.reading.escapes || (self.files.disks.is_some() && other.files.disks.is_some())
    }

    /// The precedence at or below which an infix sign ends an input, if any does. `whole` is as the word is declared.
    pub fn end_of_input(&self, whole: bool) -> Option<u8> {
        self.reading.infix.get("<").copied().filter(|_| self.reading.comparisons_end_inputs && !whole)
    }

    /// The number that a word spells.
    pub fn number(&self, text: &str) -> Option<Value> {
        let loosely =
            || number::parse_with_empty_exponent(text).filter(|_| self.reading.empty_exponents).map(Value::from);
        self.reading.numbers.read(text).or_else(loosely)
    }

    pub fn autoload_suffixes(&self) -> impl Iterator<Item = &str> {
        self.files.autoload_suffix.split_ascii_whitespace()
    }
}
