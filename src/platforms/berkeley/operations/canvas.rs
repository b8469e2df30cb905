//! The canvas: its colours, pen modes, labels, fills, layout, mouse and pictures.

use crate::error::{Error, Kind};
use crate::graphics::{Brush, DrawMode, Edge, Face, Flood, Font, PenMode, Picture, Point};
use crate::platforms::berkeley::display::{Canvas, Colour};
use crate::primitives::files::whole_files::{self, cannot_open};
use crate::primitives::turtle::turtles;
use crate::primitives::{op, pure};
use crate::ui::{Handle, Layout, Palette};
use crate::value::Value;
use crate::vm::{DONE, Operation, Outcome, Signal, Vm, bad};

pub const OPERATIONS: &[Operation] = &[
    op("canvas.pen_paint", |vm, _| set_pen_mode(vm, PenMode::Paint)),
    op("canvas.pen_erase", |vm, _| set_pen_mode(vm, PenMode::Erase)),
    op("canvas.pen_reverse", |vm, _| set_pen_mode(vm, PenMode::Reverse)),
    pure("canvas.pen_mode", |vm, _| {
        Ok(settings(vm).pen_mode as usize).map(|mode| vm.heap.word(["paint", "erase", "reverse"][mode]))
    }),
    op("canvas.set_pen_colour", |vm, inputs| {
        let (colour, rgb) = (colour(vm, inputs[0])?, rgb(vm, inputs[0])?);
        recolour(vm, |canvas| canvas.pen = colour)?;
        if vm.machine.desktop.states.has::<Canvas>() { DONE } else { turtles::set_foreign_colour(vm, &[], rgb) }
    }),
    op("canvas.set_background", |vm, inputs| {
        canvas(vm)?;
        colour(vm, inputs[0]).and_then(|colour| recolour(vm, |canvas| canvas.background = colour))
    }),
    op("canvas.set_palette", set_palette),
    pure("canvas.pen_colour", |vm, _| Ok(settings(vm).pen).map(|colour| colour_value(vm, colour))),
    pure("canvas.background", |vm, _| Ok(settings(vm).background).map(|colour| colour_value(vm, colour))),
    pure("canvas.palette", |vm, inputs| rgb(vm, inputs[0]).map(|rgb| colour_value(vm, Colour::Rgb(rgb)))),
    op("canvas.set_pen_size", set_pen_size),
    pure("canvas.pen_size", |vm, _| {
        turtles::one(vm, &[]).map(|turtle| turtle.brush.width).map(|width| vm.heap.list_of([width; 2]))
    }),
    op("canvas.set_pen_pattern", set_pen_pattern),
    pure("canvas.pen_pattern", |vm, _| {
        turtles::one(vm, &[])
            .map(|turtle| turtle.brush.line_pattern as i16)
            .map(|bits| vm.heap.list_of([i32::from(bits)]))
    }),
    op("canvas.fill", |vm, _| {
        turtles::draw(vm, &[], 5000, |turtle, surface| surface.flood(turtle.pixel(), Flood::SameColour, &turtle.brush))
    }),
    op("canvas.filled", filled),
    op("canvas.label", label),
    op("canvas.set_label_height", set_label_height),
    pure("canvas.label_size", label_size),
    op("canvas.set_scrunch", set_scrunch),
    pure("canvas.scrunch", |vm, _| {
        turtles::one(vm, &[]).map(|turtle| turtle.frame.scale).map(|(x, y)| vm.heap.list_of([x, y]))
    }),
    pure("canvas.edge", edge),
    op("canvas.text_screen", |vm, _| set_layout(vm, Layout::Text)),
    op("canvas.split_screen", |vm, _| set_layout(vm, Layout::Split)),
    op("canvas.full_screen", |vm, _| set_layout(vm, Layout::Full)),
    pure("canvas.layout", |vm, _| {
        canvas(vm)
            .map(drop)
            .map(|()| vm.machine.desktop.layout.map_or(0, |layout| layout as usize))
            .map(|layout| vm.heap.word(["textscreen", "splitscreen", "fullscreen"][layout]))
    }),
    op("canvas.set_text_colours", set_text_colours),
    op("canvas.set_text_size", |vm, inputs| {
        vm.integer_in(inputs[0], 1..=1000).and_then(|size| set_text_size(vm, |_| size as i32))
    }),
    op("canvas.larger_text", |vm, _| set_text_size(vm, |size| size + 6)),
    op("canvas.smaller_text", |vm, _| set_text_size(vm, |size| size - 6)),
    pure("canvas.text_size", |vm, _| Ok(canvas(vm)?.text_size.into())),
    op("canvas.set_font", |vm, inputs| {
        Ok(vm.phrase(inputs[0])).and_then(|name| recolour(vm, |canvas| canvas.font_name = name))
    }),
    pure("canvas.font", |vm, _| canvas(vm).map(|canvas| canvas.font_name.clone()).map(|name| vm.heap.word(&name))),
    pure("canvas.mouse", |vm, _| in_steps(vm, |canvas| canvas.mouse)),
    pure("canvas.click", |vm, _| in_steps(vm, |canvas| canvas.click)),
    pure("canvas.is_button_down", |vm, _| Ok(canvas(vm)?.button_down.into())),
    op("canvas.button", |vm, _| Ok(canvas(vm)?.button.take().map_or(0, |button| button as u8).into())),
    op("canvas.save", save),
    op("canvas.load", load),
    op("canvas.save_eps", |vm, inputs| {
        picture(vm).and_then(|picture| whole_files::write(vm, inputs[0], picture.to_eps().as_bytes()))
    }),
];

