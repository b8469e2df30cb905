//! An Amiga's screens, stacked.

use crate::image::Image;
use crate::process::eventually;
use crate::support::Folder;
use crate::x11::Desktop;

const RED: u32 = 0xFF0000;
const GREY: u32 = 0xAAAAAA;
const RED_SCREEN: &str = "make \"s ( openscreen 0 2 [ Red ] ) setrgb :s 0 [ 15 0 0 ]";
const PULL_WORKBENCH: &str = "( intuition 1 @0 0 150 ) intuition 6 @0";

#[test]
fn a_screenshot_shows_what_is_behind_a_screen_that_is_pulled_down() {
    let folder = Folder::new();
    folder.run(&["run", "--screenshot", "shot.png", "-e", RED_SCREEN, "-e", PULL_WORKBENCH], "");
    let shot = Image::read(&folder.path("shot.png"));
    assert_eq!((shot.width, shot.height, shot.at(600, 149), shot.at(600, 180)), (640, 200, RED, GREY));
}

#[test]
fn a_screen_is_dragged_down_by_its_bar() {
    let folder = Folder::new();
    folder.write("program", RED_SCREEN);
    let desktop = Desktop::open(folder, &["--screens", "one", "--dialect", "power", "program"]);
    let monitor = desktop.window("^Workbench", 0);
    desktop.await_pixel(&monitor, (600, 100), RED);
    desktop.mouse(&monitor, (300, 10), &["mousedown", "1"]);
    desktop.mouse(&monitor, (300, 210), &["mouseup", "1"]);
    desktop.await_pixel(&monitor, (600, 100), GREY);
    desktop.await_pixel(&monitor, (600, 300), RED);
    assert!(desktop.find("^Red").is_none());
    // The View menu, of the Workbench that now shows, gives each screen its own window again.
    for place in [(215, 10), (215, 52)] {
        desktop.mouse(&monitor, place, &["click", "1"]);
    }
    desktop.window("^Red", 700);
}

#[test]
fn windows_follow_their_screens_straight_after_an_opening() {
    let desktop = Desktop::open(Folder::new(), &[]);
    let workbench = desktop.window("^Workbench", 0);
    desktop.enter(&workbench, &format!("{RED_SCREEN} {PULL_WORKBENCH}"));
    // The new window opens where the Workbench's, once it has moved down, covers part of it.
    let overlap = || Some(desktop.monitor()).map(|monitor| (monitor.at(600, 250), monitor.at(600, 500)));
    eventually("the Workbench in front", || overlap().filter(|&pixels| pixels == (RED, GREY)));
}
