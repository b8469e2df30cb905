//! Finished pictures, in colour.

use super::{Bitmap, OPAQUE, Point, Rect};

#[derive(Clone, PartialEq, Eq)]
pub struct Picture {
    pub width: u32,
    pub height: u32,
    /// Rows of `0xRRGGBB`.
    pub pixels: Vec<u32>,
}

impl Picture {
    /// Pictures with a longer side are refused.
    pub const LARGEST: u32 = 8192;

    pub fn of(bitmap: &Bitmap, colour: impl Fn(u32) -> u32) -> Picture {
        let (bounds, pixels) = (bitmap.bounds(), bitmap.pixels().iter().map(|&pixel| colour(pixel)).collect());
        Picture { width: bounds.width as u32, height: bounds.height as u32, pixels }
    }

    /// Turns a bitmap into a picture, using the bitmap's memory again.
    pub(crate) fn from_bitmap(mut bitmap: Bitmap, colour: impl Fn(u32) -> u32) -> Picture {
        let bounds = bitmap.bounds();
        bitmap.pixels.iter_mut().for_each(|pixel| *pixel = colour(*pixel));
        Picture { width: bounds.width as u32, height: bounds.height as u32, pixels: bitmap.pixels }
    }

    /// The picture with each pixel repeated so many times across and down, inside a border of a colour.
    pub fn framed(&self, (across, down): (usize, usize), margin: usize, colour: u32) -> Picture {
        let inner = across * self.width as usize;
        let (width, height) = (inner + 2 * margin, down * self.height as usize + 2 * margin);
        let mut pixels = vec![colour; width * height];
        let bands = pixels[margin * width..].chunks_mut(down * width);
        for (band, row) in bands.zip(self.pixels.chunks(self.width as usize)) {
            band[margin..][..inner].chunks_mut(across).zip(row).for_each(|(to, &pixel)| to.fill(pixel));
            (1..down).for_each(|copy| band.copy_within(..width, copy * width));
        }
        Picture { width: width as u32, height: height as u32, pixels }
    }

    pub fn bounds(&self) -> Rect {
        Rect::new(0, 0, self.width as i32, self.height as i32)
    }

    /// Lays a bitmap over the picture. Only its pixels that are [`OPAQUE`] show.
    pub fn lay(&mut self, bitmap: &Bitmap, at: Point) {
        let area = bitmap.bounds().moved(at).intersect(self.bounds());
        for y in (area.y..area.bottom()).filter(|_| area.width > 0) {
            let row = &mut self.pixels[y as usize * self.width as usize + area.x as usize..][..area.width as usize];
            let over = &bitmap.pixels[bitmap.index((area.x - at.0, y - at.1))..];
            row.iter_mut()
                .zip(over)
                .filter(|(_, over)| *over & OPAQUE != 0)
                .for_each(|(to, over)| *to = over & 0xFF_FFFF);
        }
    }

    pub fn to_bitmap(&self, pixel: impl Fn(u32) -> u32) -> Bitmap {
        let mut bitmap = Bitmap::new(self.width as i32, self.height as i32);
        bitmap.pixels = self.pixels.iter().map(|&colour| pixel(colour)).collect();
        bitmap
    }

    pub fn commonest_colour(&self) -> u32 {
        let mut uses = std::collections::BTreeMap::<u32, usize>::new();
        self.pixels.chunk_by(|a, b| a == b).for_each(|run| *uses.entry(run[0]).or_default() += run.len());
        uses.into_iter().max_by_key(|&(_, count)| count).map_or(0, |(colour, _)| colour)
    }

    pub(super) fn rgb_bytes(&self) -> Vec<u8> {
        self.pixels.iter().flat_map(|pixel| [(pixel >> 16) as u8, (pixel >> 8) as u8, *pixel as u8]).collect()
    }

    /// A PNG file, with a comment if one is given.
    pub fn to_png(&self, comment: Option<&str>) -> std::io::Result<Vec<u8>> {
        let mut file = Vec::new();
        let mut encoder = png::Encoder::new(&mut file, self.width, self.height);
        encoder.set_color(png::ColorType::Rgb);
        if let Some(comment) = comment {
            encoder.add_text_chunk("Comment".into(), comment.into())?;
        }
        let mut writer = encoder.write_header()?;
        writer.write_image_data(&self.rgb_bytes())?;
        writer.finish()?;
        Ok(file)
    }

    /// The picture in a PNG file, and its comment.
    pub fn from_png(file: &[u8]) -> std::io::Result<(Picture, String)> {
        let mut decoder = png::Decoder::new(std::io::Cursor::new(file));
        decoder.set_transformations(png::Transformations::normalize_to_color8());
        let mut reader = decoder.read_info()?;
        let (width, height) = reader.info().size();
        let size = reader.output_buffer_size().filter(|_| width.max(height) <= Picture::LARGEST);
        let mut bytes = vec![0; size.ok_or(std::io::Error::other("the picture is too large"))?];
        let samples = reader.next_frame(&mut bytes)?.color_type.samples();
        let colour = |pixel: &[u8]| match *pixel {
            [red, green, blue, ..] => u32::from_be_bytes([0, red, green, blue]),
            _ => u32::from(pixel[0]) * 0x01_0101,
        };
        let pixels = bytes.chunks_exact(samples).map(colour).collect();
        let comment = reader.info().uncompressed_latin1_text.iter().find(|chunk| chunk.keyword == "Comment");
        Ok((Picture { width, height, pixels }, comment.map_or(String::new(), |chunk| chunk.text.clone())))
    }

    /// An Encapsulated PostScript file, at a point to the pixel.
    pub fn to_eps(&self) -> String {
        let Picture { width, height, .. } = self;
        let mut file = format!(
            "%!PS-Adobe-3.0 EPSF-3.0\n%%BoundingBox: 0 0 {width} {height}\n%%EndComments\ngsave\n{width} {height} scale\n\
             /row {width} 3 mul string def\n{width} {height} 8 [{width} 0 0 -{height} 0 {height}]\n\
             {{currentfile row readhexstring pop}} false 3 colorimage\n"
        );
        for line in self.pixels.chunks(12) {
            let digit = |pixel: u32, place: u32| char::from_digit(pixel >> (4 * place) & 15, 16);
            file.extend(line.iter().flat_map(|&pixel| (0..6).rev().filter_map(move |place| digit(pixel, place))));
            file.push('\n');
        }
        file + "grestore\nshowpage\n%%EOF\n"
    }
}
