//! Names and what they stand for.
//!
//! Binding is shallow: a name owns one [`Slot`], which holds the value of the innermost variable of that name. The
//! constants and temporaries of compiled code are slots of the same array, so an instruction reaches any operand with
//! one load.

mod builtin;
mod procedure;
mod properties;
mod slots;

pub use builtin::{Builtin, Fast, Form, Inline};
pub use procedure::Procedure;
pub use properties::Properties;
pub use slots::Slot;

use crate::dialect::{Arity, Dialect, WordKind};
use crate::value::{Heap, List, Value, View, marks};
use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashMap};
use std::borrow::Cow;
use std::hash::BuildHasher;
use std::rc::Rc;

/// The three things that one name can stand for at once.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Space {
    Procedure,
    Variable,
    Properties,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Flag {
    Buried,
    Traced,
    Stepped,
    /// Buried only until a program wants the name for itself.
    Lent,
}

/// What calling a name does.
#[derive(Clone)]
pub enum Meaning {
    Builtin(Builtin),
    Procedure(Rc<Procedure>),
    /// The name's variable holds a list that begins with `procedure`.
    List(List),
}

/// Whose view of the names applies.
#[derive(Clone, Copy)]
pub struct Scope {
    pub dialect: &'static Dialect,
    /// A dialect's library sees the dialect's own words, whatever the program has redefined.
    pub library: bool,
}

#[derive(Default)]
pub struct Entry {
    /// `None` in a slot that is not a name.
    spelling: Option<Box<str>>,
    pub procedure: Option<Rc<Procedure>>,
    pub properties: Properties,
    flags: u16,
    /// Counts up with each new name.
    pub born: u64,
    /// Declared by `global`, perhaps without a value.
    pub declared: bool,
    /// Compiled code may depend on what this name means.
    pub mentioned: bool,
    /// Never collected.
    pinned: bool,
}

pub struct Workspace {
    pub values: Vec<Value>,
    entries: Vec<Entry>,
    /// Each name, with the hash of its spelling. So the table can grow without looking at any name.
    index: HashTable<(u32, Slot)>,
    /// The names that ASCII characters were last looked up as, unfolded and folded, since such words have no memo.
    letters: [[Option<Slot>; 128]; 2],
    free: Vec<Slot>,
    births: u64,
    /// The bytes that property lists took at the last collection.
    property_bytes: usize,
    temporaries: Vec<Slot>,
    vocabulary: FxHashMap<(&'static Dialect, Slot), Meaning>,
    dialects: Vec<&'static Dialect>,
    /// For each name that a startup file has offered a value for, a slot that holds it whatever programs do to the
    /// name.
    offers: FxHashMap<Slot, Slot>,
}

impl Workspace {
    pub fn new() -> Workspace {
        let values = Slot::initial_values();
        Workspace {
            entries: values.iter().map(|_| Entry { pinned: true, ..Entry::default() }).collect(),
            values,
            index: HashTable::new(),
            letters: [[None; 128]; 2],
            free: Vec::new(),
            births: 0,
            property_bytes: 0,
            temporaries: vec![Slot::RESULT],
            vocabulary: FxHashMap::default(),
            dialects: Vec::new(),
            offers: FxHashMap::default(),
        }
    }

    #[inline]
    pub fn get(&self, slot: Slot) -> Value {
        self.values[slot.index()]
    }

    #[inline]
    pub fn set(&mut self, slot: Slot, value: Value) {
        self.values[slot.index()] = value;
    }

    pub fn entry(&self, name: Slot) -> &Entry {
        &self.entries[name.index()]
    }

    pub fn entry_mut(&mut self, name: Slot) -> &mut Entry {
        &mut self.entries[name.index()]
    }

    /// A nameless slot, which is the caller's to [`release`](Workspace::release).
    pub fn allocate(&mut self, value: Value) -> Slot {
        let slot = self.free.pop().unwrap_or_else(|| {
            self.values.push(Value::NOTHING);
            self.entries.push(Entry::default());
            Slot::at(self.values.len() - 1)
        });
        self.set(slot, value);
        slot
    }

