//! What a plain deck has in place of units that nobody assigned: the ten scratch tapes of the
//! manual's Appendix I, and a punch. A job deck assigns all that it uses, and has none of these.

use super::lazy::LazyDevice;
use super::{Device, Lu, Record, Shared, Tape, Unit, Units, share, utf8_or_latin1};
use std::collections::BTreeMap;
use std::io;
use std::rc::Rc;

const SCRATCH_TAPES: i64 = 10;

/// `units` give them their volume and their log.
pub(super) fn units(units: Units) -> BTreeMap<Lu, Unit> {
    let units = Rc::new(units);
    let unit = |lu: Lu| {
        let units = units.clone();
        let device = share(LazyDevice::new(move |creates| open(&units, lu, creates)));
        (lu, Unit::unnumbered(&format!("unit {lu}"), device, None))
    };
    let numbers = (1..=SCRATCH_TAPES).filter_map(Lu::new);
    numbers.filter(|lu| ![Lu::READER, Lu::PRINTER].contains(lu)).map(unit).collect()
}

fn open(units: &Rc<Units>, lu: Lu, creates: bool) -> io::Result<Shared> {
    if !creates {
        return Err(io::Error::other(format!(
            "it is not assigned, and nothing has been written on it; run with `--assign {lu}=FILE`"
        )));
    }
    let tape = Tape::new(units.volume.temporary_file());
    let (device, fate) = match lu {
        Lu::PUNCH => (share(Punch { tape, units: units.clone() }), "its cards are shown here"),
        _ => (share(tape), "it is a scratch tape that ends with the job"),
    };
    units.say(&format!(
        "note: unit {lu} is not assigned, so {fate}; `--assign {lu}=FILE` keeps what is written\n"
    ));
    Ok(device)
}

/// Shows each card on the console log. Unit 7 is also a scratch tape, so they can be read back.
struct Punch {
    tape: Tape,
    units: Rc<Units>,
}

impl Device for Punch {
    fn read(&mut self) -> io::Result<Record> {
        self.tape.read()
    }

    fn write(&mut self, card: &[u8]) -> io::Result<()> {
        self.tape.write(card)?;
        self.units.say_for_job(&utf8_or_latin1(card));
        Ok(())
    }

    fn backspace(&mut self) -> io::Result<Record> {
        self.tape.backspace()
    }

    fn rewind(&mut self) -> io::Result<()> {
        self.tape.rewind()
    }

    fn records_passed(&self) -> usize {
        self.tape.records_passed()
    }
}
