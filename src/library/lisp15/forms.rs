//! The special forms. The translator gives the first eight their meaning.

use super::equal::equal;
use super::lists::nconc;
use super::properties::cset;
use crate::error::{Code, Result};
use crate::executor::mapping::advance;
use crate::executor::{
    ANY, Builtin, Machine, Next, Primitive, Special, State, form_routine, fsubr, quote_first,
    special,
};
use crate::memory::Value;

#[rustfmt::skip]
pub static ROWS: &[Builtin] = &[
    special("QUOTE", (1, 1), "x itself, unevaluated.", Special::Quote),
    special("COND", (0, ANY), "The value of e in the first clause (p e) whose p is true.", Special::Cond),
    special("FUNCTION", (1, 1), "(FUNARG x a-list): the function x with the present bindings.", Special::Function),
    special("PROG", (1, ANY), "Binds the variables x to NIL, and does the statements; an atom is a label.", Special::Prog),
    special("GO", (1, 1), "Goes on from the label x of the latest PROG. If x is no atom, it is evaluated.", Special::Go),
    special("SETQ", (2, 2), "Gives the bound variable x, unevaluated, the value y.", Special::Setq),
    special("AND", (0, ANY), "True unless a form is false; the rest are then not evaluated.", Special::And),
    special("OR", (0, ANY), "False unless a form is true; the rest are then not evaluated.", Special::Or),
    fsubr("LIST", "The list of the values.", |m, values| m.memory.list(values)).frameless().inline(Primitive::List),
    form_routine("LABEL", "The function y, which may call itself by the name x.", |m, state, _| m.memory.cons(Value::LABEL, state[0]).map(Next::Done)),
    quote_first("CSETQ", "Makes y the APVAL of the symbol x, unevaluated.", cset).destructive(),
    form_routine("SELECT", "(SELECT q (q1 e1) ... e): the first ei whose qi has q's value, or else e.", select).inline(Primitive::Select),
    fsubr("CONC", "Joins the lists by NCONC.", |m, lists| lists.iter().try_rfold(Value::NIL, |rest, &list| nconc(m, list, rest))),
    form_routine("EVALQUOTE", "Runs the doublet x y, unevaluated.", evalquote),
];

fn select(m: &mut Machine, state: &mut State, answer: Option<Value>) -> Result<Next> {
    const KEY: usize = 1;
    const HAS_KEY: usize = 2;
    let Some(value) = answer else { return Ok(Next::Evaluate(m.memory.car(state[0]))) };
    if state[HAS_KEY].is_nil() {
        (state[KEY], state[HAS_KEY]) = (value, Value::TRUE);
    } else if equal(&m.memory, value, state[KEY]) {
        return Ok(Next::BecomeEval { form: m.memory.cadr(m.memory.car(state[0])), alist: None });
    }
    advance(m, state)?;
    match m.memory.split(state[0]) {
        Some((case, rest)) if rest.is_cell() => Ok(Next::Evaluate(m.memory.car(case))),
        Some((form, _)) => Ok(Next::BecomeEval { form, alist: None }),
        None => Err(Code::Unsatisfied.error("this SELECT has no last form")),
    }
}

fn evalquote(m: &mut Machine, state: &mut State, _: Option<Value>) -> Result<Next> {
    let function = m.memory.car(state[0]);
    let arguments = m.memory.cadr(state[0]);
    let alist = Some(Value::NIL);
    if m.is_special_form(function)? {
        return Ok(Next::BecomeEval { form: m.memory.cons(function, arguments)?, alist });
    }
    Ok(Next::BecomeApply { function, arguments, alist })
}
