//! Moving a file's one record between memory and its device (Weissman, section 2.3.3), and the
//! words of binary files (2.2.8).

use super::connection::{Framing, Port};
use super::description::{Form, Medium};
use super::devices::{WORD_BYTES, word_bytes, words};
use super::file::{File, Status};
use super::progress::{BufferState, Source};
use super::variables::{Control, Direction};
use crate::error::{Code, Result, counted};
use crate::executor::Machine;
use crate::memory::{Number, Value};
use crate::units::{Record, Transfer, utf8_or_latin1};

impl Form {
    pub fn transfer(self) -> Transfer {
        match self {
            Form::Symbolic => Transfer::Text,
            Form::Binary => Transfer::Bytes,
        }
    }
}

impl File {
    /// Clears the record in memory.
    pub fn discard(&self, m: &mut Machine, buffer_state: BufferState) -> Result<()> {
        self.update(|state| {
            state.buffer_state = buffer_state;
            state.words = 0;
        });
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
    pub fn record_bytes(&self, m: &Machine) -> Result<Option<Vec<u8>>> {
        let buffer = self.buffer(m)?;
        if self.form == Form::Binary {
            let filled = match self.buffer_state() {
                BufferState::Reading { lines } => lines,
                BufferState::Writing => self.state().words,
                _ => 0,
            };
            let words = (0..filled).map(|word| word_bytes(m, m.memory.element(buffer, word)));
            let bytes = words.collect::<Result<Vec<_>>>()?.concat();
            return Ok((filled > 0).then_some(bytes));
        }
        let length = m.memory.characters(buffer).length as usize;
        let mut text = String::with_capacity(length + self.lines);
        for index in 0..length.div_ceil(self.width) {
            if index > 0 && self.connection.framing != Framing::Tape {
                text.push('\n');
            }
            let start = text.len();
            let end = (index + 1) * self.width;
            m.memory.push_characters(buffer, end - self.width..end, &mut text);
            text.extend(std::iter::repeat_n(' ', end.saturating_sub(length)));
            if let Some(whole) = self.whole_line(index, &text[start..]) {
                text.replace_range(start.., &whole);
            }
            if self.connection.framing != Framing::Tape {
                text.truncate(start + text[start..].trim_end_matches(' ').len());
            }
        }
        Ok((length > 0).then(|| text.into_bytes()))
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
            let text = self.card_images(utf8_or_latin1(bytes));
            let lines = text.chars().count().div_ceil(self.width);
            self.check_fit(lines, "line")?;
            m.memory.set_string(buffer, &text);
            lines
        };
        self.update(|state| state.buffer_state = BufferState::Reading { lines: lines.max(1) });
        Ok(())
    }

    /// A record's lines side by side, each of the full width.
    fn card_images(&self, record: String) -> String {
        if self.connection.framing == Framing::Tape {
            return record;
        }
        let blanks = " ".repeat(self.width);
        let mut images = String::with_capacity(self.width * self.lines);
        for line in record.split('\n') {
            let mut length = line.chars().count();
            if length <= self.width {
                images.push_str(line);
            } else {
                images.extend(line.chars().take(self.width));
                length = self.width;
            }
            images.push_str(&blanks[length..]);
        }
        images
    }

    fn check_fit(&self, count: usize, noun: &str) -> Result<()> {
        if count <= self.lines {
            return Ok(());
        }
        let found = counted(count, noun);
        let why = format!("{} has a record of {found}; IRECORD is {}", self.name, self.lines);
        let excess = self.line_start(self.lines).map(|start| start.place(self.width));
        Err(Code::Unit.error(why).in_data(excess).help(format!("open it with (RECORD . {count})")))
    }

    /// The next record of the device.
    pub fn next_record(&self, m: &mut Machine) -> Result<Record> {
        let record = match self.connection.port {
            Port::Teletype => self.next_teletype_line(m)?,
            _ => self.read_record(m)?,
        };
        if record != Record::End {
            self.count_sectors(m, 1);
        }
        Ok(record)
    }

    fn read_record(&self, m: &Machine) -> Result<Record> {
        let record = self.connection.read(m, self.form.transfer())?;
        if let (Record::Data(bytes), Form::Symbolic) = (&record, self.form) {
            self.note_record(m, utf8_or_latin1(bytes));
        }
        Ok(record)
    }

    /// A card that is too long for a line goes on in the next, as it would on a Teletype.
    fn next_teletype_line(&self, m: &mut Machine) -> Result<Record> {
        m.io.interrupts.check()?;
        let reader = &m.io.reader;
        let is_spent = reader.card().first().is_none();
        if is_spent && !reader.next_card()? {
            return Ok(Record::End);
        }
        let mut card = reader.card();
        self.set_source(card.location().map_or(Source::None, Source::SideBySide));
        let line: String = card.rest().chars().take(self.width).collect();
        // A card that just fills a line runs on into the next card, as PRINATOM split it.
        let is_whole = card.passed == 0 && card.rest()[line.len()..].trim().is_empty();
        if is_whole || line.chars().count() < self.width {
            card.skip();
        } else {
            card.pass(line.len());
        }
        Ok(Record::Data(line.into_bytes()))
    }

    pub fn count_sectors(&self, m: &mut Machine, change: isize) {
        let sector = self.get(m, Control::Sector).as_small().unwrap_or_default().max(0) as usize;
        self.set_count(m, Control::Sector, sector.saturating_add_signed(change));
    }

