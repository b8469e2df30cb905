//! Seeded tests with generated programs.

use crate::author::Author;
use crate::support::{DIALECTS, Folder, WAYS_TO_RUN};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

/// Calls each word of a dialect many times, with inputs of every sort, and fails if the process does not live on.
fn abuse_every_word(dialect: &str, setup: &str, inputs: &[&str], endless: &[&str]) {
    let folder = Folder::new();
    let mut random = fastrand::Rng::with_seed(1994);
    let mut program = String::new();
    for word in folder.run(&["words", "--dialect", dialect], "").stdout.lines().filter(|word| !endless.contains(word)) {
        program += setup;
        for round in 0..120 {
            let chosen: Vec<&str> =
                (0..[1, 2, 3, 1, 2, 0, 4, 5, 8][round % 9]).map(|_| inputs[random.usize(..inputs.len())]).collect();
            program += &format!("( {word} {} )\n", chosen.join(" "));
        }
    }
    let options = ["repl", "--dialect", dialect, "--virtual-time", "--timeout", "60", "-w", "64", "-h", "64"];
    let finished = folder.run(&options, &(program + setup + "print \"survived\n"));
    let ending = finished.stdout.lines().last().unwrap_or_default().trim_end();
    assert!(finished.status == 0 && ending.ends_with("survived"), "{ending} {}", finished.stderr);
}

#[test]
fn no_input_brings_down_a_word_of_berkeley_logo_or_mswlogo() {
    let setup =
        "setwrite [] setread [] make \"ring [1] .setbf :ring :ring make \"a {1 2} untrace traced unstep stepped\n";
    let inputs = [
        "0",
        "1",
        "-1",
        "2.5",
        "300",
        "1e300",
        "-1e300",
        "\"||",
        "\"a",
        "\"é|(|",
        "\"true",
        "[]",
        "[1 2]",
        "[1e300 -9]",
        "[[x] :x]",
        "[a [b] 3]",
        "[? + 1]",
        ":a",
        ":ring",
    ];
    let endless = "bye edit ed editfile edall edps edns edpls edn edpl map map.se foreach filter find crossmap transfer forever while until do.while do.until pause continue co repeat for cascade cascade.2 readlist rl readword rw readrawline readchar rc readchars rcs step case.helper cond.helper";
    abuse_every_word("ucb", setup, &inputs, &endless.split(' ').collect::<Vec<_>>());
    // The rest wait for a person, or are meant to go on.
    let endless = format!(
        "{endless} edallbtn windowfileedit dialogcreate dialogfileopen dialogfilesave .filerequest questionbox yesnobox selectbox sound slowdraw demo .watch settimer"
    );
    let setup = format!(
        "{setup}wrap setturtle 0 cs setpensize 1 setscrunch 1 1 setactivearea [0 0 9 9] setlabelfont [Arial 9]\n"
    );
    let shared = Folder::new().run(&["words", "--dialect", "ucb"], "").stdout;
    let passed_over: Vec<&str> = endless.split(' ').chain(shared.lines()).collect();
    abuse_every_word("msw", &(setup + "if 0 = random 2 [perspective]\n"), &inputs, &passed_over);
}

#[test]
fn no_input_brings_down_an_apple_word() {
    let inputs = "0|1|-1|2.5|6|80|300|49200|-2147483648|1E37|1N37|\"|\"A|\"é\\(|\"TRUE|\"/A/B|\"..|[]|[1 2]|[1E37 -9]|[[X] [:X]]|[A B]|[PENUP 9]|[-]|POS";
    let inputs: Vec<&str> = inputs.split('|').collect();
    let endless = [
        "to",
        "edit",
        "ed",
        "edn",
        "edns",
        "editfile",
        ".quit",
        "rl",
        "rc",
        "rw",
        "rcs",
        "readlist",
        "readchar",
        "readword",
        "readchars",
        "repeat",
        "arcr",
        "arcl",
        "arcright",
        "arcleft",
        "step",
    ];
    abuse_every_word("apple", ".PRINTER 0 MAKE \"REDEFP \"FALSE\n", &inputs, &endless);
    abuse_every_word("atari", "SETWRITE [] SETREAD [] TELL [0 1] CS\n", &inputs, &[&endless[..], &["edsh"]].concat());
    abuse_every_word("apple2", "SETWRITE [] SETREAD []\n", &inputs, &endless);
}

#[test]
fn no_input_brings_down_a_terrapin_word() {
    let inputs = "0|1|(-1)|2.5|6|300|49200|1E37|\"|\"A|\"'é ['|\"TRUE|\"..|[]|[1 2 3 TRUE]|[[X] [:X]]|[BLOAD A,A$FFFF]|ELSE|X:|ALL|TS";
    let endless = ["to", "edit", "ed", "request", "rq", "readcharacter", "rc", "repeat", "trace", ".call"];
    abuse_every_word("terrapin", "OUTDEV 0\n", &inputs.split('|').collect::<Vec<_>>(), &endless);
}

