//! Message ports.

use super::memory;
use crate::platforms::amiga::address_space::Memory;
use crate::platforms::amiga::address_space::rexx::MESSAGE_SIZE;
use crate::platforms::amiga::message_ports;
use crate::platforms::amiga::pointers;
use crate::primitives::files::whole_files::failed;
use crate::primitives::op;
use crate::storage::Right;
use crate::value::Value;
use crate::vm::{DONE, Operation, Outcome, Vm, bad};

pub const OPERATIONS: &[Operation] = &[
    op("port.host", host),
    op("port.find", |vm, inputs| {
        let name = vm.phrase(inputs[0]);
        let address = message_ports::find_port(&mut vm.machine, &name);
        Ok(pointers::pointer(vm, address))
    }),
    op("port.send", send),
    op("port.reply", |vm, inputs| {
        let message = pointers::address(vm, inputs[0])?;
        if message_ports::reply(&mut vm.machine, message) { DONE } else { Err(bad(inputs[0])) }
    }),
];

fn host(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    match inputs.first().copied() {
        None => Ok(vm.heap.word(message_ports::host_port(&vm.machine).map_err(failed(Value::EMPTY_WORD))?)),
        Some(name) if name.is_empty() => Err(bad(name)),
        Some(name) => {
            let text = vm.phrase(name);
            message_ports::rename_host_port(&mut vm.machine, &text).map_err(failed(name)).and(DONE)
        }
    }
}

fn send(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let (port, message, wants_reply) =
        (vm.phrase(inputs[0]), pointers::address(vm, inputs[1])?, memory::is_on(vm, inputs.get(2))?);
    vm.machine
        .states
        .get::<Memory>()
        .from(message)
        .filter(|bytes| bytes.len() >= MESSAGE_SIZE)
        .ok_or_else(|| bad(inputs[1]))?;
    if !message_ports::send_message(&mut vm.machine, &port, message, wants_reply, true).map_err(failed(inputs[0]))? {
        let request = format!("send a message to {port}\nThat Logo may touch more than this one.");
        vm.machine.require(Right::Ports, &request, inputs[0], "--allow ports")?;
        message_ports::send_message(&mut vm.machine, &port, message, wants_reply, false).map_err(failed(inputs[0]))?;
    }
    DONE
}
