//! Starting procedures, lists and templates.

use super::frames::{Caller, Extent, FrameKind};
use super::inputs::Inputs;
use super::program::{Moves, ProgramId};
use super::{Outcome, Signal, Vm, bad};
use crate::compile::TemplateShape;
use crate::dialect::WordKind;
use crate::error::{Error, Kind};
use crate::syntax::{self, Purpose, Token, TokenKind};
use crate::value::{List, Origin, Value};
use crate::workspace::{Builtin, Flag, Meaning, Procedure, Slot, Space};
use std::rc::Rc;

/// A call with more inputs than this is never linked, since ordering its moves takes quadratic time.
const MOST_LINKED_INPUTS: usize = 64;

impl Vm {
    /// Calls the name at the site of `pc`, and links the site so that the next call need not come this way.
    pub(super) fn call_site(&mut self, name: Slot, inputs: &[Value]) -> Outcome {
        let site = self.pc.site;
        let meaning = self.meaning_to_call(name, site.call.spelled, inputs.len())?;
        let (guard, key) = match meaning {
            Meaning::List(list) => (name, list.into()),
            _ => (Slot::NOTHING, Value::NOTHING),
        };
        let procedure = self.procedure_of(&meaning, site.call.spelled)?;
        let Some(procedure) = procedure.filter(|procedure| !procedure.is_macro && !self.is_watched(name, procedure))
        else {
            return self.call_meaning(name, meaning, site.call.spelled, inputs);
        };
        let program = self.enter_procedure(&procedure, inputs);
        let links = self.optimises && self.debugger.is_none();
        let live = (0..site.call.live as usize).map(|index| self.workspace.temporary(index)).collect();
        if let Some(mut moves) = moves(&procedure, &site.call.inputs, live).filter(|_| links) {
            moves.changed_from = moves.changed_from.filter(|_| program == site.program);
            site.link(guard, key, self.pc, moves);
            self.programs.note_linked(site.program);
        }
        Ok(Value::PENDING)
    }

    /// Calls a procedure or primitive by its name.
    pub fn call_word(&mut self, word: Value, inputs: &[Value]) -> Outcome {
        let name = self.name(word)?;
        if let Some(&Meaning::Builtin(builtin)) = self.workspace.word(name, self.dialect)
            && builtin.entry.kind == WordKind::Primitive
            && (builtin.entry.arity.least..=builtin.entry.arity.most).contains(&inputs.len())
            && std::ptr::eq(self.dialect, self.pc.site.scope.dialect)
            && !self.workspace.is(name, Space::Procedure, Flag::Traced)
        {
            return self.call_builtin(builtin, word, inputs).map_err(|signal| signal.by(word));
        }
        if self.workspace.meaning(&self.heap, name, self.scope()).is_none() {
            let kept = [&[word], inputs].concat();
            if let Some(job) = self.file_to_autoload(word) {
                self.and_then(kept, |vm, _, kept| vm.call_word(kept[0], &kept[1..]));
                return self.load(job);
            }
            return Err(Error::about(Kind::NotAProcedure, word).into());
        }
        let meaning = self.meaning_to_call(name, word, inputs.len())?;
        self.call_meaning(name, meaning, word, inputs).map_err(|signal| signal.by(word))
    }

    fn meaning_to_call(&mut self, name: Slot, spelled: Value, inputs: usize) -> Result<Meaning, Signal> {
        let meaning = self.workspace.meaning(&self.heap, name, self.pc.site.scope);
        let meaning = meaning.ok_or(Error::about(Kind::UnknownProcedure, spelled))?;
        check_count(&meaning, self, spelled, inputs)?;
        Ok(meaning)
    }

    fn procedure_of(&mut self, meaning: &Meaning, spelled: Value) -> Result<Option<Rc<Procedure>>, Signal> {
        Ok(match meaning {
            Meaning::Builtin(_) => None,
            Meaning::Procedure(procedure) => Some(procedure.clone()),
            Meaning::List(list) => Some(self.list_procedure(*list, spelled)?),
        })
    }

    /// Whether a call has to be reported.
    fn is_watched(&self, name: Slot, procedure: &Procedure) -> bool {
        self.workspace.is(name, Space::Procedure, Flag::Traced)
            || procedure.signature.names().any(|input| self.workspace.is(input, Space::Variable, Flag::Stepped))
    }

