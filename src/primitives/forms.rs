//! The windows, dialogs and controls that programs make. Each is known by a name, in any letter case.

use super::{callbacks, op, pure, words};
use crate::desktop::{Control, Handle, Showing, Sort, Studio};
use crate::error::{Error, Kind};
use crate::graphics::Rect;
use crate::machine::{Cause, Mode};
use crate::value::Value;
use crate::vm::{DONE, Operation, Outcome, Signal, Vm, bad};

pub const OPERATIONS: &[Operation] = &[
    op("form.window", |vm, inputs| {
        open(vm, inputs, false).and_then(|_| inputs.get(7).map_or(DONE, |&setup| vm.run_list(setup)))
    }),
    op("form.dialog", |vm, inputs| open(vm, inputs, true).and_then(|dialog| vm.run_dialog(dialog, inputs[7]))),
    op("form.close", close),
    op("form.enable", |vm, inputs| {
        let (screen, enabled) = (form(vm, inputs[0])?, vm.truth(inputs[1])?);
        vm.machine.desktop.form_mut(screen).into_iter().for_each(|form| form.enabled = enabled);
        DONE
    }),
    pure("form.exists", |vm, inputs| Ok(form(vm, inputs[0]).is_ok().into())),
    op("form.debug", debug),
    op("form.static", |vm, inputs| add(vm, Sort::Static, inputs, true)),
    op("form.group_box", |vm, inputs| add(vm, Sort::GroupBox, inputs, false)),
    op("form.button", |vm, inputs| add(vm, Sort::Button, inputs, true)),
    op("form.check_box", |vm, inputs| add_to_group(vm, Sort::CheckBox, inputs)),
    op("form.radio_button", |vm, inputs| add_to_group(vm, Sort::RadioButton, inputs)),
    op("form.list_box", |vm, inputs| add(vm, Sort::ListBox, inputs, false)),
    op("form.combo_box", |vm, inputs| add(vm, Sort::ComboBox, inputs, false)),
    op("form.scroll_bar", |vm, inputs| add(vm, Sort::ScrollBar, inputs, false)),
    op("widget.delete", delete),
    op("widget.enable", |vm, inputs| {
        vm.truth(inputs[1]).and_then(|on| change(vm, inputs[0], |control| control.enabled = on))
    }),
    op("widget.set_label", |vm, inputs| {
        Ok(vm.phrase(inputs[1])).and_then(|text| change(vm, inputs[0], |control| control.label = text))
    }),
    op("widget.set_text", |vm, inputs| {
        Ok(vm.phrase(inputs[1])).and_then(|text| change(vm, inputs[0], |control| control.set_text(&text)))
    }),
    op("widget.set_on", |vm, inputs| {
        vm.truth(inputs[1]).and_then(|on| change(vm, inputs[0], |control| control.on = on))
    }),
    pure("widget.is_on", |vm, inputs| Ok(control(vm, inputs[0])?.on.into())),
    pure("widget.text", |vm, inputs| {
        Ok(String::from_iter(&control(vm, inputs[0])?.line.text)).and_then(|text| as_list(vm, &text))
    }),
    pure("widget.chosen", |vm, inputs| {
        let text = control(vm, inputs[0]).map(|control| control.chosen.map(|index| control.items[index].clone()))?;
        as_list(vm, &text.unwrap_or_default())
    }),
    pure("widget.chosen_number", |vm, inputs| Ok(control(vm, inputs[0])?.chosen.map_or(0, |index| index + 1).into())),
    op("widget.add_item", add_item),
    op("widget.delete_item", delete_item),
    op("widget.set_range", set_range),
    pure("widget.position", |vm, inputs| Ok(control(vm, inputs[0])?.scroller.at.into())),
    op("form.focus_on", |vm, inputs| {
        captioned(vm, inputs[0]).map_or(DONE, |screen| {
            vm.machine.desktop.focus_on(screen);
            DONE
        })
    }),
    pure("form.focus", |vm, _| {
        let title = vm.machine.desktop.screen(studio(vm)?.focus).map(|screen| screen.title.clone());
        as_list(vm, &title.unwrap_or_default())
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
const UNIT: f64 = 2.0;
/// What a window's size included in Windows, and a desktop window has outside it.
const TITLE_BAR: i32 = 20;
const MOST_ITEMS: usize = 1 << 16;

pub fn studio(vm: &Vm) -> Result<&Studio, Signal> {
    Ok(vm
        .machine
        .desktop
        .studio
        .as_deref()
        .ok_or_else(|| Error::new(Kind::Unavailable).because("there is no Screen window"))?)
}

/// The text of a control as the list that would be read from it, or as one word if it has a bracket too many.
pub fn as_list(vm: &mut Vm, text: &str) -> Outcome {
    let whole = vm.heap.word(text);
    Ok(words::parse(vm, text).map_or_else(|_| vm.heap.list(&[whole]), Value::from))
}

fn rect(vm: &Vm, inputs: &[Value]) -> Result<Rect, Signal> {
    let pixels = |index: usize| vm.finite(inputs[index]).map(|units| (units * UNIT).clamp(-4096.0, 4096.0) as i32);
    Ok(Rect::new(pixels(0)?, pixels(1)?, pixels(2)?.max(0), pixels(3)?.max(0)))
}

fn form(vm: &Vm, input: Value) -> Result<Handle, Signal> {
    let name = vm.phrase(input);
    let found = studio(vm)?.own_forms().iter().find(|form| form.name.eq_ignore_ascii_case(&name));
    Ok(found.ok_or(Error::about(Kind::NoSuchWindow, input))?.screen)
}

/// The form that has a control, and the control's place in it.
fn find(vm: &Vm, input: Value) -> Result<(Handle, usize), Signal> {
    let name = vm.phrase(input);
    let is_meant = |control: &Control| !name.is_empty() && control.name.eq_ignore_ascii_case(&name);
    let found = studio(vm)?.forms.iter().find_map(|form| Some((form.screen, form.controls.iter().position(is_meant)?)));
    Ok(found.ok_or(Error::about(Kind::NoSuchWindow, input))?)
}

fn control(vm: &Vm, input: Value) -> Result<&Control, Signal> {
    let (screen, index) = find(vm, input)?;
    Ok(&studio(vm)?.form(screen).ok_or_else(|| bad(input))?.controls[index])
}

fn change(vm: &mut Vm, input: Value, change: impl FnOnce(&mut Control)) -> Outcome {
    let (screen, index) = find(vm, input)?;
    change(&mut vm.machine.desktop.form_mut(screen).ok_or_else(|| bad(input))?.controls[index]);
    DONE
}

fn new_name(vm: &Vm, input: Value) -> Result<String, Signal> {
    if form(vm, input).is_ok() || find(vm, input).is_ok() {
        return Err(Error::about(Kind::WindowExists, input).into());
    }
    Some(vm.phrase(input)).filter(|name| !name.is_empty()).ok_or_else(|| bad(input))
}

/// Any parent that is not known is the Screen.
fn open(vm: &mut Vm, inputs: &[Value], modal: bool) -> Result<Handle, Signal> {
    let (parent, name, rect) =
        (form(vm, inputs[0]).unwrap_or(Handle::HOME), new_name(vm, inputs[1])?, rect(vm, &inputs[3..])?);
    let rect = Rect { width: rect.width.max(32), height: (rect.height - TITLE_BAR).max(16), ..rect };
    let title = vm.phrase(inputs[2]);
    Ok(vm.machine.desktop.open_form(parent, &name, &title, rect, modal).ok_or(Error::new(Kind::OutOfMemory))?)
}

/// Callbacks go with their controls.
fn forget_callbacks(vm: &mut Vm) -> Outcome {
    let ids: rustc_hash::FxHashSet<u32> =
        studio(vm)?.forms.iter().flat_map(|form| &form.controls).map(|control| control.id).collect();
    vm.machine.callbacks.retain(|cause| !matches!(cause, Cause::Control(id) if !ids.contains(&id)));
    DONE
}

/// The user may have closed the window already, so that is no error. The Screen stays, and loses its controls.
fn close(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    match form(vm, inputs[0]) {
        Ok(screen) => vm.machine.desktop.close_form(screen),
        Err(_) if ["main", "root"].iter().any(|name| vm.heap.is_keyword(inputs[0], name)) => {
            vm.machine.desktop.form_mut(Handle::HOME).into_iter().for_each(|form| form.controls.clear());
        }
        Err(_) => {}
    }
    forget_callbacks(vm)
}

fn delete(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let (screen, index) = find(vm, inputs[0])?;
    vm.machine.desktop.form_mut(screen).into_iter().for_each(|form| drop(form.controls.remove(index)));
    forget_callbacks(vm)
}

/// The inputs are the parent, the name, perhaps a label, the rectangle, and perhaps a callback.
fn add(vm: &mut Vm, sort: Sort, inputs: &[Value], has_label: bool) -> Outcome {
    let (parent, name) = (form(vm, inputs[0]).unwrap_or(Handle::HOME), new_name(vm, inputs[1])?);
    let (label, rest) = if has_label { (vm.phrase(inputs[2]), &inputs[3..]) } else { (String::new(), &inputs[2..]) };
    let mut rect = rect(vm, rest)?;
    // A scroll bar that is given no thickness has the usual one.
    if sort == Sort::ScrollBar {
        [&mut rect.width, &mut rect.height].into_iter().filter(|side| **side == 0).for_each(|side| *side = 16);
    }
    let id = vm.machine.desktop.add_control(parent, sort, &name, &label, rect).ok_or(Error::new(Kind::OutOfMemory))?.id;
    callbacks::set(vm, &[Cause::Control(id)], &rest[4..])
}

fn add_to_group(vm: &mut Vm, sort: Sort, inputs: &[Value]) -> Outcome {
    let group = vm.phrase(inputs[1]);
    add(vm, sort, &[&inputs[..1], &inputs[2..]].concat(), true)?;
    change(vm, inputs[2], |control| control.group = group)
}

/// A combo box keeps its items sorted.
fn add_item(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    if control(vm, inputs[0])?.items.len() >= MOST_ITEMS {
        return Err(Error::new(Kind::OutOfMemory).into());
    }
    let item = vm.phrase(inputs[1]);
    change(vm, inputs[0], |control| {
        let index = control
            .items
            .partition_point(|other| control.sort != Sort::ComboBox || other.to_lowercase() <= item.to_lowercase());
        control.items.insert(index, item);
        control.chosen = control.chosen.map(|chosen| chosen + usize::from(chosen >= index));
        control.fit_list();
    })
}

/// An item that is not there is no error, since programs empty a list by deleting more than it has.
fn delete_item(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let index = vm.natural(inputs[1])?;
    change(vm, inputs[0], |control| {
        if index < control.items.len() {
            control.items.remove(index);
            control.chosen =
                control.chosen.filter(|&chosen| chosen != index).map(|chosen| chosen - usize::from(chosen > index));
            control.fit_list();
        }
    })
}

fn set_range(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let number = |index: usize| vm.finite(inputs[index]).map(|number| number as i32);
    let (low, high, at) = (number(1)?, number(2)?, number(3)?);
    if control(vm, inputs[0])?.sort != Sort::ScrollBar {
        return Err(bad(inputs[0]));
    }
    change(vm, inputs[0], |control| control.scroller.set(low, high, at))
}

fn debug(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let (studio, mut text) = (studio(vm)?, String::new());
    let mut pending = vec![(inputs.first().and_then(|&name| form(vm, name).ok()).unwrap_or(Handle::HOME), 0)];
    while let Some((form, depth)) = pending.pop().and_then(|(screen, depth)| Some((studio.form(screen)?, depth))) {
        let indent = " ".repeat(depth);
        text += &format!(
            "{indent}{} {}\n",
            if form.modal { "Dialog" } else { "Window" },
            if form.name.is_empty() { "main" } else { &form.name }
        );
        text.extend(
            form.controls.iter().rev().map(|control| format!("{indent} {:?} {}\n", control.sort, control.name)),
        );
        pending.extend(
            studio
                .forms
                .iter()
                .filter(|child| child.parent == Some(form.screen))
                .map(|child| (child.screen, depth + 1)),
        );
    }
    vm.print(&text);
    DONE
}

/// The window with a caption. The Screen answers to each that it has had.
fn captioned(vm: &Vm, input: Value) -> Option<Handle> {
    let caption = vm.phrase(input).to_lowercase();
    let is_screen = ["mswlogo screen", "fmslogo"].contains(&caption.as_str());
    let found = vm.machine.desktop.screens.iter().rfind(|screen| screen.title.to_lowercase() == caption);
    found.map(|screen| screen.handle).or(is_screen.then_some(Handle::HOME))
}

fn show(vm: &mut Vm, caption: Value, showing: Showing) -> Outcome {
    captioned(vm, caption)
        .and_then(|screen| vm.machine.desktop.screen_mut(screen))
        .into_iter()
        .for_each(|screen| screen.showing = showing);
    DONE
}

fn set_busy(vm: &mut Vm, busy: bool) -> Outcome {
    vm.machine.show_busy(busy);
    DONE
}
