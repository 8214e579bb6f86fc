//! READ and READCH, which take what follows the doublet that called them.

use super::input::{Doublet, Input};
use super::state::library_state;
use crate::error::{Code, Error, Result};
use crate::executor::{Builtin, Machine, constant, subr0, subr1};
use crate::memory::{Memory, Value};
use crate::parser::{Program, igtree};
use crate::read::Source;
use crate::scanner::{Keywords, iscan};
use std::cell::RefCell;
use std::rc::Rc;

const END: &str = "EOF";

#[rustfmt::skip]
pub static ROWS: &[Builtin] = &[
    subr0("READ", "The next expression of the selected input.", read),
    subr1("READCH", "The next character of the selected input, or EOF at its end. x is not used.", read_character).needs(0).frameless(),
    constant(END, "The symbol EOF, which READCH gives at the end of the input.", |m| m.memory.intern(END)),
];

pub fn standard_input(m: &mut Machine) -> Rc<RefCell<Input>> {
    library_state(m).standard_input.clone()
}

pub fn selected_input(m: &mut Machine) -> Rc<RefCell<Input>> {
    library_state(m).selection.input.clone().unwrap_or_else(|| standard_input(m))
}

fn read_character(m: &mut Machine, _: Value) -> Result<Value> {
    match selected_input(m).borrow_mut().read_character(&m.io.interrupts) {
        Ok(Some(character)) => m.memory.intern_character(character),
        Ok(None) => m.memory.intern(END),
        // The end of LISPIN ended the job, so a program need not look for it.
        Err(error)
            if error.code == Code::EndOfFile && library_state(m).selection.input.is_none() =>
        {
            Err(Code::Logout.error("the input has ended"))
        }
        Err(error) => Err(error),
    }
}

fn read(m: &mut Machine) -> Result<Value> {
    let input = selected_input(m);
    let mut input = input.borrow_mut();
    if input.skip_blanks(&m.io.interrupts, true)?.is_none() {
        return Err(Code::EndOfFile.error("READ has come to the end of its input"));
    }
    let mut expression = Doublet::new(&m.io);
    input.take_expression(&m.io.interrupts, &mut expression)?;
    parse(m, &expression).map_err(|error| placed(m, &expression, error))
}

fn tree(memory: &mut Memory, source: Source, keywords: &Keywords) -> Result<Program> {
    let tokens = iscan(memory, &source, keywords, |_, _| ())?;
    let mut program = igtree(memory, source, tokens)?;
    program.fault.take().map_or(Ok(program), Err)
}

/// The source is stored with no deck, so that no name points into it and it can be given up.
fn parse(m: &mut Machine, expression: &Doublet) -> Result<Value> {
    m.memory.with_passing_runs(|memory| {
        let source = expression.intake.store(memory, None)?;
        let program = tree(memory, source, &m.io.keywords)?;
        match program.first_node() {
            Some(node) if program.whole == 1 => program.build(memory, node),
            _ => Err(Code::BadDot.error("a dot stands outside any list")),
        }
    })
}

/// Finds the place of a fault by reading the expression again, with its deck. The error's own
/// place is left for the call of READ.
fn placed(m: &mut Machine, expression: &Doublet, error: Error) -> Error {
    let again = m.memory.with_passing_runs(|memory| {
        let source = expression.intake.store(memory, expression.deck())?;
        tree(memory, source, &m.io.keywords).map(drop)
    });
    let mut error = again.err().unwrap_or(error);
    let beginning = || expression.deck().map(|(deck, index)| deck.place_of_line(index));
    let place = error.note.place.take().or_else(beginning);
    error.in_data(place)
}
