//! The LISP Destructive Stream Facility. A stream is a pair that its functions update in place.

mod attributes;
mod console;
mod expressions;
mod lines;
mod misspellings;
mod primitives;
mod quick;
mod stacked;
mod state;
mod stream;
mod system;

use crate::executor::{
    Builtin, KeywordTable, Library, LibraryState, routine, subr1, subr2, subr3, variable,
};
use crate::read::{Class, Notation, Prefix, Strings};

pub static LIBRARY: Library = Library {
    name: "streams",
    summary: "Destructive streams",
    notation: &Notation {
        classes: Notation::classes(&[(b'<', Class::Left), (b'>', Class::Right)]),
        strings: Some(Strings {
            delimiter: '\'',
            escape: None,
            keeps_line_ends: false,
            prefix: Some(Prefix::Capacity),
        }),
        has_labels: true,
        ..Notation::LISP15
    },
    tables: &[KeywordTable::new(8, "Destructive streams", &[super::data::ROWS, ROWS])],
    state: LibraryState::of::<state::StreamsState>,
    install: console::install,
    resume: |m| console::check_roots(m),
    end_packet: system::end_lines,
    finish: console::finish,
    ..Library::PLAIN
};

#[rustfmt::skip]
static ROWS: &[Builtin] = &[
    routine("NEXT", 1, "Moves the stream x on, so that its CAR is the next item, and gives it.", |m, &mut [x, ..], _| primitives::next(m, x)?.tail_call(m)).quick(quick::next),
    routine("WRITE", 2, "Puts the item x into the stream y, and gives y.", |m, &mut [x, y, ..], _| primitives::write(m, x, y)?.tail_call(m)).quick(quick::write),
    subr1("TEREAD", "Moves the stream x, or LISPIT, to the end of its line, and gives it.", |m, x| console::or_lispit(m, x).and_then(|x| primitives::teread(m, x))).needs(0),
    routine("TERPRI", 1, "Ends the line of the stream x, or LISPOT, and gives it.", |m, &mut [x, ..], _| expressions::terpri(m, x)).needs(0),
    subr3("DEFIOSTREAM", "A fast stream for what the a-list x describes, with line length y, from line z.", system::defiostream).needs(1),
    subr1("READ", "The expression that the characters of the stream x, or LISPIT, spell.", expressions::read).needs(0),
    subr2("PRINT", "Writes x on the stream y, or LISPOT, and ends the line.", expressions::print).needs(1),
    subr2("PRIN1", "Writes the bare characters of the atom x on the stream y, or LISPOT.", expressions::prin1).needs(1),
    variable("LISPIT", "The console input stream: at first, the job's reader."),
    variable("LISPOT", "The console output stream: at first, the job's printer."),
    subr1("LISPITIN", "The function of console input streams: takes the next line into x.", system::refill),
    subr2("LISPOTOUT", "The function of console output streams: gives y the character or line end x.", system::accept),
    subr1("FILEIN", "The function of input files: takes the next line into x.", system::refill),
    subr2("FILEOUT", "The function of output files: gives y the character or line end x.", system::accept),
    subr1("ACTIVATE", "Creates or empties the file of the output stream x, writes nothing, and gives x.", system::activate),
];
