//! The driver at a console, where what would end a job ends only one input.

use super::{Driver, Observer, Top};
use crate::error::{CONSOLE, Code, Result};
use crate::io::interrupted;
use crate::item::{are_forms, has_function};
use crate::memory::Value;
use crate::mexpr;
use crate::read::{Columns, Control, Deck, Stop, Typed};
use crate::units::Shared;
use std::io::{self, IsTerminal};
use std::rc::Rc;
use std::sync::atomic::Ordering;

impl Driver {
    /// Whether the text can be run: it is a control card, a comment, or whole doublets or forms.
    pub fn is_whole(&mut self, typed: &Typed) -> bool {
        let text = typed.text();
        if self.options.reading.top == Some(Top::Mexpr) {
            let text = Rc::new(Deck::new("", text.to_owned(), 1, Some(Columns::All)));
            let fault = mexpr::translate(text, self.machine.io.syntax).fault;
            return fault.is_none_or(|fault| fault.code != Code::EndOfFile);
        }
        let is_card = || {
            Control::parse(text).is_some()
                || Stop::first_on(text).is_some_and(|stop| stop.is_alone())
                || Deck::new("", String::new(), 1, None).is_star_comment(text)
        };
        if text.lines().nth(1).is_none() && is_card() {
            return true;
        }
        typed.expressions().is_some_and(|count| match self.options.reading.top {
            // What follows the first doublet may be its data.
            _ if count > 2 && self.reads_doublets_singly() => true,
            _ if count.is_multiple_of(2) || typed.is_overclosed => true,
            Some(top) => top == Top::Forms,
            // What cannot be read counts as a form, so that its error is shown at once.
            None => self.first_expression(text).is_none_or(|first| {
                are_forms(&self.machine, &[first]) || count == 1 && self.is_variable(first)
            }),
        })
    }

    fn first_expression(&mut self, text: &str) -> Option<Value> {
        let machine = &mut self.machine;
        machine.io.read_text(&mut machine.memory, text).ok()?.0
    }

    /// A name that is no function is not waiting for a list of arguments.
    fn is_variable(&self, name: Value) -> bool {
        name.is_symbol() && !has_function(&self.machine, name)
    }

    fn is_lone_variable(&mut self, deck: &Deck) -> bool {
        if deck.name != CONSOLE {
            return false;
        }
        let mut typed = Typed::new(self.machine.io.syntax);
        deck.text().lines().for_each(|line| typed.add_line(line));
        typed.expressions() == Some(1)
            && self.first_expression(deck.text()).is_some_and(|first| self.is_variable(first))
    }

    fn forget_stops(&mut self) {
        interrupted().store(false, Ordering::Relaxed);
        self.machine.restart_limits();
    }

    /// Runs the decks that wait, each as an input. Under LISP/360 the `keyboard` follows them.
    pub fn load_decks(&mut self, keyboard: Shared, observer: &mut dyn Observer) -> Result<()> {
        while let Some(deck) = self.waiting.pop_front() {
            self.run_input(deck, self.reads_doublets_singly().then(|| keyboard.clone()), observer)?;
        }
        Ok(())
    }

    /// Runs one input with the whole of its limits, and keeps what it defines, even in a TEST
    /// packet. Unit 5 is the `keyboard`, or without one the deck itself. An error from here ends
    /// the session.
    pub fn run_input(
        &mut self,
        deck: Rc<Deck>,
        keyboard: Option<Shared>,
        observer: &mut dyn Observer,
    ) -> Result<()> {
        let reads_own_deck = self.reads_own_deck;
        if reads_own_deck && let Some(keyboard) = keyboard {
            self.machine.io.attach_reader("CON:", keyboard);
            self.reads_own_deck = false;
        }
        self.undoes_packets = false;
        self.is_console = true;
        self.forget_stops();
        let top = self.options.reading.top;
        if top.is_none() && self.is_lone_variable(&deck) {
            self.options.reading.top = Some(Top::Forms);
        }
        let outcome = self.run_deck(deck, observer);
        self.options.reading.top = top;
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
