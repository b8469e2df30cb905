//! Apple II disks in the forms that collectors keep them in.

use crate::archives::zip;
use crate::collector_images::{Woz, gzip, shrinkit, tracks, woz};
use crate::disk_images::{dos, high_bits, in_other_order, prodos, with_2mg_header};
use crate::support::Folder;

/// A program of several sectors and pieces, whose every line counts.
fn program() -> String {
    format!(
        "MAKE \"N 0\n{}PR :N / 2\n",
        (1..=200).map(|step| format!("MAKE \"N :N + {step}     \n")).collect::<String>()
    )
}

fn dos_disk() -> Vec<u8> {
    dos(&[("SUMS.LOGO", 0, high_bits(&program().replace("     ", "")))])
}

fn prodos_disk() -> Vec<u8> {
    prodos(&[("SUMS", 4, program().replace('\n', "\r").into())])
}

/// The DOS disk in each form, with its name.
fn forms() -> Vec<(&'static str, Vec<u8>)> {
    let (disk, tracks) = (dos_disk(), tracks(&dos_disk()));
    let mut nibbles = with_2mg_header(&tracks.concat());
    nibbles[0x0C] = 2;
    vec![
        ("a.nib", tracks.concat()),
        ("a.2mg", nibbles),
        ("first.woz", woz(&tracks, Woz::First)),
        ("second.woz", woz(&tracks, Woz::Second)),
        ("flux.woz", woz(&tracks, Woz::Flux)),
        ("older.sdk", shrinkit(&[("DISK", &in_other_order(&disk))], 2)),
        ("newer.sdk", shrinkit(&[("DISK", &in_other_order(&disk))], 3)),
        ("a.dsk.gz", gzip(&disk)),
        ("a.zip", zip(&[("Read me.txt", b"A disk."), ("in/a.woz.gz", &gzip(&woz(&tracks, Woz::Second)))])),
    ]
}

#[test]
fn a_program_runs_from_a_disk_in_each_form() {
    let folder = Folder::new();
    for (name, bytes) in forms() {
        folder.write(name, bytes);
        let finished = folder.run(&["run", &format!("{name}:sums")], "");
        assert_eq!((&*finished.stdout, &*finished.stderr), ("10050.\n", ""), "{name}");
        assert_eq!(folder.run(&["run", name, "-e", "LOAD \"SUMS"], "").stdout, "10050.\n", "{name}");
    }
    folder.write("prodos.nib", tracks(&in_other_order(&prodos_disk())).concat());
    assert_eq!(folder.run(&["run", "prodos.nib:sums"], "").stdout, "10050.0\n");
}

#[test]
fn shrinkit_holds_the_files_of_apple_logo_ii() {
    let (folder, text) = (Folder::new(), program().replace('\n', "\r"));
    for method in [0, 2, 3] {
        folder.write("a.shk", shrinkit(&[("MATH:SUMS", text.as_bytes()), ("TWO", b"TO TWO\rEND\rPR 4 / 2\r")], method));
        assert_eq!(folder.run(&["run", "a.shk:math/sums"], "").stdout, "10050.0\n");
        assert_eq!(folder.run(&["disk", "cat", "a.shk", "MATH/SUMS"], "").stdout, program());
        assert_eq!(folder.run(&["run", "a.shk"], "").stdout, "2.0\n");
    }
}

#[test]
fn each_image_in_an_archive_has_a_name() {
    let folder = Folder::new();
    folder.write("a.zip", zip(&[("one.dsk", &dos_disk()), ("more/two.po", &prodos_disk())]));
    assert!(folder.run(&["run", "a.zip"], "").stderr.contains("a.zip:one.dsk, a.zip:more/two.po"));
    assert_eq!(folder.run(&["run", "a.zip:more/two.po:sums"], "").stdout, "10050.0\n");
    assert!(folder.run(&["disk", "ls", "a.zip:one.dsk"], "").stdout.ends_with("SUMS.LOGO\n"));
    let typed = "LOAD \"SUMS SAVE \"NEW";
    assert_eq!(
        folder.run(&["run", "--dialect", "apple2", "--mount", "D1=a.zip:more/two.po", "-e", typed], "").status,
        0
    );
    assert!(folder.path("a.zip_more_two.po.saved/NEW").is_file());
    folder.write("b.zip", zip(&[("one.dsk", &dos_disk())]));
    assert_eq!(folder.run(&["run", "b.zip:one.dsk:sums"], "").stdout, "10050.\n");
    folder.run(&["disk", "extract", "b.zip", "one.dsk"], "");
    assert!(std::fs::read(folder.path("one.dsk")).unwrap() == dos_disk());
}

