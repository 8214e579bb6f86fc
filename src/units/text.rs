//! A file of text, decoded as it is read. Positions count bytes, and the bytes are never changed
//! by being read. Only a window of the file is in memory, even while it is being written, so a file
//! may be of any length.
//!
//! In `é CR LF B`, saved as UTF-8, the characters are `é` at byte 0, a line feed at 2 and `B` at 4.

use super::devices::check_length;
use super::encoding::{Encoding, SAMPLE};
use super::volume::{Handle, HostFile, Identity};
use std::cell::{OnceCell, RefCell};
use std::io::{self, Read, Seek, SeekFrom};
use std::rc::{Rc, Weak};

/// The most bytes that one character takes: CR CR LF in UTF-16.
const LONGEST_CHARACTER: usize = 6;

/// A file that is being read.
struct Source {
    handle: Handle,
    identity: Identity,
    /// What the file held, once something else has begun to overwrite it.
    copy: OnceCell<Vec<u8>>,
}

thread_local! {
    /// The files that this thread's job is reading.
    static SOURCES: RefCell<Vec<Weak<Source>>> = RefCell::default();
}

impl Source {
    fn read(&self, position: u64, count: u64) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::with_capacity(SAMPLE);
        match self.copy.get() {
            Some(copy) => {
                let rest = copy.get(position as usize..).unwrap_or_default();
                rest.take(count).read_to_end(&mut bytes)?
            }
            None => {
                let mut file = &self.handle;
                file.seek(SeekFrom::Start(position))?;
                file.take(count).read_to_end(&mut bytes)?
            }
        };
        Ok(bytes)
    }
}

/// Gives each reader of a file a copy of it, before the file is cut short. So a program may write
/// its output over its input.
pub(super) fn copy_for_readers(file: &Handle) -> io::Result<()> {
    let identity = file.identity()?;
    let sources: Vec<_> = SOURCES.with_borrow(|all| all.iter().filter_map(Weak::upgrade).collect());
    for source in sources.iter().filter(|source| source.identity == identity) {
        if source.copy.get().is_none() {
            let bytes = source.read(0, u64::MAX)?;
            source.copy.get_or_init(|| bytes);
        }
    }
    Ok(())
}

/// How a file spells its characters and its line ends. What is added to it is spelt the same way.
#[derive(Clone, Copy)]
pub struct Spelling {
    encoding: Encoding,
    line_end: &'static str,
}

impl Spelling {
    /// That of a new file.
    pub const PLAIN: Spelling = Spelling { encoding: Encoding::Utf8, line_end: "\n" };

    /// Whether a character is spelt as its one byte of ASCII, and as nothing else.
    #[inline]
    fn is_one_byte(self, character: char) -> bool {
        let is_plain = matches!(character, ' '..='~') || character == '\n' && self.line_end == "\n";
        is_plain && self.encoding.extends_ascii()
    }

    pub fn encode(self, text: &str, bytes: &mut Vec<u8>) -> io::Result<()> {
        match self.line_end {
            "\n" => self.encoding.encode(text, bytes),
            line_end => self.encoding.encode(&text.replace('\n', line_end), bytes),
        }
    }
}

pub struct TextFile {
    source: Rc<Source>,
    /// The file, if it may be written.
    writable: Option<HostFile>,
    window: Vec<u8>,
    window_start: u64,
    /// The window holds bytes that the file has yet to be given.
    is_changed: bool,
    length: u64,
    pub spelling: Spelling,
    /// Where the first character is: after the byte-order mark, if there is one.
    pub start: u64,
}

impl TextFile {
    /// Opens a file that may also be written, anywhere in it.
    pub fn open_to_write(file: HostFile) -> io::Result<TextFile> {
        file.check_writable()?;
        let text = TextFile::open(&file.handle)?;
        Ok(TextFile { writable: Some(file), ..text })
    }

    /// Tells the file's spelling from its beginning.
    pub fn open(file: &Handle) -> io::Result<TextFile> {
        let identity = file.identity()?;
        let source = Rc::new(Source { handle: file.clone(), identity, copy: OnceCell::new() });
        SOURCES.with_borrow_mut(|all| {
            all.retain(|other| other.strong_count() > 0);
            all.push(Rc::downgrade(&source));
        });
        let window = source.read(0, SAMPLE as u64)?;
        let (encoding, mark) =
            Encoding::of(&window, file.given_encoding()).map_err(io::Error::other)?;
        let line_end = first_line_end(encoding, &window[mark..]);
        Ok(TextFile {
            source,
            writable: None,
            window,
            window_start: 0,
            is_changed: false,
            length: file.length()?,
            spelling: Spelling { encoding, line_end },
            start: mark as u64,
        })
    }

    /// In bytes.
    pub fn length(&self) -> u64 {
        self.length
    }

    /// Some bytes from a position on: enough for a character, unless the file ends first.
    #[inline]
    pub fn bytes_at(&mut self, position: u64) -> io::Result<&[u8]> {
        let window_end = self.window_start + self.window.len() as u64;
        let wanted_end = position.saturating_add(LONGEST_CHARACTER as u64).min(self.length);
        if position < self.window_start || wanted_end > window_end {
            self.move_window(position)?;
        }
        Ok(self.window.get((position - self.window_start) as usize..).unwrap_or_default())
    }

    #[cold]
    fn move_window(&mut self, position: u64) -> io::Result<()> {
        self.flush()?;
        // A little of what comes before is kept, so that going back a line reads nothing.
        let start = position.min(self.length).saturating_sub(SAMPLE as u64 / 16);
        self.window = self.source.read(start, (self.length - start).min(SAMPLE as u64))?;
        self.window_start = start;
        Ok(())
    }

