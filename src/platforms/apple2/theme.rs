//! An Apple's thin letters and high-resolution colours, on black.

use crate::graphics::{Face, Font};
use crate::ui::Theme;

pub const THEME: Theme = Theme {
    font: Font::new(Face::Thin, 8, 16),
    code_font: Font::new(Face::Thin, 8, 16),
    face: 0x00_0000,
    ink: 0xFF_FFFF,
    edges: [0xFF_FFFF, 0xFF_FFFF],
    chosen: [0xFF_FFFF, 0x00_0000],
    paper: 0x00_0000,
    text: 0xFF_FFFF,
    faint: 0x9C_9C9C,
    error: 0xFF_6A3C,
    marker: 0xD0_DD8D,
    number: 0xFF_A0D0,
    quoted: 0x14_F53C,
    variable: 0xFF_44FD,
    procedure: 0xD0_DD8D,
    primitive: 0x14_CFFD,
};
