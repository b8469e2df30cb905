//! Intuition's menus.
//!
//! On an Amiga they show while the right button is held, and letting go picks. They also work as today's do: the
//! titles appear when the mouse is on the screen's bar, and a left click opens a menu that stays open.

use super::screen::BAR;
use super::{Button, Desktop, Event, Flags, Handle, Input, Key, Screen};
use crate::graphics::{Brush, Font, Point, Rect, Surface};

const ROW: i32 = 10;
/// Room for the sign of the Amiga key and a letter.
const SHORTCUT: i32 = 36;
const HINT: &str = "Menus are here";

/// A menu, an item or a sub-item.
#[derive(Clone)]
pub struct Entry {
    pub label: String,
    pub shortcut: Option<char>,
    pub enabled: bool,
    pub checked: bool,
    pub entries: Vec<Entry>,
}

#[derive(Clone, Default)]
pub struct Strip {
    pub menus: Vec<Entry>,
    /// Text and background, if they are not the screen's.
    pub pens: Option<(u32, u32)>,
}

/// The numbers of a menu, an item and a sub-item, each counting from 1; 0 for none.
pub type Choice = [usize; 3];

impl Strip {
    /// The entries along a choice, as far as it goes.
    pub fn along(&self, choice: Choice) -> Vec<&Entry> {
        let mut entries = &self.menus;
        let step = |number: usize| entries.get(number.checked_sub(1)?).inspect(|entry| entries = &entry.entries);
        choice.into_iter().map_while(step).collect()
    }

    pub fn entry_mut(&mut self, [menu, item, sub]: Choice) -> Option<&mut Entry> {
        let menu = self.menus.get_mut(menu.checked_sub(1)?)?;
        [item, sub]
            .into_iter()
            .take_while(|&number| number > 0)
            .try_fold(menu, |entry, number| entry.entries.get_mut(number - 1))
    }

    /// Whether a choice ends at an item that can be picked.
    fn can_pick(&self, choice: Choice) -> bool {
        let along = self.along(choice);
        along.len() >= 2
            && along.len() == choice.iter().filter(|&&number| number > 0).count()
            && along.iter().all(|entry| entry.enabled)
            && along[along.len() - 1].entries.is_empty()
    }

    fn shortcut(&self, letter: char) -> Option<Choice> {
        let fits = |entry: &Entry| entry.shortcut.is_some_and(|shortcut| shortcut.eq_ignore_ascii_case(&letter));
        let items = (1..)
            .zip(&self.menus)
            .flat_map(|(menu, entry)| (1..).zip(&entry.entries).map(move |(item, entry)| (menu, item, entry)));
        let mut all = items.flat_map(|(menu, item, entry)| {
            (0..).zip(std::iter::once(entry).chain(&entry.entries)).map(move |(sub, entry)| ([menu, item, sub], entry))
        });
        all.find(|&(choice, entry)| fits(entry) && self.can_pick(choice)).map(|(choice, _)| choice)
    }

    /// Where the entries are at each level that a choice has opened.
    fn layout(&self, choice: Choice, bounds: Rect) -> Vec<Vec<Rect>> {
        let mut x = 2;
        let title = |menu: &Entry| {
            let rect = Rect::new(x, 0, Font::TOPAZ.measure(&menu.label) + 8, BAR - 1);
            x = rect.right() + 8;
            rect
        };
        let mut levels = vec![self.menus.iter().map(title).collect::<Vec<_>>()];
        for (level, open) in self.along(choice).into_iter().enumerate().filter(|(_, open)| !open.entries.is_empty()) {
            let from = levels[level][choice[level] - 1];
            let extra = |entry: &Entry| {
                if entry.shortcut.is_some() { SHORTCUT } else { 16 * i32::from(!entry.entries.is_empty()) }
            };
            let label =
                open.entries.iter().map(|entry| Font::TOPAZ.measure(&entry.label) + indent(entry)).max().unwrap_or(0);
            let width = (label + open.entries.iter().map(extra).max().unwrap_or(0) + 8).max(if level == 0 {
                from.width
            } else {
                0
            });
            // A list that is too long for the screen goes on in another column.
            let count = open.entries.len() as i32;
            let rows = count.min((bounds.height - BAR - 4) / ROW).max(1);
            let (x, y) = if level == 0 { (from.x + 2, BAR + 1) } else { (from.right() - 10, from.y) };
            let (x, y) = (
                x.min(bounds.width - width * ((count + rows - 1) / rows) - 4).max(4),
                y.min(bounds.height - rows * ROW - 2),
            );
            levels.push(
                (0..count)
                    .map(|index| Rect::new(x + index / rows * width, y + index % rows * ROW, width, ROW))
                    .collect(),
            );
        }
        levels
    }
}

