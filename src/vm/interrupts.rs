//! Safe points and waits: where the evaluator looks at the world, collects garbage, and starts demons.

use super::tasks::Task;
use super::{Ending, Signal, Vm};
use crate::dialect::{Demon, Dialect};
use crate::error::{Error, Kind};
use crate::interrupt::Interrupt;
use crate::machine::{Cause, Due, Mode, Readiness};
use crate::value::Value;
use crate::workspace::{Slot, Workspace};
use std::time::Duration;

/// Calls and turns of loops between two looks at the world: some tens of microseconds.
pub(super) const FUEL: i32 = 4096;
/// Nested calls. A million is promised.
const MAX_FRAMES: usize = 3_000_000;
const MAX_TRAIL: usize = 50_000_000;

/// Where each demon's run-list is kept.
pub(super) struct Demons {
    /// A slot that no program can spell, and the dialect that the list in it is in.
    own: [(Slot, &'static Dialect); Demon::ALL.len()],
    /// The variable that takes its place in the dialect that is spoken.
    variables: [Option<(Slot, &'static Dialect)>; Demon::ALL.len()],
}

impl Demons {
    pub fn new(workspace: &mut Workspace, dialect: &'static Dialect) -> Demons {
        let mut demons =
            Demons { own: Demon::ALL.map(|_| (workspace.hidden(), dialect)), variables: Default::default() };
        demons.hear(workspace, dialect);
        demons
    }

    pub fn hear(&mut self, workspace: &mut Workspace, spoken: &'static Dialect) {
        self.variables =
            Demon::ALL.map(|demon| Some((workspace.pin(spoken.profile.control.demon_variables.get(&demon)?), spoken)));
    }

    fn place(&self, demon: Demon) -> (Slot, &'static Dialect) {
        self.variables[demon as usize].unwrap_or(self.own[demon as usize])
    }
}

impl Vm {
    /// A demon's run-list, which is empty if it has none.
    pub fn demon(&self, demon: Demon) -> Value {
        self.workspace.get(self.demons.place(demon).0).present().unwrap_or(Value::EMPTY_LIST)
    }

    pub fn set_demon(&mut self, demon: Demon, list: Value) {
        self.demons.own[demon as usize].1 = self.dialect;
        self.workspace.set(self.demons.own[demon as usize].0, list);
    }

    pub fn is_in_demon(&self) -> bool {
        self.tasks.iter().any(|task| matches!(task, Task::Demon(_)))
    }

    /// Whether the running primitive was typed at the prompt, or is in a list that was.
    pub fn is_typed(&self) -> bool {
        self.tasks.len() == 1 && self.locate(self.pc.site).procedure.is_nothing()
    }

    /// Counts the work of a primitive that did much, so that the world is looked at in time.
    pub fn spend(&mut self, work: usize) {
        self.fuel = self.fuel.saturating_sub(work.min(FUEL as usize * 64) as i32);
    }

    pub(super) fn safe_point(&mut self) -> Result<(), Signal> {
        self.machine.tick((self.filled - self.fuel) as u32);
        if self.machine.pace.take_change() {
            self.discard_all();
        }
        self.filled = self.machine.pace.stride().map_or(FUEL, |stride| stride.min(FUEL as u32) as i32);
        self.fuel = self.filled;
        self.attend()?;
        if self.frames.len() > MAX_FRAMES
            || self.trail.len() > MAX_TRAIL
            || !self.heap.could_hold(1, self.stack_bytes())
        {
            return Err(Error::new(Kind::StackOverflow).into());
        }
        if !self.machine.ide.events.is_empty() || self.debugger.is_some() {
            self.give_ide_turn(false);
        }
        self.start_due().map(drop)
    }

    /// True if a waiting program may now have something to do.
    fn give_ide_turn(&mut self, is_waiting: bool) -> bool {
        let Some(mut ide) = self.ide.take() else { return false };
        let dialect = std::mem::replace(&mut self.dialect, self.spoken);
        let has_acted = ide.attend(self, is_waiting);
        (self.ide, self.dialect) = (Some(ide), dialect);
        has_acted
    }

    /// Deals with what cannot wait for the fuel to run out.
    #[cold]
    pub(super) fn attend(&mut self) -> Result<(), Signal> {
        self.check_interrupt()?;
        if self.heap.wants_collection() {
            self.collect();
            if self.heap.free_bytes().is_none() {
                return Err(Error::new(Kind::OutOfMemory).into());
            }
        }
        Ok(())
    }

    pub(super) fn check_interrupt(&mut self) -> Result<(), Signal> {
        match self.machine.take_interrupt() {
            None => Ok(()),
            Some(Interrupt::Stop) if self.machine.close_screen_editor(false) => Ok(()),
            Some(Interrupt::Stop) => Err(Error::new(Kind::Stopped).into()),
            Some(Interrupt::Close) if !self.may_leave() => Ok(()),
            Some(Interrupt::Close | Interrupt::Quit) => Err(Signal::end(Ending::Done)),
            Some(Interrupt::Timeout) => Err(Signal::end(Ending::TimedOut)),
        }
    }

    /// Starts whatever the scheduler has due. False if it has nothing.
    fn start_due(&mut self) -> Result<bool, Signal> {
        // Demons wait while the debugger has the program paused, but a procedure can be mended.
        if self.is_paused() {
            let load = self.machine.scheduler.pending_loads.pop_front();
            return load.map_or(Ok(false), |load| self.start_pending_load(load));
        }
        loop {
            let scheduler = &self.machine.scheduler;
            let ready = Readiness {
                may_pause: scheduler.wants_pause && !self.locate(self.pc.site).procedure.is_nothing(),
                may_load: !scheduler.pending_loads.is_empty() && !self.is_reading_file(),
                armed: Demon::ALL.map(|demon| !self.demon(demon).is_empty()),
                yields: self.yields(),
                running: if scheduler.may_call_back() { self.running_callbacks() } else { Vec::new() },
            };
            let has_started = match self.machine.next_due(&ready) {
                None => return Ok(false),
                Some(Due::Pause) => self.start_pause(),
                Some(Due::Load(load)) => self.start_pending_load(load),
                Some(Due::Demon(demon)) => self.start_demon(demon),
                Some(Due::Callback(cause, list, yields)) => self.start_callback(cause, list, yields),
            };
            if has_started? {
                return Ok(true);
            }
        }
    }

    fn start_pause(&mut self) -> Result<bool, Signal> {
        self.interrupt(Task::PauseKey(self.machine.desktop.console.is_reading_line()));
        self.dialect = self.pc.site.scope.dialect;
        self.pause().map(|_| true)
    }

    /// No other demon starts until this one ends.
    fn start_demon(&mut self, demon: Demon) -> Result<bool, Signal> {
        self.machine.scheduler.enabled = false;
        self.interrupt(Task::Demon(demon));
        self.dialect = self.demons.place(demon).1;
        self.run_list(self.demon(demon)).map(|_| true)
    }

    /// A demon that fails before it takes its event would fail again at once, and for ever. So it loses the events;
    /// and a callback may be cleared.
    pub(super) fn silence_demons_above(&mut self, index: usize) {
        let above = self.stack().take_while(|&(other, ..)| other > index);
        let failed: Vec<Demon> = above
            .filter_map(|(.., task)| if let Some(&Task::Demon(demon)) = task { Some(demon) } else { None })
            .collect();
        failed.into_iter().for_each(|demon| self.machine.scheduler.clear(demon));
        let above = self.stack().take_while(|&(other, ..)| other > index);
        let failed: Vec<Cause> = above
            .filter_map(|(.., task)| if let Some(&Task::Callback(cause, _)) = task { Some(cause) } else { None })
            .collect();
        failed.into_iter().for_each(|cause| self.machine.scheduler.callbacks.note_failure(cause));
    }

    /// The instruction at `pc` cannot be done yet. It is tried again when something has happened.
    pub(super) fn wait(&mut self, until: Option<Duration>) -> Result<(), Signal> {
        self.attend()?;
        if self.give_ide_turn(true) || self.start_due()? {
            return Ok(());
        }
        if !self.machine.has_input_waiting()
            && (std::mem::take(&mut self.machine.tools.has_unsaved_changed) || self.machine.is_editing_on_text_screen())
        {
            self.keep_recovery_copy(false);
        }
        let timer = self.next_timer(until).filter(|_| !self.is_paused());
        if !self.machine.wait(until.into_iter().chain(timer).min()) {
            let finished = self.frames.len() == 1 || self.machine.mode != Mode::Run;
            self.machine.let_sound_end();
            self.check_interrupt()?;
            return Err(Signal::end(if finished { Ending::Done } else { Ending::NeedsInput }));
        }
        // A demon for what has just arrived should start as soon as the instruction is done.
        self.fuel = self.fuel.min(1);
        self.check_interrupt()
    }
}
