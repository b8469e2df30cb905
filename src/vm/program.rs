//! Compiled code in the form that runs, in which instructions and sites point straight at each other.
//!
//! [`Pc`] and [`SiteRef`] are raw pointers behind `Deref`. They stay valid because a program's instructions and sites
//! never move, and a program is freed only by [`Programs::sweep`], after the collector has marked every program that
//! the evaluator's `pc`, a frame or a task points into; links into a freed program are broken at the same time.
#![allow(unsafe_code)]

use crate::compile::{Callee, Code, Instruction, Opcode, Site, Target, Want};
use crate::value::{List, Origin, Value};
use crate::workspace::{Procedure, Scope, Slot};
use rustc_hash::FxHashMap;
use std::cell::{Cell, UnsafeCell};
use std::ops::Deref;
use std::ptr::NonNull;
use std::rc::Rc;

pub type ProgramId = u32;

pub struct Op {
    pub opcode: Cell<Opcode>,
    pub flag: bool,
    /// Whether its result decides a jump. This outlasts the opcode, which may be overwritten while it runs.
    pub is_test: bool,
    /// Whether there may be native code that starts here.
    pub has_entry: Cell<bool>,
    /// A slot; or in an instruction that jumps, the distance in bytes.
    d: u32,
    pub a: Slot,
    pub b: Slot,
    pub site: SiteRef,
}

impl Op {
    #[inline(always)]
    pub fn d(&self) -> Slot {
        Slot::at(self.d as usize)
    }

