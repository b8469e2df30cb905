//! MSWLogo's canvas: its three colours, pen, fills, labels and view.

use super::forms::studio;
use super::{flight, op, pure, turtles, words};
use crate::desktop::{COLOURS, Handle, Palette, Showing, Viewer};
use crate::graphics::{Brush, DrawMode, Flood, Lettering, PenMode, installed_faces};
use crate::machine::{Easel, Paint};
use crate::value::Value;
use crate::vm::{DONE, Operation, Outcome, Signal, Vm, bad};

pub const OPERATIONS: &[Operation] = &[
    op("paint.set_pen", set_pen),
    op("paint.set_flood", |vm, inputs| paint(vm, inputs[0]).and_then(|paint| restyle(vm, |easel| easel.flood = paint))),
    op("paint.set_screen", |vm, inputs| {
        studio(vm)
            .and(paint(vm, inputs[0]))
            .and_then(|paint| restyle(vm, |easel| easel.screen = paint))
            .and_then(|_| clean(vm))
    }),
    pure("paint.pen", |vm, _| Ok(paint_value(vm, vm.machine.easel.pen.paint))),
    pure("paint.flood", |vm, _| Ok(paint_value(vm, vm.machine.easel.flood))),
    pure("paint.screen", |vm, _| Ok(paint_value(vm, vm.machine.easel.screen))),
    op("paint.pen_paint", |vm, _| set_mode(vm, PenMode::Paint)),
    op("paint.pen_erase", |vm, _| set_mode(vm, PenMode::Erase)),
    op("paint.pen_reverse", |vm, _| set_mode(vm, PenMode::Reverse)),
    pure("paint.pen_mode", |vm, _| Ok(vm.heap.word(["paint", "erase", "reverse"][vm.machine.easel.pen.mode as usize]))),
    op("paint.set_pen_size", |vm, inputs| {
        let width = if inputs[0].is_word() { vm.finite(inputs[0])? } else { vm.numbers::<2>(inputs[0])?[1] };
        if (0.0..=10_000.0).contains(&width) {
            turtles::change(vm, &[], |turtle| turtle.brush.width = width.trunc())
        } else {
            Err(bad(inputs[0]))
        }
    }),
    op("paint.clean", |vm, _| clean(vm)),
    op("paint.clear_screen", |vm, _| {
        if vm.machine.desktop.own_canvas().is_some() {
            vm.machine.dismiss_turtles();
        }
        flight::home(vm, &[]).and_then(|_| clean(vm))
    }),
    op("paint.fill", fill),
    op("paint.pixel", pixel),
    op("paint.set_pixel", |vm, inputs| {
        let (at, pixel) = (flight::pixel(vm)?, paint(vm, inputs[0])?.pixel);
        turtles::draw(vm, &[], 1, |_, surface| surface.change(at, |_| pixel))
    }),
    op("paint.label", label),
    pure("paint.label_size", |vm, inputs| {
        let size = vm.machine.easel.lettering.render(&vm.phrase(inputs[0])).bounds();
        Ok(vm.heap.list_of([size.width, size.height]))
    }),
    op("paint.set_font", |vm, inputs| set_font(vm, inputs[0], &LONG_FONT)),
    op("paint.set_short_font", |vm, inputs| set_font(vm, inputs[0], &SHORT_FONT)),
    pure("paint.font", |vm, _| font(vm, &LONG_FONT)),
    pure("paint.short_font", |vm, _| font(vm, &SHORT_FONT)),
    pure("paint.faces", |vm, _| {
        let faces = installed_faces()
            .iter()
            .map(|face| words::parse(vm, face).map(Value::from))
            .collect::<Result<Vec<_>, _>>()?;
        Ok(vm.heap.list(&faces))
    }),
    op("paint.zoom", |vm, inputs| {
        let zoom = Some(vm.finite(inputs[0])?).filter(|&zoom| zoom > 0.0).ok_or_else(|| bad(inputs[0]))?;
        view(vm, |viewer| viewer.set_zoom(zoom.clamp(1.0 / 64.0, 64.0)))
    }),
    pure("paint.zoom_factor", |vm, _| Ok(studio(vm)?.viewer.zoom().into())),
    op("paint.scroll_x", |vm, inputs| {
        vm.finite(inputs[0]).and_then(|by| view(vm, |viewer| viewer.bars[0].shift(by as i32)))
    }),
    op("paint.scroll_y", |vm, inputs| {
        vm.finite(inputs[0]).and_then(|by| view(vm, |viewer| viewer.bars[1].shift(by as i32)))
    }),
    op("paint.text_screen", |vm, _| arrange(vm, Showing::Minimized, Showing::Normal)),
    op("paint.split_screen", |vm, _| arrange(vm, Showing::Normal, Showing::Normal)),
    op("paint.full_screen", |vm, _| arrange(vm, Showing::Normal, Showing::Minimized)),
    pure("paint.size", |vm, _| {
        let size = vm.machine.desktop.window(studio(vm)?.canvas).map(|window| window.rect).unwrap_or_default();
        Ok(vm.heap.list_of([size.width, size.height]))
    }),
];

