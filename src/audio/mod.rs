//! Sound: notes placed on the machine's clock, and the mixing of them. Nothing here knows a device.

mod mixer;
mod recording;

pub use mixer::Mixer;
pub use recording::Recording;

use std::sync::Arc;
use std::time::Duration;

/// Paula's clock in an NTSC Amiga, and the shortest period at which it can fetch samples.
const PAULA_HZ: f64 = 3_579_545.0;
const LEAST_PERIOD: f64 = 124.0;

/// Paula's four channels, and one for tones and speech. Each plays one note at a time.
pub const CHANNELS: usize = 5;
const CENTRE: usize = 4;

#[derive(Clone)]
pub struct Note {
    pub channel: usize,
    /// From -1 to 1. They are played round and round for as long as the note lasts.
    samples: Arc<[f32]>,
    /// Samples a second.
    rate: f64,
    /// Left and right.
    gains: [f32; 2],
    /// `None` for until the channel's next note.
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

    /// A WAV file of sixteen-bit samples in one channel. Its header need not know its length.
    pub fn from_wav(file: &[u8]) -> Option<Note> {
        let reader = hound::WavReader::new(file).ok()?;
        let rate = Some(f64::from(reader.spec().sample_rate)).filter(|&rate| rate > 0.0)?;
        let samples: Arc<[f32]> = reader
            .into_inner()
            .chunks_exact(2)
            .map(|pair| f32::from(i16::from_le_bytes([pair[0], pair[1]])) / 32768.0)
            .collect();
        Some(Note {
            channel: CENTRE,
            length: Some(Duration::from_secs_f64(samples.len() as f64 / rate)),
            samples,
            rate,
            gains: [0.8; 2],
        })
    }
}

/// Where notes go. Times are on the machine's clock, and a channel's notes come in order.
pub trait Sink {
    fn play(&mut self, note: Note, start: Duration, now: Duration);
    /// Ends all notes.
    fn silence(&mut self, now: Duration);
    /// How long after its time a note is heard.
    fn delay(&self) -> Duration {
        Duration::ZERO
    }
    /// There will be no more, and the last note ends at `end`.
    fn finish(self: Box<Self>, _end: Duration) -> std::io::Result<()> {
        Ok(())
    }
}
