//! Deciding what a unit holds: a graph of instructions, each with the shape that the stack has when it runs.
//!
//! An instruction that is reached with two shapes is two nodes. That one rule puts procedures in line, turns tail
//! calls into loops, and sets apart the turn of a loop that makes a local variable from the turns that only assign it.

use super::shape::{OpenCall, Shape};
use crate::compile::Opcode;
use crate::vm::Vm;
use crate::vm::frames::Extent;
use crate::vm::program::{Pc, Program, ProgramId, SiteRef};
use crate::workspace::Slot;
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// A unit's size is limited so that compiling it never holds up the program for long.
const MOST_NODES: usize = 900;
/// The most instructions of other procedures that are put in line in one unit, and of any one procedure.
const MOST_INLINED: usize = 300;
const LARGEST_INLINED: usize = 100;
const DEEPEST_INLINED: usize = 5;
/// The most bindings that a unit makes for one frame and the calls in line above it.
pub const MOST_BINDINGS: usize = 96;

pub type NodeId = usize;

#[derive(Clone)]
pub enum Action {
    /// The evaluator must do the instruction.
    Leave,
    Do,
    /// The instruction has had cases beyond its common one, so those are done by a call and not by leaving.
    DoGenerally,
    /// A call to another unit, while which the stack has this shape.
    CallUnit(Rc<Shape>),
}

#[derive(Clone)]
pub struct Node {
    pub pc: Pc,
    pub shape: Rc<Shape>,
    pub action: Action,
    /// Where control falls through, calls or returns to.
    pub next: Option<NodeId>,
    pub jump: Option<NodeId>,
    /// How many ways lead here.
    pub arrivals: u32,
    /// Whether the evaluator may enter here.
    pub is_entry: bool,
    /// If a jump leads back to here, the position in the order of the last node that has one.
    pub loop_end: Option<usize>,
}

impl Node {
    /// Whether it can be reached from places that are compiled after it.
    pub fn is_header(&self) -> bool {
        self.is_entry || self.loop_end.is_some()
    }
}

pub struct Plan {
    pub nodes: Vec<Node>,
    /// Every node comes after those that lead to it, but for jumps back.
    pub order: Vec<NodeId>,
    /// The program's own entries come first, in their order.
    pub entries: Vec<NodeId>,
    /// The root program and those in line.
    pub programs: Vec<ProgramId>,
    /// The sites that had only had common cases. The plan is out of date once one has had another.
    pub common_sites: Vec<SiteRef>,
    /// The calls that had not been linked. The plan is out of date once one has been.
    pub unlinked_sites: Vec<SiteRef>,
}

struct Planner<'a> {
    vm: &'a Vm,
    root: ProgramId,
    /// The variables that the root frame is sure to have bound; `None` if it need not be a procedure's.
    inputs: Option<Vec<Slot>>,
    plan: Plan,
    known: FxHashMap<(Pc, Rc<Shape>), NodeId>,
    inlined: usize,
}

/// Where an instruction leads, and with what shape.
type Way = Option<(Pc, Rc<Shape>)>;

impl Plan {
    pub fn of(vm: &Vm, root: ProgramId) -> Plan {
        let program = &vm.programs[root];
        let inputs = program.owner.as_ref().map(|owner| {
            let signature = &owner.signature;
            signature.required.iter().chain(&signature.locals).chain(&signature.rest).copied().collect()
        });
        let plan = Plan {
            nodes: Vec::new(),
            order: Vec::new(),
            entries: Vec::new(),
            programs: vec![root],
            common_sites: Vec::new(),
            unlinked_sites: Vec::new(),
        };
        let mut planner = Planner { vm, root, inputs, plan, known: FxHashMap::default(), inlined: 0 };
        for &entry in &program.code.entries {
            let id = planner.node(program.pc(entry), Rc::default());
            planner.plan.nodes[id].is_entry = true;
            planner.plan.entries.push(id);
        }
        let mut id = 0;
        while id < planner.plan.nodes.len() {
            if id < MOST_NODES {
                planner.follow(id);
            }
            id += 1;
        }
        planner.plan.put_in_order();
        planner.plan
    }

    /// Orders the nodes by a depth-first search, and finds the loops.
    fn put_in_order(&mut self) {
        let mut seen = vec![false; self.nodes.len()];
        let mut pending: Vec<(NodeId, bool)> = self.entries.iter().rev().map(|&id| (id, false)).collect();
        while let Some((id, is_done)) = pending.pop() {
            if is_done {
                self.order.push(id);
            } else if !std::mem::replace(&mut seen[id], true) {
                pending.push((id, true));
                pending.extend([self.nodes[id].next, self.nodes[id].jump].into_iter().flatten().map(|to| (to, false)));
            }
        }
        self.order.reverse();
        seen.fill(false);
        for (position, &id) in self.order.iter().enumerate() {
            seen[id] = true;
            for to in [self.nodes[id].next, self.nodes[id].jump].into_iter().flatten().filter(|&to| seen[to]) {
                self.nodes[to].loop_end = Some(position);
            }
        }
    }
}

