//! A magnetic tape, kept in a file of the host.
//!
//! A tape holds *blocks* and file marks. We write one record to a block, but a surviving tape may
//! have many cards in each, in BCD or EBCDIC. `read` gives the cards one at a time, as a disc file
//! would; `read_block` is for what moves the tape, or wants its bytes. Whatever reads text
//! passes over the tape's labels, and whatever only moves the tape counts them as any other block.

mod blocking;
mod code;
mod container;
mod joining;
mod labels;
mod survey;

pub use survey::{Survey, TapeRecord, decode_tape};

use super::devices::BUFFER;
use super::encoding::{CARD_COLUMNS, utf8_or_latin1};
use super::volume::HostFile;
use super::{Device, Record, Transfer};
use code::{Code, NotText};
use container::{Block, Container, Contents, MAX_BLOCK, simh};
use labels::Reel;
use std::io::{self, ErrorKind};

pub struct Tape {
    file: HostFile,
    /// Known once the tape has been used.
    reel: Option<Reel>,
    /// The byte of the file at which the next block is read or written.
    position: u64,
    /// The records that have been passed, not counting marks.
    passed: usize,
    /// That of the file which is being read, once cards have been read from it.
    code: Option<Code>,
    /// The block before `position`, while its cards are being read.
    current: Option<CurrentBlock>,
    /// Where the last cards that were read end. If cards straddle, one is known to begin there.
    end_of_cards: Option<u64>,
    /// While the tape is being written, the bytes before `position` that have still to go out.
    waiting: Option<Vec<u8>>,
}

struct CurrentBlock {
    start: u64,
    cards: Vec<String>,
    /// How many have been read: at least one.
    read: usize,
}

fn misread(start: u64) -> io::Error {
    let why = format!("the record at byte {start} is marked as misread");
    io::Error::new(ErrorKind::InvalidData, why)
}

impl NotText {
    fn error(self, start: u64) -> io::Error {
        let (kind, why) = match self {
            NotText::Binary => (ErrorKind::InvalidInput, "is binary and not text"),
            NotText::ParityError => (ErrorKind::InvalidData, "has a parity error"),
        };
        io::Error::new(kind, format!("the record at byte {start} {why}"))
    }
}

impl Tape {
    pub fn new(file: HostFile) -> Tape {
        Tape {
            file,
            reel: None,
            position: 0,
            passed: 0,
            code: None,
            current: None,
            end_of_cards: None,
            waiting: None,
        }
    }

    fn reel(&mut self) -> io::Result<Reel> {
        let reel = self.reel.map_or_else(|| Reel::of(&mut self.file), Ok)?;
        Ok(*self.reel.insert(reel))
    }

    fn container(&mut self) -> io::Result<Container> {
        Ok(self.reel()?.container)
    }

    fn begin_reading(&mut self) -> io::Result<Container> {
        self.flush()?;
        self.waiting = None;
        self.current = None;
        self.container()
    }

    fn next_block(&mut self) -> io::Result<Block> {
        let block = self.begin_reading()?.next(&mut self.file, self.position)?;
        self.position = block.end;
        self.code.take_if(|_| block.contents == Contents::Mark);
        Ok(block)
    }

    fn previous_block(&mut self) -> io::Result<Block> {
        let block = self.begin_reading()?.previous(&mut self.file, self.position)?;
        self.position = block.start;
        self.code.take_if(|_| block.contents == Contents::Mark);
        Ok(block)
    }

    /// The next block or mark that has nothing to do with labels.
    fn next_unlabelled(&mut self) -> io::Result<Block> {
        loop {
            let block = self.next_block()?;
            if !self.reel()?.is_label(&mut self.file, &block) {
                self.passed += usize::from(block.contents.is_record());
                return Ok(block);
            }
            self.code = None;
        }
    }

