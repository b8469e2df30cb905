//! Values as text, without recursion.

use super::words::MAX_WORD;
use super::{Array, Fault, Heap, List, Value, View, marks, number};
use serde::Deserialize;

/// How characters that would end a word are protected, so that the text reads back as the same value.
#[derive(Clone, Copy, PartialEq, Eq, Default, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Escapes {
    #[default]
    None,
    /// Only white space delimits, and a backslash protects it.
    Backslashes,
    /// Brackets and braces delimit too, and bars protect what was typed between bars.
    Bars,
    /// Brackets, parentheses and infix signs delimit, even in a list of data, and a backslash protects them.
    Signs,
    /// As with `Signs`, but a slash is a letter, so that a path is one word.
    SignsButSlash,
    /// Brackets delimit, a backslash protects, and `%` is a space. A semicolon parts instructions, and `!` begins a
    /// comment.
    Percents,
    /// Brackets delimit, and so do signs in what is run. Apostrophes around a word protect it.
    Apostrophes,
}

impl Escapes {
    /// How the empty word is spelled in a list where there are no bars. The originals had no way, and lost the item.
    pub const EMPTY_WORD: &str = "\\~";

    /// The characters that are words by themselves.
    pub fn signs(self) -> &'static str {
        match self {
            Escapes::Signs => "()=<>+-*/",
            Escapes::SignsButSlash => "()=<>+-*",
            _ => "",
        }
    }
}

#[derive(Clone, Copy)]
pub struct Style {
    /// `[ a b ]` rather than `[a b]`.
    pub spaced_brackets: bool,
    pub digits: usize,
    pub escapes: Escapes,
    pub depth_limit: usize,
    pub width_limit: usize,
    /// How an infinite number is spelled, after its sign.
    pub infinity: &'static str,
}

impl Style {
    pub const PLAIN: Style = Style {
        spaced_brackets: false,
        digits: number::DIGITS,
        escapes: Escapes::None,
        depth_limit: usize::MAX,
        width_limit: usize::MAX,
        infinity: "inf",
    };
}

/// A list or array that is part-way printed.
struct Open {
    items: Items,
    printed: usize,
    /// How many cells lie on the path from the outermost list to here.
    path: usize,
    brackets: bool,
    /// Whether the last item was a sign that belongs to the next.
    signed: bool,
}

enum Items {
    List(List),
    Array(Array),
}

impl Heap {
    /// Writes a value as `show` does.
    pub fn show(&self, out: &mut String, value: Value, style: &Style) {
        self.write(out, value, true, style);
    }

    /// Writes a value as `print` does: a list loses its outer brackets.
    pub fn print(&self, out: &mut String, value: Value, style: &Style) {
        self.write(out, value, false, style);
    }

    pub fn shown(&self, value: Value, style: &Style) -> String {
        let mut text = String::new();
        self.show(&mut text, value, style);
        text
    }

    pub fn printed(&self, value: Value, style: &Style) -> String {
        let mut text = String::new();
        self.print(&mut text, value, style);
        text
    }

    fn write(&self, out: &mut String, value: Value, brackets: bool, style: &Style) {
        let mut stack = Vec::new();
        self.begin(out, value, brackets, style, &mut stack);
        while let Some(open) = stack.last_mut() {
            if open.path > self.longest_path() {
                self.set_fault(Fault::Circular);
            } else if out.len() > MAX_WORD {
                self.set_fault(Fault::TooBig);
            }
            if self.must_give_up() {
                return;
            }
            let item = match &mut open.items {
                Items::List(list) if list.is_empty() => None,
                Items::List(list) => Some(self.first(std::mem::replace(list, self.rest(*list)))),
                Items::Array(array) => self.array_items(*array).get(open.printed).copied(),
            };
            let signed = std::mem::replace(&mut open.signed, item == Some(marks::UNARY_MINUS.into()));
            if item.is_some() && !signed && (open.printed > 0 || (open.brackets && style.spaced_brackets)) {
                out.push(' ');
            }
            match item {
                Some(item) if open.printed < style.width_limit => {
                    open.printed += 1;
                    open.path += 1;
                    self.begin(out, item, true, style, &mut stack);
                }
                _ => {
                    if item.is_some() {
                        out.push_str("...");
                    }
                    self.close(out, open, style);
                    stack.pop();
                }
            }
        }
    }

