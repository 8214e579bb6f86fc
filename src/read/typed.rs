//! Text as it is typed, line by line: how far it is from whole, and which parentheses match.

use super::Syntax;
use super::intake::{Event, Intake};

pub struct Typed {
    intake: Intake,
    words: Vec<i32>,
    text: String,
    expressions: usize,
    /// Where in the text each open parenthesis is.
    open: Vec<usize>,
    /// Where each closed list begins and ends.
    lists: Vec<(usize, usize)>,
    /// A right parenthesis has had nothing to close.
    pub is_overclosed: bool,
}

impl Typed {
    pub fn new(syntax: Syntax) -> Typed {
        Typed {
            intake: Intake::new(syntax),
            words: Vec::new(),
            text: String::new(),
            expressions: 0,
            open: Vec::new(),
            lists: Vec::new(),
            is_overclosed: false,
        }
    }

    pub fn add_line(&mut self, line: &str) {
        self.words.resize(self.intake.room_for(line), 0);
        for (offset, character) in line.char_indices() {
            let text = &line[offset..offset + character.len_utf8()];
            let mut event = self.intake.take_text(&mut self.words, text).1;
            if let Event::NameEnded(_) = event {
                self.expressions += 1;
                event = self.intake.take_text(&mut self.words, text).1;
            }
            if event == Event::Comment {
                break;
            }
            if event == Event::ListEnded {
                self.expressions += 1;
                self.is_overclosed |= self.open.is_empty();
            }
            let here = self.text.len() + offset;
            let level = self.intake.levels.open as usize;
            if level > self.open.len() {
                self.open.push(here);
            } else {
                self.lists.extend(self.open.drain(level..).map(|left| (left, here)));
            }
        }
        let event = self.intake.end_line(&mut self.words);
        self.expressions += usize::from(event != Event::None);
        self.text.extend([line, "\n"]);
    }

    /// The lines so far, each with its line feed.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// How many parentheses are open.
    pub fn level(&self) -> usize {
        self.open.len()
    }

    /// How many expressions there are, if the text ends outside any list or string.
    pub fn expressions(&self) -> Option<usize> {
        (self.open.is_empty() && !self.intake.in_literal()).then_some(self.expressions)
    }

    /// The offset of the parenthesis that matches the one at this offset.
    pub fn partner(&self, offset: usize) -> Option<usize> {
        self.lists.iter().find_map(|&(left, right)| {
            (offset == left).then_some(right).or((offset == right).then_some(left))
        })
    }
}
