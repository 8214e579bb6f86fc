//! A deck as it comes from the host or from unit 5: its text, and any doubts about that.

use crate::driver::{Severity, say};
use crate::error::Note;
use crate::read::{Columns, Control, Deck, Direction, Stop};
use crate::units::{
    Decoded, Encoding, Identity, Survey, Units, decode, decode_tape, host_identity, read_to_limit,
};
use std::path::{Path, PathBuf};
use std::rc::Rc;

const STDIN: &str = "<stdin>";

/// The text of a deck, and where it came from.
#[derive(Clone)]
pub struct Input {
    pub name: String,
    pub text: String,
    pub first_line: u32,
    pub path: Option<PathBuf>,
    /// What was dropped, or may have been misread.
    warnings: Vec<Note>,
}

impl Input {
    /// Reads a deck from the host; `-` is standard input. `encoding` is what the user has named.
    pub fn read(path: &Path, encoding: Option<Encoding>) -> Result<Input, Note> {
        let is_stdin = path == Path::new("-");
        let name = if is_stdin { STDIN.into() } else { path.display().to_string() };
        let bytes = if is_stdin {
            read_to_limit(std::io::stdin())
        } else {
            std::fs::File::open(path).and_then(read_to_limit)
        };
        let input = bytes
            .map_err(|why| why.to_string())
            .and_then(|bytes| Input::of_bytes(&name, &bytes, encoding))
            .map_err(|why| Note::new(format!("cannot read {name}: {why}")))?;
        Ok(Input { path: (!is_stdin).then(|| path.to_owned()), ..input })
    }

    /// The bytes are a text, or the image of a tape.
    pub fn of_bytes(name: &str, bytes: &[u8], encoding: Option<Encoding>) -> Result<Input, String> {
        let decoded = decode_tape(bytes, encoding).unwrap_or_else(|| decode(bytes, encoding));
        let input =
            decoded.and_then(|decoded| Input::of_decoded(name, decoded, encoding.is_some()));
        // What is named as a tape, and is no text, is best described as a damaged tape.
        let damage = || Survey::of(std::io::Cursor::new(bytes), encoding).ok()?.next()?.err();
        input.map_err(|why| match Units::is_tape(Path::new(name)).then(damage).flatten() {
            Some(damage) => damage.to_string(),
            None => why,
        })
    }

    pub fn of_decoded(
        name: &str,
        decoded: Decoded,
        is_encoding_given: bool,
    ) -> Result<Input, String> {
        let Decoded { mut text, encoding, binary, passed_over } = decoded;
        let mut warnings = Vec::new();
        if let Some(why) = binary {
            let junk = start_of_junk(&text).ok_or(why)?;
            let line = text[..junk].matches('\n').count() + 1;
            warnings.push(Note::new(format!(
                "from line {line} on the deck is binary and not text; that comes after its last packet, and is passed over"
            )));
            text.truncate(junk);
            text.extend((!text.ends_with('\n')).then_some('\n'));
        }
        warnings.extend(passed_over.map(|what| Note::new(format!("{what} is passed over"))));
        if !is_encoding_given {
            warnings.extend(doubt_of_encoding(name, &text, encoding));
        }
        Ok(Input { name: name.into(), text, first_line: 1, path: None, warnings })
    }

    /// Gives the deck another name, in its warnings too.
    pub fn rename(&mut self, name: String) {
        let places = self.warnings.iter_mut().filter_map(|warning| warning.place.as_mut());
        places.for_each(|place| place.file = name.clone());
        self.name = name;
    }

    pub fn say_warnings(&self, units: &Units) {
        for warning in &self.warnings {
            let message = match warning.place {
                Some(_) => warning.message.clone(),
                None => format!("{}: {}", self.name, warning.message),
            };
            say(units, Severity::Warning, &Note { message, ..warning.clone() });
        }
    }

    pub fn identity(&self) -> Option<Identity> {
        match &self.path {
            Some(path) => host_identity(path),
            None => (self.name == STDIN).then(|| Identity::stdin().ok()).flatten(),
        }
    }

    pub fn into_deck(self, columns: Option<Columns>) -> Rc<Deck> {
        Rc::new(Deck::new(&self.name, self.text, self.first_line, columns))
    }
}

fn is_junk(character: char) -> bool {
    character.is_control() && !character.is_ascii_whitespace()
}

fn ends_packet(card: &str) -> bool {
    let text: String = card.chars().take(72).collect();
    Stop::first_on(&text).is_some()
        || Control::parse(&text).is_some_and(|control| control.direction == Direction::Fin)
}

/// Where binary junk begins, if it lies after the last packet. Junk with more of the program after
/// it is damage to the deck.
fn start_of_junk(text: &str) -> Option<usize> {
    let first = text.find(is_junk)?;
    let line_start = text[..first].rfind('\n').map_or(0, |end| end + 1);
    // The last card may have no line end before the junk.
    let head = &text[line_start..first];
    let head = &head[..head.find(|next: char| !next.is_ascii()).unwrap_or(head.len())];
    let mut start = if ends_packet(head) { line_start + head.len() } else { line_start };
    // Junk may go for a line or two with no control character, but seldom as ASCII.
    while let Some((before, line)) = text[..start].trim_end_matches('\n').rsplit_once('\n')
        && !line.is_ascii()
        && !line.contains(' ')
    {
        start = before.len() + 1;
    }
    let (deck, junk) = text.split_at(start);

    let is_clean = |card: &&str| card.is_ascii() && !card.contains(is_junk);
    let is_program = |card: &str| ends_packet(card) || card.len() >= 8 && card.contains('(');
    if junk.lines().filter(is_clean).any(is_program) {
        return None;
    }
    let is_balanced = |text: &str| text.matches('(').count() <= text.matches(')').count();
    let odd = junk.chars().filter(|&next| is_junk(next) || !next.is_ascii()).count();
    let is_all_junk = odd * 3 >= junk.chars().count();
    // A deck need have no STOP. It must then be whole, and the rest more than a damaged card.
    let is_ended =
        deck.lines().any(ends_packet) || deck.contains('(') && is_balanced(deck) && is_all_junk;
    is_ended.then_some(start)
}

/// Code pages cannot be told apart, but a character that no deck would have gives one away.
fn doubt_of_encoding(name: &str, text: &str, encoding: Encoding) -> Option<Note> {
    let likelier = |character: char| match (encoding, character) {
        (Encoding::Cp037, 'Ý' | '¨') => Some(Encoding::Cp1047),
        (Encoding::Cp037, '¢') => Some(Encoding::Cp500),
        (Encoding::Latin1, '\u{80}'..='\u{9f}') => Some(Encoding::Windows1252),
        _ => None,
    };
    if !matches!(encoding, Encoding::Cp037 | Encoding::Latin1) {
        return None;
    }
    let (index, column, likelier) = text.lines().enumerate().find_map(|(index, line)| {
        let mut before_comment = (1..).zip(line.chars().take_while(|&next| next != ';'));
        before_comment.find_map(|(column, next)| Some((index, column, likelier(next)?)))
    })?;
    let place = Deck::new(name, text.into(), 1, Some(Columns::All)).place(index, column, 1);
    let why = format!("the deck is read as {encoding}, but this character suggests {likelier}");
    let help = format!("say which it is, with --encoding {likelier} or --encoding {encoding}");
    Some(Note::new(why).at(place).help(help))
}
