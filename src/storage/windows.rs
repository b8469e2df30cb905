//! What Windows reads into a file's name.

use std::io;
use std::path::{Component, Path, Prefix};

/// Whether Windows takes a name for a device, in any folder and with any suffix.
pub fn is_device(name: &str) -> bool {
    let stem = name.split(['.', ':']).next().unwrap_or(name).trim_end_matches(' ').to_uppercase();
    let number = stem.strip_prefix("COM").or(stem.strip_prefix("LPT"));
    let is_digit = |number: &str| number.chars().count() == 1 && "0123456789¹²³".contains(number);
    ["CON", "PRN", "AUX", "NUL", "CONIN$", "CONOUT$"].contains(&stem.as_str()) || number.is_some_and(is_digit)
}

/// Why a part of a path would not be a plain file or folder of that name, if it would not.
fn fault_of(name: &str) -> Option<&'static str> {
    match name {
        _ if is_device(name) => Some("Windows keeps that name for a device"),
        _ if name.contains(':') => Some("a name on Windows cannot have a colon"),
        _ if name.trim_matches(['.', ' ']).is_empty() => Some("a name on Windows needs more than dots and spaces"),
        _ => None,
    }
}

/// On Windows, fails unless every part of a path is a plain file or folder.
pub fn check_names(path: &Path) -> io::Result<()> {
    let fault = |part| if let Component::Normal(name) = part { fault_of(&name.to_string_lossy()) } else { None };
    path.components().filter(|_| cfg!(windows)).find_map(fault).map_or(Ok(()), |why| Err(io::Error::other(why)))
}

/// The server and the share that a path begins with, in lower case.
pub fn share_of(path: &Path) -> Option<String> {
    let Component::Prefix(prefix) = path.components().next()? else { return None };
    match prefix.kind() {
        Prefix::UNC(server, share) | Prefix::VerbatimUNC(server, share) => {
            Some(format!("{}/{}", server.display(), share.display()).to_lowercase())
        }
        _ => None,
    }
}

/// Whether a path begins with neither a drive nor a share, but with a name of the system's own, such as `\\.\COM1`.
pub fn is_raw(path: &Path) -> bool {
    let Some(Component::Prefix(prefix)) = path.components().next() else { return false };
    matches!(prefix.kind(), Prefix::DeviceNS(_) | Prefix::Verbatim(_))
}

#[cfg(test)]
mod tests {
    use super::fault_of;

    #[test]
    fn devices_streams_and_disguised_parents_are_no_plain_names() {
        for name in ["con", "NUL.txt", "aux .lg", "Com1", "LPT²", "conout$", "a.lg:hidden", ".. ", "..."] {
            assert!(fault_of(name).is_some(), "{name}");
        }
        for name in ["console", "com", "com10", "com12", "a.con", ".profile", "DATA."] {
            assert_eq!(fault_of(name), None, "{name}");
        }
    }
}
