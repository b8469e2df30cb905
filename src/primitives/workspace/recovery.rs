//! Keeping copies of the desktop's unsaved work, and offering them after a crash, both of which the evaluator asks for.
//!
//! A copy is Logo text in a file named `DIALECT.procedures`, or an editor's text in one named `NUMBER.DIALECT.editor`.

use super::{contents, definitions, printouts};
use crate::dialect::Dialect;
use crate::machine::Mode;
use crate::primitives::files::whole_files::{self, failed};
use crate::primitives::op;
use crate::storage::{CrashCopy, reason};
use crate::value::Value;
use crate::vm::{DONE, Job, Operation, Outcome, Vm};

pub const OPERATIONS: &[Operation] =
    &[op("recovery.keep", keep), op("recovery.offer", offer), op("recovery.restore", restore)];

/// With true, the procedures may have changed, and not only what is being edited.
fn keep(vm: &mut Vm, inputs: &[Value]) -> Outcome {
    if inputs[0] == Value::TRUE {
        let mut texts = std::collections::BTreeMap::<String, String>::new();
        for name in vm.unsaved() {
            let (dialect, text) = match (vm.workspace.entry(name).procedure.clone(), vm.workspace.dialect_of_lists()) {
                (Some(procedure), _) => (procedure.scope.dialect, definitions::source(vm, &procedure).join("\n")),
                (None, Some(dialect)) => {
                    let outer = std::mem::replace(&mut vm.dialect, dialect);
                    let parts = [contents::word(vm, name), vm.workspace.get(name)];
                    let text = printouts::instruction(vm, "make", &parts);
                    vm.dialect = outer;
                    (dialect, text)
                }
                (None, None) => continue,
            };
            // One that has been made circular cannot be written.
            if vm.heap.take_fault().is_none() {
                *texts.entry(format!("{}.procedures", dialect.name)).or_default() += &(text + "\n\n");
            }
        }
        vm.settings.unsaved = texts.into_iter().collect();
    }
    let edited = (1..)
        .zip(vm.machine.unsaved_texts())
        .map(|(number, text)| (format!("{number}.{}.editor", vm.spoken.name), text));
    let texts = vm.settings.unsaved.iter().cloned().chain(edited).collect();
    if let Err(error) = vm.machine.recovery.keep(texts)
        && !std::mem::replace(&mut vm.settings.has_lost_recovery, true)
    {
        vm.machine.notice(&format!("No recovery copy of your work can be kept: {}", reason(&error)));
    }
    DONE
}

/// Tells the user, once, that a crash has left work that can be restored. It waits for no answer.
fn offer(vm: &mut Vm, _: &[Value]) -> Outcome {
    if CrashCopy::all().iter().filter(|remains| remains.is_news()).count() > 0 {
        let word = if vm.spoken.profile.printing.capitals { "RECOVER" } else { "recover" };
        vm.machine.notice(&format!("Logo has crashed with unsaved work.\nType  {word}  to get it back."));
    }
    DONE
}

/// Loads the work that the last crash has left.
fn restore(vm: &mut Vm, _: &[Value]) -> Outcome {
    let Some(remains) = CrashCopy::all().pop() else {
        vm.print("There is nothing to recover.\n");
        return DONE;
    };
    for (name, text) in &remains.texts {
        let dialect = name.rsplit('.').nth(1).and_then(Dialect::named).unwrap_or(vm.spoken);
        if name.ends_with(".procedures") {
            vm.queue(Job { dialect: Some(dialect), announces: true, ..Job::new(format!("RAM:{name}"), text) });
        } else {
            let word = vm.heap.word(&format!("RAM:{name}"));
            let file = whole_files::permit(vm, word)?;
            vm.machine.restore_editor(file, text, dialect).map_err(failed(word))?;
        }
    }
    // Only a desktop keeps copies, and it takes these over before the old ones go.
    if vm.machine.mode == Mode::Desktop {
        vm.machine.recovery.keep(remains.texts.clone()).map_err(failed(Value::EMPTY_WORD))?;
        remains.discard();
    }
    DONE
}
