//! Guesses at what was meant, for the help line of an error.

mod item;
pub mod later;
mod slips;
mod written;

pub use item::{FORMS_ADVICE, TRIPLET_ADVICE, for_item};
pub use slips::{Surroundings, with_lambda};

use crate::error::{CONSOLE, Code, Error, Place};
use crate::executor::{Indicator, KeywordTable, Machine};
use crate::item::{Item, has_function};
use crate::library::all_tables;
use crate::memory::{Memory, Value};
use crate::parser::{Node, Program, Shape};
use rustc_hash::FxHashMap;

/// A guess at spelling looks at every name, so a job that fails again and again gets only so many.
const MAX_GUESSES: usize = 50;

pub const STRICT_ADVICE: &str =
    "if a test for NULL is missing, --strict will point at the CAR or CDR that is taken of an atom";

/// What the current deck is written in.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Language {
    #[default]
    Lisp,
    Mexpr,
    /// M-expressions, it seems, though they are read as LISP.
    UntranslatedMexpr,
}

/// Why a function that the program seems to define has no definition.
enum Lost {
    /// Overlord undid its packet.
    Undone,
    /// It is written in LAP.
    Assembled,
    /// It is given to DEFUN or the like.
    Later(&'static str),
    /// It lies inside the definition of this other function.
    Swallowed(String),
}

#[derive(Default)]
pub struct Hints {
    pub language: Language,
    guesses: usize,
    lost: FxHashMap<String, Lost>,
    /// How many of the machine's programs have been searched for those.
    searched: usize,
}

impl Hints {
    /// The latest packet is about to be undone.
    pub fn note_undoing(&mut self, machine: &Machine) {
        let Some(program) = machine.programs.last() else { return };
        self.search_programs(machine);
        self.searched -= 1;
        let names = program.nodes().filter_map(|node| program.defined_name(&machine.memory, node));
        self.lost.extend(names.map(|name| (name, Lost::Undone)));
    }

    fn search_programs(&mut self, machine: &Machine) {
        for program in machine.programs.iter().skip(self.searched) {
            let lost = |node| foreign_definition(&machine.memory, program, node);
            self.lost.extend(program.nodes().filter_map(lost));
            let swallowed = slips::swallowed_definitions(machine, program).into_iter();
            self.lost.extend(swallowed.map(|(name, outer)| (name, Lost::Swallowed(outer))));
        }
        self.searched = machine.programs.len();
    }

    /// Whether the program seems to define a name by some means that cannot work.
    pub fn is_lost(&mut self, machine: &Machine, name: &str) -> bool {
        self.search_programs(machine);
        self.lost.contains_key(name)
    }

    /// Gives an error the best help that there is.
    pub fn advise(&mut self, machine: &Machine, error: &mut Error) {
        if self.language == Language::UntranslatedMexpr && !error.code.ends_job() {
            error.note.help = Some(
                "this looks like M-expressions: name the file *.mx, or add --top mexpr".into(),
            );
        } else if error.note.help.is_none() {
            error.note.help = self.for_error(machine, error);
        }
        if has_run_off_list(machine, error) {
            let help = error.note.help.take().map_or(String::new(), |help| help + "\n");
            error.note.help = Some(help + STRICT_ADVICE);
        }
    }

    /// The same, for an error that ends this item of the program.
    pub fn advise_on_item(&mut self, machine: &Machine, item: Item, error: &mut Error) {
        if let Some(help) = for_item(machine, item).filter(|_| self.language == Language::Lisp) {
            error.note.help = Some(help);
        } else if error.note.help.is_none() {
            error.note.help = self
                .for_error(machine, error)
                .or_else(|| item::for_atom_before_form(machine, item));
            // There is nothing more to be guessed from it.
            error.name = None;
        }
    }

    fn for_error(&mut self, machine: &Machine, error: &Error) -> Option<String> {
        let place = error.note.place.as_ref();
        if error.code == Code::BadDot {
            // A sentence in quotation marks ends in what is read as a dot.
            let is_after_quote = place?.excerpt[..place?.marked.start].contains('"');
            let has_no_strings = machine.io.syntax.string_delimiter() != Some('"');
            return (is_after_quote && has_no_strings).then(|| later::for_string(machine, None));
        }
        let Some(name) = error.name.as_deref() else {
            // The head of `(1 2)` is no name.
            let is_call = error.code == Code::UndefinedInEval;
            return Surroundings::of(machine, place.filter(|_| is_call))?.for_quote(&[]);
        };
        match error.code {
            Code::UndefinedInApply | Code::UndefinedInEval => {
                let known = || known_names(machine, |atom| has_function(machine, atom));
                self.for_function(machine, name, place, known)
            }
            Code::Unbound => Some(self.for_variable(machine, name, place)),
            _ => None,
        }
    }

