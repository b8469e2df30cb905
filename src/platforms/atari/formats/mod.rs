//! The Atari's disk images and its character set.

pub mod atascii;
mod disk;

use crate::storage::{CharacterSet, DiskFormat, Encoding, Formats};

pub const FORMATS: Formats = Formats {
    disks: &[DiskFormat {
        title: "an Atari disk image",
        signatures: &[(0, disk::SIGNATURE)],
        suffixes: &["atr", "xfd"],
        takes_any_suffix: false,
        open: |_, image| disk::open(&image),
    }],
    character_set: Some(&CHARACTER_SET),
    ..Formats::NONE
};

pub const ATASCII: Encoding = Encoding::Computer(&CHARACTER_SET);

const CHARACTER_SET: CharacterSet = CharacterSet {
    title: "ATASCII",
    name: Some("atascii"),
    letter: atascii::letter,
    code: atascii::code,
    recognises: atascii::is_atascii,
    line_ends: [atascii::END_OF_LINE; 2],
    ends_at_zero: false,
    system: &disk::ATARI_DOS,
    evidence: "it is text in ATASCII",
};
