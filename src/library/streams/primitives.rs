//! NEXT, WRITE, TEREAD and TERPRI: one arm for each of the paper's equations.

use super::state::{Shortcuts, library_state};
use super::stream::{Description, Field, Rests, make_empty};
use crate::error::{Code, Result};
use crate::executor::{Machine, Next};
use crate::io::Mode;
use crate::library::lisp15::characters::{as_character, character_object};
use crate::memory::{Value, Walker};

/// The right side of an equation.
#[must_use]
pub enum Outcome {
    Done(Value),
    /// `rfn{stream}`, or `rfn{item; stream}`.
    Call {
        function: Value,
        item: Option<Value>,
        stream: Value,
    },
}

impl Outcome {
    fn call(
        m: &Machine,
        description: Description,
        item: Option<Value>,
        stream: Value,
    ) -> Result<Outcome> {
        let why = match (description.system_mode(&m.memory), item) {
            (Some(Mode::Input), Some(_)) => "this is an input stream, so it cannot be written",
            (Some(Mode::Output), None) => "this is an output stream, so it cannot be read",
            _ => {
                return Ok(Outcome::Call {
                    function: description.get(&m.memory, Field::Function),
                    item,
                    stream,
                });
            }
        };
        Err(Code::BadArgument.error(why).help("a stream is for input unless it has (MODE . O)"))
    }

    /// For a routine. The function takes its place, so a chain of streams may be of any length.
    pub fn tail_call(self, m: &mut Machine) -> Result<Next> {
        match self {
            Outcome::Done(value) => Ok(Next::Done(value)),
            Outcome::Call { function, item, stream } => Ok(Next::BecomeApply {
                function,
                arguments: with_arguments(item, stream, |all| m.memory.uncounted_list(all))?,
                alist: None,
            }),
        }
    }

    /// For READ and PRINT, which want only the effect on the stream.
    pub fn perform(self, m: &mut Machine) -> Result<()> {
        let Outcome::Call { function, item, stream } = self else { return Ok(()) };
        with_arguments(item, stream, |all| m.apply(function, all)).map(drop)
    }
}

fn with_arguments<T>(item: Option<Value>, stream: Value, call: impl FnOnce(&[Value]) -> T) -> T {
    match item {
        Some(item) => call(&[item, stream]),
        None => call(&[stream]),
    }
}

pub fn next(m: &mut Machine, stream: Value) -> Result<Outcome> {
    match Rests::of(m, stream)? {
        Rests::Nothing => make_empty(&mut m.memory, stream),
        Rests::Stream(rests) => {
            let y = m.memory.car(rests);
            let z = m.memory.cdr(rests);
            m.memory.set_car(stream, y);
            m.memory.set_cdr(stream, z);
        }
        Rests::Described(description) => match description.buffer(m)? {
            Some(buffer) if !buffer.is_spent() => {
                let character = buffer.fetch(m)?;
                let item = character_object(m, character)?;
                m.memory.set_car(stream, item);
            }
            Some(_) if m.memory.car(stream) != stream => m.memory.set_car(stream, stream),
            _ => return Outcome::call(m, description, None, stream),
        },
    }
    Ok(Outcome::Done(stream))
}

pub fn write(m: &mut Machine, item: Value, stream: Value) -> Result<Outcome> {
    match Rests::of(m, stream)? {
        Rests::Nothing if m.memory.cdr(stream) == stream => m.memory.set_cdr(stream, Value::NIL),
        Rests::Nothing | Rests::Stream(_) => {
            let y = m.memory.car(stream);
            let z = m.memory.cdr(stream);
            let rests = m.memory.cons(y, z)?;
            m.memory.set_cdr(stream, rests);
        }
        Rests::Described(description) => {
            // The system's function sees each line begin: so the paper's first WRITE activates its
            // file, though the buffer has room, and so no line is left unwritten.
            let buffer = description.buffer(m)?.filter(|buffer| {
                let begins_line =
                    buffer.current == buffer.begin && description.is_system_output(&m.memory);
                !buffer.is_spent() && !begins_line
            });
            let Some((buffer, character)) = buffer.zip(as_character(m, item)) else {
                return Outcome::call(m, description, Some(item), stream);
            };
            buffer.store(m, character)?;
        }
    }
    m.memory.set_car(stream, item);
    Ok(Outcome::Done(stream))
}

/// The paper's recursion goes down a list to the first pair at a line's end, or the last. It gives
/// every pair on the way the CDR that this one is left with.
pub fn teread(m: &mut Machine, stream: Value) -> Result<Value> {
    let last = descend(m, stream, |pair| m.memory.car(pair) == pair)?.0;
    if m.memory.car(last) != last {
        match Rests::of(m, last)? {
            Rests::Described(description) => {
                if let Some(mut buffer) = description.buffer(m)? {
                    buffer.current = buffer.end;
                    buffer.save(&mut m.memory);
                }
                m.memory.set_car(last, last);
            }
            _ => make_empty(&mut m.memory, last),
        }
    }
    let rests = m.memory.cdr(last);
    let mut pair = stream;
    while pair != last {
        let inner = m.memory.cdr(pair);
        m.memory.set_car(pair, pair);
        m.memory.set_cdr(pair, rests);
        pair = inner;
    }
    Ok(stream)
}

pub fn terpri(m: &mut Machine, stream: Value) -> Result<Outcome> {
    let last = last_pair(m, stream)?;
    match Rests::of(m, last)? {
        Rests::Described(description) => Outcome::call(m, description, Some(stream), last),
        _ => Ok(Outcome::Done(stream)),
    }
}

/// A list that is no longer than this is always followed pair by pair.
const SHORT_LIST: usize = 1000;

/// The pair of a stream whose CDR is not another stream.
pub fn last_pair(m: &mut Machine, stream: Value) -> Result<Value> {
    let Rests::Stream(second) = Rests::of(m, stream)? else { return Ok(stream) };
    let mut shortcuts = std::mem::take(&mut library_state(m).shortcuts);
    if !shortcuts.still_hold(&m.memory) {
        shortcuts = Shortcuts::new(&m.memory);
    }
    let (stop, steps) = descend(m, stream, |pair| shortcuts.ends.contains_key(&pair))?;
    let shortcut = shortcuts.ends.remove(&stop);
    let from = shortcut.unwrap_or(stop);
    // The program may have added to the end since.
    let last = descend(m, from, |_| false)?.0;
    if shortcut.is_some() || steps > SHORT_LIST {
        // WRITE changes the first pair, but never the second.
        if stop != stream {
            watch_pairs(m, second, stop);
        }
        watch_pairs(m, from, last);
        shortcuts.add(second, last);
    }
    library_state(m).shortcuts = shortcuts;
    Ok(last)
}

/// Watches the pairs of a list from one up to a later one.
fn watch_pairs(m: &mut Machine, mut pair: Value, end: Value) {
    while pair != end {
        m.memory.watch_cell(pair, Shortcuts::WATCH);
        pair = m.memory.cdr(pair);
    }
}

/// The first pair of a list stream at which to stop, or else its last; and the steps to there.
fn descend(m: &Machine, stream: Value, stops: impl Fn(Value) -> bool) -> Result<(Value, usize)> {
    let mut walker = Walker::new(stream);
    let mut pair = stream;
    let mut steps = 0;
    while !(pair.is_cell() && stops(pair))
        && let Rests::Stream(inner) = Rests::of(m, pair)?
    {
        walker.next(&m.memory)?;
        pair = inner;
        steps += 1;
    }
    Ok((pair, steps))
}
