//! How the editor's window is laid out and drawn.

use super::document::{Document, Kind, Mark};
use super::{Command, Editor};
use crate::graphics::{Bitmap, Brush, Font, OPAQUE, Point, Rect, cells_of};
use crate::ide::debugger;
use crate::ide::painter::{Painter, SCROLL_BAR, cut_bottom, cut_left, cut_right, cut_top};
use crate::tools::editing::Role;
use crate::ui::Theme;
use crate::vm::Vm;
use std::ops::Range;

const BAR: i32 = 32;
const STATUS: i32 = 24;
/// The room in the margin for a breakpoint's dot.
const DOT: i32 = 18;
const MOST_COMPLETIONS: usize = 8;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Part {
    Button(Command),
    Tab(usize),
    Margin,
    Text,
    ScrollBar,
    SearchField(usize),
    Completion(usize),
    Debugger(debugger::Part),
}

/// The bands of the window, from the top.
struct Bands {
    buttons: Rect,
    tabs: Rect,
    text: Rect,
    search: Rect,
    debugger: Rect,
    status: Rect,
}

/// How the text lies in the window.
pub struct Page {
    font: Font,
    margin: Rect,
    area: Rect,
    pub rows: Vec<Range<usize>>,
    pub fitting: usize,
}

impl Page {
    pub fn row_of(&self, place: usize) -> usize {
        self.rows.partition_point(|row| row.start <= place) - 1
    }

    pub fn column_of(&self, text: &[char], place: usize) -> usize {
        text[self.rows[self.row_of(place)].start..place].iter().map(|&letter| cells_of(letter)).sum()
    }

    /// The place at a column of a row, as near as there is one.
    pub fn place(&self, text: &[char], row: usize, column: usize) -> usize {
        let (row, mut used) = (row.min(self.rows.len() - 1), 0);
        let wraps = self.rows.get(row + 1).is_some_and(|next| next.start == self.rows[row].end);
        let last = self.rows[row].end - usize::from(wraps);
        let is_beyond = |&place: &usize| {
            used += cells_of(text[place]);
            used > column
        };
        (self.rows[row].start..last).find(is_beyond).unwrap_or(last)
    }

    pub fn last_top(&self) -> usize {
        self.rows.len().saturating_sub(self.fitting)
    }

    /// The top left corner of a place, which may be out of view.
    fn corner_of(&self, document: &Document, place: usize) -> Point {
        let (column, row) =
            (self.column_of(&document.buffer.text, place), self.row_of(place) as i32 - document.top as i32);
        (self.area.x + column as i32 * self.font.width, self.area.y + row * self.font.height)
    }
}

fn colour_of(role: Option<Role>, theme: &Theme) -> u32 {
    match role {
        Some(Role::Comment) => theme.faint,
        Some(Role::Number) => theme.number,
        Some(Role::Text) => theme.quoted,
        Some(Role::Variable) => theme.variable,
        Some(Role::Procedure) => theme.procedure,
        Some(Role::Primitive | Role::Keyword) => theme.primitive,
        Some(Role::Operator | Role::Open | Role::Close | Role::Unknown) | None => theme.text,
    }
}

impl Editor {
    fn bands(&self) -> Bands {
        let mut text = Rect::new(0, 0, self.size.0, self.size.1).inset(2, 2);
        let (buttons, status) = (cut_top(&mut text, BAR), cut_bottom(&mut text, STATUS));
        let tabs = cut_top(&mut text, if self.documents.len() > 1 { BAR - 2 } else { 0 });
        let debugger =
            cut_bottom(&mut text, if self.pane.is_some() { (self.size.1 * 2 / 5).clamp(190, 340) } else { 0 });
        let search = cut_bottom(&mut text, if self.search.is_some() { BAR } else { 0 });
        Bands { buttons, tabs, text: text.inset(2, 1), search, debugger, status }
    }

    pub(super) fn page(&self) -> Page {
        let document = &self.documents[self.current];
        let (font, mut area) = (document.theme.code_font, self.bands().text.inset(1, 3));
        let digits = document.line_starts.len().ilog10().max(1) as i32 + 1;
        let margin = cut_left(&mut area, if document.kind == Kind::Help { 0 } else { DOT + digits * font.width + 6 });
        cut_left(&mut area, 6);
        cut_right(&mut area, SCROLL_BAR);
        let rows = document.buffer.rows((area.width / font.width).max(4) as usize);
        Page { font, margin, area, rows, fitting: (area.height / font.height).max(1) as usize }
    }

