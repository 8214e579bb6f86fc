//! LISP 2 input-output: the primitives and finite state machines of Abrahams (1965), and the files,
//! pages and reading and printing functions of Weissman (1966). The evaluator stays LISP 1.5's.

mod activation;
mod automaton;
mod connection;
mod declaration;
mod description;
mod devices;
mod file;
mod format;
mod lines;
mod page;
mod permanent;
mod position;
mod primitives;
mod print;
mod progress;
mod quick;
mod read;
mod records;
mod state;
mod tokens;
mod variables;

use super::data;
use crate::error::{Code, Result};
use crate::executor::{
    Builtin, KeywordTable, Library, LibraryState, Machine, Saved, subr_n, subr0, subr1, subr2,
    subr3,
};
use crate::memory::{Value, WordSize};
use crate::printer::Style::{Plain, Readable};
use crate::printer::print_name;
use crate::read::{Notation, Prefix, Strings};
use print::Ending;
use variables::Direction::{In, Out};

pub static LIBRARY: Library = Library {
    name: "lisp2",
    summary: "The LISP 2 input-output of Abrahams (1965) and Weissman (1966)",
    notation: &Notation {
        has_periods_in_names: true,
        word_size: WordSize::Q32,
        strings: Some(Strings {
            delimiter: '#',
            escape: Some('\''),
            keeps_line_ends: false,
            prefix: Some(Prefix::Name),
        }),
        ..Notation::LISP15
    },
    tables: &[
        KeywordTable::new(6, "LISP 2 functions", &[data::ROWS, WEISSMAN, ABRAHAMS]),
        KeywordTable::new(
            7,
            "LISP 2 variables",
            &[
                variables::CONTROLS,
                variables::GLOBALS,
                description::ROWS,
                position::ROWS,
                variables::OTHERS,
            ],
        ),
    ],
    state: LibraryState::of::<state::Lisp2State>,
    install,
    resume: check_roots,
    restore,
    finish,
    check_binding: variables::check_binding,
    ..Library::PLAIN
};

#[rustfmt::skip]
static WEISSMAN: &[Builtin] = &[
    subr2("OPEN", "Makes x an available file with the description y, and gives the names of all.", activation::open),
    subr2("SHUT", "Closes the file x with the disposition y, and gives the names of the rest.", activation::shut).needs(1),
    subr1("INPUT", "Selects the file x for input, and gives the name of the one before.", |m, x| activation::select(m, x, In)),
    subr1("OUTPUT", "Selects the file x for output, and gives the name of the one before.", |m, x| activation::select(m, x, Out)),
    subr0("READCH", "The next character as an identifier; 0Q at the end of a line or of the file.", read::readch).quick(quick::readch),
    subr_n("READ", (0, 1), "The next expression of the input file. At its end, x if that is given.", read::read),
    subr1("PRINCH", "Prints the character x. 0Q ends the line.", print::princh).quick(quick::princh),
    subr1("PRINATOM", "Prints the atom x as PRMODE says, splitting it if the line ends.", print::prinatom),
    subr1("FITATOM", "As PRINATOM, but on the next line if x would be split.", print::fitatom),
    subr1("PRINSTRING", "Prints the string x as PRMODE says. What overflows begins in column 1.", print::prinstring),
    subr1("TOSTRG", "The print name of the atom x, as a new string.", print::tostrg),
    subr1("PRIN", "Prints x, and stays on the line.", |m, x| print::print(m, x, Plain, Ending::GoesOn)),
    subr1("PRINT", "Prints x on the output file, and ends the line.", |m, x| print::print(m, x, Plain, Ending::Ends)),
    subr1("SYMPRIN", "Prints x so that READ gives it back, and stays on the line.", |m, x| print::print(m, x, Readable, Ending::GoesOn)),
    subr1("SYMPRINT", "Prints x so that READ gives it back, and ends the line.", |m, x| print::print(m, x, Readable, Ending::Ends)),
    subr0("READWORD", "The next word of a binary file, as an octal number; NIL at its end.", records::readword),
    subr1("PRINTWORD", "Writes the 48-bit word x on a binary file.", records::printword),
    subr0("ENDIN", "Goes to the next line of the input file.", |m| page::end_line(m, In)),
    subr0("ENDOUT", "Ends the line of the output file.", |m| page::end_line(m, Out)),
    subr0("ENDINP", "Goes to the next page of the input file.", |m| page::end_page(m, In)),
    subr0("ENDOUTP", "Fills the page of the output file with blank lines.", |m| page::end_page(m, Out)),
    subr0("ENDINR", "Loads the next record of the input file.", records::endinr),
    subr0("ENDOUTR", "Writes out the record of the output file.", records::endoutr),
    subr2("POSITION", "Moves or marks the file x by the action code y.", position::position),
    subr1("CONTENTS", "What the CORE file x holds, as a string.", activation::contents),
    subr1("PRIN1", "PRINATOM, so that a LISP 1.5 program prints on the output file.", print::prinatom),
    subr0("TERPRI", "ENDOUT, so that a LISP 1.5 program prints on the output file.", |m| page::end_line(m, Out)),
];

