//! The character functions of Appendix F. A digit's character object is its number.

use super::properties::{Few, list_items};
use crate::error::{Code, Result};
use crate::executor::{Builtin, Machine, QuickCall, subr0, subr1};
use crate::memory::{Kind, ListBuilder, Value, Window};
use crate::printer::print_name;
use crate::scanner::number;
use crate::units::Carriage;

const BOFFO: &str = "boffo";
const BOFFO_LENGTH: usize = 120;
const CARD_COLUMNS: usize = 72;

#[rustfmt::skip]
pub static ROWS: &[Builtin] = &[
    subr1("PACK", "Adds the character x to the buffer BOFFO.", pack).quick(quick_pack),
    subr0("CLEARBUFF", "Empties BOFFO.", clearbuff),
    subr0("MKNAM", "The characters in BOFFO as a list of full words. Empties BOFFO.", mknam),
    subr0("NUMOB", "The number that BOFFO spells. Empties BOFFO.", numob),
    subr1("UNPACK", "The list of the characters in the full word x.", unpack).frameless(),
    subr1("INTERN", "The symbol whose print name is the list of full words x.", intern),
    subr1("LITER", "True if x is a letter.", |m, x| is(m, x, char::is_alphabetic)).frameless(),
    subr1("DIGIT", "True if x is a digit.", |m, x| is(m, x, |character| character.is_ascii_digit())).frameless(),
    subr1("OPCHAR", "True if x is one of `+ - * / =`.", |m, x| is(m, x, |character| "+-*/=".contains(character))).frameless(),
    subr1("DASH", "True if x is `-`. As a constant, that character.", |m, x| is(m, x, |character| character == '-')).frameless(),
    subr0("STARTREAD", "Takes the next data card, and gives its first character.", startread),
    subr0("ADVANCE", "The next character; after column 72, `$EOR$`.", advance),
    subr0("ENDREAD", "Skips the rest of the card, and gives `$EOR$`.", endread),
    subr0("ERROR1", "Marks CURCHAR, so that the card is printed with a pointer to it.", error1),
];

#[inline]
pub fn character_object(m: &mut Machine, character: char) -> Result<Value> {
    character
        .to_digit(10)
        .map_or_else(|| m.memory.intern_character(character), |digit| Ok(Value::count(digit)))
}

/// For a quick case: what `character_object` would give, if that is known without a search.
#[inline]
pub fn quick_character_object(window: &Window, character: char) -> Option<Value> {
    character.to_digit(10).map(Value::count).or_else(|| window.memory().character_atom(character))
}

/// For a quick case: `as_character`.
#[inline]
pub fn quick_character(window: &Window, value: Value) -> Option<char> {
    window
        .name_character(value)
        .or_else(|| char::from_digit(value.as_small()?.try_into().ok()?, 10))
}

/// The list of the character objects of a text.
pub fn character_list(m: &mut Machine, text: &str) -> Result<Value> {
    let mut list = ListBuilder::new();
    for character in text.chars() {
        let object = character_object(m, character)?;
        list.push(&mut m.memory, object)?;
    }
    Ok(list.finish())
}

#[inline]
pub fn as_character(m: &Machine, value: Value) -> Option<char> {
    if value.is_symbol() {
        return m
            .memory
            .chars(Some(m.memory.name_run(value)).filter(|name| name.length == 1)?)
            .next();
    }
    char::from_digit(value.as_small()?.try_into().ok()?, 10)
}

pub fn character(m: &Machine, value: Value) -> Result<char> {
    as_character(m, value).ok_or_else(|| m.wrong(Code::BadArgument, value, "a character"))
}

fn is(m: &mut Machine, value: Value, test: fn(char) -> bool) -> Result<Value> {
    Ok(m.truth_of(as_character(m, value).is_some_and(test)))
}

fn boffo(m: &mut Machine) -> Result<Value> {
    if m.memory.root(BOFFO).is_nil() {
        let buffer = m.memory.empty_string(BOFFO_LENGTH)?;
        m.memory.set_root(BOFFO, buffer);
    }
    Ok(m.memory.root(BOFFO))
}

fn clearbuff(m: &mut Machine) -> Result<Value> {
    let buffer = boffo(m)?;
    m.memory.set_string(buffer, "");
    Ok(Value::NIL)
}

/// A string of what BOFFO held. BOFFO is then empty.
fn take_boffo(m: &mut Machine) -> Result<Value> {
    let buffer = boffo(m)?;
    let string = m.memory.copy_of_string(buffer)?;
    m.memory.set_string(buffer, "");
    Ok(string)
}

fn quick_pack(call: &mut QuickCall, x: Value, _: Value) -> Option<Value> {
    let window = &mut call.window;
    let buffer = window.memory().root(BOFFO);
    let length =
        window.string_capacity(buffer).map(|_| window.memory().characters(buffer).length)?;
    window.store_character(buffer, length, quick_character(window, x)?)?;
    Some(Value::NIL)
}

