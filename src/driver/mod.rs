//! The LISP DRIVER: calls the stages in order, for each packet of a deck.

mod console;
mod explain;
mod interpreter;
mod listing;
mod observer;
mod options;
mod overlord;
mod statistics;
mod top_level;

pub use crate::item::Item;
pub use explain::{Explainer, Severity, render, say};
pub use interpreter::execute;
pub use listing::source_listing;
pub use observer::{Observer, Observers};
pub use options::{Options, ReadOptions, Top, seconds};

use crate::error::{Code, Error, Note, Place, Result};
use crate::executor::{Library, Machine};
use crate::hints::Language;
use crate::image::{self, Image};
use crate::memory::Memory;
use crate::read::{CardReader, Deck, Source, inread};
use crate::scanner::iscan;
use crate::units::{Lu, Units};
use crate::{initializer, library, lint, mexpr};
use statistics::{Stage, Times};
use std::collections::VecDeque;
use std::rc::Rc;
use top_level::ObservedDriver;

/// How a run ended. The number is the exit status, and OS/32's end-of-task code.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Clean = 0,
    /// There was a LISP error, or a regression failed.
    Errors = 1,
    /// Nothing could be run, or the output could not be written.
    Failed = 2,
}

/// How far the driver takes each packet.
#[derive(Clone, Copy, PartialEq)]
pub enum Mode {
    Run,
    /// As far as the tree.
    Parse,
    /// As far as list structure, in which it looks for faults.
    Check,
}

pub struct Driver {
    pub machine: Machine,
    pub explainer: Rc<Explainer>,
    options: Options,
    mode: Mode,
    /// Whether unit 5 is to follow the deck being read, and not a file assigned to it.
    reads_own_deck: bool,
    /// Whether memory is restored after a TEST packet, or a SET packet with an error.
    undoes_packets: bool,
    /// Whether each input is typed, or piped, when the last has been run.
    is_console: bool,
    /// The decks that are to follow the one being read.
    waiting: VecDeque<Rc<Deck>>,
    top: Option<Top>,
    packets: usize,
    errors: usize,
    /// Whether a read error has kept some of the program from being run.
    has_read_error: bool,
    survey: lint::Survey,
    warnings: lint::RunWarnings,
    times: Times,
}

impl Driver {
    /// Initializes a machine with room for decks of so many bytes.
    pub fn start(
        options: &Options,
        mode: Mode,
        mut units: Units,
        deck_bytes: usize,
    ) -> Result<Driver> {
        let mut times = Times::default();
        units.raw_carriage = options.raw_carriage;
        let reads_own_deck = !units.is_assigned(Lu::READER);
        options
            .save_image
            .iter()
            .try_for_each(|name| image::check_replaceable(&units.volume, name))?;
        let image =
            options.image.as_ref().map(|name| Image::read(&units.volume, name)).transpose()?;
        let size = options.reading.ispace_for(deck_bytes + image.as_ref().map_or(0, Image::len));
        let explainer = Rc::<Explainer>::default();
        let machine = times.of(Stage::Initialize, || {
            initializer::initialize(size, units, options.settings(), explainer.clone())
        })?;
        let top = options.reading.top;
        let survey = lint::Survey::default();
        let mut driver = Driver {
            machine,
            explainer,
            options: options.clone(),
            mode,
            reads_own_deck,
            undoes_packets: mode == Mode::Run,
            is_console: false,
            waiting: VecDeque::new(),
            top,
            packets: 0,
            errors: 0,
            has_read_error: false,
            survey,
            warnings: lint::RunWarnings::default(),
            times,
        };
        if let Some(image) = image {
            if let Some(name) = &image.library {
                driver.add_library(library::named(name)?)?;
            }
            image.load(&mut driver.machine)?;
            driver.machine.resume_library()?;
        }
        if let Some(library) = options.reading.with {
            driver.add_library(library)?;
        }
        if options.reading.bignums || options.reading.later {
            driver.machine.memory.allow_bignums();
        }
        if options.reading.later && !driver.machine.is_later() {
            initializer::install_later(&mut driver.machine)?;
        }
        if options.collect_always {
            driver.machine.memory.begin_stress();
        }
        if mode == Mode::Run {
            driver.machine.io.units.volume.begin_task();
        }
        Ok(driver)
    }

