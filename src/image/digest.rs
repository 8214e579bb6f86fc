//! A digest of the data that a program has put in an image, which is the same under every release.
//! Snapshots hold it, so what goes into it must never change.
//!
//! It covers each symbol's properties, except its name and those that it has in a fresh machine,
//! and all that they lead to. It leaves out the roots, a suspended computation, and the insides of
//! read tables and the like, since those are laid out as the release pleases.

use super::Image;
use super::format::{Object, Reference};
use crate::memory::{Kind, Number};
use crc32fast::Hasher;
use rustc_hash::FxHashMap;

impl Image {
    /// `fresh` is the image of a machine that has the same library, and has run nothing.
    pub fn digest(&self, fresh: &Image) -> u32 {
        let initial: FxHashMap<_, _> = fresh.symbols().into_iter().collect();
        let mut digest = Digest::new(self);
        for (name, properties) in self.symbols() {
            let initial = initial.get(name).map_or(Vec::new(), |&list| fresh.elements(list));
            let is_initial = |indicator: Reference, value: Reference| {
                let indicator = self.name(indicator);
                let is_same = |pair: &[Reference]| {
                    fresh.name(pair[0]) == indicator
                        && Digest::of(fresh, pair[1]) == Digest::of(self, value)
                };
                indicator == Some("PNAME") || initial.chunks_exact(2).any(is_same)
            };
            // A flag has no value, so the list cannot be taken two at a time.
            let mut rest = &self.elements(properties)[..];
            while let [first, others @ ..] = rest {
                rest = match others {
                    [value, after @ ..] if is_initial(*first, *value) => after,
                    _ => {
                        digest.text(b'P', name);
                        digest.add(*first);
                        others
                    }
                };
            }
        }
        digest.hasher.finalize()
    }

    fn object(&self, reference: Reference) -> &Object {
        &self.objects[reference.0 as usize]
    }

    fn name(&self, symbol: Reference) -> Option<&str> {
        match self.object(symbol) {
            Object::Symbol { name, .. } => Some(name),
            _ => None,
        }
    }

    /// The names on the object list, in order, each with its property list.
    fn symbols(&self) -> Vec<(&str, Reference)> {
        let mut symbols = Vec::new();
        for object in &self.objects {
            if let Object::Symbol { name, is_interned: true, properties, .. } = object {
                symbols.push((name.as_str(), *properties));
            }
        }
        symbols.sort_by_key(|&(name, _)| name);
        symbols
    }

    /// The elements of a list, going at most once round a circular one.
    fn elements(&self, mut list: Reference) -> Vec<Reference> {
        let mut seen = rustc_hash::FxHashSet::default();
        let mut elements = Vec::new();
        while let &Object::Cell(car, cdr) = self.object(list)
            && seen.insert(list.0)
        {
            elements.push(car);
            list = cdr;
        }
        elements
    }
}

struct Digest<'a> {
    image: &'a Image,
    hasher: Hasher,
    /// The objects that have parts, numbered as they are met. The image's own numbers depend on how
    /// many atoms the release has.
    numbers: FxHashMap<u32, u64>,
}

impl Digest<'_> {
    fn new(image: &Image) -> Digest<'_> {
        Digest { image, hasher: Hasher::new(), numbers: FxHashMap::default() }
    }

    fn of(image: &Image, value: Reference) -> u32 {
        let mut digest = Digest::new(image);
        digest.add(value);
        digest.hasher.finalize()
    }

    fn number(&mut self, tag: u8, number: u64) {
        self.hasher.update(&[tag]);
        self.hasher.update(&number.to_le_bytes());
    }

    fn text(&mut self, tag: u8, text: &str) {
        self.number(tag, text.len() as u64);
        self.hasher.update(text.as_bytes());
    }

    /// Adds an object and then its parts, depth first.
    fn add(&mut self, value: Reference) {
        let mut waiting = vec![value];
        while let Some(next) = waiting.pop() {
            if let Some(&number) = self.numbers.get(&next.0) {
                self.number(b'#', number);
                continue;
            }
            let before = waiting.len();
            match self.image.object(next) {
                &Object::Cell(car, cdr) => {
                    self.number(b'C', 0);
                    waiting.extend([cdr, car]);
                }
                Object::Symbol { name, is_interned: true, .. } => self.text(b'S', name),
                Object::Symbol { name, properties, .. } => {
                    self.text(b'G', name);
                    waiting.push(*properties);
                }
                &Object::Number(Number::Fixed(fixed)) => self.number(b'I', fixed as u64),
                Object::Number(Number::Float(float)) => self.number(b'F', float.to_bits()),
                Object::Number(Number::Logical(word)) => self.number(b'Q', word.stored()),
                Object::Bignum(integer) => self.text(b'N', &integer.to_str_radix(16)),
                Object::String { text, .. } => self.text(b'"', text),
                Object::FullWord(text) => self.text(b'W', text),
                Object::Builtin(name) => self.text(b'B', name),
                Object::Block(kind @ (Kind::Array | Kind::Vector), elements) => {
                    self.number(
                        if *kind == Kind::Array { b'A' } else { b'V' },
                        elements.len() as u64,
                    );
                    waiting.extend(elements.iter().rev());
                }
                Object::Block(..) => self.number(b'R', 0),
                Object::Marker => self.number(b'M', 0),
                Object::Oblist => self.number(b'O', 0),
            }
            if waiting.len() > before {
                self.numbers.insert(next.0, self.numbers.len() as u64);
            }
        }
    }
}
