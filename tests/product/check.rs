//! `check` and `compare`.

use crate::support::{DIALECTS, Folder};

fn findings(dialect: &str, program: &str) -> Vec<String> {
    let folder = Folder::new();
    folder.write("p", program);
    let finished = folder.run(&["check", "--dialect", dialect, "p"], "");
    assert_eq!((finished.status, &*finished.stderr), (i32::from(!finished.stdout.is_empty()), ""));
    finished.stdout.lines().map(|line| line.strip_prefix("p:").unwrap().into()).collect()
}

#[test]
fn each_fault_has_its_line_and_column() {
    let program = "to squre :n\n  repeat 4 [\n    fd :n+sqirt 2 rt]\n  fd 10 20\n  (squre 1 2)\nend\nsquare 5 polyview\nprint \"é (sum 1\n";
    let expected = [
        "3:11: unknown word sqirt. Did you mean sqrt?",
        "4:9: nothing takes 20 as an input",
        "5:4: too many inputs to squre",
        "7:1: unknown word square. Did you mean squre?",
        "7:10: unknown word polyview. polyview is a word of --dialect msw.",
        "8:1: a bracket or a parenthesis of this line is never closed",
    ];
    let found = findings("ucb", program);
    assert!(expected.iter().all(|finding| found.iter().any(|other| other == finding)), "{found:#?}");
    assert_eq!(findings("apple", "TO A\nIF 1 = 1 [RT]\nEND\n"), ["2:11: not enough inputs to RT"]);
    assert_eq!(findings("msw-early", "print 1; prnt 2 ! prnt\n"), ["1:10: unknown word prnt. Did you mean print?"]);
}

#[test]
fn syntax_that_a_dialect_lacks_is_named() {
    for (dialect, program, expected) in [
        ("power", "to a\nfd 1\nend\na", "1:1: power has no TO and END"),
        ("power", "pr 1 + 2", "1:6: power has no infix"),
        ("power", "repeat 4 [fd 1]", "1:10: [fd: In power, a bracket needs a space"),
        ("apple", "FD 1 ; GO ON", "1:6: ;: apple has no comments"),
        ("apple", "PR {1 2}", "1:4: {1: apple has no arrays"),
        ("ucb", "make \"a [ procedure [ ] pr 1 ]\na", "1:1: ucb has no procedures that are lists"),
        ("ucb", "to fd\nend", "1:4: fd is a primitive"),
        ("ucb", "print 1]", "1:8: a ] closes nothing"),
        ("ucb", "to a\nto b\nend", "2:1: to inside a procedure"),
    ] {
        let found = findings(dialect, program);
        assert!(found.len() == 1 && found[0].starts_with(expected), "{program}: {found:?}");
    }
}

#[test]
fn a_word_that_means_something_else_is_pointed_out() {
    let found = findings("apple", "to half :n\noutput quotient :n 2\nend\n");
    assert!(found.len() == 1 && found[0].starts_with("2:8: quotient means something else in ucb"), "{found:?}");
}

#[test]
fn the_dialect_that_is_named_is_believed() {
    assert_eq!(findings("msw", "setpc [90 0 0]\nshow pencolor\n"), [""; 0]);
    assert_eq!(findings("msw", "to a\nsetpc 1\nend\n"), [""; 0]);
    assert_eq!(findings("ucb", "show count {it is late}\n"), [""; 0]);
    assert_eq!(findings("ucb", "make \"redefp \"true\nto arc :a\nend\narc 1\n"), [""; 0]);
}

#[test]
fn a_procedure_may_be_made_under_a_name_that_is_worked_out() {
    assert_eq!(
        findings("power", "make \"new [ procedure [ [ :a ] ] make :a [ procedure [ ] ] ]\nnew \"b\nb\n"),
        [""; 0]
    );
}

#[test]
fn load_is_followed_from_the_working_folder() {
    let folder = Folder::new();
    folder.write("games/Main", "load \"lib/Sums\npr twice 4\n");
    folder.write("lib/Sums", "make \"twice [ procedure [ [ :n ] ] op * 2 :n ]\n");
    assert_eq!(folder.run(&["run", "games/Main"], "").stdout, "8\n");
    assert_eq!(folder.run(&["check", "games/Main"], "").stdout, "");
}

