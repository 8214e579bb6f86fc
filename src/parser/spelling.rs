//! What the text of an atom's token spells.

use crate::error::{Code, Result};
use crate::memory::{MAX_NAME, Memory, Number, Run};
use crate::read::{Prefix, Syntax};
use crate::scanner::number;
use num_bigint::BigInt;

pub(super) enum Spelling {
    /// A name that is just the token's text.
    Plain,
    /// A name written with `$$`, `%#` or escapes.
    Name(String),
    Number(Number),
    Bignum(BigInt),
    String {
        text: String,
        capacity: usize,
    },
    /// `%L1`, under the streams library: the object with that label.
    Reference,
}

#[inline(always)]
pub(super) fn spell(memory: &Memory, text: Run, syntax: Syntax) -> Result<Spelling> {
    let words = memory.words(text);
    // Most names are letters and digits.
    if words.len() <= MAX_NAME
        && words[0] >= 'A' as i32
        && words.iter().all(|word| ('0' as i32..='Z' as i32).contains(word))
    {
        return Ok(Spelling::Plain);
    }
    if words.len() < 10 && words.iter().all(|word| ('0' as i32..='9' as i32).contains(word)) {
        let number =
            words.iter().fold(0, |number, &digit| number * 10 + i64::from(digit - '0' as i32));
        return Ok(Spelling::Number(Number::Fixed(number)));
    }
    spell_within_limit(memory, text, syntax)
}

fn spell_within_limit(memory: &Memory, text: Run, syntax: Syntax) -> Result<Spelling> {
    let words = memory.words(text);
    let spelling = spell_unusual(memory, &memory.chars(text).collect::<String>(), words, syntax)?;
    let length = match &spelling {
        Spelling::Plain => words.len(),
        Spelling::Name(name) => name.chars().count(),
        _ => 0,
    };
    if length > MAX_NAME {
        return Err(Code::NameTooLong
            .error(format!("this name has {length} characters, and the most is {MAX_NAME}")));
    }
    Ok(spelling)
}

fn spell_unusual(memory: &Memory, text: &str, words: &[i32], syntax: Syntax) -> Result<Spelling> {
    if let Some(literal) = text.strip_prefix("$$").filter(|literal| !literal.is_empty()) {
        return dollar_name(literal);
    }
    // What is not negated is not quoted.
    let bare =
        || text.chars().zip(words).filter(|(_, word)| **word > 0).map(|(character, _)| character);
    if let Some(control) = bare().find(|character| character.is_control()) {
        return Err(Code::BadCharacter
            .error(format!("the control character {} cannot be read", control.escape_unicode())));
    }
    if let Some(delimiter) = syntax
        .string_delimiter()
        .filter(|&delimiter| bare().any(|character| character == delimiter))
    {
        return string(text, words, delimiter, syntax);
    }
    if syntax.notation().has_labels
        && text.strip_prefix("%L").is_some_and(|label| label.parse::<u32>().is_ok())
    {
        return Ok(Spelling::Reference);
    }
    let is_escape = |&(character, word): &(char, &i32)| {
        *word > 0 && Some(character) == syntax.notation().name_escape
    };
    let name: String = text
        .chars()
        .zip(words)
        .filter(|pair| !is_escape(pair))
        .map(|(character, _)| character)
        .collect();
    if let Some(bignum) = number::bignum(memory, &name)? {
        return Ok(Spelling::Bignum(bignum));
    }
    Ok(match number::parse(&name, syntax)? {
        Some(number) => Spelling::Number(number),
        None if name == text => Spelling::Plain,
        None => Spelling::Name(name),
    })
}

/// The name in `dsd`, which followed `$$`.
fn dollar_name(literal: &str) -> Result<Spelling> {
    let mut characters = literal.chars();
    let delimiter = characters.next().unwrap_or(' ');
    match characters.as_str().split_once(delimiter) {
        Some((name, "")) => Ok(Spelling::Name(name.into())),
        Some(_) => Err(Code::BadCharacter
            .error(format!("a blank must follow the `{delimiter}` that ends this `$$` name"))),
        None => Err(Code::BadCharacter.error(format!(
            "this `$$` name needs a second `{delimiter}` on the same line to end it"
        ))),
    }
}

fn string(text: &str, words: &[i32], delimiter: char, syntax: Syntax) -> Result<Spelling> {
    string_contents(text, words, delimiter, syntax).map_err(|error| match delimiter {
        '\'' => error.help(
            "under this library `'` begins a string, and is not QUOTE: write (QUOTE A) for 'A",
        ),
        _ => error,
    })
}

fn string_contents(text: &str, words: &[i32], delimiter: char, syntax: Syntax) -> Result<Spelling> {
    let (prefix, literal) = text.split_once(delimiter).unwrap_or_default();
    let mut rest = literal
        .chars()
        .zip(&words[prefix.chars().count() + 1..])
        .map(|(character, word)| (character, *word < 0));
    let mut contents = String::new();
    loop {
        match rest.next() {
            Some((character, true)) => contents.push(character),
            Some((character, false)) if character != delimiter => {}
            Some(_) => match rest.next() {
                None => break,
                Some((next, _)) if next == delimiter && syntax.string_escape().is_none() => {
                    contents.push(delimiter)
                }
                Some(_) => {
                    return Err(
                        Code::BadCharacter.error("a blank must follow the end of this string")
                    );
                }
            },
            None => {
                return Err(
                    Code::EndOfFile.error(format!("this string has no `{delimiter}` to end it"))
                );
            }
        }
    }
    let length = contents.chars().count();
    match (
        syntax.string_prefix(),
        prefix,
        prefix.strip_prefix('%').and_then(|digits| digits.parse::<usize>().ok()),
    ) {
        (_, "", _) => Ok(Spelling::String { text: contents, capacity: length }),
        (Some(Prefix::Name), "%", _) => Ok(Spelling::Name(contents)),
        (Some(Prefix::Capacity), _, Some(capacity)) => {
            Ok(Spelling::String { text: contents, capacity: capacity.max(length) })
        }
        _ => Err(Code::BadCharacter
            .error(format!("`{delimiter}` begins a string, so a blank must come before it"))),
    }
}
