//! MSWLogo's canvas: its three colours, pen, fills, labels and view.

use super::forms::main_window;
use super::perspective;
use crate::graphics::{Brush, COLOURS, Flood, Lettering, PenMode, is_known_face, known_faces};
use crate::platforms::mswlogo::drawing_state::{self, DrawingState, drawing, drawing_mut};
use crate::platforms::mswlogo::main_window::{MainWindow, view};
use crate::primitives::data::words;
use crate::primitives::devices::strictness;
use crate::primitives::turtle::{moves, turtles};
use crate::primitives::{op, pure};
use crate::ui::{Handle, Palette, Showing};
use crate::value::{Escapes, Style, Value};
use crate::vm::{DONE, Operation, Outcome, Signal, Vm, bad};

pub const OPERATIONS: &[Operation] = &[
    op("paint.set_pen", set_pen),
    op("paint.set_flood", |vm, inputs| {
        choose(vm, inputs[0]).and_then(|colour| restyle(vm, |state| state.flood = colour))
    }),
    op("paint.set_screen", |vm, inputs| {
        main_window(vm)?;
        choose(vm, inputs[0]).and_then(|colour| restyle(vm, |state| state.screen = colour)).and_then(|_| clean(vm))
    }),
    pure("paint.pen", |vm, _| Ok(colour_value(vm, vm.machine.turtles.numbered.pen.colour))),
    pure("paint.flood", |vm, _| Ok(colour_value(vm, drawing(vm).flood))),
    pure("paint.screen", |vm, _| Ok(colour_value(vm, drawing(vm).screen))),
    pure("paint.rgb", |vm, inputs| colour(vm, inputs[0]).map(|pixel| rgb_value(vm, pixel))),
    op("paint.pen_paint", |vm, _| set_mode(vm, PenMode::Paint)),
    op("paint.pen_erase", |vm, _| set_mode(vm, PenMode::Erase)),
    op("paint.pen_reverse", |vm, _| set_mode(vm, PenMode::Reverse)),
    pure("paint.pen_mode", |vm, _| {
        Ok(vm.heap.word(["paint", "erase", "reverse"][vm.machine.turtles.numbered.pen.mode as usize]))
    }),
    op("paint.set_pen_size", |vm, inputs| {
        let width = if inputs[0].is_word() {
            strictness::natural(vm, inputs[0])?
        } else {
            strictness::sizes::<2>(vm, inputs[0])?[1]
        };
        if (0.0..=10_000.0).contains(&width) {
            turtles::change(vm, &[], |turtle| turtle.brush.width = width.trunc())
        } else {
            Err(bad(inputs[0]))
        }
    }),
    op("paint.clean", |vm, _| clean(vm)),
    op("paint.clear_screen", |vm, _| {
        if vm.machine.desktop.canvas_window.is_some() {
            vm.machine.dismiss_turtles();
            drawing_mut(vm).corners = None;
        }
        moves::home(vm, &[]).and_then(|_| clean(vm))
    }),
    op("paint.fill", fill),
    op("paint.pixel", pixel),
    op("paint.set_pixel", |vm, inputs| {
        let (at, pixel) = (perspective::pixel(vm)?, choose(vm, inputs[0])?);
        drawing(vm).plotter.last_dot.set(None);
        turtles::draw(vm, &[], 1, |_, surface| surface.change(at, |_| pixel))
    }),
    op("paint.label", label),
    pure("paint.label_size", |vm, inputs| {
        let size = drawing(vm).lettering.render(&label_text(vm, inputs[0])).bounds();
        Ok(vm.heap.list_of([size.width, size.height]))
    }),
    op("paint.set_font", |vm, inputs| set_font(vm, inputs[0], &LONG_FONT)),
    op("paint.set_short_font", |vm, inputs| set_font(vm, inputs[0], &SHORT_FONT)),
    pure("paint.font", |vm, _| font(vm, &LONG_FONT)),
    pure("paint.short_font", |vm, _| font(vm, &SHORT_FONT)),
    pure("paint.faces", |vm, _| {
        let faces =
            known_faces().iter().map(|face| words::parse(vm, face).map(Value::from)).collect::<Result<Vec<_>, _>>()?;
        Ok(vm.heap.list(&faces))
    }),
    op("paint.zoom", |vm, inputs| {
        let zoom = Some(vm.finite(inputs[0])?).filter(|&zoom| zoom > 0.0).ok_or_else(|| bad(inputs[0]))?;
        view::change_view(&mut vm.machine.desktop, |viewer| viewer.set_zoom(zoom.clamp(1.0 / 64.0, 64.0)));
        DONE
    }),
    pure("paint.zoom_factor", |vm, _| Ok(main_window(vm)?.viewer.zoom().into())),
    op("paint.scroll_x", |vm, inputs| scroll(vm, 0, inputs[0])),
    op("paint.scroll_y", |vm, inputs| scroll(vm, 1, inputs[0])),
    op("paint.set_scrunch", set_scrunch),
    op("paint.text_screen", |vm, _| arrange(vm, Showing::Minimized, Showing::Visible)),
    op("paint.split_screen", |vm, _| arrange(vm, Showing::Visible, Showing::Visible)),
    op("paint.full_screen", |vm, _| arrange(vm, Showing::Visible, Showing::Minimized)),
    pure("paint.display_sizes", |vm, _| {
        let (monitor, main) = (drawing_state::monitor(&vm.machine), main_window(vm)?);
        let window = vm.machine.desktop.screen(Handle::HOME).map(|screen| screen.rect).unwrap_or_default();
        let sizes = [monitor.usable, monitor.whole, (window.width, window.height), main.viewer.room()];
        Ok(vm.heap.list_of(sizes.into_iter().flat_map(<[i32; 2]>::from)))
    }),
    pure("paint.size", |vm, _| {
        let size = vm.machine.desktop.window(main_window(vm)?.canvas).map(|window| window.rect).unwrap_or_default();
        Ok(vm.heap.list_of([size.width, size.height]))
    }),
];