    fn call_meaning(&mut self, name: Slot, meaning: Meaning, spelled: Value, inputs: &[Value]) -> Outcome {
        let procedure = self.procedure_of(&meaning, spelled)?;
        if procedure.as_ref().is_some_and(|procedure| procedure.is_macro) {
            self.and_then(Vec::new(), |vm, expansion, _| match expansion.as_list() {
                Some(_) => vm.run_list(expansion),
                None => Err(Error::about(Kind::MacroOutput, expansion).into()),
            });
        }
        let traced = self.workspace.is(name, Space::Procedure, Flag::Traced);
        match (procedure, meaning) {
            (Some(procedure), _) => {
                if traced {
                    self.trace_call(spelled, inputs);
                    self.push_trace(spelled);
                }
                procedure.signature.names().for_each(|input| self.note_shadowing(input));
                self.enter_procedure(&procedure, inputs);
                Ok(Value::PENDING)
            }
            (None, Meaning::Builtin(builtin)) if traced => {
                self.trace_call(spelled, inputs);
                let result = self.call_builtin(builtin, spelled, inputs)?;
                if result != Value::PENDING {
                    self.trace_result(spelled, result);
                }
                Ok(result)
            }
            (None, Meaning::Builtin(builtin)) => self.call_builtin(builtin, spelled, inputs),
            (None, _) => unreachable!("all else is a procedure"),
        }
    }

    /// Calls a procedure that may have no name. What a macro outputs is output, and not run.
    pub fn call_procedure(&mut self, procedure: &Rc<Procedure>, inputs: &[Value]) -> Outcome {
        check_count(&Meaning::Procedure(procedure.clone()), self, procedure.name, inputs.len())?;
        self.enter_procedure(procedure, inputs);
        Ok(Value::PENDING)
    }

    /// Binds the inputs and moves `pc` to the body, which is compiled only now, when its inputs can be seen.
    fn enter_procedure(&mut self, procedure: &Rc<Procedure>, inputs: &[Value]) -> ProgramId {
        if self.debugger.is_some() {
            self.enter_watched_frame(procedure, inputs);
        } else {
            self.enter_frame(FrameKind::Procedure, self.caller());
        }
        let floor = self.frames[self.frames.len() - 1].trail as usize;
        let signature = &procedure.signature;
        let named = signature.required.len() + signature.optional.len();
        let names = signature.required.iter().chain(signature.optional.iter().map(|(name, _)| name));
        for (&name, &value) in names.zip(inputs) {
            self.rebind(name, value, floor);
        }
        if let Some(name) = signature.rest {
            let rest = self.heap.list(inputs.get(named..).unwrap_or_default());
            self.rebind(name, rest, floor);
        }
        let given = inputs.len().min(named) - signature.required.len();
        for name in start_empty(procedure, given) {
            self.rebind(name, Value::EMPTY_LIST, floor);
        }
        let id = self.procedure_program(procedure);
        self.pc = self.programs[id].pc(self.programs[id].code.entries[given]);
        id
    }

    pub(super) fn enter_frame(&mut self, kind: FrameKind, caller: Caller) {
        if !self.reuse_frame(caller.site, kind) {
            self.push_frame(kind, caller, caller.site.call.live);
        }
    }

    pub(super) fn enter_program(&mut self, program: ProgramId, caller: Caller) -> Outcome {
        self.enter_frame(FrameKind::List, caller);
        self.pc = self.programs[program].pc(0);
        Ok(Value::PENDING)
    }

    /// The list that a run-list input is. A word is read first.
    pub fn instructions(&mut self, input: Value) -> Result<List, Signal> {
        if let Some(list) = input.as_list() {
            return Ok(list);
        }
        let text = self
            .heap
            .plain_text(input)
            .filter(|_| !self.dialect.profile.control.only_lists_run)
            .ok_or_else(|| bad(input))?;
        Ok(syntax::read(&mut self.heap, &text, Origin::UNKNOWN, &self.dialect.profile, Purpose::Instructions)?)
    }

    /// Runs a list in place of the running primitive.
    pub fn run_list(&mut self, input: Value) -> Outcome {
        let list = self.instructions(input)?;
        let program = self.list_program(list);
        self.check_heap().inspect_err(|_| self.discard(program))?;
        self.enter_program(program, self.caller())
    }

    /// Runs a list for `run`. A list that is new, and only calls a procedure with inputs that are at hand, is not worth
    /// compiling; by the second time it is watched, and so is compiled.
    pub fn run_once(&mut self, input: Value) -> Outcome {
        let list = self.instructions(input)?;
        match self.simple_call(list) {
            Some((name, meaning, word, inputs)) => self.call_meaning(name, meaning, word, &inputs),
            None => self.run_list(list.into()),
        }
    }

    fn simple_call(&mut self, list: List) -> Option<(Slot, Meaning, Value, Inputs)> {
        let word = self.heap.first(list);
        let name = self
            .name(word)
            .ok()
            .filter(|_| !self.heap.is_watched(list) && self.optimises && self.debugger.is_none())?;
        let meaning = self
            .workspace
            .meaning(&self.heap, name, self.scope())
            .filter(|meaning| !matches!(meaning, Meaning::Builtin(_)))?;
        let tokens = syntax::tokenize(&mut self.heap, list, &self.dialect.profile);
        let (head, rest) = tokens.split_first().filter(|(_, rest)| rest.len() == meaning.arity(&self.heap).default)?;
        let input = |token: &Token| match token.kind {
            TokenKind::Literal | TokenKind::Quoted => Some(token.value).filter(|value| value.as_array().is_none()),
            TokenKind::Variable => self.name(token.value).ok().and_then(|name| self.workspace.get(name).present()),
            _ => None,
        };
        let inputs = rest.iter().map(input).collect::<Option<Inputs>>()?;
        (head.kind == TokenKind::Name && head.value == word && self.check_heap().is_ok())
            .then_some((name, meaning, word, inputs))
    }

