//! A file that the user has named or dropped: text, a disk image or archive, `IMAGE:NAME`, or `example:NAME`.

use crate::dialect::{self, Dialect, Evidence, Weight};
use crate::examples::{self, Example};
use crate::storage::{self, Disk, Encoding, Permit, Storage, System, reason};
use std::io;
use std::path::{Path, PathBuf};

/// Of the images in one archive, only so many are searched for programs.
const MOST_IMAGES: usize = 200;

#[derive(Clone, Default)]
pub struct Source {
    pub name: String,
    /// For a whole image, this is its startup file or its only program, if it has one.
    pub text: String,
    /// The file of this computer's, which may be an image.
    pub path: PathBuf,
    /// The path within the image, which is empty for the whole of it.
    pub inner: Option<String>,
    /// The kind of disk that it is, is on, or has evidently come from.
    system: Option<&'static System>,
    /// How `detect` explains `system`, if the text's character set is what shows it.
    evidence: Option<&'static str>,
    /// Whether it is a binary file on that disk, or the disk's programs are.
    is_binary: bool,
    /// The programs to choose from, in a whole image that has none to start with.
    pub choices: Vec<Source>,
    /// What a person who has opened it is told.
    pub notices: Vec<String>,
    /// The encoding that the user has named, which holds for the files that it loads too.
    encoding: Option<Encoding>,
}

fn unreadable(name: impl std::fmt::Display) -> impl Fn(io::Error) -> String {
    move |error| format!("cannot read {name}: {}", reason(&error))
}

/// `-` is standard input.
pub fn read_bytes(path: &Path) -> Result<Vec<u8>, String> {
    let bytes = match path.to_str() {
        Some("-") => storage::read_all(io::stdin()),
        _ => std::fs::File::open(path).and_then(storage::read_all),
    };
    bytes.map_err(unreadable(path.display()))
}

/// An image by itself in a drive. What a program has saved to it counts as being on it.
struct Drive<'a> {
    storage: Storage,
    image: &'a Path,
    system: &'static System,
    is_archive: bool,
    /// Whether most of its programs are binary files.
    is_binary: bool,
    /// The names of the files that may be programs.
    names: Vec<String>,
    /// The images and archives inside it, each as `IMAGE:NAME`.
    images: Vec<PathBuf>,
}

impl<'a> Drive<'a> {
    fn open(image: &'a Path, encoding: Option<Encoding>) -> Result<Drive<'a>, String> {
        let open = || {
            let (disk, mut storage) = (Disk::open(image)?, Storage::new(storage::PathStyle::Apple, Vec::new())?);
            let texts = disk.catalog.files.iter().filter(|file| file.may_be_program());
            let programs = || texts.clone().filter(|file| file.name.ends_with(".LOGO"));
            let is_binary = 2 * programs().filter(|file| file.is_binary_program()).count() > programs().count();
            let (system, names) = (disk.system, texts.map(|file| file.name.clone()).collect());
            let inside = |name: &str| format!("{}:{name}", image.display()).into();
            let (is_archive, images) = (disk.is_archive, disk.images().take(MOST_IMAGES).map(inside).collect());
            storage.encoding = encoding;
            storage.mount_disk("d1", image, disk)?;
            Ok(Drive { storage, image, system, is_archive, is_binary, names, images })
        };
        open().map_err(unreadable(image.display()))
    }

    fn source(&self, inner: &str, text: String) -> Source {
        let name = if inner.is_empty() {
            self.image.display().to_string()
        } else {
            format!("{}:{inner}", self.image.display())
        };
        Source {
            name,
            text,
            path: self.image.into(),
            inner: Some(inner.into()),
            system: Some(self.system),
            is_binary: self.is_binary,
            encoding: self.storage.encoding,
            ..Source::default()
        }
    }

    fn read(&mut self, name: &str) -> Result<Source, String> {
        let file: Permit =
            self.storage.find_program(name).ok_or_else(|| format!("{} has no file {name}", self.image.display()))?;
        let mut source = self.source(name, String::new());
        // A file that has been saved beside the image counts as binary if the disk's own programs are.
        source.is_binary = file.is_binary_program() || (self.is_binary && file.path().exists());
        file.read_program_bytes().and_then(|bytes| source.clone().filled(&bytes)).map_err(unreadable(&source.name))
    }

    fn programs(&mut self) -> Vec<Source> {
        let sources = std::mem::take(&mut self.names).into_iter().filter_map(|name| self.read(&name).ok());
        sources.filter(|source| dialect::is_program(&source.name, &source.text)).collect()
    }

    /// The source for a whole disk: its startup file, its only program, or a choice of programs. A startup file that is
    /// not Logo is passed over.
    fn whole(&mut self) -> Source {
        let whole = self.source("", String::new());
        if self.system.is_small_computers {
            let startup = self.storage.find_program("STARTUP").map(|_| self.read("STARTUP"));
            let startup = startup.and_then(|read| read.inspect_err(|why| eprintln!("powerlogo: {why}")).ok());
            match startup {
                Some(startup) => return Source { inner: whole.inner, ..startup },
                None if !self.is_archive => return whole,
                None => {}
            }
        }
        match <[Source; 1]>::try_from(self.programs()) {
            Ok([only]) => only,
            Err(choices) => {
                let programs: Vec<&str> =
                    choices.iter().filter_map(|choice| choice.inner.as_deref()).take(40).collect();
                let images: Vec<_> = self.images.iter().take(40).map(|image| image.to_string_lossy()).collect();
                let notice = match (&programs[..], &images[..]) {
                    ([], []) => format!("{} has no Logo program in it", whole.name),
                    ([], _) => format!("{} has these disks to open: {}", whole.name, images.join(", ")),
                    _ => format!("{} has these programs to load: {}", whole.name, programs.join(", ")),
                };
                Source { choices, notices: vec![notice], ..whole }
            }
        }
    }
}

impl Source {
    pub fn of_text(name: &str, text: &str) -> Source {
        Source { name: name.into(), text: text.into(), path: name.into(), ..Source::default() }
    }

