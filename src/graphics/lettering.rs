//! Labels, in the typefaces that this computer has.
//!
//! Letters are not smoothed, because programs rub a label out by drawing it again and fill up to its edges.

use super::{Bitmap, Brush, Font, Point, Rect, Surface, sin_cos_degrees};
use fontdb::{Database, Family, Query, Style, Weight};
use rustc_hash::FxHashMap;
use std::sync::{Arc, LazyLock, Mutex, PoisonError};

static INSTALLED: LazyLock<Database> = LazyLock::new(|| {
    let mut fonts = Database::new();
    fonts.load_system_fonts();
    fonts
});
static LOADED: LazyLock<Mutex<FxHashMap<fontdb::ID, Arc<fontdue::Font>>>> = LazyLock::new(Mutex::default);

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

#[derive(Clone)]
pub struct Lettering {
    pub face: String,
    /// Of a line; or if it is negative, of the letters' em.
    pub height: i32,
    /// Of an average letter; or 0 for the width that goes with the height.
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
    fn load(&self) -> Option<Arc<fontdue::Font>> {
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
        let id = INSTALLED.query(&Query { families: &families, weight, style, ..Query::default() })?;
        let mut loaded = LOADED.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(font) = loaded.get(&id) {
            return Some(font.clone());
        }
        let parse = |bytes: &[u8], collection_index| {
            fontdue::Font::from_bytes(bytes, fontdue::FontSettings { collection_index, ..Default::default() })
        };
        let font = Arc::new(INSTALLED.with_face_data(id, parse)?.ok()?);
        loaded.insert(id, font.clone());
        Some(font)
    }

    /// A line of text, as ones on zeros. With no typeface installed, it is in our own.
    pub fn render(&self, text: &str) -> Bitmap {
        let size = if self.height == 0 { 16 } else { self.height.saturating_abs().min(2000) };
        let (mut bitmap, baseline) =
            self.load().and_then(|font| self.render_in(&font, size as f32, text)).unwrap_or_else(|| {
                let font = Font {
                    width: if self.width == 0 { size / 2 } else { self.width.saturating_abs().min(2000) }.max(8),
                    height: size.max(8),
                    style: if self.italic { Font::ITALIC } else { 0 },
                };
                let whole = Rect::new(
                    0,
                    0,
                    font.measure(&text.chars().take(1000).collect::<String>()).min(LONGEST_LABEL),
                    font.height,
                );
                let mut bitmap = Bitmap::new(whole.width, whole.height);
                Surface::new(&mut bitmap, whole, 1).text((0, 0), text, font, &Brush::solid(1));
                (bitmap, font.baseline())
            });
        let whole = bitmap.bounds();
        for (y, _) in
            [(baseline + 1, self.underlined), (baseline * 2 / 3, self.struck)].into_iter().filter(|&(_, on)| on)
        {
            Surface::new(&mut bitmap, whole, 1).paint(Rect { y, height: (size / 16).max(1), ..whole }, 1);
        }
        bitmap
    }

    fn render_in(&self, font: &fontdue::Font, size: f32, text: &str) -> Option<(Bitmap, i32)> {
        let line = font.horizontal_line_metrics(1.0)?;
        // Some stand-ins claim less room for a line than Arial, whose height programs reckon with.
        let tall = (line.ascent - line.descent).clamp(1.117, 3.0);
        let em = if self.height < 0 { size } else { size / tall };
        let baseline = (em * (tall + line.descent)).round() as i32;
        let natural = || {
            AVERAGE_TEXT.chars().map(|letter| font.metrics(letter, em).advance_width).sum::<f32>()
                / AVERAGE_TEXT.len() as f32
        };
        let stretch =
            if self.width == 0 { 1.0 } else { self.width.saturating_abs().min(2000) as f32 / natural().max(0.1) };
        let mut width = 0.0;
        let place = |letter| {
            let left = width;
            width += stretch * font.metrics(letter, em).advance_width;
            (left < LONGEST_LABEL as f32).then_some((letter, left.round() as i32))
        };
        let letters: Vec<(char, i32)> = text.chars().filter(|letter| !letter.is_control()).map_while(place).collect();
        let whole = Rect::new(0, 0, width.ceil() as i32, (em * tall).round() as i32);
        let mut bitmap = Bitmap::new(whole.width, whole.height);
        let mut surface = Surface::new(&mut bitmap, whole, 1);
        for (letter, left) in letters {
            let (metrics, coverage) = font.rasterize(letter, em);
            let left = left + (stretch * metrics.xmin as f32).round() as i32;
            let top = baseline - metrics.height as i32 - metrics.ymin;
            for (y, row) in (top..).zip(coverage.chunks(metrics.width.max(1))) {
                for x in 0..(stretch * metrics.width as f32).ceil().min(LONGEST_LABEL as f32) as i32 {
                    if stretched_coverage(row, x, stretch) >= 100.0 {
                        surface.change((left + x, y), |_| 1);
                    }
                }
            }
        }
        Some((bitmap, baseline))
    }
}

/// How much ink a pixel has, of 255, when a row of a letter is stretched. Squeezing keeps the darkest of the pixels that
/// merge, so that no stem is lost.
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
        for (x, y) in (area.y..area.bottom()).flat_map(|y| (area.x..area.right()).map(move |x| (x, y))) {
            let (across, down) = turn((f64::from(x - at.0) + 0.5, f64::from(y - at.1) + 0.5), -sin);
            if let Some(pixel) = source.get((pivot.0 + across.floor() as i32, pivot.1 + down.floor() as i32)) {
                visit(self, (x, y), pixel);
            }
        }
    }
}
