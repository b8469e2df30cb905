//! Files, and the rule on what a program may touch.
//!
//! Everything that reads or writes on a program's behalf needs a [`Permit`], which only a [`Storage`] makes.

pub mod disk;
mod drives;
mod encoding;
mod formats;
mod line_mode;
mod open_file;
mod paths;
mod permissions;
mod permit;
mod recovery;
mod replace;
mod streams;
mod windows;

pub use disk::{Disk, DiskFile, FileKind, System, has_suffix, little_endian, safe_name};
pub use encoding::{Decoder, Encoding, decode, decode_program, encode, until_zero, warning_about};
pub use formats::{CharacterSet, DiskFormat, Formats, register_formats};
pub use line_mode::{Flow, LineMode, Parity};
pub use paths::PathStyle;
pub use permissions::Permissions;
pub use permit::{Listing, Permit};
pub use recovery::{CrashCopy, Recovery, Texts};
pub use replace::{replace_with, write_whole};
pub use streams::{Access, Device, Files, Line, LineControl, Stream};

use std::fs;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

/// The limit for a file that is read whole, as a program or a picture is.
const LARGEST_FILE: u64 = 1 << 30;

/// What `--allow` can lift.
#[derive(Clone, Copy, PartialEq, Eq, Debug, clap::ValueEnum, serde::Serialize, serde::Deserialize)]
pub enum Right {
    /// Files anywhere
    Files,
    /// Shell commands
    Shell,
    /// The network
    Net,
    /// Serial devices that are not mounted
    Serial,
    /// Messages to a Power LOGO that may touch more than this one
    Ports,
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
    permissions: Permissions,
    /// A copy of the permissions, for the thread that tells other processes.
    shared_permissions: Arc<Mutex<Permissions>>,
    /// The folders of the programs that the user has named.
    pub program_folders: Vec<PathBuf>,
    /// Each volume's name, in lower case, and its folder.
    volumes: Vec<(String, PathBuf)>,
    /// The mounted disk images, each with whether the user has been told where its saved files go.
    images: Vec<(Arc<permit::Mounted>, bool)>,
    notices: Vec<String>,
    ram: Option<replace::TemporaryFolder>,
    /// The encoding of text files, if the user has named one.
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

    /// Storage in which a given folder takes the place of the working one.
    pub fn within(folder: &Path, style: PathStyle, rights: Vec<Right>) -> io::Result<Storage> {
        let current = dunce::canonicalize(folder)?;
        let mut storage = Storage { current: current.clone(), ..Storage::closed(style) };
        storage.change_permissions(|permissions| (permissions.roots, permissions.rights) = (vec![current], rights));
        Ok(storage)
    }

