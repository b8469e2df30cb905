//! Real windows under Xvfb, with the real keyboard and mouse.

use crate::process::eventually;
use crate::support::Folder;
use crate::x11::Desktop;

const RED: u32 = 0xFF0000;
const BLUE: u32 = 0x6688BB;

#[test]
fn a_mouse_demon_draws_with_three_turtles_in_two_windows() {
    let mut desktop = Desktop::open(Folder::new(), &[]);
    let workbench = desktop.window("Workbench", 0);
    desktop.enter(&workbench, "make \"s ( openscreen 3 3 [ Pair ] )");
    let screen = desktop.window("Pair", 700);
    for line in [
        "setrgb :s 4 [ 15 0 0 ]",
        "make \"a ( openwindow :s 15 [ A ] 0 20 300 300 )",
        "make \"b ( openwindow :s 15 [ B ] 320 20 300 300 )",
        "make \"t ( list ( openturtle :a 1 1 ) ( openturtle :b 1 1 ) ( openturtle :b 1 1 150 150 90 ) )",
        "whenmouse [",
        "make \"m getmouse settpn 4 0 fd 40 writepixel first :m item 2 :m item 3 :m ]",
        "rectfill :a 20 20 30 30 while [ true ] [ ]",
    ] {
        desktop.enter(&workbench, line);
    }
    desktop.await_pixel(&screen, (25, 45), 0x000000);
    assert_eq!(desktop.monitor().count(RED), 0);

    desktop.mouse(&screen, (400, 250), &["click", "1"]);
    desktop.await_pixel(&screen, (400, 250), 0x000000);
    for end_of_line in [(150, 130), (470, 130), (510, 170)] {
        desktop.await_pixel(&screen, end_of_line, RED);
    }
    assert_eq!(desktop.monitor().count(RED), 3 * 41 - 1);

    desktop.keys(&screen, &["ctrl+g"]);
    desktop.enter(&workbench, "closescreen :s");
    eventually("the screen closes", || desktop.find("Pair").is_none().then_some(()));
    desktop.enter(&workbench, "quit");
    assert_eq!(desktop.await_exit(), Some(0));
}

#[test]
fn windows_drag_and_close() {
    let folder = Folder::new();
    folder.write("setup", "make \"w ( openwindow @0 135 [ ] 560 20 80 50 )");
    let desktop = Desktop::open(folder, &["setup"]);
    let workbench = desktop.window("Workbench", 0);
    desktop.await_pixel(&workbench, (600, 50), BLUE);
    desktop.mouse(&workbench, (600, 50), &["mousedown", "1"]);
    desktop.mouse(&workbench, (600, 250), &["mouseup", "1"]);
    desktop.await_pixel(&workbench, (600, 250), BLUE);
    desktop.mouse(&workbench, (563, 250), &["click", "1"]);
    desktop.await_pixel(&workbench, (600, 250), 0xAAAAAA);
}

#[test]
fn editing_keys_history_and_paste() {
    let desktop = Desktop::open(Folder::new(), &[]);
    let workbench = desktop.window("Workbench", 0);
    desktop.type_text(&workbench, "xake \"w \"ac junk");
    desktop.keys(
        &workbench,
        &["Left", "Left", "Left", "Left", "Left", "ctrl+k", "Left", "b", "shift+Left", "Delete", "m", "Return"],
    );
    desktop.enter(&workbench, "make \"w word :w \"!");
    desktop.keys(&workbench, &["Up", "Return"]);
    let _clipboard = desktop
        .set_clipboard("UTF8_STRING", "make \"f open \"out\nfprint :f [\né ] fprint :f :w close :f\n".as_bytes());
    desktop.keys(&workbench, &["ctrl+v"]);
    eventually("the file", || (std::fs::read(desktop.folder.path("out")).ok()? == b"\xE9\nabc!!\n").then_some(()));
}

#[test]
fn the_canvas_asks_before_a_program_goes_outside() {
    let folder = Folder::new();
    folder.write("../outside", "setpc 4 fd 100");
    let desktop = Desktop::open(folder, &["--dialect", "ucb"]);
    let canvas = desktop.window("Berkeley", 0);
    let load = "catch \"error [load \"../outside] make \"e error if not emptyp :e [savel [[] [e]] \"refused]";
    let answer = |stray: &str, key| {
        desktop.enter(&canvas, load);
        desktop.await_pixel(&canvas, (410, 280), 0xAAAAAA);
        desktop.type_text(&canvas, stray);
        // A key counts only once the keyboard has been still.
        eventually("the answer", || {
            std::thread::sleep(std::time::Duration::from_millis(700));
            (desktop.monitor().at(410, 280) != 0xAAAAAA).then_some(()).or_else(|| {
                desktop.keys(&canvas, &[key]);
                None
            })
        });
    };
    answer("edall yes", "Return");
    assert!(desktop.await_file("refused").contains("--allow"));
    answer("", "alt+y");
    desktop.await_pixel(&canvas, (410, 115), RED);
}

