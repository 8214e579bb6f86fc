//! A deck's own finite state machines: the interpreter's own variables (Abrahams, section 4.1).

use super::automaton::{Automaton, Source, Token};
use super::description::{COUNTS, count};
use super::primitives::line_moved_in;
use super::variables::Global;
use crate::error::{Error, Result};
use crate::executor::Machine;
use crate::library::data::string;
use crate::memory::Value;
use crate::read::InputLine;

/// CHSTRING, and then each string that NEWSTR gives.
struct Strings;

fn counter(m: &Machine, global: Global, name: &str) -> Result<usize> {
    count(m, global.get(m), 0..=*COUNTS.end(), name)
}

fn set_string(m: &mut Machine, value: Value) -> Result<()> {
    let length = if value.is_nil() { 0 } else { m.memory.characters(string(m, value)?).length };
    Global::Chstring.set(m, value);
    Global::Chposn.set(m, Value::ZERO);
    Global::Chlim.set(m, Value::count(length));
    Ok(())
}

impl Source for Strings {
    fn character(&mut self, m: &mut Machine) -> Result<Option<char>> {
        let top = m.memory.top();
        loop {
            m.check_signals()?;
            let position = counter(m, Global::Chposn, "CHPOSN")?;
            if position < counter(m, Global::Chlim, "CHLIM")? {
                let string = string(m, Global::Chstring.get(m))?;
                return Ok(Some(m.memory.character(string, position).unwrap_or(' ')));
            }
            let Some(procedure) = Global::Newstr.get(m).some() else { return Ok(None) };
            let next = m.apply(procedure, &[])?;
            set_string(m, next)?;
            m.memory.set_top(top);
            if next.is_nil() {
                // The procedure is not asked again, lest it go on beyond a file mark.
                Global::Newstr.set(m, Value::NIL);
            }
        }
    }

    fn format_code(&mut self, m: &mut Machine, state: Value) -> Result<Value> {
        Global::Chstate.set(m, state);
        Global::Fmtpr.get(m).some().map_or(Ok(Value::ZERO), |procedure| m.apply(procedure, &[]))
    }

    fn advance(&mut self, m: &mut Machine) -> Result<()> {
        let position = counter(m, Global::Chposn, "CHPOSN")?;
        Global::Chposn.set(m, Value::count(position as u32 + 1));
        Ok(())
    }
}

/// STARTFSM. `source` is the procedure for new strings, or else the only string.
pub fn start(m: &mut Machine, automaton: Value, source: Value, format: Value) -> Result<Value> {
    Automaton::of(m, automaton)?;
    let (first, procedure) =
        if string(m, source).is_ok() { (source, Value::NIL) } else { (Value::NIL, source) };
    Global::Quints.set(m, automaton);
    Global::Newstr.set(m, procedure);
    Global::Fmtpr.set(m, format);
    Global::Chstate.set(m, Value::NIL);
    set_string(m, first).map(|()| Value::NIL)
}

/// Shows the character at which the machine has failed: in its file, if MOVEIN read the string.
fn placed(m: &mut Machine, mut error: Error) -> Error {
    let text = m.memory.as_string(Global::Chstring.get(m));
    let (Some(text), Ok(passed)) = (text, counter(m, Global::Chposn, "CHPOSN")) else {
        return error;
    };
    let column = passed.min(text.chars().count()) + 1;
    match line_moved_in(m, &text) {
        // It is from one of the machine's procedures, which has its own place.
        _ if error.backtrace.is_some() => error,
        Some(line) => error.in_data(line.place(column, 1)),
        None => {
            let line = InputLine::new("CHSTRING".into(), 1, text);
            error.note.related =
                Some((line.place(column, 1), "the machine had come to here".into()));
            error
        }
    }
}

pub fn token(m: &mut Machine) -> Result<Value> {
    let automaton = Automaton::of(m, Global::Quints.get(m))
        .map_err(|error| error.help("STARTFSM sets QUINTS and the other own variables"))?;
    m.memory.keep(automaton.0)?;
    let mut state = automaton.state(m, Global::Chstate.get(m))?;
    let token = automaton.run(m, &mut state, &mut Strings).map_err(|error| placed(m, error))?;
    Global::Chstate.set(m, automaton.state_name(m, state));
    match token {
        Some(Token::Value(value)) => Ok(value),
        Some(Token::Text(text)) => m.memory.string(&text),
        None => m.memory.intern("EOF"),
    }
}
