//! The file requester. It is the user's own way about the disk, so it needs no permit; what is picked is granted.

use super::controls::{self, Buttons};
use super::{ToolContext, ToolOutcome, Touch};
use crate::graphics::{Font, Point, Rect, Surface};
use crate::storage;
use crate::ui::line_editor::LineEditor;
use crate::ui::{Key, border};
use std::path::PathBuf;

const ROW: i32 = 9;
const FONT: Font = Font::TOPAZ;

pub struct FileRequester {
    /// `None` while the volumes are listed.
    folder: Option<PathBuf>,
    /// Each volume's name, which ends in a colon, and its folder.
    volumes: Vec<(String, PathBuf)>,
    /// A folder's name ends in a slash.
    entries: Vec<String>,
    /// The first entry in view.
    top: usize,
    name: LineEditor,
    /// The pattern that listed files must match, in lower case.
    pattern: String,
    scrolling: bool,
    buttons: Buttons,
}

fn list_area(area: Rect) -> Rect {
    Rect::new(6, 14, area.width - 26, (area.height - 48) / ROW * ROW)
}

/// The pattern in lower case, and the name to offer, for what a program wants: a pattern with stars, or a name, or
/// nothing.
pub fn pattern_and_name(wanted: &str) -> (String, &str) {
    let wanted = wanted.rsplit(['/', '\\', ':']).next().unwrap_or_default();
    if wanted.contains('*') { (wanted.to_lowercase().replace("*.*", "*"), "") } else { ("*".into(), wanted) }
}

pub fn fits_pattern(name: &str, pattern: &str) -> bool {
    let parts: Vec<&str> = pattern.split('*').collect();
    let [first, middle @ .., last] = &parts[..] else { return name == pattern };
    let rest = name
        .strip_prefix(first)
        .and_then(|rest| middle.iter().try_fold(rest, |rest, part| Some(rest.split_once(part)?.1)));
    rest.is_some_and(|rest| rest.ends_with(last))
}

fn track(area: Rect) -> Rect {
    Rect { x: area.width - 16, width: 11, ..list_area(area) }
}

impl FileRequester {
    pub const SIZE: Point = (296, 165);

    pub fn new(folder: PathBuf, volumes: Vec<(String, PathBuf)>, wanted: &str) -> FileRequester {
        let (pattern, offered) = pattern_and_name(wanted);
        let (name, buttons) = (LineEditor::default(), Buttons::new(&["OK", "Volumes", "Parent", "Cancel"]));
        let mut requester = FileRequester {
            folder: None,
            volumes,
            entries: Vec::new(),
            top: 0,
            name,
            pattern,
            scrolling: false,
            buttons,
        };
        requester.enter(Some(folder));
        offered.chars().for_each(|letter| requester.name.press(Key::Char(letter)));
        requester
    }

    /// The file that the name stands for.
    pub fn path(&self) -> PathBuf {
        let name: String = self.name.text.iter().collect();
        let volume = self
            .volumes
            .iter()
            .find(|(volume, _)| name.get(..volume.len()).is_some_and(|start| start.eq_ignore_ascii_case(volume)));
        match volume {
            Some((volume, folder)) => folder.join(&name[volume.len()..]),
            None => self.folder.clone().unwrap_or_default().join(name),
        }
    }

    fn enter(&mut self, folder: Option<PathBuf>) {
        self.folder = folder.and_then(|folder| dunce::canonicalize(folder).ok());
        self.entries = match &self.folder {
            Some(folder) => storage::list_folder(folder).unwrap_or_default(),
            None => self.volumes.iter().map(|(name, _)| name.clone()).collect(),
        };
        self.entries.retain(|name| !name.starts_with('.') && !name.ends_with(".info"));
        self.entries.retain(|name| name.ends_with(['/', ':']) || fits_pattern(&name.to_lowercase(), &self.pattern));
        self.entries.sort_by_key(|name| !name.ends_with('/'));
        self.name.clear();
        (self.top, self.name.names) = (0, self.entries.clone());
        self.name.names.sort();
    }

    /// Goes into the folder that is named, or ends with the file.
    fn accept(&mut self) -> Option<ToolOutcome> {
        if self.path().is_dir() {
            self.enter(Some(self.path()));
        }
        (!self.name.text.is_empty()).then_some(ToolOutcome::Accept)
    }

