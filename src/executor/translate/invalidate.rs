//! When translations are dropped: after a change to anything that they relied on.
//!
//! All are dropped together. That is simple, and cheap, since only what runs is translated again.
//! Most changes to a property list drop nothing: the name's meaning is read afresh, and is the same.

use super::meaning::is_folded;
use crate::error::Result;
use crate::executor::Machine;
use crate::memory::{Meaning, Role, Value, Watch};

impl Machine {
    /// Acts on the changes that a built-in has made. The running frame is a built-in's.
    #[inline]
    pub fn apply_changes(&mut self) -> Result<()> {
        if self.memory.has_changes() { self.apply_logged_changes() } else { Ok(()) }
    }

    #[inline(never)]
    fn apply_logged_changes(&mut self) -> Result<()> {
        let mut code_changed = false;
        let mut alist_changed = false;
        for index in 0..self.memory.changes().len() {
            let change = self.memory.changes()[index];
            match change.watch {
                Watch::Code => code_changed = true,
                Watch::Binding => alist_changed = true,
                Watch::Property => {
                    let owner = match change.record.is_symbol() {
                        true => Some(change.record),
                        false => self.memory.indexes.owners.get(&change.record).copied(),
                    };
                    code_changed |= owner.is_some_and(|owner| !self.renew_meaning(owner));
                }
            }
        }
        // A function reads its own variables from their slots, so it relies on the a-list too.
        if code_changed || alist_changed {
            self.drop_translations()?;
        }
        if alist_changed {
            self.variables.trust_only_alists(&mut self.memory)?;
        }
        self.memory.clear_changes();
        Ok(())
    }

    /// Caches a name's new meaning, if translations that use the name still hold, and says so.
    fn renew_meaning(&mut self, name: Value) -> bool {
        let old = self.memory.cached_meaning(name, self.code.epoch());
        let (Some(old), Ok(new)) = (old, self.read_meaning(name)) else { return false };
        // An operation reads an APVAL from the cache each time, so that alone may differ.
        let is_read_afresh = old.as_variable == Role::Apval && !is_folded(name);
        let constant = if is_read_afresh { new.constant } else { old.constant };
        let holds = new == Meaning { constant, ..old };
        if holds {
            self.memory.cache_meaning(name, self.code.epoch(), new);
        }
        holds
    }

    /// CSET. Programs use it as often as SETQ, so where the name has an APVAL already, its cached
    /// meaning is mended here, and its property list need not be read again.
    pub fn set_apval(&mut self, name: Value, value: Value) -> Result<Value> {
        let old = self.meaning(name)?;
        let only_value_changes =
            old.as_variable == Role::Apval && !is_folded(name) && !self.memory.has_changes();
        let list = self.memory.put_constant(name, value)?;
        if only_value_changes
            && matches!(self.memory.changes(), [change] if change.watch == Watch::Property)
        {
            self.memory.clear_changes();
            // This spares noting whose the new list is, and a program seldom changes it.
            self.memory.watch_cell(list, Watch::Code);
            self.memory.cache_meaning(name, self.code.epoch(), Meaning { constant: value, ..old });
        }
        Ok(list)
    }

    /// Forgets every translation and cached meaning. The running frame is a built-in's.
    pub(in crate::executor) fn drop_translations(&mut self) -> Result<()> {
        self.suspend_callers()?;
        self.code.clear();
        self.memory.unwatch_all(Watch::Code);
        self.memory.unwatch_all(Watch::Property);
        let indexes = &mut self.memory.indexes;
        indexes.functions = Default::default();
        indexes.forms = Default::default();
        indexes.owners = Default::default();
        Ok(())
    }

    /// Drops the translations if most of them are of lists that have been collected.
    pub(super) fn make_room_for_code(&mut self) -> Result<()> {
        if self.code.instructions.len() < self.code.limit {
            return Ok(());
        }
        let indexes = &self.memory.indexes;
        let live = indexes.functions.values().chain(indexes.forms.values());
        let live = live.map(|&index| &self.code.translations[index as usize]);
        let live_operations: u32 = live.map(|it| it.end.0 - it.first.0).sum();
        self.code.limit = super::Code::FIRST_LIMIT + 2 * live_operations as usize;
        if self.code.instructions.len() < self.code.limit {
            Ok(())
        } else {
            self.drop_translations()
        }
    }
}
