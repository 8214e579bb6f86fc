//! Control cards: Overlord's directions (Appendix E of the manual), and our WITH card.

use super::deck::first_word;

/// The manual has a direction begin in column 8, and its comment in column 16.
const DIRECTION_COLUMN: usize = 8;
const COMMENT_COLUMN: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Direction {
    Test,
    Set,
    SetSet,
    Debug,
    Fin,
    /// TAPE, SIZE and DUMP, which arranged the 7090.
    Noted,
    With,
}

pub struct Control<'a> {
    pub direction: Direction,
    /// The first word after the direction.
    pub operand: &'a str,
    /// The direction begins where the manual puts it.
    pub is_punched: bool,
}

impl Control<'_> {
    /// Reads a card that stands between packets. `SET (X 1)` there is a doublet, not a direction.
    pub fn parse(card: &str) -> Option<Control<'_>> {
        Control::parse_among(card, true)
    }

    /// The same, saying whether a doublet could stand there.
    pub fn parse_among(card: &str, doublets: bool) -> Option<Control<'_>> {
        let text = card.trim_start();
        let word = first_word(text);
        let direction = match word.to_ascii_uppercase().as_str() {
            "TEST" | "TST" => Direction::Test,
            "SET" => Direction::Set,
            "SETSET" => Direction::SetSet,
            "DEBUG" => Direction::Debug,
            "FIN" => Direction::Fin,
            "TAPE" | "SIZE" | "DUMP" => Direction::Noted,
            "WITH" => Direction::With,
            _ => return None,
        };
        let rest = text[word.len()..]
            .trim_start_matches(|character: char| character.is_whitespace() || character == ',');
        let operand = first_word(rest);
        let is_punched = card.len() - text.len() == DIRECTION_COLUMN - 1;
        let in_comment_field = is_punched && card.len() - rest.len() >= COMMENT_COLUMN - 1;
        let has_arguments = rest.starts_with('(') || operand.eq_ignore_ascii_case("NIL");
        let lacks_operand =
            operand.is_empty() && matches!(direction, Direction::With | Direction::Noted);
        ((in_comment_field || !has_arguments || !doublets) && !lacks_operand).then_some(Control {
            direction,
            operand,
            is_punched,
        })
    }
}
