//! Disk images as volumes and in drives, and the ways of naming what is on them.

use super::permit::Mounted;
use super::{Disk, FileKind, PathStyle, Permit, Storage, decode_program, paths, safe_name};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::Ordering;

/// Added to an image's name, this names the folder that takes what is saved to it.
const SAVED: &str = ".saved";

/// Added to the name of that folder, this names a folder that is never made, for an image whose own is a link to
/// somewhere outside.
const UNFOLLOWED: &str = ".unfollowed";

impl Permit {
    /// The text of a file that should be Logo.
    pub fn read_program(&self) -> io::Result<String> {
        decode_program(&self.read_program_bytes()?, self.encoding)
    }

    /// The bytes of a file that should be Logo, unless its disk says that it is not text.
    pub fn read_program_bytes(&self) -> io::Result<Vec<u8>> {
        match self.kind() {
            Some(FileKind::Text) | None => self.read(),
            Some(_) if self.is_binary_program() => self.read(),
            Some(_) => Err(io::Error::new(io::ErrorKind::IsADirectory, "it is not a text file")),
        }
    }
}

impl Storage {
    pub fn mount_disk(&mut self, name: &str, image: &Path, disk: Disk) -> io::Result<()> {
        let folder = self.mount_folder(name, &self.saved_folder(image)?)?;
        self.notices.extend(disk.warnings().iter().map(|warning| format!("{}: {warning}", image.display())));
        let is_read_only = folder.as_os_str().as_encoded_bytes().ends_with(UNFOLLOWED.as_bytes());
        self.notices.extend(is_read_only.then(|| {
            format!(
                "{}{SAVED} is a link to somewhere else, so nothing is saved there without --allow files",
                image.display()
            )
        }));
        self.images.push((Arc::new(Mounted { disk, folder, is_read_only, written: false.into() }), false));
        Ok(())
    }

    /// Puts an image in the next drive, unless it is in one, and goes to a folder of it. An Apple stays on its first
    /// drive. The drives are D1, D2 and so on; the others' images are also DF0, DF1 ..., and go by their own names.
    pub fn insert_disk(&mut self, image: &Path, folder: &str) -> io::Result<()> {
        let saved = self.saved_folder(image)?;
        if self.images.iter().any(|(mounted, _)| mounted.folder == saved) {
            return Ok(());
        }
        let (disk, drive) = (Disk::open(image)?, self.images.len());
        let (is_small_computers, volume) = (disk.system.is_small_computers, disk.catalog.volume.clone());
        self.mount_disk(&format!("D{}", drive + 1), image, disk)?;
        for name in [volume, format!("DF{drive}")]
            .iter()
            .filter(|name| !is_small_computers && !name.eq_ignore_ascii_case("ram"))
        {
            self.mount_folder(name, &saved)?;
        }
        if !is_small_computers || (self.current == saved && !folder.is_empty()) {
            self.current = self.spelled_as_on_disk(saved.join(folder));
        }
        Ok(())
    }

    /// Goes to a folder of an image that has been inserted. A small computer's disk takes the first drive, as if
    /// swapped in.
    pub fn enter_disk(&mut self, image: &Path, folder: &str) -> io::Result<()> {
        let saved = self.saved_folder(image)?;
        self.current = self.spelled_as_on_disk(saved.join(folder));
        let is_small_computers =
            self.permit_for(saved.clone()).disk().is_some_and(|disk| disk.system.is_small_computers);
        if is_small_computers && self.volume("d1")?.as_ref() != Some(&saved) {
            self.volumes.retain(|(name, folder)| name != "d1" && *folder != saved);
            self.mount_folder("d1", &saved)?;
        }
        Ok(())
    }

    fn saved_folder(&self, image: &Path) -> io::Result<PathBuf> {
        let file = Disk::file_of(image);
        let mut folder = paths::real(&self.start().join(file))?.into_os_string();
        // An image inside an archive has a folder of its own beside the archive.
        folder.push(safe_name(image.to_str().and_then(|path| path.strip_prefix(file.to_str()?)).unwrap_or_default()));
        folder.push(SAVED);
        // A link that came with the image must not lead the program anywhere new.
        let target = paths::real(folder.as_ref())?;
        if target != Path::new(&folder) && !self.permissions.includes(&target) {
            folder.push(UNFOLLOWED);
            return Ok(paths::real(folder.as_ref())
                .ok()
                .filter(|real| real == Path::new(&folder))
                .ok_or(io::ErrorKind::PermissionDenied)?);
        }
        Ok(target)
    }

