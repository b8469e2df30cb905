//! The record of who drew what.
//!
//! The record keeps a copy of each window's bitmap. After a primitive has drawn, the pixels that differ from the copy
//! are its stroke. They are kept as the bits that flipped, so one stroke serves to undo and to redo, and whatever can
//! be drawn in any dialect is replayed exactly.

use super::Level;
use crate::graphics::{Bitmap, Picture, Point, Rect};
use crate::ui::{Desktop, Handle};
use crate::vm::Vm;
use crate::vm::program::SiteRef;
use std::collections::VecDeque;
use std::ops::Range;

/// The oldest strokes are dropped to stay within this many bytes.
const MOST_BYTES: usize = 64 << 20;

/// Neighbouring pixels in which the same bits have flipped.
#[derive(Clone, Copy)]
struct Run {
    start: u32,
    length: u32,
    flipped: u32,
}

impl Run {
    fn pixels(self) -> Range<usize> {
        self.start as usize..(self.start + self.length) as usize
    }
}

pub struct Stroke {
    pub window: Handle,
    /// The word that drew it. It is empty if a turtle moved by itself.
    pub word: String,
    /// The calls that were open then, from the innermost outwards.
    pub levels: Vec<Level>,
    runs: Box<[Run]>,
    is_line: bool,
}

impl Stroke {
    /// The places in its window's bitmap of the pixels that it changed.
    pub fn pixels(&self) -> impl Iterator<Item = usize> {
        self.runs.iter().flat_map(|run| run.pixels())
    }

    /// A call's title is shared by many strokes, but is counted for each, since any of them may be the last to keep it.
    fn bytes(&self) -> usize {
        let titles: usize = self.levels.iter().filter_map(|level| level.title.as_ref()).map(|title| title.len()).sum();
        size_of::<Stroke>() + self.word.len() + size_of_val(&*self.runs) + size_of_val(&*self.levels) + titles
    }
}

#[derive(Default)]
pub struct Record {
    pub strokes: VecDeque<Stroke>,
    /// Changes whenever the strokes do.
    pub version: u64,
    /// Each window as the last stroke left it.
    copies: Vec<(Handle, Bitmap)>,
    /// The platform whose windows those are.
    platform: String,
    bytes: usize,
}

/// Brings a part of a copy up to date, and gives what changed.
fn differences(copy: &mut Bitmap, bitmap: &Bitmap, area: Rect) -> Vec<Run> {
    let (mut runs, area) = (Vec::<Run>::new(), area.intersect(bitmap.bounds()));
    for y in (area.y..area.bottom()).filter(|_| area.width > 0) {
        let start = (y * bitmap.bounds().width + area.x) as usize;
        let old = &mut copy.pixels_mut()[start..][..area.width as usize];
        let new = &bitmap.pixels()[start..][..area.width as usize];
        if old == new {
            continue;
        }
        let flips = (start as u32..).zip(old.iter().zip(new).map(|(old, new)| old ^ new));
        for (start, flipped) in flips.filter(|&(_, flipped)| flipped != 0) {
            match runs.last_mut().filter(|run| (run.start + run.length, run.flipped) == (start, flipped)) {
                Some(run) => run.length += 1,
                None => runs.push(Run { start, length: 1, flipped }),
            }
        }
        old.copy_from_slice(new);
    }
    runs
}

impl Record {
    /// What has been drawn since this was last asked, as strokes that nobody has drawn yet.
    fn take_drawing(&mut self, desktop: &mut Desktop) -> Vec<Stroke> {
        let fits = |(handle, copy): &(Handle, Bitmap)| {
            desktop.window(*handle).is_some_and(|window| window.bitmap().bounds() == copy.bounds())
        };
        // A window that has been closed or resized takes its strokes with it.
        for (gone, _) in self.copies.extract_if(.., |copy| !fits(copy)) {
            self.strokes.retain(|stroke| stroke.window != gone);
            (self.bytes, self.version) = (self.strokes.iter().map(Stroke::bytes).sum(), self.version + 1);
        }
        let mut strokes = Vec::new();
        for window in
            desktop.windows.iter_mut().filter(|window| window.handle != Handle::COMMAND && window.tool.is_none())
        {
            match (self.copies.iter_mut().find(|(handle, _)| *handle == window.handle), window.drawn.take()) {
                (None, _) => self.copies.push((window.handle, window.bitmap().clone())),
                (Some((_, copy)), Some(area)) => {
                    let (runs, is_line) = (differences(copy, window.bitmap(), area).into(), area != copy.bounds());
                    strokes.push(Stroke {
                        window: window.handle,
                        word: String::new(),
                        levels: Vec::new(),
                        runs,
                        is_line,
                    });
                }
                (Some(_), None) => {}
            }
        }
        strokes.retain(|stroke| !stroke.runs.is_empty());
        strokes
    }

