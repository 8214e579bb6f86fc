//! The printing functions (Weissman, section 2.2), which are all made of PRINCH.

use super::description::Form;
use super::devices::NULL;
use super::file::File;
use super::page::{Continuation, ends_line};
use super::variables::{Control, Direction, Global};
use crate::error::{Code, Result};
use crate::executor::Machine;
use crate::io::Margins;
use crate::library::data::string;
use crate::library::lisp15::characters;
use crate::memory::{Kind, Number, Value};
use crate::printer::{Piece, Printer, Style, print_name};
use crate::units::{check_length, failure};

/// Whether the line is ended afterwards: the T of PRINT.
#[derive(Clone, Copy, PartialEq)]
pub enum Ending {
    GoesOn,
    Ends,
}

pub fn output(m: &mut Machine) -> Result<File> {
    File::selected_as(m, Direction::Out, Form::Symbolic)
}

/// The whole text of an expression. It is made first, since an overflow function may change the
/// expression while it is being printed.
pub fn text(m: &Machine, value: Value, style: Style) -> Result<String> {
    let mut printer = Printer::new(&m.memory, value, m.io.syntax, style);
    let mut text = String::new();
    let mut start = 0;
    while let Some(piece) = printer.next(&m.memory, &mut text) {
        if style == Style::Readable {
            make_exact(m, value, piece, &mut text, start)?;
        }
        start = text.len();
        check_length(start).map_err(|why| failure("the expression", &why))?;
        m.check_signals()?;
    }
    Ok(text)
}

/// Sees that the piece of `whole` from `start` in the text will be read as what it is.
fn make_exact(
    m: &Machine,
    whole: Value,
    piece: Piece,
    text: &mut String,
    start: usize,
) -> Result<()> {
    let obstacle = match piece {
        Piece::Again => "is circular",
        Piece::OpenVector => "has a vector in it",
        Piece::Atom(_) if text[start..].contains(ends_line) => "has the end of a line in an atom",
        Piece::Atom(atom) => match m.memory.as_number(atom) {
            // The listing's eight digits are not always enough.
            Some(Number::Float(float)) if text[start..].parse() != Ok(float) => {
                text.replace_range(start.., &format!("{float:?}").to_uppercase());
                return Ok(());
            }
            None if atom.is_block() && !m.memory.is(atom, Kind::String) => {
                "has an atom with no spelling"
            }
            _ => return Ok(()),
        },
        _ => return Ok(()),
    };
    let why = format!("{} {obstacle}, so READ could not give it back", m.brief(whole));
    Err(Code::BadArgument.error(why).culprit(m.brief(whole)))
}

/// PRIN, PRINT, SYMPRIN and SYMPRINT.
pub fn print(m: &mut Machine, value: Value, style: Style, ending: Ending) -> Result<Value> {
    let file = output(m)?;
    let text = text(m, value, style)?;
    let outer = Global::Prmode.get(m);
    let inner = m.truth_of(style == Style::Readable);
    m.memory.keep(outer)?;
    Global::Prmode.set(m, inner);
    let printed = file.print(m, &text, Continuation::LeftMargin).and_then(|()| {
        if ending == Ending::GoesOn {
            return Ok(());
        }
        // READ goes on from a full line to the next, so only a blank can end an atom there.
        let is_full = file.count(m, Control::Curcol)? > file.last_column(m)?;
        if style == Style::Readable && is_full && !text.ends_with([')', '#']) {
            file.print(m, " ", Continuation::LeftMargin)?;
        }
        file.end_line(m).map(drop)
    });
    Global::Prmode.set(m, outer);
    printed.map(|()| value)
}

pub fn atom(m: &Machine, value: Value) -> Result<Value> {
    if value.is_cell() || m.memory.is(value, Kind::Vector) {
        return Err(m.wrong(Code::NotAtom, value, "an atom").help("PRIN prints a list"));
    }
    Ok(value)
}

fn mode(m: &Machine) -> Style {
    if Global::Prmode.get(m).is_nil() { Style::Plain } else { Style::Readable }
}

/// The character that an atom stands for. The null character is 0Q.
pub fn character(m: &Machine, value: Value) -> Result<char> {
    let is_null = m.memory.as_number(value) == Some(NULL);
    if is_null { Ok('\0') } else { characters::character(m, value) }
}

pub fn princh(m: &mut Machine, value: Value) -> Result<Value> {
    let character = character(m, value)?;
    output(m)?
        .print(m, character.encode_utf8(&mut [0; 4]), Continuation::LeftMargin)
        .map(|()| value)
}

pub fn prinatom(m: &mut Machine, value: Value) -> Result<Value> {
    let text = text(m, atom(m, value)?, mode(m))?;
    output(m)?.print(m, &text, Continuation::LeftMargin).map(|()| value)
}

pub fn fitatom(m: &mut Machine, value: Value) -> Result<Value> {
    let file = output(m)?;
    let text = text(m, atom(m, value)?, mode(m))?;
    file.begin_line(m)?;
    let column = file.count(m, Control::Curcol)?;
    let margins = Margins { left: file.count(m, Control::Lmg)? - 1, right: file.last_column(m)? };
    if margins.breaks_before(column - 1, text.chars().count()) {
        file.end_line(m)?;
    }
    file.print(m, &text, Continuation::LeftMargin).map(|()| value)
}

pub fn prinstring(m: &mut Machine, value: Value) -> Result<Value> {
    let text = text(m, string(m, value)?, mode(m))?;
    // READ would pass over what stood to the left of the margin.
    let continuation = match mode(m) {
        Style::Plain => Continuation::FirstColumn,
        Style::Readable => Continuation::LeftMargin,
    };
    output(m)?.print(m, &text, continuation).map(|()| value)
}

pub fn tostrg(m: &mut Machine, value: Value) -> Result<Value> {
    let name = print_name(&m.memory, atom(m, value)?);
    m.memory.string(&name)
}
