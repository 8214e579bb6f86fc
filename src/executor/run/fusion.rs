//! Superinstructions: one handler for a sequence of operations that often run in a row.
//!
//! `(COND ((NULL (CDR L)) ...` is `Cdr` and then `IfIs` on its result. Their fused handler saves a
//! jump, and passes the result in a register. It is stored with the `Cdr` alone. The `IfIs` keeps a
//! handler of its own, so a jump may still land on it, and either may decline as usual.

use super::inner_loop::{Handler, Instruction};
use super::ops::{Call, CallBare, Field, Op};
use super::running::{Forwarded, NEITHER, X, Y};
use super::sequences::{Fused, SEQUENCES};
use crate::executor::frame::{Entry, Pc};
use std::sync::LazyLock;

/// The sequences that begin with each opcode, longest first.
static BY_FIRST_OPCODE: LazyLock<Vec<Vec<&Fused>>> = LazyLock::new(|| {
    let mut table: Vec<Vec<&Fused>> = Vec::new();
    for fused in SEQUENCES {
        let first = fused.parts[0].0 as usize;
        table.resize(table.len().max(first + 1), Vec::new());
        table[first].push(fused);
    }
    for sequences in &mut table {
        sequences.sort_by_key(|fused| std::cmp::Reverse(fused.parts.len()));
    }
    table
});

/// Which operand of an operation is the result of the one before.
pub fn forwarded(before: &Op, op: &Op) -> Forwarded {
    let Some(Field::Slot(result)) = before.field("to") else { return NEITHER };
    let is_result = |field| matches!(field, Some(Field::Slot(slot)) if slot == result);
    if is_result(op.field("x")) {
        X
    } else if is_result(op.field("y")) {
        Y
    } else {
        NEITHER
    }
}

impl Fused {
    fn begins(&self, code: &[Instruction]) -> bool {
        let Some(code) = code.get(..self.parts.len()) else { return false };
        code.windows(2).zip(&self.parts[1..]).all(|(pair, &(opcode, operand))| {
            // A handler that reads a slot is right even where it could have been given the value.
            pair[1].op.opcode() == opcode
                && (operand == NEITHER || operand == forwarded(&pair[0].op, &pair[1].op))
        })
    }
}

impl Instruction {
    pub fn new(op: Op) -> Instruction {
        Instruction { handler: Handler::alone(&op), op }
    }

    pub fn op(&self) -> &Op {
        &self.op
    }

    /// Aims a call at a translation, or at none. The opcode stays, and so the handlers stay right.
    pub fn link(&mut self, callee: Option<Entry>) {
        let (Op::Call(Call { base, reach, entry, .. })
        | Op::CallBare(CallBare { base, reach, entry, .. })) = &mut self.op
        else {
            unreachable!("only a call is linked")
        };
        (*reach, *entry) = match callee {
            Some(callee) => (*base + callee.frame_size, callee.pc),
            None => (Call::UNLINKED, Pc::HALT),
        };
    }

    /// Gives each instruction of a function the handler of the longest sequence that begins there.
    pub fn fuse(code: &mut [Instruction]) {
        let table = &*BY_FIRST_OPCODE;
        for first in 0..code.len().saturating_sub(1) {
            let Some(candidates) = table.get(code[first].op.opcode() as usize) else { continue };
            // The second opcode rules out nearly all of them.
            let second = code[first + 1].op.opcode();
            let mut candidates = candidates.iter().filter(|fused| fused.parts[1].0 == second);
            if let Some(fused) = candidates.find(|fused| fused.begins(&code[first..])) {
                code[first].handler = fused.handler;
            }
        }
    }

    /// Makes each instruction count how often it is run.
    pub fn count(code: &mut [Instruction]) {
        code.iter_mut().for_each(|instruction| instruction.handler = Handler::COUNTING);
    }
}
