//! Which dialect a program is written in.

use super::{DIALECTS, Definition, Dialect, Profile};
use crate::value::Escapes;
use rustc_hash::FxHashSet;

/// A list that comes straight after one of these is data, even on a line that runs lists.
const TAKE_DATA: [&str; 14] =
    ["print", "pr", "type", "show", "label", "se", "sentence", "op", "output", "list", "fput", "lput", "pick", "="];
const RUN_LISTS: [&str; 14] = [
    "repeat", "if", "ifelse", "iftrue", "ift", "iffalse", "iff", "while", "until", "for", "forever", "foreach", "run",
    "catch",
];

pub const NO_EVIDENCE: &str = "nothing says otherwise";

/// The dialect of a file with a name and a text, and the evidence for it.
pub fn detect(name: &str, text: &str) -> (&'static Dialect, String) {
    let text = format!("\n{}", text.to_lowercase());
    let mut named = text.lines().take(6).filter_map(|line| line.rsplit_once("dialect: ")?.1.split([' ', ']']).next());
    if let Some(dialect) = named.find_map(Dialect::named) {
        return (dialect, format!("it says `dialect: {}`", dialect.name));
    }
    let showing = |signs: fn(&Profile) -> &Vec<String>| {
        let is_shown = |sign: &&String| name.ends_with(*sign) || text.contains(*sign);
        let dialect = Dialect::with(|profile| signs(profile).iter().any(|sign| is_shown(&sign)))?;
        Some((dialect, format!("it has `{}`", signs(&dialect.profile).iter().find(is_shown)?.trim())))
    };
    let sure = showing(|profile| &profile.sure_signs);
    let is_sure = sure.is_some();
    let by_suffix = || {
        let suffix = name.rsplit_once('.')?.1.to_lowercase();
        Some((Dialect::with(|profile| profile.suffixes.contains(&suffix))?, format!("its name ends in .{suffix}")))
    };
    let by_brackets = || {
        let is_tight = |line: &str| {
            line.split_whitespace().take_while(|&word| word != ";").any(|word| word.len() > 1 && word.starts_with('['))
        };
        let dialect = Dialect::with(|profile| !profile.infix.is_empty())?;
        (text.lines().any(is_tight) && !text.contains(" [ ")).then(|| (dialect, "its brackets touch its words".into()))
    };
    let hint = sure.or_else(|| showing(|profile| &profile.signs)).or_else(by_suffix).or_else(by_brackets);
    let is_hinted = hint.is_some();
    let (likely, why) = hint.unwrap_or_else(|| (Dialect::usual(), NO_EVIDENCE.into()));
    let unknown = |dialect: &Dialect| {
        let names: FxHashSet<&str> = dialect.names().into_iter().collect();
        calls(&text, dialect).into_iter().filter(|word| !names.contains(word)).collect::<Vec<_>>()
    };
    let missed = unknown(likely);
    // Procedures that are variables are a way of writing that no other dialect could read.
    if missed.is_empty() || (is_hinted && likely.profile.procedures_are_variables) {
        return (likely, why);
    }
    // A sure sign is a family's, and the words choose among its members.
    let rivals = DIALECTS.iter().map(Definition::dialect).filter(|rival| match is_sure {
        true => rival.profile.paths == likely.profile.paths,
        false => !is_hinted || !rival.profile.procedures_are_variables,
    });
    let scores = rivals.map(|rival| (rival, unknown(rival).len()));
    match scores.min_by_key(|&(_, count)| count).filter(|&(_, count)| count < missed.len()) {
        Some((best, _)) if missed.iter().all(|word| best.entry(word).is_none()) => {
            (best, "it has that dialect's comments".into())
        }
        Some((best, _)) => {
            let words: Vec<&str> = missed.into_iter().filter(|word| best.entry(word).is_some()).take(5).collect();
            (best, format!("it uses {}, which {} lacks", words.join(", "), likely.name))
        }
        None => (likely, why),
    }
}

