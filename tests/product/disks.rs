//! Apple II disks, and the files that have come off them.

use crate::disk_images::{SIZE, dos, dos_entry, high_bits, in_other_order, prodos, sector, with_2mg_header};
use crate::support::Folder;

/// A program that is longer than a few sectors, and whose end matters.
fn tower() -> String {
    format!("TO TOWER\n{}PR 6 / 2\nEND\n", "MAKE \"FLOOR [STONE ON STONE]\n".repeat(40))
}

fn dos_disk() -> Vec<u8> {
    dos(&[
        ("HELLO", 2, vec![1; 30]),
        ("STARTUP.LOGO", 0x80, high_bits("MAKE \"STARTUP [PR \"BOOTED]\n")),
        ("TOWER.LOGO", 0, [high_bits(&tower()), vec![0], high_bits("STALE TEXT\n")].concat()),
        ("../A/B.LOGO", 0, high_bits("PR \"ODD")),
        ("PICTURE.LOGO", 4, vec![0, 0x20, 2, 0, 7, 8, 9]),
    ])
}

fn prodos_disk() -> Vec<u8> {
    let text = |text: &str| text.replace('\n', "\r").into_bytes();
    prodos(&[("TOWER", 4, text(&tower())), ("SUB/DATA", 4, text("one two\nthree\n")), ("VIEW", 6, vec![0x7F; 8192])])
}

fn type_in(folder: &Folder, arguments: &[&str], typed: &str) -> String {
    folder.run(&[&["repl"], arguments].concat(), typed).stdout
}

#[test]
fn either_file_system_in_either_order_chooses_its_dialect() {
    for (image, printed) in [(dos_disk(), "BOOTED\n3.\n"), (prodos_disk(), "3.0\n")] {
        let swapped = in_other_order(&image);
        for (name, bytes) in [
            ("a.dsk", &image),
            ("b.DSK", &swapped),
            ("c.po", &image),
            ("d.do", &swapped),
            ("e.2mg", &with_2mg_header(&swapped)),
        ] {
            let folder = Folder::new();
            folder.write(name, bytes);
            assert_eq!(type_in(&folder, &[name], "load \"tower\ntower"), printed, "{name}");
        }
    }
}

#[test]
fn a_dos_catalog_and_its_files() {
    let folder = Folder::new();
    folder.write("games.dsk", dos_disk());
    let typed = "CATALOG SHOW DISK\nLOAD \"..\\/A\\/B\nLOAD \"PICTURE\nLOAD \"NONE\nERASEFILE \"STARTUP\nSAVE \"TOWER";
    assert_eq!(
        type_in(&folder, &["games.dsk"], typed),
        "BOOTED\nDISK VOLUME 042\n\n A 002 HELLO\n*T 002 STARTUP.LOGO\n T 006 TOWER.LOGO\n T 002 .._A_B.LOGO\n \
         B 002 PICTURE.LOGO\n[1 6 42]\nODD\nFILE IS WRONG TYPE\nFILE NOT FOUND\nFILE LOCKED\nFILE ALREADY EXISTS\n"
    );
    assert_eq!(folder.run(&["run", "games.dsk:tower", "-e", "TOWER"], "").stdout, "3.\n");
    assert_eq!(folder.run(&["run", "games.dsk:NONE"], "").status, 2);
}

#[test]
fn what_is_saved_goes_beside_the_image_and_is_seen_later() {
    let folder = Folder::new();
    folder.write("../shelf/games.dsk", dos_disk());
    let image = "../shelf/games.dsk";
    let first = folder.run(&["repl", image], "ERN \"STARTUP ERASEFILE \"TOWER\nMAKE \"HIGH 99\nSAVE \"SCORE\n");
    assert_eq!(first.stderr.matches("games.dsk.saved").count(), 1, "{}", first.stderr);
    assert!(folder.path("../shelf/games.dsk.saved/SCORE.LOGO").is_file());
    assert!(std::fs::read(folder.path(image)).unwrap() == dos_disk());

    let typed = "LOAD \"SCORE\nPR :HIGH\nLOAD \"TOWER\nMAKE \"STARTUP [PR \"NEW]\nSAVE \"TOWER";
    assert_eq!(type_in(&folder, &[image], typed), "BOOTED\n99\nFILE NOT FOUND\n0 PROCEDURES SAVED\n");
    assert_eq!(folder.run(&["run", &format!("{image}:TOWER")], "").stdout, "NEW\n");
}

#[test]
fn two_drives() {
    let folder = Folder::new();
    folder.write("one.dsk", dos(&[("WHO.LOGO", 0, high_bits("PR 1\n"))]));
    folder.write("two.dsk", dos(&[("WHO.LOGO", 0, high_bits("PR 2\n"))]));
    let typed =
        "LOAD \"WHO\nSETDISK 2\nLOAD \"WHO\nSETDISK 1 6 42\nLOAD \"WHO\nCATCH \"ERROR [SETDISK 1 5] PR FIRST ERROR";
    assert_eq!(type_in(&folder, &["one.dsk", "two.dsk"], typed), "1\n2\n1\n11\n");
    assert_eq!(type_in(&folder, &["one.dsk", "--mount", "D2=two.dsk"], typed), "1\n2\n1\n11\n");
}

#[test]
fn a_program_in_a_folder_of_a_disk_starts_there_and_still_loads_from_the_top() {
    let folder = Folder::new();
    let main = b"POFILE \"NOTE\rLOAD \"SUB/PART\rLOAD \"TOP\r".to_vec();
    let files = [
        ("SUB/MAIN", 4, main),
        ("SUB/NOTE", 4, b"hello\r".to_vec()),
        ("SUB/PART", 4, b"PR 1\r".to_vec()),
        ("TOP", 4, b"PR 2\r".to_vec()),
    ];
    folder.write("games.po", prodos(&files));
    let ran = folder.run(&["run", "games.po:SUB/MAIN"], "");
    assert_eq!(ran.stdout.split_whitespace().collect::<Vec<_>>(), ["hello", "1", "2"], "{}", ran.stderr);
}