    fn add_library(&mut self, library: &'static Library) -> Result<()> {
        let present = self.machine.library;
        if present == library {
            return Ok(());
        }
        if !present.is_plain() {
            return Err(Code::BadArgument.error(format!(
                "the library {} cannot be added, since the job has {} and their names clash",
                library.name, present.name
            )));
        }
        // A library for which there was no room must not be asked to finish the job.
        initializer::install(&mut self.machine, library)
            .inspect_err(|_| self.machine.library = present)
    }

    /// Whether the library has a top level of its own, in place of Overlord and its packets.
    fn reads_doublets_singly(&self) -> bool {
        self.machine.library.top_level.is_some()
    }

    /// Adds a deck to those that wait their turn. Under LISP/360 a program may read on into them.
    pub fn add_deck(&mut self, deck: Rc<Deck>) {
        self.waiting.push_back(deck);
    }

    /// Runs the decks that wait.
    pub fn run_decks(&mut self, observer: &mut dyn Observer) -> Result<()> {
        while let Some(deck) = self.waiting.pop_front() {
            self.run_deck(deck, observer)?;
        }
        Ok(())
    }

    /// Takes a deck through all its packets. An error from here ends the job.
    pub fn run_deck(&mut self, deck: Rc<Deck>, observer: &mut dyn Observer) -> Result<()> {
        self.warn_of_deck(&deck);
        let syntax = self.machine.io.syntax;
        self.top = self.options.reading.top;
        if self.is_mexpr(&deck) {
            return self.run_mexpr(deck, observer);
        }
        self.explainer.hints.borrow_mut().language = if mexpr::looks_so(&deck, syntax) {
            Language::UntranslatedMexpr
        } else {
            Language::Lisp
        };
        self.run_cards(deck, observer)
    }

    fn warn_of_deck(&self, deck: &Deck) {
        deck.column_warnings().iter().for_each(|warning| self.machine.warn(warning));
        if self.machine.library.is_plain() {
            let warnings = library::LIBRARIES.iter().filter_map(|it| (it.recognize_deck)(deck));
            warnings.for_each(|warning| self.machine.warn(&warning));
        }
    }

    fn is_mexpr(&self, deck: &Deck) -> bool {
        self.options.reading.top.map_or(mexpr::is_named_so(&deck.name), |top| top == Top::Mexpr)
    }

    fn run_mexpr(&mut self, text: Rc<Deck>, observer: &mut dyn Observer) -> Result<()> {
        let translation = mexpr::translate(text, self.machine.io.syntax);
        translation.warnings.iter().for_each(|warning| self.machine.warn(warning));
        self.explainer.hints.borrow_mut().language = Language::Mexpr;
        self.top = Some(Top::Forms);
        self.run_cards(Rc::new(translation.deck), observer)?;
        self.has_read_error |= translation.fault.is_some();
        translation.fault.map_or(Ok(()), |fault| self.report(fault))
    }

    fn run_cards(&mut self, deck: Rc<Deck>, observer: &mut dyn Observer) -> Result<()> {
        let reader = CardReader::new(deck.clone());
        if self.reads_own_deck {
            self.machine.io.attach_deck(&reader);
        }
        if !self.reads_doublets_singly() {
            self.overlord(&reader, observer)?;
        }
        // A WITH card may have brought a top level, which then has the rest of the deck.
        let Some(top_level) = self.machine.library.top_level else { return Ok(()) };
        let top = self.top;
        top_level(&mut ObservedDriver { driver: self, observer, top }, &reader)
    }

    /// Takes the packet at the reader through the 1977 stages.
    fn run_packet(&mut self, reader: &CardReader, observer: &mut dyn Observer) -> Result<()> {
        let machine = &mut self.machine;
        let place = reader.deck.place_of_line(reader.position());
        machine.reset_stack()?;
        if self.reads_own_deck {
            machine.io.reader.forget_card();
        }
        let source =
            self.times.of(Stage::Inread, || inread(&mut machine.memory, reader, machine.io.syntax));
        self.run_source(source, Some(place), observer)
    }

