//! The picture as a file, and the record of the turtles' lines from which one kind of file is made.

use super::{Machine, OpenTurtle, PictureFormat, Platform};
use crate::graphics::{Picture, Segment};
use crate::storage::{self, has_suffix};
use crate::ui::{Handle, Window};
use rustc_hash::FxHashMap;
use std::fmt::Write;
use std::io;
use std::path::Path;

const COMMON_SUFFIXES: [&str; 4] = ["png", "bmp", "gif", "svg"];
/// Lines beyond this many are not recorded.
const MOST_STROKES: usize = 1 << 20;

/// The records that are being kept of the drawing.
pub struct Recording {
    /// The turtles' lines, for SVG files and `--turtle-path`.
    pub track: Option<Track>,
    /// Whether the debugger is recording what is drawn, and so is helped by knowing where lines go.
    pub is_for_debugger: bool,
}

impl Recording {
    pub(super) fn new(tracks: bool) -> Recording {
        Recording { track: tracks.then(Track::default), is_for_debugger: false }
    }
}

struct Stroke {
    segment: Segment,
    /// Its ends in the turtle's own coordinates.
    steps: [(f64, f64); 2],
    window: Handle,
}

#[derive(Default)]
pub struct Track {
    strokes: Vec<Stroke>,
    /// How many strokes there were when the display was last changed, and when each window was last cleared.
    hidden: usize,
    cleared: FxHashMap<Handle, usize>,
}

impl Track {
    /// Adds what a turtle has just drawn.
    #[cold]
    pub fn record(&mut self, open: &OpenTurtle, segments: Vec<Segment>) {
        let stroke = |segment: Segment| Stroke {
            steps: segment.ends.map(|end| open.turtle.frame.to_steps(end)),
            segment,
            window: open.window,
        };
        self.strokes.extend(segments.into_iter().take(MOST_STROKES - self.strokes.len()).map(stroke));
    }

    pub fn hide(&mut self, window: Handle) {
        self.cleared.insert(window, self.strokes.len());
    }

    pub(super) fn hide_all(&mut self) {
        self.hidden = self.strokes.len();
    }

    fn shown(&self) -> impl Iterator<Item = &Stroke> {
        let strokes = self.strokes.iter().enumerate().skip(self.hidden);
        strokes
            .filter(|(index, stroke)| self.cleared.get(&stroke.window).is_none_or(|cleared| index >= cleared))
            .map(|(_, stroke)| stroke)
    }
}

/// The format of some computer's that a name's suffix asks for.
fn computers_format(path: &Path, platforms: &[&dyn Platform]) -> Option<&'static PictureFormat> {
    let mut formats = platforms.iter().flat_map(|platform| platform.description().picture_formats);
    formats.find(|format| has_suffix(path, format.suffixes))
}

/// Whether a name has the suffix of a format in which screenshots are saved.
pub fn is_picture_name(path: &Path, platforms: &[&dyn Platform]) -> bool {
    has_suffix(path, &COMMON_SUFFIXES) || computers_format(path, platforms).is_some()
}

impl Machine {
    /// Every line that has been drawn, one to a row, in turtle steps.
    pub fn turtle_path(&self) -> String {
        let short = |number: f64| (number * 1000.0).round() / 1000.0 + 0.0;
        let row = |&Stroke { steps: [from, to], .. }: &Stroke| {
            format!("{} {} {} {}\n", short(from.0), short(from.1), short(to.0), short(to.1))
        };
        self.recording.track.iter().flat_map(|track| &track.strokes).map(row).collect()
    }

    pub fn screenshot(&mut self) -> Picture {
        self.displays.platform.screenshot(self, false)
    }

