//! The interpreter's own functions, and those that take functions as arguments.

use super::lists::nconc;
use crate::error::{Code, Result};
use crate::executor::mapping::{self, advance, gather};
use crate::executor::{Builtin, Machine, Next, Primitive, State, routine, subr2};
use crate::memory::Value;

#[rustfmt::skip]
pub static ROWS: &[Builtin] = &[
    routine("EVAL", 2, "The value of the form x, with the a-list y.", |_, &mut [form, alist, ..], _| Ok(Next::BecomeEval { form, alist: Some(alist) })).needs(1).inline(Primitive::Eval),
    routine("APPLY", 3, "The value of the function x for the list of arguments y, with the a-list z.", apply).needs(2).inline(Primitive::Apply),
    routine("EVLIS", 2, "The list of the values of the forms in x, with the a-list y.", evlis).needs(1),
    routine("RETURN", 1, "Leaves the latest PROG, with the value x.", |_, state, _| Ok(Next::Return(state[0]))).needs(0).inline(Primitive::Return),
    subr2("SET", "Gives the bound variable x the value y.", |m, name, value| m.assign(name, value, Code::SetUnbound)),
    routine("MAPLIST", 2, "The list of the values of the function y for x, its CDR, and so on.", maplist).inline(Primitive::Maplist),
    routine("MAPCON", 2, "As MAPLIST, but the values are joined by NCONC.", mapcon).inline(Primitive::Mapcon),
    routine("MAP", 2, "As MAPLIST, but for effect alone.", map).inline(Primitive::Map),
    routine("SEARCH", 4, "(SEARCH x p f u): f of the first tail of x for which p is true, or else u of NIL.", search),
    routine("SASSOC", 3, "The first pair of the a-list y whose CAR is x, or else the value of the function z.", sassoc).needs(2).inline(Primitive::Sassoc),
];

fn apply(
    _: &mut Machine,
    &mut [function, arguments, alist, ..]: &mut State,
    _: Option<Value>,
) -> Result<Next> {
    Ok(Next::BecomeApply { function, arguments, alist: Some(alist) })
}

fn call_or_finish(&mut [list, function, made, ..]: &mut State) -> Next {
    if list.is_cell() { Next::Call(function, Some(list)) } else { Next::Done(made) }
}

fn map(m: &mut Machine, state: &mut State, answer: Option<Value>) -> Result<Next> {
    if answer.is_some() {
        advance(m, state)?;
    }
    Ok(call_or_finish(state))
}

fn maplist(m: &mut Machine, state: &mut State, answer: Option<Value>) -> Result<Next> {
    answer.map_or(Ok(()), |value| gather(m, state, value))?;
    map(m, state, answer)
}

/// The manual's recursion joins the values from the last to the first, once it has them all.
fn mapcon(m: &mut Machine, state: &mut State, answer: Option<Value>) -> Result<Next> {
    match maplist(m, state, answer)? {
        Next::Done(values) => {
            let mut values = reversed_in_place(m, values);
            let mut joined = Value::NIL;
            while let Some((value, rest)) = m.memory.split(values) {
                joined = nconc(m, value, joined)?;
                values = rest;
            }
            Ok(Next::Done(joined))
        }
        call => Ok(call),
    }
}

/// Turns round a list that no program has seen.
fn reversed_in_place(m: &mut Machine, mut list: Value) -> Value {
    let mut reversed = Value::NIL;
    while let Some((element, rest)) = m.memory.split(list) {
        m.memory.fill_new_cell(list, element, reversed);
        reversed = std::mem::replace(&mut list, rest);
    }
    reversed
}

fn evlis(m: &mut Machine, state: &mut State, answer: Option<Value>) -> Result<Next> {
    if let Some(value) = answer {
        gather(m, state, value)?;
        advance(m, state)?;
    }
    Ok(m.memory.split(state[0]).map_or(
        Next::Done(state[mapping::FIRST_CELL as usize]),
        |(form, _)| Next::EvaluateWith { form, alist: state[1] },
    ))
}

fn search(m: &mut Machine, state: &mut State, answer: Option<Value>) -> Result<Next> {
    if answer == Some(Value::NIL) {
        advance(m, state)?;
    }
    let &mut [list, predicate, found, missing, ..] = state;
    if list.is_cell() && answer.is_none_or(Value::is_nil) {
        return Ok(Next::Call(predicate, Some(list)));
    }
    let function = if list.is_cell() { found } else { missing };
    Ok(Next::BecomeApply { function, arguments: m.memory.uncounted_list(&[list])?, alist: None })
}

fn sassoc(
    m: &mut Machine,
    &mut [x, alist, missing, ..]: &mut State,
    _: Option<Value>,
) -> Result<Next> {
    Ok(found_or_call(m.memory.assoc(x, alist)?, missing))
}

pub fn found_or_call(found: Option<Value>, function: Value) -> Next {
    found.map_or(Next::BecomeApply { function, arguments: Value::NIL, alist: None }, Next::Done)
}
