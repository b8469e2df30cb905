use crate::support::Folder;

/// What a Berkeley Logo program prints, errors included.
fn transcript(folder: &Folder, options: &[&str], typed: &str) -> String {
    folder.run(&[&["repl", "--dialect", "ucb"], options].concat(), typed).stdout
}

#[test]
fn every_file_word_is_kept_inside_the_working_folder() {
    let folder = Folder::new();
    folder.write("../secret", "print 1\n");
    let words = [
        "load",
        "save",
        "openread",
        "openwrite",
        "openappend",
        "openupdate",
        "erasefile",
        "filep",
        "dribble",
        "savepict",
        "loadpict",
        "epspict",
        "editfile",
    ];
    for word in words {
        let printed = transcript(&folder, &[], &format!("{word} \"sub/../../secret\n"));
        assert_eq!(printed, format!("{word} may not use sub/../../secret without --allow files\n"));
    }
    for code in ["load \"/secret", "( cd \"/ )", "pr ( dir \"/ )", "pr open \"/secret", "save \"../secret \"x"] {
        assert!(folder.run(&["run", "-e", code], "").stderr.contains("--allow files"), "{code}");
    }
    assert_eq!(transcript(&folder, &[], "setlibloc \".. secret\n"), "I don't know how  to secret\n");
    assert_eq!(std::fs::read_to_string(folder.path("../secret")).unwrap(), "print 1\n");
    assert_eq!(transcript(&folder, &["--allow", "files"], "load \"../secret\n"), "1\n");
}

#[cfg(unix)]
#[test]
fn symbolic_links_do_not_lead_outside() {
    let folder = Folder::new();
    std::os::unix::fs::symlink("..", folder.path("up")).unwrap();
    std::os::unix::fs::symlink("../new", folder.path("dangling")).unwrap();
    assert_eq!(transcript(&folder, &[], "save \"up/new\nsave \"dangling\n").matches("--allow files").count(), 2);
    assert!(!folder.path("../new").exists());
}

#[test]
fn the_folders_of_named_files_and_mounted_volumes_may_be_used() {
    let folder = Folder::new();
    folder.write("../game/main", "load \"/game/levels load \"df0:Data/More\n");
    folder.write("../game/levels", "pr 1\n");
    folder.write("../disk/data/more", "pr 2\n");
    assert_eq!(folder.run(&["run", "../game/main", "--mount", "DF0=../disk"], "").stdout, "1\n2\n");
}

#[cfg(unix)]
#[test]
fn shell_commands_need_their_option() {
    assert_eq!(transcript(&Folder::new(), &["--allow", "net,shell"], "show shell [echo a b]\n"), "[[a b]]\n");
    assert_eq!(Folder::new().run(&["run", "--allow", "all", "-e", "doscommand [ echo a ]"], "").stdout, "a\n");
}

#[test]
fn a_save_that_fails_leaves_the_old_file() {
    let folder = Folder::new();
    folder.write("work.lg", "old");
    let printed = transcript(&folder, &[], "make \"ring [a] .setbf :ring :ring save \"work.lg\n");
    assert!(printed.contains("circular"), "{printed}");
    assert_eq!(std::fs::read_to_string(folder.path("work.lg")).unwrap(), "old");
    assert_eq!(std::fs::read_dir(folder.path("")).unwrap().count(), 1);
}

#[test]
fn files_left_open_are_written_even_after_an_error() {
    let folder = Folder::new();
    assert_eq!(folder.run(&["run", "-e", "fprint open \"log \"déjà nonsense"], "").status, 1);
    assert_eq!(std::fs::read(folder.path("log")).unwrap(), b"d\xE9j\xE0\n");
}

#[test]
fn encodings_and_line_ends_make_no_difference() {
    let text = "to f\nprint \"é\nend\nf\n";
    let utf16: Vec<u8> = format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let latin1 = text.chars().map(|letter| letter as u8).collect();
    let others =
        [text.replace('\n', "\r\n") + "\x1A", text.replace('\n', "\r"), format!("\u{FEFF}{}", text.trim_end())];
    for bytes in [utf16, latin1].into_iter().chain(others.map(String::into_bytes)) {
        let folder = Folder::new();
        folder.write("program", bytes);
        assert_eq!(folder.run(&["run", "program"], "").stdout, "é\n");
    }
}
