//! MIT Logo's way of parting a line. Brackets and spaces part the items of a list; signs part them further only in what
//! is run.

use crate::dialect::Profile;
use crate::value::{Heap, List, Value};
use std::ops::Range;

const SIGNS: [char; 10] = ['(', ')', '+', '-', '*', '/', '=', '<', '>', ';'];

/// The tokens of an item. A quoted word takes all the rest of it.
pub(super) fn split(item: &str) -> impl Iterator<Item = Range<usize>> {
    let mut at = 0;
    std::iter::from_fn(move || {
        let (start, rest) = (at, Some(&item[at..]).filter(|rest| !rest.is_empty())?);
        at += rest.find(SIGNS).filter(|_| !rest.starts_with('"')).map_or(rest.len(), |sign| sign.max(1));
        Some(start..at)
    })
}

/// Whether a name is a label, as `TOP:` is.
pub fn is_label(heap: &Heap, word: Value, profile: &Profile) -> bool {
    let is_spelled_so = |text: &str| text.len() > 1 && text.ends_with(':') && !text.starts_with(['"', ':', ';']);
    profile.reading.named_lines && heap.text(word).is_some_and(|text| is_spelled_so(&text))
}

/// The label that begins a line of a procedure, if there is one, and the instructions of the line.
pub fn labelled(heap: &mut Heap, line: List, profile: &Profile) -> (Option<Value>, List) {
    match heap.first(line) {
        number if number.is_number() && profile.reading.numbered_lines => (Some(number), heap.rest(line)),
        word if is_label(heap, word, profile) => {
            let length = heap.text(word).map_or(0, |text| text.len() - 1);
            (Some(heap.slice(word, 0..length)), heap.rest(line))
        }
        _ => (None, line),
    }
}
