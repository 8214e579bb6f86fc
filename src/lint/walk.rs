//! A walk over the parts of a doublet that are evidently program, without recursion.

use super::scope::Scope;
use crate::executor::Machine;
use crate::hints::later;
use crate::item::{Item, builtin, has_function, indicator, is_macro};
use crate::memory::Value;
use rustc_hash::FxHashSet;

pub enum Construct {
    /// `parameters` is `None` if any number of arguments may be right.
    Definition { name: Value, parameters: Option<usize> },
    /// A form whose head is a symbol.
    Call(Value),
    /// An atom that is evaluated, in this form.
    Variable { name: Value, form: Value },
    /// What stands in this list as a variable.
    Bound { name: Value, list: Value },
    /// What this SETQ or CSETQ gives a value to.
    Assigned { name: Value, form: Value },
    /// An atom within something quoted.
    Datum(Value),
    /// A symbol that stands as a function and heads no form: after FUNCTION, or in a doublet.
    Function(Value),
    /// A symbol that is given a property or an array, or that stands before a function in something quoted.
    MayBeDefined(Value),
    /// A GO to an atom.
    Go(Value),
    /// The second of a label in this PROG.
    RepeatedLabel { prog: Value, label: Value },
    /// An atom where a clause of this form should be.
    AtomicClause { form: Value, atom: Value },
    /// A clause that has a test and nothing more.
    NoValue(Value),
    /// A definition in which the parameters and the body follow the name directly.
    NoLambda(Value),
    /// A form whose head is a number.
    NumberCalled(Value),
    /// A form whose arguments end in a dot and an atom.
    Dotted { form: Value, tail: Value },
    /// A list with elements that will be ignored.
    Surplus { list: Value, what: Surplus },
}

#[derive(Clone, Copy, PartialEq)]
pub enum Surplus {
    Definition,
    Body,
    Clause,
}

#[derive(Clone, Copy)]
enum Role {
    /// With the form that it is part of.
    Form(Value),
    Function,
    Data,
}

struct Walk<'a, F> {
    machine: &'a Machine,
    /// Each with the depth of its scope.
    waiting: Vec<(Role, Value, usize)>,
    scope: Scope,
    is_defined: &'a dyn Fn(Value) -> bool,
    visit: F,
}

/// `is_defined` says whether a name is a function that the machine does not know of yet.
pub fn walk(
    machine: &Machine,
    item: Item,
    is_defined: &dyn Fn(Value) -> bool,
    visit: impl FnMut(Construct, &Scope),
) {
    let mut walk =
        Walk { machine, waiting: Vec::new(), scope: Scope::default(), is_defined, visit };
    match item.unquoted_definition(machine) {
        Item::Form(form) => walk.top_form(form),
        Item::Doublet(function, arguments) => walk.doublet(function, arguments),
    }
    // Only with labels can structure be read that is shared or circular.
    let mut seen = machine.io.syntax.notation().has_labels.then(FxHashSet::default);
    while let Some((role, value, depth)) = walk.waiting.pop() {
        walk.scope.leave_to(depth);
        match role {
            _ if value.is_cell() && seen.as_mut().is_some_and(|seen| !seen.insert(value)) => {}
            Role::Form(form) if value.is_atom() => {
                walk.say(Construct::Variable { name: value, form })
            }
            Role::Form(_) => walk.form(value),
            Role::Function => walk.function(value),
            Role::Data => walk.data(value),
        }
    }
}