/// Which of a font's twelve numbers a dialect's list has. The short one is height, weight, italic, underline, strikeout.
const LONG_FONT: [usize; 12] = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11];
const SHORT_FONT: [usize; 5] = [0, 3, 4, 5, 6];

/// A list of red, green and blue up to 255, one of the sixteen numbered colours, or a colour's name.
pub fn paint(vm: &Vm, input: Value) -> Result<Paint, Signal> {
    let (rgb, number) = match (vm.numeric(input), vm.heap.plain_text(input)) {
        (Some(number), _) => {
            Some((number as i64).rem_euclid(16) as u8).map(|number| (COLOURS[usize::from(number)], Some(number)))
        }
        (None, Some(name)) => {
            let named =
                csscolorparser::parse(&name).ok().filter(|_| name.bytes().all(|byte| byte.is_ascii_alphabetic()));
            named.map(|colour| (u32::from_be_bytes(colour.to_rgba8()) >> 8, None))
        }
        (None, None) => Some((
            vm.numbers::<3>(input)?.into_iter().fold(0, |rgb, part| rgb << 8 | u32::from(part as i64 as u8)),
            None,
        )),
    }
    .ok_or_else(|| bad(input))?;
    Ok(Paint { pixel: Palette::OPAQUE | rgb, number })
}

fn paint_value(vm: &mut Vm, paint: Paint) -> Value {
    paint.number.map_or_else(|| vm.heap.list_of(paint.pixel.to_be_bytes().into_iter().skip(1)), Value::from)
}

fn set_pen(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let paint = paint(vm, inputs[0])?;
    restyle(vm, |easel| easel.pen.paint = paint)?;
    if vm.machine.desktop.studio.is_some() { DONE } else { turtles::set_guest_colour(vm, &[], paint.pixel & 0xFF_FFFF) }
}

/// Changes the easel, and brings the turtle's brush into line with it.
fn restyle(vm: &mut Vm, change: impl FnOnce(&mut Easel)) -> Outcome {
    change(&mut vm.machine.easel);
    let (pen, screen) = (vm.machine.easel.pen, vm.machine.easel.screen.pixel);
    if vm.machine.desktop.studio.is_none() {
        return turtles::set_guest_mode(vm, pen.mode);
    }
    turtles::change(vm, &[], |turtle| {
        turtle.brush.fore = if pen.mode == PenMode::Erase { screen } else { pen.paint.pixel };
        turtle.brush.mode = if pen.mode == PenMode::Reverse { DrawMode::COMPLEMENT } else { DrawMode::JAM1 };
    })
}

fn set_mode(vm: &mut Vm, mode: PenMode) -> Outcome {
    restyle(vm, |easel| easel.pen.mode = mode)?;
    turtles::change(vm, &[], |turtle| turtle.pen_down = true)
}

