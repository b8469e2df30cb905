//! The windows and dialogs that programs make. They and their controls are known by name, and found only by the words
//! of their own kind. Another letter case will do for a name, if none is spelled exactly so.

use crate::error::{Error, Kind};
use crate::graphics::Rect;
use crate::machine::{Cause, Mode};
use crate::platforms::mswlogo::forms::Form;
use crate::platforms::mswlogo::main_window::{self, MainWindow};
use crate::primitives::data::words;
use crate::primitives::devices::strictness;
use crate::primitives::{op, pure};
use crate::ui::{Handle, Showing};
use crate::value::Value;
use crate::vm::{DONE, Operation, Outcome, Signal, Vm, bad};

pub const OPERATIONS: &[Operation] = &[
    op("form.window", |vm, inputs| {
        open(vm, inputs, false).and_then(|_| inputs.get(7).map_or(DONE, |&setup| vm.run_list(setup)))
    }),
    op("form.dialog", |vm, inputs| open(vm, inputs, true).and_then(|dialog| vm.run_dialog(dialog, inputs[7]))),
    op("form.close", close_window),
    op("form.close_dialog", |vm, inputs| form(vm, inputs[0], is_dialog).and_then(|dialog| close(vm, vec![dialog]))),
    op("form.enable", |vm, inputs| enable_form(vm, inputs, is_window)),
    op("form.enable_dialog", |vm, inputs| enable_form(vm, inputs, is_dialog)),
    pure("form.exists", |vm, inputs| Ok(form(vm, inputs[0], |_| true).is_ok().into())),
    op("form.debug", debug),
    op("form.focus_on", |vm, inputs| {
        captioned(vm, inputs[0]).map_or(DONE, |screen| {
            main_window::focus_on(&mut vm.machine.desktop, screen);
            DONE
        })
    }),
    pure("form.focus", |vm, _| {
        let title = vm.machine.desktop.screen(main_window(vm)?.focus).map(|screen| screen.title.clone());
        Ok(vm.heap.word(&title.unwrap_or_default()))
    }),
    op("form.minimize", |vm, inputs| show(vm, inputs[0], Showing::Minimized)),
    op("form.maximize", |vm, inputs| show(vm, inputs[0], Showing::Maximized)),
    op("form.restore", |vm, inputs| show(vm, inputs[0], Showing::Normal)),
    op("form.show", |vm, inputs| match vm.integer_in(inputs[1], 0..=11)? {
        0 => show(vm, inputs[0], Showing::Hidden),
        2 | 6 | 7 | 11 => show(vm, inputs[0], Showing::Minimized),
        3 => show(vm, inputs[0], Showing::Maximized),
        _ => show(vm, inputs[0], Showing::Normal),
    }),
    op("form.busy_pointer", |vm, _| set_busy(vm, true)),
    op("form.usual_pointer", |vm, _| set_busy(vm, false)),
    pure("form.is_attended", |vm, _| Ok((vm.machine.mode == Mode::Desktop || vm.machine.is_scripted()).into())),
];

/// Pixels to one of Windows's dialog units.
pub const UNIT: f64 = 2.0;
/// What a window's size included in Windows, and a desktop window has outside it.
const TITLE_BAR: i32 = 20;

pub fn main_window(vm: &Vm) -> Result<&MainWindow, Signal> {
    Ok(vm
        .machine
        .desktop
        .states
        .find::<MainWindow>()
        .ok_or_else(|| Error::new(Kind::Unavailable).because("there is no Screen window"))?)
}

/// The text of a control as the list that would be read from it, or as one word if it has a bracket too many.
pub fn as_list(vm: &mut Vm, text: &str) -> Outcome {
    let whole = vm.heap.word(text);
    Ok(words::parse(vm, text).map_or_else(|_| vm.heap.list(&[whole]), Value::from))
}

/// The inputs are a corner and a size, of which each unit is so many pixels.
pub fn rect(vm: &Vm, inputs: &[Value], unit: f64) -> Result<Rect, Signal> {
    let pixels = |units: f64| (units * unit).clamp(-4096.0, 4096.0) as i32;
    let (place, size) =
        (|input| strictness::whole(vm, input).map(pixels), |input| strictness::natural(vm, input).map(pixels));
    Ok(Rect::new(place(inputs[0])?, place(inputs[1])?, size(inputs[2])?.max(0), size(inputs[3])?.max(0)))
}

/// Of some things with names, the one that an input names.
pub fn named<'a, T>(vm: &Vm, input: Value, things: impl Iterator<Item = (&'a str, T)> + Clone) -> Result<T, Signal> {
    let name = vm.phrase(input);
    let mut things = things.filter(|(other, _)| !name.is_empty() && other.eq_ignore_ascii_case(&name));
    let found = things.clone().find(|(other, _)| *other == name).or_else(|| things.next());
    Ok(found.ok_or(Error::about(Kind::NoSuchWindow, input))?.1)
}

fn is_window(form: &Form) -> bool {
    !form.modal
}

fn is_dialog(form: &Form) -> bool {
    form.modal
}

fn form(vm: &Vm, input: Value, is_wanted: fn(&Form) -> bool) -> Result<Handle, Signal> {
    let forms = main_window(vm)?.own_forms().iter().filter(|form| is_wanted(form));
    named(vm, input, forms.map(|form| (form.name.as_str(), form.screen)))
}

