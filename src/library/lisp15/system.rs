//! The compiler's functions, the clock, the collector, and what belongs to the 7090.

use super::properties::{deflist, flag, remflag, remove, symbols};
use crate::error::{Code, Note, Result};
use crate::executor::{ANY, Builtin, Machine, subr_n, subr0, subr1};
use crate::memory::Value;
use crate::units::Carriage;

/// The ages of the machine, in milliseconds, at the last TIME or TIME1, and at the last TIME1.
const TIMES: [&str; 2] = ["time", "time1"];

#[rustfmt::skip]
pub static ROWS: &[Builtin] = &[
    subr1("COMPILE", "Makes the functions named in x compiled code, and warns of undeclared free variables.", compile),
    subr1("SPECIAL", "Gives each variable in x a SPECIAL cell, unless it has one.", special),
    subr1("UNSPECIAL", "Undoes SPECIAL.", unspecial),
    subr1("COMMON", "Flags the variables in x COMMON.", |m, names| m.memory.intern("COMMON").and_then(|common| flag(m, names, common))),
    subr1("UNCOMMON", "Undoes COMMON.", |m, names| m.memory.intern("COMMON").and_then(|common| remflag(m, names, common))),
    subr1("OPDEFINE", "Gives each name in a list of (name . value) or (name value) that value as its SYM.", opdefine),
    subr0("RECLAIM", "Collects garbage.", reclaim),
    subr1("VERBOS", "Prints a line for each collection from now on, unless x is NIL.", verbos),
    subr0("TIME", "Prints the milliseconds since the last TIME, and since the last TIME1.", |m| time(m, 1)),
    subr0("TIME1", "Sets both of TIME's clocks to 0, and prints them.", |m| time(m, 2)),
    subr0("TEMPUS-FUGIT", "Prints the age of the job.", |m| m.io.print_line(&m.memory, Carriage::NextLine, &format!("THE TIME IS {} MS", m.age().as_millis())).map(|()| Value::NIL)),
    subr0("PAUSE", "7090: halted for the operator. Here it is noted on the console, and the job goes on.", pause),
    subr1("EXCISE", "7090: gave the compiler's core to free storage. Here there is none to give.", |_, _| Ok(Value::NIL)),
    subr1("TAPE", "7090: chose the drives of the scratch tapes. Here ASSIGN does that.", |_, drives| Ok(drives)),
    subr_n("LAP", (0, ANY), "7090: assembled machine code. Error S 4.", |_, _| ibm_7090("LAP assembles")),
    subr_n("READLAP", (0, ANY), "7090: read and assembled machine code. Error S 4.", |_, _| ibm_7090("READLAP assembles")),
    subr_n("PUNCHLAP", (0, ANY), "7090: punched compiled machine code. Error S 4.", |_, _| ibm_7090("PUNCHLAP punches")),
    subr_n("LOAD", (0, ANY), "7090: loaded binary cards. Error S 4.", |_, _| ibm_7090("LOAD loads")),
    subr_n("PLB", (0, ANY), "7090: pressed the LOAD CARDS button. Error S 4.", |_, _| ibm_7090("PLB loads")),
    subr_n("DUMP", (0, ANY), "7090: printed core in octal. Error S 4; see `ispace dump memory`.", |_, _| ibm_7090("DUMP prints core that holds")),
];

fn ibm_7090(does: &str) -> Result<Value> {
    Err(Code::NeedsIbm7090
        .error(format!("{does} IBM 7090 code, which cannot run here"))
        .help("define the function in LISP instead"))
}

fn compile(m: &mut Machine, names: Value) -> Result<Value> {
    let declarations = [m.memory.intern("SPECIAL")?, m.memory.intern("COMMON")?];
    for name in symbols(m, names)? {
        let Some(definition) =
            m.memory.get(name, Value::EXPR)?.or(m.memory.get(name, Value::FEXPR)?)
        else {
            m.warn(
                &Note::new(format!("{} has no EXPR or FEXPR to compile", m.memory.name(name)))
                    .at(m.place_in(names, Some(&m.memory.name(name)))),
            );
            continue;
        };
        for variable in m.compile(name, definition)? {
            if m.memory
                .find_cell(m.memory.properties(variable), |item| declarations.contains(&item))?
                .is_none()
            {
                let variable = m.memory.name(variable);
                let function = m.memory.name(name);
                let warning =
                    Note::new(format!("{variable} is free in {function}, and is undeclared"))
                        .at(m.place_in(definition, Some(&variable)));
                m.warn(&warning.help(
                    "it works here, but the 7090's compiler needed SPECIAL or COMMON for it",
                ));
            }
        }
    }
    Ok(names)
}

fn special(m: &mut Machine, names: Value) -> Result<Value> {
    let indicator = m.memory.intern("SPECIAL")?;
    for name in symbols(m, names)? {
        // Code that has been compiled already goes on sharing the old cell.
        if m.memory.get(name, indicator)?.is_none_or(Value::is_atom) {
            let cell = m.memory.list(&[Value::NIL])?;
            m.memory.put(name, indicator, cell)?;
        }
    }
    Ok(names)
}

fn unspecial(m: &mut Machine, names: Value) -> Result<Value> {
    let indicator = m.memory.intern("SPECIAL")?;
    symbols(m, names)?.into_iter().try_for_each(|name| remove(m, name, indicator, 1).map(drop))?;
    Ok(names)
}

fn reclaim(m: &mut Machine) -> Result<Value> {
    m.memory.collect();
    Ok(Value::NIL)
}

fn verbos(m: &mut Machine, on: Value) -> Result<Value> {
    m.io.announce_collections(&m.memory)?;
    let message = m.truth_of(!on.is_nil());
    m.memory.set_root(crate::io::COLLECTION_MESSAGE, message);
    Ok(Value::NIL)
}

/// Prints both clocks, and restarts the first `restarted` of them.
fn time(m: &mut Machine, restarted: usize) -> Result<Value> {
    let now = m.age().as_millis() as i64;
    let since = |name: &str| {
        if restarted == TIMES.len() {
            0
        } else {
            now - m.fixed(m.memory.root(name)).unwrap_or_default()
        }
    };
    let line = format!("TIME {} MS, {} MS", since(TIMES[0]), since(TIMES[1]));
    let now = m.memory.integer(now)?;
    TIMES[..restarted].iter().for_each(|name| m.memory.set_root(name, now));
    m.io.print_line(&m.memory, Carriage::NextLine, &line).map(|()| Value::NIL)
}

fn pause(m: &mut Machine) -> Result<Value> {
    m.io.units.say("PAUSE\n");
    Ok(Value::NIL)
}

/// The manual says that the entries are dotted pairs, but writes them as lists.
fn opdefine(m: &mut Machine, entries: Value) -> Result<Value> {
    let mut lists = Vec::new();
    for entry in m.memory.items(entries)? {
        let pair = m.memory.split(entry).filter(|(_, value)| value.is_atom() && !value.is_nil());
        lists
            .push(pair.map_or(Ok(entry), |(name, value)| m.memory.uncounted_list(&[name, value]))?);
    }
    let lists = m.memory.uncounted_list(&lists)?;
    let indicator = m.memory.intern("SYM")?;
    deflist(m, lists, indicator)
}
