//! A list that is laid over a desktop window: a page of the menu, the files of a folder, an offer or a hint.

use super::actions::Action;
use super::browser::Purpose;
use super::painter::{Painter, SCROLL_BAR, Targets, cut_bottom, cut_left, cut_right, cut_top, scrolled_to};
use crate::graphics::{Point, Rect};
use crate::machine::Overlay;
use crate::ui::{Button, Handle, Input, Key, LineEditor, Theme};
use std::path::PathBuf;

const ROW: i32 = 22;
/// The room for a tick, at the left of each row.
const INDENT: i32 = 20;
const MARGIN: i32 = 4;
const BROWSER: Point = (560, 14);
const OFFER_HINT: &str = "Click one, or just type at the prompt.";

#[derive(PartialEq, Eq)]
pub enum PopupKind {
    /// It takes all input until it is closed.
    Menu,
    /// It takes all input, and has a field for a name in a folder. When opening, what is typed there narrows the list.
    Browser(Purpose, PathBuf),
    /// It gives way as soon as the user types, or clicks elsewhere.
    Offer,
    /// It stays out of the way until a line has been typed.
    Hint,
}

pub struct Row {
    pub label: String,
    pub note: String,
    pub action: Action,
    pub is_ticked: bool,
    pub starts_group: bool,
    /// A procedure's inputs, each with its name.
    pub fields: Vec<(String, LineEditor)>,
}

impl Row {
    pub fn new(label: &str, action: Action) -> Row {
        Row {
            label: label.into(),
            note: String::new(),
            action,
            is_ticked: false,
            starts_group: false,
            fields: Vec::new(),
        }
    }

    pub fn noted(self, note: &str) -> Row {
        Row { note: note.into(), ..self }
    }

    pub fn ticked(self, is_ticked: bool) -> Row {
        Row { is_ticked, ..self }
    }

