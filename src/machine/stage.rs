//! Each kind of display, with its turtles. When the dialect changes, the one in use waits, as it is, for its return.

use super::callbacks::Callbacks;
use super::easel::Pen;
use super::{CanvasOptions, Easel, Machine, Mode, Monitor, OpenTurtle};
use crate::dialect::Dialect;
use crate::graphics::Brush;
use crate::storage::volume_number;
use crate::ui::{Desktop, Layout};
use crate::value::Heap;
use std::mem::swap;

pub(super) struct Stage {
    display: (&'static str, bool),
    desktop: Desktop,
    turtles: Vec<OpenTurtle>,
    selected: Option<usize>,
    easel: Easel,
    shared_pen: Option<(Brush, Pen)>,
    callbacks: Callbacks,
    has_had_turtle: bool,
}

pub(super) fn desktop_of(dialect: &Dialect, canvas: CanvasOptions, monitor: Option<Monitor>) -> Desktop {
    let title = &dialect.profile.title;
    match dialect.profile.computer.display() {
        ("amiga", _) => Desktop::workbench(title),
        ("berkeley", _) => Desktop::with_canvas(title),
        ("mswlogo", _) => canvas.desktop(monitor),
        (_, true) => Desktop::with_apple(title, false),
        (_, false) => Desktop::with_apple(title, true),
    }
}

impl Machine {
    /// Gives a new desktop what it has from the start.
    pub(super) fn furnish(&mut self, dialect: &Dialect) {
        self.open_canvas_turtle();
        self.open_studio_turtle();
        if self.desktop.apple.is_some() {
            self.open_apple_turtle();
            self.apple.disk = [1, 6, self.storage.drive("D1").map_or(0, |folder| volume_number(&folder))];
            self.apple.help.clone_from(&dialect.wording.greeting);
        } else if self.mode == Mode::Desktop {
            self.desktop.set_layout(Layout::Split);
        }
    }

    /// Sets all that is not on the display as a dialect has it.
    pub(super) fn suit(&mut self, dialect: &Dialect) {
        self.storage.style = dialect.profile.files.paths;
        self.scheduler.once_per_event = !dialect.profile.control.demon_variables.is_empty();
        self.pace.suit(&dialect.profile);
        self.desktop.set_edall_button(dialect.profile.computer.edall_button);
        self.host.set_control_v_pastes(self.desktop.apple.is_none());
        if dialect.profile.computer.host_port && self.has_port && self.host_port().is_err() {
            self.open_host_port();
        }
    }

    /// Changes to a dialect's display. The turtles come along, and so does what has been typed. True if it is a new one.
    pub fn change_stage(&mut self, dialect: &'static Dialect) -> bool {
        let display = dialect.profile.computer.display();
        let waiting = self.waiting_stages.iter().position(|stage| stage.display == display);
        let is_new = waiting.is_none() && display != self.display;
        if display != self.display {
            let mut stage = waiting.map(|index| self.waiting_stages.swap_remove(index)).unwrap_or_else(|| Stage {
                display,
                desktop: desktop_of(dialect, self.canvas, self.host.monitor()),
                turtles: Vec::new(),
                selected: None,
                easel: Easel::default(),
                shared_pen: None,
                callbacks: Callbacks::default(),
                has_had_turtle: false,
            });
            self.swap_stage(&mut stage);
            if is_new {
                self.furnish(dialect);
            }
            self.desktop.take_over_from(&mut stage.desktop);
            self.follow(&stage);
            self.waiting_stages.push(stage);
            self.stage_changes += 1;
            self.shown.clear();
            self.track.iter_mut().for_each(super::screenshot::Track::hide_all);
        }
        self.suit(dialect);
        is_new
    }

    fn swap_stage(&mut self, stage: &mut Stage) {
        swap(&mut self.display, &mut stage.display);
        swap(&mut self.desktop, &mut stage.desktop);
        swap(&mut self.turtles, &mut stage.turtles);
        swap(&mut self.selected, &mut stage.selected);
        swap(&mut self.easel, &mut stage.easel);
        swap(&mut self.shared_pen, &mut stage.shared_pen);
        swap(&mut self.callbacks, &mut stage.callbacks);
        swap(&mut self.has_had_turtle, &mut stage.has_had_turtle);
    }

    /// Puts the turtles where those of another stage are, with as many more as that needs.
    fn follow(&mut self, old: &Stage) {
        let is_stirred = |open: &OpenTurtle| {
            open.turtle.position != (0.0, 0.0) || open.turtle.heading() != 0.0 || !open.turtle.pen_down
        };
        if self.turtles.is_empty() && old.turtles.iter().any(is_stirred) {
            self.open_guest_turtle();
        }
        if old.turtles.len() > self.turtles.len() {
            let selected = self.selected;
            self.select_turtle(old.turtles.len() - 1, None);
            self.select_turtle(old.selected.or(selected).unwrap_or(0), None);
            self.selected = self.selected.filter(|_| self.desktop.own_canvas().is_some());
        }
        for (open, old) in self.turtles.iter_mut().zip(&old.turtles) {
            (open.turtle.position, open.turtle.pen_down, open.pose) = (old.turtle.position, old.turtle.pen_down, None);
            open.turtle.set_heading(old.turtle.heading());
        }
    }

    pub fn mark(&self, heap: &mut Heap) {
        self.files.mark(heap);
        self.callbacks.mark(heap);
        self.waiting_stages.iter().for_each(|stage| stage.callbacks.mark(heap));
    }
}