#[test]
fn prodos_paths_streams_and_pictures() {
    let folder = Folder::new();
    folder.write("games.po", prodos_disk());
    let typed = "SHOW ONLINE SETPREFIX \"sub PR PREFIX
        OPEN \"DATA SETWRITE \"DATA PR \"four SETWRITE [] SETREAD \"DATA REPEAT 3 [SHOW RL] CLOSEALL
        LOADPIC \"/GAMES/VIEW PR DOTP [9 9]
        RENAME \"/games/view \"SIGHT CATALOG SETPREFIX \"/GAMES CATALOG";
    assert_eq!(
        type_in(&folder, &["games.po"], typed),
        "[/GAMES/]\n/GAMES/SUB/\n[one two]\n[three]\n[four]\nTRUE\n\
         /GAMES/SUB/\n\n DATA                1\n SIGHT              16\n/GAMES/\n\n TOWER               3\n SUB/\n"
    );
}

#[test]
fn disk_lists_prints_and_extracts() {
    let folder = Folder::new();
    folder.write("../games.dsk", dos_disk());
    folder.write("../games.po", prodos_disk());
    let disk = |arguments: &[&str]| folder.run(&[&["disk"], arguments].concat(), "");
    assert_eq!(disk(&["ls", "../games.dsk"]).stdout.lines().nth(1), Some("text        256 * STARTUP.LOGO"));
    assert_eq!(disk(&["cat", "../games.dsk", "tower"]).stdout, tower());
    assert_eq!(disk(&["cat", "../games.po", "SUB/DATA"]).stdout, "one two\nthree\n");
    folder.write("HELLO", "mine");
    assert_eq!([disk(&["extract", "../games.dsk"]).status, disk(&["extract", "../games.po"]).status], [2, 0]);
    let read = |name| std::fs::read(folder.path(name)).unwrap();
    assert_eq!([read("HELLO"), read(".._A_B.LOGO"), read("PICTURE.LOGO")], [&b"mine"[..], b"PR \"ODD", &[7, 8]]);
    assert_eq!(read("SUB/DATA"), b"one two\nthree\n");
}

#[test]
fn damage_is_named_and_the_rest_is_still_there() {
    let folder = Folder::new();
    let mut image = dos_disk();
    image[dos_entry(0)] = 200;
    image[sector(21, 14) + 1..][..2].copy_from_slice(&[21, 14]);
    folder.write("junk.dsk", &image);
    let finished = folder.run(&["repl", "junk.dsk"], "LOAD \"TOWER\nTOWER\nLOAD \".._A_B");
    assert_eq!(finished.stdout, "BOOTED\n3.\nI'M HAVING TROUBLE WITH THE DISK: its sectors go round in a loop\n");
    assert!(finished.stderr.contains("damaged entries left out of the catalog: 1"));

    image[sector(17, 14) + 2] = 15;
    folder.write("loop.dsk", &image);
    folder.write("short.dsk", &dos_disk()[..sector(20, 0)]);
    folder.write("tiny.po", [0; 100]);
    folder.write("blank.dsk", vec![0; SIZE]);
    for (name, files, complaint) in [
        ("loop.dsk", 4, "loop"),
        ("short.dsk", 5, "cut short"),
        ("tiny.po", 0, "cut short"),
        ("blank.dsk", 0, "neither"),
    ] {
        let finished = folder.run(&["disk", "ls", name], "");
        assert_eq!((finished.status, finished.stdout.lines().count()), (2, files), "{name}");
        assert!(finished.stderr.contains(complaint), "{}", finished.stderr);
    }
}

#[test]
fn no_damage_brings_the_reader_down() {
    let mut random = fastrand::Rng::with_seed(1983);
    for round in 0..60 {
        let (mut image, tables) =
            if round % 2 == 0 { (dos_disk(), sector(17, 14)..sector(21, 0)) } else { (prodos_disk(), 1024..8192) };
        let used: Vec<usize> = tables
            .filter(|&at| image[at.saturating_sub(4)..at + 4].iter().any(|&byte| (1..32).contains(&byte)))
            .collect();
        (0..30).for_each(|_| image[used[random.usize(..used.len())]] = random.u8(..) >> random.u8(..6));
        let folder = Folder::new();
        folder.write("../bad.dsk", image);
        let finished = folder.run(&["disk", "extract", "../bad.dsk"], "");
        assert!(matches!(finished.status, 0 | 2), "round {round}: {}", finished.stderr);
        assert_eq!(std::fs::read_dir(folder.path("..")).unwrap().count(), 2);
    }
}

#[test]
fn loose_files_load_as_they_are() {
    let text = "TO HI\nPR \"HELLO\\ \nEND\nHI";
    let stale = |bytes: Vec<u8>| [bytes, b"\0JUNK [".to_vec()].concat();
    let forms = [
        high_bits(text),
        stale(high_bits(text)),
        stale(format!("{text}\n").replace('\n', "\r").into()),
        text.replace("HI", "hi").into(),
    ];
    for bytes in forms {
        let folder = Folder::new();
        folder.write("../old/Hi.logo", &bytes);
        folder.write("../old/MAIN.LOGO", "load \"hi");
        assert_eq!(folder.run(&["run", "../old/MAIN.LOGO"], "").stdout, "HELLO \n");
    }
    let folder = Folder::new();
    folder.write("nameless", high_bits("PR 1 / 2\n"));
    assert_eq!(folder.run(&["run", "nameless"], "").stdout, ".5\n");
}
