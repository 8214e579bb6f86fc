//! Cards that follow one another with no line ends, in a file or in a block of a tape.

use super::Encoding;
use super::bcd::{RECORD_MARK, WORD};

pub const CARD_COLUMNS: usize = 80;
/// The 7090 moved whole words of six characters, so a card on tape has four more.
const TAPE_COLUMNS: usize = 84;
const TEXT_COLUMNS: usize = 72;

fn is_padding(character: &char) -> bool {
    matches!(*character, ' ' | '\0' | RECORD_MARK)
}

/// The width of the cards in a text with no line ends, if it is cards or, when not `is_whole`,
/// begins so. Most must end as a card does, lest one long line be cut up because its length
/// divides by 80.
pub fn card_width(text: &str, is_whole: bool) -> Option<usize> {
    let characters: Vec<char> = text.chars().collect();
    [TAPE_COLUMNS, CARD_COLUMNS].into_iter().find(|&width| {
        characters.len() >= 2 * width
            && (characters.len().is_multiple_of(width) || !is_whole)
            && fits(&characters, width)
            && most_end_as_cards(&characters, width)
    })
}

/// What is known of the cards in the blocks of one file on a tape.
#[derive(Clone, Copy)]
pub struct Blocking {
    encoding: Encoding,
    /// A block of 168 is two cards of 84, unless some block shows that it is two of 80 and padding.
    is_narrow: bool,
}

impl Blocking {
    pub fn of(mut blocks: impl Iterator<Item = String>, encoding: Encoding) -> Blocking {
        let unknown = Blocking { encoding, is_narrow: false };
        let is_narrow = blocks.any(|block| {
            block.chars().count().is_multiple_of(TAPE_COLUMNS)
                && unknown.card_width(&block) == Some(CARD_COLUMNS)
        });
        Blocking { encoding, is_narrow }
    }

    /// The width of the cards in a block, if it is cards. The last may be followed by padding.
    pub fn card_width(self, block: &str) -> Option<usize> {
        if block.len() < TAPE_COLUMNS {
            return None;
        }
        let characters: Vec<char> = without_fill(block).chars().collect();
        if self.encoding.extends_ascii() && is_lines_of_72(&characters) {
            return Some(TEXT_COLUMNS);
        }
        let rest = |width| characters.chunks_exact(width).remainder();
        let is_wide =
            !self.is_narrow && (rest(TAPE_COLUMNS).is_empty() || !rest(CARD_COLUMNS).is_empty());
        let widths =
            if is_wide { [TAPE_COLUMNS, CARD_COLUMNS] } else { [CARD_COLUMNS, TAPE_COLUMNS] };
        widths.into_iter().find(|&width| self.holds_cards(&characters, width))
    }

    fn holds_cards(self, block: &[char], width: usize) -> bool {
        if !fits(block, width) {
            return false;
        }
        let rest = block.chunks_exact(width).remainder();
        if self.encoding.extends_ascii() {
            // Zeros between its words show that a block is not one long line.
            let is_zero_padded = block.windows(2).any(|pair| pair[0] == '\0' && pair[1] != '\0');
            let is_filled = is_zero_padded && rest.iter().all(|&character| character == '\0');
            return (rest.is_empty() || is_filled) && most_end_as_cards(block, width);
        }
        // In the core code a frame of no bits is the digit 0, and such frames may fill out a word.
        let is_filled = self.encoding == Encoding::BcdCore
            && block.len().is_multiple_of(WORD)
            && rest.iter().all(|&character| character == '0');
        // The other codes were used only for cards, so those need not look like them.
        rest.iter().all(is_padding) || is_filled
    }
}

/// A block without the zeros that follow its last card, if all its cards are of full width.
fn without_fill(block: &str) -> &str {
    let cards = block.trim_end_matches('\0');
    let length = cards.chars().count();
    let is_whole = [CARD_COLUMNS, TAPE_COLUMNS].iter().any(|&width| length.is_multiple_of(width));
    if is_whole && length > 0 && !cards.contains('\0') { cards } else { block }
}

/// LISP 2 may write lines of 72 columns, thirty to a block, and that divides by 80 too.
fn is_lines_of_72(characters: &[char]) -> bool {
    let splits_a_word = |width: usize| {
        let mut cuts = (width..characters.len()).step_by(width);
        cuts.any(|cut| !characters[cut - 1..=cut].iter().any(is_padding))
    };
    [TEXT_COLUMNS, CARD_COLUMNS].iter().all(|&width| characters.len().is_multiple_of(width))
        && splits_a_word(CARD_COLUMNS)
        && !splits_a_word(TEXT_COLUMNS)
        && !characters.chunks(CARD_COLUMNS).all(ends_as_card)
}

fn most_end_as_cards(characters: &[char], width: usize) -> bool {
    let cards = characters.chunks_exact(width);
    cards.clone().filter(|card| ends_as_card(card)).count() * 2 > cards.len()
}

/// Whether there is nothing beyond column 80 of any card.
fn fits(characters: &[char], width: usize) -> bool {
    characters.chunks_exact(width).all(|card| card[CARD_COLUMNS..].iter().all(is_padding))
}

/// In blanks, in a sequence number, or in some other label after blanks.
fn ends_as_card(card: &[char]) -> bool {
    let end = &card[CARD_COLUMNS - 2..CARD_COLUMNS];
    end.iter().all(is_padding)
        || end.iter().all(char::is_ascii_digit)
        || card[TEXT_COLUMNS - 2..TEXT_COLUMNS].iter().all(is_padding)
}

pub fn cut_into_cards(text: &str, width: usize) -> Vec<String> {
    let characters: Vec<char> = text.chars().collect();
    characters.chunks_exact(width).map(|card| unpadded_card(card.iter().copied())).collect()
}

/// The first 80 columns, without any zeros that pad them.
pub fn unpadded_card(characters: impl Iterator<Item = char>) -> String {
    let mut card: String = characters.take(CARD_COLUMNS).collect();
    card.truncate(card.trim_end_matches('\0').len());
    card
}