    fn begin(&self, out: &mut String, value: Value, brackets: bool, style: &Style, stack: &mut Vec<Open>) {
        let path = stack.last().map_or(0, |open| open.path);
        match value.view() {
            _ if stack.len() >= style.depth_limit => out.push_str("..."),
            View::Number(number) if number.is_infinite() => {
                // A numeral that is too big reads back as the same infinity.
                let spelling = if style.escapes == Escapes::None { style.infinity } else { "1e999" };
                out.extend([if number < 0.0 { "-" } else { "" }, spelling]);
            }
            View::Number(number) => self.notation.write_ordinary(out, number, style.digits),
            View::List(list) => {
                out.push_str(if brackets { "[" } else { "" });
                stack.push(Open { items: Items::List(list), printed: 0, path, brackets, signed: false });
            }
            View::Array(array) => {
                out.push('{');
                stack.push(Open { items: Items::Array(array), printed: 0, path, brackets: true, signed: false });
            }
            _ => write_word(out, self.text(value).as_deref().unwrap_or_default(), style),
        }
    }

    fn close(&self, out: &mut String, open: &Open, style: &Style) {
        match open.items {
            Items::List(_) if !open.brackets => {}
            Items::List(_) => out.push_str(if style.spaced_brackets { " ]" } else { "]" }),
            Items::Array(array) => {
                out.push('}');
                if style.escapes != Escapes::None && self.array_origin(array) != 1 {
                    out.push_str(&format!("@{}", self.array_origin(array)));
                }
            }
        }
    }
}

fn write_word(out: &mut String, text: &str, style: &Style) {
    let longest = style.width_limit.max(10);
    if text.len() > longest
        && let Some((cut, _)) = text.char_indices().nth(longest)
    {
        write_word(out, &text[..cut], style);
        return out.push_str("...");
    }
    match style.escapes {
        Escapes::None => out.push_str(&marks::plain_text(text)),
        Escapes::Backslashes | Escapes::Signs | Escapes::SignsButSlash if text.is_empty() => {
            out.push_str(Escapes::EMPTY_WORD)
        }
        Escapes::Backslashes if matches!(text, "[" | "]" | ";") => out.extend(["\\", text]),
        Escapes::Apostrophes => super::apostrophes::write(out, &marks::plain_text(text)),
        Escapes::Percents => write_escaped(out, &marks::plain_text(text), " \t\n[]%\\"),
        Escapes::Backslashes => write_escaped(out, text, " \t\n\\"),
        Escapes::Signs | Escapes::SignsButSlash => {
            let (text, signs) = (marks::plain_text(text).replace('\r', "\n"), style.escapes.signs());
            let is_lone_sign = text.strip_prefix(['"', ':']).unwrap_or(&text).len() == 1;
            write_escaped(out, &text, &[" \t\n[]\\", if is_lone_sign { "" } else { signs }].concat());
        }
        Escapes::Bars if text.is_empty() || text.chars().any(|letter| marks::is_barred(letter) || letter == '\r') => {
            // A quote or colon must stay outside the bars to keep its meaning.
            let body = text.trim_start_matches(['"', ':']);
            out.extend([&text[..text.len() - body.len()], "|"]);
            // A carriage return is told from the end of a line by its backslash, and by never touching a line feed.
            let protected = if body.contains('\r') { "|\\\r\n" } else { "|\\" };
            write_escaped(out, &marks::plain_text(body), protected);
            out.push('|');
        }
        Escapes::Bars => write_escaped(out, text, " \t\n\x0C[]{};\\|~"),
    }
}

fn write_escaped(out: &mut String, text: &str, delimiters: &str) {
    for letter in text.chars() {
        if marks::is_backslashed(letter) || delimiters.contains(marks::plain(letter)) {
            out.push('\\');
        }
        out.push(marks::plain(letter));
    }
}
