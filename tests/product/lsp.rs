//! The language server, by its protocol and through Neovim.

use crate::process::Running;
use crate::support::{DIALECTS, Folder};
use lsp_server::{Message, Notification, Request};
use serde_json::{Value, json};
use std::io::{BufReader, Write};
use std::process::Stdio;
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

struct Editor {
    server: Running,
    messages: Receiver<Message>,
    folder: Folder,
    /// The document that was last changed, and its version.
    uri: String,
    version: i32,
}

impl Editor {
    fn start(options: &[&str]) -> Editor {
        let folder = Folder::new();
        let mut command = folder.command(&[&["lsp"], options].concat());
        let mut server = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let (mut output, (sender, messages)) = (BufReader::new(server.stdout.take().unwrap()), channel());
        std::thread::spawn(move || {
            while let Ok(Some(message)) = Message::read(&mut output) {
                let _ = sender.send(message);
            }
        });
        let mut editor = Editor { server: Running(server), messages, folder, uri: String::new(), version: 0 };
        editor.request("initialize", json!({"capabilities": {}})).unwrap();
        editor
    }

    fn send(&mut self, message: impl Into<Message>) {
        message.into().write(self.server.0.stdin.as_mut().unwrap()).unwrap();
    }

    fn receive(&self) -> Message {
        self.messages.recv_timeout(Duration::from_secs(60)).expect("an answer")
    }

    fn request(&mut self, method: &str, params: Value) -> Result<Value, String> {
        self.send(Request::new(1.into(), method.into(), params));
        loop {
            if let Message::Response(response) = self.receive() {
                return response.response_result.map_err(|error| error.message);
            }
        }
    }

    fn open(&mut self, name: &str, text: &str) {
        let path = self.folder.path("").canonicalize().unwrap().join(name);
        (self.uri, self.version) = (lsp_types::Url::from_file_path(path).unwrap().into(), self.version + 1);
        let document = json!({"uri": self.uri, "languageId": "logo", "version": self.version, "text": text});
        self.send(Notification::new("textDocument/didOpen".into(), json!({"textDocument": document})));
    }

    fn change(&mut self, text: &str) {
        self.version += 1;
        let change =
            json!({"textDocument": {"uri": self.uri, "version": self.version}, "contentChanges": [{"text": text}]});
        self.send(Notification::new("textDocument/didChange".into(), change));
    }

    fn findings(&self) -> Vec<String> {
        loop {
            if let Message::Notification(Notification { params, .. }) = self.receive()
                && params["version"] == self.version
            {
                return each(&params["diagnostics"], |found| {
                    format!("{} {}", range(&found["range"]), text(&found["message"]))
                });
            }
        }
    }

    fn ask(&mut self, feature: &str, line: usize, character: usize) -> Value {
        self.ask_with_name(feature, line, character, "fresh").unwrap_or_else(Value::from)
    }

    fn ask_with_name(&mut self, feature: &str, line: usize, character: usize, name: &str) -> Result<Value, String> {
        let position = json!({"line": line, "character": character});
        let params = json!({"textDocument": {"uri": self.uri}, "position": position, "newName": name});
        self.request(&format!("textDocument/{feature}"), params)
    }

    fn places(&mut self, feature: &str, line: usize, character: usize) -> Vec<String> {
        let file = |place: &Value| text(&place["uri"]).rsplit('/').next().unwrap().to_owned();
        each(&self.ask(feature, line, character), |place| format!("{} {}", file(place), range(&place["range"])))
    }
}

fn text(value: &Value) -> String {
    value.as_str().unwrap().into()
}

fn each(items: &Value, show: impl Fn(&Value) -> String) -> Vec<String> {
    items.as_array().unwrap().iter().map(show).collect()
}

fn range(range: &Value) -> String {
    format!("{}:{}-{}", range["start"]["line"], range["start"]["character"], range["end"]["character"])
}

#[test]
fn findings_follow_the_typing_in_utf16_columns_whatever_ends_the_lines() {
    let mut editor = Editor::start(&["--dialect", "ucb"]);
    for end in ["\n", "\r\n", "\r"] {
        editor.open("a.lg", &"print sum 1 ~\n2\nprint \"é🐢 print 1+sqirt 2\n".replace('\n', end));
        assert_eq!(editor.findings(), ["2:19-24 unknown word sqirt. Did you mean sqrt?"]);
        editor.change("print \"é🐢 print 1+sqrt 2");
        assert_eq!(editor.findings(), [""; 0]);
        assert_eq!(range(&editor.ask("hover", 0, 20)["range"]), "0:19-23");
    }
}

