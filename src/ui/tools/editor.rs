//! The editor's window.

use super::controls::{self, Buttons};
use super::text_buffer::TextBuffer;
use super::{Context, Touch, Verdict};
use crate::graphics::{Point, Rect, Surface};
use crate::ui::Key;
use std::ops::Range;

const FIND: Key = Key::control(b'f');

pub struct Editor {
    buffer: TextBuffer,
    /// The text as it is in the file.
    saved: Vec<char>,
    /// The first row in view.
    top: usize,
    selecting: bool,
    /// What was last cut or copied.
    pub clipped: String,
    buttons: Buttons,
    /// The text that the user is searching for, if any.
    sought: Option<String>,
    /// The lines that are shown over the text until the next key or click.
    help: Vec<String>,
}

/// How the text lies in the window.
struct Page {
    area: Rect,
    rows: Vec<Range<usize>>,
    height: usize,
}

impl Page {
    fn row_of(&self, place: usize) -> usize {
        self.rows.partition_point(|row| row.start <= place) - 1
    }

    /// The place at a column of a row, as near as there is one.
    fn place(&self, row: usize, column: usize) -> usize {
        let row = row.min(self.rows.len() - 1);
        let wraps = self.rows.get(row + 1).is_some_and(|next| next.start == self.rows[row].end);
        self.rows[row].start.saturating_add(column).min(self.rows[row].end - usize::from(wraps))
    }
}

impl Editor {
    pub fn new(text: &str) -> Editor {
        let (buffer, buttons) = (
            TextBuffer::new(text),
            Buttons::new(&["Done (Esc)", "Save ^S", "Undo ^Z", "Find ^F", "Help ^W", "Test ^T", "Cancel ^Q"]),
        );
        Editor {
            saved: buffer.text.clone(),
            buffer,
            top: 0,
            selecting: false,
            clipped: String::new(),
            buttons,
            sought: None,
            help: Vec::new(),
        }
    }

    pub fn text(&self) -> String {
        self.buffer.text.iter().collect()
    }

    pub fn insert(&mut self, text: &str) {
        self.buffer.replace(self.buffer.selection(), &Vec::from_iter(text.chars()));
    }

    /// The selection, or all of the text if nothing is selected.
    pub fn selected_text(&self) -> String {
        Some(self.buffer.selection())
            .filter(|range| !range.is_empty())
            .map_or_else(|| self.text(), |range| String::from_iter(&self.buffer.text[range]))
    }

    /// The word that the cursor is in or just after.
    pub fn word(&self) -> String {
        let is_in_word = |letter: &&char| !letter.is_whitespace() && !"[](){}\":".contains(**letter);
        let start =
            self.buffer.cursor - self.buffer.text[..self.buffer.cursor].iter().rev().take_while(is_in_word).count();
        self.buffer.text[start..].iter().take_while(is_in_word).collect()
    }

    pub fn show_help(&mut self, text: &str) {
        self.help = text
            .lines()
            .map(String::from)
            .chain([String::new(), "Press any key to go back to the text.".into()])
            .collect();
    }

    /// Typing finds as it goes, Return finds the next, and Esc or any other key ends the search. False for such another.
    fn search(&mut self, key: Key) -> bool {
        let Some(mut sought) = self.sought.take() else { return false };
        let mut from = Some(self.buffer.selection())
            .filter(|range| !range.is_empty())
            .map_or(self.buffer.cursor, |range| range.start);
        match key {
            Key::RETURN | FIND => from += 1,
            Key::BACKSPACE => drop(sought.pop()),
            Key::Char(letter) if !letter.is_control() => sought.push(letter),
            _ => return key == Key::ESCAPE,
        }
        let (text, length) = (&self.buffer.text, sought.chars().count());
        let is_at = |&start: &usize| {
            text.get(start..start + length)
                .is_some_and(|part| part.iter().zip(sought.chars()).all(|(a, b)| a.eq_ignore_ascii_case(&b)))
        };
        if let Some(start) = (from..text.len()).chain(0..from).find(is_at) {
            (self.buffer.anchor, self.buffer.cursor) = (Some(start), start + length);
        }
        self.sought = Some(sought);
        true
    }

    pub fn is_changed(&self) -> bool {
        self.buffer.text != self.saved
    }

    pub fn note_saved(&mut self) {
        self.saved = self.buffer.text.clone();
    }

    fn page(&self, context: &Context) -> Page {
        let area = Rect { height: context.area.height - Buttons::height(context.font), ..context.area }.inset(2, 1);
        let (columns, height) = ((area.width / context.font.width).max(2), (area.height / context.font.height).max(1));
        Page { area, rows: self.buffer.rows(columns as usize), height: height as usize }
    }

