//! The windows, dialogs and controls that programs make. Each is known by a name, and found only by the words
//! of its own kind. Another letter case will do for a name, if none is spelled exactly so.

use super::{callbacks, measures, op, pure, words};
use crate::desktop::{Control, Form, Handle, Showing, Sort, Studio};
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
    op("form.close", close_window),
    op("form.close_dialog", |vm, inputs| form(vm, inputs[0], is_dialog).and_then(|dialog| close(vm, vec![dialog]))),
    op("form.enable", |vm, inputs| enable_form(vm, inputs, is_window)),
    op("form.enable_dialog", |vm, inputs| enable_form(vm, inputs, is_dialog)),
    pure("form.exists", |vm, inputs| Ok(form(vm, inputs[0], |_| true).is_ok().into())),
    op("form.debug", debug),
    op("form.static", |vm, inputs| add(vm, Sort::Static, inputs, true)),
    op("form.group_box", |vm, inputs| add(vm, Sort::GroupBox, inputs, false)),
    op("form.button", |vm, inputs| add(vm, Sort::Button, inputs, true)),
    op("form.check_box", |vm, inputs| add_to_group(vm, Sort::CheckBox, inputs)),
    op("form.radio_button", |vm, inputs| add_to_group(vm, Sort::RadioButton, inputs)),
    op("form.list_box", |vm, inputs| add(vm, Sort::ListBox, inputs, false)),
    op("form.combo_box", |vm, inputs| add(vm, Sort::ComboBox, inputs, false)),
    op("form.scroll_bar", |vm, inputs| add(vm, Sort::ScrollBar, inputs, false)),
    op("widget.delete_static", |vm, inputs| delete(vm, inputs, Sort::Static)),
    op("widget.delete_group_box", |vm, inputs| delete(vm, inputs, Sort::GroupBox)),
    op("widget.delete_button", |vm, inputs| delete(vm, inputs, Sort::Button)),
    op("widget.delete_check_box", |vm, inputs| delete(vm, inputs, Sort::CheckBox)),
    op("widget.delete_radio_button", |vm, inputs| delete(vm, inputs, Sort::RadioButton)),
    op("widget.delete_list_box", |vm, inputs| delete(vm, inputs, Sort::ListBox)),
    op("widget.delete_combo_box", |vm, inputs| delete(vm, inputs, Sort::ComboBox)),
    op("widget.delete_scroll_bar", |vm, inputs| delete(vm, inputs, Sort::ScrollBar)),
    op("widget.enable_button", |vm, inputs| enable(vm, inputs, Sort::Button)),
    op("widget.enable_check_box", |vm, inputs| enable(vm, inputs, Sort::CheckBox)),
    op("widget.enable_radio_button", |vm, inputs| enable(vm, inputs, Sort::RadioButton)),
    op("widget.enable_list_box", |vm, inputs| enable(vm, inputs, Sort::ListBox)),
    op("widget.enable_combo_box", |vm, inputs| enable(vm, inputs, Sort::ComboBox)),
    op("widget.enable_scroll_bar", |vm, inputs| enable(vm, inputs, Sort::ScrollBar)),
    op("widget.label_static", |vm, inputs| set_label(vm, inputs, Sort::Static)),
    op("widget.label_button", |vm, inputs| set_label(vm, inputs, Sort::Button)),
    op("widget.set_check_box", |vm, inputs| set_on(vm, inputs, Sort::CheckBox)),
    pure("widget.get_check_box", |vm, inputs| Ok(control(vm, inputs[0], Sort::CheckBox)?.on.into())),
    op("widget.set_radio_button", |vm, inputs| set_on(vm, inputs, Sort::RadioButton)),
    pure("widget.get_radio_button", |vm, inputs| Ok(control(vm, inputs[0], Sort::RadioButton)?.on.into())),
    op("widget.add_to_list_box", |vm, inputs| add_item(vm, inputs, Sort::ListBox)),
    op("widget.take_from_list_box", |vm, inputs| delete_item(vm, inputs, Sort::ListBox)),
    op("widget.add_to_combo_box", |vm, inputs| add_item(vm, inputs, Sort::ComboBox)),
    op("widget.take_from_combo_box", |vm, inputs| delete_item(vm, inputs, Sort::ComboBox)),
    op("widget.set_text", |vm, inputs| {
        Ok(vm.phrase(inputs[1]))
            .and_then(|text| change(vm, inputs[0], Sort::ComboBox, |control| control.set_text(&text)))
    }),
    pure("widget.text", |vm, inputs| {
        Ok(String::from_iter(&control(vm, inputs[0], Sort::ComboBox)?.line.text)).and_then(|text| as_list(vm, &text))
    }),
    pure("widget.chosen", |vm, inputs| {
        let list = control(vm, inputs[0], Sort::ListBox)?;
        as_list(vm, &list.chosen.map(|index| list.items[index].clone()).unwrap_or_default())
    }),
    pure("widget.chosen_number", |vm, inputs| {
        Ok(control(vm, inputs[0], Sort::ListBox)?.chosen.map_or(0, |index| index + 1).into())
    }),
    op("widget.set_range", set_range),
    pure("widget.position", |vm, inputs| Ok(control(vm, inputs[0], Sort::ScrollBar)?.scroller.at.into())),
    op("form.focus_on", |vm, inputs| {
        captioned(vm, inputs[0]).map_or(DONE, |screen| {
            vm.machine.desktop.focus_on(screen);
            DONE
        })
    }),
    pure("form.focus", |vm, _| {
        let title = vm.machine.desktop.screen(studio(vm)?.focus).map(|screen| screen.title.clone());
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

/// The inputs are a corner and a size, of which each unit is so many pixels.
fn rect(vm: &Vm, inputs: &[Value], unit: f64) -> Result<Rect, Signal> {
    let pixels = |units: f64| (units * unit).clamp(-4096.0, 4096.0) as i32;
    let (place, size) =
        (|input| measures::whole(vm, input).map(pixels), |input| measures::natural(vm, input).map(pixels));
    Ok(Rect::new(place(inputs[0])?, place(inputs[1])?, size(inputs[2])?.max(0), size(inputs[3])?.max(0)))
}

/// Of some things with names, the one that an input names.
fn named<'a, T>(vm: &Vm, input: Value, things: impl Iterator<Item = (&'a str, T)> + Clone) -> Result<T, Signal> {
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
    let forms = studio(vm)?.own_forms().iter().filter(|form| is_wanted(form));
    named(vm, input, forms.map(|form| (form.name.as_str(), form.screen)))
}

