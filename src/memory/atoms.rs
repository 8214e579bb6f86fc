//! Atomic symbols: their records, their print names and their property lists.

use super::blocks::{ATOM_WORDS, HEADER_WORDS};
use super::value::SYMBOL;
use super::{Address, Kind, Memory, Run, Value};
use crate::error::{Code, Result};
use std::cmp::Ordering;

/// A token has two digits for a length.
pub const MAX_NAME: usize = 99;
const FULL_WORD: u32 = 6;

// The words of an atom record, after the first of its header.
/// Atoms are all of one length, so this word of the header is free. Its low byte is the length of the
/// name, and the next has the roles of the `Meaning`.
pub(super) const LENGTH_AND_ROLES: u32 = 1;
pub(super) const PROPERTIES: u32 = HEADER_WORDS;
/// The address of the name in a contiguous run, or else the string that holds it.
pub(super) const NAME: u32 = HEADER_WORDS + 1;
/// The address of the latest binding on the push-down list: the shallow-binding value cell.
pub(super) const BINDING: u32 = HEADER_WORDS + 2;
/// The epoch in which the `Meaning` was drawn from the property list, and the rest of that.
const EPOCH: u32 = HEADER_WORDS + 3;
const FUNCTION: u32 = HEADER_WORDS + 4;
pub(super) const HOLDER: u32 = HEADER_WORDS + 5;
const _: () = assert!(HOLDER + 1 == ATOM_WORDS);

macro_rules! known_atoms {
    ($($constant:ident $name:literal)*) => {
        #[allow(non_camel_case_types, clippy::upper_case_acronyms)]
        enum Known { $($constant,)* }

        pub(super) const KNOWN: &[(Value, &str)] = &[$((Value::$constant, $name),)*];

        /// The atoms that the system itself speaks of lie first in free storage.
        impl Value {
            $(pub const $constant: Value = Value::pointer(Address(2 + Known::$constant as u32 * ATOM_WORDS), SYMBOL);)*
        }
    };
}

known_atoms! {
    NIL "NIL"  TRUE "*T*"  T "T"  F "F"  QUOTE "QUOTE"  LAMBDA "LAMBDA"  LABEL "LABEL"  FUNARG "FUNARG"
    EXPR "EXPR"  FEXPR "FEXPR"  SUBR "SUBR"  FSUBR "FSUBR"  APVAL "APVAL"  PNAME "PNAME"  TRACE "TRACE"
    SET "SET"  LOCATIVE "*LOC*"  ATOM_MARKER "*ATOM*"
}

/// The indicator under which a symbol's function or value was found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    None,
    Expr,
    Fexpr,
    Subr,
    Fsubr,
    Apval,
    /// A variable of an input-output library, whose value lives in a cell of the library's.
    Locative,
    /// These two come only with `--later`.
    Macro,
    Global,
}

/// What a symbol's property list tells the evaluator.
#[derive(Clone, Copy, PartialEq)]
pub struct Meaning {
    pub as_function: Role,
    pub function: Value,
    pub traced: bool,
    pub as_variable: Role,
    /// The list whose CAR is its APVAL or global value, or the vector that locates a library's variable.
    pub holder: Value,
}

impl Memory {
    pub(super) fn bare_atom(&mut self) -> Result<Value> {
        let block =
            self.allocate_block(Kind::Atom, (ATOM_WORDS - HEADER_WORDS) as usize, Value::ZERO)?;
        self.store(block.address() + PROPERTIES, Value::NIL);
        self.keep(Value::pointer(block.address(), SYMBOL))
    }

    /// Gives an atom its name, and the property list `(PNAME (full words))`.
    pub(super) fn set_print_name(&mut self, atom: Value, name: Value, length: u32) -> Result<()> {
        self.store(atom.address() + NAME, name);
        self.store(atom.address() + LENGTH_AND_ROLES, Value(length as i32));
        let words = self.full_words(atom, length)?;
        let properties = self.uncounted_list(&[Value::PNAME, words])?;
        self.store(atom.address() + PROPERTIES, properties);
        Ok(())
    }

    /// The list of full words that spell the `length` characters of a symbol or a string.
    pub fn full_words(&mut self, holder: Value, length: u32) -> Result<Value> {
        let mut list = Value::NIL;
        for index in (0..length.div_ceil(FULL_WORD)).rev() {
            let word = self.full_word(holder, index * FULL_WORD)?;
            list = self.allocate_cell(word, list)?;
            self.keep(list)?;
        }
        Ok(list)
    }

    pub fn full_word(&mut self, holder: Value, offset: u32) -> Result<Value> {
        let place =
            if offset == 0 { holder } else { self.allocate_cell(holder, Value::count(offset))? };
        self.short_block(Kind::FullWord, place)
    }

    /// Where the characters of a full word are.
    #[inline]
    pub fn full_word_run(&self, word: Value) -> Run {
        let place = self.short_value(word, Kind::FullWord).expect("it is a full word");
        let (holder, offset) = self.split(place).unwrap_or((place, Value::ZERO));
        let all = if holder.is_symbol() { self.name_run(holder) } else { self.characters(holder) };
        let offset = offset.as_count().min(all.length);
        Run { first: all.first + offset, length: FULL_WORD.min(all.length - offset) }
    }

    pub fn full_word_text(&self, word: Value) -> String {
        self.chars(self.full_word_run(word)).collect()
    }

    pub(super) fn new_atom(&mut self, name: Value, length: usize) -> Result<Value> {
        if length > MAX_NAME {
            return Err(Code::NameTooLong
                .error(format!("a name of {length} characters is longer than {MAX_NAME}")));
        }
        let atom = self.bare_atom()?;
        let top = self.top();
        self.set_print_name(atom, name, length as u32)?;
        self.set_top(top);
        Ok(atom)
    }

