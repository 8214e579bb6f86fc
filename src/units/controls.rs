//! Control characters in what people read. A terminal would obey them, so they are shown instead.

use std::borrow::Cow;

/// Whether a character is a control that does more than move the print head.
fn is_command(character: char) -> bool {
    character.is_control() && !matches!(character, '\n' | '\t' | '\r' | '\x0c' | '\x08')
}

/// Unicode's picture of a control character, such as `␛`. Those of Latin-1 have none, and get `�`.
pub fn control_picture(control: char) -> char {
    match control {
        ..' ' => char::from_u32('␀' as u32 + control as u32).unwrap_or(control),
        '\x7f' => '␡',
        _ => char::REPLACEMENT_CHARACTER,
    }
}

/// The text with a picture for each control that a terminal would take as a command.
pub fn visible(text: &str) -> Cow<'_, str> {
    if !text.contains(is_command) {
        return text.into();
    }
    let shown =
        |character| if is_command(character) { control_picture(character) } else { character };
    text.chars().map(shown).collect()
}

/// As `visible`, but sequences that only choose a colour, such as ESC `[31m`, are kept.
pub(super) fn visible_with_colours(text: &str) -> String {
    let mut pieces = text.split('\x1b');
    let mut shown = visible(pieces.next().unwrap_or_default()).into_owned();
    for piece in pieces {
        let is_parameter = |character: char| character.is_ascii_digit() || character == ';';
        let is_colour = piece
            .strip_prefix('[')
            .is_some_and(|rest| rest.trim_start_matches(is_parameter).starts_with('m'));
        shown.push(if is_colour { '\x1b' } else { control_picture('\x1b') });
        shown += &visible(piece);
    }
    shown
}
