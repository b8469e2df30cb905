//! Pointers: words such as `@1024`, by which Power LOGO programs know screens, windows, turtles, files and memory.

use crate::primitives::turtle::turtles::address_in;
use crate::ui::{Handle, Screen, Window};
use crate::value::Value;
use crate::vm::{Signal, Vm, bad};

pub fn pointer(vm: &mut Vm, address: u32) -> Value {
    vm.heap.word(&format!("@{address}"))
}

pub fn list(vm: &mut Vm, handles: Vec<Handle>) -> Value {
    let pointers: Vec<Value> = handles.into_iter().map(|handle| pointer(vm, handle.0)).collect();
    vm.heap.list(&pointers)
}

pub fn address(vm: &Vm, input: Value) -> Result<u32, Signal> {
    address_in(&vm.heap, input).ok_or_else(|| bad(input))
}

/// `@0` stands for `default`.
fn handle(vm: &Vm, input: Value, default: Handle) -> Result<Handle, Signal> {
    address(vm, input).map(|address| if address == 0 { default } else { Handle(address) })
}

pub fn screen(vm: &mut Vm, input: Value) -> Result<&mut Screen, Signal> {
    let handle = handle(vm, input, Handle::HOME)?;
    vm.machine.desktop.screen_mut(handle).ok_or_else(|| bad(input))
}

pub fn window(vm: &mut Vm, input: Value) -> Result<&mut Window, Signal> {
    let handle = handle(vm, input, Handle::COMMAND)?;
    vm.machine.desktop.window_mut(handle).ok_or_else(|| bad(input))
}

/// A coordinate or a size, which on an Amiga has sixteen bits.
pub fn coordinate(vm: &Vm, input: Value) -> Result<i32, Signal> {
    Ok(vm.integer(input)?.clamp(i16::MIN.into(), i16::MAX.into()) as i32)
}

pub fn point(vm: &Vm, inputs: &[Value]) -> Result<(i32, i32), Signal> {
    Ok((coordinate(vm, inputs[0])?, coordinate(vm, inputs[1])?))
}

/// The inputs of a word that takes them either one by one or all in one list, with a default for each.
pub struct Settings(Vec<Value>);

impl Settings {
    pub fn of(vm: &Vm, inputs: &[Value]) -> Result<Settings, Signal> {
        match *inputs {
            [only] if !only.is_word() => Ok(Settings(vm.items(only)?)),
            _ => Ok(Settings(inputs.to_vec())),
        }
    }

    pub fn get(&self, index: usize) -> Option<Value> {
        self.0.get(index).copied()
    }

    pub fn number(&self, vm: &Vm, index: usize, default: f64) -> Result<f64, Signal> {
        self.get(index).map_or(Ok(default), |input| vm.finite(input))
    }

    pub fn coordinate(&self, vm: &Vm, index: usize, default: i32) -> Result<i32, Signal> {
        self.get(index).map_or(Ok(default), |input| coordinate(vm, input))
    }

    /// A size that is not positive asks for the default too.
    pub fn size(&self, vm: &Vm, index: usize, default: i32) -> Result<i32, Signal> {
        self.coordinate(vm, index, 0).map(|size| if size > 0 { size } else { default })
    }

    pub fn title(&self, vm: &Vm, index: usize) -> String {
        self.get(index).map_or(String::new(), |input| vm.phrase(input).chars().take(200).collect())
    }
}
