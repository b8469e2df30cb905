//! MIDI output, the game port, and the part of Windows's Media Control Interface that plays WAV and MIDI files.

use super::callbacks;
use crate::audio::{self, Note, midi};
use crate::error::{Error, Kind};
use crate::machine::Cause;
use crate::platforms::mswlogo::multimedia::{self, Clip, Content, Media};
use crate::primitives::data::words;
use crate::primitives::devices::strictness;
use crate::primitives::files::whole_files;
use crate::primitives::op;
use crate::primitives::workspace::definitions;
use crate::value::Value;
use crate::vm::{DONE, Operation, Outcome, Signal, Vm, bad, out_of_range};
use std::time::Duration;

pub const OPERATIONS: &[Operation] = &[
    op("midi.open", |vm, inputs| {
        let number = inputs.first().map(|&number| vm.natural(number)).transpose()?;
        if vm.machine.states.get::<Media>().is_midi_open() {
            strictness::refuse(vm, strictness::fault(Kind::MidiOpen, "MIDI output is open already"))?;
        }
        let name = multimedia::open_midi(&mut vm.machine, number);
        let name = name
            .ok_or_else(|| inputs.first().map_or_else(|| fault("the MIDI port cannot be opened"), |&port| bad(port)))?;
        Ok(words::parse(vm, &name)?.into())
    }),
    op("midi.close", |vm, _| {
        if !vm.machine.states.get::<Media>().is_midi_open() {
            strictness::refuse(vm, midi_not_open())?;
        }
        multimedia::close_midi(&mut vm.machine);
        DONE
    }),
    op("midi.send", send),
    op("media.command", command),
    op("media.game_axis", |vm, inputs| {
        let axis = [1.0, 2.0, 4.0, 8.0].iter().position(|&mask| vm.numeric(inputs[0]) == Some(mask));
        vm.finite(inputs[0])?;
        Ok(axis.and_then(|axis| vm.machine.game_axis(axis)).unwrap_or(-1).into())
    }),
    op("media.read_port", |vm, inputs| match vm.finite(inputs[0])? {
        GAME_PORT => Ok((0xFF - 0x10 * vm.machine.stick()[2]).into()),
        _ => Err(needs_windows(Kind::Unavailable)),
    }),
    op("media.load_library", |_, _| Err(needs_windows(Kind::LibraryUnloadable))),
    op("media.use_library", |_, _| Err(needs_windows(Kind::LibraryNotLoaded))),
    op("system.no_windows", |_, _| Err(needs_windows(Kind::Unavailable))),
];

/// The address at which a PC had the joystick's buttons, in the upper four bits. A bit is clear while its button is
/// down.
const GAME_PORT: f64 = 513.0;

pub fn needs_windows(finer: Kind) -> Signal {
    Error::new(Kind::Unavailable).because("it needs Microsoft Windows on a PC").or_finer(finer, Value::NOTHING).into()
}

fn midi_not_open() -> Signal {
    strictness::fault(Kind::MidiNotOpen, "MIDI output is not open")
}

pub fn fault(why: &str) -> Signal {
    Error::new(Kind::Device).because(why.to_owned()).into()
}

/// The list is run as the inputs of `list`, since programs write sums such as `144+13` in it.
fn send(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let items = vm.items(inputs[0]).ok().filter(|items| !items.is_empty()).ok_or_else(|| out_of_range(inputs[0]))?;
    for &item in &items {
        let is_name = vm.heap.plain_text(item).is_some_and(|text| text.chars().all(char::is_alphabetic));
        if is_name && definitions::meaning(vm, item).is_none() {
            return Err(bad(inputs[0]));
        }
    }
    if !items.iter().all(|&item| vm.numeric(item).is_some()) {
        let call = [vec![vm.heap.word("(list")], items, vec![vm.heap.word(")")]].concat();
        vm.and_then(Vec::new(), |vm, bytes, _| send_bytes(vm, bytes));
        let call = vm.heap.list(&call);
        return vm.run_list(call);
    }
    send_bytes(vm, inputs[0])
}

/// Only the low byte of a number counts, and a last message that is short is filled with zeros.
fn send_bytes(vm: &mut Vm, list: Value) -> Outcome {
    let byte = |number| vm.integer(number).map(|number| number as u8);
    let mut bytes = vm.items(list)?.into_iter().map(byte).collect::<Result<Vec<_>, _>>()?;
    let size = if bytes.first() == Some(&0xF0) { bytes.len() } else { 3 };
    bytes.resize(bytes.len().next_multiple_of(size), 0);
    if bytes.chunks(size).all(|message| multimedia::send_midi(&mut vm.machine, message)) {
        DONE
    } else {
        Err(midi_not_open())
    }
}

/// MCI's failures stop the program, after a message.
fn refusal(why: &str) -> Signal {
    strictness::fault(Kind::Abandoned, why)
}

/// The words of a command. Those between double quotes are one.
struct Command(Vec<String>);

impl Command {
    fn new(text: &str) -> Command {
        let words = text
            .split('"')
            .enumerate()
            .flat_map(|(index, part)| if index % 2 == 1 { vec![part] } else { part.split_whitespace().collect() });
        Command(words.map(String::from).collect())
    }

    fn place_of(&self, keyword: &str) -> Option<usize> {
        self.0.iter().skip(2).position(|word| word.eq_ignore_ascii_case(keyword)).map(|index| index + 2)
    }

