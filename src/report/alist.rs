//! The a-list and the SPECIAL cells at a step, for the record.

use super::pool::{Id, Pool};
use super::record::{self, Pairs};
use crate::dump::{Alist, Pair, cut_short};
use crate::executor::Machine;

/// How much is kept of each part of an a-list.
const PAIRS: usize = 16;
/// In characters.
const VALUE_WIDTH: usize = 60;

/// Printing the a-list is most of the cost of a step, so the latest is used again if it can be.
#[derive(Default)]
pub struct Alists {
    latest: Option<(Alist, Vec<Pair>, Id<record::Alist>)>,
}

impl Alists {
    /// `may_have_changed` is false if no built-in has run since the step before.
    pub fn add(
        &mut self,
        pool: &mut Pool,
        machine: &mut Machine,
        specials: &[Pair],
        may_have_changed: bool,
    ) -> Id<record::Alist> {
        let Some(alist) = Alist::of(machine, PAIRS + 1) else { return Id::NONE };
        if let Some((latest, latest_specials, id)) = &self.latest
            && !may_have_changed
            && (latest, latest_specials.as_slice()) == (&alist, specials)
        {
            return *id;
        }
        let own = pairs(pool, machine, &alist.own);
        let switched = alist.switched.as_ref().map_or(Id::NONE, |part| pairs(pool, machine, part));
        let hidden = pairs(pool, machine, &alist.hidden);
        let cells = pairs(pool, machine, specials);
        let id = pool.add(record::Alist(own, switched, hidden, cells));
        self.latest = Some((alist, specials.to_vec(), id));
        id
    }
}

fn pairs(pool: &mut Pool, machine: &Machine, pairs: &[Pair]) -> Id<Pairs> {
    let mut text = |value| pool.add(cut_short(machine, value, VALUE_WIDTH));
    let kept = pairs.iter().take(PAIRS).map(|&(name, value)| (text(name), text(value))).collect();
    pool.add(Pairs(kept, pairs.len() > PAIRS))
}
