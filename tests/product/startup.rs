//! Which startup file is used, and the Turtle-Shell.

use crate::image::assert_golden;
use crate::support::Folder;

#[test]
fn a_startup_file_of_the_users_replaces_ours() {
    let folder = Folder::new();
    let code = "( pr if namep \"from [ :from ] [ \"none ] procedurep \"reverse )";
    let run = |arguments: &[&str]| folder.run(&[&["run", "-e", code], arguments].concat(), "").stdout;
    assert_eq!(run(&[]), "none true\n");
    folder.write("../config/powerlogo/LOGO-Startup", "make \"from \"settings");
    assert_eq!(run(&[]), "settings false\n");
    assert_eq!(run(&["--no-startup"]), "none false\n");
    folder.write("old/logo-startup", "make \"from \"named");
    assert_eq!(run(&["old/logo-startup"]), "named false\n");
}

/// A startup file of 1994 goes to the folder of the first argument, and loads the others itself.
#[test]
fn a_startup_file_that_loads_the_arguments_has_each_loaded_once() {
    let folder = Folder::new();
    let startup = "make \"files bf argslist
        launch [ while [ not emptyp :files ] [
            if = \"Startup last-seven first :files [ ] [ load first :files ] make \"files bf :files ] ]
        make \"last-seven [ procedure [ [ :w ] ] op restof if > count :w 7 [ - count :w 7 ] [ 0 ] :w ]";
    folder.write("LOGO-Startup", startup);
    folder.write("game", "pr \"loaded");
    assert_eq!(folder.run(&["run", "LOGO-Startup", "game"], "").stdout, "loaded\n");
}

#[test]
fn the_turtle_shell_with_each_tool() {
    let drag = |from: &str, to: &str| format!("move {from}\ndown\nwait 0.1\nmove {to}\nwait 0.1\nup\nwait 0.1\n");
    let ink = |pen: usize| format!("click {} 380\n", 370 + pen * 35);
    let events = [
        "type fd 50\nkey return\ntype repeat 8 [ poly 25 6 rt 45 ]\nkey return\n".into(),
        ink(3) + &drag("30 40", "130 60"),
        ink(4) + "menu 2 4 2\n" + &drag("30 70", "50 70"),
        ink(5) + "menu 2 4 3\nclick 30 100\nclick 80 130\nclick 130 100\n",
        ink(7) + "click 590 106\n" + &drag("30 140", "130 150"),
        "menu 2 4 5\n".to_owned() + &drag("80 220", "130 260"),
        ink(2) + "menu 2 3 13\nmenu 2 4 7\nclick 80 220\n",
        ink(6) + "menu 2 3 6\nmenu 2 4 6\n" + &drag("160 280", "260 330"),
        ink(7) + "menu 2 3 1\nmenu 2 4 9\nclick 450 280\nmenu 2 5 10\nmenu 2 5 8\n",
        ink(3) + "click 430 120\nclick 590 291\n",
        "click 330 320\nmenu 2 4 10\nclick 350 290\nclick 370 320\nmenu 2 5 7\n".into(),
    ];
    let folder = Folder::new();
    folder.write("events", events.concat());
    let finished = folder.run(&["repl", "--events", "events", "--virtual-time", "--screenshot", "shot.png"], "");
    assert_eq!((finished.status, &*finished.stdout), (0, ""));
    assert_golden(&folder.path("shot.png"), "turtle-shell");
}
