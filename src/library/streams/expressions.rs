//! READ, PRINT and PRIN1: the system's one reader and printer, over NEXT, WRITE and TERPRI.

use super::console::{or_lispit, or_lispot};
use super::primitives::{self, Outcome};
use super::stream::Rests;
use super::system::{location, prepare_output, yield_to_printer};
use crate::error::{Code, Error, Result};
use crate::executor::{Machine, Next};
use crate::io::Margins;
use crate::library::lisp15::characters::{as_character, character, character_object};
use crate::library::lisp15::io;
use crate::memory::Value;
use crate::printer::Style;
use crate::read::{Expression, Progress};

/// Applies one equation, and lets go of what that kept.
fn step(m: &mut Machine, equation: impl FnOnce(&mut Machine) -> Result<Outcome>) -> Result<()> {
    m.check_signals()?;
    let top = m.memory.top();
    equation(m)?.perform(m)?;
    m.memory.set_top(top);
    Ok(())
}

/// The item at the head of a stream: a line feed for the end of a line, `None` if it is empty.
fn head(m: &Machine, stream: Value) -> Result<Option<char>> {
    if let Some((item, rests)) = m.memory.split(stream)
        && rests != stream
        && let Some(character) = as_character(m, item)
    {
        return Ok(Some(character));
    }
    Rests::of(m, stream)?;
    let item = m.memory.car(stream);
    let rests = m.memory.cdr(stream);
    // NEXT copies an inner stream's own markers into the outer pair, and they mean the same there.
    let is_marker = item.is_cell() && m.memory.car(item) == item;
    if rests == stream || is_marker && rests == item && m.memory.cdr(item) == item {
        return Ok(None);
    }
    let no_character = |error: Error| error.help("READ needs a stream of characters");
    if is_marker { Ok(Some('\n')) } else { character(m, item).map(Some).map_err(no_character) }
}

/// Begins with the stream's head, and leaves there the first item after the expression.
pub fn read(m: &mut Machine, stream: Value) -> Result<Value> {
    let stream = or_lispit(m, stream)?;
    let advance = |m: &mut Machine| step(m, |m| primitives::next(m, stream));
    let mut expression = Expression::new(m.io.syntax, &m.memory);
    let mut begins_line = true;
    // Each character takes a word of ISPACE, which bounds a stream that is circular or endless.
    let mut room = m.memory.size();
    let mut is_head_taken = false;
    while let Some(character) = head(m, stream)? {
        if begins_line
            && character != '\n'
            && let Some(location) = location(m, stream)
        {
            expression.move_to(location);
            // A file has an end, by which we learn whether a `)` is missing.
            room = m.memory.size();
        }
        begins_line = character == '\n';
        let progress = expression.offer(character);
        if progress != Progress::GoesOn {
            // After a line's end NEXT would take another line, which may not have been typed.
            is_head_taken = progress == Progress::Ended && !begins_line;
            break;
        }
        room = room.checked_sub(1).ok_or_else(|| {
            Code::SpaceFull.error("READ has filled ISPACE, and the expression has not ended")
        })?;
        advance(m)?;
    }
    let value = m.io.parse(&mut m.memory, &expression);
    if is_head_taken {
        if let Ok(Some(value)) = value {
            m.memory.keep(value)?;
        }
        advance(m)?;
    }
    value?.ok_or_else(|| Code::EndOfFile.error("the stream has nothing more to read"))
}

/// The stream to write; `None` if it is left out and LISPOT is the printer, as in LISP 1.5.
fn destination(m: &mut Machine, argument: Value) -> Result<Option<Value>> {
    let stream = or_lispot(m, argument)?;
    Ok((!argument.is_nil() || !yield_to_printer(m, stream)?).then_some(stream))
}

pub fn terpri(m: &mut Machine, stream: Value) -> Result<Next> {
    match destination(m, stream)? {
        Some(stream) => primitives::terpri(m, stream)?.tail_call(m),
        None => m.io.put_text(&m.memory, "\n").map(|()| Next::Done(Value::NIL)),
    }
}

pub fn prin1(m: &mut Machine, atom: Value, stream: Value) -> Result<Value> {
    let Some(stream) = destination(m, stream)? else { return io::prin1(m, atom) };
    let text = io::prin1_text(m, atom)?;
    let line = OutputLine::of(m, stream)?;
    if line.margins().breaks_before(line.column, text.chars().count()) {
        end_line(m, stream)?;
    }
    write_text(m, &text, stream).map(|()| atom)
}

