//! The bytes of an image. Users keep these files, so a change needs a new version, and
//! every old one must still be read.

use super::Image;
use crate::memory::{Kind, Number, Word};
use num_bigint::BigInt;
use std::ops::RangeInclusive;

pub const MAGIC: &[u8] = b"ISPACE IMAGE\n";
/// Version 2 adds bignums. An image that holds none is written as version 1.
const VERSIONS: RangeInclusive<u32> = 1..=2;
const BLOCKS: [(u8, Kind); 6] = [
    (b'V', Kind::Vector),
    (b'A', Kind::Array),
    // These two share a tag. The image's library tells which is meant.
    (b'R', Kind::ReadTable),
    (b'R', Kind::Automaton),
    (b'T', Kind::TerminalTable),
    (b'P', Kind::Step),
];
const NO_OBJECT: u32 = u32::MAX;

/// The number of an object in its image.
#[derive(Clone, Copy)]
pub(super) struct Reference(pub u32);

pub(super) enum Object {
    Cell(Reference, Reference),
    Symbol {
        name: String,
        is_interned: bool,
        is_keyword: bool,
        properties: Reference,
    },
    Number(Number),
    Bignum(BigInt),
    String {
        text: String,
        capacity: u32,
    },
    FullWord(String),
    Builtin(String),
    Block(Kind, Vec<Reference>),
    /// The CAR of an atom.
    Marker,
    Oblist,
}

struct Writer(Vec<u8>);

impl Writer {
    fn bytes(&mut self, bytes: &[u8]) -> &mut Writer {
        self.0.extend_from_slice(bytes);
        self
    }

    fn count(&mut self, count: u32) -> &mut Writer {
        self.bytes(&count.to_le_bytes())
    }

    fn text(&mut self, text: &str) -> &mut Writer {
        self.count(text.len() as u32).bytes(text.as_bytes())
    }

    fn object(&mut self, object: &Object) -> &mut Writer {
        match object {
            Object::Cell(car, cdr) => self.bytes(b"C").count(car.0).count(cdr.0),
            Object::Symbol { name, is_interned, is_keyword, properties } => self
                .bytes(&[b'S', u8::from(*is_interned), u8::from(*is_keyword)])
                .text(name)
                .count(properties.0),
            Object::Number(Number::Fixed(fixed)) => self.bytes(b"I").bytes(&fixed.to_le_bytes()),
            Object::Number(Number::Float(float)) => self.bytes(b"F").bytes(&float.to_le_bytes()),
            Object::Number(Number::Logical(word)) => {
                self.bytes(b"Q").bytes(&word.stored().to_le_bytes())
            }
            Object::Bignum(integer) => {
                let bytes = integer.to_signed_bytes_le();
                self.bytes(b"N").count(bytes.len() as u32).bytes(&bytes)
            }
            Object::String { text, capacity } => self.bytes(b"\"").text(text).count(*capacity),
            Object::FullWord(text) => self.bytes(b"W").text(text),
            Object::Builtin(name) => self.bytes(b"B").text(name),
            Object::Block(kind, elements) => {
                let (tag, _) = BLOCKS
                    .iter()
                    .find(|(_, other)| other == kind)
                    .expect("every kind of block has a tag");
                elements
                    .iter()
                    .fold(self.bytes(&[*tag]).count(elements.len() as u32), |writer, element| {
                        writer.count(element.0)
                    })
            }
            Object::Marker => self.bytes(b"M"),
            Object::Oblist => self.bytes(b"O"),
        }
    }
}

pub(super) fn encode(image: &Image) -> Vec<u8> {
    let mut writer = Writer(MAGIC.to_vec());
    let has_bignum = image.objects.iter().any(|object| matches!(object, Object::Bignum(_)));
    writer
        .count(if has_bignum { 2 } else { 1 })
        .text(&image.release)
        .text(image.library.as_deref().unwrap_or(""));
    image
        .objects
        .iter()
        .fold(writer.count(image.objects.len() as u32), |writer, object| writer.object(object));
    image.roots.iter().fold(writer.count(image.roots.len() as u32), |writer, (name, value)| {
        writer.text(name).count(value.0)
    });
    writer.count(image.computation.map_or(NO_OBJECT, |computation| computation.0));
    let checksum = crc32fast::hash(&writer.0);
    writer.count(checksum);
    writer.0
}

