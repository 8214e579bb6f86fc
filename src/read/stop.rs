//! Finding where a packet ends when its parentheses do not balance.
//!
//! A STOP inside a list is a label or a quoted name if that list is later closed. If it is not, the
//! cards around each such STOP say which was meant to end the packet. Here one `)` is missing:
//!
//! ```text
//! DEFINE (((F (LAMBDA () (PROG ()
//! STOP                    a list follows, so this is likely to be a label
//!    (RETURN 1)))))
//! STOP                    a control card follows, so the packet ends here
//! FIN
//! ```

use super::{Control, Deck};

/// How many STOP cards we try as a packet's end. Without a limit, each broken packet would read the
/// rest of the deck.
const MAX_CANDIDATES: usize = 64;

/// Where a packet ends.
#[derive(Clone, Copy)]
pub(super) struct End {
    pub words: usize,
    pub next_card: usize,
}

/// The word STOP on a card, and what follows it.
pub struct Stop<'a> {
    /// The right parentheses, with any blanks between them.
    parentheses: &'a str,
    comment: &'a str,
}

impl<'a> Stop<'a> {
    /// The STOP with which a card begins.
    pub fn first_on(card: &'a str) -> Option<Stop<'a>> {
        let (word, rest) = card.trim_start().split_at_checked(4)?;
        let is_whole = !rest.starts_with(|next| !is_padding(next) && next != ';');
        if !word.eq_ignore_ascii_case("STOP") || !is_whole {
            return None;
        }
        let rest = rest.split(';').next()?;
        let comment = rest.trim_start_matches(is_padding);
        Some(Stop { parentheses: rest[..rest.len() - comment.len()].trim(), comment })
    }

    /// The STOP with which a card of program ends.
    pub(super) fn last_on(card: &'a str) -> Option<Stop<'a>> {
        let start = card.trim_end_matches(is_padding).len().checked_sub(4)?;
        let (before, rest) = card.split_at_checked(start)?;
        let follows_program =
            before.ends_with(is_padding) && !before.trim().is_empty() && !before.contains(';');
        if follows_program { Stop::first_on(rest) } else { None }
    }

    pub fn is_alone(&self) -> bool {
        self.comment.is_empty()
    }

    fn closing(&self) -> usize {
        self.parentheses.matches(')').count()
    }

    /// As in `STOP)))   )))`.
    fn is_spaced(&self) -> bool {
        self.parentheses.len() > self.closing()
    }
}

pub fn is_padding(character: char) -> bool {
    character == ')' || character.is_whitespace()
}

/// A STOP within a list, which may have been meant to end the packet.
struct Candidate {
    end: End,
    before_control_card: bool,
    /// It stands where a label would.
    before_list: bool,
}

/// The candidates within the expression being read.
#[derive(Default)]
pub(super) struct Candidates(Vec<Candidate>);

impl Candidates {
    pub fn clear(&mut self) {
        self.0.clear();
    }

    /// Notes a STOP that begins its card, within `open` lists. Gives the packet's end if that
    /// decides it.
    pub fn add_first(&mut self, deck: &Deck, stop: &Stop, open: usize, end: End) -> Option<End> {
        let candidate = Candidate::at(deck, end);
        let closing = stop.closing();
        let is_label = closing == 0 && stop.comment.contains('(');
        if is_label && !candidate.before_control_card {
            return None;
        }
        let is_second = self.0.iter().any(|candidate| candidate.before_control_card);
        let is_decisive = closing > open
            || closing == open && (stop.is_spaced() || candidate.before_control_card)
            || closing > 0 && is_second && candidate.before_control_card;
        self.add(candidate, is_decisive)
    }

    /// Notes a STOP that ends a card of program. After that card lists may still be open, or more
    /// may have been closed than were open.
    pub fn add_last(
        &mut self,
        deck: &Deck,
        stop: &Stop,
        is_surplus: bool,
        end: End,
    ) -> Option<End> {
        let candidate = Candidate::at(deck, end);
        let is_likely = candidate.before_control_card || stop.is_spaced();
        if is_likely || stop.closing() == 0 && !candidate.before_list {
            return self.add(candidate, is_surplus && is_likely);
        }
        None
    }

    fn add(&mut self, candidate: Candidate, is_decisive: bool) -> Option<End> {
        self.0.push(candidate);
        (is_decisive || self.0.len() == MAX_CANDIDATES).then(|| self.likeliest()).flatten()
    }

    /// The first STOP before a control card, or else the first that is not like a label.
    pub fn likeliest(&self) -> Option<End> {
        let first = |test: fn(&&Candidate) -> bool| self.0.iter().find(test);
        let candidate = first(|candidate| candidate.before_control_card)
            .or(first(|candidate| !candidate.before_list));
        candidate.or(self.0.first()).map(|candidate| candidate.end)
    }
}

impl Candidate {
    fn at(deck: &Deck, end: End) -> Candidate {
        let next = deck.next_with_text(end.next_card).map_or("", |(_, text)| text);
        Candidate {
            end,
            before_control_card: Control::parse(next).is_some(),
            before_list: next.starts_with('('),
        }
    }
}
