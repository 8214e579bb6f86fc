//! One pass over a whole tape: for `dump tape`, and for a tape that is named as a deck.

use super::blocking::Straddling;
use super::code::{Code, NotText};
use super::container::{Block, Container, Contents, Medium};
use super::joining::join_blocks;
use super::labels::Reel;
use super::misread;
use crate::units::encoding::{Decoded, Encoding, SAMPLE, bcd};
use std::io::{self, Cursor, Read, Seek};

/// A block, or a file mark.
pub struct TapeRecord {
    /// The byte of the host's file at which it begins.
    pub start: u64,
    /// A mark has none.
    pub length: usize,
    pub encoding: Encoding,
    /// An error of the kind `InvalidInput` is a binary block, and any other a bad one.
    pub cards: io::Result<Vec<String>>,
    is_label: bool,
}

impl TapeRecord {
    pub fn is_mark(&self) -> bool {
        self.length == 0 && self.cards.is_ok()
    }
}

/// The records of a tape, in order. An error is damage, beyond which nothing can be found.
pub struct Survey<M> {
    file: M,
    reel: Reel,
    given: Option<Encoding>,
    /// `None` after damage.
    position: Option<u64>,
    code: Option<Code>,
    /// The part of a card that the last block ended with, if cards straddle.
    unfinished: Vec<u8>,
    /// Whether blocks that share a line are taken as one.
    joins: bool,
}

impl<M: Read + Seek> Survey<M> {
    pub fn of(mut file: M, given: Option<Encoding>) -> io::Result<Survey<M>> {
        let reel = Reel::of(&mut file)?;
        if reel.container == Container::P7b && !is_p7b(&mut file) {
            return Err(io::Error::other(
                "it is a tape in neither SIMH's format, nor AWS, nor P7B",
            ));
        }
        Ok(Survey {
            file,
            reel,
            given,
            position: Some(0),
            code: None,
            unfinished: Vec::new(),
            joins: false,
        })
    }

    pub fn container(&self) -> &'static str {
        self.reel.container.name()
    }

    /// The cards that end in a block, of a file whose cards straddle.
    fn finished_cards(
        &mut self,
        code: Code,
        Straddling { size, width }: Straddling,
        block: &[u8],
    ) -> Result<Vec<String>, NotText> {
        if block.len() != size && self.unfinished.is_empty() {
            return code.cards(block);
        }
        let mut bytes = [&std::mem::take(&mut self.unfinished), block].concat();
        if block.len() == size {
            self.unfinished = bytes.split_off(bytes.len() - bytes.len() % width);
        }
        code.straddling_cards(&bytes)
    }

    fn record_at(&mut self, position: u64) -> io::Result<Option<TapeRecord>> {
        let container = self.reel.container;
        let block = container.next(&mut self.file, position)?;
        let is_label = block.contents.is_record() && self.reel.is_label(&mut self.file, &block);
        let Block { contents, start, mut end } = block;
        let guess = || Code::guess(self.reel, &mut self.file, start, self.given);
        let code = *self.code.get_or_insert_with(guess);
        let (length, cards) = match contents {
            // Data may follow a label with no mark between.
            Contents::Data(bytes) if is_label => {
                self.code = None;
                (bytes.len(), Ok(vec![code.encoding.text(&bytes)]))
            }
            Contents::Data(mut bytes) => {
                if self.joins {
                    end = join_blocks(container, &mut self.file, code, &mut bytes, end)?;
                }
                let cards = match code.straddling() {
                    Some(straddling) if !self.joins => {
                        self.finished_cards(code, straddling, &bytes)
                    }
                    _ => code.cards(&bytes),
                };
                (bytes.len(), cards.map_err(|why| NotText::error(why, start)))
            }
            Contents::Misread(bytes) => (bytes.len(), Err(misread(start))),
            Contents::Mark => {
                self.code = None;
                self.unfinished.clear();
                (0, Ok(Vec::new()))
            }
            Contents::End => return Ok(None),
        };
        self.position = Some(end);
        Ok(Some(TapeRecord { start, length, encoding: code.encoding, cards, is_label }))
    }
}

impl<M: Read + Seek> Iterator for Survey<M> {
    type Item = io::Result<TapeRecord>;

    fn next(&mut self) -> Option<io::Result<TapeRecord>> {
        let position = self.position.take()?;
        self.record_at(position).transpose()
    }
}

/// P7B has nothing to mark it, and any bytes can be read so. But in a real one most blocks are a
/// word or more long, and keep to one parity or have no parity track.
fn is_p7b(file: &mut dyn Medium) -> bool {
    let mut position = 0;
    let mut blocks = 0;
    let mut plausible = 0;
    while position < SAMPLE as u64
        && let Ok(block) = Container::P7b.next(file, position)
        && block.contents != Contents::End
    {
        blocks += 1;
        plausible += usize::from(match &block.contents {
            Contents::Data(frames) => frames.len() >= bcd::WORD && bcd::could_be(frames),
            _ => true,
        });
        position = block.end;
    }
    plausible * 2 > blocks
}

/// The cards of a deck that is the image of a tape, or `None` if it is not one. They are those of
/// all its files, up to the two marks together that end a tape.
pub fn decode_tape(bytes: &[u8], given: Option<Encoding>) -> Option<Result<Decoded, String>> {
    let mut survey = Survey::of(Cursor::new(bytes), given).ok()?;
    survey.joins = true;
    let is_aws = survey.reel.container == Container::Aws;
    // Zeros read as file marks, so it takes a whole block to show that this is a tape.
    let mut records =
        survey.skip_while(|record| record.as_ref().is_ok_and(TapeRecord::is_mark)).peekable();
    let mut decoded = match records.peek()? {
        Ok(first) => Decoded::empty(first.encoding),
        Err(why) => return is_aws.then(|| Err(why.to_string())),
    };
    let mut marks = 0;
    for record in records {
        match record {
            Ok(record) if record.is_mark() => marks += 1,
            // Between labels, two marks are only an empty file.
            Ok(record) if record.is_label => marks = 0,
            _ if marks >= 2 => {
                decoded.passed_over =
                    Some("what follows the two file marks that end the tape".into());
                break;
            }
            record => {
                marks = 0;
                if let Err(why) = record.and_then(|record| decoded.add_cards(record.cards)) {
                    return Some(Err(why.to_string()));
                }
            }
        }
    }
    Some(Ok(decoded))
}
