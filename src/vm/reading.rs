//! The tasks that read lines and run them: top level, a pause, and a file being loaded.

use super::definitions::Draft;
use super::reading_state::{Reading, Source};
use super::tasks::Task;
use super::{Job, Outcome, Signal, Special, Vm};
use crate::compile::Want;
use crate::dialect::{Demon, Dialect, fill};
use crate::error::{Error, Kind};
use crate::machine::Mode;
use crate::syntax::{self, LineJoiner, Purpose};
use crate::value::{List, Origin, Value};
use crate::workspace::{Scope, Slot, Space};

impl Vm {
    pub(super) fn start_top_level(&mut self) {
        self.push_reading(Source::Keyboard { pause: None }, self.scope());
        self.bind_words(self.dialect);
    }

    /// The prompts change to a dialect, and so does the innermost text of the program's.
    pub(super) fn read_on_in(&mut self, dialect: &'static Dialect) {
        let readings = self
            .tasks
            .iter_mut()
            .rev()
            .filter_map(|task| if let Task::Reading(reading) = task { Some(reading) } else { None });
        let changing = readings.enumerate().filter(|(depth, reading)| *depth == 0 || reading.is_prompt());
        changing.for_each(|(_, reading)| reading.scope.dialect = dialect);
    }

    /// Whether a file is between two of its lines, and so soon done; or is one of ours.
    pub(super) fn is_reading_file(&self) -> bool {
        let is_ours = |task: &Task| matches!(task, Task::Reading(reading) if reading.scope.library);
        let is_between = matches!(self.tasks.last(), Some(Task::Reading(reading)) if !reading.is_prompt());
        (is_between && self.pc == self.programs.task_call())
            || self.tasks.iter().any(is_ours)
            || !self.jobs.is_empty() && self.frames.len() == 1
    }

    fn push_reading(&mut self, source: Source, scope: Scope) {
        let reading = Reading {
            source,
            scope,
            joiner: LineJoiner::default(),
            origin: Origin::UNKNOWN,
            draft: None,
            is_skipping: false,
            only_defines: false,
        };
        self.push_task(Task::Reading(Box::new(reading)));
    }

    pub(super) fn push_text(&mut self, job: Job, scope: Scope) {
        // Our own startup files see the dialect's words and their own procedures, whatever a program has defined.
        let is_startup = job.name.is_empty() && scope.dialect.profile.workspace.procedures_are_variables;
        let scope = Scope { library: scope.library || is_startup, ..scope };
        let kept = Some(job.text.as_str()).filter(|_| self.machine.mode == Mode::Desktop);
        let next = if job.name.is_empty() { Origin::UNKNOWN } else { self.sources.start_of(&job.name, kept) };
        self.find_breakpoints();
        self.push_reading(
            Source::Text {
                text: job.text,
                at: 0,
                next,
                startup: job.is_file.then(|| self.special(Special::Startup)),
                announces: job.announces,
            },
            scope,
        );
        self.reading().only_defines = job.only_defines;
    }

    /// Runs a text in place of the running primitive.
    pub fn load(&mut self, job: Job) -> Outcome {
        let dialect = job.dialect.unwrap_or(self.spoken);
        if job.brings_desktop {
            return self.speak_and_load(dialect, Some(job));
        }
        self.push_text(job, Scope { dialect, library: false });
        self.introduce(dialect);
        Ok(Value::PENDING)
    }

    /// Runs a text, and then tries the instruction at `pc` again.
    pub fn interrupt_with_load(&mut self, job: Job) {
        self.interrupt(Task::Autoload);
        self.push_text(job, self.scope());
    }

    /// The file that might define an unknown word, unless it has been tried already.
    pub fn file_to_autoload(&mut self, word: Value) -> Option<Job> {
        self.dialect.profile.autoload_suffixes().next()?;
        let name = self.heap.plain_text(word)?.to_lowercase();
        if name.contains(['/', '\\']) || !self.autoloaded.insert(self.machine.storage.current().join(&name)) {
            return None;
        }
        let in_library = self.machine.storage.library.as_ref().map(|folder| format!("{folder}/{name}"));
        // Windows has no question mark in a file's name, so FMSLogo puts a plus in its place.
        let stems = std::iter::once(name.clone()).chain(name.contains('?').then(|| name.replace('?', "+")));
        let profile = &self.dialect.profile;
        let beside = stems.flat_map(|stem| profile.autoload_suffixes().map(move |suffix| format!("{stem}{suffix}")));
        beside.chain(in_library).find_map(|name| {
            let text = self.machine.storage.read_if_allowed(&name)?;
            Some(Job::new(name, text))
        })
    }

