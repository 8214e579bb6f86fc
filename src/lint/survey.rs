//! What `check` learns from a whole deck, and the errors that it then finds.
//!
//! A call can be judged only when every definition is known, and a walk needs to know which names
//! are functions. So the items are kept, and walked twice at the end: first for their names, and then
//! for their faults.

use super::places::Places;
use super::scope::Scope;
use super::traps;
use super::walk::{Construct, walk};
use crate::error::{Code, Error, Note, Place, Result};
use crate::executor::{Body, Builtin, Machine, arity_error};
use crate::hints::{self, Hints, Language, Surroundings, later};
use crate::item::{Item, builtin, has_function, indicator};
use crate::library::tables_in_force;
use crate::memory::Value;
use crate::parser::Program;
use crate::scanner::Keyword;
use rustc_hash::{FxHashMap, FxHashSet};

/// The name under which the items of a deck are kept from the collector.
const KEPT: &str = "checked items";
/// With how many of the variables around it a misspelt one is compared.
const NEAREST_VARIABLES: usize = 100;
/// The built-ins by which a program can take cards from its own deck.
#[rustfmt::skip]
const READERS: [&str; 10] = [
    "READ", "STARTREAD", "ADVANCE", "READCH", "READFORMAT", "LISPIT", "READC", "RATOM", "RSTRING", "SKREAD",
];
/// The built-ins by which a running program can make a function of a name that it has as data.
/// They change its property list, or else evaluate data, perhaps with an a-list that binds the name.
#[rustfmt::skip]
const DEFINING: [&str; 16] = [
    "DEFINE", "DEFLIST", "ARRAY", "COM1", "ATTRIB", "RPLACA", "RPLACD", "NCONC", "CONC", "MAPCON",
    "EVAL", "EVLIS", "EVCON", "APPLY", "EVALQUOTE", "ERRORSET",
];

struct Kept {
    item: Item,
    place: Option<Place>,
    language: Language,
}

#[derive(Default)]
pub struct Survey {
    items: Vec<Kept>,
    /// Whether the program so far names one of the `READERS`.
    pub reads_cards: bool,
    /// Whether it is for LISP/360 and defines DEFINE, as REDUCE does in order to expand its macros.
    has_own_define: bool,
}

impl Survey {
    pub fn note_readers(&mut self, machine: &Machine, program: &Program) {
        let is_reader = |node| {
            program.token(&machine.memory, node).keyword != Keyword::default()
                && READERS.contains(&program.node_text(&machine.memory, node).as_str())
        };
        self.reads_cards |= program.nodes().any(is_reader);
        if machine.library.programs_replace_define {
            let mut names =
                program.nodes().filter_map(|it| program.defined_name(&machine.memory, it));
            self.has_own_define |= names.any(|name| name == "DEFINE");
        }
    }

    pub fn add(
        &mut self,
        machine: &mut Machine,
        item: Item,
        place: Option<Place>,
        language: Language,
    ) -> Result<()> {
        mark_special_forms(machine, item)?;
        let (Item::Doublet(first, rest) | Item::Form(first @ rest)) = item;
        let kept = machine.memory.root(KEPT);
        let kept = machine.memory.uncounted_list(&[first, rest, kept])?;
        machine.memory.set_root(KEPT, kept);
        self.items.push(Kept { item, place, language });
        Ok(())
    }

    /// Reports the faults of all the items, and gives the number of errors.
    pub fn conclude(
        &self,
        machine: &Machine,
        hints: &mut Hints,
        report: &mut dyn FnMut(Error),
    ) -> usize {
        if self.has_own_define {
            machine.io.units.say(
                "note: the deck has its own DEFINE, which may rewrite definitions, so they are not checked\n",
            );
            return 0;
        }
        let mut names = Names::default();
        self.items.iter().for_each(|kept| names.collect(machine, kept.item));
        let mut check = Check {
            machine,
            hints,
            names: &names,
            reported: FxHashSet::default(),
            warned: FxHashSet::default(),
            places: Places::default(),
            found: Vec::new(),
        };
        self.items.iter().map(|kept| check.item(kept, report)).sum()
    }
}

