//! Reading screenshots, and holding them against golden ones.

use std::path::Path;

#[derive(PartialEq, Eq)]
pub struct Image {
    pub width: usize,
    pub height: usize,
    pub pixels: Vec<u32>,
}

impl Image {
    pub fn read(path: &Path) -> Image {
        let mut reader = png::Decoder::new(std::io::Cursor::new(std::fs::read(path).unwrap())).read_info().unwrap();
        let mut bytes = vec![0; reader.output_buffer_size().unwrap()];
        let info = reader.next_frame(&mut bytes).unwrap();
        let pixels = bytes.chunks(3).map(|rgb| u32::from_be_bytes([0, rgb[0], rgb[1], rgb[2]])).collect();
        Image { width: info.width as usize, height: info.height as usize, pixels }
    }

    pub fn at(&self, x: usize, y: usize) -> u32 {
        self.pixels[y * self.width + x]
    }

    pub fn count(&self, colour: u32) -> usize {
        self.pixels.iter().filter(|&&pixel| pixel == colour).count()
    }
}

fn golden(name: &str) -> std::path::PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("tests/golden/{name}.png"))
}

pub fn read_golden(name: &str) -> Option<Image> {
    golden(name).exists().then(|| Image::read(&golden(name)))
}

/// Holds a screenshot against `tests/golden/NAME.png`. With `UPDATE_GOLDEN` set, a picture that differs replaces the
/// golden one; the test still fails, so that somebody looks at it.
pub fn assert_golden(screenshot: &Path, name: &str) {
    let (golden, same) = (golden(name), read_golden(name) == Some(Image::read(screenshot)));
    if !same && std::env::var_os("UPDATE_GOLDEN").is_some() {
        std::fs::copy(screenshot, &golden).unwrap();
    }
    assert!(same, "the picture differs from {}", golden.display());
}
