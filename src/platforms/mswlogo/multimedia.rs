//! MIDI output, and the sounds that MCI has open.

use crate::audio::{self, Cue, Note, midi};
use crate::machine::{Machine, MidiPort};
use std::collections::BTreeMap;
use std::time::Duration;

pub enum Content {
    Wave(Note),
    Song(Vec<(Duration, midi::Message)>),
}

pub struct Clip {
    pub content: Content,
    /// The mixer's channel, which no other clip shares.
    pub channel: usize,
    /// Where it was last started or stopped.
    pub from: Duration,
    /// The times at which its playing began and ends.
    pub playing: Option<(Duration, Duration)>,
    pub is_paused: bool,
}

impl Clip {
    pub fn length(&self) -> Duration {
        match &self.content {
            Content::Wave(note) => note.length.unwrap_or_default(),
            Content::Song(messages) => messages.last().map(|&(time, _)| time).unwrap_or_default(),
        }
    }

    pub fn position(&self, now: Duration) -> Duration {
        self.from + self.playing.map(|(start, end)| now.min(end).saturating_sub(start)).unwrap_or_default()
    }
}

#[derive(Default)]
pub struct Media {
    /// While MIDI output is open: the port, or `None` for the synthesizer.
    midi: Option<Option<MidiPort>>,
    pub clips: BTreeMap<String, Clip>,
}

impl Media {
    pub fn is_midi_open(&self) -> bool {
        self.midi.is_some()
    }
}

/// Gives the name of what has been opened. The synthesizer comes after the last port.
pub fn open_midi(machine: &mut Machine, number: Option<usize>) -> Option<String> {
    close_midi(machine);
    let ports = if machine.is_listened_to() { machine.devices.midi_ports() } else { Vec::new() };
    let index =
        number.unwrap_or_else(|| ports.iter().position(|name| !name.contains("Through")).unwrap_or(ports.len()));
    machine.states.get_mut::<Media>().midi =
        Some(if index == ports.len() { None } else { Some(machine.devices.open_midi(index)?) });
    Some(ports.into_iter().nth(index).unwrap_or_else(|| {
        if midi::sound_font().is_some() { "SoundFont Synthesizer" } else { "Plain Synthesizer" }.into()
    }))
}

/// False if MIDI output is not open. The synthesizer has no use for system messages.
pub fn send_midi(machine: &mut Machine, bytes: &[u8]) -> bool {
    match (&mut machine.states.get_mut::<Media>().midi, bytes) {
        (None, _) => return false,
        // These have one byte of data, and the other is only there to fill the list.
        (Some(Some(port)), [0xC0..0xE0, _, _]) => port(&bytes[..2]),
        (Some(Some(port)), _) => port(bytes),
        (Some(None), &[status @ 0x80..0xF0, first, second]) => {
            machine.cue(Cue::Midi([status, first, second]), machine.clock.now())
        }
        (Some(None), _) => {}
    }
    true
}

pub fn end_midi_notes(machine: &mut Machine) {
    audio::all_notes_off().for_each(|message| _ = send_midi(machine, &message));
}

pub fn close_midi(machine: &mut Machine) {
    end_midi_notes(machine);
    machine.states.get_mut::<Media>().midi = None;
}

pub fn stop_clip(machine: &mut Machine, clip: &mut Clip) {
    let now = machine.clock.now();
    (clip.from, clip.is_paused) = (clip.position(now), false);
    if clip.playing.take().is_some_and(|(_, end)| end > now) {
        machine.cut(if matches!(clip.content, Content::Song(_)) { audio::MIDI } else { clip.channel });
    }
}

/// Plays a clip from where it is, and gives the time at which it will end.
pub fn play_clip(machine: &mut Machine, clip: &mut Clip, to: Duration) -> Duration {
    let (now, part) = (machine.clock.now(), clip.from..=to.min(clip.length()).max(clip.from));
    let end = now + (*part.end() - clip.from);
    match &clip.content {
        Content::Wave(note) => drop(machine.play(vec![note.part(clip.channel, part)])),
        Content::Song(messages) => {
            // Of the messages before the starting point, the choices of instruments are sent and the notes are not.
            let wanted = messages
                .iter()
                .filter(|(time, message)| part.contains(time) || (*time < clip.from && message[0] >= 0xB0));
            wanted.for_each(|&(time, message)| machine.cue(Cue::Midi(message), now + time.saturating_sub(clip.from)));
            audio::all_notes_off().for_each(|message| machine.cue(Cue::Midi(message), end));
        }
    }
    clip.playing = Some((now, end));
    end
}

#[cfg(test)]
mod tests {
    use crate::audio::Sink;
    use crate::dialect::Dialect;
    use crate::machine::{Devices, Host, Link, Machine, Message, MidiPort, Mode, Setup};
    use crate::storage::{Line, Storage};
    use crate::vm::{Ending, Job, Vm};
    use std::io;

    /// A computer with a MIDI interface, which hands on all that it is sent.
    struct Interface(crossbeam_channel::Sender<(usize, Vec<u8>)>);

    impl Host for Interface {}

    impl Devices for Interface {
        fn midi_ports(&self) -> Vec<String> {
            vec!["Midi Through".into(), "Piano".into()]
        }

        fn open_midi(&self, index: usize) -> Option<MidiPort> {
            let wire = self.0.clone();
            (index < 2).then(|| Box::new(move |bytes: &[u8]| wire.send((index, bytes.to_vec())).unwrap()) as MidiPort)
        }

        fn open_speakers(&self) -> Result<Box<dyn Sink>, String> {
            Err("there are none".into())
        }

        fn synthesize(&self, _: &str) -> io::Result<Vec<u8>> {
            Err(io::ErrorKind::NotFound.into())
        }

        fn first_serial_port(&self) -> Option<String> {
            None
        }

        fn open_serial(&self, _: &std::path::Path) -> io::Result<Line> {
            Err(io::ErrorKind::NotFound.into())
        }

        fn messenger(&self) -> Box<dyn Fn(Message) + Send> {
            Box::new(drop)
        }
    }

    #[test]
    fn messages_go_to_the_first_real_port_and_its_notes_end_when_it_closes() {
        let ((wire, sent), (_sender, messages)) = (crossbeam_channel::unbounded(), crossbeam_channel::unbounded());
        let (host, devices) = (Box::new(Interface(wire.clone())), Box::new(Interface(wire)));
        let dialect = Dialect::named("msw").unwrap();
        let setup = Setup::new(Mode::Run, Storage::new(dialect.profile.files.paths, Vec::new()).unwrap());
        let machine = Machine::new(
            dialect,
            setup,
            Link { host, devices, messages, interrupt: Default::default() },
            crate::platforms::all(),
        );
        let mut vm = Vm::new(dialect, machine, &crate::platforms::operations());
        let program = "if [Piano] <> midiopen [fail] midimessage [192 5 0 144 60 99] midiclose \
                       catch \"error [ignore (midiopen 7) bye] midimessage [128 60 0]";
        vm.queue(Job::new("", program));
        assert_eq!(vm.run(), Ending::Failed);
        let sent: Vec<_> = sent.try_iter().collect();
        assert_eq!(sent[..2], [(1, vec![192, 5]), (1, vec![144, 60, 99])]);
        assert!(sent.len() > 2 && sent[2..].iter().all(|(_, bytes)| bytes[0] & 0xF0 == 0xB0), "{sent:?}");
    }
}
