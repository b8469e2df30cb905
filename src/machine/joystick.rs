//! The joystick, which the host watches only once a program has asked for it.

use super::{Machine, Mode};
use std::time::Duration;

#[derive(Default)]
pub(super) struct Joystick {
    /// How far each axis leans, of 255, once it has been heard from.
    pub axes: [Option<u8>; 4],
    /// Across, down and the button; `None` until a program asks.
    pub position: Option<[i32; 3]>,
}

impl Machine {
    /// The joystick: -1, 0 or 1 across and down, and 1 if its button is pressed.
    pub fn stick(&mut self) -> [i32; 3] {
        self.note_poll(super::Control::Stick);
        self.stick_position()
    }

    /// How far one of a joystick's axes leans, from 0 to 1000; `None` if there is no joystick.
    pub fn game_axis(&mut self, axis: usize) -> Option<i32> {
        // Programs take their first reading for the stick's centre, so the host is given time to find one.
        if self.joystick.position.is_none() && self.mode == Mode::Desktop {
            self.stick();
            self.pass_time_until(self.clock.now() + Duration::from_millis(200));
        }
        self.joystick.axes[axis].map(|lean| (i32::from(lean) * 1000 + 127) / 255)
    }

    /// The joystick's position, without counting as a poll.
    pub fn stick_position(&mut self) -> [i32; 3] {
        *self.joystick.position.get_or_insert_with(|| {
            self.host.watch_stick();
            [0; 3]
        })
    }
}