    /// Goes back over any labels, and says whether data lie before them. It does not go back over the
    /// tape's first labels, which a write would then destroy.
    fn back_over_labels(&mut self) -> io::Result<bool> {
        let reel = self.reel()?;
        if !reel.is_labelled {
            return Ok(true);
        }
        self.begin_reading()?;
        let mut position = self.position;
        loop {
            let block = reel.container.previous(&mut self.file, position)?;
            if block.contents == Contents::End {
                return Ok(false);
            }
            if !reel.is_label(&mut self.file, &block) {
                self.position = position;
                return Ok(true);
            }
            position = block.start;
        }
    }

    /// The code of the file that holds the block at `start`.
    fn code_at(&mut self, start: u64) -> io::Result<Code> {
        let reel = self.reel()?;
        let given = self.file.handle.given_encoding();
        Ok(*self.code.get_or_insert_with(|| Code::guess(reel, &mut self.file, start, given)))
    }

    /// Ends the tape where it stands. Within a block, the cards that have been read are kept.
    fn begin_writing(&mut self) -> io::Result<()> {
        if self.waiting.is_some() {
            return Ok(());
        }
        let refusal = match self.container()? {
            Container::Simh => None,
            Container::P7b => Some("a P7B tape can only be read"),
            Container::Aws => Some("an AWS tape can only be read"),
        };
        if let Some(why) = refusal {
            return Err(io::Error::new(ErrorKind::Unsupported, why));
        }
        self.file.check_writable()?;
        let mut kept = Vec::new();
        // A new record must not seem to finish a card that straddles.
        let straddles = self.code.is_some_and(|code| code.straddling().is_some());
        if let Some(mut block) = self.current.take()
            && (block.read < block.cards.len() || straddles)
        {
            self.position = block.start;
            block.cards.truncate(block.read);
            kept = block.cards;
        }
        self.file.truncate(self.position)?;
        self.waiting = Some(Vec::new());
        self.end_of_cards = None;
        if self.position == 0 {
            self.reel = Some(Reel { container: Container::Simh, is_labelled: false });
        }
        self.code.take_if(|_| self.position == 0 && kept.is_empty());
        kept.iter().try_for_each(|card| self.append_record(card.as_bytes()))
    }

    /// What is added to a file that has been read is in that file's code.
    fn append_record(&mut self, record: &[u8]) -> io::Result<()> {
        let code = self.code.filter(|code| code.encoding != super::Encoding::Utf8);
        let encoded = code.map(|code| code.encode(&utf8_or_latin1(record))).transpose()?;
        // A block of no bytes would read back as a mark.
        let block = Some(encoded.as_deref().unwrap_or(record)).filter(|block| !block.is_empty());
        let block = block.unwrap_or(b" ");
        let length = u32::try_from(block.len()).ok().filter(|&length| length <= MAX_BLOCK);
        let length = length
            .ok_or_else(|| io::Error::other("a tape record holds less than 16 MiB"))?
            .to_le_bytes();
        self.append(&[&length, block, &[0][..block.len() % 2], &length])
    }

    fn append(&mut self, parts: &[&[u8]]) -> io::Result<()> {
        let waiting = self.waiting.get_or_insert_default();
        for part in parts {
            waiting.extend_from_slice(part);
            self.position += part.len() as u64;
        }
        if waiting.len() >= BUFFER { self.flush() } else { Ok(()) }
    }
}

impl Device for Tape {
    fn read(&mut self) -> io::Result<Record> {
        if let Some(block) = self.current.as_mut().filter(|block| block.read < block.cards.len()) {
            block.read += 1;
            self.passed += 1;
            return Ok(Record::Data(block.cards[block.read - 1].clone().into()));
        }
        let Block { contents, start, .. } = self.next_unlabelled()?;
        match contents {
            Contents::Data(bytes) => {
                let block = self.cards(start, bytes)?;
                let first = block.cards.get(block.read).cloned().unwrap_or_default();
                self.current = Some(CurrentBlock { read: block.read + 1, ..block });
                Ok(Record::Data(first.into()))
            }
            Contents::Misread(_) => Err(misread(start)),
            Contents::Mark => Ok(Record::Mark),
            Contents::End => Ok(Record::End),
        }
    }

