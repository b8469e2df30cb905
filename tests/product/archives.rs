//! Amiga disks and archives. Those in `tests/disks` hold the same three programs of ours, and were made with amitools'
//! xdftool, jlha and Info-ZIP, so that the readers are held against other people's writers.

use crate::support::Folder;
use std::io::{Read, Write};

const GREETING: &str = "14000\nHello from the disk\n";

pub fn sample(name: &str) -> Vec<u8> {
    let Some(stem) = name.strip_suffix(".adf") else {
        return std::fs::read(format!("{}/tests/disks/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap();
    };
    let mut image = Vec::new();
    flate2::read::GzDecoder::new(&sample(&format!("{stem}.adz"))[..]).read_to_end(&mut image).unwrap();
    image
}

pub fn zip(files: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    for (name, bytes) in files {
        archive.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

#[test]
fn a_program_runs_from_each_kind_and_finds_its_other_files() {
    for name in ["ofs.adf", "ffs.adf", "ffs.adz", "turtles.lha", "turtles.zip"] {
        let folder = Folder::new();
        folder.write(name, sample(name));
        assert_eq!(folder.run(&["run", &format!("{name}:hello")], "").stdout, GREETING, "{name}");
        assert!(folder.run(&["disk", "ls", name], "").stdout.contains("40586   Sub/Data\n"), "{name}");
        assert_eq!(
            folder.run(&["run", "--mount", &format!("DF1={name}"), "-e", "load \"df1:Sub/Data"], "").stdout,
            "14000\n"
        );
        assert_eq!(folder.run(&["disk", "extract", name], "").status, 0);
        assert_eq!(folder.run(&["run", "Hello"], "").stdout, GREETING);
    }
}

#[test]
fn a_disk_goes_by_its_name_and_what_is_saved_lies_beside_it() {
    let folder = Folder::new();
    folder.write("a.adf", sample("ofs.adf"));
    let finished =
        folder.run(&["run", "a.adf", "-e", "make \"x 1 save \"Turtles:Sub/New \"x show dir pr ( dir \"DF0:sub )"], "");
    assert_eq!(finished.stdout, "[ Grüße.lg Hello Sub/ ]\nData New New.info\n");
    assert!(finished.stderr.contains("has these programs to load: Grüße.lg, Hello"), "{}", finished.stderr);
    assert!(
        folder.path("a.adf.saved/Sub/New").is_file()
            && std::fs::read(folder.path("a.adf")).unwrap() == sample("ofs.adf")
    );
}

#[test]
fn an_archive_of_one_program_is_that_program() {
    let folder = Folder::new();
    folder.write(
        "game.zip",
        zip(&[
            ("README.TXT", b"How\r\nto play"),
            ("GAME/MAIN.LGO", b"openread \"score.dat setread \"score.dat print readword"),
            ("GAME/SCORE.DAT", b"42\r\n"),
        ]),
    );
    assert_eq!(folder.run(&["run", "game.zip"], "").stdout, "42\n");
}

#[test]
fn an_amiga_comment_is_no_part_of_a_name() {
    let (name, text) = (b"Hello\0A comment/with a slash", b"pr 7\n");
    let step = |crc: u16, _| crc >> 1 ^ if crc & 1 == 1 { 0xA001 } else { 0 };
    let crc = text.iter().fold(0, |crc, &byte| (0..8).fold(crc ^ u16::from(byte), step));
    let header =
        [&b"-lh0-\x05\0\0\0\x05\0\0\0\0\0\x21\x1A\0\0"[..], &[name.len() as u8], name, &crc.to_le_bytes()].concat();
    let (folder, sum) = (Folder::new(), header.iter().fold(0_u8, |sum, &byte| sum.wrapping_add(byte)));
    folder.write("a.lha", [&[header.len() as u8, sum], &header[..], text, &[0]].concat());
    assert_eq!(folder.run(&["run", "a.lha:Hello"], "").stdout, "7\n");
}

#[test]
fn an_amiga_volume_may_have_long_names() {
    let (mut image, long) = (sample("ffs.adf"), "Hello, with a name of more than thirty letters");
    image[3] = 7;
    for block in image.chunks_exact_mut(512).filter(|block| block[..4] == [0, 0, 0, 2] && block[511] != 1) {
        let name = if block[432..].starts_with(b"\x05Hello") {
            long.into()
        } else {
            block[433..][..block[432].into()].to_vec()
        };
        block[328..464].fill(0);
        block[328] = name.len() as u8;
        block[329..][..name.len()].copy_from_slice(&name);
    }
    let folder = Folder::new();
    folder.write("a.adf", image);
    assert_eq!(folder.run(&["run", &format!("a.adf:{long}")], "").stdout, GREETING);
}

#[test]
fn extraction_never_leaves_its_folder() {
    let folder = Folder::new();
    let outside = folder.path("../outside");
    folder.write(
        "bad.zip",
        zip(&[
            ("../outside", b"1"),
            ("a/../../outside", b"2"),
            (outside.to_str().unwrap(), b"3"),
            ("..\\outside", b"4"),
            ("link/outside", b"5"),
        ]),
    );
    #[cfg(unix)]
    std::os::unix::fs::symlink("..", folder.path("link")).unwrap();
    folder.run(&["disk", "extract", "bad.zip"], "");
    assert!(!outside.exists());
    assert_eq!(std::fs::read(folder.path("_../outside")).unwrap(), b"1");
}

#[test]
fn an_archive_that_would_unpack_to_too_much_is_refused() {
    let mut archive = zip(&[("big", b"0123456789")]);
    let directory = archive.windows(4).position(|sign| sign == b"PK\x01\x02").unwrap();
    archive[directory + 24..][..4].copy_from_slice(&(1_u32 << 30).to_le_bytes());
    let folder = Folder::new();
    folder.write("big.zip", archive);
    let finished = folder.run(&["disk", "ls", "big.zip"], "");
    assert!(finished.status == 2 && finished.stderr.contains("more than 256 MB"), "{finished:?}");
}

#[test]
fn damage_is_reported_or_survived() {
    let (folder, mut random) = (Folder::new(), fastrand::Rng::with_seed(1985));
    for name in ["ofs.adf", "ffs.adf", "turtles.lha", "turtles.zip"] {
        let whole = sample(name);
        let used: Vec<usize> = (0..whole.len())
            .filter(|&at| whole[at] != 0 && (at % 512 < 24 || at % 512 > 300 || whole.len() < 1000))
            .collect();
        let statuses: Vec<i32> = (0..25)
            .map(|round| {
                let mut damaged = whole[..if round == 0 { whole.len() / 3 } else { whole.len() }].to_vec();
                (0..round * 3).for_each(|_| damaged[used[random.usize(..used.len())]] = random.u8(..));
                folder.write(name, damaged);
                folder.run(&["disk", "ls", name], "").status
            })
            .collect();
        assert!(statuses[0] == 2 && statuses.iter().all(|status| [0, 2].contains(status)), "{name}: {statuses:?}");
    }
}
