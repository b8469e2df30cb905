//! Sound to the computer's own output, through cpal.

use crate::audio::{Cue, Mixer, Sink};
use cpal::traits::{DeviceTrait, HostTrait, StreamTrait};
use cpal::{ErrorKind, FromSample, SampleFormat, SizedSample};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

/// Notes are heard this long after their time, so that one which the engine hands over a little late leaves no gap.
const DELAY: Duration = Duration::from_millis(60);
/// How far the stream may get ahead of the clock. Only a device that is really a file tries to.
const LEAD: Duration = Duration::from_millis(500);

pub struct Speakers {
    mixer: Arc<Mutex<Mixer>>,
    /// A time on the machine's clock, and the frame at which it is heard.
    anchor: Option<(Duration, u64)>,
    lost: Arc<AtomicBool>,
    _stream: cpal::Stream,
}

fn lock(mixer: &Mutex<Mixer>) -> MutexGuard<'_, Mixer> {
    mixer.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Speakers {
    pub fn open() -> Result<Speakers, String> {
        // Otherwise ALSA prints a page of complaints where there is no sound card.
        #[cfg(target_os = "linux")]
        let _quiet = alsa::Output::local_error_handler();
        let device = cpal::default_host().default_output_device().ok_or("none was found")?;
        let supported = device.default_output_config().map_err(|error| error.to_string())?;
        let config = supported.config();
        let mixer = Arc::new(Mutex::new(Mixer::new(config.sample_rate)));
        let (format, lost) = (supported.sample_format(), Arc::new(AtomicBool::new(false)));
        let build = builder(format).ok_or(format!("it takes only {format} samples"))?;
        let stream = build(&device, config, mixer.clone(), lost.clone());
        let stream = stream.and_then(|stream| stream.play().map(|()| stream)).map_err(|error| error.to_string())?;
        Ok(Speakers { mixer, anchor: None, lost, _stream: stream })
    }
}

type Builder =
    fn(&cpal::Device, cpal::StreamConfig, Arc<Mutex<Mixer>>, Arc<AtomicBool>) -> Result<cpal::Stream, cpal::Error>;

/// What opens a stream of a format; `None` for those whose samples are no levels, as DSD's are not.
fn builder(format: SampleFormat) -> Option<Builder> {
    Some(match format {
        SampleFormat::I8 => stream::<i8>,
        SampleFormat::I16 => stream::<i16>,
        SampleFormat::I24 => stream::<cpal::I24>,
        SampleFormat::I32 => stream::<i32>,
        SampleFormat::I64 => stream::<i64>,
        SampleFormat::U8 => stream::<u8>,
        SampleFormat::U16 => stream::<u16>,
        SampleFormat::U24 => stream::<cpal::U24>,
        SampleFormat::U32 => stream::<u32>,
        SampleFormat::U64 => stream::<u64>,
        SampleFormat::F32 => stream::<f32>,
        SampleFormat::F64 => stream::<f64>,
        _ => return None,
    })
}

fn stream<T: SizedSample + FromSample<f32>>(
    device: &cpal::Device,
    config: cpal::StreamConfig,
    mixer: Arc<Mutex<Mixer>>,
    lost: Arc<AtomicBool>,
) -> Result<cpal::Stream, cpal::Error> {
    let opened = Instant::now();
    let fill = move |buffer: &mut [T], _: &cpal::OutputCallbackInfo| {
        let played = Duration::from_secs_f64(lock(&mixer).position() as f64 / f64::from(config.sample_rate));
        std::thread::sleep(played.saturating_sub(opened.elapsed().mul_f64(1.001) + LEAD));
        let mut mixer = lock(&mixer);
        for frame in buffer.chunks_mut(config.channels.max(1).into()) {
            let [left, right] = mixer.next_frame();
            let levels = if frame.len() == 1 { [(left + right) / 2.0, 0.0] } else { [left, right] };
            frame
                .iter_mut()
                .zip(levels.into_iter().chain(std::iter::repeat(0.0)))
                .for_each(|(out, level)| *out = T::from_sample(level));
        }
    };
    // A device that vanishes ends nothing but its stream: programs keep their timing by the clock.
    let note_loss = move |error: cpal::Error| {
        let is_passing = matches!(error.kind(), ErrorKind::Xrun | ErrorKind::DeviceChanged | ErrorKind::RealtimeDenied);
        lost.fetch_or(!is_passing, Ordering::Relaxed);
    };
    device.build_output_stream(config, fill, note_loss, None)
}

impl Sink for Speakers {
    fn play(&mut self, cue: Cue, start: Duration, now: Duration) {
        let mut mixer = lock(&self.mixer);
        let frame = |mixer: &Mixer, (time, frame): (Duration, u64), at: Duration| {
            frame + mixer.frames_in(at.saturating_sub(time))
        };
        // The two clocks are tied afresh whenever one has run away from the other.
        let window = mixer.position()..mixer.position() + mixer.frames_in(LEAD);
        let holds = |&anchor: &(Duration, u64)| {
            frame(&mixer, anchor, start) >= window.start && frame(&mixer, anchor, now) < window.end
        };
        let anchor = self.anchor.filter(holds).unwrap_or((now.min(start), mixer.position() + mixer.frames_in(DELAY)));
        self.anchor = Some(anchor);
        let start = frame(&mixer, anchor, start);
        mixer.add(cue, start);
    }

    fn silence(&mut self, _now: Duration) {
        lock(&self.mixer).silence();
    }

    fn delay(&self) -> Duration {
        DELAY * 4
    }

    fn is_lost(&self) -> bool {
        self.lost.load(Ordering::Relaxed)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use SampleFormat::*;

    #[test]
    fn every_format_whose_samples_are_levels_can_be_opened() {
        let formats = [I8, I16, I24, I32, I64, U8, U16, U24, U32, U64, F32, F64, DsdU8];
        assert_eq!(formats.into_iter().filter(|&format| builder(format).is_none()).collect::<Vec<_>>(), [DsdU8]);
    }
}
