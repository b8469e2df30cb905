//! Files, and the rule on what a program may touch.
//!
//! Everything that reads or writes on a program's behalf needs a [`Permit`], which only a [`Storage`] makes.

mod disk;
mod drives;
mod encoding;
mod icon;
mod paths;
mod permit;
mod recovery;
mod streams;

pub use disk::{Disk, DiskFile, FileKind, System, little, safe_name};
pub use drives::volume_number;
pub use encoding::{Decoder, Encoding, decode, decode_program, decode_records, encode, has_high_bits, warning_about};
pub use icon::project_icon;
pub use paths::PathStyle;
pub use permit::{Listing, Permit};
pub use recovery::{Recovery, Remains, Texts};
pub use streams::{Access, Device, Files, Line, LineControl, LineMode, Stream};

use std::fs;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// Files are read whole, so there is a limit to their size.
const LARGEST_FILE: u64 = 1 << 30;

/// What `--allow` can lift.
#[derive(Clone, Copy, PartialEq, Eq, Debug, clap::ValueEnum)]
pub enum Right {
    /// Files anywhere
    Files,
    /// Shell commands
    Shell,
    /// The network
    Net,
    /// Serial devices that are not mounted
    Serial,
    /// All of these
    All,
}

pub enum Refusal {
    /// The path is outside what the program may touch.
    Outside(PathBuf),
    Failed(io::Error),
}

pub struct Storage {
    pub style: PathStyle,
    /// The folder that relative names start from.
    current: PathBuf,
    /// Everything below these may be used.
    roots: Vec<PathBuf>,
    /// Names in lower case.
    volumes: Vec<(String, PathBuf)>,
    /// Each with whether the user has been told where its saved files go.
    images: Vec<(Arc<permit::Mounted>, bool)>,
    news: Vec<String>,
    ram: Option<tempfile::TempDir>,
    rights: Vec<Right>,
    /// That of text files, if the user has named one.
    pub encoding: Option<Encoding>,
    /// Put before every relative name.
    pub prefix: Option<String>,
    /// Folders that a program has named for its library, its examples and its help, and its editor.
    pub library: Option<String>,
    pub examples: Option<String>,
    pub help: Option<String>,
    pub temporary: Option<String>,
    pub editor: Option<String>,
    /// The file last loaded or saved, and the one last edited.
    pub last_file: Option<String>,
    pub last_edited: Option<Permit>,
}

impl Storage {
    pub fn new(style: PathStyle, rights: Vec<Right>) -> io::Result<Storage> {
        Storage::within(&std::env::current_dir()?, style, rights)
    }

    /// With a folder in the place of the working one.
    pub fn within(folder: &Path, style: PathStyle, rights: Vec<Right>) -> io::Result<Storage> {
        let current = folder.canonicalize()?;
        Ok(Storage { roots: vec![current.clone()], current, rights, ..Storage::closed(style) })
    }

    /// One in which no file may be used.
    pub fn closed(style: PathStyle) -> Storage {
        let (current, rights) = (PathBuf::from("/nowhere"), Vec::new());
        Storage {
            style,
            roots: vec![current.clone()],
            current,
            volumes: Vec::new(),
            images: Vec::new(),
            news: Vec::new(),
            ram: None,
            rights,
            encoding: None,
            prefix: None,
            library: None,
            examples: None,
            help: None,
            temporary: None,
            editor: None,
            last_file: None,
            last_edited: None,
        }
    }

    pub fn is_at_start(&self) -> bool {
        self.roots.first().is_some_and(|start| start == self.current())
    }

    pub fn has_right(&self, right: Right) -> bool {
        self.rights.contains(&right) || self.rights.contains(&Right::All)
    }

    pub fn add_right(&mut self, right: Right) {
        self.rights.push(right);
    }

    /// Lets the program use a file or folder that the user has chosen.
    pub fn grant(&mut self, path: &Path) -> io::Result<Permit> {
        let path = paths::real(&self.start().join(path))?;
        self.roots.push(path.clone());
        Ok(self.permit_for(path))
    }

    fn permit_for(&self, path: PathBuf) -> Permit {
        let image = self.images.iter().map(|(image, _)| image).find(|image| path.starts_with(&image.folder)).cloned();
        Permit { path, image, encoding: self.encoding }
    }

