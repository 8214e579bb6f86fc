//! The scanner's first phase: the seven cases of the report's figure 3-4.

use super::points::decimal_points;
use super::token::MAX_LENGTH;
use super::{Keyword, Token, Tokens, number};
use crate::error::Result;
use crate::memory::{Address, Memory, Request, Run};
use crate::read::{Class, Levels, Source, Syntax};
use std::ops::Range;

/// The cases of figure 3-4, by their numbers.
#[derive(Clone, Copy, PartialEq)]
pub enum Case {
    Left = 1,
    Right,
    RightAfterString,
    Blank,
    BlankAfterString,
    Period,
    Other,
}

/// What ISTKGN did at one character.
pub struct Look {
    /// The character's word. A program that ends within a string has a last look beyond its end.
    pub word: Address,
    pub case: Case,
    /// NUMCHR, once the character has been counted and before any token is made.
    pub length: u32,
    /// For a parenthesis, its own; for any other character, that of the list it is in.
    pub level: u32,
    /// The indexes of the tokens that it made: none, one or two.
    pub made: Range<u32>,
}

struct Scan<'a> {
    memory: &'a mut Memory,
    syntax: Syntax,
    tokens: Tokens,
    /// How many tokens there are, so that the last is at the report's ISTART.
    count: u32,
    /// The report's N.
    levels: Levels,
    /// The length so far of the string being passed over: the report's NUMCHR.
    length: u32,
    /// The periods that are known to end a float, as in `60.`, in order.
    points: &'a [Address],
    /// The tokens of the integers whose period may yet prove to be such a point.
    integers: Vec<u32>,
}

/// Makes a token, of address and length, for each string and each parenthesis of a program.
pub fn istkgn(memory: &mut Memory, source: &Source) -> Result<Tokens> {
    let Source { run: program, syntax, .. } = *source;
    let width = Tokens::width_for(program);
    let run =
        memory.isinit(most_tokens(memory.words(program)) * width as usize, Request::Contiguous)?;
    let tokens = Tokens { run, program, is_expanded: false };
    let (count, points) = first_scan(memory, syntax, tokens);
    if !points.is_empty() {
        Scan::new(memory, syntax, tokens, &points).all_characters(unwatched);
    }
    Ok(Tokens { run: memory.shorten_latest_run(count * width), ..tokens })
}

/// Makes the same tokens again, in the same words, and shows a watcher each character.
pub fn replay(
    memory: &mut Memory,
    syntax: Syntax,
    tokens: Tokens,
    watcher: impl FnMut(&Memory, Tokens, Look),
) {
    let (_, points) = first_scan(memory, syntax, tokens);
    Scan::new(memory, syntax, tokens, &points).all_characters(watcher);
}

/// Gives the number of tokens, and the periods that end a float such as `60.`. Those are known only
/// at the end of their lists, so a program that has any must be scanned a second time.
fn first_scan(memory: &mut Memory, syntax: Syntax, tokens: Tokens) -> (u32, Vec<Address>) {
    let mut scan = Scan::new(memory, syntax, tokens, &[]);
    scan.all_characters(unwatched);
    let Scan { count, integers, .. } = scan;
    let made = Tokens { run: Run { length: count * tokens.width(), ..tokens.run }, ..tokens };
    (count, decimal_points(memory, made, syntax, &integers))
}

/// With this for a watcher, the compiler leaves out all that makes a `Look`.
fn unwatched(_: &Memory, _: Tokens, _: Look) {}

/// No token begins in the middle of a stretch of letters.
fn most_tokens(program: &[i32]) -> usize {
    let pairs = program.iter().zip(program.iter().skip(1));
    1 + pairs.map(|(&one, &next)| u32::from(!(is_letter(one) & is_letter(next)))).sum::<u32>()
        as usize
}

fn is_letter(word: i32) -> bool {
    ('A' as i32..='Z' as i32).contains(&word)
}

impl<'a> Scan<'a> {
    fn new(memory: &'a mut Memory, syntax: Syntax, tokens: Tokens, points: &'a [Address]) -> Self {
        let levels = Levels::default();
        Scan { memory, syntax, tokens, count: 0, levels, length: 0, points, integers: Vec::new() }
    }

