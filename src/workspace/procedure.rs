//! Procedures written in Logo, whichever way they were defined.

use super::{Scope, Slot, Workspace};
use crate::dialect::{Arity, Dialect};
use crate::error::{Error, Kind};
use crate::value::{Heap, List, Value};
use std::cell::Cell;

#[derive(Clone)]
pub struct Signature {
    pub required: Vec<Slot>,
    /// Each with the expression for its default. Where that is empty, the default is the empty list.
    pub optional: Vec<(Slot, List)>,
    pub rest: Option<Slot>,
    /// These start as empty lists.
    pub locals: Vec<Slot>,
    pub arity: Arity,
}

pub struct Procedure {
    pub name: Value,
    pub scope: Scope,
    pub signature: Signature,
    /// The inputs as `text` gives them, or the whole of a list that is a procedure.
    pub header: List,
    pub lines: Vec<List>,
    /// The lines as they were typed, from the title to `end`; none if the procedure was made from lists.
    pub source: Vec<String>,
    pub is_macro: bool,
    /// The evaluator's number for the compiled body.
    pub code: Cell<Option<u32>>,
}

impl Signature {
    fn empty() -> Signature {
        let arity = Arity { least: 0, default: 0, most: 0 };
        Signature { required: Vec::new(), optional: Vec::new(), rest: None, locals: Vec::new(), arity }
    }

    /// Reads inputs such as `[a [b 2] [c] 1]`: required, optional, rest and the default count, in that order.
    pub fn parse(heap: &mut Heap, workspace: &mut Workspace, inputs: List, dialect: &Dialect) -> Result<Self, Error> {
        let mut signature = Signature::empty();
        let mut default = None;
        let inputs = heap.to_vec(inputs);
        for (index, &input) in inputs.iter().enumerate() {
            let refuse = || Error::about(Kind::OutOfRange, input);
            // A number is the default count only at the end: `:1` is a good name for an input.
            if input.is_number() && index + 1 == inputs.len() {
                default = Some(input);
                continue;
            }
            let word = input.as_cell().map_or(input, |list| heap.first(list));
            let name =
                variable(heap, workspace, word, dialect).filter(|_| signature.rest.is_none()).ok_or_else(refuse)?;
            match input.as_cell().map(|list| heap.rest(list)) {
                Some(List::EMPTY) => signature.rest = Some(name),
                Some(expression) => signature.optional.push((name, expression)),
                None if signature.optional.is_empty() => signature.required.push(name),
                None => return Err(refuse()),
            }
        }
        signature.arity = arity(signature.required.len(), signature.optional.len(), signature.rest.is_some());
        if let Some(default) = default {
            let count = default.as_float() as usize;
            if Value::from(count) != default || !(signature.arity.least..=signature.arity.most).contains(&count) {
                return Err(Error::about(Kind::OutOfRange, default));
            }
            signature.arity.default = count;
        }
        Ok(signature)
    }

    pub fn names(&self) -> impl Iterator<Item = Slot> + use<'_> {
        let optional = self.optional.iter().map(|&(name, _)| name);
        self.required.iter().copied().chain(optional).chain(self.rest).chain(self.locals.iter().copied())
    }
}

impl Procedure {
    /// A procedure from its `text`: a list of inputs, then a list for each line.
    pub fn from_text(
        heap: &mut Heap,
        workspace: &mut Workspace,
        name: Value,
        text: Value,
        scope: Scope,
    ) -> Result<Self, Error> {
        let lists = text.as_cell().and_then(|text| heap.items(text).map(Value::as_list).collect::<Option<Vec<_>>>());
        let mut lines = lists.ok_or(Error::about(Kind::OutOfRange, text))?;
        let header = lines.remove(0);
        let signature = Signature::parse(heap, workspace, header, scope.dialect)?;
        Ok(Procedure {
            name,
            scope,
            signature,
            header,
            lines,
            source: Vec::new(),
            is_macro: false,
            code: Cell::new(None),
        })
    }

