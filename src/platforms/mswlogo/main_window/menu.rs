//! The Screen window's menus. Each item is a line of Logo, most of which the dialect's library defines.

use crate::graphics::{Point, Rect, Surface};
use crate::platforms::mswlogo::forms::skin::{self, CHOSEN, FACE, INK, PAPER};
use crate::ui::{Button, Input, Key};

pub const HEIGHT: i32 = 20;
/// The least room in which all the menus can be opened.
pub const WIDTH: i32 = 390;
const ITEM: i32 = 20;

type Items = &'static [(&'static str, &'static str)];
const MENUS: [(&str, Items); 6] = [
    (
        "File",
        &[
            ("New", ".file.new"),
            ("Load...", ".file.load"),
            ("Save", ".file.save"),
            ("Save As...", ".file.save.as"),
            ("Edit...", ".file.edit"),
            ("Erase...", ".file.erase"),
            ("Exit", "if .mayquitp [bye]"),
        ],
    ),
    (
        "Bitmap",
        &[
            ("New", ".bitmap.new"),
            ("Load...", ".bitmap.load"),
            ("Save", ".bitmap.save"),
            ("Save As...", ".bitmap.save.as"),
            ("Print to PDF...", ".bitmap.print"),
            ("Active Area...", ".bitmap.area"),
        ],
    ),
    (
        "Set",
        &[
            ("Pen Size...", ".set.pensize"),
            ("Label Font...", ".set.font"),
            ("Pen Color...", ".set.color \"Pen"),
            ("Flood Color...", ".set.color \"Flood"),
            ("Screen Color...", ".set.color \"Screen"),
        ],
    ),
    ("Zoom", &[("In", "zoom 2 * .zoom"), ("Out", "zoom .zoom / 2"), ("Normal", "zoom 1")]),
    ("Help", &[("Index", ".help.window \""), ("MCI", ".help.window \"mci"), ("About", ".help.about")]),
    ("Explore", &[("Examples...", ".explore.examples"), ("Dialect...", ".explore.dialect")]),
];

#[derive(Default)]
pub struct Bar {
    /// The menu that is open, and the item that is lit.
    open: Option<(usize, Option<usize>)>,
}

fn title(menu: usize) -> Rect {
    let width = |(name, _): &(&str, Items)| skin::measure(name) + 16;
    Rect::new(MENUS[..menu].iter().map(width).sum(), 1, width(&MENUS[menu]), HEIGHT - 2)
}

fn item(menu: usize, index: usize) -> Rect {
    Rect::new(title(menu).x + 3, HEIGHT + 2 + index as i32 * ITEM, 136, ITEM)
}

impl Bar {
    pub fn is_open(&self) -> bool {
        self.open.is_some()
    }

    /// `None` if the input is not for the menus; otherwise what has been picked, if anything.
    pub fn browse(&mut self, input: Input, pointer: Point) -> Option<Option<&'static str>> {
        let over_title = (0..MENUS.len()).find(|&menu| title(menu).contains(pointer));
        let pick = |menu: usize, index: Option<usize>| Some(MENUS.get(menu)?.1.get(index?)?.1);
        self.open = match (input, self.open) {
            (Input::Pick([menu, index, _]), _) => {
                return Some(pick(menu.wrapping_sub(1), index.checked_sub(1)));
            }
            (Input::Shortcut(letter), _) => {
                Some((MENUS.iter().position(|(name, _)| name.to_lowercase().starts_with(letter))?, Some(0)))
            }
            (Input::Press(Button::Left), None) => Some((over_title?, None)),
            (_, None) => return None,
            (Input::Move(_), Some((menu, _))) => {
                let menu = over_title.unwrap_or(menu);
                Some((menu, (0..MENUS[menu].1.len()).find(|&index| item(menu, index).contains(pointer))))
            }
            (Input::Release(_) | Input::Key(Key::RETURN), Some((menu, lit @ Some(_)))) => {
                self.open = None;
                return Some(pick(menu, lit));
            }
            (Input::Press(_), Some((_, None))) | (Input::Key(Key::ESCAPE), _) => None,
            (Input::Key(Key::Down), Some((menu, lit))) => {
                Some((menu, Some(lit.map_or(0, |lit| (lit + 1) % MENUS[menu].1.len()))))
            }
            (Input::Key(Key::Up), Some((menu, lit))) => {
                Some((menu, Some(lit.unwrap_or(0).checked_sub(1).unwrap_or(MENUS[menu].1.len() - 1))))
            }
            (Input::Key(Key::Right), Some((menu, _))) => Some(((menu + 1) % MENUS.len(), Some(0))),
            (Input::Key(Key::Left), Some((menu, _))) => Some(((menu + MENUS.len() - 1) % MENUS.len(), Some(0))),
            (_, open) => open,
        };
        Some(None)
    }

    pub fn draw(&self, surface: &mut Surface) {
        let entry = |surface: &mut Surface, rect: Rect, name: &str, is_lit: bool| {
            surface.paint(rect, if is_lit { CHOSEN } else { FACE });
            skin::text(
                surface,
                rect,
                (rect.x + 8, rect.y + (rect.height - skin::ROW) / 2),
                name,
                if is_lit { PAPER } else { INK },
            );
        };
        for (menu, (name, _)) in MENUS.iter().enumerate() {
            entry(surface, title(menu), name, self.open.is_some_and(|(open, _)| open == menu));
        }
        let Some((menu, lit)) = self.open else { return };
        let items = MENUS[menu].1;
        skin::raised(surface, Rect { height: items.len() as i32 * ITEM, ..item(menu, 0) }.inset(-3, -3), false);
        for (index, (name, _)) in items.iter().enumerate() {
            entry(surface, item(menu, index), name, lit == Some(index));
        }
    }
}
