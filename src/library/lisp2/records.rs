//! Moving a file's one record between memory and its device (Weissman, section 2.3.3), and the
//! words of binary files (2.2.8).

use super::connection::{Framing, Port};
use super::description::{Form, Medium};
use super::devices::{WORD_BYTES, word_bytes, words};
use super::file::{File, Phase, Status};
use super::variables::{Control, Direction};
use crate::error::{Code, Result, counted};
use crate::executor::Machine;
use crate::memory::{Number, Value};
use crate::units::{Lu, Record, utf8_or_latin1};

impl File {
    /// Clears the record in memory.
    pub fn discard(&self, m: &mut Machine, phase: Phase) -> Result<()> {
        self.update(|progress| (progress.phase, progress.words) = (phase, 0));
        self.set_count(m, Control::Sumline, 1);
        let buffer = self.buffer(m)?;
        match self.form {
            Form::Symbolic => m.memory.set_string(buffer, ""),
            Form::Binary => {
                (0..self.lines).for_each(|word| m.memory.set_element(buffer, word, Value::ZERO))
            }
        }
        Ok(())
    }

    /// The record in memory, as its device holds it; `None` if it is empty.
    pub fn image(&self, m: &Machine) -> Result<Option<Vec<u8>>> {
        let buffer = self.buffer(m)?;
        if self.form == Form::Binary {
            let filled = match self.phase() {
                Phase::Reading { lines } => lines,
                Phase::Writing => self.progress().words,
                _ => 0,
            };
            let words = (0..filled).map(|word| word_bytes(m, m.memory.element(buffer, word)));
            return Ok(Some(words.collect::<Result<Vec<_>>>()?.concat()).filter(|_| filled > 0));
        }
        let characters: Vec<char> = m.memory.chars(m.memory.characters(buffer)).collect();
        let lines = characters.chunks(self.width).map(|line| {
            let padded = line.iter().chain(std::iter::repeat(&' ')).take(self.width);
            padded.collect::<String>()
        });
        let text = match self.connection.framing {
            Framing::Tape => lines.collect(),
            _ => Vec::from_iter(lines.map(|line| line.trim_end_matches(' ').to_owned())).join("\n"),
        };
        Ok((!characters.is_empty()).then(|| text.into_bytes()))
    }

    /// Makes these bytes the record in memory, to be read.
    pub fn fill(&self, m: &mut Machine, bytes: &[u8]) -> Result<()> {
        let buffer = self.buffer(m)?;
        let lines = if self.form == Form::Binary {
            let words = words(bytes)?;
            self.check_fit(words.len(), "word")?;
            for (index, &word) in words.iter().enumerate() {
                let word = m.memory.allocate_number(Number::Logical(word))?;
                m.memory.set_element(buffer, index, word);
            }
            words.len()
        } else {
            let text = self.card_images(utf8_or_latin1(bytes))?;
            let lines = text.chars().count().div_ceil(self.width);
            self.check_fit(lines, "line")?;
            m.memory.set_string(buffer, &text);
            lines
        };
        self.update(|progress| progress.phase = Phase::Reading { lines: lines.max(1) });
        Ok(())
    }

    /// A record's lines side by side, each of the full width.
    fn card_images(&self, record: String) -> Result<String> {
        if self.connection.framing == Framing::Tape {
            return Ok(record);
        }
        let mut images = String::new();
        for line in record.split('\n').map(|line| line.trim_end_matches(' ')) {
            let (length, width) = (line.chars().count(), self.width);
            let blanks = width.checked_sub(length).ok_or_else(|| {
                let why =
                    format!("{} has a line of {length} columns; IMAXCOL is {width}", self.name);
                Code::Unit.error(why).help(format!(
                    "open it with (HORIZONTAL 1 {} {})",
                    length + 2,
                    length + 1
                ))
            })?;
            images.extend(line.chars().chain(std::iter::repeat_n(' ', blanks)));
        }
        Ok(images)
    }

    fn check_fit(&self, count: usize, noun: &str) -> Result<()> {
        if count <= self.lines {
            return Ok(());
        }
        let (name, found) = (&self.name, counted(count, noun));
        let why = format!("{name} has a record of {found}; IRECORD is {}", self.lines);
        Err(Code::Unit.error(why).help(format!("open it with (RECORD . {count})")))
    }

