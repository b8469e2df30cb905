//! The Apple II's memory, in which the screen, the keyboard and the speaker are live.

use super::hires::{self, Pen};
use super::screen::{self, Apple};
use crate::audio::Note;
use crate::graphics::Surface;
use crate::machine::{Control, Machine};
use crate::ui::Layout;
use std::ops::Range;
use std::time::Duration;

pub const HIRES_PAGE: Range<usize> = 0x2000..0x4000;
const TEXT_PAGE: Range<usize> = 0x400..0x800;
// The monitor's cursor, and the mask of what it prints.
const COLUMN: usize = 36;
const ROW: usize = 37;
const MASK: usize = 50;
const KEYBOARD: usize = 0xC000;
const STROBE: usize = 0xC010;
pub const SPEAKER: usize = 0xC030;
// Graphics or text; then all of the screen, or all but four rows.
const GRAPHICS: usize = 0xC050;
const TEXT: usize = 0xC051;
const UNMIXED: usize = 0xC052;
const MIXED: usize = 0xC053;
const LOW_RESOLUTION: usize = 0xC056;
const HIGH_RESOLUTION: usize = 0xC057;
const BUTTONS: Range<usize> = 0xC061..0xC064;

#[derive(Default)]
pub struct AppleState {
    /// The pen that a procedure has on another computer's display.
    pub foreign_pen: Pen,
    /// Main and auxiliary memory, made when first written.
    banks: [Vec<u8>; 2],
    last_key: u8,
    /// What the help key shows.
    pub help: String,
    /// The drive, slot and volume number in use.
    pub disk: [u8; 3],
    /// When the machine code that has been run would have ended on an Apple.
    pub code_ends: Duration,
}

fn hires_page(machine: &mut Machine) -> Option<Surface<'_>> {
    let window = machine.desktop.states.find::<Apple>()?.window;
    Some(machine.desktop.window_mut(window)?.surface())
}

/// Bank 0 is main memory, and 1 auxiliary.
pub fn examine(machine: &mut Machine, bank: usize, address: usize) -> u8 {
    touch_switch(machine, address);
    let live = match (bank, address) {
        (_, KEYBOARD) => {
            let key = machine.peek_key();
            machine.states.get_mut::<AppleState>().last_key =
                key.map_or(machine.states.get_mut::<AppleState>().last_key, |key| key as u8 & 0x7F);
            Some(machine.states.get_mut::<AppleState>().last_key | u8::from(key.is_some()) << 7)
        }
        _ if BUTTONS.contains(&address) => Some(u8::from(is_button_down(machine, address - BUTTONS.start)) << 7),
        (0, _) if HIRES_PAGE.contains(&address) => {
            hires_page(machine).and_then(|page| hires::byte(&page, address - HIRES_PAGE.start))
        }
        _ => machine.desktop.states.find::<Apple>().and_then(|apple| match (bank, address) {
            (0, COLUMN) => Some(apple.page.cursor.0 as u8),
            (0, ROW) => Some(apple.page.cursor.1 as u8),
            (0, MASK) => Some(apple.page.mask),
            _ => apple.page.banks[bank].get(address.wrapping_sub(TEXT_PAGE.start)).copied(),
        }),
    };
    live.or(machine.states.get_mut::<AppleState>().banks[bank].get(address).copied()).unwrap_or(0)
}

pub fn deposit(machine: &mut Machine, bank: usize, address: usize, byte: u8) {
    touch_switch(machine, address);
    machine.states.get_mut::<AppleState>().banks[bank].resize(1 << 16, 0);
    machine.states.get_mut::<AppleState>().banks[bank][address] = byte;
    if let Some(mut page) = hires_page(machine).filter(|_| bank == 0 && HIRES_PAGE.contains(&address)) {
        hires::set_byte(&mut page, address - HIRES_PAGE.start, byte);
    }
    let Some(page) = screen::apple_mut(&mut machine.desktop).map(|apple| &mut apple.page) else { return };
    match (bank, address) {
        (0, COLUMN) => page.set_cursor(byte.into(), page.cursor.1),
        (0, ROW) => page.set_cursor(page.cursor.0, byte.into()),
        (0, MASK) => page.mask = byte,
        _ if TEXT_PAGE.contains(&address) => page.banks[bank][address - TEXT_PAGE.start] = byte,
        _ => {}
    }
}

/// Some addresses do something whenever they are read or written.
fn touch_switch(machine: &mut Machine, address: usize) {
    match address {
        STROBE if machine.peek_key().is_some() => drop(machine.read_key()),
        SPEAKER => {
            let (start, _) = machine.play(vec![Note::tone(1000.0, Duration::from_millis(1))]);
            machine.pass_time_until(start);
        }
        GRAPHICS..=HIGH_RESOLUTION => touch_screen_switch(machine, address),
        _ => {}
    }
}

fn touch_screen_switch(machine: &mut Machine, address: usize) {
    let shows_text = address == TEXT || (machine.desktop.layout == Some(Layout::Text) && address != GRAPHICS);
    let Some(apple) = screen::apple_mut(&mut machine.desktop) else { return };
    match address {
        UNMIXED => apple.graphics_layout = Layout::Full,
        MIXED => apple.graphics_layout = Layout::Split,
        LOW_RESOLUTION | HIGH_RESOLUTION => apple.is_low_resolution = address == LOW_RESOLUTION,
        _ => {}
    }
    let layout = if shows_text { Layout::Text } else { apple.graphics_layout };
    machine.set_layout(layout);
}

pub fn ring_bell(machine: &mut Machine) {
    let (start, _) = machine.play(vec![Note::tone(1000.0, Duration::from_millis(100))]);
    machine.pass_time_until(start);
}

/// The arrow keys turn the first two paddles all the way, unless those are well on their way already.
pub fn paddle(machine: &mut Machine, number: usize) -> u8 {
    let turn = machine.desktop.states.find::<Apple>().map_or(0, |apple| apple.paddles[number]);
    machine.note_poll(Control::Paddle(number));
    match machine.stick_position()[..2].get(number) {
        Some(-1) if turn > 96 => 0,
        Some(1) if turn < 160 => 255,
        _ => turn,
    }
}

pub fn is_button_down(machine: &mut Machine, number: usize) -> bool {
    machine.note_poll(Control::Button(number));
    (number == 0 && machine.stick_position()[2] == 1)
        || machine.desktop.states.find::<Apple>().is_some_and(|apple| apple.buttons[number])
}

/// Waits for as long as Ctrl-W holds the program.
pub fn obey_hold(machine: &mut Machine) {
    while machine.desktop.states.find::<Apple>().is_some_and(|apple| apple.held) {
        if machine.interrupt.is_raised() || !machine.wait(None) {
            machine.desktop.states.find_mut::<Apple>().into_iter().for_each(|apple| apple.held = false);
        }
    }
}
