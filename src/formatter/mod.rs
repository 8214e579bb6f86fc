//! Lays a deck out for reading. The driver reads it as `check` would, and so says which text is
//! program; all the rest is copied. The result is read again, and must be the same program.

mod blocks;
mod reading;
mod text;

use crate::driver::{ReadOptions, Top};
use crate::error::{Finding, Note, Severity};
use crate::executor::Library;
use crate::job::Input;
use crate::layout::Page;
use crate::mexpr;
use crate::read::{Card, Columns, Deck, fold};
use reading::Reading;
use std::rc::Rc;
use text::Text;

pub struct Formatted {
    pub text: String,
    /// The deck was card images, and the text lacks their columns 73 onward.
    pub was_cards: bool,
    /// Of what is lost with those columns, other than sequence fields.
    pub warnings: Vec<Note>,
}

/// Why a deck is not laid out: never empty.
pub type Refusal = Vec<Finding>;

pub fn refusal(note: Note) -> Refusal {
    vec![Finding { severity: Severity::Error(None), note }]
}

pub fn is_mexpr(name: &str, options: &ReadOptions) -> bool {
    options.top.map_or(mexpr::is_named_so(name), |top| top == Top::Mexpr)
}

pub fn format(input: &Input, options: &ReadOptions) -> Result<Formatted, Refusal> {
    if is_mexpr(&input.name, options) {
        return indent_mexpr(input, options);
    }
    let before = Reading::of(input.clone(), options)?;
    let deck = input.clone().into_deck(options.columns);
    let was_cards = deck.columns == Columns::SeventyTwo;
    let text = lay_out(&Text::of(&deck), &before);

    let mut output = input.clone();
    output.text = text.clone();
    let columns = options.columns.filter(|_| !was_cards);
    let after = Reading::of(output, &ReadOptions { columns, ..options.clone() });
    if !after.is_ok_and(|after| after.is_same_program(&before)) {
        let help = "a STOP, a control card's word or a name that begins with `*` may have come to begin a card";
        return Err(would_read_otherwise(input, help));
    }
    let mut warnings = deck.column_warnings();
    warnings.extend(full_data_card(&deck, &before).map(|index| {
        Note::new("this data card is full, and in the copy it no longer runs on into the next")
            .at(deck.place_of_line(index))
    }));
    Ok(Formatted { text, was_cards, warnings })
}

fn indent_mexpr(input: &Input, options: &ReadOptions) -> Result<Formatted, Refusal> {
    let syntax = options.with.unwrap_or(&Library::PLAIN).notation.syntax();
    let deck = input.clone().into_deck(options.columns);
    let before = mexpr::translate(deck.clone(), syntax);
    if let Some(fault) = before.fault {
        let severity = Severity::Error(Some(fault.code));
        return Err(vec![Finding { severity, note: fault.note.clone() }]);
    }
    let text = mexpr::indent(&deck, syntax);
    let after = mexpr::translate(Rc::new(Deck::new(&input.name, text.clone(), 1, None)), syntax);
    if after.fault.is_some() || after.deck.text() != before.deck.text() {
        let help = "end each clause and statement with `;`, and let no line begin with arguments";
        return Err(would_read_otherwise(input, help));
    }
    let was_cards = deck.columns == Columns::SeventyTwo;
    Ok(Formatted { text, was_cards, warnings: deck.column_warnings() })
}

fn would_read_otherwise(input: &Input, help: &str) -> Refusal {
    let why = format!("{} is not laid out, since it would then read otherwise", input.name);
    refusal(Note::new(why).help(help))
}

/// The first card that runs on, and is neither program nor comment.
fn full_data_card(deck: &Deck, reading: &Reading) -> Option<usize> {
    let mut is_program = vec![false; deck.len()];
    for token in reading.expressions.iter().flat_map(|expression| &expression.tokens) {
        let (first, last) = token.positions.clone().into_inner();
        is_program[first.card as usize..=last.card as usize].fill(true);
    }
    let is_full = |card: Card| card.runs_on && !card.text.trim_start().starts_with(['*', ';']);
    (0..deck.len()).find(|&index| !is_program[index] && deck.card(index).is_some_and(is_full))
}

fn lay_out(text: &Text, reading: &Reading) -> String {
    let mut page = Page::default();
    let mut copied = 0;
    for expression in &reading.expressions {
        let extent = text.extent(&expression.tokens);
        let between = text.between(copied..extent.start);
        if expression.is_arguments && between.chars().all(is_blank) {
            page.write(" ");
        } else {
            // The expression begins a card.
            let cards = between.rsplit_once('\n').map_or("", |(cards, _)| cards);
            page.write(without_first_blanks(cards, copied));
            if copied > 0 || between.contains('\n') {
                page.write("\n");
            }
        }
        if expression.is_comment {
            page.write(&text.spelling(extent.clone()));
        } else {
            page.block(&blocks::block(text.words(&expression.tokens), expression.is_form), 0);
        }
        copied = extent.end;
    }
    page.write(without_first_blanks(&text.between(copied..text.len()), copied));
    page.text
}

fn is_blank(character: char) -> bool {
    matches!(fold(character), ' ' | ',')
}

/// Drops the blanks with which an expression's last card ends. The cards begin at `offset`.
fn without_first_blanks(cards: &str, offset: usize) -> &str {
    let (first, others) = cards.split_at(cards.find('\n').unwrap_or(cards.len()));
    if offset > 0 && first.chars().all(is_blank) { others } else { cards }
}