    /// The error is in words for the user.
    pub fn read(path: &Path, encoding: Option<Encoding>) -> Result<Source, String> {
        if let Some(name) =
            path.to_str().filter(|_| !path.exists()).and_then(|path| path.strip_prefix(examples::PREFIX))
        {
            let example =
                Example::named(name).ok_or(format!("there is no example {name}; `powerlogo examples` lists them"))?;
            return Ok(Source::of_text(&path.display().to_string(), example.text));
        }
        match Disk::split(path).filter(|_| !Disk::is_image(path)) {
            Some((image, name)) => Drive::open(image, encoding)?.read(name),
            None if Disk::is_image(path) => Ok(Drive::open(path, encoding)?.whole()),
            None => Source::decoded(path, &read_bytes(path)?, encoding).map_err(unreadable(path.display())),
        }
    }

    fn decoded(path: &Path, bytes: &[u8], encoding: Option<Encoding>) -> io::Result<Source> {
        let set = Encoding::of(bytes, encoding).0.character_set();
        let (system, evidence) = set.map(|set| (set.system, set.evidence)).unzip();
        let name = path.display().to_string();
        Source { name, path: path.into(), system, evidence, encoding, ..Source::default() }.filled(bytes)
    }

    /// The same source, with the text that some bytes hold.
    fn filled(self, bytes: &[u8]) -> io::Result<Source> {
        let notices = storage::warning_about(&self.name, bytes, self.encoding).into_iter().collect();
        Ok(Source { text: storage::decode_program(bytes, self.encoding)?, notices, ..self })
    }

    /// A file, or whatever seems to be Logo in an image or below a folder. Links to folders are not followed.
    pub fn gather(path: &Path, encoding: Option<Encoding>) -> Vec<Result<Source, String>> {
        if Disk::is_image(path) {
            let programs_and_images = |image: &Path| match Drive::open(image, encoding) {
                Ok(mut drive) => (drive.programs().into_iter().map(Ok).collect(), drive.images),
                Err(why) => (vec![Err(why)], Vec::new()),
            };
            let (own, images) = programs_and_images(path);
            return own.into_iter().chain(images.iter().flat_map(|image| programs_and_images(image).0)).collect();
        }
        if !path.is_dir() {
            return vec![Source::read(path, encoding)];
        }
        let files = storage::files_below(path).map_err(unreadable(path.display()));
        let programs = |file: PathBuf| match read_bytes(&file) {
            _ if Disk::is_image(&file) => Source::gather(&file, encoding),
            Ok(bytes) => {
                let text = Source::decoded(&file, &bytes, encoding).ok();
                text.filter(|source| dialect::is_program(&source.name, &source.text)).map(Ok).into_iter().collect()
            }
            Err(why) => vec![Err(why)],
        };
        files.map_or_else(|why| vec![Err(why)], |files| files.into_iter().flat_map(programs).collect())
    }

