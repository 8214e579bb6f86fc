//! From the text of a FORMAT to its descriptors, with every repeat written out.

use super::real::{Notation, Real};
use crate::error::{Code, Error, Result};
use std::iter::Peekable;
use std::rc::Rc;
use std::str::Chars;

/// The most descriptors in a format, and the most columns or digits in a field.
const LIMIT: usize = 60_000;
/// The greatest scale factor. No float has so large an exponent.
const MAX_SCALE: usize = 999;

#[derive(Clone, Copy, PartialEq)]
pub enum Field {
    /// `Iw`, or `Iw.m` for at least so many digits.
    Integer {
        width: usize,
        digits: usize,
    },
    Octal {
        width: usize,
        digits: usize,
    },
    Real(Real),
    Logical {
        width: usize,
    },
    Text {
        width: Option<usize>,
    },
}

#[derive(Clone)]
pub enum Descriptor {
    Field(Field),
    /// `nH` and its characters, or a quoted text.
    Literal(Rc<str>),
    /// `nX` or `TRn`.
    Skip(usize),
    /// `TLn`.
    Back(usize),
    /// `Tn`, to a column of the record, from 1.
    Tab(usize),
    /// `kP`.
    Scale(i32),
    NextRecord,
}

pub struct Format {
    pub descriptors: Vec<Descriptor>,
    /// Where it begins again if data remain: at the last of its outermost groups.
    pub reversion: usize,
}

struct Parse<'a> {
    text: &'a str,
    rest: Peekable<Chars<'a>>,
}

impl Format {
    /// The parentheses around the whole may be left out.
    pub fn parse(text: &str) -> Result<Format> {
        let mut parse = Parse { text, rest: text.chars().peekable() };
        let mut format = Format { descriptors: Vec::new(), reversion: 0 };
        // Each open group: where it begins, and its repeat count.
        let mut groups: Vec<(usize, usize)> = Vec::new();
        // The latest groups at the first two levels, and whether one group is the whole format.
        let mut latest = [0; 2];
        let mut is_wrapped = parse.peek() == Some('(');
        while parse.peek().is_some() {
            let sign = parse.rest.next_if(|next| matches!(next, '+' | '-'));
            let count = parse.number()?;
            let start = format.descriptors.len();
            is_wrapped &= !groups.is_empty() || start == 0;
            let (start, repeat) = match (parse.next(), count) {
                (Some('P'), Some(factor)) => {
                    format.descriptors.push(parse.scale(sign, factor)?);
                    (start, 1)
                }
                _ if sign.is_some() => {
                    return Err(parse.fault("a sign that is not a scale factor's"));
                }
                (_, Some(0)) => return Err(parse.fault("a count of 0")),
                (Some(','), None) => continue,
                (Some('('), _) => {
                    latest.get_mut(groups.len()).into_iter().for_each(|latest| *latest = start);
                    groups.push((start, count.unwrap_or(1)));
                    continue;
                }
                (Some(')'), None) => groups.pop().ok_or_else(|| parse.fault("a `)` too many"))?,
                (letter, _) => {
                    let (descriptor, repeat) = parse.descriptor(letter, count)?;
                    format.descriptors.push(descriptor);
                    (start, repeat)
                }
            };
            let end = format.descriptors.len();
            if start + (end - start) * repeat > LIMIT {
                return Err(parse.fault(&format!("more than {LIMIT} descriptors")));
            }
            (1..repeat).for_each(|_| format.descriptors.extend_from_within(start..end));
        }
        format.reversion = latest[usize::from(is_wrapped)];
        if groups.is_empty() { Ok(format) } else { Err(parse.fault("a `(` that is not closed")) }
    }
}