    /// Gives a prompt in the midst of the running procedure, until `continue`.
    pub fn pause(&mut self) -> Outcome {
        self.show_pending_error();
        let (place, wording) = (self.locate(self.pc.site), &self.dialect.wording);
        if place.procedure.is_nothing() && self.dialect.profile.control.erract_pauses {
            return Err(Error::new(Kind::OutsideProcedure).into());
        }
        let [notice, prompt] = [&wording.pausing, &wording.pause_prompt]
            .map(|template| place.describe(template, self.dialect, &self.heap, |_| String::new()));
        self.machine.report(None, &notice);
        self.push_reading(Source::Keyboard { pause: Some(prompt) }, self.scope());
        Ok(Value::PENDING)
    }

    /// Ends the innermost pause, which outputs `result`.
    pub fn end_pause(&mut self, result: Value) -> Outcome {
        let pause = self.find_task(|task| {
            matches!(task, Task::Reading(reading) if matches!(reading.source, Source::Keyboard { pause: Some(_) }))
        });
        let index = pause.ok_or_else(|| match self.dialect.profile.control.erract_pauses {
            true => Error::new(Kind::OutsideProcedure),
            false => Error::about(Kind::NoCatch, self.heap.word("pause")),
        })?;
        self.unwind(index + 1);
        self.finish_frame(result).map(|()| Value::PENDING)
    }

    /// Abandons everything above the prompt whose frame is at `index`.
    pub(super) fn return_to(&mut self, index: usize) {
        self.unwind(index + 1);
        self.pc = self.programs.task_call();
        self.workspace.set(Slot::RESULT, Value::NOTHING);
        if index == 0 {
            self.restore(0);
            self.typed.take();
            self.frames.shrink_to(1024);
            self.trail.shrink_to(1024);
            self.machine.recover();
        }
    }

    /// Abandons all that is running, in place of the running primitive.
    pub fn abandon(&mut self) -> Outcome {
        self.return_to(0);
        Ok(Value::PENDING)
    }

    /// Forgets a line or a definition that is only partly typed.
    pub(super) fn abandon_line(&mut self) {
        let reading = self.reading();
        (reading.joiner, reading.draft) = (LineJoiner::default(), None);
    }

    fn reading(&mut self) -> &mut Reading {
        match self.tasks.last_mut() {
            Some(Task::Reading(reading)) => reading,
            _ => unreachable!("asked only by the reading task"),
        }
    }

    /// The last line has run, with this result. Reads on until there is another to run.
    pub(super) fn read_on(&mut self, result: Value) -> Result<(), Signal> {
        self.dialect = self.reading().scope.dialect;
        if let Some(value) = result.present() {
            if !self.dialect.profile.control.shows_top_level_values {
                return Err(Error::about(Kind::UnusedValue, value).into());
            }
            let text =
                self.dialect.wording.result.clone().unwrap_or_default() + &self.heap.shown(value, &self.style()) + "\n";
            self.check_heap()?;
            self.print(&text);
        }
        if self.frames.len() == 1 && self.reading().is_between_lines() {
            self.autoloaded.clear();
            if self.jobs.is_empty()
                && !std::mem::replace(&mut self.has_prompted, true)
                && self.machine.mode == Mode::Desktop
            {
                self.operate("recovery.offer", &[])?;
            }
            let outcome = match self.launches.pop_front() {
                Some((list, dialect)) => {
                    self.dialect = dialect;
                    Some(self.run_list(list))
                }
                None => self.jobs.pop_front().map(|job| self.load(job)),
            };
            if let Some(outcome) = outcome {
                return self.conclude(outcome);
            }
            self.prepare_prompt();
        }
        let Some(text) = self.next_logo_line()? else { return self.end_text() };
        let origin = self.reading().origin;
        let line = syntax::read(&mut self.heap, &text, origin, &self.dialect.profile, Purpose::Instructions)?;
        if let Some(notice) = self.dialect.wording.spare_bracket.as_ref().filter(|_| text.contains(']'))
            && syntax::has_spare_bracket(&mut self.heap, &text, &self.dialect.profile)
        {
            self.print(notice);
        }
        self.take_line(line, text)?;
        self.conclude(Ok(Value::PENDING))
    }

