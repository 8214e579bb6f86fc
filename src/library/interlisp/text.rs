//! The text of an expression (Moore's section 26): the core's walk, cut to the print levels, with
//! atoms spelt in the radix and escaped by a read table.

use super::read_table::{CharacterSyntax, Class, Quoting, ReadTable};
use crate::error::Result;
use crate::executor::Machine;
use crate::memory::{Kind, Number, Value};
use crate::printer::{Piece, Sharing, Walk, number_text, print_name};
use crate::units::{check_length, failure};

/// A circular list is unfolded as far as the print levels say, if that takes fewer pieces than this.
const MOST_UNFOLDED: usize = 100_000;

/// PRINTLEVEL's limits.
#[derive(Clone, Copy)]
pub struct Levels {
    pub car: i64,
    pub cdr: i64,
}

/// How an expression is to be written.
#[derive(Clone, Copy)]
pub struct PrintOptions {
    pub radix: i64,
    /// PRIN2's table, by which READ is to give the expression back.
    pub escapes: Option<ReadTable>,
    pub levels: Option<Levels>,
}

#[derive(Clone, Copy)]
enum Shown {
    Mark(&'static str),
    Atom(Value),
}

/// The parts of an expression that its print levels let be seen.
struct ShownParts {
    walk: Walk,
    levels: Option<Levels>,
    /// For each open list, how many of its elements have begun.
    counts: Vec<i64>,
    /// A piece that has been looked at, to decide what goes before it.
    ahead: Option<Piece>,
    follows_list: bool,
    follows_dot: bool,
}

impl ShownParts {
    fn new(walk: Walk, levels: Option<Levels>) -> ShownParts {
        ShownParts {
            walk,
            levels,
            counts: Vec::new(),
            ahead: None,
            follows_list: false,
            follows_dot: false,
        }
    }

    fn of(m: &Machine, value: Value, levels: Option<Levels>) -> ShownParts {
        let unfolded = || ShownParts::new(Walk::unfolding(value), levels);
        let ends = |mut trial: ShownParts| (0..MOST_UNFOLDED).any(|_| trial.next(m).is_none());
        if levels.is_some() && ends(unfolded()) {
            unfolded()
        } else {
            ShownParts::new(Walk::new(&m.memory, value, Sharing::Repeated), levels)
        }
    }

    fn is_too_deep(&self) -> bool {
        self.levels.is_some_and(|levels| self.counts.len() as u64 >= levels.car.unsigned_abs())
    }

    /// Whether the innermost list has shown all the elements that it may.
    fn is_full(&self) -> bool {
        let limit = self.levels.map(|levels| levels.cdr).filter(|&limit| limit >= 0);
        limit
            .zip(self.counts.last())
            .is_some_and(|(limit, count)| count + self.counts.len() as i64 > limit)
    }

    fn next(&mut self, m: &Machine) -> Option<Shown> {
        let piece = self.ahead.take().or_else(|| self.walk.next(&m.memory))?;
        let follows_list = std::mem::take(&mut self.follows_list);
        let follows_dot = std::mem::take(&mut self.follows_dot);
        Some(Shown::Mark(match piece {
            Piece::Atom(atom) => return Some(Shown::Atom(atom)),
            Piece::Open | Piece::OpenVector if self.is_too_deep() => {
                self.walk.skip_rest();
                self.walk.next(&m.memory);
                "&"
            }
            Piece::Open | Piece::OpenVector => {
                self.counts.push(0);
                match (self.begin_element(), piece) {
                    (true, Piece::Open) => "(",
                    (false, Piece::Open) => "(--",
                    (true, _) => "<",
                    (false, _) => "<--",
                }
            }
            Piece::Close | Piece::CloseVector => {
                self.counts.pop();
                self.follows_list = true;
                if piece == Piece::Close { ")" } else { ">" }
            }
            Piece::Blank if follows_dot => " ",
            Piece::Blank if !self.begin_element() => " --",
            Piece::Blank => {
                self.ahead = self.walk.next(&m.memory);
                let is_between_lists =
                    follows_list && self.ahead == Some(Piece::Open) && !self.is_too_deep();
                if is_between_lists && self.levels.is_some_and(|levels| levels.car < 0) {
                    "\n"
                } else {
                    " "
                }
            }
            Piece::Dot => {
                self.follows_dot = true;
                "."
            }
            Piece::Again | Piece::Label(_) | Piece::Reference(_) => "...",
        }))
    }

