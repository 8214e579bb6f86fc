//! Images: the LISP objects of a memory, kept in a file. `docs/images.md` gives the format.
//!
//! Nothing in an image depends on the layout of ISPACE or on translated code, except a suspended
//! computation, which is used only by the release that wrote it.

mod digest;
mod format;
mod storage;

pub use format::MAGIC;
pub use storage::check_replaceable;

use crate::error::{Code, Result};
use crate::executor::{Machine, SavedComputation, dimensions};
use crate::memory::{Kind, MAX_ROOTS, Number, Value};
use crate::units::{Unit, Volume};
use format::{Object, Reference};
use rustc_hash::{FxHashMap, FxHashSet};

/// Names the layout of a suspended computation, after the release that first wrote it. It does not
/// follow the crate's version, so that a later release can still resume an earlier one's SYSOUT.
const RELEASE: &str = "0.1.0/3";

pub struct Image {
    release: String,
    /// The name of the library that it needs, if any.
    pub library: Option<String>,
    objects: Vec<Object>,
    /// What the system and its library keep by name.
    roots: Vec<(String, Reference)>,
    computation: Option<Reference>,
}

/// What an image holds besides its objects.
pub enum Computation {
    None,
    /// It was suspended by another release.
    Foreign,
    Resumable(SavedComputation),
}

/// Writes the memory, and any suspended computation, to a file or a tape on the volume, all at once.
pub fn save(m: &Machine, name: &str, computation: Option<Value>) -> Result<()> {
    storage::write(&m.io.units, name, &encode(m, computation))
}

/// The same on a unit's tape, where it stands.
pub fn save_on(m: &Machine, tape: &Unit, computation: Option<Value>) -> Result<()> {
    tape.writing(|device| storage::write_blocks(device, &encode(m, computation)))
}

fn encode(m: &Machine, computation: Option<Value>) -> Vec<u8> {
    format::encode(&Image::of(m, computation))
}

fn library_name(m: &Machine) -> Option<&'static str> {
    (!m.library.is_plain()).then_some(m.library.name)
}

fn is_keyword(m: &Machine, atom: Value) -> bool {
    m.io.keywords.find(&m.memory, m.memory.name_run(atom)).is_some()
}

fn describe(m: &Machine, value: Value, mut refer: impl FnMut(Value) -> Reference) -> Object {
    if let Some(number) = m.memory.as_number(value) {
        return Object::Number(number);
    }
    match m.memory.kind(value) {
        None if value == m.memory.object_list() => Object::Oblist,
        None if value == Value::ATOM_MARKER => Object::Marker,
        None if value.is_cell() => {
            Object::Cell(refer(m.memory.car(value)), refer(m.memory.cdr(value)))
        }
        None => Object::Symbol {
            name: m.memory.name(value),
            is_interned: m.memory.is_interned(value),
            is_keyword: is_keyword(m, value),
            properties: refer(m.memory.properties(value)),
        },
        Some(Kind::String) => Object::String {
            text: m.memory.as_string(value).unwrap_or_default(),
            capacity: m.memory.capacity(value) as u32,
        },
        Some(Kind::Bignum) => Object::Bignum(m.memory.as_bignum(value).unwrap_or_default()),
        Some(Kind::FullWord) => Object::FullWord(m.memory.full_word_text(value)),
        Some(Kind::Builtin) => Object::Builtin(
            m.as_builtin(value).map(|builtin| builtin.name.into()).unwrap_or_default(),
        ),
        Some(kind) => {
            Object::Block(kind, m.memory.elements(value).into_iter().map(refer).collect())
        }
    }
}

impl Image {
    /// The objects that are in memory now.
    pub fn of(m: &Machine, computation: Option<Value>) -> Image {
        let mut values = Vec::new();
        let mut numbers = FxHashMap::default();
        let mut refer = |value: Value, values: &mut Vec<Value>| {
            *numbers.entry(value).or_insert_with(|| {
                values.push(value);
                Reference(values.len() as u32 - 1)
            })
        };
        m.memory.interned().into_iter().for_each(|atom| _ = refer(atom, &mut values));
        let roots = m
            .memory
            .roots()
            .map(|(name, value)| (name.to_owned(), refer(value, &mut values)))
            .collect();
        let computation = computation.map(|value| refer(value, &mut values));
        let mut objects = Vec::new();
        while let Some(&value) = values.get(objects.len()) {
            objects.push(describe(m, value, |part| refer(part, &mut values)));
        }
        Image {
            release: RELEASE.into(),
            library: library_name(m).map(String::from),
            objects,
            roots,
            computation,
        }
    }

    /// Reads and checks the whole of an image.
    pub fn read(volume: &Volume, name: &str) -> Result<Image> {
        Image::decode(name, &storage::read(volume, name)?)
    }

    /// The same from a unit's tape, where it stands.
    pub fn read_from(tape: &Unit) -> Result<Image> {
        Image::decode(&tape.name, &tape.reading(storage::read_blocks)?)
    }

    pub fn decode(name: &str, bytes: &[u8]) -> Result<Image> {
        format::decode(bytes)
            .map_err(|why| Code::Unit.error(format!("{name} cannot be loaded: {why}")))
    }

    /// The number of objects.
    pub fn len(&self) -> usize {
        self.objects.len()
    }

