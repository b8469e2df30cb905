//! Several dialects in one workspace, and files that arrive while Logo is running.

use crate::image::Image;
use crate::process::trimmed_lines;
use crate::process::{Running, eventually};
use crate::support::{DIALECTS, Folder};
use std::io::{BufRead, BufReader};
use std::process::Stdio;

#[test]
fn a_menu_demon_calls_an_apple_procedure_that_calls_a_berkeley_one() {
    let folder = Folder::new();
    let menu = "make \"t openturtle ( openwindow @0 0 [ T ] 0 0 200 150 )\nsetmenu @0 [ Go [ Draw ] ]\n\
                whenmenu [ ignore getmenu SIDE / 7 2 show tpos :t pr / 6 2 ]\n";
    folder.write("menu", format!("make \"unused [ procedure [ ] ]\n{menu}"));
    let shapes = "TO SIDE :N\rPR 6 / 2 PR QUOTIENT 7 2\rSETPC 1 FD :N * 2\rCORNER 1 / 4\rEND\rTO FOR :X\rEND\r";
    folder.write(
        "shapes.dsk",
        crate::disk_images::dos(&[("SHAPES.LOGO", 0, crate::disk_images::high_bits(&shapes.replace('\r', "\n")))]),
    );
    folder.write(
        "library.lg",
        "to corner :turns\nprint quotient 7 2\nfor [i 1 2] [right 180 * :turns]\nsetpencolor 4 forward 3\nend\n",
    );
    folder.write("events", "menu 1 1");
    let finished = folder.run(&["run", "menu", "shapes.dsk:SHAPES", "library.lg", "--events", "events"], "");
    assert_eq!((&*finished.stdout, &*finished.stderr), ("3.\n3\n3.5\n[ 3 7 ]\n3\n", ""));
}

#[test]
fn every_dialect_can_follow_every_other_with_the_turtle_where_it_was() {
    for first in DIALECTS {
        let visits: String =
            DIALECTS.iter().map(|other| format!("setdialect \"{other}\nfd 5\nprint dialect\n")).collect();
        let program = format!("rt 90\n{visits}setdialect \"ucb\nshow pos\n");
        let finished = Folder::new().run(&["run", "--dialect", first, "-"], &program);
        assert_eq!(
            (trimmed_lines(&finished.stdout), &*finished.stderr),
            (format!("{}\n[{} 0]\n", DIALECTS.join("\n"), 5 * DIALECTS.len()), ""),
            "{first}"
        );
    }
}

#[test]
fn a_picture_waits_on_its_own_desktop() {
    let folder = Folder::new();
    let size = |code: &str| {
        folder.run(&["run", "--dialect", "ucb", "--screenshot", "shot.png", "-"], code);
        Some(Image::read(&folder.path("shot.png"))).map(|picture| (picture.width, picture.count(0xFF0000))).unwrap()
    };
    assert_eq!(size("setpc 4 fd 9\nsetdialect \"apple\nFD 9"), (280, 0));
    assert_eq!(size("setpc 4 fd 9\nsetdialect \"apple\nFD 9\nSETDIALECT \"UCB"), (821, 10));
}

#[test]
fn a_mixed_workspace_is_saved_and_loaded_whole() {
    let folder = Folder::new();
    let program = "make \"mine 1\nsetdialect \"apple\nTO THIRD\nOP 1 / 3\nEND\nsetdialect \"power\nsetdialect \"ucb\nto both\nprint list third 1 / 3\nend\nsave \"w.lg\n";
    assert_eq!(folder.run(&["run", "--dialect", "ucb", "-"], program).status, 0);
    assert_eq!(
        folder.run(&["run", "--dialect", "ucb", "w.lg", "-e", "both print :mine"], "").stdout,
        ".333333 0.333333333333333\n1\n"
    );
}

#[test]
fn a_dropped_file_is_loaded_in_its_own_dialect() {
    let folder = Folder::new();
    folder.write("../far/HALF.LOGO", "PR 1 / 2\nPR DIALECT\n");
    folder.write("events", "drop missing\ndrop ../far/HALF.LOGO\n");
    let finished = folder.run(&["run", "--events", "events", "--allow", "files"], "");
    assert_eq!((finished.status, &*finished.stdout), (0, ".5\napple\n"));
    assert!(finished.stderr.contains("cannot read missing"));
}

/// Starts a watched run, and gives a way to wait for a line of its output or its complaints.
fn watch(folder: &Folder, file: &str) -> (Running, impl FnMut(&str) -> Vec<String> + use<>) {
    let (reader, writer) = std::io::pipe().unwrap();
    let mut command = folder.command(&["run", "--watch", file]);
    let logo =
        Running(command.stdin(Stdio::null()).stdout(writer.try_clone().unwrap()).stderr(writer).spawn().unwrap());
    let (sender, lines) = std::sync::mpsc::channel();
    std::thread::spawn(move || {
        BufReader::new(reader).lines().map_while(Result::ok).try_for_each(|line| sender.send(line))
    });
    (logo, move |wanted: &str| {
        let mut seen = Vec::new();
        eventually(wanted, || {
            lines.try_iter().inspect(|line| seen.push(line.clone())).find(|line| line.contains(wanted))
        });
        seen
    })
}

/// As an editor does it.
fn save(folder: &Folder, name: &str, text: &str) {
    folder.write("next", text);
    std::fs::rename(folder.path("next"), folder.path(name)).unwrap();
}

#[test]
fn a_running_program_takes_new_definitions_and_keeps_the_old_after_an_error() {
    let folder = Folder::new();
    let program =
        |text: &str| format!("to say\nprint \"{text}\nend\nto other\nend\nprint \"start\nforever [say wait 2]\n");
    folder.write("p.lg", program("one"));
    let (_logo, mut until) = watch(&folder, "p.lg");
    until("one");
    save(&folder, "p.lg", &program("two"));
    assert!(!until("two").contains(&"start".into()));
    save(&folder, "p.lg", &program("three").replace("to other", "to other\nrepeat 4 [fd"));
    assert!(until("The old definitions stay.").iter().any(|line| line.contains("p.lg:5:1")));
    assert_eq!([until("t"), until("t")].concat(), ["two", "two"]);
}

#[test]
fn an_idle_program_is_run_again_with_its_windows_open() {
    let folder = Folder::new();
    let first = "make \"f [ procedure [ ] pr \"old ]\nmake \"w openwindow @0\npr \"ready\n";
    folder.write("p", first);
    let (_logo, mut until) = watch(&folder, "p");
    until("ready");
    save(&folder, "p", "make \"f [ procedure [ ] pr \"new ]\npr first [ ]\n");
    until("The old definitions stay.");
    folder.write("p", "f pr count windowlist pr \"done\n");
    assert_eq!(until("done"), ["old", "1", "done"]);
}
