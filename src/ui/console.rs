//! The text of the command window: a page of cells with scrollback above it.
//!
//! The prompt and the line being typed are not on the page until Return is taken; they are drawn over it at the
//! cursor. So whatever a demon prints meanwhile appears above them.

use super::Key;
use super::line_editor::LineEditor;
use crate::graphics::{Brush, DrawMode, Font, Rect, Surface, cells_of};
use std::borrow::Cow;
use std::collections::VecDeque;

const SCROLLBACK: usize = 2000;
/// Keys that may wait for a program to read them: room for a long paste.
const TYPE_AHEAD: usize = 1 << 22;

#[derive(Clone, Copy)]
struct Cell {
    letter: char,
    /// `None` for the console's own ink.
    pens: Option<(u32, u32)>,
    style: u8,
    inverse: bool,
}

const BLANK: Cell = Cell { letter: ' ', pens: None, style: 0, inverse: false };

/// Fills the second cell of a wide letter.
const SECOND_HALF: char = '\0';

pub struct Console {
    /// The last `rows` of these, or fewer, are the page.
    lines: VecDeque<Vec<Cell>>,
    /// The index of the page's first line.
    top: usize,
    columns: usize,
    rows: usize,
    cursor: (usize, usize),
    /// Columns and rows that printing leaves free at the left and the top.
    pub margins: (usize, usize),
    pub ink: u32,
    pub paper: u32,
    pub cursor_pen: u32,
    /// How text will be printed from now on.
    pub pens: Option<(u32, u32)>,
    pub style: u8,
    pub inverse: bool,
    /// Whether typing shows at once, or waits unseen until a line is asked for, so that a program can read its keys.
    pub echoes: bool,
    /// What Return is to a program that reads keys.
    pub return_char: char,
    pub editor: LineEditor,
    /// Present while a line is being waited for.
    prompt: Option<String>,
    keys: VecDeque<Key>,
    /// Lines by which the view is scrolled back.
    back: usize,
    pub changed: bool,
}

impl Console {
    /// Printed text between these two characters is shown with ink and paper swapped.
    pub const STANDOUT: [char; 2] = ['\x11', '\x12'];

    pub fn new() -> Console {
        Console {
            lines: VecDeque::new(),
            top: 0,
            columns: 1,
            rows: 1,
            cursor: (0, 0),
            margins: (0, 0),
            ink: 1,
            paper: 0,
            cursor_pen: 3,
            pens: None,
            style: 0,
            inverse: false,
            echoes: true,
            return_char: '\n',
            editor: LineEditor::default(),
            prompt: None,
            keys: VecDeque::new(),
            back: 0,
            changed: true,
        }
    }

    pub fn resize(&mut self, columns: usize, rows: usize) {
        (self.columns, self.rows) = (columns.max(1), rows.max(1));
        let line = self.top + self.cursor.1;
        // The page gives up or takes back lines at its top, so that the cursor stays on it.
        self.top = self
            .top
            .min(self.lines.len().max(line + 1).saturating_sub(self.rows))
            .max((line + 1).saturating_sub(self.rows));
        self.lines.truncate(self.top + self.rows);
        self.cursor = (self.cursor.0.min(self.columns), line - self.top);
        self.scroll(0);
    }

    pub fn cursor(&self) -> (usize, usize) {
        (self.cursor.0.saturating_sub(self.margins.0), self.cursor.1.saturating_sub(self.margins.1))
    }

    pub fn set_cursor(&mut self, column: usize, row: usize) {
        let (column, row) = (column.saturating_add(self.margins.0), row.saturating_add(self.margins.1));
        self.cursor = (column.min(self.columns - 1), row.min(self.rows - 1));
        self.changed = true;
    }

    /// Starts a new page. The old one joins the scrollback.
    pub fn clear(&mut self) {
        self.top = self.lines.len().max(self.top);
        self.trim();
        self.set_cursor(0, 0);
    }

    pub fn write(&mut self, text: &str) {
        (self.changed, self.back) = (true, 0);
        for letter in text.chars() {
            match letter {
                '\n' => self.new_line(),
                '\r' => self.cursor.0 = 0,
                '\x08' => self.cursor.0 = self.cursor.0.saturating_sub(1),
                '\x0C' => self.clear(),
                '\t' => (self.cursor.0 % 8..8).for_each(|_| self.put(' ')),
                _ if Console::STANDOUT.contains(&letter) => self.inverse = letter == Console::STANDOUT[0],
                _ if letter.is_control() => {}
                _ => self.put(letter),
            }
        }
    }

    fn put(&mut self, letter: char) {
        let cells = cells_of(letter);
        if self.cursor.0 + cells > self.columns {
            self.new_line();
        }
        let (column, index) = (self.cursor.0, self.top + self.cursor.1);
        if self.lines.len() <= index {
            self.lines.resize(index + 1, Vec::new());
        }
        let line = &mut self.lines[index];
        line.resize(line.len().max(column + cells), BLANK);
        // A wide letter that is half overwritten goes altogether.
        if line[column].letter == SECOND_HALF {
            line[column - 1].letter = ' ';
        }
        line.get_mut(column + cells)
            .filter(|next| next.letter == SECOND_HALF)
            .into_iter()
            .for_each(|next| next.letter = ' ');
        line[column..][..cells].fill(Cell {
            letter: SECOND_HALF,
            pens: self.pens,
            style: self.style,
            inverse: self.inverse,
        });
        line[column].letter = letter;
        self.cursor.0 += cells;
    }

