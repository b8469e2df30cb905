//! Building, taking apart, searching and changing lists, and words where they behave alike.

use crate::error::{Error, Kind};
use crate::primitives::{fast, op, pure};
use crate::value::{Equality, List, ListBuilder, Value, View, marks};
use crate::vm::{DONE, Operation, Outcome, Signal, Vm, bad, out_of_range};
use crate::workspace::Fast;

pub const OPERATIONS: &[Operation] = &[
    fast("list.list", Fast::List, |vm, inputs| Ok(vm.heap.list(inputs))),
    pure("list.sentence", |vm, inputs| sentence(vm, inputs, true)),
    pure("list.fresh_sentence", |vm, inputs| sentence(vm, inputs, false)),
    fast("list.fput", Fast::FirstPut, |vm, inputs| put(vm, inputs[0], inputs[1], true)),
    pure("list.lput", |vm, inputs| put(vm, inputs[0], inputs[1], false)),
    fast("list.fput_on_list", Fast::FirstPut, |vm, inputs| {
        vm.list(inputs[1]).and_then(|_| put(vm, inputs[0], inputs[1], true))
    }),
    pure("list.lput_on_list", |vm, inputs| vm.list(inputs[1]).and_then(|_| put(vm, inputs[0], inputs[1], false))),
    pure("list.item_of_list", |vm, inputs| vm.list(inputs[1]).and_then(|_| item(vm, inputs[0], inputs[1]))),
    pure("list.count_of_list", |vm, inputs| vm.list(inputs[0]).map(|_| count(vm, inputs[0]).into())),
    pure("list.is_member_of_list", |vm, inputs| {
        vm.list(inputs[1]).and_then(|_| Ok(vm.position(inputs[0], inputs[1], vm.equality())?.is_some().into()))
    }),
    pure("list.combine", |vm, inputs| combine(vm, inputs[0], inputs[1])),
    pure("list.reverse", reverse),
    fast("list.first", Fast::First, |vm, inputs| first(vm, inputs[0])),
    fast("list.butfirst", Fast::ButFirst, |vm, inputs| but_first(vm, inputs[0])),
    pure("list.firsts", |vm, inputs| each(vm, inputs[0], first)),
    pure("list.butfirsts", |vm, inputs| each(vm, inputs[0], but_first)),
    pure("list.last", last),
    pure("list.butlast", but_last),
    fast("list.item", Fast::Item, |vm, inputs| item(vm, inputs[0], inputs[1])),
    pure("list.items", items),
    pure("list.restof", |vm, inputs| skip(vm, inputs[1], vm.integer_in(inputs[0], 0..=i32::MAX.into())? as usize)),
    pure("list.pick", pick),
    pure("list.remove", remove),
    pure("list.remdup", remove_duplicates),
    pure("list.count", |vm, inputs| Ok(count(vm, inputs[0]).into())),
    pure("list.is_list", |_, inputs| Ok(inputs[0].as_list().is_some().into())),
    fast("list.is_empty", Fast::Empty, |_, inputs| Ok(inputs[0].is_empty().into())),
    fast("list.equal", Fast::Equal, |vm, inputs| Ok(all_equal(vm, inputs, vm.equality()).into())),
    fast("list.not_equal", Fast::NotEqual, |vm, inputs| Ok((!all_equal(vm, inputs, vm.equality())).into())),
    pure("list.equal_any_case", |vm, inputs| Ok(all_equal(vm, inputs, any_case(vm)).into())),
    pure("list.same", same),
    pure("list.is_member", |vm, inputs| Ok(vm.position(inputs[0], inputs[1], vm.equality())?.is_some().into())),
    pure("list.member", member),
    pure("list.is_member_or_part", |vm, inputs| Ok((!member_or_part(vm, inputs)?.is_empty()).into())),
    pure("list.member_or_part", member_or_part),
    pure("list.identical", |vm, inputs| {
        Ok((inputs[0].is_word() == inputs[1].is_word() && vm.phrase(inputs[0]) == vm.phrase(inputs[1])).into())
    }),
    pure("list.sort", sort),
    pure("list.which", |vm, inputs| Ok(which(vm, inputs, vm.equality())?.into())),
    pure("list.which_any_case", |vm, inputs| Ok(which(vm, inputs, any_case(vm))?.into())),
    pure("list.holds", |vm, inputs| Ok((which(vm, inputs, vm.equality())? > 0).into())),
    pure("list.holds_any_case", |vm, inputs| Ok((which(vm, inputs, any_case(vm))? > 0).into())),
    op("list.set_first", |vm, inputs| set_first(vm, cell(vm, 1.into(), inputs[0])?, inputs[1])),
    op("list.set_rest", |vm, inputs| set_rest(vm, cell(vm, 1.into(), inputs[0])?, inputs[1])),
    op("list.replace_item", |vm, inputs| set_first(vm, cell(vm, inputs[0], inputs[1])?, inputs[2])),
    op("list.replace_rest", |vm, inputs| set_rest(vm, cell(vm, inputs[0], inputs[1])?, inputs[2])),
];

