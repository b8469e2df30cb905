//! Real windows under Xvfb, with the real keyboard and mouse.

use crate::support::Folder;
use crate::x11::{Desktop, eventually};

const RED: u32 = 0xFF0000;
const BLUE: u32 = 0x6688BB;

#[test]
fn a_mouse_demon_draws_with_three_turtles_in_two_windows() {
    let mut desktop = Desktop::open(Folder::new(), &[]);
    let workbench = desktop.window("Workbench", 0);
    desktop.enter(&workbench, "make \"s ( openscreen 3 3 [ Pair ] )");
    let screen = desktop.window("Pair", 700);
    for line in [
        "setrgb :s 4 [ 15 0 0 ]",
        "make \"a ( openwindow :s 15 [ A ] 0 20 300 300 )",
        "make \"b ( openwindow :s 15 [ B ] 320 20 300 300 )",
        "make \"t ( list ( openturtle :a 1 1 ) ( openturtle :b 1 1 ) ( openturtle :b 1 1 150 150 90 ) )",
        "whenmouse [",
        "make \"m getmouse settpn 4 0 fd 40 writepixel first :m item 2 :m item 3 :m ]",
        "rectfill :a 20 20 30 30 while [ true ] [ ]",
    ] {
        desktop.enter(&workbench, line);
    }
    desktop.await_pixel(&screen, (25, 45), 0x000000);
    assert_eq!(desktop.monitor().count(RED), 0);

    desktop.mouse(&screen, (400, 250), &["click", "1"]);
    desktop.await_pixel(&screen, (400, 250), 0x000000);
    for end_of_line in [(150, 130), (470, 130), (510, 170)] {
        desktop.await_pixel(&screen, end_of_line, RED);
    }
    assert_eq!(desktop.monitor().count(RED), 3 * 41 - 1);

    desktop.keys(&screen, &["ctrl+g"]);
    desktop.enter(&workbench, "closescreen :s");
    eventually("the screen closes", || desktop.find("Pair").is_none().then_some(()));
    desktop.enter(&workbench, "quit");
    assert_eq!(desktop.await_exit(), Some(0));
}

#[test]
fn windows_drag_and_close() {
    let folder = Folder::new();
    folder.write("setup", "make \"w ( openwindow @0 135 [ ] 560 20 80 50 )");
    let desktop = Desktop::open(folder, &["setup"]);
    let workbench = desktop.window("Workbench", 0);
    desktop.await_pixel(&workbench, (600, 50), BLUE);
    desktop.mouse(&workbench, (600, 50), &["mousedown", "1"]);
    desktop.mouse(&workbench, (600, 250), &["mouseup", "1"]);
    desktop.await_pixel(&workbench, (600, 250), BLUE);
    desktop.mouse(&workbench, (563, 250), &["click", "1"]);
    desktop.await_pixel(&workbench, (600, 250), 0xAAAAAA);
}

#[test]
fn editing_keys_history_and_paste() {
    let desktop = Desktop::open(Folder::new(), &[]);
    let workbench = desktop.window("Workbench", 0);
    desktop.type_text(&workbench, "xake \"w \"ac junk");
    desktop.keys(
        &workbench,
        &["Left", "Left", "Left", "Left", "Left", "ctrl+k", "Left", "b", "shift+Left", "Delete", "m", "Return"],
    );
    desktop.enter(&workbench, "make \"w word :w \"!");
    desktop.keys(&workbench, &["Up", "Return"]);
    let _clipboard = desktop.set_clipboard("make \"f open \"out\nfprint :f [\né ] fprint :f :w close :f\n");
    desktop.keys(&workbench, &["ctrl+v"]);
    eventually("the file", || (std::fs::read(desktop.folder.path("out")).ok()? == b"\xE9\nabc!!\n").then_some(()));
}

#[test]
fn the_canvas_asks_before_a_program_goes_outside() {
    let folder = Folder::new();
    folder.write("../outside", "setpc 4 fd 100");
    let desktop = Desktop::open(folder, &["--dialect", "ucb"]);
    let canvas = desktop.window("Berkeley", 0);
    let load = "catch \"error [load \"../outside] make \"e error if not emptyp :e [savel [[] [e]] \"refused]";
    let answer = |key| {
        desktop.enter(&canvas, load);
        desktop.await_pixel(&canvas, (410, 280), 0xAAAAAA);
        desktop.keys(&canvas, &[key]);
    };
    answer("n");
    assert!(desktop.await_file("refused").contains("--allow"));
    answer("y");
    desktop.await_pixel(&canvas, (410, 115), RED);
}
