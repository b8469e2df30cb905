//! `test`: programs held against the text and the pictures that are kept beside them.

use super::{Options, Refusal, Status, doc};
use crate::graphics::Picture;
use crate::storage::{self, reason};
use std::io;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

const COMPANIONS: [&str; 4] = ["out", "png", "events", "in"];
const SECONDS: f64 = 60.0;

fn has_expectations(program: &Path) -> bool {
    ["out", "png"].iter().any(|suffix| program.with_extension(suffix).is_file())
}

/// In a folder, a program is a file that has expectations beside it. Links to folders are not followed.
fn find_programs(folder: &Path, programs: &mut Vec<PathBuf>) -> io::Result<()> {
    let mut entries = std::fs::read_dir(folder)?.collect::<io::Result<Vec<_>>>()?;
    entries.sort_by_key(std::fs::DirEntry::path);
    for entry in entries {
        let path = entry.path();
        if entry.file_type()?.is_dir() {
            find_programs(&path, programs)?;
        } else if has_expectations(&path)
            && !path.extension().is_some_and(|suffix| COMPANIONS.iter().any(|known| suffix == *known))
        {
            programs.push(path);
        }
    }
    Ok(())
}

fn text_fault(expected: &str, printed: &str) -> Option<String> {
    let (mut expected, mut printed) = (expected.lines(), printed.lines());
    let pairs = std::iter::from_fn(|| Some((expected.next(), printed.next())).filter(|&pair| pair != (None, None)));
    let (line, (wanted, got)) = (1..).zip(pairs).find(|(_, (wanted, got))| wanted != got)?;
    let shown = |line: Option<&str>| line.map_or("nothing".into(), |line| format!("{line:?}"));
    Some(format!("line {line}: expected {}, but it printed {}", shown(wanted), shown(got)))
}

fn picture_fault(expected: &Picture, drawn: &Picture) -> Option<String> {
    if (expected.width, expected.height) != (drawn.width, drawn.height) {
        return Some(format!(
            "the picture is {}x{}, not {}x{}",
            drawn.width, drawn.height, expected.width, expected.height
        ));
    }
    let count = expected.pixels.iter().zip(&drawn.pixels).filter(|(wanted, got)| wanted != got).count();
    (count > 0).then(|| format!("{count} pixels differ"))
}

/// Runs a program in its own folder and its own process, and gives what is wrong with it.
fn fault(program: &Path, options: &Options, update: bool) -> io::Result<Option<String>> {
    let (program, scratch) = (std::path::absolute(program)?, tempfile::tempdir()?);
    let ([text, picture, events, input], shot) =
        (COMPANIONS.map(|suffix| program.with_extension(suffix)), scratch.path().join("shot.png"));
    let mut command = Command::new(std::env::current_exe()?);
    command.arg("run").arg(&program).current_dir(program.parent().unwrap_or(&program));
    command.args(["--virtual-time", "--seed", &options.seed.unwrap_or(0).to_string()]);
    command.args(["--timeout", &options.timeout.map_or(SECONDS, |timeout| timeout.as_secs_f64()).to_string()]);
    command.args(options.dialect.iter().flat_map(|dialect| ["--dialect", dialect.name]));
    command.args(options.encoding.iter().flat_map(|encoding| ["--encoding", encoding.name()]));
    command.stdin(if input.is_file() { std::fs::File::open(input)?.into() } else { Stdio::null() });
    if events.is_file() {
        command.arg("--events").arg(events);
    }
    if picture.is_file() {
        command.arg("--screenshot").arg(&shot);
    }
    let finished = command.output()?;
    if !finished.status.success() {
        return Ok(Some(format!(
            "it failed: {}",
            String::from_utf8_lossy(&finished.stderr).lines().next().unwrap_or_default()
        )));
    }
    if update && (text.is_file() || !picture.is_file()) {
        storage::write_whole(&text, &finished.stdout)?;
    }
    if update && picture.is_file() {
        storage::write_whole(&picture, &std::fs::read(&shot)?)?;
    }
    let printed = storage::decode(&finished.stdout);
    if text.is_file()
        && let Some(fault) = text_fault(&storage::decode(&std::fs::read(&text)?), &printed)
    {
        return Ok(Some(fault));
    }
    let read = |path| Picture::from_file(&std::fs::read(path)?);
    Ok(match (picture.is_file(), text.is_file()) {
        (true, _) => picture_fault(&read(&picture)?, &read(&shot)?),
        (false, true) => None,
        (false, false) => Some("it has no .out or .png beside it; --update makes one".into()),
    })
}

fn junit(results: &[(String, Option<String>)], failures: usize) -> String {
    let escape = |text: &str| {
        text.replace('&', "&amp;").replace('<', "&lt;").replace('"', "&quot;").replace(char::is_control, " ")
    };
    let case = |(name, fault): &(String, Option<String>)| {
        let failure = fault.as_ref().map(|fault| format!("<failure message=\"{}\"/>", escape(fault)));
        format!("  <testcase name=\"{}\">{}</testcase>\n", escape(name), failure.unwrap_or_default())
    };
    let (count, cases) = (results.len(), results.iter().map(case).collect::<String>());
    format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuite name=\"powerlogo\" tests=\"{count}\" failures=\"{failures}\">\n{cases}</testsuite>\n"
    )
}

pub fn run(options: &Options, paths: &[PathBuf], update: bool, report: Option<&Path>) -> Result<Status, Refusal> {
    let mut programs = Vec::new();
    for path in paths {
        let found = if path.is_dir() {
            find_programs(path, &mut programs)
        } else {
            path.metadata().map(|_| programs.push(path.clone()))
        };
        found.map_err(|error| format!("cannot read {}: {}", path.display(), reason(&error)))?;
    }
    if programs.is_empty() {
        return Err("no program there has a .out or .png file beside it".into());
    }
    let mut results = Vec::new();
    for program in programs {
        let (name, fault) = (
            program.display().to_string(),
            fault(&program, options, update).unwrap_or_else(|error| Some(reason(&error))),
        );
        doc::print(&fault.as_ref().map_or(format!("ok   {name}\n"), |fault| format!("FAIL {name}: {fault}\n")));
        results.push((name, fault));
    }
    let failures = results.iter().filter(|(_, fault)| fault.is_some()).count();
    doc::print(&format!("{} passed, {failures} failed\n", results.len() - failures));
    if let Some(path) = report {
        storage::write_whole(path, junit(&results, failures).as_bytes())
            .map_err(|error| format!("cannot write {}: {}", path.display(), reason(&error)))?;
    }
    Ok(if failures == 0 { Status::Done } else { Status::Failed })
}