pub fn print(m: &mut Machine, value: Value, stream: Value) -> Result<Value> {
    let Some(stream) = destination(m, stream)? else {
        return m.io.print(&m.memory, value).map(|()| value);
    };
    // All the text is made first, since writing may change what is being printed.
    let line = OutputLine::of(m, stream)?;
    let mut lines = Vec::new();
    m.io.break_into_lines(
        &m.memory,
        value,
        Style::Readable,
        line.column,
        line.margins(),
        |text| line.fit(text).map(|fitted| lines.extend(fitted)),
    )?;
    for text in lines {
        write_text(m, &text, stream)?;
        // A plain list keeps no line ends, so a blank must part an atom from what comes next.
        if !text.ends_with([')', '>']) && is_plain_list(m, stream)? {
            write_text(m, " ", stream)?;
        }
        end_line(m, stream)?;
    }
    Ok(value)
}

fn is_plain_list(m: &mut Machine, stream: Value) -> Result<bool> {
    let last = primitives::last_pair(m, stream)?;
    Ok(matches!(Rests::of(m, last)?, Rests::Nothing))
}

fn write_text(m: &mut Machine, text: &str, stream: Value) -> Result<()> {
    text.chars().try_for_each(|character| {
        step(m, |m| character_object(m, character).and_then(|it| primitives::write(m, it, stream)))
    })
}

fn end_line(m: &mut Machine, stream: Value) -> Result<()> {
    step(m, |m| primitives::terpri(m, stream))
}

/// The line that a stream is writing. Only the system's streams are known to have lines.
struct OutputLine {
    column: usize,
    width: usize,
    is_padded: bool,
}

impl OutputLine {
    fn of(m: &mut Machine, stream: Value) -> Result<OutputLine> {
        if let Rests::Described(description) = Rests::of(m, stream)?
            && description.is_system_output(&m.memory)
            && let is_padded = prepare_output(m, description)?
            && let Some(buffer) = description.buffer(m)?
        {
            let [column, width] =
                [buffer.current, buffer.end].map(|at| at.saturating_sub(buffer.begin));
            return Ok(OutputLine { column, width, is_padded });
        }
        Ok(OutputLine { column: 0, width: Margins::NONE.right, is_padded: false })
    }

    fn margins(&self) -> Margins {
        Margins::of_width(self.width)
    }

    /// The lines for a text, which is one atom if it is too long. Only a string can go on.
    fn fit(&self, text: &str) -> Result<Vec<String>> {
        if text.chars().count() <= self.width {
            return Ok(vec![text.into()]);
        }
        let atom: Vec<char> = text.trim_end().chars().collect();
        let is_string =
            text.trim_start_matches(|it: char| it == '%' || it.is_ascii_digit()).starts_with('\'');
        let mut indents = 0..if is_string || atom.len() <= self.width { self.width } else { 0 };
        indents.find_map(|indent| self.cut(&atom, indent)).ok_or_else(|| {
            let start: String = atom.iter().take(24).collect();
            Code::Unit
                .error(format!(
                    "the atom that begins {start} does not fit a line of {}",
                    self.width
                ))
                .help("give DEFIOSTREAM a greater line length")
        })
    }

    /// Cuts a string where READ is within its quotation marks. Padding there would become part of
    /// it, so padded lines must be full, and the caller seeks an indentation at which they are.
    fn cut(&self, mut rest: &[char], indent: usize) -> Option<Vec<String>> {
        let mut lines = Vec::new();
        let mut line = " ".repeat(indent);
        let mut is_within = false;
        let mut room = self.width - indent;
        while rest.len() > room {
            let mut length = None;
            for (index, &character) in rest[..room].iter().enumerate() {
                is_within ^= character == '\'';
                length = if is_within { Some(index + 1) } else { length };
            }
            let length = length.filter(|&length| length == room || !self.is_padded)?;
            line.extend(&rest[..length]);
            lines.push(std::mem::take(&mut line));
            rest = &rest[length..];
            room = self.width;
            is_within = true;
        }
        line.extend(rest);
        lines.push(line);
        Some(lines)
    }
}
