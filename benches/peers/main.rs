//! Times powerlogo beside its peers, as whole processes taking turns. Run with `make bench`, or `make bench PARTS="lua start"`.

#[cfg(target_os = "linux")]
mod desktop;
mod growth;

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

const DIALECTS: [&str; 7] = ["power", "ucb", "apple", "apple2", "msw", "msw93", "msw-early"];

fn file(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("benches").join(name)
}

fn powerlogo(arguments: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_powerlogo"));
    command.args(arguments);
    command
}

/// The seconds that a command takes, and what it prints.
fn timed(command: &mut Command) -> (f64, String) {
    let start = Instant::now();
    let output = command.stdin(Stdio::null()).output().unwrap_or_else(|error| panic!("{command:?}: {error}"));
    assert!(output.status.success(), "{command:?}: {}", String::from_utf8_lossy(&output.stderr));
    (start.elapsed().as_secs_f64(), String::from_utf8_lossy(&output.stdout).into())
}

/// The most memory that a command has had, in megabytes.
fn megabytes(command: &Command) -> f64 {
    let output = Command::new("time")
        .args(["-f", "%M"])
        .arg(command.get_program())
        .args(command.get_args())
        .stdin(Stdio::null())
        .output();
    let report = String::from_utf8(output.expect("GNU time; `make bench` installs it").stderr).unwrap();
    report.lines().last().unwrap().parse::<f64>().unwrap() / 1024.0
}

/// Prints the best time of each, and gives ours over the peer's. Both must print the same.
fn race(name: &str, rounds: usize, ours: &mut Command, peer: &mut Command) -> f64 {
    let (mut our_best, mut peer_best) = (f64::MAX, f64::MAX);
    for _ in 0..rounds {
        let ((our_time, our_text), (peer_time, peer_text)) = (timed(ours), timed(peer));
        assert_eq!(our_text, peer_text, "{name} prints something else than its twin");
        (our_best, peer_best) = (our_best.min(our_time), peer_best.min(peer_time));
    }
    print!("\n{name:24} {:9.1} ms {:9.1} ms {:7.2}", our_best * 1e3, peer_best * 1e3, our_best / peer_best);
    our_best / peer_best
}

fn heading(title: &str, ours: &str, peer: &str, ratio: &str) {
    print!("\n\n{title:24} {ours:>12} {peer:>12} {ratio:>7}");
}

fn against_lua() {
    let mut programs: Vec<_> =
        std::fs::read_dir(file("programs")).unwrap().map(|entry| entry.unwrap().path()).collect();
    programs.sort();
    programs.retain(|program| program.with_extension("lua") != *program && program.with_extension("lua").exists());
    heading("programs", "powerlogo", "Lua 5.4", "ratio");
    let ratio = |program: &PathBuf| {
        let (name, dialect) = (
            program.file_name().unwrap().to_string_lossy(),
            if program.extension().unwrap() == "lg" { "ucb" } else { "power" },
        );
        race(
            &name,
            7,
            powerlogo(&["run", "--dialect", dialect]).arg(program),
            Command::new("lua5.4").arg(program.with_extension("lua")),
        )
    };
    let mean = (programs.iter().map(ratio).map(f64::ln).sum::<f64>() / programs.len() as f64).exp();
    print!("\n{:50} {mean:7.2}", "geometric mean");
}

/// The programs in `benches/common` are in the words that the dialects share.
fn among_dialects() {
    heading("the same work", "there", "ucb", "ratio");
    for (name, dialect) in
        ["calls", "lists", "arithmetic", "turtle"].iter().flat_map(|name| [(name, "apple"), (name, "msw")])
    {
        let [mut there, mut here] = [dialect, "ucb"].map(|dialect| powerlogo(&["run", "--dialect", dialect]));
        let program = file(&format!("common/{name}.logo"));
        race(&format!("{name}, {dialect}"), 7, there.arg(&program), here.arg(&program));
    }
}

fn start_up() {
    heading("start-up", "powerlogo", "Lua 5.4", "ratio");
    for dialect in DIALECTS {
        let mut ours = powerlogo(&["run", "--dialect", dialect, "-e", "print 1"]);
        race(dialect, 40, &mut ours, Command::new("lua5.4").args(["-e", "print(1)"]));
        print!(" {:6.1} MB", megabytes(&ours));
    }
}

fn main() {
    let named: Vec<String> = std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    let parts: &[(&str, fn())] = &[
        ("lua", against_lua),
        ("dialects", among_dialects),
        ("start", start_up),
        ("growth", growth::at_ten_times),
        #[cfg(target_os = "linux")]
        ("desktop", desktop::by_itself),
        #[cfg(target_os = "linux")]
        ("ucblogo", desktop::against_ucblogo),
    ];
    parts
        .iter()
        .filter(|(name, _)| named.is_empty() || named.iter().any(|wanted| wanted == name))
        .for_each(|(_, run)| run());
    println!();
}