    pub fn release(&mut self, slot: Slot) {
        self.set(slot, Value::NOTHING);
        self.free.push(slot);
    }

    /// A nameless slot that stays for good, and keeps its value alive.
    pub fn hidden(&mut self) -> Slot {
        let slot = self.allocate(Value::NOTHING);
        self.entry_mut(slot).pinned = true;
        slot
    }

    /// All code shares the same temporaries; a call saves those in use.
    pub fn temporary(&mut self, index: usize) -> Slot {
        while self.temporaries.len() <= index {
            let slot = self.hidden();
            self.temporaries.push(slot);
        }
        self.temporaries[index]
    }

    #[cfg(feature = "native")]
    pub fn temporary_index(&self, slot: Slot) -> Option<usize> {
        self.temporaries.iter().position(|&temporary| temporary == slot)
    }

    #[inline]
    fn look_up(&self, spelling: &str) -> Option<Slot> {
        let hash = hash_of(spelling);
        let found = self.index.find(spread(hash), |&(other, name)| other == hash && self.spelling(name) == spelling);
        found.map(|&(_, name)| name)
    }

    pub fn intern_str(&mut self, spelling: &str) -> Slot {
        if let Some(name) = self.look_up(spelling) {
            return name;
        }
        let (name, hash) = (self.allocate(Value::NOTHING), hash_of(spelling));
        self.entry_mut(name).spelling = Some(spelling.into());
        self.births += 1;
        self.entry_mut(name).born = self.births;
        self.index.insert_unique(spread(hash), (hash, name), |&(hash, _)| spread(hash));
        name
    }

    /// A name that stays for good.
    pub fn pin(&mut self, spelling: &str) -> Slot {
        let name = self.intern_str(spelling);
        self.entry_mut(name).pinned = true;
        name
    }

    /// The name that a word spells; `None` for a list or an array.
    #[inline]
    pub fn intern(&mut self, heap: &mut Heap, word: Value, dialect: &Dialect) -> Option<Slot> {
        // The memo is the slot, and in its lowest bit the way that the word was folded.
        let fold = dialect.profile.reading.fold_names;
        if let View::Word(word) = word.view() {
            let memo = heap.memo(word);
            if memo != 0 && (memo & 1 == 1) == fold {
                return Some(Slot::at(memo as usize >> 1));
            }
        }
        let known = word.as_ascii().and_then(|letter| self.letters[usize::from(fold)][usize::from(letter)]);
        known.or_else(|| self.intern_anew(heap, word, fold))
    }

    #[inline(never)]
    fn intern_anew(&mut self, heap: &mut Heap, word: Value, fold: bool) -> Option<Slot> {
        let slots = self.values.len() - self.free.len();
        let name = self.intern_str(&key(&heap.text(word)?, fold));
        heap.charge((self.values.len() - self.free.len() - slots) * 2 * size_of::<Entry>());
        if let View::Word(word) = word.view() {
            heap.set_memo(word, (name.index() as u32) << 1 | u32::from(fold));
        } else if let Some(letter) = word.as_ascii() {
            self.letters[usize::from(fold)][usize::from(letter)] = Some(name);
        }
        Some(name)
    }

    /// Empty for a slot that is not a name.
    pub fn spelling(&self, name: Slot) -> &str {
        self.entry(name).spelling.as_deref().unwrap_or_default()
    }

    /// The names that pass a test, in alphabetical order.
    pub fn names(&self, test: impl Fn(Slot) -> bool) -> Vec<Slot> {
        let mut names: Vec<Slot> = self.index.iter().map(|&(_, name)| name).filter(|&name| test(name)).collect();
        names.sort_by_key(|&name| self.spelling(name));
        names
    }

    pub fn is(&self, name: Slot, space: Space, flag: Flag) -> bool {
        self.entry(name).flags & bit(space, flag) != 0
    }

    /// Keeps a startup file's own value for a name.
    pub fn keep_offer(&mut self, name: Slot, value: Value) {
        let copy = self.offered(name).unwrap_or_else(|| self.hidden());
        self.entry_mut(name).pinned = true;
        self.entry_mut(copy).spelling = self.entry(name).spelling.clone();
        self.offers.insert(name, copy);
        self.set(copy, value);
    }

