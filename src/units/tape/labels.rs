//! IBM's standard labels, which ANSI's follow. Each is a block of 80 characters, and they stand in
//! files of their own around each file of data. With `/` for a file mark, a tape of one file is:
//!
//! ```text
//! VOL1 HDR1 HDR2 / data / EOF1 EOF2 / /
//! ```

use super::container::{Block, Container, Contents, Medium};
use crate::units::encoding::{CARD_COLUMNS, Encoding};

/// The labels that begin a group.
const FIRST: [&str; 4] = ["VOL1", "HDR1", "EOF1", "EOV1"];
const SYSTEM: [&str; 4] = ["VOL", "HDR", "EOF", "EOV"];
const USER: [&str; 3] = ["UVL", "UHL", "UTL"];

/// The text of a block that has the shape of a label, in EBCDIC or in ASCII.
fn text(block: &Block) -> Option<String> {
    let Contents::Data(bytes) = &block.contents else { return None };
    if bytes.len() != CARD_COLUMNS {
        return None;
    }
    let encoding = if bytes[0].is_ascii() { Encoding::Windows1252 } else { Encoding::Cp037 };
    let name: String = encoding.characters(bytes).take(3).collect();
    let is_numbered = encoding.characters(bytes).nth(3)?.is_ascii_digit();
    let is_label = USER.contains(&name.as_str()) || SYSTEM.contains(&name.as_str()) && is_numbered;
    is_label.then(|| encoding.text(bytes))
}

fn begins_group(block: &Block) -> bool {
    text(block).is_some_and(|text| FIRST.iter().any(|name| text.starts_with(name)))
}

/// What is known of a whole tape.
#[derive(Clone, Copy)]
pub struct Reel {
    pub container: Container,
    /// Whether it begins with a label. On any other tape, a card that looks like one is data.
    pub is_labelled: bool,
}

impl Reel {
    pub fn of(file: &mut dyn Medium) -> std::io::Result<Reel> {
        let container = Container::of(file)?;
        let is_labelled = container.next(file, 0).is_ok_and(|first| begins_group(&first));
        Ok(Reel { container, is_labelled })
    }

    /// Whether a block is a label, or the mark that ends a group of labels.
    pub fn is_label(self, file: &mut dyn Medium, block: &Block) -> bool {
        let is_mark = block.contents == Contents::Mark;
        if !self.is_labelled || !is_mark && text(block).is_none() {
            return false;
        }
        // The group is sought back to its beginning, since a data card may begin as a label does.
        const LONGEST_GROUP: usize = 32;
        let mut is_first = begins_group(block);
        let mut start = block.start;
        for _ in 0..LONGEST_GROUP {
            let Ok(before) = self.container.previous(file, start) else { return false };
            if text(&before).is_none() {
                return is_first && matches!(before.contents, Contents::Mark | Contents::End);
            }
            (is_first, start) = (begins_group(&before), before.start);
        }
        false
    }

    /// The length that HDR2 gives to each record of the file at `start`, if they have one length.
    pub fn record_length(self, file: &mut dyn Medium, start: u64) -> Option<usize> {
        if !self.is_labelled {
            return None;
        }
        let mut block = self.container.previous(file, start).ok()?;
        while self.is_label(file, &block) {
            // Column 5 has the format, and columns 11 to 15 the length.
            if let Some(label) = text(&block).filter(|label| label.starts_with("HDR2F")) {
                return label.get(10..15)?.parse().ok().filter(|&length| length > 0);
            }
            block = self.container.previous(file, block.start).ok()?;
        }
        None
    }
}
