//! Cards that follow one another with no line ends, in a file or in a block of a tape.

use super::bcd::RECORD_MARK;

pub const CARD_COLUMNS: usize = 80;
/// The 7090 moved whole words of six characters, so a card on tape has four more.
pub const TAPE_COLUMNS: usize = 84;
pub const TEXT_COLUMNS: usize = 72;

pub fn is_padding(character: &char) -> bool {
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

pub fn most_end_as_cards(characters: &[char], width: usize) -> bool {
    let cards = characters.chunks_exact(width);
    cards.clone().filter(|card| ends_as_card(card)).count() * 2 > cards.len()
}

/// Whether there is nothing beyond column 80 of any card.
pub fn fits(characters: &[char], width: usize) -> bool {
    characters.chunks_exact(width).all(|card| card[CARD_COLUMNS..].iter().all(is_padding))
}

/// In blanks, in a sequence number, or in some other label after blanks.
pub fn ends_as_card(card: &[char]) -> bool {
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
