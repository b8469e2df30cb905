//! The evaluator.
//!
//! Logo's control state is three vectors: [`frames`], the trail of values that bindings have hidden, and [`tasks`],
//! which are the frames whose work is done in Rust. Nothing recurses on the Rust stack, so deep recursion, `catch`,
//! `pause`, demons and Stop are all operations on those vectors.

mod cache;
mod callbacks;
mod calls;
mod collect;
mod debugger;
mod definitions;
mod dialects;
mod dispatch;
mod errors;
mod frames;
mod helpers;
mod in_place;
mod inputs;
mod interrupts;
mod job;
#[cfg_attr(not(feature = "native"), path = "no_native.rs")]
mod native;
mod pending_loads;
mod perform;
mod program;
mod reading;
mod reading_state;
mod report;
mod signal;
mod specials;
mod tasks;
mod unsaved;
mod unwind;

pub use debugger::{Level, Resume, Stroke};
pub use definitions::Draft;
pub use inputs::{bad, out_of_range};
pub use job::Job;
pub use report::Report;
pub use signal::Signal;

use crate::dialect::{Dialect, Special};
use crate::machine::Machine;
use crate::syntax::LineJoiner;
use crate::value::{Heap, Sources, Value};
use crate::workspace::{Inline, Scope, Slot, Workspace};
use cache::Cache;
use frames::{Frame, Saved};
use program::{Pc, Programs};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::VecDeque;
use tasks::Task;

/// What a primitive answers: its output, [`Value::NOTHING`] or [`Value::PENDING`].
pub type Outcome = Result<Value, Signal>;
pub type Primitive = fn(&mut Vm, &[Value]) -> Outcome;

/// What a command answers.
pub const DONE: Outcome = Ok(Value::NOTHING);

/// Something that a dialect can bind a word to.
#[derive(Clone, Copy)]
pub struct Operation {
    pub name: &'static str,
    pub run: Primitive,
    pub inline: Inline,
}

/// Why the evaluator has nothing more to do.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Ending {
    Done,
    /// An error that nothing caught, where there is no prompt to return to.
    Failed,
    TimedOut,
    /// The program waits for input that can never come.
    NeedsInput,
}

/// When code is compiled to native code, in a build that can do that.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum NativeCode {
    Never,
    WhenHot,
    /// As soon as it runs, for the tests that compare native code with the evaluator.
    Always,
}

/// The menu, the editor and the debugger's window, which get their turns between two instructions.
pub trait IdeHook {
    /// Takes what the user has done, and shows what has changed. True if a waiting program may now have something to
    /// do.
    fn attend(&mut self, vm: &mut Vm, is_waiting: bool) -> bool;
}

