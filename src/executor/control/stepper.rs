//! Stepping: showing each form as it is entered and as it gives its value.
//!
//! There is no second evaluator. While a machine has a stepper, the translator puts an operation
//! before and after each form, and takes no short cut that would skip a form. Without one, none of
//! this runs.

use crate::error::{Error, Result};
use crate::executor::Machine;
use crate::executor::frame::Continuation;
use crate::memory::{Address, Value};
use std::cell::RefCell;
use std::rc::Rc;

#[derive(Clone, Copy)]
pub enum Event<'a> {
    /// A LAMBDA expression has been given its arguments.
    Call { function: Value },
    /// `within` is the innermost list around the form, by which an atom can be found in the deck.
    Enter { form: Value, within: Value },
    /// A form that is left by GO, RETURN or an error gives no value.
    Value { form: Value, value: Value },
    /// There has been one since the last event.
    Collection,
    /// The frames still stand as they did when it arose.
    Error(&'a Error),
}

pub trait Stepper {
    /// `depth` counts the forms that have been entered and not left, with any that the event is
    /// about. The stepper must not allocate in ISPACE or run LISP. An error from it stops the job,
    /// if it is of a code that does.
    fn event(&mut self, machine: &mut Machine, event: Event, depth: usize) -> Result<()>;
}

pub struct Stepping {
    stepper: Rc<RefCell<dyn Stepper>>,
    /// The forms that have been entered and not left, outermost first.
    open: Vec<OpenForm>,
    collections: u64,
    /// An error passes through `unwind` once for each built-in that is waiting in Rust.
    has_shown_error: bool,
    state: State,
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    Showing,
    /// Only errors are shown, but code that was translated for the stepper is still running.
    Pausing,
    Paused,
}

#[derive(Clone, Copy, PartialEq)]
struct OpenForm {
    frame: Address,
    form: Value,
}

impl Stepping {
    /// Forgets the forms that a jump or an error has left: all those that were entered after
    /// `current`, or if it is not there, in its frame or a later one.
    fn return_to(&mut self, current: OpenForm) {
        while self.open.pop_if(|open| open.frame >= current.frame && *open != current).is_some() {}
    }

    fn leave_frames_from(&mut self, frame: Address) {
        while self.open.pop_if(|open| open.frame >= frame).is_some() {}
    }
}

impl Machine {
    /// Starts or stops stepping. No computation is under way.
    pub fn set_stepper(&mut self, stepper: Option<Rc<RefCell<dyn Stepper>>>) -> Result<()> {
        let collections = self.memory.statistics.collections;
        self.control.stepping = stepper.map(|stepper| Stepping {
            stepper,
            open: Vec::new(),
            collections,
            has_shown_error: false,
            state: State::Showing,
        });
        self.drop_translations()
    }

    /// Shows the stepper only errors from now on, so that the program regains its speed. The
    /// stepper itself may ask for this.
    pub fn pause_stepping(&mut self) {
        if let Some(stepping) = self.showing() {
            stepping.state = State::Pausing;
            stepping.open.clear();
        }
    }

    /// Ends a pause. No computation is under way.
    pub fn resume_stepping(&mut self) -> Result<()> {
        match self.control.stepping.as_ref().filter(|it| it.state != State::Showing) {
            Some(stepping) => self.set_stepper(Some(stepping.stepper.clone())),
            None => Ok(()),
        }
    }

    #[inline]
    pub(in crate::executor) fn is_stepping(&self) -> bool {
        self.control.stepping.as_ref().is_some_and(|it| it.state == State::Showing)
    }

    pub(in crate::executor) fn is_pausing(&self) -> bool {
        self.control.stepping.as_ref().is_some_and(|it| it.state == State::Pausing)
    }

    /// Drops the code that was translated for the stepper. The running frame is a built-in's.
    pub(in crate::executor) fn finish_pausing(&mut self) -> Result<()> {
        let Some(stepping) = self.control.stepping.as_mut().filter(|it| it.state == State::Pausing)
        else {
            return Ok(());
        };
        stepping.state = State::Paused;
        self.drop_translations()
    }

    fn showing(&mut self) -> Option<&mut Stepping> {
        self.control.stepping.as_mut().filter(|it| it.state == State::Showing)
    }

    /// The name of the function whose code is running, if it has one.
    pub fn running_function(&self) -> Option<&str> {
        self.code.translation_at(self.registers.pc)?.name.as_deref()
    }

    /// The names of the unfinished calls, latest first. A LAMBDA expression may have none.
    pub fn calls_in_progress(&self) -> impl Iterator<Item = String> {
        let frames = self.registers.frames(&self.memory);
        frames.filter_map(|(_, next): (_, Continuation)| self.function_name(next))
    }

    /// A doublet is about to run.
    pub(in crate::executor) fn begin_stepping(&mut self) {
        if let Some(stepping) = &mut self.control.stepping {
            stepping.open.clear();
            stepping.has_shown_error = false;
        }
    }

    pub(in crate::executor) fn show_call(&mut self, function: Value) -> Result<()> {
        let frame = self.registers.frame;
        let Some(stepping) = self.showing() else { return Ok(()) };
        stepping.leave_frames_from(frame);
        self.show(Event::Call { function })
    }

    pub(in crate::executor) fn show_entry(&mut self, form: Value, outer: Value) -> Result<()> {
        let frame = self.registers.frame;
        let Some(stepping) = self.showing() else { return Ok(()) };
        match outer.some() {
            Some(form) => stepping.return_to(OpenForm { frame, form }),
            None => stepping.leave_frames_from(frame),
        }
        stepping.open.push(OpenForm { frame, form });
        self.show(Event::Enter { form, within: self.code.site(self.registers.pc).form })
    }

    pub(in crate::executor) fn show_value(&mut self, form: Value, value: Value) -> Result<()> {
        let current = OpenForm { frame: self.registers.frame, form };
        let Some(stepping) = self.showing() else { return Ok(()) };
        stepping.return_to(current);
        // A computation that SYSIN brought back was entered unseen.
        if stepping.open.last() != Some(&current) {
            return Ok(());
        }
        self.show(Event::Value { form, value })?;
        self.showing().and_then(|stepping| stepping.open.pop());
        Ok(())
    }

    #[inline]
    pub(super) fn show_error(&mut self, error: &Error) -> Result<()> {
        if self.control.stepping.as_ref().is_none_or(|it| it.has_shown_error) {
            return Ok(());
        }
        let form = self.control.stepping.as_ref().and_then(|it| it.open.last());
        let located = self.located_in(error.clone(), self.code.site(self.registers.pc).form);
        let located = self.located_in(located, form.map_or(Value::NIL, |open| open.form));
        self.show(Event::Error(&located))
    }

    fn show(&mut self, event: Event) -> Result<()> {
        let Some(stepping) = &mut self.control.stepping else { return Ok(()) };
        let stepper = stepping.stepper.clone();
        let depth = stepping.open.len();
        stepping.has_shown_error = matches!(event, Event::Error(_));
        let collections = self.memory.statistics.collections;
        let known = std::mem::replace(&mut stepping.collections, collections);
        for _ in known..collections {
            if !self.is_stepping() {
                break;
            }
            stepper.borrow_mut().event(self, Event::Collection, depth)?;
        }
        if !self.is_stepping() && !matches!(event, Event::Error(_)) {
            return Ok(());
        }
        stepper.borrow_mut().event(self, event, depth)
    }
}
