//! Opening, arranging and closing screens and windows.

use super::common::{exactly, opened};
use super::menus;
use crate::graphics::Rect;
use crate::platforms::amiga::pointers::{self, Settings, point};
use crate::primitives::turtle::turtles::address_in;
use crate::primitives::{op, pure};
use crate::ui::{COMMAND_RECT, Flags, Handle, Palette, Screen};
use crate::value::Value;
use crate::vm::{DONE, Operation, Outcome, Signal, Vm, bad, out_of_range};

pub const OPERATIONS: &[Operation] = &[
    op("screen.open", open_screen),
    op("screen.close", close_screens),
    pure("screen.all", |vm, _| Ok(pointers::list(vm, opened_screens(vm)))),
    op("screen.set_stacking", |vm, inputs| {
        let choice = ["many", "one"].iter().position(|&choice| vm.heap.is_keyword(inputs[0], choice));
        vm.machine.desktop.set_one_window(choice.ok_or_else(|| out_of_range(inputs[0]))? == 1);
        DONE
    }),
    op("screen.colour", colour),
    op("screen.set_colour", set_colour),
    op("window.open", open_window),
    op("window.close", close_windows),
    pure("window.all", |vm, _| Ok(pointers::list(vm, opened_windows(vm)))),
    op("window.move_command", move_command),
    op("window.mouse", mouse),
    op("window.intuition", intuition),
    pure("pointer.is_pointer", |vm, inputs| Ok(address_in(&vm.heap, inputs[0]).is_some().into())),
];

/// The most pixels that a screen has across or down.
const LARGEST_SCREEN: i32 = 4096;

/// A list of pointers to some screens or windows, the newest first.
fn newest_first(mut handles: Vec<Handle>) -> Vec<Handle> {
    handles.retain(|&handle| handle > Handle::COMMAND);
    handles.sort_unstable_by(|a, b| b.cmp(a));
    handles
}

pub fn opened_screens(vm: &Vm) -> Vec<Handle> {
    newest_first(vm.machine.desktop.screens.iter().map(|screen| screen.handle).collect())
}

pub fn opened_windows(vm: &Vm) -> Vec<Handle> {
    newest_first(
        vm.machine.desktop.windows.iter().filter(|window| window.tool.is_none()).map(|window| window.handle).collect(),
    )
}

fn open_screen(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let settings = Settings::of(vm, inputs)?;
    let modes = settings.get(0).map_or(Ok(0), |modes| vm.integer_in(modes, 0..=7))?;
    let (hires, lace, half_bright) = (modes & 1 != 0, modes & 2 != 0, modes & 4 != 0);
    let depth =
        settings.get(1).map_or(Ok(if half_bright { 6 } else { 2 }), |depth| vm.integer_in(depth, 1..=8))? as u32;
    let size = |index, default| match settings.size(vm, index, default)? {
        size if size > LARGEST_SCREEN => Err(out_of_range(settings.get(index).unwrap_or(Value::NOTHING))),
        size => Ok(size),
    };
    let (width, height) = (size(5, if hires { 640 } else { 320 })?, size(6, if lace { 400 } else { 200 })?);
    let rect = Rect::new(settings.coordinate(vm, 3, 0)?, settings.coordinate(vm, 4, 0)?, width, height);
    let pens = (settings.coordinate(vm, 7, 0)? as u8 as u32, settings.coordinate(vm, 8, 1)? as u8 as u32);
    let (title, mut palette) = (settings.title(vm, 2), Palette::standard(half_bright && depth == 6));
    if let Some(Palette::Pens { registers, .. }) =
        vm.machine.desktop.screen(Handle::HOME).map(|workbench| &workbench.palette)
    {
        palette.registers_mut()[..4].copy_from_slice(&registers[..4]);
    }
    let handle = vm.machine.desktop.open_screen(|handle| {
        let mut screen = Screen::new(handle, title, rect, depth, palette);
        (screen.hires, screen.lace, screen.pens) = (hires, lace, pens);
        screen
    });
    opened(vm, handle)
}

fn close_screens(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    for input in vm.spread(inputs) {
        let handle = Some(pointers::screen(vm, input)?.handle).filter(|&handle| handle != Handle::HOME);
        vm.machine.close_screen(handle.ok_or_else(|| bad(input))?);
    }
    DONE
}

fn register<'a>(vm: &'a mut Vm, inputs: &[Value]) -> Result<&'a mut u16, Signal> {
    let index = vm.natural(inputs[1])?;
    pointers::screen(vm, inputs[0])?.palette.registers_mut().get_mut(index).ok_or_else(|| out_of_range(inputs[1]))
}

fn colour(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let colour = u32::from(*register(vm, inputs)?);
    Ok(vm.heap.list_of([colour >> 8, colour >> 4 & 15, colour & 15]))
}

/// As in the hardware, only the lowest four bits of each part count.
fn set_colour(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let [red, green, blue] = vm.numbers(inputs[2])?.map(|part| (part as i64 & 15) as u16);
    *register(vm, inputs)? = red << 8 | green << 4 | blue;
    DONE
}

