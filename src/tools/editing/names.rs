//! Where a name is defined and used, and how it is changed.

use super::spans::{self, Binding, Role, Span};
use super::{Analysis, Place};
use crate::dialect::Special;
use rustc_hash::{FxHashMap, FxHashSet};

/// A span with the index of its file.
type Mention<'a> = (usize, &'a Span);

fn place(&(file, span): &Mention) -> Place {
    Place { file, range: span.name_range() }
}

impl Analysis {
    pub(super) fn spans(&self) -> impl Iterator<Item = Mention<'_>> {
        self.files.iter().enumerate().flat_map(|(index, file)| file.spans.iter().map(move |span| (index, span)))
    }

    /// The name of the procedure that a span is in, which is empty at top level.
    fn owner(&self, (file, span): Mention) -> &str {
        span.procedure.map_or("", |procedure| &self.files[file].procedures[procedure].key)
    }

    /// The program's own procedure or variable that a cursor is at.
    pub fn name_at(&self, at: usize) -> Option<&Span> {
        let is_own = |span: &&Span| matches!(span.role, Role::Procedure | Role::Variable) && span.sign != Some('?');
        self.file().span_at(at).filter(is_own).filter(|span| !span.name.is_empty())
    }

    /// Every mention of what a span names. Logo's scope is dynamic, so an input or a local variable is its procedure's
    /// alone only if nothing that the procedure calls, however indirectly, uses the name without having its own.
    fn mentions(&self, target: &Span) -> Vec<Mention<'_>> {
        let is_same = |(_, span): &Mention| span.role == target.role && span.name == target.name;
        let mut all: Vec<Mention> = self.spans().filter(is_same).collect();
        if target.role == Role::Procedure {
            return all;
        }
        let locals = all.iter().filter(|(_, span)| span.binding == Some(Binding::Local));
        let binders: FxHashSet<&str> =
            locals.map(|&mention| self.owner(mention)).filter(|own| !own.is_empty()).collect();
        let mut callers: FxHashMap<&str, Vec<&str>> = FxHashMap::default();
        for call in self.spans().filter(|(_, span)| span.role == Role::Procedure) {
            callers.entry(&call.1.name).or_default().push(self.owner(call));
        }
        let mut sharing: FxHashSet<&str> = all.iter().map(|&mention| self.owner(mention)).collect();
        sharing.retain(|owner| !binders.contains(owner));
        let mut pending: Vec<&str> = sharing.iter().copied().collect();
        while let Some(called) = pending.pop() {
            let new = callers.get(called).into_iter().flatten().filter(|caller| sharing.insert(caller));
            pending.extend(new.filter(|caller| !binders.contains(*caller)));
        }
        let own = self.owner((0, target));
        if sharing.contains(own) {
            all.retain(|&mention| sharing.contains(self.owner(mention)));
        } else {
            all.retain(|&mention| self.owner(mention) == own);
        }
        all
    }

    /// Where the name at a cursor is defined: its titles, or where it is declared, or else where it is given a value.
    pub fn definitions(&self, at: usize) -> Vec<Place> {
        let Some(target) = self.name_at(at) else { return Vec::new() };
        let mut found = self.mentions(target);
        found.retain(|(_, span)| span.binding.is_some());
        let declares = |&(file, span): &Mention| {
            file == 0 && span.procedure == target.procedure && span.binding == Some(Binding::Local)
        };
        found
            .iter()
            .find(|mention| declares(mention))
            .map_or_else(|| found.iter().map(place).collect(), |own| vec![place(own)])
    }

    /// Every mention of the name at a cursor, with its definitions.
    pub fn references(&self, at: usize) -> Vec<Place> {
        self.name_at(at).map_or(Vec::new(), |target| self.mentions(target).iter().map(place).collect())
    }

    /// The places at which to write a new name for the one at a cursor. The error says why that would break the
    /// program.
    pub fn rename(&self, at: usize, name: &str) -> Result<Vec<Place>, String> {
        let target = self.name_at(at).ok_or("only the program's own procedures and variables can be renamed")?;
        let (dialect, read) = (target.dialect, spans::read(name, target.dialect));
        let key = match &read[..] {
            [word] if word.role == Role::Unknown && word.range.len() == name.len() => &word.name,
            _ => return Err(format!("\"{name}\" cannot be a name in {}", dialect.name)),
        };
        let (mentions, shares_names) = (self.mentions(target), dialect.profile.workspace.procedures_are_variables);
        if mentions.iter().all(|(_, span)| span.binding.is_none()) {
            return Err(format!("the program does not define {}", target.name));
        }
        let is_special = |name: &&String| {
            Special::named(name).is_some_and(|special| dialect.profile.control.special_variables.has(special))
        };
        if let Some(special) =
            [&target.name, key].into_iter().find(is_special).filter(|_| target.role == Role::Variable)
        {
            return Err(format!("{special} is a variable of {}", dialect.name));
        }
        let is_reserved = dialect.entry(key).is_some() || read[0].is("end") || read[0].is("to");
        if is_reserved && *key != target.name && (target.role == Role::Procedure || shares_names) {
            return Err(format!("{name} is a word of {}", dialect.name));
        }
        let owners: FxHashSet<&str> = mentions.iter().map(|&mention| self.owner(mention)).collect();
        let others: Vec<Mention> = self.spans().filter(|(_, span)| span.name == *key && *key != target.name).collect();
        let locals = others.iter().filter(|(_, span)| span.binding == Some(Binding::Local));
        let binders: FxHashSet<&str> = locals.map(|&other| self.owner(other)).collect();
        let clashes = |&other: &Mention| match other.1.role {
            Role::Procedure => target.role == Role::Procedure || shares_names,
            Role::Variable if target.role == Role::Variable || shares_names => {
                owners.contains(self.owner(other)) || !binders.contains(self.owner(other))
            }
            _ => false,
        };
        if others.iter().any(clashes) {
            return Err(format!("the program already uses the name {name}"));
        }
        Ok(mentions.iter().map(place).collect())
    }
}
