//! What the Atari's television shows.

use super::glyphs::GLYPHS;
use super::text::{COLUMNS, INVERSE, ROWS, SPLIT_ROW, TextPage};
use super::{CELLS, DISPLAY, MARGIN};
use crate::graphics::{Face, Font, Picture};
use crate::platforms::atari::Atari;
use crate::ui::{Desktop, ForeignLetters, Layout};

/// The colours of the paper and the ink of text: on its own, and under the picture.
const TEXT_COLOURS: [u8; 2] = [74, 79];
const SPLIT_COLOURS: [u8; 2] = [72, 79];
const LEFT_MARGIN: usize = 2;

/// The text as it is shown: with an editor or the line being typed, and with the cursor.
fn shown_page(desktop: &Desktop, atari: &Atari) -> TextPage {
    let mut page = atari.page.clone();
    let (column, row) = match (&atari.shape_editor, &atari.editor, desktop.console.typing()) {
        (Some(editor), ..) => return editor.page(),
        (_, Some(editor), _) => {
            let (rows, cursor) = editor.view();
            page.clear(0);
            for (row, letters) in rows.into_iter().enumerate() {
                page.cursor = (0, row);
                letters.iter().for_each(|&letter| page.write(letter));
                page.make_room();
            }
            page.label((0, ROWS - 1), &format!("{:^COLUMNS$}", "ATARI LOGO EDITOR"));
            cursor
        }
        (.., Some((typed, caret))) => {
            typed[..caret].iter().for_each(|&letter| page.write(letter));
            page.make_room();
            let ((column, row), scrolls) = (page.cursor, page.scrolls);
            typed[caret..].iter().for_each(|&letter| page.write(letter));
            (column, row.saturating_sub(page.scrolls.wrapping_sub(scrolls)))
        }
        _ => return page,
    };
    page.cells[row][column] ^= INVERSE;
    page
}

fn first_text_row(desktop: &Desktop, atari: &Atari) -> usize {
    match desktop.layout {
        _ if atari.editor.is_some() || atari.shape_editor.is_some() => 0,
        Some(Layout::Split) => SPLIT_ROW,
        Some(Layout::Full) => ROWS,
        _ => 0,
    }
}

/// The display, at 320 by 192 pixels.
pub fn display(desktop: &Desktop) -> Option<Picture> {
    magnified(desktop, 1, (0, 0))
}

/// The display at so many times its size, inside a border of a width and a colour.
fn magnified(desktop: &Desktop, scale: i32, (margin, border): (i32, u32)) -> Option<Picture> {
    let (atari, width) = (Atari::of(desktop)?, DISPLAY.width as usize);
    let (first_text_row, colours) = (first_text_row(desktop, atari), atari.colours.map(|colour| atari.rgb(colour)));
    let mut pixels = vec![0; width * DISPLAY.height as usize];
    let (picture, text) = pixels.split_at_mut(8 * first_text_row * width);
    let cells = desktop.window(atari.window)?.bitmap().pixels().chunks(CELLS.width as usize);
    for (two_rows, cells) in picture.chunks_mut(2 * width).zip(cells) {
        two_rows.chunks_mut(2).zip(cells).for_each(|(pair, &cell)| pair.fill(colours[cell as usize % 4]));
        two_rows.copy_within(..width, width);
    }
    // Turtle 0 comes last, and so covers the others.
    for sprite in atari.sprites.iter().rev().flatten() {
        for (x, y) in sprite.dots().filter(|&dot| DISPLAY.contains(dot) && dot.1 < 8 * first_text_row as i32) {
            picture[y as usize * width + x as usize..][..2].fill(atari.rgb(sprite.colour));
        }
    }
    let [paper, ink] = if first_text_row == 0 { TEXT_COLOURS } else { SPLIT_COLOURS }.map(|colour| atari.rgb(colour));
    let page = shown_page(desktop, atari);
    text.fill(paper);
    for (y, row) in text.chunks_mut(width).enumerate() {
        for (dots, code) in row.chunks_mut(8).skip(LEFT_MARGIN).zip(page.cells[first_text_row + y / 8]) {
            let bits = GLYPHS[usize::from(code & !INVERSE)][y % 8] ^ if code < INVERSE { 0 } else { 0xFF };
            (0..8).filter(|x| bits << x & 0x80 != 0).for_each(|x| dots[x] = ink);
        }
    }
    let picture = Picture { width: width as u32, height: DISPLAY.height as u32, pixels };
    let mut picture = picture.framed((scale as usize, scale as usize), margin as usize, border);
    let (font, left) = (Font::new(Face::Topaz, 8 * scale, 8 * scale), margin + 8 * scale * LEFT_MARGIN as i32);
    page.foreign.draw(&mut picture, ((left, margin), first_text_row), font, |(column, row)| {
        let code = Some(page.cells[row][column]).filter(|code| code & !INVERSE == ForeignLetters::STAND_IN)?;
        Some(if code < INVERSE { (ink, paper) } else { (paper, ink) })
    });
    Some(picture)
}

/// The display at twice its size, inside a border that has the background's colour while there is a picture.
pub fn television(desktop: &Desktop) -> Option<Picture> {
    let atari = Atari::of(desktop)?;
    let border = atari.rgb(if first_text_row(desktop, atari) == 0 { 0 } else { atari.colours[0] });
    magnified(desktop, 2, (MARGIN, border))
}
