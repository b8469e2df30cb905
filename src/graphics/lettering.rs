//! Labels, in the typefaces that this computer has, or else in ours.
//!
//! Letters are not smoothed, because programs rub a label out by drawing it again and fill up to its edges.

use super::typefaces::{self, INSTALLED, Spacing, Typeface};
use super::{Bitmap, Point, Rect, Surface, sin_cos_degrees};
use fontdb::{Family, Query, Style, Weight};
use rustc_hash::FxHashMap;
use std::cell::RefCell;

// Stand-ins for Windows's typefaces, those of the same widths first.
const SANS: [&str; 7] = ["Arial", "Liberation Sans", "Arimo", "Nimbus Sans", "Helvetica", "DejaVu Sans", "Noto Sans"];
const SERIF: [&str; 7] =
    ["Times New Roman", "Liberation Serif", "Tinos", "Nimbus Roman", "Times", "DejaVu Serif", "Noto Serif"];
const FIXED: [&str; 6] =
    ["Courier New", "Liberation Mono", "Cousine", "Nimbus Mono PS", "DejaVu Sans Mono", "Noto Sans Mono"];
/// The faces that came with Windows and its office programs, which programs take for granted.
const WINDOWS_FACES: &str = "Arial,Arial Black,Arial Narrow,Book Antiqua,Bookman Old Style,Calibri,Cambria,\
    Century Gothic,Comic Sans MS,Consolas,Courier,Courier New,Fixedsys,Garamond,Georgia,Impact,Lucida Console,\
    Lucida Sans Unicode,Microsoft Sans Serif,Modern,Monotype Corsiva,MS Sans Serif,MS Serif,Palatino Linotype,Roman,Script,\
    Segoe UI,Small Fonts,Symbol,System,Tahoma,Terminal,Times New Roman,Trebuchet MS,Verdana,Webdings,Wingdings";
/// Windows takes the average width of a letter over English text, of which this has about the right mixture.
const AVERAGE_TEXT: &str = "the rain in the north is said to fall more on cold days ";
const LONGEST_LABEL: i32 = 8192;

/// The most letterings whose letters are kept, and the most letters of each.
const MOST_KEPT: usize = 16;
const MOST_LETTERS: usize = 1024;

thread_local! {
    /// The letterings that have been used lately, the latest last.
    static KEPT: RefCell<Vec<(Lettering, Type)>> = const { RefCell::new(Vec::new()) };
}

/// A typeface at one size, with the letters that have been shaped so far.
struct Type {
    font: Typeface,
    em: f32,
    stretch: f32,
    height: i32,
    baseline: i32,
    letters: FxHashMap<char, Letter>,
}

struct Letter {
    advance: f32,
    /// Its runs of ink, from where it starts on the top of the line.
    runs: Vec<Rect>,
}

#[derive(Clone, PartialEq)]
pub struct Lettering {
    pub face: String,
    /// The height of a line; or if it is negative, that of the letters' em.
    pub height: i32,
    /// The width of an average letter; or 0 for the width that goes with the height.
    pub width: i32,
    pub weight: i32,
    pub italic: bool,
    pub underlined: bool,
    pub struck: bool,
}

/// The faces that are installed, and Windows's own, for which there are stand-ins.
pub fn known_faces() -> Vec<&'static str> {
    let installed = INSTALLED.faces().filter_map(|face| Some(face.families.first()?.0.as_str()));
    let mut names: Vec<&str> = installed.chain(WINDOWS_FACES.split(',')).collect();
    names.sort_unstable();
    names.dedup();
    names
}

/// Windows's faces are known without looking at what is installed.
pub fn is_known_face(name: &str) -> bool {
    let is_meant = |face: &str| face.eq_ignore_ascii_case(name);
    WINDOWS_FACES.split(',').any(is_meant) || known_faces().into_iter().any(is_meant)
}