fn pack(m: &mut Machine, x: Value) -> Result<Value> {
    let character = character(m, x)?;
    let buffer = boffo(m)?;
    let length = m.memory.characters(buffer).length as usize;
    if length == m.memory.capacity(buffer) {
        return Err(Code::BufferFull
            .error(format!("BOFFO holds only {BOFFO_LENGTH} characters"))
            .help("CLEARBUFF empties it"));
    }
    m.memory.set_character(buffer, length, character);
    Ok(Value::NIL)
}

fn mknam(m: &mut Machine) -> Result<Value> {
    let string = take_boffo(m)?;
    m.memory.full_words(string, m.memory.characters(string).length)
}

fn numob(m: &mut Machine) -> Result<Value> {
    let string = take_boffo(m)?;
    let text = print_name(&m.memory, string);
    match number::read(&mut m.memory, text.trim(), m.io.syntax) {
        Ok(Some(number)) => Ok(number),
        Ok(None) => Err(Code::BadNumber.error(format!("`{text}` does not spell a number"))),
        Err(error) if error.code == Code::NumberTooLarge => {
            Err(Code::BadNumber.error(&error.note.message))
        }
        Err(error) => Err(error),
    }
}

/// The value, if it is a full word.
fn full_word(m: &Machine, word: Value) -> Result<Value> {
    if m.memory.is(word, Kind::FullWord) {
        return Ok(word);
    }
    let error = m.wrong(Code::BadArgument, word, "a full word");
    Err(error.help("the full words of X's name are (GET X (QUOTE PNAME))"))
}

fn unpack(m: &mut Machine, word: Value) -> Result<Value> {
    let run = m.memory.full_word_run(full_word(m, word)?);
    let mut objects = Few::new();
    for index in 0..run.length as usize {
        let character = m.memory.chars(run).nth(index).unwrap_or_default();
        objects.push(character_object(m, character)?);
    }
    m.memory.list(&objects)
}

fn intern(m: &mut Machine, words: Value) -> Result<Value> {
    let is_list = words.is_cell() || words.is_nil();
    let words = if is_list { list_items(m, words)? } else { Few::from_slice(&[words]) };
    for &word in &words {
        full_word(m, word)?;
    }
    m.memory.intern_full_words(&words)
}

/// The columns of the card being read: at least 72, or none if there is no card.
fn columns(m: &Machine) -> usize {
    let card = m.io.reader.card();
    if card.line.is_some() { CARD_COLUMNS.max(card.width) } else { 0 }
}

fn set_constant(m: &mut Machine, name: &str, value: Value) -> Result<Value> {
    let name = m.memory.intern(name)?;
    match m.memory.get(name, Value::APVAL)?.filter(|list| list.is_cell()) {
        Some(list) => m.memory.set_car(list, value),
        None => drop(m.memory.put_constant(name, value)?),
    }
    Ok(value)
}

fn startread(m: &mut Machine) -> Result<Value> {
    m.io.interrupts.check()?;
    if m.io.reader.next_card()? {
        return advance(m);
    }
    let end = m.memory.intern("$EOF$")?;
    set_constant(m, "CURCHAR", end)
}

fn advance(m: &mut Machine) -> Result<Value> {
    let columns = columns(m);
    let passed = m.io.reader.card().passed;
    if columns == 0 || passed > columns {
        return startread(m);
    }
    if passed == columns {
        return endread(m);
    }
    let mut card = m.io.reader.card();
    let character = card.take_first().map_or(' ', |character| card.fold(character));
    card.passed = passed + 1;
    drop(card);
    set_constant(m, "CHARCOUNT", Value::count(passed as u32 + 1))?;
    let object = character_object(m, character)?;
    set_constant(m, "CURCHAR", object)
}

fn endread(m: &mut Machine) -> Result<Value> {
    let columns = columns(m);
    let mut card = m.io.reader.card();
    card.skip();
    card.passed = columns + 1;
    let marked = card.marked.clone();
    drop(card);
    if let Some(&last) = marked.last() {
        let pointers = |mark: char| {
            (1..=last).map(|column| if marked.contains(&column) { mark } else { ' ' }).collect()
        };
        let text = m.io.reader.card().text().trim_end().to_owned();
        for line in [pointers('V'), text, pointers('A')] {
            m.io.print_line(&m.memory, Carriage::NextLine, &line)?;
        }
    }
    let end = m.memory.intern("$EOR$")?;
    set_constant(m, "CURCHAR", end)
}

fn error1(m: &mut Machine) -> Result<Value> {
    let columns = columns(m);
    let mut card = m.io.reader.card();
    let column = card.passed;
    let marked = &mut card.marked;
    if (1..=columns).contains(&column) && !marked.remove(&column) {
        marked.insert(column);
    }
    Ok(Value::NIL)
}
