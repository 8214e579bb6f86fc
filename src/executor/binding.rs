//! Variables. A binding passes through up to three states, each only when something needs it.
//!
//! 1. It is a slot of a frame, which the function that made it reads directly.
//! 2. It is *published*: a record on the binding stack points to the slot, and the atom's value
//!    cell to the record. This is shallow binding (Baker, 1978), and free variables use it.
//! 3. It has *moved* to a pair on a real a-list, which FUNCTION or a FEXPR asked for. The slot then
//!    points to the a-list, so that all see the same value.
//!
//! EVAL, APPLY and a FUNARG *switch* to another a-list by pushing one record, which hides all
//! earlier ones. A name with no later record is sought on that a-list.
//!
//! ```text
//! variable   name     slot's address            the name's earlier record
//! switch     a-list   minus its frame's address the earlier switch
//! ```

use super::Machine;
use super::op::{CALLER, Pc, RETURN, Slot, UNPUBLISHED};
use super::sieve::Sieve;
use crate::error::{Code, Error, Result};
use crate::memory::{Address, Kind, Memory, Role, Value, Walker, Watch};

pub(super) const RECORD: u32 = 3;
/// A search of an a-list that is no longer than this leaves no notes.
const SHORT_SEARCH: u32 = 8;

pub(super) struct Bindings {
    /// Every scope that begins at or before this word is published.
    pub published: Address,
    /// The latest switch, or the end of ISPACE.
    pub switch: Address,
    /// The slots that hold the old values of libraries' variables, latest last.
    loans: Vec<Address>,
    scratch: Vec<(Value, Address)>,
}

