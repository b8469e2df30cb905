//! Hearing of changes to files.

use notify::{EventKind, RecursiveMode, Watcher};
use std::path::PathBuf;
use std::time::Duration;

/// An editor may save in several steps, which are over when nothing has happened for this long.
const SETTLING: Duration = Duration::from_millis(80);

/// Calls `changed`, on a thread of its own, whenever any of some files may have. Editors save by renaming, so it is their
/// folders that are watched.
pub fn watch(files: &[PathBuf], mut changed: impl FnMut() + Send + 'static) -> Result<(), notify::Error> {
    let files = files.iter().map(|file| file.canonicalize()).collect::<Result<Vec<_>, _>>()?;
    let (sender, signs) = crossbeam_channel::unbounded();
    let watched = files.clone();
    let mut watcher = notify::recommended_watcher(move |event: notify::Result<notify::Event>| {
        let is_ours = |event: notify::Event| {
            !matches!(event.kind, EventKind::Access(_)) && event.paths.iter().any(|path| watched.contains(path))
        };
        if event.map_or(true, is_ours) {
            _ = sender.send(());
        }
    })?;
    files
        .iter()
        .filter_map(|file| file.parent())
        .try_for_each(|folder| watcher.watch(folder, RecursiveMode::NonRecursive))?;
    std::thread::spawn(move || {
        let _kept = watcher;
        while signs.recv().is_ok() {
            while signs.recv_timeout(SETTLING).is_ok() {}
            changed();
        }
    });
    Ok(())
}
