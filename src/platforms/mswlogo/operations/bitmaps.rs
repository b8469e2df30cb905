//! Parts of MSWLogo's canvas: in memory, in files, and as the shapes of turtles. Each has the turtle at its lower left.

use super::forms::main_window;
use super::{painting, perspective};
use crate::error::{Error, Kind};
use crate::graphics::{self, Bitmap, GifFrame, Picture, Rect, Surface};
use crate::platforms::mswlogo::clipboard;
use crate::platforms::mswlogo::drawing_state::{drawing, drawing_mut};
use crate::primitives::devices::strictness;
use crate::primitives::files::whole_files;
use crate::primitives::turtle::turtles;
use crate::primitives::{op, pure};
use crate::storage::Permit;
use crate::ui::{Palette, Stamp, merge_in_mode};
use crate::value::Value;
use crate::vm::{DONE, Operation, Outcome, Signal, Vm, bad};
use std::io;
use std::rc::Rc;

pub const OPERATIONS: &[Operation] = &[
    op("bitmap.block", |vm, inputs| {
        if let Some(&negative) = inputs.iter().find(|&&side| vm.numeric(side).is_some_and(|side| side < 0.0)) {
            strictness::refuse(vm, bad(negative))?;
        }
        paint(vm, area(vm, inputs)?, drawing(vm).flood)
    }),
    op("bitmap.copy", copy),
    op("bitmap.cut", |vm, inputs| copy(vm, inputs).and_then(|_| paint(vm, area(vm, inputs)?, drawing(vm).screen))),
    op("bitmap.paste", |vm, _| held(vm).map_or(DONE, |bitmap| paste(vm, &bitmap, drawing(vm).bitmap_mode))),
    op("bitmap.paste_to", paste_to),
    op("bitmap.fit", fit),
    pure("bitmap.size", |vm, _| {
        Ok(held(vm).map(|bitmap| bitmap.bounds()).unwrap_or_default())
            .map(|size| vm.heap.list_of([size.width, size.height]))
    }),
    op("bitmap.set_index", |vm, inputs| {
        let index = Some(vm.natural(inputs[0])?).filter(|&index| index < MOST_BITMAPS);
        drawing_mut(vm).bitmap_index = index.ok_or(Error::new(Kind::OutOfMemory))?;
        DONE
    }),
    pure("bitmap.index", |vm, _| Ok(drawing(vm).bitmap_index.into())),
    op("bitmap.set_mode", |vm, inputs| {
        vm.integer_in(inputs[0], 1..=9).map(|mode| drawing_mut(vm).bitmap_mode = mode as u8).and(DONE)
    }),
    pure("bitmap.mode", |vm, _| Ok(drawing(vm).bitmap_mode.into())),
    op("bitmap.load", |vm, inputs| load(vm, inputs[0], BMP)),
    op("bitmap.load_gif", |vm, inputs| load(vm, inputs[0], GIF)),
    op("bitmap.file_size", |vm, inputs| file_size(vm, inputs[0], BMP)),
    op("bitmap.gif_size", |vm, inputs| file_size(vm, inputs[0], GIF)),
    op("bitmap.save", |vm, inputs| {
        inputs.get(1).map(|&depth| strictness::whole(vm, depth)).transpose()?;
        save(vm, inputs[0], Kind::BitmapUnopened, Picture::to_bmp)
    }),
    op("bitmap.save_gif", save_gif),
    op("bitmap.save_pdf", |vm, inputs| save(vm, inputs[0], Kind::FileSystem, Picture::to_pdf)),
    op("bitmap.set_active_area", set_active_area),
    pure("bitmap.active_area", active_area),
    op("bitmap.wear", wear),
    op("bitmap.take_off", |vm, _| set_worn(vm, None)),
    op("bitmap.set_worn_mode", set_worn_mode),
    pure("bitmap.worn_mode", |vm, _| Ok(worn(vm).map_or(0, |stamp| stamp.mode).into())),
];

/// The errors for a file that cannot be opened, and for one that holds no picture.
const BMP: [Kind; 2] = [Kind::BitmapUnopened, Kind::NotABitmap];
const GIF: [Kind; 2] = [Kind::GifUnread; 2];

const MOST_BITMAPS: usize = 1 << 20;
/// The most pixels in all the stored bitmaps together.
const MOST_PIXELS: usize = 1 << 28;

fn held(vm: &mut Vm) -> Option<Rc<Bitmap>> {
    let index = drawing(vm).bitmap_index;
    clipboard::stored_bitmap(&mut vm.machine, index)
}

fn hold(vm: &mut Vm, index: usize, bitmap: Bitmap) -> Outcome {
    let bitmaps = &drawing(vm).bitmaps;
    let pixels = bitmaps.values().map(|other| other.pixels().len()).sum::<usize>() + bitmap.pixels().len();
    if pixels > MOST_PIXELS || !vm.heap.could_hold(1, 4 * pixels) {
        return Err(Error::new(Kind::OutOfMemory).into());
    }
    clipboard::store_bitmap(&mut vm.machine, index, bitmap);
    DONE
}

