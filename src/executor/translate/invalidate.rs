//! What a change to a watched word does to the translations.
//!
//! | What has changed | What is done |
//! |---|---|
//! | A cell of a definition | The translations that read the cell are dropped |
//! | A name's EXPR, or whether it is traced | Its calls are unlinked, and find it again by name |
//! | What kind of thing a name is | The translations that use the name are dropped |
//! | Any other property, or an APVAL | Nothing. The name's meaning is read afresh |
//! | An a-list that holds live variables | Every unfinished call is suspended |
//!
//! A translation that is dropped is only made unreachable, and the calls that wait in it are
//! suspended. Its operations are cleared out with all the others, once most of them are dead.

use super::code::Translation;
use super::indexed;
use super::meaning::{SEVERAL_OWNERS, is_folded};
use super::table::Id;
use crate::error::Result;
use crate::executor::Machine;
use crate::executor::later::Later;
use crate::executor::threshold::Threshold;
use crate::memory::{Meaning, Role, Value, Watch};
use smallvec::SmallVec;

/// The store may hold so many operations, and so many more for each one that is alive.
const SPARE_OPERATIONS: Threshold = Threshold { usual: 64 << 10, tiny: 40 };
const OPERATIONS_PER_LIVE: Threshold = Threshold { usual: 2, tiny: 0 };

type Few<T> = SmallVec<[T; 4]>;

/// A name whose meaning has changed.
struct Renewal {
    name: Value,
    old: Meaning,
    /// `None` if its property list now has no end.
    new: Option<Meaning>,
}

impl Renewal {
    fn changes_function(&self) -> bool {
        let function = |it: Meaning| (it.as_function, it.function, it.traced);
        self.new.map(function) != Some(function(self.old))
    }

    /// Whether the name would be translated as it was before.
    fn translates_alike(&self) -> bool {
        let (old, Some(new)) = (self.old, self.new) else { return false };
        let stays_expr = old.as_function == Role::Expr && new.as_function == Role::Expr;
        let is_holder_in_code = is_folded(self.name) || old.as_variable == Role::Global;
        (stays_expr || !self.changes_function())
            && old.as_variable == new.as_variable
            && (old.holder == new.holder || !is_holder_in_code)
    }
}

impl Machine {
    /// Acts on the changes that a built-in has made. The running frame is a built-in's.
    #[inline]
    pub fn apply_changes(&mut self) -> Result<()> {
        if !self.memory.has_changes() {
            return Ok(());
        }
        let top = self.memory.top();
        let applied = self.apply_logged_changes();
        self.memory.set_top(top);
        applied
    }

    /// This may run out of storage. The log is cleared last, so that it is then done again.
    #[inline(never)]
    fn apply_logged_changes(&mut self) -> Result<()> {
        let mut cells = Few::new();
        let mut names = Few::new();
        let mut alist_changed = false;
        for change in self.memory.changes() {
            match change.watch {
                Watch::Code => cells.push(change.record),
                Watch::Binding => alist_changed = true,
                Watch::Property if change.record.is_symbol() => names.push(change.record),
                Watch::Property => {
                    names.extend(self.memory.indexes.owners.get(&change.record).copied())
                }
            }
        }
        if names.contains(&SEVERAL_OWNERS) {
            // This is rare, and not worth a list of the owners.
            self.drop_translations()?;
        } else {
            self.renew_meanings(&names)?;
        }
        if !cells.is_empty() {
            self.drop_dependents_of_cells(&cells)?;
        }
        if alist_changed {
            self.distrust_slots()?;
        }
        self.memory.clear_changes();
        self.make_room_for_code()
    }

    fn renew_meanings(&mut self, names: &[Value]) -> Result<()> {
        let mut renewals = Few::new();
        for &name in names {
            let Some(old) = self.memory.cached_meaning(name, self.code.epoch()) else { continue };
            let new = self.read_meaning(name).ok();
            if new != Some(old) {
                renewals.push(Renewal { name: self.memory.keep(name)?, old, new });
            }
        }
        if renewals.iter().any(|it| it.old.as_function != Role::None && it.changes_function()) {
            self.survey_callers()?;
        }
        // A suspended call records the old meanings, so the new ones are cached only after this.
        for renewal in &renewals {
            // In `(F (DEFINE ...))` the old F is called, since EVAL found it before the argument.
            let is_overtaken =
                renewal.changes_function() && self.code.awaited_names.contains(&renewal.name);
            if is_overtaken || !renewal.translates_alike() {
                let dependents = self.code.by_name.of(renewal.name).to_vec();
                self.drop_each(dependents)?;
                self.code.by_name.remove(renewal.name);
                self.code.awaited_names.remove(&renewal.name);
            }
        }
        for renewal in renewals {
            if renewal.changes_function()
                && let Some(&index) = self.memory.indexes.functions.get(&renewal.old.function)
            {
                self.code.unlink_callers(indexed(index));
            }
            match renewal.new {
                Some(new) => self.memory.cache_meaning(renewal.name, self.code.epoch(), new),
                None => self.memory.forget_meaning(renewal.name),
            }
        }
        Ok(())
    }

