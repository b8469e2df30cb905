//! Cons cells and arrays.
//!
//! Cells live in one vector. There is no sweep: the allocator walks the mark bits of the last collection and bumps
//! through each unmarked run.

use super::spans::Words;
use super::{Array, List, Origin, Value};
use crate::interrupt::InterruptFlag;
use std::cell::Cell as Flag;

/// Bytes allocated between collections while little is alive: small enough to stay in the processor's cache.
pub(super) const LEAST_CREDIT: isize = 2 << 20;

/// The most items that one list or array may be asked for.
pub(super) const MAX_ITEMS: usize = 1 << 26;
/// A multiple of 64, so that the cells end where the mark bits do.
const CHUNK: usize = 1024;
/// Set in a cell's `origin` once compiled code depends on the cell.
const WATCHED: u32 = 1 << 31;

#[derive(Clone, Copy)]
#[repr(C)]
pub(super) struct Cell {
    pub first: Value,
    pub rest: List,
    origin: u32,
}

const BLANK: Cell = Cell { first: Value::EMPTY_LIST, rest: List::EMPTY, origin: 0 };

#[derive(Default)]
pub(super) struct ArrayData {
    pub items: Box<[Value]>,
    // These two say where the items are in a form that native code can read.
    #[cfg(feature = "native")]
    pub address: usize,
    #[cfg(feature = "native")]
    pub length: u32,
    pub origin: i64,
    pub marked: bool,
}

/// Why an operation on the heap gave up early. It then leaves a harmless partial result, and the evaluator turns the
/// fault into an error, so that no primitive has to think about circular or monstrous data.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    Circular,
    TooBig,
    Interrupted,
}

pub struct Heap {
    /// The numbers of the dialect that is spoken, which decide how an ordinary number is spelled.
    pub notation: super::Numbers,
    pub(super) cells: Vec<Cell>,
    pub(super) marks: Vec<u64>,
    /// The run of free cells being handed out.
    pub(super) free: std::ops::Range<u32>,
    pub(super) arrays: Vec<ArrayData>,
    pub(super) free_arrays: Vec<u32>,
    pub(super) words: Words,
    /// Bytes that may still be allocated before a collection is due.
    pub(super) credit: isize,
    pub(super) live_bytes: usize,
    /// The most that may be alive.
    pub(super) limit: usize,
    fault: Flag<Option<Fault>>,
    interrupt: InterruptFlag,
}

impl Heap {
    pub fn new(interrupt: InterruptFlag) -> Heap {
        let mut marks = vec![0; CHUNK / 64];
        marks[0] = 1;
        Heap {
            notation: Default::default(),
            cells: vec![BLANK; CHUNK],
            marks,
            free: 0..0,
            arrays: Vec::new(),
            free_arrays: Vec::new(),
            words: Words::new(),
            credit: LEAST_CREDIT,
            live_bytes: 0,
            limit: 2 << 30,
            fault: Flag::new(None),
            interrupt,
        }
    }

    pub fn set_fault(&self, fault: Fault) {
        self.fault.set(Some(fault));
    }

    #[inline]
    pub fn take_fault(&self) -> Option<Fault> {
        self.fault.take()
    }

    /// Whether there is a fault, a collection is due, or an interrupt has been raised.
    #[inline(always)]
    pub fn needs_attention(&self) -> bool {
        self.fault.get().is_some() || self.wants_collection() || self.interrupt.is_raised()
    }

    /// Whether a long operation should give up, because of an earlier fault or because the user wants it to.
    #[inline]
    pub fn must_give_up(&self) -> bool {
        if self.interrupt.is_raised() {
            self.set_fault(Fault::Interrupted);
        }
        self.fault.get().is_some()
    }

    /// No path through data without a cycle is longer than this.
    pub(super) fn longest_path(&self) -> usize {
        self.cells.len() + self.arrays.len()
    }

    #[inline]
    pub fn cons(&mut self, first: Value, rest: List) -> List {
        if self.free.is_empty() {
            self.find_free_run();
        }
        let index = self.free.start;
        self.free.start += 1;
        self.cells[index as usize] = Cell { first, rest, origin: 0 };
        List(index)
    }

