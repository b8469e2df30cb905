//! `examples`.

use super::{Options, Refusal, Status, desktop, doc, run};
use crate::examples::{EXAMPLES, Example, PREFIX};
use crate::source::Source;

pub fn list() -> Status {
    let row = |example: &Example| format!("{:11}{:11}{}\n", example.name(), example.dialect().name, example.about);
    doc::print(&EXAMPLES.iter().map(row).collect::<String>())
}

pub fn print(name: &str) -> Result<Status, Refusal> {
    Ok(doc::print(&Source::read(format!("{PREFIX}{name}").as_ref(), None)?.text))
}

/// On the desktop, or where there can be none, as `run` would.
pub fn open(options: &Options, name: &str, load_sdl: desktop::Loader) -> Result<Status, Refusal> {
    let file = [format!("{PREFIX}{name}").into()];
    if desktop::is_possible() { desktop::open(options, &file, load_sdl) } else { run::run(options, &file, Vec::new()) }
}