impl Lettering {
    fn load(&self) -> Typeface {
        let name = self.face.to_lowercase();
        let has = |parts: &[&str]| parts.iter().any(|part| name.contains(part));
        let stand_ins: &[&str] = match () {
            () if has(&["courier", "fixed", "terminal", "console", "consolas", "mono"]) => &FIXED,
            () if has(&["times", "roman", "georgia", "garamond", "book", "ms serif"]) => &SERIF,
            () => &SANS,
        };
        let own = INSTALLED
            .faces()
            .flat_map(|face| &face.families)
            .map(|(family, _)| family.as_str())
            .find(|family| family.to_lowercase() == name);
        let families: Vec<Family> = own.iter().chain(stand_ins).chain(&SANS).map(|name| Family::Name(name)).collect();
        let (weight, style) = (
            if self.weight >= 600 { Weight::BOLD } else { Weight::NORMAL },
            if self.italic { Style::Italic } else { Style::Normal },
        );
        let id = INSTALLED.query(&Query { families: &families, weight, style, ..Query::default() });
        let spacing = if stand_ins == FIXED { Spacing::Fixed } else { Spacing::Proportional };
        id.and_then(typefaces::installed).unwrap_or_else(|| typefaces::our_own(spacing))
    }

    /// A line of text, as ones on zeros.
    pub fn render(&self, text: &str) -> Bitmap {
        let size = if self.height == 0 { 16 } else { self.height.saturating_abs().min(2000) };
        let (mut bitmap, baseline) = self.with_type(size as f32, |kept| kept.render(text));
        let whole = bitmap.bounds();
        for (y, _) in
            [(baseline + 1, self.underlined), (baseline * 2 / 3, self.struck)].into_iter().filter(|&(_, on)| on)
        {
            Surface::new(&mut bitmap, whole, 1).paint(Rect { y, height: (size / 16).max(1), ..whole }, 1);
        }
        bitmap
    }

    fn with_type<T>(&self, size: f32, work: impl FnOnce(&mut Type) -> T) -> T {
        KEPT.with_borrow_mut(|kept| {
            let known = kept.iter().rposition(|(other, _)| other == self).map(|index| kept.remove(index));
            let mut latest = known.unwrap_or_else(|| (self.clone(), self.type_of(self.load(), size)));
            let done = work(&mut latest.1);
            kept.drain(..kept.len().saturating_sub(MOST_KEPT - 1));
            kept.push(latest);
            done
        })
    }

    fn type_of(&self, font: Typeface, size: f32) -> Type {
        let (ascent, descent) =
            font.horizontal_line_metrics(1.0).map_or((0.9, -0.2), |line| (line.ascent, line.descent));
        // Some stand-ins claim less room for a line than Arial, whose height programs reckon with.
        let tall = (ascent - descent).clamp(1.117, 3.0);
        let em = if self.height < 0 { size } else { size / tall };
        let baseline = (em * (tall + descent)).round() as i32;
        let natural = || {
            AVERAGE_TEXT.chars().map(|letter| font.metrics(letter, em).advance_width).sum::<f32>()
                / AVERAGE_TEXT.len() as f32
        };
        let stretch =
            if self.width == 0 { 1.0 } else { self.width.saturating_abs().min(2000) as f32 / natural().max(0.1) };
        Type { font, em, stretch, height: (em * tall).round() as i32, baseline, letters: FxHashMap::default() }
    }
}

impl Type {
    /// A line of text, and its baseline.
    fn render(&mut self, text: &str) -> (Bitmap, i32) {
        if self.letters.len() > MOST_LETTERS {
            self.letters.clear();
        }
        let (mut width, mut placed) = (0.0, Vec::with_capacity(text.len().min(LONGEST_LABEL as usize)));
        for letter in text.chars().filter(|letter| !letter.is_control()) {
            if !self.letters.contains_key(&letter) {
                self.letters.insert(letter, self.shape(letter));
            }
            let left: f32 = width;
            width += self.letters[&letter].advance;
            if left >= LONGEST_LABEL as f32 {
                break;
            }
            placed.push((letter, left.round() as i32));
        }
        let mut bitmap = Bitmap::new(width.ceil() as i32, self.height);
        for (letter, left) in placed {
            for run in &self.letters[&letter].runs {
                let run = run.moved((left, 0)).intersect(bitmap.bounds());
                if run.width > 0 && run.height > 0 {
                    let start = bitmap.index(run.corner());
                    bitmap.pixels[start..][..run.width as usize].fill(1);
                }
            }
        }
        (bitmap, self.baseline)
    }