fn sentence(vm: &mut Vm, inputs: &[Value], share: bool) -> Outcome {
    match inputs.iter().find(|input| input.as_array().is_some()) {
        Some(&array) => Err(bad(array)),
        None => Ok(vm.sentence(inputs, share)),
    }
}

pub fn put(vm: &mut Vm, thing: Value, whole: Value, in_front: bool) -> Outcome {
    match whole.as_list() {
        Some(list) if in_front => Ok(vm.heap.cons(thing, list).into()),
        Some(list) => {
            let mut longer = ListBuilder::new();
            longer.extend(&mut vm.heap, list);
            longer.push(&mut vm.heap, thing);
            Ok(longer.finish().into())
        }
        None if !vm.dialect.profile.data.puts_whole_words && vm.heap.char_count(thing) != Some(1) => Err(bad(whole)),
        None => vm.heap.join(&if in_front { [thing, whole] } else { [whole, thing] }).map_err(bad),
    }
}

fn combine(vm: &mut Vm, thing: Value, whole: Value) -> Outcome {
    if whole.is_word() { vm.heap.join(&[thing, whole]).map_err(bad) } else { put(vm, thing, whole, true) }
}

/// A second input is what the reversed members are put in front of.
fn reverse(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    if let Some((list, tail)) = inputs[0].as_list().zip(inputs.get(1).map_or(Some(List::EMPTY), |tail| tail.as_list()))
    {
        return Ok(vm.heap.reversed(list, tail).into());
    }
    let mut members = vm.members(inputs[0])?;
    members.reverse();
    match inputs.get(1).map(|&tail| (tail, tail.as_list())) {
        Some((_, Some(tail))) => Ok(vm.heap.prepend(&members, tail).into()),
        Some((tail, None)) => vm.heap.join(&[members, vec![tail]].concat()).map_err(bad),
        None => vm.same_sort(&members, inputs[0]),
    }
}

pub fn first(vm: &mut Vm, whole: Value) -> Outcome {
    match whole.view() {
        View::List(list) if !list.is_empty() => Ok(vm.heap.first(list)),
        View::Array(array) => Ok(vm.heap.array_origin(array).into()),
        _ => vm.heap.first_char(whole).map(Value::from).ok_or_else(|| bad(whole)),
    }
}

pub fn but_first(vm: &mut Vm, whole: Value) -> Outcome {
    match whole.as_cell() {
        Some(list) => Ok(vm.heap.rest(list).into()),
        None => vm.heap.but_first_char(whole).ok_or_else(|| bad(whole)),
    }
}

fn each(vm: &mut Vm, list: Value, part: fn(&mut Vm, Value) -> Outcome) -> Outcome {
    let parts = vm.items(list)?.into_iter().map(|item| part(vm, item)).collect::<Result<Vec<_>, _>>()?;
    Ok(vm.heap.list(&parts))
}