    /// The slot that holds the value which a startup file has offered for a name.
    pub fn offered(&self, name: Slot) -> Option<Slot> {
        self.offers.get(&name).copied()
    }

    pub fn is_offered(&self, value: Value) -> bool {
        self.offers.values().any(|&copy| self.get(copy) == value)
    }

    pub fn is_lent(&self, spelling: &str) -> bool {
        self.look_up(spelling).is_some_and(|name| self.is(name, Space::Variable, Flag::Lent))
    }

    pub fn set_flag(&mut self, name: Slot, space: Space, flag: Flag, on: bool) {
        let flags = &mut self.entry_mut(name).flags;
        *flags = if on { *flags | bit(space, flag) } else { *flags & !bit(space, flag) };
    }

    /// Whether the name stands for anything of the program's own in that space.
    pub fn exists(&self, name: Slot, space: Space) -> bool {
        match space {
            Space::Procedure => self.entry(name).procedure.is_some(),
            Space::Variable => !self.get(name).is_nothing(),
            Space::Properties => !self.entry(name).properties.is_empty(),
        }
    }

    /// Whether assigning to the variable, or making it local, involves more than storing a value.
    pub fn is_guarded(&self, name: Slot, dialect: &'static Dialect) -> bool {
        self.is(name, Space::Variable, Flag::Traced)
            || self.is(name, Space::Variable, Flag::Stepped)
            || (dialect.profile.workspace.burying_protects && self.is(name, Space::Variable, Flag::Buried))
            || (dialect.profile.workspace.procedures_are_variables && self.is_primitive(name, dialect))
    }

    /// What the dialect itself means by a name.
    pub fn word(&self, name: Slot, dialect: &'static Dialect) -> Option<&Meaning> {
        self.vocabulary.get(&(dialect, name))
    }

    pub fn set_word(&mut self, name: Slot, dialect: &'static Dialect, meaning: Option<Meaning>) {
        self.entry_mut(name).pinned = true;
        match meaning {
            Some(meaning) => self.vocabulary.insert((dialect, name), meaning),
            None => self.vocabulary.remove(&(dialect, name)),
        };
    }

    pub fn is_primitive(&self, name: Slot, dialect: &'static Dialect) -> bool {
        self.word(name, dialect).is_some_and(Meaning::is_primitive)
    }

    /// Whether a dialect's words have been brought in.
    pub fn knows(&self, dialect: &Dialect) -> bool {
        self.dialects.contains(&dialect)
    }

    pub fn dialects(&self) -> impl Iterator<Item = &'static Dialect> {
        self.dialects.iter().copied()
    }

    /// False if it is known already.
    pub fn admit(&mut self, dialect: &'static Dialect) -> bool {
        let is_new = !self.knows(dialect);
        self.dialects.extend(is_new.then_some(dialect));
        is_new
    }

