//! The scanner's first phase: the seven cases of the report's figure 3-4.

use super::points::attach_points;
use super::token::MAX_LENGTH;
use super::{Keyword, Token, Tokens, number};
use crate::error::Result;
use crate::memory::{Address, Memory, Request, Run};
use crate::read::{Class, Levels, Source, Syntax};

struct Scan<'a> {
    memory: &'a mut Memory,
    syntax: Syntax,
    tokens: Tokens,
    count: u32,
    levels: Levels,
    /// The length so far of the string being passed over: the report's NUMCHR.
    length: u32,
    /// The tokens of the integers whose period may yet prove to be a decimal point.
    integers: Vec<u32>,
}

/// Makes a token, of address and length, for each string and each parenthesis of a program.
pub fn istkgn(memory: &mut Memory, source: &Source) -> Result<Tokens> {
    let Source { run: program, syntax, .. } = *source;
    let width = Tokens::width_for(program);
    let run =
        memory.isinit(most_tokens(memory.words(program)) * width as usize, Request::Contiguous)?;
    let tokens = Tokens { run, program, is_expanded: false };
    let mut scan = Scan {
        memory,
        syntax,
        tokens,
        count: 0,
        levels: Levels::default(),
        length: 0,
        integers: Vec::new(),
    };

    let mut next = program.first;
    while next < program.end() {
        let word = scan.memory.word(next);
        match syntax.class(word) {
            // Cases 1 to 3. The word after a parenthesis is its level.
            class @ (Class::Left | Class::Right) => {
                scan.inumbr(next, class);
                next += 1;
            }
            // Case 4.
            Class::Blank if scan.length == 0 => scan.ckspce(next),
            // Case 5.
            Class::Blank => scan.iaddrs(next),
            // Case 6.
            Class::Period if scan.is_dot(next) => {
                if scan.may_be_point(next) {
                    scan.integers.push(scan.count);
                }
                scan.iaddrs(next);
            }
            Class::Quote if scan.length == 0 => scan.emit(next, 1),
            // Case 7.
            _ => {
                let letters = if is_letter(word) { scan.letters_after(next) } else { 0 };
                next += letters;
                scan.length += 1 + letters;
                if syntax.notation().has_labels
                    && syntax.is_label(scan.memory.words(scan.string(next + 1)))
                {
                    scan.iaddrs(next + 1);
                }
            }
        }
        next += 1;
    }
    scan.iaddrs(program.end());
    let Scan { count, integers, .. } = scan;
    let tokens = Tokens { run: memory.shorten_latest_run(count * width), ..tokens };
    if !integers.is_empty() {
        attach_points(memory, tokens, syntax, &integers);
    }
    Ok(tokens)
}

/// No token begins in the middle of a stretch of letters.
fn most_tokens(program: &[i32]) -> usize {
    let pairs = program.iter().zip(program.iter().skip(1));
    1 + pairs.map(|(&one, &next)| u32::from(!(is_letter(one) & is_letter(next)))).sum::<u32>()
        as usize
}

fn is_letter(word: i32) -> bool {
    ('A' as i32..='Z' as i32).contains(&word)
}

impl Scan<'_> {
    /// Numbers a parenthesis and makes its token, after that of any string which it ends.
    #[inline]
    fn inumbr(&mut self, parenthesis: Address, class: Class) {
        self.iaddrs(parenthesis);
        let word = self.memory.word(parenthesis);
        let level =
            if class == Class::Left { self.levels.left(word) } else { self.levels.right(word) };
        self.memory.set_word(parenthesis + 1, level as i32);
        self.emit(parenthesis, 1);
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
