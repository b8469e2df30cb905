//! The language server. It only speaks the protocol: what it knows of Logo comes from `tools::editing`.

mod answers;
mod documents;
mod positions;

use crate::dialect::Dialect;
use crate::storage::Encoding;
use crossbeam_channel::{Receiver, RecvTimeoutError};
use documents::{Documents, Reading};
use lsp_server::{ErrorCode, Message, Notification, Request, RequestId, Response};
use lsp_types::*;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};
use std::collections::HashMap;
use std::io;
use std::rc::{Rc, Weak};
use std::time::Duration;

/// Findings are worked out once the editor has been silent for so long, and not for every key.
const PAUSE: Duration = Duration::from_millis(60);

type Refusal = (ErrorCode, String);

#[derive(PartialEq, Eq)]
enum Phase {
    Starting,
    Serving,
    ShutDown,
}

struct Server {
    phase: Phase,
    documents: Documents,
    takes_markdown: bool,
    /// The reading from which each document's findings were last sent.
    published: HashMap<Url, Weak<Reading>>,
}

/// Serves an editor on standard input and output. Gives whether it asked for a shutdown before it left. The caller's
/// stack must be [`crate::tools::STACK`] deep.
pub fn serve(dialect: Option<&'static Dialect>, encoding: Option<Encoding>) -> io::Result<bool> {
    let documents = Documents::new(dialect, encoding);
    let mut server = Server { phase: Phase::Starting, documents, takes_markdown: false, published: HashMap::new() };
    let (messages, mut is_behind) = (listen(), false);
    loop {
        let next = if is_behind { messages.recv_timeout(PAUSE) } else { messages.recv().map_err(Into::into) };
        match next {
            Err(RecvTimeoutError::Timeout) => is_behind = server.publish_next()?,
            Err(RecvTimeoutError::Disconnected) => break,
            Ok(message) => match message? {
                Message::Request(Request { id, method, params }) => reply(id, server.answer(&method, params))?,
                Message::Notification(Notification { method, .. }) if method == "exit" => break,
                Message::Notification(Notification { method, params }) if server.phase == Phase::Serving => {
                    match server.note(&method, params) {
                        Ok(Some(closed)) => publish(closed, Vec::new(), None)?,
                        Ok(None) => {}
                        Err((_, why)) => eprintln!("powerlogo: {method}: {why}"),
                    }
                    is_behind = true;
                }
                Message::Notification(_) | Message::Response(_) => {}
            },
        }
    }
    Ok(server.phase == Phase::ShutDown)
}

/// Reads on a thread of its own, so that the editor is never kept waiting to write. A message that is framed well but
/// is not the protocol's JSON is passed over; after a broken frame, nothing more can be understood.
fn listen() -> Receiver<io::Result<Message>> {
    let (sender, messages) = crossbeam_channel::unbounded();
    std::thread::spawn(move || {
        while let Some(message) = Message::read(&mut io::stdin().lock()).transpose() {
            match message {
                Err(error) if error.to_string().starts_with("malformed LSP payload") => eprintln!("powerlogo: {error}"),
                Err(error) => return drop(sender.send(Err(error))),
                Ok(message) => drop(sender.send(Ok(message))),
            }
        }
    });
    messages
}

fn send(message: impl Into<Message>) -> io::Result<()> {
    message.into().write(&mut io::stdout().lock())
}

fn reply(id: RequestId, answer: Result<Value, Refusal>) -> io::Result<()> {
    send(match answer {
        Ok(value) => Response::new_ok(id, value),
        Err((code, why)) => Response::new_err(id, code as i32, why),
    })
}

fn publish(uri: Url, diagnostics: Vec<Diagnostic>, version: Option<i32>) -> io::Result<()> {
    let findings = PublishDiagnosticsParams { uri, diagnostics, version };
    send(Notification::new("textDocument/publishDiagnostics".into(), findings))
}

fn parse<T: DeserializeOwned>(params: &Value) -> Result<T, Refusal> {
    T::deserialize(params).map_err(|error| (ErrorCode::InvalidParams, error.to_string()))
}