    /// The next record of the device.
    pub fn next_record(&self, m: &mut Machine) -> Result<Record> {
        let record = match self.connection.port {
            Port::Teletype => self.next_teletype_line(m)?,
            _ => self.connection.read(m)?,
        };
        if record != Record::End {
            self.count_sectors(m, 1);
        }
        Ok(record)
    }

    /// A card that is too long for a line goes on in the next, as it would on a Teletype.
    fn next_teletype_line(&self, m: &mut Machine) -> Result<Record> {
        let card = m.io.card_buffer(Lu::READER);
        if card.next >= card.characters.len() && !m.io.next_card(Lu::READER)? {
            return Ok(Record::End);
        }
        let card = m.io.card_buffer(Lu::READER);
        let rest = &card.characters[card.next..];
        let line: String = rest.iter().take(self.width).filter(|&&next| next != '\n').collect();
        // A card that just fills a line runs on into the next card, as PRINATOM split it.
        let is_whole =
            card.next == 0 && rest.iter().skip(self.width).all(|next| next.is_whitespace());
        card.next = if is_whole { rest.len() } else { card.next + rest.len().min(self.width) };
        Ok(Record::Data(line.into_bytes()))
    }

    pub fn count_sectors(&self, m: &mut Machine, change: isize) {
        let sector = self.get(m, Control::Sector).as_small().unwrap_or_default().max(0) as usize;
        self.set_count(m, Control::Sector, sector.saturating_add_signed(change));
    }

    /// Loads the next record, and says whether there was one.
    fn load(&self, m: &mut Machine) -> Result<bool> {
        self.discard(m, Phase::Idle)?;
        if let Some((line, column)) = self.interrupted.take() {
            self.set_count(m, Control::Curcol, column);
            return self.fill(m, &line).map(|()| true);
        }
        match self.next_record(m)? {
            Record::Data(bytes) => {
                self.fill(m, &bytes)?;
                self.set_count(m, Control::Size, bytes.len().div_ceil(WORD_BYTES));
                return self.call(m, Control::Move).map(|()| true);
            }
            Record::End if self.connection.framing == Framing::Tape => {
                self.update(|progress| progress.is_locked = true);
                self.set_status(m, Status::EndOfMedium);
            }
            Record::Mark | Record::End => self.set_status(m, Status::EndOfFile),
        }
        Ok(false)
    }

    /// Undoes a load that met a mark or the end, so that the next meets it again.
    pub fn unread_end(&self, m: &mut Machine) -> Result<()> {
        if self.progress().is_locked {
            self.update(|progress| progress.is_locked = false);
        } else if self.connection.framing == Framing::Tape {
            self.connection.backspace()?;
            self.count_sectors(m, -1);
        }
        Ok(())
    }

    /// Writes out the record, if anything has been put in it.
    pub fn dump(&self, m: &mut Machine) -> Result<()> {
        if self.phase() != Phase::Writing {
            return Ok(());
        }
        // A function that prints must not be called again for the same record.
        self.update(|progress| progress.phase = Phase::Idle);
        let edited = self.call(m, Control::Move);
        self.update(|progress| progress.phase = Phase::Writing);
        let image = edited.and_then(|()| self.image(m))?;
        self.discard(m, Phase::Idle)?;
        if let Some(bytes) = image {
            self.connection.write(m, &bytes)?;
            self.update(|progress| progress.is_written = true);
            self.set_count(m, Control::Size, bytes.len().div_ceil(WORD_BYTES));
            self.count_sectors(m, 1);
        }
        Ok(())
    }

    /// Sees that a record is in memory to be read, and says whether one is.
    pub fn begin_reading(&self, m: &mut Machine) -> Result<bool> {
        match self.phase() {
            Phase::Reading { .. } if !self.is_stale(m) => return Ok(true),
            Phase::Reading { .. } | Phase::Writing => {
                self.dump(m)?;
                self.return_carriage(m)?;
            }
            Phase::Idle | Phase::Spent => {}
        }
        if self.progress().is_locked {
            self.set_status(m, Status::EndOfMedium);
            self.call(m, Control::Key)?;
        }
        Ok(!self.progress().is_locked && self.load(m)?)
    }

