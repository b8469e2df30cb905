//! The ways round the rule on what a program may touch, each of which is closed.
#![cfg(unix)]

use crate::process::{Running, eventually};
use crate::support::{Finished, Folder, finish};
use std::fs::read_to_string;
use std::os::unix::fs::symlink;

fn with_a_secret() -> Folder {
    let folder = Folder::new();
    folder.write("../secret", "print \"leaked");
    folder
}

fn assert_kept(folder: &Folder, finished: &Finished) {
    assert_eq!(read_to_string(folder.path("../secret")).unwrap(), "print \"leaked", "{finished:?}");
    assert!(!finished.stdout.lines().any(|line| line == "leaked"), "{finished:?}");
}

#[test]
fn an_event_script_reaches_no_further_than_its_program() {
    let folder = with_a_secret();
    folder.write("game.lgo", "wait 60 catch \"error [load dialogfileopen \"*] wait 60");
    folder.write("game.out", "");
    for events in ["screenshot ../secret", "drop ../secret", "wait 1.5\ntype ../secret\nkey return"] {
        folder.write("game.events", events);
        for command in [&["test", "--update", "game.lgo"][..], &["run", "--events", "game.events", "game.lgo"]] {
            assert_kept(&folder, &folder.run(command, ""));
            assert!(!read_to_string(folder.path("game.out")).unwrap().contains("leaked"));
        }
    }
    folder.write("game.events", "screenshot ../secret\nscreenshot shot.png");
    let finished = folder.run(&["run", "--events", "game.events", "--dialect", "ucb", "-e", "wait 60"], "");
    assert!(finished.stderr.contains("--allow files") && folder.path("shot.png").exists(), "{finished:?}");
}

#[test]
fn the_files_beside_a_tested_program_are_not_followed_outside() {
    for suffix in ["out", "png", "in", "events"] {
        let folder = with_a_secret();
        folder.write("game.lg", "if not eofp [run readlist]");
        symlink("../secret", folder.path(format!("game.{suffix}"))).unwrap();
        let finished = folder.run(&["test", "--update", "game.lg"], "");
        assert!(finished.status == 1 && finished.stdout.contains("--allow files"), "{finished:?}");
        assert_kept(&folder, &finished);
    }
}

#[test]
fn the_saved_folder_of_an_image_is_not_followed_outside() {
    let folder = with_a_secret();
    folder.write("disk.zip", include_bytes!("../disks/turtles.zip"));
    symlink("..", folder.path("disk.zip.saved")).unwrap();
    let code = "catch \"error [ load \"DF0:secret ] make \"x 1 save \"DF0:secret \"x";
    let arguments = ["run", "--mount", "DF0=disk.zip", "-e", code];
    let finished = folder.run(&arguments, "");
    assert!(finished.status == 1 && finished.stderr.contains("--allow files"), "{finished:?}");
    assert_kept(&folder, &finished);
    assert_eq!(folder.run(&[&arguments[..], &["--allow", "files"]].concat(), "").stdout, "leaked\n");
}

#[test]
fn the_hidden_files_of_home_are_outside() {
    let folder = Folder::new();
    folder.write(".profile", "");
    folder.write(".games/game.lg", "openwrite \".games/score print \"opened");
    folder.write("notes/.hidden", "");
    let run = |start: &str, arguments: &[&str]| {
        let mut command = folder.command(&[&["run", "--dialect", "ucb"], arguments].concat());
        command.env("HOME", folder.path("")).current_dir(folder.path(start));
        finish(command, "")
    };
    for (start, name) in [("", ".profile"), ("", ".games/new"), ("", "notes/../.new"), ("..", "work/.profile")] {
        assert!(run(start, &["-e", &format!("openwrite \"{name}")]).stderr.contains("--allow files"), "{name}");
    }
    assert_eq!(run("", &["-e", "openwrite \"plain openwrite \"notes/.hidden"]).status, 0);
    assert_eq!(run("", &[".games/game.lg"]).stdout, "opened\n");
}

#[test]
fn a_message_to_a_logo_with_more_rights_needs_its_option() {
    let folder = Folder::new();
    let serve = ["run", "--allow", "shell", "-e", "while [ true ] [ sleep ]"];
    let _server = Running(folder.command(&serve).spawn().unwrap());
    eventually("the port", || (folder.run(&["send", "hostport"], "").status == 0).then_some(()));
    let send = |start: &str, allow: &str| {
        let mut command = folder.command(&["run", "--allow", allow, "-e", "( command [ + 1 2 ] \"LOGO ) pr :result2"]);
        command.current_dir(folder.path(start));
        let finished = finish(command, "");
        if finished.stderr.contains("--allow ports") { "refused".into() } else { finished.stdout }
    };
    folder.write("below/file", "");
    let answers =
        [("", "net"), ("below", "shell"), ("", "shell"), ("below", "ports")].map(|(start, allow)| send(start, allow));
    assert_eq!(answers, ["refused", "refused", "3\n", "3\n"]);
}
