//! Drawing in a window, in pixels.

use crate::graphics::{Brush, DrawMode, Flood, Font, Point, Rect, Surface};
use crate::platforms::amiga::pointers::{self, point};
use crate::primitives::op;
use crate::ui::{Handle, Window};
use crate::value::Value;
use crate::vm::{DONE, Operation, Outcome, Signal, Vm, bad};

pub const OPERATIONS: &[Operation] = &[
    op("draw.move", |vm, inputs| {
        point(vm, &inputs[1..]).and_then(|to| set(vm, inputs[0], |window| window.cursor = to))
    }),
    op("draw.line", line),
    op("draw.pixel", |vm, inputs| paint(vm, inputs, 1, |surface, at, brush| surface.plot(at, true, brush))),
    op("draw.read_pixel", read_pixel),
    op("draw.rectangle", rectangle),
    op("draw.ellipse", |vm, inputs| {
        point(vm, &inputs[3..])
            .and_then(|radii| paint(vm, inputs, 100, |surface, at, brush| surface.ellipse(at, radii, brush)))
    }),
    op("draw.flood", |vm, inputs| flood(vm, inputs, Flood::SameColour)),
    op("draw.flood_to_outline", |vm, inputs| {
        pointers::window(vm, inputs[0])
            .map(|window| window.outline_pen)
            .and_then(|pen| flood(vm, inputs, Flood::ToOutline(pen)))
    }),
    op("draw.copy", copy),
    op("draw.text", text),
    op("draw.pen", |vm, inputs| Ok((*pen(vm, inputs[0], inputs.get(1))?).into())),
    op("draw.set_pen", set_pen),
    op("draw.set_mode", |vm, inputs| {
        mode(vm, inputs[1]).and_then(|mode| set(vm, inputs[0], |window| set_mode(&mut window.brush, mode)))
    }),
    op("draw.set_line_pattern", |vm, inputs| {
        pattern(vm, inputs[1]).and_then(|bits| set(vm, inputs[0], |window| set_pattern(&mut window.brush, bits)))
    }),
    op("draw.set_area_pattern", set_area_pattern),
    op("draw.set_style", |vm, inputs| {
        vm.integer_in(inputs[1], 0..=7).and_then(|style| set(vm, inputs[0], |window| window.font.style = style as u8))
    }),
    op("draw.set_font", set_font),
];

/// Changes a window's settings. Those of the command window are also how text is printed from now on.
fn set(vm: &mut Vm, input: Value, change: impl FnOnce(&mut Window)) -> Outcome {
    let window = pointers::window(vm, input)?;
    change(window);
    if window.handle == Handle::COMMAND {
        vm.machine.desktop.restyle_console();
    }
    DONE
}

/// Draws at the point that follows the window among the inputs. `work` is about how much that takes.
fn paint(vm: &mut Vm, inputs: &[Value], work: usize, draw: impl FnOnce(&mut Surface, Point, &Brush)) -> Outcome {
    let at = point(vm, &inputs[1..])?;
    let window = pointers::window(vm, inputs[0])?;
    let brush = window.brush;
    draw(&mut window.surface(), at, &brush);
    vm.spend(work);
    DONE
}

fn line(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let to = point(vm, &inputs[1..])?;
    let window = pointers::window(vm, inputs[0])?;
    let (from, mut brush) = (std::mem::replace(&mut window.cursor, to), window.brush);
    window.surface().line((from.0.into(), from.1.into()), (to.0.into(), to.1.into()), &mut brush);
    window.brush = brush;
    vm.spend(10);
    DONE
}

fn read_pixel(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let at = point(vm, &inputs[1..])?;
    Ok(pointers::window(vm, inputs[0])?.surface().get(at).map_or((-1).into(), Value::from))
}

fn rectangle(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let corner = point(vm, &inputs[3..])?;
    paint(vm, inputs, 100, |surface, at, brush| surface.fill(Rect::spanning(at, corner), brush))
}

fn flood(vm: &mut Vm, inputs: &[Value], flood: Flood) -> Outcome {
    paint(vm, inputs, 5000, |surface, at, brush| surface.flood(at, flood, brush))
}

