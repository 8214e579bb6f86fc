//! LISP/360's top level. There are no packets: one doublet is read and run, and then the next, so
//! whatever a doublet reads is taken from between them. Each goes through the 1977 stages alone.

use super::readers::{Readers, functions_named};
use super::state::{Selection, library_state, selected_input};
use super::system::exits_on_error;
use crate::error::{Code, Note, Place, Result};
use crate::executor::{Machine, TopLevelDriver};
use crate::io::{Channel, Io};
use crate::read::{CardReader, Control, Deck, DeckCard, Direction, Expression, Stop, first_word};
use std::rc::Rc;

/// Runs the rest of a deck and all those that wait, as one input: LISPIN. Unit 5 follows them.
pub fn run(driver: &mut dyn TopLevelDriver, reader: &CardReader) -> Result<()> {
    let standard = driver.machine().io.reader.clone();
    standard.trims_cards.set(true);
    standard.add_deck(reader.clone());
    for deck in driver.following_decks(&reader.deck) {
        standard.add_deck(CardReader::new(deck));
    }
    let outcome = read_and_run(driver, &standard);
    if outcome.is_err() {
        // A console goes on after an interrupt, and must then be listening to its keyboard.
        standard.skip_all_decks();
        library_state(driver.machine()).selection = Selection::default();
    }
    outcome
}

fn read_and_run(driver: &mut dyn TopLevelDriver, standard: &Rc<Channel>) -> Result<()> {
    let mut readers = Readers::default();
    loop {
        let input = selected_input(driver.machine());
        let is_standard = Rc::ptr_eq(&input, standard);
        // The console prompts for its own next doublet.
        let waits = !(driver.is_console() && is_standard);
        let selection = library_state(driver.machine()).selection.clone();
        let errors = driver.errors();
        match skip_blanks(&driver.machine().io, &input, waits) {
            Ok(Some(first)) => next_item(driver, &input, first)?,
            ended => {
                if let Err(error) = ended {
                    driver.report(error)?;
                }
                if is_standard {
                    return Ok(());
                }
                library_state(driver.machine()).selection.input = None;
                continue;
            }
        }
        if !driver.executes() {
            pass_over_unknown(driver.machine(), &mut readers, &input)?;
        } else if driver.errors() > errors {
            library_state(driver.machine()).selection = selection;
            if !driver.is_console() {
                exit_if_asked(driver.machine())?;
            }
        }
    }
}

/// Passes over blanks and `;` comments, and gives the character after them without taking it.
/// Unless it `waits`, it reads no further card from the unit.
fn skip_blanks(io: &Io, input: &Channel, waits: bool) -> Result<Option<char>> {
    while (waits || input.has_cards_in_hand())
        && let Some(character) = io.peek(input)?
    {
        let mut card = input.card();
        match card.fold(character) {
            ' ' | ',' => _ = card.take_first(),
            ';' => card.skip(),
            other => return Ok(Some(other)),
        }
    }
    Ok(None)
}

fn next_place(input: &Channel) -> Option<Place> {
    Some(input.card().location()?.place(1))
}

/// The card being read and the columns of it that count, if only blanks have been taken from it.
fn unread_card(input: &Channel) -> Option<(DeckCard, String)> {
    let card = input.card();
    if card.text().trim_start().len() > card.rest().len() {
        return None;
    }
    Some((card.line.as_ref()?.as_card(), card.text().to_owned()))
}

/// Deals with the text that begins with this character, which is most often a doublet.
fn next_item(driver: &mut dyn TopLevelDriver, input: &Channel, first: char) -> Result<()> {
    let place = next_place(input);
    if let Some((card, text)) = unread_card(input)
        && is_passed_over(driver, &card, &text)?
    {
        input.card().skip();
        return Ok(());
    }
    if first == ')' {
        let mut card = input.card();
        let surplus = card.rest().len() - card.rest().trim_start_matches([')', ' ']).len();
        card.pass(surplus);
        let error = Code::OutOfContext.error("this parenthesis has nothing to close");
        return driver.report(error.at(place));
    }
    let doublet = take_doublet(driver, input);
    let m = driver.machine();
    m.reset_stack()?;
    let source = doublet.and_then(|doublet| doublet.store_with_deck(&mut m.memory, &input.name));
    driver.run(source, place)
}

