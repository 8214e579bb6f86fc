//! Writes expressions as a deck, indented for people, and notes where each word came from.

use crate::read::{Position, Span};

/// The columns of a card. Only right parentheses, comments and what is nested very deep pass them.
const WIDTH: usize = 72;
/// Arguments are lined up after their function only this far to the right.
const MAX_ALIGNMENT: usize = 44;

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Role {
    Left,
    Right,
    #[default]
    Other,
}

/// An atom, a dot or a parenthesis, with the comments between it and the next.
#[derive(Clone, Default)]
pub struct Word {
    pub text: String,
    pub role: Role,
    /// The text that it stands for, if the deck is a translation.
    pub span: Option<Span>,
    /// The comment that ends its card.
    pub remark: Option<String>,
    /// The comments that have cards of their own. An empty one is a blank card among them.
    pub comments: Vec<String>,
}

impl Word {
    pub fn new(text: &str, role: Role, span: Option<Span>) -> Word {
        Word { text: text.into(), role, span, ..Word::default() }
    }

    pub fn has_comment(&self) -> bool {
        self.remark.is_some() || !self.comments.is_empty()
    }

    fn is_any_of(&self, names: &[&str]) -> bool {
        names.iter().any(|name| self.text.eq_ignore_ascii_case(name))
    }
}

pub enum Block {
    Atom(Word),
    /// An S-expression that fills its cards. It is kept flat, so that it may be of any depth.
    Data(Vec<Word>),
    /// A list that is on one card, or else is broken as its first word requires.
    Form(List),
    /// A list whose items each begin a card, at the left.
    Definitions(List),
}

pub struct List {
    pub left: Word,
    pub items: Vec<Block>,
    pub right: Word,
}

impl List {
    fn begins_with(&self, names: &[&str]) -> bool {
        matches!(self.items.first(), Some(Block::Atom(head)) if head.is_any_of(names))
    }
}

/// The columns that are left on a card as words are put on it.
struct Room {
    columns: usize,
    /// A comment has ended the card.
    is_ended: bool,
}

impl Room {
    fn new(columns: usize) -> Room {
        Room { columns, is_ended: false }
    }

    fn take_word(&mut self, word: &Word, blanks: usize) -> Option<()> {
        if self.is_ended {
            return None;
        }
        self.columns = self.columns.checked_sub(blanks + word.text.chars().count())?;
        self.is_ended = word.has_comment();
        Some(())
    }

    fn take_block(&mut self, block: &Block) -> Option<()> {
        match block {
            Block::Atom(word) => self.take_word(word, 0),
            Block::Data(words) => self.take_data(words),
            Block::Definitions(_) => None,
            // Clauses and statements are read best one to a card.
            Block::Form(list) if list.begins_with(&["COND", "PROG"]) && list.items.len() > 2 => {
                None
            }
            Block::Form(List { left, items, right }) => {
                self.take_word(left, items.len().saturating_sub(1))?;
                items.iter().try_for_each(|item| self.take_block(item))?;
                self.take_word(right, 0)
            }
        }
    }

    /// Takes the first S-expression among these words.
    fn take_data(&mut self, words: &[Word]) -> Option<()> {
        let mut level = 0;
        for (index, word) in words.iter().enumerate() {
            self.take_word(word, usize::from(follows_blank(words, index)))?;
            level += i32::from(word.role == Role::Left) - i32::from(word.role == Role::Right);
            if level == 0 {
                break;
            }
        }
        Some(())
    }
}

fn fits(block: &Block, columns: usize) -> bool {
    Room::new(columns).take_block(block).is_some()
}

fn follows_blank(words: &[Word], index: usize) -> bool {
    let is_opening = |word: &Word| word.role == Role::Left || word.text == "'";
    index > 0 && !is_opening(&words[index - 1]) && words[index].role != Role::Right
}

#[derive(Default)]
pub struct Page {
    pub text: String,
    pub spans: Vec<(Position, Span)>,
    card: u32,
    /// How many columns of the card are written.
    column: usize,
    /// Once a comment has ended the card, those that are to follow it.
    comments: Option<Vec<String>>,
}

impl Page {
    /// Each item begins a card. A blank card sets off one that takes several, or has comments above it.
    pub fn items(&mut self, items: &[Block]) {
        let mut was_long = false;
        for item in items {
            let is_long = !fits(item, WIDTH);
            if !self.text.is_empty() {
                let first_comment = self.comments.iter().flatten().next();
                if first_comment.map_or(is_long || was_long, |comment| !comment.is_empty()) {
                    self.write("\n");
                }
                self.new_card(0);
            }
            self.block(item, 0);
            was_long = is_long;
        }
    }

    /// Adds text as it stands.
    pub fn write(&mut self, text: &str) {
        self.text.push_str(text);
        let mut last_line = text;
        if let Some((before, last)) = text.rsplit_once('\n') {
            self.card += 1 + before.matches('\n').count() as u32;
            self.column = 0;
            last_line = last;
        }
        self.column += last_line.chars().count();
    }

    fn word(&mut self, word: &Word) {
        let position = Position { card: self.card, column: self.column as u32 + 1 };
        self.spans.extend(word.span.map(|span| (position, span)));
        self.write(&word.text);
        if let Some(remark) = &word.remark {
            self.write(&format!(" {remark}"));
        }
        self.comments = word.has_comment().then(|| word.comments.clone());
    }

