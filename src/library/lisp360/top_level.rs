//! LISP/360's top level. There are no packets: one doublet is read and run, and then the next, so
//! whatever a doublet reads is taken from between them. Each goes through the 1977 stages alone.

use super::input::{Doublet, Input};
use super::readers::{Readers, functions_named};
use super::reading::{selected_input, standard_input};
use super::state::Selection;
use super::system::exits_on_error;
use crate::error::{Code, Note, Result};
use crate::executor::{Machine, TopLevelDriver};
use crate::read::{CardReader, Control, Deck, Direction, Stop};
use crate::units::Lu;
use std::cell::RefCell;
use std::rc::Rc;

/// Runs the rest of a deck and all those that wait, as one input.
pub fn run(driver: &mut dyn TopLevelDriver, reader: &CardReader) -> Result<()> {
    let standard = standard_input(driver.machine());
    standard.borrow_mut().add_deck(reader.deck.clone(), reader.position());
    reader.move_to(reader.deck.len());
    for deck in driver.following_decks(&reader.deck) {
        standard.borrow_mut().add_deck(deck, 0);
    }
    let io = &driver.machine().io;
    if io.reader_columns.is_none() {
        standard.borrow_mut().unit = io.units.unit(Lu::READER).ok().cloned();
    }
    let outcome = read_and_run(driver, &standard);
    if outcome.is_err() {
        // A console goes on after an interrupt, and must then be listening to its keyboard.
        standard.borrow_mut().skip_all_decks();
        Selection::default().restore(driver.machine());
    }
    outcome
}

fn read_and_run(driver: &mut dyn TopLevelDriver, standard: &Rc<RefCell<Input>>) -> Result<()> {
    let mut readers = Readers::default();
    loop {
        let input = selected_input(driver.machine());
        // The console prompts for its own next doublet.
        let waits = !(driver.is_console() && Rc::ptr_eq(&input, standard));
        let selection = Selection::current(driver.machine());
        let errors = driver.errors();
        let next = input.borrow_mut().skip_blanks(&driver.machine().io.interrupts, waits);
        match next {
            Ok(Some(first)) => next_item(driver, &input, first)?,
            ended => {
                if let Err(error) = ended {
                    driver.report(error)?;
                }
                if Selection::return_to_standard_input(driver.machine()) {
                    continue;
                }
                return Ok(());
            }
        }
        if !driver.executes() {
            pass_over_unknown(driver.machine(), &mut readers, &mut input.borrow_mut())?;
        } else if driver.errors() > errors {
            selection.restore(driver.machine());
            if !driver.is_console() {
                exit_if_asked(driver.machine(), &mut standard.borrow_mut())?;
            }
        }
    }
}

/// Deals with the text that begins with this character, which is most often a doublet.
fn next_item(driver: &mut dyn TopLevelDriver, input: &RefCell<Input>, first: char) -> Result<()> {
    let mut cards = input.borrow_mut();
    let place = cards.place();
    if cards.is_at_start_of_card() && is_passed_over(driver, &cards)? {
        cards.skip_card();
        return Ok(());
    }
    if first == ')' {
        cards.skip_right_parentheses();
        let error = Code::OutOfContext.error("this parenthesis has nothing to close");
        return driver.report(error.at(place));
    }
    let doublet = take_doublet(driver, &mut cards);
    // The doublet may read from the same input.
    drop(cards);
    let m = driver.machine();
    m.reset_stack()?;
    let source = doublet.and_then(|doublet| doublet.intake.store(&mut m.memory, doublet.deck()));
    driver.run(source, place)
}

fn take_doublet(driver: &mut dyn TopLevelDriver, input: &mut Input) -> Result<Doublet> {
    let mut doublet = Doublet::new(&driver.machine().io);
    input.take_expression(&driver.machine().io.interrupts, &mut doublet)?;
    if !driver.choose_top(doublet.intake.is_form()) {
        input.take_expression(&driver.machine().io.interrupts, &mut doublet)?;
    }
    Ok(doublet)
}

/// Whether the card is a comment, or one of Overlord's. A name that has been given a function
/// begins a doublet instead.
fn is_passed_over(driver: &mut dyn TopLevelDriver, input: &Input) -> Result<bool> {
    let Some(card) = input.card() else { return Ok(false) };
    let text = card.deck.card(card.index).map_or("", |card| card.text);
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
fn exit_if_asked(m: &Machine, standard: &mut Input) -> Result<()> {
    if !exits_on_error(m) || standard.is_typed() {
        return Ok(());
    }
    if standard.skip_blanks(&m.io.interrupts, true)?.is_some()
        && let Some(place) = standard.place()
    {
        m.io.units
            .say(&format!("note: {place}: EXITERR is on, so the input from here is not run\n"));
    }
    Err(Code::Logout.error("EXITERR is on"))
}

/// Only a run can tell how much a doublet reads, so `check` and `dump` pass over all that the
/// last one might, unless another doublet plainly follows.
fn pass_over_unknown(m: &Machine, readers: &mut Readers, input: &mut Input) -> Result<()> {
    if !readers.may_read(m)
        || input.skip_blanks(&m.io.interrupts, false)?.is_none()
        || readers.begins_doublet(m, &input.rest_of_card())
    {
        return Ok(());
    }
    if let Some(place) = input.place() {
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
