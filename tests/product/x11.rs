//! A real X server with a real powerlogo on it, worked by xdotool.

use crate::image::{Image, assert_golden, read_golden};
use crate::process::{Running, await_file, eventually};
use crate::support::Folder;
use std::io::{BufRead, BufReader, Read, Seek, SeekFrom, Write};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

const SIZE: (usize, usize) = (1600, 900);

pub struct Desktop {
    pub logo: Running,
    _server: Running,
    display: String,
    pub folder: Folder,
}

/// A desktop window: its number, and where it has been put.
pub struct Window(String, usize);

/// Starts an X server that keeps its picture in the folder above this one, and outputs the name of its display.
pub fn start_server(folder: &Folder) -> (Running, String) {
    let mut server = Command::new("Xvfb");
    server
        .args(["-displayfd", "1", "-noreset", "-screen", "0", &format!("{}x{}x24", SIZE.0, SIZE.1), "-fbdir"])
        .arg(folder.path(".."));
    let mut server =
        Running(server.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().expect("Xvfb; `make test` installs it"));
    let mut number = String::new();
    BufReader::new(server.0.stdout.as_mut().unwrap()).read_line(&mut number).unwrap();
    (server, format!(":{}", number.trim()))
}

/// If there is a file `fonts.conf` above the folder, the fonts that it names are all that are installed.
fn start_logo(folder: &Folder, display: &str, arguments: &[&str]) -> Running {
    let mut command = folder.command(&[&["--scale", "1"], arguments].concat());
    command.envs(Some(folder.path("../fonts.conf")).filter(|file| file.exists()).map(|file| ("FONTCONFIG_FILE", file)));
    Running(command.env("DISPLAY", display).spawn().unwrap())
}

impl Desktop {
    pub fn open(folder: Folder, arguments: &[&str]) -> Desktop {
        let (server, display) = start_server(&folder);
        let logo = start_logo(&folder, &display, arguments);
        Desktop { logo, _server: server, display, folder }
    }

    /// Kills powerlogo, and starts another.
    pub fn crash_and_start(&mut self, arguments: &[&str]) {
        self.logo.0.kill().and_then(|()| self.logo.0.wait()).unwrap();
        eventually("the windows to go", || self.find("powerlogo").is_none().then_some(()));
        self.logo = start_logo(&self.folder, &self.display, arguments);
    }

    /// Most tests do without one, so that windows stay where they are put.
    pub fn start_window_manager(&self) -> Running {
        let mut openbox = Command::new("openbox");
        openbox
            .env("DISPLAY", &self.display)
            .env("HOME", self.folder.path(".."))
            .stdout(Stdio::null())
            .stderr(Stdio::null());
        let openbox = Running(openbox.spawn().expect("openbox; `make test` installs it"));
        eventually("the window manager", || {
            Some(self.xdotool(&["get_num_desktops"])).filter(|count| !count.is_empty())
        });
        openbox
    }

    pub fn set_layout(&self, layout: &str) {
        let status = Command::new("setxkbmap").arg(layout).env("DISPLAY", &self.display).status();
        assert!(status.expect("setxkbmap; `make test` installs it").success());
    }

    pub fn await_managed(&self, window: &Window) {
        eventually("the active window", || {
            self.xdotool(&["windowactivate", &window.0]);
            (self.xdotool(&["getactivewindow"]) == window.0).then_some(())
        });
    }

    pub fn await_size(&self, window: &Window, size: &str) {
        eventually(size, || self.xdotool(&["getwindowgeometry", &window.0]).ends_with(size).then_some(()));
    }

    pub fn xdotool(&self, arguments: &[&str]) -> String {
        let output = Command::new("xdotool").args(arguments).env("DISPLAY", &self.display).output().expect("xdotool");
        String::from_utf8_lossy(&output.stdout).trim().to_owned()
    }

    pub fn find(&self, title: &str) -> Option<String> {
        Some(self.xdotool(&["search", "--onlyvisible", "--name", title])).filter(|id| !id.is_empty())
    }