    /// What may be meant by a function that is not among the `known` ones.
    pub fn for_function(
        &mut self,
        machine: &Machine,
        name: &str,
        place: Option<&Place>,
        known: impl FnOnce() -> Vec<String>,
    ) -> Option<String> {
        let capital = || slips::for_capital_parameter(place?);
        if let Some(help) = (self.language == Language::Mexpr).then(capital).flatten() {
            return Some(help);
        }
        self.search_programs(machine);
        // Under --later a DEFUN that has been run is not lost.
        let is_lost =
            |lost: &&Lost| !(machine.is_later() && matches!(lost, Lost::Later("DEFUN" | "DE")));
        if let Some(lost) = self.lost.get(name).filter(is_lost) {
            return Some(match lost {
                Lost::Undone => format!(
                    "the packet that defined {name} was undone: it was a TEST packet, or a SET packet with an error"
                ),
                Lost::Assembled => format!(
                    "LAP was to define {name}, but IBM 7090 code cannot run here: define it in LISP"
                ),
                Lost::Later(definer @ ("DEFUN" | "DE")) => {
                    format!(
                        "{definer} was to define {name}, but LISP 1.5 has only DEFINE: run with --later"
                    )
                }
                Lost::Later(definer) => {
                    format!("{definer} was to define {name}, but LISP 1.5 has only DEFINE")
                }
                Lost::Swallowed(outer) => format!(
                    "the definition of {name} lies inside that of {outer}, which lacks a `)` before it"
                ),
            });
        }
        if name == "LAMBDA" {
            return Some(
                "a LAMBDA expression is not a form: pass it as (FUNCTION (LAMBDA ...)), or run with --later".into(),
            );
        }
        let as_comment = || {
            let is_first = |place: &Place| place.excerpt[..place.marked.start].trim().is_empty();
            (name.starts_with('*') && place.is_some_and(is_first))
                .then(|| "if this card is a comment, put a blank after its `*`".into())
        };
        let around = Surroundings::of(machine, place);
        for_console(name, place)
            .or_else(|| around.as_ref()?.for_lambda())
            .or_else(|| later::for_function(machine, name, place))
            .or_else(as_comment)
            .or_else(|| in_library(machine, name, true))
            .or_else(|| self.for_spelling_or_quote(name, around.as_ref(), known))
    }

    /// `(APPEND (CAT DOG) X)` may have either slip.
    fn for_spelling_or_quote(
        &mut self,
        name: &str,
        around: Option<&Surroundings>,
        known: impl FnOnce() -> Vec<String>,
    ) -> Option<String> {
        let known = self.may_guess().then(known)?;
        let meant = nearest(name, known.iter().map(String::as_str).chain(["LAMBDA"]));
        let is_keyword = matches!(meant, Some("QUOTE" | "LAMBDA"));
        let quote = around.filter(|_| !is_keyword).and_then(|around| around.for_quote(&known));
        match (meant, quote) {
            (Some(meant), Some(quote)) => Some(format!("did you mean {meant}? Or, {quote}")),
            (Some(meant), None) => Some(format!("did you mean {meant}?")),
            (None, quote) => quote,
        }
    }