    fn new_card(&mut self, indent: usize) {
        let blanks = " ".repeat(indent);
        for comment in self.comments.take().unwrap_or_default() {
            self.write(format!("\n{blanks}{comment}").trim_end_matches(' '));
        }
        self.write(&format!("\n{blanks}"));
    }

    /// Writes so many blanks or, if a comment has ended the card, begins another.
    fn go_on(&mut self, blanks: usize, indent: usize) {
        if self.comments.is_some() {
            self.new_card(indent);
        } else {
            self.write(&" ".repeat(blanks));
        }
    }

    /// `margin` is the indentation of the card on which the block begins.
    pub fn block(&mut self, block: &Block, margin: usize) {
        match block {
            Block::Atom(word) => self.word(word),
            Block::Data(words) => self.data(words),
            Block::Definitions(List { left, items, right }) => {
                self.word(left);
                self.items(items);
                let is_long = items.last().is_some_and(|last| !fits(last, WIDTH));
                if is_long && self.comments.iter().flatten().next().is_none() {
                    self.write("\n");
                }
                self.new_card(0);
                self.word(right);
            }
            Block::Form(list) => {
                let is_flat = fits(block, WIDTH.saturating_sub(self.column));
                self.word(&list.left);
                if is_flat {
                    self.side_by_side(&list.items, margin);
                } else {
                    self.form(list, margin);
                }
                self.go_on(0, margin + 2);
                self.word(&list.right);
            }
        }
    }

    fn form(&mut self, list: &List, margin: usize) {
        let items = &list.items;
        if items.iter().any(|item| matches!(item, Block::Definitions(_))) {
            self.side_by_side(items, margin);
        } else if list.begins_with(&["PROG"]) && items.len() > 2 {
            self.prog(items, margin);
        } else if list.begins_with(&["DEFUN", "DE", "DF"]) {
            self.broken(items, 3, margin, margin + 2);
        } else if list.begins_with(&["LAMBDA", "LABEL", "LET", "LET*"]) {
            self.broken(items, 2, margin, margin + 2);
        } else if list.begins_with(&["COND"]) {
            self.broken(items, 1, margin, margin + 2);
        } else {
            self.call(items, margin);
        }
    }

    fn side_by_side(&mut self, items: &[Block], mut margin: usize) {
        let indent = margin + 2;
        for (index, item) in items.iter().enumerate() {
            if self.comments.is_some() {
                margin = indent;
            }
            self.go_on(usize::from(index > 0), indent);
            self.block(item, margin);
        }
    }

    /// The first `kept` items stay on this card, and each of the others has its own.
    fn broken(&mut self, items: &[Block], kept: usize, margin: usize, indent: usize) {
        let (first, others) = items.split_at(kept.min(items.len()));
        self.side_by_side(first, margin);
        for item in others {
            self.new_card(indent);
            self.block(item, indent);
        }
    }

    fn call(&mut self, items: &[Block], margin: usize) {
        match items {
            // One argument has nothing to be lined up with.
            [] | [_] | [Block::Atom(_), _] => self.side_by_side(items, margin),
            _ if self.comments.is_some() => self.broken(items, 0, margin, margin + 2),
            [Block::Atom(name), ..] => {
                let indent = self.column + name.text.chars().count() + 1;
                if indent <= MAX_ALIGNMENT && !name.has_comment() {
                    self.broken(items, 2, indent, indent);
                } else {
                    self.broken(items, 1, margin, margin + 2);
                }
            }
            _ => self.broken(items, 1, self.column, self.column),
        }
    }

    /// A label stands at the left, on the card of its statement.
    fn prog(&mut self, items: &[Block], margin: usize) {
        let (head, statements) = items.split_at(2);
        self.side_by_side(head, margin);
        let label_length = |item: &Block| match item {
            Block::Atom(label) => Some(label.text.chars().count()),
            _ => None,
        };
        let longest = statements.iter().filter_map(label_length).max();
        let indent = margin + 2 + longest.map_or(0, |length| length + 1);
        let mut is_labelled = false;
        for item in statements {
            let is_label = label_length(item).is_some();
            if is_labelled && !is_label {
                self.go_on(indent.saturating_sub(self.column).max(1), indent);
            } else {
                self.new_card(if is_label { margin + 2 } else { indent });
            }
            self.block(item, indent);
            is_labelled = is_label;
        }
    }

    /// Fills the cards, but begins a new one for a list that would not end on this.
    fn data(&mut self, words: &[Word]) {
        let mut indents = Vec::new();
        for (index, word) in words.iter().enumerate() {
            let indent = indents.last().copied().unwrap_or(0);
            let has_blank = follows_blank(words, index);
            let mut room = Room::new(WIDTH.saturating_sub(self.column + 1));
            // At the head of a card, STOP could be taken for the end of the packet.
            if has_blank && room.take_data(&words[index..]).is_none() && !word.is_any_of(&["STOP"])
            {
                self.new_card(indent);
            } else {
                self.go_on(usize::from(has_blank), indent);
            }
            match word.role {
                Role::Left => indents.push((self.column + word.text.len()).min(MAX_ALIGNMENT)),
                Role::Right => _ = indents.pop(),
                Role::Other => {}
            }
            self.word(word);
        }
    }
}
