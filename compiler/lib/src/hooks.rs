//! The semantic actions: all that a parser can ask for.
//!
//! A parser recognises syntax and calls a hook when it has accepted something. Names, types and
//! code are the hooks' business. The `Translator` implements them, and the `Tracer` wraps it.

use crate::emitter::Jumps;
use crate::lexer::Token;
use crate::names::Name;
use crate::operand::{Call, Counter, Operand, Operator};
use crate::type_id::TypeId;
use crate::{Diagnostic, Span};

/// All the groups of hooks together.
pub(crate) trait Hooks<'s>:
    Queries<'s>
    + DeclarationHooks<'s>
    + TypeHooks<'s>
    + ExpressionHooks<'s>
    + PlaceHooks<'s>
    + CallHooks<'s>
    + ControlHooks
    + StatementHooks
{
}

/// What a parser must know of a name to choose a rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// A variable, a field or a constant.
    Value,
    Type,
    Class,
    /// A procedure or a function.
    Procedure,
    /// Its declaration had an error.
    Unknown,
}

/// The parser's questions and reports. None of them emits code.
pub(crate) trait Queries<'s> {
    /// The parser has moved past this token.
    fn accepted(&mut self, token: &Token);
    /// A statement starts here, which the debug information wants to know.
    fn begin_statement(&mut self, span: Span);
    fn role(&self, name: &'s str) -> Option<Role>;
    fn has_fields(&self, operand: &Operand) -> bool;
    fn report(&mut self, diagnostic: Diagnostic);
    fn last_error(&self) -> Option<Span>;
    /// While muted, nothing is reported, and what is declared counts as damaged.
    fn mute(&mut self, is_muted: bool);
    /// This name stood in text that was skipped, perhaps in its declaration.
    fn note_skipped_name(&mut self, name: Name<'s>);
    /// A syntax error has cost a declaration its name, which may turn up as undeclared.
    fn note_lost_declaration(&mut self);
    /// The parser may have paired the wrong block openers and closers, and so put names and
    /// `return`s outside their procedures. Tells whether there was already a sign of that.
    fn suspect_unbalanced_blocks(&mut self) -> bool;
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

/// A number as written: its digits' value, or None if that is beyond 64 bits.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Literal {
    pub(crate) magnitude: Option<u64>,
    pub(crate) is_hex: bool,
}

/// What an assignment does besides storing.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Assignment {
    /// It is an expression whose value is used.
    pub(crate) keeps_value: bool,
    /// It starts from the old value, like `+=`.
    pub(crate) reads_first: bool,
}

