//! Pictures as BMP, GIF and PDF files.

use super::Picture;
use image::ImageEncoder;
use std::io::{self, Cursor};

/// How a picture goes into a GIF file.
#[derive(Default)]
pub struct GifFrame {
    /// How long the frame is shown, in hundredths of a second.
    pub delay: u16,
    /// How often the animation plays, where 0 is for ever.
    pub loops: Option<u16>,
    pub transparent: Option<u32>,
}

const GIF_TRAILER: u8 = 0x3B;

impl Picture {
    /// A BMP or PNG file, or the first picture of a GIF file.
    pub fn from_file(bytes: &[u8]) -> io::Result<Picture> {
        let mut reader = image::ImageReader::new(Cursor::new(bytes)).with_guessed_format()?;
        let mut limits = image::Limits::default();
        (limits.max_image_width, limits.max_image_height) = (Some(Picture::LARGEST), Some(Picture::LARGEST));
        reader.limits(limits);
        let image = reader.decode().map_err(io::Error::other)?.into_rgb8();
        let pixels =
            image.pixels().map(|&image::Rgb([red, green, blue])| u32::from_be_bytes([0, red, green, blue])).collect();
        Ok(Picture { width: image.width(), height: image.height(), pixels })
    }

    pub fn to_bmp(&self) -> io::Result<Vec<u8>> {
        let mut file = Vec::new();
        let encoder = image::codecs::bmp::BmpEncoder::new(&mut file);
        encoder
            .write_image(&self.rgb_bytes(), self.width, self.height, image::ExtendedColorType::Rgb8)
            .map_err(io::Error::other)?;
        Ok(file)
    }

    /// A GIF file of this picture; or an earlier one, with this picture as one more frame.
    pub fn to_gif(&self, how: &GifFrame, earlier: Option<&[u8]>) -> io::Result<Vec<u8>> {
        let rgba = |&pixel: &u32| (pixel << 8 | if Some(pixel) == how.transparent { 0 } else { 255 }).to_be_bytes();
        let (width, height) = (self.width as u16, self.height as u16);
        let mut frame =
            gif::Frame::from_rgba_speed(width, height, &mut self.pixels.iter().flat_map(rgba).collect::<Vec<u8>>(), 10);
        (frame.delay, frame.dispose) = (how.delay, gif::DisposalMethod::Background);
        let mut encoder = gif::Encoder::new(Vec::new(), width, height, &[]).map_err(io::Error::other)?;
        if let Some(loops) = how.loops {
            encoder
                .set_repeat(if loops == 0 { gif::Repeat::Infinite } else { gif::Repeat::Finite(loops) })
                .map_err(io::Error::other)?;
        }
        let header = encoder.get_ref().len();
        encoder.write_frame(&frame).map_err(io::Error::other)?;
        let file = encoder.into_inner().map_err(io::Error::other)?;
        match earlier {
            None => Ok(file),
            Some([frames @ .., GIF_TRAILER]) if frames.starts_with(b"GIF") => Ok([frames, &file[header..]].concat()),
            Some(_) => Err(io::Error::other("it is not a GIF file")),
        }
    }

    /// One A4 page, with the picture at 96 pixels to the inch, or as large as fits.
    pub fn to_pdf(&self) -> io::Result<Vec<u8>> {
        // The data of a PNG file is what PDF calls a Flate stream with predictors.
        let (png, mut data, mut at) = (self.to_png(None)?, Vec::new(), 8);
        while let Some(&[a, b, c, d, ref name @ ..]) = png.get(at..at + 8) {
            let length = u32::from_be_bytes([a, b, c, d]) as usize;
            data.extend(if name == b"IDAT" { &png[at + 8..][..length] } else { &[] });
            at += length + 12;
        }
        let Picture { width, height, .. } = *self;
        let scale = (523.0 / f64::from(width)).min(770.0 / f64::from(height)).min(0.75);
        let (across, down) = (f64::from(width) * scale, f64::from(height) * scale);
        let page =
            format!("{across:.2} 0 0 {down:.2} {:.2} {:.2} cm /Picture Do", (595.0 - across) / 2.0, 806.0 - down);
        let stream = |entries: &str, bytes: &[u8]| {
            [format!("<<{entries}/Length {}>>\nstream\n", bytes.len()).as_bytes(), bytes, b"\nendstream"].concat()
        };
        let image = format!(
            "/Subtype/Image/Width {width}/Height {height}/ColorSpace/DeviceRGB/BitsPerComponent 8\
             /Filter/FlateDecode/DecodeParms<</Predictor 15/Colors 3/Columns {width}>>"
        );
        let objects = [
            b"<</Type/Catalog/Pages 2 0 R>>".to_vec(),
            b"<</Type/Pages/Kids[3 0 R]/Count 1>>".to_vec(),
            b"<</Type/Page/Parent 2 0 R/MediaBox[0 0 595 842]/Contents 4 0 R/Resources<</XObject<</Picture 5 0 R>>>>>>"
                .to_vec(),
            stream("", page.as_bytes()),
            stream(&image, &data),
        ];
        let (mut file, mut index) = (b"%PDF-1.4\n".to_vec(), "xref\n0 6\n0000000000 65535 f \n".to_owned());
        for (number, object) in (1..).zip(objects) {
            index += &format!("{:010} 00000 n \n", file.len());
            file.extend([format!("{number} 0 obj\n").as_bytes(), &object, b"\nendobj\n"].concat());
        }
        file.extend(format!("{index}trailer\n<</Size 6/Root 1 0 R>>\nstartxref\n{}\n%%EOF\n", file.len()).bytes());
        Ok(file)
    }
}