    /// The dialect of the procedures that are in variables, if there can be any.
    pub fn dialect_of_lists(&self) -> Option<&'static Dialect> {
        self.dialects().find(|dialect| dialect.profile.workspace.procedures_are_variables)
    }

    /// A primitive comes first, then the program's own procedure, then a word of the library, and last a procedure that
    /// is written in another syntax. So no dialect's program takes words away from another's.
    pub fn meaning(&self, heap: &Heap, name: Slot, scope: Scope) -> Option<Meaning> {
        let (word, profile) = (self.word(name, scope.dialect), &scope.dialect.profile);
        if word.is_some_and(|word| scope.library || word.is_primitive()) {
            return word.cloned();
        }
        let in_variable =
            self.dialect_of_lists().and_then(|_| Procedure::list_in(heap, self.get(name))).map(Meaning::List);
        if profile.workspace.procedures_are_variables && in_variable.is_some() {
            return in_variable;
        }
        let is_kin = |own: &Rc<Procedure>| word.is_none() || own.scope.dialect.profile.is_kin_of(profile);
        self.entry(name)
            .procedure
            .clone()
            .filter(is_kin)
            .map(Meaning::Procedure)
            .or_else(|| word.cloned())
            .or(in_variable)
    }

    /// The meaning of a word, as a program sees it.
    pub fn meaning_of(&mut self, heap: &mut Heap, word: Value, dialect: &'static Dialect) -> Option<Meaning> {
        let name = self.intern(heap, word, dialect)?;
        self.meaning(heap, name, Scope { dialect, library: false })
    }

    /// Where some dialects mind the case of letters and others do not, the procedure that an unknown name means in
    /// another letter case.
    pub fn namesake(&self, heap: &Heap, name: Slot, scope: Scope) -> Option<Slot> {
        let folds = scope.dialect.profile.reading.fold_names;
        self.dialects.iter().find(|other| other.profile.reading.fold_names != folds)?;
        if !folds {
            return self.look_up(&key(self.spelling(name), true)).filter(|&other| self.exists(other, Space::Procedure));
        }
        let is_alike = |other: Slot| {
            key(self.spelling(other), true) == self.spelling(name)
                && Procedure::list_in(heap, self.get(other)).is_some()
        };
        self.names(is_alike).first().copied()
    }

    /// Marks what names hold, and gives the procedures, whose code the caller keeps alive.
    pub fn mark(&mut self, heap: &mut Heap) -> Vec<Rc<Procedure>> {
        let mut procedures = Vec::new();
        self.property_bytes = 0;
        for (entry, &value) in self.entries.iter().zip(&self.values) {
            if entry.pinned || entry.spelling.is_some() {
                heap.mark(value);
                self.property_bytes += entry.properties.mark(heap);
                procedures.extend(entry.procedure.clone());
            }
        }
        for meaning in self.vocabulary.values() {
            if let Meaning::Procedure(procedure) = meaning {
                procedures.push(procedure.clone());
            }
        }
        procedures
    }

    /// About how much memory the names and their properties take.
    pub fn bytes(&self) -> usize {
        self.index.len() * 2 * size_of::<Entry>() + self.property_bytes
    }

    /// Forgets the names that stand for nothing and are not `in_use`, which is indexed by slot.
    pub fn sweep(&mut self, heap: &mut Heap, in_use: &[bool]) {
        let before = self.free.len();
        for (index, entry) in self.entries.iter_mut().enumerate() {
            let keep = !self.values[index].is_nothing()
                || in_use[index]
                || entry.pinned
                || entry.declared
                || entry.flags != 0
                || entry.procedure.is_some()
                || !entry.properties.is_empty();
            if let Some(spelling) = entry.spelling.as_deref().filter(|_| !keep) {
                let name = Slot::at(index);
                if let Ok(found) = self.index.find_entry(spread(hash_of(spelling)), |&(_, other)| other == name) {
                    found.remove();
                }
                *entry = Entry::default();
                self.free.push(name);
            }
        }
        if self.free.len() > before {
            heap.forget_memos();
            self.letters = [[None; 128]; 2];
        }
    }
}

impl Meaning {
    pub fn is_primitive(&self) -> bool {
        matches!(self, Meaning::Builtin(builtin) if builtin.entry.kind == WordKind::Primitive)
    }

    pub fn arity(&self, heap: &Heap) -> Arity {
        match self {
            Meaning::Builtin(builtin) => builtin.entry.arity,
            Meaning::Procedure(procedure) => procedure.signature.arity,
            Meaning::List(list) => Procedure::list_arity(heap, *list),
        }
    }
}

fn hash_of(spelling: &str) -> u32 {
    FxBuildHasher.hash_one(spelling) as u32
}

/// A hash in the form that a table needs, in which the highest and the lowest bits all depend on the whole.
#[inline]
fn spread(hash: u32) -> u64 {
    let mixed = u64::from(hash).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    mixed ^ (mixed >> 32)
}

fn bit(space: Space, flag: Flag) -> u16 {
    1 << (space as u16 * 4 + flag as u16)
}

fn key(text: &str, fold: bool) -> Cow<'_, str> {
    if text.bytes().all(|byte| byte.is_ascii() && !(fold && byte.is_ascii_uppercase())) {
        Cow::Borrowed(text)
    } else {
        Cow::Owned(text.chars().map(|letter| marks::comparable(letter, fold)).collect())
    }
}
