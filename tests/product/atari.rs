//! The Atari's screen, voices, pace, files and disks, and its examples.

use crate::image::{Image, assert_golden};
use crate::sound::Sound;
use crate::support::Folder;

const BACKGROUND: u32 = 0x143382;
const PEN: u32 = 0xD3E574;
const TURTLE: u32 = 0xD3D3D3;

/// Leaves the picture in `shot.png` and the sound in `sound.wav`, and gives what was printed.
fn run(arguments: &[&str], events: &str) -> (Folder, String) {
    let folder = Folder::new();
    folder.write("events", events);
    let options = ["--events", "events", "--screenshot", "shot.png", "--audio", "sound.wav", "--timeout", "100"];
    let finished = folder.run(&[&["run", "--dialect", "atari"], arguments, &options[..]].concat(), "");
    assert_eq!((finished.status, &*finished.stderr), (0, ""));
    (folder, finished.stdout)
}

fn picture(code: &str) -> Image {
    Image::read(&run(&["-e", code], "").0.path("shot.png"))
}

#[test]
fn a_cell_is_two_pixels_each_way_and_holds_a_pen() {
    let dots = "FS HT PU SETPOS [-158 120] PD FD 0 PU SETPOS [161 -119] PD FD 0 PU SETPOS [1 1] PD FD 0";
    let drawn = picture(dots);
    assert_eq!((drawn.width, drawn.height, drawn.count(PEN), drawn.count(BACKGROUND)), (320, 192, 12, 320 * 192 - 12));
    assert_eq!([drawn.at(1, 1), drawn.at(318, 190), drawn.at(158, 94)], [PEN; 3]);
    assert_eq!(picture(&format!("{dots} SETPN 1 SETPC 0 7")).count(TURTLE), 12);
}

#[test]
fn a_shape_has_its_corner_and_the_first_turtle_covers_the_others() {
    let drawn = picture("FS PUTSH 1 [128 0 0 0 0 0 0 0 0 0 0 0 0 0 0 1] TELL [0 1] PU SETSH 1 SETPOS [10 10]");
    assert_eq!([drawn.at(162, 81), drawn.at(163, 81), drawn.at(177, 96)], [TURTLE; 3]);
    assert_eq!(drawn.count(BACKGROUND), 320 * 192 - 4);
}

#[test]
fn text_in_all_its_forms_under_four_turtles() {
    let code = "TO ALL :CODE :LAST\nIF :CODE > :LAST [STOP]\nTYPE CHAR 27 TYPE CHAR :CODE ALL :CODE + 1 :LAST\nEND
        TELL [0 1 2 3] EACH [SETPN REMAINDER WHO 3 SETH 30 * WHO FD 60] CT ALL 0 127 ALL 193 218";
    assert_golden(&run(&["-e", code], "").0.path("shot.png"), "atari-text");
}

#[test]
fn a_voice_waits_for_its_last_note_and_fades_by_its_envelope() {
    let code = "TOOT 0 440 15 30 SETENV 0 2 TOOT 0 220 15 60 TOOT 1 300 0 90";
    let sound = Sound::read(&run(&["-e", code], "").0.path("sound.wav"));
    assert_eq!((sound.seconds() * 10.0).round(), 20.0);
    sound.assert_pitches(0.05..0.45, [440.0; 2]);
    sound.assert_pitches(0.55..0.95, [220.0; 2]);
    let volume = |time: f64| (15.0 * sound.peak(&(time..time + 0.01), 0) / sound.peak(&(0.1..0.2), 0)).round();
    assert_eq!([0.51, 0.71, 0.91, 1.1].map(volume), [15.0, 9.0, 3.0, 0.0]);
}

#[test]
fn the_original_speed_is_as_it_was_measured() {
    let seconds = |work: &str| {
        let code = format!(
            "HT WAIT 1 .DEPOSIT 19 0 .DEPOSIT 20 0 {work} WAIT 0 PR ROUND ((.EXAMINE 20) + 256 * .EXAMINE 19) / 60"
        );
        run(&["--speed", "original", "-e", &code], "").1
    };
    assert_eq!(["REPEAT 1000 []", "REPEAT 360 [FD 1 RT 1]"].map(seconds), ["4\n", "25\n"]);
}

#[test]
fn the_primitives_list_themselves() {
    let names = run(&["-e", ".PRIMITIVES"], "").1;
    assert_eq!(
        ["TOOT", "+", ".SETSCR", "SENTENCE"].map(|name| names.lines().any(|line| line == name)),
        [true, true, true, false]
    );
}