    fn add(&mut self, stroke: Stroke) {
        (self.bytes, self.version) = (self.bytes + stroke.bytes(), self.version + 1);
        self.strokes.push_back(stroke);
        while self.bytes > MOST_BYTES
            && let Some(oldest) = self.strokes.pop_front()
        {
            self.bytes -= oldest.bytes();
        }
    }

    /// The windows as they are after all the strokes.
    pub fn pictures(&self) -> &[(Handle, Bitmap)] {
        &self.copies
    }

    /// Takes pictures from how they were after one number of strokes to how they were after another.
    pub fn wind(&self, pictures: &mut [(Handle, Bitmap)], from: usize, to: usize) {
        for stroke in self.strokes.range(from.min(to)..from.max(to)) {
            for (_, bitmap) in pictures.iter_mut().filter(|(handle, _)| *handle == stroke.window) {
                for run in &stroke.runs {
                    bitmap.pixels_mut()[run.pixels()].iter_mut().for_each(|pixel| *pixel ^= run.flipped);
                }
            }
        }
    }

    /// The index of the stroke that is seen within a distance of a point, in a window's picture as it was after so many
    /// strokes. A line is preferred to a fill or a label, and then the nearest.
    pub fn stroke_near(
        &self,
        (window, picture): &(Handle, Bitmap),
        count: usize,
        (x, y): Point,
        reach: i32,
    ) -> Option<usize> {
        let ground = Picture::of(picture, |pixel| pixel).commonest_colour();
        let around = (-reach..=reach).flat_map(|dy| (-reach..=reach).map(move |dx| (dx, dy)));
        let mut unexplained: Vec<(usize, i32)> = around
            .filter(|&(dx, dy)| picture.get((x + dx, y + dy)).is_some_and(|pixel| pixel != ground))
            .map(|(dx, dy)| (((y + dy) * picture.bounds().width + x + dx) as usize, dx * dx + dy * dy))
            .collect();
        let mut found = Vec::new();
        for (index, stroke) in self.strokes.range(..count).enumerate().rev().filter(|(_, it)| it.window == *window) {
            let has_changed = |&mut (place, _): &mut (usize, i32)| {
                let next = stroke.runs.partition_point(|run| run.pixels().end <= place);
                stroke.runs.get(next).is_some_and(|run| run.pixels().contains(&place))
            };
            found.extend(
                unexplained.extract_if(.., has_changed).map(|(_, distance)| (!stroke.is_line, distance, index)),
            );
        }
        found.into_iter().min().map(|(.., index)| index)
    }
}

impl Vm {
    /// Records what has been drawn since this was last called, as the work of the primitive at a site.
    pub(super) fn record_drawing(&mut self, site: Option<SiteRef>) {
        let Some(record) = self.debugger.as_mut().map(|debugger| &mut debugger.record) else { return };
        let platform = &self.spoken.profile.computer.platform;
        if record.platform != *platform {
            *record = Record { platform: platform.clone(), version: record.version + 1, ..Record::default() };
        }
        for mut stroke in record.take_drawing(&mut self.machine.desktop) {
            if let Some(site) = site {
                stroke.word = self.heap.plain_text(site.call.spelled).unwrap_or_default();
                stroke.levels = self.levels_from(self.locate(site).origin);
            }
            self.debugger.iter_mut().zip([stroke]).for_each(|(debugger, stroke)| debugger.record.add(stroke));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::graphics::Brush;
    use crate::ui::Flags;

    #[test]
    fn any_drawing_is_wound_back_and_forth_exactly_within_the_budget() {
        let (mut desktop, mut record, mut random) =
            (Desktop::default(), Record::default(), fastrand::Rng::with_seed(1994));
        let window =
            desktop.open_window(Handle::HOME, Rect::new(0, 0, 16, 16), Flags::BORDERLESS, String::new()).unwrap();
        let mut pictures = Vec::new();
        for _ in 0..300 {
            let strokes = record.take_drawing(&mut desktop);
            pictures.extend((pictures.is_empty() || !strokes.is_empty()).then(|| record.pictures().to_vec()));
            // Long words stand in for large strokes.
            strokes.into_iter().for_each(|stroke| record.add(Stroke { word: " ".repeat(1 << 20), ..stroke }));
            let [from, to] = [(); 2].map(|()| (random.i32(0..16).into(), random.i32(0..16).into()));
            desktop.window_mut(window).unwrap().surface().line(from, to, &mut Brush::solid(random.u32(0..2)));
        }
        let (count, mut wound) = (record.strokes.len(), record.pictures().to_vec());
        assert!(count == 63 && pictures.len() > 100);
        let mut at = count;
        for to in [0, 40, 39, count] {
            record.wind(&mut wound, std::mem::replace(&mut at, to), to);
            assert!(wound == pictures[pictures.len() - 1 - count + to]);
        }
    }
}
