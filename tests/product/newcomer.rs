//! The first minute: examples, menus, completion and advice.

use crate::support::{DIALECTS, Folder};

/// What a session prints for an event script.
fn session(dialect: &str, events: &str) -> String {
    let folder = Folder::new();
    folder.write("events", events);
    let finished = folder.run(&["repl", "--dialect", dialect, "--events", "events", "--virtual-time"], "");
    assert_eq!(finished.status, 0, "{}", finished.stderr);
    finished.stdout
}

#[test]
fn every_file_under_examples_is_built_in() {
    let (folder, root) = (Folder::new(), std::path::Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/examples")));
    let listed = folder.run(&["examples"], "").stdout;
    for dialect in DIALECTS {
        for file in std::fs::read_dir(root.join(dialect)).unwrap().flatten() {
            let name = file.path().file_stem().unwrap().to_string_lossy().to_lowercase();
            assert!(listed.lines().any(|line| line.split_whitespace().take(2).eq([&*name, dialect])), "{name}");
            let printed = folder.run(&["examples", "--print", &name], "").stdout;
            assert_eq!(printed, std::fs::read_to_string(file.path()).unwrap());
        }
    }
    let unknown = folder.run(&["examples", "teapot"], "");
    assert!(unknown.status == 2 && unknown.stderr.contains("`powerlogo examples` lists"));
}

#[test]
fn an_example_runs_again_and_from_any_dialect() {
    for name in ["rosette", "tree", "garden", "quilt", "torus", "sunflower", "snowflake"] {
        let folder = Folder::new();
        let common = ["--virtual-time", "--seed", "1", "--screenshot"];
        assert_eq!(folder.run(&[&["examples", name], &common[..], &["own.png"]].concat(), "").status, 0, "{name}");
        for dialect in ["power", "apple", "msw-early"] {
            let code = format!("runexample \"{name}");
            let run = [&["run", "--dialect", dialect, "-e", &code], &common[..], &["guest.png"]].concat();
            assert_eq!(folder.run(&run, "").stderr, "");
            let [own, guest] = ["own.png", "guest.png"].map(|file| std::fs::read(folder.path(file)).unwrap());
            assert!(own == guest, "{name} from {dialect}");
            assert_eq!(folder.run(&[&run[..], &["-e", &code]].concat(), "").stderr, "");
        }
    }
}

#[test]
fn the_menus_open_an_example_and_change_the_dialect() {
    let ask = "wait 9\ntype print dialect\nkey return\n";
    for (item, dialect) in (1..).zip(["ucb", "msw", "msw93", "msw-early", "apple", "apple2"]) {
        assert!(session("power", &format!("menu 3 {item}\n{ask}")).ends_with(&format!("{dialect}\n")));
        assert!(
            session("msw", &format!("menu 6 2\n{}key return\n{ask}", "key down\n".repeat(item)))
                .ends_with(&format!("{dialect}\n"))
        );
    }
    assert!(session("power", &format!("menu 2 8\n{ask}")).ends_with("ucb\n"));
    assert!(session("power", &format!("menu 1 5\nwait 1\nmenu 3 8\n{ask}")).ends_with("ucb\n"));
    assert!(session("msw-early", &format!("menu 6 1\n{}key return\n{ask}", "key down\n".repeat(7))).ends_with("ucb\n"));
}

#[test]
fn an_unknown_word_brings_advice_that_transcripts_omit() {
    let folder = Folder::new();
    for dialect in DIALECTS {
        let advised = folder.run(&["run", "--dialect", dialect, "-e", "repeet 1"], "").stderr.to_lowercase();
        assert!(advised.lines().nth(1).is_some_and(|line| line.contains("repeat")), "{advised}");
        assert_eq!(folder.run(&["repl", "--dialect", dialect], "repeet 1\n").stdout.lines().count(), 1);
    }
}

#[test]
fn the_man_page_and_the_completions_know_the_commands() {
    for command in [&["manpage"][..], &["completions", "bash"], &["completions", "zsh"], &["completions", "fish"]] {
        let printed = Folder::new().run(command, "").stdout;
        assert!(printed.contains("convert") && printed.contains("screenshot"), "{command:?}");
    }
}
