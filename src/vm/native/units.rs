//! Finding the programs that are hot, and keeping their native code for as long as it holds.
//!
//! Nothing is counted in the inner loop. Each safe point is a sample, which warms the running program and its nearest
//! callers by the fuel that the evaluator has burnt since the last one.

use super::backend::{Backend, Executable};
use super::plan::Plan;
use super::runtime::Code;
use super::shape::{Exit, Shape};
use super::writer;
use crate::vm::interrupts::FUEL;
use crate::vm::program::{Pc, Program, ProgramId, SiteRef};
use crate::vm::{NativeCode, Vm};
use rustc_hash::FxHashMap;
use std::cell::Cell;
use std::rc::Rc;

/// The fuel that makes a program hot: about a millisecond of the evaluator's time. It doubles with its first few
/// compilations.
const HOT: u64 = 24 * FUEL as u64;
/// The fuel that the evaluator must burn for each instruction compiled, before anything else is. This keeps compiling
/// to a small share of a program that has no hot spot.
const PRICE: u64 = FUEL as u64;
/// How many callers a sample warms.
const CALLERS: usize = 4;
/// Under [`NativeCode::Always`], how often one program is compiled at once, and how many are in all.
const MOST_TRIES: u32 = 6;
const MOST_AT_ONCE: u32 = 300;

/// Where a call from native code finds the code of a procedure, if it has any.
pub type CodeCell = Rc<Cell<Option<Code>>>;

#[derive(Default)]
pub struct Units {
    pub places: FxHashMap<Pc, Place>,
    records: FxHashMap<ProgramId, Record>,
    backend: Option<Box<Backend>>,
    /// What [`Programs::generation`](crate::vm::program::Programs::generation) was when the units were made.
    generation: u64,
    debt: u64,
    compilations: u32,
}

/// An instruction at which the evaluator can enter native code.
#[derive(Default)]
pub struct Place {
    /// Those with the most frames come first, since they can run the longest.
    pub entries: Vec<Entry>,
    /// The work that entering here has lately saved, less its cost.
    pub gain: Cell<i32>,
}

pub struct Entry {
    root: ProgramId,
    pub shape: Rc<Shape>,
    pub code: Code,
    pub index: u64,
    /// The unit's instructions.
    pub size: u32,
}

#[derive(Default)]
struct Record {
    heat: u64,
    compilations: u32,
    code: CodeCell,
    unit: Option<Unit>,
}

struct Unit {
    // The machine code points into the next two.
    _executable: Executable,
    _exits: Vec<Rc<Exit>>,
    _callees: Vec<CodeCell>,
    common_sites: Vec<SiteRef>,
    unlinked_sites: Vec<SiteRef>,
}

impl Record {
    /// Whether compiling would give something new.
    fn is_wanting(&self) -> bool {
        self.unit.as_ref().is_none_or(|unit| {
            unit.common_sites.iter().any(|site| site.is_general.get())
                || unit.unlinked_sites.iter().any(|site| site.is_linked())
        })
    }
}

impl Units {
    fn drop_where(&mut self, test: impl Fn(ProgramId) -> bool) {
        for (_, record) in self.records.iter_mut().filter(|&(&id, _)| test(id)) {
            record.code.set(None);
            record.unit = None;
        }
        self.places.retain(|_, place| {
            place.entries.retain(|entry| !test(entry.root));
            !place.entries.is_empty()
        });
    }
}

fn is_worth_compiling(program: &Program) -> bool {
    !program.stale && (program.owner.is_some() || program.instructions().iter().any(|op| op.jumps_back()))
}

impl Vm {
    /// Drops all native code if any code has been discarded or unlinked since it was made.
    #[inline]
    fn drop_stale_units(&mut self) {
        let (units, generation) = (&mut self.native.units, self.programs.generation());
        if std::mem::replace(&mut units.generation, generation) != generation && !units.places.is_empty() {
            units.drop_where(|_| true);
        }
    }