    /// Makes the image's objects the memory's. If that fails, memory is as it was.
    pub fn load(&self, m: &mut Machine) -> Result<Computation> {
        if let Some(library) = self.library.as_ref().filter(|&name| name != m.library.name) {
            return Err(Code::Unit.error(format!("the image needs `--with {library}`")));
        }
        let made = m.memory.block(Kind::Vector, self.objects.len())?;
        let top = m.memory.top();
        for (index, object) in self.objects.iter().enumerate() {
            let value = make(m, object)?;
            m.memory.set_element(made, index, value);
            m.memory.set_top(top);
        }
        let values = m.memory.elements(made);
        let at = |reference: Reference| values[reference.0 as usize];
        self.link(m, &values);
        let computation = self.check(m, &values).ok_or_else(|| {
            Code::Unit.error("the image cannot be loaded: its contents are malformed")
        })?;

        // So far only new objects have been touched. Nothing from here on can fail for the file's sake.
        let mut newer_keywords = Vec::new();
        for (object, &atom) in self.objects.iter().zip(&values) {
            if let Object::Symbol { properties, is_interned, is_keyword: was_keyword, .. } = *object
            {
                if is_interned && !was_keyword && is_keyword(m, atom) {
                    newer_keywords.push((atom, m.memory.properties(atom)));
                }
                m.memory.set_cdr(atom, at(properties));
            }
        }
        // A name that has become a keyword since keeps its new meaning, after its saved ones.
        for (atom, properties) in newer_keywords {
            if let Ok(last) = m.memory.last_cell(m.memory.properties(atom)) {
                m.memory.set_cdr(last.unwrap_or(atom), properties);
            }
        }
        self.forget_the_rest(m, &values);
        self.roots.iter().for_each(|(name, value)| m.memory.set_root(name, at(*value)));
        m.roots_replaced()?;
        Ok(computation)
    }

    /// Fills in the parts of the cells and blocks. `values` has each object as it has been made.
    fn link(&self, m: &mut Machine, values: &[Value]) {
        let at = |reference: &Reference| values[reference.0 as usize];
        for (object, &value) in self.objects.iter().zip(values) {
            match object {
                Object::Cell(car, cdr) => {
                    m.memory.set_car(value, at(car));
                    m.memory.set_cdr(value, at(cdr));
                }
                Object::Block(_, elements) => {
                    for (index, element) in elements.iter().enumerate() {
                        m.memory.set_element(value, index, at(element));
                    }
                }
                _ => {}
            }
        }
    }

    /// Checks all that the executor will trust. A right checksum proves only that the file is as
    /// some program wrote it.
    fn check(&self, m: &Machine, values: &[Value]) -> Option<Computation> {
        let mut arrays = values.iter().filter(|&&value| m.memory.is(value, Kind::Array));
        if arrays.any(|&array| dimensions(&m.memory, array).is_none()) {
            return None;
        }
        // Half of the roots are left for those that the job has yet to set.
        if self.roots.len() + m.memory.roots().count() > MAX_ROOTS / 2 {
            return None;
        }
        Some(match self.computation {
            Some(reference) if self.release == RELEASE => {
                Computation::Resumable(SavedComputation::check(m, values[reference.0 as usize])?)
            }
            Some(_) => Computation::Foreign,
            None => Computation::None,
        })
    }

    /// Takes from memory the properties and roots that the image does not have.
    fn forget_the_rest(&self, m: &mut Machine, values: &[Value]) {
        let saved: FxHashSet<Value> =
            values.iter().copied().filter(|value| value.is_symbol()).collect();
        for atom in m.memory.interned() {
            let pname = m
                .memory
                .find_cell(m.memory.properties(atom), |item| item == Value::PNAME)
                .ok()
                .flatten();
            if let Some(pname) = pname.filter(|&pname| {
                m.memory.cdr(pname).is_cell() && !saved.contains(&atom) && !is_keyword(m, atom)
            }) {
                let last = m.memory.cdr(pname);
                m.memory.set_cdr(last, Value::NIL);
                m.memory.set_cdr(atom, pname);
            }
        }
        if self.library.as_deref() == library_name(m) && self.release == RELEASE {
            let names: Vec<String> = m.memory.roots().map(|(name, _)| name.to_owned()).collect();
            names.iter().for_each(|name| m.memory.set_root(name, Value::NIL));
        }
    }
}

/// An object whose parts are still NIL.
fn make(m: &mut Machine, object: &Object) -> Result<Value> {
    match object {
        Object::Cell(..) => m.memory.allocate_cell(Value::NIL, Value::NIL),
        Object::Symbol { name, is_interned: true, .. } => m.memory.intern(name),
        Object::Symbol { name, .. } => m.memory.uninterned(name),
        Object::Number(Number::Float(float)) if !float.is_finite() => {
            Err(Code::Unit.error("the image holds a float that is no number"))
        }
        Object::Number(number) => m.memory.number(*number),
        Object::Bignum(integer) => m.memory.long_integer(integer),
        Object::String { text, capacity } => m
            .memory
            .empty_string(*capacity as usize)
            .inspect(|&string| m.memory.set_string(string, text)),
        Object::FullWord(text) => {
            m.memory.string(text).and_then(|string| m.memory.full_word(string, 0))
        }
        Object::Builtin(name) => {
            let builtin = m.builtins().rfind(|builtin| builtin.name == name);
            m.register(builtin.ok_or_else(|| {
                Code::Unit
                    .error(format!("the image needs a built-in {name}, which this release lacks"))
            })?)
        }
        Object::Block(kind, elements) => m.memory.block(*kind, elements.len()),
        Object::Marker => Ok(Value::ATOM_MARKER),
        Object::Oblist => Ok(m.memory.object_list()),
    }
}
