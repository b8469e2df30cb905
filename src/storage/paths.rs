//! From the names that programs use to paths on this computer.

use super::{Disk, Storage, windows};
use serde::Deserialize;
use std::io;
use std::path::{Component, Path, PathBuf};

#[derive(Clone, Copy, PartialEq, Eq, Default, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum PathStyle {
    /// Paths as this computer spells them.
    #[default]
    Native,
    /// `VOLUME:folder/file` in any letter case, where a slash with no name before it is the parent folder.
    Amiga,
    /// `/VOLUME/folder/file` in any letter case.
    Apple,
    /// `C:\folder\file` in any letter case, with either slash.
    Dos,
}

impl Storage {
    /// Makes a folder, a device or a disk image a volume.
    pub fn mount(&mut self, name: &str, path: &Path) -> io::Result<()> {
        if Disk::is_image(path) {
            self.mount_disk(name, path, Disk::open(path)?)
        } else {
            self.mount_folder(name, path).map(drop)
        }
    }

    pub(super) fn mount_folder(&mut self, name: &str, folder: &Path) -> io::Result<PathBuf> {
        let (name, folder) = (name.trim_end_matches(':').to_lowercase(), self.grant(folder)?.path);
        self.note_mounted(&name, &folder);
        self.volumes.insert(0, (name, folder.clone()));
        Ok(folder)
    }

    /// The folder of a volume. `RAM:` is made when first used, and is removed when Logo ends.
    pub fn volume(&mut self, name: &str) -> io::Result<Option<PathBuf>> {
        // An Amiga keeps T:, the place for temporary files, in RAM: too.
        let is_mounted = |name: &str| self.volumes.iter().any(|(known, _)| known == name);
        let name = Some(name.to_lowercase())
            .filter(|name| name != "t" || self.style != PathStyle::Amiga || is_mounted(name))
            .unwrap_or("ram".into());
        if name == "ram" && !self.volumes.iter().any(|(known, _)| *known == name) {
            let ram = super::replace::TemporaryFolder::new()?;
            let folder = real(ram.path())?;
            self.change_permissions(|permissions| permissions.scratch = Some(folder));
            self.mount("ram", ram.path())?;
            self.ram = Some(ram);
        }
        Ok(self.volumes.iter().find(|(known, _)| *known == name).map(|(_, folder)| folder.clone()))
    }

    pub(super) fn locate(&mut self, name: &str) -> io::Result<PathBuf> {
        if let Some(path) = self.locate_on_windows(name) {
            return Ok(path);
        }
        if self.style == PathStyle::Dos {
            return self.locate_dos(&name.replace('\\', "/"));
        }
        let (volume, rest) = match name.split_once(':').filter(|(volume, _)| !volume.contains('/')) {
            Some(("", rest)) if self.style == PathStyle::Amiga => (Some(self.root_of_current()), rest),
            Some((volume, rest)) => match self.volume(volume)? {
                Some(folder) => (Some(folder), rest),
                None if self.style == PathStyle::Amiga && !Path::new(name).is_absolute() => {
                    return Err(io::Error::other(format!("no volume {volume}: is mounted; see --mount")));
                }
                None => (None, name),
            },
            None => (None, name),
        };
        let start = volume.clone().unwrap_or_else(|| self.current.join(self.prefix.as_deref().unwrap_or_default()));
        if self.style == PathStyle::Native || self.is_remote(&start) {
            return Ok(start.join(rest));
        }
        if self.style == PathStyle::Apple {
            let (start, rest) = rest.strip_prefix('/').map_or((start, rest), |path| self.split_volume(path));
            return Ok(amiga_path(start, rest));
        }
        let amiga = amiga_path(start, rest);
        // `/tmp/x` is in the parent folder to an Amiga. Where it is not there, the user means this computer's.
        let native = Path::new(name);
        let is_there = |path: &Path| {
            (path.exists(), path.parent().is_some_and(|parent| parent.is_dir() && parent.parent().is_some()))
        };
        Ok(if cfg!(unix) && volume.is_none() && native.is_absolute() && is_there(native) > is_there(&amiga) {
            native.into()
        } else {
            amiga
        })
    }

    /// On Windows, a name that begins with a drive or a server means that, unless a volume has the drive's letter. A
    /// program from another PC names folders that this one lacks, so in DOS's style the folder must be there.
    fn locate_on_windows(&self, name: &str) -> Option<PathBuf> {
        let (path, drive) = (Path::new(name), name.split_once(':').map(|(drive, _)| drive.to_lowercase()));
        let is_mounted = self.volumes.iter().any(|(volume, _)| Some(volume) == drive.as_ref());
        let is_amigas = self.style == PathStyle::Amiga && name.starts_with('/');
        let is_there = || self.is_remote(path) || path.parent().is_none_or(Path::is_dir);
        (cfg!(windows)
            && path.is_absolute()
            && !is_mounted
            && !is_amigas
            && (self.style != PathStyle::Dos || is_there()))
        .then(|| path.into())
    }