    /// Starts in the first drive, if that has something in it.
    pub(super) fn note_mounted(&mut self, name: &str, folder: &Path) {
        if self.style == PathStyle::Apple && name == "d1" {
            self.current = folder.into();
        }
    }

    /// A path into a disk, with the letter case that the disk has, unless it is already a file of this computer's.
    pub(super) fn spelled_as_on_disk(&self, path: PathBuf) -> PathBuf {
        let respelled = path.ancestors().take_while(|part| !part.exists()).find_map(|part| {
            let inner = self.permit_for(part.into());
            let known = inner.image.as_ref()?.folder.join(&inner.disk()?.find(&inner.name_on_disk()?)?.name);
            Some(known.join(path.strip_prefix(part).ok()?).components().collect())
        });
        respelled.unwrap_or(path)
    }

    /// What the user should be told about the disks, once.
    pub fn take_notices(&mut self) -> Vec<String> {
        for (image, told) in &mut self.images {
            if image.written.load(Ordering::Relaxed) && !std::mem::replace(told, true) {
                self.notices
                    .push(format!("The image is not changed. What is saved to it is in {}", image.folder.display()));
            }
        }
        std::mem::take(&mut self.notices)
    }

    /// The folder of a drive. With nothing mounted, the first holds the working folder.
    pub fn drive(&mut self, name: &str) -> Option<Permit> {
        let folder = self.volume(name).ok()?.or((name == "D1").then(|| self.start().into()))?;
        Some(self.permit_for(folder))
    }

    /// The ProDOS name of each volume, with its folder.
    fn named_volumes(&self) -> impl Iterator<Item = (String, &PathBuf)> {
        self.volumes.iter().rev().filter(|(name, _)| name != "ram").map(|(name, folder)| {
            let disk = self.images.iter().find(|(image, _)| image.folder == *folder).map(|(image, _)| &image.disk);
            (disk.map_or(name.to_uppercase(), |disk| disk.catalog.volume.clone()), folder)
        })
    }

    /// With nothing mounted, the working folder is the one volume.
    pub fn volume_names(&self) -> Vec<String> {
        let names: Vec<String> = self.named_volumes().map(|(name, _)| name).collect();
        if names.is_empty() { vec![self.start().display().to_string().trim_matches('/').into()] } else { names }
    }

    /// Where `/VOLUME/REST` starts, and its rest. A program whose files have been copied off its disk still names that
    /// disk, so a volume that is neither mounted nor a folder of this computer's means the current one.
    pub(super) fn split_volume<'a>(&self, path: &'a str) -> (PathBuf, &'a str) {
        let (volume, rest) = path.split_once('/').unwrap_or((path, ""));
        match self.named_volumes().find(|(name, _)| name.eq_ignore_ascii_case(volume)) {
            Some((_, folder)) => (folder.clone(), rest),
            None if Path::new("/").join(volume).is_dir() => ("/".into(), path),
            None => (self.root_of_current(), rest),
        }
    }

    /// The file that a name means with `.LOGO` or without: in the current folder, at the top of its disk, or beside a
    /// file that the user named.
    pub fn find_program(&mut self, name: &str) -> Option<Permit> {
        let system = self.permit_for(self.current.clone()).disk().map(|disk| disk.system);
        let spellings = [format!("{name}.LOGO"), name.into()]
            .map(|name| system.map(|system| system.fitted_name(&name)).unwrap_or(name));
        let is_image = |folder: &PathBuf| self.volumes.iter().any(|(_, mounted)| mounted == folder);
        let top = Some(self.root_of_current()).filter(is_image);
        let folders = std::iter::once(self.current.clone())
            .chain(top)
            .chain(self.permissions.roots[1..].iter().filter(|root| !is_image(root)).cloned());
        let current = self.current.clone();
        let found = folders.collect::<Vec<_>>().into_iter().find_map(|folder| {
            self.current = folder;
            spellings.iter().find_map(|name| self.permit(name).ok().filter(Permit::is_file))
        });
        self.current = current;
        found
    }
}