/// Marks the FEXPRs and macros that an item defines, since their arguments need not be forms.
fn mark_special_forms(machine: &mut Machine, item: Item) -> Result<()> {
    let memory = &machine.memory;
    let (function, arguments) = match item.unquoted_definition(machine) {
        Item::Doublet(function, arguments) => (function, arguments),
        // In `(MACRO (QUOTE definitions))`, what follows QUOTE is as a doublet's arguments.
        Item::Form(form) if memory.is_named(memory.car(form), "MACRO") => {
            (memory.car(form), memory.cdr(memory.cadr(form)))
        }
        Item::Form(form) => memory.split(form).unwrap_or((form, Value::NIL)),
    };
    let is_later = |name| machine.is_later() && memory.is_named(function, name);
    let is_deflist =
        memory.is_named(function, "DEFLIST") && indicator(machine, arguments) == Value::FEXPR;
    let entries = if is_deflist || is_later("MACRO") {
        memory.items(memory.car(arguments))?
    } else if is_later("DF") {
        vec![arguments]
    } else {
        return Ok(());
    };
    for entry in entries {
        let name = machine.memory.car(entry);
        if name.is_symbol() {
            machine.memory.put(name, Value::FEXPR, Value::TRUE)?;
        }
    }
    Ok(())
}

/// What the program says of its names.
#[derive(Default)]
struct Names {
    /// Each function that it defines, and its number of parameters if that is fixed.
    defined: FxHashMap<Value, Option<usize>>,
    /// Those that may well come to be functions, such as variables.
    possible: FxHashSet<Value>,
    /// Those of them that seem to be given a definition, which would override any other.
    redefined: FxHashSet<Value>,
    quoted: FxHashSet<Value>,
    /// It calls SYSIN, and so may have any function at all.
    loads_image: bool,
    /// It names one of the `DEFINING`, so any quoted name might become a function.
    defines_as_it_runs: bool,
}

impl Names {
    fn collect(&mut self, machine: &Machine, item: Item) {
        let memory = &machine.memory;
        if let Some((name, _)) = item.misshapen_definition(machine) {
            self.possible.insert(name);
            return;
        }
        // Until the definitions are known, a deck's own function may be taken for a later LISP's.
        walk(machine, item, &|_| false, |part, _| match part {
            Construct::Definition { name, parameters } => {
                let known = self.defined.entry(name).or_insert(parameters);
                *known = known.filter(|_| *known == parameters);
            }
            Construct::Bound { name, .. } | Construct::Assigned { name, .. } => {
                self.possible.insert(name);
            }
            Construct::MayBeDefined(name) => {
                self.possible.insert(name);
                self.redefined.insert(name);
            }
            Construct::Datum(name) => {
                self.quoted.insert(name);
                self.note_use(machine, name);
            }
            Construct::Function(name) => self.note_use(machine, name),
            Construct::Call(form) => {
                let name = memory.name(memory.car(form));
                self.note_use(machine, memory.car(form));
                // The variables after a misspelt LAMBDA or PROG are not one more faulty call.
                let is_near = |binder: &&str| strsim::osa_distance(binder, &name) <= 1;
                if !has_function(machine, memory.car(form))
                    && ["LAMBDA", "PROG"].iter().any(is_near)
                {
                    self.possible.insert(memory.car(memory.cadr(form)));
                }
            }
            _ => {}
        });
    }

    fn note_use(&mut self, machine: &Machine, function: Value) {
        if let Some(row) = builtin(machine, function) {
            self.defines_as_it_runs |= DEFINING.contains(&row.name);
            self.loads_image |= row.name == "SYSIN";
        }
    }

    /// Whether the program has a name as data, and the means to make a function of it.
    fn may_make(&self, function: Value) -> bool {
        self.defines_as_it_runs && self.quoted.contains(&function)
    }
}

struct Check<'a> {
    machine: &'a Machine,
    hints: &'a mut Hints,
    names: &'a Names,
    /// An undefined name is reported once.
    reported: FxHashSet<Value>,
    warned: FxHashSet<(Value, Value)>,
    places: Places,
    /// The errors of the current item.
    found: Vec<Error>,
}

