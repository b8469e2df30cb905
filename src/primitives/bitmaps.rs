//! Parts of MSWLogo's canvas: in memory, in files, and as the shapes of turtles. Each has the turtle at its lower left.

use super::files::{self, cannot_open, failed};
use super::forms::studio;
use super::{flight, op, painting, pure, turtles};
use crate::desktop::{Palette, Stamp, merge_in_mode};
use crate::error::{Error, Kind};
use crate::graphics::{self, Bitmap, GifFrame, Picture, Rect, Surface};
use crate::value::Value;
use crate::vm::{DONE, Operation, Outcome, Signal, Vm, bad};
use std::io;
use std::rc::Rc;

pub const OPERATIONS: &[Operation] = &[
    op("bitmap.block", |vm, inputs| paint(vm, area(vm, inputs)?, vm.machine.easel.flood.pixel)),
    op("bitmap.copy", copy),
    op("bitmap.cut", |vm, inputs| {
        copy(vm, inputs).and_then(|_| paint(vm, area(vm, inputs)?, vm.machine.easel.screen.pixel))
    }),
    op("bitmap.paste", |vm, _| held(vm).map_or(DONE, |bitmap| paste(vm, &bitmap, vm.machine.easel.bitmap_mode))),
    op("bitmap.paste_to", paste_to),
    op("bitmap.fit", fit),
    pure("bitmap.size", |vm, _| {
        Ok(held(vm).map(|bitmap| bitmap.bounds()).unwrap_or_default())
            .map(|size| vm.heap.list_of([size.width, size.height]))
    }),
    op("bitmap.set_index", |vm, inputs| {
        vm.integer_in(inputs[0], 0..=LAST_INDEX).map(|index| vm.machine.easel.bitmap_index = index as usize).and(DONE)
    }),
    pure("bitmap.index", |vm, _| Ok(vm.machine.easel.bitmap_index.into())),
    op("bitmap.set_mode", |vm, inputs| {
        vm.integer_in(inputs[0], 1..=9).map(|mode| vm.machine.easel.bitmap_mode = mode as u8).and(DONE)
    }),
    pure("bitmap.mode", |vm, _| Ok(vm.machine.easel.bitmap_mode.into())),
    op("bitmap.load", load),
    op("bitmap.file_size", |vm, inputs| {
        read(vm, inputs[0]).map(|picture| vm.heap.list_of([picture.width, picture.height]))
    }),
    op("bitmap.save", |vm, inputs| save(vm, inputs[0], Picture::to_bmp)),
    op("bitmap.save_gif", save_gif),
    op("bitmap.save_pdf", |vm, inputs| save(vm, inputs[0], Picture::to_pdf)),
    op("bitmap.set_active_area", set_active_area),
    pure("bitmap.active_area", active_area),
    op("bitmap.wear", |vm, inputs| {
        inputs.first().map_or(Ok(false), |&turns| vm.truth(turns)).and_then(|turns| wear(vm, Some(1), turns))
    }),
    op("bitmap.take_off", |vm, _| wear(vm, None, false)),
    op("bitmap.set_worn_mode", |vm, inputs| {
        let (mode, turns) = (vm.integer_in(inputs[0], 0..=9)? as u8, worn(vm).is_some_and(|stamp| stamp.turns));
        wear(vm, (mode > 0).then_some(mode), turns)
    }),
    pure("bitmap.worn_mode", |vm, _| Ok(worn(vm).map_or(0, |stamp| stamp.mode).into())),
];

const LAST_INDEX: i64 = 1023;
/// In all the stored bitmaps together.
const MOST_PIXELS: usize = 1 << 28;

fn held(vm: &mut Vm) -> Option<Rc<Bitmap>> {
    vm.machine.stored_bitmap(vm.machine.easel.bitmap_index)
}

fn hold(vm: &mut Vm, index: usize, bitmap: Bitmap) -> Outcome {
    let bitmaps = &vm.machine.easel.bitmaps;
    let pixels = bitmaps.values().map(|other| other.pixels().len()).sum::<usize>() + bitmap.pixels().len();
    if pixels > MOST_PIXELS || !vm.heap.could_hold(1, 4 * pixels) {
        return Err(Error::new(Kind::OutOfMemory).into());
    }
    vm.machine.store_bitmap(index, bitmap);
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
    let ((x, y), width, height) = (flight::pixel(vm)?, side(vm, inputs[0])?, side(vm, inputs[1])?);
    Ok(Rect::new(x + width.min(0), y + 1 - height.max(0), width.abs(), height.abs()))
}

fn paint(vm: &mut Vm, area: Rect, pixel: u32) -> Outcome {
    turtles::draw(vm, &[], (area.width * area.height / 256) as usize, |_, surface| surface.paint(area, pixel))
}

fn canvas(vm: &Vm) -> Result<&Bitmap, Signal> {
    Ok(vm.machine.desktop.window(studio(vm)?.canvas).ok_or(Error::new(Kind::NoTurtle))?.bitmap())
}

/// What is beyond the canvas has the screen's colour.
fn part(vm: &Vm, area: Rect) -> Result<Bitmap, Signal> {
    let mut part =
        Bitmap::from_pixels(area.width, vec![vm.machine.easel.screen.pixel; (area.width * area.height) as usize]);
    part.paste(canvas(vm)?, (-area.x, -area.y));
    Ok(part)
}

