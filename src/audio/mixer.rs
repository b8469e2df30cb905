//! Turns notes into stereo frames.

use super::Note;
use std::ops::Range;
use std::time::Duration;

pub struct Mixer {
    /// Frames a second.
    rate: u32,
    /// The next frame to be made.
    position: u64,
    voices: Vec<(Note, Range<u64>)>,
}

impl Mixer {
    pub fn new(rate: u32) -> Mixer {
        Mixer { rate, position: 0, voices: Vec::new() }
    }

    pub fn position(&self) -> u64 {
        self.position
    }

    pub fn frames_in(&self, time: Duration) -> u64 {
        (time.as_secs_f64() * f64::from(self.rate)).round() as u64
    }

    /// Starts a note at a frame, where it cuts short whatever its channel is playing.
    pub fn add(&mut self, note: Note, start: u64) {
        let earlier = self.voices.iter_mut().filter(|(other, _)| other.channel == note.channel);
        earlier.for_each(|(_, frames)| frames.end = frames.end.min(start));
        let end = note.length.map_or(u64::MAX, |length| start.saturating_add(self.frames_in(length)));
        self.voices.extend((!note.samples.is_empty()).then_some((note, start..end)));
    }

    pub fn silence(&mut self) {
        self.voices.clear();
    }

    /// Each sample is held until the next, as Paula holds it.
    pub fn next_frame(&mut self) -> [f32; 2] {
        let now = self.position;
        self.position += 1;
        self.voices.retain(|(_, frames)| frames.end > now);
        let mut frame = [0.0; 2];
        for (note, frames) in self.voices.iter().filter(|(_, frames)| frames.start <= now) {
            let index =
                ((now - frames.start) as f64 * note.rate / f64::from(self.rate)) as u64 % note.samples.len() as u64;
            frame = [0, 1].map(|side| frame[side] + note.samples[index as usize] * note.gains[side]);
        }
        frame.map(|level| level.clamp(-1.0, 1.0))
    }
}
