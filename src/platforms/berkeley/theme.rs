//! Flat and dark, like the pane of text.

use crate::graphics::{Face, Font};
use crate::ui::Theme;

pub const THEME: Theme = Theme {
    font: Font::new(Face::Proportional, 8, 17),
    code_font: Font::new(Face::Fixed, 9, 19),
    face: 0x28_2834,
    ink: 0xEE_EEEE,
    edges: [0x50_5064, 0x50_5064],
    chosen: [0x48_68A0, 0xFF_FFFF],
    paper: 0x10_1018,
    text: 0xEE_EEEE,
    faint: 0x88_88A0,
    error: 0xFF_7070,
    marker: 0xE8_C040,
    number: 0xF0_A878,
    quoted: 0x98_D888,
    variable: 0xE0_A0F0,
    procedure: 0xF0_D878,
    primitive: 0x80_B8F8,
};