    /// Waits for a window, and puts it at the top of the monitor, so far from the left.
    pub fn window(&self, title: &str, left: usize) -> Window {
        let id = eventually(title, || self.find(title));
        self.xdotool(&["windowmove", "--sync", &id, &left.to_string(), "0"]);
        Window(id, left)
    }

    pub fn keys(&self, window: &Window, keys: &[&str]) {
        self.xdotool(&[&["windowfocus", "--sync", &window.0, "key"], keys].concat());
    }

    pub fn type_text(&self, window: &Window, text: &str) {
        self.xdotool(&["windowfocus", "--sync", &window.0, "type", "--delay", "2", text]);
    }

    pub fn enter(&self, window: &Window, line: &str) {
        self.type_text(window, line);
        self.keys(window, &["Return"]);
    }

    /// Moves the mouse into a window, and then does what `then` says.
    pub fn mouse(&self, window: &Window, (x, y): (usize, usize), then: &[&str]) {
        self.xdotool(&[&["mousemove", &(window.1 + x).to_string(), &y.to_string()], then].concat());
    }

    /// Waits until the clipboard has something of a type that passes a test.
    pub fn await_clipboard(&self, target: &str, is_right: impl Fn(&[u8]) -> bool) {
        let mut xclip = Command::new("xclip");
        xclip.args(["-o", "-selection", "clipboard", "-t", target]).env("DISPLAY", &self.display);
        eventually("the clipboard", || is_right(&xclip.output().unwrap().stdout).then_some(()));
    }

    pub fn set_clipboard(&self, target: &str, contents: &[u8]) -> Running {
        let mut command = Command::new("xclip");
        command
            .args(["-quiet", "-selection", "clipboard", "-t", target])
            .env("DISPLAY", &self.display)
            .stdin(Stdio::piped())
            .stderr(Stdio::piped());
        let mut xclip = Running(command.spawn().expect("xclip"));
        xclip.0.stdin.take().unwrap().write_all(contents).unwrap();
        // It says that it is waiting once it owns the clipboard.
        BufReader::new(xclip.0.stderr.as_mut().unwrap())
            .lines()
            .find(|line| line.as_ref().unwrap().contains("Waiting"))
            .unwrap()
            .unwrap();
        xclip
    }

    /// Drops a file on a window as a file manager does, by the XDND protocol.
    pub fn drop_file(&self, window: &Window, name: &str) {
        use x11rb::connection::Connection;
        use x11rb::protocol::Event;
        use x11rb::protocol::xproto::{
            ClientMessageEvent, ConnectionExt, EventMask, PropMode, SELECTION_NOTIFY_EVENT, SelectionNotifyEvent,
            WindowClass,
        };
        use x11rb::wrapper::ConnectionExt as _;
        let (server, _) = x11rb::connect(Some(&self.display)).unwrap();
        let atom = |name: &str| server.intern_atom(false, name.as_bytes()).unwrap().reply().unwrap().atom;
        let (ours, theirs, root) =
            (server.generate_id().unwrap(), window.0.parse().unwrap(), server.setup().roots[0].root);
        server.create_window(0, ours, root, 0, 0, 1, 1, 0, WindowClass::INPUT_ONLY, 0, &Default::default()).unwrap();
        server.set_selection_owner(ours, atom("XdndSelection"), 0_u32).unwrap();
        for (step, data) in [
            ("XdndEnter", [ours, 5 << 24, atom("text/uri-list"), 0, 0]),
            ("XdndPosition", [ours, 0, 50 << 16 | 50, 0, atom("XdndActionCopy")]),
            ("XdndDrop", [ours, 0, 0, 0, 0]),
        ] {
            server
                .send_event(false, theirs, EventMask::NO_EVENT, ClientMessageEvent::new(32, theirs, atom(step), data))
                .unwrap();
        }
        server.flush().unwrap();
        let request = eventually("the request", || match server.poll_for_event().unwrap()? {
            Event::SelectionRequest(request) => Some(request),
            _ => None,
        });
        let x11rb::protocol::xproto::SelectionRequestEvent { time, requestor, selection, target, property, .. } =
            request;
        let address = format!("file://{}\r\n", self.folder.path(name).display());
        server.change_property8(PropMode::REPLACE, requestor, property, target, address.as_bytes()).unwrap();
        let answer = SelectionNotifyEvent {
            response_type: SELECTION_NOTIFY_EVENT,
            sequence: 0,
            time,
            requestor,
            selection,
            target,
            property,
        };
        server.send_event(false, requestor, EventMask::NO_EVENT, answer).unwrap().check().unwrap();
        // The window says when it has finished, and expects ours to be there to hear it.
        eventually("the end of the drop", || {
            server
                .poll_for_event()
                .unwrap()
                .filter(|event| matches!(event, Event::ClientMessage(message) if message.type_ == atom("XdndFinished")))
        });
    }

