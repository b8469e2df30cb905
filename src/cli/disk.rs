//! `disk`: what is in a disk image.

use super::{Refusal, Status, doc};
use crate::storage::{self, Disk, DiskFile, FileKind, reason};
use std::io::{self, Write};
use std::path::Path;

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum Action {
    /// List the files
    Ls,
    /// Print a file; text is converted
    Cat,
    /// Copy one file, or all, into the working folder; nothing is overwritten
    Extract,
}

pub fn open(image: &Path) -> Result<Disk, Refusal> {
    Disk::open(image).map_err(|error| format!("cannot read {}: {}", image.display(), reason(&error)))
}

pub fn find<'a>(disk: &'a Disk, image: &Path, name: &str) -> Result<&'a DiskFile, Refusal> {
    disk.find_program(name).ok_or_else(|| format!("{} has no file {name}", image.display()))
}

/// A file as this computer would have it.
pub fn contents(disk: &Disk, image: &Path, file: &DiskFile) -> Result<Vec<u8>, Refusal> {
    let bytes = disk
        .read(file)
        .map_err(|error| format!("cannot read {}:{}: {}", image.display(), file.name, reason(&error)))?;
    Ok(match disk.system.decode_text {
        Some(decode) if file.kind == FileKind::Text => decode(&bytes).into_bytes(),
        _ => bytes,
    })
}

pub fn run(action: Action, image: &Path, name: Option<&str>) -> Result<Status, Refusal> {
    // An archive that only wraps an image still gives up its own files by name.
    let wrapper = name.and_then(|name| Disk::open_wrapper(image).ok().filter(|wrapper| wrapper.find(name).is_some()));
    let disk = wrapper.map_or_else(|| open(image), Ok)?;
    disk.warnings().iter().for_each(|warning| eprintln!("powerlogo: {}: {warning}", image.display()));
    if name.is_none() && disk.wrapper_files.len() > 1 {
        let names = disk.wrapper_files[..disk.wrapper_files.len().min(40)].join(", ");
        eprintln!("powerlogo: {} stands for the disk in it. Its own files can be named: {names}", image.display());
    }
    let files = match name {
        Some(name) => vec![find(&disk, image, name)?],
        None if matches!(action, Action::Cat) => return Err("cat needs the name of a file on the disk".into()),
        None => disk.catalog.files.iter().collect(),
    };
    let mut status = if name.is_none() && disk.catalog.fault.is_some() { Status::Usage } else { Status::Done };
    for file in files {
        let done = match action {
            Action::Ls => {
                list(file);
                Ok(())
            }
            // A reader that stops early is no failure.
            Action::Cat => contents(&disk, image, file).map(|bytes| drop(io::stdout().write_all(&bytes))),
            Action::Extract if file.kind == FileKind::Folder => Ok(()),
            Action::Extract => contents(&disk, image, file).and_then(|bytes| {
                extract(Path::new(&file.name), &bytes)
                    .map_err(|error| format!("cannot write {}: {}", file.name, reason(&error)))
            }),
        };
        if let Err(refusal) = done {
            status = super::refuse(&refusal);
        }
    }
    Ok(status)
}

fn list(file: &DiskFile) {
    let kind = format!("{:?}", file.kind).to_lowercase();
    doc::print(&format!("{kind:6} {:8} {} {}\n", file.length, if file.locked { '*' } else { ' ' }, file.name));
}

fn extract(path: &Path, bytes: &[u8]) -> io::Result<()> {
    if path.ancestors().any(Path::is_symlink) || (path.exists() && std::fs::read(path)? != bytes) {
        return Err(io::Error::other("something else of that name is in the way"));
    }
    std::fs::create_dir_all(path.parent().unwrap_or(path))?;
    storage::write_whole(path, bytes)?;
    doc::print(&format!("{}\n", path.display()));
    Ok(())
}
