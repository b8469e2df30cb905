//! Giving names their procedures, and reading a definition from `to` to `end`.

use super::{Signal, Special, Vm, bad};
use crate::error::{Error, Kind};
use crate::value::{Heap, List, Value};
use crate::workspace::{Flag, Form, Inline, Meaning, Procedure, Scope, Slot, Space};
use std::rc::Rc;

/// A definition that has not reached its `end`.
pub struct Draft {
    /// What follows `to`: the name, then the inputs.
    title: List,
    is_macro: bool,
    pub lines: Vec<List>,
    pub source: Vec<String>,
}

impl Draft {
    pub fn mark(&self, heap: &mut Heap) {
        self.lines.iter().chain([&self.title]).for_each(|&line| heap.mark(line.into()));
    }
}

/// The procedures as they were before a file was reloaded, whether they belong to names or are in variables.
pub struct OldDefinitions(Vec<(Slot, Option<Rc<Procedure>>, Value)>);

impl OldDefinitions {
    pub fn mark(&self, heap: &mut Heap, names: &mut [bool]) {
        for &(name, _, list) in &self.0 {
            names[name.index()] = true;
            heap.mark(list);
        }
    }

    pub fn procedures(&self) -> impl Iterator<Item = &Rc<Procedure>> {
        self.0.iter().filter_map(|(_, procedure, _)| procedure.as_ref())
    }
}

impl Vm {
    pub(super) fn definitions(&self) -> OldDefinitions {
        let kept = |name| {
            let list = Procedure::list_in(&self.heap, self.workspace.get(name)).map_or(Value::NOTHING, Value::from);
            (name, self.workspace.entry(name).procedure.clone(), list)
        };
        OldDefinitions(
            self.workspace
                .names(|_| true)
                .into_iter()
                .map(kept)
                .filter(|(_, own, list)| own.is_some() || !list.is_nothing())
                .collect(),
        )
    }

    /// A reload has failed, so whatever it has defined gives way to what was there.
    pub(super) fn put_back(&mut self, old: &OldDefinitions) {
        for (name, procedure, list) in self.definitions().0 {
            if procedure.is_some() {
                self.define(name, None);
            }
            if !list.is_nothing() {
                self.workspace.set(name, Value::NOTHING);
            }
        }
        for (name, procedure, list) in &old.0 {
            if let Some(procedure) = procedure {
                self.dialect = procedure.scope.dialect;
                self.define(*name, Some(Meaning::Procedure(procedure.clone())));
            }
            list.present().into_iter().for_each(|list| self.workspace.set(*name, list));
        }
        self.machine.notice("The old definitions stay.");
    }

    /// Starts a definition, if `line` is a title. `replace` allows one that exists to be replaced.
    pub fn begin_definition(&mut self, line: List, text: &str, replace: bool) -> Result<Option<Draft>, Signal> {
        let keyword = self.heap.first(line);
        let name = self.workspace.intern(&mut self.heap, keyword, self.dialect);
        let is_macro = match name.and_then(|name| self.workspace.word(name, self.dialect)) {
            Some(Meaning::Builtin(builtin)) if builtin.inline == Inline::Form(Form::Define) => false,
            Some(Meaning::Builtin(builtin)) if builtin.inline == Inline::Form(Form::DefineMacro) => true,
            _ => return Ok(None),
        };
        let title = self.heap.rest(line);
        if title.is_empty() {
            return Err(Error::new(Kind::NotEnoughInputs).by(keyword).into());
        }
        let word = self.heap.first(title);
        let reworded = |error: Error| match error.kind {
            Kind::IsPrimitive => error.or_finer(Kind::PrimitiveInTitle, word),
            Kind::BadInput => error.or_finer(Kind::OutOfRange, word),
            _ => error,
        };
        let refused =
            |signal: Signal| signal.into_error().map_or(bad(word), |error| reworded(error).by(keyword).into());
        let name = self.procedure_name(word).map_err(refused)?;
        if !replace && self.workspace.exists(name, Space::Procedure) {
            return Err(Error::about(Kind::AlreadyDefined, word).into());
        }
        let draft = Draft { title, is_macro, lines: Vec::new(), source: vec![text.to_owned()] };
        // The inputs are checked as they were written, so that an error quotes them so.
        let (text, scope) = (self.heap.list(&[self.heap.rest(title).into()]), self.scope());
        Procedure::from_text(&mut self.heap, &mut self.workspace, word, text, scope)
            .map_err(|error| error.by(keyword))?;
        Ok(Some(draft))
    }

