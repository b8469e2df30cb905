//! Screens, windows and turtles as the structures that an Amiga keeps for them, made afresh for each peek.

use super::address_space::Memory;
use crate::graphics::Turtle;
use crate::machine::Machine;
use crate::storage::encode;
use crate::ui::{Flags, Handle, Screen, Window};
use std::borrow::Cow;

/// Where in its window's or screen's space a RastPort and a title are put.
const WINDOW_RASTPORT: usize = 140;
const SCREEN_RASTPORT: usize = 84;
const TITLE: usize = 352;

struct Structure(Vec<u8>);

impl Structure {
    fn bytes(&mut self, offset: usize, bytes: &[u8]) {
        self.0[offset..][..bytes.len()].copy_from_slice(bytes);
    }

    fn words(&mut self, offset: usize, words: &[i32]) {
        self.bytes(
            offset,
            &words.iter().flat_map(|&word| (word.min(0xFFFF) as u16).to_be_bytes()).collect::<Vec<u8>>(),
        );
    }

    fn long(&mut self, offset: usize, long: u32) {
        self.bytes(offset, &long.to_be_bytes());
    }

    fn title(&mut self, offset: usize, owner: Handle, title: &str) {
        let title = encode(title, true);
        self.bytes(TITLE, &title[..title.len().min(Handle::SPACING as usize - TITLE - 1)]);
        self.long(offset, owner.0 + TITLE as u32);
    }
}

/// The bytes from an address to the end of the block or structure that it is in.
pub fn bytes_from(machine: &Machine, address: u32) -> Option<Cow<'_, [u8]>> {
    if address < Handle::FIRST {
        return machine.states.get::<Memory>().from(address).map(Cow::Borrowed);
    }
    let handle = Handle(address - address % Handle::SPACING);
    let mut structure = Structure(vec![0; Handle::SPACING as usize]);
    if let Some(screen) = machine.desktop.screen(handle) {
        describe_screen(machine, &mut structure, screen);
    } else if let Some(window) = machine.desktop.window(handle) {
        describe_window(machine, &mut structure, window);
    } else {
        let open = &machine.turtles.all[machine.turtle_index(handle)?];
        structure.long(4, open.window.0);
        describe_turtle(&mut structure, &open.turtle);
    }
    Some(Cow::Owned(structure.0.split_off((address - handle.0) as usize)))
}

fn describe_screen(machine: &Machine, structure: &mut Structure, screen: &Screen) {
    let behind = machine.desktop.screens.iter().take_while(|other| other.handle != screen.handle).last();
    let front_window = machine.desktop.windows.iter().rfind(|window| window.screen == screen.handle);
    structure.long(0, behind.map_or(0, |screen| screen.handle.0));
    structure.long(4, front_window.map_or(0, |window| window.handle.0));
    structure.words(8, &[screen.rect.x, screen.rect.y, screen.rect.width, screen.rect.height]);
    // The lowest bits of the flags tell the Workbench from a custom screen.
    structure.words(20, &[if screen.handle == Handle::HOME { 1 } else { 15 }]);
    [22, 26].into_iter().for_each(|offset| structure.title(offset, screen.handle, &screen.title));
    structure.bytes(30, &[10, 1, 5, 2, 4, 2, 4, 4, 2]);
    structure.words(76, &[display_modes(screen) as i32]);
    structure.long(SCREEN_RASTPORT + 4, screen.handle.0 + 184);
    structure.words(184, &[(screen.rect.width + 15) / 16 * 2, screen.rect.height]);
    structure.bytes(189, &[screen.depth as u8]);
    structure.bytes(330, &[screen.pens.0 as u8, screen.pens.1 as u8]);
}

fn describe_window(machine: &Machine, structure: &mut Structure, window: &Window) {
    let (rect, inner, brush) = (window.rect, window.interior(), &window.brush);
    let mouse = machine.desktop.pointer_position();
    structure.words(4, &[rect.x, rect.y, rect.width, rect.height, mouse.1 - rect.y, mouse.0 - rect.x]);
    structure.words(16, &[window.least.0, window.least.1, window.most.0, window.most.1]);
    let bits = [
        (Flags::SIZE, 0),
        (Flags::DRAG, 1),
        (Flags::DEPTH, 2),
        (Flags::CLOSE, 3),
        (Flags::BACKDROP, 8),
        (Flags::ZERO_ZERO, 10),
        (Flags::BORDERLESS, 11),
        (Flags::ACTIVATE, 12),
    ];
    let flags: u32 = bits.into_iter().map(|(flag, bit)| u32::from(window.flags.has(flag)) << bit).sum();
    structure.long(24, flags | u32::from(machine.desktop.active == window.handle) << 13);
    structure.title(32, window.handle, &window.title);
    structure.long(46, window.screen.0);
    structure.long(50, window.handle.0 + WINDOW_RASTPORT as u32);
    structure.bytes(
        54,
        &[inner.x, inner.y, rect.width - inner.right(), rect.height - inner.bottom()].map(|size| size as u8),
    );
    structure.bytes(98, &[window.pens.0 as u8, window.pens.1 as u8]);
    structure.words(112, &[inner.width, inner.height]);
    structure.long(WINDOW_RASTPORT + 4, window.screen.0 + 184);
    structure.bytes(
        WINDOW_RASTPORT + 24,
        &[0xFF, brush.fore as u8, brush.back as u8, window.outline_pen as u8, brush.mode.0],
    );
    structure.words(WINDOW_RASTPORT + 34, &[brush.line_pattern.into(), window.cursor.0, window.cursor.1]);
    structure.bytes(WINDOW_RASTPORT + 56, &[window.font.style]);
    structure.words(WINDOW_RASTPORT + 58, &[window.font.height, window.font.width, window.font.baseline()]);
}

fn describe_turtle(structure: &mut Structure, turtle: &Turtle) {
    let frame = turtle.frame;
    let numbers = [frame.scale.0, -frame.scale.1, frame.home.0, frame.home.1, frame.tilt];
    structure.bytes(24, &numbers.map(f64::to_be_bytes).concat());
    structure.words(80, &[i32::from(!frame.clockwise) << 3]);
}

/// A screen's display modes, as the bits of an Amiga's ViewPort.
pub fn display_modes(screen: &Screen) -> u32 {
    u32::from(screen.hires) << 15 | u32::from(screen.is_half_bright()) << 7 | u32::from(screen.lace) << 2
}
