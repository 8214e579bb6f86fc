//! Job commands that a START took as its cards, for want of a `/*`, and that so were never obeyed.

use super::command::Command;
use super::parse::InStream;
use super::quotes;
use crate::error::{Note, counted};
use crate::read::{Deck, Stop};

/// Warns if cards that the program left unread are job commands. `names_deck` says whether a word
/// that is no verb would call a deck.
pub fn among_data(
    cards: &InStream,
    file: &str,
    read: usize,
    names_deck: impl Fn(&str) -> bool,
) -> Option<Note> {
    // Each such word is looked for on the volume, and there may be a great many cards.
    const MOST_SOUGHT: usize = 100;
    let deck = cards.as_deck(file);
    let is_lost = |&index: &usize| match command_on(deck.line(index)) {
        Some(Command::Call(words)) => {
            !cards.is_closed && index + MOST_SOUGHT >= deck.len() && names_deck(&words[0])
        }
        command => command.is_some(),
    };
    warning(&deck, &(read..deck.len()).filter(is_lost).collect::<Vec<_>>())
}

/// Warns if a program that has no `/*` ends, after a STOP, in nothing but job commands. Overlord
/// passes over such cards as data.
pub fn after_program(cards: &InStream, file: &str) -> Option<Note> {
    let deck = cards.as_deck(file);
    let is_stop = |&index: &usize| Stop::first_on(deck.line(index)).is_some();
    let stop = (0..deck.len()).rfind(is_stop).filter(|_| !cards.is_closed)?;
    let has_text = |&index: &usize| deck.line(index).trim().starts_with(|first| first != '*');
    let rest: Vec<usize> = (stop + 1..deck.len()).filter(has_text).collect();
    let is_command = |&index: &usize| {
        command_on(deck.line(index)).is_some_and(|command| !matches!(command, Command::Call(_)))
    };
    warning(&deck, &rest).filter(|_| rest.iter().all(is_command))
}

/// The first command on a card. A verb of one letter is too like data to count, as in `T A`.
fn command_on(card: &str) -> Option<Command> {
    let text = quotes::commands(card).next()?.trim();
    let verb = text.split([' ', '\t', ',']).next()?;
    if verb.len() < 2 || (text.contains('(') && !verb.starts_with('$')) {
        return None;
    }
    Command::parse(text).ok()
}

fn warning(deck: &Deck, commands: &[usize]) -> Option<Note> {
    let (&first, others) = commands.split_first()?;
    let others = match others.len() {
        0 => String::new(),
        count => format!(" (and {})", counted(count, "more such card")),
    };
    let why = format!(
        "this job command was not run: the START before it took it as a card for CR:, and left it unread{others}"
    );
    let help =
        "end the START's cards with /*, even if there are none, or CLOSE the unit that has CR:";
    Some(Note::new(why).at(deck.place_of_line(first)).help(help))
}