    fn read_block(&mut self, transfer: Transfer) -> io::Result<Record> {
        let Block { contents, start, .. } = if transfer == Transfer::Text {
            self.next_unlabelled()?
        } else {
            let block = self.next_block()?;
            self.passed += usize::from(block.contents.is_record());
            block
        };
        match (contents, transfer) {
            (Contents::Data(bytes), Transfer::Text) => {
                let code = self.code_at(start)?;
                if code.is_plain() {
                    return Ok(Record::Data(code.encoding.text(&bytes).replace('\0', " ").into()));
                }
                let cards = if code.straddling().is_some() {
                    let block = self.cards(start, bytes)?;
                    block.cards.into_iter().skip(block.read).collect()
                } else {
                    code.cards(&bytes).map_err(|why| why.error(start))?
                };
                let full_width = |card: &String| format!("{card:CARD_COLUMNS$}");
                Ok(Record::Data(cards.iter().map(full_width).collect::<String>().into()))
            }
            (Contents::Data(bytes), _) | (Contents::Misread(bytes), Transfer::Skip) => {
                Ok(Record::Data(bytes))
            }
            (Contents::Misread(_), _) => Err(misread(start)),
            (Contents::Mark, _) => Ok(Record::Mark),
            (Contents::End, _) => Ok(Record::End),
        }
    }

    fn write(&mut self, record: &[u8]) -> io::Result<()> {
        self.begin_writing()?;
        self.append_record(record)?;
        self.passed += 1;
        Ok(())
    }

    fn write_mark(&mut self) -> io::Result<()> {
        self.begin_writing()?;
        self.code = None;
        self.append(&[&simh::MARK.to_le_bytes()])
    }

    fn write_end(&mut self) -> io::Result<()> {
        self.begin_writing()
    }

    fn backspace(&mut self) -> io::Result<Record> {
        if self.current.is_none() {
            if !self.back_over_labels()? {
                return Ok(Record::End);
            }
            let end = self.position;
            let passed = self.passed;
            let record = self.backspace_block()?;
            if !matches!(record, Record::Data(_)) {
                return Ok(record);
            }
            // The block is read again, to find its last card. One that has none is passed whole.
            let start = self.position;
            self.return_to_first_joined()?;
            if self.read().is_err() || self.position > end {
                self.position = start;
                self.current = None;
                self.passed = passed.saturating_sub(1);
                return Ok(record);
            }
            self.current.iter_mut().for_each(|block| block.read = block.cards.len().max(1));
            self.passed = passed;
        }
        let Some(block) = &mut self.current else { return Ok(Record::End) };
        block.read -= 1;
        self.passed = self.passed.saturating_sub(1);
        let card = block.cards.get(block.read).cloned().unwrap_or_default();
        if block.read == 0 {
            self.position = block.start;
            self.current = None;
        }
        Ok(Record::Data(card.into()))
    }

    fn backspace_block(&mut self) -> io::Result<Record> {
        let cards_read = self.current.as_ref().map_or(1, |block| block.read);
        match self.previous_block()?.contents {
            Contents::Data(bytes) | Contents::Misread(bytes) => {
                self.passed = self.passed.saturating_sub(cards_read);
                Ok(Record::Data(bytes))
            }
            Contents::Mark => Ok(Record::Mark),
            Contents::End => Ok(Record::End),
        }
    }

    fn rewind(&mut self) -> io::Result<()> {
        self.begin_reading()?;
        self.position = 0;
        self.passed = 0;
        self.code = None;
        Ok(())
    }

    fn records_passed(&self) -> usize {
        self.passed
    }

    fn flush(&mut self) -> io::Result<()> {
        let Some(waiting) = self.waiting.as_mut().map(std::mem::take) else { return Ok(()) };
        self.file.append(&waiting).inspect_err(|_| self.position -= waiting.len() as u64)
    }
}
