//! Terrapin Logo's disks, files and editor.

use crate::disk_images::{dos, dos_entry, high_bits};
use crate::process::trimmed_lines;
use crate::support::Folder;
use crate::x11::Desktop;

const PROGRAM: &str =
    "TO SIGN :N\r IF :N < 0 THEN OP \"'IN DEBT' ELSE OP \"CLEAR ; NO BRACKETS\rEND\r\rMAKE \"OWED (-4)\r";
const BINARY: u8 = 4;

/// A file of type B, which begins with its address and its length.
fn binary(address: u16, bytes: &[u8]) -> Vec<u8> {
    [&address.to_le_bytes(), &(bytes.len() as u16).to_le_bytes(), bytes].concat()
}

fn disk() -> Vec<u8> {
    let files = [
        ("BANK.LOGO", BINARY, binary(0x2000, PROGRAM.as_bytes())),
        ("OTHER.LOGO", BINARY, binary(0x2000, b"MAKE \"SPARE 1\r")),
        ("CODE", BINARY, binary(0x300, &[7, 8])),
        ("NOTES", 0, high_bits("A TEXT\r")),
    ];
    dos(&files)
}

fn printed(folder: &Folder, arguments: &[&str]) -> String {
    let finished = folder.run(arguments, "");
    assert_eq!(finished.status, 0, "{finished:?}");
    trimmed_lines(&finished.stdout)
}

#[test]
fn a_disk_of_binary_programs_is_terrapins_and_keeps_what_is_saved_beside_it() {
    let folder = Folder::new();
    folder.write("bank.dsk", disk());
    assert!(printed(&folder, &["detect", "bank.dsk"]).contains("\tterrapin\t"));
    assert_eq!(printed(&folder, &["run", "bank.dsk:BANK", "-e", "PR SIGN :OWED"]), "IN DEBT\n");
    let typed = "READ \"BANK MAKE \"OWED 2 SAVE \"BANK DOS [BLOAD CODE] PR .EXAMINE 769";
    assert_eq!(printed(&folder, &["run", "bank.dsk", "-e", typed]), "8\n");
    assert_eq!(printed(&folder, &["run", "bank.dsk:BANK", "-e", "PR SIGN :OWED"]), "CLEAR\n");
    assert_eq!(std::fs::read(folder.path("bank.dsk")).unwrap(), disk());
}

#[test]
fn a_damaged_disk_gives_its_good_files() {
    let (folder, mut image) = (Folder::new(), disk());
    image[dos_entry(1)] = 40;
    folder.write("bank.dsk", image);
    let finished = folder.run(&["run", "bank.dsk", "-e", "READ \"BANK PR :OWED READ \"OTHER"], "");
    assert!(finished.stdout == "-4 \n" && finished.stderr.contains("DISK ERROR: "), "{finished:?}");
}

#[test]
fn a_loose_file_is_known_by_its_layout_or_its_syntax() {
    let folder = Folder::new();
    folder.write("SAVED.LOGO", PROGRAM);
    folder.write("RAW.LOGO", binary(0x2000, PROGRAM.as_bytes()));
    folder.write("typed.txt", PROGRAM.replace("\r ", "\n"));
    for name in ["SAVED.LOGO", "RAW.LOGO", "typed.txt"] {
        assert_eq!(printed(&folder, &["run", name, "-e", "PR SIGN :OWED"]), "IN DEBT\n", "{name}");
    }
    let translation = printed(&folder, &["convert", "--to", "ucb", "SAVED.LOGO"]);
    assert_eq!(
        folder.run(&["run", "--dialect", "ucb", "-", "-e", "print sign :owed"], &translation).stdout,
        "IN DEBT\n"
    );
    folder.write("SLIP.LOGO", "TO A\r IF 1 = 2 THEN PR 1 ELSE FORWAD 3\rEND\r");
    assert!(folder.run(&["check", "SLIP.LOGO"], "").stdout.contains("SLIP.LOGO:2:26"));
}

#[test]
fn to_opens_the_editor_on_the_desktop() {
    let desktop = Desktop::open(Folder::new(), &["--dialect", "terrapin"]);
    let window = desktop.window("Terrapin Logo", 0);
    desktop.enter(&window, "to square side");
    // The editor's last row is lit.
    desktop.await_pixel(&window, (20, 390), 0xFF_FFFF);
    desktop.type_text(&window, "repeat 4 ^fd :side rt 90]x");
    desktop.keys(&window, &["Escape", "ctrl+c"]);
    desktop.enter(&window, "save \"kept");
    assert_eq!(desktop.await_file("KEPT.LOGO"), "TO SQUARE :SIDE\n REPEAT 4 [FD :SIDE RT 90]\nEND\n\n");
}
