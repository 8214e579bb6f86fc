//! What a library declares. The rest of the crate asks the declaration of the library in force, and
//! never asks which library that is.

use super::{Builtin, Machine, Saved, SpecialRule};
use crate::error::{Error, Note, Place, Result};
use crate::io::Channel;
use crate::memory::Value;
use crate::memory::equal::TOLERANCE;
use crate::read::{CardReader, Deck, Expression, Notation, Source};
use std::any::Any;
use std::fmt;
use std::rc::Rc;

/// LISP 1.5 itself, or what `--with` adds to it. A declaration takes from `Library::PLAIN` whatever
/// it does not change.
pub struct Library {
    /// As `--with` and an image spell it.
    pub name: &'static str,
    /// For `--help`.
    pub summary: &'static str,
    pub notation: &'static Notation,
    pub tables: &'static [KeywordTable],
    /// What predicates give for true.
    pub truth: Value,
    pub special_rule: SpecialRule,
    /// Floats this close are equal, for EQUAL, ZEROP and ONEP.
    pub tolerance: f64,
    /// Makes what the library keeps outside ISPACE. Whatever a program can set belongs in ISPACE
    /// instead, under a root, so that a TEST packet undoes it.
    pub state: fn() -> LibraryState,
    /// Takes over from Overlord at this card, and runs the rest of the input.
    pub top_level: Option<TopLevel>,

    /// Sets up what the library needs besides its rows.
    pub install: fn(&mut Machine) -> Result<()>,
    /// Checks a memory that an image has replaced, and brings the library into line with it.
    pub resume: fn(&mut Machine) -> Result<()>,
    /// Writes out what would be lost, or written twice, if Overlord were to put memory back.
    pub end_packet: fn(&mut Machine) -> Result<()>,
    /// Puts memory back as it was saved. Files, like tapes, keep what has been done to them since.
    pub restore: fn(&mut Machine, &Saved) -> Result<()>,
    /// Writes out what the library still holds in ISPACE, at the end of a job.
    pub finish: fn(&mut Machine) -> Result<()>,

    /// A warning for a deck that is run without the library, and seems to need it.
    pub recognize_deck: fn(&Deck) -> Option<Note>,
    /// A warning for a program that binds this name, perhaps not knowing that it is the library's.
    pub check_binding: fn(&Machine, Value) -> Option<Note>,
    /// Whether ERRORSET keeps quiet about this error, even when it is asked to show errors.
    pub is_quiet_error: fn(&Error) -> bool,
    /// Its programs are known to define their own DEFINE, after which `check` cannot read them.
    pub programs_replace_define: bool,
}

impl Library {
    /// The ways of LISP 1.5, with no keywords.
    pub const PLAIN: Library = Library {
        name: "lisp15",
        summary: "",
        notation: &Notation::LISP15,
        tables: &[],
        truth: Value::TRUE,
        special_rule: SpecialRule::WhenUnbound,
        tolerance: TOLERANCE,
        state: LibraryState::of::<()>,
        top_level: None,
        install: |_| Ok(()),
        resume: |_| Ok(()),
        end_packet: |_| Ok(()),
        restore: |m, saved| m.restore(saved).and_then(|()| m.resume_library()),
        finish: |_| Ok(()),
        recognize_deck: |_| None,
        check_binding: |_, _| None,
        is_quiet_error: |_| false,
        programs_replace_define: false,
    };

    /// Whether this is LISP 1.5 itself, to which a library may still be added.
    pub fn is_plain(&self) -> bool {
        *self == Library::PLAIN
    }
}

impl PartialEq for Library {
    fn eq(&self, other: &Library) -> bool {
        self.name == other.name
    }
}

impl fmt::Debug for Library {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(self.name)
    }
}

/// A keyword's table and location are published. So a new row goes at the end of a table's last
/// part, and no row is ever moved or removed.
pub struct KeywordTable {
    pub number: u8,
    pub title: &'static str,
    parts: &'static [&'static [Builtin]],
}

impl KeywordTable {
    /// A token has one digit for the table and two for the location, which the compiler checks here.
    pub const fn new(
        number: u8,
        title: &'static str,
        parts: &'static [&'static [Builtin]],
    ) -> KeywordTable {
        let mut rows = 0;
        let mut uncounted = parts;
        while let [part, rest @ ..] = uncounted {
            rows += part.len();
            uncounted = rest;
        }
        assert!(number <= 9 && rows <= 99, "there are nine tables, and each holds 99 keywords");
        KeywordTable { number, title, parts }
    }

    pub fn rows(&self) -> impl Iterator<Item = &'static Builtin> + use<> {
        self.parts.iter().copied().flatten()
    }
}

/// The one struct in the library's `state.rs`. The executor lies below the libraries, and so cannot
/// name its type. It is made when the library is added, and never replaced.
pub struct LibraryState(Box<dyn Any>);

impl LibraryState {
    pub fn of<T: Any + Default>() -> LibraryState {
        LibraryState(Box::new(T::default()))
    }

    #[inline]
    pub fn get<T: Any>(&mut self) -> &mut T {
        self.0.downcast_mut().expect("a library's functions run only while it is in force")
    }
}

pub type TopLevel = fn(&mut dyn TopLevelDriver, &CardReader) -> Result<()>;

/// What the LISP driver does for a library's own top level.
pub trait TopLevelDriver {
    fn machine(&mut self) -> &mut Machine;
    /// False for `check` and `dump`, which only read the program.
    fn executes(&self) -> bool;
    fn is_console(&self) -> bool;
    /// How many errors have been reported.
    fn errors(&self) -> usize;
    /// Takes the decks that follow this one, so that they and it are one input.
    fn following_decks(&mut self, deck: &Deck) -> Vec<Rc<Deck>>;
    /// Whether the next item is a form, and not a doublet: as the user has said, or else as it looks.
    fn choose_top(&mut self, looks_like_form: bool) -> bool;
    /// INREAD: takes the characters of one more expression.
    fn inread(&mut self, input: &Channel, expression: &mut Expression) -> Result<()>;
    /// Takes an item that has been stored in ISPACE through the later stages.
    fn run(&mut self, source: Result<Source>, place: Option<Place>) -> Result<()>;
    /// Shows an error, and fails only if it is one that ends the job.
    fn report(&mut self, error: Error) -> Result<()>;
    /// Obeys a WITH card.
    fn add_library(&mut self, name: &str) -> Result<()>;
}

impl Machine {
    /// Puts a library in force. Its rows and its `install` come next.
    pub fn set_library(&mut self, library: &'static Library) -> Result<()> {
        self.library = library;
        self.library_state = (library.state)();
        self.io.syntax = library.notation.syntax();
        self.memory.tolerance = library.tolerance;
        self.dialect.truth = library.truth;
        self.dialect.special_rule = library.special_rule;
        // What has been translated so far follows the rules of LISP 1.5.
        self.roots_replaced()?;
        self.define_truth()
    }

    /// Brings the library into line with a memory that has been loaded or restored.
    pub fn resume_library(&mut self) -> Result<()> {
        // The memory may have come from an image of plain LISP 1.5.
        self.define_truth()?;
        (self.library.resume)(self)
    }

    fn define_truth(&mut self) -> Result<()> {
        if self.library.truth != Value::TRUE {
            self.memory.put_constant(Value::T, self.library.truth)?;
            self.memory.put_constant(Value::TRUE, self.library.truth)?;
        }
        Ok(())
    }
}
