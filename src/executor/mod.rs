//! The execution modules: EVALQUOTE, APPLY and EVAL, with the meaning of the manual's Appendix B.
//!
//! A function is translated once into operations on the words of its frame (`translate`). An inner
//! loop does the common case of each (`fast`), and leaves the rest to `general`. Variables reach
//! the atoms' value cells, and then a real a-list, only when something looks for them (`binding`).
//! When a program changes anything that a translation relied on, every translation is dropped, and
//! each unfinished call goes on in a fresh translation of what it had left to do (`suspend`).

mod array;
mod backtrace;
mod binding;
mod builtin;
mod capture;
mod code;
mod direct;
mod dispatch;
mod fast;
mod general;
mod host;
mod limits;
pub mod mapping;
mod meaning;
mod op;
mod sieve;
mod suspend;
mod translate;
mod unwind;

pub use array::make_array;
pub use builtin::*;
pub use limits::Limits;
pub use unwind::Counter;

use crate::error::{Backtrace, Code, Error, Note, Result};
use crate::io::{Interrupts, Io, PrintLine};
use crate::memory::{Address, Checkpoint, Kind, Memory, Role, Value};
use crate::parser::{Program, read_expression};
use crate::printer;
use crate::read::take_expression;
use crate::units::{Lu, Units};
use dispatch::Task;
use op::{ARGUMENTS, Pc};
use std::collections::BTreeMap;
use std::rc::Rc;

/// How deep built-ins that call back into LISP may nest. Each level takes Rust stack.
const MAX_NESTING: u32 = 2000;

/// What a job asks of the machine.
#[derive(Clone, Default)]
pub struct Settings {
    /// CAR and CDR of an atom are errors.
    pub strict: bool,
    pub limits: Limits,
    /// The clock, the date and the user's name are the same in every run.
    pub fixed_clock: bool,
    /// Print only what the program prints, with no headings, wrapping or blank lines.
    pub values_only: bool,
    /// The unit that stands for each of these names of a program's files.
    pub bound_files: BTreeMap<String, Lu>,
}

/// The points on which a library changes the evaluator.
pub struct Dialect {
    /// What predicates return for true.
    pub truth: Value,
}

/// Shows the user what comes up while a computation goes on.
pub trait Reporter {
    /// An error that ERRORSET caught, and was asked to show.
    fn caught_error(&self, machine: &mut Machine, error: &Error) -> Result<()>;
    fn warning(&self, machine: &Machine, note: &Note);
}

/// A LISP system: its memory, its units, and the state of the computation.
pub struct Machine {
    pub memory: Memory,
    pub io: Io,
    pub settings: Settings,
    pub dialect: Dialect,
    /// The packets read so far, in which errors are located.
    pub programs: Vec<Rc<Program>>,
    pub host: host::Host,
    reporter: Rc<dyn Reporter>,
    /// Is asked before each call of an EXPR, and may name a function and arguments to call instead.
    call_trap: Option<CallTrap>,
    pub last_backtrace: Option<Backtrace>,
    pub counter: Counter,

    builtins: Vec<&'static Builtin>,
    primitives: [Option<&'static Builtin>; Primitive::COUNT],

    code: code::Code,
    /// The running frame, and its next operation.
    frame: Address,
    pc: Pc,
    bindings: binding::Bindings,
    /// Frames up to this one return to a suspended call and not to an operation.
    suspended: Address,
    guards: Vec<unwind::Guard>,
    nesting: u32,
    meter: limits::Meter,
}

pub type CallTrap = fn(&mut Machine, Value, &[Value]) -> Result<Option<(Value, Vec<Value>)>>;

/// A machine as Overlord saves it between packets.
pub struct Saved {
    memory: Checkpoint,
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
        let mut machine = Machine {
            bindings: binding::Bindings::new(&memory),
            meter: limits::Meter::new(),
            memory,
            io: Io::new(
                units,
                PrintLine::new(settings.values_only),
                Interrupts::new(settings.limits.time),
            ),
            settings,
            dialect: Dialect { truth: Value::TRUE },
            programs: Vec::new(),
            host: host::Host::default(),
            reporter,
            call_trap: None,
            last_backtrace: None,
            counter: Counter::default(),
            builtins: dispatch::ROUTINES.iter().collect(),
            primitives: [None; Primitive::COUNT],
            code: code::Code::new(),
            frame: Address::NONE,
            pc: Pc::HALT,
            suspended: Address::NONE,
            guards: Vec::new(),
            nesting: 0,
        };
        machine.reset_stack()?;
        Ok(machine)
    }

    /// Lets go of every kept value. No computation is under way.
    pub fn reset_stack(&mut self) -> Result<()> {
        self.memory.empty_stack();
        self.bindings = binding::Bindings::new(&self.memory);
        (self.frame, self.suspended) = (self.memory.top(), self.memory.top());
        (0..ARGUMENTS).try_for_each(|_| self.memory.keep(Value::ZERO).map(drop))
    }

    /// Runs a doublet.
    pub fn evalquote(&mut self, function: Value, arguments: Value) -> Result<Value> {
        self.apply_changes()?;
        if self.is_special_form(function)? {
            let form = self.memory.allocate_cell(function, arguments)?;
            return self.eval(form);
        }
        self.apply(function, &self.memory.items(arguments)?)
    }

