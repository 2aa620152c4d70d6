//! The semantic actions: all that a parser can ask for.
//!
//! A parser recognises syntax, and calls a hook when it has accepted something. The hooks take care
//! of names, types and code. The `Translator` implements them, and the `Tracer` wraps it.

#[macro_use]
mod wrapper;
pub(crate) mod extensions;
mod queries;

pub(crate) use queries::{Errors, Progress, Queries, Role};
pub use wrapper::Hook;
pub(crate) use wrapper::Wrapper;

use pl0_format::WordSize;

use crate::Span;
use crate::emitter::Jumps;
use crate::names::Name;
use crate::operand::{Call, Operand, Operator};
use crate::type_id::TypeId;
use extensions::{
    CallHooks, CaseHooks, ConstantHooks, ControlHooks, HeapHooks, IoHooks, LogicHooks, ModuleHooks,
    ScopeHooks, SelectorHooks, StandardHooks, TypeHooks,
};

hooks! {
    wrapped as WrappedHooks<'s>;

    /// Hooks that enter names in the name list.
    trait DeclarationHooks<'s> {
        /// Pushes the name unless its scope has it, and finds or adds the value in the constant block.
        #[lecture = "bl1, bl2"]
        fn declare_constant(&mut self, name: Name<'s>, value: Option<i64>, type_id: TypeId);
        /// Pushes the name unless its scope has it, with the next free displacement in the frame.
        #[lecture = "bl3"]
        fn declare_variable(&mut self, name: Name<'s>, type_id: TypeId) -> Operand;
    }

    /// Hooks that begin, end and call procedures.
    trait ProcedureHooks<'s> {
        /// Pushes the procedure's name, numbers it, and opens its scope and its code buffer.
        #[lecture = "bl4"]
        fn begin_procedure(&mut self, header: Header<'s>);
        /// Emits the return, patches `entryProc`, flushes the code and cuts the names back.
        #[lecture = "bl5"]
        fn end_procedure(&mut self, end: Span);
        /// Ends the main program as any procedure is ended.
        #[lecture = "bl5"]
        fn end_program(&mut self, end: Span);
        /// Looks up the procedure that is called.
        fn begin_call(&mut self, name: Name<'s>) -> Call;
        /// Emits the call, and a pop for each argument.
        fn end_call(&mut self, call: Call, span: Span) -> Operand;
    }

    /// Hooks for statements.
    trait StatementHooks<'s> {
        /// Looks up a name that is assigned to. That of a function stands for its result.
        fn use_target(&mut self, name: Name<'s>) -> Operand;
        /// Emits the address of the target, which must lie under the value on the operand stack.
        fn begin_assignment(&mut self, lvalue: Operand, how: Assignment) -> Operand;
        /// Emits the value, and the store.
        fn end_assignment(&mut self, target: Operand, value: Operand, how: Assignment) -> Operand;
        /// Drops the value of a call or an expression that is a statement, if it has one.
        fn discard(&mut self, operand: Operand);
        /// Emits the address of an l-value, and the reading of a number or a character into it.
        fn read_into(&mut self, lvalue: Operand);
        /// Emits a value, and its printing on a line of its own.
        fn put_number(&mut self, number: Operand);
        /// Emits the jump that skips the branch if the condition fails. Its target is still a hole.
        fn begin_then(&mut self, condition: Operand) -> Jumps;
        /// Backpatches the jumps that lead past the `if`.
        fn end_if(&mut self, skips: Jumps, exits: Jumps);
        /// Remembers where the loop starts, for the jump back.
        fn begin_loop(&mut self, span: Span);
        /// Emits the jump that leaves the loop if the condition fails. Its target is still a hole.
        fn loop_while(&mut self, condition: Operand);
        /// Emits the jump back, and backpatches the jumps that leave the loop.
        fn end_loop(&mut self);
    }

    /// Hooks that compute values.
    trait ExpressionHooks<'s> {
        /// Notes a number. Its code waits until its use is known.
        fn number(&mut self, literal: Literal, span: Span) -> Operand;
        /// Looks a name up, from the innermost scope out. Its code waits until its use is known.
        fn use_name(&mut self, name: Name<'s>) -> Operand;
        /// Notes that an operand stood in parentheses.
        fn parenthesize(&mut self, operand: Operand, span: Span) -> Operand;
        /// Applies a sign: a minus negates the operand.
        fn sign(&mut self, is_minus: bool, operand: Operand, span: Span) -> Operand;
        /// Emits the test whether the operand is odd.
        fn odd(&mut self, operand: Operand, span: Span) -> Operand;
        /// Emits the left operand, whose code must come before that of the right.
        fn left_operand(&mut self, operator: Operator, left: Operand) -> Operand;
        /// Emits the right operand, and then the operator.
        fn binary(&mut self, operator: Operator, left: Operand, right: Operand, span: Span) -> Operand;
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Parameter<'s> {
    pub(crate) name: Name<'s>,
    pub(crate) type_id: TypeId,
    pub(crate) is_reference: bool,
}

#[derive(Debug)]
pub(crate) struct Header<'s> {
    pub(crate) name: Name<'s>,
    pub(crate) parameters: Vec<Parameter<'s>>,
    /// `NOTHING` for a procedure.
    pub(crate) result: TypeId,
    pub(crate) is_constructor: bool,
}

impl<'s> Header<'s> {
    /// A header as in Wirth's PL/0: only a name.
    pub(crate) fn of_procedure(name: Name<'s>) -> Self {
        Self { name, parameters: Vec::new(), result: TypeId::NOTHING, is_constructor: false }
    }
}

/// A number as written: its digits' value, or None if that is beyond 64 bits.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Literal {
    pub(crate) magnitude: Option<u64>,
    pub(crate) is_hex: bool,
}

impl Literal {
    /// A hex number may use the sign bit.
    pub(crate) fn fits(self, word: WordSize) -> bool {
        let largest = if self.is_hex { 2 * word.max() as u64 + 1 } else { word.max() as u64 };
        self.magnitude.is_some_and(|magnitude| magnitude <= largest)
    }
}

/// What an assignment does besides storing.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Assignment {
    /// It is an expression whose value is used.
    pub(crate) keeps_value: bool,
    /// It starts from the old value, like `+=`.
    pub(crate) reads_first: bool,
}

/// All the groups of hooks together.
#[rustfmt::skip]
pub(crate) trait Hooks<'s>:
    Progress + Queries<'s> + Errors<'s>
    + DeclarationHooks<'s> + ProcedureHooks<'s> + StatementHooks<'s> + ExpressionHooks<'s>
    + ModuleHooks<'s> + TypeHooks<'s> + ScopeHooks<'s> + ConstantHooks + StandardHooks + LogicHooks
    + SelectorHooks<'s> + CallHooks<'s> + ControlHooks + CaseHooks + IoHooks + HeapHooks
{
}
