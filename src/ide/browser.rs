//! Choosing a file. A disk image or an archive is entered as a folder is.

use super::actions::Action;
use super::popup::{Popup, PopupKind, Row};
use crate::source::Source;
use crate::storage::{self, Disk, Storage, reason};
use crate::ui::{LineEditor, fits_pattern, pattern_and_name};
use std::path::{Path, PathBuf};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    Open,
    SaveWorkspace,
    /// The text in the editor.
    SaveText,
    SavePicture,
    Film,
    /// The program has asked for a file, perhaps to write it.
    Answer {
        writes: bool,
    },
}

/// What a program has asked for: a pattern or a name to offer, under a title.
pub struct Question {
    pub title: String,
    pub wanted: String,
}

impl Purpose {
    fn title(self) -> &'static str {
        match self {
            Purpose::Open => "Open",
            Purpose::SaveWorkspace => "Save the workspace",
            Purpose::SaveText => "Save the text",
            Purpose::SavePicture => "Save the picture",
            Purpose::Film => "Save the film",
            Purpose::Answer { .. } => "Choose a file",
        }
    }

    /// The action that choosing a path leads to.
    pub fn action_for(self, path: PathBuf) -> Action {
        let is_entered = path.is_dir() || (self == Purpose::Open && Disk::is_image(&path));
        if is_entered { Action::Browse(self, Some(path)) } else { Action::Pick(self, path) }
    }
}

/// A row for each program on an image, and for each file there that cannot be read.
pub fn programs_on(image: &Path) -> Vec<Row> {
    let row = |source: Result<Source, String>| match source {
        Ok(source) => {
            let name = source.name.get(image.as_os_str().len() + 1..).unwrap_or(&source.name);
            let lines = source.text.lines().count();
            Row::new(name, Action::Pick(Purpose::Open, source.name.clone().into()))
                .noted(&format!("{lines} line{}", if lines == 1 { "" } else { "s" }))
        }
        Err(why) => Row::new(&why, Action::Nothing),
    };
    Source::gather(image, None).into_iter().map(row).collect()
}

fn files_in(folder: &Path, purpose: Purpose, pattern: &str) -> Vec<Row> {
    let mut names = match storage::list_folder(folder) {
        Ok(names) => names,
        Err(error) => return vec![Row::new(&reason(&error), Action::Browse(purpose, None))],
    };
    names.retain(|name| !name.starts_with('.') && !name.ends_with(".info"));
    names.retain(|name| name.ends_with('/') || fits_pattern(&name.to_lowercase(), pattern));
    names.sort_by_cached_key(|name| (!name.ends_with('/'), name.to_lowercase()));
    let row = |name: &String| {
        let action = purpose.action_for(folder.join(name));
        let is_image = matches!(action, Action::Browse(..)) && !name.ends_with('/');
        Row::new(name, action).noted(if is_image { "disk or archive" } else { "" })
    };
    names.iter().map(row).collect()
}

/// What is in a folder or on an image; with no place, in the nearest real folder to the current one.
pub fn listing(storage: &Storage, purpose: Purpose, place: Option<PathBuf>, asked: Option<&Question>) -> Popup {
    let (pattern, name) = pattern_and_name(asked.map_or("", |asked| &asked.wanted));
    let current = || storage.current().ancestors().find(|folder| folder.is_dir()).map(PathBuf::from);
    let place = place.or_else(current).unwrap_or_default();
    let place = dunce::canonicalize(&place).unwrap_or(place);
    let above = place.parent().map(|parent| Action::Browse(purpose, Some(parent.into())));
    let mut rows: Vec<Row> =
        above.iter().map(|above| Row::new("../", above.clone()).noted("the folder above")).collect();
    if place.is_dir() {
        rows.extend(files_in(&place, purpose, &pattern));
    } else {
        rows.push(Row::new("(the whole disk)", Action::Pick(purpose, place.clone())).noted("as if it were put in"));
        rows.extend(programs_on(&place));
    }
    let title = format!("{}: {}", asked.map_or(purpose.title(), |asked| &asked.title), place.display());
    Popup {
        back: above,
        name: LineEditor::holding(name),
        ..Popup::new(PopupKind::Browser(purpose, place), &title, rows)
    }
}
