//! A file that the user has named or dropped: text, a disk image or archive, `IMAGE:NAME`, or `example:NAME`.

use crate::dialect::{self, Dialect};
use crate::examples::{self, Example};
use crate::storage::{self, Disk, FileKind, Permit, Storage, System, reason};
use encoding_rs::Encoding;
use std::io;
use std::path::{Path, PathBuf};

#[derive(Clone)]
pub struct Source {
    pub name: String,
    /// For a whole image, this is its startup file or its only program, if it has one.
    pub text: String,
    /// The file of this computer's, which may be an image.
    pub path: PathBuf,
    /// The path within the image, which is empty for the whole of it.
    pub inner: Option<String>,
    /// The kind of disk that it is, is on, or has evidently come from.
    system: Option<System>,
    /// The programs to choose from, in a whole image that has none to start with.
    pub choices: Vec<Source>,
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

fn image_and_name(path: &Path) -> Option<(&Path, &str)> {
    let text = path.to_str().filter(|_| !path.exists())?;
    let mut splits = text.match_indices(':').map(|(colon, _)| (Path::new(&text[..colon]), &text[colon + 1..]));
    splits.find(|(image, _)| Disk::is_image(image))
}

/// An image by itself in a drive. What a program has saved to it counts as being on it.
struct Drive<'a> {
    storage: Storage,
    image: &'a Path,
    system: System,
    /// Of the files that may be programs.
    names: Vec<String>,
}

impl<'a> Drive<'a> {
    fn open(image: &'a Path, encoding: Option<&'static Encoding>) -> Result<Drive<'a>, String> {
        let open = || {
            let (disk, mut storage) = (Disk::open(image)?, Storage::new(storage::PathStyle::Apple, Vec::new())?);
            let texts = disk.catalog.files.iter().filter(|file| file.kind == FileKind::Text);
            let (system, names) = (disk.system, texts.map(|file| file.name.clone()).collect());
            storage.encoding = encoding;
            storage.mount_disk("d1", image, disk)?;
            Ok(Drive { storage, image, system, names })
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
            choices: Vec::new(),
        }
    }

    fn read(&mut self, name: &str) -> Result<Source, String> {
        let file: Permit =
            self.storage.find_program(name).ok_or_else(|| format!("{} has no file {name}", self.image.display()))?;
        Ok(self.source(name, file.read_program().map_err(unreadable(format!("{}:{name}", self.image.display())))?))
    }

    fn programs(&mut self) -> Vec<Source> {
        let sources = std::mem::take(&mut self.names).into_iter().filter_map(|name| self.read(&name).ok());
        sources.filter(|source| dialect::is_program(&source.name, &source.text)).collect()
    }

    /// A disk whose startup file is not Logo's is still of use.
    fn whole(&mut self) -> Source {
        let whole = self.source("", String::new());
        if self.system.is_apple() {
            let startup = self.storage.find_program("STARTUP").map(|_| self.read("STARTUP"));
            let startup = startup.and_then(|read| read.inspect_err(|why| eprintln!("powerlogo: {why}")).ok());
            return startup.map_or(whole.clone(), |startup| Source { inner: whole.inner, ..startup });
        }
        match <[Source; 1]>::try_from(self.programs()) {
            Ok([only]) => only,
            Err(choices) => Source { choices, ..whole },
        }
    }
}

impl Source {
    pub fn of_text(name: &str, text: &str) -> Source {
        Source {
            name: name.into(),
            text: text.into(),
            path: name.into(),
            inner: None,
            system: None,
            choices: Vec::new(),
        }
    }

    /// The error is in words for the user.
    pub fn read(path: &Path, encoding: Option<&'static Encoding>) -> Result<Source, String> {
        if let Some(name) =
            path.to_str().filter(|_| !path.exists()).and_then(|path| path.strip_prefix(examples::PREFIX))
        {
            let example =
                Example::named(name).ok_or(format!("there is no example {name}; `powerlogo examples` lists them"))?;
            return Ok(Source::of_text(&path.display().to_string(), example.text));
        }
        match image_and_name(path) {
            Some((image, name)) => Drive::open(image, encoding)?.read(name),
            None if Disk::is_image(path) => Ok(Drive::open(path, encoding)?.whole()),
            None => Ok(Source::decoded(path, &read_bytes(path)?, encoding)),
        }
    }

    fn decoded(path: &Path, bytes: &[u8], encoding: Option<&'static Encoding>) -> Source {
        let source = Source::of_text(&path.display().to_string(), &storage::decode_program(bytes, encoding));
        Source { path: path.into(), system: storage::has_high_bits(bytes).then_some(System::Dos), ..source }
    }

