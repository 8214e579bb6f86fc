//! A disc file: plain text, one record to a line. It has no marks; its end serves as one.

use super::devices::BUFFER;
use super::encoding::{self, CARD_COLUMNS, SAMPLE};
use super::text::{Spelling, TextFile, copy_for_readers};
use super::volume::HostFile;
use super::{Device, Record};
use std::borrow::Cow;
use std::io;

/// The position of one line in so many is noted. To go back, we read on from the last such line.
const INDEX_SPACING: usize = 16;

pub struct Disc {
    file: HostFile,
    /// `None` before the first read, and while the file is being written.
    text: Option<TextFile>,
    /// While the file is being written, the bytes that have still to go out.
    waiting: Option<Vec<u8>>,
    layout: Layout,
    /// The byte at which the next line to be read begins, and how many lines come before it.
    position: u64,
    passed: usize,
    /// Where line 0 begins, and line `INDEX_SPACING`, and so on.
    index: Vec<u64>,
}

#[derive(Clone, Copy)]
struct Layout {
    spelling: Spelling,
    /// The characters in each card, if the file is cards with no line ends.
    card_width: Option<usize>,
}

impl Layout {
    const PLAIN: Layout = Layout { spelling: Spelling::PLAIN, card_width: None };

    fn of(text: &mut TextFile) -> io::Result<Layout> {
        let mut sample = String::new();
        let mut position = text.start;
        while position < text.length().min(SAMPLE as u64) {
            let next = text.read_line(position, SAMPLE, &mut sample)?;
            position = if next == position { text.length() } else { next };
        }
        let is_whole = position >= text.length();
        let unpadded = sample.trim_end_matches(is_padding);
        encoding::check_controls(unpadded).map_err(io::Error::other)?;
        if unpadded.is_empty() && sample.len() >= 4 && sample.starts_with('\0') {
            return Err(io::Error::other(encoding::zero_byte_in(1)));
        }
        // Zeros may pad each card, or only the last block.
        let ways = [sample.trim_end_matches(['\x1a', '\n']), unpadded];
        let cards = ways.into_iter().filter(|way| !way.contains('\n'));
        let card_width = cards.filter_map(|way| encoding::card_width(way, is_whole)).next();
        Ok(Layout { spelling: text.spelling, card_width })
    }

    fn encode(self, record: &[u8], bytes: &mut Vec<u8>) -> io::Result<()> {
        let line = str::from_utf8(record)
            .map_or_else(|_| Cow::Owned(encoding::utf8_or_latin1(record)), Cow::Borrowed);
        let Some(width) = self.card_width else {
            self.spelling.encode(&line, bytes)?;
            return self.spelling.encode("\n", bytes);
        };
        if line.chars().count() > CARD_COLUMNS {
            return Err(io::Error::other("its records have 80 columns, and this line has more"));
        }
        self.spelling.encode(&format!("{line:width$}"), bytes)
    }
}

/// CP/M and DOS end a file with Ctrl-Z, and tapes pad the last block with zeros.
fn is_padding(character: char) -> bool {
    matches!(character, '\x1a' | '\0' | '\n')
}

/// Whether the file holds nothing but padding from this position on.
fn is_padded_from(text: &mut TextFile, mut position: u64) -> io::Result<bool> {
    while let Some((character, next)) = text.character_at(position)? {
        if !is_padding(character) {
            return Ok(false);
        }
        position = next;
    }
    Ok(true)
}

impl Disc {
    pub fn new(file: HostFile) -> Disc {
        Disc {
            file,
            text: None,
            waiting: None,
            layout: Layout::PLAIN,
            position: 0,
            passed: 0,
            index: Vec::new(),
        }
    }

    /// Gets ready to read. A file that was being written is then at its end.
    fn begin_reading(&mut self) -> io::Result<()> {
        if self.text.is_some() {
            return Ok(());
        }
        self.flush()?;
        let was_written = self.waiting.take().is_some();
        if !was_written {
            self.file.follow_name();
        }
        let mut text = TextFile::open(&self.file.handle)?;
        if was_written {
            text.spelling = self.layout.spelling;
        } else {
            self.layout = Layout::of(&mut text)?;
        }
        self.position = self.position.max(text.start);
        self.text = Some(text);
        while was_written && self.next_line()?.is_some() {}
        Ok(())
    }