    fn prepare_prompt(&mut self) {
        self.machine.idle(!self.demon(Demon::Close).is_empty());
        if self.machine.mode.is_interactive() && std::mem::take(&mut self.has_run_since_prompt) {
            self.debugger.iter_mut().for_each(|debugger| debugger.end_stepping());
            let known = |name| {
                self.workspace.meaning(&self.heap, name, self.scope()).is_some()
                    || self.workspace.exists(name, Space::Variable)
            };
            let names = self.workspace.names(known).into_iter().map(|name| self.workspace.spelling(name).to_owned());
            self.machine.desktop.console.editor.names = names.collect();
            self.keep_recovery_copy(true);
        }
    }

    /// The next whole line of Logo; `None` at the end of a file.
    fn next_logo_line(&mut self) -> Result<Option<String>, Signal> {
        let profile = &self.dialect.profile;
        loop {
            let Some(line) = self.next_line()? else {
                return match self.reading().joiner.take() {
                    rest if rest.is_empty() => Ok(None),
                    rest if profile.reading.brackets_close_at_end => Ok(Some(rest)),
                    _ => Err(Error::new(Kind::UnfinishedText).into()),
                };
            };
            let reading = self.reading();
            if reading.draft.is_some() && reading.joiner.is_left_open() && line.trim().eq_ignore_ascii_case("end") {
                self.abandon_line();
                return Err(Error::new(Kind::EndInsideInstruction).into());
            }
            if let Some(text) = reading.joiner.add(&line, profile.reading.escapes, Purpose::Instructions) {
                return Ok(Some(text));
            }
        }
    }

    fn next_line(&mut self) -> Result<Option<String>, Signal> {
        let reading = self.reading();
        let Source::Text { text, at, next, .. } = &mut reading.source else {
            let prompt = reading.prompt();
            // Under `run`, standard input is the program's to read, and top level hears only an event script.
            let line = match self.frames.len() == 1 && self.machine.mode == Mode::Run {
                true => self.machine.read_window_line(&prompt),
                false => self.machine.read_line(&prompt, false),
            };
            let line = line.ok_or_else(Signal::wait)?;
            if self.machine.mode == Mode::Desktop {
                let is_first = self.reading().is_between_lines();
                let origin = self.sources.add_typed(&line, is_first);
                Some(self.reading()).filter(|it| it.joiner.is_empty()).into_iter().for_each(|it| it.origin = origin);
            }
            return Ok(Some(line));
        };
        let Some(line) = text[*at..].split_inclusive('\n').next() else { return Ok(None) };
        if reading.joiner.is_empty() {
            reading.origin = *next;
        }
        *at += line.len();
        *next = next.below(1);
        Ok(Some(line.trim_end_matches('\n').to_owned()))
    }

    /// Adds a line to the definition being read, starts a definition with it, or starts to run it.
    fn take_line(&mut self, line: List, text: String) -> Result<(), Signal> {
        self.has_run_since_prompt = true;
        let is_end = self.heap.rest(line).is_empty() && self.heap.is_keyword(self.heap.first(line), "end");
        let reading = self.reading();
        if reading.is_skipping {
            reading.is_skipping = !is_end;
            return Ok(());
        }
        if let Some(draft) = &mut reading.draft {
            draft.source.push(text);
            draft.lines.extend(Some(line).filter(|line| !line.is_empty() && !is_end));
            return if is_end { self.finish_draft() } else { Ok(()) };
        }
        let (scope, typed, only_defines) = (reading.scope, reading.is_prompt(), reading.only_defines);
        let opens_editor = scope.dialect.profile.workspace.to_opens_editor;
        if let Some(notice) = self.dialect.wording.skipped.as_ref().filter(|_| !typed && !scope.library)
            && let Some(name) = self.primitive_in_title(line)
        {
            self.reading().is_skipping = true;
            self.print(&fill(notice, |_| self.phrase(name)));
        } else if let Some(draft) = self.begin_definition(line, &text, !typed || opens_editor)? {
            if typed && opens_editor && self.machine.mode == Mode::Desktop {
                // The editor is opened by a primitive, so that the line can wait for it.
                let edit = self.heap.word("EDIT");
                let line = self.heap.prepend(&[edit, line.into()], List::EMPTY);
                return self.take_line(line, text);
            }
            self.reading().draft = Some(draft);
        } else if !line.is_empty() && (!only_defines || self.sets_literal(line)) {
            let program = self.compile(scope, None, |compiler| compiler.run_list(line));
            self.enter_program(program, self.caller())?;
            if let Some(frame) =
                self.frames.last_mut().filter(|_| !scope.dialect.profile.control.shows_top_level_values)
            {
                frame.want = Want::Nothing;
            }
        }
        Ok(())
    }

