//! IFF ILBM pictures.

use crate::graphics::{Bitmap, Picture, narrow, widen};

const HALF_BRIGHT: u32 = 0x80;
const HOLD_AND_MODIFY: u32 = 0x800;

pub struct Ilbm {
    /// Pens; or with 24 planes, colours with red in the lowest byte.
    pub bitmap: Bitmap,
    pub planes: u32,
    /// Four bits each of red, green and blue.
    pub colours: Vec<u16>,
    /// The Amiga's display modes.
    pub modes: u32,
}

type Damage = &'static str;

fn chunks(mut bytes: &[u8]) -> impl Iterator<Item = (&[u8], &[u8])> {
    std::iter::from_fn(move || {
        let (header, rest) = bytes.split_first_chunk::<8>()?;
        let length = (u32::from_be_bytes([header[4], header[5], header[6], header[7]]) as usize).min(rest.len());
        bytes = rest.get(length + length % 2..).unwrap_or_default();
        Some((&header[..4], &rest[..length]))
    })
}

impl Ilbm {
    /// With pens if an Amiga's colour registers can hold the picture, and otherwise with 24 planes.
    pub fn of(picture: &Picture) -> Ilbm {
        let used: std::collections::BTreeSet<u32> = picture.pixels.iter().copied().collect();
        if used.len() > 256 || used.iter().any(|&rgb| widen(narrow(rgb)) != rgb) {
            return Ilbm {
                bitmap: picture.to_bitmap(|rgb| rgb.swap_bytes() >> 8),
                planes: 24,
                colours: Vec::new(),
                modes: 0,
            };
        }
        let colours: Vec<u16> = used.into_iter().map(narrow).collect();
        let bitmap = picture.to_bitmap(|rgb| colours.partition_point(|&colour| colour < narrow(rgb)) as u32);
        Ilbm { bitmap, planes: colours.len().next_power_of_two().ilog2().max(1), colours, modes: 0 }
    }

    pub fn decode(file: &[u8]) -> Result<Ilbm, Damage> {
        let form =
            chunks(file).next().filter(|(name, _)| name == b"FORM").and_then(|(_, form)| form.strip_prefix(b"ILBM"));
        let form = form.ok_or("it is not an IFF ILBM picture")?;
        let chunk = |wanted: &[u8]| chunks(form).find(|&(name, _)| name == wanted).map(|(_, data)| data);
        let header = chunk(b"BMHD").and_then(<[u8]>::first_chunk::<20>).ok_or("the picture has no header")?;
        let [width, height] = [0, 2].map(|at| usize::from(u16::from_be_bytes([header[at], header[at + 1]])));
        let (planes, has_mask, compression) = (usize::from(header[8]), header[9] == 1, header[10]);
        if !(1..=Picture::LARGEST as usize).contains(&width.min(height))
            || width.max(height) > Picture::LARGEST as usize
        {
            return Err("the picture has no size, or is too large");
        }
        if !matches!(planes, 1..=8 | 24) || compression > 1 {
            return Err("the picture is of a kind that an Amiga could not show");
        }
        let row_bytes = width.div_ceil(16) * 2;
        let line_bytes = row_bytes * (planes + usize::from(has_mask));
        let body = chunk(b"BODY").ok_or("the picture has no pixels")?;
        let body = if compression == 1 { unpack(body, line_bytes * height) } else { body.to_vec() };
        if body.len() < line_bytes * height {
            return Err("the picture is cut short");
        }
        let mut bitmap = Bitmap::new(width as i32, height as i32);
        for (pixels, line) in bitmap.pixels_mut().chunks_mut(width).zip(body.chunks(line_bytes)) {
            for (plane, row) in line.chunks(row_bytes).take(planes).enumerate() {
                pixels
                    .iter_mut()
                    .enumerate()
                    .for_each(|(x, pixel)| *pixel |= u32::from(row[x / 8] >> (7 - x % 8) & 1) << plane);
            }
        }
        let colour = |rgb: &[u8]| narrow(u32::from_be_bytes([0, rgb[0], rgb[1], rgb[2]]));
        let colours: Vec<u16> = chunk(b"CMAP").unwrap_or_default().chunks_exact(3).take(256).map(colour).collect();
        // The oldest files have no CAMG, and six planes then meant one of these two.
        let guess = match (planes, colours.len()) {
            (6, 1..=16) => HOLD_AND_MODIFY,
            (6, 17..=32) => HALF_BRIGHT,
            _ => 0,
        };
        let modes = chunk(b"CAMG").and_then(<[u8]>::first_chunk).map_or(guess, |modes| u32::from_be_bytes(*modes));
        Ok(Ilbm { bitmap, planes: planes as u32, colours, modes })
    }

    fn is_ham(&self) -> bool {
        self.modes & HOLD_AND_MODIFY != 0 && (5..=8).contains(&self.planes)
    }

    /// The colour of each pen; `None` if the pixels are not simply pens.
    pub fn pen_colours(&self) -> Option<Vec<u16>> {
        let mut colours = self.colours.clone();
        if self.modes & HALF_BRIGHT != 0 && self.planes == 6 {
            colours.resize(32, 0);
            colours.extend(colours.clone().iter().map(|colour| colour >> 1 & 0x777));
        }
        (self.planes <= 8 && !self.is_ham()).then_some(colours)
    }

