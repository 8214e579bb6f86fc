//! A walk over the parts of a doublet that are evidently program, without recursion.

use crate::driver::item::{Item, indicator};
use crate::executor::Machine;
use crate::memory::Value;
use rustc_hash::FxHashSet;

/// How many enclosing LAMBDAs and PROGs are searched for a variable.
const SCOPES_SEARCHED: usize = 32;

pub enum Part {
    /// `parameters` is `None` if any number of arguments may be right.
    Definition {
        name: Value,
        parameters: Option<usize>,
    },
    /// A form whose head is a symbol.
    Call(Value),
    Variable(Value),
    Bound(Value),
    /// A symbol within something quoted.
    Datum(Value),
    Go(Value),
    /// An atom where a clause of this form should be.
    AtomicClause {
        form: Value,
        atom: Value,
    },
    /// A list with elements that will be ignored.
    Surplus {
        list: Value,
        what: &'static str,
    },
}

/// The LAMBDA expressions and PROGs around a part, outermost first.
#[derive(Default)]
pub struct Scope(Vec<Value>);

impl Scope {
    /// The list of variables that binds a name.
    pub fn binder(&self, machine: &Machine, name: Value) -> Option<Value> {
        let mut lists =
            self.0.iter().rev().take(SCOPES_SEARCHED).map(|&scope| machine.memory.cadr(scope));
        lists.find(|&list| {
            matches!(machine.memory.find_cell(list, |variable| variable == name), Ok(Some(_)))
        })
    }

    pub fn lacks_label(&self, machine: &Machine, label: Value) -> bool {
        let prog = self.0.last().filter(|&&scope| machine.memory.car(scope) != Value::LAMBDA);
        prog.is_some_and(|&prog| {
            matches!(
                machine
                    .memory
                    .find_cell(machine.memory.cdr(machine.memory.cdr(prog)), |statement| statement
                        == label),
                Ok(None)
            )
        })
    }
}

#[derive(Clone, Copy)]
enum Role {
    Form,
    Function,
    Data,
}

struct Walk<'a, F> {
    machine: &'a Machine,
    /// Each with the number of scopes around it.
    waiting: Vec<(Role, Value, usize)>,
    scope: Scope,
    visit: F,
}

pub fn walk(machine: &Machine, item: Item, visit: impl FnMut(Part, &Scope)) {
    let mut walk = Walk { machine, waiting: Vec::new(), scope: Scope::default(), visit };
    match item.unquoted_definition(machine) {
        Item::Form(form) => walk.later(Role::Form, [form]),
        Item::Doublet(function, arguments) => walk.doublet(function, arguments),
    }
    // Only the streams library can read structure that is shared or circular.
    let mut seen = machine.io.syntax.0.map(|_| FxHashSet::default());
    while let Some((role, value, depth)) = walk.waiting.pop() {
        walk.scope.0.truncate(depth);
        match role {
            _ if value.is_cell() && seen.as_mut().is_some_and(|seen| !seen.insert(value)) => {}
            Role::Form => walk.form(value),
            Role::Function => walk.function(value),
            Role::Data if value.is_cell() => {
                walk.later(Role::Data, [machine.memory.car(value), machine.memory.cdr(value)])
            }
            Role::Data => walk.say(Part::Datum(value)),
        }
    }
}