    /// Where turtles have no shape of their own, each is shown as a triangle in its pen.
    pub(super) fn screenshot_with_turtles(&mut self) -> Picture {
        if self.desktop.canvas_window.is_some() {
            self.place_sprites();
            return self.displays.platform.screenshot(self, true);
        }
        for open in &self.turtles.all {
            let windows = self.desktop.windows.iter_mut().filter(|window| window.handle == open.window);
            windows.for_each(|window| window.sprites.push((open.turtle.triangle(), open.turtle.brush.fore)));
        }
        let picture = self.displays.platform.screenshot(self, true);
        self.desktop.windows.iter_mut().for_each(|window| window.sprites.clear());
        picture
    }

    /// Saves the picture in a file that the user has named.
    pub fn save_screenshot(&mut self, path: &Path) -> io::Result<()> {
        storage::write_whole(path, &self.picture_file(path)?)
    }

    /// The picture, in the format that a name's suffix asks for.
    pub(super) fn picture_file(&mut self, path: &Path) -> io::Result<Vec<u8>> {
        let picture =
            if self.options.screenshots_show_turtles { self.screenshot_with_turtles() } else { self.screenshot() };
        let suffix = path.extension().unwrap_or_default().to_ascii_lowercase();
        Ok(match suffix.to_str() {
            Some("bmp") => picture.to_bmp()?,
            Some("gif") => picture.to_gif(&Default::default(), None)?,
            Some("svg") => self.svg(&picture).into_bytes(),
            _ => match computers_format(path, &self.displays.platforms) {
                Some(format) => (format.encode)(&picture),
                None => picture.to_png(None)?,
            },
        })
    }

    /// The lines that are in a screenshot, on its commonest colour.
    fn svg(&self, picture: &Picture) -> String {
        let (Picture { width, height, .. }, paper) = (picture, picture.commonest_colour());
        let mut file = format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" viewBox=\"-.5 -.5 {width} {height}\" \
             fill=\"none\" stroke-linecap=\"round\" stroke-linejoin=\"round\">\n\
             <rect x=\"-.5\" y=\"-.5\" width=\"{width}\" height=\"{height}\" fill=\"#{paper:06x}\""
        );
        let (scale, pens) =
            (self.displays.platform.description().canvas_magnification, self.displays.platform.pens(&self.desktop));
        let mut last = None;
        for stroke in self.recording.track.iter().flat_map(Track::shown) {
            let Some((window, corner)) = self.place_in_screenshot(stroke.window) else { continue };
            let Segment { ends, brush } = &stroke.segment;
            let by_palette = || {
                self.desktop.screen(window.screen).map_or(0, |screen| screen.palette.colour(brush.fore & screen.mask()))
            };
            let colour = if brush.erases() {
                paper
            } else {
                pens.iter().find(|pen| pen.0 == brush.fore).map_or_else(by_palette, |pen| pen.1)
            };
            let [from, to] = ends.map(|(x, y)| {
                [x + f64::from(corner.0), y + f64::from(corner.1)]
                    .map(|at| at * scale + (scale - 1.0) / 2.0)
                    .map(|at| (at * 100.0).round() / 100.0 + 0.0)
            });
            let style = (colour, brush.width.max(1.0) * scale);
            // Writing to a string cannot fail.
            if last != Some((style, from)) {
                let opened = if last.is_some() { "\"" } else { "" };
                _ = write!(
                    file,
                    "{opened}/>\n<path stroke=\"#{colour:06x}\" stroke-width=\"{}\" d=\"M{} {}",
                    style.1, from[0], from[1]
                );
            }
            _ = write!(file, "L{} {}", to[0], to[1]);
            last = Some((style, to));
        }
        file + if last.is_some() { "\"" } else { "" } + "/>\n</svg>\n"
    }

    /// A window, and the corner of what is drawn in it, if that is in the screenshot.
    fn place_in_screenshot(&self, window: Handle) -> Option<(&Window, (i32, i32))> {
        let (desktop, window) = (&self.desktop, self.desktop.window(window)?);
        match desktop.canvas_window {
            Some(canvas) => (canvas == window.handle).then_some((window, (0, 0))),
            None => (window.screen == desktop.front_screen())
                .then(|| (window, window.drawing_area().moved(window.rect.corner()).corner())),
        }
    }
}
