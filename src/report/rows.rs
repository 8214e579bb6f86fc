//! A-lists and values, as rows of the record of steps.
//!
//! ```text
//! a-list   its own pairs, those switched to, those hidden
//! pairs    name, value, name, value ..., and ABSENT if there are more
//! value    text, cell, cell ...
//! cell     address, two words, CAR, CDR: each a text, or minus the address of a cell
//! ```

use super::pool::{ABSENT, Pool};
use crate::dump::{Alist, Event, Pair, Pointer, Structure, cut_short};
use crate::executor::Machine;
use crate::memory::Value;

/// How much is kept of each part of an a-list, and of a value.
const PAIRS: usize = 16;
const CELLS: usize = 32;
/// In characters.
pub const FORM_WIDTH: usize = 100;
const BOUND_WIDTH: usize = 60;

pub fn value_row(pool: &mut Pool, machine: &Machine, value: Value) -> i64 {
    let mut row = vec![pool.text(cut_short(machine, value, FORM_WIDTH))];
    for cell in Structure::of(machine, value, CELLS, None).cells {
        let [car, cdr] = [cell.car, cell.cdr].map(|pointer| match pointer {
            Pointer::Cell(address) => -i64::from(address.number()),
            atom => pool.text(atom.to_string()),
        });
        let [car_word, cdr_word] = cell.words.map(i64::from);
        row.push(pool.row(vec![cell.address.number().into(), car_word, cdr_word, car, cdr]));
    }
    pool.row(row)
}

/// Printing the a-list is most of the cost of a step, so the latest is used again if it can be.
#[derive(Default)]
pub struct AlistRows {
    latest: Option<(Alist, i64)>,
}

impl AlistRows {
    pub fn row(&mut self, pool: &mut Pool, machine: &mut Machine, event: Event) -> i64 {
        let Some(alist) = Alist::of(machine, PAIRS + 1) else { return ABSENT };
        // No built-in has run since the step before, to change a list that is bound.
        let is_harmless = match event {
            Event::Enter { within, .. } => !within.is_nil(),
            Event::Value { form, .. } => form.is_atom(),
            _ => false,
        };
        if let Some((_, row)) = self.latest.as_ref().filter(|it| is_harmless && it.0 == alist) {
            return *row;
        }
        let parts = [Some(&alist.own), alist.switched.as_ref(), Some(&alist.hidden)];
        let parts = parts.map(|part| part.map_or(ABSENT, |pairs| pairs_row(pool, machine, pairs)));
        let row = pool.row(parts.into());
        self.latest = Some((alist, row));
        row
    }
}

fn pairs_row(pool: &mut Pool, machine: &Machine, pairs: &[Pair]) -> i64 {
    let parts = pairs.iter().take(PAIRS).flat_map(|&(name, value)| [name, value]);
    let texts = parts.map(|part| pool.text(cut_short(machine, part, BOUND_WIDTH)));
    let row = texts.chain((pairs.len() > PAIRS).then_some(ABSENT)).collect();
    pool.row(row)
}