fn open_window(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let settings = Settings::of(vm, inputs)?;
    let screen = pointers::screen(vm, settings.get(0).ok_or_else(|| bad(inputs[0]))?)?;
    let (screen, bounds) = (screen.handle, screen.bounds());
    let usual = if screen == Handle::HOME { Flags::DRAG | Flags::DEPTH } else { Flags::BACKDROP | Flags::BORDERLESS };
    let flags =
        settings.get(1).map_or(Ok(usual), |flags| vm.integer_in(flags, 0..=255).map(|flags| Flags(flags as u8)))?;
    let (x, y) = (settings.coordinate(vm, 3, 0)?, settings.coordinate(vm, 4, 0)?);
    let width = if screen == Handle::HOME { 320 } else { bounds.width - x };
    let rect = Rect::new(x, y, settings.size(vm, 5, width)?, settings.size(vm, 6, bounds.height - y)?);
    let pens = (settings.coordinate(vm, 7, 0)? as u8 as u32, settings.coordinate(vm, 8, 1)? as u8 as u32);
    let least = (settings.size(vm, 9, 30)?, settings.size(vm, 10, 30)?);
    let most = (settings.size(vm, 11, bounds.width.max(640))?, settings.size(vm, 12, bounds.height.max(400))?);
    let title = settings.title(vm, 2);
    let handle = vm.machine.desktop.open_window(screen, rect, flags, title);
    if let Some(window) = handle.and_then(|handle| vm.machine.desktop.window_mut(handle)) {
        (window.pens, window.least, window.most) = (pens, least, most);
    }
    opened(vm, handle)
}

fn close_windows(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    for input in vm.spread(inputs) {
        let handle = Some(pointers::window(vm, input)?.handle).filter(|&handle| handle != Handle::COMMAND);
        vm.machine.close_window(handle.ok_or_else(|| bad(input))?);
    }
    DONE
}

fn move_command(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let settings = Settings::of(vm, inputs)?;
    let screen = pointers::screen(vm, settings.get(0).ok_or_else(|| bad(inputs[0]))?)?.handle;
    let Rect { x, y, width, height } = COMMAND_RECT;
    let (x, y) = (settings.coordinate(vm, 1, x)?, settings.coordinate(vm, 2, y)?);
    let rect = Rect::new(x, y, settings.size(vm, 3, width)?, settings.size(vm, 4, height)?);
    vm.machine.desktop.move_command_window(screen, rect);
    DONE
}

fn mouse(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let address = pointers::address(vm, inputs[0])?;
    let window = if address == 0 { Handle::COMMAND } else { Handle(address) };
    let ((x, y), down) = vm.machine.desktop.mouse(window).ok_or_else(|| bad(inputs[0]))?;
    Ok(vm.heap.list_of([x, y, down.into()]))
}

fn intuition(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let (action, subject, more) = (vm.integer(inputs[0])?, inputs[1], &inputs[2..]);
    match action {
        1 => {
            let (x, y) = point(vm, &exactly::<2>(more)?)?;
            let rect = &mut pointers::screen(vm, subject)?.rect;
            (rect.x, rect.y) = (x, y);
        }
        2 | 8 => {
            let (a, b) = point(vm, &exactly::<2>(more)?)?;
            let window = pointers::window(vm, subject)?;
            let rect = if action == 2 {
                Rect { x: a, y: b, ..window.rect }
            } else {
                Rect { width: a, height: b, ..window.rect }
            };
            let handle = window.handle;
            vm.machine.desktop.place_window(handle, rect);
        }
        3 | 4 => menus::change(vm, subject, more, |entry| entry.enabled = action == 4)?,
        13 | 14 => menus::change(vm, subject, more, |entry| entry.checked = action == 13)?,
        5 | 6 => {
            let screen = pointers::screen(vm, subject)?.handle;
            vm.machine.desktop.raise_screen(screen, action == 6);
        }
        7 => pointers::screen(vm, subject)?.shows_title = vm.number(exactly::<1>(more)?[0])? != 0.0,
        9 => {
            let limits = exactly::<4>(more)?;
            let (least, most) = (point(vm, &limits)?, point(vm, &limits[2..])?);
            let window = pointers::window(vm, subject)?;
            // As in Intuition, 0 leaves a limit as it is, and a negative greatest size is none.
            let or = |new: i32, old: i32| if new == 0 { old } else { i32::from(new as u16) };
            window.least = (or(least.0, window.least.0), or(least.1, window.least.1));
            window.most = (or(most.0, window.most.0), or(most.1, window.most.1));
        }
        10..=12 => match pointers::window(vm, subject)?.handle {
            window if action == 12 => vm.machine.desktop.activate(window),
            window => vm.machine.desktop.raise_window(window, action == 11),
        },
        _ => return Err(out_of_range(inputs[0])),
    }
    DONE
}
