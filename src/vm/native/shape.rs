//! The frames and bindings that native code has made, which are known when it is compiled.
//!
//! Native code writes only what cannot be known in advance: the hidden value of each binding, and the site of each
//! frame. It writes them where the evaluator would, beyond the ends of the trail and the frames. Leaving native code
//! fills in the rest from a [`Shape`], and entering it takes the same things off again.

use crate::compile::Want;
use crate::vm::Vm;
use crate::vm::frames::{Extent, Frame, FrameKind, Saved};
use crate::vm::program::Pc;
use crate::workspace::Slot;
use std::rc::Rc;

/// What lies above the root frame, which is the one that a unit runs in, and above the bindings that it came with.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Shape {
    pub frames: Vec<OpenCall>,
    pub trail: Vec<(Slot, Extent)>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct OpenCall {
    pub call: Pc,
    /// The index in the shape's trail of its first binding.
    pub trail: usize,
    /// `None` if another unit runs in the frame, and so keeps the frame's own field up to date.
    pub want: Option<Want>,
}

impl Shape {
    /// The index of the first binding of the top frame.
    pub fn floor(&self) -> usize {
        self.frames.last().map_or(0, |frame| frame.trail)
    }

    /// The shape with only so many bindings.
    pub fn cut(&self, bindings: usize) -> Shape {
        Shape { frames: self.frames.clone(), trail: self.trail[..bindings].into() }
    }

    pub fn with(&self, slot: Slot, extent: Extent) -> Shape {
        Shape { frames: self.frames.clone(), trail: [&self.trail[..], &[(slot, extent)]].concat() }
    }
}

/// A place where native code hands over to the evaluator.
pub struct Exit {
    pub pc: Pc,
    pub shape: Rc<Shape>,
    /// About how many instructions lie between the last entry and here.
    pub distance: u32,
}

impl Vm {
    /// Whether the top of the stack has this shape.
    #[inline]
    pub(super) fn has_shape(&self, shape: &Shape) -> bool {
        let base = self.trail.len().checked_sub(shape.trail.len());
        let root = self.frames.len().checked_sub(shape.frames.len() + 1);
        let Some((base, root)) = base.zip(root) else { return false };
        let is_call = |(frame, open): (&Frame, &OpenCall)| {
            (frame.kind, frame.ret, Some(frame.want)) == (FrameKind::Procedure, open.call.next(), open.want)
                && frame.trail as usize == base + open.trail
        };
        self.frames[root].trail as usize <= base
            && self.frames[root + 1..].iter().zip(&shape.frames).all(is_call)
            && self.trail[base..].iter().zip(&shape.trail).all(|(saved, &bound)| (saved.slot, saved.extent) == bound)
    }

    /// Pushes the frames and bindings of a shape, whose first hidden value is at index `from` of the trail's memory.
    ///
    /// # Safety
    ///
    /// Native code must have left with this shape, and the trail must be no longer than `from`.
    pub(super) unsafe fn take_shape(&mut self, shape: &Shape, from: usize) {
        if shape.frames.is_empty() && shape.trail.is_empty() {
            return;
        }
        let floor = self.frames.last().map_or(0, |root| root.trail as usize);
        let mut calls = shape.frames.iter().peekable();
        let mut is_root_local = true;
        for index in 0..=shape.trail.len() {
            while let Some(open) = calls.next_if(|open| open.trail == index) {
                // SAFETY: the call wrote the site, and the want too if it has none in the shape. There is room for it.
                let (site, want) = unsafe {
                    let frame = self.frames.as_ptr().add(self.frames.len());
                    ((*frame).site, open.want.unwrap_or_else(|| (*frame).want))
                };
                let (ret, slot, trail) = (open.call.next(), open.call.d(), self.trail.len() as u32);
                self.frames.push(Frame { ret, site, trail, slot, want, kind: FrameKind::Procedure });
                is_root_local = false;
            }
            let Some(&(slot, extent)) = shape.trail.get(index) else { break };
            // SAFETY: the binding wrote this field, and no push has got as far as it.
            let old = unsafe { (*self.trail.as_ptr().add(from + index)).old };
            // Native code cannot know what earlier tail calls have left in its root frame, so it binds anew. A second
            // binding would do no harm but to fill the trail, and the evaluator would not have made it.
            is_root_local &= extent == Extent::Local;
            if !(is_root_local && self.is_bound_since(slot, floor)) {
                self.trail.push(Saved { old, slot, extent });
            }
        }
    }
}
