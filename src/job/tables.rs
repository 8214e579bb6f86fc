//! The token and tree tables that units 8 and 9 get.

use crate::dump::{Format, Tables};
use crate::error::Result;
use crate::units::{Device, Lu, Shared, Units};
use std::cell::RefCell;
use std::rc::{Rc, Weak};

/// Writes the tables of a job's tasks. A file gets its heading once, however many STARTs add rows.
#[derive(Default)]
pub struct TableWriter {
    /// The files that have their heading, each with its unit.
    begun: Vec<(Lu, Weak<RefCell<dyn Device>>)>,
}

fn is_same(begun: &Weak<RefCell<dyn Device>>, device: &Shared) -> bool {
    begun.ptr_eq(&Rc::downgrade(device))
}

impl TableWriter {
    pub fn write(&mut self, units: &Units, tables: Tables) -> Result<()> {
        for (lu, table) in [(Lu::TOKENS, tables.tokens), (Lu::TREE, tables.tree)] {
            let Some(table) = table else { continue };
            let unit = units.unit(lu)?;
            // Where other output comes between the tables, as on the printer, each needs its heading.
            let has_own_file = units.assigned_to(unit.path.as_deref()).count() == 1;
            let is_begun =
                self.begun.iter().any(|(other, file)| *other == lu && is_same(file, &unit.device));
            let csv = table.render(Format::Csv);
            let mut lines = csv.lines().skip(usize::from(has_own_file && is_begun));
            lines.try_for_each(|line| unit.write(line.as_bytes()))?;
            self.begun.extend((!is_begun).then(|| (lu, Rc::downgrade(&unit.device))));
        }
        Ok(())
    }

    /// A device has been moved or given a file mark, so its next table begins anew.
    pub fn restart(&mut self, device: &Shared) {
        self.begun.retain(|(_, file)| !is_same(file, device));
    }
}
