//! Finding a misplaced `)` from the indentation. Each line's end is tried with one more, or one
//! fewer, and the likeliest is that after which the lists best fit the way they are laid out.
//!
//! ```text
//! (COND ((NULL L) 0              with one more here, the next line stands under a brother,
//!       (T (CAR L)))             and each clause has two parts
//! ```

mod fit;

use super::Program;
use crate::error::{Code, Note, Place};
use crate::memory::Memory;
use crate::read::Class;
use fit::{Change, Fit, Kind, Mark, Repair, Word};

/// Each trial reads all the marks again, so no more than this are read in all.
const MAX_MARKS_READ: usize = 10_000_000;
/// Within so many lines we look for the slip that makes up for another, and then at the last line.
const REACH: usize = 25;
/// A slip is not reported within so many lines of one that is laid out carelessly.
const TIDY_LINES: u32 = 5;
const TAB_COLUMNS: u32 = 8;

/// Where a `)` seems to be missing, or to be one too many.
pub(super) struct Guess {
    pub place: Place,
    change: Change,
    /// Otherwise only the shapes of the lists have spoken.
    pub is_indented: bool,
}

impl Guess {
    pub fn message(&self) -> String {
        format!("by the indentation, {}", what(self.change))
    }
}

/// The likeliest slip in a program whose parentheses do not balance.
pub(super) fn guess(memory: &Memory, program: &Program) -> Option<Guess> {
    let mut marks = marks(memory, program)?;
    let surplus = first_surplus(&marks);
    if let Some(surplus) = surplus {
        let end = line_ends(&marks).find(|&end| end >= surplus)?;
        marks.truncate(end + 1);
    }
    let change = if surplus.is_some() { Change::Remove } else { Change::Add };
    let marks = *items(&marks).last()?;
    // Where not every line can be tried, the trials begin shortly before the first that is amiss.
    let trials = MAX_MARKS_READ / marks.len();
    let ends: Vec<usize> = line_ends(marks).collect();
    let amiss = Fit::of(marks, &[]).misfits().next().unwrap_or(marks.len());
    let before = ends.partition_point(|&end| end < amiss).saturating_sub(trials / 2);
    let repairs = ends[before.min(ends.len().saturating_sub(trials))..]
        .iter()
        .take(trials)
        .filter_map(|&end| Repair::at(marks, end, change));
    let is_indented = marks.iter().any(|mark| mark.begins_line && mark.column > marks[0].column);
    let cost = |fit: Fit| if is_indented { fit.cost() } else { fit.shapes };
    // Of two that fit as well, the later changes less of what was read.
    let mut tried: Vec<_> =
        repairs.rev().map(|repair| (cost(Fit::of(marks, &[repair])), repair)).collect();
    tried.sort_by_key(|&(cost, _)| cost);
    let &(least, repair) = tried.first()?;
    let is_tied = tried.get(1).is_some_and(|&(cost, _)| cost == least);
    if ends.len() == 1 || is_tied && !is_indented {
        return None;
    }
    let place = place(memory, program, &marks[repair.index])?;
    Some(Guess { place, change, is_indented })
}

impl Program {
    /// Warnings of parentheses that balance, but would fit the indentation if one `)` were moved.
    pub fn misplaced_parentheses(&self, memory: &Memory) -> Vec<Note> {
        let marks = marks(memory, self).filter(|_| self.fault.is_none()).unwrap_or_default();
        let mut notes = Vec::new();
        for marks in items(&marks) {
            let written = Fit::of(marks, &[]);
            let mut explained = 0;
            for start in written.unaligned().take(MAX_MARKS_READ / marks.len()) {
                if start > explained
                    && let Some(repairs) = moved_parenthesis(marks, &written, start)
                {
                    explained = repairs[1].index;
                    notes.push(self.warning(memory, marks, repairs));
                }
            }
        }
        notes
    }

    /// A `)` too many ends a doublet early, and that is run before the read error is met. This
    /// warning can come first, to explain whatever goes wrong with it.
    pub fn early_parenthesis(&self, memory: &Memory) -> Option<Note> {
        let fault = self.fault.as_ref().filter(|fault| fault.code == Code::OutOfContext)?;
        let guess = guess(memory, self).filter(|guess| guess.change == Change::Remove)?;
        let is_earlier = guess.is_indented && guess.place.line < fault.note.place.as_ref()?.line;
        is_earlier.then(|| Note::new(guess.message()).at(guess.place))
    }

    fn warning(&self, memory: &Memory, marks: &[Mark], [slip, other]: [Repair; 2]) -> Note {
        let place = |repair: Repair| place(memory, self, &marks[repair.index]);
        let mut note = Note::new(format!("by the indentation, {}", what(slip.change)))
            .at(place(slip))
            .help("move the parenthesis; or if it is right, indent the next line to match");
        note.related = place(other).map(|place| (place, format!("and {}", what(other.change))));
        note
    }
}

fn what(change: Change) -> &'static str {
    match change {
        Change::Add => "a `)` seems to be missing after this",
        Change::Remove => "this `)` seems to be one too many",
    }
}

