//! Saving with an icon, and AmigaDOS commands.

use super::images;
use crate::primitives::files::text::print;
use crate::primitives::files::whole_files::{output_of, permit, save};
use crate::primitives::op;
use crate::primitives::workspace::{editing, items};
use crate::value::Value;
use crate::vm::{DONE, Operation, Outcome, Vm};

pub const OPERATIONS: &[Operation] = &[op("file.save_named", save_with_icon), op("file.command", command)];

fn save_with_icon(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    let items = items::named(vm, &inputs[1..])?;
    save(vm, inputs[0], &items).and_then(|_| images::add_icon(vm, inputs[0]))
}

/// The file that an AmigaDOS command line gives to the editor, if that is all that it does.
fn edited_by(command: &str) -> Option<&str> {
    fn after<'a>(text: &'a str, word: &str) -> Option<&'a str> {
        let (first, rest) = text.trim_start().split_once(' ')?;
        (first.eq_ignore_ascii_case(word) || first.eq_ignore_ascii_case(&format!("c:{word}"))).then_some(rest.trim())
    }
    let rest = after(after(command, "run").unwrap_or(command), "ed")?;
    Some(after(rest, "from").unwrap_or(rest).trim_matches('"').trim())
}

fn command(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    if let Some(name) = edited_by(&vm.phrase(inputs[0])) {
        let name = vm.heap.word(name);
        let file = permit(vm, name)?;
        return editing::run_editor(vm, file);
    }
    let output = output_of(vm, inputs[0])?;
    print(vm, &output)?;
    DONE
}
