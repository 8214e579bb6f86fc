//! A task: one fresh ISPACE, and the decks that are run in it.

use super::{Input, Supervision};
use crate::driver::{Driver, Mode, Observer, Observers, Options, Severity, Status, refuse, say};
use crate::dump::Tables;
use crate::error::{Code, Note, Result};
use crate::units::{Access, Lu, Missing, Overlay, Quota, Sink, Units, Volume};
use std::path::{Path, PathBuf};
use std::rc::Rc;

/// Where a job's files are, and where its output and its log go.
#[derive(Clone)]
pub struct Workplace {
    /// By default, the deck's folder.
    pub volume: Option<PathBuf>,
    pub output: Sink,
    pub log: Sink,
}

impl Workplace {
    pub fn standard(volume: Option<PathBuf>) -> Workplace {
        Workplace { volume, output: Sink::Stdout, log: Sink::Stderr }
    }

    pub fn captured(volume: Option<PathBuf>) -> Workplace {
        let [output, log] = [Quota::default(), Quota::default()].map(Sink::captured);
        Workplace { volume, output, log }
    }

    /// The output and the log are captured, and share one quota with the files of any overlay.
    pub fn within(quota: &Quota, volume: Option<PathBuf>) -> Workplace {
        Workplace {
            volume,
            output: Sink::captured(quota.clone()),
            log: Sink::captured(quota.clone()),
        }
    }

    pub fn units(&self, deck: Option<&Path>) -> std::result::Result<Units, Note> {
        Ok(self.units_on(self.mount(deck, Volume::mount)?))
    }

    /// Units on an overlay of the volume, so that the job changes none of the user's files.
    pub fn overlay_units(
        &self,
        deck: Option<&Path>,
    ) -> std::result::Result<(Units, Rc<Overlay>), Note> {
        let overlay = self.mount(deck, |folder| Overlay::over(folder, self.output.quota()))?;
        Ok((self.units_on(Volume::mount_overlay(overlay.clone())), overlay))
    }

    fn units_on(&self, volume: Volume) -> Units {
        Units::new(volume, self.output.clone(), self.log.clone())
    }

    fn mount<T>(
        &self,
        deck: Option<&Path>,
        mount: impl FnOnce(&Path) -> std::io::Result<T>,
    ) -> std::result::Result<T, Note> {
        // A deck may come through a pipe, whose folder is no volume.
        let decks_folder = deck.filter(|deck| deck.is_file()).and_then(Path::parent);
        let folder = self.volume.as_deref().or(decks_folder).unwrap_or(Path::new("."));
        mount(folder).map_err(|why| {
            Note::new(format!("cannot use {} as the volume: {why}", folder.display()))
        })
    }

    /// Says why nothing could be run.
    pub fn refuse(&self, note: &Note) -> Status {
        let text =
            crate::driver::render(Severity::Error(None), note, None, self.log.wants_colour());
        self.log.write_message(&text);
        Status::Failed
    }
}

/// Runs LISP decks in order, in one memory.
pub fn run_task(
    inputs: Vec<Input>,
    options: &Options,
    mut units: Units,
    supervision: &mut Supervision,
) -> Status {
    let options = supervision.applied_to(options);
    // Bare values may be another program's input, and a transcript makes its own pictures.
    units.pictures_controls =
        (!options.values || options.list_source) && !supervision.is_regression;
    let files_written_before = units.volume.files_written();
    if let Err(note) = assign_units(&mut units, &options, &inputs) {
        return refuse(&units, &note);
    }
    let mut tables = Tables::new(units.is_assigned(Lu::TOKENS), units.is_assigned(Lu::TREE));
    let mut observers = Observers(vec![&mut tables]);
    observers.0.extend(supervision.tables.as_mut().map(|tables| tables as &mut dyn Observer));
    observers.0.extend(supervision.profile.as_mut().map(|profile| profile as &mut dyn Observer));
    let (mut driver, outcome) = match drive(inputs, &options, Mode::Run, units, &mut observers) {
        Ok(driven) => driven,
        Err(status) => return status,
    };
    supervision.note_end(&driver.machine, &outcome);
    let is_cut_short = outcome.as_ref().is_err_and(|error| error.code == Code::PipeClosed);
    let written = supervision.table_writer.write(&driver.machine.io.units, tables);
    let status = driver.finish(outcome.and(written));
    let units = &driver.machine.io.units;
    let writes_files = || {
        units.has_output_file()
            || units.volume.files_written() > files_written_before
            || options.save_image.is_some()
    };
    if is_cut_short && writes_files() { supervision.abandon(units) } else { status }
}

/// Starts a driver and takes it through the decks. The caller finishes it with their outcome.
pub fn drive(
    inputs: Vec<Input>,
    options: &Options,
    mode: Mode,
    units: Units,
    observer: &mut dyn Observer,
) -> std::result::Result<(Driver, Result<()>), Status> {
    let bytes = inputs.iter().map(|input| input.text.len()).sum();
    let mut driver = Driver::start(options, mode, units.clone(), bytes).map_err(|error| {
        say(&units, Severity::Error(Some(error.code)), &error.note);
        Status::Failed
    })?;
    for input in inputs {
        input.say_warnings(&units);
        if input.text.trim().is_empty() {
            driver.machine.warn(&Note::new(format!("{} is empty", input.name)));
        }
        driver.add_deck(input.into_deck(options.reading.columns));
    }
    let outcome = driver.run_decks(observer);
    Ok((driver, outcome))
}

pub fn assign_units(
    units: &mut Units,
    options: &Options,
    inputs: &[Input],
) -> std::result::Result<(), Note> {
    units.volume.give_encoding(options.reading.encoding.or(units.volume.given_encoding()));
    inputs.iter().for_each(|input| units.protect(input.identity()));
    for (lu, descriptor) in &options.assign {
        units
            .assign(*lu, descriptor, Access::SHARED, Missing::CreateOnWrite)
            .map_err(|why| Note::new(format!("cannot assign unit {lu} to {descriptor}: {why}")))?;
    }
    Ok(())
}
