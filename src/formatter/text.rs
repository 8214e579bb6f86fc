//! A deck as it was typed, from which tokens get their spelling and their comments.

use super::is_blank;
use super::reading::Token;
use crate::layout::{Role, Word};
use crate::read::{Class, Columns, Deck, Position};
use std::ops::Range;

pub struct Text {
    /// The columns that count, with a line feed after each card.
    characters: Vec<char>,
    /// Where each card begins.
    starts: Vec<usize>,
    /// The line feeds, in order, over which a name goes on, since its card is full.
    run_ons: Vec<usize>,
}

impl Text {
    pub fn of(deck: &Deck) -> Text {
        let mut text = Text { characters: Vec::new(), starts: Vec::new(), run_ons: Vec::new() };
        for card in (0..).map_while(|index| deck.card(index)) {
            text.starts.push(text.len());
            let is_padded = deck.columns == Columns::SeventyTwo;
            text.characters
                .extend(if is_padded { card.text.trim_end() } else { card.text }.chars());
            if card.runs_on {
                text.run_ons.push(text.len());
            }
            text.characters.push('\n');
        }
        text
    }

    pub fn len(&self) -> usize {
        self.characters.len()
    }

    fn offset(&self, Position { card, column }: Position) -> usize {
        (self.starts[card as usize] + column as usize - 1).min(self.len() - 1)
    }

    fn range(&self, token: &Token) -> Range<usize> {
        self.offset(*token.positions.start())..self.offset(*token.positions.end()) + 1
    }

    /// From the first token to the last.
    pub fn extent(&self, tokens: &[Token]) -> Range<usize> {
        self.range(&tokens[0]).start..self.range(&tokens[tokens.len() - 1]).end
    }

    pub fn between(&self, range: Range<usize>) -> String {
        self.characters.get(range).unwrap_or_default().iter().collect()
    }

    /// As `between`, but a full card runs on into the next.
    pub fn spelling(&self, range: Range<usize>) -> String {
        let offsets = range.filter(|at| self.run_ons.binary_search(at).is_err());
        offsets.map(|at| self.characters[at]).collect()
    }

    /// The words of an expression. Every left parenthesis has a right one, which is empty if a
    /// later `]` does its work.
    pub fn words(&self, tokens: &[Token]) -> Vec<Word> {
        let mut words: Vec<Word> = Vec::new();
        let mut passed = self.extent(tokens).start;
        let mut level = 0;
        let mut prefix = None;
        let mut has_null_string = false;
        for token in tokens {
            if token.class == Class::Blank {
                has_null_string = true;
                continue;
            }
            let range = self.range(token);
            add_gap(&mut words, &self.between(passed..range.start));
            passed = range.end;
            let mut word = Word::new(&self.spelling(range), Role::Other, None);
            let follows_comment = words.last().is_some_and(Word::has_comment);
            if token.class == Class::Left {
                word.role = Role::Left;
                level = token.level;
            } else if token.class == Class::Right {
                word.role = Role::Right;
                words.extend((token.level..level).map(|_| Word::new("", Role::Right, None)));
                level = token.level.saturating_sub(1);
                if std::mem::take(&mut has_null_string) && !follows_comment {
                    word.text.insert(0, ' ');
                }
            }
            // A `'` is joined to what it quotes, so that they are never parted.
            if prefix.take() == Some(words.len())
                && let Some(quote) = words.pop_if(|quote| !quote.has_comment())
            {
                word.text.insert_str(0, &quote.text);
            }
            words.push(word);
            prefix = token.is_prefix.then_some(words.len());
        }
        words
    }
}

/// Adds what lies between two tokens: comments, which go with the word before them, and any dot.
fn add_gap(words: &mut Vec<Word>, gap: &str) {
    let count = gap.split('\n').count();
    let has_comment_card = gap.split('\n').skip(1).any(|line| line.contains(';'));
    for (index, line) in gap.split('\n').enumerate() {
        let (before, comment) = line.split_at(line.find(';').unwrap_or(line.len()));
        let dot = before.trim_matches(is_blank);
        if !dot.is_empty() {
            words.push(Word::new(dot, Role::Other, None));
        }
        let Some(word) = words.last_mut() else { return };
        let comment = comment.trim_end().to_owned();
        if index == 0 || !dot.is_empty() {
            word.remark = Some(comment).filter(|comment| !comment.is_empty());
        } else if has_comment_card && index + 1 < count {
            word.comments.push(comment);
            word.comments.dedup_by(|next, last| next.is_empty() && last.is_empty());
        }
    }
}