#[test]
fn every_dialect_is_served() {
    for dialect in DIALECTS {
        let mut editor = Editor::start(&["--dialect", dialect]);
        let (title, end) =
            if dialect == "power" { ("make \"box [ procedure [ [ :n ] ]", "]") } else { ("to box :n", "end") };
        editor.open("a", &format!("{title}\nprint :n\n{end}\nbox 5\nprnt\n"));
        assert!(editor.findings()[0].starts_with("4:0-4 unknown word prnt"), "{dialect}");
        assert_eq!(editor.ask("hover", 3, 1)["contents"]["value"], "box :n", "{dialect}");
        assert!(text(&editor.ask("hover", 1, 1)["contents"]["value"]).contains("print "), "{dialect}");
        assert_eq!(editor.ask("signatureHelp", 3, 4)["signatures"][0]["label"], "box :n", "{dialect}");
        assert!(each(&editor.ask("completion", 4, 2), |item| text(&item["label"])).contains(&"print".into()));
        assert_eq!(editor.places("references", 3, 0).len(), 2, "{dialect}");
        assert_eq!(editor.places("references", 1, 7).len(), 2, "{dialect}");
        assert_eq!(editor.ask("documentSymbol", 0, 0)[0]["range"]["end"]["line"], 2, "{dialect}");
    }
}

#[test]
fn names_are_followed_through_loaded_files_in_both_directions() {
    let mut editor = Editor::start(&[]);
    let (main, shapes) =
        ("load \"shapes.lg\nrepeat 2 [Żółw 1]\nprint [a żółw] show map \"żółw [1]\n", "to żółw :n\nend\n");
    editor.folder.write("main.lg", main);
    editor.folder.write("shapes.lg", shapes);
    editor.folder.write("stranger.lg", "to shapes\nżółw 1\nend\n");
    editor.open("shapes.lg", shapes);
    assert_eq!(editor.places("references", 0, 4), ["shapes.lg 0:3-7", "main.lg 1:10-14", "main.lg 2:25-29"]);
    editor.change("; Draws it.\nto żółw :n :m\nend\n");
    editor.open("main.lg", main);
    assert_eq!(editor.findings()[0], "1:10-14 not enough inputs to Żółw");
    assert_eq!(editor.places("definition", 1, 11), ["shapes.lg 1:3-7"]);
    assert_eq!(editor.ask("hover", 1, 11)["contents"]["value"], "żółw :n :m\nDraws it.");
    assert_eq!(editor.ask("rename", 1, 11)["changes"].as_object().unwrap().len(), 2);
}

#[test]
fn a_variable_is_followed_as_far_as_its_dynamic_scope_reaches() {
    let mut editor = Editor::start(&["--dialect", "ucb"]);
    editor.open("a", "to a :n\nb\nend\nto b\nmake \"n :n+1\nend\nto c :n\nfor [i 1 :n] [b2 :i]\nend\n");
    assert_eq!(editor.places("references", 0, 6), ["a 0:6-7", "a 4:6-7", "a 4:9-10"]);
    assert_eq!(editor.places("references", 6, 6), ["a 6:6-7", "a 7:10-11"]);
    assert_eq!(editor.places("definition", 7, 18), ["a 7:5-6"]);
    for (line, column, name, why) in [
        (6, 6, "i", "the program already uses the name i"),
        (0, 3, "B", "the program already uses the name B"),
        (0, 3, "fd", "fd is a word of ucb"),
        (0, 3, "x+y", "\"x+y\" cannot be a name in ucb"),
        (4, 1, "x", "only the program's own procedures and variables can be renamed"),
    ] {
        assert_eq!(editor.ask_with_name("rename", line, column, name).unwrap_err(), why);
    }
}