#[test]
fn starfall_repeats_exactly_and_is_steered() {
    let play = |events: &str| run(&["example:starfall"], &format!("{events}\nscreenshot game.png\nkey q"));
    let ((folder, printed), (again, _)) = (play("wait 2.5"), play("wait 2.5"));
    assert!(printed.contains("YOU CAUGHT 1\n"), "{printed}");
    assert!(Sound::read(&folder.path("sound.wav")).peak(&(2.0..2.5), 0) > 1000.0);
    assert_eq!(std::fs::read(folder.path("sound.wav")).unwrap(), std::fs::read(again.path("sound.wav")).unwrap());
    assert_golden(&folder.path("game.png"), "starfall");
    assert!(play("wait 0.5\nstick -1 0 0\nwait 0.3\nstick 0 0 0\nwait 2").1.contains("YOU CAUGHT 0\n"));
}

#[test]
fn pinwheel_is_drawn_in_three_pens() {
    assert_golden(&run(&["example:pinwheel"], "").0.path("shot.png"), "pinwheel");
}

#[cfg(all(feature = "desktop", target_os = "linux"))]
#[test]
fn starfall_is_played_in_a_real_window() {
    use crate::process::eventually;
    let desktop = crate::x11::Desktop::open(Folder::new(), &["--dialect", "atari", "--encoding", "utf-8"]);
    let window = desktop.window("Atari Logo", 0);
    let await_text = |text: &str| {
        eventually(text, || std::fs::read_to_string(desktop.folder.path("LOG")).ok().filter(|log| log.contains(text)))
    };
    desktop.enter(&window, "setwrite \"d:log runexample \"starfall");
    // The first star falls into the basket where that stands.
    await_text("CAUGHT 1 ");
    let basket = || {
        let monitor = desktop.monitor();
        (16..656).find(|&x| monitor.at(x, 16 + 2 * 138) == 0xA18D34)
    };
    let start = eventually("the basket", basket);
    desktop.xdotool(&["keydown", "Left"]);
    eventually("the basket to go left", || basket().filter(|&x| x + 40 < start));
    desktop.xdotool(&["keyup", "Left"]);
    desktop.keys(&window, &["q"]);
    await_text("YOU CAUGHT");
    // A turtle goes on by itself at the prompt, until a demon stops it.
    desktop.enter(&window, "st sety 40 rt 90 pd fd 30 bk 60 pu home when over 0 pn [setsp 0 setbg 36] setsp 50");
    desktop.await_pixel(&window, (4, 4), 0x9D5058);
}

fn atascii(text: &str) -> Vec<u8> {
    text.bytes().map(|byte| if byte == b'\n' { 0x9B } else { byte }).collect()
}

#[test]
fn what_is_saved_is_atascii_and_shows_its_dialect() {
    let (folder, _) = run(&["-e", "TO A\nPR 1/3\nEND\nTO B X\nEND\nMAKE \"V \"X\\ Y SAVE \"D:WORK"], "");
    folder.run(&["run", "WORK", "-e", "SAVE \"P:"], "");
    let text = "TO B :X\nEND\n\nTO A\nPR 1 / 3\nEND\n\n\nMAKE \"V \"X\\ Y\n";
    assert_eq!(std::fs::read(folder.path("WORK")).unwrap(), atascii(text));
    assert_eq!(std::fs::read_to_string(folder.path("PRINTER.TXT")).unwrap().len(), text.len());
    assert_eq!(folder.run(&["run", "WORK", "-e", "A"], "").stdout, "0.3333333333\n");
    assert_eq!(folder.run(&["run", "--dialect", "ucb", "WORK", "-e", "print :v"], "").stdout, "X Y\n");
    folder.write("plain.txt", "TO GO\nTELL [0 1] SETSP 20\nEND\n");
    assert!(folder.run(&["detect", "plain.txt"], "").stdout.starts_with("plain.txt\tatari\t"));
}

/// Where a sector begins, in an image with no header.
fn sector(size: usize, number: usize) -> usize {
    3 * 128 + (number - 4) * size
}

/// A disk with no header. Each file has its flags, its name in eleven columns and its bytes, and twenty sectors to lie in.
fn disk(size: usize, files: &[(u8, &str, Vec<u8>)]) -> Vec<u8> {
    let mut image = vec![0; sector(size, 721)];
    let mut put = |at: usize, bytes: &[u8]| image[at..at + bytes.len()].copy_from_slice(bytes);
    put(sector(size, 360), &[2]);
    for (index, (flags, name, bytes)) in files.iter().enumerate() {
        let (start, count) = (250 + 20 * index, bytes.len().div_ceil(size - 3));
        let entry = [&[*flags, count as u8, 0], &(start as u16).to_le_bytes()[..], name.as_bytes()].concat();
        put(sector(size, 361) + 16 * index, &entry);
        for (number, part) in (start..).zip(bytes.chunks(size - 3)) {
            let next = if number + 1 == start + count { 0 } else { number + 1 };
            let owner = if flags & 4 == 0 { index << 2 } else { 0 };
            put(sector(size, number), part);
            put(sector(size, number + 1) - 3, &[(owner | next >> 8) as u8, next as u8, part.len() as u8]);
        }
    }
    image
}

