//! A property list.

use super::spread;
use crate::value::{Equality, Heap, Value};
use hashbrown::HashTable;

struct Pair {
    key: Value,
    value: Value,
    hash: u32,
    /// Counts up with each new pair of the list.
    age: u64,
}

#[derive(Default)]
struct Table {
    pairs: HashTable<Pair>,
    added: u64,
}

/// Most names have no properties, and then this takes one word.
#[derive(Default)]
pub struct Properties(Option<Box<Table>>);

impl Properties {
    pub fn is_empty(&self) -> bool {
        self.0.is_none()
    }

    pub fn get(&self, heap: &Heap, key: Value, rules: Equality) -> Option<Value> {
        let pair = self.0.as_ref()?.pairs.find(spread(heap.hash(key)), |pair| heap.equal(pair.key, key, rules))?;
        Some(pair.value)
    }

    /// Gives the bytes that the list has grown by.
    pub fn put(&mut self, heap: &Heap, key: Value, value: Value, rules: Equality) -> usize {
        let (table, hash) = (self.0.get_or_insert_default(), heap.hash(key));
        if let Some(pair) = table.pairs.find_mut(spread(hash), |pair| heap.equal(pair.key, key, rules)) {
            pair.value = value;
            return 0;
        }
        table.added += 1;
        table.pairs.insert_unique(spread(hash), Pair { key, value, hash, age: table.added }, |pair| spread(pair.hash));
        2 * size_of::<Pair>()
    }

    pub fn remove(&mut self, heap: &Heap, key: Value, rules: Equality) {
        let Some(table) = &mut self.0 else { return };
        if let Ok(found) = table.pairs.find_entry(spread(heap.hash(key)), |pair| heap.equal(pair.key, key, rules)) {
            found.remove();
        }
        self.0.take_if(|table| table.pairs.is_empty());
    }

    /// Newest first, as Logo lists them.
    pub fn pairs(&self) -> Vec<(Value, Value)> {
        let mut pairs: Vec<&Pair> = self.0.iter().flat_map(|table| &table.pairs).collect();
        pairs.sort_unstable_by_key(|pair| std::cmp::Reverse(pair.age));
        pairs.into_iter().map(|pair| (pair.key, pair.value)).collect()
    }

    /// Gives the bytes that it takes.
    #[inline]
    pub(super) fn mark(&self, heap: &mut Heap) -> usize {
        let Some(table) = &self.0 else { return 0 };
        for pair in &table.pairs {
            heap.mark(pair.key);
            heap.mark(pair.value);
        }
        size_of::<Table>() + table.pairs.allocation_size()
    }
}
