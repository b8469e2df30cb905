//! A text cut into words, signs and comments by the dialect's own reader, however unfinished the text is.

use crate::dialect::Dialect;
use crate::syntax::{self, LineJoiner, Piece, Purpose, TokenKind};
use crate::tools::outline::switch_in;
use crate::value::{Escapes, Heap};
use std::ops::Range;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Role {
    Comment,
    Number,
    /// A quoted word, or a word in a list that is printed.
    Text,
    Variable,
    /// A procedure that the program defines.
    Procedure,
    /// A word that comes with the dialect.
    Primitive,
    /// A word that begins or ends a definition.
    Keyword,
    Operator,
    Open,
    Close,
    Unknown,
}

/// The way in which a span gives its name a meaning.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Binding {
    /// It is a procedure's name in its title, or a variable that is given a value.
    Defines,
    /// It is an input or a local variable.
    Local,
}

pub struct Span {
    /// This includes the quote or the colon before a name.
    pub range: Range<usize>,
    pub role: Role,
    pub binding: Option<Binding>,
    pub(super) dialect: &'static Dialect,
    /// Without its sign, bars and backslashes, and in lower case if the dialect ignores case.
    pub(super) name: String,
    /// The quote or the colon before the name.
    pub(super) sign: Option<char>,
    /// Whether it is the first of a line of Logo, which may be several lines of text.
    pub(super) starts_line: bool,
    /// The index of the bracket that pairs with this one.
    pub(super) partner: Option<usize>,
    /// The index of the procedure whose definition it is in.
    pub(super) procedure: Option<usize>,
    /// The index of the call that it is an input of, and which input it is.
    pub(super) input_of: Option<(usize, usize)>,
    /// How many inputs it takes, if it is a call.
    pub(super) takes: Option<usize>,
}

impl Span {
    pub fn name_range(&self) -> Range<usize> {
        self.range.start + usize::from(self.sign.is_some())..self.range.end
    }

    /// Whether it is a word with no sign before it, whatever its letter case.
    pub(super) fn is(&self, word: &str) -> bool {
        self.sign.is_none() && self.name.eq_ignore_ascii_case(word)
    }

    pub(super) fn opens_list(&self) -> bool {
        self.role == Role::Open && self.name == "["
    }
}

/// The form in which two spellings of one name are equal.
pub(super) fn key(spelling: &str, dialect: &Dialect) -> String {
    let has_bars = dialect.profile.reading.escapes == Escapes::Bars;
    let plain = spelling.replace(|letter| letter == '\\' || (has_bars && letter == '|'), "");
    if dialect.profile.reading.fold_names { plain.to_lowercase() } else { plain }
}

/// Every bare name is [`Role::Unknown`] so far.
pub(super) fn read(text: &str, dialect: &'static Dialect) -> Vec<Span> {
    let (mut heap, mut spans) = (Heap::new(Default::default()), Vec::new());
    for (line, dialect) in lines(text, dialect) {
        let first = spans.len();
        for (range, role) in roles(&mut heap, &text[line.clone()], dialect) {
            let range = line.start + range.start..line.start + range.end;
            let spelling = if role == Role::Comment { "" } else { &text[range.clone()] };
            let sign = spelling.chars().next().filter(|_| matches!(role, Role::Text | Role::Variable));
            spans.push(Span {
                name: key(&spelling[sign.map_or(0, char::len_utf8)..], dialect),
                starts_line: spans.len() == first,
                range,
                role,
                binding: None,
                dialect,
                sign,
                partner: None,
                procedure: None,
                input_of: None,
                takes: None,
            });
        }
        pair_brackets(&mut spans, first);
    }
    spans
}

/// The lines of Logo, each with its dialect. A bracket that is never closed reaches no further than its definition.
fn lines(text: &str, mut dialect: &'static Dialect) -> Vec<(Range<usize>, &'static Dialect)> {
    let (mut lines, mut joiner, mut start, mut end) = (Vec::new(), LineJoiner::default(), 0, 0);
    // These are the places at which the line is cut if it turns out never to be closed.
    let (mut cuts, mut in_definition) = (Vec::new(), false);
    for line in text.split_inclusive('\n') {
        let first = line.split([' ', '\t', '\n']).next().unwrap_or_default();
        let is_title =
            first.eq_ignore_ascii_case(if dialect.profile.workspace.procedures_are_variables { "make" } else { "to" });
        let is_end = line.trim().eq_ignore_ascii_case("end");
        in_definition |= is_title && !dialect.profile.workspace.procedures_are_variables && joiner.is_empty();
        cuts.extend((end > start && (is_title || is_end)).then_some(end));
        end += line.len();
        if joiner.add(line.trim_end_matches('\n'), dialect.profile.reading.escapes, Purpose::Instructions).is_some() {
            cuts.clear();
        } else if (is_end && in_definition) || end == text.len() {
            joiner.take();
        } else {
            continue;
        }
        in_definition &= !is_end;
        for cut in cuts.drain(..).chain([end]) {
            lines.push((std::mem::replace(&mut start, cut)..cut, dialect));
        }
        dialect = switch_in(line).filter(|_| !in_definition).unwrap_or(dialect);
    }
    lines
}

