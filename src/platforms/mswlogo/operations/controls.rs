//! The controls that programs put in their windows, and on the Screen.

use super::callbacks;
use super::forms::{UNIT, as_list, forget_callbacks, main_window, named, new_name, parent, rect};
use crate::error::{Error, Kind};
use crate::machine::Cause;
use crate::platforms::mswlogo::forms::{Control, ControlKind};
use crate::platforms::mswlogo::main_window;
use crate::primitives::devices::strictness;
use crate::primitives::{op, pure};
use crate::ui::Handle;
use crate::value::Value;
use crate::vm::{DONE, Operation, Outcome, Signal, Vm, bad};

pub const OPERATIONS: &[Operation] = &[
    op("form.static", |vm, inputs| add(vm, ControlKind::Static, inputs, true)),
    op("form.group_box", |vm, inputs| add(vm, ControlKind::GroupBox, inputs, false)),
    op("form.button", |vm, inputs| add(vm, ControlKind::Button, inputs, true)),
    op("form.check_box", |vm, inputs| add_to_group(vm, ControlKind::CheckBox, inputs)),
    op("form.radio_button", |vm, inputs| add_to_group(vm, ControlKind::RadioButton, inputs)),
    op("form.list_box", |vm, inputs| add(vm, ControlKind::ListBox, inputs, false)),
    op("form.combo_box", |vm, inputs| add(vm, ControlKind::ComboBox, inputs, false)),
    op("form.scroll_bar", |vm, inputs| add(vm, ControlKind::ScrollBar, inputs, false)),
    op("widget.delete_static", |vm, inputs| delete(vm, inputs, ControlKind::Static)),
    op("widget.delete_group_box", |vm, inputs| delete(vm, inputs, ControlKind::GroupBox)),
    op("widget.delete_button", |vm, inputs| delete(vm, inputs, ControlKind::Button)),
    op("widget.delete_check_box", |vm, inputs| delete(vm, inputs, ControlKind::CheckBox)),
    op("widget.delete_radio_button", |vm, inputs| delete(vm, inputs, ControlKind::RadioButton)),
    op("widget.delete_list_box", |vm, inputs| delete(vm, inputs, ControlKind::ListBox)),
    op("widget.delete_combo_box", |vm, inputs| delete(vm, inputs, ControlKind::ComboBox)),
    op("widget.delete_scroll_bar", |vm, inputs| delete(vm, inputs, ControlKind::ScrollBar)),
    op("widget.enable_button", |vm, inputs| enable(vm, inputs, ControlKind::Button)),
    op("widget.enable_check_box", |vm, inputs| enable(vm, inputs, ControlKind::CheckBox)),
    op("widget.enable_radio_button", |vm, inputs| enable(vm, inputs, ControlKind::RadioButton)),
    op("widget.enable_list_box", |vm, inputs| enable(vm, inputs, ControlKind::ListBox)),
    op("widget.enable_combo_box", |vm, inputs| enable(vm, inputs, ControlKind::ComboBox)),
    op("widget.enable_scroll_bar", |vm, inputs| enable(vm, inputs, ControlKind::ScrollBar)),
    op("widget.label_static", |vm, inputs| set_label(vm, inputs, ControlKind::Static)),
    op("widget.label_button", |vm, inputs| set_label(vm, inputs, ControlKind::Button)),
    op("widget.set_check_box", |vm, inputs| set_on(vm, inputs, ControlKind::CheckBox)),
    pure("widget.get_check_box", |vm, inputs| Ok(control(vm, inputs[0], ControlKind::CheckBox)?.on.into())),
    op("widget.set_radio_button", |vm, inputs| set_on(vm, inputs, ControlKind::RadioButton)),
    pure("widget.get_radio_button", |vm, inputs| Ok(control(vm, inputs[0], ControlKind::RadioButton)?.on.into())),
    op("widget.add_to_list_box", |vm, inputs| add_item(vm, inputs, ControlKind::ListBox)),
    op("widget.take_from_list_box", |vm, inputs| delete_item(vm, inputs, ControlKind::ListBox)),
    op("widget.add_to_combo_box", |vm, inputs| add_item(vm, inputs, ControlKind::ComboBox)),
    op("widget.take_from_combo_box", |vm, inputs| delete_item(vm, inputs, ControlKind::ComboBox)),
    op("widget.set_text", |vm, inputs| {
        Ok(vm.phrase(inputs[1]))
            .and_then(|text| change(vm, inputs[0], ControlKind::ComboBox, |control| control.set_text(&text)))
    }),
    pure("widget.text", |vm, inputs| {
        Ok(String::from_iter(&control(vm, inputs[0], ControlKind::ComboBox)?.line.text))
            .and_then(|text| as_list(vm, &text))
    }),
    pure("widget.chosen", |vm, inputs| {
        let list = control(vm, inputs[0], ControlKind::ListBox)?;
        as_list(vm, &list.chosen.map(|index| list.items[index].clone()).unwrap_or_default())
    }),
    pure("widget.chosen_number", |vm, inputs| {
        Ok(control(vm, inputs[0], ControlKind::ListBox)?.chosen.map_or(0, |index| index + 1).into())
    }),
    op("widget.set_range", set_range),
    pure("widget.position", |vm, inputs| Ok(control(vm, inputs[0], ControlKind::ScrollBar)?.scroller.at.into())),
];

