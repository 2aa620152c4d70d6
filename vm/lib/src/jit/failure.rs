//! Why something is not compiled, and how compiled code stops. It reports a failure site and
//! returns, and then each call that waits for it returns too.

use std::panic::{self, AssertUnwindSafe};

use crate::arithmetic::Operator;
use crate::error::{Cause, Fault, Stop};
use crate::state::State;

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub(super) enum Refusal {
    #[error("its operand stack is not balanced, or it uses a frame that may not exist")]
    Unbalanced,
    #[error("it has {0} instructions, which would take too long")]
    TooLong(usize),
    #[error("its loops nest more than {0} deep")]
    TooDeep(usize),
    #[error("it is no loop that starts and ends with an empty operand stack")]
    NoLoop,
    #[error("it calls {0} procedures that are not compiled")]
    ManyCallees(usize),
    #[error("compiling has used up its share of the time")]
    NoTime,
    #[error("it would need too much of the host's stack")]
    LargeFrame,
    #[error("the system refuses memory for machine code")]
    NoExecutableMemory,
    #[error("the system has no room for the stack of machine code")]
    NoStack,
    #[error("there is no code generator for this processor")]
    NoBackEnd,
    #[error("the code generator cannot translate it for this processor ({0})")]
    Untranslatable(String),
    #[error("the JIT has a bug ({0})")]
    Panic(String),
}

impl Refusal {
    /// Whether nothing else can be compiled either.
    pub(super) fn is_final(&self) -> bool {
        matches!(self, Self::NoBackEnd | Self::NoExecutableMemory | Self::Panic(_))
    }

    /// Runs `work`, and turns a panic into a refusal. The interpreter can still run the program.
    pub(super) fn instead_of_panic<T>(work: impl FnOnce() -> Result<T, Self>) -> Result<T, Self> {
        panic::catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|payload| {
            let literal = payload.downcast_ref::<&str>().copied();
            let message = literal.or(payload.downcast_ref::<String>().map(String::as_str));
            Err(Self::Panic(message.unwrap_or_default().to_owned()))
        })
    }
}

/// What has failed. Compiled code adds up to two operands.
#[derive(Clone, Copy, Debug)]
pub(super) enum Check {
    Arithmetic(Operator),
    Index {
        low: i64,
        high: i64,
    },
    Pointer,
    /// The operand is the address minus this.
    Address {
        bias: i64,
    },
    /// As `Address`. But if the operand is `nil`, the failure site before this one has failed.
    AddressOrNil {
        bias: i64,
        nil: i64,
    },
    Interrupt,
    /// Nothing has failed, but the program ends.
    End,
    /// A callee has stopped, and has already reported why.
    Callee,
}

#[derive(Debug)]
pub(super) struct FailureSite {
    pub(super) check: Check,
    /// The instruction, and the inlined calls that lead to it, from the innermost out.
    pub(super) pcs: Vec<u32>,
}

impl Check {
    pub(super) fn stop(self, state: &State<'_>, a: i64, b: i64) -> Option<Stop> {
        let (a, b) = (state.word.wrap(a), state.word.wrap(b));
        let fault = match self {
            Self::Arithmetic(operator) => operator.fault(a, b, state.word),
            Self::Index { low, high } => Fault::Index { index: a, low, high },
            Self::Pointer => state.nil_fault(),
            Self::Address { bias } | Self::AddressOrNil { bias, .. } => {
                Fault::Address(state.address_in(a.wrapping_add(bias)))
            }
            Self::Interrupt => Fault::Interrupted,
            Self::End => return Some(Box::new(Cause::End)),
            Self::Callee => return None,
        };
        Some(fault.into())
    }
}