    /// Whether it is the end of a loop.
    pub fn jumps_back(&self) -> bool {
        matches!(self.opcode.get(), Opcode::Loop | Opcode::Repeat | Opcode::For | Opcode::Next) && self.d as i32 <= 0
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
#[repr(transparent)]
pub struct Pc(NonNull<Op>);

impl Pc {
    /// The following instruction. Every program ends with one that does not fall through.
    #[inline(always)]
    pub fn next(self) -> Pc {
        // SAFETY: stays within the program's instructions, or one past them.
        Pc(unsafe { self.0.add(1) })
    }

    /// The call that returns to here.
    pub fn previous(self) -> Pc {
        // SAFETY: asked only of return addresses, which follow an instruction of the same program.
        Pc(unsafe { self.0.sub(1) })
    }

    /// Where this instruction jumps to.
    #[inline(always)]
    pub fn target(self) -> Pc {
        // SAFETY: `install` checked that the jump stays within the program.
        Pc(unsafe { self.0.byte_offset(self.d as i32 as isize) })
    }

    #[inline(always)]
    pub fn jump_if(self, taken: bool) -> Pc {
        if taken { self.target() } else { self.next() }
    }
}

impl Deref for Pc {
    type Target = Op;

    #[inline(always)]
    fn deref(&self) -> &Op {
        // SAFETY: see the module's comment.
        unsafe { self.0.as_ref() }
    }
}

/// A site, and what its call found last time.
pub struct LinkedSite {
    /// The link is good while this slot holds `key`. That is the procedure's variable, where it is in one.
    pub guard: Cell<Slot>,
    pub key: Cell<Value>,
    pub entry: Cell<Pc>,
    moves: UnsafeCell<Moves>,
    /// Whether the site is in the body of a program's own procedure, and so is the place to blame.
    pub owned: bool,
    /// Whether its callee [is in place](Callee::is_in_place).
    pub is_in_place: bool,
    /// Whether its instruction has had more than its common case, which native code must then provide for.
    pub is_general: Cell<bool>,
    pub program: ProgramId,
    pub scope: Scope,
    pub call: Site,
}

/// The copies that a call makes, each `(to, from)`, ordered so that none overwrites what a later one reads.
#[derive(Default)]
pub struct Moves {
    pub pairs: Vec<(Slot, Slot)>,
    /// Where those start that a tail call needs. Before it are the temporaries to be saved.
    pub bound_from: usize,
    /// Where those start that change anything, if the procedure calls itself and so has its inputs bound already.
    pub changed_from: Option<usize>,
}

/// No key that a guard slot can hold.
const UNLINKED: Value = Value::PENDING;

impl LinkedSite {
    #[inline(always)]
    pub fn moves(&self) -> &Moves {
        // SAFETY: only `link` writes, and the dispatch loop has dropped this borrow before it calls anything.
        unsafe { &*self.moves.get() }
    }

    pub fn link(&self, guard: Slot, key: Value, entry: Pc, moves: Moves) {
        self.guard.set(guard);
        self.key.set(key);
        self.entry.set(entry);
        // SAFETY: see `moves`.
        unsafe { *self.moves.get() = moves };
    }
}

#[derive(Clone, Copy)]
pub struct SiteRef(NonNull<LinkedSite>);

impl Deref for SiteRef {
    type Target = LinkedSite;

    #[inline(always)]
    fn deref(&self) -> &LinkedSite {
        // SAFETY: see the module's comment.
        unsafe { self.0.as_ref() }
    }
}

pub struct Program {
    ops: Vec<Op>,
    sites: Vec<LinkedSite>,
    /// All but the instructions and sites.
    pub code: Code,
    pub owner: Option<Rc<Procedure>>,
    /// What each [`Opcode::Reparse`] compiled, by statement.
    pub reparsed: FxHashMap<usize, ProgramId>,
    /// Its assumptions have failed, so it is only finishing the runs that it had begun.
    pub stale: bool,
    pub marked: bool,
    linked: bool,
}

impl Program {
    pub fn pc(&self, index: u32) -> Pc {
        assert!((index as usize) < self.ops.len());
        // SAFETY: in bounds, as just checked. The pointer is made from the whole vector, so that it may roam over it.
        Pc(unsafe { NonNull::new_unchecked(self.ops.as_ptr().add(index as usize).cast_mut()) })
    }

    pub fn index_of(&self, pc: Pc) -> u32 {
        ((pc.0.as_ptr() as usize - self.ops.as_ptr() as usize) / size_of::<Op>()) as u32
    }

    pub fn site(&self, index: u32) -> SiteRef {
        SiteRef(NonNull::from(&self.sites[index as usize]))
    }

    pub fn sites(&self) -> impl Iterator<Item = &Site> {
        self.sites.iter().map(|site| &site.call)
    }

    pub fn bytes(&self) -> usize {
        size_of::<Program>() + size_of_val(self.ops.as_slice()) + size_of_val(self.sites.as_slice()) * 2
    }

    /// Has the evaluator ask for native code at each start of the program and each top of a loop.
    pub fn offer_entries(&self) {
        let tops = (0..self.ops.len() as u32).map(|index| self.pc(index)).filter(|pc| pc.jumps_back()).map(Pc::target);
        tops.chain(self.code.entries.iter().map(|&entry| self.pc(entry))).for_each(|pc| pc.has_entry.set(true));
    }
}

pub struct Programs {
    slab: Vec<Option<Program>>,
    free: Vec<ProgramId>,
    /// Those that may have linked sites.
    linked: Vec<ProgramId>,
    /// Counts up whenever code is made stale or links are broken.
    generation: u64,
    /// Whether new code may call primitives in place, where the debugger would not see them.
    pub calls_in_place: bool,
}

impl Programs {
    /// The first program is two instructions for tasks: one to make calls from, and one that they return to.
    pub fn new(scope: Scope) -> Programs {
        let target = Target { want: Want::Either, slot: Slot::RESULT, ..Target::NOTHING };
        let (spelled, inputs) = (Value::NOTHING, Default::default());
        let site = Site {
            callee: Callee::None,
            spelled,
            inputs,
            target,
            live: 0,
            origin: Origin::UNKNOWN,
            line: List::EMPTY,
            leaving: false,
        };
        let [d, a, b] = [Slot::RESULT, Slot::NOTHING, Slot::NOTHING];
        let resume = Instruction { opcode: Opcode::Resume, flag: false, d, a, b, jump: None, site: 0 };
        let code = Code { instructions: vec![resume; 2], sites: vec![site], temporaries: 1, ..Code::default() };
        let mut programs =
            Programs { slab: Vec::new(), free: Vec::new(), linked: Vec::new(), generation: 0, calls_in_place: true };
        programs.install(code, scope, None);
        programs
    }

    pub fn task_call(&self) -> Pc {
        self[0].pc(0)
    }

    pub fn install(&mut self, mut code: Code, scope: Scope, owner: Option<Rc<Procedure>>) -> ProgramId {
        let id = self.free.pop().unwrap_or_else(|| {
            self.slab.push(None);
            self.slab.len() as ProgramId - 1
        });
        let link = |call: Site| LinkedSite {
            guard: Cell::new(Slot::NOTHING),
            key: Cell::new(UNLINKED),
            entry: Cell::new(Pc(NonNull::dangling())),
            moves: UnsafeCell::default(),
            owned: owner.is_some() && !scope.library,
            is_in_place: self.calls_in_place && call.callee.is_in_place(),
            is_general: Cell::new(false),
            program: id,
            scope,
            call,
        };
        let sites: Vec<LinkedSite> = std::mem::take(&mut code.sites).into_iter().map(link).collect();
        let instructions = std::mem::take(&mut code.instructions);
        let assemble = |(index, instruction): (usize, &Instruction)| {
            let distance = instruction.jump.map(|to| {
                assert!((to as usize) < instructions.len());
                (to as i32 - index as i32) * size_of::<Op>() as i32
            });
            let &Instruction { opcode, flag, d, a, b, site, .. } = instruction;
            let site = SiteRef(NonNull::from(&sites[site as usize]));
            Op {
                opcode: Cell::new(opcode),
                flag,
                is_test: opcode.is_test(),
                has_entry: Cell::new(false),
                d: distance.map_or(d.index() as u32, |bytes| bytes as u32),
                a,
                b,
                site,
            }
        };
        let ops = instructions.iter().enumerate().map(assemble).collect();
        let reparsed = FxHashMap::default();
        self.slab[id as usize] =
            Some(Program { ops, sites, code, owner, reparsed, stale: false, marked: false, linked: false });
        id
    }

    pub fn ids_where(&self, test: impl Fn(&Program) -> bool) -> Vec<ProgramId> {
        let passes = |program: &Option<Program>| program.as_ref().is_some_and(&test);
        (0..).zip(&self.slab).filter(|(_, program)| passes(program)).map(|(id, _)| id).collect()
    }

    pub fn note_linked(&mut self, id: ProgramId) {
        if !std::mem::replace(&mut self[id].linked, true) {
            self.linked.push(id);
        }
    }

    /// Makes every statement of a program compile itself afresh.
    pub fn make_stale(&mut self, id: ProgramId) {
        self.generation += 1;
        let program = &mut self[id];
        program.stale = true;
        for statement in &program.code.statements {
            program.ops[statement.start as usize].opcode.set(Opcode::Reparse);
        }
    }

    /// Makes every call look for its procedure again. No code is lost.
    pub fn unlink(&mut self) {
        self.generation += 1;
        for id in std::mem::take(&mut self.linked) {
            self[id].linked = false;
            self[id].sites.iter().for_each(|site| site.key.set(UNLINKED));
        }
    }

    /// Frees the programs that are not marked, and hands over each one's constants.
    pub fn sweep(&mut self, mut release: impl FnMut(Slot)) {
        let mut lost_procedure = false;
        for (id, place) in (0..).zip(&mut self.slab) {
            if let Some(program) = place.take_if(|program| !std::mem::take(&mut program.marked)) {
                lost_procedure |= program.owner.is_some();
                program.code.constants.into_iter().for_each(&mut release);
                self.free.push(id);
            }
        }
        self.linked.retain(|&id| self.slab[id as usize].is_some());
        if lost_procedure {
            self.unlink();
        }
    }
}

/// What only native code needs to know.
#[cfg(feature = "native")]
mod for_native_code {
    use super::*;

    impl Pc {
        pub fn address(self) -> usize {
            self.0.as_ptr() as usize
        }
    }

    impl SiteRef {
        pub fn address(self) -> usize {
            self.0.as_ptr() as usize
        }

        pub fn is_linked(self) -> bool {
            self.key.get() != UNLINKED
        }
    }

    impl Program {
        pub fn instructions(&self) -> &[Op] {
            &self.ops
        }
    }

    impl Programs {
        pub fn generation(&self) -> u64 {
            self.generation
        }

        pub fn holds(&self, id: ProgramId) -> bool {
            self.slab[id as usize].is_some()
        }
    }
}

impl std::ops::Index<ProgramId> for Programs {
    type Output = Program;

    fn index(&self, id: ProgramId) -> &Program {
        self.slab[id as usize].as_ref().expect("a live program")
    }
}

impl std::ops::IndexMut<ProgramId> for Programs {
    fn index_mut(&mut self, id: ProgramId) -> &mut Program {
        self.slab[id as usize].as_mut().expect("a live program")
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn an_instruction_is_three_words() {
        assert!(size_of::<super::Op>() <= 24);
    }
}
