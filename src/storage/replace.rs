//! Replacing a file through a temporary one, and clearing away the temporary files of processes that were killed.
//!
//! A process keeps each of its temporary files and folders locked, so one whose lock can be taken has been left behind.

use super::paths;
use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

const FILE_PREFIX: &str = ".powerlogo";
const FOLDER_PREFIX: &str = "powerlogo-volume-";
/// How many random letters `tempfile` adds to a prefix.
const RANDOM_LETTERS: usize = 6;
/// Something empty that is younger than this may be about to be locked.
const JUST_MADE: Duration = Duration::from_secs(10);

/// Replaces a file, so that it is at all times either the old file or the new.
pub fn write_whole(path: &Path, mut bytes: &[u8]) -> io::Result<()> {
    replace_with(path, &mut bytes)
}

/// Replaces a file's contents with what a reader gives.
pub fn replace_with(path: &Path, contents: &mut impl Read) -> io::Result<()> {
    let path = &paths::real(&std::path::absolute(path)?)?;
    let (old, folder) = (fs::metadata(path).ok(), path.parent().unwrap_or(path));
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        return io::copy(contents, &mut File::create(path)?).map(drop);
    }
    if old.as_ref().is_some_and(|old| old.permissions().readonly()) {
        return Err(io::ErrorKind::PermissionDenied.into());
    }
    clear_leftovers(folder, FILE_PREFIX);
    // Made as any new file would be, since a temporary file's own permissions are for its owner alone.
    let create = |path: &Path| File::create_new(path);
    let mut file = tempfile::Builder::new().prefix(FILE_PREFIX).make_in(folder, create)?;
    // On a file system that has no locks, nothing is cleared away either.
    let _ = file.as_file().lock();
    old.iter().try_for_each(|old| file.as_file().set_permissions(old.permissions()))?;
    io::copy(contents, file.as_file_mut())?;
    if old.is_some_and(|old| old.len() > 0) {
        file.as_file().sync_data()?;
    }
    file.persist(path)?;
    Ok(())
}

/// A folder that goes when this is dropped; or after a kill, when the next one is made.
pub struct TemporaryFolder {
    folder: tempfile::TempDir,
    _lock: Option<File>,
}

impl TemporaryFolder {
    pub fn new() -> io::Result<TemporaryFolder> {
        clear_leftovers(&std::env::temp_dir(), FOLDER_PREFIX);
        let folder = tempfile::Builder::new().prefix(FOLDER_PREFIX).tempdir()?;
        Ok(TemporaryFolder { _lock: locks::hold(folder.path()).ok(), folder })
    }

    pub fn path(&self) -> &Path {
        self.folder.path()
    }
}

/// Removes what killed processes have left in a folder, the first time that this process is asked to.
fn clear_leftovers(folder: &Path, prefix: &'static str) {
    static CLEARED: Mutex<BTreeSet<(PathBuf, &str)>> = Mutex::new(BTreeSet::new());
    if !CLEARED.lock().unwrap_or_else(PoisonError::into_inner).insert((folder.into(), prefix)) {
        return;
    }
    let is_ours = |name: &str| {
        let letters = name.strip_prefix(prefix).unwrap_or_default();
        letters.len() == RANDOM_LETTERS && letters.bytes().all(|letter| letter.is_ascii_alphanumeric())
    };
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        if entry.file_name().to_str().is_some_and(is_ours) {
            // What cannot be removed does no harm by staying.
            let _ = remove_if_left(&entry.path(), prefix == FOLDER_PREFIX);
        }
    }
}

fn remove_if_left(path: &Path, is_folder: bool) -> io::Result<()> {
    let found = path.symlink_metadata()?;
    if !(if is_folder { found.is_dir() } else { found.is_file() }) {
        return Ok(());
    }
    let is_empty = if is_folder { fs::read_dir(path)?.next().is_none() } else { found.len() == 0 };
    if is_empty && found.modified()?.elapsed().is_ok_and(|age| age < JUST_MADE) {
        return Ok(());
    }
    locks::check_free(path)?;
    if is_folder { fs::remove_dir_all(path) } else { fs::remove_file(path) }
}

#[cfg(not(windows))]
mod locks {
    use std::{fs::File, io, path::Path};

    pub fn hold(folder: &Path) -> io::Result<File> {
        File::open(folder).and_then(|file| file.lock().map(|()| file))
    }

    pub fn check_free(path: &Path) -> io::Result<()> {
        Ok(File::open(path)?.try_lock()?)
    }
}

/// Windows cannot lock a folder, but tells whether any process has it open.
#[cfg(windows)]
mod locks {
    use std::os::windows::fs::OpenOptionsExt;
    use std::{fs::File, io, path::Path};

    /// `FILE_FLAG_BACKUP_SEMANTICS`, without which a folder cannot be opened.
    const EVEN_A_FOLDER: u32 = 0x0200_0000;

    pub fn hold(folder: &Path) -> io::Result<File> {
        File::options().read(true).custom_flags(EVEN_A_FOLDER).open(folder)
    }

    pub fn check_free(path: &Path) -> io::Result<()> {
        File::options().read(true).custom_flags(EVEN_A_FOLDER).share_mode(0).open(path).map(drop)
    }
}