    fn new_line(&mut self) {
        self.cursor.0 = self.margins.0.min(self.columns - 1);
        if self.cursor.1 + 1 < self.rows {
            self.cursor.1 += 1;
        } else {
            self.top += 1;
            self.trim();
        }
    }

    fn trim(&mut self) {
        let excess = self.top.saturating_sub(SCROLLBACK);
        self.lines.drain(..excess.min(self.lines.len()));
        self.top -= excess;
    }

    /// The first line in view, and the first line of the page.
    pub fn view(&self) -> (usize, usize) {
        (self.top - self.back.min(self.top), self.top)
    }

    pub fn line(&self, index: usize) -> String {
        self.lines
            .get(index)
            .into_iter()
            .flatten()
            .map(|cell| cell.letter)
            .filter(|&letter| letter != SECOND_HALF)
            .collect()
    }

    pub fn prompt(&self) -> Option<&str> {
        self.prompt.as_deref()
    }

    pub fn scroll(&mut self, lines_up: isize) {
        self.back = self.back.saturating_add_signed(lines_up).min(self.top);
        self.changed = true;
    }

    /// Centres the view on a place in the whole text, from 0 to 1.
    pub fn scroll_to(&mut self, place: f64) {
        let first = (place * (self.top + self.rows) as f64 - self.rows as f64 / 2.0).max(0.0) as usize;
        self.back = self.top.saturating_sub(first);
        self.changed = true;
    }

    /// The share of the whole text that is above the view, and the share that is in it.
    pub fn scrolled(&self) -> (f64, f64) {
        let total = (self.top + self.rows) as f64;
        ((self.top - self.back.min(self.top)) as f64 / total, self.rows as f64 / total)
    }

    pub fn press(&mut self, key: Key) {
        match key {
            Key::PageUp => self.scroll(self.rows as isize - 1),
            Key::PageDown => self.scroll(1 - self.rows as isize),
            _ if self.keys.len() < TYPE_AHEAD => {
                self.keys.push_back(key);
                self.edit();
            }
            _ => {}
        }
    }

    /// Lets the editor have the waiting keys, as far as the next Return.
    fn edit(&mut self) {
        while (self.echoes || self.prompt.is_some()) && self.keys.front().is_some_and(|&key| key != Key::RETURN) {
            self.keys.pop_front().into_iter().for_each(|key| self.editor.press(key));
            (self.changed, self.back) = (true, 0);
        }
    }