fn side(vm: &Vm, input: Value) -> Result<i32, Signal> {
    Some(vm.finite(input)?)
        .filter(|side| side.abs() <= Picture::LARGEST.into())
        .map(|side| side as i32)
        .ok_or_else(|| bad(input))
}

/// A negative width or height reaches the other way.
fn area(vm: &Vm, inputs: &[Value]) -> Result<Rect, Signal> {
    let ((x, y), width, height) = (perspective::pixel(vm)?, side(vm, inputs[0])?, side(vm, inputs[1])?);
    Ok(Rect::new(x + width.min(0), y + 1 - height.max(0), width.abs(), height.abs()))
}

fn paint(vm: &mut Vm, area: Rect, pixel: u32) -> Outcome {
    drawing(vm).plotter.last_dot.set(None);
    turtles::draw(vm, &[], (area.width * area.height / 256) as usize, |_, surface| surface.paint(area, pixel))
}

fn canvas(vm: &Vm) -> Result<&Bitmap, Signal> {
    Ok(vm.machine.desktop.window(main_window(vm)?.canvas).ok_or(Error::new(Kind::NoTurtle))?.bitmap())
}

/// What is beyond the canvas has the screen's colour.
fn part(vm: &Vm, area: Rect) -> Result<Bitmap, Signal> {
    let mut part = Bitmap::from_pixels(area.width, vec![drawing(vm).screen; (area.width * area.height) as usize]);
    part.paste(canvas(vm)?, (-area.x, -area.y));
    Ok(part)
}

fn copy(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    hold(vm, drawing(vm).bitmap_index, part(vm, area(vm, inputs)?)?)
}

fn paste(vm: &mut Vm, bitmap: &Bitmap, mode: u8) -> Outcome {
    let (x, y) = perspective::pixel(vm)?;
    let corner = (x, y + 1 - bitmap.bounds().height);
    turtles::draw(vm, &[], bitmap.pixels().len() / 64, |_, surface| {
        surface.blit(bitmap, corner, |new, old| merge_in_mode(mode, new, old))
    })
}

fn paste_to(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let place = |input| strictness::whole(vm, input).and_then(|_| side(vm, input));
    let (index, x, y) = (vm.natural(inputs[0])?, place(inputs[1])?, place(inputs[2])?);
    let (source, target) = held(vm)
        .zip(clipboard::stored_bitmap(&mut vm.machine, index))
        .ok_or_else(|| strictness::fault(Kind::Abandoned, "both bitmaps must hold a picture"))?;
    let (whole, mut target, mode) = (target.bounds(), Bitmap::clone(&target), drawing(vm).bitmap_mode);
    let corner = (x, whole.height - y - source.bounds().height);
    Surface::new(&mut target, whole, u32::MAX).blit(&source, corner, |new, old| merge_in_mode(mode, new, old));
    hold(vm, index, target)
}

fn fit(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let (width, height) =
        (strictness::natural(vm, inputs[0])?.abs() as i32, strictness::natural(vm, inputs[1])?.abs() as i32);
    if width.max(height) > Picture::LARGEST as i32 {
        return Err(Error::new(Kind::OutOfMemory).into());
    }
    let Some(old) = held(vm).filter(|_| width > 0 && height > 0) else { return DONE };
    let source =
        |(x, y)| old.get((x * old.bounds().width / width, y * old.bounds().height / height)).unwrap_or(Palette::OPAQUE);
    let pixels = (0..height).flat_map(|y| (0..width).map(move |x| (x, y))).map(source).collect();
    hold(vm, drawing(vm).bitmap_index, Bitmap::from_pixels(width, pixels))
}

/// An array for the name of a picture is a bad input, and not a fault of the file system.
fn permit(vm: &mut Vm, file: Value) -> Result<Permit, Signal> {
    if file.as_array().is_some() { Err(bad(file)) } else { whole_files::permit(vm, file) }
}

/// The error of a file, which is of a finer kind in a dialect that has words for that.
fn file_fault(kind: Kind, finer: Kind, file: Value) -> impl Fn(io::Error) -> Signal {
    move |error| Error::of_file(kind, file, &error).or_finer(finer, file).into()
}

fn read(vm: &mut Vm, file: Value, [unopened, no_picture]: [Kind; 2]) -> Result<Picture, Signal> {
    let bytes = permit(vm, file)?.read().map_err(file_fault(Kind::CannotOpen, unopened, file))?;
    Picture::from_file(&bytes).map_err(file_fault(Kind::CannotOpen, no_picture, file))
}

fn file_size(vm: &mut Vm, file: Value, faults: [Kind; 2]) -> Outcome {
    read(vm, file, faults).map(|picture| vm.heap.list_of([picture.width, picture.height]))
}

