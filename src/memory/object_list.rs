//! The object list: the symbols that their names lead to.

use super::atoms::KNOWN;
use super::checkpoint::Undo;
use super::names::{Name, hash, spread};
use super::{Kind, Memory, Run, Value};
use crate::error::Result;
use smallvec::SmallVec;

const BUCKETS: usize = 127;

/// The characters of a name, one to a word.
type Codes = SmallVec<[i32; 32]>;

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
}
