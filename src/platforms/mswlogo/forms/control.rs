//! The controls of a form: what each holds, what a touch does to it, and how it looks.

use super::Scroller;
use super::skin::{self, BAR, CHOSEN, INK, PAPER, ROW, SHADE};
use crate::graphics::{Font, Rect, Surface};
use crate::ui::{Key, LineEditor, Touch};

/// The height of the line of text in a combo box.
const FIELD: i32 = 22;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum ControlKind {
    Static,
    GroupBox,
    Button,
    CheckBox,
    RadioButton,
    ListBox,
    /// A line of text to edit, above a list if there is room for one.
    ComboBox,
    ScrollBar,
}

pub struct Control {
    /// A number that no other control has had.
    pub id: u32,
    pub kind: ControlKind,
    pub name: String,
    /// The name of its group box.
    pub group: String,
    pub rect: Rect,
    pub label: String,
    pub enabled: bool,
    /// Checked; or for a button, held down.
    pub on: bool,
    pub items: Vec<String>,
    pub chosen: Option<usize>,
    pub line: LineEditor,
    pub scroller: Scroller,
}

/// A box with a line that is being edited.
pub fn draw_field(surface: &mut Surface, rect: Rect, line: &LineEditor, font: Font, has_caret: bool, ink: u32) {
    skin::sunken(surface, rect, PAPER);
    let (inside, y) = (rect.inset(4, 2), rect.y + (rect.height - font.height) / 2);
    let (shown, caret) = line.view(font, inside.width - 2);
    skin::text_in(font, surface, inside, (inside.x, y), &shown, ink);
    if has_caret {
        surface.paint(Rect::new(inside.x + caret, y, 1, font.height).intersect(inside), INK);
    }
}

impl Control {
    pub fn new(id: u32, kind: ControlKind, name: &str, label: &str, rect: Rect) -> Control {
        let (name, label, group) = (name.into(), label.into(), String::new());
        let (items, line, mut scroller) = (Vec::new(), LineEditor::default(), Scroller::default());
        scroller.high = if kind == ControlKind::ScrollBar { 100 } else { 0 };
        Control { id, kind, name, group, rect, label, enabled: true, on: false, items, chosen: None, line, scroller }
    }

    pub fn takes_input(&self) -> bool {
        self.enabled && !matches!(self.kind, ControlKind::Static | ControlKind::GroupBox)
    }

    /// The label as it is shown, without the `&` that marked a key in Windows.
    pub fn caption(&self) -> String {
        self.label.split("&&").map(|part| part.replace('&', "")).collect::<Vec<_>>().join("&")
    }

    pub fn set_text(&mut self, text: &str) {
        self.line.text = text.chars().collect();
        self.line.cursor = self.line.text.len();
    }

    /// The rectangle inside the border of the list.
    fn list(&self) -> Rect {
        let above = if self.kind == ControlKind::ComboBox { FIELD } else { 0 };
        Rect { y: self.rect.y + above, height: self.rect.height - above, ..self.rect }.inset(2, 2)
    }

    fn bar(&self) -> Rect {
        let width = if self.scroller.high > 0 { BAR } else { 0 };
        Rect { x: self.list().right() - width, width, ..self.list() }
    }

    /// After the items have changed, the first is the chosen one.
    pub fn choose_first(&mut self) {
        let rows = (self.list().height / ROW).max(1);
        self.scroller.steps.1 = rows;
        self.scroller.set(0, self.items.len() as i32 - rows, 0);
        self.chosen = None;
        self.set_text("");
        self.choose(0);
    }

    fn choose(&mut self, index: usize) {
        let Some(item) = self.items.get(index).cloned() else { return };
        self.chosen = Some(index);
        self.set_text(&item);
        self.scroller.at = self.scroller.at.clamp(index as i32 + 1 - self.scroller.steps.1, index as i32);
    }

    /// Takes input, and says whether the control has been pressed, switched, scrolled or chosen from.
    pub fn touch(&mut self, touch: Touch) -> bool {
        let clicked = matches!(touch, Touch::Key(Key::Char(' ')))
            || matches!(touch, Touch::Release(point) if self.rect.contains(point));
        match self.kind {
            ControlKind::Button => {
                self.on = matches!(touch, Touch::Press(point) | Touch::Drag(point) if self.rect.contains(point))
            }
            ControlKind::CheckBox => self.on ^= clicked,
            ControlKind::RadioButton => self.on |= clicked,
            ControlKind::ScrollBar => return self.scroller.touch(touch, self.rect),
            _ => {
                let before = self.chosen;
                self.touch_list(touch);
                return self.chosen != before;
            }
        }
        clicked
    }

