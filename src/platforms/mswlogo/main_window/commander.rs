//! The Commander: the console's text as a list to recall from, its line as an input box, and eight buttons.

use super::{Event, MainWindow};
use crate::graphics::{Face, Font, Rect, Surface};
use crate::platforms::mswlogo::forms::skin::{self, BAR, CHOSEN, INK, PAPER};
use crate::platforms::mswlogo::forms::{self, Control, ControlKind, Form, Scroller};
use crate::ui::{Desktop, Handle, Key, Showing, Touch};

pub const BUTTONS: [&str; 8] = ["Halt", "Trace", "Pause", "Status", "Step", "Reset", "Execute", "NoYield"];
const BUTTON_WIDTH: i32 = 68;
const FIELD: i32 = 26;
const ROW: i32 = 18;
const FONT: Font = Font::new(Face::Proportional, 8, ROW);

#[derive(Clone, Copy, Default)]
pub struct Recall {
    list: Rect,
    bar: Scroller,
    /// The line that was last clicked.
    chosen: Option<usize>,
}

impl Recall {
    fn bar_rect(&self) -> Rect {
        Rect { x: self.list.right() - BAR, width: BAR, ..self.list }
    }
}

pub fn form(screen: Handle) -> Form {
    let mut form = Form::new(screen, "", None, false);
    form.controls.extend(
        (0..).zip(BUTTONS).map(|(id, label)| Control::new(id, ControlKind::Button, "", label, Rect::default())),
    );
    form
}

/// The last button was NoYield in 1993, and Edall later.
pub fn set_edall_button(desktop: &mut Desktop, has_edall: bool) {
    let Some(commander) = desktop.states.find::<MainWindow>().map(|main| main.commander) else { return };
    let button = super::form_mut(desktop, commander).and_then(|form| form.controls.last_mut());
    if let Some(button) = button.filter(|button| (button.label == "Edall") != has_edall) {
        button.label = if has_edall { "Edall" } else { "NoYield" }.into();
    }
}

pub fn lay_out_commander(desktop: &mut Desktop) {
    let Some(bounds) = desktop
        .states
        .find::<MainWindow>()
        .and_then(|main| desktop.screen(main.commander))
        .map(|screen| screen.bounds())
    else {
        return;
    };
    let Some(main) = desktop.states.find_mut::<MainWindow>() else { return };
    let (left, height) = (bounds.width - 2 * BUTTON_WIDTH - 8, ((bounds.height - 4) / 4).min(37));
    for (index, button) in (0..).zip(&mut main.forms[1].controls) {
        button.rect = Rect::new(
            left + index % 2 * (BUTTON_WIDTH + 4),
            bounds.height - (4 - index / 2) * height,
            BUTTON_WIDTH,
            height - 4,
        );
    }
    main.recall.list = Rect::new(6, 6, left - 12, bounds.height - FIELD - 16);
    let list = main.recall.list;
    desktop.console.resize(((list.width - BAR - 4) / FONT.width) as usize, (list.height / ROW) as usize);
}

pub fn press_commander_button(desktop: &mut Desktop, index: usize) -> Option<Event> {
    let label = &mut desktop.states.find_mut::<MainWindow>()?.forms[1].controls[index].label;
    let (event, next) = match label.as_str() {
        "Halt" => (Event::Halt, None),
        "Pause" => (Event::Command("pause"), None),
        "Status" => (Event::Command(".status.switch"), None),
        "Reset" => (Event::Command("clearscreen"), None),
        "Trace" => (Event::Command("trace procedures"), Some("UnTrace")),
        "UnTrace" => (Event::Command("untrace procedures"), Some("Trace")),
        "Step" => (Event::Command("step procedures"), Some("UnStep")),
        "UnStep" => (Event::Command("unstep procedures"), Some("Step")),
        "NoYield" => (Event::Yield(false), Some("Yield")),
        "Yield" => (Event::Yield(true), Some("NoYield")),
        "Edall" => (Event::Command("edall"), None),
        _ => return execute(desktop),
    };
    next.into_iter().for_each(|next| *label = next.into());
    Some(event)
}

/// Brings the Commander to the front, even if a program has put it away, so that an error is seen.
pub fn show_commander(desktop: &mut Desktop) {
    let Some(commander) = desktop.states.find::<MainWindow>().map(|main| main.commander) else { return };
    desktop.screen_mut(commander).into_iter().for_each(|screen| screen.showing = Some(Showing::Visible));
    super::focus_on(desktop, commander);
}

/// The input box shows even the keys that wait for a running program to end, or to read them.
pub fn type_in_commander(desktop: &mut Desktop, key: Key) {
    desktop.console.press(key);
    desktop.console.changed = true;
}

/// Ends the line in the input box, to be run at once even if a program is running.
fn execute(desktop: &mut Desktop) -> Option<Event> {
    if !desktop.console.has_line() {
        touch_commander(desktop, Touch::Key(Key::RETURN));
    }
    Some(Event::Execute)
}

/// A click copies a line to the input box, and a second click runs it.
pub fn touch_commander(desktop: &mut Desktop, touch: Touch) -> Option<Event> {
    let (recall, console) = (&mut desktop.states.find_mut::<MainWindow>()?.recall, &mut desktop.console);
    let (first, last) = console.view();
    recall.bar.set(0, last as i32, first as i32);
    match touch {
        Touch::Key(key) => {
            recall.chosen = None;
            type_in_commander(desktop, key);
            return (key == Key::RETURN && !desktop.console.is_reading_line()).then_some(Event::EarlyReturn);
        }
        Touch::Press(point) if recall.list.contains(point) && !recall.bar_rect().contains(point) => {
            let index = first + ((point.1 - recall.list.y) / ROW) as usize;
            if recall.chosen.replace(index) == Some(index) {
                return touch_commander(desktop, Touch::Key(Key::RETURN));
            }
            let line = console.line(index);
            console.editor.text =
                line.strip_prefix("? ").or(line.strip_prefix("* ")).unwrap_or(&line).chars().collect();
            (console.editor.cursor, console.changed) = (console.editor.text.len(), true);
        }
        _ if recall.bar.touch(touch, recall.bar_rect()) => console.scroll(first as isize - recall.bar.at as isize),
        _ => {}
    }
    None
}

pub fn draw_commander(desktop: &Desktop, surface: &mut Surface, main: &MainWindow) {
    let (Recall { list, mut bar, chosen }, (first, last)) = (main.recall, desktop.console.view());
    skin::sunken(surface, list.inset(-2, -2), PAPER);
    for (index, row) in (first..).zip(0..list.height / ROW) {
        let (place, is_chosen) = (Rect { y: list.y + row * ROW, height: ROW, ..list }, chosen == Some(index));
        surface.paint(place, if is_chosen { CHOSEN } else { PAPER });
        skin::text_in(
            FONT,
            surface,
            list,
            (list.x + 2, place.y),
            &desktop.console.line(index),
            if is_chosen { PAPER } else { INK },
        );
    }
    bar.set(0, last as i32, first as i32);
    bar.draw(surface, main.recall.bar_rect(), INK);
    let prompt = desktop.console.prompt().unwrap_or_default();
    let field = Rect::new(4, list.bottom() + 6, list.width + 4, FIELD);
    let indent = FONT.measure(prompt).min(field.width / 2);
    skin::text_in(FONT, surface, field, (field.x, field.y + 4), prompt, INK);
    let field = Rect { x: field.x + indent, width: field.width - indent, ..field };
    forms::draw_field(surface, field, &desktop.console.line_ahead(), FONT, true, INK);
}