    /// Some rows of the monitor, from the XWD file in which Xvfb keeps it.
    fn rows(&self, top: usize, height: usize) -> Image {
        let (mut file, mut bytes) =
            (std::fs::File::open(self.folder.path("../Xvfb_screen0")).unwrap(), vec![0; 4 * SIZE.0 * height]);
        file.seek(SeekFrom::End(-4 * (SIZE.0 * (SIZE.1 - top)) as i64))
            .and_then(|_| file.read_exact(&mut bytes))
            .unwrap();
        let pixels = bytes.chunks(4).map(|bgr| u32::from_le_bytes([bgr[0], bgr[1], bgr[2], 0]));
        Image { width: SIZE.0, height, pixels: pixels.collect() }
    }

    pub fn monitor(&self) -> Image {
        self.rows(0, SIZE.1)
    }

    pub fn pixel(&self, window: &Window, (x, y): (usize, usize)) -> u32 {
        self.rows(y, 1).at(window.1 + x, 0)
    }

    /// Holds a window against a golden picture, once it has had time to be drawn.
    pub fn assert_window(&self, window: &Window, size: (usize, usize), name: &str) {
        self.assert_below(window, 0, size, name);
    }

    /// The same for the part of a window from a row on.
    pub fn assert_below(&self, window: &Window, top: usize, (width, height): (usize, usize), name: &str) {
        let shown = || {
            let rows = self.rows(top, height).pixels;
            Image {
                width,
                height,
                pixels: rows.chunks(SIZE.0).flat_map(|row| &row[window.1..][..width]).copied().collect(),
            }
        };
        let (golden, start) = (read_golden(name), Instant::now());
        let patience = Duration::from_secs(if std::env::var_os("UPDATE_GOLDEN").is_some() { 5 } else { 30 });
        while start.elapsed() < patience {
            if golden == Some(shown()) {
                return;
            }
            std::thread::sleep(Duration::from_millis(100));
        }
        let (path, shown) = (self.folder.path("../window.png"), shown());
        let rgb = |x, y| <[u8; 3]>::try_from(&shown.at(x as usize, y as usize).to_be_bytes()[1..]).unwrap().into();
        image::RgbImage::from_fn(width as u32, height as u32, rgb).save(&path).unwrap();
        assert_golden(&path, name);
    }

    pub fn await_pixel(&self, window: &Window, point: (usize, usize), colour: u32) {
        eventually(&format!("{colour:06X} at {point:?}"), || (self.pixel(window, point) == colour).then_some(()));
    }

    /// Waits until two pixels of a window have different colours, or with `false` the same.
    pub fn await_contrast(&self, window: &Window, [one, other]: [(usize, usize); 2], differ: bool) {
        eventually(&format!("{one:?} and {other:?} to differ: {differ}"), || {
            ((self.pixel(window, one) != self.pixel(window, other)) == differ).then_some(())
        });
    }

    pub fn click(&self, window: &Window, point: (usize, usize)) {
        self.mouse(window, point, &["click", "1"]);
    }

    /// The text of a file that the program writes.
    pub fn await_file(&self, name: &str) -> String {
        await_file(&self.folder, name)
    }

    pub fn await_exit(&mut self) -> Option<i32> {
        self.logo.await_exit()
    }
}
