//! The texts that the editor has open, their dialects, and the files that belong with them.

use super::positions::as_read;
use crate::dialect::{self, Dialect};
use crate::source::Source;
use crate::storage::Encoding;
use crate::tools::{self, editing::Analysis};
use lsp_types::Url;
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::rc::Rc;

/// In looking for what loads a file, only so many files beside it are read, and only so many of those are parsed.
const MOST_NEIGHBOURS: usize = 500;
const MOST_PARSED: usize = 24;
const LARGEST_NEIGHBOUR: u64 = 1 << 20;

/// What is worked out only when a file is opened or saved, so that a half-typed word cannot change it.
#[derive(Clone)]
struct Setting {
    dialect: &'static Dialect,
    /// The dialect that the text seems to be in, if the user has named another.
    rival: Option<&'static Dialect>,
    /// The files that load it, directly or not, and the others that those load.
    relatives: BTreeSet<PathBuf>,
}

struct Document {
    source: Source,
    version: i32,
    setting: Option<Setting>,
    reading: Option<Rc<Reading>>,
}

/// All that is known of a document as it now stands.
pub struct Reading {
    pub analysis: Analysis,
    /// The address of each of the analysis's files. One that is built in has none.
    pub addresses: Vec<Option<Url>>,
    pub rival: Option<&'static Dialect>,
    pub version: i32,
}

pub struct Documents {
    open: BTreeMap<Url, Document>,
    /// The dialect that the user has named for every file.
    pub dialect: Option<&'static Dialect>,
    encoding: Option<Encoding>,
}

impl Documents {
    pub fn new(dialect: Option<&'static Dialect>, encoding: Option<Encoding>) -> Documents {
        Documents { open: BTreeMap::new(), dialect, encoding }
    }

    pub fn addresses(&self) -> Vec<Url> {
        self.open.keys().cloned().collect()
    }

    pub fn set(&mut self, address: Url, text: &str, version: i32) {
        let path = address.to_file_path().unwrap_or_else(|()| address.as_str().into());
        let source = Source::of_text(&dunce::canonicalize(&path).unwrap_or(path).to_string_lossy(), &as_read(text));
        let old = self.open.remove(&address).filter(|old| !old.source.text.trim().is_empty());
        let setting = old.and_then(|old| old.setting).filter(|setting| !source.is_foreign_to(setting.dialect));
        for other in self.open.values_mut() {
            other.reading.take_if(|reading| reading.analysis.files.iter().any(|file| file.source.path == source.path));
        }
        self.open.insert(address, Document { source, version, setting, reading: None });
    }

    pub fn close(&mut self, address: &Url) {
        self.open.remove(address);
        self.open.values_mut().for_each(|document| document.reading = None);
    }

    /// Forgets all that depends on the files on disk.
    pub fn refresh(&mut self) {
        for document in self.open.values_mut() {
            // A file that was not on disk before has only now got its true path.
            document.source.path = document.source.identity().0;
            (document.setting, document.reading) = (None, None);
        }
    }

    /// A file's address and its text, which is the editor's if the file is open.
    fn fetch(&self, path: &Path, dialect: &Dialect) -> Option<(Option<Url>, Source)> {
        if let Some((address, open)) = self.open.iter().find(|(_, open)| open.source.path == path) {
            return Some((Some(address.clone()), open.source.clone()));
        }
        match Url::from_file_path(path) {
            Ok(address) => {
                let source = Source::read(path, self.encoding).ok().filter(|source| source.inner.is_none())?;
                Some((Some(address), source))
            }
            Err(()) => Some((None, Source::of_text(path.to_str()?, dialect.built_in_file(path.to_str()?)?))),
        }
    }