/// Programs leave two spaces for a check mark. One that has not is given the room.
fn indent(entry: &Entry) -> i32 {
    if entry.checked && !entry.label.starts_with([' ', '\u{A0}']) { 12 } else { 0 }
}

/// Menus that are in use.
#[derive(Clone, Copy)]
pub(super) struct Browsing {
    window: Handle,
    choice: Choice,
    /// The button that is held, whose release picks or leaves.
    held: Option<Button>,
}

impl Desktop {
    /// The window whose menus a screen shows: its active one, or else the frontmost that has any.
    fn menu_window(&self, screen: Handle) -> Option<Handle> {
        let active = self.screen(screen)?.last_active.and_then(|window| self.window(window));
        let mut windows = active.into_iter().chain(self.windows.iter().rev().filter(|window| window.screen == screen));
        windows.find(|window| !window.strip.menus.is_empty()).map(|window| window.handle)
    }

    /// Whether the mouse is on the screen's bar, or on a bare window that lies over it.
    pub(super) fn is_on_bar(&self) -> bool {
        let is_bare = |window: &super::Window| window.flags.has(Flags::BORDERLESS) && !window.has_bar();
        self.pointer.moved
            && (0..BAR).contains(&self.pointer.position.1)
            && self.window_under_pointer().is_none_or(is_bare)
            && self
                .screen(self.pointer.screen)
                .is_some_and(|screen| self.pointer.position.0 < super::compose::screen_gadget(screen).x)
    }

    /// The screen whose menus are open.
    pub(super) fn browsed_screen(&self) -> Option<Handle> {
        Some(self.window(self.browsing?.window)?.screen)
    }

    pub fn has_open_menu(&self) -> bool {
        self.browsing.is_some()
    }

    /// Gives a window other menus, or none.
    pub fn set_menus(&mut self, window: Handle, strip: Strip) {
        self.browsing.take_if(|browsing| browsing.window == window);
        self.window_mut(window).into_iter().for_each(|window| window.strip = strip.clone());
    }

    fn pick(&self, window: Handle, choice: Choice) -> Option<Event> {
        self.window(window)?.strip.can_pick(choice).then_some(Event::Menu { window, choice })
    }

    /// A pick by a shortcut or from a script. A screen with no menus leaves it to the active window.
    pub(super) fn pick_by(&self, screen: Handle, choose: impl Fn(&Strip) -> Option<Choice>) -> Option<Event> {
        let active =
            self.window(self.active).filter(|window| window.screen == screen && !window.strip.menus.is_empty());
        let window = active.map(|window| window.handle).or_else(|| self.menu_window(screen)).unwrap_or(self.active);
        self.pick(window, choose(&self.window(window)?.strip)?)
    }

    pub(super) fn pick_shortcut(&self, screen: Handle, letter: char) -> Option<Event> {
        self.pick_by(screen, |strip| strip.shortcut(letter))
    }

    /// Gives input to the menus if they are in use or it opens them. `None` if it is not for them.
    pub(super) fn browse(&mut self, screen: Handle, input: Input) -> Option<Option<Event>> {
        self.browsing = self.browsing.filter(|browsing| self.window(browsing.window).is_some());
        let Some(mut browsing) = self.browsing else {
            let opens = |button| button == Button::Right || (button == Button::Left && self.is_on_bar());
            let Input::Press(button) = input else { return None };
            let window = self.menu_window(screen).filter(|_| opens(button) && !self.pointer.left_down)?;
            self.browsing = Some(Browsing { window, choice: [0; 3], held: Some(button) });
            return self.browse(screen, Input::Move(self.pointer.position));
        };
        let window = self.window(browsing.window)?;
        let (strip, own_screen) = (&window.strip, window.screen);
        let (picked, on_title) =
            (self.pick(browsing.window, browsing.choice), self.pointer.position.1 < BAR && browsing.choice[0] > 0);
        let in_list = browsing.choice[1] > 0;
        let mut stays = true;
        match input {
            Input::Move(position) if screen == own_screen => {
                browsing.choice = follow(strip, browsing.choice, position, self.screen(screen)?.bounds());
                (self.pointer.screen, self.pointer.position) = (screen, position);
            }
            Input::Press(button) if screen == own_screen && (in_list || on_title) => browsing.held = Some(button),
            Input::Release(button) if browsing.held == Some(button) => {
                (stays, browsing.held) = (picked.is_none() && (on_title || (in_list && button == Button::Left)), None);
            }
            Input::Press(_) | Input::Key(Key::ESCAPE) => stays = false,
            Input::Move(_) | Input::Release(_) | Input::Wheel(_) => {}
            _ => return None,
        }
        self.browsing = stays.then_some(browsing);
        self.screen_mut(own_screen);
        Some(picked.filter(|_| !stays && matches!(input, Input::Release(_))))
    }

