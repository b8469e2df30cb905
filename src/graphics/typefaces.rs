//! The outline typefaces: two that are built in, for Latin, Greek and Cyrillic, and those that this computer has.

use fontdb::{Database, FaceInfo, ID, Style, Weight};
use rustc_hash::FxHashMap;
use std::cell::RefCell;
use std::rc::Rc;
use std::sync::{Arc, LazyLock, Mutex, MutexGuard, PoisonError};

pub type Typeface = Arc<fontdue::Font>;

pub static INSTALLED: LazyLock<Database> = LazyLock::new(|| {
    let mut fonts = Database::new();
    fonts.load_system_fonts();
    fonts
});
static SANS: LazyLock<Typeface> =
    LazyLock::new(|| built_in(include_bytes!("../../assets/fonts/LiberationSans-Regular.ttf")));
static FIXED: LazyLock<Typeface> =
    LazyLock::new(|| built_in(include_bytes!("../../assets/fonts/LiberationMono-Regular.ttf")));
static LOADED: LazyLock<Mutex<FxHashMap<ID, Typeface>>> = LazyLock::new(Mutex::default);

/// The most glyphs that are kept, and the most bytes of one.
const MOST_GLYPHS: usize = 8192;
const LARGEST_KEPT: usize = 4096;

thread_local! {
    static GLYPHS: RefCell<FxHashMap<(char, Spacing, u32), Rc<Glyph>>> = RefCell::default();
    /// The installed face that has been chosen for a letter, if any has it.
    static FALLBACKS: RefCell<FxHashMap<char, Option<ID>>> = RefCell::default();
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Spacing {
    Proportional,
    Fixed,
}

/// A letter at one size, with how much ink each of its pixels has, of 255.
pub struct Glyph {
    pub metrics: fontdue::Metrics,
    pub coverage: Vec<u8>,
}

fn parse(bytes: &[u8], collection_index: u32) -> Option<Typeface> {
    let settings = fontdue::FontSettings { collection_index, load_substitutions: false, ..Default::default() };
    fontdue::Font::from_bytes(bytes, settings).ok().map(Arc::new)
}

fn built_in(bytes: &[u8]) -> Typeface {
    parse(bytes, 0).expect("the embedded font is sound")
}

fn loaded() -> MutexGuard<'static, FxHashMap<ID, Typeface>> {
    LOADED.lock().unwrap_or_else(PoisonError::into_inner)
}

pub fn installed(id: ID) -> Option<Typeface> {
    let known = loaded().get(&id).cloned();
    known.or_else(|| INSTALLED.with_face_data(id, parse)?.inspect(|face| drop(loaded().insert(id, face.clone()))))
}

pub fn our_own(spacing: Spacing) -> Typeface {
    if spacing == Spacing::Fixed { FIXED.clone() } else { SANS.clone() }
}

/// The installed face to take a letter from. fontdue reads every outline of a face at once, so one that is loaded
/// already is preferred, and then a plain one with few glyphs.
fn choose_fallback(letter: char) -> Option<ID> {
    let glyphs_if_it_has_letter = |bytes: &[u8], index| {
        let face = ttf_parser::Face::parse(bytes, index).ok()?;
        face.glyph_bounding_box(face.glyph_index(letter)?).map(|_| face.number_of_glyphs())
    };
    let rank = |face: &FaceInfo| {
        let glyphs = INSTALLED.with_face_data(face.id, glyphs_if_it_has_letter)??;
        let is_plain = face.weight == Weight::NORMAL && face.style == Style::Normal;
        let is_sans = ["Sans", "Hei", "Gothic"].iter().any(|part| face.post_script_name.contains(part));
        Some(((!is_plain, !loaded().contains_key(&face.id), !is_sans, glyphs), face.id))
    };
    let is_loaded_and_has_it = |(_, face): &(&ID, &Typeface)| face.has_glyph(letter);
    let at_hand = loaded().iter().filter(is_loaded_and_has_it).map(|(&id, _)| id).min();
    at_hand.or_else(|| INSTALLED.faces().filter_map(rank).min().map(|(_, id)| id))
}

/// A face that has a letter: ours, or else one that is installed. If none has it, ours shows an empty box.
pub fn having(letter: char, spacing: Spacing) -> Typeface {
    let own = our_own(spacing);
    if own.has_glyph(letter) || letter.is_control() {
        return own;
    }
    let id = FALLBACKS.with_borrow_mut(|known| *known.entry(letter).or_insert_with(|| choose_fallback(letter)));
    id.and_then(installed).unwrap_or(own)
}

pub fn glyph(letter: char, spacing: Spacing, em: f32) -> Rc<Glyph> {
    let key = (letter, spacing, em.to_bits());
    GLYPHS.with_borrow_mut(|glyphs| {
        if let Some(glyph) = glyphs.get(&key) {
            return glyph.clone();
        }
        let (metrics, coverage) = having(letter, spacing).rasterize(if letter.is_control() { ' ' } else { letter }, em);
        let glyph = Rc::new(Glyph { metrics, coverage });
        if glyphs.len() >= MOST_GLYPHS {
            glyphs.clear();
        }
        glyphs.extend((glyph.coverage.len() <= LARGEST_KEPT).then(|| (key, glyph.clone())));
        glyph
    })
}