impl Parse<'_> {
    fn fault(&self, what: &str) -> Error {
        Code::BadArgument.error(format!("the format `{}` has {what}", self.text))
    }

    /// Blanks mean nothing, except in a literal.
    fn peek(&mut self) -> Option<char> {
        while self.rest.next_if_eq(&' ').is_some() {}
        self.rest.peek().map(char::to_ascii_uppercase)
    }

    fn next(&mut self) -> Option<char> {
        self.peek().inspect(|_| _ = self.rest.next())
    }

    fn number(&mut self) -> Result<Option<usize>> {
        let mut number = None;
        while let Some(digit) = self.peek().and_then(|next| next.to_digit(10)) {
            self.rest.next();
            if *number.insert(number.unwrap_or(0) * 10 + digit as usize) > LIMIT {
                return Err(self.fault(&format!("a number above {LIMIT}")));
            }
        }
        Ok(number)
    }

    fn width(&mut self) -> Result<usize> {
        self.number()?.filter(|&width| width > 0).ok_or_else(|| self.fault("a field with no width"))
    }

    fn decimals(&mut self) -> Result<usize> {
        let decimals = if self.next() == Some('.') { self.number()? } else { None };
        decimals.ok_or_else(|| self.fault("a field that needs a period and a number of digits"))
    }

    /// A descriptor, and how often it is repeated.
    fn descriptor(
        &mut self,
        letter: Option<char>,
        count: Option<usize>,
    ) -> Result<(Descriptor, usize)> {
        let field = match (letter, count) {
            (Some('/'), _) => return Ok((Descriptor::NextRecord, count.unwrap_or(1))),
            (Some('X'), _) => return Ok((Descriptor::Skip(count.unwrap_or(1)), 1)),
            (Some('T'), None) => return self.tab().map(|tab| (tab, 1)),
            (Some('H'), Some(count)) => return self.hollerith(count).map(|text| (text, 1)),
            (Some(quote @ ('"' | '\'')), None) => return self.quoted(quote).map(|text| (text, 1)),
            (Some('I'), _) => {
                let (width, digits) = self.width_and_digits()?;
                Field::Integer { width, digits }
            }
            (Some('O'), _) => {
                let (width, digits) = self.width_and_digits()?;
                Field::Octal { width, digits }
            }
            (Some('F'), _) => self.real(Notation::Fixed)?,
            (Some(letter @ ('E' | 'D')), _) => self.real(Notation::Exponential(letter))?,
            (Some('G'), _) => self.real(Notation::General)?,
            (Some('L'), _) => Field::Logical { width: self.width()? },
            (Some('A'), _) => {
                let has_width = self.peek().is_some_and(|next| next.is_ascii_digit());
                Field::Text { width: has_width.then(|| self.width()).transpose()? }
            }
            (Some(other), _) => {
                return Err(self.fault(&format!(
                    "`{other}` where I, O, F, E, D, G, L, A, X, T, kP, nH or / should be"
                )));
            }
            (None, _) => return Err(self.fault("a count with nothing after it")),
        };
        Ok((Descriptor::Field(field), count.unwrap_or(1)))
    }

    /// `w` or `w.m`.
    fn width_and_digits(&mut self) -> Result<(usize, usize)> {
        let width = self.width()?;
        Ok((width, if self.peek() == Some('.') { self.decimals()? } else { 1 }))
    }

    fn real(&mut self, notation: Notation) -> Result<Field> {
        Ok(Field::Real(Real { notation, width: self.width()?, decimals: self.decimals()? }))
    }

    fn scale(&self, sign: Option<char>, factor: usize) -> Result<Descriptor> {
        if factor > MAX_SCALE {
            return Err(self.fault(&format!("a scale factor above {MAX_SCALE}")));
        }
        Ok(Descriptor::Scale(if sign == Some('-') { -(factor as i32) } else { factor as i32 }))
    }

    fn tab(&mut self) -> Result<Descriptor> {
        let side = self.peek().filter(|letter| matches!(letter, 'L' | 'R'));
        let tab = match side.and_then(|_| self.next()) {
            Some('L') => Descriptor::Back,
            Some(_) => Descriptor::Skip,
            None => Descriptor::Tab,
        };
        let columns = self.number()?.filter(|&columns| columns > 0);
        columns.map(tab).ok_or_else(|| self.fault("a T with no column"))
    }

    fn hollerith(&mut self, count: usize) -> Result<Descriptor> {
        let text: String = self.rest.by_ref().take(count).collect();
        match text.chars().count() == count {
            true => Ok(Descriptor::Literal(text.into())),
            false => Err(self.fault(&format!("too few characters after {count}H"))),
        }
    }

    /// A quotation mark within the text is doubled.
    fn quoted(&mut self, quote: char) -> Result<Descriptor> {
        let mut text = String::new();
        while let Some(character) = self.rest.next() {
            if character == quote && self.rest.next_if_eq(&quote).is_none() {
                return Ok(Descriptor::Literal(text.into()));
            }
            text.push(character);
        }
        Err(self.fault("a quotation that is not closed"))
    }
}