const MOST_ITEMS: usize = 1 << 16;

/// The form that has a control, and the control's place in it.
fn find(vm: &Vm, input: Value, kind: ControlKind) -> Result<(Handle, usize), Signal> {
    let controls = main_window(vm)?.forms.iter().flat_map(|form| {
        let of_sort = form.controls.iter().enumerate().filter(move |(_, control)| control.kind == kind);
        of_sort.map(|(index, control)| (control.name.as_str(), (form.screen, index)))
    });
    named(vm, input, controls)
}

fn control(vm: &Vm, input: Value, kind: ControlKind) -> Result<&Control, Signal> {
    let (screen, index) = find(vm, input, kind)?;
    Ok(&main_window(vm)?.form(screen).ok_or_else(|| bad(input))?.controls[index])
}

fn change(vm: &mut Vm, input: Value, kind: ControlKind, change: impl FnOnce(&mut Control)) -> Outcome {
    let (screen, index) = find(vm, input, kind)?;
    change(&mut main_window::form_mut(&mut vm.machine.desktop, screen).ok_or_else(|| bad(input))?.controls[index]);
    DONE
}

fn delete(vm: &mut Vm, inputs: &[Value], kind: ControlKind) -> Outcome {
    let (screen, index) = find(vm, inputs[0], kind)?;
    main_window::form_mut(&mut vm.machine.desktop, screen)
        .into_iter()
        .for_each(|form| drop(form.controls.remove(index)));
    forget_callbacks(vm)
}

fn enable(vm: &mut Vm, inputs: &[Value], kind: ControlKind) -> Outcome {
    vm.truth(inputs[1]).and_then(|on| change(vm, inputs[0], kind, |control| control.enabled = on))
}

fn set_on(vm: &mut Vm, inputs: &[Value], kind: ControlKind) -> Outcome {
    vm.truth(inputs[1]).and_then(|on| change(vm, inputs[0], kind, |control| control.on = on))
}

fn set_label(vm: &mut Vm, inputs: &[Value], kind: ControlKind) -> Outcome {
    let text = vm.phrase(inputs[1]);
    change(vm, inputs[0], kind, |control| control.label = text)
}

/// The inputs are the parent, the name, perhaps a label, the rectangle, and perhaps a callback. On the Screen, the
/// rectangle is in the turtle's coordinates.
fn add(vm: &mut Vm, kind: ControlKind, inputs: &[Value], has_label: bool) -> Outcome {
    let (label, rest) = if has_label { (vm.phrase(inputs[2]), &inputs[3..]) } else { (String::new(), &inputs[2..]) };
    let parent = parent(vm, inputs[0]);
    let (mut rect, name) = (rect(vm, rest, if parent == Handle::HOME { 1.0 } else { UNIT })?, new_name(vm, inputs[1])?);
    // A scroll bar that is given no thickness has the usual one.
    if kind == ControlKind::ScrollBar {
        [&mut rect.width, &mut rect.height].into_iter().filter(|side| **side == 0).for_each(|side| *side = 16);
    }
    let id = main_window::add_control(&mut vm.machine.desktop, parent, kind, &name, &label, rect)
        .ok_or(Error::new(Kind::OutOfMemory))?
        .id;
    callbacks::set(vm, &[Cause::Control(id)], &rest[4..])
}

/// A group needs no group box: its name alone ties radio buttons together.
fn add_to_group(vm: &mut Vm, kind: ControlKind, inputs: &[Value]) -> Outcome {
    let framed = control(vm, inputs[1], ControlKind::GroupBox).map(|group| group.name.clone());
    let group = framed.unwrap_or_else(|_| vm.phrase(inputs[1]).to_lowercase());
    add(vm, kind, &[&inputs[..1], &inputs[2..]].concat(), true)?;
    change(vm, inputs[2], kind, |control| control.group = group)
}

/// A combo box keeps its items sorted.
fn add_item(vm: &mut Vm, inputs: &[Value], kind: ControlKind) -> Outcome {
    if control(vm, inputs[0], kind)?.items.len() >= MOST_ITEMS {
        return Err(Error::new(Kind::OutOfMemory).into());
    }
    let item = vm.phrase(inputs[1]);
    change(vm, inputs[0], kind, |control| {
        let index = control
            .items
            .partition_point(|other| kind != ControlKind::ComboBox || other.to_lowercase() <= item.to_lowercase());
        control.items.insert(index, item);
        control.choose_first();
    })
}

/// An item that is not there is no error, since programs empty a list by deleting more than it has.
fn delete_item(vm: &mut Vm, inputs: &[Value], kind: ControlKind) -> Outcome {
    let index = vm.natural(inputs[1])?;
    change(vm, inputs[0], kind, |control| {
        if index < control.items.len() {
            control.items.remove(index);
            control.choose_first();
        }
    })
}

/// The bar's callback is run, as if the user had moved it.
fn set_range(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let number = |index: usize| strictness::whole(vm, inputs[index]).map(|number| number as i32);
    let (low, high, at) = (number(1)?, number(2)?, number(3)?);
    let cause = Cause::Control(control(vm, inputs[0], ControlKind::ScrollBar)?.id);
    if high < low {
        strictness::refuse(vm, bad(inputs[2]))?;
    }
    vm.machine.call_back(cause, None);
    change(vm, inputs[0], ControlKind::ScrollBar, |control| control.scroller.set(low, high, at))
}
