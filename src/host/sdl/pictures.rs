//! Pictures on the clipboard, which SDL knows only for text.

use crate::graphics::Picture;
use arboard::{Clipboard, ImageData};

/// Opened when it is first needed. Where there is none, pictures stay within Logo.
#[derive(Default)]
pub struct Pictures(Option<Clipboard>);

impl Pictures {
    fn open(&mut self) -> Option<&mut Clipboard> {
        self.0 = self.0.take().or_else(|| Clipboard::new().ok());
        self.0.as_mut()
    }

    /// SDL would give the text only on the main thread.
    pub fn text(&mut self) -> Option<String> {
        self.open()?.get_text().ok()
    }

    pub fn get(&mut self) -> Option<Picture> {
        let ImageData { width, height, bytes } = self.open()?.get_image().ok()?;
        let pixels = bytes.chunks_exact(4).map(|rgba| u32::from_be_bytes([0, rgba[0], rgba[1], rgba[2]]));
        (width.max(height) <= Picture::LARGEST as usize).then(|| Picture {
            width: width as u32,
            height: height as u32,
            pixels: pixels.collect(),
        })
    }

    pub fn set(&mut self, picture: &Picture) -> Option<()> {
        let bytes = picture.pixels.iter().flat_map(|pixel| (pixel << 8 | 0xFF).to_be_bytes()).collect();
        self.open()?.set_image(ImageData { width: picture.width as usize, height: picture.height as usize, bytes }).ok()
    }
}
