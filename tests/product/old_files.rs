//! Files as they are found: their encodings, their dialects, and `test`.

use crate::process::trimmed_lines;
use crate::support::{DIALECTS, Folder};

fn detected(folder: &Folder, file: &str) -> String {
    folder.run(&["detect", file], "").stdout.split_once('\t').unwrap().1.trim_end().to_owned()
}

#[test]
fn every_example_is_detected() {
    let folder = Folder::new();
    for dialect in std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/examples")).unwrap().flatten() {
        for file in std::fs::read_dir(dialect.path()).unwrap().flatten() {
            let found = detected(&folder, file.path().to_str().unwrap());
            assert_eq!(found.split('\t').next(), dialect.file_name().to_str(), "{file:?}");
        }
    }
}

#[test]
fn the_words_that_are_called_decide_and_data_does_not() {
    let folder = Folder::new();
    for (program, expected) in [
        ("to a\nrepeat 4 [circle 9]\nend", "msw\tit uses circle, which ucb lacks"),
        ("to a\nif 1 = 1 [print [circle up down]]\nmake \"x [roll]\nend", "ucb\tit has `to`"),
        ("to a\ncircle\nend\nto circle\nend", "ucb\tit has `to`"),
        ("to a\npenc 1 2 3; fd 9\nend", "msw-early\tit uses penc, which ucb lacks"),
        ("TO A\nTOOT 440 9 SETBG 2\nEND", "apple2\tit uses toot, which ucb lacks"),
        ("! A line of prose\nto a\nfd 9; rt 9\nend", "msw-early\tit has that dialect's comments"),
        ("to a\nprint \"Wow! elsewhere ; prose\nend", "ucb\tit has `to`"),
        ("to a\nrepeat 4 [fd 9\nend", "ucb\tit has `to`"),
        ("repeat 4 [fd 9]", "ucb\tits brackets touch its words"),
        ("repeat 4 [ fd 9 ]", "power\tnothing says otherwise"),
    ] {
        folder.write("program", program);
        assert_eq!(detected(&folder, "program"), expected);
    }
}

#[test]
fn a_valid_file_runs_in_the_dialect_that_is_detected() {
    for (name, program, dialect, printed) in [
        ("a.lg", "show count {it is late}", "ucb", "3\n"),
        ("a.logo", "print word \"good \"| day|", "ucb", "good day\n"),
        ("a", "print \"|a|", "ucb", "a\n"),
        ("a.lg", "if logoversion < 7 [print 1]", "ucb", "1\n"),
        (
            "a.lg",
            "; from walk.lgo, with no windowcreate in it\nprint [see mouseon there]",
            "ucb",
            "see mouseon there\n",
        ),
        ("a", "print 1 + 2", "ucb", "3\n"),
        ("a", "make \"a 1 print :a+1", "ucb", "2\n"),
        ("a", "(print 1 2)", "ucb", "1 2\n"),
        ("a", "pr + 1 2", "power", "3\n"),
        ("a", "setpc [255 0 0] print 1", "msw", "1\n"),
        ("a.lgo", "setbg 1 print bg", "ucb", "1\n"),
        ("a.lg", "make \"redefp \"true\nto arc\nprint 1\nend\narc", "ucb", "1\n"),
        ("a.logo", "TO A\nSETPC 5 PR 6 / 2\nEND\nA", "apple2", "3.0\n"),
        ("a.logo", "CIRCLER 5 PR 6 / 2", "apple", "3.\n"),
        ("a.logo", "SETPC 14 PR 6 / 2", "ucb", "3\n"),
        ("a.lg", "to pair :a :b\nprint {sentence :a :b}\nend\npair 1 2", "msw-early", "1 2\n"),
        ("a.lg", "to pos\noutput list xcor ycor\nend\nprint count pos", "msw-early", "2\n"),
        ("twice.logo", "to twice :n\noutput 2 * :n\nend", "msw-early", ""),
        ("listp.logo", "to listp :x\noutput not wordp :x\nend", "msw-early", ""),
        ("a.lg", "repeat 2 [type 1; print 2]", "msw-early", "12\n12\n"),
        ("half.logo", "to half :n\noutput :n / 2\nend", "ucb", ""),
        ("box.logo", "to box :n\nrepeat 4 [fd :n rt 90]\nend", "ucb", ""),
    ] {
        let folder = Folder::new();
        folder.write(name, program);
        assert_eq!(detected(&folder, name).split('\t').next(), Some(dialect), "{program}");
        let finished = folder.run(&["run", name], "");
        assert_eq!((finished.status, &*finished.stdout), (0, printed), "{program}");
    }
}