    /// Forgets the programs that the collector has just freed.
    pub(in crate::vm) fn sweep_native_code(&mut self) {
        let (units, programs) = (&mut self.native.units, &self.programs);
        units.drop_where(|id| !programs.holds(id));
        units.records.retain(|&id, _| programs.holds(id));
    }

    /// Makes sure that the units may be run.
    #[inline]
    pub(super) fn prepare_units(&mut self) {
        self.drop_stale_units();
        if self.native_code == NativeCode::Always && self.native.units.compilations < MOST_AT_ONCE {
            let id = self.pc.site.program;
            let record = self.native.units.records.entry(id).or_default();
            if record.compilations < MOST_TRIES && record.is_wanting() && is_worth_compiling(&self.programs[id]) {
                self.compile_unit(id);
            }
        }
    }

    /// Takes a sample at a safe point, and compiles the outermost program that it shows to be hot.
    pub(in crate::vm) fn sample(&mut self) {
        let burnt = (self.filled - self.fuel - std::mem::take(&mut self.native.burnt)).clamp(0, FUEL) as u64;
        if self.native_code == NativeCode::Never {
            return;
        }
        self.drop_stale_units();
        let units = &mut self.native.units;
        units.debt = units.debt.saturating_sub(burnt);
        let callers = self.frames.iter().rev().take(CALLERS).map(|frame| frame.ret.site.program);
        let (mut warmed, mut hot) = (smallvec::SmallVec::<[ProgramId; CALLERS + 1]>::new(), None);
        for id in std::iter::once(self.pc.site.program).chain(callers) {
            if warmed.contains(&id) {
                continue;
            }
            warmed.push(id);
            let record = units.records.entry(id).or_default();
            record.heat += burnt;
            if record.heat >= HOT << record.compilations.min(5) && units.debt == 0 {
                match record.is_wanting() && is_worth_compiling(&self.programs[id]) {
                    true => hot = Some(id),
                    false => record.heat = 0,
                }
            }
        }
        if let Some(id) = hot {
            self.compile_unit(id);
        }
    }

    #[cold]
    fn compile_unit(&mut self, root: ProgramId) {
        let verifies = self.native_code == NativeCode::Always;
        let backend = self.native.units.backend.take().or_else(|| Backend::new(verifies).map(Box::new));
        let Some(mut backend) = backend else { return self.set_native_code(NativeCode::Never) };
        let plan = Plan::of(self, root);
        let mut records = std::mem::take(&mut self.native.units.records);
        let mut callees = Vec::new();
        let exits = writer::write(self, &plan, backend.begin(), &mut |callee| {
            callees.push(records.entry(callee).or_default().code.clone());
            Rc::as_ptr(&callees[callees.len() - 1]) as usize
        });
        let units = &mut self.native.units;
        units.records = records;
        let Some(executable) = backend.finish() else { return self.set_native_code(NativeCode::Never) };
        units.backend = Some(backend);
        units.drop_where(|id| id == root);
        let (code, size) = (executable.code, plan.nodes.len() as u32);
        for (index, node) in (0..).zip(plan.entries.iter().map(|&id| &plan.nodes[id])) {
            let place = units.places.entry(node.pc).or_default();
            place.entries.insert(0, Entry { root, shape: node.shape.clone(), code, index, size });
            place.entries.sort_by_key(|entry| std::cmp::Reverse((entry.shape.frames.len(), entry.shape.trail.len())));
            place.gain.set(0);
            node.pc.has_entry.set(true);
        }
        plan.programs.iter().for_each(|&id| units.records.entry(id).or_default().heat = 0);
        units.debt += PRICE * u64::from(size);
        units.compilations += 1;
        let Plan { common_sites, unlinked_sites, .. } = plan;
        let record = units.records.entry(root).or_default();
        record.compilations += 1;
        record.code.set(Some(code));
        record.unit =
            Some(Unit { _executable: executable, _exits: exits, _callees: callees, common_sites, unlinked_sites });
    }
}
