//! `compare`: one program run in several dialects, and where the runs first differ.

use super::test_runner::{self, escape};
use super::{Options, Refusal, Status, doc, parallel};
use crate::dialect::{DIALECTS, Definition, Dialect};
use crate::source::Source;
use crate::storage::{self, reason};
use base64::Engine;
use std::fmt::Write;
use std::io;
use std::path::Path;

const SECONDS: f64 = 10.0;
/// How much of what lies beside the program is copied for it.
const MOST_COPIED: u64 = 32 << 20;
/// Turtles that are nearer than this are in the same place, whatever digits their dialects keep.
const TOLERANCE: f64 = 0.05;
const LONGEST_SHOWN: usize = 200;

struct Run {
    dialect: &'static Dialect,
    text: String,
    /// The error that ended the run, with its place.
    error: Option<String>,
    path: Vec<[f64; 4]>,
    picture: Vec<u8>,
}

/// The program gets a folder of its own, with copies of the files beside it.
fn run(source: &Source, dialect: &'static Dialect, options: &Options) -> io::Result<Run> {
    let (scratch, file) = (tempfile::tempdir()?, std::path::absolute(&source.path)?);
    let [folder, picture, path] = ["work", "picture.png", "path"].map(|name| scratch.path().join(name));
    std::fs::create_dir(&folder)?;
    let mut name = file.file_name().unwrap_or_default().to_owned();
    if source.path.is_file() {
        let mut room = MOST_COPIED;
        for other in std::fs::read_dir(file.parent().unwrap_or(&file))?.flatten().take(1000) {
            let length = other.metadata().ok().filter(|other| other.is_file()).map(|other| other.len());
            if let Some(left) = length.and_then(|length| room.checked_sub(length)) {
                // A file that cannot be read is left out of the copy, since the program could not read it either.
                room = std::fs::copy(other.path(), folder.join(other.file_name())).map_or(room, |_| left);
            }
        }
    }
    match source.inner.as_deref() {
        _ if !source.path.is_file() => {
            std::fs::write(folder.join("program"), &source.text).map(|()| name = "program".into())?
        }
        _ if !folder.join(&name).exists() => _ = std::fs::copy(&file, folder.join(&name))?,
        _ => {}
    }
    source.inner.iter().filter(|inner| !inner.is_empty()).for_each(|inner| name.push(format!(":{inner}")));
    let mut command = test_runner::command(&Options { dialect: Some(dialect), ..options.clone() }, &file, SECONDS)?;
    let finished = command
        .current_dir(&folder)
        .arg("--screenshot")
        .arg(&picture)
        .arg("--turtle-path")
        .arg(&path)
        .arg("--")
        .arg(name)
        .output()?;
    let numbers =
        |line: &str| line.split(' ').map(|number| number.parse().ok()).collect::<Option<Vec<f64>>>()?.try_into().ok();
    let complaint = String::from_utf8_lossy(&finished.stderr).lines().next().unwrap_or("it failed").to_owned();
    Ok(Run {
        dialect,
        text: String::from_utf8_lossy(&finished.stdout).into(),
        error: (!finished.status.success()).then_some(complaint),
        path: std::fs::read_to_string(path).unwrap_or_default().lines().filter_map(numbers).collect(),
        picture: std::fs::read(picture).unwrap_or_default(),
    })
}

/// A way in which a run first differs from another: where, and what each has there.
type Difference = (String, String, String);

fn differences(first: &Run, other: &Run) -> Vec<Difference> {
    let text = test_runner::first_difference(&first.text, &other.text)
        .map(|(line, ours, theirs)| (format!("text, line {line}"), ours, theirs));
    // Each dialect has its own words for an error, so two are the same if they are in the same place.
    let place = |run: &Run| run.error.as_ref().map(|error| error.split(": ").next().unwrap_or_default().to_owned());
    let ending = |run: &Run| run.error.clone().unwrap_or("none".into());
    let error = (place(first) != place(other)).then(|| ("error".into(), ending(first), ending(other)));
    let is_same = |index: &usize| {
        first
            .path
            .get(*index)
            .zip(other.path.get(*index))
            .is_some_and(|(a, b)| a.iter().zip(b).all(|(a, b)| (a - b).abs() < TOLERANCE))
    };
    let index = (0..first.path.len().max(other.path.len())).find(|index| !is_same(index));
    let line = |run: &Run, index: usize| {
        run.path.get(index).map_or("nothing".into(), |[a, b, c, d]| format!("[{a} {b}] to [{c} {d}]"))
    };
    let path = index.map(|index| (format!("turtle, line {}", index + 1), line(first, index), line(other, index)));
    [text, error, path].into_iter().flatten().collect()
}

