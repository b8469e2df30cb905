//! When notes play. Programs keep their timing by the clock, whether or not anything can be heard.

use super::Machine;
use crate::audio::{CHANNELS, Cue, MIDI, Note, Recording, Sink};
use std::path::PathBuf;
use std::time::Duration;

/// A note that comes this soon after the last on its channel was meant to follow it without a gap.
const SLACK: Duration = Duration::from_millis(20);
/// How often a program that is making sound looks for speakers that are missing.
const RETRY: Duration = Duration::from_secs(1);
/// Text beyond this many characters at a time is not spoken.
const LONGEST_SPEECH: usize = 2000;

#[derive(Default)]
pub(super) struct Sound {
    sink: Option<Box<dyn Sink>>,
    /// When the speakers may next be tried, if there are none yet or they have gone. `None` if they are not wanted.
    next_try: Option<Duration>,
    warned_of_speakers: bool,
    recording: bool,
    /// When each channel's last note ends.
    busy_until: [Duration; CHANNELS],
    /// Whether a note that never ends has been started.
    has_endless_note: bool,
    warned_of_speech: bool,
}

impl Sound {
    /// Virtual time cannot be listened to, only recorded.
    pub fn new(file: Option<PathBuf>, virtual_time: bool) -> Sound {
        let sink = file.map(|path| Box::new(Recording::new(path)) as Box<dyn Sink>);
        Sound {
            next_try: (sink.is_none() && !virtual_time).then_some(Duration::ZERO),
            recording: sink.is_some(),
            sink,
            ..Sound::default()
        }
    }

    fn end(&self) -> Duration {
        self.busy_until.into_iter().max().unwrap_or_default()
    }
}

impl Machine {
    fn open_speakers(&mut self) {
        let now = self.clock.now();
        self.sound.sink.take_if(|speakers| speakers.is_lost());
        if self.sound.sink.is_some() || self.sound.next_try.is_none_or(|time| now < time) {
            return;
        }
        self.sound.next_try = Some(now + RETRY);
        match self.devices.open_speakers() {
            Ok(speakers) => self.sound.sink = Some(speakers),
            Err(_) if std::mem::replace(&mut self.sound.warned_of_speakers, true) => {}
            Err(why) => self.notice(&format!("There is no sound device, so nothing will be heard ({why}).")),
        }
    }

    /// Whether sound goes to the speakers, and not to a file or nowhere.
    pub fn is_listened_to(&self) -> bool {
        !self.sound.recording && matches!(self.clock, super::Clock::Real(_))
    }

    /// Gives the synthesizer a message for a time.
    pub fn cue(&mut self, cue: Cue, time: Duration) {
        self.open_speakers();
        let (sound, now) = (&mut self.sound, self.clock.now());
        (sound.busy_until[MIDI], sound.has_endless_note) = (sound.busy_until[MIDI].max(time), true);
        if let Some(sink) = &mut sound.sink {
            sink.play(cue, time, now);
        }
    }

    pub fn is_playing(&self, channel: usize) -> bool {
        self.sound.busy_until[channel] > self.clock.now()
    }

    /// Ends what a channel is playing.
    pub fn cut(&mut self, channel: usize) {
        let (sound, now) = (&mut self.sound, self.clock.now());
        sound.busy_until[channel] = sound.busy_until[channel].min(now);
        sound.sink.iter_mut().for_each(|sink| sink.play(Cue::Note(Note::rest(channel)), now, now));
    }

    /// Starts notes together, as soon as all their channels are free. Gives the times at which they start and end.
    pub fn play(&mut self, notes: Vec<Note>) -> (Duration, Duration) {
        if !notes.is_empty() {
            self.open_speakers();
        }
        let (sound, now) = (&mut self.sound, self.clock.now());
        let free = notes.iter().map(|note| sound.busy_until[note.channel]).max().unwrap_or_default();
        let start = if !free.is_zero() && free + SLACK >= now && !sound.recording { free } else { free.max(now) };
        let mut end = start;
        for note in notes {
            sound.busy_until[note.channel] = start + note.length.unwrap_or_default();
            sound.has_endless_note |= note.length.is_none();
            end = end.max(sound.busy_until[note.channel]);
            sound.sink.iter_mut().for_each(|sink| sink.play(Cue::Note(note.clone()), start, now));
        }
        (start, end)
    }