impl Server {
    /// Sends the findings of one document that has changed. False if there is none left.
    fn publish_next(&mut self) -> io::Result<bool> {
        for address in self.documents.addresses() {
            let Some(reading) = self.documents.reading(&address) else { continue };
            let now = Rc::downgrade(&reading);
            if !self.published.insert(address.clone(), now.clone()).is_some_and(|before| before.ptr_eq(&now)) {
                return publish(address, reading.diagnostics(), Some(reading.version)).map(|()| true);
            }
        }
        Ok(false)
    }

    /// Takes note of what the editor has done. Gives the document that it has closed, if it has.
    fn note(&mut self, method: &str, params: Value) -> Result<Option<Url>, Refusal> {
        match method {
            "textDocument/didOpen" => {
                let TextDocumentItem { uri, text, version, .. } = parse(&params["textDocument"])?;
                self.documents.set(uri, &text, version);
            }
            "textDocument/didChange" => {
                let DidChangeTextDocumentParams { text_document, mut content_changes } = parse(&params)?;
                let whole = content_changes.pop().filter(|change| change.range.is_none());
                let whole = whole.ok_or((ErrorCode::InvalidParams, "a change must give the whole text".into()))?;
                self.documents.set(text_document.uri, &whole.text, text_document.version);
            }
            "textDocument/didClose" => {
                let address: Url = parse(&params["textDocument"]["uri"])?;
                self.documents.close(&address);
                self.published.remove(&address);
                return Ok(Some(address));
            }
            "textDocument/didSave" | "workspace/didChangeWatchedFiles" => self.documents.refresh(),
            _ => {}
        }
        Ok(None)
    }

    fn initialize(&mut self, params: &Value) -> Result<Value, Refusal> {
        if let Some(name) = params["initializationOptions"]["dialect"].as_str() {
            let unknown = || (ErrorCode::InvalidParams, format!("there is no dialect {name}"));
            self.documents.dialect = Some(Dialect::named(name).ok_or_else(unknown)?);
        }
        let formats = params["capabilities"]["textDocument"]["hover"]["contentFormat"].as_array();
        self.takes_markdown = formats.is_some_and(|formats| formats.contains(&json!("markdown")));
        self.phase = Phase::Serving;
        let server_info =
            Some(ServerInfo { name: "powerlogo".into(), version: Some(env!("CARGO_PKG_VERSION").into()) });
        Ok(json!(InitializeResult { capabilities: answers::capabilities(), server_info }))
    }

    fn answer(&mut self, method: &str, params: Value) -> Result<Value, Refusal> {
        let unknown = || (ErrorCode::MethodNotFound, format!("{method} is not offered"));
        match (&self.phase, method) {
            (Phase::Starting, "initialize") => return self.initialize(&params),
            (Phase::Starting, _) => return Err((ErrorCode::ServerNotInitialized, "initialize comes first".into())),
            (Phase::ShutDown, _) => return Err((ErrorCode::InvalidRequest, "the server has shut down".into())),
            (Phase::Serving, "shutdown") => {
                self.phase = Phase::ShutDown;
                return Ok(Value::Null);
            }
            (Phase::Serving, _) => {}
        }
        let feature = method.strip_prefix("textDocument/").ok_or_else(unknown)?;
        let Some(reading) = self.documents.reading(&parse(&params["textDocument"]["uri"])?) else {
            return Ok(Value::Null);
        };
        let at = || parse(&params["position"]).map(|position| reading.positions().offset(position));
        Ok(match feature {
            "hover" => json!(reading.hover(at()?, self.takes_markdown)),
            "completion" => json!(reading.completions(at()?)),
            "signatureHelp" => json!(reading.signature(at()?)),
            "definition" => json!(reading.locations(&reading.analysis.definitions(at()?))),
            "references" => json!(reading.references(at()?, params["context"]["includeDeclaration"] != false)),
            "documentHighlight" => json!(reading.highlights(at()?)),
            "documentSymbol" => json!(reading.outline()),
            "semanticTokens/full" => json!(reading.colours()),
            "prepareRename" => {
                json!(reading.analysis.name_at(at()?).map(|span| reading.positions().range(&span.name_range())))
            }
            "rename" => {
                let edit = reading.rename(at()?, &parse::<String>(&params["newName"])?);
                json!(edit.map_err(|why| (ErrorCode::RequestFailed, why))?)
            }
            _ => return Err(unknown()),
        })
    }
}
