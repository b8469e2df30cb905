//! The faces whose letters are eight rows of eight dots, with the leftmost dot in the top bit.

use embedded_graphics::image::GetPixel;
use embedded_graphics::mono_font::{self, MonoFont};
use std::sync::LazyLock;

pub type Dots = [u8; 8];

/// This resembles the Amiga's Topaz. It is an outline font drawn as scan lines on the grid. fontdue rasterises each
/// letter large, and the middle of each grid cell gives one dot.
const TOPAZ: &[u8] = include_bytes!("../../assets/fonts/Amiga-Regular.ttf");
/// The grid, in font units.
const COLUMN: f32 = 64.0;
const ROW: f32 = 128.0;
const TOP: f32 = 896.0;
/// Font units to a rasterised pixel.
const SAMPLE: f32 = 16.0;

static LATIN_1: LazyLock<Vec<Option<Dots>>> = LazyLock::new(|| {
    let face = fontdue::Font::from_bytes(TOPAZ, fontdue::FontSettings::default()).expect("the embedded font is sound");
    (0..=u8::MAX).map(|code| sample(&face, code.into())).collect()
});

/// X11's public-domain 6x10, in the parts of ISO 8859 that between them hold Europe's alphabets.
const X11: [MonoFont; 10] = [
    mono_font::iso_8859_1::FONT_6X10,
    mono_font::iso_8859_2::FONT_6X10,
    mono_font::iso_8859_5::FONT_6X10,
    mono_font::iso_8859_7::FONT_6X10,
    mono_font::iso_8859_3::FONT_6X10,
    mono_font::iso_8859_4::FONT_6X10,
    mono_font::iso_8859_9::FONT_6X10,
    mono_font::iso_8859_13::FONT_6X10,
    mono_font::iso_8859_14::FONT_6X10,
    mono_font::iso_8859_16::FONT_6X10,
];

/// Each pair is a Greek or Cyrillic letter, and the Latin one that looks the same.
const LOOKALIKES: &str = "ΑAΒBΕEΖZΗHΙIΚKΜMΝNΟOΡPΤTΥYΧXοoνvАAВBЕEКKМMНHОOРPСCТTХXІIЈJЅSЁËаaеeоoрpсcуyхxіiјjѕsёëїï";

fn sample(face: &fontdue::Font, letter: char) -> Option<Dots> {
    if letter.is_whitespace() || !face.has_glyph(letter) {
        return letter.is_whitespace().then_some([0; 8]);
    }
    let (metrics, coverage) = face.rasterize(letter, face.units_per_em() / SAMPLE);
    let is_ink = |column: u8, row: usize| {
        let x = ((f32::from(column) + 0.5) * COLUMN / SAMPLE) as i32 - metrics.xmin;
        let y = metrics.height as i32 + metrics.ymin - ((TOP - (row as f32 + 0.5) * ROW) / SAMPLE) as i32;
        (0..metrics.width as i32).contains(&x)
            && (0..metrics.height as i32).contains(&y)
            && coverage[y as usize * metrics.width + x as usize] > 127
    };
    Some(std::array::from_fn(|row| (0..8).fold(0, |bits, column| bits << 1 | u8::from(is_ink(column, row)))))
}

/// A letter of the thick face. One beyond Latin-1 is the thin face's, widened and with its stems doubled.
pub fn topaz(letter: char) -> Option<Dots> {
    let lookalike = || LOOKALIKES.split_once(letter).filter(|_| letter > 'ÿ')?.1.chars().next();
    let thicken = |row: u8| {
        let is_set = |column: usize| row & 0x40 >> column != 0;
        // The middle stem grows towards whichever side has room, and stays thin between two others.
        let middle = 0b0001_0000 | if !is_set(4) { 0b0000_1000 } else { u8::from(!is_set(0)) << 5 };
        let stems = [0b1100_0000, 0b0110_0000, middle, 0b0000_1100, 0b0000_0110];
        (0..5).filter(|&column| is_set(column)).fold(0, |bits, column| bits | stems[column])
    };
    let own = |letter: char| *LATIN_1.get(letter as usize)?;
    own(letter).or_else(|| own(lookalike()?)).or_else(|| thin(letter).map(|dots| dots.map(thicken)))
}

/// A letter of the thin face, which is five dots wide, as the Apple's are.
pub fn thin(letter: char) -> Option<Dots> {
    // The face's stops are small crosses, which at this size look like plus signs.
    match letter {
        '.' => return Some([0, 0, 0, 0, 0, 0, 16, 0]),
        ':' => return Some([0, 0, 16, 0, 16, 0, 0, 0]),
        ';' => return Some([0, 0, 16, 0, 16, 16, 32, 0]),
        // Its lambda loses its shape when it is thickened.
        'λ' => return Some([32, 16, 16, 40, 40, 68, 68, 0]),
        _ => {}
    }
    let has_letter =
        |font: &&MonoFont| letter == '?' || font.glyph_mapping.index(letter) != font.glyph_mapping.index('?');
    let font = X11.iter().find(has_letter)?;
    let index = font.glyph_mapping.index(letter) as i32;
    let is_ink =
        |x, y| font.image.pixel((index % 16 * 6 + x, index / 16 * 10 + y).into()).is_some_and(|dot| dot.is_on());
    let mut rows: Vec<u8> =
        (0..10).map(|y| (0..6).fold(0, |bits, x| bits | u8::from(is_ink(x, y)) << (6 - x))).collect();
    // Two rows must go. An accent stays, at the cost of a row that is blank or is like the next.
    let is_spare = |&row: &usize| rows[row] == 0 || rows[row] == rows[row + 1];
    let spare = if rows[0] == 0 { 0 } else { (1..7).rev().find(is_spare).unwrap_or(4) };
    rows.remove(spare);
    // In a letter with a tail, the last row is kept.
    rows.remove(if rows[8] == 0 { 8 } else { 7 });
    rows.try_into().ok()
}
