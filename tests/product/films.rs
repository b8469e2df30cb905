//! `--record` and `--show-turtles`.

use crate::image::Image;
use crate::support::{DIALECTS, Folder};

/// How long a frame is shown, and the picture that it leaves.
type Frame = (u16, Vec<u8>);

/// A film's size, and its frames.
fn film(folder: &Folder, arguments: &[&str]) -> ((usize, usize), Vec<Frame>) {
    let finished = folder.run(&[&["run", "--virtual-time", "--record", "film.gif"], arguments].concat(), "");
    assert_eq!((finished.status, &*finished.stderr), (0, ""), "{arguments:?}");
    let mut options = gif::DecodeOptions::new();
    options.set_color_output(gif::ColorOutput::RGBA);
    let mut reader = options.read_info(std::fs::File::open(folder.path("film.gif")).unwrap()).unwrap();
    let (width, height) = (usize::from(reader.width()), usize::from(reader.height()));
    let (mut shown, mut frames) = (vec![0; 4 * width * height], Vec::new());
    while let Some(frame) = reader.read_next_frame().unwrap() {
        for (y, row) in (usize::from(frame.top)..).zip(frame.buffer.chunks(4 * usize::from(frame.width))) {
            shown[4 * (y * width + usize::from(frame.left))..][..row.len()].copy_from_slice(row);
        }
        frames.push((frame.delay, shown.clone()));
    }
    ((width, height), frames)
}

#[test]
fn a_film_goes_by_the_programs_clock_and_ends_as_the_screenshot_does() {
    let folder = Folder::new();
    let code = "pu wait 60 fd 50 wait 30 pd rt 90 fd 50";
    let (size, frames) = film(&folder, &["--dialect", "ucb", "--show-turtles", "--screenshot", "end.png", "-e", code]);
    assert_eq!((size, frames.iter().map(|frame| frame.0).collect::<Vec<_>>()), ((821, 431), vec![100, 48, 200]));
    let last: Vec<u32> = frames[2].1.chunks(4).map(|rgba| u32::from_be_bytes([0, rgba[0], rgba[1], rgba[2]])).collect();
    assert!(last == Image::read(&folder.path("end.png")).pixels);
}

#[test]
fn every_dialect_films_its_turtle() {
    for dialect in DIALECTS {
        let code = if dialect == "msw-early" { "pu; repeat 30 [fd 1]" } else { "pu repeat 30 [ fd 1 ]" };
        let options = ["--dialect", dialect, "--speed", "200", "-w", "99", "-h", "99", "-e", code];
        assert!(film(&Folder::new(), &options).1.len() >= 5, "{dialect}");
    }
}

#[test]
fn turtles_are_in_a_screenshot_only_if_they_are_asked_for() {
    for dialect in ["power", "ucb", "msw"] {
        let folder = Folder::new();
        let shot = |more: &[&str]| {
            folder.run(&[&["run", "--dialect", dialect, "--screenshot", "shot.png", "-e", "fd 0"], more].concat(), "");
            Image::read(&folder.path("shot.png"))
        };
        assert!(shot(&[]) != shot(&["--show-turtles"]), "{dialect}");
    }
}

#[test]
fn a_film_that_cannot_be_saved_is_refused_before_the_program_runs() {
    for name in ["film.mp4", "nowhere/film.gif"] {
        let finished = Folder::new().run(&["run", "--record", name, "-e", "print 1"], "");
        assert_eq!((finished.status, &*finished.stdout, finished.stderr.contains(name)), (2, "", true));
    }
}
