//! The a-list in force, as text.

use crate::dump::text::cut_short;
use crate::executor::{Binding, Machine};
use crate::memory::{Memory, Value};

/// A name and its value.
pub type Pair = (Value, Value);

/// The beginning of the a-list in force. Each part has its latest bindings first.
#[derive(PartialEq)]
pub struct Alist {
    /// The bindings made since the latest switch, or all of them if there has been none.
    pub own: Vec<Pair>,
    /// The a-list to which a FUNARG, LABEL, EVAL or APPLY has switched, and which follows them.
    pub switched: Option<Vec<Pair>>,
    /// What was in force before that switch.
    pub hidden: Vec<Pair>,
}

impl Alist {
    /// Each part has at most so many pairs. `None` if the push-down list is too full for the
    /// bindings to be found.
    pub fn of(machine: &mut Machine, most: usize) -> Option<Alist> {
        let bindings: Vec<Binding> = machine.bindings().ok()?.take(2 * most).collect();
        let mut bindings = bindings.into_iter();
        let (own, switch) = up_to_switch(&mut bindings, most);
        let mut hidden = Vec::new();
        if switch.is_some() {
            let (variables, earlier) = up_to_switch(&mut bindings, most);
            let rest = pairs(&machine.memory, earlier.unwrap_or(Value::NIL));
            hidden.extend(variables.into_iter().chain(rest).take(most));
        }
        let switched = switch.map(|alist| pairs(&machine.memory, alist).take(most).collect());
        Some(Alist { own, switched, hidden })
    }
}

/// The variables before the next switch, and its a-list, if it comes within so many.
fn up_to_switch(
    bindings: &mut impl Iterator<Item = Binding>,
    most: usize,
) -> (Vec<Pair>, Option<Value>) {
    let mut variables = Vec::new();
    for binding in bindings.take(most) {
        match binding {
            Binding::Variable { name, value } => variables.push((name, value)),
            Binding::Switch { alist } => return (variables, Some(alist)),
        }
    }
    (variables, None)
}

/// A circular a-list gives them without end.
fn pairs(memory: &Memory, alist: Value) -> impl Iterator<Item = Pair> {
    let cells = std::iter::successors(memory.split(alist), |&(_, rest)| memory.split(rest));
    cells.map(|(pair, _)| memory.split(pair).unwrap_or((pair, Value::NIL)))
}

/// Such as `((X . (A B)) (Y . 1) ...)`. It has whole pairs only, and at most `width` characters.
pub fn alist_text(machine: &mut Machine, width: usize) -> String {
    const SHORTEST_PAIR: &str = "(X . Y)";
    const MORE: &str = "...";
    let Some(alist) = Alist::of(machine, width / SHORTEST_PAIR.len() + 1) else {
        return MORE.into();
    };
    let mut texts = Vec::new();
    let mut room = width.saturating_sub("( )".len() + MORE.len());
    for (name, value) in alist.own.into_iter().chain(alist.switched.into_iter().flatten()) {
        let [name, value] = [name, value].map(|part| cut_short(machine, part, width / 3));
        let pair = format!("({name} . {value})");
        let Some(left) = room.checked_sub(pair.chars().count() + 1) else {
            texts.push(MORE.into());
            break;
        };
        room = left;
        texts.push(pair);
    }
    if texts.is_empty() { "NIL".into() } else { format!("({})", texts.join(" ")) }
}