    /// The list, if a value is one that begins with `procedure`.
    pub fn list_in(heap: &Heap, value: Value) -> Option<List> {
        value.as_cell().filter(|&list| heap.text(heap.first(list)).is_some_and(|word| &*word == "procedure"))
    }

    /// The arity of `[ procedure [ required optional locals ] ... ]`.
    pub fn list_arity(heap: &Heap, list: List) -> Arity {
        let [required, optional, _] = parts(heap, list);
        let count = |part: Value| part.as_list().map_or(0, |names| heap.cells(names).count());
        arity(count(required), count(optional), optional.is_word())
    }

    /// A procedure from `[ procedure [ required optional locals ] ... ]`, where a word for `optional` takes the rest.
    pub fn from_list(
        heap: &mut Heap,
        workspace: &mut Workspace,
        name: Value,
        list: List,
        scope: Scope,
    ) -> Result<Self, Error> {
        let malformed = || Error::about(Kind::BadDefinition, name);
        heap.first(heap.rest(list)).as_list().ok_or_else(malformed)?;
        let [required, optional, locals] = parts(heap, list);
        let mut signature = Signature { arity: Procedure::list_arity(heap, list), ..Signature::empty() };
        signature.rest = variable(heap, workspace, optional, scope.dialect);
        let mut names = |part: Value| {
            let words = heap.to_vec(part.as_list()?);
            words.into_iter().map(|word| variable(heap, workspace, word, scope.dialect)).collect::<Option<Vec<_>>>()
        };
        signature.required = names(required).ok_or_else(malformed)?;
        signature.locals = names(locals).ok_or_else(malformed)?;
        if signature.rest.is_none() {
            let optional = names(optional).ok_or_else(malformed)?;
            signature.optional = optional.into_iter().map(|name| (name, List::EMPTY)).collect();
        }
        let lines = vec![heap.rest(heap.rest(list))];
        Ok(Procedure {
            name,
            scope,
            signature,
            header: list,
            lines,
            source: Vec::new(),
            is_macro: false,
            code: Cell::new(None),
        })
    }

    /// The cells that decide what procedure a list is: the list's own, and those of its names.
    pub fn defining_cells(heap: &Heap, list: List) -> Vec<List> {
        let inputs = if Procedure::list_in(heap, list.into()).is_some() { heap.rest(list) } else { list };
        let names = heap.first(inputs).as_list().unwrap_or(List::EMPTY);
        let parts = heap.items(names).filter_map(Value::as_list);
        [list, names].into_iter().chain(parts).flat_map(|list| heap.cells(list)).collect()
    }

    pub fn mark(&self, heap: &mut Heap, names_in_use: &mut [bool]) {
        heap.mark(self.name);
        heap.mark(self.header.into());
        self.lines.iter().for_each(|&line| heap.mark(line.into()));
        self.signature.optional.iter().for_each(|&(_, default)| heap.mark(default.into()));
        self.signature.names().for_each(|name| names_in_use[name.index()] = true);
    }
}

fn arity(required: usize, optional: usize, rest: bool) -> Arity {
    Arity { least: required, default: required, most: if rest { usize::MAX } else { required + optional } }
}

/// The three parts of a names list; those left out are empty.
fn parts(heap: &Heap, list: List) -> [Value; 3] {
    let mut parts = heap.items(heap.first(heap.rest(list)).as_list().unwrap_or(List::EMPTY));
    [(); 3].map(|()| parts.next().unwrap_or(Value::EMPTY_LIST))
}

/// The variable that a word names, with or without its colon.
fn variable(heap: &mut Heap, workspace: &mut Workspace, word: Value, dialect: &Dialect) -> Option<Slot> {
    let word = if matches!(heap.first_char(word)?, ':' | '"') { heap.but_first_char(word)? } else { word };
    workspace.intern(heap, word, dialect)
}
