//! Logical units: the one layer of records and devices under all input and output.

mod assignment;
mod binary;
mod closing;
mod controls;
mod devices;
mod disc;
mod encoding;
mod lazy;
mod quota;
mod record;
mod sink;
mod tape;
mod temporary;
mod text;
mod unit;
mod volume;

pub use assignment::Missing;
pub use binary::Binary;
pub use controls::{control_picture, visible};
pub use devices::{Cards, Console, Null, Printer, check_length, read_to_limit};
pub use disc::Disc;
pub use encoding::{Decoded, Encoding, decode, utf8_or_latin1};
pub use quota::{OUTPUT_LIMIT, Quota, parse_size, size_text};
pub use record::{Device, Record, Shared, Transfer, share};
pub use sink::Sink;
pub use tape::{Survey, Tape, TapeRecord, decode_tape};
pub use text::TextFile;
pub use unit::{Access, Lu, Unit, failure};
pub use volume::{
    Change, Descriptor, Draft, HostFile, Identity, Overlay, Revision, Volume, check_host_file,
    host_identity, is_host_stream, replace_host_file,
};

use crate::error::{Code, Finding, Result};
use std::cell::RefCell;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use volume::Lock;

/// FORTRAN's carriage control: column 1 of a printed record.
#[derive(Clone, Copy, Debug, PartialEq)]
#[repr(u8)]
pub enum Carriage {
    NextLine = b' ',
    SkipLine = b'0',
    NewPage = b'1',
}

/// A task's logical units, and the devices and volume from which they are assigned.
#[derive(Clone)]
pub struct Units {
    table: BTreeMap<Lu, Unit>,
    /// What stands in for some units while they are not assigned.
    temporary: BTreeMap<Lu, Unit>,
    pub volume: Rc<Volume>,
    pub printer: Shared,
    /// The console log.
    pub log: Sink,
    /// If there is a list, errors and warnings are put on it, and not on the log.
    pub findings: Option<Rc<RefCell<Vec<Finding>>>>,
    /// What `CR:` reads.
    pub card_reader: Rc<RefCell<Cards>>,
    tapes: Rc<RefCell<BTreeMap<PathBuf, Rc<RefCell<Tape>>>>>,
    /// On the files that hold the job and its program.
    source_locks: Vec<Rc<Lock>>,
    /// On the files that units have for reading only.
    read_locks: BTreeMap<Lu, Rc<Lock>>,
    /// Print control characters on `PR:` as their pictures, even if it is no terminal.
    pub pictures_controls: bool,
    /// Keep carriage control in column 1, instead of rendering it.
    pub raw_carriage: bool,
    /// Whether `CON:` may read standard input.
    pub is_attended: bool,
}

impl Units {
    /// Units of which only 6 is assigned, to the printer.
    pub fn new(volume: Volume, output: Sink, log: Sink) -> Units {
        let mut units = Units {
            table: BTreeMap::new(),
            temporary: BTreeMap::new(),
            volume: Rc::new(volume),
            printer: share(Printer::new(output)),
            log,
            findings: None,
            card_reader: Rc::default(),
            tapes: Rc::default(),
            source_locks: Vec::new(),
            read_locks: BTreeMap::new(),
            pictures_controls: false,
            raw_carriage: false,
            is_attended: true,
        };
        units.attach(Lu::PRINTER, "PR:", units.printer.clone());
        units.temporary = temporary::units(units.without_assignments());
        units
    }

    /// From now on, any use of a unit that is not assigned is an error.
    pub fn require_assignment(&mut self) {
        self.temporary.clear();
    }

    pub fn attach(&mut self, lu: Lu, name: &str, device: Shared) {
        self.table.insert(lu, Unit::unnumbered(name, device, None));
    }

    pub fn is_tape(path: &Path) -> bool {
        path.extension().is_some_and(|extension| {
            ["tap", "p7b", "aws", "het"].iter().any(|tape| extension.eq_ignore_ascii_case(tape))
        })
    }

    pub fn assigned(&self) -> impl Iterator<Item = (Lu, &Unit)> {
        self.table.iter().map(|(&lu, unit)| (lu, unit))
    }

    pub fn is_assigned(&self, lu: Lu) -> bool {
        self.table.contains_key(&lu)
    }

    /// The unit, or the scratch tape or punch that stands in for it.
    pub fn unit(&self, lu: Lu) -> Result<&Unit> {
        let unit = self.table.get(&lu).or_else(|| self.temporary.get(&lu));
        unit.map_or_else(|| self.assigned_unit(lu), Ok)
    }

    pub fn assigned_unit(&self, lu: Lu) -> Result<&Unit> {
        self.table.get(&lu).ok_or_else(|| {
            Code::Unit
                .error(format!("unit {lu} is not assigned"))
                .help(format!("put `ASSIGN {lu},FILE` before START in the job deck, or run with `--assign {lu}=FILE`"))
        })
    }

    pub fn write(&self, lu: Lu, record: &[u8]) -> Result<()> {
        self.unit(lu)?.write(record)
    }

    /// Writes a message of ours on the console log, after what has been printed so far.
    pub fn say(&self, text: &str) {
        self.catch_up_printer();
        self.log.write_message(text);
    }

    /// The same for a line that the job chose.
    pub fn say_for_job(&self, line: &str) {
        self.catch_up_printer();
        // There is nowhere to report a log that cannot be written.
        let _ = self.log.write_own_line(line);
    }

    fn catch_up_printer(&self) {
        // A printer that fails will fail again, where that is reported.
        let _ = self.printer.borrow_mut().flush();
    }

    /// Whether a unit has a file that is meant to be written: by its number, or since it is empty.
    pub fn has_output_file(&self) -> bool {
        self.assigned().any(|(lu, unit)| {
            let is_empty = |path: &PathBuf| self.volume.size(path).unwrap_or(0) == 0;
            let is_meant = |path| lu.is_output() || !unit.access.reads || is_empty(path);
            unit.access.writes && unit.path.as_ref().is_some_and(is_meant)
        })
    }

    /// Flushes every device, even if one fails.
    pub fn flush(&self) -> Result<()> {
        let tapes = self.tapes.borrow();
        let units = self.table.values().map(|unit| (unit.name.clone(), unit.device.clone()));
        let idle =
            tapes.iter().map(|(path, tape)| (path.display().to_string(), tape.clone() as Shared));
        let devices = units.chain(idle).chain([("PR:".to_owned(), self.printer.clone())]);
        let flushed = devices
            .map(|(name, device)| device.borrow_mut().flush().map_err(|why| failure(&name, &why)));
        flushed.fold(Ok(()), Result::and)
    }
}
