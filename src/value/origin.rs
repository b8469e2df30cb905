//! Where a piece of text came from, small enough to sit in every cons cell.

use std::collections::VecDeque;
use std::rc::Rc;

/// A file and a line in 31 bits. Whatever does not fit is simply unknown.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug, Default)]
pub struct Origin(pub(super) u32);

const LINE_BITS: u32 = 21;
const LAST_LINE: u32 = (1 << LINE_BITS) - 1;
const MAX_FILES: usize = (1 << (31 - LINE_BITS)) - 2;
/// The number after the last file's stands for the keyboard.
const KEYBOARD: u32 = MAX_FILES as u32 + 1;
/// So many of the latest things that were typed are remembered.
const MOST_TYPED: usize = 10_000;

impl Origin {
    pub const UNKNOWN: Origin = Origin(0);

    /// Where one text is read and never run, an origin can be a byte of it.
    pub fn at(offset: usize) -> Origin {
        Origin((offset as u32).saturating_add(1).min(i32::MAX as u32))
    }

    pub fn offset(self) -> Option<usize> {
        (self.0 as usize).checked_sub(1)
    }

    pub fn is_known(self) -> bool {
        self != Origin::UNKNOWN
    }

    /// The place `lines` further down the same file.
    pub fn below(self, lines: usize) -> Origin {
        let line = (self.0 & LAST_LINE) as usize + lines;
        if self.is_known() && line <= LAST_LINE as usize { Origin(self.0 + lines as u32) } else { Origin::UNKNOWN }
    }

    pub fn or(self, other: Origin) -> Origin {
        if self.is_known() { self } else { other }
    }
}

/// A text that has been read, and a line of it, counting from 0.
pub struct Excerpt {
    /// Empty if it was typed.
    pub name: String,
    pub text: Rc<str>,
    pub line: usize,
}

/// The files that origins point into. Where there is a debugger, their texts are kept too, and so is what was typed.
#[derive(Default)]
pub struct Sources {
    files: Vec<(String, Option<Rc<str>>)>,
    newest: Origin,
    /// Each instruction or definition, with the number of its first line among all that were typed.
    typed: VecDeque<(u32, String)>,
    lines_typed: u32,
}

fn first_line_of(index: usize) -> Origin {
    Origin((index as u32 + 1) << LINE_BITS | 1)
}

impl Sources {
    /// The first line of the file called `name`. While there is room, each text that it has had counts as another file,
    /// since procedures from an old one may still be there.
    pub fn start_of(&mut self, name: &str, text: Option<&str>) -> Origin {
        let same = self.files.iter().position(|(known, kept)| known == name && kept.as_deref() == text);
        let free = (self.files.len() < MAX_FILES).then_some(self.files.len());
        let Some(index) = same.or(free).or_else(|| self.files.iter().rposition(|(known, _)| known == name)) else {
            return Origin::UNKNOWN;
        };
        if same.is_none() {
            self.files.splice(index..self.files.len().min(index + 1), [(name.to_owned(), text.map(Rc::from))]);
        }
        self.newest = first_line_of(index);
        self.newest
    }

    /// The first line of the file that was read last.
    pub fn newest(&self) -> Origin {
        self.newest
    }

    /// Keeps a line that has been typed, which `is_first` of an instruction or a definition or goes on with one.
    pub fn add_typed(&mut self, line: &str, is_first: bool) -> Origin {
        if is_first || self.typed.is_empty() {
            self.typed.drain(..self.typed.len().saturating_sub(MOST_TYPED));
            self.typed.push_back((self.lines_typed, String::new()));
        }
        self.typed.back_mut().into_iter().for_each(|(_, text)| text.extend([line, "\n"]));
        self.lines_typed = self.lines_typed.saturating_add(1);
        Origin(KEYBOARD << LINE_BITS).below(self.lines_typed as usize - 1)
    }

    fn file(&self, origin: Origin) -> Option<&(String, Option<Rc<str>>)> {
        self.files.get(((origin.0 >> LINE_BITS) as usize).checked_sub(1)?)
    }

    pub fn name(&self, origin: Origin) -> Option<&str> {
        self.file(origin).map(|(name, _)| name.as_str())
    }

    /// `FILE:LINE`.
    pub fn describe(&self, origin: Origin) -> Option<String> {
        Some(format!("{}:{}", self.name(origin)?, origin.0 & LAST_LINE))
    }

    /// The text that an origin is in, if that has been kept.
    pub fn excerpt(&self, origin: Origin) -> Option<Excerpt> {
        let line = origin.0 & LAST_LINE;
        if origin.0 >> LINE_BITS == KEYBOARD {
            let (first, text) = self.typed.iter().rfind(|(first, _)| *first <= line)?;
            return Some(Excerpt { name: String::new(), text: text.as_str().into(), line: (line - first) as usize });
        }
        let (name, text) = self.file(origin)?;
        Some(Excerpt { name: name.clone(), text: text.clone()?, line: line.checked_sub(1)? as usize })
    }

    /// The first line of each reading of a text.
    pub fn starts_of(&self, text: &str) -> impl Iterator<Item = Origin> {
        let files = self.files.iter().enumerate().filter(move |(_, (_, kept))| kept.as_deref() == Some(text));
        let typed = self.typed.iter().filter(move |(_, typed)| typed == text);
        let typed = typed.map(|&(first, _)| Origin(KEYBOARD << LINE_BITS).below(first as usize));
        files.map(|(index, _)| first_line_of(index)).chain(typed)
    }
}
