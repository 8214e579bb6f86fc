//! Ordering and copying objects of any type (Moore's section 29).

use super::read_table::ReadTable;
use super::table;
use super::terminal_table::TerminalTable;
use crate::error::Result;
use crate::executor::{Builtin, Machine, subr1, subr2};
use crate::memory::{Kind, Value};
use crate::printer::print_name;
use rustc_hash::FxHashMap;

#[rustfmt::skip]
pub static ROWS: &[Builtin] = &[
    subr2("ALPHORDER", "True if x comes before y: numbers, then names and strings, then lists, then the rest.", |m, x, y| Ok(m.truth_of(precedes(m, x, y)))),
    subr1("COPYALL", "A copy of x that shares nothing with it but symbols.", copy_all),
];

#[derive(PartialEq, PartialOrd)]
enum Rank {
    Number,
    Name(String),
    List,
    Other,
}

fn precedes(m: &Machine, x: Value, y: Value) -> bool {
    if let (Some(x), Some(y)) = (m.memory.as_number(x), m.memory.as_number(y)) {
        return x.fixed().zip(y.fixed()).map_or(x.float() < y.float(), |(x, y)| x < y);
    }
    let rank = |value: Value| match value {
        _ if m.memory.is_number(value) => Rank::Number,
        _ if value.is_symbol() || m.memory.is(value, Kind::String) => {
            Rank::Name(print_name(&m.memory, value))
        }
        _ if value.is_cell() => Rank::List,
        _ => Rank::Other,
    };
    rank(x) < rank(y)
}

/// How many parts of an object are to be copied in their turn.
fn parts(m: &Machine, value: Value) -> usize {
    match m.memory.kind(value) {
        Some(Kind::Array | Kind::Vector) => m.memory.block_length(value),
        _ if value.is_cell() => 2,
        _ => 0,
    }
}

/// A new object with the same parts.
fn shallow_copy(m: &mut Machine, value: Value) -> Result<Value> {
    if let Some(number) = m.memory.as_number(value) {
        return m.memory.number(number);
    }
    match (m.memory.split(value), m.memory.kind(value)) {
        (Some((car, cdr)), _) => m.memory.cons(car, cdr),
        (_, Some(Kind::String)) => {
            let text = print_name(&m.memory, value);
            m.memory.string(&text)
        }
        (_, Some(kind @ (Kind::Array | Kind::Vector))) => {
            let elements = m.memory.elements(value);
            m.memory.block_of(kind, &elements)
        }
        (_, Some(Kind::ReadTable)) => table::copy::<ReadTable>(m, value),
        (_, Some(Kind::TerminalTable)) => table::copy::<TerminalTable>(m, value),
        _ => Ok(value),
    }
}

/// As in Moore's recursion, what is met twice is copied twice; but a cycle is copied as a cycle.
fn copy_all(m: &mut Machine, root: Value) -> Result<Value> {
    let result = shallow_copy(m, root)?;
    let top = m.memory.top();
    // The objects from the root to here, each with the next of its parts; and their copies.
    let mut path = vec![(root, 0)];
    let mut copies = FxHashMap::from_iter([(root, result)]);
    while let Some((original, index)) = path.pop() {
        if index == parts(m, original) {
            copies.remove(&original);
            continue;
        }
        m.check_signals()?;
        path.push((original, index + 1));
        let part = m
            .memory
            .split(original)
            .map_or_else(|| m.memory.element(original, index), |(car, cdr)| [car, cdr][index]);
        let copy = match copies.get(&part) {
            Some(&ancestor) => ancestor,
            None => shallow_copy(m, part).inspect(|&copy| {
                path.push((part, 0));
                copies.insert(part, copy);
            })?,
        };
        match copies[&original] {
            block if block.is_block() => m.memory.set_element(block, index, copy),
            cell if index == 0 => m.memory.set_car(cell, copy),
            cell => m.memory.set_cdr(cell, copy),
        }
        m.memory.set_top(top);
    }
    Ok(result)
}
