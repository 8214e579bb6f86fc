//! List cells: two words, the CAR and the CDR.

use super::value::CELL;
use super::{Address, Memory, Value};
use crate::error::{Code, Error, Result};

impl Memory {
    /// CAR as LISP 1.5 has it: of an atom, one fixed marker.
    #[inline]
    pub fn car(&self, value: Value) -> Value {
        if value.is_cell() { self.load(value.address()) } else { Value::ATOM_MARKER }
    }

    /// CDR as LISP 1.5 has it: of a symbol, its property list; of any other atom, NIL.
    #[inline]
    pub fn cdr(&self, value: Value) -> Value {
        if value.is_cell() {
            self.load(value.address() + 1)
        } else if value.is_symbol() {
            self.properties(value)
        } else {
            Value::NIL
        }
    }

    #[inline]
    pub fn cadr(&self, value: Value) -> Value {
        self.car(self.cdr(value))
    }

    /// The CAR and CDR of a cell; `None` for an atom.
    #[inline]
    pub fn split(&self, value: Value) -> Option<(Value, Value)> {
        value.is_cell().then(|| (self.load(value.address()), self.load(value.address() + 1)))
    }

    #[inline]
    pub fn set_car(&mut self, cell: Value, value: Value) {
        assert!(cell.is_cell());
        self.change(cell, cell.address(), value);
    }

    /// Sets the CDR of a cell, or the property list of a symbol.
    #[inline]
    pub fn set_cdr(&mut self, record: Value, value: Value) {
        let address =
            if record.is_cell() { record.address() + 1 } else { Memory::properties_word(record) };
        self.change(record, address, value);
    }

    /// Sets both halves of a cell that no program has seen, and that therefore is not watched.
    #[inline]
    pub fn fill_new_cell(&mut self, cell: Value, car: Value, cdr: Value) {
        assert!(cell.is_cell());
        self.store_array(cell.address(), [car, cdr]);
    }

    /// A cell for the system's own use: the cons counter does not see it, and it is not kept.
    #[inline]
    pub fn allocate_cell(&mut self, car: Value, cdr: Value) -> Result<Value> {
        let first = self.allocate(2, &[car, cdr])?;
        self.store(first, car);
        self.store(first + 1, cdr);
        Ok(Value::pointer(first, CELL))
    }

    /// `((name . value) . alist)`, for the system's own use and not kept. All of it but the value is
    /// watched.
    #[inline]
    pub fn allocate_binding(&mut self, name: Value, value: Value, alist: Value) -> Result<Value> {
        let first = self.allocate(4, &[name, value, alist])?;
        self.store_array(first, binding_record(first, name, value, alist));
        self.watch_binding(first);
        Ok(Value::pointer(first, CELL))
    }

    /// A cell of the program's, not kept.
    #[inline]
    pub fn allocate_cons(&mut self, car: Value, cdr: Value) -> Result<Value> {
        if self.statistics.conses >= self.cons_trap {
            return Err(self.spring_cons_trap());
        }
        self.statistics.conses += 1;
        self.allocate_cell(car, cdr)
    }

    #[cold]
    fn spring_cons_trap(&mut self) -> Error {
        self.cons_trap = u64::MAX;
        Code::ConsTrap.error("the conses allowed by COUNT or ERRORSET are used up")
    }

    #[inline]
    pub fn cons(&mut self, car: Value, cdr: Value) -> Result<Value> {
        let cell = self.allocate_cons(car, cdr)?;
        self.keep(cell)
    }

    pub fn list(&mut self, items: &[Value]) -> Result<Value> {
        let list =
            items.iter().try_rfold(Value::NIL, |rest, &item| self.allocate_cons(item, rest))?;
        self.keep(list)
    }

    /// A list for the system's own use, which the cons counter does not see.
    pub fn uncounted_list(&mut self, items: &[Value]) -> Result<Value> {
        let list =
            items.iter().try_rfold(Value::NIL, |rest, &item| self.allocate_cell(item, rest))?;
        self.keep(list)
    }

    /// The elements of a list. Any atom ends it.
    pub fn items(&self, list: Value) -> Result<Vec<Value>> {
        let mut walker = Walker::new(list);
        let mut items = Vec::new();
        while let Some(cell) = walker.next(self)? {
            items.push(self.car(cell));
        }
        Ok(items)
    }

