//! The source keeps to the rules on imports that `docs/architecture.md` gives.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");
const DEVICE_CRATES: [&str; 4] = ["sdl2", "cpal", "midir", "serialport"];
/// The folders whose files may not import each other in a circle.
const CORE: [&str; 9] = ["tools", "primitives", "vm", "machine", "compile", "workspace", "syntax", "dialect", "value"];

/// The modules in each row of the page's table, from the top.
fn rows() -> Vec<Vec<String>> {
    let page = std::fs::read_to_string(Path::new(ROOT).join("docs/architecture.md")).unwrap();
    let table = page.lines().skip_while(|line| !line.starts_with("| under `src/`")).skip(2);
    let names = |line: &str| line.split('|').nth(1).unwrap().split('`').skip(1).step_by(2).map(String::from).collect();
    table.take_while(|line| line.starts_with('|')).map(names).collect()
}

fn source_files(folder: &Path) -> Vec<PathBuf> {
    let paths = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    paths.flat_map(|path| if path.is_dir() { source_files(&path) } else { vec![path] }).collect()
}

/// Every path that a module's text names, from the crate's root if it is one of ours. Unit tests are left out.
fn paths_named(module: &[&str], text: &str) -> Vec<Vec<String>> {
    let lines = text.lines().take_while(|line| !line.starts_with("mod tests"));
    let lines: Vec<&str> = lines.map(|line| line.split("//").next().unwrap_or(line)).collect();
    let is_for_tests = |index: usize| index > 0 && lines[index - 1].trim() == "#[cfg(test)]";
    let code: String =
        (0..lines.len()).filter(|&index| !is_for_tests(index)).flat_map(|index| [lines[index], "\n"]).collect();
    let (mut paths, mut path, mut prefixes) = (Vec::new(), Vec::<String>::new(), Vec::<Vec<String>>::new());
    for piece in code.split_inclusive(|letter: char| !letter.is_alphanumeric() && !"_:".contains(letter)) {
        let name = piece.trim_end_matches(|letter: char| !letter.is_alphanumeric() && letter != '_');
        if !name.is_empty() {
            path = prefixes.last().cloned().unwrap_or_default();
            path.extend(name.split("::").map(String::from));
            paths.extend((path.len() > 1).then(|| path.clone()));
        }
        if piece.ends_with("::{") {
            prefixes.push(path.clone());
        } else if piece.ends_with('}') {
            prefixes.pop();
        }
    }
    for path in &mut paths {
        let ups = path.iter().take_while(|part| *part == "super").count();
        if ups > 0 {
            let above = &module[..module.len().saturating_sub(ups)];
            path.splice(..ups, ["crate"].iter().chain(above).map(|part| part.to_string()));
        }
    }
    paths
}

/// The paths that a module names, and may not.
fn forbidden(rows: &[Vec<String>], module: &[&str], text: &str) -> Vec<String> {
    let row = |name: &str| rows.iter().position(|row| row.iter().any(|other| other == name));
    let own = row(module[0]).unwrap_or_else(|| panic!("docs/architecture.md has no row for `{}`", module[0]));
    let is_computer = |name: &str| Path::new(ROOT).join("src/platforms").join(name).is_dir();
    let is_forbidden = |path: &Vec<String>| match path.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["crate", "platforms", name, ..] if is_computer(name) => !module.starts_with(&["platforms", name]),
        ["crate", "platforms" | "host", ..] if module[0] != path[1] => {
            !["cli", "engine", "fuzzing"].contains(&module[0])
        }
        ["crate", name, ..] => {
            row(name).is_some_and(|other| other < own || (Some(own) == row("ui") && Some(other) == row("dialect")))
        }
        [name, ..] => DEVICE_CRATES.contains(&name) && module[0] != "host",
        [] => false,
    };
    paths_named(module, text).into_iter().filter(is_forbidden).map(|path| path.join("::")).collect()
}

