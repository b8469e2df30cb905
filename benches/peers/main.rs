//! Times powerlogo beside its peers, as whole processes taking turns. Run with `make bench`, or `make bench PARTS="lua start"`.

#[cfg(target_os = "linux")]
mod desktop;
mod growth;

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

const DIALECTS: [&str; 9] = ["power", "ucb", "apple", "apple2", "msw", "msw93", "msw-early", "terrapin", "atari"];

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

/// The best time of each command, when they run by turns. All must print the same.
fn best_times<const N: usize>(name: &str, rounds: usize, mut commands: [&mut Command; N]) -> [f64; N] {
    let mut best = [f64::MAX; N];
    for _ in 0..rounds {
        let runs = commands.each_mut().map(|command| timed(command));
        assert!(
            runs.iter().all(|run| run.1.trim_end() == runs[0].1.trim_end()),
            "{name} prints something else than its twin: {runs:?}"
        );
        best = std::array::from_fn(|index| best[index].min(runs[index].0));
    }
    best
}

/// Prints the best time of each, and gives ours over the peer's.
fn race(name: &str, rounds: usize, ours: &mut Command, peer: &mut Command) -> f64 {
    let [our_best, peer_best] = best_times(name, rounds, [ours, peer]);
    print!("\n{name:24} {:9.1} ms {:9.1} ms {:7.2}", our_best * 1e3, peer_best * 1e3, our_best / peer_best);
    our_best / peer_best
}

fn heading(title: &str, ours: &str, peer: &str, ratio: &str) {
    print!("\n\n{title:24} {ours:>12} {peer:>12} {ratio:>7}");
}

fn geometric_mean(ratios: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = ratios.len() as f64;
    (ratios.map(f64::ln).sum::<f64>() / count).exp()
}

/// Prints a table, as `docs/performance.md` has it, of the programs in a folder that have twins in Lua.
fn against_lua(folder: &str) {
    let mut programs: Vec<_> = std::fs::read_dir(file(folder)).unwrap().map(|entry| entry.unwrap().path()).collect();
    programs.sort();
    programs.retain(|program| program.with_extension("lua") != *program && program.with_extension("lua").exists());
    print!("\n\n| {folder} | ms | over LuaJIT | over Lua 5.4 | `--no-native` over native |\n|---|---|---|---|---|");
    let row = |program: &PathBuf| {
        let dialect = if program.extension().unwrap() == "lg" { "ucb" } else { "power" };
        let mut commands = [
            powerlogo(&["run", "--dialect", dialect]),
            powerlogo(&["run", "--dialect", dialect, "--no-native"]),
            Command::new("luajit"),
            Command::new("lua5.4"),
        ];
        for (command, file) in
            commands.iter_mut().zip([program.clone(), program.with_extension("lua")].iter().flat_map(|file| [file; 2]))
        {
            command.arg(file);
        }
        let name = program.file_name().unwrap().to_string_lossy();
        let [ours, evaluator, luajit, lua] = best_times(&name, 5, commands.each_mut());
        let ratios = [ours / luajit, ours / lua, evaluator / ours];
        print!("\n| `{name}` | {:.0} | {:.2} | {:.2} | {:.1} |", ours * 1e3, ratios[0], ratios[1], ratios[2]);
        ratios
    };
    let rows: Vec<[f64; 3]> = programs.iter().map(row).collect();
    let [luajit, lua, evaluator] = [0, 1, 2].map(|column| geometric_mean(rows.iter().map(|row| row[column])));
    print!("\n| geometric mean | | **{luajit:.2}** | **{lua:.2}** | {evaluator:.1} |");
}

/// The time of one drawing operation in MSWLogo, beyond that of the same loop without it.
fn drawing() {
    print!("\n\n| drawing | microseconds |\n|---|---|");
    let jobs = [
        ("filling the empty canvas", 200, "clean setfloodcolor [255 0 0]", "fill"),
        ("a label of five letters", 50_000, "right 7", "label \"Hello"),
    ];
    for (name, count, before, work) in jobs {
        let [with, without] = [work, ""].map(|work| {
            let code = format!("label \"a repeat {count} [{before} {work}]");
            best_times(name, 3, [&mut powerlogo(&["run", "--dialect", "msw", "-e", &code])])[0]
        });
        print!("\n| {name} | {:.1} |", (with - without) * 1e6 / f64::from(count));
    }
}

/// The programs in `benches/common` are in the words that most dialects share. Power LOGO gets them through `convert`.
fn among_dialects() {
    heading("the same work", "there", "ucb", "ratio");
    let converted = tempfile::NamedTempFile::new().unwrap();
    for name in ["calls", "lists", "arithmetic", "turtle"] {
        let program = file(&format!("common/{name}.logo"));
        let translation = powerlogo(&["convert", "--dialect", "ucb", "--to", "power"]).arg(&program).output().unwrap();
        std::fs::write(&converted, translation.stdout).unwrap();
        for dialect in ["power", "msw", "apple", "apple2"] {
            let [mut there, mut here] = [dialect, "ucb"].map(|dialect| powerlogo(&["run", "--dialect", dialect]));
            there.arg(if dialect == "power" { converted.path() } else { &program });
            race(&format!("{name}, {dialect}"), 15, &mut there, here.arg(&program));
        }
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
        ("lua", || ["programs", "others"].into_iter().for_each(against_lua)),
        ("drawing", drawing),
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
