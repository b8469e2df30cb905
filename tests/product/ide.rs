//! The menu, the editor and the debugger, under Xvfb with the real mouse and keys.

use crate::disk_images::{dos, high_bits};
use crate::process::eventually;
use crate::support::{DIALECTS, Folder};
use crate::x11::{Desktop, Window};

const EDITOR: (usize, usize) = (780, 750);
const DEBUGGERS_PROMPT: (usize, usize) = (150, 678);
/// Berkeley Logo's colour for a picked line.
const MARKER: u32 = 0xE8_C040;
const TREE: &str = "to tree :size :depth
  if :depth = 0 [stop]
  fd :size
  lt 30 tree :size * 0.7 :depth - 1
  rt 60 tree :size * 0.7 :depth - 1
  lt 30 pu bk :size pd
end
";

/// Opens the debugger from the menu, on the file that is loaded.
fn open_debugger(desktop: &Desktop, window: &Window) -> Window {
    desktop.keys(window, &["F10", "d", "Return"]);
    desktop.window("^Editor", 820)
}

/// Waits until the line at a height of the editor is pointed at, or no longer is.
fn await_pointed(desktop: &Desktop, editor: &Window, y: usize, is_pointed: bool) {
    desktop.await_contrast(editor, [(740, y), (740, 380)], is_pointed);
}

fn berkeley(program: &str) -> (Desktop, Window) {
    let folder = Folder::new();
    folder.write("program.lg", program);
    let desktop = Desktop::open(folder, &["--dialect", "ucb", "program.lg"]);
    let window = desktop.window("^Berkeley Logo", 0);
    // The offer of its procedures shows that the file has been loaded.
    desktop.await_contrast(&window, [(410, 170), (10, 170)], true);
    (desktop, window)
}

#[test]
fn a_program_is_opened_from_a_disk_by_the_menu() {
    let folder = Folder::new();
    let star = high_bits("TO STAR :SIZE\nLOAD \"COLOUR\nREPEAT 5 [FD :SIZE RT 144]\nEND\n");
    folder.write("games.dsk", dos(&[("COLOUR.LOGO", 0, high_bits("SETPC 4\n")), ("STAR.LOGO", 0, star)]));
    let mut desktop = Desktop::open(folder, &[]);
    let workbench = desktop.window("^Workbench", 0);
    desktop.await_pixel(&workbench, (20, 130), 0xAA_AAAA);
    eventually("the prompt", || (desktop.monitor().at(23, 116) == 0x66_88BB).then_some(()));
    desktop.mouse(&workbench, (100, 60), &["click", "3"]);
    desktop.assert_window(&workbench, (640, 400), "menu");
    desktop.click(&workbench, (150, 75));
    desktop.click(&workbench, (150, 71));
    desktop.mouse(&workbench, (150, 115), &[]);
    // The title is left out, because it has the folder's name.
    desktop.assert_below(&workbench, 36, (640, 364), "disk");
    desktop.click(&workbench, (150, 115));
    let apple = desktop.window("^Apple Logo", 0);
    desktop.await_pixel(&apple, (296, 112), 0xFF_FFFF);
    desktop.click(&apple, (170, 155));
    desktop.await_pixel(&apple, (16 + 2 * 139, 16 + 2 * 60), 0xFF_6A3C);

    desktop.crash_and_start(&["--dialect", "ucb"]);
    desktop.keys(&desktop.window("^Berkeley Logo", 0), &["F10", "Down", "Right", "Return"]);
    desktop.await_pixel(&desktop.window("^Apple Logo", 0), (296, 112), 0xFF_FFFF);
}

#[test]
fn an_error_leads_to_its_line_where_it_is_marked_and_mended() {
    let (desktop, window) =
        berkeley("; Red\r\nto square :side\r\n  setpc 4\r\n  repeat 4 [forwrd :side rt 90]\r\nend\r\n");
    desktop.enter(&window, "square 100");
    desktop.await_contrast(&window, [(410, 28), (10, 28)], true);
    desktop.click(&window, (410, 40));
    let editor = desktop.window("^Editor: program.lg", 820);
    desktop.assert_window(&editor, EDITOR, "editor");
    desktop.mouse(&editor, (190, 105), &["click", "--repeat", "2", "--delay", "20", "1"]);
    desktop.type_text(&editor, "forw\t");
    desktop.keys(&editor, &["ctrl+z", "ctrl+y", "ctrl+s", "F5"]);
    eventually("the saved file", || {
        desktop.await_file("program.lg").contains("[forward :side rt 90]\r\n").then_some(())
    });
    desktop.await_contrast(&editor, [(390, 240), (20, 450)], true);
    desktop.enter(&window, "square 100");
    desktop.await_pixel(&window, (460, 115), 0xFF_0000);
    assert!(desktop.find("^Editor").is_some());
}

#[test]
fn the_program_stops_at_a_breakpoint_and_an_input_is_read() {
    let (desktop, window) = berkeley(TREE);
    let editor = open_debugger(&desktop, &window);
    desktop.click(&editor, (12, 86));
    desktop.enter(&window, "tree 80 3");
    await_pointed(&desktop, &editor, 86, true);
    for (key, y) in [("F8", 105), ("F7", 105), ("F7", 48 + 19), ("F5", 86)] {
        desktop.keys(&editor, &[key]);
        await_pointed(&desktop, &editor, y, true);
    }
    desktop.click(&editor, DEBUGGERS_PROMPT);
    desktop.enter(&editor, "make \"seen :size savel [[] [seen]] \"seen print :depth");
    assert!(desktop.await_file("seen").contains("56"));
    desktop.assert_window(&editor, EDITOR, "breakpoint");
    desktop.click(&editor, (12, 86));
    desktop.keys(&editor, &["shift+F8"]);
    await_pointed(&desktop, &editor, 124, true);
}

