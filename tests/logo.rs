//! Tests written in Logo: the files under `tests/logo/DIALECT/`, and the example of every word, as each dialect's
//! page under `docs/reference/` shows it.
//!
//! A file is typed into `powerlogo repl`. Its lines that begin `; =` are what must be printed, and those that begin
//! `; event:` are an event script. In `ucb`, a file whose first comment says "as UCBLogo" expects what UCBLogo 6.2
//! printed for it. Each is run in the evaluator, and again with all its code compiled to native code at once.

mod support;

use libtest_mimic::{Arguments, Failed, Trial};
use std::path::{Path, PathBuf};
use support::Folder;

fn main() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let mut trials = Vec::new();
    for file in files_below(&root.join("tests/logo")) {
        let name = file.strip_prefix(root.join("tests/logo")).unwrap().with_extension("").display().to_string();
        trials.push(program(name, &std::fs::read_to_string(file).unwrap()));
    }
    for dialect in support::DIALECTS {
        trials.extend(examples(
            dialect,
            &std::fs::read_to_string(root.join(format!("docs/reference/{dialect}.md"))).unwrap(),
        ));
    }
    libtest_mimic::run(&Arguments::from_args(), trials).exit();
}

fn files_below(folder: &Path) -> Vec<PathBuf> {
    let mut paths: Vec<PathBuf> = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    paths.into_iter().flat_map(|path| if path.is_dir() { files_below(&path) } else { vec![path] }).collect()
}

/// The lines that begin with one of some marks, without the mark and the space after it.
fn marked(text: &str, marks: &[&str]) -> String {
    let rest = |line: &str| {
        marks.iter().find_map(|mark| line.strip_prefix(mark)).map(|rest| rest.get(1..).unwrap_or("").to_owned() + "\n")
    };
    text.lines().filter_map(rest).collect()
}

fn program(name: String, text: &str) -> Trial {
    let is_typed = |line: &&str| !line.starts_with("; =") && !line.starts_with("; event:");
    let typed = text.lines().filter(is_typed).map(|line| format!("{line}\n")).collect();
    trial(name, typed, marked(text, &["; event:"]), marked(text, &["; ="]))
}

fn examples(dialect: &str, page: &str) -> Vec<Trial> {
    let example = |section: &str| {
        let (word, example) = section.split_once("```\n").unwrap().1.split_once("\n\n").unwrap();
        let (mut typed, mut events, mut printed) = (String::new(), String::new(), String::new());
        for line in example.lines().take_while(|&line| line != "```").map(|line| line.get(4..).unwrap_or("")) {
            match (
                line.strip_prefix("? ").or(line.strip_prefix("> ")).or((line == ">").then_some("")),
                line.strip_prefix("(the user: "),
            ) {
                (Some(line), _) => typed += &format!("{line}\n"),
                (_, Some(event)) => events += &format!("{}\n", &event[..event.len() - 1]),
                _ => printed += &format!("{line}\n"),
            }
        }
        trial(format!("{dialect}/help/{}", word.split_whitespace().next().unwrap()), typed, events, printed)
    };
    page.split("\n## ").skip(1).map(example).collect()
}

/// With events, the text is loaded as a file and then the events are played.
fn trial(name: String, typed: String, events: String, expected: String) -> Trial {
    let dialect = name.split('/').next().unwrap().to_owned();
    let run = move |way: &str| {
        let folder = Folder::new();
        folder.write("../events", &events);
        folder.write("../program", &typed);
        let common = ["repl", "--dialect", &dialect, "--timeout", "60", "--virtual-time", way];
        let finished = match events.as_str() {
            "" => folder.run(&common, &typed),
            _ => folder.run(&[&common[..], &["--events", "../events", "../program"]].concat(), ""),
        };
        let lines = |text: &str| text.trim_end().lines().map(|line| line.trim_end().to_owned()).collect::<Vec<_>>();
        if expected.is_empty() || finished.status != 0 || lines(&finished.stdout) != lines(&expected) {
            return Err(Failed::from(format!(
                "expected:\n{expected}\nprinted with {way}:\n{}{}",
                finished.stdout, finished.stderr
            )));
        }
        Ok(())
    };
    Trial::test(name, move || support::WAYS_TO_RUN.iter().copied().try_for_each(run))
}