/// The first line of the comment in a picture that `savepict` writes. Each further line is `background N`, for a
/// numbered background, `background #RRGGBB`, or `palette N #RRGGBB`.
const PICTURE_FORMAT: &str = "powerlogo picture 1";

fn no_canvas() -> Signal {
    Error::new(Kind::Unavailable).because("there is no canvas").into()
}

fn canvas(vm: &mut Vm) -> Result<&mut Canvas, Signal> {
    vm.machine.desktop.states.find_mut::<Canvas>().ok_or_else(no_canvas)
}

/// The pen and the palette, which a procedure has on any display.
fn settings(vm: &mut Vm) -> &mut Canvas {
    vm.machine.desktop.states.find_mut::<Canvas>().unwrap_or(vm.machine.states.get_mut())
}

/// A number, or the percentages of red, green and blue.
fn colour(vm: &Vm, input: Value) -> Result<Colour, Signal> {
    if input.is_word() {
        return Ok(Colour::Numbered(vm.integer_in(input, 0..=u16::MAX.into())? as u32));
    }
    let parts = vm.numbers::<3>(input)?;
    if parts.iter().any(|part| !(0.0..=100.0).contains(part)) {
        return Err(bad(input));
    }
    // Berkeley Logo scales to sixteen bits and keeps eight, so a colour does not read back quite as it was given.
    Ok(Colour::Rgb(parts.iter().fold(0, |rgb, part| rgb << 8 | (part * 655.35 + 1e-6) as u32 >> 8)))
}

fn rgb(vm: &mut Vm, input: Value) -> Result<u32, Signal> {
    let colour = colour(vm, input)?;
    Ok(settings(vm).rgb(colour))
}

fn colour_value(vm: &mut Vm, colour: Colour) -> Value {
    match colour {
        Colour::Numbered(number) => number.into(),
        Colour::Rgb(rgb) => {
            vm.heap.list_of([16, 8, 0].map(|shift| f64::from((rgb >> shift & 255) << 8) * 100.0 / 65535.0))
        }
    }
}

/// Changes the canvas's settings, and brings the background and the turtles' brushes into line with them.
fn recolour(vm: &mut Vm, change: impl FnOnce(&mut Canvas)) -> Outcome {
    let canvas = settings(vm);
    change(canvas);
    let (ink, background, mode) = (canvas.rgb(canvas.pen), canvas.rgb(canvas.background), canvas.pen_mode);
    if !vm.machine.desktop.states.has::<Canvas>() {
        return turtles::set_foreign_mode(vm, mode);
    }
    vm.machine.desktop.turtle_colour = ink;
    if let Some(screen) = vm.machine.desktop.screen_mut(Handle::HOME) {
        screen.palette = Palette::Direct { background };
    }
    turtles::change(vm, &[], |turtle| {
        turtle.brush.fore = if mode == PenMode::Erase { 0 } else { Palette::OPAQUE | ink };
        turtle.brush.mode = if mode == PenMode::Reverse { DrawMode::COMPLEMENT } else { DrawMode::JAM1 };
        turtle.brush.flip = ink ^ background;
    })
}

