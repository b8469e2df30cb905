//! Running the built binary in a folder of its own.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

#[allow(dead_code, reason = "not every test binary needs it")]
pub const DIALECTS: [&str; 9] = ["power", "ucb", "apple", "apple2", "msw", "msw93", "msw-early", "terrapin", "atari"];

/// The options under which a program must do the same.
pub const WAYS_TO_RUN: &[&str] =
    if cfg!(feature = "native") { &["--no-native", "--native-at-once"] } else { &["--no-native"] };

pub struct Folder(tempfile::TempDir);

#[derive(Debug)]
pub struct Finished {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Folder {
    /// The working folder is one level down, so that there is an outside for programs to be kept from.
    pub fn new() -> Folder {
        let folder = Folder(tempfile::tempdir().unwrap());
        std::fs::create_dir(folder.path("")).unwrap();
        folder
    }

    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join("work").join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), contents).unwrap();
    }

    /// The binary, cut off from the user's display, editor, settings and other Logos.
    pub fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_powerlogo"));
        command.args(arguments).current_dir(self.path("")).env("XDG_CONFIG_HOME", self.path("../config"));
        command.env("XDG_RUNTIME_DIR", self.0.path()).env("XDG_STATE_HOME", self.path("../state"));
        for variable in ["DISPLAY", "WAYLAND_DISPLAY", "SDL_VIDEODRIVER", "VISUAL", "EDITOR"] {
            command.env_remove(variable);
        }
        command
    }

    pub fn run(&self, arguments: &[&str], stdin: &str) -> Finished {
        finish(self.command(arguments), stdin)
    }
}

pub fn finish(mut command: Command, stdin: &str) -> Finished {
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let (mut pipe, input) = (child.stdin.take().unwrap(), stdin.to_owned());
    // A program need not read all of its input.
    std::thread::spawn(move || pipe.write_all(input.as_bytes()).is_ok());
    let output = child.wait_with_output().unwrap();
    let [stdout, stderr] = [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
    Finished { status: output.status.code().unwrap_or(-1), stdout, stderr }
}