    fn after(&self, keyword: &str) -> Option<String> {
        self.0.get(self.place_of(keyword)? + 1).map(|word| word.to_lowercase())
    }

    fn time_after(&self, keyword: &str, clip: &Clip) -> Result<Option<Duration>, Signal> {
        let time = |word: String| match word.as_str() {
            "start" => Ok(Duration::ZERO),
            "end" => Ok(clip.length()),
            _ => word
                .parse()
                .map(|time| Duration::from_millis(time).min(clip.length()))
                .map_err(|_| refusal(&format!("{word} is not a time"))),
        };
        self.after(keyword).map(time).transpose()
    }
}

fn open(vm: &mut Vm, file: &str) -> Result<Clip, Signal> {
    // A file may come after its type, as in `sequencer!song.mid`.
    let name = vm.heap.word(file.rsplit('!').next().unwrap_or(file));
    let bytes = whole_files::read(vm, name)?;
    let content = Note::from_wav(&bytes).map(Content::Wave).or_else(|| midi::read_file(&bytes).map(Content::Song));
    let channel = audio::CLIPS
        .into_iter()
        .find(|&channel| vm.machine.states.get::<Media>().clips.values().all(|clip| clip.channel != channel));
    Ok(Clip {
        content: content.ok_or_else(|| refusal(&format!("{file} is neither a WAV nor a MIDI file")))?,
        channel: channel.ok_or_else(|| refusal("too many sounds are open"))?,
        from: Duration::ZERO,
        playing: None,
        is_paused: false,
    })
}

fn command(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let command = Command::new(&vm.phrase(inputs[0]));
    let [verb, target, ..] = &command.0[..] else { return Err(bad(inputs[0])) };
    let (verb, mut name) = (verb.to_lowercase(), target.to_lowercase());
    if verb == "close" && name == "all" {
        std::mem::take(&mut vm.machine.states.get_mut::<Media>().clips).values_mut().for_each(|clip| stop(vm, clip));
        return DONE;
    }
    name = command.after("alias").unwrap_or(name);
    let mut clip = match (vm.machine.states.get_mut::<Media>().clips.remove(&name), verb.as_str()) {
        (Some(mut old), "open") => {
            stop(vm, &mut old);
            open(vm, target)?
        }
        (Some(clip), _) => clip,
        (None, "open" | "play") => open(vm, target)?,
        (None, _) => return Err(refusal(&format!("{target} is not open"))),
    };
    let outcome = perform(vm, &verb, &command, &mut clip);
    let (now, id) = (vm.machine.clock.now(), notice_id(&clip));
    let end = clip.playing.filter(|_| matches!(verb.as_str(), "play" | "resume")).map_or(now, |(_, end)| end);
    vm.machine.states.get_mut::<Media>().clips.extend((verb != "close").then_some((name, clip)));
    let answer = outcome?;
    if command.place_of("notify").is_some() {
        callbacks::set(vm, &[Cause::Timer(id)], &inputs[1..])?;
        vm.machine.scheduler.callbacks.set_timer(id, end - now, now);
    }
    match answer {
        Some(answer) => Ok(words::parse(vm, &answer)?.into()),
        None if command.place_of("wait").is_some() => vm.sleep_until(end),
        None => DONE,
    }
}

fn notice_id(clip: &Clip) -> u32 {
    Cause::FIRST_SINGLE_TIMER + clip.channel as u32
}

/// A sound that is cut short gives no notice.
fn stop(vm: &mut Vm, clip: &mut Clip) {
    vm.machine.scheduler.callbacks.set(Cause::Timer(notice_id(clip)), Value::EMPTY_LIST, true);
    multimedia::stop_clip(&mut vm.machine, clip);
}

fn perform(vm: &mut Vm, verb: &str, command: &Command, clip: &mut Clip) -> Result<Option<String>, Signal> {
    let (now, has) = (vm.machine.clock.now(), |keyword| command.place_of(keyword).is_some());
    match verb {
        "open" => return Ok(Some((clip.channel - audio::CLIPS.start + 1).to_string())),
        "status" if has("length") => return Ok(Some(clip.length().as_millis().to_string())),
        "status" if has("position") => return Ok(Some(clip.position(now).as_millis().to_string())),
        "status" if has("ready") => return Ok(Some("true".into())),
        "status" if has("mode") && clip.playing.is_some_and(|(_, end)| end > now) => return Ok(Some("playing".into())),
        "status" if has("mode") => return Ok(Some(if clip.is_paused { "paused" } else { "stopped" }.into())),
        // Times are in milliseconds already.
        "set" if matches!(command.after("format").as_deref(), Some("ms" | "milliseconds")) => {}
        "stop" | "pause" | "close" | "seek" => {
            stop(vm, clip);
            (clip.from, clip.is_paused) = (command.time_after("to", clip)?.unwrap_or(clip.from), verb == "pause");
        }
        "play" | "resume" => {
            stop(vm, clip);
            clip.from = command.time_after("from", clip)?.unwrap_or(clip.from);
            let to = command.time_after("to", clip)?.unwrap_or(clip.length());
            multimedia::play_clip(&mut vm.machine, clip, to);
        }
        _ => return Err(refusal(&format!("there is no command {}", command.0.join(" ")))),
    }
    Ok(None)
}
