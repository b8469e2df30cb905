//! Messages between real processes. Each test has a folder of ports to itself.

use crate::process::{Running, await_file, eventually};
use crate::support::Folder;
use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

/// Starts a Logo that runs some code and then serves for ever, and waits until its port answers.
fn serve(folder: &Folder, port: &str, code: &str) -> Running {
    let arguments = ["run", "-e", code, "-e", "while [ true ] [ sleep ]"];
    let server = Running(folder.command(&arguments).stdin(Stdio::piped()).spawn().unwrap());
    eventually(port, || (folder.run(&["send", "--port", port, "hostport"], "").status == 0).then_some(()));
    server
}

#[test]
fn send_prints_the_result_or_the_error() {
    let folder = Folder::new();
    let mut server = serve(&folder, "LOGO", "make \"n 20");
    let send = |code| {
        let finished = folder.run(&["send", code], "");
        (finished.status, finished.stdout + &finished.stderr)
    };
    assert_eq!(send("make \"n + :n 1"), (0, String::new()));
    assert_eq!(send("list * 2 :n [ é ]"), (0, "42 [ é ]\n".into()));
    assert_eq!(send("first [ ]"), (1, "powerlogo: LOGO: first doesn't like [ ] as input\n".into()));
    assert_eq!(send("toplevel").0, 1);
    assert_eq!(server.await_exit(), Some(0));
    assert_eq!(send("pr 1"), (1, "powerlogo: cannot send to LOGO: there is no such port\n".into()));
}

#[test]
fn copies_are_numbered_and_a_dead_one_gives_up_its_name() {
    let folder = Folder::new();
    let (first, _second) = (serve(&folder, "LOGO", ""), serve(&folder, "LOGO 2", ""));
    let look = || folder.run(&["run", "-e", "( pr hostport = @0 findport [ LOGO 2 ] )"], "").stdout;
    assert_eq!(look(), "LOGO 3 false\n");
    drop(first);
    assert_eq!(folder.run(&["run", "--no-startup", "-e", "( hostport \"X ) pr findport \"LOGO"], "").stdout, "@0\n");
    assert_eq!(look(), "LOGO false\n");
}

#[test]
fn only_its_user_can_open_the_folder_of_ports() {
    use std::os::unix::fs::PermissionsExt;
    let folder = Folder::new();
    let _server = serve(&folder, "LOGO", "");
    let ports = folder.path(format!("../powerlogo-{}", rustix::process::geteuid().as_raw()));
    assert_eq!(ports.metadata().unwrap().permissions().mode() & 0o777, 0o700);
}

#[test]
fn strings_travel_with_a_message_and_changes_come_back() {
    let folder = Folder::new();
    let demon = "make \"echo [ procedure [ [ :m ] ]
        poke 1 ( peek 0 :m 5 ) 74
        ( poke 0 :m allocstring se \"got convertstring ( peek 0 :m 5 ) 6 )
        replymessage :m ]";
    let _server = serve(&folder, "LOGO", demon);
    assert_eq!(folder.run(&["send", "whenmessage [ echo getmessage ]"], "").status, 0);
    let code = "make \"m allocmem 28 make \"s allocstring \"Hello ( poke 0 :m :s 5 ) sendmessage \"LOGO :m
        pr = :m getreply pr convertstring :s pr convertstring ( peek 0 :m 6 )";
    assert_eq!(folder.run(&["run", "-e", code], "").stdout, "true\nJello\ngot Jello\n");
}

#[test]
fn a_receiver_that_is_killed_hangs_no_sender() {
    let folder = Folder::new();
    let server = serve(&folder, "LOGO", "make \"hang [ procedure [ ] save \"taken \"hang while [ true ] [ wait 1 ] ]");
    let code = "( command \"hang \"LOGO ) make \"f open \"after fprint :f >0 :result1 close :f";
    let mut sender = Running(folder.command(&["run", "-e", code]).stdout(Stdio::null()).spawn().unwrap());
    await_file(&folder, "taken");
    drop(server);
    assert_eq!(await_file(&folder, "after"), "true\n");
    assert_eq!(sender.await_exit(), Some(0));
}

#[test]
fn a_sender_that_is_killed_harms_no_receiver() {
    let folder = Folder::new();
    let slow = "make \"slow [ procedure [ ] save \"taken \"slow while [ not memberp \"go dir ] [ wait 0.01 ] op 1 ]";
    let _server = serve(&folder, "LOGO", slow);
    let sender = Running(folder.command(&["send", "slow"]).spawn().unwrap());
    await_file(&folder, "taken");
    drop(sender);
    folder.write("go", "");
    assert_eq!(folder.run(&["send", "+ 1 2"], "").stdout, "3\n");
}

#[test]
fn arexx_support_calls_functions_of_another_copy() {
    let folder = Folder::new();
    let _server = serve(&folder, "LOGO", "load \"ARexx-Support make \"pair [ procedure [ [ :a :b ] ] op se :b :a ]");
    let code = "load \"ARexx-Support
        show ( function-op \"PAIR [ one 2 ] \"LOGO )
        show ( command-op [ + 3 4 ] \"LOGO )
        ( command-string-async [ word \"a \"b ] \"LOGO ) while [ = :result2 [ 7 ] ] [ wait 0.01 ] show :result2
        ( command [ pr :none ] \"LOGO )
        show system 6
        catch \"error [ command \"anything ] pr first error";
    let printed = folder.run(&["run", "--timeout", "30", "-e", code], "").stdout;
    assert_eq!(printed, "[ 2 one ]\n7\n[ ab ]\nThe message failed with result 10 none has no value\n[ ]\n11\n");
}

#[test]
fn two_copies_of_the_chat_example_hear_each_other() {
    let folder = Folder::new();
    let start = |name: &str| {
        let mut command = folder.command(&["run", concat!(env!("CARGO_MANIFEST_DIR"), "/examples/power/Chat")]);
        let mut copy =
            Running(command.args(["--timeout", "60"]).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap());
        let mut lines = BufReader::new(copy.0.stdout.take().unwrap()).lines().map(Result::unwrap);
        assert_eq!(lines.next().unwrap(), format!("This is {name}. Say something."));
        (copy, lines)
    };
    let ((a, mut a_prints), (b, mut b_prints)) = (start("CHAT.A"), start("CHAT.B"));
    let say = |copy: &Running, line: &str| writeln!(copy.0.stdin.as_ref().unwrap(), "{line}").unwrap();
    say(&a, "hello there");
    assert_eq!([b_prints.next().unwrap(), a_prints.next().unwrap()], ["CHAT.A: hello there", "Heard as line 1"]);
    say(&b, "and you");
    assert_eq!([a_prints.next().unwrap(), b_prints.next().unwrap()], ["CHAT.B: and you", "Heard as line 1"]);
    drop(b);
    say(&a, "hello?");
    assert_eq!(a_prints.next().unwrap(), "Nobody is there yet.");
}