    pub fn procedure_from(&mut self, draft: &Draft, scope: Scope) -> Result<Procedure, Error> {
        let heap = &mut self.heap;
        let mut inputs = heap.to_vec(heap.rest(draft.title));
        for input in &mut inputs {
            *input = without_colon(heap, *input);
            if scope.dialect.profile.workspace.loose_definitions && heap.first_char(*input) == Some('"') {
                *input = heap.but_first_char(*input).unwrap_or(*input);
            }
        }
        let header = heap.list(&inputs);
        let text = heap.list_of(std::iter::once(header).chain(draft.lines.iter().map(|&line| line.into())));
        let name = heap.first(draft.title);
        let procedure = Procedure::from_text(heap, &mut self.workspace, name, text, scope)?;
        Ok(Procedure { source: draft.source.clone(), is_macro: draft.is_macro, ..procedure })
    }

    /// Defines the procedure, and gives its name.
    pub(super) fn end_definition(&mut self, draft: &Draft, scope: Scope) -> Result<Value, Signal> {
        let procedure = self.procedure_from(draft, scope)?;
        let word = procedure.name;
        let name = self.name(word)?;
        let meaning = Some(Meaning::Procedure(Rc::new(procedure)));
        if scope.library {
            // The vocabulary gives the short names, but names that only share their help are defined one by one.
            let entry = scope.dialect.entry(&self.phrase(word)).filter(|entry| entry.operation.is_none());
            for other in entry.iter().flat_map(|entry| entry.names()) {
                let other = self.workspace.pin(other);
                if self.workspace.word(other, scope.dialect).is_none() {
                    self.workspace.set_word(other, scope.dialect, meaning.clone());
                }
            }
            self.workspace.set_word(name, scope.dialect, meaning);
            return Ok(word);
        }
        self.define(name, meaning);
        if self.is_on(Special::UnburyOnEdit) {
            self.workspace.set_flag(name, Space::Procedure, Flag::Buried, false);
        }
        Ok(word)
    }

    /// All that can be called, in order.
    pub fn procedure_names(&self) -> Vec<String> {
        let names = self.workspace.names(|name| self.workspace.meaning(&self.heap, name, self.scope()).is_some());
        names.into_iter().map(|name| self.workspace.spelling(name).into()).collect()
    }

    /// The name that a word spells, if a program may define or erase it.
    pub fn procedure_name(&mut self, word: Value) -> Result<Slot, Signal> {
        if word.is_empty() || self.heap.number(word).is_some() {
            return Err(bad(word));
        }
        let name = self.name(word)?;
        if self.workspace.is_primitive(name, self.dialect) && !self.is_on(Special::Redefine) {
            return Err(Error::about(Kind::IsPrimitive, word).into());
        }
        Ok(name)
    }

    pub fn trace_everything(&mut self, on: bool) {
        self.settings.traces_everything = on;
        let is_concerned = |name| {
            self.workspace.exists(name, Space::Procedure) || self.workspace.is(name, Space::Procedure, Flag::Traced)
        };
        self.workspace.names(is_concerned).into_iter().for_each(|name| self.trace_and_step(name, on));
    }

    fn trace_and_step(&mut self, name: Slot, on: bool) {
        [Flag::Traced, Flag::Stepped]
            .into_iter()
            .for_each(|flag| self.workspace.set_flag(name, Space::Procedure, flag, on));
        self.name_changed(name);
    }

    /// Gives a name a meaning, or takes its meaning away. Code is kept if it would still parse the same.
    pub fn define(&mut self, name: Slot, meaning: Option<Meaning>) {
        let shape = |vm: &Vm| match vm.workspace.meaning(&vm.heap, name, vm.scope()) {
            Some(Meaning::Procedure(procedure)) => Some(procedure.signature.arity),
            _ => None,
        };
        let before = shape(self);
        if self.settings.traces_everything {
            self.trace_and_step(name, true);
        }
        if self.workspace.is_primitive(name, self.dialect) {
            self.workspace.set_word(name, self.dialect, None);
        }
        self.workspace.entry_mut(name).procedure = None;
        match meaning {
            Some(Meaning::Procedure(procedure)) => self.workspace.entry_mut(name).procedure = Some(procedure),
            Some(word) => self.workspace.set_word(name, self.dialect, Some(word)),
            None => {}
        }
        if before.is_some() && before == shape(self) { self.relink() } else { self.name_changed(name) }
    }
}

/// An input of a title line as `text` gives it.
fn without_colon(heap: &mut Heap, input: Value) -> Value {
    let word = input.as_cell().map_or(input, |list| heap.first(list));
    let bare =
        heap.first_char(word).filter(|&first| first == ':').and_then(|_| heap.but_first_char(word)).unwrap_or(word);
    match input.as_cell() {
        Some(list) => heap.cons(bare, heap.rest(list)).into(),
        None => bare,
    }
}