/// The repair that, just before the line at `start`, brings it under a brother, and the later one that
/// restores the balance. Old decks are often indented carelessly, so they must leave nothing amiss.
fn moved_parenthesis(marks: &[Mark], written: &Fit, start: usize) -> Option<[Repair; 2]> {
    // After a line that ends `(PROGN`, the margin may well be taken up again.
    if start < 2 || marks[start - 2].kind == Kind::Left || marks[start].kind != Kind::Left {
        return None;
    }
    let end = marks[..=start].iter().rposition(|mark| mark.begins_line)?.checked_sub(1)?;
    let (slip, opposite) = [(Change::Add, Change::Remove), (Change::Remove, Change::Add)]
        .into_iter()
        .filter_map(|(change, opposite)| Some((Repair::at(marks, end, change)?, opposite)))
        .find(|&(slip, _)| Fit::of(&marks[..=start], &[slip]).unaligned().last() != Some(start))?;
    let later = line_ends(marks).filter(|&later| later > end).take(REACH).chain([marks.len() - 1]);
    let fits = later.filter_map(|later| Repair::at(marks, later, opposite)).filter_map(|other| {
        let fit = Fit::of(marks, &[slip, other]);
        let near =
            marks[end].card.saturating_sub(TIDY_LINES)..=marks[other.index].card + TIDY_LINES;
        let is_tidy = !fit.misfits().any(|index| near.contains(&marks[index].card));
        (is_tidy && fit.is_clearly_better(written)).then_some((fit.cost(), other))
    });
    fits.min_by_key(|&(cost, _)| cost).map(|(_, other)| [slip, other])
}

/// The parentheses and atoms of a program. There are none to judge by in a translation, which we laid
/// out, or where a `]` may close any number of lists.
fn marks(memory: &Memory, program: &Program) -> Option<Vec<Mark>> {
    let source = &program.source;
    let deck = source.deck.as_ref().filter(|deck| deck.origin.is_none())?;
    let mut marks: Vec<Mark> = Vec::new();
    // What is quoted begins at its `'`.
    let mut quote = None;
    for token in 0..program.tokens.len() {
        let text = program.tokens.text(program.tokens.get(memory, token));
        let position = source.position(memory, text.first)?;
        let kind = match source.syntax.class(memory.word(text.first)) {
            Class::Left => Kind::Left,
            Class::Right if memory.word(text.first) == ']' as i32 => return None,
            Class::Right => Kind::Right,
            Class::Blank => continue,
            Class::Quote => {
                quote = quote.or(Some(position));
                continue;
            }
            _ => Kind::Atom(Word::spelt(memory.words(text))),
        };
        let position = quote.take().unwrap_or(position);
        let card = position.card;
        let column = shown_column(deck.line(card as usize), position.column);
        let begins_line = marks.last().is_none_or(|last| last.card != card);
        marks.push(Mark { kind, token, card, column, begins_line });
    }
    Some(marks)
}

/// A column as an editor shows it, from 0. Only the tabs of the indentation are allowed for.
fn shown_column(line: &str, column: u32) -> u32 {
    let mut shown = 0;
    let mut blanks = 0;
    for blank in line.bytes().take_while(|byte| b" \t".contains(byte)).take(fit::COLUMNS as usize) {
        shown += if blank == b'\t' { TAB_COLUMNS - shown % TAB_COLUMNS } else { 1 };
        blanks += 1;
    }
    (shown + column).saturating_sub(blanks + 1)
}

fn place(memory: &Memory, program: &Program, mark: &Mark) -> Option<Place> {
    let text = program.text(memory, program.tokens.get(memory, mark.token));
    program.source.place(memory, text)
}

/// The index of the last mark of each line.
fn line_ends(marks: &[Mark]) -> impl Iterator<Item = usize> {
    (0..marks.len()).filter(|&index| marks.get(index + 1).is_none_or(|next| next.begins_line))
}

/// How many lists are open before each mark. After a surplus `)` it is negative.
fn levels(marks: &[Mark]) -> impl Iterator<Item = (&Mark, i64)> {
    marks.iter().scan(0, |level, mark| {
        let before = *level;
        *level += i64::from(mark.kind == Kind::Left) - i64::from(mark.kind == Kind::Right);
        Some((mark, before))
    })
}

fn first_surplus(marks: &[Mark]) -> Option<usize> {
    levels(marks).position(|(mark, level)| level == 0 && mark.kind == Kind::Right)
}

/// Divides the marks at each line that begins outside any list, and is not indented.
fn items(marks: &[Mark]) -> Vec<&[Mark]> {
    let mut items = Vec::new();
    let mut first = 0;
    for (index, (mark, level)) in levels(marks).enumerate().skip(1) {
        let is_at_margin = mark.begins_line && mark.column <= marks[first].column;
        if level == 0 && is_at_margin && mark.kind != Kind::Right {
            items.push(&marks[first..index]);
            first = index;
        }
    }
    items.extend((first < marks.len()).then(|| &marks[first..]));
    items
}