/// The text of each module but the crate's roots, by its path.
fn modules() -> BTreeMap<Vec<String>, String> {
    let source = Path::new(ROOT).join("src");
    let module = |file: PathBuf| {
        let name = file.strip_prefix(&source).unwrap().with_extension("");
        let parts = name.iter().map(|part| part.to_string_lossy().into_owned()).filter(|part| part != "mod");
        (parts.collect::<Vec<_>>(), std::fs::read_to_string(&file).unwrap())
    };
    source_files(&source).into_iter().map(module).filter(|(path, _)| *path != ["lib"] && *path != ["main"]).collect()
}

fn borrowed(path: &[String]) -> Vec<&str> {
    path.iter().map(String::as_str).collect()
}

/// The modules that import themselves by way of others. A folder's `mod.rs` and its own files may name each other.
fn in_circles(modules: &BTreeMap<Vec<String>, String>) -> Vec<String> {
    let named: BTreeMap<_, _> = modules.iter().map(|(path, text)| (path, paths_named(&borrowed(path), text))).collect();
    // The module in which something is defined, even if it is named through its folder's `pub use`.
    let home = |path: &[String]| {
        let (module, paths) =
            (1..=path.len()).rev().find_map(|length| named.get_key_value(&path[..length].to_vec()))?;
        let inner = paths.iter().filter(|used| used.last() == path.get(module.len()));
        let mut files = inner.filter_map(|used| modules.get_key_value(&[module, &used[..1]].concat()));
        Some(files.next().map_or(*module, |(file, _)| file))
    };
    let imports_of = |module: &Vec<String>| -> Vec<_> {
        let ours = named[module].iter().filter(|path| path[0] == "crate").filter_map(|path| home(&path[1..]));
        ours.filter(|other| !module.starts_with(other) && !other.starts_with(module)).collect()
    };
    let imports: BTreeMap<_, _> = modules.keys().map(|module| (module, imports_of(module))).collect();
    let reaches_itself = |start: &&Vec<String>| {
        let (mut seen, mut pending) = (BTreeSet::new(), imports[start].clone());
        while let Some(next) = pending.pop() {
            pending.extend(if seen.insert(next) { &imports[next][..] } else { &[] });
        }
        seen.contains(start)
    };
    modules.keys().filter(reaches_itself).map(|module| module.join("/")).collect()
}

#[test]
fn no_import_crosses_a_boundary() {
    let (rows, mut faults) = (rows(), Vec::new());
    for (module, text) in modules() {
        let paths = forbidden(&rows, &borrowed(&module), &text);
        faults.extend(paths.into_iter().map(|path| format!("{} names {path}", module.join("/"))));
    }
    assert!(faults.is_empty(), "docs/architecture.md forbids these:\n{}", faults.join("\n"));
}

#[test]
fn the_core_has_no_circle_of_imports() {
    let mut circles = in_circles(&modules());
    circles.retain(|module| CORE.iter().any(|folder| module.split('/').next() == Some(folder)));
    assert!(circles.is_empty(), "these import each other in a circle: {circles:?}");
}

#[test]
fn a_circle_is_noticed_through_a_folders_exports() {
    let modules = [
        ("vm", "mod a; mod b; mod c; pub use a::First;"),
        ("vm/a", "use super::b::Second;"),
        ("vm/b", "use super::{First, Vm};"),
        ("vm/c", "use crate::vm::First;"),
    ];
    let modules = modules.map(|(path, text)| (path.split('/').map(String::from).collect(), text.into()));
    assert_eq!(in_circles(&modules.into()), ["vm/a", "vm/b"]);
}

#[test]
fn each_kind_of_crossing_is_noticed() {
    let rows = rows();
    for (module, text) in [
        (&["machine", "events"][..], "use crate::{graphics::Rect, vm::Vm};"),
        (&["ui", "window"], "fn f() { crate::dialect::Dialect::usual(); }"),
        (&["platforms", "amiga", "structures"], "use super::super::apple2::AppleTwo;"),
        (&["cli", "send"], "use crate::platforms::amiga::Amiga;"),
        (&["tools", "check"], "use crate::platforms;"),
        (&["audio"], "use cpal::Stream;"),
    ] {
        assert_eq!(forbidden(&rows, module, text).len(), 1, "{text}");
    }
    assert!(
        forbidden(&rows, &["vm", "calls"], "use super::{Vm, tasks::Task}; use crate::machine::Machine;").is_empty()
    );
}
