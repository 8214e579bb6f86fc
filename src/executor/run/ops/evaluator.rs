//! EVAL and APPLY, where what they are given has lately been translated. Like a FUNARG's, their
//! switch to another a-list is not published.

use super::calls::{definition, open_funarg};
use super::variables::short_search;
use super::{Fast, Operation, require};
use crate::error::Result;
use crate::executor::frame::{ARGUMENTS, CALLEE, Entry, Slot};
use crate::executor::run::running::Running;
use crate::executor::variables::NameFilter;
use crate::executor::{Machine, Next};
use crate::memory::{Role, Value};

/// Enters the translation of `source` in a frame at `base`, which switches to an a-list.
#[inline(always)]
unsafe fn call_switched(
    r: &mut Running,
    base: Slot,
    source: Value,
    entry: Entry,
    alist: Value,
) -> Fast {
    let kept = r.window().cell(source, alist)?;
    let flow = r.call(base, base + entry.frame_size, entry.pc, NameFilter::SWITCHED)?;
    r.set_word(CALLEE, kept);
    if entry.parameters == 0 {
        r.machine.control.meter.uncharge();
    }
    Some(flow)
}

/// EVAL of an atom, if its meaning is cached and any binding of it is near.
#[inline(always)]
fn atom_value(r: &mut Running, atom: Value, alist: Value) -> Option<Value> {
    if !atom.is_symbol() || atom.is_nil() {
        return Some(atom);
    }
    r.if_thorough()?;
    let meaning = r.machine.memory.cached_meaning(atom, r.machine.code.epoch())?;
    match meaning.as_variable {
        Role::Apval => r.window().car(meaning.holder),
        Role::None => {
            let pair = short_search(r, alist, atom)?;
            r.window().cdr(pair)
        }
        _ => None,
    }
}

operation! {
    /// EVAL.
    Eval { base: Slot, x: Slot, y: Slot } "{base} := EVAL of {x}, with the a-list {y}"
}

impl Operation for Eval {
    #[inline(always)]
    unsafe fn fast(&self, r: &mut Running) -> Fast {
        let form = r.x(self.x)?;
        let alist = r.y(self.y)?;
        if form.is_atom() {
            let value = atom_value(r, form, alist)?;
            return r.put(self.base, value);
        }
        let entry = r.machine.code.recent_forms.entry(form, &r.machine.memory)?;
        call_switched(r, self.base, form, entry, alist)
    }

    fn general(self, m: &mut Machine) -> Result<()> {
        let [form, alist] = [self.x, self.y].map(|slot| m.operand(slot));
        m.call_evaluator(self.base, &[form, alist], Next::BecomeEval { form, alist: Some(alist) })
    }
}

operation! {
    /// APPLY.
    ApplyList { base: Slot, x: Slot, y: Slot, alist: Slot }
    "{base} := APPLY of {x} to {y}, with the a-list {alist}"
}

impl Operation for ApplyList {
    #[inline(always)]
    unsafe fn fast(&self, r: &mut Running) -> Fast {
        r.if_thorough()?;
        let callee = r.x(self.x)?;
        let mut arguments = r.y(self.y)?;
        let alist = r.word(self.alist);
        let alist = r.follow(alist)?;
        let (function, own_alist) = open_funarg(r, callee)?;
        let lambda = definition(r, function)?;
        let entry = r.machine.code.recent_functions.entry(lambda, &r.machine.memory)?;
        let surplus = (0..entry.parameters).try_fold(arguments, |rest, _| r.window().cdr(rest))?;
        require(surplus.is_nil())?;

        let flow = call_switched(r, self.base, lambda, entry, own_alist.unwrap_or(alist))?;
        for slot in ARGUMENTS.take(entry.parameters) {
            r.set_word(slot, r.machine.memory.car(arguments));
            arguments = r.machine.memory.cdr(arguments);
        }
        Some(flow)
    }

    fn general(self, m: &mut Machine) -> Result<()> {
        let [function, arguments, alist] = [self.x, self.y, self.alist].map(|slot| m.operand(slot));
        let request = Next::BecomeApply { function, arguments, alist: Some(alist) };
        m.call_evaluator(self.base, &[function, arguments, alist], request)
    }
}
