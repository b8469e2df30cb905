//! The files that were opened or saved lately, which are kept in a text file, one to a line and the latest first.

use crate::source::Source;
use crate::storage;
use std::path::PathBuf;

const MOST: usize = 12;

fn file() -> Option<PathBuf> {
    Some(storage::user_folder("XDG_STATE_HOME", ".local/state")?.join("recent"))
}

pub fn all() -> Vec<String> {
    let text = file().and_then(|file| std::fs::read_to_string(file).ok()).unwrap_or_default();
    text.lines().filter(|line| !line.is_empty()).take(MOST).map(String::from).collect()
}

/// An example, or anything else that is no file, is left out.
pub fn add(source: &Source) {
    let image = storage::Disk::file_of(&source.path);
    let inside = source.name.strip_prefix(&*image.to_string_lossy()).unwrap_or_default();
    if let Some(path) = dunce::canonicalize(image).ok().filter(|path| path.is_file()) {
        add_name(&format!("{}{inside}", path.display()));
    }
}

pub fn add_name(name: &str) {
    let Some(file) = file().filter(|_| !name.contains('\n')) else { return };
    let others: String = all().into_iter().filter(|other| other != name).map(|other| other + "\n").collect();
    // The list is only a convenience, so a failure to keep it is not worth a message.
    let _ = std::fs::create_dir_all(file.with_file_name(""))
        .and_then(|()| storage::write_whole(&file, format!("{name}\n{others}").as_bytes()));
}
