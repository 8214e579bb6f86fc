//! READ and READCH, which take what follows the doublet that called them.

use super::state::{library_state, selected_input};
use crate::error::{Code, Result};
use crate::executor::{Builtin, Machine, constant, subr0, subr1};
use crate::memory::Value;
use std::rc::Rc;

const END: &str = "EOF";
/// So many READCHs in a row may give EOF. A program that still reads on is in a loop that nothing
/// else would end.
const MOST_ENDS: u8 = 3;

#[rustfmt::skip]
pub static ROWS: &[Builtin] = &[
    subr0("READ", "The next expression of the selected input.", read),
    subr1("READCH", "The next character of the selected input, or EOF at its end. x is not used.", read_character).needs(0).frameless(),
    constant(END, "The symbol EOF, which READCH gives at the end of the input.", |m| m.memory.intern(END)),
];

/// The end of a card is one blank.
fn read_character(m: &mut Machine, _: Value) -> Result<Value> {
    let input = selected_input(m);
    let Some(character) = m.io.peek(&input)? else {
        return end_of_input(m, Rc::ptr_eq(&input, &m.io.reader));
    };
    let mut card = input.card();
    card.take_first();
    library_state(m).ends_given = 0;
    m.memory.intern_character(card.fold(character))
}

fn end_of_input(m: &mut Machine, is_standard: bool) -> Result<Value> {
    let ends_given = &mut library_state(m).ends_given;
    *ends_given = (*ends_given + 1) % (MOST_ENDS + 1);
    if *ends_given > 0 {
        return m.memory.intern(END);
    }
    if is_standard {
        // The end of LISPIN ended the job, so a program need not look for it.
        return Err(Code::Logout.error("the input has ended"));
    }
    Err(Code::EndOfFile
        .error("READCH has given EOF, and the program goes on reading")
        .help("the file may lack the word at which the program stops, such as REDUCE's `END;`"))
}

fn read(m: &mut Machine) -> Result<Value> {
    let input = selected_input(m);
    let value = m.io.read_from(&mut m.memory, &input)?;
    library_state(m).ends_given = 0;
    value.ok_or_else(|| Code::EndOfFile.error("READ has come to the end of its input"))
}