fn set_pen_mode(vm: &mut Vm, mode: PenMode) -> Outcome {
    recolour(vm, |canvas| canvas.pen_mode = mode)?;
    turtles::change(vm, &[], |turtle| turtle.pen_down = true)
}

/// The first eight colours cannot be changed.
fn set_palette(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let (number, rgb) =
        (vm.integer_in(inputs[0], 0..=u16::MAX.into())? as u32, vm.list(inputs[1]).and_then(|_| rgb(vm, inputs[1]))?);
    recolour(vm, |canvas| canvas.palette.extend((number >= 8).then_some((number, rgb))))
}

fn set_pen_size(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let width = if inputs[0].is_word() { vm.finite(inputs[0])? } else { vm.numbers::<2>(inputs[0])?[0] };
    if !(0.0..=10_000.0).contains(&width) {
        return Err(bad(inputs[0]));
    }
    turtles::change(vm, &[], |turtle| turtle.brush.width = width)
}

fn set_pen_pattern(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let bits = vm.integer(vm.spread(inputs).first().copied().ok_or_else(|| bad(inputs[0]))?)? as u16;
    turtles::change(vm, &[], |turtle| (turtle.brush.line_pattern, turtle.brush.phase) = (bits, 0))
}

fn filled(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let (rgb, list) = (rgb(vm, inputs[0])?, vm.instructions(inputs[1])?);
    turtles::change(vm, &[], |turtle| turtle.outline = Some(vec![turtle.frame.to_pixels(turtle.position)]))?;
    vm.and_then(vec![rgb.into()], |vm, result, kept| {
        let canvas = settings(vm);
        let [fill, ink] = [kept[0].as_float() as u32, canvas.rgb(canvas.pen)]
            .map(|rgb| vm.machine.pixel_like(vm.machine.turtles.selected.unwrap_or(0), rgb));
        turtles::draw(vm, &[], 5000, |turtle, surface| {
            let corners = turtle.outline.take().unwrap_or_default();
            let mut edge = Brush { width: turtle.brush.width, ..Brush::solid(ink) };
            surface.polygon(&corners, &Brush::solid(fill));
            corners
                .iter()
                .zip(corners.iter().cycle().skip(1))
                .for_each(|(&from, &to)| surface.line(from, to, &mut edge));
        })?;
        Ok(result)
    });
    vm.run_list(list.into())
}

fn label_font(vm: &mut Vm) -> Result<Font, Signal> {
    let height =
        (settings(vm).label_height * turtles::one(vm, &[])?.frame.scale.1.abs()).round().clamp(8.0, 2000.0) as i32;
    Ok(Font::new(Face::Topaz, (height / 2).max(8), height))
}

fn label(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let (text, font) = (vm.phrase(inputs[0]), label_font(vm)?);
    turtles::draw(vm, &[], text.len() * 8, |turtle, surface| {
        let (x, y) = turtle.pixel();
        surface.text((x, y - font.height), &text, font, &turtle.brush);
    })
}

fn set_label_height(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    settings(vm).label_height =
        Some(vm.finite(inputs[0])?).filter(|&height| height > 0.0).ok_or_else(|| bad(inputs[0]))?;
    DONE
}

fn label_size(vm: &mut Vm, _: &[Value]) -> Outcome {
    let (font, scale) = (label_font(vm)?, turtles::one(vm, &[])?.frame.scale);
    Ok(turtles::pair(vm, (f64::from(font.width) / scale.0.abs(), f64::from(font.height) / scale.1.abs())))
}

/// The turtle stays on its pixel, so its coordinates change.
fn set_scrunch(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let factor = |input| Some(vm.finite(input)?).filter(|factor| factor.is_normal()).ok_or_else(|| bad(input));
    let scale = (factor(inputs[0])?, factor(inputs[1])?);
    turtles::change(vm, &[], |turtle| {
        let pixel = turtle.frame.to_pixels(turtle.position);
        turtle.frame.scale = scale;
        turtle.position = turtle.frame.to_steps(pixel);
    })
}

