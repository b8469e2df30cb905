//! Nothing that a program has written is lost, and nothing of ours is left behind.
#![cfg(unix)]

use crate::process::{Running, await_file, eventually};
use crate::support::{Folder, finish};
use rustix::process::{Pid, Signal, kill_process};
use std::fs::{self, read_to_string};
use std::os::unix::fs::{PermissionsExt, symlink};
use std::os::unix::process::ExitStatusExt;

fn start(folder: &Folder, code: &str) -> Running {
    Running(folder.command(&["run", "--dialect", "ucb", "-e", code]).spawn().unwrap())
}

const SAY_READY: &str = "openwrite \"ready setwrite \"ready print 1 close \"ready";

#[test]
fn a_signal_saves_open_files_and_a_kill_leaves_the_old_ones() {
    for (signal, kept) in [(Signal::TERM, "new\n"), (Signal::HUP, "new\n"), (Signal::KILL, "old\n")] {
        let folder = Folder::new();
        folder.write("data", "old\n");
        let mut logo = start(&folder, &format!("openwrite \"data setwrite \"data print \"new {SAY_READY} forever []"));
        await_file(&folder, "ready");
        kill_process(Pid::from_child(&logo.0), signal).unwrap();
        assert_eq!(logo.0.wait().unwrap().signal(), Some(signal.as_raw()));
        assert_eq!(read_to_string(folder.path("data")).unwrap(), kept);
        assert_eq!(fs::read_dir(folder.path("")).unwrap().count(), 2);
    }
}

#[test]
fn a_log_can_be_read_while_its_program_runs() {
    for opening in ["openwrite \"log setwrite \"log", "openappend \"log setwrite \"log", "dribble \"log"] {
        for rest in ["forever []", "wait 6000"] {
            let folder = Folder::new();
            let _logo = start(&folder, &format!("{opening} print \"entry {rest}"));
            assert_eq!(await_file(&folder, "log"), "entry\n");
        }
    }
}

#[test]
fn two_runs_that_append_keep_all_their_lines() {
    let folder = Folder::new();
    let code = |name, other| {
        format!(
            "openappend \"log openwrite \"{name} close \"{name} until [filep \"{other}] [wait 1]
            setwrite \"log repeat 20000 [(print \"{name} repcount)] closeall"
        )
    };
    for mut logo in [start(&folder, &code("left", "right")), start(&folder, &code("right", "left"))] {
        assert_eq!(logo.await_exit(), Some(0));
    }
    let log = read_to_string(folder.path("log")).unwrap();
    for name in ["left ", "right "] {
        assert!(log.lines().filter_map(|line| line.strip_prefix(name)?.parse::<u32>().ok()).eq(1..=20_000));
    }
}

#[test]
fn large_files_stream_and_buffers_count_as_memory() {
    let folder = Folder::new();
    let run = |code: &str| folder.run(&["run", "--dialect", "ucb", "--max-memory", "4M", "-e", code], "");
    let far = "openwrite \"big setwrite \"big setwritepos 2e9 print \"end close \"big
        openread \"big setread \"big setreadpos 2e9 print readword setreadpos 0 catch \"error [ignore readword] print first error";
    assert_eq!(run(far).stdout, "end\n1\n");
    let many =
        "make \"line reduce \"word iseq 1 400 openwrite \"big setwrite \"big repeat 9000 [print :line] close \"big
        openread \"big setread \"big make \"n 0 until [eofp] [if readword = :line [make \"n :n + 1]] print :n";
    assert_eq!(run(many).stdout, "9000\n");
    for filling in ["setwritepos 9e8 type 1", "forever [type [many more words in a row]]"] {
        let finished = run(&format!("setwrite [text 1000000000] {filling}"));
        assert!(finished.status == 1 && finished.stderr.contains("out of space"), "{finished:?}");
    }
}

#[test]
fn a_change_in_the_middle_of_a_file_is_read_back_and_saved() {
    let folder = Folder::new();
    folder.write("data", "one two\n");
    let code = "openupdate \"data setread \"data setwrite \"data print \"more setwritepos 4 type \"TWO
        setreadpos 0 setwrite [] print readword print readword close \"data";
    assert_eq!(folder.run(&["run", "--dialect", "ucb", "-e", code], "").stdout, "one TWO\nmore\n");
    assert_eq!(read_to_string(folder.path("data")).unwrap(), "one TWO\nmore\n");
}

#[test]
fn erasing_a_link_leaves_what_it_leads_to() {
    for (dialect, code) in [("ucb", "erasefile \"LINK"), ("msw", "erasefile \"LINK"), ("apple", "ERASEFILE \"LINK")] {
        let folder = Folder::new();
        folder.write("target", "kept");
        symlink("target", folder.path("LINK")).unwrap();
        assert_eq!(folder.run(&["run", "--dialect", dialect, "-e", code], "").status, 0);
        assert!(folder.path("target").exists() && !folder.path("LINK").is_symlink(), "{dialect}");
    }
}

#[test]
fn an_empty_private_file_stays_private() {
    let folder = Folder::new();
    folder.write("diary", "");
    fs::set_permissions(folder.path("diary"), PermissionsExt::from_mode(0o600)).unwrap();
    assert_eq!(folder.run(&["run", "--dialect", "ucb", "-e", "make \"x 1 save \"diary"], "").status, 0);
    assert_eq!(folder.path("diary").metadata().unwrap().permissions().mode() & 0o777, 0o600);
}

#[test]
fn what_a_killed_run_left_is_cleared_by_the_next() {
    let folder = Folder::new();
    folder.write("../tmp/other", "");
    let command = |code: &str| {
        let mut command =
            folder.command(&["run", "-e", &format!("make \"x 1 save \"RAM:x \"x save \"ready \"x {code}")]);
        command.env("TMPDIR", folder.path("../tmp"));
        command
    };
    let temporaries = || fs::read_dir(folder.path("../tmp")).unwrap().count();
    let killed = Running(command("while [ true ] [ sleep ]").spawn().unwrap());
    await_file(&folder, "ready");
    assert_eq!((finish(command(""), "").status, temporaries()), (0, 2));
    drop(killed);
    folder.write(".powerlogoAb3xYz", "half of a file");
    assert_eq!((finish(command(""), "").status, temporaries()), (0, 1));
    assert!(!folder.path(".powerlogoAb3xYz").exists());
}

#[test]
fn watching_outlives_the_folder() {
    let folder = Folder::new();
    let program = |text: &str| format!("openwrite \"said setwrite \"said print \"{text} close \"said");
    folder.write("src/main.lg", program("first"));
    let _logo = Running(folder.command(&["run", "--watch", "--dialect", "ucb", "src/main.lg"]).spawn().unwrap());
    let await_said = |text: &str| eventually(text, || (await_file(&folder, "said").trim() == text).then_some(()));
    await_said("first");
    fs::rename(folder.path("src"), folder.path("old")).unwrap();
    for text in ["second", "third"] {
        folder.write("src/main.lg", program(text));
        await_said(text);
    }
}

#[test]
fn a_report_has_only_characters_that_xml_allows() {
    let folder = Folder::new();
    folder.write("odd.lg", "(throw \"error char 65535)");
    folder.write("odd.out", "");
    folder.run(&["test", "--dialect", "ucb", "--junit", "report.xml", "odd.lg"], "");
    let report = read_to_string(folder.path("report.xml")).unwrap();
    assert!(report.contains("<failure") && !report.contains('\u{FFFF}'), "{report}");
}