/// Which of a font's twelve numbers a dialect's list has. The short one is height, weight, italic, underline,
/// strikeout.
const LONG_FONT: [usize; 12] = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11];
const SHORT_FONT: [usize; 5] = [0, 3, 4, 5, 6];

/// The pixel for a list of red, green and blue up to 255, one of the sixteen numbered colours, or a colour's name.
pub fn colour(vm: &Vm, input: Value) -> Result<u32, Signal> {
    let rgb = match (vm.numeric(input), vm.heap.plain_text(input)) {
        (Some(_), _) => COLOURS[(strictness::natural(vm, input)? as i64).rem_euclid(16) as usize],
        (None, Some(name)) => {
            let named =
                csscolorparser::parse(&name).ok().filter(|_| name.bytes().all(|byte| byte.is_ascii_alphabetic()));
            u32::from_be_bytes(named.ok_or_else(|| bad(input))?.to_rgba8()) >> 8
        }
        (None, None) => strictness::sizes::<3>(vm, input)?
            .into_iter()
            .fold(0, |rgb, part| rgb << 8 | u32::from(part.round() as i64 as u8)),
    };
    Ok(Palette::OPAQUE | rgb)
}

/// A colour that is being set. The way in which it is given is the way in which colours are output from now on.
fn choose(vm: &mut Vm, input: Value) -> Result<u32, Signal> {
    let pixel = colour(vm, input)?;
    drawing_mut(vm).numbers_colours = vm.numeric(input).is_some();
    Ok(pixel)
}

fn colour_value(vm: &mut Vm, pixel: u32) -> Value {
    let number = COLOURS.iter().position(|&rgb| rgb == pixel & 0xFF_FFFF).filter(|_| drawing(vm).numbers_colours);
    number.map_or_else(|| rgb_value(vm, pixel), Value::from)
}

fn rgb_value(vm: &mut Vm, pixel: u32) -> Value {
    vm.heap.list_of(pixel.to_be_bytes().into_iter().skip(1))
}

fn set_pen(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let colour = choose(vm, inputs[0])?;
    vm.machine.turtles.numbered.pen.colour = colour;
    restyle(vm, |_| {})?;
    if vm.machine.desktop.states.has::<MainWindow>() {
        DONE
    } else {
        turtles::set_foreign_colour(vm, &[], colour & 0xFF_FFFF)
    }
}

/// Changes the drawing state, and brings the turtle's brush into line with it.
fn restyle(vm: &mut Vm, change: impl FnOnce(&mut DrawingState)) -> Outcome {
    change(drawing_mut(vm));
    let (pen, screen) = (vm.machine.turtles.numbered.pen, drawing(vm).screen);
    if !vm.machine.desktop.states.has::<MainWindow>() {
        return turtles::set_foreign_mode(vm, pen.mode);
    }
    let is_dark = screen.to_be_bytes()[1..].iter().map(|&part| u32::from(part)).sum::<u32>() < 300;
    vm.machine.desktop.turtle_colour = if is_dark { 0xFF_FFFF } else { 0 };
    turtles::change(vm, &[], |turtle| drawing_state::fit_brush(&mut turtle.brush, pen, screen))
}

fn set_mode(vm: &mut Vm, mode: PenMode) -> Outcome {
    vm.machine.turtles.numbered.pen.mode = mode;
    restyle(vm, |_| {})?;
    turtles::change(vm, &[], |turtle| turtle.pen_down = true)
}

fn clean(vm: &mut Vm) -> Outcome {
    let screen = drawing(vm).screen;
    drawing_mut(vm).polygons.clear();
    drawing(vm).plotter.last_dot.set(None);
    if vm.machine.desktop.states.has::<MainWindow>() {
        turtles::change(vm, &[], |turtle| turtle.brush.back = screen)?;
    }
    turtles::clean(vm, &[])
}

