//! The Apple's screen, speaker and printer, and the pace of an old computer.

use crate::image::{Image, assert_golden};
use crate::sound::Sound;
use crate::support::Folder;

const WHITE: u32 = 0xFFFFFF;
const GREEN: u32 = 0x14F53C;
const VIOLET: u32 = 0xFF44FD;
const ORANGE: u32 = 0xFF6A3C;
const BLUE: u32 = 0x14CFFD;

fn run(dialect: &str, code: &str) -> Folder {
    let folder = Folder::new();
    let options = ["--virtual-time", "--screenshot", "shot.png", "--audio", "sound.wav"];
    let finished = folder.run(&[&["run", "--dialect", dialect, "-e", code], &options[..]].concat(), "");
    assert_eq!(finished.status, 0, "{}", finished.stderr);
    folder
}

/// The columns of a row that are not black, with their colours.
fn lit(dialect: &str, code: &str, row: usize) -> Vec<(usize, u32)> {
    let picture = Image::read(&run(dialect, &format!("FULLSCREEN {code}")).path("shot.png"));
    assert_eq!((picture.width, picture.height), (280, 192));
    (0..280).map(|x| (x, picture.at(x, row))).filter(|&(_, colour)| colour != 0).collect()
}

#[test]
fn white_is_two_dots_wide_and_a_colour_has_its_columns() {
    assert_eq!(lit("apple", "DOT [100 100]", 16), [(239, WHITE), (240, WHITE)]);
    assert_eq!(lit("apple2", "DOT [100 100]", 16), [(240, WHITE), (241, WHITE)]);
    assert_eq!(lit("apple", "SETBG 6 DOT [100 100]", 16), [(240, WHITE)]);
    let dots = "SETPC 2 DOT [0 100] SETPC 3 DOT [20 100] SETPC 4 DOT [40 100] SETPC 5 DOT [60 100]";
    assert_eq!(lit("apple", dots, 16), [(139, GREEN), (160, VIOLET), (179, ORANGE), (200, BLUE)]);
}

#[test]
fn green_on_blue_is_orange() {
    let row = lit("apple", "HT SETBG 5 SETPC 2 RT 90 FD 50", 96);
    assert!(row.contains(&(20, BLUE)) && row.contains(&(160, ORANGE)));
}

#[test]
fn the_turtle_at_home() {
    assert_eq!(lit("apple", "", 96), (136..=144).map(|x| (x, WHITE)).collect::<Vec<_>>());
    assert_eq!([lit("apple", "", 88).len(), lit("apple", "", 87).len(), lit("apple", "HT", 96).len()], [1, 0, 0]);
}

#[test]
fn the_hires_page_is_live() {
    assert_eq!(lit("apple", ".DEPOSIT 8192 + 1024 + 128 + 2 129", 9), [(14, BLUE)]);
}

#[test]
fn text_in_all_its_forms() {
    let code = "TO ALL :CODE\nIF :CODE > 255 [STOP]\nTYPE CHAR :CODE ALL :CODE + 1\nEND\nALL 32
        .DEPOSIT 50 63 PR \"INVERSE .DEPOSIT 50 255 .DEPOSIT 1024 + 40 + 3 * 128 + 20 170 SETCURSOR [10 15] TYPE [Mixed case]";
    assert_golden(&run("apple2", code).path("shot.png"), "apple-text");
}

#[test]
fn toot_has_its_pitch_and_the_speaker_clicks() {
    let sound = Sound::read(&run("apple2", "TOOT 660 30").path("sound.wav"));
    sound.assert_pitches(0.0..0.49, [660.0, 660.0]);
    assert!((sound.seconds() - 0.5).abs() < 0.01);
    let clicks = run("apple", "REPEAT 500 [MAKE \"X .EXAMINE -16336]");
    Sound::read(&clicks.path("sound.wav")).assert_pitches(0.0..0.45, [1000.0, 1000.0]);
}

#[test]
fn the_printer_is_a_file_that_is_added_to() {
    let folder = Folder::new();
    let typed = ".PRINTER 9 PR \"BOTH .PRINTER 0 PR \"SCREEN .PRINTER 1 PR \"PAPER PR :NONE";
    assert_eq!(folder.run(&["repl", "--dialect", "apple"], typed).stdout, "BOTH\nSCREEN\nNONE HAS NO VALUE\n");
    assert_eq!(std::fs::read_to_string(folder.path("PRINTER.TXT")).unwrap(), "BOTH\nPAPER\nNONE HAS NO VALUE\n");
}

/// Virtual time shows the pace without timing anything.
#[test]
fn speed_paces_the_clock() {
    let seconds = |speed: &str| {
        let code = "make \"t seconds repeat 2000 [ ] pr round * 10 - seconds :t";
        Folder::new().run(&["run", "--virtual-time", "--speed", speed, "-e", code], "").stdout
    };
    assert_eq!(["max", "original", "100"].map(seconds), ["0\n", "5\n", "200\n"]);
    assert_eq!(Folder::new().run(&["run", "--speed", "0"], "").status, 2);
}
