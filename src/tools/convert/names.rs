//! The names of procedures and variables, which change only where the other dialect could not have them.

use super::Work;
use crate::dialect::WordKind;
use crate::tools::tree::{Call, Callee, Datum, Definition, Node, Statement};
use crate::value::Escapes;
use rustc_hash::{FxHashMap, FxHashSet};

/// The inputs of a call that are names of variables.
pub fn variables_named(call: &Call) -> std::ops::Range<usize> {
    match call.operation() {
        "variable.local" | "variable.global" => 0..call.inputs.len(),
        "variable.name" => 1..2,
        "contents.is_visible_name" | "control.for" | "convert.for" => 0..1,
        operation => 0..usize::from(operation.starts_with("variable.")),
    }
}

/// The literal names of variables that a call is given, singly or in lists.
pub fn names_given(call: &Call) -> Vec<&str> {
    let data = call.inputs[variables_named(call)].iter().flat_map(|input| match input {
        Node::Literal(Datum::List(items)) => &items[..],
        Node::Literal(datum) => std::slice::from_ref(datum),
        _ => &[],
    });
    data.filter_map(|datum| if let Datum::Word(name) = datum { Some(name.as_str()) } else { None }).collect()
}

/// The variables that some statements use, each time that they do.
pub fn variables(statements: &[Statement]) -> Vec<&str> {
    let mut found = Vec::new();
    for statement in statements {
        statement.node.visit(&mut |node| match node {
            Node::Variable(name) => found.push(name.as_str()),
            Node::Call(call) => found.extend(variables_named(call).filter_map(|index| call.inputs[index].as_word())),
            _ => {}
        });
    }
    found
}

/// Whether a variable is given a value before anything could read it.
pub fn is_set_first(body: &[Statement], name: &str) -> bool {
    let calls_own = |node: &Node| matches!(node, Node::Call(call) if call.callee == Callee::Own);
    let first = body
        .iter()
        .find(|&statement| variables(std::slice::from_ref(statement)).contains(&name) || statement.node.any(calls_own));
    first.is_none_or(|first| {
        let is_only_set = variables(std::slice::from_ref(first)).iter().filter(|&&other| other == name).count() == 1 && !first.node.any(calls_own);
        is_only_set && matches!(&first.node, Node::Call(call) if call.operation() == "variable.make" && call.inputs[0].as_word() == Some(name))
    })
}

pub fn rename_variables(node: &mut Node, new: &impl Fn(&str) -> Option<String>) {
    match node {
        Node::Variable(name) => *name = new(name).unwrap_or_else(|| name.clone()),
        Node::Code(code) => code.statements.iter_mut().for_each(|statement| rename_variables(&mut statement.node, new)),
        Node::Call(call) => {
            for index in variables_named(call) {
                call.inputs[index]
                    .as_word()
                    .and_then(new)
                    .into_iter()
                    .for_each(|name| call.inputs[index] = Node::word(&name));
            }
            call.inputs.iter_mut().for_each(|input| rename_variables(input, new));
        }
        Node::Literal(_) | Node::Fault(_) => {}
    }
}

#[derive(Default)]
pub struct Names {
    procedures: FxHashMap<String, String>,
    variables: FxHashMap<String, String>,
}

impl Names {
    /// Chooses the names for a program that has been lowered.
    pub fn choose(work: &mut Work, definitions: &[&Definition], instructions: &[Statement]) -> Names {
        let (to, mut names, mut taken) = (work.to, Names::default(), FxHashSet::default());
        let signs =
            if to.profile.reading.escapes == Escapes::Backslashes { " \t\\" } else { " \t\\()[]{}+-*/=<>;|~^%!\"" };
        let unique = |name: &str, taken: &mut FxHashSet<String>, is_barred: &dyn Fn(&str) -> bool| {
            let mut new = name.replace(|letter| signs.contains(letter), ".");
            while is_barred(&new)
                || to.profile.reading.numbers.read(&new).is_some()
                || !taken.insert(if to.profile.reading.fold_names { new.to_lowercase() } else { new.clone() })
            {
                new.insert_str(0, "my.");
            }
            new
        };
        let is_word = |name: &str| {
            name.eq_ignore_ascii_case("end")
                || work.used_words.contains(&*name.to_lowercase())
                || to.entry(name).is_some_and(|entry| entry.kind == WordKind::Primitive)
        };
        for definition in definitions {
            names
                .procedures
                .entry(definition.name.clone())
                .or_insert_with(|| unique(&definition.name, &mut taken, &is_word));
        }
        if !to.profile.workspace.procedures_are_variables {
            taken.clear();
        }
        let steers = |name: &str| {
            crate::dialect::Special::named(name).is_some_and(|special| {
                to.profile.control.special_variables.has(special)
                    && !work.from.profile.control.special_variables.has(special)
                    && !work.steered.contains(&name)
            })
        };
        let inputs = definitions.iter().flat_map(|own| own.variables());
        for name in inputs
            .map(String::as_str)
            .chain(definitions.iter().flat_map(|own| variables(&own.body)))
            .chain(variables(instructions))
        {
            names.variables.entry(name.into()).or_insert_with(|| unique(name, &mut taken, &steers));
        }
        let mut changed: Vec<String> = names
            .procedures
            .iter()
            .filter(|(old, new)| old != new)
            .map(|(old, new)| format!("{old} is now {new}"))
            .collect();
        changed.sort();
        work.notes.extend((!changed.is_empty()).then(|| format!("{}.", changed.join(", "))));
        if names.variables.iter().any(|(old, new)| old != new)
            || (work.from.profile.reading.fold_names && !to.profile.reading.fold_names)
        {
            for (at, word) in std::mem::take(&mut work.computed_names) {
                work.mark(at, &word, format!("{word}: the variable's name is worked out while the program runs, and may now be spelled otherwise"));
            }
        }
        names
    }

    pub fn procedure<'a>(&'a self, name: &'a str) -> &'a str {
        self.procedures.get(name).map_or(name, String::as_str)
    }

    pub fn variable<'a>(&'a self, name: &'a str) -> &'a str {
        self.variables.get(name).map_or(name, String::as_str)
    }
}
