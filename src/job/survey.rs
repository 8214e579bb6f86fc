//! A check of decks whose findings are wanted as data.

use super::{Input, Workplace, drive};
use crate::driver::{Mode, Observer, Options, Status};
use crate::error::{Finding, Note};
use crate::executor::Machine;
use crate::units::Sink;
use std::rc::Rc;

pub struct Surveyed {
    pub findings: Vec<Finding>,
    /// What was said that is no error or warning.
    pub log: String,
    pub status: Status,
    /// The machine that read the decks, if one could be started.
    pub machine: Option<Machine>,
}

/// Reads decks as one program, and runs none of it.
pub fn survey(
    inputs: Vec<Input>,
    options: &Options,
    observer: &mut dyn Observer,
) -> Result<Surveyed, Note> {
    let workplace = Workplace { output: Sink::Discarded, ..Workplace::captured(None) };
    let mut units = workplace.units(None)?;
    let findings = Rc::clone(units.findings.insert(Rc::default()));
    let (status, machine) = match drive(inputs, options, Mode::Check, units, observer) {
        Ok((mut driver, outcome)) => (driver.finish(outcome), Some(driver.machine)),
        Err(status) => (status, None),
    };
    Ok(Surveyed { findings: findings.take(), log: workplace.log.take_text(), status, machine })
}