    /// The line as it will be once the editor has had the keys that are waiting, or as many as can matter to the eye.
    pub fn line_ahead(&self) -> Cow<'_, LineEditor> {
        let mut line = Cow::Borrowed(&self.editor);
        self.keys.iter().take(1000).take_while(|&&key| key != Key::RETURN).for_each(|&key| line.to_mut().press(key));
        line
    }

    /// Shows a prompt, and gives the line once it has been typed.
    pub fn read_line(&mut self, prompt: &str) -> Option<String> {
        if self.prompt.as_deref() != Some(prompt) {
            (self.prompt, self.changed) = (Some(prompt.to_owned()), true);
        }
        self.edit();
        self.keys.pop_front()?;
        let line = self.editor.finish();
        self.accept(&line);
        Some(line)
    }

    /// Puts the prompt on the page with a line that has been read.
    pub fn accept(&mut self, line: &str) {
        let prompt = self.prompt.take().unwrap_or_default();
        self.write(&format!("{prompt}{line}\n"));
    }

    pub fn has_line(&self) -> bool {
        self.keys.contains(&Key::RETURN)
    }

    /// Whether a key is waiting that no line has taken.
    pub fn has_char(&mut self) -> bool {
        self.prompt = None;
        self.keys.retain(|key| matches!(key, Key::Char(_)));
        !self.keys.is_empty()
    }

    pub fn read_char(&mut self) -> Option<char> {
        self.changed |= self.has_char();
        match self.keys.pop_front()? {
            Key::RETURN => Some(self.return_char),
            Key::Char(letter) => Some(letter),
            _ => None,
        }
    }

    pub fn is_reading_line(&self) -> bool {
        self.prompt.is_some()
    }

    /// The prompt with the line that is being typed, and the place of the caret in them.
    pub fn typing(&self) -> Option<(Vec<char>, usize)> {
        let prompt: Vec<char> = self.prompt.as_ref()?.chars().collect();
        Some(([&prompt[..], &self.editor.text].concat(), prompt.len() + self.editor.cursor))
    }

    /// Puts a key ahead of those that are waiting.
    pub fn put_back(&mut self, letter: char) {
        self.keys.push_front(Key::Char(letter));
    }

    pub fn take_keys_of(&mut self, other: &mut Console) {
        self.keys = std::mem::take(&mut other.keys);
        std::mem::swap(&mut self.editor, &mut other.editor);
        other.discard_typing();
        self.changed = true;
    }

    pub fn discard_typing(&mut self) {
        self.keys.clear();
        self.editor.clear();
        (self.prompt, self.changed) = (None, true);
    }

    /// Visits each letter in view, with its column and row and whether the caret is on it.
    fn visit(&self, mut visit: impl FnMut((usize, usize), Cell, bool)) {
        let prompt = self.prompt.as_deref().unwrap_or_default();
        let is_typing = self.prompt.is_some() || !self.editor.text.is_empty();
        let mut next = (self.cursor.0, self.top + self.cursor.1);
        let placed = |letter: char| {
            let place = if next.0 + cells_of(letter) > self.columns { (0, next.1 + 1) } else { next };
            next = (place.0 + cells_of(letter), place.1);
            (place, letter)
        };
        let typed: Vec<_> = prompt.chars().chain(self.editor.text.iter().copied()).chain([' ']).map(placed).collect();
        let (caret, end) = (typed[prompt.chars().count() + self.editor.cursor].0, typed[typed.len() - 1].0);
        // A long line pushes the page up, but never its own caret out of view.
        let first = self.top.max((end.1 + 1).saturating_sub(self.rows)).min(caret.1).saturating_sub(self.back);
        let lines = self.lines.iter().enumerate().skip(first).take(self.rows);
        let page =
            lines.flat_map(|(line, cells)| (0..self.columns).zip(cells).map(move |(x, &cell)| ((x, line), cell)));
        let typed = typed.into_iter().map(|(place, letter)| (place, Cell { letter, pens: self.pens, ..BLANK }));
        for (place, cell) in page.chain(typed.filter(|_| is_typing)).filter(|(_, cell)| cell.letter != SECOND_HALF) {
            if let Some(row) = place.1.checked_sub(first).filter(|&row| row < self.rows) {
                visit((place.0, row), cell, is_typing && place == caret);
            }
        }
    }

    /// The letters in view that a font has no dots for, each with its cell and its ink and paper.
    pub fn outline_letters(&self, font: Font) -> Vec<(Rect, char, (u32, u32))> {
        let mut letters = Vec::new();
        self.visit(|place, cell, at_caret| {
            let is_wanted = !cell.letter.is_ascii() && !at_caret && font.dots(cell.letter).is_none();
            letters.extend(is_wanted.then(|| (cell.rect(place, font), cell.letter, self.pens_of(cell))));
        });
        letters
    }

    fn pens_of(&self, cell: Cell) -> (u32, u32) {
        let (ink, paper) = cell.pens.unwrap_or((self.ink, self.paper));
        if cell.inverse { (paper, ink) } else { (ink, paper) }
    }

    pub fn draw(&self, surface: &mut Surface, font: Font, active: bool) {
        self.visit(|place, cell, at_caret| {
            let (rect, (fore, back)) = (cell.rect(place, font), self.pens_of(cell));
            let back = if at_caret && active { self.cursor_pen } else { back };
            let brush = Brush { back, mode: DrawMode::JAM2, ..Brush::solid(fore) };
            surface.text(
                rect.corner(),
                cell.letter.encode_utf8(&mut [0; 4]),
                Font { style: cell.style, ..font },
                &brush,
            );
            if at_caret && !active {
                surface.paint(Rect { y: rect.bottom() - 1, height: 1, ..rect }, self.cursor_pen);
            }
        });
    }
}

impl Cell {
    fn rect(self, (column, row): (usize, usize), font: Font) -> Rect {
        Rect::new(column as i32 * font.width, row as i32 * font.height, font.advance(self.letter), font.height)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn console(columns: usize, rows: usize) -> Console {
        let mut console = Console::new();
        console.resize(columns, rows);
        console
    }

    fn page(console: &Console) -> Vec<String> {
        console.lines.iter().skip(console.top).map(|line| line.iter().map(|cell| cell.letter).collect()).collect()
    }

    #[test]
    fn text_wraps_and_scrolls_and_comes_back_when_the_window_grows() {
        let mut console = console(4, 2);
        console.write("abcdef\ng");
        assert_eq!(page(&console), ["ef", "g"]);
        console.resize(4, 5);
        assert_eq!(page(&console), ["abcd", "ef", "g"]);
        assert_eq!(console.cursor(), (1, 2));
    }

    #[test]
    fn a_wide_letter_takes_two_cells_and_is_never_split() {
        let mut console = console(5, 3);
        console.write("ab中文\rx");
        assert_eq!(([0, 1].map(|index| console.line(index)), console.cursor()), (["ab中".into(), "x ".into()], (1, 1)));
    }

    #[test]
    fn pasted_lines_each_get_their_prompt() {
        let mut console = console(20, 5);
        Key::typing("one\ntwo\n").for_each(|key| console.press(key));
        assert_eq!(console.read_line("? ").as_deref(), Some("one"));
        console.write("1\n");
        assert_eq!(console.read_line("> ").as_deref(), Some("two"));
        assert_eq!(console.read_line("? "), None);
        assert_eq!(page(&console), ["? one", "1", "> two"]);
    }
}
