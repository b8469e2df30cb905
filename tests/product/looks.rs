//! Alphabets on every desktop, Berkeley Logo's view of its picture, and MSWLogo's docked Commander.

use crate::process::eventually;
use crate::support::Folder;
use crate::x11::Desktop;
use std::process::Command;

/// A folder in which the only installed font is one for Chinese, so that pictures are alike on every computer.
fn with_one_font() -> Folder {
    let folder = Folder::new();
    let found = Command::new("find").args(["/usr/share/fonts", "-name", "DroidSansFallback*.ttf"]).output().unwrap();
    let found = String::from_utf8(found.stdout).unwrap();
    folder.write("../fonts/chinese.ttf", std::fs::read(found.lines().max().expect("`make test` installs it")).unwrap());
    folder.write("../fonts.conf", format!("<fontconfig><dir>{}</dir></fontconfig>", folder.path("../fonts").display()));
    folder
}

#[test]
fn four_alphabets_are_shown_by_every_computer() {
    const WORDS: &str = "[ Zażółć gęślą Łódź Καλημέρα Ελλάδα Привет Жизнь 你好世界 ]";
    let controls = format!("ht pu setx -300 rt 90 label {WORDS} buttoncreate \"main \"b {WORDS} -300 -60 560 30 []");
    for (dialect, title, size, more) in [
        ("power", "^Workbench", (640, 160), String::new()),
        ("ucb", "^Berkeley", (821, 567), format!("ht pu setx -300 label {WORDS}")),
        ("apple2", "^Apple", (592, 160), "WAIT 30000".into()),
        ("atari", "^Atari", (672, 160), String::new()),
        ("msw", "^MswLogo Screen", (820, 778), controls),
    ] {
        let folder = with_one_font();
        // The Apple's cursor flashes, so there the program does not end.
        folder.write("program", format!("print {WORDS}\n{more}"));
        let desktop = Desktop::open(folder, &["--dialect", dialect, "--screens", "one", "program"]);
        desktop.assert_window(&desktop.window(title, 0), size, &format!("alphabets-{dialect}"));
    }
}

#[test]
fn a_dead_key_composes_a_letter() {
    let desktop = Desktop::open(Folder::new(), &["--dialect", "ucb"]);
    let window = desktop.window("^Berkeley", 0);
    desktop.set_layout("de");
    desktop.type_text(&window, "make \"a \"");
    // These are the places of a German keyboard's acute accent and its E.
    desktop.keys(&window, &["21", "26"]);
    desktop.enter(&window, " save \"out");
    assert!(desktop.await_file("out").contains("\"é"));
}

#[test]
fn berkeleys_picture_follows_its_window_and_zooms_while_programs_see_the_same_canvas() {
    let desktop = Desktop::open(Folder::new(), &["--dialect", "ucb"]);
    let window = desktop.window("^Berkeley", 0);
    desktop.enter(&window, "ht setpc 4 setpensize 8 pu setxy 100 100 pd fd 0");
    desktop.await_pixel(&window, (510, 115), 0xFF_0000);
    let id = desktop.find("^Berkeley").unwrap();
    desktop.xdotool(&["windowsize", &id, "1232", "783"]);
    desktop.await_pixel(&window, (765, 172), 0xFF_0000);
    desktop.mouse(&window, (765, 172), &["click", "--repeat", "3", "--delay", "20", "4"]);
    desktop.await_pixel(&window, (772, 172), 0xFF_0000);
    desktop.mouse(&window, (700, 100), &["mousedown", "1"]);
    desktop.mouse(&window, (600, 200), &["mouseup", "1"]);
    desktop.await_pixel(&window, (665, 272), 0xFF_0000);
    desktop.click(&window, (665, 272));
    desktop.enter(&window, "make \"at map [round ? / 4] clickpos setxy 0 0 setx 411 make \"x xcor save \"seen");
    let seen = desktop.await_file("seen");
    assert!(seen.contains("[25 25]") && seen.contains("-410"), "{seen}");
    desktop.keys(&window, &["alt+0"]);
    desktop.await_pixel(&window, (765, 172), 0xFF_0000);
}

#[test]
fn the_commander_docks_and_is_put_away_and_set_free() {
    let desktop = Desktop::open(Folder::new(), &["--dialect", "msw", "--screens", "one"]);
    let window = desktop.window("^MswLogo Screen", 0);
    desktop.await_size(&window, "820x778");
    desktop.enter(&window, "setsc 4 forever []");
    desktop.await_pixel(&window, (100, 100), 0xFF_0000);
    desktop.click(&window, (715, 648));
    desktop.enter(&window, "setsc 2 icon \"Commander");
    desktop.await_pixel(&window, (100, 700), 0x00_FF00);
    desktop.enter(&window, "unicon \"Commander");
    desktop.await_pixel(&window, (600, 700), 0xFF_FFFF);
    assert_eq!(desktop.find("^Commander"), None);
    desktop.keys(&window, &["F10", "Up", "Up", "Up", "Return"]);
    eventually("the Commander's own window", || desktop.find("^Commander"));
}
