//! The Amiga's floppy disks, IFF pictures and Workbench icons.

mod disk;
pub mod icon;
pub mod ilbm;

use crate::machine::PictureFormat;
use crate::storage::{DiskFormat, Formats};

pub const FORMATS: Formats = Formats {
    disks: &[DiskFormat {
        title: "an Amiga disk image",
        signatures: &[(0, b"DOS")],
        suffixes: &["adf", "adz"],
        takes_any_suffix: false,
        open: disk::open,
    }],
    ..Formats::NONE
};

pub const PICTURES: &[PictureFormat] =
    &[PictureFormat { suffixes: &["iff", "ilbm"], encode: |picture| ilbm::Ilbm::of(picture).encode((1, 1)) }];
