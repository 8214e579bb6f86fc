//! The printer: from an expression to text, for the listing and for every library.

mod walk;

pub use walk::{Piece, Sharing, Walk};

use crate::memory::{Kind, Memory, Number, Value, Word};
use crate::read::{Class, Prefix, Syntax};
use crate::scanner::number;
use std::fmt::Write;

/// How much of a value an error message shows.
const BRIEF: usize = 72;

/// Whether names and strings are written so that READ gives them back.
#[derive(Clone, Copy, PartialEq)]
pub enum Style {
    Plain,
    Readable,
}

/// Writes the text of an expression a piece at a time.
pub struct Printer {
    walk: Walk,
    syntax: Syntax,
    style: Style,
}

impl Printer {
    pub fn new(memory: &Memory, value: Value, syntax: Syntax, style: Style) -> Printer {
        let sharing =
            if syntax.notation().has_labels { Sharing::Labelled } else { Sharing::Repeated };
        Printer { walk: Walk::new(memory, value, sharing), syntax, style }
    }

    /// A printer that starts at once, however large the expression is, and so looks for no cycle.
    /// The caller must stop it.
    pub fn unfolding(value: Value, syntax: Syntax, style: Style) -> Printer {
        Printer { walk: Walk::unfolding(value), syntax, style }
    }

    /// Adds the next piece to `text`, and says what it was.
    #[inline]
    pub fn next(&mut self, memory: &Memory, text: &mut String) -> Option<Piece> {
        let piece = self.walk.next(memory)?;
        match piece {
            Piece::Open => text.push('('),
            Piece::Close => text.push(')'),
            Piece::OpenVector => text.push('<'),
            Piece::CloseVector => text.push('>'),
            Piece::Blank => text.push(' '),
            Piece::Dot => text.push('.'),
            Piece::Again => text.push_str("..."),
            Piece::Label(number) => text.push_str(&format!("%L{number}=")),
            Piece::Reference(number) => text.push_str(&format!("%L{number}")),
            Piece::Atom(atom) if atom.is_symbol() && self.style == Style::Plain => {
                text.extend(memory.chars(memory.name_run(atom)))
            }
            Piece::Atom(atom) if let Some(small) = atom.as_small() => _ = write!(text, "{small}"),
            Piece::Atom(atom) => text.push_str(&atom_text(memory, atom, self.syntax, self.style)),
        }
        Some(piece)
    }
}

/// The beginning of an expression, for a message.
pub fn brief(memory: &Memory, value: Value, syntax: Syntax) -> String {
    // Without its delimiters a string would be taken for a symbol.
    let style = if memory.is(value, Kind::String) { Style::Readable } else { Style::Plain };
    let mut printer = Printer::new(memory, value, syntax, style);
    let mut text = String::new();
    while printer.next(memory, &mut text).is_some() {
        if let Some((end, _)) = text.char_indices().nth(BRIEF) {
            return format!("{} ...", &text[..end]);
        }
    }
    text
}

/// The characters of an atom, with no quotation of any kind.
pub fn print_name(memory: &Memory, atom: Value) -> String {
    if let Some(number) = memory.as_number(atom) {
        return number_text(number);
    }
    match memory.kind(atom) {
        None => memory.name(atom),
        Some(Kind::String) => memory.chars(memory.characters(atom)).collect(),
        Some(Kind::Bignum) => memory.as_bignum(atom).unwrap_or_default().to_string(),
        Some(Kind::FullWord) => memory.full_word_text(atom),
        Some(kind) => format!("*{}*", format!("{kind:?}").to_uppercase()),
    }
}

pub fn atom_text(memory: &Memory, atom: Value, syntax: Syntax, style: Style) -> String {
    let name = print_name(memory, atom);
    // The paper on streams always writes a string's quotation marks, after any greater capacity.
    if memory.is(atom, Kind::String) && syntax.string_prefix() == Some(Prefix::Capacity) {
        let capacity = memory.capacity(atom);
        let room = if capacity > name.chars().count() { format!("%{capacity}") } else { "".into() };
        return room + &quoted(&name, syntax);
    }
    if memory.is(atom, Kind::String) && style == Style::Readable {
        return quoted(&name, syntax);
    }
    if style == Style::Plain || !atom.is_symbol() || reads_as_itself(&name, syntax) {
        return name;
    }
    if syntax.string_prefix() == Some(Prefix::Name) {
        return format!("%{}", quoted(&name, syntax));
    }
    // A name has at most 99 characters, so there is one that it lacks.
    let delimiter = "/$*=+"
        .chars()
        .chain('A'..='Z')
        .chain('\u{c0}'..)
        .find(|&character| !name.contains(character))
        .unwrap_or('/');
    format!("$${delimiter}{name}{delimiter}")
}

fn quoted(contents: &str, syntax: Syntax) -> String {
    let delimiter = syntax.string_delimiter().unwrap_or('"');
    let escape = syntax.string_escape().unwrap_or(delimiter);
    let escaped = |character| {
        (character == delimiter || character == escape)
            .then_some(escape)
            .into_iter()
            .chain([character])
    };
    format!("{delimiter}{}{delimiter}", contents.chars().flat_map(escaped).collect::<String>())
}

fn reads_as_itself(name: &str, syntax: Syntax) -> bool {
    let is_ordinary = |character: char| {
        let class = syntax.class(character as i32);
        (class == Class::Other || class == Class::Period && syntax.has_periods_in_names())
            && (character.is_ascii_graphic() || character.is_uppercase())
            && !character.is_lowercase()
            && character != ';'
            && (syntax.notation().strings.is_none()
                || character != '%' && Some(character) != syntax.string_delimiter())
    };
    !matches!(name, "" | ".")
        && !name.starts_with("$$")
        && name.chars().all(is_ordinary)
        && matches!(number::parse(name, syntax), Ok(None))
}

pub fn number_text(number: Number) -> String {
    match number {
        Number::Fixed(fixed) => fixed.to_string(),
        Number::Float(float) => float_text(float),
        Number::Logical(Word { bits: word, .. }) => {
            match if word == 0 { 0 } else { word.trailing_zeros() / 3 } {
                0 => format!("{word:o}Q"),
                scale => format!("{:o}Q{scale}", word >> (3 * scale)),
            }
        }
    }
}

/// Eight significant digits, always with a point between two digits.
fn float_text(float: f64) -> String {
    let scientific = format!("{float:.7E}");
    let (mantissa, exponent) = scientific.split_once('E').unwrap_or((&scientific, "0"));
    let tidy = |digits: &str| {
        let digits =
            if digits.contains('.') { digits.trim_end_matches('0') } else { &format!("{digits}.") };
        if digits.ends_with('.') { format!("{digits}0") } else { digits.to_owned() }
    };
    match exponent.parse::<i32>().unwrap_or_default() {
        exponent @ -3..=7 => tidy(&format!("{float:.*}", (7 - exponent) as usize)),
        exponent => format!("{}E{exponent}", tidy(mantissa)),
    }
}
