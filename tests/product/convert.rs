//! `convert`.

use crate::author::Author;
use crate::process::trimmed_lines;
use crate::support::{DIALECTS, Finished, Folder};

fn convert(from: &str, to: &str, program: &str) -> Finished {
    Folder::new().run(&["convert", "--dialect", from, "--to", to, "-"], program)
}

/// What a program prints, and the lines that it draws.
fn behaviour(dialect: &str, program: &str) -> (String, String) {
    let folder = Folder::new();
    let finished = folder.run(&["run", "--dialect", dialect, "--seed", "1", "--turtle-path", "path", "-"], program);
    assert_eq!((finished.status, &*finished.stderr), (0, ""), "{dialect}:\n{program}");
    (trimmed_lines(&finished.stdout), std::fs::read_to_string(folder.path("path")).unwrap())
}

fn assert_faithful(from: &str, to: &str, program: &str) -> String {
    let translation = convert(from, to, program);
    assert_eq!(translation.status, 0, "{from} to {to}: {}\n{program}", translation.stderr);
    assert_eq!(
        behaviour(from, program),
        behaviour(to, &translation.stdout),
        "{from}:\n{program}\n{to}:\n{}",
        translation.stdout
    );
    translation.stdout
}

/// Each program goes from Berkeley Logo to one dialect, and from there to another, until every pair has been tried.
#[test]
fn generated_programs_print_and_draw_the_same_in_every_dialect() {
    for (seed, (first, second)) in
        (1983..).zip(DIALECTS.iter().flat_map(|first| DIALECTS.map(|second| (first, second))))
    {
        let translation = assert_faithful("ucb", first, &Author::program(seed));
        // Helpers set variables by name, which may earn a warning the second time.
        let again = convert(first, second, &translation);
        let lacks_catch = again.stderr.contains(&format!("CATCH: {second} has no such word"));
        assert!(
            again.status <= 1 && (lacks_catch || behaviour(second, &again.stdout) == behaviour(first, &translation)),
            "{first} to {second}:\n{}",
            again.stdout
        );
    }
}

/// Nothing is run as these programs load, so each difference has to be found by reading.
#[test]
fn awkward_programs_print_the_same_or_are_marked() {
    let printed = |dialect: &str, program: &str| {
        let finished = Folder::new().run(&["run", "--dialect", dialect, "--seed", "1", "-", "-e", "main 3"], program);
        (finished.status, trimmed_lines(&finished.stdout))
    };
    for (seed, kind) in (1984..).zip(0..2 * Author::AWKWARD_KINDS) {
        let program = Author::awkward_program(seed, kind % Author::AWKWARD_KINDS);
        let wanted = printed("ucb", &program);
        assert_eq!(wanted.0, 0, "{program}");
        for to in ["power", "apple", "apple2", "msw-early", "atari", "terrapin"] {
            let translation = convert("ucb", to, &program);
            let is_marked = translation.status == 1 && translation.stdout.contains("CONVERT:");
            assert!(is_marked || printed(to, &translation.stdout) == wanted, "{program}\n{}", translation.stdout);
        }
    }
}

#[test]
fn a_difference_that_only_running_shows_is_marked() {
    let program =
        |count| format!("to double :n\nif :n = 0 [output 1]\noutput 2 * double :n - 1\nend\nprint double {count}\n");
    assert_faithful("ucb", "apple", &program(30));
    let translation = convert("ucb", "apple", &program(40));
    assert!(translation.status == 1 && translation.stdout.contains("CONVERT:"), "{translation:?}");
    assert!(translation.stderr.contains("where the original prints \"1099511627776\""), "{translation:?}");
}

#[test]
fn the_trial_run_touches_no_file_and_comes_to_an_end() {
    let folder = Folder::new();
    folder.write("p.lg", "catch \"error [openwrite \"made]\nforever [print 1]\n");
    assert_eq!(folder.run(&["convert", "--to", "msw", "p.lg"], "").status, 0);
    assert!(!folder.path("made").exists());
}

#[test]
fn a_procedure_that_is_taken_as_a_value_is_marked() {
    for usage in ["first :three", "thing \"three", "namep \"three"] {
        let program = format!("make \"three [ procedure [ ] op 3 ]\nmake \"main [ procedure [ ] pr {usage} ]\n");
        let translation = convert("power", "ucb", &program);
        assert!(translation.status == 1 && translation.stderr.contains("procedure"), "{translation:?}");
    }
    assert_faithful("power", "ucb", "make \"a [ procedure [ [ :a ] ] op :a ]\npr a 1\n");
}