    pub fn picture(&self) -> Picture {
        let colours = self.pen_colours().unwrap_or_else(|| self.colours.clone());
        let pen = |pen: u32| colours.get(pen as usize).copied().map_or(0, widen);
        if self.planes == 24 {
            return Picture::of(&self.bitmap, |pixel| pixel.swap_bytes() >> 8);
        }
        if !self.is_ham() {
            return Picture::of(&self.bitmap, pen);
        }
        let (mut picture, bits) = (Picture::of(&self.bitmap, |pixel| pixel), self.planes - 2);
        for row in picture.pixels.chunks_mut(picture.width as usize) {
            let mut held = pen(0);
            for pixel in row {
                let value = *pixel & ((1 << bits) - 1);
                let modify = |shift: u32| held & !(0xFF << shift) | (value * 255 / ((1 << bits) - 1)) << shift;
                held = [pen(value), modify(0), modify(16), modify(8)][(*pixel >> bits) as usize % 4];
                *pixel = held;
            }
        }
        picture
    }

    /// `stretch` is how much wider and taller than a hires, interlaced pixel the picture's are.
    pub fn encode(&self, stretch: (u32, u32)) -> Vec<u8> {
        let bounds = self.bitmap.bounds();
        let size = [bounds.width, bounds.height].map(|size| (size as u16).to_be_bytes()).concat();
        let aspect = [10 * stretch.0 as u8, 11 * stretch.1 as u8];
        let header = [&size[..], &[0; 4], &[self.planes as u8, 0, 1, 0, 0, 0], &aspect, &size].concat();
        let colours: Vec<u8> =
            self.colours.iter().flat_map(|&colour| widen(colour).to_be_bytes().into_iter().skip(1)).collect();
        let mut body = Vec::new();
        for pixels in self.bitmap.pixels().chunks(bounds.width.max(1) as usize) {
            for plane in 0..self.planes {
                let mut row = vec![0; pixels.len().div_ceil(16) * 2];
                pixels
                    .iter()
                    .enumerate()
                    .for_each(|(x, pixel)| row[x / 8] |= ((pixel >> plane & 1) as u8) << (7 - x % 8));
                pack(&row, &mut body);
            }
        }
        let chunk = |name: &[u8], data: &[u8]| {
            [name, &(data.len() as u32).to_be_bytes(), data, &[0][..data.len() % 2]].concat()
        };
        let chunks = [
            chunk(b"BMHD", &header),
            if colours.is_empty() { Vec::new() } else { chunk(b"CMAP", &colours) },
            chunk(b"CAMG", &self.modes.to_be_bytes()),
            chunk(b"BODY", &body),
        ];
        chunk(b"FORM", &[b"ILBM".to_vec(), chunks.concat()].concat())
    }
}

/// ByteRun1, as far as so many bytes.
fn unpack(mut packed: &[u8], length: usize) -> Vec<u8> {
    let mut bytes = Vec::new();
    while let Some((&count, rest)) = packed.split_first().filter(|_| bytes.len() < length) {
        let taken = match count as i8 {
            -128 => 0,
            ..0 => 1,
            _ => usize::from(count) + 1,
        };
        let Some((run, rest)) = rest.split_at_checked(taken) else { break };
        bytes.extend(run.iter().cycle().take(if count > 128 { 257 - usize::from(count) } else { taken }));
        packed = rest;
    }
    bytes
}

fn pack(mut row: &[u8], packed: &mut Vec<u8>) {
    while let Some(&first) = row.first() {
        let repeats = row.iter().take(128).take_while(|&&byte| byte == first).count();
        let literal = row.windows(3).position(|three| three == [three[0]; 3]).unwrap_or(row.len()).min(128);
        if repeats >= 3 {
            packed.extend([(257 - repeats) as u8, first]);
        } else {
            packed.push(literal as u8 - 1);
            packed.extend(&row[..literal]);
        }
        row = &row[if repeats >= 3 { repeats } else { literal }..];
    }
}

#[cfg(any(test, fuzzing))]
pub fn fuzz_picture(bytes: &[u8]) {
    let _ = Ilbm::decode(bytes).map(|ilbm| ilbm.picture());
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sample() -> Ilbm {
        let mut random = fastrand::Rng::with_seed(1985);
        let mut bitmap = Bitmap::new(1100, 3);
        bitmap.pixels_mut().iter_mut().skip(1200).for_each(|pixel| *pixel = random.u32(0..32));
        Ilbm { bitmap, planes: 5, colours: (0..32).map(|pen| pen * 100).collect(), modes: 0 }
    }

    #[test]
    fn a_picture_comes_back_as_it_was() {
        let back = Ilbm::decode(&sample().encode((1, 1))).unwrap();
        assert!(back.picture() == sample().picture());
    }

    #[test]
    fn damage_is_refused_or_survived() {
        let (file, mut random) = (sample().encode((1, 1)), fastrand::Rng::with_seed(1));
        assert!((0..file.len() - 2).step_by(7).all(|length| Ilbm::decode(&file[..length]).is_err()));
        let decodes = |_: &usize| {
            let mut damaged = file.clone();
            damaged[random.usize(..170)] = random.u8(..);
            Ilbm::decode(&damaged).map(|ilbm| ilbm.picture()).is_ok()
        };
        assert!((1..500).contains(&(0..500).filter(decodes).count()));
    }
}
