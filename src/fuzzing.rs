//! The ways in for `fuzz/`. Each must come back, whatever it is given. The tests replay what has once brought one down.

use crate::compile::Compiler;
use crate::dialect::{DIALECTS, Dialect};
use crate::graphics::Ilbm;
use crate::machine::Script;
use crate::memory::{Memory, Parcel};
use crate::source::Source;
use crate::storage::{self, Disk};
use crate::syntax::{self, Gatherer, Purpose};
use crate::value::{Heap, Origin};
use crate::workspace::{Scope, Workspace};

fn dialect(choice: u8) -> &'static Dialect {
    DIALECTS[usize::from(choice) % DIALECTS.len()].dialect()
}

/// The first byte chooses the dialect.
pub fn reader(bytes: &[u8]) {
    let Some((&choice, bytes)) = bytes.split_first() else { return };
    let (dialect, text) = (dialect(choice), storage::decode_program(bytes, None));
    let (mut heap, mut workspace, mut gatherer) =
        (Heap::new(Default::default()), Workspace::new(), Gatherer::default());
    crate::dialect::detect("", &text);
    let lines: Vec<String> =
        text.lines().filter_map(|line| gatherer.add(line, dialect.profile.escapes, Purpose::Instructions)).collect();
    for line in lines.into_iter().chain([gatherer.take()]) {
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
    let [from, to, text @ ..] = bytes else { return };
    let source = Source::of_text("/nowhere/program", &storage::decode(text));
    crate::tools::check(&source, dialect(*from), None);
    crate::tools::convert(&source, dialect(*from), dialect(*to), None);
}

pub fn ilbm(bytes: &[u8]) {
    let _ = Ilbm::decode(bytes).map(|ilbm| ilbm.picture());
}

/// The first byte chooses the kind. The rest is an archive; or is laid over an empty disk where its catalog begins.
pub fn disk(bytes: &[u8]) {
    let Some((&choice, bytes)) = bytes.split_first() else { return };
    let kinds = [
        ("a.zip", 0, 0),
        ("a.lha", 0, 0),
        ("a.2mg", 0, 0),
        ("a.dsk", 143_360, 69_632),
        ("a.po", 143_360, 1024),
        ("a.adf", 901_120, 450_560),
    ];
    let (name, size, catalog) = kinds[usize::from(choice) % kinds.len()];
    let mut image = [&vec![0; catalog], bytes].concat();
    image.resize(image.len().max(size), 0);
    if let Ok(disk) = Disk::of(name.as_ref(), image) {
        for file in disk.catalog.files.iter().take(20) {
            assert!(file.name.split('/').all(|part| !matches!(part, "" | "." | "..")), "{}", file.name);
            let _ = disk.read(file);
        }
    }
}

pub fn message(bytes: &[u8]) {
    let (Ok(parcel), mut memory) = (postcard::from_bytes::<Parcel>(bytes), Memory::default()) else { return };
    if let Some((message, loan)) = memory.borrow(&parcel) {
        let _ = memory.rexx_outcome(message);
        memory.give_back(message, &loan);
    }
    memory.rexx_command(b"pr 1");
    memory.take_back(&parcel);
}

pub fn events(bytes: &[u8]) {
    let Ok(mut script) = Script::parse(&storage::decode(bytes)) else { return };
    let mut now = Default::default();
    while let Some(due) = script.due(now) {
        now = due;
        script.next(now);
    }
}

#[test]
fn what_fuzzing_has_found_stays_mended() {
    let found = storage::files_below(concat!(env!("CARGO_MANIFEST_DIR"), "/fuzz/found").as_ref()).unwrap();
    let targets: [(&str, fn(&[u8])); 6] = [
        ("reader", reader),
        ("tools", tools),
        ("ilbm", ilbm),
        ("disk", disk),
        ("message", message),
        ("events", events),
    ];
    assert!(!found.is_empty());
    for file in found {
        let (_, target) =
            targets.iter().find(|(name, _)| file.file_name().unwrap().to_string_lossy().starts_with(name)).unwrap();
        target(&std::fs::read(file).unwrap());
    }
}
