//! The calls that are open, with the inputs that they were given. The evaluator's own frames forget both the inputs,
//! which a procedure may change, and a caller whose last act was a call.

use crate::value::{Heap, Origin, Value};
use crate::vm::Vm;
use crate::vm::frames::{Frame, FrameKind};
use crate::workspace::Procedure;
use std::cell::OnceCell;
use std::rc::Rc;

/// Only so many of the innermost calls are shown or recorded, and only so many that share a frame are remembered.
const MOST_LEVELS: usize = 40;
/// The letters of an input that are shown.
const INPUT_LENGTH: usize = 40;

struct Call {
    /// The index of its frame, which the calls that it made as its last act share.
    frame: usize,
    /// A later call has a higher number.
    number: u64,
    name: Value,
    inputs: Vec<Value>,
    called_from: Origin,
    title: OnceCell<Rc<str>>,
}

#[derive(Default)]
pub struct Calls {
    open: Vec<Call>,
    made: u64,
}

/// A call, or top level, and the line that it has reached.
#[derive(Clone)]
pub struct Level {
    /// The procedure's name and inputs; `None` for top level.
    pub title: Option<Rc<str>>,
    pub origin: Origin,
    /// The index of its frame, unless a later call has taken that over.
    pub(super) frame: Option<usize>,
}

impl Calls {
    /// The calls of a program that is running already. Their inputs are not known.
    pub fn found_in(vm: &Vm) -> Calls {
        let mut calls = Calls::default();
        let frames = vm.frames.iter().enumerate().skip(vm.frames.len().saturating_sub(100 * MOST_LEVELS));
        for (index, Frame { site, .. }) in frames.filter(|(_, frame)| frame.kind == FrameKind::Procedure) {
            if !site.scope.library && !site.call.spelled.is_nothing() {
                calls.add(index, site.call.spelled, &[], site.call.origin);
            }
        }
        calls
    }

    pub fn mark(&self, heap: &mut Heap) {
        self.open.iter().flat_map(|call| call.inputs.iter().chain([&call.name])).for_each(|&value| heap.mark(value));
    }

    fn add(&mut self, frame: usize, name: Value, inputs: &[Value], called_from: Origin) {
        if let Some(oldest) =
            self.open.len().checked_sub(MOST_LEVELS).filter(|&oldest| self.open[oldest].frame == frame)
        {
            self.open.remove(oldest + 1);
        }
        self.made += 1;
        let (number, inputs) = (self.made, inputs.to_vec());
        self.open.push(Call { frame, number, name, inputs, called_from, title: OnceCell::new() });
    }

    fn forget_ended(&mut self, frames: &[Frame]) {
        let has_ended = |call: &mut Call| frames.get(call.frame).is_none_or(|frame| frame.kind != FrameKind::Procedure);
        while self.open.pop_if(has_ended).is_some() {}
    }
}

impl Vm {
    /// Gives a procedure its frame, and notes the call.
    #[cold]
    pub(in crate::vm) fn enter_watched_frame(&mut self, procedure: &Procedure, inputs: &[Value]) {
        let called_from = self.locate(self.pc.site).origin;
        self.innermost_call();
        self.enter_frame(FrameKind::Procedure, self.caller());
        let Some(debugger) = &mut self.debugger else { return };
        debugger.calls.forget_ended(&self.frames);
        if !procedure.scope.library {
            debugger.calls.add(self.frames.len() - 1, procedure.name, inputs, called_from);
        }
    }

    /// The number of the innermost call that is open; 0 at top level.
    pub(super) fn innermost_call(&mut self) -> u64 {
        let Some(debugger) = &mut self.debugger else { return 0 };
        debugger.calls.forget_ended(&self.frames);
        debugger.calls.open.last().map_or(0, |call| call.number)
    }

    /// The open calls from the innermost outwards, and then top level if there are not too many.
    pub fn levels(&mut self) -> Vec<Level> {
        self.levels_from(self.locate(self.pc.site).origin)
    }

    pub(super) fn levels_from(&mut self, mut origin: Origin) -> Vec<Level> {
        self.innermost_call();
        let open = self.debugger.as_ref().map_or(&[][..], |debugger| &debugger.calls.open);
        let (mut levels, mut inner_frame) = (Vec::with_capacity(open.len().min(MOST_LEVELS) + 1), None);
        for call in open.iter().rev().take(MOST_LEVELS) {
            let title = call.title.get_or_init(|| {
                let inputs = call.inputs.iter().take(8).map(|&input| " ".to_owned() + &self.brief(input, INPUT_LENGTH));
                (self.brief(call.name, INPUT_LENGTH) + &inputs.collect::<String>()).into()
            });
            let frame = Some(call.frame).filter(|_| inner_frame.replace(call.frame) != Some(call.frame));
            levels.push(Level { title: Some(title.clone()), origin, frame });
            origin = call.called_from;
        }
        levels.extend((open.len() <= MOST_LEVELS).then_some(Level { title: None, origin, frame: None }));
        levels
    }
}
