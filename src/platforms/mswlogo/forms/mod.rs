//! Windows full of controls, as Microsoft Windows has them. Each form is a screen, and so a desktop window of its own.

mod control;
mod scroller;
pub mod skin;

pub use control::draw_field;
pub use control::{Control, ControlKind};
pub use scroller::Scroller;

use crate::graphics::Surface;
use crate::ui::{Handle, Key, Touch};

pub struct Form {
    pub screen: Handle,
    pub name: String,
    pub parent: Option<Handle>,
    /// Whether it keeps all other forms from being used.
    pub modal: bool,
    pub enabled: bool,
    pub controls: Vec<Control>,
    /// The control that gets the keys, and the one that the mouse is holding.
    pub focus: Option<u32>,
    held: Option<u32>,
}

impl Form {
    pub fn new(screen: Handle, name: &str, parent: Option<Handle>, modal: bool) -> Form {
        Form { screen, name: name.into(), parent, modal, enabled: true, controls: Vec::new(), focus: None, held: None }
    }

    fn index_of(&self, id: Option<u32>) -> Option<usize> {
        self.controls.iter().position(|control| Some(control.id) == id && control.takes_input())
    }

    /// Until the user chooses one, the first control that can take keys has them.
    pub fn focused(&self) -> Option<usize> {
        self.index_of(self.focus).or_else(|| self.controls.iter().position(Control::takes_input))
    }

    pub fn control_at(&self, point: crate::graphics::Point) -> Option<usize> {
        self.controls.iter().rposition(|control| control.takes_input() && control.rect.contains(point))
    }

    pub fn is_held(&self) -> bool {
        self.held.is_some()
    }

    /// Takes input, and gives the control that it has pressed or changed, if any. Return presses the button that has
    /// the keys, or else the first.
    pub fn touch(&mut self, touch: Touch) -> Option<u32> {
        let is_button =
            |&index: &usize| self.controls[index].kind == ControlKind::Button && self.controls[index].enabled;
        let index = match touch {
            Touch::Press(point) => {
                let index = self.control_at(point)?;
                (self.focus, self.held) = (Some(self.controls[index].id), Some(self.controls[index].id));
                index
            }
            Touch::Drag(_) => self.index_of(self.held)?,
            Touch::Release(_) => self.held.take().and_then(|id| self.index_of(Some(id)))?,
            Touch::Key(Key::TAB) => {
                let (before, after) = self.controls.split_at(self.focused()? + 1);
                self.focus = after.iter().chain(before).find(|control| control.takes_input()).map(|control| control.id);
                return None;
            }
            Touch::Key(Key::RETURN) => {
                return self.work(self.focused().into_iter().chain(0..self.controls.len()).find(is_button)?);
            }
            _ => self.focused()?,
        };
        self.touch_control(index, touch)
    }

    /// Does what a click does.
    pub fn work(&mut self, index: usize) -> Option<u32> {
        self.focus = Some(self.controls[index].id);
        let is_clickable =
            matches!(self.controls[index].kind, ControlKind::Button | ControlKind::CheckBox | ControlKind::RadioButton);
        self.touch_control(is_clickable.then_some(index)?, Touch::Key(Key::Char(' ')))
    }

    pub fn touch_control(&mut self, index: usize, touch: Touch) -> Option<u32> {
        let control = &mut self.controls[index];
        let (id, group) = control.touch(touch).then(|| (control.id, control.group.clone()))?;
        if control.kind == ControlKind::RadioButton {
            let rivals =
                self.controls.iter_mut().filter(|other| other.kind == ControlKind::RadioButton && other.group == group);
            rivals.for_each(|other| other.on = other.id == id);
        }
        Some(id)
    }

    pub fn draw(&self, surface: &mut Surface, shows_focus: bool) {
        let focused = self.focused().filter(|_| shows_focus);
        for (index, control) in self.controls.iter().enumerate() {
            control.draw(surface, focused == Some(index), self.enabled);
        }
    }
}
