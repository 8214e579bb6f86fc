//! `check --format`, and the language server.

use crate::support::{Folder, assert_has, read};
use lsp_server::{Message, Notification, Request};
use serde_json::{Value, json};
use std::io::BufReader;
use std::process::{Child, ChildStdout, Stdio};

const SLIP: &str = "DEFINE (((ID (LAMDBA (X) X))))\n";

#[test]
fn short_findings_are_a_line_each_on_standard_output() {
    let folder = Folder::with(&[("a.lsp", SLIP), ("good", "CAR ((A))"), ("empty", "")]);
    let ran = folder.ispace("check --format short a.lsp");
    assert_eq!(ran.output, "a.lsp:1:15: error[A 9]: LAMDBA is not a function\n");
    assert_eq!((ran.log.as_str(), ran.status), ("", 1));
    let ran = folder.ispace("check --format short good empty");
    assert_eq!((ran.output.as_str(), ran.status), ("ispace: warning: empty is empty\n", 0));
}

#[test]
fn json_findings_are_as_in_the_sample() {
    let data = |text: &str| serde_json::from_str::<Value>(text).unwrap();
    let ran = Folder::with(&[("a.lsp", SLIP)]).ispace("check --format json a.lsp");
    assert_eq!(data(&ran.output), data(&read("fixtures/formats/findings-1.json")));
    assert_eq!(ran.status, 1);
}

/// An editor with one document.
struct Editor {
    server: Child,
    replies: BufReader<ChildStdout>,
    uri: String,
    folder: Folder,
}

impl Editor {
    fn open(options: &str, name: &str, text: &str) -> Editor {
        let folder = Folder::with(&[]);
        let mut command = folder.command(&format!("lsp {options}"));
        let mut server = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let replies = BufReader::new(server.stdout.take().unwrap());
        let mut editor = Editor { server, replies, uri: format!("file:///{name}"), folder };
        editor.ask("initialize", json!({ "capabilities": {} }));
        editor.tell("initialized", json!({}));
        let document = json!({ "uri": editor.uri, "text": text });
        editor.tell("textDocument/didOpen", json!({ "textDocument": document }));
        editor
    }

    fn send(&mut self, message: impl Into<Message>) {
        message.into().write(self.server.stdin.as_mut().unwrap()).unwrap();
    }

    fn tell(&mut self, method: &str, params: Value) {
        self.send(Notification::new(method.into(), params));
    }

    /// Gives the result, or the error's message.
    fn ask(&mut self, method: &str, params: Value) -> Value {
        self.send(Request::new(1.into(), method.into(), params));
        loop {
            if let Message::Response(reply) = Message::read(&mut self.replies).unwrap().unwrap() {
                return reply.response_result.unwrap_or_else(|error| error.message.into());
            }
        }
    }

    fn at(&mut self, method: &str, line: u32, character: u32) -> Value {
        let position = json!({ "line": line, "character": character });
        let params = json!({ "textDocument": { "uri": self.uri }, "position": position });
        self.ask(&format!("textDocument/{method}"), params)
    }

    fn hover(&mut self, line: u32, character: u32) -> String {
        self.at("hover", line, character)["contents"]["value"].as_str().unwrap().into()
    }

    fn diagnostics(&mut self) -> Value {
        match Message::read(&mut self.replies).unwrap().unwrap() {
            Message::Notification(told) => told.params["diagnostics"].clone(),
            other => panic!("{other:?}"),
        }
    }

    fn change(&mut self, text: &str) {
        let params =
            json!({ "textDocument": { "uri": self.uri }, "contentChanges": [{ "text": text }] });
        self.tell("textDocument/didChange", params);
    }

    fn close(mut self) {
        self.ask("shutdown", Value::Null);
        self.tell("exit", Value::Null);
        assert!(self.server.wait().unwrap().success());
        assert!(self.folder.names().is_empty());
    }
}

fn range(line: u32, start: u32, end: u32) -> Value {
    json!({ "start": { "line": line, "character": start }, "end": { "line": line, "character": end } })
}

#[test]
fn findings_follow_the_typing_in_utf16_columns() {
    let mut editor = Editor::open("", "a.lsp", "; one\r\n(LIST '𝑥 (QOUTE A))\r\n");
    let found = &editor.diagnostics()[0];
    assert_eq!((&found["range"], &found["code"]), (&range(1, 11, 16), &json!("A 9")));
    assert_has(found["message"].as_str().unwrap(), "did you mean QUOTE?");
    // Were it run, it would never end.
    editor.change("(PROG () L (GO L))");
    assert_eq!(editor.diagnostics(), json!([]));
    editor.close();
}

#[test]
fn names_are_described_found_listed_and_completed() {
    let deck = "DEFINE ((\n(TWICE (LAMBDA (X) (CONS X X)))))\ntwice (A)\n";
    let mut editor = Editor::open("", "a.lsp", deck);
    assert_has(&editor.hover(1, 21), "SUBR of 2 arguments");
    assert_has(&editor.hover(2, 0), "TWICE (X)");
    assert_eq!(editor.at("hover", 99, 99), Value::Null);
    assert_eq!(editor.at("definition", 2, 3)[0]["range"], range(1, 1, 6));
    assert_eq!(editor.at("completion", 2, 2)[0]["label"], "twice");
    editor.change("DEFINE (((A (LAMBDA () 1)\n(B (LAMBDA () 2))))\n");
    let outline = editor.at("documentSymbol", 0, 0);
    assert_eq!([&outline[0]["name"], &outline[1]["name"]], ["A", "B"]);
    assert_eq!(editor.at("nonesuch", 0, 0), "there is no method textDocument/nonesuch");
    editor.close();
}

#[test]
fn m_expressions_are_served_in_their_own_places() {
    let mut editor = Editor::open("", "a.mx", "\nsecond[x] = car[cdr[x]]\nsecnd[(A B)]\n");
    assert_eq!(editor.diagnostics()[0]["range"], range(2, 0, 5));
    assert_eq!(editor.at("definition", 1, 2)[0]["range"], range(1, 0, 6));
    assert_has(&editor.hover(1, 13), "CAR: ");
    editor.change("cons[A;\nB]\n");
    assert_eq!(editor.at("formatting", 0, 0)[0]["newText"], "cons[A;\n     B]\n");
    editor.close();
}

#[test]
fn the_server_takes_later_and_with_and_lays_a_deck_out() {
    let deck = "(defun f (x)   (if x (prin2 \"a\") 2))";
    let mut editor = Editor::open("--later --with interlisp", "a.lsp", deck);
    assert_eq!(editor.diagnostics(), json!([]));
    assert_eq!(editor.at("documentSymbol", 0, 0)[0]["name"], "F");
    assert_has(&editor.hover(0, 16), "IF comes with --later");
    let edit =
        json!({ "range": range(0, 0, 36), "newText": "(defun f (x) (if x (prin2 \"a\") 2))\n" });
    assert_eq!(editor.at("formatting", 0, 0), json!([edit]));
    editor.change("(car");
    assert_has(editor.at("formatting", 0, 0).as_str().unwrap(), "never closed");
    editor.close();
}
