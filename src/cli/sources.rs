//! The files named on the command line: text, a disk image, or `IMAGE:NAME`.

use super::{Options, Refusal, Status, disk, doc};
use crate::dialect::{self, Dialect};
use crate::storage::{self, Disk, System, reason};
use crate::vm::Job;
use std::path::{Path, PathBuf};

pub struct Source {
    /// For a whole image, this is its startup file, if it has one.
    pub job: Job,
    pub image: Option<PathBuf>,
    pub is_whole_image: bool,
    /// The kind of disk that it is, is on, or has evidently come from.
    system: Option<System>,
}

fn read_bytes(path: &Path) -> Result<Vec<u8>, Refusal> {
    let bytes = match path.to_str() {
        Some("-") => storage::read_all(std::io::stdin()),
        _ => std::fs::File::open(path).and_then(storage::read_all),
    };
    bytes.map_err(|error| format!("cannot read {}: {}", path.display(), reason(&error)))
}

pub fn read_text(path: &Path) -> Result<String, Refusal> {
    read_bytes(path).map(|bytes| storage::decode(&bytes))
}

fn image_and_name(path: &Path) -> Option<(&Path, &str)> {
    let text = path.to_str().filter(|_| !path.exists())?;
    let mut splits = text.match_indices(':').map(|(colon, _)| (Path::new(&text[..colon]), &text[colon + 1..]));
    splits.find(|(image, _)| Disk::is_image(image))
}

impl Source {
    pub fn read(path: &Path, options: &Options) -> Result<Source, Refusal> {
        let (image, name) = match image_and_name(path) {
            Some((image, name)) => (image, Some(name)),
            None if Disk::is_image(path) => (path, None),
            None => {
                let bytes = read_bytes(path)?;
                let job = Job::new(path.display().to_string(), storage::decode_program(&bytes, options.encoding));
                let system = storage::has_high_bits(&bytes).then_some(System::Dos);
                return Ok(Source { job, image: None, is_whole_image: false, system });
            }
        };
        let mut storage =
            storage::Storage::new(storage::PathStyle::Apple, Vec::new()).map_err(|error| reason(&error))?;
        let disk = disk::open(image)?;
        let system = disk.system;
        // What a program has saved to the disk counts as being on it.
        storage.mount_disk("d1", image, disk).map_err(|error| reason(&error))?;
        let place = format!("{}:{}", image.display(), name.unwrap_or("STARTUP"));
        let text = match (storage.find_program(name.unwrap_or("STARTUP")), name) {
            (Some(file), _) => file.read_program().map_err(|error| format!("cannot read {place}: {}", reason(&error))),
            (None, Some(name)) => Err(format!("{} has no file {name}", image.display())),
            (None, None) => Ok(String::new()),
        };
        // A disk whose startup file is not Logo's is still of use.
        let text = if name.is_some() {
            text?
        } else {
            text.inspect_err(|why| eprintln!("powerlogo: {why}")).unwrap_or_default()
        };
        Ok(Source {
            job: Job::new(place, text),
            image: Some(image.into()),
            is_whole_image: name.is_none(),
            system: Some(system),
        })
    }

    /// With the evidence.
    pub fn dialect(&self) -> (&'static Dialect, String) {
        let by_disk = self.system.and_then(|system| Dialect::with(|profile| profile.disks == Some(system)));
        let why = if self.image.is_some() {
            "it is on that dialect's kind of disk"
        } else {
            "it is text as Apple DOS stores it"
        };
        by_disk.map_or_else(|| dialect::detect(&self.job.name, &self.job.text), |dialect| (dialect, why.into()))
    }
}

/// `detect`. A file that cannot be read does not keep the others from being looked at.
pub fn detect(options: &Options, files: &[PathBuf]) -> Status {
    let mut status = Status::Done;
    for file in files {
        match Source::read(file, options).map(|source| source.dialect()) {
            Ok((dialect, why)) => _ = doc::print(&format!("{}\t{}\t{why}\n", file.display(), dialect.name)),
            Err(refusal) => {
                eprintln!("powerlogo: {refusal}");
                status = Status::Usage;
            }
        }
    }
    status
}
