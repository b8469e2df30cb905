//! Message ports.

use super::memory;
use crate::memory::rexx::MESSAGE_SIZE;
use crate::primitives::files::whole_files::failed;
use crate::primitives::op;
use crate::primitives::turtle::pointers;
use crate::storage::Right;
use crate::value::Value;
use crate::vm::{DONE, Operation, Outcome, Vm, bad};

pub const OPERATIONS: &[Operation] = &[
    op("port.host", host),
    op("port.find", |vm, inputs| {
        Ok(vm.machine.find_port(&vm.phrase(inputs[0]))).map(|address| pointers::pointer(vm, address))
    }),
    op("port.send", send),
    op(
        "port.reply",
        |vm, inputs| if vm.machine.reply(pointers::address(vm, inputs[0])?) { DONE } else { Err(bad(inputs[0])) },
    ),
];

fn host(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    match inputs.first().copied() {
        None => Ok(vm.heap.word(vm.machine.host_port().map_err(failed(Value::EMPTY_WORD))?)),
        Some(name) if name.is_empty() => Err(bad(name)),
        Some(name) => vm.machine.rename_host_port(&vm.phrase(name)).map_err(failed(name)).and(DONE),
    }
}

fn send(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let (port, message, wants_reply) =
        (vm.phrase(inputs[0]), pointers::address(vm, inputs[1])?, memory::is_on(vm, inputs.get(2))?);
    vm.machine.memory.from(message).filter(|bytes| bytes.len() >= MESSAGE_SIZE).ok_or_else(|| bad(inputs[1]))?;
    if !vm.machine.send_message(&port, message, wants_reply, true).map_err(failed(inputs[0]))? {
        let request = format!("send a message to {port}\nThat Logo may touch more than this one.");
        vm.machine.require(Right::Ports, &request, inputs[0], "--allow ports")?;
        vm.machine.send_message(&port, message, wants_reply, false).map_err(failed(inputs[0]))?;
    }
    DONE
}
