//! A question that must be answered before anything else is done.

use super::border::{self, BACKGROUND, FILL, SHADOW};
use super::{Button, Desktop, Handle, Input, Key, Palette, Screen};
use crate::graphics::{Bitmap, Brush, Font, Rect, Surface};
use std::time::{Duration, Instant};

const ROW: i32 = 10;
const MARGIN: i32 = 10;
/// A question of consent takes no key until the keyboard has been still for this long, and no click for half as long.
const STILLNESS: Duration = Duration::from_millis(500);

pub(super) struct Requester {
    pub screen: Handle,
    lines: Vec<String>,
    /// Each is also chosen by Alt and its first letter, and the last by Escape.
    buttons: Vec<(&'static str, Rect)>,
    rect: Rect,
    /// Screen pixels to one of ours, down: the same drawing suits screens of 200 and of 400 lines.
    tall: i32,
    /// The button that Return presses and Tab moves on from, which is at first the last.
    selected: usize,
    /// For a question of consent, which no bare letter answers: when it appeared, and when it last passed over a key.
    guard: Option<(Instant, Instant)>,
    answer: Option<usize>,
}

impl Requester {
    fn new(screen: &Screen, text: &str, labels: &[&'static str]) -> Requester {
        let tall = if screen.lace { 2 } else { 1 };
        let columns = ((screen.rect.width - 4 * MARGIN) / 8).clamp(8, 64);
        let mut lines: Vec<String> = Vec::new();
        for mut rest in text.lines() {
            while !rest.is_empty() {
                let row = Font::TOPAZ.clipped(rest, 8 * columns);
                lines.push(row.into());
                rest = &rest[row.len()..];
            }
        }
        lines.truncate(12);
        let widths = labels.iter().map(|label| Font::TOPAZ.measure(label) + 16);
        let text_width = lines.iter().map(|line| Font::TOPAZ.measure(line)).max().unwrap_or(0);
        let width = text_width.max(widths.clone().map(|width| width + 4).sum()) + 2 * MARGIN + 8;
        let height = (lines.len() as i32 * ROW + 34) * tall;
        let rect = Rect::new((screen.rect.width - width) / 2, (screen.rect.height - height) / 2, width, height);
        let gap = (width - 2 * MARGIN - widths.clone().sum::<i32>()) / (labels.len() as i32 - 1).max(1);
        let mut x = rect.x + MARGIN;
        let mut buttons = Vec::new();
        for (&label, width) in labels.iter().zip(widths) {
            buttons.push((label, Rect::new(x, rect.bottom() - 18 * tall, width, 14 * tall)));
            x += width + gap;
        }
        Requester {
            screen: screen.handle,
            lines,
            buttons,
            rect,
            tall,
            selected: labels.len() - 1,
            guard: None,
            answer: None,
        }
    }

    pub fn draw(&self, onto: &mut Bitmap, screen: &Screen) {
        let mut bitmap = Bitmap::new(self.rect.width, self.rect.height);
        let (whole, font) = (self.rect.at_origin(), Font { height: 8 * self.tall, ..Font::TOPAZ });
        let mut surface = Surface::new(&mut bitmap, whole, screen.mask());
        surface.paint(whole, if screen.depth > 1 { FILL } else { BACKGROUND });
        border::bevel(&mut surface, whole, true);
        let paper = Rect::new(MARGIN, 4 * self.tall, whole.width - 2 * MARGIN, whole.height - 26 * self.tall);
        surface.paint(paper, BACKGROUND);
        border::bevel(&mut surface, paper, false);
        for (row, line) in (0..).zip(&self.lines) {
            surface.text((paper.x + 4, paper.y + (5 + row * ROW) * self.tall), line, font, &Brush::solid(SHADOW));
        }
        for (index, &(label, place)) in self.buttons.iter().enumerate() {
            let place = place.moved((-self.rect.x, -self.rect.y));
            if index == self.selected {
                surface.paint(place.inset(-2, -self.tall), SHADOW);
            }
            surface.paint(place, BACKGROUND);
            border::bevel(&mut surface, place, true);
            let (x, y) = (place.x + 8, place.y + 3 * self.tall);
            surface.text((x, y), label, font, &Brush::solid(SHADOW));
            surface.text((x, y), &label[..1], Font { style: Font::UNDERLINED, ..font }, &Brush::solid(SHADOW));
        }
        let standard = Palette::standard(false);
        let direct = matches!(screen.palette, Palette::Direct { .. });
        let pixel = |pen: u32, _| if direct { Palette::OPAQUE | standard.colour(pen) } else { pen };
        Surface::new(onto, screen.bounds(), screen.mask()).blit(&bitmap, self.rect.corner(), pixel);
    }
}

impl Desktop {
    /// Puts a question on the Workbench, which comes to the front.
    pub fn ask(&mut self, text: &str, buttons: &[&'static str], is_consent: bool) {
        self.raise_screen(Handle::HOME, true);
        self.screen_mut(Handle::HOME).into_iter().for_each(|screen| screen.rect.y = 0);
        let guard = is_consent.then(|| (Instant::now(), Instant::now()));
        self.requester =
            self.screen(Handle::HOME).map(|screen| Requester { guard, ..Requester::new(screen, text, buttons) });
    }

    pub fn is_asking_consent(&self) -> bool {
        self.requester.as_ref().is_some_and(|requester| requester.guard.is_some())
    }

    /// The index of the button that was chosen, once one has been. The requester then goes.
    pub fn take_answer(&mut self) -> Option<usize> {
        let answer = self.requester.as_ref()?.answer?;
        self.withdraw_question();
        Some(answer)
    }

    pub fn withdraw_question(&mut self) {
        if let Some(requester) = self.requester.take() {
            self.screen_mut(requester.screen);
        }
    }

    pub(super) fn answer_requester(&mut self, screen: Handle, input: Input) {
        let Some(requester) = self.requester.as_mut().filter(|requester| requester.answer.is_none()) else { return };
        if let Some((shown, last_key)) = &mut requester.guard {
            let is_letter = matches!(input, Input::Key(key) if ![Key::RETURN, Key::TAB, Key::ESCAPE].contains(&key));
            match input {
                Input::Key(_) | Input::Shortcut(_) if is_letter || last_key.elapsed() < STILLNESS => {
                    return *last_key = Instant::now();
                }
                Input::Press(_) if shown.elapsed() < STILLNESS / 2 => return,
                _ => {}
            }
        }
        let mut buttons = requester.buttons.iter();
        requester.answer = match input {
            Input::Move(position) => return (self.pointer.screen, self.pointer.position) = (screen, position),
            Input::Key(Key::ESCAPE) | Input::CloseScreen => Some(buttons.len() - 1),
            Input::Key(Key::RETURN) => Some(requester.selected),
            Input::Key(Key::TAB) => {
                requester.selected = (requester.selected + 1) % buttons.len();
                self.screen_mut(Handle::HOME);
                return;
            }
            Input::Key(Key::Char(letter)) | Input::Shortcut(letter) => {
                buttons.position(|(label, _)| label.starts_with(letter.to_ascii_uppercase()))
            }
            Input::Press(Button::Left) if screen == requester.screen => {
                buttons.position(|(_, place)| place.contains(self.pointer.position))
            }
            _ => None,
        };
    }
}
