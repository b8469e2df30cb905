//! MIDI: reading files, and making sound of messages with a SoundFont or, where there is none, a plain voice.

use midly::{MetaMessage, Timing, TrackEventKind, live::LiveEvent};
use rustysynth::{SoundFont, Synthesizer, SynthesizerSettings};
use std::sync::{Arc, OnceLock};
use std::time::Duration;

pub type Message = [u8; 3];

const FOLDERS: [&str; 4] =
    ["/usr/share/sounds/sf2", "/usr/share/soundfonts", "/usr/local/share/soundfonts", "/opt/homebrew/share/soundfonts"];
const MOST_VOICES: usize = 64;
const DRUMS: u8 = 9;

/// The SoundFont that `SOUNDFONT` names, or the first that the system has.
pub fn sound_font() -> Option<&'static Arc<SoundFont>> {
    static FOUND: OnceLock<Option<Arc<SoundFont>>> = OnceLock::new();
    let find = || {
        let mut paths: Vec<_> =
            FOLDERS.iter().flat_map(std::fs::read_dir).flatten().flatten().map(|entry| entry.path()).collect();
        paths.sort();
        let paths = std::env::var_os("SOUNDFONT").map_or(paths, |path| vec![path.into()]);
        paths
            .iter()
            .find_map(|path| SoundFont::new(&mut std::io::BufReader::new(std::fs::File::open(path).ok()?)).ok())
            .map(Arc::new)
    };
    FOUND.get_or_init(find).as_ref()
}

/// The messages of a standard MIDI file, each with its time.
pub fn read_file(file: &[u8]) -> Option<Vec<(Duration, Message)>> {
    // A rate of -128 frames a second is none that exists, and the parser overflows on it.
    file.windows(13).find(|header| header.starts_with(b"MThd")).filter(|header| header[12] != 0x80)?;
    let (header, tracks) = midly::parse(file).ok()?;
    let mut events = Vec::new();
    for mut track in tracks.flatten() {
        let (mut tick, mut status) = (0, None);
        while let Some(Ok(event)) = track.next() {
            tick += u64::from(event.delta.as_int());
            events.push((tick, event.kind));
            // By the standard, a meta event ends the running status. Many files go on using it, and Windows lets them.
            status = track.running_status().or(status);
            *track.running_status_mut() = status;
        }
    }
    events.sort_by_key(|&(tick, _)| tick);
    let (mut beat, mut last, mut time, mut messages) = (0.5, 0, 0.0, Vec::new());
    for (tick, kind) in events {
        time += (tick - std::mem::replace(&mut last, tick)) as f64
            * match header.timing {
                Timing::Metrical(ticks) => beat / f64::from(ticks.as_int().max(1)),
                Timing::Timecode(frames, ticks) => 1.0 / f64::from(frames.as_f32()) / f64::from(ticks.max(1)),
            };
        match kind {
            TrackEventKind::Meta(MetaMessage::Tempo(tempo)) => beat = f64::from(tempo.as_int()) / 1e6,
            TrackEventKind::Midi { channel, message } => {
                let mut bytes = [0; 3];
                LiveEvent::Midi { channel, message }.write_std(&mut bytes[..]).ok()?;
                messages.push((Duration::from_secs_f64(time.min(1e6)), bytes));
            }
            _ => {}
        }
    }
    Some(messages)
}

pub struct Voice {
    channel: u8,
    key: u8,
    phase: f32,
    step: f32,
    level: f32,
    /// What the level is multiplied by at each frame.
    decay: f32,
}

pub enum Synth {
    Sampled(Box<Synthesizer>),
    /// Our own voice, which holds the number of frames in a second. Every instrument is a plucked triangle wave, and
    /// every drum a click.
    Plain(f32, Vec<Voice>),
}

impl Synth {
    pub fn new(rate: u32) -> Synth {
        let sampled = sound_font().and_then(|font| Synthesizer::new(font, &SynthesizerSettings::new(rate as i32)).ok());
        sampled.map_or(Synth::Plain(rate as f32, Vec::new()), |synth| Synth::Sampled(Box::new(synth)))
    }

    pub fn hear(&mut self, [status, key, force]: Message) {
        let (command, channel) = (status & 0xF0, status & 15);
        let (rate, voices) = match self {
            Synth::Sampled(synth) => {
                return synth.process_midi_message(
                    channel.into(),
                    command.into(),
                    (key & 127).into(),
                    (force & 127).into(),
                );
            }
            Synth::Plain(rate, voices) => (*rate, voices),
        };
        let fading_in = |seconds: f32| (-1.0 / (seconds * rate)).exp();
        let ends = |voice: &&mut Voice| {
            voice.channel == channel
                && matches!((command, key == voice.key, key), (0x80 | 0x90, true, _) | (0xB0, _, 120 | 123))
        };
        voices.iter_mut().filter(ends).for_each(|voice| voice.decay = fading_in(0.02));
        if command == 0x90 && force > 0 && voices.len() < MOST_VOICES {
            let (step, decay) = (
                440.0 * ((f32::from(key) - 69.0) / 12.0).exp2() / rate,
                fading_in(if channel == DRUMS { 0.03 } else { 1.5 }),
            );
            voices.push(Voice { channel, key, phase: 0.25, step, level: f32::from(force & 127) / 500.0, decay });
        }
    }

    pub fn next_frame(&mut self) -> [f32; 2] {
        let (mut left, mut right) = ([0.0], [0.0]);
        match self {
            Synth::Sampled(synth) => synth.render(&mut left, &mut right),
            Synth::Plain(_, voices) => {
                voices.retain_mut(|voice| {
                    (voice.phase, voice.level) = ((voice.phase + voice.step).fract(), voice.level * voice.decay);
                    left[0] += voice.level * (4.0 * (voice.phase - 0.5).abs() - 1.0);
                    voice.level > 1e-4
                });
                right = left;
            }
        }
        [left[0], right[0]]
    }
}

#[test]
fn running_status_outlasts_a_meta_event() {
    let file = b"MThd\0\0\0\x06\0\0\0\x01\0\x60MTrk\0\0\0\x0F\0\x90\x30\x50\0\xFF\x01\0\x60\x30\0\0\xFF\x2F\0";
    let expected = [(Duration::ZERO, [0x90, 0x30, 0x50]), (Duration::from_millis(500), [0x90, 0x30, 0])];
    assert_eq!(read_file(file).unwrap(), expected);
}

#[test]
fn an_impossible_frame_rate_is_refused() {
    assert_eq!(read_file(b"MThd\0\0\0\x06\0\0\0\x01\x80\x60"), None);
}