    /// The file that the program's `load` of a name would read: from the working folder, or else from its own.
    pub fn neighbour(&self, name: &str, dialect: &Dialect) -> Option<Source> {
        let last = name.rsplit([':', '/', '\\']).next()?;
        if let Some(inner) = &self.inner {
            let (folder, mut drive) =
                (inner.rfind('/').map_or("", |slash| &inner[..=slash]), Drive::open(&self.path, self.encoding).ok()?);
            let (on_volume, from_top) = (name.contains(':'), name.rsplit(':').next()?.replace('\\', "/"));
            let names = [format!("{}{from_top}", if on_volume { "" } else { folder }), format!("{folder}{last}")];
            return names.iter().find_map(|name| drive.read(name).ok());
        }
        // A text that is no file, such as one of our own, has no neighbours.
        let own =
            dunce::canonicalize(&self.path).ok().or((self.name == "-").then(|| "./-".into()))?.parent()?.to_owned();
        let file = [(Path::new("."), name), (&own, name), (&own, last)].into_iter().find_map(|(folder, name)| {
            let mut storage = Storage::within(folder, dialect.profile.files.paths, Vec::new()).ok()?;
            storage.grant(&own).and_then(|_| storage.grant(&std::env::current_dir()?)).ok()?;
            let plain = storage.permit(name).ok().filter(Permit::is_file);
            plain.or_else(|| storage.find_program(name))
        })?;
        Source::read(file.path(), self.encoding).ok()
    }

    /// A key that is the same for every name of one file.
    pub fn identity(&self) -> (PathBuf, String) {
        let inner = self.inner.as_deref().unwrap_or_default().to_lowercase();
        (dunce::canonicalize(&self.path).unwrap_or_else(|_| self.path.clone()), inner.trim_end_matches(".logo").into())
    }

    /// The same file with another text.
    pub fn with_text(&self, text: &str) -> Source {
        let Source { name, path, inner, system, encoding, .. } = self;
        let (name, path, inner) = (name.clone(), path.clone(), inner.clone());
        Source {
            name,
            text: text.into(),
            path,
            inner,
            system: *system,
            evidence: self.evidence,
            is_binary: self.is_binary,
            encoding: *encoding,
            ..Source::default()
        }
    }

    pub fn on(self, system: Option<&'static System>) -> Source {
        Source { system, ..self }
    }

    pub fn is_whole_image(&self) -> bool {
        self.inner.as_ref().is_some_and(String::is_empty)
    }

    /// What its origin, its name and its look say about its dialect.
    pub fn signs(&self) -> Evidence {
        let settled = |dialect, why: &str| Evidence { dialect, why: why.into(), weight: Weight::Settled };
        match (self.name.strip_prefix(examples::PREFIX).and_then(Example::named), self.disks_dialect()) {
            (Some(example), _) => settled(example.dialect(), "it is that dialect's example"),
            (_, Some(dialect)) => settled(dialect, self.evidence.unwrap_or("it is on that dialect's kind of disk")),
            (None, None) => dialect::signs(&self.name, &self.text),
        }
    }

    pub fn is_from_disk(&self) -> bool {
        self.system.is_some()
    }

    fn disks_dialect(&self) -> Option<&'static Dialect> {
        self.system.filter(|system| system.is_small_computers).and_then(|system| {
            Dialect::with(|profile| {
                profile.files.disks.as_deref() == Some(system.name) && profile.files.binary_programs == self.is_binary
            })
        })
    }

    /// Whether it is evidently of another family than the dialect that is `spoken`.
    pub fn is_foreign_to(&self, spoken: &Dialect) -> bool {
        self.disks_dialect().is_some_and(|own| own.profile.computer.platform != spoken.profile.computer.platform)
            || dialect::way_of_defining(&self.text) == Some(!spoken.profile.workspace.procedures_are_variables)
    }

    /// Makes its folder the current one, once it has been admitted.
    pub fn enter(&self, storage: &mut Storage) -> io::Result<()> {
        match &self.inner {
            Some(inner) => storage.enter_disk(&self.path, inner.rsplit_once('/').map_or("", |(folder, _)| folder)),
            None if !self.path.is_file() => Ok(()),
            None => {
                let folder = storage.grant(self.path.parent().unwrap_or(&self.path))?;
                storage.program_folders.push(folder.path().into());
                storage.change_folder(folder)
            }
        }
    }

    /// Lets a program have the source's folder, or puts its image in the next drive.
    pub fn admit(&self, storage: &mut Storage) -> io::Result<()> {
        match &self.inner {
            Some(inner) => storage.insert_disk(&self.path, inner.rsplit_once('/').map_or("", |(folder, _)| folder)),
            // A pipe such as /dev/stdin is in no folder of the user's.
            None if !self.path.is_file() || self.path.starts_with("/dev") => Ok(()),
            None => storage.grant(self.path.parent().unwrap_or(&self.path)).map(drop),
        }
    }
}