    pub fn for_variable(&mut self, machine: &Machine, name: &str, place: Option<&Place>) -> String {
        let is_mexpr = self.language == Language::Mexpr;
        let around = Surroundings::of(machine, place);
        let as_function = || {
            machine.memory.find_atom(name).filter(|&atom| has_function(machine, atom))?;
            if let Some(help) = around.as_ref().and_then(Surroundings::for_parenthesis) {
                return Some(help);
            }
            Some(match is_mexpr {
                true => format!("to pass the function, write function[{}]", name.to_lowercase()),
                false => format!(
                    "to pass the function, write (FUNCTION {name}); for the symbol, (QUOTE {name})"
                ),
            })
        };
        let is_constant = |atom| matches!(machine.memory.get(atom, Value::APVAL), Ok(Some(_)));
        let variables = || around.as_ref().map(Surroundings::variables).unwrap_or_default();
        let guess = for_console(name, place)
            .or_else(|| later::for_variable(machine, name, place))
            .or_else(|| in_library(machine, name, false))
            .or_else(as_function)
            .or_else(|| {
                self.guess(name, || [variables(), known_names(machine, is_constant)].concat())
            });
        guess.unwrap_or_else(|| {
            let name = if name.contains(['(', ')', ' ', ',']) { "..." } else { name };
            match is_mexpr {
                true => format!(
                    "a name in lower case is a variable; for the symbol itself, write {name}"
                ),
                false => format!(
                    "bind it by LAMBDA or PROG; for the symbol itself, write (QUOTE {name})"
                ),
            }
        })
    }

    fn may_guess(&mut self) -> bool {
        self.guesses += 1;
        self.guesses <= MAX_GUESSES
    }

    fn guess(&mut self, name: &str, known: impl FnOnce() -> Vec<String>) -> Option<String> {
        let known = self.may_guess().then(known)?;
        nearest(name, known.iter().map(String::as_str)).map(|name| format!("did you mean {name}?"))
    }
}

/// Whether an error may come of going on past the end of a list, into the property list of NIL.
fn has_run_off_list(machine: &Machine, error: &Error) -> bool {
    let is_endless = error.code == Code::StackFull && !machine.is_later();
    let is_debris = matches!(error.culprit.as_deref(), Some("*ATOM*" | "PNAME" | "APVAL"));
    (is_endless || is_debris) && !machine.settings.strict
}

/// The known name of which this one could be a misspelling.
pub fn nearest<'a>(name: &str, known: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    let allowed = match name.chars().count() {
        0..=2 => return None,
        3..=6 => 1,
        _ => 2,
    };
    let candidates = known.filter(|other| other.len().abs_diff(name.len()) <= allowed);
    let (distance, nearest) =
        candidates.map(|other| (strsim::osa_distance(name, other), other)).min()?;
    (1..=allowed).contains(&distance).then_some(nearest)
}

fn known_names(machine: &Machine, is_known: impl Fn(Value) -> bool) -> Vec<String> {
    let atoms = machine.memory.interned().into_iter().filter(|&atom| is_known(atom));
    atoms.map(|atom| machine.memory.name(atom)).collect()
}

fn for_console(name: &str, place: Option<&Place>) -> Option<String> {
    let command = match name {
        "HELP" | "?" => "help",
        "QUIT" | "EXIT" | "BYE" => "quit",
        _ => return None,
    };
    (place?.file == CONSOLE).then(|| format!("a command begins with a colon: type :{command}"))
}

fn in_library(machine: &Machine, name: &str, is_function: bool) -> Option<String> {
    let has_name = |table: &KeywordTable| {
        table.rows().any(|row| {
            row.name == name && row.is_function() == is_function && row.indicator != Indicator::Word
        })
    };
    let options: Vec<String> = all_tables()
        .filter(|&(library, table)| {
            !library.is_plain() && library != machine.library && has_name(table)
        })
        .map(|(library, _)| format!("`--with {}`", library.name))
        .collect();
    (!options.is_empty())
        .then(|| format!("{name} belongs to a library: run with {}", options.join(" or ")))
}

/// The name, if a node begins `DEFUN name`, or `(name SUBR 2)` as a listing for LAP does.
fn foreign_definition(memory: &Memory, program: &Program, node: Node) -> Option<(String, Lost)> {
    let is_atom = |node: &Node| node.shape(memory) == Shape::Atom;
    let is = |node, name: &str| {
        let text = program.tokens.text(program.token(memory, node));
        text.length as usize == name.len() && memory.chars(text).eq(name.chars())
    };
    let next = Some(node).filter(is_atom)?.brother(memory)?;
    if let Some(definer) = later::DEFINERS.iter().find(|definer| is(node, definer)) {
        let name = next.son(memory).unwrap_or(next);
        return Some((program.node_text(memory, name), Lost::Later(definer)));
    }
    let count = next.brother(memory).filter(|_| is(next, "SUBR") || is(next, "FSUBR"))?;
    program.node_text(memory, count).parse::<u32>().ok()?;
    Some((program.node_text(memory, node), Lost::Assembled))
}
