//! The ways in for `.fuzz/`. Each must return without a panic, whatever it is given.

use crate::compile::Compiler;
use crate::dialect::{DIALECTS, Dialect};
use crate::machine::Script;
use crate::platforms;
use crate::source::Source;
use crate::storage::{self, Decoder, Disk, Encoding};
use crate::syntax::{self, LineJoiner, Purpose};
use crate::value::{Heap, Origin};
use crate::workspace::{Scope, Workspace};

fn dialect(choice: u8) -> &'static Dialect {
    DIALECTS[usize::from(choice) % DIALECTS.len()].dialect()
}

/// The first byte chooses the dialect.
pub fn reader(bytes: &[u8]) {
    platforms::register_formats();
    let Some((&choice, bytes)) = bytes.split_first() else { return };
    let (dialect, text) = (dialect(choice), storage::decode_program(bytes, None).unwrap_or_default());
    let (mut heap, mut workspace, mut joiner) =
        (Heap::new(Default::default()), Workspace::new(), LineJoiner::default());
    crate::dialect::signs("", &text);
    let lines: Vec<String> = text
        .lines()
        .filter_map(|line| joiner.add(line, dialect.profile.reading.escapes, Purpose::Instructions))
        .collect();
    for line in lines.into_iter().chain([joiner.take()]) {
        syntax::read_word(&mut heap, &line);
        let _ = syntax::read(&mut heap, &line, Origin::UNKNOWN, &dialect.profile, Purpose::List);
        if let Ok(list) = syntax::read(&mut heap, &line, Origin::UNKNOWN, &dialect.profile, Purpose::Instructions) {
            heap.shown(list.into(), &dialect.readable_style());
            Compiler::new(&mut heap, &mut workspace, Scope { dialect, library: false }, true).run_list(list);
        }
    }
}

/// The first two bytes choose the dialects.
pub fn tools(bytes: &[u8]) {
    platforms::register_formats();
    let [from, to, text @ ..] = bytes else { return };
    let source = Source::of_text("/nowhere/program", &storage::decode(text));
    crate::tools::check(&source, dialect(*from), Some(dialect(*to)), &[]);
    crate::tools::detect(&source, &[]);
    crate::tools::convert(&source, dialect(*from), dialect(*to));
}

pub fn ilbm(bytes: &[u8]) {
    platforms::fuzz_picture(bytes);
}

/// The first byte chooses the kind. The rest is an archive; or is laid over an empty disk where its catalog begins.
pub fn disk(bytes: &[u8]) {
    platforms::register_formats();
    let Some((&choice, bytes)) = bytes.split_first() else { return };
    let kinds = [
        ("a.zip", 0, 0),
        ("a.lha", 0, 0),
        ("a.2mg", 0, 0),
        ("a.woz", 0, 0),
        ("a.nib", 0, 0),
        ("a.shk", 0, 0),
        ("a.dsk.gz", 0, 0),
        ("a.dsk", 143_360, 69_632),
        ("a.po", 143_360, 1024),
        ("a.adf", 901_120, 450_560),
        ("a.atr", 0, 0),
        ("a.xfd", 92_160, 45_952),
        ("a.xfd", 184_320, 91_904),
    ];
    let (name, size, catalog) = kinds[usize::from(choice) % kinds.len()];
    let mut image = [&vec![0; catalog], bytes].concat();
    image.resize(image.len().max(size), 0);
    if let Ok(disk) = Disk::of(name.as_ref(), image).and_then(Disk::unwrapped) {
        for file in disk.catalog.files.iter().take(20) {
            assert!(file.name.split('/').all(|part| !matches!(part, "" | "." | "..")), "{}", file.name);
            let _ = disk.read(file);
        }
    }
}

pub fn sound(bytes: &[u8]) {
    crate::audio::Note::from_wav(bytes);
    crate::audio::midi::read_file(bytes);
}

/// The first byte chooses the encoding that the user has named, and the size of the pieces in which the rest arrives.
pub fn text(bytes: &[u8]) {
    platforms::register_formats();
    let Some((&choice, bytes)) = bytes.split_first() else { return };
    let named = Encoding::named(
        ["", "utf-8", "utf-16be", "gbk", "cp437", "cp857", "iso-2022-jp", "atascii"][usize::from(choice) % 8],
    );
    let _ = (storage::decode_program(bytes, named), storage::warning_about("", bytes, named));
    let (mut decoder, (encoding, mut at)) = (Decoder::default(), Encoding::of_data(bytes, named));
    bytes.chunks(1 + usize::from(choice) / 7).chain([&[][..]]).for_each(|piece| _ = decoder.feed(piece, named));
    while let Some((letter, length)) = encoding.next_char(&bytes[at..], true) {
        let (line, more) = encoding.first_line(&bytes[at + length..]);
        encoding.encode_lossily(&format!("{letter}{line}"), true);
        at += length + more;
    }
}

pub fn message(bytes: &[u8]) {
    platforms::fuzz_message(bytes);
}

pub fn events(bytes: &[u8]) {
    platforms::register_formats();
    let Ok(mut script) = Script::parse(&storage::decode(bytes)) else { return };
    let mut now = Default::default();
    while let Some(due) = script.due(now) {
        now = due;
        script.next(now);
    }
}

#[test]
fn each_way_in_comes_back_from_damaged_examples() {
    let mut random = fastrand::Rng::with_seed(1983);
    for example in crate::examples::EXAMPLES {
        let mut bytes = [&[random.u8(..), random.u8(..)], example.text.as_bytes()].concat();
        for _ in 0..20 {
            let place = random.usize(..bytes.len());
            bytes[place] = random.u8(..);
        }
        for target in [reader, tools, ilbm, disk, sound, text, message, events] {
            assert!(std::panic::catch_unwind(|| target(&bytes)).is_ok(), "{bytes:?}");
        }
    }
}

#[test]
fn the_sound_readers_come_back_from_damaged_files() {
    let mut random = fastrand::Rng::with_seed(1991);
    let song = b"MThd\0\0\0\x06\0\0\0\x01\0\x60MTrk\0\0\0\x64\0\x90\x30\x50\0\xFF\x51\x03\x07\xA1\x20";
    let waves = [(1, 16), (2, 4), (3, 32), (6, 8), (7, 8), (0x11, 4)].map(|(tag, bits)| {
        let fields = [tag, 2, 8000, 0, 0, 0, 32, bits, 8, 0, 1, 512, 0xFF00].map(u16::to_le_bytes).concat();
        [&b"RIFF\0\0\0\0WAVEfmt \x1A\0\0\0"[..], &fields, b"data\x64\0\0\0"].concat()
    });
    for start in waves.iter().map(Vec::as_slice).chain([&song[..]]).cycle().take(3500) {
        let mut bytes = [start, &[0; 100]].concat();
        for _ in 0..random.usize(..30) {
            let place = random.usize(8..bytes.len());
            bytes[place] = random.u8(..);
        }
        assert!(std::panic::catch_unwind(|| sound(&bytes)).is_ok(), "{bytes:?}");
    }
}
