//! Where the console's lines come from: an editor with a history, or a pipe.

use super::editing::Editing;
use crate::cli::signals;
use crate::error::Note;
use crate::executor::Machine;
use crate::io::interrupted;
use crate::read::Typed;
use crate::units::{self, Device, Record, Shared, Sink, utf8_or_latin1};
use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{Behavior, ColorMode, CompletionType, Config, Editor};
use std::collections::VecDeque;
use std::io::{self, IsTerminal};
use std::path::PathBuf;
use std::sync::atomic::Ordering;

const HISTORY_ENTRIES: usize = 1000;

pub enum Line {
    Text(String),
    /// By Ctrl-C.
    Cancelled,
    End,
    Failed(io::Error),
}

pub struct Keyboard {
    /// `None` for a pipe.
    editor: Option<Editor<Editing, FileHistory>>,
    /// The other lines of something pasted or recalled.
    waiting: VecDeque<String>,
    /// What it holds is shown before READ waits for an answer.
    printer: Shared,
    /// How many lines have been taken.
    pub lines: u32,
}

impl Keyboard {
    pub fn open(printer: Shared) -> Result<Keyboard, Note> {
        let editor = io::stdin().is_terminal().then(editor).transpose();
        let editor = editor.map_err(|why| Note::new(format!("cannot use the terminal: {why}")))?;
        Ok(Keyboard { editor, waiting: VecDeque::new(), printer, lines: 0 })
    }

    pub fn is_terminal(&self) -> bool {
        self.editor.is_some()
    }

    fn editing(&mut self) -> Option<&mut Editing> {
        self.editor.as_mut()?.helper_mut()
    }

    pub fn learn_names(&mut self, machine: &Machine) {
        if let Some(editing) = self.editing() {
            editing.learn_names(machine);
        }
    }

    /// The next line of an input. The prompt is the level of the innermost open parenthesis.
    pub fn continue_input(&mut self, typed: &Typed) -> Line {
        let prompt = match typed.level() {
            _ if typed.text().is_empty() => "  > ".to_owned(),
            0 => "... ".to_owned(),
            level => format!("{level:2}> "),
        };
        self.next_line(&prompt, typed.text())
    }

    /// The answer to a question, which is no line of the input.
    pub fn answer_to(&mut self, question: &str) -> Line {
        self.ask(question, "")
    }

    /// Has the line that was taken last given again.
    pub fn put_back(&mut self, line: String) {
        self.waiting.push_front(line);
        self.lines -= 1;
    }

    fn next_line(&mut self, prompt: &str, earlier: &str) -> Line {
        if self.waiting.is_empty() {
            match self.ask(prompt, earlier) {
                Line::Text(text) => self.waiting.extend(text.split('\n').map(String::from)),
                other => return other,
            }
        }
        self.lines += 1;
        self.waiting.pop_front().map_or(Line::End, Line::Text)
    }

    fn ask(&mut self, prompt: &str, earlier: &str) -> Line {
        if signals::must_terminate() {
            return Line::End;
        }
        if let Some(editing) = self.editing() {
            earlier.clone_into(&mut editing.earlier);
        }
        let Some(editor) = &mut self.editor else {
            return match (units::Console { log: Sink::Stderr, is_attended: true }).read() {
                Ok(Record::Data(bytes)) => Line::Text(utf8_or_latin1(&bytes)),
                Ok(_) => Line::End,
                Err(why) => Line::Failed(why),
            };
        };
        signals::forget_ctrl_c();
        match editor.readline(prompt) {
            Ok(text) => Line::Text(text),
            Err(ReadlineError::Interrupted) => Line::Cancelled,
            Err(ReadlineError::Eof) => Line::End,
            // A byte that is not UTF-8 should cost a line, and not the session.
            Err(ReadlineError::Io(why)) if why.kind() == io::ErrorKind::InvalidData => {
                Line::Cancelled
            }
            Err(why) => Line::Failed(io::Error::other(why)),
        }
    }

    /// Adds a whole input to the history.
    pub fn remember(&mut self, input: &str) {
        // The console is of use without a history, so a file that cannot be written is no fault.
        if let Some(editor) = &mut self.editor
            && editor.add_history_entry(input.trim_end()).is_ok_and(|is_new| is_new)
            && let Some(file) = history_file()
        {
            let _ = editor.append_history(&file);
        }
    }
}

impl Device for Keyboard {
    fn read(&mut self) -> io::Result<Record> {
        // A printer that fails will fail again, where the driver reports it.
        let _ = self.printer.borrow_mut().flush();
        match self.next_line("read> ", "") {
            Line::Text(line) => {
                self.remember(&line);
                Ok(Record::Data(line.into_bytes()))
            }
            Line::End => Ok(Record::End),
            Line::Failed(why) => Err(why),
            Line::Cancelled => {
                // The reader takes the blank card, looks at the flag, and stops.
                interrupted().store(true, Ordering::Relaxed);
                Ok(Record::Data(Vec::new()))
            }
        }
    }

    fn records_passed(&self) -> usize {
        self.lines as usize
    }

    fn is_typed(&self) -> bool {
        self.editor.is_some()
    }
}

fn editor() -> rustyline::Result<Editor<Editing, FileHistory>> {
    let config = Config::builder()
        .max_history_size(HISTORY_ENTRIES)?
        .completion_type(CompletionType::List)
        .behavior(if io::stdout().is_terminal() { Behavior::Stdio } else { Behavior::PreferTerm })
        .color_mode(if Sink::Stderr.wants_colour() {
            ColorMode::Enabled
        } else {
            ColorMode::Disabled
        });
    let mut editor = Editor::with_config(config.build())?;
    editor.set_helper(Some(Editing::default()));
    if let Some(file) = history_file() {
        // The first session has none.
        let _ = editor.load_history(&file);
    }
    Ok(editor)
}

fn history_file() -> Option<PathBuf> {
    match std::env::var_os("ISPACE_HISTORY") {
        Some(name) => (!name.is_empty()).then(|| name.into()),
        None => Some(std::env::home_dir()?.join(".ispace_history")),
    }
}
