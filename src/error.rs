//! Errors: the manual's codes, and what we add to each so that a person can mend the deck.

use std::fmt;

/// The name of what is typed at the console, in place of a file's.
pub const CONSOLE: &str = "<console>";

pub type Result<T> = std::result::Result<T, Error>;

macro_rules! codes {
    ($($name:ident $label:literal $text:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Code {
            $($name,)*
            /// One of Interlisp's numbered errors, with its name.
            Interlisp(u8, &'static str),
        }

        impl Code {
            /// The wording that follows the code in the listing.
            pub fn text(self) -> &'static str {
                match self {
                    $(Code::$name => $text,)*
                    Code::Interlisp(_, name) => name,
                }
            }
        }

        impl fmt::Display for Code {
            fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
                match self {
                    $(Code::$name => out.write_str($label),)*
                    Code::Interlisp(number, _) => write!(out, "E {number}"),
                }
            }
        }
    };
}

codes! {
    // Section 6.3 of the manual.
    Called "A 1" "APPLIED FUNCTION CALLED ERROR",
    UndefinedInApply "A 2" "FUNCTION OBJECT HAS NO DEFINITION - APPLY",
    Unsatisfied "A 3" "CONDITIONAL UNSATISFIED - EVCON",
    SetqUnbound "A 4" "SETQ GIVEN ON NONEXISTENT PROGRAM VARIABLE - APPLY",
    SetUnbound "A 5" "SET GIVEN ON NONEXISTENT PROGRAM VARIABLE - APPLY",
    NoLabel "A 6" "GO REFERS TO A POINT NOT LABELLED - INTER",
    Unbound "A 8" "UNBOUND VARIABLE - EVAL",
    UndefinedInEval "A 9" "FUNCTION OBJECT HAS NO DEFINITION - EVAL",
    BufferFull "CH 1" "TOO MANY CHARACTERS IN PRINT NAME - PACK",
    BadNumber "CH 2" "FLOATING POINT NUMBER OUT OF RANGE - NUMOB",
    ConsTrap "F 1" "CONS COUNTER TRAP",
    TooManyArguments "F 2" "FIRST ARGUMENT LIST TOO SHORT - PAIR",
    TooFewArguments "F 3" "SECOND ARGUMENT LIST TOO SHORT - PAIR",
    Overflow "G 1" "FLOATING POINT TRAP OR DIVIDE CHECK",
    StackFull "G 2" "OUT OF PUSH-DOWN LIST",
    SpaceFull "GC 2" "NOT ENOUGH WORDS COLLECTED - RECLAIMER",
    ArrayTooLarge "I 1" "NOT ENOUGH ROOM FOR ARRAY",
    NegativeBase "I 2" "FIRST ARGUMENT NEGATIVE - EXPT",
    NotNumber "I 3" "BAD ARGUMENT - NUMVAL",
    NotFixed "I 4" "BAD ARGUMENT - FIXVAL",
    NotAtom "P 1" "PRIN1 ASKED TO PRINT NON-OBJECT",
    OutOfContext "R 1" "FIRST OBJECT ON INPUT LIST IS ILLEGAL - RDA",
    BadDot "R 2" "CONTEXT ERROR WITH DOT NOTATION - RDA",
    BadCharacter "R 3" "ILLEGAL CHARACTER - RDA",
    EndOfFile "R 4" "END OF FILE ON READ-IN - RDA",
    NameTooLong "R 5" "PRINT NAME TOO LONG - RDA",
    NumberTooLarge "R 6" "NUMBER TOO LARGE IN CONVERSION - RDA",
    // Ours, for what the 7090 answered with garbage or not at all.
    PartOfAtom "S 1" "CAR OR CDR OF AN ATOM",
    Circular "S 2" "CIRCULAR LIST",
    BadArgument "S 3" "BAD ARGUMENT",
    NeedsIbm7090 "S 4" "IBM 7090 CODE CANNOT RUN HERE",
    Unit "U 1" "INPUT-OUTPUT ERROR",
    // The rest end the job, and ERRORSET does not catch them.
    WriteFailed "U 2" "OUTPUT COULD NOT BE WRITTEN",
    PipeClosed "U 3" "OUTPUT CLOSED BY ITS READER",
    Stopped "T 1" "JOB STOPPED",
    Logout "T 2" "LOGOUT",
}

