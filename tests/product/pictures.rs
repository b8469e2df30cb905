//! IFF pictures, held against netpbm, and icons.

use crate::image::Image;
use crate::support::Folder;
use std::process::Command;

/// Runs a pipeline of netpbm programs, and gives what it writes.
fn netpbm(folder: &Folder, pipeline: &str) -> Vec<u8> {
    let output = Command::new("sh").args(["-c", pipeline]).current_dir(folder.path("")).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    output.stdout
}

/// A picture of the size of a low-resolution screen, as netpbm reads it.
fn as_netpbm_reads(folder: &Folder, file: &str) -> Vec<u32> {
    let ppm = netpbm(folder, &format!("ilbmtoppm {file} | pamdepth 255"));
    assert!(ppm.starts_with(b"P6\n320 200\n"));
    ppm[ppm.len() - 320 * 200 * 3..].chunks(3).map(|rgb| u32::from_be_bytes([0, rgb[0], rgb[1], rgb[2]])).collect()
}

/// What a bare screen shows after some code, which finds the window in `w`.
fn shown(folder: &Folder, screen: &str, code: &str) -> Vec<u32> {
    let open =
        format!("make \"s ( openscreen {screen} ) ( intuition 7 :s 0 ) make \"w ( openwindow :s 64 [ ] 0 0 320 200 )");
    let finished = folder.run(&["run", "--seed", "1", "-e", &open, "-e", code, "--screenshot", "shot.png"], "");
    assert_eq!((finished.status, &*finished.stderr), (0, ""));
    Image::read(&folder.path("shot.png")).pixels
}

#[test]
fn netpbm_reads_what_we_save_at_every_depth() {
    let paint = "make \"p 0 repeat 32 [ setrgb :s :p ( list * 2 random 8 * 2 random 8 * 2 random 8 ) inc \"p ]
        repeat 400 [ setpen :w random 256 ellipse :w random 320 random 200 random 40 random 40 ]
        saveimage :w \"picture";
    for depth in 1..=8 {
        let folder = Folder::new();
        let picture = shown(&folder, &format!("0 {depth}"), paint);
        assert!(picture == as_netpbm_reads(&folder, "picture"), "depth {depth}");
        assert!(picture == shown(&folder, &format!("0 {depth}"), "loadimage :w \"picture"), "depth {depth}");
    }
    let folder = Folder::new();
    assert!(shown(&folder, "4 6", paint) == shown(&folder, "4 6", "loadimage :w \"picture"), "half-brite");
}

/// 24 colours that an Amiga can show, in runs and in single pixels.
fn write_source(folder: &Folder) {
    let pixel =
        |at: usize| [at / 320 / 50 * 5, at % 320 / 110 * 7, at % 2 * (at / 320 % 2) * 15].map(|part| part as u8 * 17);
    folder.write("source.ppm", [b"P6\n320 200\n255\n".to_vec(), (0..320 * 200).flat_map(pixel).collect()].concat());
}

#[test]
fn we_read_what_netpbm_writes() {
    for options in ["-compress", "-nocompress", "-ham6", "-24force", "-fixplanes 8"] {
        let folder = Folder::new();
        write_source(&folder);
        netpbm(&folder, &format!("ppmtoilbm {options} source.ppm > picture"));
        let (ours, theirs) = (shown(&folder, "0 8", "loadimage :w \"picture"), as_netpbm_reads(&folder, "picture"));
        // The Amiga has the upper four bits of each part.
        assert!(ours.iter().zip(theirs).all(|(ours, theirs)| (ours ^ theirs) & 0xF0F0F0 == 0), "{options}");
    }
}

#[test]
fn a_damaged_picture_loads_or_is_a_catchable_error() {
    let folder = Folder::new();
    write_source(&folder);
    let whole = netpbm(&folder, "ppmtoilbm source.ppm");
    let mut random = fastrand::Rng::with_seed(1994);
    for number in 1..=300 {
        let mut bytes = whole.clone();
        match number % 3 {
            0 => bytes.truncate(random.usize(..whole.len())),
            1 => (0..3).for_each(|_| bytes[random.usize(..64)] = random.u8(..)),
            _ => (0..20).for_each(|_| bytes[random.usize(..whole.len())] = random.u8(..)),
        }
        folder.write(&format!("p{number}"), bytes);
    }
    let code = "make \"w openwindow ( openscreen 0 5 ) make \"n 0 make \"loaded 0
        repeat 300 [ inc \"n catch \"error [ loadimage :w word \"p :n inc \"loaded ] ] pr >>= 1 250 :loaded";
    let finished = folder.run(&["run", "--timeout", "60", "-e", code], "");
    assert_eq!((finished.status, &*finished.stdout), (0, "true\n"));
}

#[test]
fn an_icon_is_a_project_with_its_tool_and_types() {
    let folder = Folder::new();
    folder.run(&["run", "-e", "( saveicon \"game \"SYS:LOGO [ SPEED=3 QUIET ] )"], "");
    let icon = std::fs::read(folder.path("game.info")).unwrap();
    assert_eq!((&icon[..4], icon[48]), (&[0xE3, 0x10, 0, 1][..], 4));
    assert!(icon.ends_with(b"\0\0\0\x09SYS:LOGO\0\0\0\0\x0C\0\0\0\x08SPEED=3\0\0\0\0\x06QUIET\0"));
}