    /// A short warning, which is not worth a notice if it cannot be heard.
    pub fn beep(&mut self) {
        if self.sound.sink.is_none()
            && self.sound.next_try.is_some()
            && let Ok(speakers) = self.devices.open_speakers()
        {
            self.sound.sink = Some(speakers);
        }
        if self.sound.sink.is_some() && self.is_listened_to() && !self.is_playing(crate::audio::CENTRE) {
            self.play(vec![Note::tone(880.0, Duration::from_millis(60))]);
        }
    }

    /// Says a text, and gives the time at which that will be done.
    pub fn speak(&mut self, text: &str) -> Duration {
        let text: String = text.trim().chars().take(LONGEST_SPEECH).collect();
        let speech = if text.is_empty() { Ok(Vec::new()) } else { self.devices.synthesize(&text) };
        if speech.is_err() && !std::mem::replace(&mut self.sound.warned_of_speech, true) {
            self.notice("Speech needs espeak-ng, which is not installed.");
        }
        self.play(speech.ok().and_then(|file| Note::from_wav(&file)).into_iter().collect()).1
    }

    pub fn silence(&mut self) {
        self.announce(super::Notice::Silence);
        let (sound, now) = (&mut self.sound, self.clock.now());
        if sound.end() > now || sound.has_endless_note {
            sound.sink.iter_mut().for_each(|sink| sink.silence(now));
            (sound.busy_until, sound.has_endless_note) = (sound.busy_until.map(|end| end.min(now)), false);
        }
    }

    /// Waits until the last notes have been heard, unless interrupted.
    pub fn let_sound_end(&mut self) {
        let delay = self.sound.sink.as_ref().map_or(Duration::ZERO, |sink| sink.delay());
        let end = self.sound.end() + delay;
        while !self.sound.recording && self.clock.now() < end && !self.interrupt.is_raised() {
            self.wait(Some(end));
        }
    }

    pub(super) fn finish_sound(&mut self) -> std::io::Result<()> {
        let end = self.sound.end().max(if self.sound.has_endless_note { self.clock.now() } else { Duration::ZERO });
        self.sound.sink.take().map_or(Ok(()), |sink| sink.finish(end))
    }
}

#[cfg(test)]
mod tests {
    use super::super::{Devices, Host, Link, Message, Mode, Setup};
    use super::*;
    use crate::storage::{Line, PathStyle, Storage};
    use std::cell::Cell;
    use std::io;
    use std::rc::Rc;

    /// Speakers that can be unplugged, and count the notes that they get while they are not.
    #[derive(Clone, Default)]
    struct Plug {
        is_out: Rc<Cell<bool>>,
        notes: Rc<Cell<u32>>,
    }

    impl Host for Plug {}

    impl Sink for Plug {
        fn play(&mut self, _: Cue, _: Duration, _: Duration) {
            self.notes.set(self.notes.get() + 1);
        }

        fn silence(&mut self, _: Duration) {}

        fn is_lost(&self) -> bool {
            self.is_out.get()
        }
    }

    impl Devices for Plug {
        fn open_speakers(&self) -> Result<Box<dyn Sink>, String> {
            if self.is_out.get() { Err("unplugged".into()) } else { Ok(Box::new(self.clone())) }
        }

        fn synthesize(&self, _: &str) -> io::Result<Vec<u8>> {
            Err(io::ErrorKind::Unsupported.into())
        }

        fn first_serial_port(&self) -> Option<String> {
            None
        }

        fn open_serial(&self, _: &std::path::Path) -> io::Result<Line> {
            Err(io::ErrorKind::Unsupported.into())
        }

        fn messenger(&self) -> Box<dyn Fn(Message) + Send> {
            Box::new(|_| {})
        }
    }

    #[test]
    fn speakers_that_come_back_are_used_again() {
        let (plug, (_sender, messages)) = (Plug::default(), crossbeam_channel::unbounded());
        let link = Link {
            host: Box::new(plug.clone()),
            devices: Box::new(plug.clone()),
            messages,
            interrupt: Default::default(),
        };
        let setup = Setup { virtual_time: true, ..Setup::new(Mode::Run, Storage::closed(PathStyle::Native)) };
        let mut machine = Machine::new(crate::dialect::Dialect::usual(), setup, link, crate::platforms::all());
        machine.sound = Sound::new(None, false);
        let heard = [false, true, true, false].map(|is_out| {
            plug.is_out.set(is_out);
            machine.clock.skip_to(machine.clock.now() + RETRY);
            machine.play(vec![Note::rest(0)]);
            plug.notes.get()
        });
        assert_eq!(heard, [1, 1, 1, 2]);
    }
}
