//! The driver at a console, where what would end a job ends only one input.

use super::item::is_form;
use super::{Driver, Top};
use crate::error::{Code, Result};
use crate::io::interrupted;
use crate::parser::read_expression;
use crate::read::{Control, Deck, Stop, Typed, take_expression};
use crate::units::{Lu, Shared};
use std::io::{self, IsTerminal};
use std::rc::Rc;
use std::sync::atomic::Ordering;

impl Driver {
    /// Whether the text can be run: it is a control card, a comment, or whole doublets or forms.
    pub fn is_whole(&mut self, typed: &Typed) -> bool {
        let text = typed.text();
        let is_card = || {
            Control::parse(text).is_some()
                || Stop::first_on(text).is_some_and(|stop| stop.is_alone())
                || Deck::new("", String::new(), 1, None).is_star_comment(text)
        };
        if text.lines().nth(1).is_none() && is_card() {
            return true;
        }
        typed.expressions().is_some_and(|count| match self.options.reading.top {
            _ if count.is_multiple_of(2) || typed.is_overclosed => true,
            Some(top) => top == Top::Forms,
            None => self.begins_with_form(text),
        })
    }

    /// What cannot be read counts as a form, so that its error is shown at once.
    fn begins_with_form(&mut self, text: &str) -> bool {
        let (machine, mut characters) = (&mut self.machine, text.chars());
        let first = take_expression(machine.io.syntax, || Ok(characters.next()))
            .and_then(|first| read_expression(&mut machine.memory, &first, &machine.io.keywords));
        first.ok().flatten().is_none_or(|first| is_form(machine, first))
    }

    fn forget_stops(&mut self) {
        interrupted().store(false, Ordering::Relaxed);
        self.machine.restart_limits();
    }

    /// Runs one input with the whole of its limits, and keeps what it defines, even in a TEST
    /// packet. Unit 5 is the `keyboard`, or without one the deck itself. An error from here ends
    /// the session.
    pub fn run_input(&mut self, deck: Rc<Deck>, keyboard: Option<Shared>) -> Result<()> {
        let reads_own_deck = self.reads_own_deck;
        if reads_own_deck && let Some(keyboard) = keyboard {
            self.machine.io.units.attach(Lu::READER, "CON:", keyboard);
            *self.machine.io.card_buffer(Lu::READER) = Default::default();
            (self.reads_own_deck, self.machine.io.reader_columns) = (false, None);
        }
        self.undoes_packets = false;
        self.forget_stops();
        let outcome = self.run_deck(deck, &mut ());
        self.reads_own_deck = reads_own_deck;
        // A slip of the keys is seen and put right at once, and must not cost the session its image.
        self.has_read_error = false;
        self.forget_stops();
        match outcome {
            Err(error) if error.code == Code::Stopped => {
                if io::stderr().is_terminal() {
                    // The error is written over the terminal's echo of Ctrl-C.
                    self.machine.io.units.say("\r");
                }
                self.errors += 1;
                self.show(error)?;
            }
            outcome => outcome?,
        }
        self.machine.io.finish_line(&self.machine.memory)?;
        self.machine.io.units.flush()
    }
}