/// The spans of one line of Logo.
fn roles(heap: &mut Heap, line: &str, dialect: &Dialect) -> Vec<(Range<usize>, Role)> {
    let (pieces, mut roles) = (syntax::pieces(heap, line, &dialect.profile), Vec::new());
    for (index, &(at, piece)) in pieces.iter().enumerate() {
        let rest = &line[at..pieces.get(index + 1).map_or(line.len(), |&(next, _)| next)];
        match piece {
            _ if rest.is_empty() => {}
            Piece::Open => roles.push((at..at + 1, Role::Open)),
            Piece::Close => roles.push((at..at + 1, Role::Close)),
            Piece::Comment => roles.push((at..at + rest.find('\n').unwrap_or(rest.len()), Role::Comment)),
            Piece::Word => {
                let word = masked(rest, dialect.profile.reading.escapes);
                let tokens = syntax::token_starts(heap, &word, &dialect.profile);
                for (index, &(start, kind)) in tokens.iter().enumerate() {
                    let end = tokens.get(index + 1).map_or(word.len(), |&(next, _)| next);
                    roles.push((at + start..at + end, role_of(kind, &word[start..end])));
                }
            }
        }
    }
    roles.retain(|(range, _)| !range.is_empty());
    roles
}

fn role_of(kind: TokenKind, spelling: &str) -> Role {
    match kind {
        TokenKind::Literal => Role::Number,
        TokenKind::Quoted => Role::Text,
        TokenKind::Variable => Role::Variable,
        // `?2` is short for `(? 2)`, and is a value like any other variable.
        TokenKind::Open if spelling.starts_with('?') => Role::Variable,
        TokenKind::Open => Role::Open,
        TokenKind::Close => Role::Close,
        TokenKind::Infix(_) | TokenKind::Negate | TokenKind::Separator => Role::Operator,
        TokenKind::Name => Role::Unknown,
    }
}

/// The word that a text begins with. Each byte that is protected becomes a letter, so that places stay as they are.
fn masked(text: &str, escapes: Escapes) -> String {
    if escapes == Escapes::Apostrophes
        && let (word, length) = crate::value::apostrophes::read(text)
        && word != text[..length]
    {
        let signs = text.find('\'').unwrap_or(0);
        return text[..signs].to_owned() + &"x".repeat(length - signs);
    }
    let (mut word, mut in_bars, mut is_escaped) = (String::new(), false, false);
    for (at, letter) in text.char_indices() {
        let is_bar = letter == '|' && escapes == Escapes::Bars && !is_escaped;
        let is_backslash = letter == '\\' && !is_escaped && (escapes != Escapes::Percents || word.starts_with('"'));
        if in_bars || is_escaped || is_bar || is_backslash {
            word.extend(std::iter::repeat_n('x', letter.len_utf8()));
        } else if letter.is_ascii_whitespace()
            || (letter == '~' && escapes == Escapes::Bars && text[at + 1..].trim_ascii_start().is_empty())
        {
            break;
        } else {
            word.push(letter);
        }
        (in_bars, is_escaped) = (in_bars ^ is_bar, is_backslash);
    }
    word
}

/// Pairs the brackets from an index on. A parenthesis pairs only with one in the same list.
fn pair_brackets(spans: &mut [Span], first: usize) {
    let mut open: Vec<usize> = Vec::new();
    for index in first..spans.len() {
        if spans[index].role == Role::Open {
            open.push(index);
        } else if spans[index].role == Role::Close {
            let opener = match spans[index].name.as_str() {
                "]" => "[",
                "}" => "{",
                _ => "(",
            };
            while opener != "(" && open.pop_if(|last| spans[*last].name == "(").is_some() {}
            if let Some(partner) = open.pop_if(|last| spans[*last].name == opener) {
                (spans[index].partner, spans[partner].partner) = (Some(partner), Some(index));
            }
        }
    }
}