#[test]
fn a_branch_of_a_tree_leads_to_the_line_that_drew_it_and_the_slider_undraws_it() {
    let (desktop, window) = berkeley(TREE);
    let editor = open_debugger(&desktop, &window);
    desktop.enter(&window, "tree 80 4");
    let (left_branch, right_branch) = ((396, 111), (424, 111));
    desktop.await_pixel(&window, right_branch, 0xFF_FFFF);
    eventually("the picked branch", || {
        desktop.click(&window, (right_branch.0 + 2, right_branch.1 + 1));
        (desktop.pixel(&window, right_branch) == MARKER).then_some(())
    });
    desktop.mouse(&editor, (400, 380), &[]);
    desktop.assert_window(&window, (1600, 750), "who-drew-it");
    desktop.mouse(&editor, (560, 708), &["mousedown", "1"]);
    desktop.mouse(&editor, (250, 708), &["mouseup", "1"]);
    desktop.await_pixel(&window, right_branch, 0);
    desktop.await_pixel(&window, left_branch, 0xFF_FFFF);
    desktop.keys(&editor, &["ctrl+d"]);
    desktop.await_pixel(&window, right_branch, 0xFF_FFFF);
}

#[test]
fn every_dialect_pauses_in_a_typed_procedure_and_has_a_prompt_there() {
    for dialect in DIALECTS {
        let folder = Folder::new();
        let program = match dialect {
            "power" => "make \"keep [ procedure [ [ :size ] ]\n  make \"got :size ]\n",
            "msw-early" => "to keep :size\n  make \"got :size\nend\n",
            _ => "TO KEEP :SIZE\n  MAKE \"GOT :SIZE\nEND\n",
        };
        folder.write("program", program);
        let desktop = Desktop::open(folder, &["--dialect", dialect, "program"]);
        let title = if dialect.starts_with("msw") { "^MswLogo Screen" } else { " - powerlogo" };
        let editor = open_debugger(&desktop, &desktop.window(title, 0));
        desktop.keys(&editor, &["Down", "F9"]);
        desktop.click(&editor, DEBUGGERS_PROMPT);
        desktop.enter(&editor, "keep 1");
        await_pointed(&desktop, &editor, 64, true);
        desktop.enter(&editor, "make \"size 1984");
        desktop.keys(&editor, &["F5"]);
        await_pointed(&desktop, &editor, 64, false);
        desktop.enter(&editor, "setdialect \"ucb");
        desktop.enter(&desktop.window("^Berkeley Logo", 0), "savel [[] [got]] \"../work/got");
        assert!(desktop.await_file("got").contains("1984"), "{dialect}");
    }
}

#[test]
fn the_editor_stays_open_while_the_prompt_runs_what_it_has_loaded() {
    let desktop = Desktop::open(Folder::new(), &["--dialect", "msw"]);
    let (screen, commander) = (desktop.window("^MswLogo Screen", 0), desktop.window("^Commander", 780));
    desktop.enter(&commander, "edit \"paint");
    let editor = desktop.window("^Editor: paint", 820);
    desktop.keys(&editor, &["End", "Return"]);
    desktop.type_text(&editor, "setsc 4");
    desktop.keys(&editor, &["F5"]);
    eventually("the text to be loaded", || desktop.find("^Editor: paint - "));
    desktop.enter(&commander, "paint");
    desktop.await_pixel(&screen, (100, 100), 0xFF_0000);
    desktop.keys(&editor, &["ctrl+r", "4", "Tab", "2", "Return", "Escape", "Escape"]);
    eventually("the editor to close", || desktop.find("^Editor").is_none().then_some(()));
    desktop.enter(&commander, "paint");
    desktop.await_pixel(&screen, (100, 100), 0x00_FF00);
}

#[test]
fn the_menu_saves_the_workspace_the_picture_and_a_film_and_a_program_asks_for_a_file() {
    let desktop = Desktop::open(Folder::new(), &["--dialect", "msw"]);
    let screen = desktop.window("^MswLogo Screen", 0);
    let save = |keys: &[&str], name: &str| {
        desktop.keys(&screen, &[&["F10"], keys, &["Return"]].concat());
        desktop.enter(&screen, name);
    };
    save(&["f"], "film");
    eventually("the title", || desktop.find("filming"));
    desktop.enter(&screen, "setsc 4 make \"name dialogfileopen \"*.txt setsc 2");
    desktop.await_pixel(&screen, (20, 100), 0xFF_0000);
    desktop.await_contrast(&screen, [(20, 200), (400, 200)], true);
    desktop.enter(&screen, "chosen.txt");
    desktop.await_pixel(&screen, (20, 100), 0x00_FF00);
    save(&["s"], "work.lgo");
    assert!(desktop.await_file("work.lgo").contains("chosen.txt"));
    save(&["s", "s"], "picture");
    desktop.keys(&screen, &["F10", "f", "Return"]);
    for name in ["picture.png", "film.gif"] {
        assert_eq!(eventually(name, || image::open(desktop.folder.path(name)).ok()).width(), 1000);
    }
}
