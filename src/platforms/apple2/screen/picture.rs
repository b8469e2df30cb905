//! What the Apple's monitor shows.

use super::symbols::SYMBOLS;
use super::text::{self, ROWS, SPLIT_ROW, TextPage};
use super::{Apple, MARGIN};
use crate::graphics::{Bitmap, Brush, Picture, Surface};
use crate::platforms::apple2::hires::{self, SCREEN};
use crate::ui::{Desktop, Layout, Window};
use embedded_graphics::geometry::Point;
use embedded_graphics::image::GetPixel;
use embedded_graphics::mono_font::ascii::FONT_6X10;
use std::sync::LazyLock;

const WHITE: u32 = hires::COLOURS[1];
/// The sixteen colours of low-resolution blocks. Six of them are those of the high-resolution screen.
const BLOCK_COLOURS: [u32; 16] = [
    0x00_0000, 0xE3_1E60, 0x60_4EBD, 0xFF_44FD, 0x00_A360, 0x9C_9C9C, 0x14_CFFD, 0xD0_C3FF, 0x60_7203, 0xFF_6A3C,
    0x9C_9C9C, 0xFF_A0D0, 0x14_F53C, 0xD0_DD8D, 0x72_FFD0, 0xFF_FFFF,
];

/// ASCII, each character as eight rows of seven dots, the leftmost in the lowest bit. The face is X11's public-domain
/// 6x10, whose capitals are the Apple's size; a letter whose tail is too long is lifted by a row.
static GLYPHS: LazyLock<[[u8; 8]; 128]> = LazyLock::new(|| {
    std::array::from_fn(|code| {
        // The face's stops are small crosses, which at this size look like plus signs.
        match code as u8 {
            b'.' => return [0, 0, 0, 0, 0, 0, 8, 0],
            b':' => return [0, 0, 8, 0, 8, 0, 0, 0],
            b';' => return [0, 0, 8, 0, 8, 8, 4, 0],
            _ => {}
        }
        let index = FONT_6X10.glyph_mapping.index(char::from(code as u8)) as i32;
        let is_ink = |x, y| {
            FONT_6X10.image.pixel(Point::new(index % 16 * 6 + x, index / 16 * 10 + y)).is_some_and(|dot| dot.is_on())
        };
        let row = |y| (0..6).fold(0, |bits, x| bits | u8::from(is_ink(x, y)) << (x + 1));
        std::array::from_fn(|y| row(y as i32 + if row(9) == 0 { 1 } else { 2 }))
    })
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

/// The screen, with two pixels across for each dot, so that 80 columns have one each.
fn wide_picture(desktop: &Desktop) -> Option<Picture> {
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
    Some(Picture { width: 2 * SCREEN.width as u32, height: SCREEN.height as u32, pixels })
}

/// The screen with one pixel for each dot.
pub fn screenshot(desktop: &Desktop) -> Option<Picture> {
    let wide = wide_picture(desktop)?;
    let blend = |pair: &[u32]| (pair[0] & pair[1]) + ((pair[0] ^ pair[1]) >> 1 & 0x7F_7F7F);
    Some(Picture { width: wide.width / 2, pixels: wide.pixels.chunks(2).map(blend).collect(), ..wide })
}

/// The screen at twice its size, inside a margin.
pub fn monitor_picture(desktop: &Desktop) -> Option<Picture> {
    Some(wide_picture(desktop)?.framed((1, 2), MARGIN as usize, 0))
}
