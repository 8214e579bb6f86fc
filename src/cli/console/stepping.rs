//! `:step`: an input's steps, one to a line. At a terminal each line waits for the user.

use super::keyboard::{Keyboard, Line};
use crate::dump::{Event, Step, Viewer, alist_text, cut_short};
use crate::error::{Code, Result};
use crate::executor::Machine;
use crate::memory::Value;
use crate::units::{Sink, visible};
use std::cell::RefCell;
use std::rc::Rc;

pub const KEYS: &str = "Enter steps; then n goes over a form, o out of the call, c on to the end, q quits; a shows the a-list.\n";
/// From a pipe, the rest of an input runs unseen after so many lines.
const MOST_LINES: usize = 1000;
/// In characters. With these a line fits on a terminal.
const WIDTH: usize = 34;
const ALIST_WIDTH: usize = 56;
const WHOLE_ALIST_WIDTH: usize = 600;
/// Deeper than this, the indentation begins again.
const DEEPEST: usize = 16;

pub struct StepPrinter {
    keyboard: Rc<RefCell<Keyboard>>,
    output: Sink,
    lines: usize,
    /// Steps are passed over until there is one no deeper than this.
    wanted_depth: Option<usize>,
    has_ended: bool,
}

impl StepPrinter {
    pub fn new(keyboard: Rc<RefCell<Keyboard>>, output: Sink) -> StepPrinter {
        StepPrinter { keyboard, output, lines: 0, wanted_depth: None, has_ended: false }
    }

    fn run_unseen(&mut self, machine: &mut Machine) {
        self.has_ended = true;
        machine.pause_stepping();
    }

    /// The line is the prompt, so that a step takes one line of the screen.
    fn ask(&mut self, machine: &mut Machine, step: &Step, line: &str) -> Result<()> {
        loop {
            let answer = match self.keyboard.borrow_mut().answer_to(&format!("{line}  ")) {
                Line::Text(answer) => answer.trim().to_lowercase(),
                Line::Cancelled | Line::End | Line::Failed(_) => "q".into(),
            };
            match answer.as_str() {
                "" | "s" => {}
                "n" if matches!(step.event, Event::Value { .. }) => {}
                "n" => self.wanted_depth = Some(step.depth),
                "o" => self.wanted_depth = Some(step.calls.latest().map_or(0, |call| call.depth)),
                "c" => self.run_unseen(machine),
                "q" => {
                    self.has_ended = true;
                    return Err(Code::Stopped.error("stepping was given up"));
                }
                "a" => {
                    let alist = alist_text(machine, WHOLE_ALIST_WIDTH);
                    machine.io.units.say(&format!("{alist}\n"));
                    continue;
                }
                _ => {
                    machine.io.units.say(KEYS);
                    continue;
                }
            }
            return Ok(());
        }
    }
}

impl Viewer for StepPrinter {
    fn step(&mut self, machine: &mut Machine, step: &Step) -> Result<()> {
        let is_call = matches!(step.event, Event::Call { .. });
        let is_passed_over = self.wanted_depth.is_some_and(|depth| step.depth > depth || is_call);
        if let Event::Doublet { .. } = step.event {
            self.wanted_depth = None;
        }
        if self.has_ended || is_passed_over {
            return Ok(());
        }
        let Some(text) = describe(machine, step) else { return Ok(()) };
        self.wanted_depth = None;
        let line =
            format!("{:3} {}{}", step.depth, " ".repeat(step.depth % DEEPEST), visible(&text));
        // What the program has printed comes before the steps that follow it.
        machine.io.units.flush()?;
        if self.keyboard.borrow().is_terminal() {
            return self.ask(machine, step, &line);
        }
        self.lines += 1;
        let line = if self.lines > MOST_LINES {
            self.run_unseen(machine);
            format!("    The steps after these {MOST_LINES} lines are not shown.")
        } else {
            line
        };
        let written = self.output.write_all(format!("{line}\n").as_bytes());
        written.map_err(|why| Code::PipeClosed.error(why.to_string()))
    }
}

/// The console itself shows a doublet's value, and any error.
fn describe(machine: &mut Machine, step: &Step) -> Option<String> {
    let text = |value| cut_short(machine, value, WIDTH);
    // These give their values at once, and one line says it all.
    let is_plain = |form: Value| form.is_atom() || machine.memory.car(form) == Value::QUOTE;
    let is_own_value = |form: Value| form.is_nil() || form.is_atom() && !form.is_symbol();
    match step.event {
        Event::Enter { form, .. } if !is_plain(form) => Some(cut_short(machine, form, 2 * WIDTH)),
        Event::Value { form, value } if !is_own_value(form) => {
            Some(format!("{} = {}", text(form), text(value)))
        }
        Event::Call { .. } => {
            let name = machine.running_function().unwrap_or("LAMBDA").to_owned();
            Some(format!("call {name} with {}", alist_text(machine, ALIST_WIDTH)))
        }
        Event::Collection => Some("garbage collection".into()),
        _ => None,
    }
}
