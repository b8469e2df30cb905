//! The examples that we ship, and the look of the desktop.

use crate::image::{Image, assert_golden};
use crate::sound::Sound;
use crate::support::Folder;

/// Runs an example with some events, and leaves its picture in `shot.png` and its sound in `sound.wav`.
fn play(example: &str, events: &str) -> Folder {
    let folder = Folder::new();
    folder.write("events", events);
    let path = format!("{}/examples/{example}", env!("CARGO_MANIFEST_DIR"));
    let outputs = ["--screenshot", "shot.png", "--audio", "sound.wav"];
    let finished = folder.run(&[&["run", &path, "--events", "events", "--timeout", "60"], &outputs[..]].concat(), "");
    assert_eq!((finished.status, &*finished.stderr), (0, ""));
    folder
}

#[test]
fn rosette_is_drawn_in_twelve_colours() {
    let picture = Image::read(&play("power/Rosette", "").path("shot.png"));
    let colours: std::collections::HashSet<u32> = picture.pixels[640 * 12..].iter().copied().collect();
    assert_eq!(colours.len(), 13);
}

#[test]
fn paint_with_each_tool() {
    let drag = |from: &str, to: &str| format!("move {from}\ndown\nwait 0.1\nmove {to}\nwait 0.1\nup\nwait 0.1\n");
    let events = [
        "key 5\nclick 30 100\n",
        &drag("160 330", "300 250"),
        "click 50 298\nclick 30 185\n",
        &drag("300 250", "600 340"),
        "click 50 325\nclick 75 45\n",
        &drag("450 120", "520 170"),
        "click 50 350\nclick 30 130\nclick 450 120\n",
    ];
    assert_golden(&play("power/Paint", &events.concat()).path("shot.png"), "paint");
}

#[test]
fn gears_obeys_its_menus_and_checks_them() {
    let events = "wait 9\nmenu 1 2\nmenu 2 3 3\nmenu 1 1\nwait 9\nmove 100 5\ndown right\nmove 100 41\nwait 0.1";
    assert_golden(&play("power/Gears", events).path("shot.png"), "gears");
}

#[test]
fn round_begins_on_the_left_and_brings_in_the_right() {
    let sound = Sound::read(&play("power/Round", "").path("sound.wav"));
    assert_eq!(sound.seconds().round(), 25.0);
    sound.assert_pitches(0.05..0.35, [392.0, 0.0]);
    sound.assert_pitches(3.6..3.9, [494.0, 392.0]);
}

#[test]
fn whirlpool_turns_without_drawing() {
    let folder = play("power/Whirlpool", "wait 5\nscreenshot early.png\nwait 0.3\nclick 50 50");
    let [early, late] = ["early.png", "shot.png"].map(|name| Image::read(&folder.path(name)));
    let (before, after) = (early.at(200, 150), late.at(200, 150));
    assert_ne!(before, after);
    assert!((320 * 11..320 * 200).all(|at| (early.pixels[at] == before) == (late.pixels[at] == after)));
}

#[test]
fn bricks_loses_a_brick_to_a_serve() {
    let events = "wait 1\nscreenshot wall.png\nstick 0 0 1\nwait 0.1\nstick 0 0 0\nwait 3\nquit";
    let folder = play("power/Bricks", events);
    let blue = |name| Image::read(&folder.path(name)).count(0x3399FF) / (19 * 7);
    assert_eq!([blue("wall.png"), blue("shot.png")], [15, 14]);
}

#[test]
fn tree_has_a_trunk_and_leaves() {
    let picture = Image::read(&play("ucb/tree.lg", "").path("shot.png"));
    assert_eq!(picture.at(410, 400), 0x9B603B);
    assert!(picture.count(0x64A240) > 1000);
}

#[test]
fn garden_in_six_colours() {
    assert_golden(&play("apple/GARDEN.LOGO", "").path("shot.png"), "garden");
}

#[test]
fn jumble_scores_less_after_a_hint() {
    let (folder, path) = (Folder::new(), concat!(env!("CARGO_MANIFEST_DIR"), "/examples/apple/JUMBLE.LOGO"));
    let play = |typed: &str| folder.run(&["run", "--seed", "1", path], typed).stdout;
    let given_up = play(&"\n".repeat(15));
    let secret =
        given_up.lines().find_map(|line| line.strip_prefix(">IT WAS ").or(line.strip_prefix("IT WAS "))).unwrap();
    assert!(given_up.contains("YOU SCORED 0 POINTS."));
    assert!(play(&format!("\n{}\n{}", secret.to_lowercase(), "\n".repeat(10))).contains("YOU SCORED 4 POINTS."));
}

#[test]
fn chase_eats_unless_it_is_steered_away() {
    let (folder, path) = (Folder::new(), concat!(env!("CARGO_MANIFEST_DIR"), "/examples/apple/CHASE.LOGO"));
    let eats = |first: &str| {
        folder.write("events", format!("{first}\nwait 2\nkey q"));
        folder.run(&["run", path, "--events", "events"], "").stdout.contains("TIME 0 EATEN 1")
    };
    assert_eq!(["key x", "key left", "key l"].map(eats), [true, false, false]);
}

#[test]
fn the_workbench() {
    let folder = Folder::new();
    let typed = [
        "make \"w ( openwindow @0 31 [ Turtle ] 380 60 240 120 )",
        "make \"t openturtle :w repeat 18 [ fd 14 rt 100 ]",
        "repeat 2 [",
        "pr \"Hello! ]",
        "pr first [ ]",
    ];
    folder.write("events", typed.map(|line| format!("type {line}\nkey return\n")).concat() + "type half a line");
    assert_eq!(folder.run(&["repl", "--events", "events", "--virtual-time", "--screenshot", "shot.png"], "").status, 0);
    assert_golden(&folder.path("shot.png"), "workbench");
}

#[test]
fn the_canvas() {
    let folder = Folder::new();
    let code = "setbg 1 pu setxy -300 0 pd setpensize 9 setpc 6 arc 270 80 setpensize 1 setpc 7 \
        pu setxy -120 -60 pd filled 4 [repeat 5 [fd 140 rt 144]] \
        pu setxy 80 -60 pd repeat 4 [fd 120 rt 90] pu setxy 90 0 setpc 2 fill setpc 0 label \"filled \
        setpensize 12 setpc 7 px setx 260 pe setpensize 4 setxy 60 -70 \
        ppt setpensize 1 setpenpattern [255] setxy 300 100 setxy 500 250 \
        pu setxy -300 150 setlabelheight 32 setpc 14 label [Berkeley Logo]";
    assert_eq!(folder.run(&["run", "--dialect", "ucb", "-e", code, "--screenshot", "shot.png"], "").status, 0);
    assert_golden(&folder.path("shot.png"), "canvas");
}