/// Declares a trait of hooks, and implements it for the tracer by passing each call on.
macro_rules! hooks {
    ($(#[$about:meta])* trait $group:ident $(<$source:lifetime>)? {
        $($(#[$doc:meta])* fn $hook:ident(&mut self $(, $argument:ident: $kind:ty)*) $(-> $result:ty)?;)*
    }) => {
        $(#[$about])*
        pub(crate) trait $group $(<$source>)? {
            $($(#[$doc])* fn $hook(&mut self $(, $argument: $kind)*) $(-> $result)?;)*
        }

        impl<$($source,)? T: Wrapper> $group $(<$source>)? for T where T::Inner: $group $(<$source>)? {
            $(fn $hook(&mut self $(, $argument: $kind)*) $(-> $result)? {
                self.around(stringify!($hook), |inner| inner.$hook($($argument),*))
            })*
        }
    };
}

/// Hooks that do something around each call of other hooks.
pub(crate) trait Wrapper {
    type Inner;
    fn around<R>(&mut self, hook: &'static str, call: impl FnOnce(&mut Self::Inner) -> R) -> R;
}

hooks! {
    /// Hooks that make the name stack grow and shrink.
    trait DeclarationHooks<'s> {
        fn declare_constant(&mut self, name: Name<'s>, value: Option<i64>);
        /// Gives the variable, for an initialiser.
        fn declare_variable(&mut self, name: Name<'s>, type_id: TypeId) -> Operand;
        /// A variable without an initialiser must be 0 each time that its block is entered.
        fn reset_variable(&mut self, variable: Operand);
        fn declare_forward(&mut self, header: Header<'s>);
        fn begin_procedure(&mut self, header: Header<'s>);
        fn end_procedure(&mut self, end: Span);
        fn begin_block(&mut self, start: Span);
        fn end_block(&mut self, end: Span);
        fn end_program(&mut self, end: Span);
    }
}

hooks! {
    /// Hooks that build types.
    trait TypeHooks<'s> {
        /// Until `end_types`, a pointer may name a type that is declared later.
        fn begin_types(&mut self);
        fn declare_type(&mut self, name: Name<'s>, type_id: TypeId);
        fn end_types(&mut self);
        fn named_type(&mut self, name: Name<'s>) -> TypeId;
        fn pointer_type(&mut self, target: TypeId) -> TypeId;
        fn pointer_to_name(&mut self, target: Name<'s>) -> TypeId;
        fn array_type(&mut self, bounds: Option<(i64, i64)>, element: TypeId, span: Span) -> TypeId;
        /// `struct tag`, which may be completed later.
        fn tagged_type(&mut self, tag: Name<'s>) -> TypeId;
        fn begin_record(&mut self, tag: Option<Name<'s>>) -> TypeId;
        fn declare_field(&mut self, record: TypeId, name: Name<'s>, type_id: TypeId);
        fn end_record(&mut self, record: TypeId);
        /// Gives the record of its fields. Procedures are its methods until `end_class`.
        fn begin_class(&mut self, name: Name<'s>) -> TypeId;
        fn end_class(&mut self, end: Span);
    }
}

hooks! {
    /// Hooks that compute values.
    trait ExpressionHooks<'s> {
        /// Until `end_constant`, arithmetic is done now rather than emitted.
        fn begin_constant(&mut self);
        fn end_constant(&mut self, operand: Operand) -> Option<i64>;
        fn number(&mut self, literal: Literal, span: Span) -> Operand;
        /// The one number that can be written only with its sign.
        fn smallest_integer(&mut self, span: Span) -> Operand;
        fn nil(&mut self, span: Span) -> Operand;
        fn size_of(&mut self, type_id: TypeId, span: Span) -> Operand;
        fn parenthesize(&mut self, operand: Operand, span: Span) -> Operand;
        fn sign(&mut self, is_minus: bool, operand: Operand, span: Span) -> Operand;
        fn odd(&mut self, operand: Operand, span: Span) -> Operand;
        fn not(&mut self, operand: Operand, span: Span) -> Operand;
        /// Comes before the right operand is parsed.
        fn left_operand(&mut self, operator: Operator, left: Operand) -> Operand;
        fn binary(&mut self, operator: Operator, left: Operand, right: Operand, span: Span) -> Operand;
        /// An arm of `?:`. The `first` arm is given with the second.
        fn alternative(&mut self, arm: Operand, first: Option<Operand>) -> Operand;
        fn discard(&mut self, operand: Operand);
    }
}

hooks! {
    /// Hooks that find places in memory, and store to them.
    trait PlaceHooks<'s> {
        fn use_name(&mut self, name: Name<'s>) -> Operand;
        /// A name that is assigned to. A function's is its result.
        fn use_target(&mut self, name: Name<'s>) -> Operand;
        fn this(&mut self, span: Span) -> Operand;
        fn begin_index(&mut self, base: Operand) -> Operand;
        fn end_index(&mut self, base: Operand, index: Operand, span: Span) -> Operand;
        fn select_field(&mut self, base: Operand, name: Name<'s>) -> Operand;
        fn dereference(&mut self, pointer: Operand, span: Span) -> Operand;
        fn address_of(&mut self, place: Operand, span: Span) -> Operand;
        /// Gives the target, which is also the old value if the assignment reads first.
        fn begin_assignment(&mut self, place: Operand, how: Assignment) -> Operand;
        fn end_assignment(&mut self, target: Operand, value: Operand, how: Assignment) -> Operand;
    }
}

hooks! {
    /// Hooks for calls and returns.
    trait CallHooks<'s> {
        fn begin_call(&mut self, name: Name<'s>) -> Call;
        fn begin_method_call(&mut self, object: Operand, name: Name<'s>) -> Call;
        fn begin_construction(&mut self, class: Name<'s>) -> Call;
        fn begin_argument(&mut self, call: &mut Call);
        fn end_argument(&mut self, call: &mut Call, argument: Operand);
        fn end_call(&mut self, call: Call, span: Span) -> Operand;
        fn return_from(&mut self, value: Option<Operand>, span: Span);
    }
}

hooks! {
    /// Hooks that emit and patch jumps.
    trait ControlHooks {
        /// Gives the jumps that skip what follows.
        fn begin_then(&mut self, condition: Operand) -> Jumps;
        /// Gives `exits` with one more: the jump over what follows.
        fn begin_else(&mut self, skips: Jumps, exits: Jumps) -> Jumps;
        fn end_if(&mut self, skips: Jumps, exits: Jumps);
        fn begin_loop(&mut self, span: Span);
        fn loop_while(&mut self, condition: Operand);
        /// The step of C's `for`, which stands before the body and runs after it.
        fn begin_step(&mut self) -> Jumps;
        fn end_step(&mut self, to_body: Jumps);
        fn end_loop(&mut self);
        /// The test at the end of `repeat` and `do`.
        fn begin_until(&mut self, span: Span);
        fn end_until(&mut self, condition: Operand);
        fn begin_for(&mut self, variable: Operand) -> Counter;
        fn for_first(&mut self, counter: Counter, first: Operand);
        fn for_last(&mut self, counter: Counter, last: Operand, span: Span);
        fn end_for(&mut self, counter: Counter);
        fn break_out(&mut self, span: Span);
        fn continue_loop(&mut self, span: Span);
        fn begin_case(&mut self, span: Span);
        fn case_selector(&mut self, selector: Operand);
        fn case_label(&mut self, range: Option<(i64, i64)>, span: Span);
        fn case_default(&mut self, span: Span);
        fn end_case(&mut self);
    }
}

hooks! {
    /// Hooks for input, output and the heap.
    trait StatementHooks {
        fn read_into(&mut self, place: Operand);
        fn read_value(&mut self, span: Span) -> Operand;
        fn put_text(&mut self, text: &str, span: Span);
        fn put_number(&mut self, number: Operand);
        fn write_text(&mut self, text: &str, span: Span);
        fn write_number(&mut self, number: Operand);
        /// Without `ends_line`, numbers alone get a line each, and a list with a text gets none.
        fn end_write(&mut self, ends_line: bool, span: Span);
        /// Gives a pointer of this type to `count` elements, or to one.
        fn allocate(&mut self, pointer: TypeId, count: Option<Operand>, span: Span) -> Operand;
        /// The same, for the target of an assignment that has begun, and ends it.
        fn allocate_into(&mut self, target: Operand, count: Option<Operand>, span: Span);
        fn dispose(&mut self, pointer: Operand, span: Span);
    }
}
