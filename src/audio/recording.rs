//! Sound to a WAV file. The samples go to a nameless file as they are made, which takes the name at the end.

use super::{Cue, Mixer, Sink};
use hound::{SampleFormat, WavSpec, WavWriter};
use std::fs::File;
use std::io::{self, BufWriter, Seek};
use std::path::{Path, PathBuf};
use std::time::Duration;

const RATE: u32 = 44_100;
/// What comes later than this is not recorded.
const LONGEST: Duration = Duration::from_secs(3600);

type Writer = WavWriter<BufWriter<File>>;

pub struct Recording {
    path: PathBuf,
    mixer: Mixer,
    /// The nameless file and its writer; or the first failure, which is reported at the end.
    output: io::Result<(File, Writer)>,
}

fn open(path: &Path) -> io::Result<(File, Writer)> {
    let beside = std::path::absolute(path).and_then(|path| tempfile::tempfile_in(path.parent().unwrap_or(&path)));
    let file = beside.or_else(|_| tempfile::tempfile())?;
    let spec = WavSpec { channels: 2, sample_rate: RATE, bits_per_sample: 16, sample_format: SampleFormat::Int };
    let writer = WavWriter::new(BufWriter::new(file.try_clone()?), spec).map_err(io::Error::other)?;
    Ok((file, writer))
}

impl Recording {
    pub fn new(path: PathBuf) -> Recording {
        Recording { output: open(&path), path, mixer: Mixer::new(RATE) }
    }

    fn record_until(&mut self, time: Duration) {
        let Ok((_, writer)) = &mut self.output else { return };
        let frames = self.mixer.position()..self.mixer.frames_in(time.min(LONGEST));
        let mut levels = frames.flat_map(|_| self.mixer.next_frame());
        if let Err(error) = levels.try_for_each(|level| writer.write_sample((level * 32767.0) as i16)) {
            self.output = Err(io::Error::other(error));
        }
    }
}

impl Sink for Recording {
    fn play(&mut self, cue: Cue, start: Duration, now: Duration) {
        self.record_until(now);
        if start < LONGEST && self.output.is_ok() {
            self.mixer.add(cue, self.mixer.frames_in(start));
        }
    }

    fn silence(&mut self, now: Duration) {
        self.record_until(now);
        self.mixer.silence();
    }

    fn finish(mut self: Box<Self>, end: Duration) -> io::Result<()> {
        self.record_until(end);
        let (mut file, writer) = self.output?;
        writer.finalize().map_err(io::Error::other)?;
        file.rewind()?;
        crate::storage::replace_with(&self.path, &mut file)
    }
}