fn last(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let last = match inputs[0].as_list() {
        Some(list) => vm.heap.items(list).last(),
        None => vm.heap.text(inputs[0]).and_then(|text| text.chars().next_back()).map(Value::from),
    };
    last.ok_or_else(|| bad(inputs[0]))
}

fn but_last(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    if let Some(list) = inputs[0].as_cell() {
        let items = vm.heap.to_vec(list);
        return Ok(vm.heap.list(&items[..items.len() - 1]));
    }
    let end = vm.heap.text(inputs[0]).and_then(|text| text.char_indices().next_back()).ok_or_else(|| bad(inputs[0]))?.0;
    Ok(vm.heap.slice(inputs[0], 0..end))
}

pub fn item(vm: &mut Vm, index: Value, whole: Value) -> Outcome {
    let number = vm.integer(index)?;
    let offset = usize::try_from(number.saturating_sub(1)).ok().filter(|&offset| offset < u32::MAX as usize);
    let found = match whole.view() {
        View::Array(array) => vm.heap.array_slot(array, number).copied(),
        _ if whole.is_empty() => {
            return Err(Error::about(Kind::BadInput, whole).or_finer(Kind::TooFewItems, whole).into());
        }
        View::List(list) => offset.and_then(|offset| vm.heap.nth_cell(list, offset)).map(|cell| vm.heap.first(cell)),
        _ => offset.and_then(|offset| vm.heap.char_at(whole, offset)).map(Value::from),
    };
    let finer = if number > 0 { (Kind::TooFewItems, whole) } else { (Kind::OutOfRange, index) };
    found.ok_or_else(|| Error::about(Kind::OutOfRange, index).or_finer(finer.0, finer.1).into())
}

/// All but the first so many members, if there are as many. A list's cells are shared.
fn skip(vm: &mut Vm, whole: Value, count: usize) -> Outcome {
    if let Some(list) = whole.as_list() {
        return Ok(vm.heap.nth_cell(list, count).unwrap_or(List::EMPTY).into());
    }
    let text = vm.heap.text(whole).ok_or_else(|| bad(whole))?;
    let range = text.char_indices().nth(count).map_or(text.len(), |(start, _)| start)..text.len();
    Ok(vm.heap.slice(whole, range))
}

fn items(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let (start, count) = (vm.integer_in(inputs[0], 1..=i32::MAX.into())?, vm.natural(inputs[1])?);
    let rest = skip(vm, inputs[2], start as usize - 1)?;
    let members: Vec<Value> = match rest.as_list() {
        Some(list) => vm.heap.items(list).take(count).collect(),
        None => vm.heap.text(rest).map_or(Vec::new(), |text| text.chars().take(count).map(Value::from).collect()),
    };
    vm.same_sort(&members, inputs[2])
}

fn pick(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let picked = match inputs[0].as_array() {
        Some(array) => vm.machine.random.modern.choice(vm.heap.array_items(array)).copied(),
        None => vm.members(inputs[0]).map(|members| vm.machine.random.modern.choice(members))?,
    };
    picked.ok_or_else(|| bad(inputs[0]))
}

fn remove(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let (mut members, rules) = (vm.members(inputs[1])?, vm.equality());
    members.retain(|&member| !vm.heap.equal(member, inputs[0], rules));
    vm.same_sort(&members, inputs[1])
}

/// The last of equal members stays.
fn remove_duplicates(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let (mut members, rules) = (vm.members(inputs[0])?, vm.equality());
    let mut seen = rustc_hash::FxHashMap::<u32, Vec<Value>>::default();
    members.reverse();
    members.retain(|&member| {
        let alike = seen.entry(vm.heap.hash(member)).or_default();
        let is_new = !vm.heap.must_give_up() && !alike.iter().any(|&other| vm.heap.equal(member, other, rules));
        alike.extend(is_new.then_some(member));
        is_new
    });
    members.reverse();
    vm.same_sort(&members, inputs[0])
}

