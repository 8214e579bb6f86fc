//! The end of a task: what becomes of the files that it has left open.

use super::{Revision, Tape, Units, failure};
use crate::error::{Note, Result};
use std::io;
use std::path::Path;

impl Units {
    /// Settles each file that the task was still writing, even if one fails. If the task
    /// `has_failed`, the old contents survive, and `warn` is told where each version is.
    pub fn end_task(&self, has_failed: bool, mut warn: impl FnMut(Note)) -> Result<()> {
        let mut outcome = Ok(());
        for (path, revision) in self.volume.end_task() {
            let name = path.display().to_string();
            let why = if has_failed {
                "the job failed before closing the file"
            } else {
                let Err(why) = self.volume.accept(&path, &revision) else { continue };
                outcome = outcome.and(Err(failure(&name, &why)));
                "the file could not be replaced"
            };
            let kept = self.keep_both(&path, &revision, why, &mut warn);
            outcome = outcome.and(kept.map_err(|why| failure(&name, &why)));
        }
        outcome
    }

    fn keep_both(
        &self,
        path: &Path,
        revision: &Revision,
        why: &str,
        warn: impl FnOnce(Note),
    ) -> io::Result<()> {
        if let Some(warning) = self.volume.keep_both(path, revision, why)? {
            warn(warning);
        }
        if matches!(revision, Revision::Drafted(_)) { self.reopen(path) } else { Ok(()) }
    }

    /// Has the units that had a file begin again, on the file that now has its name.
    pub fn reopen(&self, path: &Path) -> io::Result<()> {
        let tapes = self.tapes.borrow();
        for (_, tape) in tapes.iter().filter(|(own, _)| self.volume.is_same_file(own, path)) {
            tape.replace(Tape::new(self.volume.open(path, false)?));
        }
        for (&lu, unit) in self.assigned_to(Some(path)) {
            unit.device.borrow_mut().reopen(self.volume.open(path, false)?.owned_by(Some(lu)));
        }
        Ok(())
    }
}
