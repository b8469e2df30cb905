//! `test`: compares what programs print and draw with the text and the pictures that are kept beside them.

use super::{Options, Refusal, Status, doc};
use crate::graphics::Picture;
use crate::storage::{self, PathStyle, Storage, reason};
use std::io;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

const COMPANIONS: [&str; 4] = ["out", "png", "events", "in"];
const SECONDS: f64 = 60.0;

fn has_expectations(program: &Path) -> bool {
    ["out", "png"].iter().any(|suffix| program.with_extension(suffix).is_file())
}

/// In a folder, a program is a file that has expectations beside it.
fn is_program(path: &Path) -> bool {
    has_expectations(path) && !path.extension().is_some_and(|suffix| COMPANIONS.iter().any(|known| suffix == *known))
}

/// The number of the first line in which two texts differ, and that line of each.
pub fn first_difference(a: &str, b: &str) -> Option<(usize, String, String)> {
    let (mut a, mut b) = (a.lines(), b.lines());
    let pairs = std::iter::from_fn(|| Some((a.next(), b.next())).filter(|&pair| pair != (None, None)));
    let (line, (a, b)) = (1..).zip(pairs).find(|(_, (a, b))| a != b)?;
    let shown = |line: Option<&str>| line.map_or("nothing".into(), |line| format!("{line:?}"));
    Some((line, shown(a), shown(b)))
}

/// The file with a suffix beside a program. It came with the program, so it must not be a link to where that may not
/// go.
fn companion(options: &Options, program: &Path, suffix: &str) -> io::Result<PathBuf> {
    let path = std::path::absolute(program.with_extension(suffix))?;
    let storage = Storage::within(path.parent().unwrap_or(&path), PathStyle::Native, options.allow.clone())?;
    storage.permit_path(&path)?;
    Ok(path)
}

/// A run that repeats exactly, with the input and the events that are beside a program. The program is still to be
/// named.
pub fn command(options: &Options, program: &Path, seconds: f64) -> io::Result<Command> {
    let mut command = Command::new(std::env::current_exe()?);
    command.args(["run", "--virtual-time", "--seed", &options.seed.unwrap_or(0).to_string()]);
    command.args(["--timeout", &options.timeout.map_or(seconds, |timeout| timeout.as_secs_f64()).to_string()]);
    command.args(options.dialect.iter().flat_map(|dialect| ["--dialect", dialect.name]));
    command.args(options.encoding.iter().flat_map(|encoding| ["--encoding".into(), encoding.name()]));
    let [events, input] = [companion(options, program, "events")?, companion(options, program, "in")?]
        .map(|file| Some(file).filter(|file| file.is_file()));
    if let Some(events) = options.events.clone().or(events) {
        command.arg("--events").arg(std::path::absolute(events)?);
    }
    command.stdin(input.map_or(Ok(Stdio::null()), |input| std::fs::File::open(input).map(Stdio::from))?);
    Ok(command)
}

/// Text as XML or HTML has it, on one line.
pub fn escape(text: &str) -> String {
    let is_banned = |letter: char| (letter.is_control() && letter != '\t') || matches!(letter, '\u{FFFE}' | '\u{FFFF}');
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;").replace(is_banned, " ")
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
    let (text, picture) = (companion(options, &program, "out")?, companion(options, &program, "png")?);
    let shot = scratch.path().join("shot.png");
    let mut command = command(options, &program, SECONDS)?;
    command.arg(&program).current_dir(program.parent().unwrap_or(&program));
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
        && let Some((line, wanted, got)) = first_difference(&storage::decode(&std::fs::read(&text)?), &printed)
    {
        return Ok(Some(format!("line {line}: expected {wanted}, but it printed {got}")));
    }
    let read = |path| Picture::from_file(&std::fs::read(path)?);
    Ok(match (picture.is_file(), text.is_file()) {
        (true, _) => picture_fault(&read(&picture)?, &read(&shot)?),
        (false, true) => None,
        (false, false) => Some("it has no .out or .png beside it; --update makes one".into()),
    })
}

fn junit(results: &[(String, Option<String>)], failures: usize) -> String {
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
            storage::files_below(path).map(|files| programs.extend(files.into_iter().filter(|file| is_program(file))))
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
        storage::write_whole(path, junit(&results, failures).as_bytes()).map_err(super::unwritable(path))?;
    }
    Ok(if failures == 0 { Status::Done } else { Status::Failed })
}
