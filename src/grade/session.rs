//! One deck's machine: the deck is loaded, the tests are read, and then each is tried and undone.

use super::runner::{Allowance, Runner};
use super::{Options, answer};
use crate::driver::{self, Driver, Item, Mode, Observer};
use crate::dump::{cut_short, doublet_text};
use crate::error::{Code, Note, Place, Result};
use crate::executor::Machine;
use crate::io::is_interrupted;
use crate::job::{Input, Workplace, is_job_deck};
use crate::lint::RunWarnings;
use crate::memory::Value;
use crate::parser::Node;
use crate::units::Quota;
use std::path::Path;

/// The root that keeps the tests from the collector.
const TESTS: &str = "tests";

pub struct Attempt {
    pub answer: String,
    /// The explanation of an error.
    pub explanation: Option<String>,
    pub used: Allowance,
}

pub struct Session {
    driver: Driver,
    runner: Runner,
    tests: Vec<(Item, Option<Place>)>,
    /// The errors and warnings that came of loading the deck and reading the tests.
    remarks: String,
}

impl Session {
    /// A fresh machine, on an overlay of the deck's folder.
    pub fn start(
        deck: &Path,
        bytes: usize,
        options: &Options,
    ) -> std::result::Result<Session, Note> {
        let quota = Quota::default();
        let workplace = Workplace::within(&quota, options.volume.clone());
        let (mut units, _) = workplace.overlay_units(Some(deck))?;
        units.is_attended = false;
        units.volume.give_encoding(options.reading.encoding);
        let reading = options.reading.clone();
        let options = driver::Options { fixed_clock: true, reading, ..Default::default() };
        let driver =
            Driver::start(&options, Mode::Run, units, bytes).map_err(|error| error.note.clone())?;
        let runner = Runner { workplace, quota, explainer: driver.explainer.clone() };
        Ok(Session { driver, runner, tests: Vec::new(), remarks: String::new() })
    }

    /// Runs a deck, and keeps all that it defines. Each doublet has the allowance to itself.
    pub fn load(&mut self, deck: Input, options: &Options, allowance: Allowance) {
        let Session { driver, runner, remarks, .. } = self;
        let mut warnings = RunWarnings::default();
        take_items(driver, deck, options, |machine, item, place| {
            warnings.give(machine, item);
            runner.add_log_to(remarks);
            match runner.run(machine, item, allowance).0 {
                Err(error) if error.code == Code::Logout || is_interrupted() => return Err(error),
                Err(error) => runner.explain(machine, item, place, error),
                Ok(_) => {}
            }
            Ok(())
        });
        runner.add_log_to(remarks);
        // A deck whose UNTRACE fails is only slower.
        let _ = self.untrace_all(allowance);
    }

    /// A traced function could print more than a test's allowance.
    fn untrace_all(&mut self, allowance: Allowance) -> Result<()> {
        let machine = &mut self.driver.machine;
        let mut traced = machine.memory.interned();
        traced.retain(|&name| {
            matches!(machine.memory.property_cell(name, Value::TRACE), Ok(Some(_)))
        });
        if traced.is_empty() {
            return Ok(());
        }
        let names = machine.memory.list(&traced)?;
        let item = Item::Doublet(machine.memory.intern("UNTRACE")?, machine.memory.list(&[names])?);
        self.runner.run(machine, item, allowance).0.map(drop)
    }

    /// Reads the tests, and runs none. Says whether they were read with no error.
    pub fn read_tests(&mut self, tests: Input, options: &Options) -> bool {
        let Session { driver, runner, remarks, tests: held } = self;
        driver.explainer.take_errors();
        take_items(driver, tests, options, |machine, item, place| {
            let parts = match item {
                Item::Doublet(function, arguments) => [function, arguments],
                Item::Form(form) => [form, Value::NIL],
            };
            let earlier = machine.memory.root(TESTS);
            let kept = machine.memory.uncounted_list(&[parts[0], parts[1], earlier])?;
            machine.memory.set_root(TESTS, kept);
            held.push((item, place));
            Ok(())
        });
        runner.add_log_to(remarks);
        driver.explainer.take_errors().is_empty()
    }

    pub fn remarks(&self) -> &str {
        &self.remarks
    }

    pub fn test_count(&self) -> usize {
        self.tests.len()
    }

    /// The text of a test, cut to so many characters.
    pub fn title(&self, index: usize, width: usize) -> String {
        let machine = &self.driver.machine;
        match self.tests[index].0 {
            Item::Doublet(function, arguments) => doublet_text(machine, function, arguments, width),
            Item::Form(form) => cut_short(machine, form, width),
        }
    }

    /// The answer that is written on a line, if that is one expression.
    pub fn read_answer(&mut self, line: &str) -> std::result::Result<String, String> {
        let machine = &mut self.driver.machine;
        // Within a list, whatever else is on the line shows up as a second element, or as a fault.
        let text = format!("({line}\n)");
        let read = machine.io.read_text(&mut machine.memory, &text);
        let (list, rest) = read.map_err(|error| error.note.message.clone())?;
        match list.and_then(|list| machine.memory.split(list)) {
            Some((value, Value::NIL)) if rest.is_empty() => {
                Ok(cut_short(machine, value, usize::MAX))
            }
            _ => Err("a line must hold one value".into()),
        }
    }

    /// Runs a test, and puts memory back. A value's text is cut to `width` characters.
    pub fn attempt(&mut self, index: usize, allowance: Allowance, width: usize) -> Attempt {
        let machine = &mut self.driver.machine;
        let (item, place) = self.tests[index].clone();
        let saved = machine.save();
        let (value, used) = match &saved {
            Ok(_) => self.runner.run(machine, item, allowance),
            Err(error) => (Err(error.clone()), Allowance::default()),
        };
        let (answer, explanation) = match value {
            Ok(value) => (cut_short(machine, value, width), None),
            Err(error) => {
                let answer = answer::of_error(error.code);
                self.runner.explain(machine, item, place, error);
                (answer, Some(self.runner.workplace.log.take_text()))
            }
        };
        if let Ok(saved) = saved {
            // This fails only if a file cannot be closed, when memory is back all the same.
            let _ = (machine.library.restore)(machine, &saved);
        }
        self.driver.explainer.take_errors();
        Attempt { answer, explanation, used }
    }
}

/// Reads a deck, and gives each item to `take`. Whatever ends the deck early is explained.
fn take_items(
    driver: &mut Driver,
    deck: Input,
    options: &Options,
    take: impl FnMut(&mut Machine, Item, Option<Place>) -> Result<()>,
) {
    struct Taker<F>(F);

    impl<F: FnMut(&mut Machine, Item, Option<Place>) -> Result<()>> Observer for Taker<F> {
        fn takes_items(&self) -> bool {
            true
        }

        fn entering(&mut self, machine: &mut Machine, item: Item, nodes: &[Node]) -> Result<()> {
            let program = machine.programs.last();
            let place = program.and_then(|program| program.place(&machine.memory, nodes[0]));
            let top = machine.memory.top();
            (self.0)(machine, item, place).inspect(|()| machine.memory.set_top(top))
        }
    }

    deck.say_warnings(&driver.machine.io.units);
    // This is a guess, which must not cost a student the score.
    if is_job_deck(&deck) {
        let warning = format!("{} seems to be a job deck, but is read as LISP", deck.name);
        driver.machine.warn(&Note::new(warning));
    }
    let ended = driver.run_deck(deck.into_deck(options.reading.columns), &mut Taker(take));
    if let Some(error) = ended.err().filter(|error| error.code != Code::Logout) {
        driver.explainer.explain(&driver.machine, error);
    }
}
