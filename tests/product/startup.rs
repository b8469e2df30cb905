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
fn no_startup_file_touches_a_name_of_the_programs() {
    let folder = Folder::new();
    let run = |code: &str| folder.run(&["run", "-e", code], "");
    let listing = run("set-turtle load \"ARexx-Support pr burylist").stdout;
    let names: Vec<&str> = listing.split_whitespace().collect();
    assert!(names.len() > 150 && names.contains(&"size"), "{listing}");
    let each = |form: &dyn Fn(usize, &str) -> String| {
        names.iter().enumerate().map(|(at, name)| form(at, name)).collect::<String>()
    };
    let (numbers, values) = (each(&|at, _| format!(" {at}")), each(&|_, name| format!(" :{name}")));
    let draw = format!("fd 10 ( pr {values} tpos first turtlelist )");
    let as_inputs = format!("make \"try [ procedure [ [ {values} ] ] {draw} ] try {numbers}");
    let as_globals = each(&|at, name| format!("make \"{name} {at} ")) + &draw;
    let as_procedures =
        each(&|at, name| format!("make \"{name} [ procedure [ ] op {at} ] ")) + "\n" + &draw.replace(':', "");
    for code in [as_inputs, as_globals, as_procedures] {
        let finished = run(&code);
        assert_eq!((finished.stdout, finished.stderr), (format!("{} 0 10\n", numbers.trim()), String::new()));
    }
}

#[test]
fn a_library_is_sought_from_the_folders_above_the_program() {
    let folder = Folder::new();
    folder.write("top/Utilities/Math", "pr \"found");
    folder.write("top/Examples/Demo", "load \"utilities/math");
    let run = |start: &str, file: &str| {
        let mut command = folder.command(&["run", "--dialect", "power", file]);
        command.current_dir(folder.path(start));
        crate::support::finish(command, "")
    };
    assert_eq!(run("", "top/Examples/Demo").stdout, "found\n");
    assert!(run("top/Examples", "Demo").stderr.contains("--allow files"));
}

#[test]
fn the_turtle_shell_with_each_tool() {
    let drag = |from: &str, to: &str| format!("move {from}\ndown\nwait 0.1\nmove {to}\nwait 0.1\nup\nwait 0.1\n");
    let ink = |pen: usize| format!("click {} 385\n", 370 + pen * 35);
    let events = [
        "type fd 50\nkey return\ntype repeat 8 [ poly 25 6 rt 45 ]\nkey return\n".into(),
        ink(3) + &drag("30 40", "130 60"),
        ink(4) + "menu 2 4 2\n" + &drag("30 70", "50 70"),
        ink(5) + "menu 2 4 3\nclick 30 100\nclick 80 130\nclick 130 100\n",
        ink(7) + "click 590 106\n" + &drag("30 140", "130 150"),
        "menu 2 4 5\n".to_owned() + &drag("80 220", "130 260"),
        "click 610 363\n".to_owned() + &ink(7) + "click 530 363\n" + &ink(2) + "menu 2 4 8\nclick 80 220\n",
        ink(6) + "menu 2 4 6\n" + &drag("160 280", "260 330"),
        ink(7) + "menu 2 3 3\nmenu 2 4 9\n" + &drag("470 280", "470 240") + "menu 2 5 10\nmenu 2 3 1\nmenu 2 5 8\n",
        ink(3) + &drag("430 120", "500 120") + "click 590 291\n",
        drag("290 320", "320 320")
            + "menu 2 4 10\nmove 290 320\ndown\nmove 305 295\nwait 0.1\nmove 320 320\nwait 0.1\nup\n",
        ink(4) + "menu 2 5 7\nmenu 2 5 7\nmenu 2 5 7\n",
    ];
    let folder = Folder::new();
    folder.write("events", events.concat());
    let finished = folder.run(&["repl", "--events", "events", "--virtual-time", "--screenshot", "shot.png"], "");
    assert_eq!((finished.status, &*finished.stdout), (0, ""));
    assert_golden(&folder.path("shot.png"), "turtle-shell");
}