    /// Whether the line in memory is from the data cards of an earlier packet.
    fn is_stale(&self, m: &mut Machine) -> bool {
        matches!(self.connection.port, Port::Teletype)
            && m.io.card_buffer(Lu::READER).characters.is_empty()
    }

    /// Makes the record one to be written. A disc or a tape is written from where reading stopped.
    pub fn begin_writing(&self, m: &mut Machine) -> Result<()> {
        match self.phase() {
            Phase::Writing => return Ok(()),
            Phase::Reading { .. } if self.is_positionable() => self.cut_at_cursor(m)?,
            Phase::Reading { .. } if self.form == Form::Symbolic => {
                let column = self.count(m, Control::Curcol)?;
                self.interrupted.replace(self.image(m)?.map(|line| (line, column)));
                self.discard(m, Phase::Idle)?;
                self.return_carriage(m)?;
            }
            Phase::Reading { .. } => {
                let why = format!("{} cannot be written in the middle of a record", self.name);
                return Err(Code::Unit.error(why).help("read the rest of the record first"));
            }
            Phase::Idle | Phase::Spent => {}
        }
        self.update(|progress| progress.phase = Phase::Writing);
        Ok(())
    }

    pub fn is_positionable(&self) -> bool {
        matches!(self.medium, Medium::Disc | Medium::Tape)
            && matches!(self.connection.port, Port::Unit(_))
    }

    /// Backs the device over the record in memory, and keeps only what has been read of that.
    fn cut_at_cursor(&self, m: &mut Machine) -> Result<()> {
        let (buffer, line) = (self.buffer(m)?, self.count(m, Control::Sumline)?);
        if self.form == Form::Symbolic {
            let kept =
                (line - 1) * self.width + self.width.min(self.count(m, Control::Curcol)? - 1);
            let text: String = m.memory.chars(m.memory.characters(buffer)).take(kept).collect();
            m.memory.set_string(buffer, &text);
        }
        self.update(|progress| progress.words = line - 1);
        self.count_sectors(m, -1);
        self.connection.backspace().map(drop)
    }

    /// Goes to the next line of the record, or from its last line to the next record.
    pub fn next_line(&self, m: &mut Machine) -> Result<()> {
        let line = self.count(m, Control::Sumline)?;
        let last = if let Phase::Reading { lines } = self.phase() { lines } else { self.lines };
        if line < last {
            self.set_count(m, Control::Sumline, line + 1);
        } else if self.phase() == Phase::Writing {
            self.dump(m)?;
        } else {
            self.discard(m, Phase::Spent)?;
        }
        self.set_status(m, if line < last { Status::EndOfLine } else { Status::EndOfRecord });
        Ok(())
    }
}

pub fn endinr(m: &mut Machine) -> Result<Value> {
    let file = File::selected(m, Direction::In)?;
    if file.phase() != Phase::Spent || file.begin_reading(m)? {
        file.dump(m)?;
        file.discard(m, Phase::Idle)?;
        file.return_carriage(m)?;
        file.set_status(m, Status::EndOfRecord);
        file.begin_reading(m)?;
    }
    Ok(Value::NIL)
}

pub fn endoutr(m: &mut Machine) -> Result<Value> {
    let file = File::selected(m, Direction::Out)?;
    file.dump(m)?;
    file.return_carriage(m)?;
    file.set_status(m, Status::EndOfRecord);
    Ok(Value::NIL)
}

pub fn readword(m: &mut Machine) -> Result<Value> {
    let file = File::selected_as(m, Direction::In, Form::Binary)?;
    if !file.begin_reading(m)? {
        return Ok(Value::NIL);
    }
    let word = m.memory.element(file.buffer(m)?, file.count(m, Control::Sumline)? - 1);
    m.memory.keep(word)?;
    file.next_line(m).map(|()| word)
}

pub fn printword(m: &mut Machine, word: Value) -> Result<Value> {
    let file = File::selected_as(m, Direction::Out, Form::Binary)?;
    word_bytes(m, word)?;
    file.begin_writing(m)?;
    let (buffer, index) = (file.buffer(m)?, file.count(m, Control::Sumline)? - 1);
    m.memory.set_element(buffer, index, word);
    file.update(|progress| progress.words = progress.words.max(index + 1));
    file.next_line(m).map(|()| word)
}
