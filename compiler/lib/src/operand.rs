//! What the parser carries from one hook to the next.

use pl0_format::Label;

use crate::Span;
use crate::emitter::Jumps;
use crate::names::{EntryId, Slot};
use crate::type_id::TypeId;

/// Describes an expression. Its code is emitted only when it must be, since only its use tells
/// whether its value, its address or a jump is wanted.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Operand {
    pub(crate) location: Location,
    pub(crate) type_id: TypeId,
    pub(crate) span: Span,
    /// The declaration that gave it its type, if there is one.
    pub(crate) declaration: Span,
    /// The variable that it is, or is a part of.
    pub(crate) variable: Option<EntryId>,
    /// Whether it can be assigned to.
    pub(crate) is_lvalue: bool,
    /// It is a variable of another module, or a part of one.
    pub(crate) is_read_only: bool,
    /// It is a pointer into the frame of the open procedure.
    pub(crate) is_local_address: bool,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Location {
    /// No code yet.
    Constant(i64),
    /// No code yet.
    Variable(Slot),
    /// Its address is on the stack.
    Indirect,
    /// Its value is on the stack.
    Stack,
    /// The call that gives it has just returned.
    Result,
    Condition(Condition),
    /// It has no value: a procedure's call, or a mistake.
    Nowhere,
}

/// The last test's value is on the stack. Earlier tests may have jumped already.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Condition {
    pub(crate) when_true: Jumps,
    pub(crate) when_false: Jumps,
    /// The instruction that made the value, if it is a comparison and so can be negated.
    pub(crate) comparison: Option<Label>,
    /// The most that the value can be: `|` adds truth values.
    pub(crate) largest: u16,
}

impl Default for Condition {
    fn default() -> Self {
        Self {
            when_true: Jumps::default(),
            when_false: Jumps::default(),
            comparison: None,
            largest: 1,
        }
    }
}

impl Operand {
    pub(crate) fn new(location: Location, type_id: TypeId, span: Span) -> Self {
        Self {
            location,
            type_id,
            span,
            declaration: Span::default(),
            variable: None,
            is_lvalue: false,
            is_read_only: false,
            is_local_address: false,
        }
    }

    pub(crate) fn of_variable(slot: Slot, type_id: TypeId, span: Span, declaration: Span) -> Self {
        Self { declaration, is_lvalue: true, ..Self::new(Location::Variable(slot), type_id, span) }
    }

    /// Stands for an expression whose error has been reported.
    pub(crate) fn unknown(span: Span) -> Self {
        Self { is_lvalue: true, ..Self::new(Location::Nowhere, TypeId::UNKNOWN, span) }
    }

    pub(crate) fn is_unknown(&self) -> bool {
        self.type_id == TypeId::UNKNOWN
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Equal,
    NotEqual,
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
    /// Stops as soon as the result is known, as does `Or`.
    And,
    Or,
    /// Evaluates both sides, as does `StrictOr`.
    StrictAnd,
    StrictOr,
}

impl Operator {
    /// Whether it is one of the six relations.
    pub fn is_comparison(self) -> bool {
        use Operator::*;
        matches!(self, Equal | NotEqual | Less | LessEqual | Greater | GreaterEqual)
    }

    /// Whether it joins two conditions.
    pub fn is_logical(self) -> bool {
        matches!(self, Self::And | Self::Or | Self::StrictAnd | Self::StrictOr)
    }
}

/// A function that the language has by itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Standard {
    Ord,
    Chr,
    Abs,
}

/// A call whose arguments are being parsed.
#[derive(Debug)]
pub(crate) struct Call {
    /// None if the callee is in error.
    pub(crate) procedure: Option<u32>,
    pub(crate) span: Span,
    pub(crate) arguments: usize,
    /// The temporaries that hold arrays and records passed by value, and their sizes.
    pub(crate) copies: Vec<(Slot, usize)>,
    /// For a constructor: its class, and the jump that skips it when memory is exhausted.
    pub(crate) constructs: Option<(TypeId, Jumps)>,
}

impl Call {
    pub(crate) fn new(procedure: Option<u32>, span: Span) -> Self {
        Self { procedure, span, arguments: 0, copies: Vec::new(), constructs: None }
    }
}

/// A `for` whose body is being parsed.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Counter {
    pub(crate) variable: Option<Slot>,
    pub(crate) type_id: TypeId,
    pub(crate) entry: Option<EntryId>,
    /// Where the loop names the variable.
    pub(crate) name: Span,
    pub(crate) limit: Slot,
    pub(crate) counts_down: bool,
    /// Above 0.
    pub(crate) step: i64,
}