    /// Takes what INREAD has made, of the cards from `place` on, through the later stages.
    fn run_source(
        &mut self,
        source: Result<Source>,
        place: Option<Place>,
        observer: &mut dyn Observer,
    ) -> Result<()> {
        self.packets += 1;
        let packet = self.packets;
        let machine = &mut self.machine;
        let scanned = source.and_then(|source| {
            let show =
                |memory: &Memory, tokens| observer.tokens_made(memory, packet, &source, tokens);
            Ok((
                self.times.of(Stage::Iscan, || {
                    iscan(&mut machine.memory, &source, &machine.io.keywords, show)
                })?,
                source,
            ))
        });
        let ran = scanned.and_then(|(tokens, source)| self.interpret(source, tokens, observer));
        observer.ran(&mut self.machine, packet);
        self.has_read_error |= ran.as_ref().is_err_and(|error| !error.code.ends_job());
        ran.or_else(|error| self.report(error.at(place)))
    }

    /// Shows an error, and goes on unless it is one that ends the job.
    fn report(&mut self, error: Error) -> Result<()> {
        if error.code.ends_job() {
            return Err(error);
        }
        self.errors += 1;
        self.show(error)
    }

    fn show(&mut self, error: Error) -> Result<()> {
        let listed =
            if self.mode == Mode::Run { listing::error(&mut self.machine, &error) } else { Ok(()) };
        self.explainer.explain(&self.machine, error);
        listed
    }

    fn show_channel_warnings(&mut self) {
        self.machine.io.take_warnings().iter().for_each(|warning| self.machine.warn(warning));
    }

    /// Ends the job: `outcome` is what came of its decks. Everything that is held is written out.
    pub fn finish(&mut self, outcome: Result<()>) -> Status {
        let mut status = Status::Clean;
        let is_stopped = outcome.as_ref().is_err_and(|error| error.code != Code::Logout);
        self.conclude(outcome, &mut status);
        self.machine.allow_closing();
        if self.mode == Mode::Run {
            let closed = self
                .machine
                .reset_stack()
                .and_then(|()| (self.machine.library.finish)(&mut self.machine));
            self.conclude(closed, &mut status);
            let released = self.machine.io.release_all();
            self.conclude(released, &mut status);
            self.show_channel_warnings();
            let saved = self.save_image(is_stopped);
            self.conclude(saved, &mut status);
            let ended = listing::end_of_job(&mut self.machine);
            self.conclude(ended, &mut status);
        } else if self.mode == Mode::Check {
            let hints = &mut self.explainer.hints.borrow_mut();
            let mut report = |error| self.explainer.show(&self.machine, error);
            self.errors += self.survey.conclude(&self.machine, hints, &mut report);
        }
        // A device that has failed has been reported, and would only fail again.
        let flushed = self.machine.io.units.flush();
        if status != Status::Failed {
            self.conclude(flushed, &mut status);
        }
        let has_failed = is_stopped || status == Status::Failed || self.errors > 0;
        let settled = self.machine.io.units.end_task(has_failed, |note| self.machine.warn(&note));
        self.conclude(settled, &mut status);
        if self.options.stats {
            self.machine.io.units.say(&self.times.report(&self.machine));
        }
        status.max(if self.errors > 0 { Status::Errors } else { Status::Clean })
    }

    /// A job that was cut short, or that lost some of its program, leaves any old image as it was.
    fn save_image(&mut self, is_stopped: bool) -> Result<()> {
        let Some(name) = &self.options.save_image else { return Ok(()) };
        let volume = &self.machine.io.units.volume;
        let has_old = || volume.find(name).is_ok_and(|path| volume.size(&path).unwrap_or(0) > 0);
        let warning = if is_stopped {
            Note::new(format!("the job was cut short, so {name} is not saved"))
        } else if self.has_read_error && has_old() {
            Note::new(format!(
                "a read error kept part of the deck from being run, so the old image {name} is kept"
            ))
            .help("mend the deck and run it again")
        } else {
            return image::save(&self.machine, name, None);
        };
        self.machine.warn(&warning);
        Ok(())
    }

    fn conclude(&mut self, outcome: Result<()>, status: &mut Status) {
        let Err(error) = outcome else { return };
        match error.code {
            Code::PipeClosed | Code::Logout => {}
            Code::WriteFailed | Code::Unit if *status == Status::Failed => {}
            Code::WriteFailed | Code::Unit => {
                *status = Status::Failed;
                self.explainer.explain(&self.machine, error);
            }
            _ => {
                self.errors += 1;
                let shown = self.show(error);
                self.conclude(shown, status);
            }
        }
    }
}

/// Says why nothing could be run.
pub fn refuse(units: &Units, note: &Note) -> Status {
    explain::say(units, Severity::Error(None), note);
    Status::Failed
}