    /// A symbol that is not on the object list.
    pub fn uninterned(&mut self, name: &str) -> Result<Value> {
        let string = self.string(name)?;
        self.new_atom(string, self.capacity(string))
    }

    #[inline(always)]
    pub fn name_run(&self, atom: Value) -> Run {
        let name = self.load(atom.address() + NAME);
        let first =
            if name.is_small() { Address(name.as_count()) } else { self.characters(name).first };
        Run { first, length: u32::from(self.word(atom.address() + LENGTH_AND_ROLES) as u8) }
    }

    pub fn name(&self, atom: Value) -> String {
        self.chars(self.name_run(atom)).collect()
    }

    pub fn as_name(&self, value: Value) -> Option<String> {
        value.is_symbol().then(|| self.name(value))
    }

    #[inline]
    pub fn is_named(&self, value: Value, name: &str) -> bool {
        if !value.is_symbol() {
            return false;
        }
        let run = self.name_run(value);
        // Only an ASCII name has as many characters as bytes.
        let is_same =
            |(word, byte): (&i32, u8)| word.unsigned_abs() == u32::from(byte) && byte.is_ascii();
        match (run.length as usize).cmp(&name.len()) {
            Ordering::Equal => self.words(run).iter().zip(name.bytes()).all(is_same),
            Ordering::Less => !name.is_ascii() && self.chars(run).eq(name.chars()),
            Ordering::Greater => false,
        }
    }

    #[inline]
    pub fn properties_word(atom: Value) -> Address {
        assert!(atom.is_symbol());
        atom.address() + PROPERTIES
    }

    #[inline]
    pub fn properties(&self, atom: Value) -> Value {
        self.load(Memory::properties_word(atom))
    }

    /// The cell that follows an indicator on a symbol's property list, or on a list. As in the
    /// manual, every element is looked at, since flags have no value after them.
    #[inline]
    pub fn property_cell(&self, holder: Value, indicator: Value) -> Result<Option<Value>> {
        let list = if holder.is_cell() { holder } else { self.cdr(holder) };
        Ok(self.find_cell(list, |item| item == indicator)?.map(|cell| self.cdr(cell)))
    }

    #[inline]
    pub fn get(&self, holder: Value, indicator: Value) -> Result<Option<Value>> {
        Ok(self
            .property_cell(holder, indicator)?
            .and_then(|cell| self.split(cell))
            .map(|(value, _)| value))
    }

    /// Replaces a symbol's property, or puts a new one at the front.
    pub fn put(&mut self, atom: Value, indicator: Value, value: Value) -> Result<()> {
        if let Some(cell) = self.property_cell(atom, indicator)?.filter(|cell| cell.is_cell()) {
            self.set_car(cell, value);
        } else {
            let rest = self.allocate_cons(value, self.properties(atom))?;
            let list = self.allocate_cons(indicator, rest)?;
            self.set_cdr(atom, list);
        }
        Ok(())
    }

    /// Gives a symbol a permanent value, as CSET does, and returns the list that holds it.
    pub fn put_constant(&mut self, atom: Value, value: Value) -> Result<Value> {
        let list = self.list(&[value])?;
        self.put(atom, Value::APVAL, list)?;
        Ok(list)
    }

    #[inline]
    pub fn binding(&self, atom: Value) -> Address {
        Address(self.load(atom.address() + BINDING).as_count())
    }

    #[inline]
    pub fn set_binding(&mut self, atom: Value, binding: Address) {
        assert!(atom.is_symbol());
        self.before_change(atom.address() + BINDING, 1);
        self.store(atom.address() + BINDING, Value::count(binding.0));
    }

    /// The meaning cached in an atom, if it was cached in this epoch.
    #[inline(always)]
    pub fn cached_meaning(&self, atom: Value, epoch: u32) -> Option<Meaning> {
        assert!(atom.is_symbol());
        const ROLE: [Role; 9] = [
            Role::None,
            Role::Expr,
            Role::Fexpr,
            Role::Subr,
            Role::Fsubr,
            Role::Apval,
            Role::Locative,
            Role::Macro,
            Role::Global,
        ];
        let words = self.words(Run { first: atom.address(), length: ATOM_WORDS });
        let field = |offset: u32| Value(words[offset as usize]);
        let roles = field(LENGTH_AND_ROLES).0 as usize >> 8;
        (field(EPOCH) == Value::count(epoch)).then(|| Meaning {
            as_function: ROLE[roles & 7],
            function: field(FUNCTION),
            traced: roles >> 7 != 0,
            as_variable: ROLE[(roles >> 3 & 15).min(Role::Global as usize)],
            holder: field(HOLDER),
        })
    }

    pub fn cache_meaning(&mut self, atom: Value, epoch: u32, meaning: Meaning) {
        assert!(atom.is_symbol());
        let roles = meaning.as_function as u32
            | (meaning.as_variable as u32) << 3
            | u32::from(meaning.traced) << 7;
        let shared = atom.address() + LENGTH_AND_ROLES;
        self.before_change(shared, 1);
        self.store(shared, Value(self.word(shared) & 0xff | (roles as i32) << 8));
        let fields = [Value::count(epoch), meaning.function, meaning.holder];
        self.before_change(atom.address() + EPOCH, fields.len() as u32);
        self.store_array(atom.address() + EPOCH, fields);
    }

    pub fn forget_meaning(&mut self, atom: Value) {
        assert!(atom.is_symbol());
        self.before_change(atom.address() + EPOCH, 1);
        self.store(atom.address() + EPOCH, Value::ZERO);
    }
}
