//! The operations that every Logo has, by subject. The evaluator has checked the number of inputs against
//! the word's declaration before an operation is called.

pub mod control;
pub mod data;
pub mod devices;
pub mod files;
pub mod turtle;
pub mod workspace;

use crate::vm::{Operation, Primitive};
use crate::workspace::{Fast, Form, Inline};

pub fn operations() -> Vec<Operation> {
    [
        control::OPERATIONS,
        data::OPERATIONS,
        devices::OPERATIONS,
        files::OPERATIONS,
        turtle::OPERATIONS,
        workspace::OPERATIONS,
    ]
    .concat()
    .concat()
}

pub const fn op(name: &'static str, run: Primitive) -> Operation {
    Operation { name, run, inline: Inline::No }
}

/// An operation that runs no Logo, and so can be called [in place](crate::vm::Vm::require_stack).
pub const fn in_place(name: &'static str, run: Primitive) -> Operation {
    Operation { name, run, inline: Inline::InPlace }
}

/// An operation that runs no Logo and changes no variable.
pub const fn pure(name: &'static str, run: Primitive) -> Operation {
    Operation { name, run, inline: Inline::Pure }
}

const fn fast(name: &'static str, fast: Fast, run: Primitive) -> Operation {
    Operation { name, run, inline: Inline::Fast(fast) }
}

const fn shortcut(name: &'static str, form: Form, run: Primitive) -> Operation {
    Operation { name, run, inline: Inline::Shortcut(form) }
}

const fn form(name: &'static str, form: Form) -> Operation {
    Operation { name, run: |_, _| unreachable!("a form is compiled, never called"), inline: Inline::Form(form) }
}
