//! `lsp`: a language server, on standard input and output. It runs none of a program.

mod document;
mod lines;
mod outline;

use super::Outcome;
use crate::driver::{Options, ReadOptions, Status};
use crate::error::Note;
use document::Document;
use lines::Cursor;
use lsp_server::{Connection, ErrorCode, Message, Notification, ProtocolError, Request, Response};
use serde::Deserialize;
use serde_json::{Value, json};
use std::collections::{BTreeMap, BTreeSet};
use std::error::Error;
use std::time::Duration;

/// A document is checked when the typing has paused for so long.
const PAUSE: Duration = Duration::from_millis(100);
/// The protocol's number for changes that each bring the whole text.
const FULL_SYNC: u8 = 1;

#[derive(clap::Args)]
pub struct Lsp {
    /// Also report what lies outside the 1977 report's grammar or one-word tokens
    #[arg(long)]
    strict: bool,
    /// Some editors add this, and it changes nothing
    #[arg(long, hide = true)]
    stdio: bool,
    #[command(flatten)]
    reading: ReadOptions,
}

struct Server {
    options: Options,
    /// By their URIs.
    documents: BTreeMap<String, Document>,
    /// The URIs whose findings the editor has yet to be sent.
    changed: BTreeSet<String>,
}

pub fn lsp(Lsp { strict, reading, .. }: Lsp) -> Outcome {
    let options = Options { strict, reading, ..Options::default() };
    let mut server = Server { options, documents: BTreeMap::new(), changed: BTreeSet::new() };
    let (connection, threads) = Connection::stdio();
    let stopped = |why: &dyn Error| Note::new(format!("the language server stops: {why}"));
    let served = server.serve(connection);
    // The thread that reads knows why the input ended. If it has not ended, that thread still waits.
    let has_ended = served
        .as_ref()
        .err()
        .is_none_or(|why| why.downcast_ref().is_some_and(ProtocolError::channel_is_disconnected));
    if has_ended {
        threads.join().map_err(|why| stopped(&why))?;
    }
    served.map_err(|why| stopped(&*why))
}

impl Server {
    /// The protocol asks for status 1 if the editor leaves without a shutdown.
    fn serve(&mut self, connection: Connection) -> Result<Status, Box<dyn Error>> {
        connection.initialize(json!({
            "textDocumentSync": { "openClose": true, "change": FULL_SYNC },
            "hoverProvider": true,
            "definitionProvider": true,
            "documentSymbolProvider": true,
            "completionProvider": {},
            "documentFormattingProvider": true,
        }))?;
        loop {
            let message = if self.changed.is_empty() {
                connection.receiver.recv().ok()
            } else {
                match connection.receiver.recv_timeout(PAUSE) {
                    Err(why) if why.is_timeout() => {
                        self.publish(&connection)?;
                        continue;
                    }
                    received => received.ok(),
                }
            };
            match message {
                Some(Message::Request(request)) if connection.handle_shutdown(&request)? => {
                    return Ok(Status::Clean);
                }
                Some(Message::Request(request)) => {
                    connection.sender.send(self.answer(request).into())?
                }
                Some(Message::Notification(notification)) => self.note(&notification),
                Some(Message::Response(_)) => {}
                None => return Ok(Status::Errors),
            }
        }
    }

    fn note(&mut self, Notification { method, params }: &Notification) {
        let Some(uri) = params["textDocument"]["uri"].as_str() else { return };
        let last_change = params["contentChanges"].as_array().and_then(|changes| changes.last());
        let text = last_change.unwrap_or(&params["textDocument"])["text"].as_str();
        match (method.as_str(), text) {
            ("textDocument/didOpen" | "textDocument/didChange", Some(text)) => {
                self.documents.insert(uri.into(), Document::new(uri, text, &self.options))
            }
            ("textDocument/didClose", _) => self.documents.remove(uri),
            _ => return,
        };
        self.changed.insert(uri.into());
    }

    fn publish(&mut self, connection: &Connection) -> Result<(), Box<dyn Error>> {
        while let Some(uri) = self.changed.pop_first() {
            let diagnostics = self.documents.get(&uri).map_or(Vec::new(), Document::diagnostics);
            let params = json!({ "uri": uri, "diagnostics": diagnostics });
            let method = "textDocument/publishDiagnostics".into();
            connection.sender.send(Notification { method, params }.into())?;
        }
        Ok(())
    }

    fn answer(&self, Request { id, method, params }: Request) -> Response {
        match self.result(&method, &params) {
            Ok(result) => Response::new_ok(id, result),
            Err((code, why)) => Response::new_err(id, code as i32, why),
        }
    }

    fn result(&self, method: &str, params: &Value) -> Result<Value, (ErrorCode, String)> {
        let document = || {
            let uri = params["textDocument"]["uri"].as_str().unwrap_or_default();
            let document = self.documents.get(uri);
            document.ok_or_else(|| (ErrorCode::InvalidParams, format!("{uri} is not open")))
        };
        let cursor = || {
            Cursor::deserialize(&params["position"])
                .map_err(|why| (ErrorCode::InvalidParams, why.to_string()))
        };
        Ok(match method {
            "textDocument/hover" => json!(document()?.hover(cursor()?)),
            "textDocument/completion" => json!(document()?.completions(cursor()?)),
            "textDocument/documentSymbol" => json!(document()?.symbols()),
            "textDocument/definition" => json!(self.definitions(document()?, cursor()?)),
            "textDocument/formatting" => {
                json!(document()?.edits().map_err(|why| (ErrorCode::RequestFailed, why))?)
            }
            _ => return Err((ErrorCode::MethodNotFound, format!("there is no method {method}"))),
        })
    }

    /// A name's definitions in its own document or, failing that, in the others that are open.
    fn definitions(&self, document: &Document, cursor: Cursor) -> Vec<Value> {
        let name = document.name_at(cursor);
        let own = document.locations(&name);
        if !own.is_empty() {
            return own;
        }
        self.documents.values().flat_map(|other| other.locations(&name)).collect()
    }
}
