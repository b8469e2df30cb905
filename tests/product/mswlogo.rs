//! MSWLogo: its windows under a real mouse, its pictures, and its devices.

use crate::image::{Image, assert_golden};
use crate::process::{Running, await_file, eventually};
use crate::sound::Sound;
use crate::support::{Folder, finish};
use crate::x11::Desktop;
use std::io::{Read, Write};
use std::net::{TcpListener, TcpStream};
use std::time::Duration;

const CLICK: [&str; 2] = ["click", "1"];

fn example(name: &str) -> String {
    format!("{}/examples/msw/{name}.lgo", env!("CARGO_MANIFEST_DIR"))
}

fn run(folder: &Folder, options: &[&str], code: &str) -> String {
    let finished = folder.run(&[&["run", "--dialect", "msw", "--virtual-time", "-e", code], options].concat(), "");
    assert_eq!((finished.status, &*finished.stderr), (0, ""));
    finished.stdout
}

#[test]
fn a_dialog_is_worked_with_the_mouse() {
    let folder = Folder::new();
    folder.write(
        "box.lgo",
        "to ask.size
        dialogcreate \"main \"d [Block] 0 0 120 110 [
          staticcreate \"d \"hint [Colour and size:] 5 3 100 9
          listboxcreate \"d \"colour 5 14 110 30
          foreach [red blue gold] [listboxaddstring \"colour ?]
          scrollbarcreate \"d \"size 5 50 110 10 [] scrollbarset \"size 10 100 10
          checkboxcreate \"d \"g \"c [Check] 5 64 50 9 radiobuttoncreate \"d \"g \"r [Radio] 60 64 50 9
          buttoncreate \"d \"ok [Draw] 35 80 50 14 [
            setfc first listboxgetselect \"colour bitblock scrollbarget \"size 20 dialogdelete \"d]]
        print [The dialog has closed]
        setactivearea [0 0 200 40] bitsave \"block.bmp
        end",
    );
    let desktop = Desktop::open(folder, &["box.lgo"]);
    let (screen, commander) = (desktop.window("^MswLogo Screen", 0), desktop.window("^Commander", 780));
    desktop.enter(&commander, "ask.size");
    let dialog = desktop.window("^Block", 0);
    desktop.mouse(&dialog, (40, 50), &CLICK);
    desktop.mouse(&dialog, (36, 110), &["mousedown", "1"]);
    desktop.mouse(&dialog, (235, 110), &["mouseup", "1"]);
    desktop.assert_window(&dialog, (240, 200), "dialog");
    desktop.mouse(&dialog, (120, 172), &CLICK);
    desktop.await_pixel(&screen, (495, 306), 0x0000FF);
    let saved = eventually("the picture", || image::open(desktop.folder.path("block.bmp")).ok()).into_rgb8();
    assert_eq!(saved.enumerate_pixels().filter(|(_, y, pixel)| *y == 30 && pixel.0 == [0, 0, 255]).count(), 100);
    desktop.assert_window(&commander, (820, 150), "commander");
    desktop.enter(&commander, "setsc 4 noyield forever []");
    desktop.await_pixel(&screen, (100, 100), 0xFF0000);
    desktop.mouse(&commander, (715, 20), &CLICK);
    desktop.enter(&commander, "setsc 2");
    desktop.await_pixel(&screen, (100, 100), 0x00FF00);
}

#[test]
fn a_programs_window_stays_in_front_and_the_commander_comes_back_below() {
    let folder = Folder::new();
    folder.write(
        "board.lgo",
        "icon \"Commander setfocus [FMSLogo Screen] setsc 4
        windowcreate \"main \"tools [Tools] 20 20 60 60 []
        buttoncreate \"main \"done [Done] -200 -100 100 50 [setsc 2 unicon \"Commander splitscreen]
        mouseon [setsc 1] [] [] [] []",
    );
    let mut desktop = Desktop::open(folder, &["--dialect", "msw"]);
    let _manager = desktop.start_window_manager();
    desktop.crash_and_start(&["board.lgo"]);
    let corner = |title: &str| {
        let place = desktop.xdotool(&["getwindowgeometry", "--shell", &eventually(title, || desktop.find(title))]);
        let number = |key| place.lines().find_map(|line| line.strip_prefix(key)?.parse::<usize>().ok()).unwrap();
        (number("X="), number("Y="))
    };
    let await_colour = |colour| eventually("the colour", || (desktop.monitor().count(colour) > 100_000).then_some(()));
    await_colour(0xFF0000);
    let (screen, tools) = (corner("^MswLogo Screen"), corner("^Tools"));
    let click = |(x, y): (usize, usize)| {
        desktop.xdotool(&["mousemove", &(screen.0 + x).to_string(), &(screen.1 + y).to_string(), "click", "1"])
    };
    click((600, 400));
    await_colour(0x0000FF);
    assert_eq!(desktop.monitor().at(tools.0 + 60, tools.1 + 40), 0xD4D0C8);
    click((250, 430));
    await_colour(0x00FF00);
    assert!(corner("^Commander").1 > screen.1 + 628);
}

#[test]
fn the_options_of_old_shortcuts_are_taken_in_either_case() {
    let folder = Folder::new();
    folder.write("game.lgo", "show .canvas up 90 fd 1 / 3 show posxyz\n");
    for options in ["-H 500 -W 700 -F -P -E -L", "-h500 -w 700 -f -p --expert -l"] {
        let arguments: Vec<&str> = ["run"].into_iter().chain(options.split(' ')).chain(["game.lgo"]).collect();
        assert_eq!(folder.run(&arguments, "").stdout, "[700 500]\n[0 0 0.333333333333333]\n");
    }
    let desktop = Desktop::open(folder, &["-H", "300", "-W", "400", "-F", "-e"]);
    let screen = desktop.window("^MswLogo Screen", 0);
    desktop.await_size(&screen, "400x320");
    desktop.await_pixel(&screen, (399, 319), 0xFFFFFF);
}

#[test]
fn text_with_an_error_goes_back_to_the_editor() {
    let folder = Folder::new();
    folder.write("work.lgo", "to fd\nsetsc 2\nend\npaint\n");
    let desktop = Desktop::open(folder, &["--dialect", "msw"]);
    let (screen, commander) = (desktop.window("^MswLogo Screen", 0), desktop.window("^Commander", 780));
    desktop.enter(&commander, "editfile \"work.lgo");
    let first = eventually("the editor", || desktop.find("^Editor"));
    desktop.xdotool(&["windowfocus", "--sync", &first, "keydown", "Escape", "keyup", "Escape"]);
    eventually("the editor again", || desktop.find("^Editor").filter(|id| *id != first));
    let editor = desktop.window("^Editor", 830);
    desktop.keys(&editor, &["ctrl+f", "f", "d", "Escape", "p", "a", "i", "n", "t", "Escape"]);
    desktop.await_pixel(&screen, (100, 100), 0x00FF00);
}

#[test]
fn the_examples_draw() {
    let folder = Folder::new();
    folder.write("events", "press Thick lines\npress Draw\nwait 1");
    for name in ["designer", "torus"] {
        let size = ["-w", "500", "-h", "400", "--screenshot", "shot.png", "--events", "events", &example(name)];
        run(&folder, &size, "");
        assert_golden(&folder.path("shot.png"), name);
        folder.write("events", "");
    }
    assert_eq!(run(&folder, &["-l", &example("orbits")], "wait 61 print :ticks > 40 print turtles"), "true\n4\n");
}

#[test]
fn pictures_are_saved_in_formats_that_others_read() {
    let folder = Folder::new();
    let code = "setactivearea [0 0 30 20] repeat 3 [setsc repcount (gifsave \"c:\\\\FILM.gif 10 repcount > 1 0)] .bitprint \"a.pdf";
    run(&folder, &["--mount", "C=.", "--screenshot", "shot.png"], code);
    let mut film = gif::DecodeOptions::new().read_info(std::fs::File::open(folder.path("FILM.gif")).unwrap()).unwrap();
    let frames = std::iter::from_fn(|| film.read_next_frame().unwrap().map(|frame| (frame.width, frame.delay)));
    assert_eq!(frames.collect::<Vec<_>>(), [(30, 10); 3]);
    assert!(std::fs::read(folder.path("a.pdf")).unwrap().starts_with(b"%PDF"));
    assert_eq!(Image::read(&folder.path("shot.png")).count(0x00FFFF), 1000 * 1000);
}

#[test]
fn midi_is_heard_with_a_sound_font_and_without() {
    let folder = Folder::new();
    let mut plain = folder.command(&["run", "--virtual-time", "--audio", "plain.wav", &example("tune")]);
    plain.args(["-e", "ignore midiopen midimessage [144+1 69 100] wait 60"]).env("SOUNDFONT", "none");
    assert_eq!(finish(plain, "").stdout, "Playing on Plain Synthesizer\n");
    Sound::read(&folder.path("plain.wav")).assert_pitches(8.2..8.9, [440.0; 2]);
    if cfg!(target_os = "linux") {
        assert_eq!(run(&folder, &["--audio", "font.wav", &example("tune")], ""), "Playing on SoundFont Synthesizer\n");
        assert!(Sound::read(&folder.path("font.wav")).peak(&(0.1..0.4), 0) > 500.0);
    }
}

#[test]
fn waves_are_played_whole_and_in_part() {
    let folder = Folder::new();
    run(&folder, &["--audio", "two.wav"], "sound [500 1000 800 1000]");
    run(
        &folder,
        &["--audio", "out.wav"],
        "playwave \"TWO.WAV 0 mci [play two.wav from 1000 wait] playwave \"two.wav 1 wait 30 playwave [] 0 wait 30 tone 300 500",
    );
    let sound = Sound::read(&folder.path("out.wav"));
    for (time, pitch) in [(0.1..0.9, 500.0), (1.1..2.9, 800.0), (3.1..3.4, 500.0), (3.6..3.9, 0.0), (4.1..4.4, 300.0)] {
        sound.assert_pitches(time, [pitch; 2]);
    }
}

#[cfg(unix)]
#[test]
fn the_port_words_use_a_pseudo_terminal() {
    use serialport::{SerialPort, StopBits, TTYPort};
    let (mut ours, theirs) = TTYPort::pair().unwrap();
    ours.set_timeout(Duration::from_secs(30)).unwrap();
    let (folder, mount) = (Folder::new(), format!("COM1={}", theirs.name().unwrap()));
    let code = "cleartimer 1 portmode \"com1:24,n,8,2 print portwritearray 9 {65 84 13} make \"a array 4
        until [portreadchar = 62] [wait 1] until [0 < portreadarray 1 :a] [wait 1] make \"a item 1 :a hangup save \"got";
    let mut logo =
        Running(folder.command(&["run", "--mount", &mount, &example("terminal"), "-e", code]).spawn().unwrap());
    let mut sent = [0; 3];
    ours.read_exact(&mut sent).unwrap();
    assert_eq!((&sent, theirs.baud_rate().unwrap(), theirs.stop_bits().unwrap()), (b"AT\r", 2400, StopBits::Two));
    ours.write_all(b"OK>\xFE").unwrap();
    assert!(await_file(&folder, "got").contains("\"a 254"));
    assert_eq!(logo.await_exit(), Some(0));
}

#[test]
fn values_cross_the_loopback_both_ways() {
    let peer = TcpListener::bind("127.0.0.1:0").unwrap();
    let free = TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap();
    let code = format!(
        "netstartup make \"n 0
        netaccepton {} [] [make \"n :n + 1 ignore netacceptsendvalue reverse netacceptreceivevalue]
        netconnecton \"127.0.0.1 {} [ignore netconnectsendvalue [listening]] [make \"last netconnectreceivevalue]
        until [namep \"last] [wait 1] netshutdown if [2 [good bye]] <> list :n :last [fail]",
        free.port(),
        peer.local_addr().unwrap().port()
    );
    let folder = Folder::new();
    let mut logo =
        Running(folder.command(&["run", "--dialect", "msw", "--allow", "net", "-e", &code]).spawn().unwrap());
    let expect = |stream: &mut TcpStream, expected: &[u8]| {
        let mut heard = vec![0; expected.len()];
        stream.set_read_timeout(Some(Duration::from_secs(30))).and_then(|()| stream.read_exact(&mut heard)).unwrap();
        assert_eq!(heard, expected);
    };
    peer.set_nonblocking(true).unwrap();
    let (mut called, _) = eventually("the call", || peer.accept().ok());
    called.set_nonblocking(false).unwrap();
    expect(&mut called, b"listening\0");
    let mut caller = TcpStream::connect(free).unwrap();
    caller.write_all(b"a b\0c d\0").unwrap();
    expect(&mut caller, b"b a\0d c\0");
    called.write_all(b"good bye\0").unwrap();
    assert_eq!(logo.await_exit(), Some(0));
}

#[test]
fn a_bitmap_turtle_is_seen_where_it_goes() {
    let desktop = Desktop::open(Folder::new(), &["--dialect", "msw"]);
    let (screen, commander) = (desktop.window("^MswLogo Screen", 0), desktop.window("^Commander", 780));
    desktop.enter(&commander, "setfc 4 bitblock 20 20 bitcut 20 20 bitmapturtle pu fd 100");
    desktop.await_pixel(&screen, (412, 206), 0xFF0000);
    assert_eq!(desktop.monitor().count(0xFF0000), 400);
}

#[test]
fn the_first_bitmap_is_the_clipboard() {
    let desktop = Desktop::open(Folder::new(), &["--dialect", "msw"]);
    let (screen, commander) = (desktop.window("^MswLogo Screen", 0), desktop.window("^Commander", 780));
    let mut file = std::io::Cursor::new(Vec::new());
    image::RgbImage::from_pixel(30, 20, [0, 200, 9].into()).write_to(&mut file, image::ImageFormat::Png).unwrap();
    let _owner = desktop.set_clipboard("image/png", file.get_ref());
    desktop.enter(&commander, "ht bitpaste");
    desktop.await_pixel(&screen, (420, 306), 0x00C809);
    desktop.enter(&commander, "bitcopy 7 5 setbitindex 1 bitcopy 9 9");
    desktop.await_clipboard("image/png", |file| {
        image::load_from_memory(file)
            .is_ok_and(|copy| copy.into_rgb8() == image::RgbImage::from_pixel(7, 5, [0, 200, 9].into()))
    });
}

#[test]
fn the_recall_list_runs_lines_again_and_the_input_box_and_help_are_copied_from() {
    let desktop = Desktop::open(Folder::new(), &["--dialect", "msw"]);
    let (screen, commander) = (desktop.window("^MswLogo Screen", 0), desktop.window("^Commander", 780));
    desktop.enter(&commander, "cleartext make \"n 1");
    desktop.enter(&commander, "make \"n :n + 1 setsc :n");
    desktop.await_pixel(&screen, (100, 100), 0x00FF00);
    desktop.mouse(&commander, (100, 12), &CLICK);
    desktop.keys(&commander, &["ctrl+c"]);
    desktop.await_clipboard("UTF8_STRING", |text| text == b"make \"n :n + 1 setsc :n");
    desktop.mouse(&commander, (100, 12), &CLICK);
    desktop.await_pixel(&screen, (100, 100), 0x00FFFF);

    desktop.enter(&commander, "winhelp \"logo.hlp");
    let help = desktop.window("^Help", 0);
    desktop.enter(&help, "gensym");
    desktop.mouse(&help, (690, 355), &CLICK);
    desktop.await_clipboard("UTF8_STRING", |text| String::from_utf8_lossy(text).contains("gensym"));
    desktop.assert_window(&help, (760, 380), "help");
}

#[test]
fn berkeley_logo_has_the_help_window_and_help_on_the_word_at_the_cursor() {
    let desktop = Desktop::open(Folder::new(), &["--dialect", "ucb"]);
    let canvas = desktop.window("^Berkeley Logo", 0);
    desktop.enter(&canvas, "help");
    let help = desktop.window("^Editor", 820);
    desktop.keys(&help, &["ctrl+f"]);
    desktop.type_text(&help, "gensym");
    desktop.assert_window(&help, (780, 750), "help-search");
    desktop.keys(&help, &["Escape", "ctrl+w"]);
    desktop.assert_window(&help, (780, 750), "help-on-word");
}
