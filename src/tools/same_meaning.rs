//! Which operations do the same under different names. `dialects/same_meaning.txt` says.

use std::sync::LazyLock;

/// Each group, with whether its members are alike both ways, or each is only a special case of the next.
static GROUPS: LazyLock<Vec<(Vec<&str>, bool)>> = LazyLock::new(|| {
    let lines = include_str!("../../dialects/same_meaning.txt").lines().filter(|line| !line.starts_with('#'));
    lines
        .map(|line| (line.split([' ', '=', '<']).filter(|name| !name.is_empty()).collect(), line.contains('=')))
        .collect()
});

/// The operations that can stand in for one, itself first.
pub fn stand_ins(operation: &'static str) -> Vec<&'static str> {
    let mut found = vec![operation];
    for (group, both_ways) in GROUPS.iter() {
        let from = group.iter().position(|name| found.contains(name)).map(|index| if *both_ways { 0 } else { index });
        found.extend(from.iter().flat_map(|&from| &group[from..]).filter(|&&name| name != operation));
    }
    found
}

/// Whether a program that uses one operation as it was meant would do the same with another.
pub fn are_alike(a: &'static str, b: &'static str) -> bool {
    stand_ins(a).iter().any(|other| stand_ins(b).contains(other))
}

/// Whether an operation loads the file that its first input names.
pub fn is_load(operation: &str) -> bool {
    matches!(operation, "file.load" | "disk.load" | "atari.load")
}