    /// Counts another element of the innermost list, or skips the rest if it is full.
    fn begin_element(&mut self) -> bool {
        let has_room = !self.is_full();
        match self.counts.last_mut() {
            Some(count) if has_room => *count += 1,
            _ => self.walk.skip_rest(),
        }
        has_room
    }
}

/// Gives `write` the text a part at a time: with its width, if it may begin a new line.
pub fn spell(
    m: &mut Machine,
    value: Value,
    options: PrintOptions,
    mut write: impl FnMut(&mut Machine, &str, Option<usize>) -> Result<()>,
) -> Result<()> {
    if value.is_atom() && !m.memory.is(value, Kind::Vector) {
        let (text, width) = atom_text(m, value, options, false);
        return write(m, &text, width);
    }
    let mut parts = ShownParts::of(m, value, options.levels);
    while let Some(part) = parts.next(m) {
        m.check_signals()?;
        match part {
            Shown::Mark(mark) => write(m, mark, None)?,
            Shown::Atom(atom) => {
                let (text, width) = atom_text(m, atom, options, value.is_cell());
                write(m, &text, width)?;
            }
        }
    }
    Ok(())
}

/// Moore's pname: what PRIN1 would print in decimal, with no limits.
pub fn pname(m: &mut Machine, value: Value) -> Result<String> {
    let mut name = String::new();
    spell(m, value, PrintOptions { radix: 10, escapes: None, levels: None }, |_, text, _| {
        name.push_str(text);
        check_length(name.len()).map_err(|why| failure("a print name", &why))
    })?;
    Ok(name)
}

fn atom_text(
    m: &Machine,
    atom: Value,
    options: PrintOptions,
    is_in_list: bool,
) -> (String, Option<usize>) {
    let measured = |text: String| {
        let width = text.chars().count();
        (text, Some(width))
    };
    if let Some(number) = m.memory.as_number(atom) {
        let Some(integer) = as_integer(number) else { return measured(float_text(number.float())) };
        // The Q does not count towards the width.
        let (digits, width) = measured(integer_text(integer, options.radix));
        return (
            if options.radix == 8 && options.escapes.is_some() { digits + "Q" } else { digits },
            width,
        );
    }
    let name = print_name(&m.memory, atom);
    let is_string = m.memory.is(atom, Kind::String);
    let Some(table) = options.escapes else {
        return if is_string { (name, None) } else { measured(name) };
    };
    let escaped = |needs_escape: &dyn Fn(CharacterSyntax) -> bool| -> String {
        let escape = |character| needs_escape(table.entry(m, character)).then_some('%');
        name.chars()
            .flat_map(|character| escape(character).into_iter().chain([character]))
            .collect()
    };
    if is_string {
        let text = escaped(&|entry| {
            matches!(entry, CharacterSyntax::Basic(Class::StringDelimiter | Class::Escape))
        });
        return (format!("\"{text}\""), None);
    }
    measured(escaped(&|entry| match entry {
        _ if is_in_list && name == "." => true,
        CharacterSyntax::Basic(class) => class != Class::Other,
        CharacterSyntax::Macro(it) => it.quoting == Quoting::Escaped,
    }))
}

/// Interlisp has no octal words, so one is shown as the integer that the logical functions take
/// for it. For the sign bit alone, which is minus zero, that is 2 to the 35th.
fn as_integer(number: Number) -> Option<i64> {
    match number {
        Number::Logical(word) if word.signed() == 0 => Some(word.bits as i64),
        _ => number.fixed(),
    }
}

/// In a negative radix, a negative number is shown as its 64-bit word.
fn integer_text(integer: i64, radix: i64) -> String {
    if radix == 10 {
        return integer.to_string();
    }
    let base = radix.unsigned_abs();
    let is_signed = radix > 0;
    let magnitude = if is_signed { integer.unsigned_abs() } else { integer as u64 };
    let quotients =
        std::iter::successors(Some(magnitude), |&rest| (rest >= base).then_some(rest / base));
    let digits = quotients.filter_map(|rest| char::from_digit((rest % base) as u32, base as u32));
    let backwards: Vec<char> = digits.chain((is_signed && integer < 0).then_some('-')).collect();
    backwards.iter().rev().map(char::to_ascii_uppercase).collect()
}

/// The listing's eight digits if they read back as the same number, and otherwise as many as do.
fn float_text(float: f64) -> String {
    let short = number_text(Number::Float(float));
    if short.parse() == Ok(float) { short } else { format!("{float:?}").to_uppercase() }
}
