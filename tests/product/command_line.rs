use crate::image::Image;
use crate::support::{Folder, finish};

#[test]
fn run_loads_files_then_runs_code_and_prints_nothing_else() {
    let folder = Folder::new();
    folder.write("double.lg", "to double :n\noutput 2 * :n\nend\n");
    let finished = folder.run(&["run", "double.lg", "-", "-e", "print double :x", "-e", "bye print 0"], "make \"x 21");
    assert_eq!((finished.status, &*finished.stdout, &*finished.stderr), (0, "42\n", ""));
}

#[test]
fn an_error_gives_file_and_line_and_ends_the_run() {
    let folder = Folder::new();
    folder.write("bad", "make \"f [ procedure [ ]\n  pr 1\n  pr first [ ] ]\nf\npr 2\n");
    let finished = folder.run(&["run", "bad"], "");
    assert_eq!((finished.status, &*finished.stdout), (1, "1\n"));
    assert_eq!(finished.stderr, "bad:3: first doesn't like [ ] as input in f\n");

    folder.write("bad.lg", "to f\nif \"true [\n  print :nope]\nend\n\nf\n");
    assert!(folder.run(&["run", "bad.lg"], "").stderr.starts_with("bad.lg:3: nope has no value  in f\n"));
    folder.write("open", "pr 1\npr [ a\nb\n");
    assert_eq!(folder.run(&["run", "open"], "").stderr, "open:2: A [ has no ]\n");
}

#[test]
fn wrong_usage_and_unreadable_files_exit_2() {
    let folder = Folder::new();
    folder.write("events", "wait 1\njump 3\n");
    for (arguments, complaint) in [
        (&["run", "absent"][..], "cannot read absent"),
        (&["run", "--dialect", "klingon"], "klingon"),
        (&["run", "--events", "events"], "events:2: not an event: jump 3"),
        (&["doc", "nonsense"], "nonsense"),
        (&[], "powerlogo repl"),
    ] {
        let finished = folder.run(arguments, "");
        assert!(finished.status == 2 && finished.stderr.contains(complaint), "{finished:?}");
    }
}

#[test]
fn a_time_out_exits_3_and_still_takes_the_screenshot() {
    let folder = Folder::new();
    let code = "setpc 4 fd 50 forever []";
    let finished = folder.run(&["run", "--dialect", "ucb", "--timeout", "1", "--screenshot", "s.png", "-e", code], "");
    assert_eq!(finished.status, 3);
    assert_eq!(Image::read(&folder.path("s.png")).count(0xFF0000), 51);
}

#[test]
fn waiting_for_what_cannot_come_exits_3() {
    for code in ["pr getmouse", "pr rl", "pr readchar", "pr getreply", "pr getmenu"] {
        assert_eq!(Folder::new().run(&["run", "-e", code], "").status, 3, "{code}");
    }
}

#[test]
fn the_keyboard_is_standard_input() {
    let code = "while [not eofp] [print reverse readword]";
    assert_eq!(Folder::new().run(&["run", "--dialect", "ucb", "-e", code], "abc\r\ndéf").stdout, "cba\nféd\n");
}

#[test]
fn virtual_time_passes_without_waiting_and_repeats() {
    let code = "make \"t seconds wait 86400 repeat 99999 [ ] ( pr int - seconds :t seconds random 99999 )";
    let run = || Folder::new().run(&["run", "--virtual-time", "--timeout", "60", "-e", code], "").stdout;
    assert!(run().starts_with("86400 "));
    assert_eq!(run(), run());
}

#[test]
fn a_seed_outlasts_reseeding_from_the_clock() {
    let run = |seed| {
        Folder::new().run(&["run", "--seed", seed, "-e", "( seedrand seconds ) pr rand seedrand pr rand"], "").stdout
    };
    assert_eq!(run("1"), run("1"));
    assert_ne!(run("1"), run("2"));
}

#[test]
fn words_and_doc() {
    let folder = Folder::new();
    let words = folder.run(&["words", "--dialect", "ucb"], "").stdout;
    assert!(["crossmap", "fd", "?rest"].iter().all(|word| words.lines().any(|line| line == *word)));
    let doc = folder.run(&["doc", "fput"], "").stdout;
    assert!(doc.contains("fput thing whole") && doc.contains("untie") && doc.contains("power, ucb"), "{doc}");
}

#[cfg(unix)]
#[test]
fn edit_runs_the_users_editor_and_reads_the_result() {
    let folder = Folder::new();
    let code = "define \"f [[] [print \"old]] make \"x \"old pprop \"p \"k \"old edall f edn \"x print :x edpl \"p print gprop \"p \"k";
    let mut command = folder.command(&["run", "--dialect", "ucb", "-e", code]);
    command.env("EDITOR", "sed -i.bak s/old/new/");
    assert_eq!(finish(command, "").stdout, "new\nnew\nnew\n");
}

#[test]
fn a_script_gets_all_that_follows_its_name() {
    let folder = Folder::new();
    folder.write("greet.lg", "#!/usr/bin/env -S powerlogo script\nshow :command.line print sum 1 last :command.line");
    let finished = folder.run(&["script", "--seed", "1", "greet.lg", "--help", "-l", "two words", "41"], "");
    assert_eq!((finished.status, &*finished.stdout), (0, "[--help -l two words 41]\n42\n"));
}

#[test]
fn a_curve_that_is_plotted_beyond_the_edge_wraps_once() {
    let folder = Folder::new();
    folder.run(
        &["run", "--dialect", "ucb", "--screenshot", "shot.png", "-e", "repeat 600 [setxy repcount repcount / 4]"],
        "",
    );
    let lit =
        crate::image::Image::read(&folder.path("shot.png")).pixels.into_iter().filter(|&pixel| pixel != 0).count();
    assert!((600..700).contains(&lit), "{lit}");
}
