//! Translating SELECT.

use super::step::Step;
use super::translator::{Translator, Use};
use crate::error::Result;
use crate::executor::frame::Slot;
use crate::executor::run::ops::{self, Target};
use crate::memory::{Value, Walker};

impl Translator<'_> {
    /// `(SELECT key (test value) ... last)`. Two things are seldom equal, so each value is put out
    /// of line.
    pub fn selection(&mut self, mut step: Step, usage: Use) -> Result<()> {
        let usage = usage.for_part();
        let mut key = step.base;
        if step.done == 0 {
            key = self.key(step)?;
            step = self.after(step);
        }
        let end = self.label();
        let mut walker = Walker::new(step.cell);
        loop {
            let Some((cell, case)) = self.next_cell(&mut walker)? else {
                // The program has cut the form short while it ran.
                self.emit(ops::Unsatisfied {});
                break;
            };
            if walker.rest.is_atom() && !self.is_resuming() {
                self.form(case, usage)?;
                break;
            }
            let (test, rest) = self.parts(case);
            let target = self.label();
            self.jump_if_key_is(Step { cell, ..step }, key, test, target)?;

            let left = self.assembler.begin_section();
            self.place(target);
            self.forms_of_body(rest, usage)?;
            self.jump_unless_returned(end, usage);
            self.assembler.return_to(left);
        }
        self.place(end);
        Ok(())
    }

    /// Translates the key, and gives its slot. A variable stays in its own, if no test can set it.
    fn key(&mut self, step: Step) -> Result<Slot> {
        let (form, cases) = self.parts(step.cell);
        let mut cases = self.elements(cases)?;
        cases.pop();
        let tests: Vec<Value> = cases.into_iter().map(|case| self.parts(case).0).collect();
        match self.are_simple(&tests)? {
            true => self.awaited(step, |this| this.operand(form)),
            false => self.awaited_value(step, form),
        }
    }

    fn jump_if_key_is(&mut self, step: Step, x: Slot, test: Value, target: Target) -> Result<()> {
        let needs_form = self.is_resuming() || self.machine.is_stepping();
        match self.constant(test)? {
            Some(value) if value.is_symbol() && !needs_form => {
                self.emit_above(step.base + 1, ops::IfIs { when: true, target, x, value });
            }
            _ => {
                let y = self.awaited(step, |this| this.operand(test))?;
                self.emit_above(step.base + 2, ops::IfEqual { when: true, target, x, y });
            }
        }
        Ok(())
    }
}