impl Code {
    pub fn ends_job(self) -> bool {
        matches!(self, Code::WriteFailed | Code::PipeClosed | Code::Stopped | Code::Logout)
    }

    #[cold]
    pub fn error(self, message: impl Into<String>) -> Error {
        Error(Box::new(Details {
            code: self,
            note: Note::new(message),
            name: None,
            culprit: None,
            backtrace: None,
        }))
    }
}

/// A stretch of one line of a deck, or of a data file.
#[derive(Clone, Debug, PartialEq)]
pub struct Place {
    pub file: String,
    pub line: u32,
    pub column: u32,
    /// The line, or the part of a very long one that is near the column.
    pub excerpt: String,
    /// The bytes of the excerpt to mark.
    pub marked: std::ops::Range<usize>,
}

impl Place {
    /// How many characters are marked.
    pub fn width(&self) -> usize {
        self.excerpt[self.marked.clone()].chars().count()
    }
}

impl fmt::Display for Place {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{}:{}:{}", self.file, self.line, self.column)
    }
}

/// Something to tell the user on the console: the body of an error, or a warning.
#[derive(Clone, Debug, Default)]
pub struct Note {
    pub message: String,
    pub place: Option<Place>,
    /// Where in a data file the fault lies. `place` is then the call that read it.
    /// Few notes have one, so it is boxed.
    pub in_data: Option<Box<Place>>,
    /// A second place that explains the first, and why.
    pub related: Option<(Place, String)>,
    pub help: Option<String>,
}

impl Note {
    pub fn new(message: impl Into<String>) -> Note {
        Note { message: message.into(), ..Note::default() }
    }

    pub fn at(self, place: impl Into<Option<Place>>) -> Note {
        Note { place: place.into(), ..self }
    }

    pub fn help(self, help: impl Into<String>) -> Note {
        Note { help: Some(help.into()), ..self }
    }
}

#[derive(Clone, Copy)]
pub enum Severity {
    Error(Option<Code>),
    Warning,
}

impl Severity {
    pub fn name(self) -> &'static str {
        match self {
            Severity::Error(_) => "error",
            Severity::Warning => "warning",
        }
    }

    pub fn code(self) -> Option<Code> {
        match self {
            Severity::Error(code) => code,
            Severity::Warning => None,
        }
    }
}

/// An error or a warning, as data.
pub struct Finding {
    pub severity: Severity,
    pub note: Note,
}

/// A call that had begun, and not ended, when an error arose.
#[derive(Clone, Debug)]
pub struct Call {
    pub function: String,
    pub place: Option<Place>,
}

/// The unfinished calls, latest first, without the middle of a long chain.
#[derive(Clone, Debug, Default)]
pub struct Backtrace {
    pub latest: Vec<Call>,
    pub elided: usize,
    pub earliest: Vec<Call>,
}

impl Backtrace {
    pub fn calls(&self) -> impl Iterator<Item = &Call> {
        self.latest.iter().chain(&self.earliest)
    }
}

/// Boxed, so that a `Result<Value>` travels in registers.
#[derive(Clone, Debug)]
pub struct Error(Box<Details>);

#[derive(Clone, Debug)]
pub struct Details {
    pub code: Code,
    pub note: Note,
    /// The name that had no meaning, from which a spelling hint is made.
    pub name: Option<String>,
    /// The offending value as the listing shows it.
    pub culprit: Option<String>,
    pub backtrace: Option<Backtrace>,
}

impl Error {
    pub fn help(mut self, help: impl Into<String>) -> Error {
        self.note.help = Some(help.into());
        self
    }

    /// Gives the error a place, unless it knows a closer one already.
    pub fn at(mut self, place: impl Into<Option<Place>>) -> Error {
        self.note.place = self.note.place.take().or(place.into());
        self
    }

    /// Says where in a data file the fault lies, unless the error knows that already.
    pub fn in_data(mut self, place: impl Into<Option<Place>>) -> Error {
        self.note.in_data = self.note.in_data.take().or(place.into().map(Box::new));
        self
    }

    pub fn culprit(mut self, culprit: String) -> Error {
        self.culprit = Some(culprit);
        self
    }
}

impl std::ops::Deref for Error {
    type Target = Details;

    fn deref(&self) -> &Details {
        &self.0
    }
}

impl std::ops::DerefMut for Error {
    fn deref_mut(&mut self) -> &mut Details {
        &mut self.0
    }
}

/// "1 argument", "2 arguments".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
