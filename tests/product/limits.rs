//! Monstrous data, limits, and things that go away.

use crate::process::Running;
use crate::process::trimmed_lines;
use crate::support::{DIALECTS, Folder};
use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

fn transcript(options: &[&str], typed: &str) -> String {
    let finished = Folder::new().run(&[&["repl", "--dialect", "ucb"], options].concat(), typed);
    assert_eq!((finished.status, &*finished.stderr), (0, ""));
    finished.stdout
}

#[test]
fn a_million_long_or_deep_is_printed_read_compared_saved_and_dropped() {
    for build in ["make \"a iseq 1 1000000", "make \"a [] repeat 1000000 [make \"a (list :a)]"] {
        let typed = format!(
            "{build}\nopenwrite \"t setwrite \"t show :a close \"t openread \"t setread \"t make \"b first readlist close \"t\n\
             print :a = :b\nern \"b save \"w.lg make \"b :a ern \"a load \"w.lg print :a = :b\nerns gc print (first nodes) < 100000\n"
        );
        assert_eq!(transcript(&[], &typed), "true\ntrue\ntrue\n");
    }
}

#[test]
fn a_circular_list_is_a_catchable_error_and_spoils_no_file() {
    for knot in [".setbf", ".setfirst"] {
        let tries = ["show :a", "print :a = :b", "save \"w.lg", "run :a", "print memberp :a (list :b)"];
        let caught: String = tries.iter().map(|code| format!("catch \"error [{code}] print emptyp error\n")).collect();
        let typed = format!(
            "make \"x 1 save \"w.lg make \"a (list \"run) {knot} :a :a make \"b (list \"run) {knot} :b :b\n{caught}erns gc load \"w.lg print :x\n"
        );
        assert_eq!(transcript(&[], &typed), "false\n".repeat(5) + "1\n", "{knot}");
    }
}

#[test]
fn the_time_limit_breaks_into_long_primitives() {
    let doubled = "make \"a [1] make \"b [1] repeat 60 [make \"a list :a :a make \"b list :b :b]";
    for code in [
        format!("{doubled} ignore :a = :b"),
        format!("{doubled} forever [catch \"error [save \"w]]"),
        "make \"a iseq 1 200000 ignore filter [memberp ? :a] :a".into(),
        "make \"a [1] .setbf :a :a forever [ignore item 4000000000 :a]".into(),
        "perspective repeat 20000 [polystart repeat 3 [fd 900 rt 120] polyend] polyview".into(),
        "repeat 1000000 [setturtle repcount] setpensize 900 forever [fd 1e9]".into(),
        "wait 1e9".into(),
    ] {
        let folder = Folder::new();
        let mut logo = Running(
            folder
                .command(&["run", "--dialect", "msw", "--timeout", "0.5", "-e", &code])
                .stderr(Stdio::null())
                .spawn()
                .unwrap(),
        );
        assert_eq!(logo.await_exit(), Some(3), "{code}");
    }
}

#[test]
fn memory_is_refused_at_the_limit_that_is_set_and_can_be_used_again() {
    for code in [
        "make \"a [] forever [make \"a fput 1 :a]",
        "make \"a \"ab forever [make \"a word :a :a]",
        "make \"a array 30000000",
        "make \"a iseq 1 30000000",
        "forever [make gensym 1]",
        "forever [pprop \"a repcount 1]",
        "define \"f [[] [print f]] f",
    ] {
        let printed = transcript(
            &["--max-memory", "20M"],
            &format!("catch \"error [{code}] erall print item 2 error\nprint count iseq 1 100000\n"),
        );
        assert!(["out of space\n100000\n", "stack overflow\n100000\n"].contains(&&*printed), "{code}: {printed}");
    }
    assert_eq!(Folder::new().run(&["run", "--max-memory", "lots"], "").status, 2);
}

#[test]
fn windows_and_files_are_refused_past_their_number() {
    let code =
        "catch \"error [ repeat 5000 [ ignore ( openwindow @0 0 [ ] 0 0 9 9 ) ] ] pr count windowlist pr emptyp error";
    assert_eq!(Folder::new().run(&["run", "-e", code], "").stdout, "1023\nfalse\n");
    assert_eq!(
        transcript(&[], "catch \"error [repeat 5000 [openwrite (list repcount 1)]] print count allopen\n"),
        "1024\n"
    );
}

