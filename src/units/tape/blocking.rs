//! How the cards of a file lie in its blocks. Unless a label tells, this is a guess from the way that
//! cards look: text begins near the left of each, and ends before the right.

use crate::units::encoding::bcd::WORD;
use crate::units::encoding::{
    CARD_COLUMNS, Encoding, TAPE_COLUMNS, TEXT_COLUMNS, cut_into_cards, ends_as_card, fits,
    is_padding, most_end_as_cards, unpadded_card,
};

const WIDTHS: [usize; 2] = [CARD_COLUMNS, TAPE_COLUMNS];

#[derive(Clone, Copy, PartialEq)]
pub enum Blocking {
    /// Each block is judged alone, as one line or as whole cards. A block of 168 is two cards of 84,
    /// unless the file `is_narrow`: some block has shown that it is two of 80 and padding.
    ByBlock {
        is_narrow: bool,
    },
    /// IBM's formats F and FB, with the length of a record from the file's label.
    Fixed {
        length: usize,
    },
    /// IBM's formats V and VB: each block, and each record in it, begins with its length.
    Variable,
    /// Each block is some cards, and then blanks up to the block's size.
    Filled {
        width: usize,
    },
    Straddling(Straddling),
}

/// Cards that were written end to end, and cut into blocks of a size that does not suit them.
#[derive(Clone, Copy, PartialEq)]
pub struct Straddling {
    /// That of every block but the last.
    pub size: usize,
    pub width: usize,
}

impl Blocking {
    /// `blocks` are the texts of a file's first blocks.
    pub fn guess(blocks: &[String], encoding: Encoding) -> Blocking {
        let characters: Vec<Vec<char>> = blocks.iter().map(|it| it.chars().collect()).collect();
        if !blocks.iter().any(|block| block.contains(['\n', '\r'])) {
            if let Some(straddling) = Straddling::guess(&characters, encoding) {
                return Blocking::Straddling(straddling);
            }
            if let Some(width) = filled_width(&characters) {
                return Blocking::Filled { width };
            }
        }
        let is_narrow = blocks.iter().any(|block| {
            block.chars().count().is_multiple_of(TAPE_COLUMNS)
                && card_width(block, encoding, false) == Some(CARD_COLUMNS)
        });
        Blocking::ByBlock { is_narrow }
    }

    /// The cards in the text of a block, or `None` if it is just one line.
    pub fn cards(self, block: &str, encoding: Encoding) -> Option<Vec<String>> {
        let characters = || block.chars().collect::<Vec<_>>();
        match self {
            Blocking::Fixed { length } if block.chars().count().is_multiple_of(length) => {
                return Some(characters().chunks(length).map(String::from_iter).collect());
            }
            Blocking::Filled { width } if is_filled(&characters(), width) => {
                let mut cards = cut_into_cards(block, width);
                while cards.len() > 1 && cards.pop_if(|card| card.trim().is_empty()).is_some() {}
                return Some(cards);
            }
            _ => {}
        }
        let is_narrow = self == Blocking::ByBlock { is_narrow: true };
        let mut cards = cut_into_cards(block, card_width(block, encoding, is_narrow)?);
        // Zeros fill a short block.
        while cards.len() > 1 && cards.pop_if(|card| card.is_empty()).is_some() {}
        Some(cards)
    }
}

/// The records of a block in format V, without their lengths. `None` if it is no such block.
pub fn variable_records(block: &[u8]) -> Option<Vec<&[u8]>> {
    /// Takes off the front a record or a block, whose length counts its own four bytes.
    fn take<'a>(bytes: &mut &'a [u8]) -> Option<&'a [u8]> {
        let [high, low, 0, 0, ..] = **bytes else { return None };
        bytes.split_off(..usize::from(u16::from_be_bytes([high, low])))?.get(4..)
    }
    let mut rest = block;
    let mut body = take(&mut rest).filter(|body| rest.is_empty() && !body.is_empty())?;
    let mut records = Vec::new();
    while !body.is_empty() {
        records.push(take(&mut body)?);
    }
    Some(records)
}