/// With true, the fill spreads as far as the pen's colour.
fn fill(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let (at, state) = (perspective::pixel(vm)?, drawing(vm));
    let to_outline = inputs.first().map_or(Ok(false), |&input| vm.truth(input))?;
    let (flood, brush) = (
        if to_outline { Flood::ToOutline(vm.machine.turtles.numbered.pen.colour) } else { Flood::SameColour },
        Brush::solid(vm.machine.pixel_like(vm.machine.turtles.selected.unwrap_or(0), state.flood & 0xFF_FFFF)),
    );
    let last_dot = drawing(vm).plotter.last_dot.take();
    turtles::draw(vm, &[], 5000, |_, surface| {
        last_dot.into_iter().for_each(|dot| dot.take_back(at, surface));
        surface.flood(at, flood, &brush)
    })
}

/// Off the canvas, each part is -1.
fn pixel(vm: &mut Vm, _: &[Value]) -> Outcome {
    let (at, canvas) = (perspective::pixel(vm)?, main_window(vm)?.canvas);
    let pixel = vm.machine.desktop.window(canvas).and_then(|window| window.bitmap().get(at));
    Ok(pixel.map(|pixel| colour_value(vm, pixel)).unwrap_or_else(|| vm.heap.list_of([-1; 3])))
}

/// A label is cut short by the limits of printing.
fn label_text(vm: &Vm, input: Value) -> String {
    vm.heap.printed(input, &Style { escapes: Escapes::None, ..vm.style() })
}

/// The text runs the way that the turtle points, from its top left corner.
fn label(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let (text, at, heading) = (
        drawing(vm).lettering.render(&label_text(vm, inputs[0])),
        perspective::pixel(vm)?,
        perspective::seen_heading(vm)?,
    );
    vm.check_heap()?;
    turtles::draw(vm, &[], 200, |turtle, surface| {
        let paints_paper = turtle.brush.paints_clear_bits();
        surface.turned(&text, (0, 0), at, heading - 90.0, |surface, point, ink| {
            if ink != 0 || paints_paper {
                surface.plot(point, ink != 0, &turtle.brush);
            }
        });
    })
}

/// A list that is short leaves the rest of the font as it was. A face that is not known gets a stand-in, and the user a
/// list.
fn set_font(vm: &mut Vm, input: Value, places: &[usize]) -> Outcome {
    let items =
        if input.is_word() { strictness::refuse(vm, bad(input)).map(|_| vec![input])? } else { vm.items(input)? };
    let mut numbers = drawing(vm).font_numbers.clone();
    for (&place, &item) in places.iter().zip(items.iter().skip(1)) {
        numbers[place] = vm.finite(item).map_err(|_| bad(input))? as i32;
    }
    let face = items.first().map(|&face| vm.phrase(face)).unwrap_or_default();
    if !is_known_face(&face) {
        vm.print(&format!("There is no face named [{face}]. These are the faces:\n{}\n", known_faces().join(", ")));
    }
    let face = if face.is_empty() { drawing(vm).lettering.face.clone() } else { face };
    let ([height, weight, italic, underlined, struck], width) = (SHORT_FONT.map(|place| numbers[place]), numbers[1]);
    drawing_mut(vm).lettering = Lettering {
        face,
        height,
        width,
        weight,
        italic: italic != 0,
        underlined: underlined != 0,
        struck: struck != 0,
    };
    drawing_mut(vm).font_numbers = numbers;
    DONE
}

fn font(vm: &mut Vm, places: &[usize]) -> Outcome {
    let face = words::parse(vm, &drawing(vm).lettering.face.clone())?.into();
    let numbers = places.iter().map(|&place| Value::from(drawing(vm).font_numbers[place]));
    Ok(vm.heap.list(&std::iter::once(face).chain(numbers).collect::<Vec<_>>()))
}

/// Scrolling by nothing goes back to the middle.
fn scroll(vm: &mut Vm, axis: usize, input: Value) -> Outcome {
    let by = vm.finite(input)?;
    view::change_view(&mut vm.machine.desktop, |viewer| {
        let bar = &mut viewer.bars[axis];
        bar.shift(if by == 0.0 { (bar.high + 1) / 2 - bar.at } else { by as i32 })
    });
    DONE
}

/// All the turtles stay on their pixels, so their coordinates change; but a factor of zero leaves them as they are.
fn set_scrunch(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let scale = (vm.finite(inputs[0])?, vm.finite(inputs[1])?);
    turtles::selected(vm)?;
    let rescaled = |at: f64, old: f64, new: f64| Some(at * old / new).filter(|at| at.is_finite()).unwrap_or(at);
    for turtle in vm.machine.turtles.all.iter_mut().map(|open| &mut open.turtle) {
        let ((x, y), old) = (turtle.position, std::mem::replace(&mut turtle.frame.scale, scale));
        turtle.position = (rescaled(x, old.0, scale.0), rescaled(y, old.1, scale.1));
    }
    DONE
}

fn arrange(vm: &mut Vm, screen: Showing, commander: Showing) -> Outcome {
    for (handle, showing) in [(Handle::HOME, screen), (main_window(vm)?.commander, commander)] {
        vm.machine.desktop.screen_mut(handle).into_iter().for_each(|screen| screen.showing = Some(showing));
    }
    DONE
}