    /// The folder that we started in.
    fn start(&self) -> &Path {
        &self.roots[0]
    }

    /// The file that a program means by a name, if it may use it.
    pub fn permit(&mut self, name: &str) -> Result<Permit, Refusal> {
        let path =
            self.locate(name).and_then(|path| paths::real(&self.spelled_as_on_disk(path))).map_err(Refusal::Failed)?;
        if self.has_right(Right::Files) || self.roots.iter().any(|root| path.starts_with(root)) {
            Ok(self.permit_for(path))
        } else {
            Err(Refusal::Outside(path))
        }
    }

    /// The text of a file, if it is there and may be read without asking.
    pub fn read_if_allowed(&mut self, name: &str) -> Option<String> {
        self.permit(name).ok()?.read_program().ok()
    }

    pub fn current(&self) -> &Path {
        &self.current
    }

    pub fn change_folder(&mut self, folder: Permit) -> io::Result<()> {
        folder.entries()?;
        self.current = folder.path;
        Ok(())
    }
}

/// The names in a folder, in order; a folder's name ends in `/`.
pub fn list_folder(folder: &Path) -> io::Result<Vec<String>> {
    let name = |entry: fs::DirEntry| {
        entry.file_name().to_string_lossy().into_owned() + if entry.path().is_dir() { "/" } else { "" }
    };
    let mut names = fs::read_dir(folder)?.map(|entry| entry.map(name)).collect::<io::Result<Vec<_>>>()?;
    names.sort_by_key(|name| name.to_lowercase());
    Ok(names)
}

/// The ordinary files below a folder, in order. What is hidden is left out, and links to folders are not followed.
pub fn files_below(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let (mut files, mut folders) = (Vec::new(), vec![folder.to_owned()]);
    while let Some(folder) = folders.pop() {
        for entry in fs::read_dir(folder)? {
            let entry = entry?;
            match entry.path() {
                _ if entry.file_name().as_encoded_bytes().starts_with(b".") => {}
                path if entry.file_type()?.is_dir() => folders.push(path),
                path => files.extend(path.is_file().then_some(path)),
            }
        }
    }
    files.sort();
    Ok(files)
}

/// Our folder in one of the user's, which a variable names or else is below the home folder.
pub fn user_folder(variable: &str, usual: &str) -> Option<PathBuf> {
    let named = [variable, "APPDATA"].into_iter().find_map(std::env::var_os).map(PathBuf::from);
    Some(named.or_else(|| Some(std::env::home_dir()?.join(usual)))?.join("powerlogo"))
}

/// Reads a file from a folder that belongs to an installed Logo. The name cannot lead out of the folder.
pub fn read_installed(folder: &Path, name: &str) -> io::Result<Vec<u8>> {
    let path = paths::real(&folder.join(name))?;
    if path.starts_with(paths::real(folder)?) {
        Permit { path, image: None, encoding: None }.read()
    } else {
        Err(io::ErrorKind::NotFound.into())
    }
}

pub fn read_all(source: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    source.take(LARGEST_FILE + 1).read_to_end(&mut bytes)?;
    if bytes.len() as u64 > LARGEST_FILE { Err(io::ErrorKind::FileTooLarge.into()) } else { Ok(bytes) }
}

/// Replaces a file through a temporary one, so that it is at all times either the old file or the new.
pub fn write_whole(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let path = &paths::real(&std::path::absolute(path)?)?;
    let old = fs::metadata(path).ok();
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        return fs::write(path, bytes);
    }
    if old.as_ref().is_some_and(|old| old.permissions().readonly()) {
        return Err(io::ErrorKind::PermissionDenied.into());
    }
    // Made as any new file would be, since a temporary file's own permissions are for its owner alone.
    let create = |path: &Path| fs::File::create_new(path);
    let mut file = tempfile::Builder::new().prefix(".powerlogo").make_in(path.parent().unwrap_or(path), create)?;
    file.write_all(bytes)?;
    if let Some(old) = old.filter(|old| old.len() > 0) {
        file.as_file().set_permissions(old.permissions())?;
        file.as_file().sync_data()?;
    }
    file.persist(path)?;
    Ok(())
}

/// The reason for a failure, without the number that Rust adds.
pub fn reason(error: &io::Error) -> String {
    let text = error.to_string();
    text.split(" (os error").next().unwrap_or_default().to_owned()
}
