//! An Atari's pale letters on blue.

use crate::graphics::{Face, Font};
use crate::ui::Theme;

pub const THEME: Theme = Theme {
    font: Font::new(Face::Topaz, 8, 16),
    code_font: Font::new(Face::Topaz, 8, 16),
    face: 0x1C_4C8C,
    ink: 0xDC_F0FF,
    edges: [0x9C_CCF4, 0x9C_CCF4],
    chosen: [0xDC_F0FF, 0x10_305C],
    paper: 0x10_305C,
    text: 0xDC_F0FF,
    faint: 0x7C_A4CC,
    error: 0xFF_9078,
    marker: 0xF0_D060,
    number: 0xFF_C0A0,
    quoted: 0xA8_F0A0,
    variable: 0xF8_B0F0,
    procedure: 0xF0_E080,
    primitive: 0x78_D8F8,
};