#[test]
fn a_name_counts_when_it_is_handed_on_or_got_bare_but_not_in_a_sentence() {
    let mut editor = Editor::start(&["--dialect", "ucb"]);
    let helpers = "to call :f :v\nmake :v invoke :f 1\nend\nto outer :f\ncall :f \"total\nend\n";
    let uses = "outer \"box\nmake \"total 2*total\nmake \"a [the box] make \"b [box 1]\nmake \"redefp :c\n";
    editor.open("a", &format!("to box :n\nend\n{helpers}{uses}"));
    assert_eq!(editor.places("references", 0, 3), ["a 0:3-6", "a 8:7-10", "a 10:27-30"]);
    assert_eq!(editor.places("references", 9, 7), ["a 6:9-14", "a 9:6-11", "a 9:14-19"]);
    assert_eq!(editor.ask("rename", 11, 7), "redefp is a variable of ucb");
    assert_eq!(editor.ask("rename", 11, 14), "the program does not define c");
}

#[test]
fn a_half_typed_program_keeps_its_outline_inputs_and_completions() {
    let mut editor = Editor::start(&["--dialect", "ucb"]);
    for (typed, expected) in [
        ("repeat 4 [setxy ", ("setxy", 0)),
        ("repeat 4 [setxy 1+sin :size ", ("setxy", 1)),
        ("setxy (sum 1 2 3) ", ("setxy", 1)),
        ("setxy xcor * ", ("setxy", 0)),
        ("if 1<2 [fd 1 ] later \"|a b| ", ("later", 1)),
    ] {
        editor.open("a", &format!("to first.one :size\n{typed}\nend\nprint [\nto later :a :b\nend\n"));
        let help = editor.ask("signatureHelp", 1, typed.len());
        assert!(text(&help["signatures"][0]["label"]).starts_with(expected.0), "{typed}");
        assert_eq!(help["activeParameter"], expected.1, "{typed}");
        assert_eq!(each(&editor.ask("documentSymbol", 0, 0), |symbol| text(&symbol["name"])), ["first.one", "later"]);
    }
    editor.change("to a :size\nrepeat 4 [fd 2*:si");
    let offers =
        each(&editor.ask("completion", 1, 18), |item| text(&item["label"]) + &range(&item["textEdit"]["range"]));
    assert_eq!(offers, ["size1:16-18"]);
}

#[test]
fn colours_and_brackets_come_from_the_reader() {
    let mut editor = Editor::start(&["--dialect", "ucb"]);
    editor.open("a", "to a :n ; é\npr [fd \\]] fd :n*2 a \"🐢\nend");
    let data: Vec<usize> = serde_json::from_value(editor.ask("semanticTokens/full", 0, 0)["data"].take()).unwrap();
    let kinds = ["comment", "number", "text", "variable", "own", "primitive", "keyword", "sign"];
    let tokens: Vec<String> = data.chunks(5).map(|token| format!("{}{}", kinds[token[3]], token[2])).collect();
    let expected = "keyword2 own1 variable2 comment3 primitive2 text2 text2 primitive2 variable2 sign1 number1 own1 text3 keyword3";
    assert_eq!(tokens.join(" "), expected);
    assert_eq!(each(&editor.ask("documentHighlight", 1, 3), |found| range(&found["range"])), ["1:3-4", "1:9-10"]);
}

#[test]
fn any_text_and_any_position_get_an_answer() {
    let pieces: Vec<&str> = "to a|\nto |\nend\n|make \"a [ procedure |define \"a [[| |\n|\r|[|]|(|)|{|}@1|\"|:|:a|a|fd|print |for |-|+|;|!|~|\\|%|é|🐢|?1|1e|\0|#!"
        .split('|')
        .chain(["|"])
        .collect();
    let features = "hover completion signatureHelp definition references documentHighlight documentSymbol prepareRename semanticTokens/full";
    let mut random = fastrand::Rng::with_seed(7);
    for dialect in ["power", "ucb", "apple", "msw-early"] {
        let mut editor = Editor::start(&["--dialect", dialect]);
        for _ in 0..12 {
            let text: String = (0..40).map(|_| pieces[random.usize(..pieces.len())]).collect();
            editor.open("a", &text);
            editor.findings();
            for feature in features.split(' ').cycle().take(27) {
                assert!(editor.ask_with_name(feature, random.usize(..8), random.usize(..20), "").is_ok(), "{text:?}");
            }
        }
    }
}