#[test]
fn no_input_brings_down_a_power_word() {
    let setup = "new\nmake \"ring [ 1 ] represt 1 :ring :ring make \"s openscreen 0 make \"w ( openwindow :s 15 ) make \"t openturtle :w make \"f open \"RAM:f\n";
    let inputs = [
        "0",
        "1",
        "2",
        "-1",
        "8",
        "2.5",
        "300",
        "1e300",
        "-1e300",
        "\"",
        "\"a",
        "true",
        "[ ]",
        "[ 1 2 ]",
        "[ 1e300 -9 3 ]",
        "[ procedure 1 ]",
        "@0",
        "@77",
        ":s",
        ":w",
        ":w",
        ":w",
        ":t",
        ":f",
        ":ring",
    ];
    let endless = "quit repeat while dowhile readlist rl readchar rc sleep getmouse getclose getmenu getmessage getreply palettep filerequest interrupt clean-quit ed edit edf system launch";
    abuse_every_word("power", setup, &inputs, &endless.split(' ').collect::<Vec<_>>());
}

#[test]
fn monstrous_text_is_an_error_or_works() {
    let deep = |open: &str, close: &str| format!("print count {}1{}\n", open.repeat(100_000), close.repeat(100_000));
    let long = format!("print 0{}\n", "+1".repeat(100_000));
    let nested = format!("{}print 1{}\n", "if \"true [".repeat(5000), "]".repeat(5000));
    let doubling = "make \"w \"ab forever [make \"w word :w :w]\nprint array 1e12\n";
    let program = deep("[", "]") + &deep("(", ")") + &long + &nested + doubling;
    let printed = Folder::new().run(&["repl", "--dialect", "ucb"], &program).stdout;
    assert_eq!(printed, "1\nstack overflow\nstack overflow\n1\nout of space\nout of space\n");
}

/// An expression of numbers, words and lists, as Berkeley Logo text in prefix form, which may well be in error.
fn expression() -> impl Strategy<Value = (String, String)> {
    let leaves = [":n", ":w", ":l", "0", "3", "-2", "0.5", "\"7", "\"a", "[]", "[1 b]"];
    let leaf = prop::sample::select(leaves.to_vec()).prop_map(|leaf| (leaf.to_owned(), leaf.to_owned()));
    let words = [
        "sum",
        "difference",
        "product",
        "quotient",
        "remainder",
        "lessp",
        "greaterequalp",
        "equalp",
        "notequalp",
        "fput",
        "item",
    ];
    leaf.prop_recursive(3, 12, 2, move |inner| {
        let one = prop::sample::select(vec!["first", "butfirst", "emptyp"]);
        prop_oneof![
            (one, inner.clone()).prop_map(|(word, a)| (format!("{word} {}", a.0), format!("invoke \"{word} {}", a.1))),
            (prop::sample::select(words.to_vec()), inner.clone(), inner).prop_map(|(word, a, b)| (
                format!("({word} {} {})", a.0, b.0),
                format!("(invoke \"{word} {} {})", a.1, b.1)
            )),
        ]
    })
}

proptest! {
    #![proptest_config(Config { cases: 8, rng_seed: RngSeed::Fixed(1983), failure_persistence: None, ..Config::default() })]

    #[test]
    fn instructions_agree_with_their_primitives(expressions in prop::collection::vec(expression(), 200)) {
        let run = |pick: fn(&(String, String)) -> &String| {
            let lines: String = expressions.iter().map(|expression| format!("show {}\n", pick(expression))).collect();
            Folder::new().run(&["repl", "--dialect", "ucb"], &format!("make \"n 2 make \"w \"12 make \"l [4 [5]]\n{lines}")).stdout
        };
        let expected = run(|pair| &pair.1);
        prop_assert_eq!(run(|pair| &pair.0), expected.clone());
        // Only a line with a loop is worth compiling.
        let lines = expressions.iter().take(40).map(|pair| format!("repeat 1 [show {}]\n", pair.0)).collect::<String>();
        let typed = format!("make \"n 2 make \"w \"12 make \"l [4 [5]]\n{lines}");
        let printed = Folder::new().run(&["repl", "--dialect", "ucb", "--native-at-once"], &typed).stdout;
        prop_assert!(printed.lines().count() == 40 && expected.starts_with(&printed), "{}", printed);
    }
}