#[test]
fn menus_are_picked_with_either_button_or_with_alt() {
    let folder = Folder::new();
    let program = "make \"w openwindow ( openscreen 3 2 [ Menus ] )
        setmenu :w [ First [ One ] [ Ghost G ] [ More [ Near ] [ Far ] ] Second [ Key K ] ]
        ( intuition 3 :w 1 2 0 )
        make \"n 0
        whenmenu [ inc \"n make \"f open word \"pick :n fprint :f bf getmenu close :f ]
        rectfill :w 300 300 310 310
        while [ true ] [ ]";
    folder.write("program", program);
    let desktop = Desktop::open(folder, &["program"]);
    let screen = desktop.window("Menus", 700);
    desktop.await_pixel(&screen, (305, 305), 0x000000);

    desktop.mouse(&screen, (20, 5), &["mousedown", "3"]);
    desktop.mouse(&screen, (20, 36), &[]);
    desktop.mouse(&screen, (110, 36), &[]);
    desktop.mouse(&screen, (110, 47), &["mouseup", "3"]);
    assert_eq!(desktop.await_file("pick1"), "1 3 2\n");

    desktop.mouse(&screen, (20, 5), &["mousedown", "3"]);
    desktop.mouse(&screen, (20, 26), &["mouseup", "3"]);
    desktop.keys(&screen, &["alt+g"]);
    desktop.mouse(&screen, (20, 5), &["click", "1"]);
    desktop.mouse(&screen, (20, 16), &["click", "1"]);
    assert_eq!(desktop.await_file("pick2"), "1 1 0\n");

    desktop.keys(&screen, &["alt+k"]);
    assert_eq!(desktop.await_file("pick3"), "2 1 0\n");
}

#[test]
fn a_procedure_is_edited_and_quitting_asks_until_it_is_saved() {
    let mut desktop = Desktop::open(Folder::new(), &[]);
    let workbench = desktop.window("Workbench", 0);
    let is_shown = |colour| desktop.await_pixel(&workbench, (600, 300), colour);
    desktop.enter(&workbench, "setrgb @0 0 [ 0 15 0 ] ed \"greet setrgb @0 0 [ 15 0 0 ]");
    is_shown(0x00FF00);
    let editor = desktop.window("^Editor", 820);
    desktop.keys(&editor, &["ctrl+a"]);
    desktop.type_text(&editor, "make \"greet [ procedure [ ] op \"hello ]");
    desktop.keys(&editor, &["Escape"]);
    is_shown(RED);

    // The last item of the LOGO menu is Quit.
    let quit = || {
        desktop.mouse(&workbench, (20, 11), &["click", "1"]);
        desktop.mouse(&workbench, (20, 172), &["click", "1"]);
    };
    let before = desktop.monitor().count(RED);
    quit();
    eventually("the question", || (desktop.monitor().count(RED) + 5000 < before).then_some(()));
    desktop.keys(&workbench, &["Escape"]);
    desktop.enter(&workbench, "save filerequest \"greet");
    desktop.enter(&workbench, "kept");
    assert!(desktop.await_file("kept").contains("op \"hello"));
    quit();
    assert_eq!(desktop.await_exit(), Some(0));
}

#[test]
fn the_arrow_keys_are_the_joystick() {
    let folder = Folder::new();
    folder.write("program", "while [ not = stick [ -1 1 1 ] ] [ wait 0.01 ] quit");
    let mut desktop = Desktop::open(folder, &["program"]);
    desktop.keys(&desktop.window("Workbench", 0), &["Shift_L"]);
    desktop.xdotool(&["keydown", "Left", "keydown", "Down", "keydown", "space"]);
    assert_eq!(desktop.await_exit(), Some(0));
}

#[test]
fn an_apple_procedure_is_edited_and_run_in_split_screen() {
    const ORANGE: u32 = 0xFF6A3C;
    let dot = |x: usize, y: usize| (16 + 2 * x, 16 + 2 * y);
    let desktop = Desktop::open(Folder::new(), &["--dialect", "apple"]);
    let apple = desktop.window("Apple Logo", 0);
    let editor_shows = |shows: bool| desktop.await_pixel(&apple, dot(279, 191), if shows { 0xFFFFFF } else { 0 });
    desktop.enter(&apple, "ed \"bar");
    editor_shows(true);
    desktop.keys(&apple, &["ctrl+e", "Return"]);
    desktop.type_text(&apple, "setpc 4 rt 90 fd 100 junk");
    desktop.keys(&apple, &["ctrl+g"]);
    editor_shows(false);

    desktop.enter(&apple, "ed");
    editor_shows(true);
    desktop.keys(&apple, &["ctrl+v", "ctrl+n", "ctrl+e", "ctrl+b", "ctrl+b", "ctrl+b", "ctrl+b", "ctrl+k", "ctrl+c"]);
    editor_shows(false);
    desktop.enter(&apple, "bar setcursor [0 23] type char 160 (save \"kept)");
    desktop.await_pixel(&apple, dot(200, 96), ORANGE);
    assert!(desktop.await_file("KEPT.LOGO").contains("TO BAR\nSETPC 4 RT 90 FD 100\nEND\n"));
    desktop.await_pixel(&apple, dot(0, 176), 0xFFFFFF);

    desktop.keys(&apple, &["ctrl+l"]);
    desktop.await_pixel(&apple, dot(0, 176), 0);
    desktop.keys(&apple, &["ctrl+t"]);
    desktop.await_pixel(&apple, dot(200, 96), 0);
    desktop.keys(&apple, &["F12"]);
    eventually("the title tells the speed", || desktop.find("original speed"));
}

#[test]
fn a_program_that_polls_keys_is_paced_until_it_ends() {
    let desktop = Desktop::open(Folder::new(), &["--dialect", "apple"]);
    let apple = desktop.window("Apple Logo", 0);
    desktop.enter(&apple, "define \"spin [[] [if keyp [stop]] [spin]] spin");
    eventually("the title tells the speed", || desktop.find("original speed"));
    desktop.keys(&apple, &["space"]);
    eventually("the title is plain again", || desktop.find("^Apple Logo - "));
}

#[test]
fn a_dropped_program_brings_its_desktop_and_setdialect_brings_the_old_one_back() {
    let folder = Folder::new();
    folder.write("red.lgo", "setsc 4\n");
    let desktop = Desktop::open(folder, &[]);
    let workbench = desktop.window("^Workbench", 0);
    desktop.drop_file(&workbench, "red.lgo");
    let (screen, commander) = (desktop.window("^MswLogo Screen", 0), desktop.window("^Commander", 780));
    desktop.await_pixel(&screen, (100, 100), 0xFF0000);
    assert_eq!(desktop.find("^Workbench"), None);
    desktop.enter(&commander, "setdialect \"power");
    let workbench = desktop.window("^Workbench", 0);
    desktop.enter(&workbench, "make \"f open \"out fprint :f + 1 2 close :f");
    assert_eq!((desktop.await_file("out").trim(), desktop.find("^Commander")), ("3", None));
}

#[test]
fn f11_fills_the_monitor_and_goes_back() {
    let desktop = Desktop::open(Folder::new(), &[]);
    let workbench = desktop.window("^Workbench", 0);
    let _manager = desktop.start_window_manager();
    desktop.await_managed(&workbench);
    for size in ["1600x900", "640x400"] {
        desktop.keys(&workbench, &["F11"]);
        desktop.await_size(&workbench, size);
    }
}

#[test]
fn tab_completes_at_every_kind_of_prompt() {
    for (dialect, title) in
        [("ucb", "^Berkeley"), ("apple", "^Apple"), ("msw", "^Commander"), ("msw-early", "^Commander")]
    {
        let mut desktop = Desktop::open(Folder::new(), &["--dialect", dialect]);
        let window = desktop.window(title, 0);
        desktop.type_text(&window, "setdia\t \"power\r");
        desktop.enter(&desktop.window("^Workbench", 0), "quit");
        assert_eq!(desktop.await_exit(), Some(0), "{dialect}");
    }
}

#[test]
fn unsaved_procedures_and_editor_text_come_back_after_a_crash() {
    let mut desktop = Desktop::open(Folder::new(), &["--dialect", "ucb"]);
    let copies = |desktop: &Desktop| {
        let folders =
            std::fs::read_dir(desktop.folder.path("../state/powerlogo/recovery")).into_iter().flatten().flatten();
        let files = folders.flat_map(|folder| std::fs::read_dir(folder.path()).into_iter().flatten().flatten());
        files.map(|file| std::fs::read_to_string(file.path()).unwrap_or_default()).collect::<String>()
    };
    let canvas = desktop.window("^Berkeley Logo", 0);
    desktop.type_text(&canvas, "to typed\routput 6\rend\redit []\r");
    let editor = desktop.window("^Editor", 830);
    desktop.type_text(&editor, "to edited\routput 7\rend\r");
    eventually("the copies", || copies(&desktop).contains("output 7\nend").then_some(()));

    desktop.crash_and_start(&[]);
    let workbench = desktop.window("^Workbench", 0);
    desktop.assert_window(&workbench, (640, 400), "recovery");
    desktop.enter(&workbench, "recover");
    desktop.keys(&desktop.window("^Editor", 820), &["Escape"]);
    eventually("the editor to close", || desktop.find("^Editor").is_none().then_some(()));
    desktop.enter(&workbench, "make \"f open \"out fprint :f * typed edited close :f quit");
    assert_eq!((desktop.await_file("out").trim(), desktop.await_exit(), &*copies(&desktop)), ("42", Some(0), ""));
}

#[test]
fn pasted_text_need_not_be_unicode() {
    let desktop = Desktop::open(Folder::new(), &[]);
    let workbench = desktop.window("^Workbench", 0);
    let _clipboard = desktop.set_clipboard("UTF8_STRING", b"make \"x ascii \"\xE9 save \"pasted \"x\n");
    desktop.keys(&workbench, &["ctrl+v"]);
    assert!(desktop.await_file("pasted").contains("233"));
}

#[test]
fn shortcuts_work_in_other_alphabets() {
    // These are the places of G and of Q, whatever the layout puts there.
    const STOP: &str = "ctrl+42";
    for layout in ["ru", "gr"] {
        let folder = Folder::new();
        folder.write(
            "busy",
            "make \"x 1 save \"started \"x whenmenu [ make \"x getmenu save \"picked \"x ]
            setmenu @0 [ Game [ Quit Q ] ] while [ true ] [ ]",
        );
        let mut desktop = Desktop::open(folder, &[]);
        desktop.window("^Workbench", 0);
        desktop.set_layout(layout);
        desktop.crash_and_start(&["--dialect", "power", "busy"]);
        let workbench = desktop.window("^Workbench", 0);
        desktop.await_file("started");
        desktop.keys(&workbench, &["alt+24"]);
        assert!(desktop.await_file("picked").contains("@0 1 1"));
        let before = desktop.monitor().pixels;
        desktop.keys(&workbench, &[STOP]);
        eventually("the word that it has stopped", || (desktop.monitor().pixels != before).then_some(()));
    }
}

#[test]
fn a_program_hears_the_keypad() {
    let folder = Folder::new();
    let program = "(keyboardon [make \"key keyboardvalue savel [[] [key]] \"heard] []) setfocus [MswLogo Screen]";
    folder.write("keys.lgo", format!("{program} make \"key 0 savel [[] [key]] \"ready"));
    let desktop = Desktop::open(folder, &["keys.lgo"]);
    let screen = desktop.window("^MswLogo Screen", 0);
    desktop.await_file("ready");
    desktop.keys(&screen, &["KP_Add"]);
    assert!(desktop.await_file("heard").contains("107"));
}

#[cfg(target_os = "linux")]
#[test]
fn the_desktop_opens_on_wayland_even_with_an_x_display_named() {
    use crate::process::{Running, await_file};
    use std::process::{Command, Stdio};
    let folder = Folder::new();
    // Weston gets its keyboard and mouse from an X server, since SDL 2.26 crashes on a compositor that has neither.
    let (_server, display) = crate::x11::start_server(&folder);
    let mut weston = Command::new("weston");
    weston.args(["--backend=x11-backend.so", "--socket=wayland-9", "--use-pixman", "--no-config"]);
    weston.env("DISPLAY", &display);
    weston.env("XDG_RUNTIME_DIR", folder.path("..")).stdout(Stdio::null()).stderr(Stdio::null());
    let _weston = Running(weston.spawn().expect("weston; `make test` installs it"));
    eventually("the compositor", || folder.path("../wayland-9").exists().then_some(()));
    folder.write("program", "fd 50 wait 1 make \"x 1 save \"shown \"x quit");
    let mut command = folder.command(&["--dialect", "power", "program"]);
    command.envs([("SDL_VIDEODRIVER", "wayland"), ("WAYLAND_DISPLAY", "wayland-9"), ("DISPLAY", &display)]);
    assert_eq!(Running(command.spawn().unwrap()).await_exit(), Some(0));
    await_file(&folder, "shown");
}