fn report(runs: &[Run]) -> String {
    let (first, mut text) = (&runs[0], String::new());
    let width = runs.iter().map(|run| run.dialect.name.len()).max().unwrap_or(0);
    // Writing to a string cannot fail.
    for other in &runs[1..] {
        let (found, names) = (differences(first, other), [first.dialect.name, other.dialect.name]);
        _ = writeln!(text, "{} and {} {}", names[0], names[1], if found.is_empty() { "agree" } else { "differ" });
        for (place, ours, theirs) in found {
            _ = writeln!(text, "  {place}\n    {:width$}  {ours}\n    {:width$}  {theirs}", names[0], names[1]);
        }
    }
    let same_error = first.error.as_ref().filter(|_| runs.iter().all(|run| differences(first, run).is_empty()));
    text + &same_error.map_or(String::new(), |error| format!("All end with an error: {error}\n"))
}

/// What a run printed, with the lines that the first did not print marked.
fn marked(first: &Run, run: &Run) -> String {
    let [ours, theirs] = [first, run].map(|run| run.text.lines().take(LONGEST_SHOWN).collect::<Vec<_>>());
    let line = |change: similar::Change<&str>| match change.tag() {
        similar::ChangeTag::Equal => escape(change.value()) + "\n",
        similar::ChangeTag::Insert => format!("<mark>{}</mark>\n", escape(change.value())),
        similar::ChangeTag::Delete => String::new(),
    };
    let changes = similar::capture_diff_slices(similar::Algorithm::Myers, &ours, &theirs);
    let more = if run.text.lines().count() > LONGEST_SHOWN { "…\n" } else { "" };
    changes.iter().flat_map(|change| change.iter_changes(&ours, &theirs)).map(line).collect::<String>() + more
}

fn page(source: &Source, runs: &[Run]) -> String {
    let preformatted = |text: &str| text.lines().map(|line| escape(line) + "\n").collect::<String>();
    let column = |run: &Run| {
        format!(
            "<section><h2>{}</h2><img alt=\"What {0} drew\" src=\"data:image/png;base64,{}\"><pre>{}</pre><p class=\"error\">{}</p></section>\n",
            run.dialect.name,
            base64::engine::general_purpose::STANDARD.encode(&run.picture),
            marked(&runs[0], run),
            escape(run.error.as_deref().unwrap_or_default())
        )
    };
    format!(
        "<!DOCTYPE html>\n<html lang=\"en\"><meta charset=\"utf-8\"><title>{0}</title>\n<style>\
         body{{font-family:sans-serif;margin:2em;color:#222}}main{{display:flex;gap:1.5em;overflow-x:auto}}section{{flex:1;min-width:18em;max-width:40em}}\
         img{{width:100%;aspect-ratio:3/2;object-fit:contain;background:#888}}pre{{background:#f4f4f4;padding:.7em;white-space:pre-wrap}}pre:empty{{display:none}}.error{{color:#b00}}\
         </style>\n<h1>{0}</h1>\n<main>\n{1}</main>\n<h2>First differences</h2>\n<pre>{2}</pre>\n<h2>The program</h2>\n<pre>{3}</pre>\n</html>\n",
        escape(&source.name),
        runs.iter().map(column).collect::<String>(),
        preformatted(&report(runs)),
        preformatted(&source.text)
    )
}

pub fn compare(
    options: &Options,
    file: &Path,
    mut dialects: Vec<&'static Dialect>,
    html: Option<&Path>,
) -> Result<Status, Refusal> {
    let source = Source::read(file, options.encoding)?;
    if dialects.len() < 2 {
        let own = options.dialect.unwrap_or_else(|| crate::tools::detect(&source, &[]).dialect);
        let named = dialects.pop().filter(|&named| named != own);
        let others = DIALECTS
            .iter()
            .map(Definition::dialect)
            .filter(|&other| named.map_or(other != own, |named| named == other));
        dialects = std::iter::once(own).chain(others).collect();
    }
    let runs = parallel::map(&dialects, |dialect| run(&source, dialect, options))
        .into_iter()
        .collect::<io::Result<Vec<Run>>>();
    let runs = runs.map_err(|error| format!("cannot run {}: {}", source.name, reason(&error)))?;
    doc::print(&report(&runs));
    if let Some(path) = html {
        storage::write_whole(path, page(&source, &runs).as_bytes()).map_err(super::unwritable(path))?;
    }
    Ok(if runs.iter().all(|run| differences(&runs[0], run).is_empty()) { Status::Done } else { Status::Failed })
}
