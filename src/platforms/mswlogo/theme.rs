//! The greys and the dark blue of classic Windows.

use crate::graphics::{Face, Font};
use crate::ui::Theme;

pub const THEME: Theme = Theme {
    font: Font::new(Face::Proportional, 8, 17),
    code_font: Font::new(Face::Fixed, 9, 19),
    face: 0xD4_D0C8,
    ink: 0x00_0000,
    edges: [0xFF_FFFF, 0x40_4040],
    chosen: [0x0A_246A, 0xFF_FFFF],
    paper: 0xFF_FFFF,
    text: 0x00_0000,
    faint: 0x70_7070,
    error: 0xD0_0000,
    marker: 0xF0_B000,
    number: 0x00_7070,
    quoted: 0x00_7000,
    variable: 0x80_0080,
    procedure: 0x90_5000,
    primitive: 0x00_00C0,
};
