//! The heap's half of garbage collection. The evaluator knows the roots: it calls [`Heap::begin_collection`], marks
//! each root, and calls [`Heap::finish_collection`].

use super::heap::{ArrayData, Cell, LEAST_CREDIT};
use super::spans::{FIXED_WORDS, Span};
use super::{Heap, List, Value, View};

impl Heap {
    /// Counts memory towards the next collection.
    #[inline]
    pub fn charge(&mut self, bytes: usize) {
        self.credit -= bytes as isize;
    }

    #[inline]
    pub fn wants_collection(&self) -> bool {
        self.credit < 0
    }

    pub fn set_limit(&mut self, bytes: usize) {
        self.limit = bytes;
    }

    /// How far below the limit the last collection left things; `None` if above it.
    pub fn free_bytes(&self) -> Option<usize> {
        self.limit.checked_sub(self.live_bytes)
    }

    /// Whether a new list or array could have so many items, of so many bytes each.
    pub fn could_hold(&self, items: usize, each: usize) -> bool {
        items <= super::heap::MAX_ITEMS && items * each <= self.limit
    }

    /// Cells that survived the last collection, and cells that there is room for.
    pub fn cell_counts(&self) -> (usize, usize) {
        (self.marks.iter().map(|bits| bits.count_ones() as usize).sum(), self.cells.len())
    }

    pub fn begin_collection(&mut self) {
        self.marks.fill(0);
        self.marks[0] = 1;
    }

    #[inline]
    pub fn is_marked(&self, list: List) -> bool {
        self.marks[list.0 as usize / 64] >> (list.0 % 64) & 1 != 0
    }

    pub fn mark(&mut self, root: Value) {
        let mut pending = Vec::new();
        self.visit(root, &mut pending);
        while let Some(value) = pending.pop() {
            if let Some(mut list) = value.as_list() {
                while !self.is_marked(list) {
                    self.marks[list.0 as usize / 64] |= 1 << (list.0 % 64);
                    let cell = self.cells[list.0 as usize];
                    self.visit(cell.first, &mut pending);
                    list = cell.rest;
                }
            } else if let Some(array) = value.as_array() {
                for index in 0..self.array_items(array).len() {
                    self.visit(self.array_items(array)[index], &mut pending);
                }
            }
        }
    }

    #[inline]
    fn visit(&mut self, value: Value, pending: &mut Vec<Value>) {
        match value.view() {
            View::Word(word) => self.words.spans[word.0 as usize].marked = true,
            View::List(list) if !self.is_marked(list) => pending.push(value),
            View::Array(array) if !std::mem::replace(&mut self.arrays[array.0 as usize].marked, true) => {
                pending.push(value);
            }
            _ => {}
        }
    }

    /// Frees what was not marked. `other_bytes` is what is alive besides the heap, such as a deep stack:
    /// the next collection waits in proportion, so that collecting never takes more than a fixed share of the time.
    pub fn finish_collection(&mut self, other_bytes: usize, reserve: usize) {
        self.free = 0..0;
        self.live_bytes =
            self.cell_counts().0 * size_of::<Cell>() + self.sweep_arrays() + self.sweep_words() + other_bytes;
        let tables = self.marks.len() * 8 + self.words.spans.len() * 4 + self.arrays.len() * 4;
        // Near the limit it waits less, so that the process stays near it too.
        let room = self.free_bytes().unwrap_or(0).max(self.limit / 4);
        self.credit = LEAST_CREDIT.max((self.live_bytes + tables + reserve).min(room) as isize);
    }

    fn sweep_arrays(&mut self) -> usize {
        self.free_arrays.clear();
        let mut live = 0;
        for (index, array) in self.arrays.iter_mut().enumerate().rev() {
            if std::mem::take(&mut array.marked) {
                live += size_of::<ArrayData>() + size_of_val(&*array.items);
            } else {
                *array = ArrayData::default();
                self.free_arrays.push(index as u32);
            }
        }
        live
    }

    /// Copies the text that is still in use to a new string. Words that shared letters still do.
    fn sweep_words(&mut self) -> usize {
        let words = &mut self.words;
        words.free.clear();
        let mut live = Vec::new();
        for (index, span) in words.spans.iter_mut().enumerate().rev() {
            if std::mem::take(&mut span.marked) || index < FIXED_WORDS {
                live.push((span.start, index as u32));
            } else {
                *span = Span::default();
                words.free.push(index as u32);
            }
        }
        live.sort_unstable();
        let mut text = String::with_capacity(words.text.len().min(LEAST_CREDIT as usize));
        let mut copied_to = 0;
        for &(_, index) in &live {
            let span = &mut words.spans[index as usize];
            let old = span.range();
            copied_to = copied_to.max(old.start);
            span.start = (text.len() - (copied_to - old.start)) as u32;
            if old.end > copied_to {
                text.push_str(&words.text[copied_to..old.end]);
                copied_to = old.end;
            }
        }
        words.text = text;
        words.text.len() + live.len() * size_of::<Span>()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::interrupt::InterruptFlag;
    use crate::value::Style;

    #[test]
    fn shared_letters_survive_and_garbage_goes() {
        let mut heap = Heap::new(InterruptFlag::default());
        heap.word("garbage before");
        let whole = heap.word("abcdefgh");
        let parts = [heap.slice(whole, 1..4), heap.slice(whole, 2..7), heap.word("déjà")];
        let list = heap.list(&parts);
        heap.begin_collection();
        heap.mark(list);
        heap.finish_collection(0, 0);
        assert_eq!(heap.shown(list, &Style::PLAIN), "[bcd cdefg déjà]");
        assert_eq!(heap.words.text, "falsetruebcdefgdéjà");
    }

    #[test]
    fn cycles_are_collected() {
        let mut heap = Heap::new(InterruptFlag::default());
        for _ in 0..100 {
            for _ in 0..500 {
                let cell = heap.cons(Value::TRUE, List::EMPTY);
                heap.set_rest(cell, cell);
            }
            heap.begin_collection();
            heap.finish_collection(0, 0);
        }
        assert_eq!(heap.cell_counts(), (1, 1024));
    }
}