struct Reader<'a> {
    rest: &'a [u8],
    objects: u32,
    library: String,
}

impl Reader<'_> {
    fn bytes<const N: usize>(&mut self) -> Option<[u8; N]> {
        self.rest.split_off(..N)?.try_into().ok()
    }

    fn count(&mut self) -> Option<u32> {
        self.bytes().map(u32::from_le_bytes)
    }

    fn text(&mut self) -> Option<String> {
        let length = self.count()? as usize;
        String::from_utf8(self.rest.split_off(..length)?.to_vec()).ok()
    }

    fn reference(&mut self) -> Option<Reference> {
        self.count().filter(|&number| number < self.objects).map(Reference)
    }

    fn object(&mut self) -> Option<Object> {
        Some(match self.bytes()? {
            [b'C'] => Object::Cell(self.reference()?, self.reference()?),
            [b'S'] => {
                let [is_interned, is_keyword] = self.bytes()?.map(|flag| flag != 0);
                Object::Symbol {
                    is_interned,
                    is_keyword,
                    name: self.text()?,
                    properties: self.reference()?,
                }
            }
            [b'I'] => Object::Number(Number::Fixed(i64::from_le_bytes(self.bytes()?))),
            [b'F'] => Object::Number(Number::Float(f64::from_le_bytes(self.bytes()?))),
            [b'Q'] => Object::Number(Number::Logical(Word::from_stored(u64::from_le_bytes(
                self.bytes()?,
            )))),
            [b'N'] => {
                let length = self.count()? as usize;
                Object::Bignum(BigInt::from_signed_bytes_le(self.rest.split_off(..length)?))
            }
            [b'"'] => Object::String { text: self.text()?, capacity: self.count()? },
            [b'W'] => Object::FullWord(self.text()?),
            [b'B'] => Object::Builtin(self.text()?),
            [b'M'] => Object::Marker,
            [b'O'] => Object::Oblist,
            [tag] => {
                let kind = match BLOCKS.iter().find(|(other, _)| *other == tag)? {
                    (_, Kind::ReadTable) if self.library == "lisp2" => Kind::Automaton,
                    &(_, kind) => kind,
                };
                Object::Block(
                    kind,
                    (0..self.count()?).map(|_| self.reference()).collect::<Option<_>>()?,
                )
            }
        })
    }

    fn image(&mut self) -> Option<Image> {
        let release = self.text()?;
        self.library = self.text()?;
        let library = Some(self.library.clone()).filter(|name| !name.is_empty());
        self.objects = self.count()?;
        let objects = (0..self.objects).map(|_| self.object()).collect::<Option<_>>()?;
        let roots = (0..self.count()?)
            .map(|_| Some((self.text()?, self.reference()?)))
            .collect::<Option<_>>()?;
        let computation =
            Some(self.count()?).filter(|&number| number < self.objects).map(Reference);
        self.rest.is_empty().then_some(Image { release, library, objects, roots, computation })
    }
}

pub(super) fn decode(bytes: &[u8]) -> Result<Image, String> {
    const DAMAGED: &str = "it is truncated or damaged: its checksum is wrong";
    if !bytes.starts_with(MAGIC) {
        return Err("it is not an ispace image".into());
    }
    let (body, checksum) =
        bytes.split_last_chunk().filter(|(body, _)| body.len() >= MAGIC.len()).ok_or(DAMAGED)?;
    let mut reader = Reader { rest: &body[MAGIC.len()..], objects: 0, library: String::new() };
    let version = reader.count().ok_or(DAMAGED)?;
    if !VERSIONS.contains(&version) {
        return Err(format!(
            "it is an image of version {version}, and this release reads none after {}",
            VERSIONS.end()
        ));
    }
    if crc32fast::hash(body) != u32::from_le_bytes(*checksum) {
        return Err(DAMAGED.into());
    }
    reader.image().ok_or_else(|| "its contents are malformed".into())
}
