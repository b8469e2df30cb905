//! What needs real windows, which are on an X server of our own.

use crate::{file, heading, powerlogo, timed};
use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};
use x11rb::connection::Connection;
use x11rb::protocol::xproto::{ConnectionExt, ImageFormat, InputFocus, KEY_PRESS_EVENT, KEY_RELEASE_EVENT};
use x11rb::protocol::xtest::ConnectionExt as _;

const CSLS: &str = "/usr/share/ucblogo/csls";
const SPACE_KEY: u8 = 65;

struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.0.kill().and_then(|()| self.0.wait());
    }
}

struct Server {
    display: String,
    folder: tempfile::TempDir,
    _process: Running,
}

impl Server {
    fn start() -> Server {
        let mut command = Command::new("Xvfb");
        command
            .args(["-displayfd", "1", "-noreset", "-screen", "0", "1280x900x24"])
            .stdout(Stdio::piped())
            .stderr(Stdio::null());
        let (mut process, mut number) =
            (Running(command.spawn().expect("Xvfb; `make bench` installs it")), String::new());
        BufReader::new(process.0.stdout.as_mut().unwrap()).read_line(&mut number).unwrap();
        Server { display: format!(":{}", number.trim()), folder: tempfile::tempdir().unwrap(), _process: process }
    }

    /// A command with a program as its last argument.
    fn with(&self, mut command: Command, program: &str) -> Command {
        let (_, path) = tempfile::NamedTempFile::new_in(&self.folder).unwrap().keep().unwrap();
        std::fs::write(&path, format!("{program}\n")).unwrap();
        command
            .arg(path)
            .env("DISPLAY", &self.display)
            .env("XDG_STATE_HOME", self.folder.path())
            .current_dir(&self.folder);
        command
    }

    fn desktop(&self, dialect: &str, program: &str) -> Command {
        self.with(powerlogo(&["--dialect", dialect, "--scale", "1"]), program)
    }

    /// The number that a program leaves in the file `result`.
    fn result(&self, command: &mut Command) -> f64 {
        timed(command);
        std::fs::read_to_string(self.folder.path().join("result")).unwrap().trim().parse().unwrap()
    }

    /// The median and the longest time from a key going down to its colour showing, while a program spins.
    fn key_delays(&self) -> (f64, f64) {
        let program = "make \"keyact [ignore readchar setbg 1 + remainder bg 6] hideturtle fullscreen forever [make \"x repcount]";
        let _logo = Running(self.desktop("ucb", program).spawn().unwrap());
        std::thread::sleep(Duration::from_secs(1));
        let (server, _) = x11rb::connect(Some(&self.display)).unwrap();
        let root = server.setup().roots[0].root;
        let is_wide = |&window: &u32| server.get_geometry(window).unwrap().reply().unwrap().width > 500;
        let window = server.query_tree(root).unwrap().reply().unwrap().children.into_iter().rfind(is_wide).unwrap();
        server.set_input_focus(InputFocus::PARENT, window, 0_u32).unwrap();
        let pixel =
            || server.get_image(ImageFormat::Z_PIXMAP, window, 100, 200, 1, 1, u32::MAX).unwrap().reply().unwrap().data;
        let delay = |round: u64| {
            std::thread::sleep(Duration::from_millis(50 + round));
            let (before, start) = (pixel(), Instant::now());
            [KEY_PRESS_EVENT, KEY_RELEASE_EVENT]
                .into_iter()
                .for_each(|event| drop(server.xtest_fake_input(event, SPACE_KEY, 0, root, 0, 0, 0)));
            while pixel() == before {
                assert!(start.elapsed().as_secs() < 5, "the key was not heard");
                std::thread::sleep(Duration::from_micros(300));
            }
            start.elapsed().as_secs_f64() * 1e3
        };
        let mut delays: Vec<f64> = (0..41).map(delay).collect();
        delays.sort_by(f64::total_cmp);
        (delays[20], delays[40])
    }

    /// The percentage of a core that a desktop takes at its prompt.
    fn idle_share(&self, dialect: &str) -> f64 {
        let logo = Running(self.desktop(dialect, "").spawn().unwrap());
        let nanoseconds = || -> f64 {
            let of = |task: std::fs::DirEntry| {
                std::fs::read_to_string(task.path().join("schedstat")).ok()?.split(' ').next()?.parse::<f64>().ok()
            };
            std::fs::read_dir(format!("/proc/{}/task", logo.0.id())).unwrap().flatten().filter_map(of).sum()
        };
        std::thread::sleep(Duration::from_secs(1));
        let before = nanoseconds();
        std::thread::sleep(Duration::from_secs(3));
        (nanoseconds() - before) / 3e7
    }
}

