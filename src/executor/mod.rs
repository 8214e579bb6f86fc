//! The execution modules: EVALQUOTE, APPLY and EVAL, with the meaning of the manual's Appendix B.
//!
//! Each part owns its state, whose fields only its own folder can touch, and states its invariant
//! at the top of its `mod.rs`.
//!
//! | Part | Job |
//! |---|---|
//! | `translate` | Turns a function into operations, at its first call |
//! | `run` | Does the operations, and calls functions |
//! | `variables` | Finds a variable: in a frame, a value cell, an a-list or a SPECIAL cell |
//! | `control` | Errors, limits, and whatever leaves or saves several calls at once |
//! | `frame` | The layout of a call on the push-down list, which they all share |
//!
//! This file has what the rest of the crate may ask of a machine.

mod arguments;
mod builtin;
mod control;
mod frame;
mod later;
mod library;
mod primitive;
mod registry;
mod run;
mod threshold;
mod translate;
mod variables;

pub use builtin::*;
pub use control::{Counter, Event, Limits, SavedComputation, Stepper};
pub use library::{KeywordTable, Library, LibraryState, TopLevelDriver};
pub use primitive::Primitive;
pub use run::{dimensions, make_array, mapping, with_ample_stack};
pub use translate::Disassembly;
pub use variables::{Binding, SpecialRule};

use crate::error::{Error, Note, Result};
use crate::io::{Interrupts, Io};
use crate::memory::{Address, Memory, Role, Value};
use crate::parser::{Node, Program};
use crate::read::Columns;
use crate::units::{Lu, Units};
use run::Task;
use std::collections::BTreeMap;
use std::rc::Rc;

/// What a job asks of the machine.
#[derive(Clone, Default)]
pub struct Settings {
    /// CAR and CDR of an atom are errors.
    pub strict: bool,
    pub limits: Limits,
    /// Make every `Threshold` tiny, if the build has the checks.
    pub tiny_thresholds: bool,
    /// The clock, the date and the user's name are the same in every run.
    pub fixed_clock: bool,
    /// Print only what the program prints, with no headings, wrapping or blank lines.
    pub values_only: bool,
    /// Which columns of a data file count, if the user has said.
    pub columns: Option<Columns>,
    /// The unit that stands for each of these names of a program's files.
    pub bound_files: BTreeMap<String, Lu>,
}

/// The points on which a library changes the evaluator.
pub struct Dialect {
    /// What predicates return for true.
    pub truth: Value,
    pub special_rule: SpecialRule,
    /// It follows a root, and is read again whenever all the translations are dropped.
    pub later: Option<later::Later>,
    /// Is asked before each call of an EXPR. It is set by `Machine::set_call_trap`.
    call_trap: Option<CallTrap>,
}

/// Given a function's name and arguments, it may name a function and arguments to call instead.
pub type CallTrap = fn(&mut Machine, Value, &[Value]) -> Result<Option<(Value, Vec<Value>)>>;

/// Shows the user what comes up while a computation goes on.
pub trait Reporter {
    /// An error that ERRORSET caught, and was asked to show.
    fn caught_error(&self, machine: &mut Machine, error: &Error) -> Result<()>;
    fn warning(&self, machine: &Machine, note: &Note);
}

/// A LISP system.
pub struct Machine {
    // What a built-in works on.
    pub memory: Memory,
    pub io: Io,
    pub library_state: LibraryState,

    // What the job has said.
    pub settings: Settings,
    pub library: &'static Library,
    pub dialect: Dialect,
    /// The packets read so far, in which errors are located. `add_program` adds one.
    pub programs: Vec<Rc<Program>>,
    /// Each of those that has a tree, by the address at which that begins.
    trees: BTreeMap<Address, Rc<Program>>,
    reporter: Rc<dyn Reporter>,

    // The executor's own parts.
    builtins: registry::Registry,
    code: translate::Code,
    registers: frame::Registers,
    variables: variables::Variables,
    control: control::Control,
}

/// What a machine needs, besides its memory's checkpoint, to go back to that checkpoint.
pub struct Saved {
    programs: usize,
    is_double_spaced: bool,
}

