//! A property list.

use crate::value::{Equality, Heap, Value};

/// Oldest first. A key's hash is kept beside it, which makes even a long list quick to search.
#[derive(Default)]
pub struct Properties {
    hashes: Vec<u32>,
    pairs: Vec<(Value, Value)>,
}

impl Properties {
    pub fn is_empty(&self) -> bool {
        self.pairs.is_empty()
    }

    fn position(&self, heap: &Heap, key: Value, rules: Equality) -> Option<usize> {
        let hash = heap.hash(key);
        let mut from = 0;
        loop {
            let index = from + self.hashes[from..].iter().position(|&other| other == hash)?;
            if heap.equal(self.pairs[index].0, key, rules) {
                return Some(index);
            }
            from = index + 1;
        }
    }

    pub fn get(&self, heap: &Heap, key: Value, rules: Equality) -> Option<Value> {
        self.position(heap, key, rules).map(|index| self.pairs[index].1)
    }

    pub fn put(&mut self, heap: &Heap, key: Value, value: Value, rules: Equality) {
        match self.position(heap, key, rules) {
            Some(index) => self.pairs[index].1 = value,
            None => {
                self.hashes.push(heap.hash(key));
                self.pairs.push((key, value));
            }
        }
    }

    pub fn remove(&mut self, heap: &Heap, key: Value, rules: Equality) {
        if let Some(index) = self.position(heap, key, rules) {
            self.hashes.remove(index);
            self.pairs.remove(index);
        }
    }

    /// Newest first, as Logo lists them.
    pub fn pairs(&self) -> Vec<(Value, Value)> {
        self.pairs.iter().rev().copied().collect()
    }

    pub(super) fn mark(&self, heap: &mut Heap) {
        for &(key, value) in &self.pairs {
            heap.mark(key);
            heap.mark(value);
        }
    }
}
