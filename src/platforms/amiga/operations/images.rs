//! IFF pictures and Workbench icons.

use crate::error::{Error, Kind};
use crate::graphics::{choose_colours, nearest_pens};
use crate::platforms::amiga::formats::icon::{self, project_icon};
use crate::platforms::amiga::formats::ilbm::Ilbm;
use crate::platforms::amiga::pointers;
use crate::platforms::amiga::structures::display_modes;
use crate::primitives::files::whole_files::{self, failed};
use crate::primitives::op;
use crate::storage::encode;
use crate::value::Value;
use crate::vm::{DONE, Operation, Outcome, Vm, bad};

pub const OPERATIONS: &[Operation] =
    &[op("image.load", load), op("image.save", save), op("image.save_icon", save_icon)];

/// The screen takes the picture's colours. A picture with more than the screen can show is given those that suit it
/// best.
fn load(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let screen = pointers::window(vm, inputs[0])?.screen;
    let ilbm = Ilbm::decode(&whole_files::read(vm, inputs[1])?)
        .map_err(|damage| Error::about(Kind::FileSystem, inputs[1]).because(damage))?;
    let screen = vm.machine.desktop.screen_mut(screen).ok_or_else(|| bad(inputs[0]))?;
    let fits = ilbm.planes <= screen.depth || ilbm.bitmap.pixels().iter().all(|&pen| pen <= screen.mask());
    let (colours, bitmap) = match ilbm.pen_colours().filter(|_| fits) {
        Some(colours) => (colours, ilbm.bitmap),
        None => {
            let (picture, colours) = (ilbm.picture(), choose_colours(&ilbm.picture(), screen.colours_mut().len()));
            let bitmap = nearest_pens(&picture, &colours);
            (colours, bitmap)
        }
    };
    screen.colours_mut().iter_mut().zip(colours).for_each(|(register, colour)| *register = colour);
    pointers::window(vm, inputs[0])?.surface().blit(&bitmap, (0, 0), |pen, _| pen);
    vm.spend(10_000);
    DONE
}

fn save(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let window = pointers::window(vm, inputs[0])?;
    let (screen, surface) = (window.screen, window.surface());
    let bitmap = surface.copy(surface.bounds());
    let screen = vm.machine.desktop.screen_mut(screen).ok_or_else(|| bad(inputs[0]))?;
    let (planes, modes, stretch) = (screen.depth, display_modes(screen), screen.stretch());
    let colours = screen.colours_mut().to_vec();
    whole_files::write(vm, inputs[1], &Ilbm { bitmap, planes, colours, modes }.encode(stretch))
}

fn save_icon(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let text = |&input: &Value| encode(&vm.phrase(input), true);
    let tool = inputs.get(1).map_or(b"LOGO".into(), text);
    let types: Vec<Vec<u8>> = vm.spread(inputs.get(2..).unwrap_or_default()).iter().map(text).collect();
    let icon = whole_files::permit(vm, inputs[0])?.icon(icon::SUFFIX);
    icon.and_then(|icon| icon.write(&project_icon(&tool, &types))).map_err(failed(inputs[0]))?;
    DONE
}

/// Gives a file that has been saved an icon, unless it has one.
pub fn add_icon(vm: &mut Vm, file: Value) -> Outcome {
    if whole_files::permit(vm, file)?.icon(icon::SUFFIX).is_ok_and(|icon| !icon.is_file()) {
        save_icon(vm, &[file])
    } else {
        DONE
    }
}