impl Check<'_> {
    /// Reports an item's faults, and gives the number of errors.
    fn item(
        &mut self,
        Kept { item, place, language }: &Kept,
        report: &mut dyn FnMut(Error),
    ) -> usize {
        let Check { machine, names, .. } = *self;
        self.hints.language = *language;
        let has_own_define = || {
            machine.memory.find_atom("DEFINE").is_some_and(|name| names.defined.contains_key(&name))
        };
        if item.misshapen_definition(machine).is_some() && !has_own_define() {
            self.found.push(Code::BadArgument.error("DEFINE is not given a list of definitions"));
        } else {
            traps::warn_of_quote(machine, *item);
            if let Item::Doublet(function, arguments) = item.unquoted_definition(machine)
                && function.is_symbol()
                && !function.is_nil()
                && (arguments.is_cell() || arguments.is_nil())
            {
                self.call(function, arguments, Code::UndefinedInApply, || place.clone());
            }
            let is_defined = |name| names.defined.contains_key(&name);
            walk(machine, *item, &is_defined, |part, scope| self.part(&part, scope));
        }
        if self.found.is_empty() && *language == Language::Lisp {
            traps::warn_of_form(machine, *item, place.clone());
        }
        // A slip in the item's shape is the cause of all its errors.
        if let Some(first) = self.found.first_mut()
            && let Some(help) =
                hints::for_item(machine, *item).filter(|_| *language == Language::Lisp)
        {
            first.note.help = Some(help);
            self.found.truncate(1);
        }
        let count = self.found.len();
        for error in self.found.drain(..) {
            let mut error = error.at(place.clone());
            self.hints.advise(machine, &mut error);
            report(error);
        }
        count
    }

    fn part(&mut self, part: &Construct, scope: &Scope) {
        let machine = self.machine;
        let memory = &machine.memory;
        traps::warn_of_part(machine, part, scope, &mut self.warned, &mut self.places);
        match *part {
            Construct::Call(form) => {
                let is_defined = self.names.defined.contains_key(&memory.car(form));
                traps::warn_of_hidden_variable(machine, form, is_defined, scope, &mut self.warned);
                let place = || machine.place_in(form, None);
                self.call(memory.car(form), memory.cdr(form), Code::UndefinedInEval, place)
            }
            Construct::Go(form) if scope.lacks_label(memory, memory.cadr(form)) => {
                let label = machine.brief(memory.cadr(form));
                let error = Code::NoLabel.error(format!("{label} is not a label of this PROG"));
                self.found.push(error.at(machine.place_in(form, None)));
            }
            // The report's grammar allows `PLUS (1. 2)`, so `--strict` has its own warning for that.
            Construct::Dotted { form, .. }
                if machine.settings.strict
                    && let Some((program, list)) = machine.node_of(form)
                    && super::grammar::point_as_dot(memory, program, list).is_some() => {}
            Construct::Dotted { form, tail } => {
                self.found.push(machine.dotted_arguments(tail).at(machine.place_in(form, None)));
            }
            Construct::Bound { name, list } | Construct::Assigned { name, form: list }
                if memory.is_number(name) =>
            {
                let number = machine.brief(name);
                let error = Code::BadArgument
                    .error(format!("the number {number} cannot be a variable"))
                    .help("a number always evaluates to itself: use a name");
                self.found.push(error.at(self.places.of(machine, list, &number)));
            }
            Construct::Variable { name, form } if name.is_symbol() => {
                self.variable(name, form, scope)
            }
            _ => {}
        }
    }

    /// Any variable may be bound by a caller, so only one that nothing binds is suspect. Of those,
    /// `"TEXT"`, `#'CAR` and ELSE were meant as no variable at all.
    fn variable(&mut self, atom: Value, form: Value, scope: &Scope) {
        let Check { machine, names, .. } = *self;
        let is_constant = || matches!(machine.memory.get(atom, Value::APVAL), Ok(Some(_)));
        if names.possible.contains(&atom) || atom.is_nil() || is_constant() {
            return;
        }
        let name = machine.memory.name(atom);
        let is_quoted = names.quoted.contains(&atom);
        if later::for_variable(machine, &name, None).is_some() {
            if !is_quoted && self.reported.insert(atom) {
                let mut error = Code::Unbound.error(format!("{name} has no value"));
                error.note.place = self.places.of(machine, form, &name);
                error.name = Some(name);
                self.found.push(error);
            }
            return;
        }
        if !self.warned.insert((form, atom)) {
            return;
        }
        let mut help = None;
        if has_function(machine, atom) || names.defined.contains_key(&atom) {
            let place = self.places.of(machine, form, &name);
            help = Surroundings::of(machine, place.as_ref()).and_then(|it| it.for_parenthesis());
        }
        // CSET, SPECIAL or EVAL may give a value to a name that is quoted.
        if help.is_none() && !is_quoted && !names.loads_image {
            let bound = scope.names().take(NEAREST_VARIABLES);
            let bound: Vec<String> = bound.filter_map(|it| machine.memory.as_name(it)).collect();
            let meant = hints::nearest(&name, bound.iter().map(String::as_str));
            help = meant.map(|meant| format!("did you mean {meant}?"));
        }
        // A library binds some variables itself, as LISP 2 does its margins.
        let is_library_variable = || {
            let mut rows = tables_in_force(machine.library).flat_map(|table| table.rows());
            rows.any(|row| row.name == name && !row.is_function())
        };
        if let Some(help) = help.filter(|_| !is_library_variable()) {
            let warning = Note::new(format!("{name} is used as a variable, but nothing binds it"));
            machine.warn(&warning.at(self.places.of(machine, form, &name)).help(help));
        }
    }

    fn call(
        &mut self,
        function: Value,
        arguments: Value,
        code: Code,
        place: impl Fn() -> Option<Place>,
    ) {
        let machine = self.machine;
        let row = builtin(machine, function);
        if self.names.redefined.contains(&function) && function != Value::LAMBDA {
            return;
        }
        let arity = match (self.names.defined.get(&function), row) {
            // The built-in may be called before the definition is made.
            (Some(None), _) | (Some(_), Some(_)) => return,
            (Some(&Some(count)), None) => (count, count),
            (None, Some(row)) if needs_7090(row) && self.names.may_make(function) => return,
            (None, Some(row)) if needs_7090(row) => {
                let error = Code::NeedsIbm7090
                    .error(format!("{} needs an IBM 7090, and cannot run here", row.name))
                    .help("define the function in LISP instead");
                return self.found.push(error.at(place()));
            }
            // A special form ignores what it does not need.
            (None, Some(row)) if matches!(row.body, Body::Special(_)) => (row.arity.0, usize::MAX),
            (None, Some(row)) => row.arity,
            (None, None) => return self.undefined(function, code, place),
        };
        if let Ok(count) = machine.memory.length(arguments)
            && !(arity.0..=arity.1).contains(&count)
            && super::dotted_tail(&machine.memory, arguments).is_none()
        {
            let mut error = arity_error(&machine.memory.name(function), arity, count).at(place());
            // A string of several words is read as several arguments.
            let is_string =
                |word| machine.memory.as_name(word).is_some_and(|name| name.starts_with('"'));
            if matches!(machine.memory.find_cell(arguments, is_string), Ok(Some(_))) {
                error = error.help(later::for_string(machine, None));
            }
            self.found.push(error);
        }
    }

    fn undefined(&mut self, function: Value, code: Code, place: impl Fn() -> Option<Place>) {
        let Check { machine, names, .. } = *self;
        // LAMBDA stands in any quoted definition, and is never made a function.
        let is_possible =
            (names.possible.contains(&function) || names.loads_image) && function != Value::LAMBDA;
        if is_possible || has_function(machine, function) || !self.reported.insert(function) {
            return;
        }
        let name = machine.memory.name(function);
        let builtins = || {
            let rows = tables_in_force(machine.library).flat_map(|table| table.rows());
            rows.filter(|row| row.is_function()).map(|row| row.name)
        };
        let known = || {
            let defined = names.defined.keys().map(|&name| machine.memory.name(name));
            defined.chain(builtins().map(String::from)).collect()
        };
        let hints = &mut *self.hints;
        // A name that the program may make a function is no error, however much it looks like a slip.
        if names.may_make(function) && function != Value::LAMBDA {
            let place = place();
            let help = if later::is_function(&name) || hints.is_lost(machine, &name) {
                hints.for_function(machine, &name, place.as_ref(), known)
            } else {
                hints::nearest(&name, builtins()).map(|meant| format!("did you mean {meant}?"))
            };
            if let Some(help) = help {
                let warning =
                    Note::new(format!("{name} is not a function, unless the program makes it one"));
                machine.warn(&warning.at(place).help(help));
            }
            return;
        }
        let mut error = code.error(format!("{name} is not a function")).at(place());
        error.note.help = hints.for_function(machine, &name, error.note.place.as_ref(), known);
        self.found.push(error);
    }
}

/// The help of LAP and its kin gives the error that they raise.
fn needs_7090(row: &Builtin) -> bool {
    row.help.starts_with("7090") && row.help.contains(&format!("Error {}", Code::NeedsIbm7090))
}
