//! Sound to a WAV file.

use super::{Cue, Mixer, Sink};
use std::io::{self, Cursor};
use std::path::PathBuf;
use std::time::Duration;

const RATE: u32 = 44_100;
/// What comes later than this is not recorded.
const LONGEST: Duration = Duration::from_secs(3600);

pub struct Recording {
    path: PathBuf,
    mixer: Mixer,
    samples: Vec<i16>,
}

impl Recording {
    pub fn new(path: PathBuf) -> Recording {
        Recording { path, mixer: Mixer::new(RATE), samples: Vec::new() }
    }

    fn record_until(&mut self, time: Duration) {
        for _ in self.mixer.position()..self.mixer.frames_in(time.min(LONGEST)) {
            self.samples.extend(self.mixer.next_frame().map(|level| (level * 32767.0) as i16));
        }
    }
}

impl Sink for Recording {
    fn play(&mut self, cue: Cue, start: Duration, now: Duration) {
        self.record_until(now);
        if start < LONGEST {
            self.mixer.add(cue, self.mixer.frames_in(start));
        }
    }

    fn silence(&mut self, now: Duration) {
        self.record_until(now);
        self.mixer.silence();
    }

    fn finish(mut self: Box<Self>, end: Duration) -> io::Result<()> {
        self.record_until(end);
        let spec = hound::WavSpec {
            channels: 2,
            sample_rate: RATE,
            bits_per_sample: 16,
            sample_format: hound::SampleFormat::Int,
        };
        let mut file = Cursor::new(Vec::new());
        let mut writer = hound::WavWriter::new(&mut file, spec).map_err(io::Error::other)?;
        self.samples
            .iter()
            .try_for_each(|&sample| writer.write_sample(sample))
            .and_then(|()| writer.finalize())
            .map_err(io::Error::other)?;
        crate::storage::write_whole(&self.path, file.get_ref())
    }
}
