//! The debugger's work on the picture: finding who drew a line, marking that line, and winding the drawing back and
//! forth.

use super::Pane;
use crate::graphics::{Bitmap, OPAQUE, Point, Rect, Surface};
use crate::machine::Overlay;
use crate::ui::Handle;
use crate::value::Origin;
use crate::vm::{Stroke, Vm};

/// How near to a line a click must be, in the window's pixels.
const REACH: f64 = 5.0;
/// A stroke that changed more pixels than this is a fill or a clearing, and is not marked.
const MOST_MARKED: usize = 20_000;

/// Has the windows' screens drawn again.
fn refresh_windows(vm: &mut Vm) {
    for index in 0..vm.machine.ide.replay.len() {
        vm.machine.desktop.window_mut(vm.machine.ide.replay[index].0);
    }
}

pub fn end_replay(vm: &mut Vm) {
    refresh_windows(vm);
    vm.machine.ide.replay.clear();
}

impl Pane {
    pub(super) fn stroke<'a>(&self, vm: &'a Vm) -> Option<&'a Stroke> {
        vm.debugger.as_ref()?.record.strokes.get(self.picked?)
    }

    /// Gives the line that drew the stroke. Where a procedure with no source drew it, that is the nearest caller's
    /// line.
    fn choose_stroke(&mut self, vm: &Vm, index: Option<usize>) -> Origin {
        (self.picked, self.tops) = (index, [0; 3]);
        let levels = self.stroke(vm).map_or(&[][..], |stroke| &stroke.levels);
        self.level = levels.iter().position(|level| level.origin.is_known()).unwrap_or(0);
        levels.get(self.level).map_or(Origin::UNKNOWN, |level| level.origin)
    }

    /// Shows the picture as it was after so many strokes. Gives the line that drew the last of them.
    pub(super) fn wind(&mut self, vm: &mut Vm, count: usize) -> Option<Origin> {
        let is_still = vm.is_paused() || vm.is_at_prompt();
        let record = &vm.debugger.as_ref().filter(|_| is_still)?.record;
        let (all, replay) = (record.strokes.len(), &mut vm.machine.ide.replay);
        if self.wound_to.is_none() {
            *replay = record.pictures().to_vec();
        }
        record.wind(replay, self.wound_to.unwrap_or(all), count.min(all));
        self.wound_to = Some(count).filter(|&count| count < all);
        if self.wound_to.is_some() {
            refresh_windows(vm)
        } else {
            end_replay(vm)
        }
        Some(self.choose_stroke(vm, count.min(all).checked_sub(1)))
    }

    /// Picks the stroke at a point of a desktop window, and gives the line that drew it. A running program keeps its
    /// clicks.
    pub fn pick(&mut self, vm: &mut Vm, desktop_window: Handle, point: Point) -> Option<Origin> {
        let record = &vm.debugger.as_ref().filter(|_| vm.is_paused() || vm.is_at_prompt())?.record;
        let mut views = vm.machine.canvas_views().into_iter();
        let (window, _, view) =
            views.find(|(_, shown_in, view)| *shown_in == desktop_window && view.clip.contains(point))?;
        let pictures = if self.wound_to.is_some() { &vm.machine.ide.replay } else { record.pictures() };
        let picture = pictures.iter().find(|(handle, _)| *handle == window)?;
        let reach = (REACH / view.zoom.0.min(view.zoom.1)).ceil().min(16.0) as i32;
        let count = self.wound_to.unwrap_or(record.strokes.len());
        let index = record.stroke_near(picture, count, view.pixel_at(point), reach)?;
        Some(self.choose_stroke(vm, Some(index)))
    }

    /// The picked stroke, drawn boldly over its window.
    pub fn mark(&self, vm: &Vm) -> Option<Overlay> {
        let stroke = self.stroke(vm).filter(|stroke| stroke.pixels().nth(MOST_MARKED).is_none())?;
        let (_, window, view) = vm.machine.canvas_views().into_iter().find(|(handle, ..)| *handle == stroke.window)?;
        let width = vm.machine.desktop.window(stroke.window)?.bitmap().bounds().width;
        let dot = |place: usize| {
            let (x, y) = (place as i32 % width, place as i32 / width);
            Rect::spanning(view.point_of((x, y)), view.point_of((x + 1, y + 1))).inset(-1, -1).intersect(view.clip)
        };
        let dots: Vec<Rect> = stroke.pixels().map(dot).filter(|dot| dot.width > 0 && dot.height > 0).collect();
        let area = dots.iter().copied().reduce(Rect::union)?;
        let mut bitmap = Bitmap::new(area.width, area.height);
        let (mut surface, colour) =
            (Surface::new(&mut bitmap, area.at_origin(), u32::MAX), vm.machine.theme_of(vm.spoken).marker);
        dots.iter().for_each(|dot| surface.paint(dot.moved((-area.x, -area.y)), OPAQUE | colour));
        Some(Overlay { window, corner: area.corner(), bitmap })
    }
}