    /// The open files, and the programs in a file's folder and in the one above it.
    fn neighbours(&self, source: &Source, dialect: &Dialect) -> Vec<Source> {
        let folders = source.path.ancestors().skip(1).take(2).filter(|folder| folder.is_absolute());
        let entries = folders.filter_map(|folder| folder.read_dir().ok()).flatten().flatten().take(MOST_NEIGHBOURS);
        let is_small =
            |path: &PathBuf| path.metadata().is_ok_and(|file| file.is_file() && file.len() < LARGEST_NEIGHBOUR);
        let on_disk = entries.map(|entry| entry.path()).filter(is_small);
        let paths: BTreeSet<PathBuf> = on_disk.chain(self.open.values().map(|open| open.source.path.clone())).collect();
        let others = paths.iter().filter(|&path| *path != source.path).filter_map(|path| self.fetch(path, dialect));
        let is_program = |other: &Source| dialect::is_program(&other.name, &other.text);
        others.map(|(_, other)| other).filter(is_program).collect()
    }

    fn setting(&self, source: &Source) -> Setting {
        let mut own = tools::detect(source, &[]);
        let (mut neighbours, mut relatives) = (self.neighbours(source, own.dialect), BTreeSet::new());
        let (mut pending, mut budget) = (vec![source.path.clone()], MOST_PARSED);
        while let Some(loaded) = pending.pop() {
            let stem = loaded.file_stem().unwrap_or_default().to_string_lossy().to_lowercase();
            for other in neighbours.extract_if(.., |other| has_word(&other.text.to_lowercase(), &stem)).take(budget) {
                budget -= 1;
                let dialect = if other.is_foreign_to(own.dialect) { other.signs().dialect } else { own.dialect };
                let files = files_loaded(&other, self.dialect.unwrap_or(dialect));
                if files.contains(&loaded) {
                    // A file that is loaded is read in the dialect of the program that loads it, if it can be.
                    let main = tools::detect(&other, &[]);
                    own = if source.is_foreign_to(main.dialect) { own } else { main };
                    relatives.extend(files.into_iter().chain([other.path.clone()]));
                    pending.push(other.path);
                }
            }
        }
        let dialect = self.dialect.unwrap_or(own.dialect);
        Setting { dialect, rival: tools::rival_of(dialect, source, &own), relatives }
    }

    /// `None` if the document is not open.
    pub fn reading(&mut self, address: &Url) -> Option<Rc<Reading>> {
        let Document { source, version, setting, reading } = self.open.get(address)?;
        if reading.is_some() {
            return reading.clone();
        }
        let setting = setting.clone().unwrap_or_else(|| self.setting(source));
        let mut paths = files_loaded(source, setting.dialect);
        paths.extend(setting.relatives.iter().filter(|&path| *path != source.path).cloned());
        let mut others: Vec<_> = paths.iter().filter_map(|path| self.fetch(path, setting.dialect)).collect();
        // Open files come first, so that another's `load` does not take in their older text from the disk.
        others.sort_by_key(|(address, _)| !address.as_ref().is_some_and(|address| self.open.contains_key(address)));
        let companions: Vec<&Source> = others.iter().map(|(_, other)| other).collect();
        let reading = Rc::new(Reading {
            analysis: Analysis::new(source, setting.dialect, &companions),
            addresses: [Some(address.clone())].into_iter().chain(others.into_iter().map(|(own, _)| own)).collect(),
            rival: setting.rival,
            version: *version,
        });
        let document = self.open.get_mut(address)?;
        (document.setting, document.reading) = (Some(setting), Some(reading.clone()));
        Some(reading)
    }
}

fn files_loaded(source: &Source, dialect: &'static Dialect) -> BTreeSet<PathBuf> {
    tools::files_loaded(source, dialect).into_iter().map(|(path, _)| path).collect()
}

fn has_word(text: &str, word: &str) -> bool {
    text.match_indices(word).any(|(at, _)| {
        !text[..at].ends_with(char::is_alphanumeric) && !text[at + word.len()..].starts_with(char::is_alphanumeric)
    })
}