pub fn by_itself() {
    let server = Server::start();
    let work = std::fs::read_to_string(file("programs/calls.plogo"))
        .unwrap()
        .replace("pr fib 30", "")
        .replace("print fib 30", "");
    let busy = format!(
        "{work}\nwhenchar [ ignore rc ] whenmouse [ ignore getmouse ] whenclose [ ignore getclose ]\n\
         make \"start seconds ignore fib 34 make \"f open \"result fprint :f - seconds :start close :f quit"
    );
    let (mut armed, mut plain) =
        (server.desktop("power", &busy), server.with(powerlogo(&["run", "--dialect", "power"]), &busy));
    let (ours, peer) = (0..7).fold((f64::MAX, f64::MAX), |(ours, peer), _| {
        (ours.min(server.result(&mut armed)), peer.min(server.result(&mut plain)))
    });
    heading("the desktop", "there", "run", "ratio");
    print!("\n{:24} {:9.1} ms {:9.1} ms {:7.2}", "busy, with demons armed", ours * 1e3, peer * 1e3, ours / peer);
    for dialect in ["power", "ucb", "apple", "msw"] {
        print!("\n{:24} {:9.2} % of a core", format!("idle, {dialect}"), server.idle_share(dialect));
    }
    let (median, longest) = server.key_delays();
    print!("\n{:24} {median:9.1} ms, and at most {longest:.1} ms", "key to pixel");
    let herd = "repeat 1000 [setturtle repcount - 1 penup right random 360] make \"start timemilli make \"steps 0 \
                while [timemilli < :start + 2000] [repeat 1000 [setturtle repcount - 1 forward 2 right 1] make \"steps :steps + 1] \
                openwrite \"result setwrite \"result print :steps / 2 close \"result bye";
    print!(
        "\n{:24} {:9.0} moves of them all a second, while shown",
        "1,000 turtles",
        server.result(&mut server.desktop("msw", herd))
    );
}

/// Debian's UCBLogo has only its window to print in, so what it prints goes to a file, and so does ours.
pub fn against_ucblogo() {
    if !std::path::Path::new(CSLS).is_dir() {
        return print!("\n\nThe rest needs Debian's ucblogo package.");
    }
    let server = Server::start();
    heading("Berkeley Logo", "powerlogo", "UCBLogo", "speed");
    let show = |name: &str, ours: f64, peer: f64| {
        print!("\n{name:24} {:9.1} ms {:9.1} ms {:7.0}", ours * 1e3, peer * 1e3, peer / ours)
    };
    for entry in std::fs::read_dir(CSLS).unwrap().flatten() {
        std::fs::copy(entry.path(), server.folder.path().join(entry.file_name())).unwrap();
    }
    let best = |mut command: Command| (0..5).map(|_| timed(&mut command).0).fold(f64::MAX, f64::min);
    for name in ["algebra", "pascal", "logic"] {
        let text = std::fs::read_to_string(file(&format!("csls/{name}.lg"))).unwrap();
        let program = |rounds: u32| format!("make \"rounds {rounds}\ndribble \"printed\n{text}\nnodribble\nbye");
        let printed = || {
            std::fs::read_to_string(server.folder.path().join("printed"))
                .unwrap()
                .split_whitespace()
                .collect::<String>()
        };
        let (mut rounds, mut peer) = (1, 0.0);
        while peer < 5.0 {
            rounds = if peer == 0.0 { 1 } else { (f64::from(rounds) * 6.0 / peer).ceil() as u32 };
            peer = timed(&mut server.with(Command::new("ucblogo"), &program(rounds))).0;
        }
        let (theirs, ours) = (printed(), best(server.with(powerlogo(&["run", "--dialect", "ucb"]), &program(rounds))));
        assert!(printed() == theirs, "{name} prints something else in UCBLogo");
        show(&format!("{name}, {rounds} times"), ours, peer);
    }
    let dragon = std::fs::read_to_string(file("programs/turtle.lg")).unwrap() + "bye";
    show(
        "turtle, in a window",
        best(server.desktop("ucb", &dragon)),
        timed(&mut server.with(Command::new("ucblogo"), &dragon)).0,
    );
}