    pub fn starting_group(self) -> Row {
        Row { starts_group: true, ..self }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Part {
    /// The row at an index among those that are listed, and one of its fields.
    Row(usize),
    Field(usize, usize),
    ScrollBar,
    Back,
    Accept,
    Cancel,
    Elsewhere,
}

pub enum Response {
    Taken,
    Chosen(Action),
    Closed,
    PassOn,
    ClosedAndPassOn,
}

pub struct Popup {
    pub window: Handle,
    /// Where its corner is wanted, if not in the middle.
    pub anchor: Option<Point>,
    pub kind: PopupKind,
    pub title: String,
    pub rows: Vec<Row>,
    /// What the Left key does.
    pub back: Option<Action>,
    pub name: LineEditor,
    /// The row that Return takes, and the field of it that has the keys.
    pub chosen: Option<usize>,
    pub field: Option<usize>,
    /// The first row in view, and how many fit.
    pub top: usize,
    pub fitting: usize,
    /// What the left button went down on.
    pub held: Option<(Rect, Part)>,
    /// How it was last drawn: in a window of what size, where, and with what parts.
    pub room: Point,
    pub corner: Point,
    pub parts: Targets<Part>,
    pub is_stale: bool,
}

impl Popup {
    pub fn new(kind: PopupKind, title: &str, rows: Vec<Row>) -> Popup {
        Popup {
            window: Handle::HOME,
            anchor: None,
            chosen: (kind == PopupKind::Menu)
                .then(|| rows.iter().position(|row| row.is_ticked && !title.is_empty()).unwrap_or(0)),
            kind,
            title: title.into(),
            rows,
            back: None,
            name: LineEditor::default(),
            field: None,
            top: 0,
            fitting: usize::MAX / 2,
            held: None,
            room: (0, 0),
            corner: (0, 0),
            parts: Targets::default(),
            is_stale: true,
        }
    }

    pub fn placed(self, window: Handle, anchor: Option<Point>) -> Popup {
        Popup { window, anchor, ..self }
    }

    pub fn place(&self) -> (Handle, Option<Point>) {
        (self.window, self.anchor)
    }

    pub fn is_hint(&self) -> bool {
        self.kind == PopupKind::Hint
    }

    fn is_modal(&self) -> bool {
        matches!(self.kind, PopupKind::Menu | PopupKind::Browser(..))
    }

    /// The rows that are listed, with those whose names begin with what has been typed first.
    fn listed(&self) -> Vec<&Row> {
        let typed = String::from_iter(&self.name.text).to_lowercase();
        let mut rows: Vec<&Row> = self.rows.iter().collect();
        if matches!(self.kind, PopupKind::Browser(Purpose::Open, _)) && !typed.is_empty() {
            rows.retain(|row| row.label.to_lowercase().contains(&typed));
            rows.sort_by_cached_key(|row| row.label.to_lowercase().find(&typed).map(|at| (at > 0, row.label.len())));
        }
        rows
    }

    pub fn take(&mut self, window: Handle, input: Input, (x, y): Point) -> Response {
        let before = (self.chosen, self.field, self.top);
        let mouse = (x - self.corner.0, y - self.corner.1);
        let under = self.parts.at(mouse).filter(|_| window == self.window);
        let response = match input {
            Input::Key(key) => self.press(key),
            Input::Move(_) | Input::Press(_) | Input::Release(_) | Input::Wheel(_) => self.point(input, mouse, under),
            Input::Raw { down: true, .. } | Input::Shortcut(_) if self.is_modal() && !window.is_editor() => {
                Response::Taken
            }
            Input::CloseScreen => Response::ClosedAndPassOn,
            _ => Response::PassOn,
        };
        self.is_stale |= before != (self.chosen, self.field, self.top) || matches!(input, Input::Key(_));
        response
    }

    fn point(&mut self, input: Input, mouse: Point, under: Option<(Rect, Part)>) -> Response {
        let (part, count) = (under.map(|(_, part)| part), self.listed().len());
        match (input, part) {
            (Input::Press(_), None) if self.is_modal() => return Response::Closed,
            (Input::Press(_), None) => return Response::ClosedAndPassOn,
            (Input::Press(Button::Left), Some(Part::Field(row, field))) => {
                (self.chosen, self.field) = (Some(row), Some(field))
            }
            (Input::Press(_), _) => self.held = under,
            (Input::Release(_), _) => match self.held.take().map(|(_, held)| held).filter(|&held| Some(held) == part) {
                Some(Part::Row(row)) => return self.choose(Some(row)),
                Some(Part::Back) => return self.press(Key::Left),
                Some(Part::Accept) => return self.choose(None),
                Some(Part::Cancel) => return Response::Closed,
                // The button may have gone down before the popup opened.
                _ => return Response::PassOn,
            },
            (Input::Wheel(lines), Some(_)) => {
                self.top = self.top.saturating_add_signed(-lines as isize).min(count.saturating_sub(self.fitting));
            }
            (Input::Move(_), Some(Part::Row(row))) if self.field.is_none() => self.chosen = Some(row),
            (Input::Move(_), None) if !self.is_modal() && self.field.is_none() => self.chosen = None,
            _ => {}
        }
        if let Some((track, Part::ScrollBar)) = self.held {
            self.top = scrolled_to(track, mouse, self.fitting, count);
        }
        if part.is_some() || self.is_modal() { Response::Taken } else { Response::PassOn }
    }

    fn press(&mut self, key: Key) -> Response {
        let last = self.listed().len().saturating_sub(1);
        let fields = self.chosen.and_then(|row| self.rows.get(row)).map_or(0, |row| row.fields.len());
        let is_browser = matches!(self.kind, PopupKind::Browser(..));
        match key {
            Key::ESCAPE => return Response::Closed,
            Key::RETURN if self.is_hint() => return Response::ClosedAndPassOn,
            _ if self.is_hint() => {
                return if self.window.is_editor() { Response::ClosedAndPassOn } else { Response::PassOn };
            }
            Key::RETURN if self.chosen.is_some() || is_browser => return self.choose(self.chosen),
            Key::Down => self.move_to(self.chosen.filter(|&row| row < last).map_or(0, |row| row + 1)),
            Key::Up => self.move_to(self.chosen.and_then(|row| row.checked_sub(1)).unwrap_or(last)),
            Key::PageDown => self.move_to((self.chosen.unwrap_or(0) + self.fitting).min(last)),
            Key::PageUp => self.move_to(self.chosen.unwrap_or(0).saturating_sub(self.fitting)),
            Key::TAB if fields > 0 => self.field = Some(self.field.map_or(0, |field| (field + 1) % fields)),
            _ if self.field.is_some() => {
                self.rows[self.chosen.unwrap_or(0)].fields[self.field.unwrap_or(0)].1.press(key);
            }
            _ if !self.is_modal() => return Response::ClosedAndPassOn,
            Key::Left | Key::BACKSPACE if self.name.text.is_empty() => {
                return self.back.clone().map_or(Response::Taken, Response::Chosen);
            }
            _ if is_browser => {
                self.name.press(key);
                let narrows = matches!(self.kind, PopupKind::Browser(Purpose::Open, _)) && !self.name.text.is_empty();
                (self.chosen, self.top) = ((narrows && !self.listed().is_empty()).then_some(0), 0);
            }
            Key::Right if self.chosen.is_some_and(|row| matches!(self.rows[row].action, Action::Menu(_))) => {
                return self.choose(self.chosen);
            }
            Key::Char(letter) => {
                let begins =
                    |&row: &usize| self.rows[row].label.to_lowercase().starts_with(letter.to_ascii_lowercase());
                let next = self.chosen.map_or(0, |row| row + 1);
                (next..=last).chain(0..next).find(begins).into_iter().for_each(|row| self.move_to(row));
            }
            _ => {}
        }
        Response::Taken
    }

    fn move_to(&mut self, row: usize) {
        (self.chosen, self.field) = (Some(row), None);
        self.top = self.top.clamp((row + 1).saturating_sub(self.fitting), row);
    }

    /// Takes a row; or with none, the name that has been typed.
    fn choose(&self, row: Option<usize>) -> Response {
        let text = |line: &LineEditor| String::from_iter(&line.text);
        match (row.and_then(|row| self.listed().get(row).copied()), &self.kind) {
            (Some(Row { action: Action::Start(name, _), fields, .. }), _) => {
                Response::Chosen(Action::Start(name.clone(), fields.iter().map(|(_, line)| text(line)).collect()))
            }
            (Some(row), _) => Response::Chosen(row.action.clone()),
            (None, PopupKind::Browser(purpose, folder)) if !self.name.text.is_empty() => {
                let name = text(&self.name);
                let in_home = name.strip_prefix('~').zip(std::env::home_dir());
                let path = in_home.map_or(folder.join(&name), |(rest, home)| home.join(rest.trim_start_matches('/')));
                Response::Chosen(purpose.action_for(path))
            }
            (None, _) => Response::Taken,
        }
    }
}

/// How wide a field for an input is.
fn field_width(line: &LineEditor, theme: &Theme) -> i32 {
    (line.text.len() as i32 + 2).clamp(5, 22) * theme.code_font.width
}

impl Popup {
    fn wanted_width(&self, theme: &Theme) -> i32 {
        let measure = |text: &str| theme.font.measure(text);
        let widest = |width: &dyn Fn(&Row) -> i32| self.rows.iter().map(width).max().unwrap_or(0);
        let fields =
            |row: &Row| row.fields.iter().map(|(name, line)| measure(name) + field_width(line, theme) + 16).sum();
        let rows = widest(&|row| measure(&row.label)) + widest(&|row| measure(&row.note).max(fields(row))) + 24;
        let hint = if self.kind == PopupKind::Offer { measure(OFFER_HINT) } else { 0 };
        match self.kind {
            PopupKind::Browser(..) => BROWSER.0,
            _ => rows.max(measure(&self.title) + 24).max(hint) + INDENT + 2 * MARGIN + SCROLL_BAR,
        }
    }

    /// Draws it for a window of a size.
    pub fn draw(&mut self, theme: &'static Theme, room: Point) -> Overlay {
        let is_browser = matches!(self.kind, PopupKind::Browser(..));
        let title_height = if self.title.is_empty() { 0 } else { ROW + MARGIN };
        let foot_height = if is_browser { ROW + 10 } else { ROW * i32::from(self.kind == PopupKind::Offer) };
        let around = title_height + foot_height + 2 * MARGIN;
        let wanted_rows = if is_browser { BROWSER.1 as usize } else { self.rows.len() };
        self.fitting = wanted_rows.min(((room.1 - around - 16) / ROW).max(1) as usize).max(1);
        let size = (self.wanted_width(theme).min(room.0 - 8), around + self.fitting as i32 * ROW);
        let middle =
            ((room.0 - size.0) / 2, if self.is_hint() { (room.1 / 16).min(26) } else { (room.1 - size.1) / 3 });
        let wanted = self.anchor.unwrap_or(middle);
        self.corner = (wanted.0.min(room.0 - size.0).max(0), wanted.1.min(room.1 - size.1).max(0));

        let mut painter = Painter::new(theme, size);
        let whole = painter.bitmap.bounds();
        painter.target(whole, Part::Elsewhere);
        painter.edge(whole, true);
        let mut area = whole.inset(MARGIN, MARGIN);
        self.draw_title(&mut painter, cut_top(&mut area, title_height));
        let mut foot = cut_bottom(&mut area, foot_height);
        if let PopupKind::Browser(purpose, _) = self.kind {
            cut_top(&mut foot, 2);
            let accept =
                if matches!(purpose, Purpose::Open | Purpose::Answer { writes: false }) { "Open" } else { "Save" };
            let mut buttons = cut_right(&mut foot, painter.button_width(accept) + painter.button_width("Cancel"));
            painter.button(&mut buttons, accept, false, Part::Accept);
            painter.button(&mut buttons, "Cancel", false, Part::Cancel);
            painter.label(&mut foot, "Name");
            painter.field(foot.inset(2, 3), &self.name, true, Part::Elsewhere);
        } else if self.kind == PopupKind::Offer {
            painter.text(foot.inset(6, 0), OFFER_HINT, crate::graphics::mix(theme.ink, theme.face, 170));
        }
        self.draw_rows(&mut painter, area);
        (self.room, self.parts, self.is_stale) = (room, painter.targets, false);
        Overlay { window: self.window, corner: self.corner, bitmap: painter.bitmap }
    }

    fn draw_title(&self, painter: &mut Painter<Part>, mut place: Rect) {
        cut_bottom(&mut place, MARGIN);
        if self.back.is_some() {
            painter.target(place, Part::Back);
            painter.text(Rect { x: place.x + 5, ..place }, "\u{AB}", painter.theme.ink);
        }
        cut_left(&mut place, if self.back.is_some() { INDENT } else { 6 });
        // The end of a long path says more than its start.
        let mut title = self.title.clone();
        while let Some((start, rest)) =
            title.split_once(": ").filter(|_| painter.theme.font.measure(&title) > place.width)
            && let Some((_, shorter)) =
                rest.trim_start_matches('.').get(1..).and_then(|it| it.split_once(std::path::is_separator))
        {
            title = format!("{start}: ...{}{shorter}", std::path::MAIN_SEPARATOR);
        }
        painter.text(place, &title, painter.theme.ink);
    }

    fn draw_rows(&self, painter: &mut Painter<Part>, mut area: Rect) {
        let (theme, rows) = (painter.theme, self.listed());
        painter.fill(area, theme.paper);
        if rows.len() > self.fitting {
            painter.scroll_bar(cut_right(&mut area, SCROLL_BAR), (self.top, self.fitting, rows.len()), Part::ScrollBar);
        }
        let widest_label =
            rows.iter().skip(self.top).take(self.fitting).map(|row| theme.font.measure(&row.label)).max();
        for (index, row) in rows.iter().enumerate().skip(self.top).take(self.fitting) {
            let mut place = cut_top(&mut area, ROW);
            let is_chosen = self.chosen == Some(index);
            let [ground, ink] = if is_chosen { theme.chosen } else { [theme.paper, theme.text] };
            painter.fill(place, ground);
            painter.target(place, Part::Row(index));
            if row.starts_group {
                painter.fill(Rect { height: 1, ..place }, painter.tint(theme.faint, 130));
            }
            let tick = cut_left(&mut place, INDENT);
            if row.is_ticked {
                painter.dot((tick.x + INDENT / 2, tick.y + ROW / 2), 4, ink);
            }
            painter.text(place, &row.label, ink);
            cut_left(&mut place, widest_label.unwrap_or(0) + 20);
            let faint = if is_chosen { ink } else { theme.faint };
            for (number, (name, line)) in row.fields.iter().enumerate() {
                painter.text(cut_left(&mut place, theme.font.measure(name) + 6), name, faint);
                let has_caret = is_chosen && self.field == Some(number);
                let field = cut_left(&mut place, field_width(line, theme)).inset(0, 1);
                painter.field(field, line, has_caret, Part::Field(index, number));
                cut_left(&mut place, 10);
            }
            cut_right(&mut place, 6);
            let is_sentence = self.kind == PopupKind::Menu && !self.title.is_empty();
            let note = if is_sentence { place } else { cut_right(&mut place, theme.font.measure(&row.note)) };
            painter.text(note, &row.note, faint);
        }
    }
}
