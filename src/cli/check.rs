//! `check` and `convert`.

use super::{Options, Refusal, Status, doc, parallel};
use crate::dialect::{DIALECTS, Definition, Dialect, Weight};
use crate::source::Source;
use crate::tools::{self, Finding};
use std::path::{Path, PathBuf};

#[derive(serde::Serialize)]
struct Verdict<'a> {
    file: &'a str,
    dialect: &'static str,
    findings: Vec<Finding>,
}

pub fn check(options: &Options, paths: &[PathBuf], all: bool, json: bool) -> Result<Status, Refusal> {
    let (mut sources, mut status) = (Vec::new(), Status::Done);
    for source in paths.iter().flat_map(|path| Source::gather(path, options.encoding)) {
        match source {
            Ok(source) => sources.push(source),
            Err(refusal) => status = super::refuse(&refusal),
        }
    }
    if sources.is_empty() && status == Status::Done {
        return Err("there is no Logo program there".into());
    }
    sources.iter().flat_map(|source| &source.notices).for_each(|notice| eprintln!("powerlogo: {notice}"));
    let detected = parallel::map(&sources, |source| tools::detect(source, &[]));
    let loaders = loaders(&sources, |index| options.dialect.unwrap_or(detected[index].dialect));
    let dialects: Vec<Option<&'static Dialect>> =
        if all { DIALECTS.iter().map(Definition::dialect).map(Some).collect() } else { vec![options.dialect] };
    let work: Vec<(usize, Option<&'static Dialect>)> =
        (0..sources.len()).flat_map(|index| dialects.iter().map(move |&dialect| (index, dialect))).collect();
    let verdicts = parallel::map(&work, |&(index, named)| {
        let (source, loaded_by) = (&sources[index], &loaders[index]);
        // A file that is loaded is read in the dialect of the program that loads it, if it can be.
        let main = loaded_by.iter().min_by_key(|&&loader| loaders[loader].len()).map(|&loader| &detected[loader]);
        let own = main.filter(|main| !source.is_foreign_to(main.dialect)).unwrap_or(&detected[index]);
        let dialect = named.unwrap_or(own.dialect);
        let rival = if all {
            Some(own.dialect).filter(|_| own.weight > Weight::Nothing)
        } else {
            tools::rival_of(dialect, source, own)
        };
        let companions: Vec<&Source> = loaded_by.iter().map(|&loader| &sources[loader]).collect();
        Verdict {
            file: &source.name,
            dialect: dialect.name,
            findings: tools::check(source, dialect, rival, &companions),
        }
    });
    doc::print(&match (json, all) {
        (true, _) => serde_json::to_string_pretty(&verdicts).map_err(|error| error.to_string())? + "\n",
        (false, true) => table(&verdicts),
        (false, false) => verdicts
            .iter()
            .flat_map(|verdict| verdict.findings.iter().map(|finding| format!("{}:{finding}\n", verdict.file)))
            .collect(),
    });
    Ok(status.max(if verdicts.iter().all(|verdict| verdict.findings.is_empty()) {
        Status::Done
    } else {
        Status::Failed
    }))
}

/// For each file, the others among them that load it, directly or not. Each is read in the dialect given for its index.
fn loaders(sources: &[Source], dialect: impl Fn(usize) -> &'static Dialect + Sync) -> Vec<Vec<usize>> {
    let indices: Vec<usize> = (0..sources.len()).filter(|_| sources.len() > 1).collect();
    let loaded = parallel::map(&indices, |&index| tools::files_loaded(&sources[index], dialect(index)));
    let loaders_of = |identity| indices.iter().copied().filter(|&index| loaded[index].contains(&identity)).collect();
    sources.iter().map(Source::identity).map(loaders_of).collect()
}

/// A row for each file, with the number of findings in each dialect.
fn table(verdicts: &[Verdict]) -> String {
    let width = verdicts.iter().map(|verdict| verdict.file.chars().count()).max().unwrap_or(0).max(4);
    let row = |file: &str, cells: Vec<String>| {
        let cells =
            cells.iter().zip(&DIALECTS).map(|(cell, dialect)| format!("  {cell:>0$}", dialect.name.len().max(4)));
        format!("{file:width$}{}\n", cells.collect::<String>())
    };
    let cell =
        |verdict: &Verdict| if verdict.findings.is_empty() { "ok".into() } else { verdict.findings.len().to_string() };
    let rows = verdicts.chunks(DIALECTS.len()).map(|file| row(file[0].file, file.iter().map(cell).collect()));
    row("file", DIALECTS.iter().map(|dialect| dialect.name.into()).collect()) + &rows.collect::<String>()
}

pub fn convert(options: &Options, file: &Path, to: &'static Dialect) -> Result<Status, Refusal> {
    let source = Source::read(file, options.encoding)?;
    if source.is_whole_image() && source.text.is_empty() {
        return Err(format!("name one program, as {}:NAME", source.name));
    }
    let from = options.dialect.unwrap_or_else(|| tools::detect(&source, &[]).dialect);
    source.notices.iter().for_each(|notice| eprintln!("powerlogo: {notice}"));
    let translation = parallel::map(&[()], |()| tools::convert(&source, from, to)).remove(0);
    doc::print(&translation.text);
    translation.notes.iter().for_each(|note| eprintln!("{}: note: {note}", source.name));
    translation.findings.iter().for_each(|finding| eprintln!("{}:{finding}", source.name));
    Ok(if translation.findings.is_empty() { Status::Done } else { Status::Failed })
}
