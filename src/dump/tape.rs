//! What a tape holds: a row for each of its files, or for each record.

use super::Table;
use crate::units::{Encoding, TapeRecord};
use std::io::ErrorKind;

/// So many characters of the first card are shown.
const SHOWN: usize = 48;

/// Takes the records of a tape in order, and makes a table of them.
pub struct TapeTable {
    pub table: Table,
    container: &'static str,
    has_each_record: bool,
    /// The number of the file being read, from 1, and what there has been of it.
    number: usize,
    file: File,
}

#[derive(Default)]
struct File {
    records: usize,
    shortest: Option<usize>,
    longest: usize,
    cards: usize,
    binary: usize,
    bad: usize,
    /// That of its text, if it has any, and the first card of that.
    encoding: Option<Encoding>,
    text: String,
}

fn shown(card: Option<&String>) -> String {
    let card = card.map_or("", |card| card.trim());
    card.chars().take(SHOWN).collect::<String>().trim_end().into()
}

impl TapeTable {
    pub fn new(container: &'static str, has_each_record: bool) -> TapeTable {
        const FILES: &[&str] = &[
            "file",
            "records",
            "shortest",
            "longest",
            "cards",
            "binary",
            "bad",
            "container",
            "code",
            "text",
        ];
        const RECORDS: &[&str] = &["file", "record", "byte", "length", "cards", "code", "text"];
        let table = Table::new(if has_each_record { RECORDS } else { FILES });
        TapeTable { table, container, has_each_record, number: 1, file: File::default() }
    }

    pub fn add(&mut self, record: &TapeRecord) {
        if record.is_mark() {
            return self.end_file();
        }
        let file = &mut self.file;
        file.records += 1;
        file.shortest = Some(file.shortest.unwrap_or(usize::MAX).min(record.length));
        file.longest = file.longest.max(record.length);
        let cards = record.cards.as_deref().unwrap_or_default();
        let code = match &record.cards {
            Ok(_) => {
                file.cards += cards.len();
                if file.encoding.replace(record.encoding).is_none() {
                    file.text = shown(cards.first());
                }
                record.encoding.to_string()
            }
            Err(why) if why.kind() == ErrorKind::InvalidInput => {
                file.binary += 1;
                "binary".into()
            }
            Err(_) => {
                file.bad += 1;
                "bad".into()
            }
        };
        if self.has_each_record {
            let TapeRecord { start, length, .. } = record;
            let text = shown(cards.first());
            self.table.push(&[
                &self.number,
                &file.records,
                start,
                length,
                &cards.len(),
                &code,
                &text,
            ]);
        }
    }

    fn end_file(&mut self) {
        let file = std::mem::take(&mut self.file);
        let code = match file.encoding {
            Some(encoding) => encoding.to_string(),
            None if file.binary > 0 => "binary".into(),
            None => String::new(),
        };
        if !self.has_each_record {
            self.table.push(&[
                &self.number,
                &file.records,
                &file.shortest.unwrap_or(0),
                &file.longest,
                &file.cards,
                &file.binary,
                &file.bad,
                &self.container,
                &code,
                &file.text,
            ]);
        }
        self.number += 1;
    }

    /// The last file need have no mark after it.
    pub fn finish(mut self) -> Table {
        if self.file.records > 0 {
            self.end_file();
        }
        self.table
    }
}
