//! Card images: which columns of a line count.

pub const TEXT_COLUMNS: usize = 72;
const SEQUENCE_COLUMNS: usize = 8;
const TAB_COLUMNS: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
pub enum Columns {
    /// Card images: columns 73 onward are dropped, and column 72 runs on into the next card
    #[value(name = "72")]
    SeventyTwo,
    /// Lines of any length
    All,
}

#[derive(Clone, Copy)]
pub struct Card<'a> {
    /// The columns that count.
    pub text: &'a str,
    /// The text reaches column 72 of a card image, so no blank follows it.
    pub runs_on: bool,
}

impl Card<'_> {
    pub fn new(line: &str, columns: Columns) -> Card<'_> {
        let text = if columns == Columns::All { line } else { split_card(line).0 };
        Card {
            text,
            runs_on: columns == Columns::SeventyTwo
                && text.trim_end().chars().count() == TEXT_COLUMNS,
        }
    }
}

pub(super) fn split_card(line: &str) -> (&str, &str) {
    let end = line.len().min(TEXT_COLUMNS);
    if line.as_bytes()[..end].is_ascii() {
        return line.split_at(end);
    }
    line.split_at(line.char_indices().nth(TEXT_COLUMNS).map_or(line.len(), |(offset, _)| offset))
}

pub fn is_long(line: &str) -> bool {
    line.len() > TEXT_COLUMNS && !split_card(line).1.trim().is_empty()
}

/// Whether columns 73-80 hold a deck's name, or blanks, and then at least so many digits.
pub(super) fn is_sequenced(line: &str, digits: usize) -> bool {
    if line.len() <= TEXT_COLUMNS {
        return false;
    }
    let field = split_card(line).1.trim_end();
    let name = field.trim_end_matches(|character: char| character.is_ascii_digit());
    (SEQUENCE_COLUMNS / 2..=SEQUENCE_COLUMNS).contains(&field.len())
        && field.len() - name.len() >= digits
        && name.trim().bytes().all(|byte| byte.is_ascii_alphanumeric())
}

/// Whether a line is plainly a numbered card. A free-form line can end by chance in a short number,
/// but it seldom does so after two blanks.
pub fn has_sequence_field(line: &str) -> bool {
    let (text, field) = split_card(line);
    is_sequenced(line, 1)
        && (text.ends_with("  ")
            || field.trim_end().len() == SEQUENCE_COLUMNS && is_sequenced(line, 3))
}

/// Whether the lines of a deck, or of a data file, are card images.
pub fn guess_columns(text: &str) -> Columns {
    let (long, cards) =
        text.lines().filter(|line| is_long(line)).fold((0, 0), |(long, cards), line| {
            (long + 1, cards + usize::from(has_sequence_field(line)))
        });
    // Other labels, such as `PAGE001A`, count only if most of the deck has them.
    let is_labelled = |line: &&str| {
        let (text, field) = split_card(line);
        let field = field.trim_end();
        let is_word = field.len() <= SEQUENCE_COLUMNS && !field.contains(['(', ')']);
        is_long(line) && is_word && text.ends_with("  ") && !line.contains(';')
    };
    let is_all_labelled =
        || text.lines().filter(is_labelled).count() * 2 > text.lines().count().max(2);
    if cards * 2 > long || long > 0 && is_all_labelled() {
        Columns::SeventyTwo
    } else {
        Columns::All
    }
}

/// Decides how to read a text, unless that is given. Cards are put back in their columns.
pub(super) fn choose_columns(text: String, given: Option<Columns>) -> (String, Columns) {
    let choose = |text: &str| given.unwrap_or_else(|| guess_columns(text));
    let punched = (text.contains('\t') || text.contains('\x0c')).then(|| as_punched(&text));
    match punched.filter(|punched| choose(punched) == Columns::SeventyTwo) {
        Some(punched) => (punched, Columns::SeventyTwo),
        None => {
            let columns = choose(&text);
            (text, columns)
        }
    }
}

/// A text with blanks for its tabs, and without the form feeds that begin lines.
fn as_punched(text: &str) -> String {
    let mut punched = String::with_capacity(text.len());
    let mut column = 0;
    for character in text.chars() {
        let (character, count) = match character {
            '\t' => (' ', TAB_COLUMNS - column % TAB_COLUMNS),
            '\x0c' if column == 0 => continue,
            other => (other, 1),
        };
        punched.extend(std::iter::repeat_n(character, count));
        column = if character == '\n' { 0 } else { column + count };
    }
    punched
}