    /// Drops the translations that have read any of these cells.
    pub(in crate::executor) fn drop_dependents_of_cells(&mut self, cells: &[Value]) -> Result<()> {
        let mut dependents = Vec::new();
        for &cell in cells {
            dependents.extend(self.code.by_cell.of(cell));
        }
        self.drop_each(dependents)?;
        self.forget_searches();
        for &cell in cells {
            self.code.by_cell.remove(cell);
            self.memory.unwatch_cell(cell, Watch::Code);
        }
        Ok(())
    }

    fn drop_each(&mut self, mut dropped: Vec<Id<Translation>>) -> Result<()> {
        if dropped.is_empty() {
            return Ok(());
        }
        self.survey_callers()?;
        dropped.sort_by_key(|id| id.index());
        let returns = dropped.iter().filter_map(|&id| self.code.translations[id].earliest_return);
        if let Some(earliest) = returns.min() {
            self.suspend_callers_if(earliest, |code, pc| {
                let index = code.translation_id_at(pc).map(Id::index);
                dropped.binary_search_by_key(&index, |id| Some(id.index())).is_ok()
            })?;
        }
        for id in dropped {
            let Translation { source, earliest_return, .. } = &mut self.code.translations[id];
            let source = *source;
            *earliest_return = None;
            self.code.unlink_callers(id);
            self.code.recent_functions.forget(source);
            self.code.recent_forms.forget(source);
            let indexes = &mut self.memory.indexes;
            for index in [&mut indexes.functions, &mut indexes.forms] {
                if index.get(&source).is_some_and(|&known| indexed(known) == id) {
                    index.remove(&source);
                }
            }
        }
        Ok(())
    }

    /// A function reads its own variables from their slots, which is wrong once the program has
    /// cut or renamed their a-list. The calls now unfinished are made to search it instead.
    pub(in crate::executor) fn distrust_slots(&mut self) -> Result<()> {
        self.suspend_callers()?;
        // A call that was suspended earlier may share its record with one that has been resumed.
        self.memory.indexes.forms.retain(|source, _| source.is_cell());
        self.variables.trust_only_alists(&mut self.memory)
    }

    /// CSET. Programs use it as often as SETQ, so where the name has an APVAL already, its cached
    /// meaning is mended here, and its property list need not be read again.
    pub fn set_apval(&mut self, name: Value, value: Value) -> Result<Value> {
        let old = self.memory.cached_meaning(name, self.code.epoch());
        let old = old.filter(|old| old.as_variable == Role::Apval && !is_folded(name));
        let was_settled = !self.memory.has_changes();
        let holder = self.memory.put_constant(name, value)?;
        if let Some(old) = old
            && was_settled
            && let [change] = self.memory.changes()
            && change.watch == Watch::Property
            && self.memory.indexes.owners.get(&change.record) == Some(&name)
        {
            self.memory.clear_changes();
            self.memory.cache_meaning(name, self.code.epoch(), Meaning { holder, ..old });
        }
        Ok(holder)
    }

    /// Forgets every translation and cached meaning. The running frame is a built-in's.
    pub(in crate::executor) fn drop_translations(&mut self) -> Result<()> {
        self.suspend_callers()?;
        self.code.clear();
        self.dialect.later = Later::in_force(&self.memory);
        self.forget_searches();
        self.memory.unwatch_all(Watch::Code);
        self.memory.unwatch_all(Watch::Property);
        let indexes = &mut self.memory.indexes;
        indexes.functions = Default::default();
        indexes.forms = Default::default();
        indexes.owners = Default::default();
        Ok(())
    }

    /// Drops all the translations if most of them have been dropped or collected.
    #[inline]
    pub(super) fn make_room_for_code(&mut self) -> Result<()> {
        if self.code.instructions.len() < self.code.limit {
            return Ok(());
        }
        let indexes = &self.memory.indexes;
        let live = indexes.functions.values().chain(indexes.forms.values());
        let live = live.map(|&index| &self.code.translations[indexed(index)]);
        let live_operations: usize = live.map(|it| (it.end.0 - it.first.0) as usize).sum();
        self.code.limit = self.threshold(SPARE_OPERATIONS) as usize
            + self.threshold(OPERATIONS_PER_LIVE) as usize * live_operations;
        if self.code.instructions.len() < self.code.limit {
            Ok(())
        } else {
            self.drop_translations()
        }
    }
}