    /// The window whose menu titles a screen is showing.
    pub(super) fn shown_menus(&self, screen: Handle) -> Option<Handle> {
        let hovering = self.pointer.screen == screen && !self.pointer.left_down && self.is_on_bar();
        let browsed = self
            .browsing
            .map(|browsing| browsing.window)
            .filter(|&window| self.window(window).is_some_and(|window| window.screen == screen));
        browsed.or_else(|| self.menu_window(screen).filter(|_| hovering))
    }

    pub(super) fn draw_menu_hint(&self, surface: &mut Surface, screen: &Screen) {
        let x = super::compose::screen_gadget(screen).x - Font::TOPAZ.measure(HINT) - 8;
        if self.menu_window(screen.handle).is_some() && x > Font::TOPAZ.measure(&screen.title) + 16 {
            surface.text((x, 1), HINT, Font::TOPAZ, &Brush::solid(screen.pens.0));
        }
    }

    pub(super) fn draw_menus(&self, surface: &mut Surface, screen: &Screen) {
        let Some(window) = self.shown_menus(screen.handle).and_then(|window| self.window(window)) else { return };
        let (strip, choice) = (&window.strip, self.browsing.map_or([0; 3], |browsing| browsing.choice));
        let (ink, paper) = strip.pens.unwrap_or(screen.pens);
        surface.paint(Rect::new(0, 0, screen.rect.width, BAR), ink);
        surface.paint(Rect::new(0, 0, screen.rect.width, BAR - 1), paper);
        let along = strip.along(choice);
        for (level, places) in strip.layout(choice, screen.bounds()).into_iter().enumerate() {
            if let (1.., Some(first), Some(last)) = (level, places.first(), places.last()) {
                let bottom = places.iter().map(|place| place.bottom()).max().unwrap_or(0);
                let panel = Rect::new(first.x, first.y, last.right() - first.x, bottom - first.y);
                surface.paint(panel.inset(-4, -2), ink);
                surface.paint(panel.inset(-2, -1), paper);
            }
            let entries = if level == 0 { &strip.menus } else { &along[level - 1].entries };
            for ((number, entry), place) in (1..).zip(entries).zip(places) {
                let enabled = entry.enabled && along[..level].iter().all(|outer| outer.enabled);
                let pens = if enabled && choice[level] == number { (paper, ink) } else { (ink, paper) };
                draw_entry(surface, entry, place, pens, level > 0);
                if !enabled {
                    surface.fill(
                        place,
                        &Brush { area_pattern: std::array::from_fn(|row| 0xAAAA >> (row % 2)), ..Brush::solid(paper) },
                    );
                }
            }
        }
    }
}

/// The choice after the mouse has moved. An open list stays open until another is pointed at.
fn follow(strip: &Strip, choice: Choice, position: Point, bounds: Rect) -> Choice {
    let levels = strip.layout(choice, bounds);
    let hit = |(level, places): (usize, &Vec<Rect>)| {
        Some((level, places.iter().position(|place| place.contains(position))? + 1))
    };
    match levels.iter().enumerate().rev().find_map(hit) {
        Some((0, menu)) => [menu, 0, 0],
        Some((1, item)) => [choice[0], item, 0],
        Some((_, sub)) => [choice[0], choice[1], sub],
        None => [choice[0], if levels.len() > 2 { choice[1] } else { 0 }, 0],
    }
}

fn draw_entry(surface: &mut Surface, entry: &Entry, place: Rect, (ink, paper): (u32, u32), in_list: bool) {
    let (mut brush, y) = (Brush::solid(ink), place.y + 1);
    surface.paint(place, paper);
    surface.text((place.x + 4 + indent(entry), y), &entry.label, Font::TOPAZ, &brush);
    if entry.checked {
        let at = |dx: i32, dy: i32| (f64::from(place.x + dx), f64::from(y + dy));
        for thick in 0..2 {
            surface.line(at(2 + thick, 3), at(5 + thick, 6), &mut brush);
            surface.line(at(5 + thick, 6), at(11 + thick, 0), &mut brush);
        }
    }
    if let Some(letter) = entry.shortcut {
        let key = Rect::new(place.right() - SHORTCUT + 8, y, 14, 8);
        surface.paint(key.inset(1, 0), ink);
        surface.paint(key.inset(0, 1), ink);
        surface.text((key.x + 3, y), "A", Font { style: Font::ITALIC, ..Font::TOPAZ }, &Brush::solid(paper));
        surface.text((key.right() + 3, y), &letter.to_uppercase().to_string(), Font::TOPAZ, &brush);
    } else if in_list && !entry.entries.is_empty() {
        surface.text((place.right() - 12, y), "\u{BB}", Font::TOPAZ, &brush);
    }
}
