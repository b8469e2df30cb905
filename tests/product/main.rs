//! Tests of the binary as people and scripts use it.

#[path = "../support/mod.rs"]
mod support;

mod apple;
mod archives;
mod atari;
mod author;
mod boundaries;
mod check;
mod collector_images;
mod collectors;
mod command_line;
mod convert;
#[cfg(all(feature = "desktop", target_os = "linux"))]
mod desktop;
mod disk_images;
mod disks;
mod durability;
mod embedding;
mod encodings;
mod examples;
mod files;
mod films;
#[cfg(all(feature = "desktop", target_os = "linux"))]
mod ide;
mod image;
mod limits;
#[cfg(all(feature = "desktop", target_os = "linux"))]
mod looks;
mod lsp;
mod mixing;
#[cfg(all(feature = "desktop", target_os = "linux"))]
mod mswlogo;
mod native;
mod newcomer;
mod old_files;
mod pictures;
#[cfg(unix)]
mod ports;
mod process;
mod robustness;
#[cfg(target_os = "linux")]
mod safety;
mod screens;
mod serial;
mod sound;
mod startup;
mod terrapin;
mod x11;
