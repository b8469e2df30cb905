//! Programs, data files and standard input in each encoding, and files that are not text at all.

use crate::support::Folder;

const TEXT: &str = "Größe it’s\r\ndéjà vu\r\n";
const READ_ALL: &str = "type readchar print readlist print readword";

fn wide(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(unit).collect()
}

/// What is printed when some bytes are read as a data file, and as standard input.
fn read_both_ways(bytes: &[u8], options: &[&str]) -> [String; 2] {
    let folder = Folder::new();
    folder.write("data", bytes);
    ["openread \"data setread \"data", ""].map(|opening| {
        let mut command =
            folder.command(&[&["run", "--dialect", "ucb", "-e", opening, "-e", READ_ALL], options].concat());
        let output = command.stdin(std::fs::File::open(folder.path("data")).unwrap()).output().unwrap();
        String::from_utf8(output.stdout).unwrap()
    })
}

#[test]
fn data_files_and_standard_input_are_decoded_as_programs_are() {
    let marked = format!("\u{FEFF}{TEXT}");
    for (index, bytes) in [
        TEXT.into(),
        marked.clone().into_bytes(),
        wide(&marked, u16::to_le_bytes),
        wide(&marked, u16::to_be_bytes),
        wide(TEXT, u16::to_le_bytes),
        encoding_rs::WINDOWS_1252.encode(TEXT).0.into_owned(),
    ]
    .iter()
    .enumerate()
    {
        assert_eq!(read_both_ways(bytes, &[]), ["Größe it’s\ndéjà vu\n"; 2], "{index}");
    }
}

#[test]
fn a_code_page_can_be_named_and_dos_has_its_own() {
    for (name, bytes, expected) in [
        ("cp437", &b"\xC9\xCD\xBB\r\n\x9B"[..], "╔═╗\n¢\n"),
        ("850", b"\xC9\xCD\xBB\r\n\x9B", "╔═╗\nø\n"),
        ("ibm866", b"\xA4\xA0\n\xEF", "да\nя\n"),
        ("gbk", b"\xC4\xE3\xBA\xC3\n\xB9\xEA", "你好\n龟\n"),
    ] {
        assert_eq!(read_both_ways(bytes, &["--encoding", name]), [expected; 2], "{name}");
    }
    let folder = Folder::new();
    folder.write("a.lg", b"print [sch\x94n gr\x81n]\r\n");
    assert_eq!(folder.run(&["run", "a.lg"], "").stdout, "schön grün\n");
}

#[test]
fn a_character_may_arrive_in_pieces() {
    use std::io::Write;
    for bytes in ["\u{FEFF}🐢é\nb\n".into(), wide("\u{FEFF}🐢é\r\nb\r\n", u16::to_le_bytes)] {
        let folder = Folder::new();
        let mut command = folder.command(&["run", "--dialect", "ucb", "-e", READ_ALL]);
        let child = command.stdin(std::process::Stdio::piped()).stdout(std::process::Stdio::piped()).spawn().unwrap();
        for byte in bytes {
            // The program may have ended at the last carriage return.
            let _ = child.stdin.as_ref().unwrap().write_all(&[byte]);
            std::thread::sleep(std::time::Duration::from_millis(10));
        }
        assert_eq!(child.wait_with_output().unwrap().stdout, "🐢é\nb\n".as_bytes());
    }
}

#[test]
fn a_programs_own_codes_come_back_from_a_file() {
    let code = "openwrite \"f setwrite \"f type char 233 type char 150 setwrite [] close \"f \
                openread \"f setread \"f print ascii readchar print ascii readchar";
    assert_eq!(Folder::new().run(&["run", "--dialect", "msw", "-e", code], "").stdout, "233\n150\n");
    let folder = Folder::new();
    folder.write("f", [1, 0x80]);
    let code = "openread \"f setread \"f ignore readchar print ascii readchar";
    assert_eq!(folder.run(&["run", "--dialect", "ucb", "-e", code], "").stdout, "128\n");
}

#[test]
fn what_is_added_to_a_file_is_in_its_encoding_or_is_an_error() {
    let (folder, code) = (Folder::new(), "openappend \"f setwrite \"f print \"é");
    folder.write("f", wide("\u{FEFF}a\n", u16::to_le_bytes));
    assert_eq!(folder.run(&["run", "--dialect", "ucb", "-e", code], "").status, 0);
    assert_eq!(std::fs::read(folder.path("f")).unwrap(), wide("\u{FEFF}a\né\n", u16::to_le_bytes));
    folder.write("f", "a\n");
    let finished = folder.run(&["run", "--dialect", "ucb", "--encoding", "windows-1251", "-e", code], "");
    assert!(finished.status == 1 && finished.stderr.contains("windows-1251 has no é"), "{finished:?}");
    assert_eq!(std::fs::read(folder.path("f")).unwrap(), b"a\n");
}

#[test]
fn a_stray_byte_gets_a_warning_and_spoils_nothing_else() {
    let folder = Folder::new();
    folder.write("a.lg", ["print \"Größe\n; it".as_bytes(), b"\x92s\n"].concat());
    for arguments in [&["run", "a.lg"][..], &["run", "--dialect", "ucb", "-e", "load \"a.lg"]] {
        let finished = folder.run(arguments, "");
        assert_eq!((finished.status, &*finished.stdout), (0, "Größe\n"));
        assert!(finished.stderr.contains("a.lg:2: warning: the byte 92"), "{finished:?}");
    }
}

#[test]
fn a_file_that_is_not_text_is_refused_as_what_it_is() {
    let folder = Folder::new();
    folder.run(&["run", "--dialect", "ucb", "-e", "fd 9", "--screenshot", "a.png", "--audio", "a.wav"], "");
    folder.write("game", include_bytes!("../disks/turtles.zip"));
    folder.write("noise.lg", (0..=255).cycle().step_by(7).take(900).collect::<Vec<u8>>());
    for (name, what) in
        [("a.png", "a PNG picture"), ("a.wav", "a WAV sound"), ("game", "a ZIP archive"), ("noise.lg", "a binary file")]
    {
        let load = format!("load \"{name}");
        for (arguments, status) in
            [(&["run", name][..], 2), (&["detect", name], 2), (&["run", "--dialect", "ucb", "-e", &load], 1)]
        {
            let finished = folder.run(arguments, "");
            assert!(finished.status == status && finished.stderr.contains(what), "{finished:?}");
        }
    }
    folder.write("a.lg", "BM\n");
    folder.write("bm.lg", "to bm\nprint 1\nend\n");
    assert_eq!(folder.run(&["run", "a.lg"], "").stdout, "1\n");
}

#[test]
fn a_word_of_every_code_comes_back_from_a_workspace_and_from_a_data_file() {
    let folder = Folder::new();
    let program =
        "make \"all apply \"word map \"char iseq 0 255 save \"all.lgo make \"copy :all ern \"all load \"all.lgo
        print :all = :copy
        (openwrite \"codes \"true) setwrite \"codes foreach iseq 120 160 [type char ?] setwrite [] close \"codes
        openread \"codes setread \"codes
        print equalp iseq 120 160 map [[code] ascii readchar] iseq 120 160";
    assert_eq!(folder.run(&["run", "--dialect", "msw", "-e", program], "").stdout, "true\ntrue\n");
}