    pub fn is_special_form(&mut self, function: Value) -> Result<bool> {
        Ok(function.is_symbol()
            && matches!(self.meaning(function)?.as_function, Role::Fexpr | Role::Fsubr))
    }

    /// Calls a function with the current a-list. The value is kept.
    pub fn apply(&mut self, function: Value, arguments: &[Value]) -> Result<Value> {
        self.enter(function, arguments, Task::Apply(function))
    }

    /// Evaluates a form with the current a-list. The value is kept.
    pub fn eval(&mut self, form: Value) -> Result<Value> {
        self.enter(form, &[], Task::Evaluate(form))
    }

    /// Runs a task from Rust, in a frame above whatever the caller has kept.
    fn enter(&mut self, subject: Value, arguments: &[Value], task: Task) -> Result<Value> {
        const RED_ZONE: usize = 1 << 20;
        if self.nesting == MAX_NESTING {
            let why = format!(
                "input-output functions and the LISP functions that they call are {MAX_NESTING} deep"
            );
            return Err(Code::StackFull.error(why));
        }
        let (caller, frame) = (self.frame, self.memory.top());
        self.open_frame(frame, Pc::HALT, subject, arguments)?;
        self.nesting += 1;
        let result = stacker::maybe_grow(RED_ZONE, 4 * RED_ZONE, || self.run(frame, task));
        self.nesting -= 1;
        (self.frame, self.pc) = (caller, Pc::HALT);
        self.memory.set_top(frame);
        self.memory.keep(result?)
    }

    /// Makes a row's function callable, and gives the object to put on its name's property list.
    pub fn register(&mut self, builtin: &'static Builtin) -> Result<Value> {
        if let Some(primitive) = builtin.primitive {
            self.primitives[primitive.index()] = Some(builtin);
        }
        let index =
            self.builtins.iter().position(|&known| std::ptr::eq(known, builtin)).unwrap_or_else(
                || {
                    self.builtins.push(builtin);
                    self.builtins.len() - 1
                },
            );
        self.memory.block_of(Kind::Builtin, &[Value::count(index as u32)])
    }

    /// The built-ins that have been registered, a library's last.
    pub fn builtins(&self) -> impl DoubleEndedIterator<Item = &'static Builtin> {
        self.builtins.iter().copied()
    }

    pub fn as_builtin(&self, object: Value) -> Option<&'static Builtin> {
        self.memory
            .is(object, Kind::Builtin)
            .then(|| self.builtins[self.memory.element(object, 0).as_count() as usize])
    }

    /// Reads one expression from a source of characters that may call LISP; `None` if the source
    /// ends first. `put_back` is called if the last character given belongs to what follows.
    pub fn read_from(
        &mut self,
        mut next: impl FnMut(&mut Machine) -> Result<Option<char>>,
        put_back: impl FnOnce(&mut Machine),
    ) -> Result<Option<Value>> {
        let expression = take_expression(self.io.syntax, || next(self))?;
        if expression.excess.is_some() {
            put_back(self);
        }
        read_expression(&mut self.memory, &expression, &self.io.keywords)
    }

    pub fn set_call_trap(&mut self, trap: Option<CallTrap>) -> Result<()> {
        self.call_trap = trap;
        self.drop_translations()
    }

    pub fn save(&mut self) -> Result<Saved> {
        self.apply_changes()?;
        self.reset_stack()?;
        Ok(Saved {
            memory: self.memory.checkpoint(),
            programs: self.programs.len(),
            is_double_spaced: self.io.line.is_double_spaced,
        })
    }

    pub fn restore(&mut self, saved: &Saved) -> Result<()> {
        self.memory.restore(&saved.memory);
        self.programs.truncate(saved.programs);
        self.io.line.is_double_spaced = saved.is_double_spaced;
        self.set_counter(Counter::default());
        self.reset_stack()?;
        self.set_call_trap(None)
    }

    pub fn truth_of(&self, condition: bool) -> Value {
        if condition { self.dialect.truth } else { Value::NIL }
    }

    /// The beginning of a value's text, for a message.
    pub fn brief(&self, value: Value) -> String {
        printer::brief(&self.memory, value, self.io.syntax)
    }

    /// The one wording for an argument of the wrong sort. `wanted` is, say, "a symbol".
    #[cold]
    pub fn wrong(&self, code: Code, value: Value, wanted: &str) -> Error {
        code.error(format!("{} is not {wanted}", self.brief(value))).culprit(self.brief(value))
    }

    /// The value, if it is a symbol.
    pub fn symbol(&self, value: Value) -> Result<Value> {
        if value.is_symbol() {
            Ok(value)
        } else {
            Err(self.wrong(Code::BadArgument, value, "a symbol"))
        }
    }

    /// The value as a fixed-point number.
    pub fn fixed(&self, value: Value) -> Result<i64> {
        self.memory
            .as_number(value)
            .and_then(|number| number.fixed())
            .ok_or_else(|| self.wrong(Code::NotFixed, value, "a fixed-point number"))
    }

    /// The value as an index of something that has `count` elements.
    pub fn index(&self, value: Value, count: usize) -> Result<usize> {
        let index = usize::try_from(self.fixed(value)?).ok().filter(|&index| index < count);
        index.ok_or_else(|| {
            self.wrong(Code::BadArgument, value, &format!("at least 0 and less than {count}"))
        })
    }

    pub fn warn(&self, note: &Note) {
        self.reporter.warning(self, note);
    }
}
