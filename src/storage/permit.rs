//! A file that a program may use.
//!
//! A disk image is mounted as a folder beside it, which is made when something is first saved. A file that is not in
//! that folder is looked for on the disk, unless a marker in the folder says that it has been erased.

use super::disk::{Disk, DiskFile, FileKind};
use super::{encoding, list_folder, read_all, write_whole};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::{fs, io};

/// Begins the name of the marker of an erased file.
const ERASED: &str = ".erased-";

pub struct Mounted {
    pub disk: Disk,
    pub folder: PathBuf,
    pub(super) is_read_only: bool,
    pub(super) written: AtomicBool,
}

/// A path that the program may use, with no symbolic link or `..` left in it.
#[derive(Clone)]
pub struct Permit {
    pub(super) path: PathBuf,
    pub(super) image: Option<Arc<Mounted>>,
    /// The encoding of its text, if the user has named one.
    pub(super) encoding: Option<encoding::Encoding>,
}

impl PartialEq for Permit {
    fn eq(&self, other: &Permit) -> bool {
        self.path == other.path
    }
}

/// A line of a catalog.
pub struct Listing {
    pub name: String,
    pub kind: FileKind,
    pub locked: bool,
    pub length: usize,
}

impl Permit {
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The same file, whose text is in an encoding unless the user has named another.
    pub fn preferring(self, encoding: encoding::Encoding) -> Permit {
        Permit { encoding: self.encoding.or(Some(encoding)), ..self }
    }

    pub fn disk(&self) -> Option<&Disk> {
        self.image.as_ref().map(|image| &image.disk)
    }

    /// The path from the top of its disk.
    pub fn name_on_disk(&self) -> Option<String> {
        Some(self.path.strip_prefix(&self.image.as_ref()?.folder).ok()?.to_str()?.replace('\\', "/"))
    }

    fn marker(&self) -> PathBuf {
        let name = self.path.file_name().unwrap_or_default().to_string_lossy().to_uppercase();
        self.path.with_file_name(format!("{ERASED}{name}"))
    }

    /// The file on the disk, unless it has been replaced or erased.
    fn original(&self) -> Option<&DiskFile> {
        self.disk()?.find(&self.name_on_disk()?).filter(|_| !self.path.exists() && !self.marker().exists())
    }

    /// `None` if there is nothing of this name. Whatever is in a file of this computer's passes for text.
    pub fn kind(&self) -> Option<FileKind> {
        match self.path.metadata() {
            Ok(found) => Some(if found.is_dir() { FileKind::Folder } else { FileKind::Text }),
            Err(_) if self.name_on_disk().is_some_and(|name| name.is_empty()) => Some(FileKind::Folder),
            Err(_) => self.original().map(|file| file.kind),
        }
    }

    pub fn exists(&self) -> bool {
        self.kind().is_some()
    }

    pub fn is_file(&self) -> bool {
        self.path.is_file() || self.original().is_some_and(|file| file.kind != FileKind::Folder)
    }

    pub fn read(&self) -> io::Result<Vec<u8>> {
        if let Some((disk, file)) = self.disk().zip(self.original()) {
            return disk.read(file);
        }
        // Opening a pipe or a device could wait, or read, for ever.
        if !fs::metadata(&self.path)?.is_file() {
            return Err(io::Error::other("it is not an ordinary file"));
        }
        read_all(fs::File::open(&self.path)?)
    }

    /// Makes the folder that stands for a disk's, before anything in it is changed.
    fn prepare_change(&self) -> io::Result<()> {
        let Some(image) = &self.image else { return Ok(()) };
        let folder = Permit { path: self.path.parent().unwrap_or(&self.path).into(), ..self.clone() };
        if image.is_read_only || self.original().is_some_and(|file| file.locked) {
            return Err(io::ErrorKind::PermissionDenied.into());
        }
        if self.path == image.folder || folder.kind() != Some(FileKind::Folder) {
            return Err(io::ErrorKind::NotFound.into());
        }
        image.written.store(true, Ordering::Relaxed);
        fs::create_dir_all(folder.path)
    }

    pub fn write(&self, bytes: &[u8]) -> io::Result<()> {
        if self.image.is_some() && self.kind() == Some(FileKind::Folder) {
            return Err(io::ErrorKind::IsADirectory.into());
        }
        self.prepare_change().and_then(|()| write_whole(&self.path, bytes))
    }