impl<F: FnMut(Construct, &Scope)> Walk<'_, F> {
    fn say(&mut self, part: Construct) {
        (self.visit)(part, &self.scope);
    }

    /// Has values walked, in the order given.
    fn later(&mut self, role: Role, values: &[Value]) {
        self.waiting.extend(values.iter().rev().map(|&value| (role, value, self.scope.depth())));
    }

    fn items(&self, list: Value) -> Vec<Value> {
        self.machine.memory.items(list).unwrap_or_default()
    }

    fn is_unknown(&self, name: Value) -> bool {
        name.is_symbol() && !(self.is_defined)(name) && !has_function(self.machine, name)
    }

    /// Whether a name is taken for a later LISP's: it has no meaning, or it is a macro.
    fn may_be_later(&self, name: Value) -> bool {
        self.is_unknown(name) || is_macro(self.machine, name)
    }

    fn is_fexpr(&self, name: Value) -> bool {
        name.is_symbol() && matches!(self.machine.memory.get(name, Value::FEXPR), Ok(Some(_)))
    }

    fn top_form(&mut self, form: Value) {
        let memory = &self.machine.memory;
        let head = memory.car(form);
        if form.is_cell() && self.may_define(head, memory.cdr(form), form) {
            self.say(Construct::Call(form));
        } else {
            self.later(Role::Form(form), &[form]);
        }
    }

    fn doublet(&mut self, function: Value, arguments: Value) {
        let memory = &self.machine.memory;
        let is_define = memory.is_named(function, "DEFINE");
        let indicator = if is_define { Value::EXPR } else { indicator(self.machine, arguments) };
        let is_deflist = memory.is_named(function, "DEFLIST");
        if (is_define || is_deflist) && [Value::EXPR, Value::FEXPR].contains(&indicator) {
            for entry in self.items(memory.car(arguments)).into_iter().rev() {
                self.definition(entry, indicator);
            }
        } else if memory.is_named(function, "EVAL") {
            self.say(Construct::Function(function));
            self.later(Role::Data, &[memory.cdr(arguments)]);
            self.later(Role::Form(arguments), &[memory.car(arguments)]);
        } else if function.is_symbol() && matches!(memory.get(function, Value::FSUBR), Ok(Some(_)))
        {
            self.arguments(function, arguments, arguments);
        } else if !self.may_define(function, arguments, arguments) {
            self.may_be_defined_by(function, memory.car(arguments));
            self.later(Role::Data, &[arguments]);
            self.later(Role::Function, &[function]);
            if !self.is_fexpr(function) {
                self.check_end(arguments, arguments);
            }
        }
    }

    /// Says which names a call may make functions of, given the value of its first argument.
    fn may_be_defined_by(&mut self, function: Value, first: Value) {
        if self.is_among(function, &["ATTRIB", "RPLACD", "NCONC", "CONC", "COM1"]) {
            self.say(Construct::MayBeDefined(first));
        } else if self.is_among(function, &["ARRAY"]) {
            for declaration in self.items(first) {
                self.say(Construct::MayBeDefined(self.machine.memory.car(declaration)));
            }
        }
    }

    /// Walks `name (parameters) body...` or `name (LAMBDA ...)` as a definition, if it follows an
    /// unknown head such as DEFUN. Says whether it did.
    fn may_define(&mut self, head: Value, arguments: Value, form: Value) -> bool {
        let memory = &self.machine.memory;
        if !head.is_symbol() {
            return false;
        }
        // The deck may have a DEFUN of its own, whose arguments are data.
        let is_own = self.is_fexpr(head);
        let is_definer =
            is_macro(self.machine, head) && self.is_among(head, &["DEFUN", "DE", "DF"]);
        if !is_own && !is_definer && !self.is_unknown(head) {
            return false;
        }
        let items = self.items(arguments);
        let (name, parameters, body) = match items[..] {
            [name, function] if memory.car(function) == Value::LAMBDA => {
                (name, memory.cadr(function), self.items(memory.cdr(memory.cdr(function))))
            }
            [name, parameters, _, ..] if name.is_symbol() => {
                (name, parameters, items[2..].to_vec())
            }
            [heading, _, ..] if self.is_among(head, &later::DEFINERS) => {
                (memory.car(heading), memory.cdr(heading), items[1..].to_vec())
            }
            _ => return false,
        };
        let names = self.items(parameters);
        let is_heading = name.is_symbol() && names.iter().all(|name| name.is_symbol());
        if !is_heading && !self.is_among(head, &later::DEFINERS) {
            return false;
        }
        if is_definer && name.is_symbol() && !self.is_among(head, &["DF"]) {
            self.say(Construct::Definition { name, parameters: Some(names.len()) });
        } else {
            self.say(Construct::MayBeDefined(name));
        }
        if is_own {
            return false;
        }
        self.enter(
            parameters,
            &names.into_iter().filter(|name| name.is_symbol()).collect::<Vec<_>>(),
            None,
        );
        self.later(Role::Form(form), &body);
        true
    }

    fn is_among(&self, name: Value, names: &[&str]) -> bool {
        names.iter().any(|other| self.machine.memory.is_named(name, other))
    }

    fn definition(&mut self, entry: Value, indicator: Value) {
        let memory = &self.machine.memory;
        let [name, function, ref surplus @ ..] = self.items(entry)[..] else { return };
        if name.is_symbol() {
            let is_fixed = indicator == Value::EXPR && memory.car(function) == Value::LAMBDA;
            let parameters = memory.length(memory.cadr(function)).ok().filter(|_| is_fixed);
            self.say(Construct::Definition { name, parameters });
        }
        let is_parameter = |&name: &Value| name.is_symbol();
        let has_parameters = function.is_nil()
            || function.is_cell()
                && ![Value::LAMBDA, Value::LABEL].contains(&memory.car(function))
                && self.items(function).iter().all(is_parameter);
        if has_parameters && !surplus.is_empty() {
            self.say(Construct::NoLambda(entry));
        } else if !surplus.is_empty() {
            self.say(Construct::Surplus { list: entry, what: Surplus::Definition });
        }
        self.later(Role::Function, &[function]);
    }

    fn data(&mut self, value: Value) {
        let memory = &self.machine.memory;
        let Some((first, rest)) = memory.split(value) else {
            return self.say(Construct::Datum(value));
        };
        // As in `(NAME (LAMBDA ...))`, or on an a-list, `(NAME LAMBDA ...)`.
        let is_function =
            |value| [Value::LAMBDA, Value::LABEL, Value::FUNARG].contains(&memory.car(value));
        if is_function(rest) || is_function(memory.car(rest)) {
            self.say(Construct::MayBeDefined(first));
        }
        self.later(Role::Data, &[first, rest]);
    }

    fn function(&mut self, function: Value) {
        match self.items(function)[..] {
            [Value::LAMBDA, variables, ref forms @ ..] if !forms.is_empty() => {
                let used = if self.machine.is_later() { forms.len() } else { forms.len().min(1) };
                if used < forms.len() {
                    self.say(Construct::Surplus { list: function, what: Surplus::Body });
                }
                self.enter(variables, &self.items(variables), None);
                self.later(Role::Form(function), &forms[..used]);
            }
            [Value::LAMBDA, ..] if self.machine.is_later() => {}
            [Value::LABEL, name, definition] => {
                self.enter(function, &[name], None);
                self.later(Role::Function, &[definition]);
            }
            [] if function.is_symbol() => self.say(Construct::Function(function)),
            [] => {}
            [Value::FUNARG, ..] => self.later(Role::Data, &[function]),
            _ => self.form(function),
        }
    }

    fn enter(&mut self, list: Value, names: &[Value], labels: Option<FxHashSet<Value>>) {
        self.scope.enter(list, names, labels);
        names.iter().for_each(|&name| self.say(Construct::Bound { name, list }));
    }

    fn form(&mut self, form: Value) {
        let memory = &self.machine.memory;
        let Some((head, arguments)) = memory.split(form) else { return };
        if head.is_symbol() {
            self.say(Construct::Call(form));
        } else if memory.is_number(head) {
            self.say(Construct::NumberCalled(form));
        }
        self.arguments(head, arguments, form);
    }

    /// Walks what follows the head of a form, as that head has it evaluated. For a doublet, `form` is
    /// its list of arguments.
    fn arguments(&mut self, head: Value, arguments: Value, form: Value) {
        let memory = &self.machine.memory;
        let items = self.items(arguments);
        let is_doublet = form == arguments;
        let is_later = |names| self.may_be_later(head) && self.is_among(head, names);
        let name = builtin(self.machine, head).map_or("", |row| row.name);
        match (name, &items[..]) {
            ("", _) if self.is_fexpr(head) => self.later(Role::Data, &items),
            _ if head == Value::LAMBDA && self.machine.is_later() => self.function(form),
            _ if head == Value::LAMBDA => self.later(Role::Data, &items),
            ("QUOTE" | "EVALQUOTE" | "LABEL", _) => self.later(Role::Data, &items),
            ("FUNCTION", _) => self.later(Role::Function, &items),
            ("GO", [label, ..]) if label.is_atom() && !is_doublet => self.say(Construct::Go(form)),
            ("SETQ" | "CSETQ", [name, values @ ..]) => {
                self.say(Construct::Assigned { name: *name, form });
                self.later(Role::Form(form), values);
                self.check_end(arguments, form);
            }
            ("PROG", [variables, statements @ ..]) => self.prog(form, *variables, statements),
            ("COND", _) => items.iter().rev().for_each(|&clause| self.clause(form, clause)),
            ("SELECT", [key, clauses @ .., default]) => {
                self.later(Role::Form(form), &[*default]);
                clauses.iter().rev().for_each(|&clause| self.clause(form, clause));
                self.later(Role::Form(form), &[*key]);
            }
            (_, [bindings, body @ ..]) if is_later(&later::BINDERS) => {
                self.binding(form, *bindings, body)
            }
            (_, [first, ..]) if is_later(&later::SPECIAL_FORMS) || is_later(&later::DEFINERS) => {
                self.say(Construct::MayBeDefined(*first));
                self.later(Role::Data, &items);
            }
            _ if is_macro(self.machine, head) && !self.is_among(head, &later::OPERATORS) => {
                self.later(Role::Data, &items)
            }
            _ => {
                let first = memory.car(arguments);
                if memory.car(first) == Value::QUOTE {
                    self.may_be_defined_by(head, memory.cadr(first));
                }
                self.later(Role::Form(form), &items);
                if head.is_cell() {
                    self.later(Role::Function, &[head]);
                }
                self.check_end(arguments, form);
            }
        }
    }

    fn check_end(&mut self, arguments: Value, form: Value) {
        // A doublet with an atom for its arguments has an error of its own.
        if form.is_cell()
            && let Some(tail) = super::dotted_tail(&self.machine.memory, arguments)
        {
            self.say(Construct::Dotted { form, tail });
        }
    }

    fn prog(&mut self, prog: Value, variables: Value, body: &[Value]) {
        let (statements, labels): (Vec<Value>, Vec<Value>) =
            body.iter().partition(|item| item.is_cell());
        let mut known = FxHashSet::default();
        // NIL is the empty statement as often as it is a label.
        for label in labels {
            if !known.insert(label) && !label.is_nil() {
                self.say(Construct::RepeatedLabel { prog, label });
            }
        }
        self.enter(variables, &self.items(variables), Some(known));
        self.later(Role::Form(prog), &statements);
    }

    /// `(LET ((name value) ...) body...)`.
    fn binding(&mut self, form: Value, bindings: Value, body: &[Value]) {
        let memory = &self.machine.memory;
        let pairs = self.items(bindings);
        let name = |&pair: &Value| if pair.is_cell() { memory.car(pair) } else { pair };
        let names: Vec<Value> = pairs.iter().map(name).filter(|name| name.is_symbol()).collect();
        let values: Vec<Value> =
            pairs.iter().flat_map(|&pair| self.items(pair).into_iter().skip(1)).collect();
        self.enter(bindings, &names, None);
        self.later(Role::Form(form), body);
        self.later(Role::Form(form), &values);
    }

    fn clause(&mut self, form: Value, clause: Value) {
        if clause.is_atom() {
            return self.say(Construct::AtomicClause { form, atom: clause });
        }
        let forms = self.items(clause);
        if forms.len() > 2 && !self.machine.is_later() {
            self.say(Construct::Surplus { list: clause, what: Surplus::Clause });
        } else if forms.len() == 1 && !self.machine.is_later() {
            self.say(Construct::NoValue(clause));
        }
        self.later(Role::Form(clause), &forms);
    }
}
