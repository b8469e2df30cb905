//! What the four channels and the voice sound like.

use crate::support::Folder;
use std::ops::Range;
use std::path::Path;

pub struct Sound {
    rate: f64,
    frames: Vec<[f64; 2]>,
}

impl Sound {
    pub fn read(path: &Path) -> Sound {
        let reader = hound::WavReader::open(path).unwrap();
        assert_eq!((reader.spec().channels, reader.spec().bits_per_sample), (2, 16));
        let rate = reader.spec().sample_rate.into();
        Sound::new(rate, &reader.into_samples().map(Result::unwrap).collect::<Vec<i16>>())
    }

    fn new(rate: f64, samples: &[i16]) -> Sound {
        Sound { rate, frames: samples.chunks_exact(2).map(|frame| [frame[0].into(), frame[1].into()]).collect() }
    }

    pub fn seconds(&self) -> f64 {
        self.frames.len() as f64 / self.rate
    }

    fn during(&self, time: &Range<f64>) -> &[[f64; 2]] {
        &self.frames[(time.start * self.rate) as usize..(time.end * self.rate) as usize]
    }

    pub fn peak(&self, time: &Range<f64>, side: usize) -> f64 {
        self.during(time).iter().map(|frame| frame[side].abs()).fold(0.0, f64::max)
    }

    /// The pitches on the left and the right, in hertz, by counting rises through zero. 0 is silence.
    #[track_caller]
    pub fn assert_pitches(&self, time: Range<f64>, expected: [f64; 2]) {
        let rises =
            |side: usize| self.during(&time).windows(2).filter(|two| two[0][side] <= 0.0 && two[1][side] > 0.0).count();
        let heard = [0, 1].map(|side| rises(side) as f64 / (time.end - time.start));
        assert!((0..2).all(|side| (heard[side] - expected[side]).abs() <= expected[side] * 0.02), "heard {heard:?}");
    }
}

/// Defines `tone`, which outputs a note of a square wave.
const TONE: &str = "make \"wave allocchip 8 poke 4 :wave 1684300900 ( poke 4 :wave 2627509404 1 )
    make \"tone [ procedure [ [ :hertz :volume :seconds ] ]
        op ( list :wave 8 round / 3579545 * 8 :hertz :volume * :hertz :seconds ) ]";

fn record(code: &str) -> Sound {
    let folder = Folder::new();
    let finished = folder.run(&["run", "--virtual-time", "--audio", "out.wav", "-e", TONE, "-e", code], "");
    assert_eq!((finished.status, &*finished.stderr), (0, ""));
    Sound::read(&folder.path("out.wav"))
}

#[test]
fn each_channel_has_its_side() {
    let sound = record(
        "sound tone 440 64 1 tone 660 64 1 [ ] [ ] wait 1
        sound [ ] [ ] tone 880 64 1 [ ] wait 1
        sound [ ] [ ] [ ] tone 220 64 1",
    );
    sound.assert_pitches(0.1..0.9, [440.0, 660.0]);
    sound.assert_pitches(1.1..1.9, [0.0, 880.0]);
    sound.assert_pitches(2.1..2.9, [220.0, 0.0]);
    assert!((sound.seconds() - 3.0).abs() < 0.02);
}

#[test]
fn notes_on_a_channel_follow_each_other_at_their_volumes() {
    let sound = record("sound tone 440 64 1 [ ] [ ] [ ] sound tone 550 16 1 [ ] [ ] [ ]");
    sound.assert_pitches(0.0..1.0, [440.0, 0.0]);
    sound.assert_pitches(1.0..1.98, [550.0, 0.0]);
    assert_eq!((sound.peak(&(0.1..0.9), 0) / sound.peak(&(1.1..1.9), 0)).round(), 4.0);
}

#[test]
fn say_speaks() {
    let sound = record("say [ Good morning to you ]");
    assert!(sound.seconds() > 0.5 && sound.peak(&(0.0..0.5), 0) > 1000.0);
}

/// ALSA is given a set-up of our own, so the computer's speakers are never used.
#[cfg(all(feature = "desktop", target_os = "linux"))]
mod alsa {
    use super::*;
    use crate::support::{Finished, finish};

    fn play(folder: &Folder, set_up: &str, code: &str) -> Finished {
        folder.write("alsa.conf", set_up);
        let mut command = folder.command(&["run", "-e", TONE, "-e", code]);
        command.env("ALSA_CONFIG_PATH", folder.path("alsa.conf"));
        finish(command, "")
    }

    #[test]
    fn the_stream_to_the_speakers_has_the_right_pitch_on_the_right_side() {
        let folder = Folder::new();
        let set_up = r#"pcm.!default {
            type plug
            slave { pcm { type file slave.pcm { type null } file "stream" format raw } format S16_LE rate 48000 channels 2 }
        }"#;
        assert_eq!(play(&folder, set_up, "sound [ ] tone 440 64 1 [ ] [ ]").stderr, "");
        let bytes = std::fs::read(folder.path("stream")).unwrap();
        let samples: Vec<i16> = bytes.chunks_exact(2).map(|two| i16::from_le_bytes([two[0], two[1]])).collect();
        let start = samples.iter().position(|&sample| sample != 0).expect("some sound") / 2 * 2;
        Sound::new(48000.0, &samples[start..]).assert_pitches(0.0..0.5, [0.0, 440.0]);
    }

    /// The device is a pipe to a program that ends after a few bytes.
    #[test]
    fn a_device_that_vanishes_ends_only_the_sound() {
        let folder = Folder::new();
        let set_up = r#"pcm.!default { type file slave.pcm { type null } file "|head -c 1000 >heard" format raw }"#;
        let finished = play(&folder, set_up, "repeat 4 [ sound tone 440 64 0.2 [ ] [ ] [ ] ] pr \"done");
        assert_eq!((finished.status, &*finished.stdout), (0, "done\n"));
        assert_eq!(std::fs::read(folder.path("heard")).unwrap().len(), 1000);
    }

    #[test]
    fn without_a_device_there_is_one_warning_and_notes_still_take_their_time() {
        let code = "make \"t seconds repeat 3 [ sound tone 440 64 0.2 [ ] [ ] [ ] ] pr > - seconds :t 0.35";
        let finished = play(&Folder::new(), "", code);
        assert_eq!((finished.status, &*finished.stdout, finished.stderr.lines().count()), (0, "true\n", 1));
        assert!(finished.stderr.contains("sound"));
    }
}