#[test]
fn no_word_is_brought_down_by_another_dialect_s_desktop() {
    let inputs = ["0", "1", "4", "-300", "\"true", "\"main", "[ 1 2 ]", "[ 9 9 9 ]", "[ ]"];
    let endless = "bye quit .quit goodbye edit ed editfile edall edps edns edpls edn edpl edf edallbtn forever while until do.while do.until dowhile \
        pause co continue step for cascade cascade.2 readlist rl readword rw readrawline readchar rc readchars rcs request sleep getmouse getclose \
        getmenu getmessage getreply palettep filerequest .filerequest interrupt clean-quit system launch new reset dialogfileopen dialogfilesave \
        questionbox yesnobox selectbox windowfileedit dialogcreate to .macro .printer";
    for (own, host) in [
        ("ucb", "power"),
        ("ucb", "apple"),
        ("msw", "power"),
        ("msw", "apple2"),
        ("apple2", "power"),
        ("apple", "msw"),
        ("power", "ucb"),
        ("power", "apple"),
        ("power", "msw"),
    ] {
        let (folder, mut random) = (Folder::new(), fastrand::Rng::with_seed(1994));
        let words = folder.run(&["words", "--dialect", own], "").stdout;
        let (mut program, mut calls) = (String::new(), String::new());
        for (index, word) in words
            .lines()
            .filter(|word| !endless.split_whitespace().any(|other| other == *word) && !word.starts_with("er"))
            .enumerate()
        {
            let mut call = |count| {
                format!(
                    "catch \"error [ ( {word} {} ) ] ",
                    (0..count).map(|_| inputs[random.usize(..inputs.len())]).collect::<Vec<_>>().join(" ")
                )
            };
            let body: String = [0, 1, 1, 1, 1, 2, 2, 2, 3, 4].map(&mut call).concat();
            program += &if own == "power" {
                format!("make \"p{index} [ procedure [ ] {body} ]\n")
            } else {
                format!("to p{index}\n{body}\nend\n")
            };
            calls += &format!("p{index}\n");
        }
        let typed = format!("{program}setdialect \"{host}\n{calls}setdialect \"ucb\nsetwrite []\nprint \"survived\n");
        let finished = folder
            .run(&["repl", "--dialect", own, "--virtual-time", "--timeout", "60", "-w", "64", "-h", "64"], &typed);
        assert!(
            finished.status == 0 && finished.stdout.ends_with("survived\n"),
            "{own} on {host}: {}",
            finished.stderr
        );
    }
}

#[test]
fn optimised_unoptimised_and_native_code_agree() {
    let folder = Folder::new();
    for (seed, dialect) in (1..43).zip(DIALECTS.iter().cycle()) {
        let program = folder.run(&["convert", "--dialect", "ucb", "--to", dialect, "-"], &Author::program(seed)).stdout;
        let run = |option| folder.run(&["run", "--dialect", dialect, "--virtual-time", option, "-"], &program);
        let plain = run("--unoptimised");
        for way in WAYS_TO_RUN.iter().copied().map(run) {
            assert_eq!((way.status, plain.status, &way.stdout), (0, 0, &plain.stdout), "{program}");
        }
    }
}

#[test]
fn no_input_brings_down_a_word_of_the_older_mswlogos() {
    let inputs = [
        "0",
        "1",
        "-1",
        "2.5",
        "300",
        "1e30",
        "-1e30",
        "\"",
        "\"a",
        "\"true",
        "[]",
        "[1 2]",
        "[1e30 -9 0]",
        "[a [b] 3]",
    ];
    let endless = "bye goodbye edit ed to pause continue co readlist rl request readchar rc repeat dialogcreate dialogfileopen dialogfilesave \
                   .filerequest windowfileedit sound .watch settimer .foreach .readline errpause .environment wait";
    let shared = Folder::new().run(&["words", "--dialect", "ucb"], "").stdout;
    let own = Folder::new().run(&["words", "--dialect", "msw93"], "").stdout;
    let passed_over: Vec<&str> = endless
        .split_whitespace()
        .chain(shared.lines().filter(|word| !["member", "memberp", "remainder"].contains(word)))
        .collect();
    assert!(own.lines().filter(|word| !passed_over.contains(word)).count() > 100);
    abuse_every_word(
        "msw93",
        "setwrite [] setread [] wrap setturtle 0 cs setpensize [1 1] setactivearea [0 0 9 9] settextfont [Arial 9]\n",
        &inputs,
        &passed_over,
    );
    abuse_every_word(
        "msw-early",
        ".setwrite []; .setread []; cs; penwidth 1; textsize 9; setscrunch 1; untrace\n",
        &inputs,
        &endless.split_whitespace().collect::<Vec<_>>(),
    );
}
