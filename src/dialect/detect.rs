//! The signs by which a file shows its dialect without being parsed. `tools::detect` goes on from there.

use super::{Dialect, Profile};

/// A list that comes straight after one of these is text for a person.
const PRINTING: [&str; 5] = ["print", "pr", "type", "show", "label"];

/// How much a piece of evidence shows.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Weight {
    Nothing,
    /// Other dialects are written in this way too.
    Hint,
    /// Only this dialect and its close relatives are written in this way.
    Strong,
    /// The file says so, or is on that dialect's kind of disk.
    Settled,
}

/// The dialect that a file seems to be in, and why.
#[derive(Clone)]
pub struct Evidence {
    pub dialect: &'static Dialect,
    pub why: String,
    pub weight: Weight,
}

/// What the name and the look of a file say about its dialect.
pub fn signs(name: &str, text: &str) -> Evidence {
    let declared =
        |line: &str| Dialect::named(line.to_lowercase().rsplit_once("dialect: ")?.1.split([' ', ']']).next()?);
    if let Some(dialect) = text.lines().take(5).find_map(declared) {
        return Evidence { dialect, why: format!("it says `dialect: {}`", dialect.name), weight: Weight::Settled };
    }
    if let Some(dialect) =
        is_indented_by_one(text).then(|| Dialect::with(|profile| profile.printing.indents_definitions)).flatten()
    {
        let why = "it is in capitals, and laid out as that dialect saves a file".into();
        return Evidence { dialect, why, weight: Weight::Strong };
    }
    let code = code_only(text);
    let (is_in_capitals, code) = (is_in_capitals(&code), code.to_lowercase());
    let suffix = name.rsplit_once('.').map(|(_, suffix)| suffix.to_lowercase()).unwrap_or_default();
    let showing = |signs: fn(&Profile) -> &Vec<String>| {
        let is_shown = |sign: &&String| name.ends_with(*sign) || code.contains(*sign);
        let dialect = Dialect::with(|profile| signs(profile).iter().any(|sign| is_shown(&sign)))?;
        Some((dialect, format!("it has `{}`", signs(&dialect.profile).iter().find(is_shown)?.trim())))
    };
    if let Some((dialect, why)) = showing(|profile| &profile.detection.sure_signs) {
        return Evidence { dialect, why, weight: Weight::Strong };
    }
    let by_capitals = || {
        let dialect = Dialect::with(|profile| profile.detection.suffixes_in_capitals.contains(&suffix))?;
        Some((dialect, format!("it is all in capitals, and its name ends in .{suffix}")))
    };
    let by_suffix = || {
        Some((
            Dialect::with(|profile| profile.detection.suffixes.contains(&suffix))?,
            format!("its name ends in .{suffix}"),
        ))
    };
    let by_brackets = || {
        let is_tight = code.split_whitespace().any(|word| word.len() > 1 && word.starts_with('['));
        let dialect = Dialect::with(|profile| !profile.reading.infix.is_empty())?;
        (is_tight && !code.contains(" [ ")).then(|| (dialect, "its brackets touch its words".into()))
    };
    let hint = is_in_capitals.then(by_capitals).flatten().or_else(|| showing(|profile| &profile.detection.signs));
    match hint.or_else(by_suffix).or_else(by_brackets) {
        Some((dialect, why)) => Evidence { dialect, why, weight: Weight::Hint },
        None => Evidence { dialect: Dialect::usual(), why: "nothing says otherwise".into(), weight: Weight::Nothing },
    }
}

/// Whether a text in capitals has definitions, every line of which begins with just one space.
fn is_indented_by_one(text: &str) -> bool {
    let is_outer =
        |line: &&str| line.trim().is_empty() || ["TO ", "END", "MAKE \""].iter().any(|start| line.starts_with(start));
    let mut inner = text.lines().filter(|line| !is_outer(line)).peekable();
    let fits = |line: &str| line.starts_with(' ') && !line.starts_with("  ");
    inner.peek().is_some() && inner.all(fits) && text.starts_with("TO ") && is_in_capitals(text)
}

/// Whether a text has letters, and none of them is small.
pub fn is_in_capitals(text: &str) -> bool {
    text.contains(char::is_uppercase) && !text.contains(char::is_lowercase)
}

/// A text without its comments, and with nothing inside its arrays, its bars and the lists that it prints. Each line
/// begins with a line end, and not with spaces.
fn code_only(text: &str) -> String {
    let mut code = String::with_capacity(text.len() + 1);
    for line in text.lines() {
        code.push('\n');
        // What ends the part that is being left out, and how many brackets are open in it.
        let (mut closer, mut depth) = (None, 0);
        for letter in line.trim_start().chars() {
            match (closer, letter) {
                (Some(']'), '[') => depth += 1,
                (Some(']'), ']') if depth > 0 => depth -= 1,
                (Some(end), _) if letter == end => closer = None,
                (Some(_), _) => {}
                (None, ';') => break,
                (None, '|') => closer = Some('|'),
                (None, '{') => closer = Some('}'),
                (None, '[') => {
                    let before = code.trim_end().rsplit([' ', '\t', '\n', '[', '(']).next().unwrap_or_default();
                    closer = PRINTING.iter().any(|word| before.eq_ignore_ascii_case(word)).then_some(']');
                    code.push_str(if closer.is_some() { "[" } else { "" });
                }
                (None, _) => {}
            }
            match closer {
                None => code.push(letter),
                // The space after a bracket, and the first of two bars, are signs in themselves.
                Some(']') if letter == ' ' && code.ends_with('[') => code.push(' '),
                Some('|') if letter == '|' => code.push('|'),
                Some(_) => {}
            }
        }
    }
    code
}

/// Whether a file among others is Logo at all: it defines a procedure, or has a dialect's suffix.
pub fn is_program(name: &str, text: &str) -> bool {
    let suffix = name.rsplit_once('.').map(|(_, suffix)| suffix.to_lowercase()).unwrap_or_default();
    let is_prose = ["md", "html", "htm", "rtf", "doc", "guide", "out"].contains(&suffix.as_str());
    ["lg", "lgo", "logo", "plogo"].contains(&suffix.as_str()) || (!is_prose && way_of_defining(text).is_some())
}

/// Whether the procedures in a text are variables, if it has any.
pub fn way_of_defining(text: &str) -> Option<bool> {
    let words = || text.split_ascii_whitespace();
    let first_is = |line: &str, keyword: &str| {
        line.split_ascii_whitespace().next().is_some_and(|word| word.eq_ignore_ascii_case(keyword))
    };
    let has_list = words().zip(words().skip(1)).zip(words().skip(2)).any(|three| three == (("[", "procedure"), "["));
    let has_end =
        || text.lines().skip_while(|line| !first_is(line, "to")).any(|line| line.trim().eq_ignore_ascii_case("end"));
    (has_list || has_end()).then_some(has_list)
}