    fn all_characters(&mut self, mut watcher: impl FnMut(&Memory, Tokens, Look)) {
        let Scan { syntax, tokens, .. } = *self;
        // The report's I.
        let mut next = tokens.program.first;
        while next < tokens.program.end() {
            let word = self.memory.word(next);
            let first_made = self.count;
            let mut look = self.look(next);
            match syntax.class(word) {
                Class::Left => {
                    look.case = Case::Left;
                    look.level = self.inumbr(next, Class::Left);
                    // The word after a parenthesis is its level.
                    next += 1;
                }
                Class::Right => {
                    look.case = if self.length == 0 { Case::Right } else { Case::RightAfterString };
                    look.level = self.inumbr(next, Class::Right);
                    next += 1;
                }
                Class::Blank if self.length == 0 => {
                    look.case = Case::Blank;
                    self.ckspce(next);
                }
                Class::Blank => {
                    look.case = Case::BlankAfterString;
                    self.iaddrs(next);
                }
                Class::Period if self.is_dot(next) => {
                    look.case = Case::Period;
                    if self.may_be_point(next) {
                        self.integers.push(self.count);
                    }
                    self.iaddrs(next);
                }
                Class::Quote if self.length == 0 => {
                    look.length = 1;
                    self.emit(next, 1);
                }
                _ => {
                    self.length += 1;
                    let letters = if is_letter(word) { self.letters_after(next) } else { 0 };
                    for _ in 0..letters {
                        watcher(self.memory, tokens, self.look(next));
                        self.length += 1;
                        next += 1;
                    }
                    look = self.look(next);
                    if syntax.notation().has_labels
                        && syntax.is_label(self.memory.words(self.string(next + 1)))
                    {
                        self.iaddrs(next + 1);
                    }
                }
            }
            watcher(self.memory, tokens, Look { made: first_made..self.count, ..look });
            next += 1;
        }
        if self.length > 0 {
            let made = self.count..self.count + 1;
            let look = Look { case: Case::BlankAfterString, made, ..self.look(next) };
            self.iaddrs(next);
            watcher(self.memory, tokens, look);
        }
    }

    /// A look at a character of a string, which has been counted.
    #[inline]
    fn look(&self, word: Address) -> Look {
        let Scan { length, count, .. } = *self;
        Look { word, case: Case::Other, length, level: self.levels.open, made: count..count }
    }

    /// Numbers a parenthesis and makes its token, after that of any string which it ends. Gives the
    /// level. `class` is the report's INB.
    #[inline]
    fn inumbr(&mut self, parenthesis: Address, class: Class) -> u32 {
        self.iaddrs(parenthesis);
        let word = self.memory.word(parenthesis);
        let level =
            if class == Class::Left { self.levels.left(word) } else { self.levels.right(word) };
        self.memory.set_word(parenthesis + 1, level as i32);
        self.emit(parenthesis, 1);
        level
    }

    /// Makes the token of the string that ends before this word, if there is one.
    #[inline]
    fn iaddrs(&mut self, end: Address) {
        if self.length > 0 {
            self.emit(end - self.length, self.length);
            self.length = 0;
        }
    }

    /// Makes a token for a blank that stands alone between `(` and `)`: the null string.
    #[inline]
    fn ckspce(&mut self, blank: Address) {
        let is_before_right =
            blank + 1 < self.tokens.program.end() && self.memory.word(blank + 1) == ')' as i32;
        if is_before_right && self.count > 0 {
            let last = self.tokens.text(self.tokens.get(self.memory, self.count - 1));
            if last.first + 2 == blank && self.memory.word(last.first) == '(' as i32 {
                self.emit(blank, 1);
            }
        }
    }

    /// Whether a period is the dot of a pair, and not part of a name or a number.
    fn is_dot(&self, period: Address) -> bool {
        if self.points.binary_search(&period).is_ok() {
            return false;
        }
        let after = self.memory.words(Run::between(period + 1, self.tokens.program.end()));
        let ends_string = |word: &i32| {
            !matches!(self.syntax.class(*word), Class::Other | Class::Quote | Class::Period)
        };
        if self.syntax.has_periods_in_names() {
            return self.length == 0 && after.first().is_none_or(ends_string);
        }
        let fraction = after.iter().take_while(|word| !ends_string(word) && **word != '.' as i32);
        let length = self.length + 1 + fraction.take(MAX_LENGTH as usize + 1).count() as u32;
        let first = period - self.length;
        let is_numeric = self.length > 0 && number::may_begin(self.memory.word(first));
        !(is_numeric
            && number::is_float(&self.memory.chars(Run { first, length }).collect::<String>()))
    }

    /// Whether a period stands as in `60.`: after an integer, and before a delimiter.
    fn may_be_point(&self, period: Address) -> bool {
        let after = self.memory.words(Run::between(period + 1, self.tokens.program.end()));
        let is_delimiter = |&word: &i32| {
            matches!(self.syntax.class(word), Class::Left | Class::Right | Class::Blank)
        };
        (1..MAX_LENGTH).contains(&self.length)
            && after.first().is_none_or(is_delimiter)
            && number::is_integer(&self.memory.chars(self.string(period)).collect::<String>())
    }

    /// How many letters follow this word. Each would only be counted.
    #[inline]
    fn letters_after(&self, word: Address) -> u32 {
        let rest = self.memory.words(Run::between(word + 1, self.tokens.program.end()));
        rest.iter().take_while(|&&word| is_letter(word)).count() as u32
    }

    fn string(&self, end: Address) -> Run {
        Run { first: end - self.length, length: self.length }
    }

    /// A longer string is given as 99; the parser finds where it really ends.
    #[inline]
    fn emit(&mut self, first: Address, length: u32) {
        let address = first - self.tokens.program.first + 1;
        let token =
            Token { address, length: length.min(MAX_LENGTH), keyword: Keyword::default(), mark: 0 };
        self.tokens.set(self.memory, self.count, token);
        self.count += 1;
    }
}