pub struct Vm {
    pub heap: Heap,
    pub workspace: Workspace,
    pub machine: Machine,
    /// The dialect of the code that called the running primitive.
    pub dialect: &'static Dialect,
    /// The dialect of the prompt and the desktop. A procedure or a menu that is running may be in another.
    pub spoken: &'static Dialect,
    /// The error that `error` outputs.
    pub last_error: Option<Report>,
    /// Run-lists that wait for top level.
    pub launches: VecDeque<(Value, &'static Dialect)>,
    pub settings: Settings,
    /// The lines typed so far for a `readlist` that needs more.
    pub typed: LineJoiner,
    pub sources: Sources,
    pub ide: Option<Box<dyn IdeHook>>,
    pub debugger: Option<Box<debugger::Debugger>>,

    operations: Vec<Primitive>,
    operation_index: FxHashMap<&'static str, (u16, Inline)>,
    /// False only in the tests that compare the optimised code with the general case.
    optimises: bool,
    native_code: NativeCode,
    #[cfg_attr(not(feature = "native"), expect(dead_code))]
    native: native::Native,
    is_in_native_code: bool,
    /// The outcome of a primitive that was called in place, until [`Vm::finish_step`] passes it on.
    unfinished: Option<Outcome>,
    specials: specials::Specials,
    demons: interrupts::Demons,
    programs: Programs,
    cache: Cache,
    /// The instruction being performed.
    pc: Pc,
    frames: Vec<Frame>,
    trail: Vec<Saved>,
    tasks: Vec<Task>,
    /// Safe points left until the evaluator next looks at the world.
    fuel: i32,
    /// What the fuel was last filled to.
    filled: i32,
    /// The inputs of a call that has failed again after `erract` replaced one, until that error is raised.
    mended_inputs: Option<inputs::Inputs>,
    jobs: VecDeque<Job>,
    /// The unknown names whose files have been looked for since top level.
    autoloaded: FxHashSet<std::path::PathBuf>,
    /// The fingerprints of the procedures that have been saved.
    saved: FxHashSet<u64>,
    /// Whether anything has run since the prompt was last made ready, and whether that has ever been done.
    has_run_since_prompt: bool,
    has_prompted: bool,
}

/// Gives a file's own dialect, if the one that is being spoken would not do as well.
pub type Detector = fn(&crate::source::Source, &'static Dialect) -> Option<&'static Dialect>;

/// What programs can set about how primitives work.
#[derive(Default)]
pub struct Settings {
    /// Significant digits in printed numbers.
    pub digits: usize,
    /// The dialect whose angles are in radians.
    pub radians: Option<&'static Dialect>,
    /// What tells a file's dialect, if the user has left that to us.
    pub detector: Option<Detector>,
    pub skips_startup: bool,
    /// Whether every procedure is traced and stepped, even one that is defined later.
    pub traces_everything: bool,
    /// The texts of the procedures that have not been saved, and whether the user knows that no copy can be kept.
    pub unsaved: crate::storage::Texts,
    pub has_lost_recovery: bool,
    pub gensyms: u64,
    /// Whether the program has looked at the clock, and so may be seeding the random numbers from it.
    pub has_read_clock: bool,
    /// Whether the program has asked for other random numbers than those that its original always began with.
    pub has_randomized: bool,
    /// Whether the procedure that provides a turtle has been called, and has opened none yet.
    pub awaits_turtle: bool,
    /// The bytes that `system 2` has asked to be kept in reserve.
    pub reserve: usize,
    /// The words that `argslist` outputs.
    pub arguments: Vec<String>,
}

impl Vm {
    pub fn new(dialect: &'static Dialect, machine: Machine, operations: &[Operation]) -> Vm {
        let mut workspace = Workspace::new();
        let programs = Programs::new(Scope { dialect, library: false });
        let mut vm = Vm {
            heap: Heap::new(machine.interrupt.clone()),
            specials: specials::Specials::new(&mut workspace),
            demons: interrupts::Demons::new(&mut workspace, dialect),
            workspace,
            machine,
            dialect,
            spoken: dialect,
            last_error: None,
            launches: VecDeque::new(),
            settings: Settings { digits: dialect.style().digits, ..Settings::default() },
            typed: LineJoiner::default(),
            operations: operations.iter().map(|operation| operation.run).collect(),
            operation_index: (0..)
                .zip(operations)
                .map(|(index, operation)| (operation.name, (index, operation.inline)))
                .collect(),
            optimises: true,
            native_code: NativeCode::WhenHot,
            native: Default::default(),
            is_in_native_code: false,
            unfinished: None,
            sources: Sources::default(),
            ide: None,
            debugger: None,
            pc: programs.task_call(),
            programs,
            cache: Cache::default(),
            frames: Vec::new(),
            trail: Vec::new(),
            tasks: Vec::new(),
            fuel: 0,
            filled: 0,
            mended_inputs: None,
            jobs: VecDeque::new(),
            autoloaded: FxHashSet::default(),
            saved: FxHashSet::default(),
            has_run_since_prompt: true,
            has_prompted: false,
        };
        vm.spell_values(dialect);
        vm.start_top_level();
        vm
    }

    /// From now on, every word is called through its operation, every list is run as one, and no call is linked.
    pub fn stop_optimising(&mut self) {
        self.optimises = false;
    }

    /// With [`NativeCode::Never`], every instruction from the next one on runs in the evaluator.
    pub fn set_native_code(&mut self, when: NativeCode) {
        self.native_code = when;
    }

    /// Calls an operation for the evaluator's own sake.
    pub fn operate(&mut self, name: &str, inputs: &[Value]) -> Outcome {
        self.operations[usize::from(self.operation_index[name].0)](self, inputs)
    }

    /// Adds something to do at top level, after whatever is there already.
    pub fn queue(&mut self, job: Job) {
        self.jobs.push_back(job);
    }

    /// Whether nothing is running, or about to.
    pub fn is_at_prompt(&self) -> bool {
        self.frames.len() == 1
            && self.jobs.is_empty()
            && self.launches.is_empty()
            && self.machine.scheduler.pending_loads.is_empty()
            && !self.machine.interrupt.is_raised()
    }

    /// Whether the program can do nothing until an edit ends.
    pub fn is_waiting_for_editor(&self) -> bool {
        self.machine.tools.has_edits() && matches!(self.tasks.last(), Some(Task::Await(_)))
    }

    /// Takes away the job for a file that the program is loading by itself.
    pub fn forget_job(&mut self, file: &std::path::Path) {
        self.jobs.retain(|job| job.file.as_deref() != Some(file));
    }

    /// Does the jobs, and then whatever the keyboard and the demons ask, until there is no more.
    pub fn run(&mut self) -> Ending {
        loop {
            let signal = self.dispatch();
            if let Some(ending) = self.handle(signal) {
                return ending;
            }
        }
    }

    /// Whether the inputs of the running primitive were written out in the program.
    pub fn inputs_are_literal(&self) -> bool {
        let constants = &self.programs[self.pc.site.program].code.constants;
        self.pc.site.call.inputs.iter().all(|slot| constants.contains(slot) || [Slot::ZERO, Slot::ONE].contains(slot))
    }

    /// The view of names that the running primitive's caller has.
    pub fn scope(&self) -> Scope {
        Scope { dialect: self.dialect, library: false }
    }
}
