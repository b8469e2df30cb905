//! Films, as GIF files. A thread encodes the frames as they come, into a temporary file.

use super::{Picture, Rect};
use crossbeam_channel::{Receiver, Sender};
use std::fs::File;
use std::io::{self, BufWriter, Seek, SeekFrom, Write};
use std::thread::JoinHandle;
use std::time::Duration;

/// How many frames' time the last picture stays for, before the film starts again.
const LAST_FRAMES: u64 = 50;
/// Where a GIF file gives its width and height.
const SIZE_IN_HEADER: u64 = 6;

pub struct Film {
    /// Each picture goes with the number of the frame from which it is shown.
    pictures: Sender<(u64, Picture)>,
    encoder: JoinHandle<io::Result<File>>,
}

impl Film {
    pub const FRAME: Duration = Duration::from_millis(40);

    pub fn start() -> io::Result<Film> {
        let (file, (pictures, arriving)) = (tempfile::tempfile()?, crossbeam_channel::bounded(4));
        Ok(Film { pictures, encoder: std::thread::Builder::new().spawn(move || encode(&arriving, file))? })
    }

    /// Shows a picture from a time on. It takes the place of an earlier one within the same frame.
    pub fn add(&self, time: Duration, picture: Picture) {
        // If the encoder has failed, `finish` says why.
        let _ = self.pictures.send(((time.as_millis() / Film::FRAME.as_millis()) as u64, picture));
    }

    /// The whole file, ready to be read.
    pub fn finish(self) -> io::Result<File> {
        drop(self.pictures);
        self.encoder.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    }
}

fn encode(pictures: &Receiver<(u64, Picture)>, mut file: File) -> io::Result<File> {
    let mut encoder = gif::Encoder::new(BufWriter::new(&mut file), 1, 1, &[0; 6]).map_err(io::Error::other)?;
    encoder.set_repeat(gif::Repeat::Infinite).map_err(io::Error::other)?;
    let (mut shown, mut waiting) = (Picture { width: 0, height: 0, pixels: Vec::new() }, pictures.recv().ok());
    while let Some((start, mut picture)) = waiting {
        waiting = None;
        for (frame, next) in pictures.iter() {
            if frame <= start {
                picture = next;
            } else if next != picture {
                waiting = Some((frame, next));
                break;
            }
        }
        let picture = padded(&picture, (shown.width, shown.height));
        let mut frame = frame_of(&picture, changed_area(&shown, &picture));
        let frames = waiting.as_ref().map_or(LAST_FRAMES, |&(end, _)| end - start);
        frame.delay = frames.saturating_mul(Film::FRAME.as_millis() as u64 / 10).min(u16::MAX.into()) as u16;
        encoder.write_frame(&frame).map_err(io::Error::other)?;
        shown = picture;
    }
    encoder.into_inner().map_err(io::Error::other)?.flush()?;
    // The film is as large as its largest picture, which is known only now.
    file.seek(SeekFrom::Start(SIZE_IN_HEADER))?;
    file.write_all([shown.width, shown.height].map(|side| (side as u16).to_le_bytes()).as_flattened())?;
    file.rewind().map(|()| file)
}

/// The picture with enough black to its right and below it to be at least so large.
fn padded(picture: &Picture, (width, height): (u32, u32)) -> Picture {
    let (width, height) = (width.max(picture.width), height.max(picture.height));
    let mut pixels = vec![0; width as usize * height as usize];
    let rows = pixels.chunks_mut(width as usize).zip(picture.pixels.chunks(picture.width as usize));
    rows.for_each(|(to, from)| to[..from.len()].copy_from_slice(from));
    Picture { width, height, pixels }
}

fn changed_area(old: &Picture, new: &Picture) -> Rect {
    if old.bounds() != new.bounds() {
        return new.bounds();
    }
    let rows = (0..).zip(old.pixels.chunks(old.width as usize).zip(new.pixels.chunks(new.width as usize)));
    let changed = rows.filter(|(_, (old, new))| old != new).filter_map(|(y, (old, new))| {
        let differences = || old.iter().zip(new).map(|(old, new)| old != new);
        Some(Rect::spanning(
            (differences().position(|it| it)? as i32, y),
            (differences().rposition(|it| it)? as i32, y),
        ))
    });
    changed.reduce(Rect::union).unwrap_or(Rect::new(0, 0, 1, 1))
}

fn frame_of(picture: &Picture, area: Rect) -> gif::Frame<'static> {
    let rows = picture.pixels.chunks(picture.width as usize).skip(area.y as usize).take(area.height as usize);
    let pixels = rows.flat_map(|row| &row[area.x as usize..area.right() as usize]).copied().collect();
    let part = Picture { width: area.width as u32, height: area.height as u32, pixels };
    let frame = gif::Frame::from_rgb_speed(area.width as u16, area.height as u16, &part.rgb_bytes(), 10);
    gif::Frame { left: area.x as u16, top: area.y as u16, ..frame }
}
