//! What the driver does for a library that has a top level of its own, in place of Overlord.

use super::statistics::Stage;
use super::{Driver, Mode, Observer, Top};
use crate::error::{Error, Place, Result};
use crate::executor::{Machine, TopLevelDriver};
use crate::io::Channel;
use crate::read::{Deck, Expression, Source};
use std::rc::Rc;

pub(super) struct ObservedDriver<'a> {
    pub driver: &'a mut Driver,
    pub observer: &'a mut dyn Observer,
    /// What the program is made of, if that is known. Otherwise each item is guessed alone.
    pub top: Option<Top>,
}

impl TopLevelDriver for ObservedDriver<'_> {
    fn machine(&mut self) -> &mut Machine {
        &mut self.driver.machine
    }

    fn executes(&self) -> bool {
        self.driver.mode == Mode::Run
    }

    fn is_console(&self) -> bool {
        self.driver.is_console
    }

    fn errors(&self) -> usize {
        self.driver.errors
    }

    fn following_decks(&mut self, deck: &Deck) -> Vec<Rc<Deck>> {
        let driver = &mut self.driver;
        let mut decks = Vec::new();
        // M-expressions must be translated first, and so are an input by themselves.
        while !driver.is_mexpr(deck)
            && driver.waiting.front().is_some_and(|next| !driver.is_mexpr(next))
            && let Some(next) = driver.waiting.pop_front()
        {
            driver.warn_of_deck(&next);
            decks.push(next);
        }
        decks
    }

    fn choose_top(&mut self, looks_like_form: bool) -> bool {
        let guess = if looks_like_form { Top::Forms } else { Top::Doublets };
        self.driver.top = self.top.or(Some(guess));
        self.driver.top != Some(Top::Doublets)
    }

    fn inread(&mut self, input: &Channel, expression: &mut Expression) -> Result<()> {
        let Driver { times, machine, .. } = self.driver;
        times.of(Stage::Inread, || machine.io.take_expression(input, expression))
    }

    fn run(&mut self, source: Result<Source>, place: Option<Place>) -> Result<()> {
        self.driver.run_source(source, place, self.observer)
    }

    fn report(&mut self, error: Error) -> Result<()> {
        self.driver.report(error)
    }

    fn add_library(&mut self, name: &str) -> Result<()> {
        self.driver.with_card(name)
    }
}
