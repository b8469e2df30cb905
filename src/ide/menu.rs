//! The pages of the menu that F10 and a right click open.

use super::actions::Action;
use super::browser::Purpose;
use super::popup::{Popup, PopupKind, Row};
use super::{editor, recent};
use crate::dialect::{DIALECTS, Definition};
use crate::examples::{EXAMPLES, Example, PREFIX};
use crate::machine::Speed;
use crate::vm::Vm;

#[derive(Clone, Copy)]
pub enum Page {
    Main,
    Recent,
    Examples,
    Dialect,
    Speed,
}

const SPEEDS: [(&str, &str, Speed); 5] = [
    ("Automatic", "slows only games that need it", Speed::Auto),
    ("Original", "as on the old computer", Speed::Original),
    ("Slow", "1,000 steps a second", Speed::Steps(1000)),
    ("Very slow", "50 steps a second", Speed::Steps(50)),
    ("Full", "", Speed::Max),
];

pub fn page(vm: &Vm, page: Page) -> Popup {
    let open = |name: &str| Action::Pick(Purpose::Open, name.into());
    let (title, mut rows): (&str, Vec<Row>) = match page {
        Page::Main => return Popup::new(PopupKind::Menu, "", main_rows(vm)),
        Page::Recent => {
            let row = |name: &String| {
                let short = editor::short_name(name);
                Row::new(short, open(name)).noted(&name[..name.len() - short.len()])
            };
            ("Recent files", recent::all().iter().map(row).collect())
        }
        Page::Examples => {
            let row = |it: &Example| Row::new(&it.name(), open(&format!("{PREFIX}{}", it.name()))).noted(it.about);
            ("Examples", EXAMPLES.iter().map(row).collect())
        }
        Page::Dialect => {
            let row = |dialect: &'static crate::dialect::Dialect| {
                Row::new(&dialect.profile.title, Action::Dialect(dialect))
                    .noted(dialect.name)
                    .ticked(dialect == vm.spoken)
            };
            ("Dialect", DIALECTS.iter().map(Definition::dialect).map(row).collect())
        }
        Page::Speed => {
            let row = |(name, note, speed)| {
                Row::new(name, Action::Speed(speed)).noted(note).ticked(speed == vm.machine.pace.speed())
            };
            ("Speed", SPEEDS.map(row).into())
        }
    };
    if rows.is_empty() {
        rows.push(Row::new("None yet", Action::Menu(Page::Main)));
    }
    Popup { back: Some(Action::Menu(Page::Main)), ..Popup::new(PopupKind::Menu, title, rows) }
}

fn main_rows(vm: &Vm) -> Vec<Row> {
    let (desktop, browse) = (&vm.machine.desktop, |purpose| Action::Browse(purpose, None));
    let more = |name, page| Row::new(name, Action::Menu(page)).noted("\u{BB}");
    let one_window = match &desktop.dock {
        Some(dock) => (!dock.is_forced).then_some("Dock the Commander"),
        None => desktop.can_stack().then_some("One window"),
    };
    let is_one = desktop.is_one_window();
    let mut rows = vec![
        Row::new("Open...", browse(Purpose::Open)),
        more("Recent files", Page::Recent),
        more("Examples", Page::Examples),
        Row::new("Save...", browse(Purpose::SaveWorkspace)).starting_group(),
        Row::new("Save picture...", browse(Purpose::SavePicture)),
        match vm.machine.is_filming() {
            true => Row::new("Finish the film", Action::EndFilm),
            false => Row::new("Film...", browse(Purpose::Film)),
        },
        Row::new("Editor", Action::EditProgram { with_debugger: false }).starting_group(),
        Row::new("Edit the workspace", Action::EditWorkspace),
        Row::new("Debugger", Action::EditProgram { with_debugger: true }),
        more("Dialect", Page::Dialect).starting_group(),
        more("Speed", Page::Speed),
    ];
    rows.extend(one_window.map(|name| Row::new(name, Action::OneWindow(!is_one)).ticked(is_one)));
    rows.extend([Row::new("Help", Action::Help).starting_group(), Row::new("Quit", Action::Quit)]);
    rows
}