#[test]
fn files_that_are_loaded_together_are_one_program() {
    let folder = Folder::new();
    folder.write("main.lg", "load \"shapes.lg\nload \"scene.lg\nto size\noutput 9\nend\n");
    folder.write("shapes.lg", "to circle :a :b\nend\n");
    folder.write("scene.lg", "to scene\ncircle size 2\nend\n");
    folder.write("stray.lg", "to stray\nscene2\nprint size\nend\n");
    let found = folder.run(&["check", "."], "").stdout;
    assert!(found.lines().count() == 2 && found.lines().all(|line| line.starts_with("./stray.lg:")), "{found}");
}

#[test]
fn data_is_not_code_and_nothing_is_run() {
    let folder = Folder::new();
    folder.write("more.lg", "to helper :a :b\nend\n");
    folder.write("lazy.lg", "to lazy\nend\n");
    let program = "load \"more.lg\nmake \"menu [eggs (ham] print [no such words]\ndefine \"made [[x] [print :x]]\nhelper 1 2 made 1 lazy\n\
                   foreach [one two] [[w] print w]\nshow map \"first [[a b]]\nsave \"trace\nforever []\n";
    folder.write("p.lg", program);
    let finished = folder.run(&["check", "p.lg"], "");
    assert_eq!((finished.status, &*finished.stdout), (0, ""));
    assert!(!folder.path("trace").exists());
}

#[test]
fn every_example_checks_clean() {
    let finished = Folder::new().run(&["check", concat!(env!("CARGO_MANIFEST_DIR"), "/examples")], "");
    assert_eq!((finished.status, &*finished.stdout), (0, ""));
}

#[test]
fn folders_and_disks_make_a_table_or_json() {
    let folder = Folder::new();
    folder.write("all/deep/a.lg", "to a\nprint iseq 1 3\nend");
    folder.write("all/notes.txt", "Nothing to see.");
    folder.write("all/t.zip", include_bytes!("../disks/turtles.zip"));
    let table = folder.run(&["check", "--all", "all"], "").stdout;
    let rows: Vec<Vec<&str>> = table.lines().map(|row| row.split_whitespace().collect()).collect();
    assert_eq!(rows[0][1..], DIALECTS);
    assert_eq!(rows[1], ["all/deep/a.lg", "1", "ok", "1", "1", "ok", "ok", "1", "1", "1"]);
    assert_eq!((rows.len(), rows[2][0], rows[2][1]), (4, "all/t.zip:Hello", "ok"));
    let report: serde_json::Value =
        serde_json::from_str(&folder.run(&["check", "--json", "--dialect", "apple", "all/deep"], "").stdout).unwrap();
    let finding = &report[0]["findings"][0];
    assert_eq!(
        [&finding["line"], &finding["column"], &finding["kind"]],
        [&serde_json::json!(2), &7.into(), &"unknown_word".into()]
    );
    assert_eq!(folder.run(&["check", "missing", "all/deep"], "").status, 2);
}

#[test]
fn compare_shows_the_first_difference_of_each_kind() {
    let folder = Folder::new();
    folder.write(
        "p.lg",
        "print random 1000\nfd 10 rt 90\nprint quotient 7 2\nfd quotient 7 2\nsave \"made\nprint iseq 1 2\n",
    );
    let same = folder.run(&["compare", "--dialects", "ucb,msw", "p.lg"], "");
    assert_eq!((same.status, &*same.stdout), (0, "ucb and msw agree\n"));
    let other = folder.run(&["compare", "--dialects", "ucb,apple", "p.lg"], "");
    let expected = "ucb and apple differ\n  text, line 2\n    ucb    \"3.5\"\n    apple  \"3\"\n  error\n    ucb    none\n    apple  p.lg:6: I DON'T KNOW HOW TO iseq\n  \
                    turtle, line 2\n    ucb    [0 10] to [3.5 10]\n    apple  [0 10] to [3 10]\n";
    assert_eq!((other.status, &*other.stdout), (1, expected));
    assert_eq!(std::fs::read_dir(folder.path("")).unwrap().count(), 1);
}

#[test]
fn the_page_stands_alone_and_text_stays_text() {
    let folder = Folder::new();
    folder.write("<b>.lg", "print \"<script>alert</script>\nfd 9 <img>\n");
    folder.run(&["compare", "--html", "page.html", "<b>.lg"], "");
    let page = std::fs::read_to_string(folder.path("page.html")).unwrap();
    assert_eq!(page.matches("src=\"data:image/png;base64,iVBOR").count(), DIALECTS.len());
    assert!(
        page.contains("&lt;script&gt;") && ["<script", "<b>", "<img>", "http"].iter().all(|part| !page.contains(part))
    );
}
