//! Text that waits to be run.

use crate::dialect::Dialect;
use std::path::PathBuf;

/// Text to be run as if it were typed.
pub struct Job {
    /// For error messages; empty if the text is our own.
    pub name: String,
    pub text: String,
    /// The file, if the job is not needed once the program has loaded that by itself.
    pub file: Option<PathBuf>,
    /// Whether a person is told of each procedure that it defines, as if they had typed it.
    pub announces: bool,
    /// The text's dialect, if that is not the one that is spoken.
    pub dialect: Option<&'static Dialect>,
    /// Whether its lines are passed over, but for definitions and those that only give a variable a literal.
    pub only_defines: bool,
    /// Whether the list that it leaves in `startup` is run at its end, as a file's is.
    pub is_file: bool,
    /// Whether its dialect becomes the one that is spoken.
    pub brings_desktop: bool,
}

impl Job {
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Job {
        Job {
            name: name.into(),
            text: text.into(),
            file: None,
            announces: false,
            dialect: None,
            only_defines: false,
            is_file: true,
            brings_desktop: false,
        }
    }

    /// Text that stands for typing.
    pub fn typed(name: &str, text: impl Into<String>) -> Job {
        Job { is_file: false, ..Job::new(name, text) }
    }
}