fn edge(vm: &mut Vm, _: &[Value]) -> Outcome {
    let name = match turtles::one(vm, &[])?.edge {
        Edge::Wrap => "wrap",
        Edge::Window => "window",
        Edge::Fence => "fence",
    };
    Ok(vm.heap.word(name))
}

fn set_layout(vm: &mut Vm, layout: Layout) -> Outcome {
    vm.machine.desktop.is_picture_wanted = true;
    vm.machine.set_layout(layout);
    DONE
}

fn set_text_colours(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    canvas(vm)?;
    let (ink, paper) = (rgb(vm, inputs[0])?, rgb(vm, inputs[1])?);
    let desktop = &mut vm.machine.desktop;
    (desktop.console.ink, desktop.console.paper) = (Palette::OPAQUE | ink, Palette::OPAQUE | paper);
    desktop.fit_console();
    DONE
}

/// Sizes go in steps of six points.
fn set_text_size(vm: &mut Vm, size: impl Fn(i32) -> i32) -> Outcome {
    let canvas = canvas(vm)?;
    canvas.text_size = ((size(canvas.text_size) + 3) / 6).clamp(1, 6) * 6;
    let font = canvas.text_font();
    vm.machine.desktop.window_mut(Handle::COMMAND).into_iter().for_each(|pane| pane.font = font);
    vm.machine.desktop.fit_console();
    DONE
}

fn in_steps(vm: &mut Vm, pixel: fn(&Canvas) -> Point) -> Outcome {
    let (x, y) = pixel(canvas(vm)?);
    Ok(turtles::pair(vm, turtles::one(vm, &[])?.frame.to_steps((x.into(), y.into()))))
}

/// A display whose canvas is in true colours has a picture to save, even if it is not this one.
fn picture(vm: &mut Vm) -> Result<Picture, Signal> {
    let has_canvas = vm.machine.desktop.canvas_window.is_some() && vm.machine.text_screen().is_none();
    has_canvas.then(|| vm.machine.screenshot()).ok_or_else(no_canvas)
}

fn save(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let canvas = canvas(vm)?;
    let mut comment = match canvas.background {
        Colour::Numbered(number) => format!("{PICTURE_FORMAT}\nbackground {number}"),
        Colour::Rgb(rgb) => format!("{PICTURE_FORMAT}\nbackground #{rgb:06X}"),
    };
    comment.extend(canvas.palette.iter().map(|(number, rgb)| format!("\npalette {number} #{rgb:06X}")));
    let file = picture(vm)?.to_png(Some(&comment)).map_err(whole_files::failed(inputs[0]))?;
    whole_files::write(vm, inputs[0], &file)
}

/// Any PNG file can be loaded. It is centred, and what has the background's colour becomes background.
fn load(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let (picture, comment) = Picture::from_png(&whole_files::read(vm, inputs[0])?).map_err(cannot_open(inputs[0]))?;
    canvas(vm)?;
    let hex = |text: &str| u32::from_str_radix(text.strip_prefix('#')?, 16).ok().filter(|&rgb| rgb < Palette::OPAQUE);
    recolour(vm, |canvas| {
        for line in comment.lines().filter(|_| comment.starts_with(PICTURE_FORMAT)) {
            match line.split(' ').collect::<Vec<_>>()[..] {
                ["background", colour] => {
                    canvas.background = hex(colour)
                        .map(Colour::Rgb)
                        .or(colour.parse().ok().map(Colour::Numbered))
                        .unwrap_or(canvas.background);
                }
                ["palette", number, rgb] => canvas.palette.extend(number.parse().ok().zip(hex(rgb))),
                _ => {}
            }
        }
    })?;
    let canvas = canvas(vm)?;
    let background = canvas.rgb(canvas.background);
    let bitmap = picture.to_bitmap(|rgb| if rgb == background { 0 } else { Palette::OPAQUE | rgb });
    turtles::draw(vm, &[], 5000, |_, surface| {
        let (room, size) = (surface.bounds(), bitmap.bounds());
        surface.paint(room, 0);
        surface.blit(&bitmap, ((room.width - size.width) / 2, (room.height - size.height) / 2), |pixel, _| pixel);
    })
}
