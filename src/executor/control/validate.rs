//! Checking a saved computation before it is trusted.
//!
//! The inner loop does not check a frame's header or a slot's number. An image may be damaged, so
//! all that `capture` promises is checked here: the frames chain back to the first, each waits at
//! a real routine or suspended call, and each step of that call ends just where the next begins.

use super::Counter;
use super::errorset::Handler;
use super::suspend::{StepRecord, SuspendedCall};
use crate::executor::frame::{ARGUMENTS, CALLEE, Continuation, Pc, Slot};
use crate::executor::run::ROUTINE_FRAME;
use crate::executor::translate::StepKind;
use crate::executor::{Body, Machine};
use crate::memory::{Address, Kind, Memory, Value};

/// The translator recurs once for each step of a suspended call. Its own nest far less deeply.
const MAX_STEPS: usize = 2000;

/// A computation that has been checked. Its addresses count from its first frame.
pub struct SavedComputation {
    /// All of it, as `capture` made it.
    pub(super) vector: Value,
    pub(super) words: Vec<Value>,
    pub(super) switches: Vec<(Value, u32)>,
    pub(super) handlers: Vec<Handler>,
    pub(super) counter: Counter,
}

/// A frame that is waiting for a call.
struct Waiting {
    offset: u32,
    is_routine: bool,
}

fn elements(memory: &Memory, vector: Value) -> Option<Vec<Value>> {
    memory.is(vector, Kind::Vector).then(|| memory.elements(vector))
}

fn count(value: Value) -> Option<u32> {
    value.as_small()?.try_into().ok()
}

impl SavedComputation {
    /// `None` unless `capture` could have made this vector.
    pub fn check(machine: &Machine, vector: Value) -> Option<SavedComputation> {
        let memory = &machine.memory;
        let [words, switches, handlers, counter] = elements(memory, vector)?.try_into().ok()?;
        let words = elements(memory, words)?;
        let frames = check_frames(machine, &words)?;
        Some(SavedComputation {
            vector,
            switches: check_switches(&elements(memory, switches)?, &frames, words.len() as u32)?,
            handlers: check_handlers(memory, &elements(memory, handlers)?, &frames)?,
            counter: Counter::from_vector(memory, counter)?,
            words,
        })
    }
}

/// Follows the frames back from the last, and gives its callers in order.
fn check_frames(machine: &Machine, words: &[Value]) -> Option<Vec<Waiting>> {
    let mut frames = Vec::new();
    let mut offset = (words.len() as u32).checked_sub(CALLEE.0)?;
    while offset > 0 {
        let &[continuation, distance, filter] = words[offset as usize..].first_chunk()?;
        let distance = Slot(count(distance)?);
        offset = offset.checked_sub(distance.0)?;
        let is_sound = match Continuation::from_word(continuation) {
            Continuation::At(pc) => {
                let callee = machine.as_builtin(*words.get((offset + CALLEE.0) as usize)?)?;
                pc == Pc::CONTINUE
                    && distance == ROUTINE_FRAME
                    && matches!(callee.body, Body::Routine(_))
            }
            Continuation::Suspended(call) => check_call(&machine.memory, call)? == distance,
        };
        // Every frame was published, so its filter is empty.
        if !is_sound || filter != Value::ZERO {
            return None;
        }
        frames.push(Waiting { offset, is_routine: continuation.is_small() });
    }
    frames.reverse();
    Some(frames)
}

/// Checks a suspended call, and gives the slot at which the awaited frame must begin.
fn check_call(memory: &Memory, record: Value) -> Option<Slot> {
    if !memory.is(record, Kind::Step)
        || !SuspendedCall::ELEMENTS.contains(&memory.block_length(record))
    {
        return None;
    }
    let call = SuspendedCall::read(memory, record);
    let mut next = call.steps;
    let mut inner_base = call.hole;
    let mut innermost_prog = None;
    for _ in 0..MAX_STEPS {
        if next.is_nil() {
            let is_sound = inner_base >= ARGUMENTS && innermost_prog == call.prog;
            return is_sound.then_some(call.hole);
        }
        let StepRecord { step, outer } = StepRecord::read(memory, next)?;
        if step.awaited_slot() != inner_base || step.kind.walks_a_list() && step.cell.is_atom() {
            return None;
        }
        if step.kind == StepKind::Statement {
            innermost_prog.get_or_insert(step.subject);
        }
        inner_base = step.base;
        next = outer;
    }
    None
}

/// The switches must lie within the frames, and be in the frames' order.
fn check_switches(words: &[Value], frames: &[Waiting], length: u32) -> Option<Vec<(Value, u32)>> {
    let (pairs, []) = words.as_chunks() else { return None };
    let last_frame = length - CALLEE.0;
    let switch = |&[alist, offset]: &[Value; 2]| {
        Some((alist, count(offset).filter(|&offset| offset <= last_frame)?))
    };
    let switches: Vec<_> = pairs.iter().map(switch).collect::<Option<_>>()?;
    let frame_of = |&(_, offset): &(Value, u32)| frames.partition_point(|at| at.offset <= offset);
    switches.iter().map(frame_of).is_sorted().then_some(switches)
}

/// Each handler must be in a routine's frame, later than the one before.
fn check_handlers(memory: &Memory, words: &[Value], frames: &[Waiting]) -> Option<Vec<Handler>> {
    let (triples, []) = words.as_chunks() else { return None };
    let mut routines = frames.iter().filter(|frame| frame.is_routine);
    let handler = |&[offset, shows_errors, counter]: &[Value; 3]| {
        let offset = count(offset)?;
        routines.find(|frame| frame.offset == offset)?;
        let counter = Counter::from_vector(memory, counter)?;
        Some(Handler { frame: Address::new(offset), shows_errors: !shows_errors.is_nil(), counter })
    };
    triples.iter().map(handler).collect()
}
