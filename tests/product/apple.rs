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

#[test]
fn the_text_page_can_be_seen_as_coloured_blocks() {
    let blocks = "HT .DEPOSIT 49238 0 .DEPOSIT 1024 + 128 9 * 16 + 12 .DEPOSIT 1024 + 129 0";
    assert_eq!(lit("apple", blocks, 8)[..7], Vec::from_iter((0..7).map(|x| (x, GREEN))));
    assert_eq!(lit("apple", blocks, 12)[6..8], [(6, ORANGE), (14, 0x9C9C9C)]);
    assert_eq!(lit("apple", &format!("{blocks} .DEPOSIT 49239 0"), 12), []);
}

#[test]
fn a_line_starts_at_its_upper_end_and_wraps_unbroken() {
    let dots =
        |code: &str, row| Vec::from_iter(lit("apple2", &format!("HT SETBG 6 {code}"), row).iter().map(|dot| dot.0));
    assert_eq!(dots("SETPOS [4 1.25]", 95), [143, 144]);
    assert_eq!(dots("PU SETPOS [4 1.25] PD HOME", 95), [143, 144]);
    assert_eq!(dots("PU SETX 138 PD SETX 141", 96), [0, 1, 278, 279]);
}

/// Logo that puts machine code at 768 and calls it.
fn call(code: &[u8]) -> String {
    (768..).zip(code).map(|(address, byte)| format!(".DEPOSIT {address} {byte} ")).collect::<String>() + ".CALL 768"
}

#[test]
fn a_tone_routine_sounds_at_the_pitch_of_its_cycles() {
    // Flips the speaker 256 times. A turn is 4 + 2 + 5 * 200 - 1 + 2 + 3 cycles.
    let tone = call(&[0xA0, 0, 0xAD, 0x30, 0xC0, 0xA2, 200, 0xCA, 0xD0, 0xFD, 0x88, 0xD0, 0xF5, 0x60]);
    let (sound, turn) = (Sound::read(&run("apple2", &tone).path("sound.wav")), 1010.0 / 1_020_484.0);
    sound.assert_pitches(0.0..0.25, [0.5 / turn; 2]);
    assert!((sound.seconds() - 256.0 * turn).abs() < 0.002);
}

#[test]
fn endless_machine_code_can_be_stopped() {
    let (folder, endless) = (Folder::new(), call(&[0x4C, 0, 3]));
    let arguments = ["run", "--dialect", "apple2", "-e", &endless];
    assert_eq!(folder.run(&[&arguments[..], &["--timeout", "0.2"]].concat(), "").status, 3);
    folder.write("events", "wait 1\nkey ctrl-g\n");
    assert!(folder.run(&[&arguments[..], &["--events", "events"]].concat(), "").stderr.contains("STOPPED!"));
}

/// The virtual seconds that some Logo takes, which the click after it shows.
fn seconds_taken(dialect: &str, speed: &str, code: &str) -> f64 {
    let (folder, code) = (Folder::new(), format!("{code}\n.DEPOSIT 49200 0"));
    let options = ["--virtual-time", "--speed", speed, "--audio", "sound.wav"];
    folder.run(&[&["run", "--dialect", dialect, "-e", &code], &options[..]].concat(), "");
    Sound::read(&folder.path("sound.wav")).seconds()
}

#[test]
fn the_original_speed_is_near_what_was_measured() {
    let counting = "DEFINE \"C [[N] [IF :N = 0 [STOP]] [C :N - 1]] C 60";
    for (code, turns_a_second) in [
        ("REPEAT 60 []", [525.0, 811.0]),
        (counting, [60.0, 58.0]),
        ("REPEAT 60 [MAKE \"A RANDOM 10]", [101.0, 55.0]),
        ("REPEAT 60 [FD 1]", [33.0, 36.0]),
        ("HT REPEAT 60 [FD 100]", [26.0, 23.0]),
        ("SETCURSOR [0 23] REPEAT 60 [PR [TWENTY OF THESE HERE]]", [26.0, 27.0]),
    ] {
        for (dialect, measured) in ["apple", "apple2"].into_iter().zip(turns_a_second) {
            let ratio = 60.0 / seconds_taken(dialect, "original", code) / measured;
            assert!((0.8..1.25).contains(&ratio), "{dialect}: {code}: {ratio}");
        }
    }
}

#[test]
fn auto_paces_only_a_loop_that_polls_and_never_waits() {
    let is_paced = |speed, body: &str| {
        seconds_taken("apple", speed, &format!("DEFINE \"P [[] [REPEAT 30 [RT 1 {body}]]] P")) > 0.8
    };
    assert!(is_paced("auto", "IF KEYP []") && is_paced("auto", "MAKE \"A PADDLE 1"));
    assert!(!is_paced("auto", "") && !is_paced("auto", "IF KEYP [] WAIT 1") && !is_paced("max", "IF KEYP []"));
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