fn take_doublet(driver: &mut dyn TopLevelDriver, input: &Channel) -> Result<Expression> {
    let m = driver.machine();
    let mut doublet = Expression::new(m.io.syntax, &m.memory);
    driver.inread(input, &mut doublet)?;
    if !driver.choose_top(is_form(&doublet.text())) {
        driver.inread(input, &mut doublet)?;
    }
    Ok(doublet)
}

/// Whether an expression is a list that would not be the function of a doublet.
fn is_form(text: &str) -> bool {
    match text.strip_prefix('(') {
        Some(list) => !["LAMBDA", "LABEL"].contains(&first_word(list.trim_start())),
        None => text.starts_with('\''),
    }
}

/// Whether the card is a comment, or one of Overlord's. A name that has been given a function
/// begins a doublet instead.
fn is_passed_over(driver: &mut dyn TopLevelDriver, card: &DeckCard, text: &str) -> Result<bool> {
    let name = text.split_whitespace().next().unwrap_or_default().to_uppercase();
    if is_remark(text) {
        return Ok(true);
    }
    let m = &*driver.machine();
    if functions_named(m, &name).any(|function| m.as_builtin(function).is_none()) {
        return Ok(false);
    }
    if card.deck.is_star_comment(text) || Stop::first_on(text).is_some_and(|it| it.is_alone()) {
        return Ok(true);
    }
    let Some(control) = Control::parse(text) else { return Ok(false) };
    let place = card.deck.place_of_line(card.index);
    match control.direction {
        Direction::Fin => {}
        Direction::With => {
            if let Err(error) = driver.add_library(control.operand) {
                driver.report(error.at(place))?;
            }
        }
        _ => m.warn(&Note::new("LISP/360 has no Overlord, so this card has no effect").at(place)),
    }
    Ok(true)
}

/// After EXITERR (T), an error ends a batch job: what follows may be data that was not read.
fn exit_if_asked(m: &Machine) -> Result<()> {
    let standard = &m.io.reader;
    if !exits_on_error(m) || standard.is_typed() {
        return Ok(());
    }
    if skip_blanks(&m.io, standard, true)?.is_some()
        && let Some(place) = next_place(standard)
    {
        m.io.units
            .say(&format!("note: {place}: EXITERR is on, so the input from here is not run\n"));
    }
    Err(Code::Logout.error("EXITERR is on"))
}

/// Only a run can tell how much a doublet reads, so `check` and `dump` pass over all that the
/// last one might, unless another doublet plainly follows.
fn pass_over_unknown(m: &Machine, readers: &mut Readers, input: &Channel) -> Result<()> {
    if !readers.may_read(m)
        || skip_blanks(&m.io, input, false)?.is_none()
        || readers.begins_doublet(m, input.card().rest())
    {
        return Ok(());
    }
    if let Some(place) = next_place(input) {
        m.io.units.say(&format!(
            "note: {place}: the program may read the rest of this deck as data, so it is passed over\n"
        ));
    }
    input.skip_deck();
    Ok(())
}

/// `COMMENT` and then a word can be no doublet. REDUCE's own test has such a card after its last END.
fn is_remark(card: &str) -> bool {
    let mut words = card.split_whitespace();
    let is_word = |word: &str| !word.starts_with(['(', ';']) && !word.eq_ignore_ascii_case("NIL");
    words.next().is_some_and(|word| word.eq_ignore_ascii_case("COMMENT"))
        && words.next().is_some_and(is_word)
}

/// The warning for a deck that opens a SYSFILE, as only one for LISP/360 does.
pub fn recognize_deck(deck: &Deck) -> Option<Note> {
    let opens_sysfile = |&index: &usize| {
        let line = deck.line(index).trim_start();
        line.get(..4).is_some_and(|word| word.eq_ignore_ascii_case("OPEN"))
            && line.to_uppercase().split([' ', '(', ')']).any(|word| word == "SYSFILE")
    };
    let index = (0..deck.len()).find(opens_sysfile)?;
    let is_with_card =
        |line| Control::parse(line).is_some_and(|it| it.direction == Direction::With);
    if deck.text().lines().take(index).any(is_with_card) {
        return None;
    }
    let note = Note::new("this deck opens a SYSFILE, so it seems to be written for LISP/360");
    Some(note.at(deck.place_of_line(index)).help("run it with `--with lisp360`"))
}
