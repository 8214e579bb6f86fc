//! The cons counter of the manual's section 6.4, which COUNT and ERRORSET set.
//!
//! CONS does not touch it. Memory keeps one total of all conses, and the counter is read by
//! subtracting from that the total at which it was set.
//!
//! The counter's purpose is to break endless loops. On the 7090 every loop made conses, since the
//! interpreter made them for each list of arguments; ours makes none. So the allowance is also
//! *charged* one for each call of a LAMBDA expression with arguments, where the 7090 made two or
//! more, and one for each GO backward, since a loop that can end calls something. The charge is
//! not part of the reading.

use crate::error::{Code, Result};
use crate::executor::Machine;
use crate::memory::{Kind, Memory, Value};

#[derive(Clone, Copy, Default)]
pub struct Counter {
    pub is_on: bool,
    /// The conses counted.
    pub reading: u64,
    /// The steps charged.
    pub charged: u64,
    /// More than this of the two together is error F 1.
    pub allowed: Option<u64>,
}

impl Counter {
    /// A counter that is on, and reads 0.
    pub fn started(allowed: Option<u64>) -> Counter {
        Counter { is_on: true, allowed, ..Counter::default() }
    }

    /// The counter as four values, which are kept.
    #[inline]
    pub(super) fn to_values(self, memory: &mut Memory) -> Result<[Value; 4]> {
        let is_on = if self.is_on { Value::TRUE } else { Value::NIL };
        let reading = memory.integer(self.reading as i64)?;
        let allowed = self.allowed.map_or(Ok(Value::NIL), |count| memory.integer(count as i64))?;
        Ok([is_on, reading, allowed, memory.integer(self.charged as i64)?])
    }

    /// `None` unless `to_values` could have made these.
    #[inline]
    pub(super) fn from_values(memory: &Memory, values: [Value; 4]) -> Option<Counter> {
        let [is_on, reading, allowed, charged] = values;
        let count = |value| u64::try_from(memory.as_number(value)?.fixed()?).ok();
        let allowed = if allowed.is_nil() { None } else { Some(count(allowed)?) };
        let (reading, charged) = (count(reading)?, count(charged)?);
        Some(Counter { is_on: !is_on.is_nil(), reading, charged, allowed })
    }

    /// The counter as an image holds it.
    pub(super) fn to_vector(self, memory: &mut Memory) -> Result<Value> {
        let values = self.to_values(memory)?;
        memory.block_of(Kind::Vector, &values)
    }

    /// `None` unless `to_vector` could have made this.
    pub(super) fn from_vector(memory: &Memory, vector: Value) -> Option<Counter> {
        let mut values = memory.is(vector, Kind::Vector).then(|| memory.elements(vector))?;
        // The first release's images have no charge.
        if values.len() == 3 {
            values.push(Value::ZERO);
        }
        Counter::from_values(memory, values.try_into().ok()?)
    }
}

#[derive(Default)]
pub struct RunningCounter {
    as_set: Counter,
    /// The job's totals when it was set.
    conses_then: u64,
    charged_then: u64,
}

impl Machine {
    #[inline]
    pub fn counter(&self) -> Counter {
        let RunningCounter { as_set: mut counter, conses_then, charged_then } =
            self.control.counter;
        if counter.is_on {
            counter.reading += self.memory.statistics.conses - conses_then;
            counter.charged += self.control.meter.steps_charged() - charged_then;
        }
        counter
    }

    /// Sets the counter. If it is on, it goes on from its reading.
    #[inline]
    pub fn set_counter(&mut self, counter: Counter) {
        let conses = self.memory.statistics.conses;
        let charged_then = self.control.meter.steps_charged();
        self.control.counter =
            RunningCounter { as_set: counter, conses_then: conses, charged_then };
        // A counter that has passed its allowance has sprung its trap, and does not again.
        let allowed = counter.allowed.filter(|_| counter.is_on);
        let left = allowed.and_then(|allowed| allowed.checked_sub(counter.reading));
        self.memory.cons_trap = left.map_or(u64::MAX, |left| conses.saturating_add(left));
        if let Some(left) = left {
            self.refuel_for((left + 1).saturating_sub(counter.charged));
        }
    }

    /// How many more steps may be taken before the counter is looked at again.
    pub(super) fn steps_before_trap(&mut self) -> Result<u64> {
        let counter = self.counter();
        let is_armed = self.memory.cons_trap != u64::MAX;
        let Some(allowed) = counter.allowed.filter(|_| is_armed) else { return Ok(u64::MAX) };
        match allowed.checked_sub(counter.reading.saturating_add(counter.charged)) {
            Some(left) => Ok(left + 1),
            None => {
                self.set_counter(Counter { allowed: None, ..counter });
                let error =
                    Code::ConsTrap.error("the conses allowed by COUNT or ERRORSET are used up");
                Err(error.help("each call with arguments, and each GO backward, counts as a cons"))
            }
        }
    }
}