    /// A file, or whatever seems to be Logo in an image or below a folder. Links to folders are not followed.
    pub fn gather(path: &Path, encoding: Option<&'static Encoding>) -> Vec<Result<Source, String>> {
        if Disk::is_image(path) {
            return Drive::open(path, encoding)
                .map_or_else(|why| vec![Err(why)], |mut drive| drive.programs().into_iter().map(Ok).collect());
        }
        if !path.is_dir() {
            return vec![Source::read(path, encoding)];
        }
        let files = storage::files_below(path).map_err(unreadable(path.display()));
        let programs = |file: PathBuf| match read_bytes(&file) {
            _ if Disk::is_image(&file) => Source::gather(&file, encoding),
            Ok(bytes) => {
                let text = (FileKind::of(&bytes) == FileKind::Text).then(|| Source::decoded(&file, &bytes, encoding));
                text.filter(|source| dialect::is_program(&source.name, &source.text)).map(Ok).into_iter().collect()
            }
            Err(why) => vec![Err(why)],
        };
        files.map_or_else(|why| vec![Err(why)], |files| files.into_iter().flat_map(programs).collect())
    }

    /// Another file in the same folder or image, as a program's `load` would name it.
    pub fn neighbour(&self, name: &str, encoding: Option<&'static Encoding>) -> Option<Source> {
        let last = name.rsplit([':', '/', '\\']).next()?;
        if let Some(inner) = &self.inner {
            let folder = inner.rfind('/').map_or("", |slash| &inner[..=slash]);
            return Drive::open(&self.path, encoding).ok()?.read(&format!("{folder}{last}")).ok();
        }
        let folder = std::path::absolute(&self.path).ok()?.parent()?.to_owned();
        let mut storage = Storage::within(&folder, storage::PathStyle::Apple, Vec::new()).ok()?;
        let file = storage.find_program(name).or_else(|| storage.find_program(last))?;
        Source::read(file.path(), encoding).ok()
    }

    pub fn on(self, system: Option<System>) -> Source {
        Source { system, ..self }
    }

    pub fn is_whole_image(&self) -> bool {
        self.inner.as_ref().is_some_and(String::is_empty)
    }

    /// With the evidence.
    pub fn dialect(&self) -> (&'static Dialect, String) {
        if let Some(example) = self.name.strip_prefix(examples::PREFIX).and_then(Example::named) {
            return (example.dialect(), "it is that dialect's example".into());
        }
        let votes: Vec<&Dialect> = self.choices.iter().map(|choice| choice.dialect().0).collect();
        let commonest = votes.iter().max_by_key(|&dialect| votes.iter().filter(|&vote| vote == dialect).count());
        match (self.disks_dialect(), commonest) {
            (Some(dialect), _) if self.inner.is_some() => (dialect, "it is on that dialect's kind of disk".into()),
            (Some(dialect), _) => (dialect, "it is text as Apple DOS stores it".into()),
            (None, Some(dialect)) => (dialect, "most of the programs in it are".into()),
            (None, None) => dialect::detect(&self.name, &self.text),
        }
    }

    /// The same, unless it is only the one that is taken when nothing shows.
    pub fn evident_dialect(&self) -> Option<&'static Dialect> {
        Some(self.dialect()).filter(|(_, why)| why != dialect::NO_EVIDENCE).map(|(dialect, _)| dialect)
    }

    /// Whether a dialect can be expected to do as well as the file's own.
    pub fn suits(&self, dialect: &Dialect) -> bool {
        self.system.is_none() && dialect::suits(&self.name, &self.text, dialect)
    }

    fn disks_dialect(&self) -> Option<&'static Dialect> {
        self.system
            .filter(|system| system.is_apple())
            .and_then(|system| Dialect::with(|profile| profile.disks == Some(system)))
    }

    /// Its own dialect, if that is evidently of another family than the one that is `spoken`.
    pub fn foreign_dialect(&self, spoken: &Dialect) -> Option<&'static Dialect> {
        let by_disk = self.disks_dialect().filter(|_| spoken.profile.disks.is_none());
        by_disk.or_else(|| dialect::foreign(&self.name, &self.text, spoken))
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

    /// What a person who has opened a whole archive is told.
    pub fn listing(&self) -> Option<String> {
        let names: Vec<&str> = self.choices.iter().filter_map(|choice| choice.inner.as_deref()).take(40).collect();
        (!names.is_empty()).then(|| format!("{} has these programs to load: {}", self.name, names.join(", ")))
    }
}
