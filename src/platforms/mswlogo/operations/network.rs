//! MSWLogo's NET words.

use super::media::fault;
use super::{callbacks, forms};
use crate::machine::Cause;
use crate::platforms::mswlogo::connections::{self, Network};
use crate::primitives::op;
use crate::storage::{self, Right};
use crate::value::Value;
use crate::vm::{DONE, Operation, Outcome, Vm};

/// The scheduler polls the connections under this name, for as long as the network is started.
const SOURCE: &str = "network";

pub const OPERATIONS: &[Operation] = &[
    op("net.start", |vm, _| {
        let what = vm.heap.word("the network");
        vm.machine.require(Right::Net, "use the network", what, "--allow net")?;
        vm.machine.scheduler.sources.insert(SOURCE, connections::hear_network);
        DONE
    }),
    op("net.end", |vm, _| {
        vm.machine.scheduler.sources.remove(SOURCE);
        close(vm, Network::ACCEPTED).and(close(vm, Network::MADE))
    }),
    op("net.listen", |vm, inputs| open(vm, Network::ACCEPTED, None, inputs)),
    op("net.connect", |vm, inputs| open(vm, Network::MADE, Some(vm.phrase(inputs[0])), &inputs[1..])),
    op("net.stop_listening", |vm, _| close(vm, Network::ACCEPTED)),
    op("net.disconnect", |vm, _| close(vm, Network::MADE)),
    op("net.answer", |vm, inputs| send(vm, Network::ACCEPTED, inputs[0])),
    op("net.send", |vm, inputs| send(vm, Network::MADE, inputs[0])),
    op("net.accepted_value", |vm, _| {
        forms::as_list(vm, &vm.machine.states.get::<Network>().sides[Network::ACCEPTED].value.clone())
    }),
    op("net.connected_value", |vm, _| {
        forms::as_list(vm, &vm.machine.states.get::<Network>().sides[Network::MADE].value.clone())
    }),
];

fn open(vm: &mut Vm, side: usize, host: Option<String>, inputs: &[Value]) -> Outcome {
    if !vm.machine.scheduler.sources.contains_key(SOURCE) {
        return Err(fault("NETSTARTUP must come first"));
    }
    let port = vm.integer_in(inputs[0], 1..=65535)? as u16;
    callbacks::set(vm, &[Cause::Connected(side), Cause::Received(side)], &inputs[1..])?;
    connections::open_connection(&mut vm.machine, host, port).map_err(|error| fault(&storage::reason(&error))).and(DONE)
}

fn close(vm: &mut Vm, side: usize) -> Outcome {
    vm.machine.states.get_mut::<Network>().sides[side] = Default::default();
    callbacks::set(vm, &[Cause::Connected(side), Cause::Received(side)], &[Value::EMPTY_LIST; 2])
}

fn send(vm: &mut Vm, side: usize, thing: Value) -> Outcome {
    let (side, bytes) = (&vm.machine.states.get::<Network>().sides[side], storage::encode(&vm.phrase(thing), true));
    Ok((side.is_connected
        && side.connection.as_ref().is_some_and(|connection| connection.outgoing.send(bytes).is_ok()))
    .into())
}