    pub fn length(&self, list: Value) -> Result<usize> {
        let mut walker = Walker::new(list);
        while walker.next(self)?.is_some() {}
        Ok(walker.passed)
    }

    /// The first cell of a list whose element passes the test.
    #[inline]
    pub fn find_cell(
        &self,
        list: Value,
        mut test: impl FnMut(Value) -> bool,
    ) -> Result<Option<Value>> {
        let mut walker = Walker::new(list);
        while let Some(cell) = walker.next(self)? {
            if test(self.car(cell)) {
                return Ok(Some(cell));
            }
        }
        Ok(None)
    }

    pub fn last_cell(&self, list: Value) -> Result<Option<Value>> {
        let mut walker = Walker::new(list);
        let mut last = None;
        while let Some(cell) = walker.next(self)? {
            last = Some(cell);
        }
        Ok(last)
    }

    /// The first pair of an a-list whose CAR is EQ to a key.
    pub fn assoc(&self, key: Value, alist: Value) -> Result<Option<Value>> {
        let cell =
            self.find_cell(alist, |pair| pair.is_cell() && self.is_eq(self.car(pair), key))?;
        Ok(cell.map(|cell| self.car(cell)))
    }

    /// The CDR of the first pair of an a-list whose CAR is the symbol so named.
    pub fn associated(&self, list: Value, name: &str) -> Result<Option<Value>> {
        let cell =
            self.find_cell(list, |pair| pair.is_cell() && self.is_named(self.car(pair), name))?;
        Ok(cell.map(|cell| self.cdr(self.car(cell))))
    }
}

/// Visits the cells of a list, and fails instead of going round a circular one (Brent's method).
pub struct Walker {
    /// What has not been visited. At the end, the atom that ends the list.
    pub rest: Value,
    /// A cell that has been passed, and that a circular list will come to again. It moves up each
    /// time that `passed` doubles.
    pub tortoise: Value,
    pub passed: usize,
}

impl Walker {
    pub fn new(list: Value) -> Walker {
        Walker::resume(list, Value::NIL, 0)
    }

    pub fn resume(rest: Value, tortoise: Value, passed: usize) -> Walker {
        Walker { rest, tortoise, passed }
    }

    /// Short lists are the most common, and are spared the bookkeeping.
    #[inline]
    pub fn moves_tortoise(passed: usize) -> bool {
        passed >= 64 && passed.is_power_of_two()
    }

    #[inline]
    pub fn next(&mut self, memory: &Memory) -> Result<Option<Value>> {
        let cell = self.rest;
        if cell.is_atom() {
            return Ok(None);
        }
        if cell == self.tortoise {
            return Err(circular());
        }
        self.passed += 1;
        if Walker::moves_tortoise(self.passed) {
            self.tortoise = cell;
        }
        self.rest = memory.load(cell.address() + 1);
        Ok(Some(cell))
    }
}

/// A cell of an a-list that is to lie at `first`, and straight after it its pair.
#[inline]
pub(super) fn binding_record(
    first: Address,
    name: Value,
    value: Value,
    alist: Value,
) -> [Value; 4] {
    [Value::pointer(first + 2, CELL), alist, name, value]
}

#[cold]
fn circular() -> Error {
    Code::Circular.error("this list has no end: one of its CDRs leads back into it")
}

/// Builds a list from its first element to its last.
pub struct ListBuilder {
    first: Value,
    last: Value,
}

impl ListBuilder {
    pub fn new() -> ListBuilder {
        ListBuilder { first: Value::NIL, last: Value::NIL }
    }

    #[inline(always)]
    pub fn push(&mut self, memory: &mut Memory, item: Value) -> Result<()> {
        let cell = memory.allocate_cons(item, Value::NIL)?;
        if self.last.is_nil() {
            self.first = memory.keep(cell)?;
        } else {
            memory.store(self.last.address() + 1, cell);
        }
        self.last = cell;
        Ok(())
    }

    pub fn finish(self) -> Value {
        self.first
    }

    pub fn finish_with(self, memory: &mut Memory, tail: Value) -> Value {
        if self.last.is_nil() {
            return tail;
        }
        memory.store(self.last.address() + 1, tail);
        self.first
    }
}