    fn chosen(&self) -> Option<usize> {
        self.entries.iter().position(|entry| entry.chars().eq(self.name.text.iter().copied()))
    }

    fn choose(&mut self, index: usize, rows: usize) {
        if let Some(entry) = self.entries.get(index) {
            self.name.text = entry.chars().collect();
            self.name.cursor = self.name.text.len();
            self.top = self.top.clamp((index + 1).saturating_sub(rows), index);
        }
    }

    pub(super) fn touch(&mut self, touch: Touch, context: &ToolContext) -> Option<ToolOutcome> {
        let (list, track) = (list_area(context.area), track(context.area));
        let rows = (list.height / ROW).max(1) as usize;
        match (self.buttons.touch(touch, context.area, FONT), touch) {
            (Some(0), _) | (_, Touch::Key(Key::RETURN)) => return self.accept(),
            (Some(1), _) => self.enter(None),
            (Some(2), _) => self.enter(self.folder.as_ref().and_then(|folder| folder.parent()).map(PathBuf::from)),
            (Some(_), _) | (_, Touch::Close | Touch::Key(Key::ESCAPE)) => return Some(ToolOutcome::Cancel),
            (_, Touch::Key(Key::Up)) => self.choose(self.chosen().unwrap_or(0).saturating_sub(1), rows),
            (_, Touch::Key(Key::Down)) => self.choose(self.chosen().map_or(0, |index| index + 1), rows),
            (_, Touch::Key(Key::PageUp)) => self.top = self.top.saturating_sub(rows),
            (_, Touch::Key(Key::PageDown)) => self.top += rows,
            (_, Touch::Key(key)) => self.name.press(key),
            (_, Touch::Wheel(lines)) => self.top = self.top.saturating_add_signed(-lines as isize),
            // A folder opens at the first click, and a file is taken at the second.
            (_, Touch::Press(point)) if list.contains(point) => {
                let index = self.top + ((point.1 - list.y) / ROW) as usize;
                let again = self.chosen() == Some(index);
                self.choose(index, rows);
                if index < self.entries.len() && (again || self.path().is_dir()) {
                    return self.accept();
                }
            }
            (_, Touch::Press(point)) => self.scrolling = track.contains(point),
            (_, Touch::Release(_)) => self.scrolling = false,
            (_, Touch::Drag(_)) => {}
        }
        if let (true, Touch::Press((_, y)) | Touch::Drag((_, y))) = (self.scrolling, touch) {
            self.top = ((y - track.y).max(0) as usize * self.entries.len() / track.height.max(1) as usize)
                .saturating_sub(rows / 2);
        }
        self.top = self.top.min(self.entries.len().saturating_sub(rows));
        None
    }

    pub(super) fn draw(&self, surface: &mut Surface, context: &ToolContext) {
        let (area, list) = (context.area, list_area(context.area));
        let place: Vec<char> =
            self.folder.as_ref().map_or("Volumes".into(), |folder| folder.display().to_string()).chars().collect();
        let shown = place.len().saturating_sub((area.width - 12).max(0) as usize / 8);
        controls::label(surface, (6, 3), &String::from_iter(&place[shown..]), Font { style: Font::BOLD, ..FONT });
        border::bevel(surface, list.inset(-2, -1), false);
        let rows = (list.height / ROW).max(1) as usize;
        for (row, (index, entry)) in (0..).zip(self.entries.iter().enumerate().skip(self.top).take(rows)) {
            let place = Rect { y: list.y + row * ROW, height: ROW, ..list };
            if self.chosen() == Some(index) {
                controls::highlight(surface, place);
            }
            controls::label(surface, (place.x + 2, place.y + 1), FONT.clipped(entry, place.width - 4), FONT);
        }
        let total = self.entries.len().max(rows) as f64;
        let look =
            border::Look { active: true, pressed: None, scrolled: (self.top as f64 / total, rows as f64 / total) };
        border::draw_scroller(surface, track(area), &look);
        controls::field(surface, Rect::new(4, list.bottom() + 3, area.width - 8, 12), &self.name, FONT);
        self.buttons.draw(surface, area, FONT);
    }
}