fn clean(vm: &mut Vm) -> Outcome {
    let screen = vm.machine.easel.screen.pixel;
    vm.machine.easel.polygons.clear();
    if vm.machine.desktop.studio.is_some() {
        turtles::change(vm, &[], |turtle| turtle.brush.back = screen)?;
    }
    turtles::clean(vm, &[])
}

/// With true, the fill spreads as far as the pen's colour.
fn fill(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let (at, easel) = (flight::pixel(vm)?, &vm.machine.easel);
    let to_outline = inputs.first().map_or(Ok(false), |&input| vm.truth(input))?;
    let (flood, brush) = (
        if to_outline { Flood::ToOutline(easel.pen.paint.pixel) } else { Flood::SameColour },
        Brush::solid(vm.machine.pixel_like(vm.machine.selected.unwrap_or(0), easel.flood.pixel & 0xFF_FFFF)),
    );
    turtles::draw(vm, &[], 5000, |_, surface| surface.flood(at, flood, &brush))
}

/// Off the canvas, each part is -1.
fn pixel(vm: &mut Vm, _: &[Value]) -> Outcome {
    let (at, canvas) = (flight::pixel(vm)?, studio(vm)?.canvas);
    let pixel = vm.machine.desktop.window(canvas).and_then(|window| window.bitmap().get(at));
    Ok(pixel.map(|pixel| paint_value(vm, Paint { pixel, number: None })).unwrap_or_else(|| vm.heap.list_of([-1; 3])))
}

/// The text runs the way that the turtle points, from its top left corner.
fn label(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let (text, at, heading) =
        (vm.machine.easel.lettering.render(&vm.phrase(inputs[0])), flight::pixel(vm)?, flight::seen_heading(vm)?);
    vm.check_heap()?;
    turtles::draw(vm, &[], 200, |turtle, surface| {
        surface.turned(&text, (0, 0), at, heading - 90.0, |surface, point, ink| {
            surface.plot(point, ink != 0, &turtle.brush)
        });
    })
}

/// A list that is short leaves the rest of the font as it was.
fn set_font(vm: &mut Vm, input: Value, places: &[usize]) -> Outcome {
    let items = if input.is_word() { vec![input] } else { vm.items(input)? };
    let mut numbers = vm.machine.easel.font_numbers.clone();
    for (&place, &item) in places.iter().zip(items.iter().skip(1)) {
        numbers[place] = vm.finite(item).map_err(|_| bad(input))? as i32;
    }
    let face = vm.phrase(*items.first().ok_or_else(|| bad(input))?);
    let [height, weight, italic, underlined, struck] = SHORT_FONT.map(|place| numbers[place]);
    vm.machine.easel.lettering =
        Lettering { face, height, weight, italic: italic != 0, underlined: underlined != 0, struck: struck != 0 };
    vm.machine.easel.font_numbers = numbers;
    DONE
}

fn font(vm: &mut Vm, places: &[usize]) -> Outcome {
    let face = words::parse(vm, &vm.machine.easel.lettering.face.clone())?.into();
    let numbers = places.iter().map(|&place| Value::from(vm.machine.easel.font_numbers[place]));
    Ok(vm.heap.list(&std::iter::once(face).chain(numbers).collect::<Vec<_>>()))
}

fn view(vm: &mut Vm, change: impl FnOnce(&mut Viewer)) -> Outcome {
    vm.machine.desktop.screen_mut(Handle::HOME);
    vm.machine.desktop.studio.as_mut().map(|studio| &mut studio.viewer).map(change);
    DONE
}

fn arrange(vm: &mut Vm, screen: Showing, commander: Showing) -> Outcome {
    for (handle, showing) in [(Handle::HOME, screen), (studio(vm)?.commander, commander)] {
        vm.machine.desktop.screen_mut(handle).into_iter().for_each(|screen| screen.showing = showing);
    }
    DONE
}