    pub(super) fn touch(&mut self, touch: Touch, context: &Context) -> Option<Verdict> {
        const SAVE: Key = Key::control(b's');
        const UNDO: Key = Key::control(b'z');
        const CANCEL: Key = Key::control(b'q');
        const HELP: Key = Key::control(b'w');
        const TEST: Key = Key::control(b't');
        if matches!(touch, Touch::Key(_) | Touch::Press(_)) && !std::mem::take(&mut self.help).is_empty() {
            return None;
        }
        let has_searched = matches!(touch, Touch::Key(key) if self.search(key));
        let page = self.page(context);
        let under = |(x, y): Point| {
            let row = self.top.saturating_add_signed((y - page.area.y).div_euclid(context.font.height) as isize);
            page.place(row, ((x - page.area.x + context.font.width / 2) / context.font.width).max(0) as usize)
        };
        let mut verdict = None;
        match (self.buttons.touch(touch, context.area, context.font), touch) {
            _ if has_searched => {}
            (Some(0), _) | (_, Touch::Close | Touch::Key(Key::ESCAPE)) => return Some(Verdict::Accept),
            (Some(1), _) | (_, Touch::Key(SAVE)) => return Some(Verdict::Save),
            (Some(2), _) | (_, Touch::Key(UNDO)) => self.buffer.undo(),
            (Some(3), _) | (_, Touch::Key(FIND)) => self.sought = Some(String::new()),
            (Some(4), _) | (_, Touch::Key(HELP)) => return Some(Verdict::Help),
            (Some(5), _) | (_, Touch::Key(TEST)) => return Some(Verdict::Test),
            (Some(_), _) | (_, Touch::Key(CANCEL)) => return Some(Verdict::Cancel),
            (_, Touch::Key(key)) => verdict = self.press(key, &page),
            (_, Touch::Press(point)) if page.area.contains(point) => {
                (self.buffer.cursor, self.buffer.anchor, self.selecting) = (under(point), Some(under(point)), true);
            }
            (_, Touch::Drag(point)) if self.selecting => self.buffer.cursor = under(point),
            (_, Touch::Wheel(lines)) => {
                self.top =
                    self.top.saturating_add_signed(-lines as isize).min(page.rows.len().saturating_sub(page.height));
                return None;
            }
            _ => {
                self.selecting = false;
                return None;
            }
        }
        let row = self.page(context).row_of(self.buffer.cursor);
        // What has been found is shown with what follows it.
        if has_searched && row >= self.top + page.height {
            self.top = row - page.height / 4;
        }
        self.top = self.top.clamp((row + 1).saturating_sub(page.height), row);
        verdict
    }

    fn press(&mut self, key: Key, page: &Page) -> Option<Verdict> {
        const SELECT_ALL: Key = Key::control(b'a');
        const COPY: Key = Key::control(b'c');
        const KILL: Key = Key::control(b'k');
        const CUT: Key = Key::control(b'x');
        let buffer = &mut self.buffer;
        let (cursor, row) = (buffer.cursor, page.row_of(buffer.cursor));
        let column = cursor - page.rows[row].start;
        match key {
            Key::Left => buffer.move_to(cursor.saturating_sub(1)),
            Key::Right => buffer.move_to(cursor + 1),
            Key::Up => buffer.move_to(page.place(row.saturating_sub(1), column)),
            Key::Down => buffer.move_to(page.place(row + 1, column)),
            Key::PageUp => buffer.move_to(page.place(row.saturating_sub(page.height), column)),
            Key::PageDown => buffer.move_to(page.place(row + page.height, column)),
            Key::Home => buffer.move_to(page.place(row, 0)),
            Key::End => buffer.move_to(page.place(row, usize::MAX)),
            Key::BACKSPACE => buffer.delete(cursor.saturating_sub(1)..cursor),
            Key::DELETE => buffer.delete(cursor..cursor + 1),
            KILL => buffer.delete(cursor..buffer.line_end().max(cursor + 1)),
            SELECT_ALL => (buffer.anchor, buffer.cursor) = (Some(0), buffer.text.len()),
            COPY | CUT if !buffer.selection().is_empty() => {
                self.clipped = buffer.text[buffer.selection()].iter().collect();
                if key == CUT {
                    buffer.delete(cursor..cursor);
                }
                return Some(Verdict::Copy);
            }
            Key::RETURN => buffer.replace(buffer.selection(), &['\n']),
            Key::TAB => buffer.replace(buffer.selection(), &[' '; 3]),
            Key::Char(letter) if !letter.is_control() => buffer.replace(buffer.selection(), &[letter]),
            Key::Char(_) => {}
        }
        None
    }

    pub(super) fn draw(&self, surface: &mut Surface, context: &Context) {
        let (page, font, cursor) = (self.page(context), context.font, self.buffer.cursor);
        if !self.help.is_empty() {
            let rows = self.help.iter().zip((page.area.y..).step_by(font.height as usize)).take(page.height);
            return rows.for_each(|(line, y)| controls::label(surface, (page.area.x, y), line, font));
        }
        let marked =
            Some(self.buffer.selection()).filter(|selection| !selection.is_empty()).unwrap_or(cursor..cursor + 1);
        for (index, row) in page.rows.iter().enumerate().skip(self.top).take(page.height) {
            let y = page.area.y + (index - self.top) as i32 * font.height;
            let (from, to) = (marked.start.max(row.start), marked.end.min(page.place(index, usize::MAX) + 1));
            if from < to {
                let x = page.area.x + (from - row.start) as i32 * font.width;
                controls::highlight(surface, Rect::new(x, y, (to - from) as i32 * font.width, font.height));
            }
            controls::label(surface, (page.area.x, y), &String::from_iter(&self.buffer.text[row.clone()]), font);
        }
        match &self.sought {
            Some(sought) => controls::label(
                surface,
                (page.area.x, page.area.bottom() + 3),
                &format!("Find: {sought}_   (Return: next, Esc: end)"),
                font,
            ),
            None => self.buttons.draw(surface, context.area, font),
        }
    }
}
