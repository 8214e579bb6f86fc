//! LISP/360's top level. There are no packets: one doublet is read and run, and then the next, so
//! whatever a doublet reads is taken from between them. Each goes through the 1977 stages alone.

mod readers;

use super::statistics::Stage;
use super::{Driver, Mode, Observer, Top};
use crate::error::{Code, Note, Result};
use crate::library::lisp360::{self, Doublet, Input, Selection};
use crate::memory::Value;
use crate::read::{CardReader, Control, Deck, Direction, Library, Stop};
use crate::units::Lu;
use readers::Readers;
use std::cell::RefCell;
use std::rc::Rc;

impl Driver {
    pub(super) fn reads_doublets_singly(&self) -> bool {
        self.machine.io.syntax.0 == Some(Library::Lisp360)
    }

    /// Runs the rest of a deck and all those that wait, as one input.
    pub(super) fn run_doublets(
        &mut self,
        reader: &CardReader,
        observer: &mut dyn Observer,
    ) -> Result<()> {
        let standard = lisp360::standard_input(&mut self.machine);
        standard.borrow_mut().add_deck(reader.deck.clone(), reader.position());
        // M-expressions must be translated first, and so are an input by themselves.
        while !self.is_mexpr(&reader.deck)
            && self.waiting.front().is_some_and(|deck| !self.is_mexpr(deck))
            && let Some(deck) = self.waiting.pop_front()
        {
            self.warn_of_deck(&deck);
            standard.borrow_mut().add_deck(deck, 0);
        }
        if !self.reads_own_deck {
            standard.borrow_mut().unit = self.machine.io.units.unit(Lu::READER).ok().cloned();
        }
        let outcome = self.read_and_run(&standard, observer);
        if outcome.is_err() {
            // A console goes on after an interrupt, and must then be listening to its keyboard.
            standard.borrow_mut().skip_all_decks();
            Selection::default().restore(&mut self.machine);
        }
        outcome
    }

    fn read_and_run(
        &mut self,
        standard: &Rc<RefCell<Input>>,
        observer: &mut dyn Observer,
    ) -> Result<()> {
        let mut readers = Readers::default();
        let top = self.top;
        loop {
            let input = lisp360::selected_input(&mut self.machine);
            // The console prompts for its own next doublet.
            let waits = !(self.is_console && Rc::ptr_eq(&input, standard));
            let selection = Selection::current(&mut self.machine);
            let errors = self.errors;
            // Unless the user has chosen, each item may be a doublet or a form.
            self.top = top;
            let next = input.borrow_mut().skip_blanks(&self.machine.io.interrupts, waits);
            match next {
                Ok(Some(first)) => self.next_item(&input, first, observer)?,
                ended => {
                    ended.map(drop).or_else(|error| self.report(error))?;
                    if Selection::return_to_standard_input(&mut self.machine) {
                        continue;
                    }
                    return Ok(());
                }
            }
            if self.mode != Mode::Run {
                self.pass_over_unknown(&mut readers, &mut input.borrow_mut())?;
            } else if self.errors > errors {
                selection.restore(&mut self.machine);
                self.exit_if_asked(&mut standard.borrow_mut())?;
            }
        }
    }

    /// Deals with the text that begins with this character, which is most often a doublet.
    fn next_item(
        &mut self,
        input: &RefCell<Input>,
        first: char,
        observer: &mut dyn Observer,
    ) -> Result<()> {
        let mut cards = input.borrow_mut();
        let place = cards.place();
        if cards.is_at_start_of_card() && self.is_passed_over(&cards)? {
            cards.skip_card();
            return Ok(());
        }
        if first == ')' {
            cards.skip_right_parentheses();
            let error = Code::OutOfContext.error("this parenthesis has nothing to close");
            return self.report(error.at(place));
        }
        let doublet = self.times.of(Stage::Inread, || {
            let io = &self.machine.io;
            let mut doublet = Doublet::new(io);
            cards.take_expression(&io.interrupts, &mut doublet)?;
            let guess = if doublet.intake.is_form() { Top::Forms } else { Top::Doublets };
            if *self.top.get_or_insert(guess) == Top::Doublets {
                cards.take_expression(&io.interrupts, &mut doublet)?;
            }
            Ok(doublet)
        });
        // The doublet may read from the same input.
        drop(cards);
        self.machine.reset_stack()?;
        let source = doublet
            .and_then(|doublet| doublet.intake.store(&mut self.machine.memory, doublet.deck()));
        self.run_source(source, place, observer)
    }

    /// Whether the card is a comment, or one of Overlord's. A name that has been given a function
    /// begins a doublet instead.
    fn is_passed_over(&mut self, input: &Input) -> Result<bool> {
        let Some(card) = input.card() else { return Ok(false) };
        let text = card.deck.card(card.index).map_or("", |card| card.text);
        let name = text.split_whitespace().next().unwrap_or_default().to_uppercase();
        if is_remark(text) {
            return Ok(true);
        }
        if self.is_defined(&name) {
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
                self.with_card(control.operand).or_else(|error| self.report(error.at(place)))?;
            }
            _ => self
                .machine
                .warn(&Note::new("LISP/360 has no Overlord, so this card has no effect").at(place)),
        }
        Ok(true)
    }

    fn is_defined(&self, name: &str) -> bool {
        let memory = &self.machine.memory;
        let is_own = |name, indicator| {
            let function = memory.get(name, indicator).ok().flatten();
            function.is_some_and(|function| self.machine.as_builtin(function).is_none())
        };
        memory.find_atom(name).is_some_and(|name| {
            [Value::EXPR, Value::FEXPR, Value::SUBR, Value::FSUBR]
                .iter()
                .any(|&it| is_own(name, it))
        })
    }

    /// After EXITERR (T), an error ends a batch job: what follows may be data that was not read.
    fn exit_if_asked(&mut self, standard: &mut Input) -> Result<()> {
        if !lisp360::exits_on_error(&self.machine) || self.is_console || standard.is_typed() {
            return Ok(());
        }
        let rest = standard.skip_blanks(&self.machine.io.interrupts, true)?;
        if let Some(place) = rest.and(standard.place()) {
            let note = format!("note: {place}: EXITERR is on, so the input from here is not run\n");
            self.machine.io.units.say(&note);
        }
        Err(Code::Logout.error("EXITERR is on"))
    }

    /// Only a run can tell how much a doublet reads, so `check` and `dump` pass over all that the
    /// last one might, unless another doublet plainly follows.
    fn pass_over_unknown(&mut self, readers: &mut Readers, input: &mut Input) -> Result<()> {
        if !readers.may_read(&self.machine)
            || input.skip_blanks(&self.machine.io.interrupts, false)?.is_none()
            || readers.begins_doublet(&self.machine, &input.rest_of_card())
        {
            return Ok(());
        }
        if let Some(place) = input.place() {
            self.machine.io.units.say(&format!(
                "note: {place}: the program may read the rest of this deck as data, so it is passed over\n"
            ));
        }
        input.skip_deck();
        Ok(())
    }
}

/// `COMMENT` and then a word can be no doublet. REDUCE's own test has such a card after its last END.
fn is_remark(card: &str) -> bool {
    let mut words = card.split_whitespace();
    let is_word = |word: &str| !word.starts_with(['(', ';']) && !word.eq_ignore_ascii_case("NIL");
    words.next().is_some_and(|word| word.eq_ignore_ascii_case("COMMENT"))
        && words.next().is_some_and(is_word)
}

/// The warning for a deck that opens a SYSFILE, as only one for LISP/360 does.
pub(super) fn missing_dialect(deck: &Deck) -> Option<Note> {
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
