//! The joystick: a game controller, or the arrow keys with the space bar or Ctrl to fire.

use sdl2::controller::{Axis, Button, GameController};
use sdl2::keyboard::Scancode;
use sdl2::{EventPump, GameControllerSubsystem, Sdl};

/// How far a stick must lean to count, of 32,768.
const LEAN: i16 = 12_000;

/// Controllers are looked for only once a program asks, since SDL polls them all the time.
pub struct Stick {
    subsystem: Option<GameControllerSubsystem>,
    controller: Option<GameController>,
    /// The paddles as they were last reported.
    paddles: Option<[u8; 4]>,
}

impl Stick {
    pub fn open(sdl: &Sdl) -> Stick {
        sdl2::hint::set("SDL_JOYSTICK_ALLOW_BACKGROUND_EVENTS", "1");
        Stick { subsystem: sdl.game_controller().ok(), controller: None, paddles: None }
    }

    /// The paddles that have moved, with how far each is turned. They are the two axes of each of the controller's
    /// sticks.
    pub fn turned_paddles(&mut self) -> Vec<(usize, u8)> {
        let Some(controller) = &self.controller else { return Vec::new() };
        let turns = [Axis::LeftX, Axis::LeftY, Axis::RightX, Axis::RightY]
            .map(|axis| ((controller.axis(axis) >> 8) + 128) as u8);
        let before = self.paddles.replace(turns);
        turns
            .into_iter()
            .enumerate()
            .filter(|&(number, turn)| before.is_none_or(|before| before[number] != turn))
            .collect()
    }

    /// -1, 0 or 1 across and down, and 1 if the button is pressed.
    pub fn read(&mut self, pump: &EventPump) -> [i32; 3] {
        if !self.controller.as_ref().is_some_and(GameController::attached) {
            let first = |subsystem: &GameControllerSubsystem| {
                (0..subsystem.num_joysticks().ok()?).find_map(|index| subsystem.open(index).ok())
            };
            self.controller = self.subsystem.as_ref().and_then(first);
        }
        let keyboard = pump.keyboard_state();
        let is_on = |key, button, axis, sign: i16| {
            let leans = |controller: &GameController| {
                controller.button(button) || controller.axis(axis).saturating_mul(sign) > LEAN
            };
            i32::from(keyboard.is_scancode_pressed(key) || self.controller.as_ref().is_some_and(leans))
        };
        [
            is_on(Scancode::Right, Button::DPadRight, Axis::LeftX, 1)
                - is_on(Scancode::Left, Button::DPadLeft, Axis::LeftX, -1),
            is_on(Scancode::Down, Button::DPadDown, Axis::LeftY, 1)
                - is_on(Scancode::Up, Button::DPadUp, Axis::LeftY, -1),
            is_on(Scancode::Space, Button::A, Axis::TriggerRight, 1)
                | is_on(Scancode::RCtrl, Button::B, Axis::TriggerLeft, 1),
        ]
    }
}