    /// A drive that is not mounted is the current folder, in which as much of the end of the path counts as is there.
    /// A file to be read is also looked for beside those that the user named.
    fn locate_dos(&mut self, name: &str) -> io::Result<PathBuf> {
        let (drive, rest) = name.split_once(':').filter(|(drive, _)| !drive.contains('/')).unwrap_or(("", name));
        let within = |start: &Path, rest: &str| {
            amiga_path(start.into(), &rest.split('/').filter(|part| !part.is_empty()).collect::<Vec<_>>().join("/"))
        };
        if let Some(folder) = self.volume(drive)? {
            return Ok(within(&folder, rest));
        }
        if drive.is_empty() && rest.starts_with('/') {
            return Ok(within(Path::new("/"), rest));
        }
        let shorter = rest.match_indices('/').filter(|_| !drive.is_empty()).map(|(slash, _)| &rest[slash..]);
        let ends: Vec<&str> = std::iter::once(rest).chain(shorter).collect();
        let starts = std::iter::once(&self.current)
            .chain(self.permissions.roots[1..].iter().filter(|root| !self.is_in_ram(root)));
        let found = starts.flat_map(|start| ends.iter().map(|end| within(start, end))).find(|path| path.exists());
        let new =
            || ends.iter().map(|end| within(&self.current, end)).find(|path| path.parent().is_some_and(Path::is_dir));
        Ok(found.or_else(new).unwrap_or_else(|| within(&self.current, rest)))
    }

    /// What a relative AmigaDOS name would mean from each program's folder, and from the folders above that.
    pub fn places_above_programs(&self, name: &str) -> Vec<PathBuf> {
        let is_relative = self.style == PathStyle::Amiga && !name.contains(':') && !name.starts_with('/');
        let folders = self.program_folders.iter().filter(|_| is_relative).flat_map(|folder| folder.ancestors());
        folders.map(|folder| amiga_path(folder.into(), name)).collect()
    }

    /// The volume that holds the current folder, or else the folder that we started in.
    pub(super) fn root_of_current(&self) -> PathBuf {
        let mounted = self.volumes.iter().map(|(_, folder)| folder).find(|folder| self.current.starts_with(folder));
        mounted.unwrap_or(&self.permissions.roots[0]).clone()
    }

    /// The volumes that a user can choose from, each with its colon, and the folders that stand in for volumes.
    pub fn places(&mut self) -> Vec<(String, PathBuf)> {
        // If RAM: cannot be made, it is simply not offered.
        let _ = self.volume("ram");
        let mounted = self
            .volumes
            .iter()
            .filter(|(_, path)| path.is_dir())
            .map(|(name, folder)| (name.to_uppercase() + ":", folder.clone()));
        let own = [
            ("Work:", Some(self.permissions.roots[0].clone())),
            ("Home:", std::env::home_dir()),
            ("Root:", Some("/".into())),
        ];
        own.into_iter().filter_map(|(name, folder)| Some((name.to_owned(), folder?))).chain(mounted).collect()
    }

    /// Whether a file is in `RAM:`, and so is removed when Logo ends.
    pub fn is_in_ram(&self, file: &Path) -> bool {
        self.ram.as_ref().is_some_and(|ram| real(ram.path()).is_ok_and(|ram| file.starts_with(ram)))
    }

    /// A name by which a program can come back to a path.
    pub fn name_of(&self, path: &Path) -> String {
        let inside = |(volume, folder): &(String, PathBuf)| {
            Some(format!("{}:{}", volume.to_uppercase(), path.strip_prefix(folder).ok()?.display()))
        };
        self.volumes.iter().find_map(inside).unwrap_or_else(|| path.display().to_string())
    }
}

fn amiga_path(mut path: PathBuf, name: &str) -> PathBuf {
    for part in name.split_inclusive('/').map(|part| part.trim_end_matches('/')) {
        if part.is_empty() {
            path.push("..");
            continue;
        }
        // On Windows, such a part would begin a path of its own. The permit refuses the colon in it.
        if cfg!(windows)
            && !Path::new(part).components().all(|part| !matches!(part, Component::Prefix(_) | Component::RootDir))
        {
            path.push(format!("...:{}", part.replace('\\', "_")));
            continue;
        }
        let other_case = || {
            let names = std::fs::read_dir(&path).ok()?.flatten().map(|entry| entry.file_name());
            names.filter(|name| name.to_string_lossy().to_lowercase() == part.to_lowercase()).min()
        };
        let found = if path.join(part).symlink_metadata().is_ok() { None } else { other_case() };
        path.push(found.unwrap_or(part.into()));
    }
    path
}

/// An absolute path with its symbolic links followed and its `..` taken, whether or not its end exists.
pub(super) fn real(path: &Path) -> io::Result<PathBuf> {
    let mut links = 0;
    let mut done = PathBuf::new();
    if windows::is_raw(path) {
        return Ok(path.into());
    }
    // Windows takes `..`, and drops the dots and spaces that end a name, before it follows any link.
    let mut pending = if cfg!(windows) { std::path::absolute(path)? } else { path.to_owned() };
    loop {
        let mut parts = pending.components();
        let Some(part) = parts.next() else { return Ok(done) };
        let mut rest = parts.as_path().to_owned();
        match part {
            Component::CurDir => {}
            Component::ParentDir => drop(done.pop()),
            _ => done.push(part),
        }
        if let Ok(target) = done.read_link() {
            links += 1;
            if links > 40 {
                return Err(io::Error::other("its symbolic links go round in a circle"));
            }
            done.pop();
            rest = dunce::simplified(&target).join(rest);
        } else if cfg!(windows) && matches!(part, Component::Normal(_)) {
            // One file has many names there: in any letter case, and shortened as for DOS.
            done = dunce::canonicalize(&done).unwrap_or(done);
        }
        pending = rest;
    }
}