    /// Storage in which no file may be used.
    pub fn closed(style: PathStyle) -> Storage {
        let current = PathBuf::from("/nowhere");
        Storage {
            style,
            permissions: Permissions { roots: vec![current.clone()], ..Permissions::default() },
            shared_permissions: Arc::default(),
            current,
            program_folders: Vec::new(),
            volumes: Vec::new(),
            images: Vec::new(),
            notices: Vec::new(),
            ram: None,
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
        self.start() == self.current()
    }

    pub fn has_right(&self, right: Right) -> bool {
        self.permissions.has_right(right)
    }

    pub fn add_right(&mut self, right: Right) {
        self.change_permissions(|permissions| permissions.rights.push(right));
    }

    pub fn permissions(&self) -> &Permissions {
        &self.permissions
    }

    /// A way for another thread to learn what the program may touch by then.
    pub fn permissions_reader(&self) -> impl Fn() -> Permissions + Send + 'static {
        let shared = self.shared_permissions.clone();
        move || shared.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    fn change_permissions(&mut self, change: impl FnOnce(&mut Permissions)) {
        change(&mut self.permissions);
        self.shared_permissions.lock().unwrap_or_else(PoisonError::into_inner).clone_from(&self.permissions);
    }

    /// Lets the program use a file or folder that the user has chosen.
    pub fn grant(&mut self, path: &Path) -> io::Result<Permit> {
        let device = path.to_str().filter(|name| cfg!(windows) && windows::is_device(name));
        let path =
            device.map_or_else(|| paths::real(&self.start().join(path)), |name| Ok(format!(r"\\.\{name}").into()))?;
        self.change_permissions(|permissions| permissions.roots.push(path.clone()));
        Ok(self.permit_for(path))
    }

    fn permit_for(&self, path: PathBuf) -> Permit {
        let image = self.images.iter().map(|(image, _)| image).find(|image| path.starts_with(&image.folder)).cloned();
        Permit { path, image, encoding: self.encoding }
    }

    /// The folder that we started in.
    fn start(&self) -> &Path {
        &self.permissions.roots[0]
    }

    /// The file that a program means by a name, if it may use it.
    pub fn permit(&mut self, name: &str) -> Result<Permit, Refusal> {
        let path = self.locate(name).map_err(Refusal::Failed)?;
        self.permit_path(&path)
    }

    /// Like `permit`, but for a path of this computer's.
    pub fn permit_path(&self, path: &Path) -> Result<Permit, Refusal> {
        let path = self.start().join(path);
        if self.is_remote(&path) {
            return Err(Refusal::Outside(path));
        }
        windows::check_names(&path).map_err(Refusal::Failed)?;
        self.permit_if_included(paths::real(&self.spelled_as_on_disk(path)).map_err(Refusal::Failed)?)
    }

    /// Whether a path leads to a device or a server that has not been permitted. Even to look whether a file is on a
    /// server, Windows signs in there as the user.
    fn is_remote(&self, path: &Path) -> bool {
        let share = windows::share_of(path);
        let is_known = |root: &PathBuf| root == path || (share.is_some() && windows::share_of(root) == share);
        (share.is_some() || windows::is_raw(path))
            && !self.has_right(Right::Files)
            && !self.permissions.roots.iter().any(is_known)
    }

    fn permit_if_included(&self, path: PathBuf) -> Result<Permit, Refusal> {
        if self.permissions.includes(&path) { Ok(self.permit_for(path)) } else { Err(Refusal::Outside(path)) }
    }

    /// Like `permit_path`, for a path that was read from a file in `folder`. Paths below that folder are allowed too.
    pub fn permit_beside(&self, path: &Path, folder: Option<&Path>) -> Result<Permit, Refusal> {
        let is_below =
            |path: &Path, folder: PathBuf| path.starts_with(&folder) && !permissions::is_hidden_in_home(path, &folder);
        let folder = folder.and_then(|folder| paths::real(&self.start().join(folder)).ok());
        match self.permit_path(path) {
            Err(Refusal::Outside(path)) if folder.is_some_and(|folder| is_below(&path, folder)) => {
                Ok(self.permit_for(path))
            }
            answer => answer,
        }
    }

    /// A link that the user has agreed to have removed. What it leads to is not granted.
    pub fn permit_link(&self, link: PathBuf) -> Permit {
        self.permit_for(link)
    }

    /// What a name means to a word that removes things: a symbolic link itself, and not what it leads to.
    pub fn permit_to_remove(&mut self, name: &str) -> Result<Permit, Refusal> {
        let path = self.locate(name).map_err(Refusal::Failed)?;
        let named: PathBuf = path.components().collect();
        match named.parent().zip(named.file_name()).filter(|_| !self.is_remote(&named) && named.is_symlink()) {
            Some((folder, link)) => self.permit_if_included(paths::real(folder).map_err(Refusal::Failed)?.join(link)),
            None => self.permit_path(&path),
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

impl From<Refusal> for io::Error {
    fn from(refusal: Refusal) -> io::Error {
        match refusal {
            Refusal::Outside(path) => {
                io::Error::other(format!("{} may not be used without --allow files", path.display()))
            }
            Refusal::Failed(error) => error,
        }
    }
}

/// The reason for a failure, without the number that Rust adds.
pub fn reason(error: &io::Error) -> String {
    let text = error.to_string();
    text.split(" (os error").next().unwrap_or_default().to_owned()
}
