//! What can be said to someone whose word is unknown.

use super::{DIALECTS, Definition, Dialect};
use crate::value::Escapes;

/// The name that a word is most likely a slip for.
pub fn nearest<'a>(word: &str, names: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let (word, length) = (word.to_lowercase(), word.chars().count());
    let slips = |name: &'a str| {
        (strsim::osa_distance(&word, &name.to_lowercase()), name.chars().next() != word.chars().next(), name)
    };
    let alike = names
        .into_iter()
        .filter(|name| length < 64 && name.len().abs_diff(word.len()) < 4 && !name.starts_with(['.', '_']));
    alike.map(slips).min().filter(|&(distance, ..)| distance <= (length / 3).min(2)).map(|(.., name)| name)
}

/// What is wrong with a word's very spelling: it was pasted from a document, or is a syntax that the dialect lacks.
pub fn misspelling(word: &str, dialect: &Dialect) -> Option<String> {
    let profile = &dialect.profile;
    let lacks = |what: &str| Some(format!("{} has no {what}.", dialect.name));
    match word {
        _ if word.contains(['“', '”', '„', '‘', '’']) => {
            Some("That has a curly quote in it, where Logo needs a straight one.".into())
        }
        _ if word.contains(['\u{A0}', '\u{202F}']) => {
            Some("That has a no-break space in it, where Logo needs a plain one.".into())
        }
        _ if word.contains(['[', ']']) && profile.reading.escapes == Escapes::Backslashes => {
            Some(format!("In {}, a bracket needs a space on each side.", dialect.name))
        }
        _ if word.contains(['(', ')']) && profile.reading.escapes == Escapes::Backslashes => {
            Some(format!("In {}, a parenthesis needs a space on each side.", dialect.name))
        }
        _ if word.starts_with(';') && profile.reading.escapes == Escapes::Backslashes => {
            Some(format!("In {}, the semicolon of a comment needs a space after it.", dialect.name))
        }
        _ if word.starts_with(';') => lacks("comments"),
        _ if word.starts_with('{') || word.ends_with('}') => lacks("arrays in braces"),
        "~" => lacks("tilde to continue a line"),
        _ if word.eq_ignore_ascii_case("to") && profile.workspace.procedures_are_variables => {
            lacks("TO and END: a procedure is a list in a variable")
        }
        _ => None,
    }
}

/// Why a dialect may not know a word, in sentences. `names` are all that could have been called.
pub fn advice_on<'a>(word: &str, dialect: &Dialect, names: impl IntoIterator<Item = &'a str>) -> Vec<String> {
    if let Some(advice) = misspelling(word, dialect) {
        return vec![advice];
    }
    let others =
        DIALECTS.iter().map(Definition::dialect).filter(|&other| other != dialect && other.entry(word).is_some());
    let others: Vec<&str> = others.map(|other| other.name).collect();
    let elsewhere = (!others.is_empty()).then(|| format!("{word} is a word of --dialect {}.", others.join(", ")));
    let spelled = |name: &str| if dialect.profile.printing.capitals { name.to_uppercase() } else { name.into() };
    elsewhere
        .into_iter()
        .chain(
            nearest(word, names)
                .map(|name| format!("Did you mean {}{}?", spelled(name), if name.ends_with('?') { " " } else { "" })),
        )
        .collect()
}
