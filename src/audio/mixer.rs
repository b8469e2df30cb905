//! Turns notes into stereo frames.

use super::midi::{Message, Synth};
use super::{Cue, MIDI, Note};
use std::collections::VecDeque;
use std::ops::Range;
use std::time::Duration;

pub struct Mixer {
    /// Frames a second.
    rate: u32,
    /// The next frame to be made.
    position: u64,
    voices: Vec<(Note, Range<u64>)>,
    /// The MIDI messages that wait, in order of their frames.
    messages: VecDeque<(u64, Message)>,
    synth: Option<Synth>,
}

impl Mixer {
    pub fn new(rate: u32) -> Mixer {
        Mixer { rate, position: 0, voices: Vec::new(), messages: VecDeque::new(), synth: None }
    }

    pub fn position(&self) -> u64 {
        self.position
    }

    pub fn frames_in(&self, time: Duration) -> u64 {
        (time.as_secs_f64() * f64::from(self.rate)).round() as u64
    }

    /// Starts a note at a frame, where it cuts short whatever its channel is playing.
    pub fn add(&mut self, cue: Cue, start: u64) {
        let place = self.messages.partition_point(|&(frame, _)| frame <= start);
        let note = match cue {
            Cue::Note(note) => note,
            Cue::Midi(message) => {
                self.synth.get_or_insert_with(|| Synth::new(self.rate));
                return self.messages.insert(place, (start, message));
            }
        };
        if note.channel == MIDI {
            self.messages.truncate(place);
            self.messages.extend(super::all_notes_off().map(|message| (start, message)));
        }
        let earlier = self.voices.iter_mut().filter(|(other, _)| other.channel == note.channel);
        earlier.for_each(|(_, frames)| frames.end = frames.end.min(start));
        let end = note.length.map_or(u64::MAX, |length| start.saturating_add(self.frames_in(length)));
        self.voices.extend((!note.samples.is_empty()).then_some((note, start..end)));
    }

    pub fn silence(&mut self) {
        self.voices.clear();
        self.messages.clear();
        self.add(Cue::Note(Note::rest(MIDI)), self.position);
    }

    /// Each sample is held until the next, as Paula holds it.
    pub fn next_frame(&mut self) -> [f32; 2] {
        let now = self.position;
        self.position += 1;
        self.voices.retain(|(_, frames)| frames.end > now);
        while let Some(&(_, message)) = self.messages.front().filter(|&&(frame, _)| frame <= now) {
            self.messages.pop_front();
            self.synth.iter_mut().for_each(|synth| synth.hear(message));
        }
        let mut frame = self.synth.as_mut().map_or([0.0; 2], Synth::next_frame);
        for (note, frames) in self.voices.iter().filter(|(_, frames)| frames.start <= now) {
            let index =
                ((now - frames.start) as f64 * note.rate / f64::from(self.rate)) as u64 % note.samples.len() as u64;
            frame = [0, 1].map(|side| frame[side] + note.samples[index as usize] * note.gains[side]);
        }
        frame.map(|level| level.clamp(-1.0, 1.0))
    }
}