/// Whether a file among others is Logo at all: it defines a procedure, or has a dialect's suffix.
pub fn is_program(name: &str, text: &str) -> bool {
    let suffix = name.rsplit_once('.').map(|(_, suffix)| suffix.to_lowercase()).unwrap_or_default();
    let is_prose = ["md", "html", "htm", "rtf", "doc", "guide", "out"].contains(&suffix.as_str());
    ["lg", "lgo", "logo", "plogo"].contains(&suffix.as_str()) || (!is_prose && way_of_defining(text).is_some())
}

/// Whether the procedures in a text are variables, if it has any.
fn way_of_defining(text: &str) -> Option<bool> {
    let words = || text.split_ascii_whitespace();
    let first_is = |line: &str, keyword: &str| {
        line.split_ascii_whitespace().next().is_some_and(|word| word.eq_ignore_ascii_case(keyword))
    };
    let has_list = words().zip(words().skip(1)).zip(words().skip(2)).any(|three| three == (("[", "procedure"), "["));
    let has_end =
        || text.lines().skip_while(|line| !first_is(line, "to")).any(|line| line.trim().eq_ignore_ascii_case("end"));
    (has_list || has_end()).then_some(has_list)
}

/// The dialect of a file that defines its procedures in a way that the `spoken` one cannot read.
pub fn foreign(name: &str, text: &str, spoken: &Dialect) -> Option<&'static Dialect> {
    let way = way_of_defining(text).filter(|&way| way != spoken.profile.procedures_are_variables)?;
    Some(detect(name, text).0).filter(|dialect| dialect.profile.procedures_are_variables == way)
}

/// Whether a dialect reads a file's kind of text, and knows as many of its words as its own does.
pub fn suits(name: &str, text: &str, dialect: &Dialect) -> bool {
    let (own, text) = (detect(name, text).0, text.to_lowercase());
    let known = |dialect: &Dialect| calls(&text, own).into_iter().filter(|word| dialect.entry(word).is_some()).count();
    own.profile.is_kin_of(&dialect.profile) && known(dialect) >= known(own)
}

/// The names that a text seems to call and does not itself give a meaning, each once. What may be data is passed over.
fn calls<'a>(text: &'a str, reader: &Dialect) -> Vec<&'a str> {
    let code_of = |line: &'a str| match reader.profile.escapes {
        Escapes::Percents if line.trim_start().starts_with('!') => "",
        Escapes::Percents => line.split(" ! ").next().unwrap_or_default(),
        _ => line.split(';').next().unwrap_or_default(),
    };
    let (mut calls, mut own) = (Vec::new(), FxHashSet::default());
    // For each open bracket, whether it holds instructions; and whether this level's instruction runs lists.
    let (mut open, mut runs): (Vec<(bool, bool)>, bool) = (Vec::new(), false);
    for line in text.lines() {
        let (code, mut before) = (code_of(line), "");
        for piece in code.split_inclusive(|letter: char| letter.is_whitespace() || "[]();".contains(letter)) {
            let word = piece.trim_end_matches(|letter: char| letter.is_whitespace() || "[]();".contains(letter));
            if matches!(before, "to" | ".macro") || word.starts_with(['"', ':']) {
                own.insert(word.trim_start_matches(['"', ':']));
            } else if open.iter().all(|&(is_code, _)| is_code) && word != "end" && word.starts_with(char::is_alphabetic)
            {
                calls.push(word);
            }
            runs |= RUN_LISTS.contains(&word);
            before = if word.is_empty() { before } else { word };
            if piece.ends_with('[') && open.len() < 64 {
                open.push((runs && !TAKE_DATA.contains(&before), std::mem::take(&mut runs)));
            } else if piece.ends_with(']') {
                (runs, before) = (open.pop().is_some_and(|(_, ran)| ran), "");
            }
        }
        if code.trim() == "end" {
            open.clear();
        }
        runs &= !open.is_empty() || code.trim_end().ends_with('~');
    }
    calls.retain(|word| own.insert(word));
    calls
}