    fn shape(&self, letter: char) -> Letter {
        let other = (!self.font.has_glyph(letter)).then(|| typefaces::having(letter, Spacing::Proportional));
        let (metrics, coverage) = other.as_ref().unwrap_or(&self.font).rasterize(letter, self.em);
        let left = (self.stretch * metrics.xmin as f32).round() as i32;
        let top = self.baseline - metrics.height as i32 - metrics.ymin;
        let width = (self.stretch * metrics.width as f32).ceil().min(LONGEST_LABEL as f32) as i32;
        let mut runs: Vec<Rect> = Vec::new();
        for (y, row) in (top..).zip(coverage.chunks(metrics.width.max(1))) {
            for x in (0..width).filter(|&x| stretched_coverage(row, x, self.stretch) >= 100.0) {
                match runs.last_mut().filter(|run| (run.right(), run.y) == (left + x, y)) {
                    Some(run) => run.width += 1,
                    None => runs.push(Rect::new(left + x, y, 1, 1)),
                }
            }
        }
        Letter { advance: self.stretch * metrics.advance_width, runs }
    }
}

/// How much ink a pixel has, of 255, when a row of a letter is stretched. Squeezing keeps the darkest of the pixels
/// that merge, so that no stem is lost.
fn stretched_coverage(row: &[u8], x: i32, stretch: f32) -> f32 {
    let ink =
        |column: i32| usize::try_from(column).ok().and_then(|column| row.get(column)).map_or(0.0, |&ink| ink.into());
    if stretch <= 1.0 {
        return ((x as f32 / stretch) as i32..((x + 1) as f32 / stretch) as i32).map(ink).fold(0.0, f32::max);
    }
    let at = (x as f32 + 0.5) / stretch - 0.5;
    let (column, share) = (at.floor() as i32, at - at.floor());
    ink(column) * (1.0 - share) + ink(column + 1) * share
}

impl Surface<'_> {
    /// Visits each pixel that a bitmap covers when it is turned clockwise about its point `pivot`, which is at `at`.
    pub fn turned(
        &mut self,
        source: &Bitmap,
        pivot: Point,
        at: Point,
        degrees: f64,
        mut visit: impl FnMut(&mut Self, Point, u32),
    ) {
        let ((sin, cos), size) = (sin_cos_degrees(degrees), source.bounds());
        let turn = |(x, y): (f64, f64), sin: f64| (x * cos - y * sin, x * sin + y * cos);
        let corners = [(0, 0), (size.width, 0), (0, size.height), (size.width, size.height)]
            .map(|(x, y)| turn(((x - pivot.0).into(), (y - pivot.1).into()), sin))
            .map(|(x, y)| (at.0.saturating_add(x as i32), at.1.saturating_add(y as i32)));
        let (xs, ys) = (corners.map(|corner| corner.0).into_iter(), corners.map(|corner| corner.1).into_iter());
        let (low, high) = (xs.clone().min().zip(ys.clone().min()).unwrap_or(at), xs.max().zip(ys.max()).unwrap_or(at));
        let area = Rect::spanning(low, high).inset(-1, -1).intersect(self.bounds());
        // Turning is linear, so a step along a row is one step in the source, which whole numbers can add up.
        let fixed = |(x, y): (f64, f64)| ((x * ONE) as i64, (y * ONE) as i64);
        let step = fixed(turn((1.0, 0.0), -sin));
        for y in area.y..area.bottom() {
            let (across, down) = fixed(turn((f64::from(area.x - at.0) + 0.5, f64::from(y - at.1) + 0.5), -sin));
            let (across, down) = (across + (i64::from(pivot.0) << POINT), down + (i64::from(pivot.1) << POINT));
            let [(first, last), (from, to)] = [(across, step.0, size.width), (down, step.1, size.height)]
                .map(|(start, step, size)| steps_inside(start, step, size));
            for count in first.max(from).max(0)..=last.min(to).min(i64::from(area.width) - 1) {
                let (column, row) = ((across + count * step.0) >> POINT, (down + count * step.1) >> POINT);
                visit(self, (area.x + count as i32, y), source.pixels[source.index((column as i32, row as i32))]);
            }
        }
    }
}

/// The binary places of a position in a bitmap that is being turned.
const POINT: u32 = 40;
const ONE: f64 = (1_u64 << POINT) as f64;

/// The first and last number of steps from `start` that end within so many pixels.
fn steps_inside(start: i64, step: i64, pixels: i32) -> (i64, i64) {
    let end = (i64::from(pixels) << POINT) - 1;
    match step {
        0 if (0..=end).contains(&start) => (0, i64::MAX),
        0 => (0, -1),
        1.. => (-start.div_euclid(step), (end - start).div_euclid(step)),
        _ => (-(end - start).div_euclid(-step), start.div_euclid(-step)),
    }
}