    /// The place in the text that is nearest to a point of the window.
    pub(super) fn place_at(&self, (x, y): Point) -> usize {
        let (page, document) = (self.page(), &self.documents[self.current]);
        let row = document.top.saturating_add_signed((y - page.area.y).div_euclid(page.font.height) as isize);
        page.place(
            &document.buffer.text,
            row,
            ((x - page.area.x + page.font.width / 2) / page.font.width).max(0) as usize,
        )
    }

    /// Brings the cursor into view. After a jump, it is shown with what is round it.
    pub(super) fn scroll_to_cursor(&mut self, has_jumped: bool) {
        let (page, document) = (self.page(), &mut self.documents[self.current]);
        let row = page.row_of(document.buffer.cursor);
        if has_jumped && !(document.top..document.top + page.fitting).contains(&row) {
            document.top = row.saturating_sub(page.fitting / 3);
        }
        document.top = document.top.min(page.last_top()).clamp((row + 1).saturating_sub(page.fitting), row);
        self.is_stale = true;
    }

    pub(super) fn draw(&mut self, vm: &mut Vm) -> Bitmap {
        let (bands, page) = (self.bands(), self.page());
        let mut painter = Painter::new(self.documents[self.current].theme, self.size);
        self.draw_buttons(&mut painter, bands.buttons, vm.is_paused());
        let mut tabs = bands.tabs;
        let widest = tabs.width / self.documents.len() as i32 - painter.button_width("");
        for (index, document) in self.documents.iter().enumerate().filter(|_| bands.tabs.height > 0) {
            let title = document.title();
            painter.button(
                &mut tabs,
                painter.theme.font.clipped(&title, widest),
                index == self.current,
                Part::Tab(index),
            );
        }
        let mut inside = painter.well(bands.text);
        let document = &self.documents[self.current];
        painter.target(inside, Part::Text);
        painter.scroll_bar(
            cut_right(&mut inside, SCROLL_BAR),
            (document.top, page.fitting, page.rows.len()),
            Part::ScrollBar,
        );
        painter.fill(Rect { width: page.margin.width, ..inside }, painter.tint(painter.theme.faint, 30));
        painter.target(page.margin, Part::Margin);
        self.draw_text(&mut painter, &page);
        self.draw_search(&mut painter, bands.search);
        self.pane.iter_mut().for_each(|pane| pane.draw(&mut painter, bands.debugger, vm));
        self.draw_status(&mut painter, bands.status.inset(6, 0));
        self.draw_completions(&mut painter, &page);
        if let Some(help) = &self.help {
            draw_help(&mut painter, page.area.inset(8, 8), help);
        }
        self.parts = painter.targets;
        painter.bitmap
    }

    fn draw_buttons(&self, painter: &mut Painter<Part>, mut bar: Rect, is_paused: bool) {
        let button = |painter: &mut Painter<Part>, bar: &mut Rect, (label, command): (&str, Command)| {
            let is_on = self.held.is_some_and(|(_, held)| held == Part::Button(command))
                || (command == Command::Debugger && self.pane.is_some());
            painter.button(bar, label, is_on, Part::Button(command));
        };
        let mut right = cut_right(&mut bar, painter.button_width("Done") + painter.button_width("Cancel"));
        [("Done", Command::Done), ("Cancel", Command::Cancel)]
            .into_iter()
            .for_each(|it| button(painter, &mut right, it));
        let groups: [&[_]; 3] = [
            &[
                (if is_paused { "Go on" } else { "Run" }, Command::Run),
                ("Debug", Command::Debugger),
                ("Save", Command::Save),
            ],
            &[("Undo", Command::Undo), ("Redo", Command::Redo)],
            &[("Find", Command::Find), ("Replace", Command::Replace), ("Help", Command::Help)],
        ];
        for group in groups {
            for &(label, command) in group {
                let is_of_use = self.documents[self.current].kind != Kind::Help || command == Command::Find;
                (is_of_use && painter.button_width(label) <= bar.width)
                    .then(|| button(painter, &mut bar, (label, command)));
            }
            cut_left(&mut bar, 12);
        }
    }