/// A picture of the whole canvas goes back where it came from.
fn load(vm: &mut Vm, file: Value, faults: [Kind; 2]) -> Outcome {
    let (bitmap, whole) = (read(vm, file, faults)?.to_bitmap(|rgb| Palette::OPAQUE | rgb), canvas(vm)?.bounds());
    if bitmap.bounds().intersect(whole) != whole {
        return paste(vm, &bitmap, 1);
    }
    turtles::draw(vm, &[], 4000, |_, surface| surface.paste(&bitmap, (0, 0)))
}

fn active(vm: &Vm) -> Result<Rect, Signal> {
    Ok(drawing(vm).active_area.unwrap_or(canvas(vm)?.bounds()))
}

fn save(vm: &mut Vm, file: Value, fault: Kind, encode: impl Fn(&Picture) -> io::Result<Vec<u8>>) -> Outcome {
    let picture = Picture::of(&part(vm, active(vm)?)?, |pixel| pixel & 0xFF_FFFF);
    let permit = permit(vm, file)?;
    encode(&picture).and_then(|bytes| permit.write(&bytes)).map_err(file_fault(Kind::FileSystem, fault, file))?;
    DONE
}

/// After the file come the delay, whether to add to the file, the loops, the depth, and the transparent colour. The
/// depth is always as great as the picture needs.
fn save_gif(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let count = |index: usize| {
        inputs
            .get(index)
            .map_or(Ok(-1.0), |&input| strictness::whole(vm, input))
            .map(|count| (count >= 0.0).then_some(count as u16))
    };
    count(4)?;
    // A colour of -1 is none.
    let transparent = inputs.get(5).filter(|&&colour| vm.numeric(colour) != Some(-1.0));
    let transparent =
        transparent.map(|&colour| painting::colour(vm, colour)).transpose()?.map(|pixel| pixel & 0xFF_FFFF);
    let how = GifFrame { delay: count(1)?.unwrap_or(0), loops: count(3)?, transparent };
    let appends = inputs.get(2).map_or(Ok(false), |&input| vm.truth(input))? && permit(vm, inputs[0])?.exists();
    let earlier = appends.then(|| whole_files::read(vm, inputs[0])).transpose()?;
    save(vm, inputs[0], Kind::GifUnwritten, |picture| picture.to_gif(&how, earlier.as_deref()))
}

fn set_active_area(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let ([left, bottom, right, top], (x, y)) = (vm.numbers(inputs[0])?, turtles::one(vm, &[])?.frame.home);
    if [left, bottom, right, top].into_iter().any(|side: f64| strictness::whole(vm, side.into()).is_err()) {
        return Err(bad(inputs[0]));
    }
    let (low, high) = (graphics::pixel((x + left, y - top)), graphics::pixel((x + right, y - bottom)));
    let area = Rect::new(low.0, low.1, high.0 - low.0, high.1 - low.1);
    let fits = [area.width, area.height].iter().all(|side| (1..=Picture::LARGEST as i32).contains(side));
    drawing_mut(vm).active_area = Some(fits.then_some(area).ok_or_else(|| bad(inputs[0]))?);
    DONE
}

fn active_area(vm: &mut Vm, _: &[Value]) -> Outcome {
    let (area, (x, y)) = (active(vm)?, graphics::pixel(turtles::one(vm, &[])?.frame.home));
    Ok(vm.heap.list_of([area.x - x, y - area.bottom(), area.right() - x, y - area.y]))
}

fn worn(vm: &Vm) -> Option<Stamp> {
    vm.machine.turtles.all.get(vm.machine.turtles.selected.unwrap_or(0))?.stamp
}

fn set_worn(vm: &mut Vm, stamp: Option<Stamp>) -> Outcome {
    if vm.machine.turtles.numbered.special.is_none() {
        turtles::selected(vm)?.stamp = stamp;
    }
    DONE
}

/// A turtle wears the bitmap whose index is its own number.
fn wear(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let turns = inputs.first().map_or(Ok(false), |&turns| vm.truth(turns))?;
    let objection = match (vm.machine.turtles.numbered.special, vm.machine.turtles.selected.unwrap_or(0)) {
        (Some(_), _) => Some("cannot make a special turtle use a rotating bitmap"),
        (None, 0) => Some("cannot use the clipboard as a rotating bitmap"),
        _ => None,
    };
    if let Some(why) = objection.filter(|_| turns) {
        strictness::refuse(vm, strictness::fault(Kind::WrongState, why))?;
    }
    set_worn(vm, Some(Stamp { mode: 1, turns }))
}

/// A turtle that is a triangle stays one.
fn set_worn_mode(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let (mode, stamp) = (vm.integer_in(inputs[0], 1..=9)? as u8, worn(vm));
    if stamp.is_some_and(|stamp| stamp.turns) {
        return Err(strictness::fault(Kind::WrongState, "Cannot set the mode of a turtle with a rotating bitmap"));
    }
    set_worn(vm, stamp.map(|stamp| Stamp { mode, ..stamp }))
}