/// Whether a block of this size could not be whole cards, or LISP 2's lines of 72.
pub fn suits_no_card(size: usize) -> bool {
    size > TAPE_COLUMNS
        && [TEXT_COLUMNS, CARD_COLUMNS, TAPE_COLUMNS].iter().all(|&it| !size.is_multiple_of(it))
}

impl Straddling {
    /// Cards straddle if they look more like cards when they are cut from the whole file than when
    /// each block is cut from its own beginning.
    fn guess(blocks: &[Vec<char>], encoding: Encoding) -> Option<Straddling> {
        let size = blocks.first()?.len();
        let whole = blocks.iter().take_while(|block| block.len() == size).count();
        let has_short_last = blocks.get(whole).is_some_and(|last| last.len() < size);
        let blocks = &blocks[..whole + usize::from(has_short_last)];
        let text = blocks.concat();
        // A card is found by counting bytes, so each character must be one.
        let is_bytes = !matches!(encoding, Encoding::Utf16LowFirst | Encoding::Utf16HighFirst)
            && (encoding != Encoding::Utf8 || text.iter().all(char::is_ascii));
        if !suits_no_card(size) || !is_bytes {
            return None;
        }
        let width = WIDTHS.into_iter().min_by_key(|&width| misfit(&text, width))?;
        // The first block's whole cards are the same either way, and show nothing.
        let common = misfit(&text[..size - size % width], width);
        let by_block = |width| blocks.iter().map(|block| misfit(block, width)).sum::<usize>();
        let by_block = WIDTHS.into_iter().map(by_block).min()?.saturating_sub(common);
        let end_to_end = misfit(&text, width) - common;
        // Two blocks may show no difference. If one has text where no whole card lies, they are
        // still cards, unless they could well be lines of our own that have one length.
        let overhangs = |width| blocks.iter().any(|block| !is_blank(overhang(block, width)));
        let is_tie = blocks.len() <= 2
            && (size.is_multiple_of(256) || !encoding.extends_ascii() && blocks.len() == 2)
            && overhangs(width)
            && (end_to_end <= by_block || WIDTHS.into_iter().all(overhangs));
        let is_likelier = blocks.len() > 1 && end_to_end * 3 < by_block * 2;
        let are_cards = fits(&text, width) && most_pieces(&[&text], width, has_margin);
        (are_cards && (is_likelier || is_tie)).then_some(Straddling { size, width })
    }

    /// The cards in blocks that have been joined. The last may be short, or followed by padding.
    pub fn cards(self, text: &str) -> Vec<String> {
        let characters: Vec<char> = text.chars().collect();
        let pieces = characters.chunks(self.width);
        let cards = pieces.filter(|piece| piece.len() == self.width || !is_blank(piece));
        let mut cards: Vec<_> = cards.map(|card| unpadded_card(card.iter().copied())).collect();
        while cards.pop_if(|card| card.is_empty()).is_some() {}
        cards
    }
}

fn is_blank(characters: &[char]) -> bool {
    characters.iter().all(is_padding)
}

/// What follows the last whole card.
fn overhang(block: &[char], width: usize) -> &[char] {
    block.chunks_exact(width).remainder()
}

/// How unlike cards the pieces of a text are: the blanks before the end of each one's text, and a
/// card's width more for each that does not end as a card does.
fn misfit(text: &[char], width: usize) -> usize {
    let of_piece = |piece: &[char]| {
        let text = &piece[..piece.len().min(TEXT_COLUMNS)];
        let last = text.iter().rposition(|character| !is_padding(character)).unwrap_or(0);
        let blanks = text[..last].iter().filter(|character| is_padding(character)).count();
        let is_cut = piece.len() == width && !(ends_as_card(piece) && fits(piece, width));
        blanks + if is_cut { width } else { 0 }
    };
    text.chunks(width).map(of_piece).sum()
}