    #[cold]
    pub fn find_free_run(&mut self) {
        let mut start = self.free.end as usize;
        loop {
            if start == self.cells.len() {
                self.cells.resize(start + CHUNK, BLANK);
                self.marks.resize(self.cells.len() / 64, 0);
            }
            let unmarked = !self.marks[start / 64] >> (start % 64);
            if unmarked != 0 {
                start += unmarked.trailing_zeros() as usize;
                break;
            }
            start = (start / 64 + 1) * 64;
        }
        let mut end = start;
        while end < self.cells.len() && end - start < CHUNK {
            let marked = self.marks[end / 64] >> (end % 64);
            if marked != 0 {
                end += marked.trailing_zeros() as usize;
                break;
            }
            end = (end / 64 + 1) * 64;
        }
        self.free = start as u32..end as u32;
        self.charge((end - start) * size_of::<Cell>());
    }

    /// The first item; the empty list for the empty list.
    #[inline]
    pub fn first(&self, list: List) -> Value {
        self.cells[list.0 as usize].first
    }

    /// All but the first item; the empty list for the empty list.
    #[inline]
    pub fn rest(&self, list: List) -> List {
        self.cells[list.0 as usize].rest
    }

    /// Changes a cell in place. Code compiled from it is the caller's to discard: see [`Heap::unwatch`].
    pub fn set_first(&mut self, cell: List, first: Value) {
        if !cell.is_empty() {
            self.cells[cell.0 as usize].first = first;
        }
    }

    #[inline]
    pub fn set_rest(&mut self, cell: List, rest: List) {
        if !cell.is_empty() {
            self.cells[cell.0 as usize].rest = rest;
        }
    }

    pub fn origin(&self, cell: List) -> Origin {
        Origin(self.cells[cell.0 as usize].origin & !WATCHED)
    }

    pub fn set_origin(&mut self, cell: List, origin: Origin) {
        self.cells[cell.0 as usize].origin = origin.0;
    }

    /// Notes that compiled code depends on this cell.
    pub fn watch(&mut self, cell: List) {
        self.cells[cell.0 as usize].origin |= WATCHED;
    }

    pub fn is_watched(&self, cell: List) -> bool {
        self.cells[cell.0 as usize].origin & WATCHED != 0
    }

    /// Whether the cell was watched. It no longer is.
    pub fn unwatch(&mut self, cell: List) -> bool {
        let origin = &mut self.cells[cell.0 as usize].origin;
        let watched = *origin & WATCHED != 0;
        *origin &= !WATCHED;
        watched
    }

