//! A property list.

use crate::value::{Equality, Heap, Value};
use std::collections::BTreeMap;

/// Each pair is found by its key's hash, and then its age.
type Place = (u32, u64);

#[derive(Default)]
pub struct Properties {
    pairs: BTreeMap<Place, (Value, Value)>,
    added: u64,
}

impl Properties {
    pub fn is_empty(&self) -> bool {
        self.pairs.is_empty()
    }

    /// The error is the place that the key would get.
    fn find(&self, heap: &Heap, key: Value, rules: Equality) -> Result<(Place, Value), Place> {
        let hash = heap.hash(key);
        let mut alike = self.pairs.range((hash, 0)..).take_while(|(place, _)| place.0 == hash);
        alike
            .find(|(_, pair)| heap.equal(pair.0, key, rules))
            .map(|(&place, pair)| (place, pair.1))
            .ok_or((hash, self.added))
    }

    pub fn get(&self, heap: &Heap, key: Value, rules: Equality) -> Option<Value> {
        self.find(heap, key, rules).ok().map(|(_, value)| value)
    }

    pub fn put(&mut self, heap: &Heap, key: Value, value: Value, rules: Equality) {
        let place = self.find(heap, key, rules).map_or_else(|new| new, |(place, _)| place);
        self.pairs.entry(place).or_insert((key, value)).1 = value;
        self.added += 1;
    }

    pub fn remove(&mut self, heap: &Heap, key: Value, rules: Equality) {
        if let Ok((place, _)) = self.find(heap, key, rules) {
            self.pairs.remove(&place);
        }
    }

    /// Newest first, as Logo lists them.
    pub fn pairs(&self) -> Vec<(Value, Value)> {
        let mut pairs: Vec<_> = self.pairs.iter().collect();
        pairs.sort_unstable_by_key(|&(&(_, age), _)| std::cmp::Reverse(age));
        pairs.into_iter().map(|(_, &pair)| pair).collect()
    }

    /// Gives the bytes that it takes.
    pub(super) fn mark(&self, heap: &mut Heap) -> usize {
        for &(key, value) in self.pairs.values() {
            heap.mark(key);
            heap.mark(value);
        }
        self.pairs.len() * 2 * size_of::<(Place, Value, Value)>()
    }
}
