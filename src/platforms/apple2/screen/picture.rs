//! What the Apple's monitor shows.

use super::symbols::SYMBOLS;
use super::text::{self, ROWS, SPLIT_ROW, TextPage};
use super::{Apple, MARGIN};
use crate::graphics::{Bitmap, Brush, Face, Font, Picture, Surface};
use crate::platforms::apple2::hires::{self, SCREEN};
use crate::ui::{Desktop, ForeignLetters, Layout, Window};
use std::sync::LazyLock;

const WHITE: u32 = hires::COLOURS[1];
/// The sixteen colours of low-resolution blocks. Six of them are those of the high-resolution screen.
const BLOCK_COLOURS: [u32; 16] = [
    0x00_0000, 0xE3_1E60, 0x60_4EBD, 0xFF_44FD, 0x00_A360, 0x9C_9C9C, 0x14_CFFD, 0xD0_C3FF, 0x60_7203, 0xFF_6A3C,
    0x9C_9C9C, 0xFF_A0D0, 0x14_F53C, 0xD0_DD8D, 0x72_FFD0, 0xFF_FFFF,
];

const FACE: Font = Font::new(Face::Thin, 7, 8);

/// ASCII, each character as eight rows of seven dots, the leftmost in the lowest bit.
static GLYPHS: LazyLock<[[u8; 8]; 128]> = LazyLock::new(|| {
    let dots = |code: usize| FACE.dots(char::from(code as u8)).or(FACE.dots('?')).unwrap_or_default();
    std::array::from_fn(|code| dots(code).map(u8::reverse_bits))
});

/// The high-resolution page with the turtles exclusive-ored into it. Each has a solid nose.
fn page_with_turtles(window: &Window) -> Vec<u32> {
    let mut turtles = Bitmap::new(SCREEN.width, SCREEN.height);
    let mut surface = Surface::new(&mut turtles, SCREEN, u32::MAX);
    window.draw_sprites(&mut surface);
    for &(corners @ [tip, ..], pen) in &window.sprites {
        surface.polygon(&corners.map(|(x, y)| ((x + tip.0) / 2.0, (y + tip.1) / 2.0)), &Brush::solid(pen));
    }
    let merge = |(&dot, &turtle): (&u32, &u32)| if turtle == 0 { dot } else { hires::under_turtle(dot) };
    window.bitmap().pixels().iter().zip(turtles.pixels()).map(merge).collect()
}

/// The text as it is shown: with the editor or the line being typed, and the place of a cursor that flashes.
fn shown_page(desktop: &Desktop, apple: &Apple) -> (TextPage, Option<(usize, usize)>) {
    let mut page = apple.page.clone();
    let cursor = match (&apple.editor, desktop.console.typing()) {
        (Some(editor), _) => {
            editor.draw(&mut page);
            page.cursor
        }
        (None, Some((typed, caret))) => {
            typed[..caret].iter().for_each(|&letter| page.write(letter));
            page.make_room();
            let ((column, row), scrolls) = (page.cursor, page.scrolls);
            typed[caret..].iter().for_each(|&letter| page.write(letter));
            (column, row.saturating_sub(page.scrolls.wrapping_sub(scrolls)))
        }
        (None, None) => return (page, None),
    };
    (page, Some(cursor))
}

/// Whether the picture changes with the phase of the flashing.
pub fn is_flashing(desktop: &Desktop) -> bool {
    desktop.states.find::<Apple>().is_some_and(|apple| {
        apple.editor.is_some()
            || desktop.console.is_reading_line()
            || (!apple.page.has_lower_case && apple.page.banks[0].iter().any(|byte| (0x40..0x80).contains(byte)))
    })
}

/// The screen, with two pixels across for each dot, so that 80 columns have one each; with `tall` pixels down for each,
/// and inside a margin.
fn wide_picture(desktop: &Desktop, tall: i32, margin: i32) -> Option<Picture> {
    let apple = desktop.states.find::<Apple>()?;
    let (window, (page, cursor)) = (desktop.window(apple.window)?, shown_page(desktop, apple));
    let first_text_row = match desktop.layout? {
        _ if apple.editor.is_some() => 0,
        Layout::Text => 0,
        Layout::Split => SPLIT_ROW,
        Layout::Full => ROWS,
    };
    let width = SCREEN.width as usize;
    let mut pixels = Vec::with_capacity(2 * window.bitmap().pixels().len());
    if apple.is_low_resolution {
        for y in 0..first_text_row * 8 {
            pixels.extend((0..2 * width).map(|x| BLOCK_COLOURS[page.block(x / 14, y / 4)]));
        }
    } else {
        for dots in page_with_turtles(window).chunks(width).take(first_text_row * 8) {
            pixels.extend(hires::row_colours(dots).flat_map(|colour| [colour; 2]));
        }
    }
    for y in first_text_row * 8..ROWS * 8 {
        for place in (0..page.columns).map(|column| (column, y / 8)) {
            let (glyph, inverse) = match page.get(place) {
                byte @ 0x40..0x60 if page.has_lower_case => (&SYMBOLS[usize::from(byte - 0x40)], false),
                byte @ 0x60..0x80 if page.has_lower_case => (&GLYPHS[usize::from(byte)], true),
                byte => (&GLYPHS[usize::from(text::ascii(byte))], byte < 0x40 || (byte < 0x80 && !apple.flashed)),
            };
            let inverse = if cursor == Some(place) { !apple.flashed } else { inverse };
            let bits = glyph[y % 8] ^ if inverse { 0x7F } else { 0 };
            let dot = |x: usize| u32::from(bits >> (x * page.columns / 80) & 1) * WHITE;
            pixels.extend((0..2 * width / page.columns).map(dot));
        }
    }
    let picture = Picture { width: 2 * SCREEN.width as u32, height: SCREEN.height as u32, pixels };
    let mut picture = picture.framed((1, tall as usize), margin as usize, 0);
    let font = Font::new(Face::Thin, 2 * SCREEN.width / page.columns as i32, 8 * tall);
    page.foreign.draw(&mut picture, ((margin, margin), first_text_row), font, |place| {
        let byte = Some(page.get(place)).filter(|&byte| text::ascii(byte) == ForeignLetters::STAND_IN)?;
        Some(if byte < 0x80 || (cursor == Some(place) && !apple.flashed) { (0, WHITE) } else { (WHITE, 0) })
    });
    Some(picture)
}

/// The screen with one pixel for each dot.
pub fn screenshot(desktop: &Desktop) -> Option<Picture> {
    let wide = wide_picture(desktop, 1, 0)?;
    let blend = |pair: &[u32]| (pair[0] & pair[1]) + ((pair[0] ^ pair[1]) >> 1 & 0x7F_7F7F);
    Some(Picture { width: wide.width / 2, pixels: wide.pixels.chunks(2).map(blend).collect(), ..wide })
}

/// The screen at twice its size, inside a margin.
pub fn monitor_picture(desktop: &Desktop) -> Option<Picture> {
    wide_picture(desktop, 2, MARGIN)
}