#[test]
fn bad_messages_are_refused_and_the_server_goes_on() {
    let mut editor = Editor::start(&[]);
    editor.server.0.stdin.as_mut().unwrap().write_all(b"Content-Length: 3\r\n\r\n{{{").unwrap();
    assert_eq!(editor.request("no/such", json!({})).unwrap_err(), "no/such is not offered");
    assert!(editor.request("textDocument/hover", json!([1])).is_err());
    assert_eq!(editor.request("shutdown", Value::Null), Ok(Value::Null));
    editor.send(Notification::new("exit".into(), Value::Null));
    assert_eq!(editor.server.await_exit(), Some(0));
    let broken = Folder::new().run(&["lsp"], "hello\n");
    assert!(broken.status == 2 && broken.stderr.contains("cannot talk to the editor"), "{broken:?}");
}

/// Neovim is set up by the very lines that the manual gives.
#[cfg(unix)]
#[test]
fn neovim_marks_a_fault_and_renames_across_files() {
    let manual = include_str!("../../docs/editors.md");
    let setup = manual.split("```lua\n").nth(1).unwrap().split("```").next().unwrap();
    let folder = Folder::new();
    folder.write("init.lua", setup);
    folder.write("drive.lua", include_str!("neovim.lua"));
    folder.write("main.lg", "load \"shapes.lg\r\nprint \"é🐢 żółw 1 prnt 2\r\n");
    folder.write("shapes.lg", "to żółw :n\nend\n");
    let binaries = std::path::Path::new(env!("CARGO_BIN_EXE_powerlogo")).parent().unwrap();
    let mut neovim = std::process::Command::new("nvim");
    neovim.args(["--headless", "-n", "-i", "NONE", "-u", "init.lua", "main.lg", "-c", "luafile drive.lua"]);
    neovim
        .current_dir(folder.path(""))
        .env("PATH", format!("{}:{}", binaries.display(), std::env::var("PATH").unwrap()));
    neovim.envs(["CONFIG", "CACHE", "STATE", "DATA"].map(|kind| (format!("XDG_{kind}_HOME"), folder.path(".."))));
    let finished = crate::support::finish(neovim, "");
    assert_eq!(finished.status, 0, "{}", finished.stderr);
    let saved = ["main.lg", "shapes.lg"].map(|name| std::fs::read_to_string(folder.path(name)).unwrap());
    assert_eq!(saved, ["load \"shapes.lg\r\nprint \"é🐢 turtle2 1 print 2\r\n", "to turtle2 :n\nend\n"]);
}

#[cfg(target_os = "linux")]
#[test]
fn run_names_the_procedures_to_start_only_on_a_terminal() {
    use rustix::pty::{OpenptFlags, openpt, ptsname, unlockpt};
    use std::io::Read;
    let folder = Folder::new();
    let on_terminal = |arguments: &[&str]| {
        let mut ours =
            std::fs::File::from(openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY | OpenptFlags::CLOEXEC).unwrap());
        unlockpt(&ours).unwrap();
        let theirs = std::fs::File::options().write(true).open(ptsname(&ours, []).unwrap().to_str().unwrap()).unwrap();
        assert!(folder.command(arguments).stdin(Stdio::null()).stderr(theirs).status().unwrap().success());
        let mut shown = Vec::new();
        // A terminal whose other end has closed gives an error in place of an end.
        let _ = ours.read_to_end(&mut shown);
        String::from_utf8(shown).unwrap().lines().skip(1).map(str::trim).collect::<Vec<_>>().join(", ")
    };
    let program =
        "to Tree :size [:depth 3]\ntree leaf\nend\nto leaf\nend\nto main\nprint [tree]\nend\nmake \"x 1\nbury \"main\n";
    folder.write("a.lg", program);
    folder.write("b.lg", "leaf\n");
    folder.write("c.plogo", "make \"go [ procedure [ [ :n ] ] helper ]\nmake \"helper [ procedure [ ] pr 1 ]\n");
    assert_eq!(on_terminal(&["run", "a.lg"]), "Tree :size [:depth], main");
    assert_eq!(on_terminal(&["run", "c.plogo"]), "go :n");
    assert_eq!(on_terminal(&["run", "a.lg", "b.lg"]), "");
    assert_eq!(on_terminal(&["run", "a.lg", "-e", "leaf"]), "");
    assert_eq!(folder.run(&["run", "a.lg"], "").stderr, "");
}