/// The most memory that the process has had so far, in kilobytes, after each of some lines.
#[cfg(target_os = "linux")]
fn peaks(dialect: &str, lines: [String; 2]) -> [u64; 2] {
    let folder = Folder::new();
    let mut logo = Running(
        folder.command(&["repl", "--dialect", dialect]).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap(),
    );
    let mut printed = BufReader::new(logo.0.stdout.take().unwrap()).lines();
    lines.map(|line| {
        writeln!(logo.0.stdin.as_mut().unwrap(), "{line}\nprint 1").unwrap();
        assert_eq!(printed.next().unwrap().unwrap(), "1");
        let status = std::fs::read_to_string(format!("/proc/{}/status", logo.0.id())).unwrap();
        status.split_once("VmHWM:").unwrap().1.split_whitespace().next().unwrap().parse().unwrap()
    })
}

#[cfg(target_os = "linux")]
#[test]
fn a_loop_that_makes_garbage_runs_in_flat_memory() {
    for (dialect, body) in [
        (
            "ucb",
            "make \"c list gensym array 3 .setbf :c :c ignore namep gensym run (list \"ignore repcount \"+ 1) define \"p (list [] [stop]) p",
        ),
        (
            "power",
            "make \"c list word \"w rand 1 represt 1 :c :c make \"p list \"procedure [ ] p run list \"ignore rand",
        ),
    ] {
        let [early, late] = peaks(dialect, [20_000, 200_000].map(|times| format!("repeat {times} [ {body} ]")));
        assert!(late < early + 4096, "{dialect}: {early} KB, and then {late} KB");
    }
}

/// A limit on the size of files stands for a full disk, or with its signal left on, for a kill in the midst of writing.
#[cfg(unix)]
#[test]
fn a_save_that_is_cut_short_leaves_the_old_file_whole() {
    for (trap, is_killed) in [("trap '' XFSZ;", false), ("", true)] {
        let folder = Folder::new();
        folder.write("w.lg", "make \"old 1\n");
        let script = format!(
            "{trap} ulimit -c 0; ulimit -f 8; exec \"$0\" run --dialect ucb -e 'make \"a iseq 1 50000 save \"w.lg'"
        );
        let mut shell = std::process::Command::new("sh");
        let output =
            shell.args(["-c", &script, env!("CARGO_BIN_EXE_powerlogo")]).current_dir(folder.path("")).output().unwrap();
        assert_eq!(output.status.code(), (!is_killed).then_some(1));
        assert_eq!(std::fs::read_to_string(folder.path("w.lg")).unwrap(), "make \"old 1\n");
        assert!(is_killed || std::fs::read_dir(folder.path("")).unwrap().count() == 1);
    }
}

#[test]
fn a_closed_pipe_ends_only_the_printing() {
    let folder = Folder::new();
    let mut command = folder.command(&["run", "--dialect", "ucb", "-e", "repeat 200000 [print repcount] save \"done"]);
    let mut logo = Running(command.stdout(Stdio::piped()).spawn().unwrap());
    assert_eq!(BufReader::new(logo.0.stdout.take().unwrap()).lines().next().unwrap().unwrap(), "1");
    assert!(logo.await_exit() == Some(0) && folder.path("done").exists());
}

/// Logo that builds a value without writing any of it out, so that no reader has a say in what it is.
fn value(random: &mut fastrand::Rng, letters: &[u32], depth: u32) -> String {
    match random.u32(..if depth == 0 { 3 } else { 5 }) {
        0 => random.i32(-999..1000).to_string(),
        1 | 2 => {
            let codes: String =
                (0..random.usize(1..4)).map(|_| format!("char {} ", letters[random.usize(..letters.len())])).collect();
            format!("( word char 120 {codes})")
        }
        _ => (0..random.usize(..4))
            .fold("[ ]".into(), |rest, _| format!("fput {} {rest}", value(random, letters, depth - 1))),
    }
}

