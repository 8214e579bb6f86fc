//! Operations that make the a-list, for FUNCTION and for a FEXPR.

use super::{Fast, Operation, require};
use crate::error::Result;
use crate::executor::Machine;
use crate::executor::frame::{CALLEE, CALLER, FILTER, Pc, RETURN, Slot};
use crate::executor::run::running::Running;
use crate::executor::threshold::Threshold;
use crate::executor::variables::NameFilter;
use crate::memory::Value;

/// The fast case moves no more variables than this, from no more frames.
const FEW: Threshold = Threshold { usual: 12, tiny: 2 };

/// As `Machine::alist`, where one of the nearest callers has an a-list already. It goes by the
/// frames and publishes nothing, so they can still return the quick way.
#[inline(always)]
unsafe fn alist(r: &mut Running) -> Option<Value> {
    let published = r.cursor(r.machine.variables.published());
    let mut frame = r.slot(RETURN);
    let mut pc = r.next_pc();
    let mut unmoved = [(Value::NIL, frame); FEW.usual as usize];
    let few = r.machine.threshold(FEW) as usize;
    let mut count = 0;
    let mut alist = 'found: {
        for _ in 0..few {
            let mut next = r.machine.code.site(pc).variables;
            while let Some(variable) = next.map(|id| r.machine.code.variable(id)) {
                let slot = frame.plus(variable.slot.0);
                if let Some(alist) = r.word_at(slot).as_moved() {
                    break 'found alist;
                }
                require(frame.plus(variable.scope.0) > published)?;
                *unmoved[..few].get_mut(count)? = (variable.name, slot);
                count += 1;
                next = variable.outer;
            }
            require(frame > published)?;
            if NameFilter::from_word(r.word_at(frame.plus(FILTER.0))) == NameFilter::SWITCHED {
                let callee = r.word_at(frame.plus(CALLEE.0));
                break 'found r.window().cdr(callee)?;
            }
            // A frame that is not published returns to a `Pc`.
            pc = Pc(r.word_at(frame.plus(RETURN.0)).as_count());
            frame = frame.minus(r.word_at(frame.plus(CALLER.0)).as_count());
        }
        return None;
    };
    // If the hole runs out part-way, the outer variables have moved, which no program can see.
    for &(name, slot) in unmoved[..count].iter().rev() {
        let value = r.word_at(slot);
        alist = r.window().binding_cells(name, value, alist)?;
        r.set_word_at(slot, Value::moved_to(alist));
    }
    Some(alist)
}

operation! {
    /// Makes the a-list, which is a FEXPR's second argument.
    Alist { to: Slot } "{to} := the a-list"
}

impl Operation for Alist {
    #[inline(always)]
    unsafe fn fast(&self, r: &mut Running) -> Fast {
        r.if_thorough()?;
        let alist = alist(r)?;
        r.put(self.to, alist)
    }

    fn general(self, m: &mut Machine) -> Result<()> {
        let alist = m.alist()?;
        m.put(self.to, alist)
    }
}

operation! {
    /// FUNCTION.
    Funarg { to: Slot, function: Value } "{to} := a FUNARG of {function} and the a-list"
}

impl Operation for Funarg {
    #[inline(always)]
    unsafe fn fast(&self, r: &mut Running) -> Fast {
        r.if_thorough()?;
        let alist = alist(r)?;
        let mut window = r.window();
        let rest = window.cell(alist, Value::NIL)?;
        let rest = window.cell(self.function, rest)?;
        let funarg = window.cell(Value::FUNARG, rest)?;
        r.put(self.to, funarg)
    }

    fn general(self, m: &mut Machine) -> Result<()> {
        if m.retry_with_room_for(3)? {
            return Ok(());
        }
        let funarg = m.funarg(self.function)?;
        m.put(self.to, funarg)
    }
}