#[test]
fn the_other_files_of_a_wrapper_are_not_hidden() {
    let folder = Folder::new();
    folder.write("good.zip", zip(&[("a.dsk", &dos_disk()), ("notes.txt", b"Side one")]));
    assert!(folder.run(&["disk", "extract", "good.zip"], "").stderr.contains("a.dsk, notes.txt"));
    assert_eq!(folder.run(&["disk", "cat", "good.zip", "notes.txt"], "").stdout, "Side one");
    folder.write("bad.zip", zip(&[("a.dsk", &[0; 99]), ("notes.txt", b"Side one")]));
    let finished = folder.run(&["disk", "ls", "bad.zip"], "");
    assert!(finished.stdout.contains("notes.txt") && finished.stderr.contains("cut short"), "{finished:?}");
}

#[test]
fn a_prodos_file_may_have_forks_and_holes() {
    let mut image = prodos(&[("FORKED", 4, b"PR 1\r".into()), ("SPARSE", 4, vec![b'\r'; 1536])]);
    // The first file's data is in block 8, and block 100 becomes its key. The second file's index is in block 13.
    let entry = 2 * 512 + 4 + 39 * 2;
    (image[entry], image[entry + 0x11], image[13 * 512 + 1]) = (0x56, 100, 0);
    image[100 * 512..][..8].copy_from_slice(&[1, 8, 0, 1, 0, 5, 0, 0]);
    let folder = Folder::new();
    folder.write("a.po", image);
    assert_eq!(folder.run(&["run", "a.po:forked"], "").stdout, "1\n");
    assert_eq!(
        folder.run(&["disk", "cat", "a.po", "sparse"], "").stdout.as_bytes(),
        [[b'\n'; 512], [0; 512], [b'\n'; 512]].concat()
    );
}

#[test]
fn damaged_data_is_never_taken_for_good() {
    let (folder, mut tracks) = (Folder::new(), tracks(&dos_disk()));
    tracks[18][50] ^= 1;
    folder.write("a.nib", tracks.concat());
    let mut archive = shrinkit(&[("SUMS", program().as_bytes())], 0);
    archive[1000] ^= 1;
    folder.write("a.shk", archive);
    for (name, why) in [("a.nib", "unreadable"), ("a.shk", "checksum is wrong")] {
        let finished = folder.run(&["disk", "extract", name], "");
        assert!(finished.status == 2 && finished.stdout.is_empty() && finished.stderr.contains(why), "{finished:?}");
    }
}

#[test]
fn nesting_and_size_are_limited() {
    let folder = Folder::new();
    folder.write("deep.zip", (0..8).fold(zip(&[("a.dsk", &dos_disk())]), |inner, _| zip(&[("a.zip", &inner)])));
    folder.write("big.dsk.gz", gzip(&vec![0; 1 << 20]).repeat(257));
    for (name, why) in [("deep.zip", "too deep"), ("big.dsk.gz", "more than 256 MB")] {
        let finished = folder.run(&["disk", "ls", name], "");
        assert!(finished.status == 2 && finished.stderr.contains(why), "{finished:?}");
    }
}

#[test]
fn damage_is_reported_or_survived_in_each_form() {
    let (folder, mut random) = (Folder::new(), fastrand::Rng::with_seed(1989));
    for (name, whole) in forms() {
        for round in 0..8 {
            let mut damaged = whole[..if round == 0 { whole.len() / 3 } else { whole.len() }].to_vec();
            let reach = if round % 2 == 0 { damaged.len() } else { damaged.len().min(600) };
            (0..round * 2).for_each(|_| damaged[random.usize(..reach)] = random.u8(..));
            folder.write(name, damaged);
            let finished = folder.run(&["disk", "cat", name, "sums"], "");
            let is_whole = finished.status == 0 && finished.stdout.ends_with("PR :N / 2\n") && round > 0;
            assert!(is_whole || finished.status == 2, "{name} {round}: {finished:?}");
        }
    }
}