fn copy(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let (from, to, size) = (point(vm, &inputs[1..])?, point(vm, &inputs[4..])?, point(vm, &inputs[6..])?);
    let minterm = inputs.get(8).map_or(Ok(0xC0), |&minterm| vm.integer_in(minterm, 0..=255))?;
    let source = pointers::window(vm, inputs[0])?.surface();
    let rect = Rect::new(from.0, from.1, size.0, size.1).intersect(source.bounds());
    let pixels = source.copy(rect);
    // In each plane, the result is bit 4 + 2 * source + destination of the minterm.
    let term = |bit: u8, bits: u32| if minterm >> bit & 1 != 0 { bits } else { 0 };
    let merge =
        |from: u32, to: u32| term(7, from & to) | term(6, from & !to) | term(5, !from & to) | term(4, !from & !to);
    pointers::window(vm, inputs[3])?.surface().blit(&pixels, (to.0 + rect.x - from.0, to.1 + rect.y - from.1), merge);
    vm.spend(pixels.pixels().len() / 16);
    DONE
}

/// As `type` does, `text` leaves a space after what it writes.
fn text(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let text = vm.phrase(inputs[1]);
    let window = pointers::window(vm, inputs[0])?;
    let ((x, y), font, brush) = (window.cursor, window.font, window.brush);
    window.surface().text((x, y - font.baseline()), &text, font, &brush);
    window.cursor.0 = (x + font.measure(&text) + font.width).min(i16::MAX.into());
    vm.spend(text.len() * 4);
    DONE
}

fn pen<'a>(vm: &'a mut Vm, window: Value, which: Option<&Value>) -> Result<&'a mut u32, Signal> {
    let which = which.map_or(Ok(0), |&which| vm.integer_in(which, 0..=2))?;
    let window = pointers::window(vm, window)?;
    Ok(match which {
        0 => &mut window.brush.fore,
        1 => &mut window.brush.back,
        _ => &mut window.outline_pen,
    })
}

/// A pen has eight bits, of which a screen uses as many as it is deep.
pub fn pen_number(vm: &Vm, input: Value) -> Result<u32, Signal> {
    Ok((vm.integer(input)? as u8).into())
}

fn set_pen(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    *pen(vm, inputs[0], inputs.get(2))? = pen_number(vm, inputs[1])?;
    set(vm, inputs[0], |_| {})
}

pub fn mode(vm: &Vm, input: Value) -> Result<DrawMode, Signal> {
    Ok(DrawMode(vm.integer_in(input, 0..=7)? as u8))
}

pub fn set_mode(brush: &mut Brush, mode: DrawMode) {
    (brush.mode, brush.phase) = (mode, 0);
}

/// Sixteen pixels, of which each `x` is set. A quote mark left over from a list is not one of them.
pub fn pattern(vm: &Vm, input: Value) -> Result<u16, Signal> {
    let text = vm.text(input)?;
    let letters = text.strip_prefix('"').unwrap_or(&text).chars().chain(std::iter::repeat(' ')).take(16);
    Ok(letters.fold(0, |bits, letter| bits << 1 | u16::from(letter.eq_ignore_ascii_case(&'x'))))
}

pub fn set_pattern(brush: &mut Brush, bits: u16) {
    (brush.line_pattern, brush.phase) = (bits, 0);
}

fn set_area_pattern(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let rows = vm.items(inputs[1])?.into_iter().map(|row| pattern(vm, row)).collect::<Result<Vec<u16>, _>>()?;
    if rows.len() > 16 {
        return Err(bad(inputs[1]));
    }
    let repeated = std::array::from_fn(|row| rows.get(row % rows.len().max(1)).copied().unwrap_or(u16::MAX));
    set(vm, inputs[0], |window| window.brush.area_pattern = repeated)
}

/// There is one face, so only the height tells. Topaz was 10 wide at 9 high, and the other fonts were narrower than
/// tall.
fn set_font(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let (name, height) = (vm.phrase(inputs[1]).to_lowercase(), vm.integer_in(inputs[2], 1..=256)?.max(8) as i32);
    let width = if name.starts_with("topaz") && height == 9 { 10 } else { (height * 5 / 8 / 4 * 4).max(8) };
    set(vm, inputs[0], |window| window.font = Font { width, height, ..window.font })
}