    fn draw_text(&self, painter: &mut Painter<Part>, page: &Page) {
        let (document, theme, font) = (&self.documents[self.current], painter.theme, page.font);
        let (buffer, selection) = (&document.buffer, document.buffer.selection());
        let brackets = document.analysis.as_ref().and_then(|analysis| {
            let at = |place: usize| analysis.file().matching_bracket(document.byte_of(place));
            at(buffer.cursor).or_else(|| at(buffer.cursor.checked_sub(1)?))
        });
        let brackets: Vec<usize> = brackets.into_iter().flatten().map(|bytes| document.place_of(bytes.start)).collect();
        for (index, row) in page.rows.iter().enumerate().skip(document.top).take(page.fitting) {
            let (line, y) = (document.line_of(row.start), page.corner_of(document, row.start).1);
            let mut band = Rect { y, height: font.height, ..page.area };
            let marks: Vec<&Mark> =
                document.error.iter().chain(&document.findings).filter(|mark| mark.line == line).collect();
            let is_pointed = self.pointed == Some((self.current, line));
            let has_failed = document.error.as_ref().is_some_and(|error| error.line == line);
            if is_pointed || has_failed {
                let tint = if is_pointed { painter.tint(theme.marker, 80) } else { painter.tint(theme.error, 45) };
                painter.fill(band.inset(-3, 0), tint);
            }
            if document.line_starts[line] == row.start && page.margin.width > 0 {
                let colour = if marks.is_empty() { theme.faint } else { theme.error };
                draw_margin(
                    painter,
                    Rect { y, height: font.height, ..page.margin },
                    line,
                    colour,
                    buffer.marked_lines.contains(&line),
                );
            }
            for place in row.clone() {
                let (letter, role) = (buffer.text[place], document.roles[place]);
                let cell = cut_left(&mut band, font.advance(letter));
                if selection.contains(&place) || brackets.contains(&place) {
                    painter.fill(cell, painter.tint(theme.primitive, if selection.contains(&place) { 70 } else { 90 }));
                }
                if marks.iter().any(|mark| mark.range.contains(&place)) {
                    painter.fill(Rect { y: cell.bottom() - 2, height: 2, ..cell }, theme.error);
                }
                let brush = Brush::solid(OPAQUE | colour_of(role, theme));
                let shown = if letter.is_control() { ' ' } else { letter };
                painter.surface().text(cell.corner(), shown.encode_utf8(&mut [0; 4]), font, &brush);
            }
            let ends_line = page.rows.get(index + 1).is_none_or(|next| next.start != row.end);
            if let Some(mark) = marks.first().filter(|_| ends_line && band.width > 12 * font.width) {
                cut_left(&mut band, 3 * font.width);
                painter.text(band, &mark.message, theme.error);
            }
        }
        let (x, y) = page.corner_of(document, buffer.cursor);
        let has_keys = self.search.is_none() && self.pane.as_ref().is_none_or(|pane| !pane.has_keys);
        if has_keys && (document.top..document.top + page.fitting).contains(&page.row_of(buffer.cursor)) {
            painter.fill(Rect::new(x - 1, y, 2, font.height), theme.text);
        }
    }

    fn draw_search(&self, painter: &mut Painter<Part>, mut bar: Rect) {
        let Some(search) = &self.search else { return };
        let buttons = [("Next", Command::FindNext), ("Replace", Command::ReplaceOne), ("All", Command::ReplaceAll)];
        let (buttons, count) = if search.replaces { (&buttons[..], 2) } else { (&buttons[..1], 1) };
        let mut right = cut_right(&mut bar, buttons.iter().map(|(label, _)| painter.button_width(label)).sum());
        buttons.iter().for_each(|&(label, command)| painter.button(&mut right, label, false, Part::Button(command)));
        let width = bar.width / count;
        for (index, name) in ["Find", "With"].into_iter().enumerate().take(count as usize) {
            let mut place = cut_left(&mut bar, width);
            painter.label(&mut place, name);
            painter.field(place.inset(2, 3), &search.fields[index], search.focus == index, Part::SearchField(index));
        }
    }

