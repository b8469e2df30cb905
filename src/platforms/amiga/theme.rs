//! Workbench 2's greys and blue.

use crate::graphics::{Face, Font};
use crate::ui::Theme;

pub const THEME: Theme = Theme {
    font: Font::new(Face::Topaz, 8, 16),
    code_font: Font::new(Face::Topaz, 8, 16),
    face: 0xAA_AAAA,
    ink: 0x00_0000,
    edges: [0xFF_FFFF, 0x00_0000],
    chosen: [0x66_88BB, 0x00_0000],
    paper: 0xDD_DDDD,
    text: 0x00_0000,
    faint: 0x66_6666,
    error: 0xCC_0000,
    marker: 0xEE_BB00,
    number: 0x00_5555,
    quoted: 0x11_6611,
    variable: 0x88_2288,
    procedure: 0x88_4400,
    primitive: 0x22_3399,
};