/// Whether a card is blank in its last eight columns, or in the eight before its sequence number.
/// A table of numbers seldom is, though it may well end as a card does.
fn has_margin(card: &[char]) -> bool {
    const MARGIN: usize = CARD_COLUMNS - TEXT_COLUMNS;
    [TEXT_COLUMNS, CARD_COLUMNS].iter().any(|&end| is_blank(&card[end - MARGIN..end]))
}

/// Whether most pieces of some texts pass a test. A blank piece shows nothing, and nor does the
/// last of a text, since a long line ends in the same way.
fn most_pieces(texts: &[&[char]], width: usize, test: fn(&[char]) -> bool) -> bool {
    let mut pieces = Vec::new();
    for text in texts {
        let last = text.iter().rposition(|character| !is_padding(character)).unwrap_or(0);
        pieces.extend(text[..last].chunks_exact(width).filter(|piece| !is_blank(piece)));
    }
    pieces.iter().filter(|piece| test(piece)).count() * 2 > pieces.len()
}

fn is_filled(block: &[char], width: usize) -> bool {
    let is_whole_cards = WIDTHS.iter().any(|&width| block.len().is_multiple_of(width));
    block.len() > width && !is_whole_cards && is_blank(overhang(block, width)) && fits(block, width)
}

/// The width of the cards, if every block of the greatest size is cards and then padding.
fn filled_width(blocks: &[Vec<char>]) -> Option<usize> {
    let size = blocks.iter().map(Vec::len).max()?;
    let full: Vec<&[char]> =
        blocks.iter().filter(|it| it.len() == size).map(|it| &it[..]).collect();
    let suits = |&width: &usize| {
        full.iter().all(|block| is_filled(block, width)) && most_pieces(&full, width, ends_as_card)
    };
    let misfit = |&width: &usize| full.iter().map(|block| misfit(block, width)).sum::<usize>();
    WIDTHS.into_iter().filter(suits).min_by_key(misfit)
}

/// The width of the cards in a block, if it is cards. The last may be followed by padding.
fn card_width(block: &str, encoding: Encoding, is_narrow: bool) -> Option<usize> {
    if block.len() < TAPE_COLUMNS {
        return None;
    }
    let characters: Vec<char> = without_fill(block).chars().collect();
    if encoding.extends_ascii() && is_lines_of_72(&characters) {
        return Some(TEXT_COLUMNS);
    }
    let rest = |width| characters.chunks_exact(width).remainder();
    let is_wide = !is_narrow && (rest(TAPE_COLUMNS).is_empty() || !rest(CARD_COLUMNS).is_empty());
    let widths = if is_wide { [TAPE_COLUMNS, CARD_COLUMNS] } else { [CARD_COLUMNS, TAPE_COLUMNS] };
    widths.into_iter().find(|&width| holds_cards(&characters, width, encoding))
}

fn holds_cards(block: &[char], width: usize, encoding: Encoding) -> bool {
    if !fits(block, width) {
        return false;
    }
    let rest = block.chunks_exact(width).remainder();
    if encoding.extends_ascii() {
        // Zeros between its words show that a block is not one long line.
        let is_zero_padded = block.windows(2).any(|pair| pair[0] == '\0' && pair[1] != '\0');
        let is_filled = is_zero_padded && rest.iter().all(|&character| character == '\0');
        return (rest.is_empty() || is_filled) && most_end_as_cards(block, width);
    }
    // In the core code a frame of no bits is the digit 0, and such frames may fill out a word.
    let is_filled = encoding == Encoding::BcdCore
        && block.len().is_multiple_of(WORD)
        && rest.iter().all(|&character| character == '0');
    // The other codes were used only for cards, so those need not look like them.
    rest.iter().all(is_padding) || is_filled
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