    fn touch_list(&mut self, touch: Touch) {
        let (list, next) = (self.list(), self.chosen.map_or(0, |index| index + 1));
        match touch {
            Touch::Press(point) if list.contains(point) && !self.bar().contains(point) => {
                self.choose((self.scroller.at + (point.1 - list.y) / ROW) as usize);
            }
            Touch::Key(Key::Up) => self.choose(next.saturating_sub(2)),
            Touch::Key(Key::Down) => self.choose(next),
            Touch::Key(Key::PageUp | Key::PageDown) => drop(self.scroller.touch(touch, self.bar())),
            Touch::Key(key) if self.kind == ControlKind::ComboBox => self.line.press(key),
            Touch::Key(Key::Char(letter)) => {
                let begins = |&index: &usize| {
                    self.items[index].chars().next().is_some_and(|first| first.eq_ignore_ascii_case(&letter))
                };
                (next..self.items.len())
                    .chain(0..next.min(self.items.len()))
                    .find(begins)
                    .into_iter()
                    .for_each(|index| self.choose(index));
            }
            Touch::Key(_) => {}
            _ => drop(self.scroller.touch(touch, self.bar())),
        }
    }

    pub fn draw(&self, surface: &mut Surface, focused: bool, enabled: bool) {
        let (rect, caption, ink) = (self.rect, self.caption(), if enabled && self.enabled { INK } else { SHADE });
        let middle = rect.y + (rect.height - ROW) / 2;
        match self.kind {
            ControlKind::Static => {
                for (line, y) in
                    skin::wrapped(&self.label, rect.width).iter().zip((rect.y..rect.bottom()).step_by(ROW as usize))
                {
                    skin::text(surface, Rect { height: rect.height.max(ROW), ..rect }, (rect.x, y), line, ink);
                }
            }
            ControlKind::GroupBox => {
                surface.outline(rect, SHADE, PAPER);
                surface.outline(rect.inset(1, 1), PAPER, SHADE);
            }
            ControlKind::Button => {
                skin::raised(surface, rect, self.on);
                let (x, sunk) = (rect.x + (rect.width - skin::measure(&caption)).max(4) / 2, i32::from(self.on));
                skin::text(surface, rect.inset(2, 1), (x + sunk, middle + sunk), &caption, ink);
            }
            ControlKind::CheckBox | ControlKind::RadioButton => {
                self.draw_mark(surface, Rect::new(rect.x, middle + 1, 13, 13), ink);
                skin::text(surface, rect.inset(0, -4), (rect.x + 18, middle), &caption, ink);
            }
            ControlKind::ScrollBar => self.scroller.draw(surface, rect, ink),
            ControlKind::ListBox => self.draw_list(surface, ink),
            ControlKind::ComboBox => {
                let field = Rect { height: FIELD.min(rect.height.max(ROW + 3)), ..rect };
                draw_field(surface, field, &self.line, skin::FONT, focused, ink);
                self.draw_list(surface, ink);
            }
        }
        if focused && self.kind != ControlKind::ComboBox {
            surface.outline(rect.inset(-1, -1), CHOSEN, CHOSEN);
        }
    }

    fn draw_mark(&self, surface: &mut Surface, square: Rect, ink: u32) {
        if self.kind == ControlKind::RadioButton {
            let rings = [(0, SHADE), (1, PAPER), (4, if self.on { ink } else { PAPER })];
            return rings.into_iter().for_each(|(inset, colour)| surface.disc(square.inset(inset, inset), colour));
        }
        skin::sunken(surface, square, PAPER);
        for (x, y) in (3..).zip([5, 6, 7, 6, 5, 4, 3]).filter(|_| self.on) {
            surface.paint(Rect::new(square.x + x, square.y + y, 1, 3), ink);
        }
    }

    fn draw_list(&self, surface: &mut Surface, ink: u32) {
        let list = self.list();
        if list.height < ROW && self.kind == ControlKind::ComboBox {
            return;
        }
        skin::sunken(surface, list.inset(-2, -2), PAPER);
        let items = self.items.iter().enumerate().skip(self.scroller.at as usize);
        for ((index, item), y) in items.zip((list.y..list.bottom()).step_by(ROW as usize)) {
            let is_chosen = self.chosen == Some(index);
            surface.paint(Rect { y, height: ROW, ..list }.intersect(list), if is_chosen { CHOSEN } else { PAPER });
            skin::text(surface, list, (list.x + 2, y), item, if is_chosen { PAPER } else { ink });
        }
        if self.bar().width > 0 {
            self.scroller.draw(surface, self.bar(), ink);
        }
    }
}