#[test]
fn procedures_from_other_files_are_no_evidence() {
    let folder = Folder::new();
    folder.write("shapes.lg", "to circle :size\nend\n");
    folder.write("scene.lg", "to scene\ncircle 5\nend\n");
    folder.write("main.lg", "load \"shapes.lg\ncircle 5\n");
    folder.write("part.lg", "to part\nforeach [1] [elsewhere unheard]\nend\n");
    assert_eq!(folder.run(&["run", "scene.lg", "shapes.lg", "-e", "print dialect"], "").stdout, "ucb\n");
    assert!(["main.lg", "part.lg"].iter().all(|file| detected(&folder, file).starts_with("ucb\t")));
}

#[test]
fn code_pages_are_guessed_and_can_be_overruled() {
    use encoding_rs::{GBK, KOI8_R, WINDOWS_1251, WINDOWS_1252};
    let folder = Folder::new();
    let russian = "Привет, это черепаха рисует квадрат";
    let texts = [
        (WINDOWS_1251, russian),
        (KOI8_R, russian),
        (GBK, "你好，这是一个画正方形的程序"),
        (WINDOWS_1252, "Größe über ¯¯¯¯¯¯ déjà"),
        (WINDOWS_1252, "it’s 5 €"),
    ];
    for (encoding, text) in texts {
        folder.write("a.lg", encoding.encode(&format!("print [{text}]\r\n")).0);
        assert_eq!(folder.run(&["run", "a.lg", "-e", "load \"a.lg"], "").stdout, format!("{text}\n{text}\n"));
    }
    folder.write("a.lg", b"print \"\xFF");
    assert_eq!(folder.run(&["run", "a.lg", "--encoding", "windows-1251", "-e", "load \"a.lg"], "").stdout, "я\nя\n");
    assert_eq!(folder.run(&["run", "a.lg", "--encoding", "morse"], "").status, 2);
}

#[test]
fn what_is_saved_is_never_taken_for_another_code_page() {
    let (folder, text) = (Folder::new(), "Ïðèâåò ÷åðåïàõà ðèñóåò êâàäðàò");
    let code = format!("make \"x [{text}] save \"a erall load \"a print :x");
    assert_eq!(folder.run(&["run", "--dialect", "msw", "-e", &code], "").stdout.trim_end(), text);
}

#[test]
fn a_first_line_for_the_shell_is_passed_over_in_every_dialect() {
    let folder = Folder::new();
    folder.write("script", "#!/usr/bin/env powerlogo\npr 1\n");
    for dialect in DIALECTS {
        assert_eq!(trimmed_lines(&folder.run(&["run", "--dialect", dialect, "script"], "").stdout), "1\n", "{dialect}");
    }
}

#[test]
fn test_holds_programs_against_their_text_and_pictures() {
    let folder = Folder::new();
    for (name, text) in
        [("t/echo.lg", "print readword"), ("t/echo.in", "<hi>\n"), ("t/line.lg", "fd 50"), ("t/line.png", "")]
    {
        folder.write(name, text);
    }
    assert_eq!(folder.run(&["test", "--update", "t/echo.lg", "t/line.lg"], "").status, 0);
    assert_eq!(folder.run(&["test", "t"], "").stdout, "ok   t/echo.lg\nok   t/line.lg\n2 passed, 0 failed\n");
    folder.write("t/echo.in", "bye\n");
    folder.write("t/line.lg", "fd 60");
    let finished = folder.run(&["test", "t", "--junit", "report.xml"], "");
    assert_eq!(finished.status, 1);
    assert!(finished.stdout.contains("line.lg: 10 pixels differ"), "{}", finished.stdout);
    let report = std::fs::read_to_string(folder.path("report.xml")).unwrap();
    assert!(
        report.contains("failures=\"2\"") && report.contains("line 1: expected &quot;&lt;hi&gt;&quot;"),
        "{report}"
    );
    // A program that fails leaves what is expected of it alone.
    folder.write("t/echo.lg", "nonsense");
    assert_eq!(folder.run(&["test", "--update", "t"], "").status, 1);
    assert_eq!(std::fs::read_to_string(folder.path("t/echo.out")).unwrap(), "<hi>\n");
}