    /// Loads the next record, and says whether there was one.
    fn load(&self, m: &mut Machine) -> Result<bool> {
        self.discard(m, BufferState::Idle)?;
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
                self.update(|state| state.is_locked = true);
                self.set_status(m, Status::EndOfMedium);
            }
            Record::Mark | Record::End => self.set_status(m, Status::EndOfFile),
        }
        Ok(false)
    }

    /// Undoes a load that met a mark or the end, so that the next meets it again.
    pub fn unread_end(&self, m: &mut Machine) -> Result<()> {
        if self.state().is_locked {
            self.update(|state| state.is_locked = false);
        } else if self.connection.framing == Framing::Tape {
            self.connection.backspace()?;
            self.count_sectors(m, -1);
        }
        Ok(())
    }

    /// Writes out the record, if anything has been put in it.
    pub fn dump(&self, m: &mut Machine) -> Result<()> {
        if self.buffer_state() != BufferState::Writing {
            return Ok(());
        }
        // A function that prints must not be called again for the same record.
        self.update(|state| state.buffer_state = BufferState::Idle);
        let edited = self.call(m, Control::Move);
        self.update(|state| state.buffer_state = BufferState::Writing);
        let image = edited.and_then(|()| self.record_bytes(m))?;
        self.discard(m, BufferState::Idle)?;
        if self.is_positionable() {
            self.set_source(Source::None);
        }
        if let Some(bytes) = image {
            self.connection.write(m, &bytes)?;
            self.set_count(m, Control::Size, bytes.len().div_ceil(WORD_BYTES));
            self.count_sectors(m, 1);
        }
        Ok(())
    }

    /// Sees that a record is in memory to be read, and says whether one is.
    #[inline]
    pub fn begin_reading(&self, m: &mut Machine) -> Result<bool> {
        match self.buffer_state() {
            BufferState::Reading { .. } if !self.is_stale(m) => return Ok(true),
            BufferState::Reading { .. } | BufferState::Writing => {
                self.dump(m)?;
                self.return_carriage(m)?;
            }
            BufferState::Idle | BufferState::Spent => {}
        }
        if self.state().is_locked {
            self.set_status(m, Status::EndOfMedium);
            self.call(m, Control::Key)?;
        }
        Ok(!self.state().is_locked && self.load(m)?)
    }

    /// Whether the line in memory is from the data cards of an earlier packet.
    fn is_stale(&self, m: &mut Machine) -> bool {
        matches!(self.connection.port, Port::Teletype) && m.io.reader.card().line.is_none()
    }

    /// Makes the record one to be written. A disc or a tape is written from where reading stopped.
    pub fn begin_writing(&self, m: &mut Machine) -> Result<()> {
        match self.buffer_state() {
            BufferState::Writing => return Ok(()),
            BufferState::Reading { .. } if self.is_positionable() => self.cut_at_cursor(m)?,
            BufferState::Reading { .. } if self.form == Form::Symbolic => {
                let column = self.count(m, Control::Curcol)?;
                self.interrupted.replace(self.record_bytes(m)?.map(|line| (line, column)));
                self.discard(m, BufferState::Idle)?;
                self.return_carriage(m)?;
            }
            BufferState::Reading { .. } => {
                let why = format!("{} cannot be written in the middle of a record", self.name);
                return Err(Code::Unit.error(why).help("read the rest of the record first"));
            }
            BufferState::Idle | BufferState::Spent if self.is_positionable() => {
                self.set_source(Source::None)
            }
            BufferState::Idle | BufferState::Spent => {}
        }
        self.update(|state| state.buffer_state = BufferState::Writing);
        Ok(())
    }

    pub fn is_positionable(&self) -> bool {
        matches!(self.medium, Medium::Disc | Medium::Tape)
            && matches!(self.connection.port, Port::Channel(_))
    }

    /// Backs the device over the record in memory, and keeps only what has been read of that.
    fn cut_at_cursor(&self, m: &mut Machine) -> Result<()> {
        let buffer = self.buffer(m)?;
        let line = self.count(m, Control::Sumline)?;
        if self.form == Form::Symbolic {
            let kept =
                (line - 1) * self.width + self.width.min(self.count(m, Control::Curcol)? - 1);
            let text: String = m.memory.chars(m.memory.characters(buffer)).take(kept).collect();
            m.memory.set_string(buffer, &text);
        }
        self.update(|state| state.words = line - 1);
        self.count_sectors(m, -1);
        self.connection.backspace().map(drop)
    }

    /// Goes to the next line of the record, or from its last line to the next record.
    pub fn next_line(&self, m: &mut Machine) -> Result<()> {
        let line = self.count(m, Control::Sumline)?;
        let last = if let BufferState::Reading { lines } = self.buffer_state() {
            lines
        } else {
            self.lines
        };
        if line < last {
            self.set_count(m, Control::Sumline, line + 1);
        } else if self.buffer_state() == BufferState::Writing {
            self.dump(m)?;
        } else {
            self.discard(m, BufferState::Spent)?;
        }
        self.set_status(m, if line < last { Status::EndOfLine } else { Status::EndOfRecord });
        Ok(())
    }
}

pub fn endinr(m: &mut Machine) -> Result<Value> {
    let file = File::selected(m, Direction::In)?;
    if file.buffer_state() != BufferState::Spent || file.begin_reading(m)? {
        file.dump(m)?;
        file.discard(m, BufferState::Idle)?;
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
    let buffer = file.buffer(m)?;
    let index = file.count(m, Control::Sumline)? - 1;
    m.memory.set_element(buffer, index, word);
    file.update(|state| state.words = state.words.max(index + 1));
    file.next_line(m).map(|()| word)
}
