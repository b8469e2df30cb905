//! Frames, and the trail of values that bindings have hidden.

use super::Vm;
use super::program::{Pc, SiteRef};
use crate::compile::{Tail, Want};
use crate::value::Value;
use crate::workspace::Slot;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum FrameKind {
    /// Owns its inputs and locals, and is what `stop` and `output` end.
    Procedure,
    /// A list being run. Its locals belong to the procedure beneath.
    List,
    /// Has an entry in `tasks`.
    Task,
}

#[derive(Clone, Copy)]
pub struct Frame {
    pub ret: Pc,
    /// The call that made the frame; or the last tail call that a procedure made in it, which is then the one to blame.
    pub site: SiteRef,
    /// The length of the trail before the call.
    pub trail: u32,
    pub slot: Slot,
    pub want: Want,
    pub kind: FrameKind,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
#[repr(u32)]
pub enum Extent {
    /// Until the procedure ends.
    Local,
    /// Until the form or list that made it ends.
    Scoped,
    /// As `Scoped`, and the locals above it on the trail end with it.
    Wall,
}

#[derive(Clone, Copy)]
pub struct Saved {
    pub old: Value,
    pub slot: Slot,
    pub extent: Extent,
}

/// Who is calling, and where control returns.
#[derive(Clone, Copy)]
pub struct Caller {
    pub site: SiteRef,
    pub ret: Pc,
}

impl Want {
    /// What satisfies both, if anything does.
    #[inline(always)]
    pub(super) fn and(self, other: Want) -> Option<Want> {
        match self as u8 & other as u8 {
            1 => Some(Want::Value),
            2 => Some(Want::Nothing),
            3 => Some(Want::Either),
            _ => None,
        }
    }
}

impl Vm {
    #[inline]
    pub(super) fn caller(&self) -> Caller {
        Caller { site: self.pc.site, ret: self.pc.next() }
    }

    /// Pushes a frame, and saves the caller's first `live` temporaries.
    #[inline]
    pub(super) fn push_frame(&mut self, kind: FrameKind, caller: Caller, live: u32) {
        let target = &caller.site.call.target;
        let trail = self.trail.len() as u32;
        // A result that the frame beneath would refuse is refused at once, where a `catch` can still see it.
        let beneath = self.frames.last().filter(|_| target.tail == Tail::Frame);
        let want = beneath.and_then(|frame| frame.want.and(target.want)).unwrap_or(target.want);
        self.frames.push(Frame { ret: caller.ret, site: caller.site, trail, slot: target.slot, want, kind });
        for index in 0..live as usize {
            let slot = self.workspace.temporary(index);
            self.bind(slot, self.workspace.get(slot), Extent::Scoped);
        }
    }

    /// Makes the list that a task has just started answer for its result as the task's own caller would.
    pub(super) fn inherit_want(&mut self) {
        if let [.., task, list] = &mut self.frames[..] {
            (list.want, list.site) = (task.want, task.site);
        }
    }

    /// Lets a call in tail position have the top frame, if that can be. A procedure needs a procedure's frame.
    pub(super) fn reuse_frame(&mut self, site: SiteRef, kind: FrameKind) -> bool {
        let reused = match site.call.target.tail {
            Tail::No => return false,
            Tail::Frame => self.frames.len() - 1,
            Tail::Procedure => self.frames.iter().rposition(|frame| frame.kind != FrameKind::List).unwrap_or(0),
        };
        let frame = self.frames[reused];
        let fits = frame.kind == FrameKind::Procedure || (frame.kind == kind && site.call.target.tail == Tail::Frame);
        let Some(want) = frame.want.and(site.call.target.want).filter(|_| fits) else { return false };
        // The lists that go were run from the procedure, so the lowest of them has the place in it.
        let place = if site.owned { Some(site) } else { self.frames.get(reused + 1).map(|list| list.site) };
        self.frames.truncate(reused + 1);
        self.frames[reused] = Frame { want, site: place.filter(|place| place.owned).unwrap_or(frame.site), ..frame };
        true
    }

    #[inline(always)]
    pub(super) fn bind(&mut self, slot: Slot, value: Value, extent: Extent) {
        self.trail.push(Saved { old: self.workspace.get(slot), slot, extent });
        self.workspace.set(slot, value);
    }

    /// Whether a variable has been bound since the trail was `floor` long and since the last wall.
    #[inline]
    pub(super) fn is_bound_since(&self, slot: Slot, floor: usize) -> bool {
        let nearest = self.trail[floor..].iter().rev().find(|saved| saved.slot == slot || saved.extent == Extent::Wall);
        nearest.is_some_and(|saved| saved.slot == slot)
    }

    /// Binds a variable, unless it is bound already by that rule.
    #[inline]
    pub(super) fn rebind(&mut self, slot: Slot, value: Value, floor: usize) {
        if self.is_bound_since(slot, floor) {
            self.workspace.set(slot, value);
        } else {
            self.bind(slot, value, Extent::Local);
        }
    }

    /// Makes a variable local to the running procedure. At top level, where there is none, the variable is global.
    #[inline]
    pub fn make_local(&mut self, slot: Slot, value: Value) {
        match self.frames.iter().rfind(|frame| frame.kind == FrameKind::Procedure) {
            Some(frame) => self.rebind(slot, value, frame.trail as usize),
            None if self.trail.iter().any(|saved| saved.extent == Extent::Wall) => self.rebind(slot, value, 0),
            None => {
                self.workspace.entry_mut(slot).declared = true;
                self.workspace.set(slot, value.present().unwrap_or(self.workspace.get(slot)));
            }
        }
    }

    /// A variable's global value, which local ones may be hiding.
    pub fn global(&mut self, slot: Slot) -> &mut Value {
        match self.trail.iter_mut().find(|saved| saved.slot == slot) {
            Some(saved) => &mut saved.old,
            None => &mut self.workspace.values[slot.index()],
        }
    }

    pub fn is_local(&self, slot: Slot) -> bool {
        self.trail.iter().rev().any(|saved| saved.slot == slot)
    }

    /// Undoes every binding made since the trail was `length` long.
    #[inline]
    pub(super) fn restore(&mut self, length: usize) {
        for saved in self.trail.drain(length..).rev() {
            self.workspace.set(saved.slot, saved.old);
        }
    }

    /// Like `restore`, but keeps the locals that no wall encloses.
    pub(super) fn release(&mut self, length: usize) {
        let locals_end = self.trail[length..].iter().rposition(|saved| saved.extent == Extent::Local);
        let Some(last_local) = locals_end else { return self.restore(length) };
        let wall = self.trail[length..].iter().position(|saved| saved.extent == Extent::Wall);
        self.restore(length + wall.unwrap_or(usize::MAX).min(last_local + 1));
        for index in (length..self.trail.len()).rev() {
            if self.trail[index].extent == Extent::Scoped {
                let saved = self.trail.remove(index);
                self.workspace.set(saved.slot, saved.old);
            }
        }
    }

    /// Ends the innermost binding that a form made of `slot`.
    pub(super) fn unbind(&mut self, slot: Slot) {
        if let Some(index) = self.trail.iter().rposition(|saved| saved.slot == slot && saved.extent != Extent::Local) {
            self.release(index);
        }
    }
}
