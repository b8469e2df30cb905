//! Copies of unsaved work, which outlive a crash.
//!
//! Each desktop has a folder of its own, in which it holds a file locked, and which it removes when it ends in good
//! order. So a folder whose lock can be taken has been left by a crash.

use super::{decode, user_folder};
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

const LOCK: &str = "lock";

/// Names of files, with their texts.
pub type Texts = Vec<(String, String)>;

#[derive(Default)]
pub struct Recovery {
    /// Made when there is first something to keep.
    own: Option<(PathBuf, File)>,
    kept: Texts,
}

pub struct CrashCopy {
    folder: PathBuf,
    _lock: File,
    pub texts: Texts,
}

fn root() -> io::Result<PathBuf> {
    Ok(user_folder("XDG_STATE_HOME", ".local/state").ok_or(io::ErrorKind::NotFound)?.join("recovery"))
}

fn lock(folder: &Path) -> io::Result<File> {
    let file = File::options().create(true).read(true).append(true).open(folder.join(LOCK))?;
    file.try_lock()?;
    Ok(file)
}

impl Recovery {
    /// Replaces the copies with these texts. That is done at every key in an editor, so it does not wait for the disk.
    pub fn keep(&mut self, texts: Texts) -> io::Result<()> {
        if texts == self.kept {
            return Ok(());
        }
        let old = std::mem::replace(&mut self.kept, texts);
        let (folder, _) = match &mut self.own {
            Some(own) => own,
            none => {
                fs::create_dir_all(root()?)?;
                let folder = tempfile::Builder::new().prefix("desktop-").tempdir_in(root()?)?.keep();
                none.insert((folder.clone(), lock(&folder)?))
            }
        };
        for (name, text) in self.kept.iter().filter(|new| !old.contains(new)) {
            fs::write(folder.join(".new"), text).and_then(|()| fs::rename(folder.join(".new"), folder.join(name)))?;
        }
        old.iter()
            .filter(|(name, _)| self.kept.iter().all(|(other, _)| other != name))
            .try_for_each(|(name, _)| fs::remove_file(folder.join(name)))
    }

    /// Logo is ending as the user wishes.
    pub fn end(&mut self) {
        self.own
            .take()
            .into_iter()
            .for_each(|(folder, lock)| CrashCopy { folder, _lock: lock, texts: Vec::new() }.discard());
    }
}

impl CrashCopy {
    /// What crashes have left, oldest first.
    pub fn all() -> Vec<CrashCopy> {
        let read = |folder: PathBuf| {
            let (_lock, files) = (lock(&folder).ok()?, super::files_below(&folder).ok()?);
            let text = |file: &PathBuf| {
                Some((
                    file.file_name()?.to_str().filter(|&name| name != LOCK)?.to_owned(),
                    decode(&fs::read(file).ok()?),
                ))
            };
            Some(CrashCopy { texts: files.iter().filter_map(text).collect(), folder, _lock })
        };
        let mut folders: Vec<PathBuf> =
            root().and_then(fs::read_dir).into_iter().flatten().flatten().map(|entry| entry.path()).collect();
        folders.sort_by_key(|folder| folder.join(LOCK).metadata().and_then(|lock| lock.modified()).ok());
        let (empty, all): (Vec<CrashCopy>, _) =
            folders.into_iter().filter_map(read).partition(|remains| remains.texts.is_empty());
        empty.into_iter().for_each(CrashCopy::discard);
        all
    }

    /// True the first time that it is asked, in any process.
    pub fn is_news(&self) -> bool {
        File::create_new(self.folder.join(".offered")).is_ok()
    }

    /// Removes the copy. If that fails, the only harm is that it is offered again.
    pub fn discard(self) {
        drop(self._lock);
        let _ = fs::remove_dir_all(self.folder);
    }
}
