//! The variables. Each is a locative: it is read, set and bound in a cell of some vector. For a
//! control variable (Weissman, figure 3) that is the vector of whichever file is selected.

use crate::error::{Note, Result};
use crate::executor::{Builtin, Machine, constant, variable, word};
use crate::memory::{Kind, Memory, Value};

#[derive(Clone, Copy, PartialEq)]
pub enum Direction {
    In,
    Out,
}

impl Direction {
    pub const BOTH: [Direction; 2] = [Direction::In, Direction::Out];

    /// The cell whose CAR is the vector of the selected file.
    pub fn selector(self, m: &Machine) -> Value {
        self.selector_in(&m.memory)
    }

    #[inline]
    pub fn selector_in(self, memory: &Memory) -> Value {
        memory.root(self.selector_name())
    }

    fn selector_name(self) -> &'static str {
        ["lisp2 input", "lisp2 output"][self as usize]
    }
}

macro_rules! controls {
    ($($control:ident $name:literal $help:literal,)*) => {
        /// The cells of a file's vector.
        #[derive(Clone, Copy, PartialEq)]
        pub enum Control {
            $($control,)*
            Xxsave,
            /// The pair of the file's name and its description, which FILES. lists.
            Entry,
            /// The number by which the file's `Progress` is found.
Number,
        }

        const CONTROL_NAMES: &[[&str; 2]] = &[$([concat!("I", $name), $name],)*];

        pub static CONTROLS: &[Builtin] = &[$(
            variable($name, concat!("Of the output file: ", $help)),
            variable(concat!("I", $name), concat!("Of the input file: ", $help)),
        )*];
    };
}

controls! {
    Lmg "LMG" "the column at which a line begins.",
    Rmg "RMG" "the column at which the margin function is called.",
    Top "TOP" "the line at which a page begins.",
    Bot "BOT" "the line at which the bottom-line function is called.",
    Page "PAGE" "the last line of a page.",
    Curcol "CURCOL" "the column of the next character.",
    Curline "CURLINE" "the current line of the page.",
    Sumline "SUMLINE" "the current line, or word, of the record.",
    Status "STATUS" "what has just ended: 0 nothing, 1 a line, 2 a record, 3 the file, 4 the medium.",
    Sector "SECTOR" "how many records and marks have been passed.",
    Size "SIZE" "the 48-bit words in the last record moved.",
    Rmgo "RMGO" "the margin function.",
    Boto "BOTO" "the bottom-line function.",
    Key "KEY" "NIL, or the function that READCH calls if the file is locked.",
    Maxcol "MAXCOL" "the last column of a line.",
    Record "RECORD" "the lines, or words, in a full record.",
    Move "MOVE" "NIL, or a function that may edit each record as it is moved.",
    Curfn "CURFN" "its name.",
    Bufloc "BUFLOC" "the record in memory, a string or a vector of words.",
}

impl Control {
    pub const COUNT: usize = Control::Number as usize + 1;

    /// The name of its variable.
    pub fn name(self, direction: Direction) -> &'static str {
        CONTROL_NAMES[self as usize][direction as usize]
    }
}

/// Warns of a control variable that a program may well bind without knowing it: an everyday word,
/// such as PAGE. Nobody binds LMG or PAGE$IO by chance.
pub fn check_binding(m: &Machine, name: Value) -> Option<Note> {
    use Control::*;
    let words = [Top, Bot, Page, Status, Sector, Size, Key, Record, Move];
    let mut names = words.iter().flat_map(|&word| CONTROL_NAMES[word as usize]);
    let name = names.find(|word| m.memory.is_named(name, word))?;
    let why =
        format!("{name} is a control variable of LISP 2, so binding it changes the selected file");
    let help = format!("give the variable another name; if the control is meant, write {name}$IO");
    Some(Note::new(why).help(help))
}

macro_rules! globals {
    ($($global:ident $name:literal $help:literal,)*) => {
        /// The variables that belong to no file.
        #[derive(Clone, Copy)]
        pub enum Global {
            $($global,)*
        }

        pub static GLOBALS: &[Builtin] = &[$(variable($name, $help),)*];
    };
}

globals! {
    Files "FILES." "The available files, each a pair of its name and its description.",
    Prmode "PRMODE" "True if PRINATOM and PRINSTRING are to print symmetrically.",
    Xxfunc "XXFUNC" "The function from which READ gets each character: READCH at first.",
    Quints "QUINTS" "The finite state machine that TOKEN runs.",
    Newstr "NEWSTR" "The function that gives TOKEN its next string, or NIL at the end.",
    Fmtpr "FMTPR" "NIL, or the function that gives TOKEN a format code for each character.",
    Chstring "CHSTRING" "The string from which TOKEN is taking characters.",
    Chposn "CHPOSN" "How many characters of CHSTRING have been passed.",
    Chlim "CHLIM" "How many characters of CHSTRING are to be taken.",
    Chstate "CHSTATE" "The state of the finite state machine; NIL means its first.",
}

impl Global {
    const VECTOR: &str = "lisp2 globals";

    pub fn get(self, m: &Machine) -> Value {
        m.memory.element(m.memory.root(Global::VECTOR), self as usize)
    }

    pub fn set(self, m: &mut Machine, value: Value) {
        let globals = m.memory.root(Global::VECTOR);
        m.memory.set_element(globals, self as usize, value);
    }
}

#[rustfmt::skip]
pub static OTHERS: &[Builtin] = &[
    variable("XXSAVE", "Of the input file: NIL, or a character that READ is to take before any other."),
    constant("TRUE", "Truth, `*T*`.", |m| Ok(m.dialect.truth)),
    constant("FALSE", "Falsity, NIL.", |_| Ok(Value::NIL)),
    word("EOT", "What positioning or MOVEIN gives at the end of the data."),
    word("REDUND", "What MOVEIN or MOVEOUT gives for a record that cannot be moved."),
];

/// Whether the selectors and the vector of globals have their shapes.
pub fn are_whole(m: &Machine) -> bool {
    let globals = m.memory.root(Global::VECTOR);
    Direction::BOTH.iter().all(|direction| direction.selector(m).is_cell())
        && m.memory.is(globals, Kind::Vector)
        && m.memory.block_length(globals) >= GLOBALS.len()
}

/// Defines each variable, alone and with the tail of its section.
pub fn install(m: &mut Machine) -> Result<()> {
    let define = |m: &mut Machine, name: &str, section: &str, selector, index| {
        m.define_locative(name, selector, index)?;
        m.define_locative(&format!("{name}${section}"), selector, index)
    };
    for direction in Direction::BOTH {
        let selector = m.memory.uncounted_list(&[Value::NIL])?;
        m.memory.set_root(direction.selector_name(), selector);
        for (index, names) in CONTROL_NAMES.iter().enumerate() {
            define(m, names[direction as usize], "IO", selector, index)?;
        }
    }
    define(m, "XXSAVE", "IO", Direction::In.selector(m), Control::Xxsave as usize)?;

    let globals = m.memory.block(Kind::Vector, GLOBALS.len())?;
    let selector = m.memory.uncounted_list(&[globals])?;
    m.memory.set_root(Global::VECTOR, globals);
    for (index, row) in GLOBALS.iter().enumerate() {
        define(m, row.name, if row.name == "PRMODE" { "SYS" } else { "IO" }, selector, index)?;
    }
    let readch = m.memory.intern("READCH")?;
    Global::Xxfunc.set(m, readch);
    Global::Chposn.set(m, Value::ZERO);
    Global::Chlim.set(m, Value::ZERO);
    Ok(())
}
