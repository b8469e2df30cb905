//! All that a program may touch.

use super::Right;
use serde::{Deserialize, Serialize};
use std::path::{Path, PathBuf};

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Permissions {
    /// Everything below these may be used, but for the hidden files of a home folder.
    pub(super) roots: Vec<PathBuf>,
    pub(super) rights: Vec<Right>,
    /// The root that is `RAM:`, which nothing else cares about.
    pub(super) scratch: Option<PathBuf>,
}

/// Whether a path that is below a root is, or is in, one of the hidden files and folders of the user's home. Those hold
/// keys, and commands that the user's other programs run. A root that is itself in such a folder was chosen on purpose.
pub(super) fn is_hidden_in_home(path: &Path, root: &Path) -> bool {
    if !path.strip_prefix(root).is_ok_and(|rest| rest.iter().any(is_hidden)) {
        return false;
    }
    let home =
        std::env::home_dir().and_then(|home| dunce::canonicalize(home).ok()).filter(|home| home.starts_with(root));
    home.is_some_and(|home| path.strip_prefix(home).is_ok_and(|rest| rest.iter().next().is_some_and(is_hidden)))
}

/// Windows hides the user's settings, and the programs that start with it, under names that have no dot.
fn is_hidden(name: &std::ffi::OsStr) -> bool {
    let begins = |start: &str| name.to_string_lossy().to_lowercase().starts_with(start);
    name.as_encoded_bytes().starts_with(b".") || (cfg!(windows) && (begins("appdata") || begins("ntuser.")))
}

impl Permissions {
    pub fn has_right(&self, right: Right) -> bool {
        self.rights.contains(&right) || self.rights.contains(&Right::All)
    }

    /// Whether a path with no link or `..` in it may be used.
    pub fn includes(&self, path: &Path) -> bool {
        self.has_right(Right::Files)
            || self.roots.iter().any(|root| path.starts_with(root) && !is_hidden_in_home(path, root))
    }

    /// Whether another program can touch nothing that this one cannot.
    pub fn covers(&self, other: &Permissions) -> bool {
        let mut roots = other.roots.iter().filter(|&root| Some(root) != other.scratch.as_ref());
        other.rights.iter().all(|&right| self.has_right(right)) && roots.all(|root| self.includes(root))
    }
}