fn count(vm: &Vm, whole: Value) -> usize {
    match whole.view() {
        View::List(list) => vm.heap.cells(list).count(),
        View::Array(array) => vm.heap.array_items(array).len(),
        _ => vm.heap.char_count(whole).unwrap_or(0),
    }
}

fn any_case(vm: &Vm) -> Equality {
    Equality { ignore_case: true, ..vm.equality() }
}

fn all_equal(vm: &Vm, inputs: &[Value], rules: Equality) -> bool {
    inputs[1..].iter().all(|&other| vm.heap.equal(inputs[0], other, rules))
}

/// Words cannot be changed, so two that are spelled alike may as well be one.
fn same(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let rules = Equality { ignore_case: false, numerals_by_value: false };
    Ok(inputs[1..]
        .iter()
        .all(|&other| other == inputs[0] || (other.is_word() && vm.heap.equal(inputs[0], other, rules)))
        .into())
}

fn member(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    if inputs[1].as_array().is_some() {
        return Err(out_of_range(inputs[1]));
    }
    match vm.position(inputs[0], inputs[1], vm.equality())? {
        Some(position) => skip(vm, inputs[1], position),
        None => vm.same_sort(&[], inputs[1]),
    }
}

/// In a word, the thing may be several characters.
fn member_or_part(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let fold = vm.equality().ignore_case;
    let letters =
        |word| Some(vm.heap.text(word)?.chars().map(|letter| marks::comparable(letter, fold)).collect::<String>());
    match (letters(inputs[0]), letters(inputs[1])) {
        (Some(part), Some(whole)) => {
            skip(vm, inputs[1], whole[..whole.find(&part).unwrap_or(whole.len())].chars().count())
        }
        _ if inputs[1].as_array().is_some() => {
            Ok(vm.position(inputs[0], inputs[1], vm.equality())?.map_or(Value::EMPTY_LIST, |_| inputs[1]))
        }
        _ => member(vm, inputs),
    }
}

/// Numbers by their size if all are numbers, and otherwise words by their spelling.
fn sort(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let (mut items, fold) = (vm.items(inputs[0])?, vm.equality().ignore_case);
    if let Some(&other) = items.iter().find(|item| !item.is_word()) {
        return Err(bad(other));
    }
    match items.iter().all(|&item| vm.numeric(item).is_some()) {
        true => items.sort_by(|&a, &b| vm.numeric(a).unwrap_or(0.0).total_cmp(&vm.numeric(b).unwrap_or(0.0))),
        false => items.sort_by(|&a, &b| vm.heap.order(a, b, fold)),
    }
    Ok(vm.heap.list(&items))
}

/// The number of a member, or 0. In a word, only the first character of the thing is looked for.
fn which(vm: &Vm, inputs: &[Value], rules: Equality) -> Result<usize, Signal> {
    let initial = vm.heap.first_char(inputs[0]).filter(|_| inputs[1].is_word());
    Ok(vm.position(initial.map_or(inputs[0], Value::from), inputs[1], rules)?.map_or(0, |index| index + 1))
}

fn cell(vm: &Vm, index: Value, list: Value) -> Result<List, Signal> {
    let offset = vm.integer_in(index, 1..=i64::MAX)? as usize - 1;
    vm.heap.cells(list.as_cell().ok_or_else(|| bad(list))?).nth(offset).ok_or_else(|| out_of_range(index))
}

pub fn set_first(vm: &mut Vm, cell: List, first: Value) -> Outcome {
    vm.cell_changes(cell);
    vm.heap.set_first(cell, first);
    DONE
}

pub fn set_rest(vm: &mut Vm, cell: List, rest: Value) -> Outcome {
    let rest = vm.list(rest)?;
    vm.cell_changes(cell);
    vm.heap.set_rest(cell, rest);
    DONE
}
