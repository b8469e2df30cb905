//! The palette tool, which changes its screen's colours as the sliders move.

use crate::graphics::{Font, Point, Rect, Surface};
use crate::machine::Machine;
use crate::states::States;
use crate::ui::border::{self, SHADOW, SHINE};
use crate::ui::controls::{self, Buttons};
use crate::ui::{Handle, Key, Palette, PlatformTool, Tool, ToolContext, ToolOutcome, Touch};
use std::any::Any;

const SWATCHES: Rect = Rect::new(6, 4, 224, 32);
const SIZE: Point = (236, 94);
const NOTCH: i32 = 11;

/// Whether the tool's colours were kept, when it was last closed.
#[derive(Default)]
pub struct ColoursKept(pub bool);

struct PaletteTool {
    /// The colours that Undo and Cancel go back to.
    original: Vec<u16>,
    pen: usize,
    /// The slider that is being dragged.
    held: Option<usize>,
    buttons: Buttons,
}

fn slider(part: usize) -> Rect {
    Rect::new(24, 41 + 12 * part as i32, 16 * NOTCH + 4, 10)
}

fn swatch(pen: u32, pens: u32) -> Rect {
    let rows = [1, 1, 1, 1, 2, 2, 4, 4, 8][pens.ilog2().min(8) as usize];
    let columns = pens as i32 / rows;
    let (width, height) = (SWATCHES.width / columns, SWATCHES.height / rows);
    Rect::new(SWATCHES.x + pen as i32 % columns * width, SWATCHES.y + pen as i32 / columns * height, width, height)
}

pub fn open(machine: &mut Machine, screen: Handle, corner: Option<Point>) -> Option<Handle> {
    let original = machine.desktop.screen_mut(screen)?.palette.registers_mut().to_vec();
    let tool = PaletteTool { original, pen: 0, held: None, buttons: Buttons::new(&["OK", "UNDO", "CANCEL"]) };
    machine.desktop.open_tool(screen, Tool::Platform(Box::new(tool)), "Palette", SIZE, corner)
}

/// The tool's window, if it is open.
pub fn window(machine: &Machine) -> Option<Handle> {
    machine.desktop.find_tool(|tool| matches!(tool, Tool::Platform(tool) if (&**tool as &dyn Any).is::<PaletteTool>()))
}

impl PlatformTool for PaletteTool {
    fn touch(&mut self, touch: Touch, context: ToolContext) -> Option<ToolOutcome> {
        let (pens, registers) = (context.pens, context.palette.registers_mut());
        match (self.buttons.touch(touch, context.area, Font::TOPAZ), touch) {
            (Some(0), _) | (_, Touch::Close | Touch::Key(Key::RETURN)) => return Some(ToolOutcome::Accept),
            (Some(1), _) => registers.copy_from_slice(&self.original),
            (Some(_), _) | (_, Touch::Key(Key::ESCAPE)) => return Some(ToolOutcome::Cancel),
            (_, Touch::Key(Key::Left)) => self.pen = (self.pen + pens as usize - 1) % pens as usize,
            (_, Touch::Key(Key::Right)) => self.pen = (self.pen + 1) % pens as usize,
            (_, Touch::Press(point)) => {
                self.pen = (0..pens).position(|pen| swatch(pen, pens).contains(point)).unwrap_or(self.pen);
                self.held = (0..3).find(|&part| slider(part).contains(point));
            }
            (_, Touch::Release(_)) => self.held = None,
            _ => {}
        }
        if let (Some(part), Touch::Press((x, _)) | Touch::Drag((x, _))) = (self.held, touch) {
            let (shift, level) = (8 - 4 * part, ((x - slider(part).x - 2) / NOTCH).clamp(0, 15) as u16);
            let register = registers.get_mut(self.pen)?;
            *register = *register & !(15 << shift) | level << shift;
        }
        None
    }

    fn draw(&self, surface: &mut Surface, context: ToolContext) {
        (0..context.pens).for_each(|pen| surface.paint(swatch(pen, context.pens), pen));
        border::bevel(surface, SWATCHES.inset(-1, -1), false);
        let chosen = swatch(self.pen as u32, context.pens);
        surface.paint(chosen.inset(-1, -1), SHINE);
        border::outlined(surface, chosen, self.pen as u32);
        let colour = context.palette.registers_mut().get(self.pen).copied().unwrap_or(0);
        for (part, name) in ["R", "G", "B"].into_iter().enumerate() {
            let (track, level) = (slider(part), colour >> (8 - 4 * part) & 15);
            controls::label(surface, (10, track.y + 1), name, Font::TOPAZ);
            border::bevel(surface, track, false);
            surface.paint(Rect::new(track.x + 2 + i32::from(level) * NOTCH, track.y + 2, NOTCH, 6), SHADOW);
            controls::label(surface, (track.right() + 8, track.y + 1), &format!("{level:2}"), Font::TOPAZ);
        }
        self.buttons.draw(surface, context.area, Font::TOPAZ);
    }

    fn close(&self, outcome: ToolOutcome, palette: &mut Palette, states: &mut States) {
        if outcome == ToolOutcome::Cancel {
            palette.registers_mut().copy_from_slice(&self.original);
        }
        states.get_mut::<ColoursKept>().0 = outcome == ToolOutcome::Accept;
    }
}