    fn next_line(&mut self) -> io::Result<Option<String>> {
        let Some(text) = &mut self.text else { return Ok(None) };
        let most = self.layout.card_width.unwrap_or(usize::MAX);
        let mut line = String::new();
        let mut next = text.read_line(self.position, most, &mut line)?;
        let is_ended = line.ends_with('\n');
        line.truncate(line.len() - usize::from(is_ended));
        let unpadded = line.trim_end_matches(is_padding).len();
        let is_last = unpadded < line.len()
            || line.is_empty() && (self.layout.card_width.is_some() || !is_ended);
        if is_last && is_padded_from(text, next)? {
            if unpadded == 0 {
                return Ok(None);
            }
            line.truncate(unpadded);
            if self.layout.card_width.is_none() {
                next = text.read_line(self.position, line.chars().count(), &mut String::new())?;
            }
        }
        if self.layout.card_width.is_some() {
            line = encoding::unpadded_card(line.chars());
        }
        if self.passed == self.index.len() * INDEX_SPACING {
            self.index.push(self.position);
        }
        self.position = next;
        self.passed += 1;
        Ok(Some(line))
    }

    /// Goes back to where so many lines have been passed.
    fn return_to(&mut self, passed: usize) -> io::Result<()> {
        self.position = self.index[passed / INDEX_SPACING];
        self.passed = passed - passed % INDEX_SPACING;
        while self.passed < passed && self.next_line()?.is_some() {}
        Ok(())
    }

    /// Whether the line before the present position lacks its line end, as a file's last may.
    fn is_within_line(&mut self) -> io::Result<bool> {
        if self.passed == 0 || self.layout.card_width.is_some() {
            return Ok(false);
        }
        self.return_to(self.passed - 1)?;
        let start = self.position;
        let length = self.next_line()?.unwrap_or_default().chars().count();
        let Some(text) = &mut self.text else { return Ok(false) };
        Ok(text.read_line(start, length, &mut String::new())? == self.position)
    }

    /// Cuts the file off where it stands, and gets ready to add to it.
    fn begin_writing(&mut self) -> io::Result<()> {
        if self.waiting.is_some() {
            return Ok(());
        }
        self.file.check_writable()?;
        let mut line_end = Vec::new();
        if self.is_within_line()? {
            self.layout.encode(b"", &mut line_end)?;
            // The line is counted again, with its end, when the file is next read.
            let cut = self.position;
            self.return_to(self.passed - 1)?;
            return self.cut_at(cut, line_end);
        }
        self.cut_at(self.position, line_end)
    }

    fn cut_at(&mut self, length: u64, waiting: Vec<u8>) -> io::Result<()> {
        self.text = None;
        self.file.begin_writing(length)?;
        if length < self.file.length()? {
            copy_for_readers(&self.file.handle)?;
        }
        self.file.truncate(length)?;
        self.index.truncate(self.passed.div_ceil(INDEX_SPACING));
        self.waiting = Some(waiting);
        Ok(())
    }
}

impl Device for Disc {
    fn reopen(&mut self, file: HostFile) {
        *self = Disc::new(file);
    }

    fn read(&mut self) -> io::Result<Record> {
        self.begin_reading()?;
        match self.next_line()? {
            Some(line) if line.contains('\0') => {
                Err(io::Error::other(encoding::zero_byte_in(self.passed)))
            }
            Some(line) => Ok(Record::Data(line.into_bytes())),
            None => Ok(Record::End),
        }
    }

    fn write(&mut self, record: &[u8]) -> io::Result<()> {
        self.begin_writing()?;
        let waiting = self.waiting.get_or_insert_default();
        self.layout.encode(record, waiting)?;
        if waiting.len() >= BUFFER { self.flush() } else { Ok(()) }
    }

    fn write_mark(&mut self) -> io::Result<()> {
        self.begin_writing()?;
        self.flush()
    }

    fn backspace(&mut self) -> io::Result<Record> {
        self.begin_reading()?;
        let Some(last) = self.passed.checked_sub(1) else { return Ok(Record::End) };
        self.return_to(last)?;
        let start = self.position;
        let line = self.next_line()?.unwrap_or_default();
        self.position = start;
        self.passed = last;
        Ok(Record::Data(line.into_bytes()))
    }

    fn rewind(&mut self) -> io::Result<()> {
        self.flush()?;
        self.text = None;
        self.waiting = None;
        self.layout = Layout::PLAIN;
        self.position = 0;
        self.passed = 0;
        self.index.clear();
        Ok(())
    }

    fn flush(&mut self) -> io::Result<()> {
        let Some(waiting) = &mut self.waiting else { return Ok(()) };
        self.file.append(&std::mem::take(waiting))
    }

    fn records_passed(&self) -> usize {
        self.passed
    }
}
