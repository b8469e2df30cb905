//! Makes the pages under `docs/reference/` from the vocabularies, and tests that they are current.

use super::{DIALECTS, Dialect, Entry, WordKind};
use std::collections::BTreeSet;
use std::path::Path;

const MADE: &str = "`make docs` makes this page from the `.words` files under `dialects/`.";

fn page(dialect: &Dialect) -> String {
    let mut entries: Vec<&Entry> = dialect.vocabulary.iter().collect();
    entries.sort_by_key(|entry| entry.names().next().map(|name| (!name.starts_with(char::is_alphabetic), name)));
    let section = |entry: &Entry| {
        let names: Vec<String> = entry.names().map(code).collect();
        let note = if entry.kind == WordKind::Extension { " (ours)" } else { "" };
        format!("\n## {}{note}\n\n```\n{}```\n", names.join(", "), entry.describe())
    };
    let sections: String = entries.into_iter().map(section).collect();
    format!(
        "# The words of {}\n\nFor `--dialect {}`. \"Ours\" marks a word that the original lacks. The tests run every example.\n{MADE}\n{sections}",
        dialect.profile.title, dialect.name
    )
}

fn table(dialects: &[&Dialect]) -> String {
    let names: BTreeSet<&str> = dialects.iter().flat_map(|dialect| dialect.names()).collect();
    let row = |name: &str| {
        let mark = |dialect: &&Dialect| match dialect.entry(name).map(|entry| entry.kind) {
            Some(WordKind::Extension) => " + |",
            Some(_) => " ✓ |",
            None => " |",
        };
        format!("| {} |{}\n", code(name), dialects.iter().map(mark).collect::<String>())
    };
    let heads: String = dialects.iter().map(|dialect| format!(" [{0}]({0}.md) |", dialect.name)).collect();
    format!(
        "# Which dialect has which word\n\nA + marks a word that is ours, and not the original's. One name may mean different things; each heading leads to a\n\
         dialect's reference. {MADE}\n\n| word |{heads}\n|{}\n{}",
        "---|".repeat(dialects.len() + 1),
        names.into_iter().map(row).collect::<String>()
    )
}

fn code(name: &str) -> String {
    if name.contains('`') { format!("`` {name} ``") } else { format!("`{name}`") }
}

#[test]
fn the_reference_is_current() {
    let dialects: Vec<&Dialect> = DIALECTS.iter().map(|definition| definition.dialect()).collect();
    let pages = dialects.iter().map(|dialect| (dialect.name, page(dialect))).chain([("README", table(&dialects))]);
    for (name, text) in pages {
        let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("docs/reference/{name}.md"));
        if std::env::var_os("UPDATE_DOCS").is_some() {
            crate::storage::write_whole(&path, text.as_bytes()).unwrap();
        }
        assert!(std::fs::read_to_string(&path).is_ok_and(|kept| kept == text), "{name}.md is stale: run `make docs`");
    }
}

#[test]
fn every_word_has_help_and_an_example() {
    for entry in DIALECTS.iter().flat_map(|definition| &definition.dialect().vocabulary) {
        assert!(!entry.summary().is_empty() && !entry.example().is_empty(), "{}", entry.describe());
    }
}
