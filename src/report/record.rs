//! The record of steps, as the page is given it. `page/record.js` reads it.

use super::pool::Id;
use serde::{Serialize, Serializer};
use serde_json::value::RawValue;

pub type Text = Id<String>;
/// The words and the place of each operation of a function.
pub type Operations = Vec<(Text, Id<NodePlace>)>;

#[derive(Default, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Record {
    /// What each `Id` leads to.
    pub items: Vec<Option<Box<RawValue>>>,
    pub runs: Vec<Run>,
    /// For each function that was called.
    pub code: Vec<Id<Operations>>,
    /// The most steps that a run may have.
    pub limit: usize,
    pub is_full: bool,
}

/// The steps of one doublet or top-level form.
#[derive(Default, Serialize)]
pub struct Run {
    pub packet: usize,
    /// The first token of its doublet.
    pub token: u32,
    pub steps: Vec<Step>,
}

/// There are very many, so each is written as an array.
#[derive(Clone, Copy, Default)]
pub struct Step {
    pub kind: Kind,
    pub depth: usize,
    pub place: Id<NodePlace>,
    /// The form, the name of the function, or the message.
    pub text: Text,
    pub alist: Id<Alist>,
    /// The latest of those in progress.
    pub call: Id<Call>,
    pub picture: Id<Picture>,
    /// How many lines of its section of the listing have been printed.
    pub printed: usize,
}

#[derive(Clone, Copy, Default)]
pub enum Kind {
    Enter,
    Value(Text),
    Call,
    Error(Id<Failure>),
    /// The run goes on unrecorded.
    #[default]
    Gap,
    // A collection has a step for each of its stages.
    Roots(Id<Collection>),
    Marking(Id<Collection>),
    Unmarked(Id<Collection>),
    Freed(Id<Collection>),
}

impl Serialize for Step {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Step { kind, depth, place, text, alist, call, picture, printed } = self;
        let (kind, detail) = match kind {
            Kind::Enter => (0, 0),
            Kind::Value(text) => (1, text.number()),
            Kind::Call => (2, 0),
            Kind::Error(failure) => (3, failure.number()),
            Kind::Gap => (4, 0),
            Kind::Roots(collection) => (5, collection.number()),
            Kind::Marking(collection) => (6, collection.number()),
            Kind::Unmarked(collection) => (7, collection.number()),
            Kind::Freed(collection) => (8, collection.number()),
        };
        (kind, detail, depth, place, text, alist, call, picture, printed).serialize(serializer)
    }
}

/// The index of a packet, and of a node in its tree.
#[derive(Serialize)]
pub struct NodePlace(pub usize, pub u32);

#[derive(Serialize)]
pub struct Call {
    /// The index in the run of the step that began it.
    pub step: usize,
    pub caller: Id<Call>,
    /// An index into the record's `code`.
    pub code: usize,
    /// How many pairs it has put on the a-list.
    pub bound: usize,
}

#[derive(Serialize)]
pub struct Failure {
    pub code: String,
    /// The calls that began unrecorded.
    pub calls: Vec<Text>,
}

/// Its own pairs, those switched to, those hidden by the switch, and the SPECIAL cells.
#[derive(Serialize)]
pub struct Alist(pub Id<Pairs>, pub Id<Pairs>, pub Id<Pairs>, pub Id<Pairs>);

/// Names and values, and whether there are more.
#[derive(Serialize)]
pub struct Pairs(pub Vec<(Text, Text)>, pub bool);

/// The groups of variables, earliest first; how many calls before those are left out; and the last
/// change.
#[derive(Serialize)]
pub struct Picture(pub Vec<Id<Group>>, pub usize, pub Id<Change>);

/// A title, the names and values under it, and the cells that they are the first to reach.
#[derive(Serialize)]
pub struct Group(pub Text, pub Vec<(Text, Half)>, pub Vec<Id<Cell>>);

/// An address, the CAR, the CDR, and those two as they are stored.
#[derive(Serialize)]
pub struct Cell(pub u32, pub Half, pub Half, pub [i32; 2]);

/// It is written as minus the address of a cell, or as the index of a text.
#[derive(Clone, Copy)]
pub enum Half {
    Cell(u32),
    Atom(Text),
}

impl Serialize for Half {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Half::Cell(address) => serializer.serialize_i64(-i64::from(*address)),
            Half::Atom(text) => text.serialize(serializer),
        }
    }
}

/// What one step did to the picture.
#[derive(Default, PartialEq, Serialize)]
pub struct Change {
    /// The addresses of new cells.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub made: Vec<u32>,
    /// Of those, the ones that lie where a collection was seen to free a cell.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub reused: Vec<u32>,
    /// The addresses of the CARs and CDRs that were replaced.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub replaced: Vec<u32>,
    /// The title and the name of each variable that was set.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub set: Vec<(String, String)>,
}

#[derive(Serialize)]
pub struct Collection {
    /// In all of ISPACE.
    pub words: u32,
    /// How many cells that had been drawn were left unmarked, and the latest of those.
    pub count: usize,
    pub unmarked: Vec<Id<Cell>>,
}