fn copy(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    hold(vm, vm.machine.easel.bitmap_index, part(vm, area(vm, inputs)?)?)
}

fn paste(vm: &mut Vm, bitmap: &Bitmap, mode: u8) -> Outcome {
    let (x, y) = flight::pixel(vm)?;
    let corner = (x, y + 1 - bitmap.bounds().height);
    turtles::draw(vm, &[], bitmap.pixels().len() / 64, |_, surface| {
        surface.blit(bitmap, corner, |new, old| merge_in_mode(mode, new, old))
    })
}

fn paste_to(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let (index, x, y) =
        (vm.integer_in(inputs[0], 0..=LAST_INDEX)? as usize, side(vm, inputs[1])?, side(vm, inputs[2])?);
    let (source, target) = held(vm).zip(vm.machine.stored_bitmap(index)).ok_or_else(|| bad(inputs[0]))?;
    let (whole, mut target, mode) = (target.bounds(), Bitmap::clone(&target), vm.machine.easel.bitmap_mode);
    let corner = (x, whole.height - y - source.bounds().height);
    Surface::new(&mut target, whole, u32::MAX).blit(&source, corner, |new, old| merge_in_mode(mode, new, old));
    hold(vm, index, target)
}

fn fit(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let (width, height) = (side(vm, inputs[0])?.abs(), side(vm, inputs[1])?.abs());
    let Some(old) = held(vm) else { return DONE };
    let source =
        |(x, y)| old.get((x * old.bounds().width / width, y * old.bounds().height / height)).unwrap_or(Palette::OPAQUE);
    let pixels = (0..height).flat_map(|y| (0..width).map(move |x| (x, y))).map(source).collect();
    hold(vm, vm.machine.easel.bitmap_index, Bitmap::from_pixels(width, pixels))
}

fn read(vm: &mut Vm, input: Value) -> Result<Picture, Signal> {
    Picture::from_file(&files::read(vm, input)?).map_err(cannot_open(input))
}

/// A picture of the whole canvas goes back where it came from.
fn load(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let (bitmap, whole) = (read(vm, inputs[0])?.to_bitmap(|rgb| Palette::OPAQUE | rgb), canvas(vm)?.bounds());
    if bitmap.bounds().intersect(whole) != whole {
        return paste(vm, &bitmap, 1);
    }
    turtles::draw(vm, &[], 4000, |_, surface| surface.paste(&bitmap, (0, 0)))
}

fn active(vm: &Vm) -> Result<Rect, Signal> {
    Ok(vm.machine.easel.active_area.unwrap_or(canvas(vm)?.bounds()))
}

fn save(vm: &mut Vm, file: Value, encode: impl Fn(&Picture) -> io::Result<Vec<u8>>) -> Outcome {
    let picture = Picture::of(&part(vm, active(vm)?)?, |pixel| pixel & 0xFF_FFFF);
    files::write(vm, file, &encode(&picture).map_err(failed(file))?)
}

/// After the file come the delay, whether to add to the file, the loops, the depth, and the transparent colour. The
/// depth is always as great as the picture needs.
fn save_gif(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let count = |index: usize| {
        inputs
            .get(index)
            .map_or(Ok(-1.0), |&input| vm.finite(input))
            .map(|count| (count >= 0.0).then_some(count as u16))
    };
    let transparent =
        inputs.get(5).map(|&colour| painting::paint(vm, colour)).transpose()?.map(|paint| paint.pixel & 0xFF_FFFF);
    let how = GifFrame { delay: count(1)?.unwrap_or(0), loops: count(3)?, transparent };
    let appends = inputs.get(2).map_or(Ok(false), |&input| vm.truth(input))? && files::permit(vm, inputs[0])?.exists();
    let earlier = appends.then(|| files::read(vm, inputs[0])).transpose()?;
    save(vm, inputs[0], |picture| picture.to_gif(&how, earlier.as_deref()))
}

fn set_active_area(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let ([left, bottom, right, top], (x, y)) = (vm.numbers(inputs[0])?, turtles::one(vm, &[])?.frame.home);
    let (low, high) = (graphics::pixel((x + left, y - top)), graphics::pixel((x + right, y - bottom)));
    let area = Rect::new(low.0, low.1, high.0 - low.0, high.1 - low.1);
    let fits = [area.width, area.height].iter().all(|side| (1..=Picture::LARGEST as i32).contains(side));
    vm.machine.easel.active_area = Some(fits.then_some(area).ok_or_else(|| bad(inputs[0]))?);
    DONE
}

fn active_area(vm: &mut Vm, _: &[Value]) -> Outcome {
    let (area, (x, y)) = (active(vm)?, graphics::pixel(turtles::one(vm, &[])?.frame.home));
    Ok(vm.heap.list_of([area.x - x, y - area.bottom(), area.right() - x, y - area.y]))
}

fn worn(vm: &Vm) -> Option<Stamp> {
    vm.machine.turtles.get(vm.machine.selected.unwrap_or(0))?.stamp
}

/// A turtle wears the bitmap whose index is its own number.
fn wear(vm: &mut Vm, mode: Option<u8>, turns: bool) -> Outcome {
    turtles::selected(vm)?.stamp = mode.map(|mode| Stamp { mode, turns });
    DONE
}
