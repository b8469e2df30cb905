//! Hearing of changes to files.

use crossbeam_channel::Sender;
use notify::{EventKind, RecursiveMode, Watcher};
use std::path::PathBuf;
use std::time::{Duration, SystemTime};

/// An editor may save in several steps, which are over when nothing has happened for this long.
const SETTLING: Duration = Duration::from_millis(80);

/// How often the files are looked at anyway, since a folder that has been replaced sends no more news.
const LOOK: Duration = Duration::from_millis(500);

/// Calls `changed`, on a thread of its own, whenever any of some files may have.
pub fn watch(files: &[PathBuf], mut changed: impl FnMut() + Send + 'static) -> Result<(), notify::Error> {
    let files = files.iter().map(std::path::absolute).collect::<Result<Vec<_>, _>>()?;
    let (sender, signs) = crossbeam_channel::unbounded();
    let (mut watcher, mut seen) = (Some(listen(&files, sender.clone())?), states(&files));
    std::thread::spawn(move || {
        loop {
            let was_told = signs.recv_timeout(LOOK).is_ok();
            if !was_told && states(&files) == seen {
                continue;
            }
            while signs.recv_timeout(SETTLING).is_ok() {}
            if !was_told || watcher.is_none() {
                watcher = listen(&files, sender.clone()).ok();
            }
            seen = states(&files);
            changed();
        }
    });
    Ok(())
}

/// Sends a sign for each change. Editors save by renaming, so it is the files' folders that are watched.
fn listen(files: &[PathBuf], signs: Sender<()>) -> Result<impl Watcher + use<>, notify::Error> {
    let files = files.iter().map(dunce::canonicalize).collect::<Result<Vec<_>, _>>()?;
    let watched = files.clone();
    let mut watcher = notify::recommended_watcher(move |event: notify::Result<notify::Event>| {
        let is_ours = |event: notify::Event| {
            !matches!(event.kind, EventKind::Access(_)) && event.paths.iter().any(|path| watched.contains(path))
        };
        if event.map_or(true, is_ours) {
            _ = signs.send(());
        }
    })?;
    let mut folders = files.iter().filter_map(|file| file.parent());
    folders.try_for_each(|folder| watcher.watch(folder, RecursiveMode::NonRecursive))?;
    Ok(watcher)
}

/// When a file was made and last changed, and its length.
type State = (Option<SystemTime>, Option<SystemTime>, u64);

fn states(files: &[PathBuf]) -> Vec<Option<State>> {
    files.iter().map(|file| file.metadata().ok().map(|it| (it.created().ok(), it.modified().ok(), it.len()))).collect()
}
