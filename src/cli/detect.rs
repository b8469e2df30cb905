//! `detect`.

use super::{Options, Status, doc};
use crate::dialect::Evidence;
use crate::source::Source;
use crate::tools;
use std::path::PathBuf;

/// A file that cannot be read does not keep the others from being looked at.
pub fn run(options: &Options, files: &[PathBuf]) -> Status {
    let mut status = Status::Done;
    for file in files {
        match Source::read(file, options.encoding).map(|source| tools::detect(&source, &[])) {
            Ok(Evidence { dialect, why, .. }) => {
                _ = doc::print(&format!("{}\t{}\t{why}\n", file.display(), dialect.name))
            }
            Err(refusal) => status = super::refuse(&refusal),
        }
    }
    status
}
