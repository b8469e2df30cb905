//! `--watch`: the files are read again when they change, and handed to the running Logo unless they are plainly wrong.

use super::{Options, Refusal, parallel};
use crate::dialect::Dialect;
use crate::host::{self, MachineSender};
use crate::machine::{Message, PendingLoad};
use crate::source::Source;
use crate::tools::{self, Finding};
use std::path::PathBuf;

pub fn start(
    options: &Options,
    mut sources: Vec<Source>,
    dialect: &'static Dialect,
    to_machine: MachineSender,
) -> Result<(), Refusal> {
    let (files, encoding): (Vec<PathBuf>, _) =
        (sources.iter().map(|source| source.path.clone()).collect(), options.encoding);
    // The working folder may itself be replaced, after which only its path leads to the files.
    let folder = std::env::current_dir().map_err(|error| error.to_string())?;
    let changed = move || {
        for source in &mut sources {
            let Source { name, path, inner, text, .. } = &*source;
            // A file that is missing, or empty, is in the midst of being saved.
            let read =
                Source::read(&folder.join(if inner.is_some() { name.as_ref() } else { path.as_path() }), encoding);
            let Some(mut new) = read.ok().filter(|new| new.text != *text && !new.text.is_empty()) else { continue };
            new.name.clone_from(name);
            *source = new.clone();
            let own = tools::foreign_dialect(&new, dialect).unwrap_or(dialect);
            let wrong =
                parallel::map(&[()], |()| tools::check(&new, own, None, &[]).into_iter().find(Finding::is_certain))
                    .remove(0);
            to_machine.send(match wrong {
                Some(finding) => Message::Notice(format!("{}:{finding}\nThe old definitions stay.", new.name)),
                None => Message::PendingLoad(PendingLoad::Changed(Box::new(new))),
            });
        }
    };
    host::watch::watch(&files, changed).map_err(|error| format!("cannot watch the files: {error}"))
}
