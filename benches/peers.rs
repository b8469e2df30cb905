//! Times powerlogo beside its peers, as whole processes taking turns. Run with `make bench`.

use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

const ROUNDS: usize = 7;

/// The seconds that a command takes, and what it prints.
fn timed(command: &mut Command) -> (f64, Vec<u8>) {
    let start = Instant::now();
    let output = command.stdin(Stdio::null()).output().unwrap_or_else(|error| panic!("{command:?}: {error}"));
    assert!(output.status.success(), "{command:?}: {}", String::from_utf8_lossy(&output.stderr));
    (start.elapsed().as_secs_f64(), output.stdout)
}

/// Prints the best time of each, and gives ours over the peer's. Both must print the same.
fn race(name: &str, ours: &mut Command, peer: &mut Command) -> f64 {
    let (mut our_best, mut peer_best) = (f64::MAX, f64::MAX);
    for _ in 0..ROUNDS {
        let ((our_time, our_text), (peer_time, peer_text)) = (timed(ours), timed(peer));
        assert_eq!(our_text, peer_text, "{name} prints something else than its twin");
        (our_best, peer_best) = (our_best.min(our_time), peer_best.min(peer_time));
    }
    println!("{name:16} {:8.1} ms {:8.1} ms {:7.2}", our_best * 1e3, peer_best * 1e3, our_best / peer_best);
    our_best / peer_best
}

fn powerlogo(dialect: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_powerlogo"));
    command.args(["run", "--dialect", dialect]);
    command
}

fn main() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("benches/programs");
    let mut programs: Vec<_> = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    programs.sort();
    println!("{:16} {:>11} {:>11} {:>7}", "", "powerlogo", "Lua 5.4", "ratio");
    let mut ratios = Vec::new();
    for program in programs {
        let dialect = match program.extension().and_then(|suffix| suffix.to_str()) {
            Some("lg") => "ucb",
            Some("plogo") => "power",
            _ => continue,
        };
        let name = program.file_name().unwrap().to_string_lossy();
        ratios.push(race(
            &name,
            powerlogo(dialect).arg(&program),
            Command::new("lua5.4").arg(program.with_extension("lua")),
        ));
    }
    let mean = (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp();
    println!("{:40} {mean:7.2}\n", "geometric mean");
    for dialect in ["power", "ucb"] {
        race(
            &format!("start-up, {dialect}"),
            powerlogo(dialect).args(["-e", "print 1"]),
            Command::new("lua5.4").args(["-e", "print(1)"]),
        );
    }
}
