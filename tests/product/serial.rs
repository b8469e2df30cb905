//! `SER:` on a pseudo-terminal.

use crate::process::{Running, await_file};
use crate::support::Folder;
use serialport::{SerialPort, TTYPort};
use std::io::{Read, Write};
use std::time::Duration;

#[test]
fn a_mounted_port_is_written_and_read() {
    let (mut ours, theirs) = TTYPort::pair().unwrap();
    ours.set_timeout(Duration::from_secs(30)).unwrap();
    let (folder, mount) = (Folder::new(), format!("SER={}", theirs.name().unwrap()));
    let code = "make \"s open \"ser: fprint :s \"ping fwritebyte :s 255
        make \"got list freadlist :s freadbyte :s save \"got \"got";
    let mut logo = Running(folder.command(&["run", "--mount", &mount, "-e", code]).spawn().unwrap());
    let mut sent = [0; 6];
    ours.read_exact(&mut sent).unwrap();
    assert_eq!(&sent, b"ping\n\xFF");
    ours.write_all(b"pong 2\n\x07").unwrap();
    assert!(await_file(&folder, "got").contains("[ [ pong 2 ] 7 ]"));
    assert_eq!(logo.await_exit(), Some(0));
}

#[test]
fn a_port_that_is_not_mounted_is_refused() {
    let finished = Folder::new().run(&["run", "-e", "ignore open \"SER:"], "");
    assert_eq!(finished.status, 1);
    assert!(finished.stderr.contains("--allow serial"), "{}", finished.stderr);
}

#[cfg(target_os = "linux")]
#[test]
fn a_port_that_vanishes_ends_only_its_stream() {
    use rustix::pty::{OpenptFlags, openpt, ptsname, unlockpt};
    // No child may inherit this end, or it would stay open.
    let mut ours = std::fs::File::from(openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY | OpenptFlags::CLOEXEC).unwrap());
    unlockpt(&ours).unwrap();
    let (folder, mount) = (Folder::new(), format!("SER={}", ptsname(&ours, []).unwrap().to_string_lossy()));
    let code = "make \"s open \"ser: fprint :s 1 make \"got freadlist :s fprint :s 2 close :s save \"got \"got";
    let mut logo = Running(folder.command(&["run", "--mount", &mount, "-e", code]).spawn().unwrap());
    ours.read_exact(&mut [0; 2]).unwrap();
    drop(ours);
    assert!(await_file(&folder, "got").contains("got"));
    assert_eq!(logo.await_exit(), Some(0));
}

#[test]
fn a_return_and_a_line_feed_that_arrive_apart_end_one_line() {
    let (mut ours, theirs) = TTYPort::pair().unwrap();
    ours.set_timeout(Duration::from_secs(30)).unwrap();
    let (folder, mount) = (Folder::new(), format!("SER={}", theirs.name().unwrap()));
    let code = "make \"s open \"ser: fprint :s 1 make \"got freadlist :s fprint :s 2
        make \"got list :got freadlist :s save \"got \"got";
    let _logo = Running(folder.command(&["run", "--mount", &mount, "-e", code]).spawn().unwrap());
    for part in [&b"first\r"[..], b"\nsecond\r"] {
        ours.read_exact(&mut [0; 2]).unwrap();
        ours.write_all(part).unwrap();
    }
    assert!(await_file(&folder, "got").contains("[ [ first ] [ second ] ]"));
}

#[test]
fn portmode_sets_the_speed_and_the_flow_control() {
    let (mut ours, theirs) = TTYPort::pair().unwrap();
    ours.set_timeout(Duration::from_secs(30)).unwrap();
    let (folder, mount) = (Folder::new(), format!("COM1={}", theirs.name().unwrap()));
    let code = "portopen \"com1 portmode [com1: baud=48 parity=n data=8 xon=on] ignore portwritechar 1 wait 6000";
    let _logo = Running(folder.command(&["run", "--dialect", "msw", "--mount", &mount, "-e", code]).spawn().unwrap());
    ours.read_exact(&mut [0]).unwrap();
    assert_eq!(
        (theirs.baud_rate().unwrap(), theirs.flow_control().unwrap()),
        (4800, serialport::FlowControl::Software)
    );
}
