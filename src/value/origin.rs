//! Where a piece of text came from, small enough to sit in every cons cell.

/// A file and a line in 31 bits. Whatever does not fit is simply unknown.
#[derive(Clone, Copy, PartialEq, Eq, Debug, Default)]
pub struct Origin(pub(super) u32);

const LINE_BITS: u32 = 21;
const LAST_LINE: u32 = (1 << LINE_BITS) - 1;
const MAX_FILES: usize = (1 << (31 - LINE_BITS)) - 1;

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

/// The names of the files that origins point into.
#[derive(Default)]
pub struct Sources(Vec<String>);

impl Sources {
    /// The first line of the file called `name`.
    pub fn start_of(&mut self, name: &str) -> Origin {
        let index = self.0.iter().position(|known| known == name).unwrap_or(self.0.len());
        if index == MAX_FILES {
            return Origin::UNKNOWN;
        }
        if index == self.0.len() {
            self.0.push(name.to_owned());
        }
        Origin((index as u32 + 1) << LINE_BITS | 1)
    }

    pub fn name(&self, origin: Origin) -> Option<&str> {
        self.0.get(((origin.0 >> LINE_BITS) as usize).checked_sub(1)?).map(String::as_str)
    }

    /// `FILE:LINE`.
    pub fn describe(&self, origin: Origin) -> Option<String> {
        Some(format!("{}:{}", self.name(origin)?, origin.0 & LAST_LINE))
    }
}
