//! The operations that dialects bind their words to, by subject. The evaluator has checked the number of inputs against
//! the word's declaration before an operation is called.

mod apple;
mod arrays;
mod bitmaps;
mod callbacks;
mod canvas;
mod contents;
mod control;
mod definitions;
mod demons;
mod disks;
mod drawing;
mod editing;
mod files;
mod flight;
mod folders;
mod form_controls;
mod forms;
mod handles;
mod herd;
mod hires;
mod images;
mod lists;
mod math;
mod measures;
mod media;
mod memory;
mod menus;
mod messages;
mod modules;
mod network;
mod packages;
mod painting;
mod pointers;
mod printouts;
mod properties;
mod recovery;
mod serial;
mod sound;
mod streams;
mod system;
mod text;
mod turtles;
mod variables;
mod windows;
mod words;

use crate::vm::{Operation, Primitive};
use crate::workspace::{Fast, Form, Inline};

pub fn operations() -> Vec<Operation> {
    [
        apple::OPERATIONS,
        arrays::OPERATIONS,
        bitmaps::OPERATIONS,
        callbacks::OPERATIONS,
        canvas::OPERATIONS,
        contents::OPERATIONS,
        control::OPERATIONS,
        definitions::OPERATIONS,
        demons::OPERATIONS,
        disks::OPERATIONS,
        drawing::OPERATIONS,
        editing::OPERATIONS,
        files::OPERATIONS,
        flight::OPERATIONS,
        folders::OPERATIONS,
        form_controls::OPERATIONS,
        forms::OPERATIONS,
        handles::OPERATIONS,
        herd::OPERATIONS,
        hires::OPERATIONS,
        images::OPERATIONS,
        lists::OPERATIONS,
        math::OPERATIONS,
        media::OPERATIONS,
        memory::OPERATIONS,
        modules::OPERATIONS,
        network::OPERATIONS,
        serial::OPERATIONS,
        menus::OPERATIONS,
        messages::OPERATIONS,
        packages::OPERATIONS,
        painting::OPERATIONS,
        printouts::OPERATIONS,
        properties::OPERATIONS,
        recovery::OPERATIONS,
        sound::OPERATIONS,
        streams::OPERATIONS,
        system::OPERATIONS,
        text::OPERATIONS,
        turtles::OPERATIONS,
        variables::OPERATIONS,
        windows::OPERATIONS,
        words::OPERATIONS,
    ]
    .concat()
}

const fn op(name: &'static str, run: Primitive) -> Operation {
    Operation { name, run, inline: Inline::No }
}

/// An operation that changes no variable and runs no Logo.
const fn pure(name: &'static str, run: Primitive) -> Operation {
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
