//! Atomic symbols: their records, their print names, their property lists and the object list.

use super::blocks::HEADER_WORDS;
use super::checkpoint::Undo;
use super::value::SYMBOL;
use super::{Address, Kind, Memory, Run, Value};
use crate::error::{Code, Result};
use hashbrown::hash_table::{Entry, HashTable};
use smallvec::SmallVec;
use std::cmp::Ordering;
use std::hash::BuildHasher;

/// A token has two digits for a length.
pub const MAX_NAME: usize = 99;
const FULL_WORD: u32 = 6;
const BUCKETS: usize = 127;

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
pub(super) const ATOM_WORDS: u32 = HEADER_WORDS + 6;

macro_rules! known_atoms {
    ($($constant:ident $name:literal)*) => {
        #[allow(non_camel_case_types, clippy::upper_case_acronyms)]
        enum Known { $($constant,)* }

        const KNOWN: &[(Value, &str)] = &[$((Value::$constant, $name),)*];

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

/// A symbol on the object list.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Name {
    hash: u32,
    atom: Value,
    /// The cell of its bucket that holds it.
    cell: Value,
}

/// The characters of a name, one to a word.
type Codes = SmallVec<[i32; 32]>;

/// An index of the object list.
#[derive(Clone, Default)]
pub(super) struct Names {
    table: HashTable<Name>,
    /// The cells of the list OBLIST; the CAR of each is a bucket.
    buckets: Vec<Value>,
    /// For each keyword table, a vector in ISPACE of its atoms. One that REMOB has taken off the
    /// object list is replaced there by 0.
    keywords: [Option<Value>; 10],
    /// The symbols of one ASCII character that `intern_character` has given, by their codes.
    characters: Vec<Option<Value>>,
}

impl Names {
    pub fn roots(&self) -> impl Iterator<Item = Value> {
        let known = KNOWN
            .iter()
            .take(if self.buckets.is_empty() { 0 } else { KNOWN.len() })
            .map(|&(atom, _)| atom);
        let lists = self.buckets.iter().chain(self.keywords.iter().flatten()).copied();
        known.chain(lists).chain(self.table.iter().flat_map(|name| [name.atom, name.cell]))
    }

    /// Enters a name that is not in the index, or removes one that is.
    pub fn toggle(&mut self, name: Name) {
        match self.table.entry(spread(name.hash), |&other| other == name, |it| spread(it.hash)) {
            Entry::Vacant(entry) => _ = entry.insert(name),
            Entry::Occupied(entry) => {
                entry.remove();
                self.characters.clear();
            }
        }
    }
}

fn hash(name: &[i32]) -> u32 {
    rustc_hash::FxBuildHasher.hash_one(name) as u32
}

/// The table wants variety in the high bits too.
fn spread(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

fn codes(name: &str) -> Codes {
    name.chars().map(|character| character as i32).collect()
}

impl Memory {
    pub(super) fn create_known_atoms(&mut self) -> Result<()> {
        for &(known, _) in KNOWN {
            let atom = self.bare_atom()?;
            debug_assert_eq!(atom, known);
        }
        for _ in 0..BUCKETS {
            let cell = self.allocate_cell(
                Value::NIL,
                self.names.buckets.last().copied().unwrap_or(Value::NIL),
            )?;
            self.names.buckets.push(cell);
        }
        for &(atom, name) in KNOWN {
            let string = self.string(name)?;
            self.set_print_name(atom, string, name.len() as u32)?;
            if atom != Value::ATOM_MARKER {
                self.enter_name(atom)?;
            }
        }
        self.empty_stack();
        Ok(())
    }

    fn bare_atom(&mut self) -> Result<Value> {
        let block =
            self.allocate_block(Kind::Atom, (ATOM_WORDS - HEADER_WORDS) as usize, Value::ZERO)?;
        self.store(block.address() + PROPERTIES, Value::NIL);
        self.keep(Value::pointer(block.address(), SYMBOL))
    }

    /// Gives an atom its name, and the property list `(PNAME (full words))`.
    fn set_print_name(&mut self, atom: Value, name: Value, length: u32) -> Result<()> {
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

    /// The symbol whose name is spelt by these full words.
    pub fn intern_full_words(&mut self, words: &[Value]) -> Result<Value> {
        let mut name = Codes::new();
        for &word in words {
            name.extend_from_slice(self.words(self.full_word_run(word)));
        }
        match self.find_name(&name) {
            Some(atom) => Ok(atom),
            None => {
                self.intern(&words.iter().map(|&it| self.full_word_text(it)).collect::<String>())
            }
        }
    }

    fn new_atom(&mut self, name: Value, length: usize) -> Result<Value> {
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

    pub fn intern(&mut self, name: &str) -> Result<Value> {
        if let Some(atom) = self.find_atom(name) {
            return Ok(atom);
        }
        let top = self.top();
        let atom = self.uninterned(name)?;
        self.enter_name(atom)?;
        self.set_top(top);
        Ok(atom)
    }

    #[inline]
    pub fn intern_character(&mut self, character: char) -> Result<Value> {
        self.character_atom(character).map_or_else(|| self.intern_new_character(character), Ok)
    }

    fn intern_new_character(&mut self, character: char) -> Result<Value> {
        let atom = match self.find_name(&[character as i32]) {
            Some(atom) => atom,
            None => self.intern(character.encode_utf8(&mut [0; 4]))?,
        };
        if character.is_ascii() {
            self.names.characters.resize(128, None);
            self.names.characters[character as usize] = Some(atom);
        }
        Ok(atom)
    }

    /// What `intern_character` would give, if that is known without a search.
    #[inline]
    pub fn character_atom(&self, character: char) -> Option<Value> {
        *self.names.characters.get(character as usize)?
    }

    /// Interns a name that lies in a lasting run. A new atom points at it, and copies nothing.
    pub fn intern_in_place(&mut self, name: Run) -> Result<Value> {
        if let Some(atom) = self.find_name(self.words(name)) {
            return Ok(atom);
        }
        let top = self.top();
        let atom = self.new_atom(Value::count(name.first.0), name.length as usize)?;
        self.enter_name(atom)?;
        self.set_top(top);
        Ok(atom)
    }

    /// Interns the names of a keyword table, which lie in a lasting run.
    pub fn intern_keywords(&mut self, table: u8, names: &[Run]) -> Result<Vec<Value>> {
        let atoms: Vec<Value> =
            names.iter().map(|&name| self.intern_in_place(name)).collect::<Result<_>>()?;
        self.names.keywords[usize::from(table)] = Some(self.block_of(Kind::Vector, &atoms)?);
        Ok(atoms)
    }

    /// The atom at a location, counted from 1, of a keyword table. `None` for table 0, and for a
    /// keyword whose name has stood for another atom since REMOB.
    #[inline]
    pub fn keyword_atom(&self, table: u8, location: u8) -> Option<Value> {
        let atoms = self.names.keywords[usize::from(table)]?;
        Some(self.element(atoms, usize::from(location) - 1)).filter(|atom| atom.is_symbol())
    }

    pub fn find_atom(&self, name: &str) -> Option<Value> {
        self.find_name(&codes(name))
    }

    pub fn find_name(&self, name: &[i32]) -> Option<Value> {
        let hash = hash(name);
        let same = |it: &Name| it.hash == hash && self.words(self.name_run(it.atom)) == name;
        self.names.table.find(spread(hash), same).map(|it| it.atom)
    }

    fn enter_name(&mut self, atom: Value) -> Result<()> {
        let hash = hash(self.words(self.name_run(atom)));
        let bucket = self.names.buckets[hash as usize % BUCKETS];
        let cell = self.allocate_cell(atom, self.car(bucket))?;
        self.set_car(bucket, cell);
        self.toggle_name(Name { hash, atom, cell });
        Ok(())
    }

    fn toggle_name(&mut self, name: Name) {
        self.log(Undo::Name(name));
        self.names.toggle(name);
    }

    fn indexed_name(&self, atom: Value) -> Option<Name> {
        let hash = atom.is_symbol().then(|| hash(self.words(self.name_run(atom))))?;
        self.names.table.find(spread(hash), |it| it.atom == atom).copied()
    }

    /// Takes a symbol off the object list. A bucket may be long, so it is not searched: its first
    /// symbol moves to the vacant cell. Taking C from `(A B C D)` leaves `(B A D)`.
    pub fn remove_name(&mut self, atom: Value) {
        let Some(name) = self.indexed_name(atom) else { return };
        self.toggle_name(name);
        for atoms in self.names.keywords.into_iter().flatten() {
            let index = (0..self.block_length(atoms)).find(|&at| self.element(atoms, at) == atom);
            if let Some(index) = index {
                self.set_element(atoms, index, Value::ZERO);
            }
        }
        let bucket = self.names.buckets[name.hash as usize % BUCKETS];
        let Some((first, rest)) = self.split(self.car(bucket)) else { return };
        self.set_car(bucket, rest);
        self.set_car(name.cell, first);
        if let Some(moved) = self.indexed_name(first) {
            self.toggle_name(moved);
            self.toggle_name(Name { cell: name.cell, ..moved });
        }
    }

    /// The system's own atoms count as interned even after REMOB, since it still knows them.
    pub fn is_interned(&self, atom: Value) -> bool {
        atom.address() < Value::ATOM_MARKER.address()
            || self.find_name(self.words(self.name_run(atom))) == Some(atom)
    }

    /// The value of OBLIST: a list of buckets.
    pub fn object_list(&self) -> Value {
        self.names.buckets[BUCKETS - 1]
    }

    /// Every symbol on the object list, in alphabetical order.
    pub fn interned(&self) -> Vec<Value> {
        let mut atoms: Vec<Value> = self.names.table.iter().map(|it| it.atom).collect();
        atoms.sort_by_key(|&atom| self.words(self.name_run(atom)));
        atoms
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