impl Bindings {
    pub fn new(memory: &Memory) -> Bindings {
        let stack = memory.stack_region();
        Bindings {
            published: stack.first,

            switch: stack.end(),
            loans: Vec::new(),
            scratch: Vec::new(),
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Record {
    /// The name, or a switch's a-list.
    pub subject: Value,
    pub slot: Address,
    pub is_switch: bool,
    earlier: Address,
}

/// Where a variable's value is.
enum Home {
    Slot(Address),
    Pair(Value),
}

impl Machine {
    #[inline]
    pub(super) fn record(&self, address: Address) -> Record {
        let [subject, slot, earlier] = self.memory.slots(address);
        let (slot, earlier) =
            (slot.as_small().unwrap_or_default(), Address::new(earlier.as_count()));
        Record { subject, slot: Address::new(slot.unsigned_abs()), is_switch: slot < 0, earlier }
    }

    /// The addresses of the records, latest first.
    pub(super) fn records(&self) -> impl DoubleEndedIterator<Item = Address> + use<> {
        let latest = self.memory.latest_binding();
        (0..(self.memory.stack_region().end() - latest) / RECORD)
            .map(move |index| latest + index * RECORD)
    }

    #[inline]
    fn latest_record(&self) -> Option<Record> {
        (self.memory.latest_binding() < self.memory.stack_region().end())
            .then(|| self.record(self.memory.latest_binding()))
    }

    /// Publishes the variables of all callers and, if `own`, of the running frame.
    #[inline]
    pub(super) fn publish(&mut self, own: bool) -> Result<()> {
        let published = self.bindings.published;
        let (mut frame, mut variables) =
            (self.frame, self.code.site(self.pc).variables.filter(|_| own));
        self.bindings.scratch.clear();
        loop {
            while let Some(variable) = variables
                .map(|id| self.code.variables[id.index()])
                .filter(|variable| frame + variable.scope > published)
            {
                self.bindings.scratch.push((variable.name, frame + variable.slot));
                variables = variable.outer;
            }
            if frame <= published {
                break;
            }
            variables = self.code.site(Pc(self.memory.slot(frame + RETURN).as_count())).variables;
            frame = frame - self.memory.slot(frame + CALLER).as_count();
        }
        let (before, latest) =
            (self.memory.latest_binding(), self.bindings.scratch.first().map(|&(_, slot)| slot));
        while let Some((name, slot)) = self.bindings.scratch.pop() {
            if let Err(error) = self.push_variable(name, slot) {
                while self.memory.latest_binding() < before {
                    self.pop_record(self.record(self.memory.latest_binding()));
                }
                return Err(error);
            }
        }
        // A frame that is left unpublished can still return the quick way.
        let caller = self.frame - self.memory.slot(self.frame + CALLER).as_count();
        self.bindings.published =
            published.max(if own { self.frame } else { caller }).max(latest.unwrap_or_default());
        let mut frame = self.frame;
        while frame > published {
            self.memory.set_slot(frame + UNPUBLISHED, Sieve::EMPTY.0);
            frame = frame - self.memory.slot(frame + CALLER).as_count();
        }
        Ok(())
    }

    #[inline]
    fn push_variable(&mut self, name: Value, slot: Address) -> Result<()> {
        let earlier = if name.is_symbol() { self.memory.binding(name) } else { Address::NONE };
        let record = self.memory.push_bindings(RECORD)?;
        self.memory
            .set_slots(record, [name, Value::count(slot.number()), Value::count(earlier.number())]);
        if name.is_symbol() {
            self.memory.set_binding(name, record);
        }
        Ok(())
    }

    #[inline]
    fn pop_record(&mut self, record: Record) {
        if record.is_switch {
            self.bindings.switch = record.earlier;
        } else if record.subject.is_symbol() {
            self.memory.set_binding(record.subject, record.earlier);
        }
        self.memory.pop_bindings(RECORD);
    }

    /// Makes `alist` the a-list until the running frame returns.
    pub(super) fn switch_to(&mut self, alist: Value) -> Result<()> {
        self.publish(true)?;
        self.push_switch(alist, self.frame)
    }

    pub(super) fn push_switch(&mut self, alist: Value, slot: Address) -> Result<()> {
        let words = [alist, negated(slot), Value::count(self.bindings.switch.number())];
        self.bindings.switch = self.memory.push_bindings(RECORD)?;
        self.memory.set_slots(self.bindings.switch, words);
        self.bindings.published = self.bindings.published.max(slot);
        Ok(())
    }

    /// Undoes the bindings whose slots are at or after `first`. `frame` goes on running.
    #[inline]
    pub(super) fn unbind(&mut self, first: Address, frame: Address) {
        let mut latest = frame;
        while let Some(record) = self.latest_record() {
            if record.slot < first {
                latest = latest.max(record.slot);
                break;
            }
            self.pop_record(record);
        }
        while let Some(slot) = self.bindings.loans.pop_if(|slot| *slot >= first) {
            let loan = self.memory.slot(slot);
            let (vector, index, old) = (
                self.memory.element(loan, 0),
                self.memory.element(loan, 1),
                self.memory.element(loan, 2),
            );
            self.memory.set_element(vector, index.as_count() as usize, old);
        }
        latest = latest.max(self.bindings.loans.last().copied().unwrap_or_default());
        self.bindings.published = self.bindings.published.min(latest);

        self.suspended = self.suspended.min(frame);
    }

    /// The current a-list, as list structure that shares its pairs with the live bindings.
    pub fn alist(&mut self) -> Result<Value> {
        self.publish(true)?;
        self.alist_at(self.memory.latest_binding())
    }

    /// The a-list that begins with this record's binding.
    fn alist_at(&mut self, first: Address) -> Result<Value> {
        let (mut address, mut alist) = (first, Value::NIL);
        while address < self.memory.stack_region().end() {
            let record = self.record(address);
            if let Some(known) = if record.is_switch {
                Some(record.subject)
            } else {
                self.memory.slot(record.slot).as_moved()
            } {
                alist = known;
                break;
            }
            address += RECORD;
        }
        while address > first {
            address = address - RECORD;
            let Record { subject, slot, .. } = self.record(address);
            let value = self.memory.slot(slot);
            let pair = self.memory.allocate_cell(subject, value)?;
            alist = self.memory.allocate_cell(pair, alist)?;
            self.watch_link(alist, pair);
            self.memory.set_slot(slot, Value::moved_to(alist));
        }
        Ok(alist)
    }

    /// Watches what a search looks at: all of an a-list but the values.
    #[inline]
    fn watch_link(&mut self, cell: Value, pair: Value) {
        self.memory.watch_cell(cell, Watch::Binding);
        if pair.is_cell() {
            self.memory.watch_word(pair.address(), Watch::Binding);
        }
    }

    /// Turns every record into a switch to its own a-list. After a program has cut or renamed
    /// a-lists, only searching them gives what Appendix B would. All calls are suspended.
    pub(super) fn trust_only_alists(&mut self) -> Result<()> {
        for address in self.records().rev() {
            self.alist_at(address)?;
        }
        self.bindings.switch = self.memory.stack_region().end();
        for address in self.records().rev() {
            let (record, alist) = (self.record(address), self.alist_at(address)?);
            if !record.is_switch && record.subject.is_symbol() {
                self.memory.set_binding(record.subject, Address::NONE);
            }
            self.memory.set_slots(
                address,
                [alist, negated(record.slot), Value::count(self.bindings.switch.number())],
            );
            self.bindings.switch = address;
        }
        self.memory.unwatch_all(Watch::Binding);
        self.memory.indexes.searches.clear();
        Ok(())
    }

    /// Finds a variable that the running frame does not bind itself.
    #[inline]
    fn home(&mut self, name: Value) -> Result<Option<Home>> {
        if self.frame > self.bindings.published {
            self.publish(false)?;
        }
        let switch = self.bindings.switch;
        let record = if name.is_symbol() { self.memory.binding(name).some() } else { None };
        if let Some(record) = record.filter(|&record| record < switch) {
            return Ok(Some(Home::Slot(self.record(record).slot)));
        }
        let alist = if switch < self.memory.stack_region().end() {
            self.memory.slot(switch)
        } else {
            Value::NIL
        };
        Ok(self.search(alist, name)?.map(Home::Pair))
    }

    /// SASSOC. A long search notes its result at about every fourth cell, chosen by address, so
    /// that the next search stops at the first of those it meets, however long the a-list is.
    fn search(&mut self, alist: Value, name: Value) -> Result<Option<Value>> {
        let is_landmark =
            |cell: Value| cell.address().number().wrapping_mul(0x9e37_79b9) >> 30 == 0;
        let (mut walker, mut passed, mut landmarks, mut found) =
            (Walker::new(alist), 0, Vec::new(), None);
        while let Some(cell) = walker.next(&self.memory)? {
            let pair = self.memory.car(cell);
            passed += 1;
            if passed > SHORT_SEARCH {
                self.watch_link(cell, pair);
                if is_landmark(cell) {
                    if let Some(&noted) = self.memory.indexes.searches.get(&(cell, name)) {
                        found = noted;
                        break;
                    }
                    landmarks.push(cell);
                }
            }
            if pair.is_cell() && self.memory.car(pair) == name {
                found = Some(pair);
                break;
            }
        }
        self.memory
            .indexes
            .searches
            .extend(landmarks.into_iter().map(|cell| ((cell, name), found)));
        Ok(found)
    }

    /// The value of the variable in a slot, wherever it now is.
    #[inline]
    pub(super) fn slot_value(&self, slot: Address) -> Value {
        let word = self.memory.slot(slot);
        word.as_moved().map_or(word, |cell| self.memory.cdr(self.memory.car(cell)))
    }

    pub(super) fn set_slot_value(&mut self, slot: Address, value: Value) {
        match self.memory.slot(slot).as_moved().map(|cell| self.memory.car(cell)) {
            Some(pair) if pair.is_cell() => self.memory.set_cdr(pair, value),
            Some(_) => {}
            None => self.memory.set_slot(slot, value),
        }
    }

    /// What the a-list pairs with a name. An APVAL is not looked for.
    #[inline]
    pub(super) fn bound_value(&mut self, name: Value) -> Result<Option<Value>> {
        Ok(self.home(name)?.map(|home| match home {
            Home::Slot(slot) => self.slot_value(slot),
            Home::Pair(pair) => self.memory.cdr(pair),
        }))
    }

    /// EVAL of an atom.
    #[inline]
    pub fn atom_value(&mut self, atom: Value) -> Result<Value> {
        if !atom.is_symbol() || atom.is_nil() {
            return Ok(atom);
        }
        let meaning = self.meaning(atom)?;
        match meaning.as_variable {
            Role::Apval => Ok(meaning.constant),
            Role::Locative => {
                self.located(atom).map(|(vector, index)| self.memory.element(vector, index))
            }
            _ => self.bound_value(atom)?.ok_or_else(|| self.unbound(atom)),
        }
    }

    /// SET and SETQ, which differ in their error code.
    pub fn assign(&mut self, name: Value, value: Value, code: Code) -> Result<Value> {
        if name.is_symbol() && self.meaning(name)?.as_variable == Role::Locative {
            let (vector, index) = self.located(name)?;
            self.memory.set_element(vector, index, value);
            return Ok(value);
        }
        match self.home(name)? {
            Some(Home::Slot(slot)) => self.set_slot_value(slot, value),
            Some(Home::Pair(pair)) => self.memory.set_cdr(pair, value),
            None => {
                let error = self.nameless(code, name, "is not bound, so it cannot be set");
                return Err(
                    error.help("bind it by LAMBDA or PROG, or make it a constant with CSET")
                );
            }
        }
        Ok(value)
    }

    #[cold]
    pub(super) fn unbound(&self, name: Value) -> Error {
        if name == Value::ATOM_MARKER {
            return Code::Unbound.error(
                "a form is missing: this list is too short, or an atom stands where a list should",
            );
        }
        self.nameless(Code::Unbound, name, "has no value")
    }

    /// An error about a name that lacks a meaning.
    #[cold]
    pub(super) fn nameless(&self, code: Code, name: Value, complaint: &str) -> Error {
        let mut error =
            code.error(format!("{} {complaint}", self.brief(name))).culprit(self.brief(name));
        error.name = self.memory.as_name(name);
        error
    }

    /// Makes a name a library's variable: one that is read, set and bound in element `index` of
    /// whichever vector is then the CAR of `selector`.
    pub fn define_locative(&mut self, name: &str, selector: Value, index: usize) -> Result<()> {
        let (name, locative) = (
            self.memory.intern(name)?,
            self.memory.block_of(Kind::Vector, &[selector, Value::count(index as u32)])?,
        );
        self.memory.put(name, Value::LOCATIVE, locative)
    }

    fn located(&mut self, name: Value) -> Result<(Value, usize)> {
        let locative = self.meaning(name)?.constant;
        let place = match self
            .memory
            .is(locative, Kind::Vector)
            .then(|| self.memory.elements(locative))
            .as_deref()
        {
            Some(&[selector, index]) if index.is_small() => {
                Some((self.memory.car(selector), index.as_count() as usize))
            }
            _ => None,
        };
        let place = place.filter(|&(vector, index)| {
            self.memory.is(vector, Kind::Vector) && index < self.memory.block_length(vector)
        });
        place.ok_or_else(|| self.unbound(name))
    }

    /// Binds a library's variable to the value in a slot, which then remembers how to undo that.
    pub(super) fn borrow_variable(&mut self, name: Value, variable: Slot) -> Result<()> {
        let (slot, (vector, index)) = (self.frame + variable, self.located(name)?);
        self.publish(true)?;
        let (old, new) = (self.memory.element(vector, index), self.memory.slot(slot));
        let loan =
            self.memory.block_of(Kind::Vector, &[vector, Value::count(index as u32), old])?;
        self.memory.set_element(vector, index, new);
        self.memory.set_slot(slot, loan);
        self.bindings.loans.push(slot);
        self.bindings.published = self.bindings.published.max(slot);
        Ok(())
    }

    pub(super) fn has_loans(&self) -> bool {
        !self.bindings.loans.is_empty()
    }
}

fn negated(address: Address) -> Value {
    Value::ZERO.small_minus(Value::count(address.number())).expect("an address is small")
}