#[test]
fn procedures_infix_and_comments_change_their_form() {
    let program = "; Squares\nto square :side  ; one of them\nif :side < 2 * 5 [stop]\nrepeat 4 [fd :side rt 90]\nend\nsquare 30\n";
    let power = assert_faithful("ucb", "power", program);
    let expected = "; Squares\nmake \"square [ procedure [ [ :side ] ]\n   ; one of them\n   if < :side * 2 5 [ stop ] [ ]\n   repeat 4 [ fd :side rt 90 ]\n]\n\nsquare 30\n";
    assert!(power.ends_with(expected), "{power}");
    let apple = assert_faithful("power", "apple", &power);
    assert!(
        apple.contains("REM [Squares]\nTO SQUARE :SIDE\nREM [one of them]\nIF :SIDE < 2 * 5 [STOP] []\n"),
        "{apple}"
    );
    assert!(Folder::new().run(&["detect", "-"], &apple).stdout.starts_with("-\tapple\t"));
}

#[test]
fn what_a_dialect_takes_for_granted_goes_with_the_program() {
    for (from, to, program) in [
        (
            "apple",
            "ucb",
            "PR QUOTIENT 7 2\nREPEAT 2.5 [PR 1 < 2]\nCIRCLER 20\nTO COUNT.UP :LIST\nPR FIRST :LIST\nEND\nMAKE \"STARTUP [COUNT.UP [A]]",
        ),
        (
            "apple",
            "power",
            "TO PEN.UP :X\nIF :X = \"yes [PR \"SAME]\nEND\nTO TELL\nPEN.UP \"YES\nEND\nMAKE \"TELL 1\nMAKE \"STARTUP [TELL PR :TELL]",
        ),
        (
            "power",
            "ucb",
            "make \"a-b [ procedure [ [ :x ] [ :y ] [ :z ] ] show :y show :z pr = :x \"A type fput \"ab \"c ]\na-b \"a ( a-b \"A 1 )\n+ 1 2\npr reverse [ 1 2 ]",
        ),
        ("msw-early", "apple", "repeat 9 [if repcount > 1 [break]; print repcount]"),
        ("ucb", "apple", "rt 5000000 print round heading print round arctan -1"),
        ("apple", "ucb", "PR ROUND ARCTAN -1 PR REMAINDER 7 2.5"),
        ("msw-early", "msw", "print 7 / 2; print 2 ^ 3 ! both are whole\nprint 7 \\ 4"),
        (
            "ucb",
            "apple2",
            "to twice :list\nrepeat 2 :list\nend\ntwice [print 1 >= 2]\nprint case 1 + 2 [[[1 2] \"low] [else \"high]]\nprint and [1 > 2] [1 / 0 = 1]",
        ),
    ] {
        let translation = convert(from, to, program);
        assert_eq!(translation.status, 0, "{}", translation.stderr);
        assert_eq!(behaviour(from, program).0, behaviour(to, &translation.stdout).0, "{}", translation.stdout);
    }
}

#[test]
fn colours_are_renumbered() {
    for (from, to, program, expected) in [
        ("apple", "ucb", "SETPC 5", "setpc 1"),
        ("ucb", "apple", "setpc 7", "SETPC 1"),
        ("ucb", "msw", "setpc [100 50 0]", "setpc [255 128 0]"),
        ("ucb", "power", "setpc 4", "settpn 4 0"),
        ("apple", "msw", "SETPC RANDOM 6", "setpc item 1 + (random 6) [0 7 2 5 14 1]"),
    ] {
        let translation = convert(from, to, program);
        assert!(translation.status == 0 && translation.stdout.ends_with(&format!("{expected}\n")), "{translation:?}");
    }
}

#[test]
fn what_cannot_be_translated_is_marked_in_place_and_reported() {
    for (to, line, reason) in [
        ("power", "run sentence \"fd 10", "made while the program runs"),
        ("apple", "tone 440 100", "apple has no such word"),
        ("apple", "print 1 / 3", "other digits"),
        ("apple", "setpc 3", "no such colour"),
        ("power", "show {1 2}", "no way to write"),
        ("msw", "define \"f [[] [fd 1]]", "procedures as data"),
        ("power", "mystery 3", "unknown"),
    ] {
        let translation = convert("ucb", to, &format!("print 1\n{line}\nprint 2\n"));
        let lines: Vec<String> = translation.stdout.lines().rev().take(4).map(str::to_lowercase).collect();
        assert!(
            lines[2].contains("convert:") && lines[2].contains(reason) && lines[3] == "print 1",
            "{}",
            translation.stdout
        );
        assert!(
            translation.status == 1
                && translation.stderr.lines().any(|line| line.starts_with("-:2:") && line.contains(reason)),
            "{translation:?}"
        );
    }
}
