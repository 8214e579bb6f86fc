//! The program's view of the garbage collector (Moore's section 28).

use super::fault::fix;
use super::field::Field;
use super::state::{TrapState, library_state};
use crate::error::{Note, Result};
use crate::executor::{Builtin, Machine, Next, State, routine, subr0, subr1};
use crate::memory::Value;

#[rustfmt::skip]
pub static ROWS: &[Builtin] = &[
    subr1("GCGAG", "Sets the collector's message: NIL, T, a string or a pair. Gives the old one.", set_message).needs(0),
    subr1("GCTRP", "Calls INTERRUPT when the free list cells fall to x; -1 never does. Gives the old number.", set_trap),
    routine("INTERRUPT", 3, "(INTERRUPT function arguments 3) replaces a call at GCTRP's trap. Until redefined, warns and makes the call.", interrupt),
    subr1("RECLAIM", "Collects garbage, and gives the number of list cells that there is room for.", reclaim).needs(0),
    subr0("STORAGE", "Prints how much of ISPACE is in use.", storage),
];

const TRAP: Field = Field { name: "collection trap", initial: -1 };
/// INTERRUPT's third argument tells it the cause.
const CAUSE: Value = Value::count(3);
const CELL_WORDS: u32 = 2;

fn cells(words: u32) -> i64 {
    (words / CELL_WORDS).into()
}

fn set_message(m: &mut Machine, message: Value) -> Result<Value> {
    m.io.announce_collections(&m.memory)?;
    let old = m.memory.root(crate::io::COLLECTION_MESSAGE);
    m.memory.set_root(crate::io::COLLECTION_MESSAGE, message);
    Ok(old)
}

fn set_trap(m: &mut Machine, count: Value) -> Result<Value> {
    fix(m, count)?;
    let old = TRAP.exchange(m, count)?;
    arm_trap(m).map(|()| old)
}

/// Has the machine watch free storage if the trap field asks for that. The collector must then
/// wait until storage is used up, or the count would never fall far.
pub fn arm_trap(m: &mut Machine) -> Result<()> {
    let level = TRAP.get(m);
    m.memory.collect_only_when_full(level >= 0);
    library_state(m).trap = TrapState {
        was_above: cells(m.memory.free_words()) >= level,
        collections: m.memory.statistics.collections,
    };
    m.set_call_trap((level >= 0).then_some(check_trap))
}

/// Is asked before each call of an EXPR, which is our "safe function call".
fn check_trap(
    m: &mut Machine,
    function: Value,
    arguments: &[Value],
) -> Result<Option<(Value, Vec<Value>)>> {
    let level = TRAP.get(m);
    let free = cells(m.memory.free_words());
    let statistics = m.memory.statistics;
    let now = TrapState { was_above: free > level, collections: statistics.collections };
    let before = std::mem::replace(&mut library_state(m).trap, now);
    let has_dipped =
        before.collections != now.collections && cells(statistics.free_before) <= level;
    if !before.was_above || now.was_above && !has_dipped {
        return Ok(None);
    }
    let arguments = vec![function, m.memory.uncounted_list(arguments)?, CAUSE];
    Ok(Some((m.memory.intern("INTERRUPT")?, arguments)))
}

fn interrupt(
    m: &mut Machine,
    &mut [function, arguments, ..]: &mut State,
    _: Option<Value>,
) -> Result<Next> {
    let warning = Note::new(format!("the free list cells have fallen to GCTRP's {}", TRAP.get(m)));
    m.warn(&warning.help("to act on this, define INTERRUPT as a function of three arguments"));
    Ok(Next::BecomeApply { function, arguments, alist: None })
}

fn reclaim(m: &mut Machine, _: Value) -> Result<Value> {
    m.memory.collect();
    m.io.announce_collections(&m.memory)?;
    let free = cells(m.memory.free_words());
    m.memory.integer(free)
}

fn storage(m: &mut Machine) -> Result<Value> {
    let lines = [
        ("WORDS OF ISPACE", m.memory.size().into()),
        ("WORDS IN USE", m.memory.words_in_use().into()),
        ("WORDS FREE", m.memory.free_words().into()),
        ("CONSES", m.memory.statistics.conses),
        ("COLLECTIONS", m.memory.statistics.collections),
    ];
    m.io.finish_line(&m.memory)?;
    for (name, count) in lines {
        super::terminal::write(m, &format!("{name:16}{count:12}\n"))?;
    }
    Ok(Value::NIL)
}
