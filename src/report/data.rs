//! What the page is given, as JSON. `page/model.js` reads it, and `record.rs` has the steps.

use super::record::Record;
use crate::memory::{Memory, Run};
use crate::scanner::Case;
use serde::{Serialize, Serializer};

#[derive(Serialize)]
pub struct Data {
    pub decks: Vec<DeckText>,
    /// Of ISPACE, in words.
    pub size: u32,
    pub regions: Vec<Region>,
    pub tables: Vec<KeywordTable>,
    pub errors: usize,
    pub warnings: usize,
    pub log: String,
    pub packets: Vec<Packet>,
    pub listing: Vec<Section>,
    pub cut: Option<Cut>,
    pub execution: Record,
    pub watch: Option<Stamp>,
}

#[derive(Serialize)]
pub struct DeckText {
    pub name: String,
    /// What INREAD read.
    pub cards: String,
    /// The M-expressions from which the cards were made.
    pub original: Option<String>,
}

#[derive(Serialize)]
pub struct Region {
    pub name: &'static str,
    pub first: u32,
    pub length: u32,
}

/// A contiguous run. On a page that is cut, it may have fewer words than its length.
#[derive(Serialize)]
pub struct Words {
    pub first: u32,
    pub length: u32,
    pub words: Vec<i32>,
}

impl Words {
    pub fn of(memory: &Memory, run: Run) -> Words {
        Words { first: run.first.number(), length: run.length, words: memory.words(run).to_vec() }
    }
}

#[derive(Serialize)]
pub struct KeywordTable {
    pub number: u8,
    pub title: &'static str,
    #[serde(flatten)]
    pub entries: Words,
    /// The kind and the help of each keyword.
    pub rows: Vec<(&'static str, &'static str)>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Packet {
    /// An index into `decks`.
    pub deck: usize,
    /// The number of each line, and the offset of its first word.
    pub lines: Vec<(u32, u32)>,
    /// The characters that are parentheses.
    pub lefts: String,
    pub rights: String,
    /// The words in a token.
    pub width: usize,
    /// How many of the keyword tables had been stored.
    pub tables: usize,
    pub source: Words,
    pub tokens: Words,
    pub tree: Words,
    #[serde(flatten)]
    pub stages: Stages,
    /// The index and the length of each token whose string is too long for two digits.
    pub overlong: Vec<(usize, u32)>,
    /// If the deck is a translation, the line, column and width in the original of each node.
    pub origins: Vec<[u32; 3]>,
    pub parts: Vec<OutlineItem>,
    pub is_cut: bool,
}

impl Packet {
    pub fn token_count(&self) -> usize {
        self.tokens.words.len() / self.width
    }
}

/// What ISTKGN and IGTREE did, as they did it.
#[derive(Serialize)]
pub struct Stages {
    /// One for each character.
    pub scan: Vec<ScanRow>,
    /// The token array as ISTKGN left it.
    pub initial: Vec<i32>,
    /// One for each token before any read error.
    pub parse: Vec<ParseRow>,
}

/// A deck has very many, so each is one number: `NUMCHR * 100 + case * 10 + tokens made`.
pub struct ScanRow {
    pub length: u32,
    pub case: Case,
    pub made: u8,
}

impl Serialize for ScanRow {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let digits = self.case as u64 * 10 + u64::from(self.made);
        serializer.serialize_u64(u64::from(self.length) * 100 + digits)
    }
}

/// Each has the index of the earlier node that it is about, and is one number: `index * 10 + kind`.
pub enum ParseRow {
    First,
    SonOf(u32),
    BrotherOf(u32),
    Ended(u32),
}

impl Serialize for ParseRow {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (node, kind) = match *self {
            ParseRow::First => (0, 0),
            ParseRow::SonOf(node) => (node, 1),
            ParseRow::BrotherOf(node) => (node, 2),
            ParseRow::Ended(node) => (node, 3),
        };
        serializer.serialize_u64(u64::from(node) * 10 + kind)
    }
}

/// What the page draws at one time. It runs from its first token to the next part's.
#[derive(Serialize)]
pub struct OutlineItem {
    pub token: u32,
    pub title: String,
    pub kind: ItemKind,
}

#[derive(Clone, Copy, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum ItemKind {
    Doublet,
    Form,
    Definition,
    /// Of which IGTREE could make nothing.
    Text,
    /// A later piece of a long part.
    Continued,
}

/// What was printed for one doublet, or before a packet's first.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Section {
    pub packet: Option<usize>,
    /// The doublet's first.
    pub token: Option<u32>,
    pub text: String,
    /// If the middle of the text is left out, how many lines come before that.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub head_lines: Option<usize>,
    pub errors: Vec<ShownError>,
    /// Whether the doublet ended in an error.
    pub has_failed: bool,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct ShownError {
    pub code: String,
    pub ends_job: bool,
    pub message: String,
    pub place: Option<DeckPlace>,
    pub related: Option<(String, DeckPlace)>,
    pub help: Option<String>,
    pub calls: Vec<(String, Option<DeckPlace>)>,
}

#[derive(Serialize)]
pub struct DeckPlace {
    /// `None` for a file that is not one of the decks.
    pub deck: Option<usize>,
    /// The line in the text that was written.
    pub line: u32,
    /// The line and column in `cards`.
    pub card: [u32; 2],
}

/// What the whole job had, where the page has only its beginning.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Cut {
    pub cards: usize,
    pub packets: usize,
    pub tokens: usize,
    pub nodes: usize,
    pub sections: usize,
    /// Whether all the M-expressions are kept.
    pub has_original: bool,
}

/// How an open page learns that it has been written again: `file`, beside it, then has another
/// `version`.
#[derive(Serialize)]
pub struct Stamp {
    pub file: String,
    pub version: String,
}
