//! The Atari's characters. The letters are those of our one face, and the graphic characters are drawn here by rule.

use crate::graphics::Font;
use crate::platforms::atari::formats::atascii;
use std::sync::LazyLock;

/// By ATASCII code, each as eight rows with the leftmost pixel in the top bit.
pub static GLYPHS: LazyLock<[[u8; 8]; 128]> = LazyLock::new(|| {
    std::array::from_fn(|code| match atascii::letter(code as u8) {
        letter if letter.is_ascii() => Font::TOPAZ.dots(letter).unwrap_or_default(),
        '␛' => Font::TOPAZ.dots('¤').unwrap_or_default(),
        graphic => {
            std::array::from_fn(|y| (0..8).fold(0, |bits, x| bits << 1 | u8::from(is_ink(graphic, x, y as i32))))
        }
    })
});

fn is_ink(graphic: char, x: i32, y: i32) -> bool {
    // How far the pixel is from the two middle columns, and from the two middle rows.
    let (across, down) = ((2 * x - 7).abs() / 2, (2 * y - 7).abs() / 2);
    let lines = |left, right, up, below| {
        (down == 0 && ((left && x < 5) || (right && x > 2))) || (across == 0 && ((up && y < 5) || (below && y > 2)))
    };
    // An arrow whose tip is in row 0.
    let arrow = |aside: i32, along: i32| (aside == 0 && along < 7) || (along < 4 && aside <= along);
    match graphic {
        '├' => lines(false, true, true, true),
        '┤' => lines(true, false, true, true),
        '┬' => lines(true, true, false, true),
        '┴' => lines(true, true, true, false),
        '┌' => lines(false, true, false, true),
        '┐' => lines(true, false, false, true),
        '└' => lines(false, true, true, false),
        '┘' => lines(true, false, true, false),
        '─' => lines(true, true, false, false),
        '┼' => lines(true, true, true, true),
        '▕' => x > 5,
        '▎' => x < 2,
        '▌' => x < 4,
        '▔' => y < 2,
        '▂' => y > 5,
        '▄' => y > 3,
        '▘' => x < 4 && y < 4,
        '▝' => x > 3 && y < 4,
        '▖' => x < 4 && y > 3,
        '▗' => x > 3 && y > 3,
        '╱' => (x + y - 7).abs() < 2,
        '╲' => (x - y).abs() < 2,
        '◢' => x + y >= 7,
        '◣' => x <= y,
        '◀' => x < 6 && down < x - 1,
        '▶' => x > 1 && down < 6 - x,
        '●' => across.max(down) < 3 && across + down < 4,
        '♦' => across + down < 4,
        '♥' => (y == 1 && (1..3).contains(&across)) || (y > 1 && across < 7 - y),
        '♠' => (y < 5 && across <= y) || across <= y - 6 || across == 0,
        '♣' => (y < 2 && across < 2) || (down == 0 && across != 1) || across <= y - 6 || across == 0,
        '↑' => arrow(across, y),
        '↓' => arrow(across, 7 - y),
        '←' => arrow(down, x),
        '→' => arrow(down, 7 - x),
        _ => (x < 5 && y < 5 && x + y < 5) || (x == y && x < 7),
    }
}