    /// The bottom line has a hint, a message, what is wrong with the cursor's line, or the inputs of the call at the
    /// cursor.
    fn draw_status(&self, painter: &mut Painter<Part>, mut bar: Rect) {
        let document = &self.documents[self.current];
        let line = document.line_of(document.buffer.cursor);
        let fault = document.error.iter().chain(&document.findings).find(|mark| mark.line == line);
        let call = || {
            let call = document.analysis.as_ref()?.signature(document.byte_of(document.buffer.cursor))?;
            Some(format!(
                "{} {}   {}",
                call.name,
                call.inputs.join(" "),
                call.summary.lines().next().unwrap_or_default()
            ))
        };
        let offer = self.completion.as_ref().map(|completion| completion.offers[completion.chosen].summary.clone());
        let notices = [Some(self.message.clone()), self.hovered.map(|command| command.hint().into()), offer];
        let text =
            notices.into_iter().flatten().chain(fault.map(|mark| mark.message.clone())).find(|text| !text.is_empty());
        let text = text.or_else(call).unwrap_or_default();
        let place = match document.findings.len() {
            0 => format!("{}, line {}", document.dialect.name, line + 1),
            count => format!("{count} to look at; {}, line {}", document.dialect.name, line + 1),
        };
        let (font, ink) = (painter.theme.font, painter.theme.ink);
        if font.measure(&text) + font.measure(&place) + 16 <= bar.width {
            painter.text(cut_right(&mut bar, font.measure(&place)), &place, ink);
        }
        painter.text(bar, &text, ink);
    }

    fn draw_completions(&self, painter: &mut Painter<Part>, page: &Page) {
        let Some(completion) = &self.completion else { return };
        let (theme, font) = (painter.theme, page.font);
        let first = (completion.chosen + 1).saturating_sub(MOST_COMPLETIONS);
        let offers = completion.offers.iter().enumerate().skip(first).take(MOST_COMPLETIONS);
        let widest = offers.clone().map(|(_, offer)| font.measure(&offer.name) + font.measure(&offer.detail)).max();
        let (width, height) =
            ((widest.unwrap_or(0) + 3 * font.width).min(page.area.width), offers.len() as i32 * font.height + 4);
        let (x, y) = page.corner_of(&self.documents[self.current], completion.typed.start);
        let y = if y + font.height + height <= self.size.1 { y + font.height } else { y - height };
        let frame = Rect::new((x - 6).min(self.size.0 - width), y, width, height);
        painter.fill(frame, theme.face);
        painter.edge(frame, true);
        let mut rest = frame.inset(2, 2);
        for (index, offer) in offers {
            let row = cut_top(&mut rest, font.height);
            let [ground, ink] = if index == completion.chosen {
                theme.chosen
            } else {
                [theme.paper, colour_of(Some(offer.role), theme)]
            };
            painter.fill(row, ground);
            painter.target(row, Part::Completion(index));
            let mut row = row.inset(4, 0);
            let name = painter.text_in(font, row, &offer.name, ink);
            cut_left(&mut row, name + font.width);
            painter.text_in(font, row, &offer.detail, if index == completion.chosen { ink } else { theme.faint });
        }
    }
}

fn draw_margin(painter: &mut Painter<Part>, mut place: Rect, line: usize, colour: u32, has_breakpoint: bool) {
    let (font, number) = (painter.theme.code_font, (line + 1).to_string());
    if has_breakpoint {
        painter.dot((place.x + DOT / 2 + 1, place.y + place.height / 2), 6, painter.theme.error);
    }
    cut_right(&mut place, 6);
    painter.text_in(font, cut_right(&mut place, font.measure(&number)), &number, colour);
}

fn draw_help(painter: &mut Painter<Part>, room: Rect, help: &str) {
    let font = painter.theme.code_font;
    let buffer = crate::ui::TextBuffer::new(help.trim_end());
    let rows = buffer.rows(((room.width - 20) / font.width).max(4) as usize);
    let frame = Rect { height: (rows.len() as i32 * font.height + 20).min(room.height), ..room };
    painter.fill(frame, painter.theme.face);
    painter.edge(frame, true);
    let mut rest = frame.inset(10, 10);
    for row in rows {
        painter.text_in(
            font,
            cut_top(&mut rest, font.height),
            &String::from_iter(&buffer.text[row]),
            painter.theme.ink,
        );
    }
}