/// Any parent that is not known is the Screen.
fn parent(vm: &Vm, input: Value) -> Handle {
    form(vm, input, |_| true).unwrap_or(Handle::HOME)
}

/// The form that has a control, and the control's place in it.
fn find(vm: &Vm, input: Value, sort: Sort) -> Result<(Handle, usize), Signal> {
    let controls = studio(vm)?.forms.iter().flat_map(|form| {
        let of_sort = form.controls.iter().enumerate().filter(move |(_, control)| control.sort == sort);
        of_sort.map(|(index, control)| (control.name.as_str(), (form.screen, index)))
    });
    named(vm, input, controls)
}

fn control(vm: &Vm, input: Value, sort: Sort) -> Result<&Control, Signal> {
    let (screen, index) = find(vm, input, sort)?;
    Ok(&studio(vm)?.form(screen).ok_or_else(|| bad(input))?.controls[index])
}

fn change(vm: &mut Vm, input: Value, sort: Sort, change: impl FnOnce(&mut Control)) -> Outcome {
    let (screen, index) = find(vm, input, sort)?;
    change(&mut vm.machine.desktop.form_mut(screen).ok_or_else(|| bad(input))?.controls[index]);
    DONE
}

fn new_name(vm: &Vm, input: Value) -> Result<String, Signal> {
    let name = Some(vm.phrase(input)).filter(|name| !name.is_empty()).ok_or_else(|| bad(input))?;
    let has_it = |form: &Form| form.name == name || form.controls.iter().any(|control| control.name == name);
    if studio(vm)?.forms.iter().any(has_it) { Err(Error::about(Kind::WindowExists, input).into()) } else { Ok(name) }
}

fn open(vm: &mut Vm, inputs: &[Value], modal: bool) -> Result<Handle, Signal> {
    let (rect, name) = (rect(vm, &inputs[3..], UNIT)?, new_name(vm, inputs[1])?);
    let rect = Rect { width: rect.width.max(32), height: (rect.height - TITLE_BAR).max(16), ..rect };
    let (parent, title) = (parent(vm, inputs[0]), vm.phrase(inputs[2]));
    Ok(vm.machine.desktop.open_form(parent, &name, &title, rect, modal).ok_or(Error::new(Kind::OutOfMemory))?)
}

fn enable_form(vm: &mut Vm, inputs: &[Value], is_wanted: fn(&Form) -> bool) -> Outcome {
    let (screen, enabled) = (form(vm, inputs[0], is_wanted)?, vm.truth(inputs[1])?);
    vm.machine.desktop.form_mut(screen).into_iter().for_each(|form| form.enabled = enabled);
    DONE
}

/// Callbacks go with their controls.
fn forget_callbacks(vm: &mut Vm) -> Outcome {
    let ids: rustc_hash::FxHashSet<u32> =
        studio(vm)?.forms.iter().flat_map(|form| &form.controls).map(|control| control.id).collect();
    vm.machine.callbacks.retain(|cause| !matches!(cause, Cause::Control(id) if !ids.contains(&id)));
    DONE
}

fn close(vm: &mut Vm, forms: Vec<Handle>) -> Outcome {
    forms.into_iter().for_each(|screen| vm.machine.desktop.close_form(screen));
    forget_callbacks(vm)
}