fn with_header(size: usize, image: &[u8]) -> Vec<u8> {
    let fields = [0x296, image.len() / 16, size, 0, 0, 0, 0, 0].map(|field| (field as u16).to_le_bytes());
    [&fields.concat(), image].concat()
}

fn games(size: usize) -> Vec<u8> {
    let tower = atascii(&format!("TO TOWER\n{}PR 1 / 400\nEND\n", "MAKE \"FLOOR [STONE ON STONE]\n".repeat(40)));
    let files = [
        (0x42, "TOWER   LOG", tower.clone()),
        (0x80, "GONE       ", atascii("PR 0\n")),
        (0x62, "HELLO      ", atascii("PR \"HELLO\n")),
        (0x46, "MYDOS      ", tower),
        (0x03, "GAME    COM", vec![0xFF, 0xFF, 0, 6]),
    ];
    disk(size, &files)
}

#[test]
fn each_kind_of_image_chooses_the_dialect() {
    let (single, double) = (games(128), games(256));
    let images = [
        ("a.atr", with_header(128, &single)),
        ("b.ATR", with_header(256, &double)),
        ("c.xfd", single),
        ("d.xfd", double),
    ];
    for (name, bytes) in images {
        let folder = Folder::new();
        folder.write(name, bytes);
        let typed = "LOAD \"D:TOWER.LOG TOWER ERALL LOAD \"D1:MYDOS TOWER LOAD \"D:GONE";
        assert_eq!(folder.run(&["repl", name], typed).stdout, "2.5E-03\n2.5E-03\nFILE D:GONE NOT FOUND\n", "{name}");
        assert_eq!(folder.run(&["run", &format!("{name}:HELLO")], "").stdout, "HELLO\n");
    }
}

#[test]
fn what_is_saved_goes_beside_the_image() {
    let (folder, image) = (Folder::new(), with_header(128, &games(128)));
    folder.write("a.atr", &image);
    let printed = folder.run(&["repl", "a.atr"], "MAKE \"A 1 SAVE \"D:MINE ERF \"D:MYDOS\nSAVE \"D:HELLO").stdout;
    assert!(printed.contains("I CAN'T OPEN D:HELLO"), "{printed}");
    let catalog = "  TOWER   LOG 010\n* HELLO       001\n  GAME    COM 001\n  MINE        001\n694 FREE SECTORS\n1\n";
    assert_eq!(folder.run(&["run", "a.atr", "-e", "CATALOG \"D: LOAD \"D:MINE PR :A"], "").stdout, catalog);
    assert_eq!(folder.run(&["disk", "cat", "a.atr", "hello"], "").stdout, "PR \"HELLO\n");
    assert_eq!(std::fs::read(folder.path("a.atr")).unwrap(), image);
}

#[test]
fn a_damaged_disk_gives_its_good_files_and_a_clear_error() {
    let link = sector(128, 253) - 3;
    for (bytes, why) in [
        ([0, 250, 125], "go round in a loop"),
        ([3, 255, 125], "past the end of the image"),
        ([1, 34, 125], "a sector that is not its own"),
        ([0, 253, 127], "holds more than it can"),
    ] {
        let (folder, mut image) = (Folder::new(), games(128));
        image[link..link + 3].copy_from_slice(&bytes);
        folder.write("a.atr", with_header(128, &image));
        let printed = folder.run(&["repl", "a.atr"], "LOAD \"D:TOWER.LOG\nLOAD \"D:HELLO").stdout;
        assert!(printed.contains(why) && printed.ends_with("\nHELLO\n"), "{printed}");
        assert_eq!(folder.run(&["disk", "extract", "a.atr"], "").status, 2);
        assert!(folder.path("HELLO").exists() && !folder.path("TOWER.LOG").exists());
    }
    let (folder, whole) = (Folder::new(), with_header(128, &games(128)));
    for (bytes, why, has_files) in [
        (&whole[..50_000], "cut short", true),
        (&whole[..9], "cut short", false),
        (&with_header(128, &vec![0; 92_160])[..], "no Atari DOS directory", false),
    ] {
        folder.write("b.atr", bytes);
        let listed = folder.run(&["disk", "ls", "b.atr"], "");
        assert!(
            listed.status == 2 && listed.stderr.contains(why) && listed.stdout.contains("HELLO") == has_files,
            "{listed:?}"
        );
    }
}
