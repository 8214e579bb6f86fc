//! Each function's operations, beside the forms that they come from.

use super::Table;
use super::table::{OrBlank, WIDEST};
use super::text::{cut, cut_short};
use super::written::Position;
use crate::driver::Observer;
use crate::error::{Note, Result};
use crate::executor::Machine;
use crate::memory::{Memory, Value};
use std::collections::{HashMap, HashSet};

/// The translation of one LAMBDA expression.
struct Function {
    packet: usize,
    name: String,
    operations: Vec<Operation>,
}

struct Operation {
    words: String,
    opcode: String,
    form: String,
    position: Option<Position>,
}

/// Every definition of a job, as it was translated when it was last in force.
#[derive(Default)]
pub struct CodeDump {
    /// The names that are wanted; all, if there are none.
    only: Vec<String>,
    /// For each definition, its own function and then those within it.
    definitions: Vec<Vec<Function>>,
    /// The index of a definition, by its name and its place.
    known: HashMap<(String, Option<Position>), usize>,
    /// What each atom stood for when it was last translated.
    translated: HashMap<Value, Value>,
    /// How many programs the machine had then.
    programs: usize,
    packet: usize,
}

impl CodeDump {
    pub fn new(only: Vec<String>) -> CodeDump {
        CodeDump { only, ..CodeDump::default() }
    }

    /// Translates all the definitions that are in force. A name that was defined later than a
    /// function that uses it can have changed its code.
    pub fn add_definitions(&mut self, machine: &mut Machine) {
        self.translated.clear();
        self.add_new_definitions(machine);
    }

    fn add_new_definitions(&mut self, machine: &mut Machine) {
        let mut found = Vec::new();
        for atom in machine.memory.interned() {
            let Some(lambda) = definition(machine, atom) else { continue };
            if self.translated.insert(atom, lambda) == Some(lambda) {
                continue;
            }
            let name = machine.memory.name(atom);
            if self.only.is_empty() || self.only.contains(&name) {
                found.push((Position::of_list(machine, lambda), name, lambda));
            }
        }
        found.sort_by(|x, y| (x.0, &x.1).cmp(&(y.0, &y.1)));
        for (position, name, lambda) in found {
            let next = self.definitions.len();
            let index = *self.known.entry((name.clone(), position)).or_insert(next);
            if index == next {
                self.definitions.push(Vec::new());
            }
            let packet = self.definitions[index].first().map_or(self.packet, |first| first.packet);
            // What cannot be translated, such as a circular form, fails when it is called too.
            if let Ok(functions) = translate(machine, packet, &name, lambda) {
                self.definitions[index] = functions;
            }
        }
    }

    fn functions(&self) -> std::result::Result<impl Iterator<Item = &Function>, Note> {
        let is_known = |name: &&String| self.known.keys().any(|(known, _)| known == *name);
        if let Some(name) = self.only.iter().find(|name| !is_known(name)) {
            return Err(Note::new(format!("{name} is not defined by a LAMBDA expression"))
                .help("only the program's own functions are translated, and no built-in"));
        }
        Ok(self.definitions.iter().flatten())
    }

    /// For a terminal, which has no room for the other columns.
    pub fn brief_table(&self) -> std::result::Result<Table, Note> {
        let mut table = Table::new(&["function", "index", "operation", "form"]);
        for function in self.functions()? {
            for (index, operation) in function.operations.iter().enumerate() {
                table.push(&[&function.name, &index, &operation.words, &operation.form]);
            }
        }
        Ok(table)
    }

    pub fn table(&self) -> std::result::Result<Table, Note> {
        let mut table = Table::of_short_cells(&[
            "packet",
            "function",
            "index",
            "operation",
            "form",
            "line",
            "column",
            "opcode",
        ]);
        for function in self.functions()? {
            for (index, operation) in function.operations.iter().enumerate() {
                table.push(&[
                    &function.packet,
                    &function.name,
                    &index,
                    &operation.words,
                    &operation.form,
                    &OrBlank(operation.position.map(|position| position.line)),
                    &OrBlank(operation.position.map(|position| position.column)),
                    &operation.opcode,
                ]);
            }
        }
        Ok(table)
    }
}

impl Observer for CodeDump {
    fn ran(&mut self, machine: &mut Machine, packet: usize) {
        // Once Overlord has undone a packet, the same cells may hold other definitions.
        if std::mem::replace(&mut self.programs, machine.programs.len()) >= machine.programs.len() {
            self.translated.clear();
        }
        self.packet = packet;
        self.add_new_definitions(machine);
    }
}

/// The LAMBDA expression that defines an atom, perhaps within a LABEL.
pub fn definition(machine: &mut Machine, atom: Value) -> Option<Value> {
    defining_list(&machine.memory, atom)?;
    let function = machine.meaning(atom).ok()?.function;
    let memory = &machine.memory;
    let lambda = match memory.car(function) {
        Value::LABEL => memory.cadr(memory.cdr(function)),
        _ => function,
    };
    (memory.car(lambda) == Value::LAMBDA).then_some(lambda)
}

/// An atom's function, if that is a list. LISP/360's COMPILE puts one under SUBR or FSUBR.
pub fn defining_list(memory: &Memory, atom: Value) -> Option<Value> {
    let indicators = [Value::EXPR, Value::FEXPR, Value::SUBR, Value::FSUBR];
    let function = indicators.into_iter().find_map(|it| memory.get(atom, it).ok().flatten());
    function.filter(|function| function.is_cell())
}

/// A function F, and after it the LAMBDA expressions within it, as F/1, F/2 and so on.
fn translate(
    machine: &mut Machine,
    packet: usize,
    name: &str,
    lambda: Value,
) -> Result<Vec<Function>> {
    let mut lambdas = vec![lambda];
    let mut seen = HashSet::from([lambda]);
    let mut functions = Vec::new();
    while let Some(&lambda) = lambdas.get(functions.len()) {
        let disassembly = machine.disassemble(lambda)?;
        lambdas.extend(disassembly.inner_functions.into_iter().filter(|&it| seen.insert(it)));
        let operations = disassembly.operations.into_iter().map(|described| Operation {
            words: cut(described.words, 2 * WIDEST),
            opcode: described.opcode,
            form: cut_short(machine, described.form, WIDEST),
            position: Position::of_list(machine, described.form),
        });
        let name = match functions.len() {
            0 => name.to_owned(),
            number => format!("{name}/{number}"),
        };
        functions.push(Function { packet, name, operations: operations.collect() });
    }
    Ok(functions)
}