    /// The cells of a list. A circular list ends with a [`Fault`].
    #[inline]
    pub fn cells(&self, list: List) -> impl Iterator<Item = List> + use<'_> {
        let mut walk = Walk::new(list);
        std::iter::from_fn(move || walk.next(self))
    }

    /// The cell so many along a list, which may be circular.
    #[inline]
    pub fn nth_cell(&self, mut list: List, index: usize) -> Option<List> {
        for step in 0..index {
            if list.is_empty() || (step % CHUNK == CHUNK - 1 && self.must_give_up()) {
                return None;
            }
            list = self.rest(list);
        }
        Some(list).filter(|cell| !cell.is_empty())
    }

    #[inline]
    pub fn items(&self, list: List) -> impl Iterator<Item = Value> + use<'_> {
        self.cells(list).map(|cell| self.first(cell))
    }

    pub fn to_vec(&self, list: List) -> Vec<Value> {
        self.items(list).collect()
    }

    /// A new list of `items`, followed by the cells of `tail`.
    pub fn prepend(&mut self, items: &[Value], tail: List) -> List {
        items.iter().rev().fold(tail, |rest, &item| self.cons(item, rest))
    }

    /// A new list of the items of `list`, last first, followed by the cells of `tail`.
    pub fn reversed(&mut self, list: List, mut tail: List) -> List {
        let mut walk = Walk::new(list);
        while let Some(cell) = walk.next(self) {
            tail = self.cons(self.first(cell), tail);
        }
        tail
    }

    pub fn list(&mut self, items: &[Value]) -> Value {
        self.prepend(items, List::EMPTY).into()
    }

    pub fn list_of<T: Into<Value>>(&mut self, items: impl IntoIterator<Item = T>) -> Value {
        let mut builder = ListBuilder::new();
        for item in items {
            builder.push(self, item.into());
        }
        builder.finish().into()
    }

    pub fn array(&mut self, items: Vec<Value>, origin: i64) -> Value {
        self.charge(size_of::<ArrayData>() + size_of_val(items.as_slice()));
        let index = self.free_arrays.pop().unwrap_or_else(|| {
            self.arrays.push(ArrayData::default());
            self.arrays.len() as u32 - 1
        });
        let array = &mut self.arrays[index as usize];
        (array.items, array.origin) = (items.into(), origin);
        #[cfg(feature = "native")]
        {
            (array.address, array.length) = (array.items.as_mut_ptr() as usize, array.items.len() as u32);
        }
        Array(index).into()
    }

    /// A copy of an array in which each array is a copy too. Lists are shared.
    pub fn copy_arrays(&mut self, value: Value) -> Value {
        let mut copies = rustc_hash::FxHashMap::default();
        let mut pending = Vec::new();
        let mut copy_of = |heap: &mut Heap, item: Value, pending: &mut Vec<Array>| match item.as_array() {
            None => item,
            Some(array) => *copies.entry(item).or_insert_with(|| {
                let copy = heap.array(heap.array_items(array).to_vec(), heap.array_origin(array));
                pending.extend(copy.as_array());
                copy
            }),
        };
        let copy = copy_of(self, value, &mut pending);
        while let Some(array) = pending.pop() {
            for index in 0..self.array_items(array).len() {
                let item = self.array_items(array)[index];
                self.arrays[array.0 as usize].items[index] = copy_of(self, item, &mut pending);
            }
        }
        copy
    }

    pub fn array_items(&self, array: Array) -> &[Value] {
        &self.arrays[array.0 as usize].items
    }

    /// The index of the array's first item.
    pub fn array_origin(&self, array: Array) -> i64 {
        self.arrays[array.0 as usize].origin
    }

    /// The item at a Logo index, which counts from the array's origin.
    #[inline]
    pub fn array_slot(&mut self, array: Array, index: i64) -> Option<&mut Value> {
        let data = &mut self.arrays[array.0 as usize];
        data.items.get_mut(index.wrapping_sub(data.origin) as usize)
    }

    /// The item that some whole numbers lead to, through arrays within an array.
    #[inline(always)]
    pub fn nested_slot(&mut self, mut array: Value, indices: impl IntoIterator<Item = Value>) -> Option<&mut Value> {
        let mut indices = indices.into_iter();
        let mut index = indices.next()?;
        for next in indices {
            (array, index) = (*self.array_slot(array.as_array()?, index.as_whole()?)?, next);
        }
        self.array_slot(array.as_array()?, index.as_whole()?)
    }
}

/// A walk along a list that notices a cycle, by Brent's method: it remembers the cell at each power of two.
struct Walk {
    next: List,
    remembered: List,
    steps: u32,
}

impl Walk {
    fn new(list: List) -> Walk {
        Walk { next: list, remembered: List::EMPTY, steps: 0 }
    }

    #[inline]
    fn next(&mut self, heap: &Heap) -> Option<List> {
        let cell = self.next;
        if cell.is_empty() {
            return None;
        }
        if cell == self.remembered {
            heap.set_fault(Fault::Circular);
            return None;
        }
        if self.steps & self.steps.wrapping_sub(1) == 0 {
            self.remembered = cell;
        }
        (self.next, self.steps) = (heap.rest(cell), self.steps + 1);
        Some(cell)
    }
}

/// Builds a list from front to back.
pub struct ListBuilder {
    head: List,
    last: List,
}

impl ListBuilder {
    pub fn new() -> ListBuilder {
        ListBuilder { head: List::EMPTY, last: List::EMPTY }
    }

    /// Adds an item, and gives its cell.
    #[inline]
    pub fn push(&mut self, heap: &mut Heap, item: Value) -> List {
        let cell = heap.cons(item, List::EMPTY);
        if self.head.is_empty() {
            self.head = cell;
        }
        heap.set_rest(self.last, cell);
        self.last = cell;
        cell
    }

    /// Adds the items of `list`.
    pub fn extend(&mut self, heap: &mut Heap, list: List) {
        let mut walk = Walk::new(list);
        while let Some(cell) = walk.next(heap) {
            self.push(heap, heap.first(cell));
        }
    }

    pub fn finish(self) -> List {
        self.head
    }

    /// The items so far, followed by the very cells of `tail`.
    pub fn finish_with(self, heap: &mut Heap, tail: List) -> List {
        heap.set_rest(self.last, tail);
        if self.head.is_empty() { tail } else { self.head }
    }
}