impl Planner<'_> {
    fn node(&mut self, pc: Pc, shape: Rc<Shape>) -> NodeId {
        let nodes = &mut self.plan.nodes;
        *self.known.entry((pc, shape.clone())).or_insert_with(|| {
            // A loop begins with a jump to its test. A copy of the test leaves the top as the only way in.
            let is_to_test =
                pc.opcode.get() == Opcode::Jump && matches!(pc.target().opcode.get(), Opcode::Repeat | Opcode::Next);
            nodes.push(Node {
                pc: if is_to_test { pc.target() } else { pc },
                shape,
                action: Action::Leave,
                next: None,
                jump: None,
                arrivals: 0,
                is_entry: false,
                loop_end: None,
            });
            nodes.len() - 1
        })
    }

    fn follow(&mut self, id: NodeId) {
        let Node { pc, shape, .. } = self.plan.nodes[id].clone();
        let (action, next, jump) = self.ways(pc, &shape).unwrap_or_else(|| {
            // There may be loops to enter beyond a call that the evaluator has been making.
            let is_call = matches!(pc.opcode.get(), Opcode::Primitive | Opcode::Call);
            (Action::Leave, (is_call && pc.site.is_general.get()).then(|| (pc.next(), shape.clone())), None)
        });
        let weight = match action {
            Action::Leave => 0,
            Action::DoGenerally => 2,
            Action::Do | Action::CallUnit(_) => 1,
        };
        let [next, jump] = [next, jump].map(|way| {
            let (pc, shape) = way?;
            let to = self.node(pc, shape);
            self.plan.nodes[to].arrivals += weight;
            Some(to)
        });
        let again = match pc.opcode.get() {
            Opcode::Loop | Opcode::Repeat | Opcode::For | Opcode::Next => jump.filter(|_| pc.jumps_back()),
            Opcode::TailCall => next.filter(|&to| self.plan.nodes[to].pc.site.program == pc.site.program),
            _ => None,
        };
        // After a tail call from the root to another procedure, the stack would not show that the root has run.
        let lowest = shape.frames.first().map_or(pc, |open| open.call);
        if let Some(top) = again.filter(|_| lowest.site.program == self.root)
            && !std::mem::replace(&mut self.plan.nodes[top].is_entry, true)
        {
            self.plan.entries.push(top);
        }
        let node = &mut self.plan.nodes[id];
        (node.action, node.next, node.jump) = (action, next, jump);
    }

    /// What native code does for an instruction, and where it goes on and jumps to; `None` if it cannot do it.
    fn ways(&mut self, pc: Pc, shape: &Rc<Shape>) -> Option<(Action, Way, Way)> {
        use Opcode::*;
        let same = |to: Pc| Some((to, shape.clone()));
        let on_with = |shape: Shape| {
            (shape.trail.len() <= MOST_BINDINGS).then(|| (Action::Do, Some((pc.next(), Rc::new(shape))), None))
        };
        let floor = shape.floor();
        match pc.opcode.get() {
            Collect if pc.flag => Some((Action::DoGenerally, same(pc.next()), None)),
            Next if self.has_been_general(pc) => Some((Action::DoGenerally, same(pc.next()), same(pc.target()))),
            Move | Copy | Collect => Some((Action::Do, same(pc.next()), None)),
            AddNarrow | SubtractNarrow | MultiplyNarrow | DivideNarrow => {
                self.has_been_general(pc);
                Some((Action::Do, same(pc.next()), None))
            }
            Add | Subtract | Multiply | Divide | Remainder | Modulo | SquareRoot | Truncate | Round | Absolute
            | Negate | Function | First | ButFirst | FirstPut | Item | SetItem | NestedItem | SetNestedItem => {
                Some((self.action(pc), same(pc.next()), None))
            }
            IfLess | IfLessOrEqual | IfEqual => Some((self.action(pc), same(pc.next()), same(pc.target()))),
            IfTrue | IfEmpty | For | Next => Some((Action::Do, same(pc.next()), same(pc.target()))),
            Jump | Loop => Some((Action::Do, None, same(pc.target()))),
            Repeat => {
                let count = shape.trail.iter().rposition(|&(slot, _)| slot == Slot::REPCOUNT)?;
                let shape = Rc::new(shape.cut(count + 1));
                Some((Action::Do, Some((pc.next(), shape.clone())), Some((pc.target(), shape))))
            }
            Bind => on_with(shape.with(pc.d(), if pc.flag { Extent::Wall } else { Extent::Scoped })),
            Unbind => {
                let index =
                    shape.trail.iter().rposition(|&(slot, extent)| slot == pc.d() && extent != Extent::Local)?;
                on_with(shape.cut(index)).filter(|_| shape.trail[index].1 == Extent::Wall)
            }
            Local => {
                let mut bindings = shape.trail[floor..].iter();
                let is_bound = match bindings.rfind(|&&(slot, extent)| slot == pc.d() || extent == Extent::Wall) {
                    Some(&(slot, _)) => slot == pc.d(),
                    None => shape.frames.is_empty() && self.inputs.as_ref()?.contains(&pc.d()),
                };
                on_with(if is_bound { Shape::clone(shape) } else { shape.with(pc.d(), Extent::Local) })
            }
            Primitive => pc.site.is_in_place.then(|| (Action::Do, same(pc.next()), None)),
            Guard => self.is_linked(pc).then(|| (Action::Do, same(pc.next()), None)),
            Call => self.call(pc, shape),
            TailCall => self.tail_call(pc, shape),
            Return => match shape.frames.split_last() {
                Some((open, beneath)) => {
                    let shape = Shape { frames: beneath.into(), ..shape.cut(floor) };
                    Some((Action::Do, Some((open.call.next(), Rc::new(shape))), None))
                }
                None => self.inputs.is_some().then_some((Action::Do, None, None)),
            },
            Exit | Reparse | Resume => None,
        }
    }

    fn has_been_general(&mut self, pc: Pc) -> bool {
        self.plan.common_sites.extend(Some(pc.site).filter(|site| !site.is_general.get()));
        pc.site.is_general.get()
    }

    fn action(&mut self, pc: Pc) -> Action {
        if pc.site.is_in_place && self.has_been_general(pc) { Action::DoGenerally } else { Action::Do }
    }

    fn is_linked(&mut self, pc: Pc) -> bool {
        self.plan.unlinked_sites.extend(Some(pc.site).filter(|site| !site.is_linked()));
        pc.site.is_linked()
    }

    fn call(&mut self, pc: Pc, shape: &Rc<Shape>) -> Option<(Action, Way, Way)> {
        let entry = self.is_linked(pc).then(|| pc.site.entry.get())?;
        let mut inside = Shape::clone(shape);
        inside.trail.extend(pc.site.moves().pairs.iter().map(|&(to, _)| (to, Extent::Local)));
        if inside.trail.len() > MOST_BINDINGS {
            return None;
        }
        let callee = entry.site.program;
        let is_recursive = shape.frames.iter().map(|open| open.call).chain([pc]).any(|at| at.site.program == callee);
        let is_in_line = !is_recursive && shape.frames.len() < DEEPEST_INLINED && self.admit(callee);
        let want = is_in_line.then_some(pc.site.call.target.want);
        inside.frames.push(OpenCall { call: pc, trail: shape.trail.len(), want });
        Some(match is_in_line {
            true => (Action::Do, Some((entry, Rc::new(inside))), None),
            false => (Action::CallUnit(Rc::new(inside)), Some((pc.next(), shape.clone())), None),
        })
    }

    fn tail_call(&mut self, pc: Pc, shape: &Rc<Shape>) -> Option<(Action, Way, Way)> {
        let entry = self.is_linked(pc).then(|| pc.site.entry.get())?;
        let mut after = Shape::clone(shape);
        let inputs = match after.frames.last_mut() {
            Some(open) => {
                open.want = Some(open.want?.and(pc.site.call.target.want)?);
                &[][..]
            }
            None => self.inputs.as_ref()?,
        };
        let moves = pc.site.moves();
        for &(to, _) in moves.pairs[moves.bound_from..].iter().filter(|_| moves.changed_from.is_none()) {
            if !inputs.contains(&to) && after.trail[shape.floor()..].iter().all(|&(slot, _)| slot != to) {
                after.trail.push((to, Extent::Local));
            }
        }
        let after = Rc::new(after);
        let is_planned = entry.site.program == pc.site.program || self.known.contains_key(&(entry, after.clone()));
        let fits = after.trail.len() <= MOST_BINDINGS && (is_planned || self.admit(entry.site.program));
        fits.then_some((Action::Do, Some((entry, after)), None))
    }

    /// Whether a procedure is to be put in line, which is then counted against the limit.
    fn admit(&mut self, id: ProgramId) -> bool {
        let program: &Program = &self.vm.programs[id];
        let size = program.instructions().len();
        // A procedure that keeps needing the evaluator would only make each exit dearer.
        let leaves = program
            .instructions()
            .iter()
            .any(|op| op.opcode.get() == Opcode::Primitive && !op.site.is_in_place && op.site.is_general.get());
        let is_admitted = size <= LARGEST_INLINED && self.inlined + size <= MOST_INLINED && !leaves;
        if is_admitted {
            self.inlined += size;
            self.plan.programs.push(id);
        }
        is_admitted
    }
}