    /// Makes an empty file, unless another process has just made it.
    pub(super) fn create(&self) -> io::Result<()> {
        self.prepare_change().and_then(|()| fs::File::options().create(true).append(true).open(&self.path)).map(drop)
    }

    /// Whether its bytes are in a disk image, and in no file of this computer's.
    pub(super) fn is_in_image(&self) -> bool {
        self.original().is_some()
    }

    pub fn is_binary_program(&self) -> bool {
        self.original().is_some_and(DiskFile::is_binary_program)
    }

    pub fn load_address(&self) -> Option<usize> {
        self.disk()?.load_address(self.original()?)
    }

    pub fn read_text(&self) -> io::Result<String> {
        Ok(encoding::decode_file(&self.read()?, self.encoding))
    }

    /// `latin1` is whether that is preferred to UTF-8, where the user has named no encoding.
    pub fn write_text(&self, text: &str, latin1: bool) -> io::Result<()> {
        self.write(&match self.encoding.map(|named| named.encode_file(text)) {
            Some(Ok(bytes)) if !text.contains('\x1A') => bytes,
            None if !text.contains('\x1A') => encoding::encode(text, latin1),
            // When the file is read, the mark overrules the name, and keeps DOS's end-of-file byte from ending it.
            _ => format!("\u{FEFF}{text}").into(),
        })
    }

    pub fn make_folder(&self) -> io::Result<()> {
        if self.exists() {
            return Err(io::ErrorKind::AlreadyExists.into());
        }
        self.prepare_change().and_then(|()| fs::create_dir(&self.path))
    }

    pub fn remove_folder(&self) -> io::Result<()> {
        fs::remove_dir(&self.path)
    }

    pub fn remove(&self) -> io::Result<()> {
        let is_on_disk =
            self.name_on_disk().is_some_and(|name| self.disk().is_some_and(|disk| disk.find(&name).is_some()));
        if is_on_disk && self.is_file() {
            self.prepare_change()?;
            // A marker that is a link is replaced, and never followed.
            if self.marker().is_symlink() {
                fs::remove_file(self.marker())?;
            }
            write_whole(&self.marker(), &[])?;
            if !self.path.exists() {
                return Ok(());
            }
        }
        fs::remove_file(&self.path)
    }

    /// The names in a folder, in order; a folder's name ends in `/`.
    pub fn entries(&self) -> io::Result<Vec<String>> {
        let Some((disk, folder)) =
            self.disk().zip(self.name_on_disk()).filter(|_| self.kind() == Some(FileKind::Folder))
        else {
            return list_folder(&self.path);
        };
        let mut saved = list_folder(&self.path).unwrap_or_default();
        saved.retain(|name| !name.starts_with(ERASED));
        let originals = disk.catalog.files.iter().filter_map(|file| {
            let (parent, name) = file.name.rsplit_once('/').unwrap_or(("", &file.name));
            let is_replaced = saved.iter().any(|other| other.trim_end_matches('/').eq_ignore_ascii_case(name));
            (parent.eq_ignore_ascii_case(&folder) && !is_replaced && self.inner(name).exists())
                .then(|| format!("{name}{}", if file.kind == FileKind::Folder { "/" } else { "" }))
        });
        Ok([originals.collect(), saved.clone()].concat())
    }

    /// Only for asking about an entry, which might be a link to anywhere.
    fn inner(&self, name: &str) -> Permit {
        Permit { path: self.path.join(name), ..self.clone() }
    }

    pub fn listings(&self) -> io::Result<Vec<Listing>> {
        let listing = |name: String| {
            let (name, entry) = (name.trim_end_matches('/').to_owned(), self.inner(name.trim_end_matches('/')));
            let own = || {
                entry
                    .path
                    .metadata()
                    .map(|file| (file.permissions().readonly(), file.len() as usize))
                    .unwrap_or_default()
            };
            let (locked, length) = entry.original().map_or_else(own, |file| (file.locked, file.length));
            Listing { name, kind: entry.kind().unwrap_or(FileKind::Other), locked, length }
        };
        Ok(self.entries()?.into_iter().map(listing).collect())
    }

    /// The file's icon, whose name has one more suffix, and which may be used if the file may.
    pub fn icon(&self, suffix: &str) -> io::Result<Permit> {
        let mut path = self.path.clone().into_os_string();
        path.push(suffix);
        if Path::new(&path).is_symlink() || self.path.is_dir() {
            return Err(io::Error::other("it can have no icon"));
        }
        Ok(Permit { path: path.into(), ..self.clone() })
    }
}