    /// Runs a form whose inputs were not known when it was compiled.
    pub(super) fn expand(&mut self, builtin: Builtin, spelled: Value, inputs: &[Value]) -> Outcome {
        let program = self.compile(self.scope(), None, |compiler| compiler.expansion(builtin, spelled, inputs));
        self.enter_program(program, self.caller())
    }

    pub fn apply(&mut self, template: Value, inputs: &[Value]) -> Outcome {
        let Some(list) = template.as_list() else { return self.call_word(template, inputs) };
        let (names, body) = match TemplateShape::of(&self.heap, list) {
            TemplateShape::Text => {
                let procedure = self.list_procedure(list, template)?;
                return self.call_procedure(&procedure, inputs);
            }
            TemplateShape::Questions => (None, list),
            TemplateShape::Lambda { names, body } => {
                let words: Inputs = self.heap.items(names).collect();
                if words.len() != inputs.len() {
                    let kind = if words.len() > inputs.len() { Kind::NotEnoughInputs } else { Kind::TooManyInputs };
                    return Err(Error::new(kind).by(template).into());
                }
                let mut names = smallvec::SmallVec::<[Slot; 4]>::new();
                for &word in &words {
                    names.push(self.name(word)?);
                }
                (Some(names), body)
            }
        };
        self.push_frame(FrameKind::List, self.caller(), self.pc.site.call.live);
        if let Some(names) = names {
            names.iter().zip(inputs).for_each(|(&name, &value)| self.bind(name, value, Extent::Wall));
        } else {
            let more = self.heap.list(inputs.get(2..).unwrap_or_default());
            self.bind(Slot::MORE_QUESTIONS, more, Extent::Wall);
            for (index, slot) in Slot::QUESTION.into_iter().enumerate() {
                self.bind(slot, inputs.get(index).copied().unwrap_or(Value::NOTHING), Extent::Scoped);
            }
        }
        let program = self.list_program(body);
        self.pc = self.programs[program].pc(0);
        Ok(Value::PENDING)
    }
}

fn check_count(meaning: &Meaning, vm: &Vm, spelled: Value, inputs: usize) -> Result<(), Error> {
    match meaning.arity(&vm.heap) {
        arity if inputs < arity.least => Err(Error::new(Kind::NotEnoughInputs).by(spelled)),
        arity if inputs > arity.most => Err(Error::new(Kind::TooManyInputs).by(spelled)),
        _ => Ok(()),
    }
}

/// The variables that start as empty lists when so many optional inputs are given.
fn start_empty(procedure: &Procedure, given: usize) -> impl Iterator<Item = Slot> {
    let signature = &procedure.signature;
    let left_out = signature.optional[given..].iter().filter(|(_, default)| default.is_empty());
    left_out.map(|&(name, _)| name).chain(signature.locals.iter().copied())
}

/// The copies that bind a procedure's variables from a site's inputs; `None` if it takes more than copies.
fn moves(procedure: &Procedure, inputs: &[Slot], live: Vec<Slot>) -> Option<Moves> {
    let signature = &procedure.signature;
    let given = inputs.len() - signature.required.len();
    if given > signature.optional.len() || inputs.len() > MOST_LINKED_INPUTS {
        return None;
    }
    let mut pending: Vec<(Slot, Slot)> = signature.names().zip(inputs.iter().copied()).collect();
    pending.extend(start_empty(procedure, given).chain(signature.rest).map(|name| (name, Slot::EMPTY_LIST)));
    if (1..pending.len()).any(|index| pending[..index].iter().any(|earlier| earlier.0 == pending[index].0)) {
        return None;
    }
    let mut pairs: Vec<(Slot, Slot)> = live.into_iter().map(|temporary| (temporary, temporary)).collect();
    let bound_from = pairs.len();
    pairs.extend(pending.extract_if(.., |(to, from)| to == from));
    let changed_from = Some(pairs.len());
    while let Some(&(blocked, _)) = pending.first() {
        match pending.iter().position(|&(to, _)| pending.iter().all(|&(_, from)| from != to)) {
            Some(ready) => pairs.push(pending.remove(ready)),
            None => {
                pairs.push((Slot::SCRATCH, blocked));
                pending.iter_mut().filter(|(_, from)| *from == blocked).for_each(|(_, from)| *from = Slot::SCRATCH);
            }
        }
    }
    Some(Moves { pairs, bound_from, changed_from })
}