    /// The name in a line that begins a definition, if it is a primitive's and may not be defined.
    fn primitive_in_title(&mut self, line: List) -> Option<Value> {
        let name = self.heap.items(line).nth(1).filter(|_| self.heap.is_keyword(self.heap.first(line), "to"))?;
        (self.procedure_name(name).err()?.into_error()?.kind == Kind::IsPrimitive).then_some(name)
    }

    /// Has the lines that are read next make a definition. No procedure may be running, and each input needs its colon.
    pub(super) fn define_from_list(&mut self, title: List) -> Outcome {
        let is_reading = |task: &Task| matches!(task, Task::Reading(_));
        let reading = self.find_task(is_reading).unwrap_or(0);
        if self.frames[reading..].iter().any(|frame| frame.kind == super::frames::FrameKind::Procedure) {
            return Err(Error::new(Kind::DefinitionInProcedure).into());
        }
        let text = self.heap.printed(title.into(), &self.dialect.readable_style());
        let draft = self.begin_definition(title, &text, true)?;
        let has_colon = |input: Value| {
            let word = input.as_cell().map_or(input, |list| self.heap.first(list));
            input.is_number() || self.heap.first_char(word) == Some(':')
        };
        if let Some(input) = self.heap.items(title).skip(2).find(|&input| !has_colon(input)) {
            return Err(super::out_of_range(input));
        }
        if let Some(Task::Reading(reading)) = self.tasks.iter_mut().rfind(|task| is_reading(task)) {
            reading.draft = draft;
        }
        super::DONE
    }

    fn sets_literal(&self, line: List) -> bool {
        let [make, _, value] = self.heap.to_vec(line)[..] else { return false };
        self.heap.is_keyword(make, "make")
            && (self.numeric(value).is_some() || self.heap.first_char(value).is_none_or(|first| first == '"'))
    }

    fn finish_draft(&mut self) -> Result<(), Signal> {
        let reading = self.reading();
        let typed = !matches!(reading.source, Source::Text { announces: false, .. });
        let is_ours = matches!(reading.source, Source::Text { next: Origin::UNKNOWN, .. }) && !reading.scope.library;
        let (Some(draft), scope) = (reading.draft.take(), reading.scope) else { return Ok(()) };
        let name = self.end_definition(&draft, scope)?;
        if scope.dialect.profile.files.procedure_files && !scope.library {
            self.file_procedure(name, &draft, typed || self.machine.tools.loading.is_some())?;
        }
        if is_ours {
            self.name(name).map(|name| self.note_saved(name))?;
        }
        if if typed { self.machine.mode.is_interactive() } else { self.is_on(Special::LoadNoisily) } {
            self.print(&(fill(&self.dialect.wording.defined, |_| self.heap.shown(name, &self.dialect.style())) + "\n"));
        }
        Ok(())
    }

    /// Saves a procedure in its own file, if the user has written it. One from a program's text is saved only in a
    /// module that the program has entered, and never over a file that is there.
    fn file_procedure(&mut self, name: Value, draft: &Draft, is_users: bool) -> Result<(), Signal> {
        let stem = self.phrase(name).to_lowercase();
        let mut files = Vec::new();
        for suffix in self.spoken.profile.autoload_suffixes() {
            files.push(self.machine.permit(&format!("{stem}{suffix}"), name)?);
        }
        let old = files.iter().find(|file| file.exists());
        if let Some(file) =
            old.or(files.first()).filter(|_| is_users || (old.is_none() && !self.machine.storage.is_at_start()))
        {
            file.write((draft.source.join("\n") + "\n").as_bytes())
                .map_err(|error| Error::of_file(Kind::FileSystem, name, &error))?;
        }
        self.autoloaded.remove(&self.machine.storage.current().join(stem));
        Ok(())
    }

    /// A file has been read to its end. If it set `startup`, that list runs.
    fn end_text(&mut self) -> Result<(), Signal> {
        if let Some(draft) = &mut self.reading().draft {
            draft.source.push("end".into());
        }
        self.finish_draft()?;
        let now = self.special(Special::Startup);
        let Source::Text { startup, .. } = &mut self.reading().source else { unreachable!("a keyboard has no end") };
        if now.as_cell().is_some() && startup.as_mut().is_some_and(|before| std::mem::replace(before, now) != now) {
            return self.run_list(now).map(drop);
        }
        self.finish_frame(Value::NOTHING)
    }
}
