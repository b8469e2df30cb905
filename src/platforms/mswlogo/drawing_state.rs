//! What MSWLogo draws with: its colours, its label font, its stored bitmaps, and its view of three dimensions.

use super::plotter::{self, CanvasPlotter};
use crate::graphics::space::{Camera, Pose, Vector, plus};
use crate::graphics::{Bitmap, Brush, DrawMode, Lettering, PenMode, Rect, Surface};
use crate::machine::{Look, Machine, Monitor, Pen, Perspective};
use crate::ui::Palette;
use crate::vm::Vm;
use std::collections::BTreeMap;
use std::rc::Rc;

pub const WHITE: u32 = Palette::OPAQUE | 0xFF_FFFF;
/// The most corners in a polygon, and the most polygons kept.
pub const MOST_RECORDED: usize = 1 << 20;

/// Each desktop has one, because MSWLogo's procedures can draw on any.
pub struct DrawingState {
    pub plotter: Rc<CanvasPlotter>,
    pub flood: u32,
    pub screen: u32,
    /// Whether the last colour that was set was given by its number. If so, the sixteen numbered colours are output as
    /// numbers.
    pub numbers_colours: bool,
    pub lettering: Lettering,
    /// The numbers of the font as they were given.
    pub font_numbers: Vec<i32>,
    pub bitmaps: BTreeMap<usize, Rc<Bitmap>>,
    pub bitmap_index: usize,
    pub bitmap_mode: u8,
    /// What is saved and printed, in pixels, if that is not the whole canvas.
    pub active_area: Option<Rect>,
    pub clip: Vector,
    pub light: [f64; 2],
    pub polygons: Vec<(Vec<Vector>, u32)>,
    /// The corners of the polygon that is being recorded.
    pub corners: Option<Vec<Vector>>,
}

impl Default for DrawingState {
    fn default() -> DrawingState {
        DrawingState {
            flood: Pen::BLACK.colour,
            screen: WHITE,
            numbers_colours: false,
            plotter: Rc::default(),
            lettering: Lettering {
                face: "Arial".into(),
                height: 24,
                width: 0,
                weight: 400,
                italic: false,
                underlined: false,
                struck: false,
            },
            font_numbers: vec![24, 0, 0, 400, 0, 0, 0, 0, 3, 2, 1, 34],
            bitmaps: BTreeMap::new(),
            bitmap_index: 0,
            bitmap_mode: 1,
            active_area: None,
            clip: [60.0, 1.0, 100_000.0],
            light: [0.5, 0.5],
            polygons: Vec::new(),
            corners: None,
        }
    }
}

/// The monitor, which with no display is a monitor of MSWLogo's day.
pub fn monitor(machine: &Machine) -> Monitor {
    machine.host.monitor().unwrap_or(Monitor { usable: (1024, 768), whole: (1024, 768), can_place_windows: true })
}

/// The eye, what it looks at, and the light. They can be steered only on MSWLogo's own display.
pub fn specials(machine: &Machine) -> [Pose; 3] {
    let first = || [[400.0, 400.0, 600.0], [0.0; 3], [0.0, 0.0, 1000.0]].map(Pose::at);
    machine.turtles.numbered.specials[..].try_into().unwrap_or_else(|_| first())
}

pub fn camera(machine: &Machine) -> Camera {
    let [eye, target, _] = specials(machine);
    let centre = machine.turtles.all.first().map_or((0.0, 0.0), |open| open.turtle.frame.home);
    Camera::new(eye.at, target.at, eye.attitude.0[1], centre, machine.desktop.states.get::<DrawingState>().clip)
}

pub fn set_perspective(machine: &mut Machine, is_on: bool) {
    let plotter: Rc<dyn Perspective> = machine.desktop.states.get::<DrawingState>().plotter.clone();
    machine.turtles.modes.perspective = is_on.then_some(plotter);
}

impl Perspective for CanvasPlotter {
    fn project(&self, machine: &mut Machine, [from, to]: [Vector; 2]) -> Option<[(f64, f64); 2]> {
        let corners = machine.desktop.states.get_mut::<DrawingState>().corners.as_mut();
        if let Some(corners) = corners.filter(|corners| corners.len() < MOST_RECORDED) {
            corners.extend(corners.is_empty().then_some(from).into_iter().chain([to]));
        }
        camera(machine).line(from, to)
    }

    fn draw(&self, surface: &mut Surface, ends: [(f64, f64); 2], brush: &mut Brush) {
        plotter::line(surface, ends, brush, &self.last_dot);
    }
}

#[inline]
pub fn drawing(vm: &Vm) -> &DrawingState {
    vm.machine.desktop.states.get()
}

pub fn drawing_mut(vm: &mut Vm) -> &mut DrawingState {
    vm.machine.desktop.states.get_mut()
}

/// Makes a brush draw as a pen does, on a screen of some colour.
pub fn fit_brush(brush: &mut Brush, pen: Pen, screen: u32) {
    brush.fore = if pen.mode == PenMode::Erase { screen } else { pen.colour };
    brush.mode = if pen.mode == PenMode::Reverse { DrawMode::COMPLEMENT } else { DrawMode::JAM1 };
}

/// How a turtle is seen if it wears a bitmap, or is in perspective.
pub fn turtle_look(machine: &Machine, index: usize) -> Option<Look> {
    let (drawing, open) = (machine.desktop.states.find::<DrawingState>()?, &machine.turtles.all[index]);
    if let Some((stamp, bitmap)) = open.stamp.zip(drawing.bitmaps.get(&index)) {
        return Some(Look::Bitmap(bitmap.clone(), stamp, plotter::pixel(&open.turtle)));
    }
    let camera = machine.turtles.modes.perspective.as_ref().map(|_| camera(machine))?;
    let (Pose { at, attitude }, [tip, _, side]) = (open.pose.unwrap_or(Pose::at([0.0; 3])), open.turtle.shape);
    let corners = [(tip, 1), (side, 0), (-side, 0)].map(|(far, axis)| plus(at, far, attitude.0[axis]));
    Some(match corners.map(|corner| camera.line(corner, corner)) {
        [Some([a, _]), Some([b, _]), Some([c, _])] => Look::Triangle([a, b, c]),
        _ => Look::Unseen,
    })
}
