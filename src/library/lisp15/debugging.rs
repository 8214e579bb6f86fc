//! Errors, the cons counter and tracing (chapter VI).

use super::properties::{flag, remflag, symbols};
use crate::error::{Code, Result};
use crate::executor::{
    Builtin, Counter, Machine, Next, State, quote_first, routine, subr_n, subr1,
};
use crate::memory::Value;
use crate::units::Carriage;

/// NIL until BACKTRACE is first called; then true if the listing is to have backtraces, or else 0.
const BACKTRACES: &str = "backtraces";
const TRACED_SETQ: &str = "TRACESETQ";

#[rustfmt::skip]
pub static ROWS: &[Builtin] = &[
    subr1("ERROR", "Raises error A 1, showing x.", |m, x| Err(m.error_about(Code::Called, x, |text| format!("the program called ERROR with {text}")))).needs(0),
    routine("ERRORSET", 4, "(ERRORSET e n m a): the list of e's value, or NIL after an error or n conses; m shows the error.", errorset).needs(1),
    subr1("COUNT", "Starts the cons counter, to trap after x conses; NIL goes on from where it stopped.", count).needs(0),
    subr1("UNCOUNT", "Stops the cons counter.", uncount).needs(0),
    subr1("SPEAK", "The conses counted.", speak).needs(0),
    subr1("TRACE", "Prints the arguments and value of each call of the functions named in x.", |m, names| flag(m, names, Value::TRACE)),
    subr1("UNTRACE", "Undoes TRACE.", |m, names| remflag(m, names, Value::TRACE)),
    subr1("TRACESET", "Traces each SETQ that is a statement of the PROGs named in x.", |m, names| rename_statements(m, names, "SETQ", TRACED_SETQ)),
    subr1("UNTRACESET", "Undoes TRACESET.", |m, names| rename_statements(m, names, TRACED_SETQ, "SETQ")),
    quote_first(TRACED_SETQ, "A SETQ that prints what it does. TRACESET puts it into definitions.", traced_setq),
    subr1("PRINTPROP", "Prints the property list of x.", printprop),
    subr_n("BACKTRACE", (0, 1), "First turns listed backtraces off. Then with no argument gives the last; with one turns them on.", backtrace),
];

fn errorset(
    m: &mut Machine,
    &mut [form, conses, shows, alist, ..]: &mut State,
    answer: Option<Value>,
) -> Result<Next> {
    match answer {
        Some(value) => m.memory.list(&[value]).map(Next::Done),
        None => Ok(Next::Errorset {
            form,
            alist,
            conses: allowance(m, conses)?,
            shows_errors: !shows.is_nil(),
        }),
    }
}

fn allowance(m: &Machine, conses: Value) -> Result<Option<u64>> {
    conses.some().map(|conses| Ok(m.fixed(conses)?.max(0) as u64)).transpose()
}

fn count(m: &mut Machine, conses: Value) -> Result<Value> {
    let counter = match allowance(m, conses)? {
        None => Counter { is_on: true, ..m.counter() },
        allowed => Counter::started(allowed),
    };
    m.set_counter(counter);
    Ok(Value::NIL)
}

fn speak(m: &mut Machine, _: Value) -> Result<Value> {
    let reading = m.counter().reading;
    m.memory.integer(reading as i64)
}

fn uncount(m: &mut Machine, _: Value) -> Result<Value> {
    m.set_counter(Counter { is_on: false, ..m.counter() });
    Ok(Value::NIL)
}

/// Changes the head of each statement `(old ...)` in the PROG that is each function's body.
fn rename_statements(m: &mut Machine, names: Value, old: &str, new: &str) -> Result<Value> {
    let new = m.memory.intern(new)?;
    for name in symbols(m, names)? {
        let body = m
            .memory
            .get(name, Value::EXPR)?
            .or(m.memory.get(name, Value::FEXPR)?)
            .map(|lambda| m.memory.cadr(m.memory.cdr(lambda)));
        let body = body.filter(|&body| m.memory.is_named(m.memory.car(body), "PROG"));
        let body = body
            .ok_or_else(|| m.wrong(Code::BadArgument, name, "a function whose body is a PROG"))?;
        for statement in m.memory.items(body)?.into_iter().skip(2) {
            if m.memory.is_named(m.memory.car(statement), old) {
                m.memory.set_car(statement, new);
            }
        }
    }
    Ok(Value::NIL)
}

fn traced_setq(m: &mut Machine, name: Value, value: Value) -> Result<Value> {
    m.assign(name, value, Code::SetqUnbound)?;
    m.io.print_line(&m.memory, Carriage::NextLine, &format!("({} =)", m.brief(name)))?;
    m.io.print(&m.memory, value).map(|()| value)
}

fn printprop(m: &mut Machine, name: Value) -> Result<Value> {
    m.io.print_line(
        &m.memory,
        Carriage::NextLine,
        &format!("(PROPERTIES OF {})", m.memory.name(m.symbol(name)?)),
    )?;
    m.memory
        .items(m.memory.properties(name))?
        .into_iter()
        .try_for_each(|item| m.io.print(&m.memory, item))?;
    Ok(Value::NIL)
}

pub fn shows_backtrace(m: &Machine) -> bool {
    m.memory.root(BACKTRACES) != Value::ZERO
}

fn backtrace(m: &mut Machine, arguments: &[Value]) -> Result<Value> {
    if m.memory.root(BACKTRACES).is_nil() {
        m.memory.set_root(BACKTRACES, Value::ZERO);
    } else if arguments.iter().any(|argument| !argument.is_nil()) {
        m.memory.set_root(BACKTRACES, Value::TRUE);
    } else if let Some(backtrace) = m.last_backtrace().cloned() {
        let names = backtrace
            .calls()
            .map(|call| m.memory.intern(&call.function))
            .collect::<Result<Vec<_>>>()?;
        return m.memory.list(&names);
    }
    Ok(Value::NIL)
}