/// Any parent that is not known is the Screen.
pub fn parent(vm: &Vm, input: Value) -> Handle {
    form(vm, input, |_| true).unwrap_or(Handle::HOME)
}

pub fn new_name(vm: &Vm, input: Value) -> Result<String, Signal> {
    let name = Some(vm.phrase(input)).filter(|name| !name.is_empty()).ok_or_else(|| bad(input))?;
    let has_it = |form: &Form| form.name == name || form.controls.iter().any(|control| control.name == name);
    if main_window(vm)?.forms.iter().any(has_it) {
        Err(Error::about(Kind::WindowExists, input).into())
    } else {
        Ok(name)
    }
}

fn open(vm: &mut Vm, inputs: &[Value], modal: bool) -> Result<Handle, Signal> {
    let (rect, name) = (rect(vm, &inputs[3..], UNIT)?, new_name(vm, inputs[1])?);
    let rect = Rect { width: rect.width.max(32), height: (rect.height - TITLE_BAR).max(16), ..rect };
    let (parent, title) = (parent(vm, inputs[0]), vm.phrase(inputs[2]));
    Ok(main_window::open_form(&mut vm.machine.desktop, parent, &name, &title, rect, modal)
        .ok_or(Error::new(Kind::OutOfMemory))?)
}

fn enable_form(vm: &mut Vm, inputs: &[Value], is_wanted: fn(&Form) -> bool) -> Outcome {
    let (screen, enabled) = (form(vm, inputs[0], is_wanted)?, vm.truth(inputs[1])?);
    main_window::form_mut(&mut vm.machine.desktop, screen).into_iter().for_each(|form| form.enabled = enabled);
    DONE
}

/// Removes the callbacks of the controls that have been deleted.
pub fn forget_callbacks(vm: &mut Vm) -> Outcome {
    let ids: rustc_hash::FxHashSet<u32> =
        main_window(vm)?.forms.iter().flat_map(|form| &form.controls).map(|control| control.id).collect();
    vm.machine.scheduler.callbacks.retain(|cause| !matches!(cause, Cause::Control(id) if !ids.contains(&id)));
    DONE
}

fn close(vm: &mut Vm, forms: Vec<Handle>) -> Outcome {
    forms.into_iter().for_each(|screen| main_window::close_form(&mut vm.machine.desktop, screen));
    forget_callbacks(vm)
}

/// A name that is no window's closes all that the program has made, unless the user has closed that window. Our own
/// windows, whose names begin with a dot, stay.
fn close_window(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    if let Ok(window) = form(vm, inputs[0], is_window) {
        return close(vm, vec![window]);
    }
    let name = vm.phrase(inputs[0]);
    if name.starts_with('.') || main_window::take_dismissal(&mut vm.machine.desktop, &name) {
        return DONE;
    }
    main_window::form_mut(&mut vm.machine.desktop, Handle::HOME).into_iter().for_each(|form| form.controls.clear());
    let programs = main_window(vm)?.own_forms().iter().filter(|form| !form.name.starts_with('.'));
    close(vm, programs.map(|form| form.screen).collect())
}

fn debug(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let (main, mut text) = (main_window(vm)?, String::new());
    let is_screen = |name: &Value| ["main", "root"].iter().any(|screen| vm.heap.is_keyword(*name, screen));
    let top =
        inputs.first().map(|name| if is_screen(name) { Ok(parent(vm, *name)) } else { form(vm, *name, |_| true) });
    let mut pending = vec![(top.unwrap_or(Ok(Handle::HOME))?, 0)];
    while let Some((form, depth)) = pending.pop().and_then(|(screen, depth)| Some((main.form(screen)?, depth))) {
        let indent = " ".repeat(depth);
        text += &format!(
            "{indent}{} {}\n",
            if form.modal { "Dialog" } else { "Window" },
            if form.name.is_empty() { "main" } else { &form.name }
        );
        text.extend(
            form.controls.iter().rev().map(|control| format!("{indent} {:?} {}\n", control.kind, control.name)),
        );
        pending.extend(
            main.forms.iter().filter(|child| child.parent == Some(form.screen)).map(|child| (child.screen, depth + 1)),
        );
    }
    vm.print(&text);
    DONE
}

/// The window with a caption. The Screen is also found by each caption that it has had.
fn captioned(vm: &Vm, input: Value) -> Option<Handle> {
    let caption = vm.phrase(input).to_lowercase();
    let is_screen = ["mswlogo screen", "fmslogo screen", "fmslogo"].contains(&caption.as_str());
    let found = vm.machine.desktop.screens.iter().rfind(|screen| screen.title.to_lowercase() == caption);
    found.map(|screen| screen.handle).or(is_screen.then_some(Handle::HOME))
}

fn show(vm: &mut Vm, caption: Value, showing: Showing) -> Outcome {
    captioned(vm, caption)
        .and_then(|screen| vm.machine.desktop.screen_mut(screen))
        .into_iter()
        .for_each(|screen| screen.showing = Some(showing));
    DONE
}

fn set_busy(vm: &mut Vm, busy: bool) -> Outcome {
    vm.machine.show_busy(busy);
    DONE
}