#[test]
fn an_unknown_word_is_explained_where_that_is_possible() {
    for (code, advice) in
        [("polyview", "word of --dialect msw."), ("print “a", "curly quote"), ("fd\u{A0}x", "no-break space")]
    {
        let finished = Folder::new().run(&["run", "--dialect", "ucb", "-e", code], "");
        assert!(finished.stderr.lines().nth(1).is_some_and(|line| line.contains(advice)), "{}", finished.stderr);
    }
}

#[test]
fn every_way_of_saving_a_program_gives_the_same_result_in_every_dialect() {
    let (folder, clean) =
        (Folder::new(), "make \"größe [ 龟 🐢 é ]\nprint :größe\nprint first last :größe\nprint first \"🐢x\n");
    let wide = |unit: fn(u16) -> [u8; 2]| format!("\u{FEFF}{clean}").encode_utf16().flat_map(unit).collect::<Vec<u8>>();
    let forms = [
        format!("\u{FEFF}{clean}").into_bytes(),
        wide(u16::to_le_bytes),
        wide(u16::to_be_bytes),
        clean.replace('\n', "\r").into(),
        (clean.replace('\n', "\r\n") + "\x1Arubbish").into(),
        clean.trim_end().replace(' ', "\t").into(),
        ("make \"x 1 ".repeat(200_000) + &clean.replace('\n', " ")).into(),
    ];
    for (dialect, (index, form)) in
        DIALECTS.iter().flat_map(|dialect| forms.iter().enumerate().map(move |form| (dialect, form)))
    {
        folder.write("program", form);
        assert_eq!(
            trimmed_lines(&folder.run(&["run", "--dialect", dialect, "program"], "").stdout),
            "龟 🐢 é\né\n🐢\n",
            "{dialect} {index}"
        );
    }
}

#[test]
fn data_files_and_saved_files_keep_their_code_page() {
    let (folder, text) = (Folder::new(), "Привет, это черепаха рисует квадрат");
    folder.write("data", encoding_rs::WINDOWS_1251.encode(&format!("{text}\n{text}\n")).0);
    let code = "openread \"data setread \"data print readchars 2 ignore readword print readlist";
    assert_eq!(folder.run(&["run", "--dialect", "ucb", "-e", code], "").stdout, format!("Пр\n{text}\n"));
    let code = "make \"a \"я save \"one make \"b \"龟 save \"two erall load \"one print :a load \"two print :b";
    assert_eq!(
        folder.run(&["run", "--dialect", "ucb", "--encoding", "windows-1251", "-e", code], "").stdout,
        "я\n龟\n"
    );
    assert!(std::fs::read(folder.path("one")).unwrap().contains(&0xFF));
}

#[test]
fn a_screenshot_is_the_same_picture_in_each_format() {
    let folder = Folder::new();
    for (dialect, code) in [("power", "repeat 5 [ fd 40 rt 144 ]"), ("ucb", "setpc 9 repeat 5 [fd 90 rt 144]")] {
        for name in ["a.png", "a.bmp", "a.gif", "a.iff"] {
            assert_eq!(folder.run(&["run", "--dialect", dialect, "-e", code, "--screenshot", name], "").status, 0);
        }
        let read = |name| image::open(folder.path(name)).unwrap().into_rgb8().into_raw();
        let netpbm = std::process::Command::new("ilbmtoppm").arg(folder.path("a.iff")).output().unwrap().stdout;
        assert!(
            read("a.bmp") == read("a.png") && read("a.gif") == read("a.png") && netpbm.ends_with(&read("a.png")),
            "{dialect}"
        );
    }
}

#[test]
fn an_svg_has_the_lines_that_are_still_in_the_picture() {
    let folder = Folder::new();
    let code = "fd 99 cs setbg 1 setpc 4 setpensize 3 fd 10 rt 90 fd 20 pu fd 5 pd setpc 2 fd 0.5";
    folder.run(&["run", "--dialect", "ucb", "-e", code, "--screenshot", "a.svg"], "");
    let file = std::fs::read_to_string(folder.path("a.svg")).unwrap();
    let expected = "fill=\"#0000ff\"/>\n<path stroke=\"#ff0000\" stroke-width=\"3\" d=\"M410 215L410 205L430 205\"/>\n\
                    <path stroke=\"#00ff00\" stroke-width=\"3\" d=\"M435 205L435.5 205\"/>\n</svg>\n";
    assert!(file.ends_with(expected), "{file}");
}