    /// The character at a position, and the position of the next; `None` at the end of the file.
    /// CR, LF and CR LF are each one line feed.
    #[inline]
    pub fn character_at(&mut self, position: u64) -> io::Result<Option<(char, u64)>> {
        let position = position.max(self.start);
        let encoding = self.spelling.encoding;
        let bytes = self.bytes_at(position)?;
        let found = match encoding.character(bytes) {
            Some(('\r', _)) => Some(('\n', line_end_at(encoding, bytes).1)),
            found => found,
        };
        Ok(found.map(|(character, length)| (character, position + length as u64)))
    }

    /// The character at a position, if it is one byte of ASCII that is in the window.
    #[inline]
    pub fn ascii_at(&self, position: u64) -> Option<char> {
        let byte = *self.window.get(position.checked_sub(self.window_start)? as usize)?;
        Some(char::from(byte)).filter(|&character| self.spelling.is_one_byte(character))
    }

    /// Writes a character, if it is one byte of ASCII and follows what was written last. Says
    /// whether it did.
    #[inline]
    pub fn push_ascii(&mut self, position: u64, character: char) -> bool {
        let can_push = self.is_changed
            && position == self.window_start + self.window.len() as u64
            && self.window.len() < SAMPLE
            && self.spelling.is_one_byte(character);
        if can_push {
            self.window.push(character as u8);
            self.length = self.length.max(position + 1);
        }
        can_push
    }

    /// Adds the characters from a position on to `line`, up to and with the line feed, but no more
    /// than `most`. Gives the position after them.
    pub fn read_line(&mut self, start: u64, most: usize, line: &mut String) -> io::Result<u64> {
        let mut position = start.max(self.start);
        let mut left = most;
        if self.spelling.encoding.extends_ascii() {
            let bytes = self.bytes_at(position)?;
            let count = count_printable(&bytes[..bytes.len().min(most)]);
            // And the line feed.
            line.reserve(count + 1);
            line.push_str(str::from_utf8(&bytes[..count]).unwrap_or_default());
            position += count as u64;
            left -= count;
        }
        for _ in 0..left {
            let Some((character, next)) = self.character_at(position)? else { break };
            line.push(character);
            position = next;
            if character == '\n' {
                break;
            }
            check_length(line.len())?;
        }
        Ok(position)
    }

    /// Overwrites bytes, or adds them. Any gap before them is filled with blanks.
    #[inline]
    pub fn write_at(&mut self, position: u64, bytes: &[u8]) -> io::Result<()> {
        if position > self.length {
            self.fill_to(position)?;
        }
        let window_end = self.window_start + self.window.len() as u64;
        if !(self.window_start..=window_end).contains(&position) || self.window.len() >= SAMPLE {
            self.flush()?;
            self.window.clear();
            self.window_start = position;
        }
        let start = (position - self.window_start) as usize;
        let (over, beyond) = bytes.split_at(bytes.len().min(self.window.len() - start));
        self.window[start..start + over.len()].copy_from_slice(over);
        self.window.extend_from_slice(beyond);
        self.is_changed |= !bytes.is_empty();
        self.length = self.length.max(position + bytes.len() as u64);
        Ok(())
    }

    #[cold]
    fn fill_to(&mut self, position: u64) -> io::Result<()> {
        let gap = (position - self.length) as usize;
        // A pointer that is set so far out is a slip, which must not fill the disk.
        check_length(gap)?;
        let mut blanks = Vec::new();
        self.spelling.encode(&" ".repeat(gap), &mut blanks)?;
        self.write_at(self.length, &blanks[..gap])
    }

    /// Gives the file what has been written.
    pub fn flush(&mut self) -> io::Result<()> {
        if self.is_changed
            && let Some(file) = &mut self.writable
        {
            file.write_at(self.window_start, &self.window)?;
        }
        self.is_changed = false;
        Ok(())
    }
}

/// How many printable ASCII characters some bytes begin with.
fn count_printable(bytes: &[u8]) -> usize {
    let is_printable = |byte: &u8| matches!(byte, b' '..=b'~');
    // With no early exit, a whole group is tested at once.
    let is_all_printable =
        |group: &&[u8; 16]| group.iter().fold(true, |all, byte| all & is_printable(byte));
    let whole = 16 * bytes.as_chunks().0.iter().take_while(is_all_printable).count();
    whole + bytes[whole..].iter().copied().take_while(is_printable).count()
}

/// The line end that these bytes begin with, whose first character is CR, and its bytes. A file
/// that has twice been made fit for DOS has CR CR LF.
fn line_end_at(encoding: Encoding, bytes: &[u8]) -> (&'static str, usize) {
    let is_there =
        |line_end: &&str| encoding.characters(bytes).take(line_end.len()).eq(line_end.chars());
    let line_end = ["\r\n", "\r\r\n"].into_iter().find(is_there).unwrap_or("\r");
    let width = encoding.character(bytes).map_or(1, |(_, width)| width);
    (line_end, line_end.len() * width)
}

fn first_line_end(encoding: Encoding, mut bytes: &[u8]) -> &'static str {
    loop {
        match encoding.character(bytes) {
            Some(('\r', _)) => return line_end_at(encoding, bytes).0,
            Some(('\n', _)) | None => return "\n",
            Some((_, length)) => bytes = &bytes[length..],
        }
    }
}