#[rustfmt::skip]
static ABRAHAMS: &[Builtin] = &[
    subr3("DECLARE", "Defines the file x, on the unit y with the parameters z, on x's property list.", primitives::declare).needs(2),
    subr1("REQUEST", "Activates the declared file x.", primitives::request),
    subr1("RELEASE", "Deactivates the file x. A private disc file is scratched.", primitives::release),
    subr2("ENBUFFER", "Makes the string or array y the buffer of the file x.", primitives::enbuffer),
    subr1("UNBUFFER", "Takes the buffer from the file x.", primitives::unbuffer),
    subr2("SAVEDSC", "Stores the disc file x on the volume under the name y.", permanent::savedsc),
    subr2("RENAMEDSC", "Activates x as a private copy of the permanent file y.", permanent::renamedsc),
    subr1("DELETEDSC", "Deletes the permanent file x.", permanent::deletedsc),
    subr2("POSITIONR", "Moves the file x by y records; gives EOF, EOT, BOT or NIL.", primitives::positionr),
    subr2("POSITIONF", "Moves the file x by y marks, to just after the last; gives EOT, BOT or NIL.", primitives::positionf),
    subr1("MOVEIN", "Reads a record of the file x into its buffer; gives EOF, EOT, REDUND or NIL.", primitives::movein),
    subr1("MOVEOUT", "Writes the buffer of the file x as a record; gives REDUND or NIL.", primitives::moveout),
    subr1("WEOF", "Writes a file mark on the file x.", primitives::weof),
    subr1("REWIND", "Rewinds the active file x, or the logical unit x.", primitives::rewind),
    subr2("FILLSTRING", "Replaces the characters of the string x by the print name of the atom y.", fillstring),
    subr2("MAKEFSM", "The finite state machine with the type tables x and the quintuples y.", automaton::make),
    subr3("STARTFSM", "Sets TOKEN to run the machine x on the string or procedure y, with the format procedure z.", tokens::start).needs(2),
    subr0("TOKEN", "The next token from the machine in QUINTS; EOF at the end of its input.", tokens::token),
    subr1("TOATOM", "The number, string or identifier that the string x spells; NIL if it is blank.", read::toatom),
    subr0("READFSM", "The finite state machine on which READ runs.", read::readfsm),
    subr2("PRINTFORMAT", "Prints the list y by the FORTRAN format in the string x.", format::printformat).needs(1),
    subr2("READFORMAT", "Reads a list of y values, or one for each field, by the FORTRAN format x.", format::readformat).needs(1),
];

fn fillstring(m: &mut Machine, buffer: Value, atom: Value) -> Result<Value> {
    let room = m.memory.capacity(data::string(m, buffer)?);
    let text = print_name(&m.memory, print::atom(m, atom)?);
    if text.chars().count() > room {
        return Err(m.wrong(
            Code::BadArgument,
            atom,
            &format!("a text of {room} characters or fewer"),
        ));
    }
    m.memory.set_string(buffer, &text);
    Ok(buffer)
}

fn install(m: &mut Machine) -> Result<()> {
    variables::install(m)?;
    declaration::install(m)?;
    activation::install(m)
}

fn restore(m: &mut Machine, saved: &Saved) -> Result<()> {
    activation::restore(m, saved).and(primitives::release_unlisted(m))
}

/// Fails if an image has not kept what `install` made.
fn check_roots(m: &mut Machine) -> Result<()> {
    if variables::are_whole(m) && activation::has_teletype(m) {
        return Ok(());
    }
    Err(Code::Unit.error("the image's files or control variables are damaged"))
}

fn finish(m: &mut Machine) -> Result<()> {
    activation::finish(m).and(primitives::release_all(m))
}
