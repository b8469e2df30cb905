//! Sound: notes placed on the machine's clock, and the mixing of them. Nothing here knows a device.

pub mod midi;
mod mixer;
mod recording;
mod wav;

pub use mixer::Mixer;
pub use recording::Recording;

use std::ops::{Range, RangeInclusive};
use std::sync::Arc;
use std::time::Duration;

/// Paula's clock in an NTSC Amiga, and the shortest period at which it can fetch samples.
const PAULA_HZ: f64 = 3_579_545.0;
const LEAST_PERIOD: f64 = 124.0;

/// The mixer's channels: Paula's four, one for tones and speech, and those that the next constants name. Each plays one
/// note at a time.
pub const CHANNELS: usize = CLIPS.end;
pub const CENTRE: usize = 4;
pub const WAVE: usize = 5;
/// The synthesizer's channel. A note on it ends all that the synthesizer was to play.
pub const MIDI: usize = 6;
pub const CLIPS: Range<usize> = 7..32;

pub enum Cue {
    Note(Note),
    Midi(midi::Message),
}

pub fn all_notes_off() -> impl Iterator<Item = midi::Message> {
    (0xB0..0xC0).map(|status| [status, 123, 0])
}

#[derive(Clone)]
pub struct Note {
    pub channel: usize,
    /// From -1 to 1. They are played round and round for as long as the note lasts.
    samples: Arc<[f32]>,
    /// Samples a second.
    rate: f64,
    /// The loudness on the left and on the right.
    gains: [f32; 2],
    /// How long it lasts; `None` if it goes on until the channel's next note.
    pub length: Option<Duration>,
}

impl Note {
    /// Channels 0 and 3 are on the left, and 1 and 2 on the right. Volume runs to 64, and 0 cycles never end.
    pub fn paula(channel: usize, bytes: &[u8], period: f64, volume: f64, cycles: f64) -> Note {
        let (rate, gain) = (PAULA_HZ / period.max(LEAST_PERIOD), volume.min(64.0) as f32 / 128.0);
        Note {
            channel,
            samples: bytes.iter().map(|&byte| f32::from(byte as i8) / 128.0).collect(),
            rate,
            gains: if matches!(channel, 0 | 3) { [gain, 0.0] } else { [0.0, gain] },
            length: (cycles > 0.0).then(|| Duration::from_secs_f64(bytes.len() as f64 * cycles / rate)),
        }
    }

    /// A square wave, as a small loudspeaker beeps.
    pub fn tone(hertz: f64, length: Duration) -> Note {
        Note { channel: CENTRE, samples: [1.0, -1.0].into(), rate: 2.0 * hertz, gains: [0.25; 2], length: Some(length) }
    }

    /// A note that plays some samples through a small loudspeaker.
    pub fn beeper(samples: Arc<[f32]>, rate: f64, length: Duration) -> Note {
        Note { samples, rate, ..Note::tone(0.0, length) }
    }

    /// A note of no length, which ends whatever its channel is playing.
    pub fn rest(channel: usize) -> Note {
        Note { channel, ..Note::tone(0.0, Duration::ZERO) }
    }

    pub fn part(&self, channel: usize, times: RangeInclusive<Duration>) -> Note {
        let index = |time: &Duration| ((time.as_secs_f64() * self.rate).round() as usize).min(self.samples.len());
        let samples = self.samples[index(times.start())..index(times.end())].into();
        Note { channel, samples, length: Some(*times.end() - *times.start()), ..*self }
    }

    /// A WAV file, with its channels mixed into one. Its header need not know its length.
    pub fn from_wav(file: &[u8]) -> Option<Note> {
        let (rate, samples) = wav::read(file)?;
        Some(Note {
            channel: CENTRE,
            length: Some(Duration::from_secs_f64(samples.len() as f64 / rate)),
            samples: samples.into(),
            rate,
            gains: [0.8; 2],
        })
    }
}

/// Where notes go. Times are on the machine's clock, and a channel's notes come in order.
pub trait Sink {
    fn play(&mut self, cue: Cue, start: Duration, now: Duration);
    /// Ends all notes.
    fn silence(&mut self, now: Duration);
    /// Whether its device has gone.
    fn is_lost(&self) -> bool {
        false
    }
    /// How long after its time a note is heard.
    fn delay(&self) -> Duration {
        Duration::ZERO
    }
    /// Says that no more notes will come, and that the last note ends at `end`.
    fn finish(self: Box<Self>, _end: Duration) -> std::io::Result<()> {
        Ok(())
    }
}