impl Machine {
    pub fn new(
        memory: Memory,
        units: Units,
        settings: Settings,
        reporter: Rc<dyn Reporter>,
    ) -> Result<Machine> {
        let interrupts = Interrupts::new(settings.limits.time);
        let mut machine = Machine {
            io: Io::new(units, settings.values_only, settings.columns, interrupts),
            library_state: LibraryState::of::<()>(),
            settings,
            library: &Library::PLAIN,
            dialect: Dialect {
                truth: Value::TRUE,
                special_rule: SpecialRule::WhenUnbound,
                later: None,
                call_trap: None,
            },
            programs: Vec::new(),
            trees: BTreeMap::new(),
            reporter,
            builtins: registry::Registry::new(&run::OWN_ROUTINES),
            code: translate::Code::new(),
            registers: frame::Registers::at_root(&memory),
            variables: variables::Variables::new(&memory),
            control: control::Control::new(),
            memory,
        };
        machine.reset_stack()?;
        Ok(machine)
    }

    /// Lets go of every kept value. No computation is under way.
    pub fn reset_stack(&mut self) -> Result<()> {
        self.memory.empty_stack();
        self.variables = variables::Variables::new(&self.memory);
        self.registers = frame::Registers::at_root(&self.memory);
        // The root frame is a header of zeros, so that every other frame has a caller.
        (0..frame::ARGUMENTS.0).try_for_each(|_| self.memory.keep(Value::ZERO).map(drop))
    }

    /// Runs a doublet.
    pub fn evalquote(&mut self, function: Value, arguments: Value) -> Result<Value> {
        self.apply_changes()?;
        if self.is_special_form(function)? {
            let form = self.memory.allocate_cell(function, arguments)?;
            return self.eval(form);
        }
        let values = self.memory.items(arguments)?;
        self.check_undotted(arguments)?;
        self.apply(function, &values)
    }

    /// Calls a function with the current a-list. The value is kept.
    pub fn apply(&mut self, function: Value, arguments: &[Value]) -> Result<Value> {
        self.run_from_rust(function, arguments, Task::Apply(function, Origin::Evaluator))
    }

    /// Evaluates a form with the current a-list. The value is kept.
    pub fn eval(&mut self, form: Value) -> Result<Value> {
        self.run_from_rust(form, &[], Task::Evaluate(form))
    }

    pub fn is_special_form(&mut self, function: Value) -> Result<bool> {
        Ok(function.is_symbol()
            && matches!(
                self.meaning(function)?.as_function,
                Role::Fexpr | Role::Fsubr | Role::Macro
            ))
    }

    pub fn set_call_trap(&mut self, trap: Option<CallTrap>) -> Result<()> {
        self.dialect.call_trap = trap;
        // Translated code calls an EXPR directly, or through APPLY if there is a trap to ask.
        self.drop_translations()
    }

    /// An image has been loaded, so what was drawn from the roots no longer holds.
    pub fn roots_replaced(&mut self) -> Result<()> {
        self.memory.indexes.compiled = None;
        self.drop_translations()
    }

    pub fn add_program(&mut self, program: Rc<Program>) {
        if program.first_node().is_some() {
            self.trees.insert(program.tree.first, program.clone());
        }
        self.programs.push(program);
    }

    /// The node from which a list was built. One that the program made or read has none.
    pub fn node_of(&self, list: Value) -> Option<(&Rc<Program>, Node)> {
        let origin = self.memory.indexes.origins.get(list)?;
        let (_, program) = self.trees.range(..=origin).next_back()?;
        Some((program, program.node_at(origin)?))
    }

    /// Takes a checkpoint, for one `restore`.
    pub fn save(&mut self) -> Result<Saved> {
        self.apply_changes()?;
        self.reset_stack()?;
        self.memory.checkpoint();
        Ok(Saved {
            programs: self.programs.len(),
            is_double_spaced: self.io.printer.paper.is_double_spaced.get(),
        })
    }

    pub fn restore(&mut self, saved: &Saved) -> Result<()> {
        self.restore_memory();
        for undone in self.programs.drain(saved.programs.min(self.programs.len())..) {
            if undone.first_node().is_some() {
                self.trees.remove(&undone.tree.first);
            }
        }
        self.io.printer.paper.is_double_spaced.set(saved.is_double_spaced);
        self.set_counter(Counter::default());
        self.reset_stack()?;
        self.set_call_trap(None)
    }

    #[inline]
    pub fn truth_of(&self, condition: bool) -> Value {
        if condition { self.dialect.truth } else { Value::NIL }
    }

    pub fn warn(&self, note: &Note) {
        self.reporter.warning(self, note);
    }
}
