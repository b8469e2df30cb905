//! What is in the workspace, as text.

use super::items::{self, Item, SPACES};
use super::{contents, definitions};
use crate::dialect::fill;
use crate::error::{Error, Kind};
use crate::primitives::op;
use crate::value::{Style, Value};
use crate::vm::{DONE, Operation, Outcome, Signal, Vm};
use crate::workspace::{Flag, Slot, Space};

pub const OPERATIONS: &[Operation] = &[
    op("printout.named", |vm, inputs| items::named(vm, inputs).and_then(|items| print(vm, &items, Detail::Screen))),
    op("printout.named_titles", |vm, inputs| {
        items::named(vm, inputs).and_then(|items| print(vm, &items, Detail::Titles))
    }),
    op("printout.named_variables", |vm, inputs| {
        items::variables_in(vm, inputs).and_then(|items| print(vm, &items, Detail::Screen))
    }),
    op("printout.all", |vm, inputs| {
        let spaces = if vm.dialect.profile.printing.listings_have_sections { &SPACES } else { &SPACES[..2] };
        print_every(vm, spaces, inputs, Detail::Screen)
    }),
    op("printout.procedures", |vm, inputs| print_every(vm, &[Space::Procedure], inputs, Detail::Screen)),
    op("printout.titles", |vm, inputs| print_every(vm, &[Space::Procedure], inputs, Detail::Titles)),
    op("printout.variables", |vm, inputs| print_every(vm, &[Space::Variable], inputs, Detail::Screen)),
    op("printout.primitives", |vm, _| {
        let names = vm.workspace.names(|name| vm.workspace.is_primitive(name, vm.dialect));
        let lines: String = names.into_iter().map(|name| vm.workspace.spelling(name).to_uppercase() + "\n").collect();
        crate::primitives::files::text::print(vm, &lines)
    }),
    op("printout.properties", |vm, inputs| print_every(vm, &[Space::Properties], inputs, Detail::Screen)),
];

/// What a printout is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Detail {
    Titles,
    Screen,
    /// What does not exist is left out, and properties are in the order that rebuilds their list.
    File,
    /// As for a file, but a procedure that does not exist is given an empty definition.
    Editor,
}

/// A command with literal inputs.
pub fn instruction(vm: &Vm, command: &str, inputs: &[Value]) -> String {
    let style: Style = vm.dialect.readable_style();
    inputs.iter().fold(command.to_owned(), |line, &input| line + " " + &vm.literal(input, &style))
}

/// A variable or a property in the dialect's own form, if it has one for the screen. The parts are its name, perhaps a
/// property, and the value.
fn line(vm: &Vm, command: &str, form: &str, parts: &[Value], detail: Detail) -> String {
    if form.is_empty() || detail != Detail::Screen {
        return instruction(vm, command, parts);
    }
    fill(form, |field| {
        let index = ["name", "property"].iter().position(|&known| known == field).unwrap_or(parts.len() - 1);
        vm.heap.shown(parts[index], &vm.dialect.style())
    })
}

fn properties(vm: &Vm, name: Slot, detail: Detail) -> Vec<(Value, Value)> {
    let mut pairs = vm.workspace.entry(name).properties.pairs();
    if detail != Detail::Screen || vm.dialect.profile.printing.prints_oldest_property_first {
        pairs.reverse();
    }
    pairs
}

/// The text that defines some items.
pub fn printout(vm: &mut Vm, items: &[Item], detail: Detail) -> Result<String, Signal> {
    let (mut text, wording) = (String::new(), &vm.dialect.wording);
    let [to, end, make, pprop] = &wording.keywords;
    for &Item { space, name } in items {
        let word = contents::word(vm, name);
        match space {
            Space::Procedure if detail == Detail::Editor && definitions::meaning(vm, word).is_none() => {
                text += &format!("{to} {}\n{end}\n\n", vm.heap.shown(word, &vm.dialect.readable_style()));
            }
            _ if matches!(detail, Detail::File | Detail::Editor) && !vm.workspace.exists(name, space) => {}
            Space::Properties if !vm.workspace.exists(name, space) => {}
            // A name stays buried when its value has gone, so `pot buried` may meet such a one.
            Space::Variable if !vm.workspace.exists(name, space) && vm.workspace.is(name, space, Flag::Buried) => {}
            Space::Procedure => {
                let procedure =
                    vm.workspace.entry(name).procedure.clone().map_or_else(|| definitions::procedure(vm, word), Ok)?;
                let lines = definitions::source(vm, &procedure);
                let own = procedure.scope.dialect;
                text += &match detail {
                    Detail::Titles => lines[0].clone() + "\n",
                    // It must be read back as it was written.
                    Detail::File if own != vm.spoken && !procedure.scope.library => {
                        format!("setdialect \"{}\n{}\nsetdialect \"{}\n\n", own.name, lines.join("\n"), vm.spoken.name)
                    }
                    _ => lines.join("\n") + "\n\n",
                };
            }
            Space::Variable => {
                let value = vm.workspace.get(name).present().ok_or(Error::about(Kind::NoValue, word))?;
                text += &line(vm, make, &wording.shown_variable, &[word, value], detail);
                text += if vm.dialect.profile.workspace.procedures_are_variables { " \n\n" } else { "\n" };
            }
            Space::Properties if detail == Detail::Titles => {
                let pairs = properties(vm, name, Detail::Screen);
                let list = vm.heap.list_of(pairs.into_iter().flat_map(|(key, value)| [key, value]));
                text += &format!("{} ={}\n", instruction(vm, "Plist", &[word]), instruction(vm, "", &[list]));
            }
            Space::Properties => {
                for (key, value) in properties(vm, name, detail) {
                    text += &(line(vm, pprop, &wording.shown_property, &[word, key, value], detail) + "\n");
                }
            }
        }
    }
    vm.check_heap()?;
    Ok(text)
}

pub fn print(vm: &mut Vm, items: &[Item], detail: Detail) -> Outcome {
    let mut text = printout(vm, items, detail)?;
    if text.ends_with("\n\n") && !vm.dialect.profile.printing.printouts_end_blank {
        text.pop();
    }
    crate::primitives::files::text::print(vm, &text)
}

fn print_every(vm: &mut Vm, spaces: &[Space], inputs: &[Value], detail: Detail) -> Outcome {
    if !vm.dialect.profile.printing.listings_have_sections {
        return contents::every(vm, spaces, inputs).and_then(|items| print(vm, &items, detail));
    }
    for &space in spaces {
        contents::every(vm, &[space], inputs).and_then(|items| print(vm, &items, detail))?;
        vm.print("\n");
    }
    DONE
}
