//! The INTERPRETER DRIVER: has IGTREE build the tree, then hands it to the execution modules.

use super::statistics::Stage;
use super::{Driver, Mode, Observer, Severity, Top, listing, say};
use crate::error::{Code, Error, Result};
use crate::executor::Machine;
use crate::item::{Item, are_forms, indicator, is_form};
use crate::memory::{Address, Value};
use crate::parser::{Node, Program, igtree};
use crate::read::{Control, Source};
use crate::scanner::Tokens;
use crate::{hints, lint};
use std::rc::Rc;

/// A packet's expressions, side by side on the push-down list.
struct Expressions {
    first: Address,
    nodes: Vec<Node>,
    /// What stopped the reading.
    fault: Option<Error>,
}

impl Driver {
    pub(super) fn interpret(
        &mut self,
        source: Source,
        tokens: Tokens,
        observer: &mut dyn Observer,
    ) -> Result<()> {
        let program = Rc::new(
            self.times.of(Stage::Igtree, || igtree(&mut self.machine.memory, source, tokens))?,
        );
        self.machine.add_program(program.clone());
        observer.parsed(&mut self.machine, self.packets, &program)?;
        if self.mode == Mode::Parse {
            return program.fault.clone().map_or(Ok(()), Err);
        }
        if self.options.list_source {
            listing::source(&mut self.machine, &program.source)?;
        }

        lint::warn_of_raised_dot(&self.machine, &program);
        if self.mode == Mode::Check {
            let warnings = program.misplaced_parentheses(&self.machine.memory);
            warnings.iter().for_each(|warning| self.machine.warn(warning));
        } else if let Some(warning) = program.early_parenthesis(&self.machine.memory) {
            self.machine.warn(&warning);
        }

        // As on the 7090, the whole packet is read before any of it runs.
        let Expressions { first, nodes, mut fault } =
            self.times.of(Stage::Build, || build(&mut self.machine, &program));
        if !nodes.is_empty() && self.top.is_none() {
            let values: Vec<_> = (0..nodes.len() as u32)
                .map(|index| self.machine.memory.slot(first + index))
                .collect();
            self.top =
                Some(if are_forms(&self.machine, &values) { Top::Forms } else { Top::Doublets });
        }
        let width = if self.top == Some(Top::Forms) { 1 } else { 2 };
        for (index, nodes) in nodes.chunks(width).enumerate() {
            let at = first + (index * width) as u32;
            let item = match nodes {
                [_, _] => {
                    Item::Doublet(self.machine.memory.slot(at), self.machine.memory.slot(at + 1))
                }
                _ if width == 1 => Item::Form(self.machine.memory.slot(at)),
                _ => {
                    fault.get_or_insert_with(|| {
                        lacks_arguments(&self.machine, self.machine.memory.slot(at))
                            .at(program.place(&self.machine.memory, nodes[0]))
                    });
                    break;
                }
            };
            observer.entering(&mut self.machine, item, nodes)?;
            let top = self.machine.memory.top();
            if !observer.takes_items() {
                self.item(item, &program, nodes[0], observer)?;
            }
            self.machine.memory.set_top(top);
            (0..width as u32)
                .for_each(|offset| self.machine.memory.set_slot(at + offset, Value::NIL));
        }
        self.has_read_error |= fault.is_some();
        fault.map_or(Ok(()), |fault| self.report(fault))?;
        if self.mode == Mode::Run && self.reads_doublets_singly() {
            return Ok(());
        }
        if self.mode == Mode::Run {
            return listing::end_of_packet(&mut self.machine);
        }
        self.survey.note_readers(&self.machine, &program);
        if self.options.strict {
            for note in lint::outside_the_report(&self.machine, &program) {
                self.errors += 1;
                say(&self.machine.io.units, Severity::Error(None), &note);
            }
        }
        Ok(())
    }

    fn item(
        &mut self,
        item: Item,
        program: &Program,
        node: Node,
        observer: &mut dyn Observer,
    ) -> Result<()> {
        let machine = &mut self.machine;
        let outcome = if self.mode == Mode::Check {
            let place = program.place(&machine.memory, node);
            let language = self.explainer.hints.borrow().language;
            self.survey.add(machine, item, place, language)?;
            check_arguments(machine, item)
        } else {
            self.warnings.give(machine, item);
            listing::entry(machine, item)?;
            let value = self.times.of(Stage::Execute, || execute(machine, item));
            if let Ok(value) = value {
                let place = || program.place(&machine.memory, node);
                self.warnings.judge_value(machine, item, value, place);
            }
            observer.evaluated(machine, item, &value)?;
            value.and_then(|value| listing::value(machine, item, value))
        };
        self.show_channel_warnings();
        outcome.or_else(|error| {
            let place = || program.place(&self.machine.memory, node);
            let error = self.explainer.locate(&self.machine, item, place, error);
            self.report(error)
        })
    }
}

fn build(machine: &mut Machine, program: &Program) -> Expressions {
    let mut built = Expressions {
        first: machine.memory.top(),
        nodes: program.expressions(&machine.memory).collect(),
        fault: program.fault.clone(),
    };
    for (index, &node) in built.nodes.iter().enumerate() {
        let value = program.build(&mut machine.memory, node);
        machine.memory.set_top(built.first + index as u32);
        if let Err(error) = value.and_then(|value| machine.memory.keep(value)) {
            built.fault = Some(error);
            built.nodes.truncate(index);
            break;
        }
    }
    built
}

/// Runs an item, and lists nothing.
pub fn execute(machine: &mut Machine, item: Item) -> Result<Value> {
    machine.check_signals()?;
    check_arguments(machine, item)?;
    match item.unquoted_definition(machine) {
        Item::Doublet(function, arguments)
            if matches!(item, Item::Form(_)) && machine.memory.length(arguments)? == 2 =>
        {
            machine.apply(function, &[machine.memory.car(arguments), indicator(machine, arguments)])
        }
        Item::Doublet(function, arguments) => machine.evalquote(function, arguments),
        Item::Form(form) => machine.eval(form),
    }
}

fn check_arguments(machine: &Machine, item: Item) -> Result<()> {
    match item {
        Item::Doublet(function, arguments) if arguments.is_atom() && !arguments.is_nil() => {
            let name = machine.brief(function);
            let next = machine.brief(arguments);
            let error = Code::BadArgument
                .error(format!("{name} has no argument list: the atom {next} follows it"));
            Err(error.culprit(next).help(argument_list_help(machine, function)))
        }
        _ => Ok(()),
    }
}

fn lacks_arguments(machine: &Machine, function: Value) -> Error {
    let name = machine.brief(function);
    let whole = if machine.library.top_level.is_some() { "input" } else { "packet" };
    let error =
        Code::EndOfFile.error(format!("{name} has no argument list: the {whole} ends after it"));
    error.help(argument_list_help(machine, function))
}

fn argument_list_help(machine: &Machine, function: Value) -> &'static str {
    if function.is_nil() {
        hints::TRIPLET_ADVICE
    } else if is_form(machine, function) {
        hints::FORMS_ADVICE
    } else if machine.memory.as_name(function).is_some_and(|name| Control::parse(&name).is_some()) {
        "a control card counts only after STOP: see that the packet before has one, with no parenthesis open"
    } else {
        "a doublet is a function and then a list of its arguments, as in CONS (A B) or GENSYM ()"
    }
}