/// A name that is no window's sweeps away all that the program has made, unless the user has closed that window. Our own
/// windows, whose names begin with a dot, stay.
fn close_window(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    if let Ok(window) = form(vm, inputs[0], is_window) {
        return close(vm, vec![window]);
    }
    let name = vm.phrase(inputs[0]);
    if name.starts_with('.') || vm.machine.desktop.take_dismissal(&name) {
        return DONE;
    }
    vm.machine.desktop.form_mut(Handle::HOME).into_iter().for_each(|form| form.controls.clear());
    let programs = studio(vm)?.own_forms().iter().filter(|form| !form.name.starts_with('.'));
    close(vm, programs.map(|form| form.screen).collect())
}

fn delete(vm: &mut Vm, inputs: &[Value], sort: Sort) -> Outcome {
    let (screen, index) = find(vm, inputs[0], sort)?;
    vm.machine.desktop.form_mut(screen).into_iter().for_each(|form| drop(form.controls.remove(index)));
    forget_callbacks(vm)
}

fn enable(vm: &mut Vm, inputs: &[Value], sort: Sort) -> Outcome {
    vm.truth(inputs[1]).and_then(|on| change(vm, inputs[0], sort, |control| control.enabled = on))
}

fn set_on(vm: &mut Vm, inputs: &[Value], sort: Sort) -> Outcome {
    vm.truth(inputs[1]).and_then(|on| change(vm, inputs[0], sort, |control| control.on = on))
}

fn set_label(vm: &mut Vm, inputs: &[Value], sort: Sort) -> Outcome {
    let text = vm.phrase(inputs[1]);
    change(vm, inputs[0], sort, |control| control.label = text)
}

/// The inputs are the parent, the name, perhaps a label, the rectangle, and perhaps a callback. On the Screen, the rectangle
/// is in the turtle's coordinates.
fn add(vm: &mut Vm, sort: Sort, inputs: &[Value], has_label: bool) -> Outcome {
    let (label, rest) = if has_label { (vm.phrase(inputs[2]), &inputs[3..]) } else { (String::new(), &inputs[2..]) };
    let parent = parent(vm, inputs[0]);
    let (mut rect, name) = (rect(vm, rest, if parent == Handle::HOME { 1.0 } else { UNIT })?, new_name(vm, inputs[1])?);
    // A scroll bar that is given no thickness has the usual one.
    if sort == Sort::ScrollBar {
        [&mut rect.width, &mut rect.height].into_iter().filter(|side| **side == 0).for_each(|side| *side = 16);
    }
    let id = vm.machine.desktop.add_control(parent, sort, &name, &label, rect).ok_or(Error::new(Kind::OutOfMemory))?.id;
    callbacks::set(vm, &[Cause::Control(id)], &rest[4..])
}

fn add_to_group(vm: &mut Vm, sort: Sort, inputs: &[Value]) -> Outcome {
    let group = match control(vm, inputs[1], Sort::GroupBox) {
        Ok(group) => group.name.clone(),
        Err(missing) => measures::object(vm, missing).map(|_| vm.phrase(inputs[1]).to_lowercase())?,
    };
    add(vm, sort, &[&inputs[..1], &inputs[2..]].concat(), true)?;
    change(vm, inputs[2], sort, |control| control.group = group)
}

/// A combo box keeps its items sorted.
fn add_item(vm: &mut Vm, inputs: &[Value], sort: Sort) -> Outcome {
    if control(vm, inputs[0], sort)?.items.len() >= MOST_ITEMS {
        return Err(Error::new(Kind::OutOfMemory).into());
    }
    let item = vm.phrase(inputs[1]);
    change(vm, inputs[0], sort, |control| {
        let index = control
            .items
            .partition_point(|other| sort != Sort::ComboBox || other.to_lowercase() <= item.to_lowercase());
        control.items.insert(index, item);
        control.choose_first();
    })
}

/// An item that is not there is no error, since programs empty a list by deleting more than it has.
fn delete_item(vm: &mut Vm, inputs: &[Value], sort: Sort) -> Outcome {
    let index = vm.natural(inputs[1])?;
    change(vm, inputs[0], sort, |control| {
        if index < control.items.len() {
            control.items.remove(index);
            control.choose_first();
        }
    })
}

/// The bar's callback is run, as if the user had moved it.
fn set_range(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let number = |index: usize| measures::whole(vm, inputs[index]).map(|number| number as i32);
    let (low, high, at) = (number(1)?, number(2)?, number(3)?);
    let cause = Cause::Control(control(vm, inputs[0], Sort::ScrollBar)?.id);
    if high < low {
        measures::object(vm, bad(inputs[2]))?;
    }
    vm.machine.call_back(cause, None);
    change(vm, inputs[0], Sort::ScrollBar, |control| control.scroller.set(low, high, at))
}

fn debug(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let (studio, mut text) = (studio(vm)?, String::new());
    let is_screen = |name: &Value| ["main", "root"].iter().any(|screen| vm.heap.is_keyword(*name, screen));
    let top =
        inputs.first().map(|name| if is_screen(name) { Ok(parent(vm, *name)) } else { form(vm, *name, |_| true) });
    let mut pending = vec![(top.unwrap_or(Ok(Handle::HOME))?, 0)];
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
