//! How compiled code stops: it names a failure site, and returns. So does each call that waits for
//! it.

use crate::arithmetic::Operator;
use crate::error::{Cause, Fault, Stop};
use crate::state::State;

/// What has failed. Compiled code adds up to two operands.
#[derive(Clone, Copy, Debug)]
pub(super) enum Check {
    Arithmetic(Operator),
    Index {
        low: i64,
        high: i64,
    },
    Pointer,
    Address,
    Interrupt,
    /// Nothing has failed, but the program ends.
    End,
    /// Something that it has called has stopped, and has said why.
    Callee,
}

#[derive(Debug)]
pub(super) struct FailureSite {
    pub(super) check: Check,
    /// The instruction, and the inlined calls that lead to it, from the innermost out.
    pub(super) places: Vec<u32>,
}

impl Check {
    pub(super) fn stop(self, state: &State<'_>, a: i64, b: i64) -> Option<Stop> {
        let (a, b) = (state.word.wrap(a), state.word.wrap(b));
        let fault = match self {
            Self::Arithmetic(operator) => operator.fault(a, b, state.word),
            Self::Index { low, high } => Fault::Index { index: a, low, high },
            Self::Pointer => state.nil_fault(),
            Self::Address => Fault::Address(state.address_in(a)),
            Self::Interrupt => Fault::Interrupted,
            Self::End => return Some(Box::new(Cause::End)),
            Self::Callee => return None,
        };
        Some(fault.into())
    }
}