impl<F: FnMut(Part, &Scope)> Walk<'_, F> {
    fn say(&mut self, part: Part) {
        (self.visit)(part, &self.scope);
    }

    /// Has values walked, in the order given.
    fn later(
        &mut self,
        role: Role,
        values: impl IntoIterator<Item = Value, IntoIter: DoubleEndedIterator>,
    ) {
        self.waiting
            .extend(values.into_iter().rev().map(|value| (role, value, self.scope.0.len())));
    }

    fn items(&self, list: Value) -> Vec<Value> {
        self.machine.memory.items(list).unwrap_or_default()
    }

    fn doublet(&mut self, function: Value, arguments: Value) {
        let m = self.machine;
        let indicator = if m.memory.is_named(function, "DEFINE") {
            Value::EXPR
        } else {
            indicator(m, arguments)
        };
        let defines = m.memory.is_named(function, "DEFINE")
            || m.memory.is_named(function, "DEFLIST")
                && [Value::EXPR, Value::FEXPR].contains(&indicator);
        if defines {
            self.items(m.memory.car(arguments))
                .into_iter()
                .rev()
                .for_each(|entry| self.definition(entry, indicator));
        } else if m.memory.is_named(function, "EVAL") {
            self.later(Role::Data, [m.memory.cdr(arguments)]);
            self.later(Role::Form, [m.memory.car(arguments)]);
        } else if let (true, Ok(Some(_))) =
            (function.is_symbol(), m.memory.get(function, Value::FSUBR))
        {
            self.special_form(function, arguments, arguments);
        } else {
            self.later(Role::Data, [arguments]);
            self.later(
                Role::Function,
                [function].into_iter().filter(|function| function.is_cell()),
            );
        }
    }

    fn definition(&mut self, entry: Value, indicator: Value) {
        let m = self.machine;
        let [name, function, ref surplus @ ..] = self.items(entry)[..] else { return };
        if name.is_symbol() {
            let is_fixed = indicator == Value::EXPR && m.memory.car(function) == Value::LAMBDA;
            self.say(Part::Definition {
                name,
                parameters: m.memory.length(m.memory.cadr(function)).ok().filter(|_| is_fixed),
            });
        }
        if !surplus.is_empty() {
            self.say(Part::Surplus { list: entry, what: "this definition" });
        }
        self.later(Role::Function, [function]);
    }

    fn function(&mut self, function: Value) {
        match self.items(function)[..] {
            [Value::LAMBDA, _, body, ref surplus @ ..] => {
                if !surplus.is_empty() {
                    self.say(Part::Surplus { list: function, what: "this LAMBDA expression" });
                }
                self.enter(function);
                self.later(Role::Form, [body]);
            }
            [Value::LABEL, name, definition] => {
                self.say(Part::Bound(name));
                self.later(Role::Function, [definition]);
            }
            [] => {}
            [Value::FUNARG, ..] => self.later(Role::Data, [function]),
            _ => self.form(function),
        }
    }

    fn enter(&mut self, scope: Value) {
        self.scope.0.push(scope);
        self.items(self.machine.memory.cadr(scope))
            .into_iter()
            .for_each(|name| self.say(Part::Bound(name)));
    }

    fn form(&mut self, form: Value) {
        let Some((head, arguments)) = self.machine.memory.split(form) else {
            return self.say(Part::Variable(form));
        };
        if head.is_symbol() {
            self.say(Part::Call(form));
        }
        self.special_form(head, arguments, form);
    }

    /// Walks what follows the head of a form, as that head has it evaluated.
    fn special_form(&mut self, head: Value, arguments: Value, form: Value) {
        let (m, items) = (self.machine, self.items(arguments));
        let is_whole = form != arguments;
        let is_fexpr = head.is_symbol() && matches!(m.memory.get(head, Value::FEXPR), Ok(Some(_)));
        match m.memory.as_name(head).unwrap_or_default().as_str() {
            _ if is_fexpr => self.later(Role::Data, items),
            "QUOTE" | "EVALQUOTE" | "LAMBDA" | "LABEL" => self.later(Role::Data, items),
            "FUNCTION" => self.later(Role::Function, items),
            "GO" if is_whole => self.say(Part::Go(form)),
            "SETQ" | "CSETQ" => self.later(Role::Form, items.into_iter().skip(1)),
            "PROG" => {
                if is_whole {
                    self.enter(form);
                } else {
                    self.later(Role::Data, items.first().copied());
                }
                self.later(
                    Role::Form,
                    items.into_iter().skip(1).filter(|statement| statement.is_cell()),
                );
            }
            "COND" => items.into_iter().rev().for_each(|clause| self.clause(form, clause)),
            "SELECT" => {
                let last = items.len().saturating_sub(1);
                for (index, item) in items.into_iter().enumerate().rev() {
                    if index == 0 || index == last {
                        self.later(Role::Form, [item])
                    } else {
                        self.clause(form, item)
                    }
                }
            }
            _ => {
                self.later(Role::Form, items);
                self.later(Role::Function, [head]);
            }
        }
    }

    fn clause(&mut self, form: Value, clause: Value) {
        if clause.is_atom() {
            return self.say(Part::AtomicClause { form, atom: clause });
        }
        let forms = self.items(clause);
        if forms.len() > 2 {
            self.say(Part::Surplus { list: clause, what: "this clause" });
        }
        self.later(Role::Form, forms);
    }
}