/// A program as a dialect needs it. Two lack some of the words, and in Terrapin Logo a minus subtracts.
fn fitted(dialect: &str, program: &str) -> String {
    const WORDS: &str = "define \"equalp [[a b] [op :a = :b]] define \"and [[a b] [op allof :a :b]]
        define \"pprop [[a b c] [make word :a :b :c]] define \"gprop [[a b] [op thing word :a :b]]
        define \"load [[a] [read :a]] define \"readlist [[] [op request]]\n";
    const FOR_ATARI: &str = "to pprop :a :b :c\nmake word :a :b :c\nend\nto gprop :a :b\nop thing word :a :b\nend
        to readlist\nop rl\nend\n";
    let guarded = |word: &str| match word.trim_end() {
        number if number.starts_with('-') => word.replace(number, &format!("({number})")),
        _ => word.into(),
    };
    match dialect {
        "terrapin" => WORDS.to_owned() + &program.split_inclusive([' ', '\n']).map(guarded).collect::<String>(),
        "atari" => FOR_ATARI.to_owned() + &program.replace("save \"w", "save \"D:W").replace("load \"w", "load \"D:W"),
        _ => program.into(),
    }
}

#[test]
fn what_is_saved_loads_as_the_same_workspace_in_every_dialect() {
    let letters: Vec<u32> = (32..127).chain([9, 233, 200]).collect();
    for (seed, dialect) in (1982..).zip(DIALECTS) {
        let (folder, mut random) = (Folder::new(), fastrand::Rng::with_seed(seed));
        let values: Vec<String> = (0..150).map(|_| value(&mut random, &letters, 3)).collect();
        let each = |line: &dyn Fn(usize, &String) -> String| {
            values.iter().enumerate().map(|(index, value)| line(index, value) + "\n").collect::<String>()
        };
        let made = each(&|index, value| format!("make \"v{index} {value} pprop \"p \"k{index} :v{index}"));
        let (title, end, save) = match dialect {
            "power" => ("make \"pair [ procedure [ [ :x ] ]", "]", "save \"w namelist"),
            "msw-early" => ("to pair :x", "end", "setdialect \"ucb\nsave \"w"),
            _ => ("to pair :x", "end", "save \"w"),
        };
        let finished = folder.run(
            &["run", "--dialect", dialect, "-"],
            &fitted(dialect, &format!("{made}{title}\nop list :x [ a [ b ] 2 ]\n{end}\n{save}\n")),
        );
        assert_eq!(finished.stderr, "", "{dialect}");
        let asked =
            each(&|index, value| format!("print and equalp :v{index} {value} equalp :v{index} gprop \"p \"k{index}"));
        let load =
            if dialect == "msw-early" { "setdialect \"ucb\nload \"w\nsetdialect \"msw-early" } else { "load \"w" };
        let printed = folder.run(
            &["run", "--dialect", dialect, "-"],
            &fitted(dialect, &format!("{load}\n{asked}print equalp pair 1 [ 1 [ a [ b ] 2 ] ]\n")),
        );
        let answers = trimmed_lines(&printed.stdout);
        let wrong: Vec<_> =
            answers.lines().zip(&values).filter(|(line, _)| !line.eq_ignore_ascii_case("true")).collect();
        assert!(
            wrong.is_empty() && answers.to_lowercase() == "true\n".repeat(151),
            "{dialect}: {} {wrong:?}",
            printed.stderr
        );
    }
}

/// `show` protects no delimiter in most dialects, so these words have none.
#[test]
fn what_is_printed_reads_as_the_same_value_in_every_dialect() {
    let letters: Vec<u32> = "abcXYZ019.,?#$&'_@\":".chars().map(u32::from).collect();
    for (seed, dialect) in (1984..).zip(DIALECTS) {
        let (folder, mut random) = (Folder::new(), fastrand::Rng::with_seed(seed));
        let values: Vec<String> = (0..200).map(|_| format!("fput {} [ ]", value(&mut random, &letters, 4))).collect();
        let run = |line: fn(&String) -> String, typed: &str| {
            let program = fitted(dialect, &values.iter().map(line).collect::<String>());
            // An Atari's keyboard types no small letters, and its words of different case are not equal.
            let in_capitals =
                |text: String, code: u32| text.replace(&format!("char {code} "), &format!("char {} ", code - 32));
            folder.write("p", [97, 98, 99, 120].into_iter().filter(|_| dialect == "atari").fold(program, in_capitals));
            trimmed_lines(&folder.run(&["run", "--dialect", dialect, "p"], typed).stdout)
        };
        let printed = run(|value| format!("print {value}\n"), "");
        assert_eq!(
            run(|value| format!("print equalp readlist {value}\n"), &printed).to_lowercase(),
            "true\n".repeat(200),
            "{dialect}"
        );
    }
}
