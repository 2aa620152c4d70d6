//! The semantic actions: all that a parser can ask for.
//!
//! A parser recognises syntax and calls a hook when it has accepted something. Names, types and
//! code are the hooks' business. The `Translator` implements them, and the `Tracer` wraps it.

use crate::diagnostic::ForeignFeature;
use crate::emitter::Jumps;
use crate::lexer::Token;
use crate::names::{Name, Slot};
use crate::operand::{Call, Counter, Operand, Operator, Standard};
use crate::type_id::TypeId;
use crate::{Diagnostic, Span};

/// All the groups of hooks together.
pub(crate) trait Hooks<'s>:
    Progress
    + Queries<'s>
    + Errors<'s>
    + DeclarationHooks<'s>
    + ModuleHooks<'s>
    + TypeHooks<'s>
    + ExpressionHooks<'s>
    + PlaceHooks<'s>
    + CallHooks<'s>
    + ControlHooks
    + IoHooks
    + HeapHooks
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
    Module,
    /// Its declaration had an error.
    Unknown,
}

/// Where the parser is. None of these emits code, and only a trace heeds the rules.
pub(crate) trait Progress {
    /// The parser has moved past this token.
    fn accepted(&mut self, token: &Token);
    /// A statement starts here, which the debug information wants to know.
    fn begin_statement(&mut self, span: Span);
    /// The parser starts on a grammar rule, with this token next.
    fn enter_rule(&mut self, _rule: &'static str, _next: Span) {}
    /// The parser is done with the rule that it entered last.
    fn leave_rule(&mut self) {}
}

/// What the parser asks in order to choose a rule.
pub(crate) trait Queries<'s> {
    /// What the name stands for here, if it is declared.
    fn role(&self, name: &'s str) -> Option<Role>;
    /// What `module.name` stands for, if that is exported.
    fn role_in(&self, module: &'s str, name: &str) -> Option<Role>;
    /// Whether the name stands for something that takes an index.
    fn takes_index(&self, name: &'s str) -> bool;
    /// Whether it is a record, or points at one.
    fn has_fields(&self, operand: &Operand) -> bool;
    /// Whether the open procedure is a function.
    fn is_in_function(&self) -> bool;
}

/// The parser's errors and warnings, and what keeps others from following on them.
pub(crate) trait Errors<'s> {
    /// Adds an error or a warning.
    fn report(&mut self, diagnostic: Diagnostic);
    /// Adds an error that needs to be told only once.
    fn report_once(&mut self, feature: ForeignFeature, error: Diagnostic);
    /// Where the latest error is.
    fn last_error(&self) -> Option<Span>;
    /// While muted, nothing is reported, and what is declared counts as damaged.
    fn mute(&mut self, is_muted: bool);
    /// This name stood in text that was skipped or is in doubt, perhaps in its declaration or its
    /// only use.
    fn note_skipped_name(&mut self, name: Name<'s>);
    /// A function has been called in an expression with neither `call` nor parentheses.
    fn note_bare_call(&mut self, name: Name<'s>);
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

/// What an assignment does besides storing.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Assignment {
    /// It is an expression whose value is used.
    pub(crate) keeps_value: bool,
    /// It starts from the old value, like `+=`.
    pub(crate) reads_first: bool,
}

/// A hook, as a trace shows it.
#[derive(Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Hook {
    /// Its name in the compiler's source.
    pub name: &'static str,
    /// The name of the same routine in the lecture, such as `bl3`.
    pub lecture_name: Option<&'static str>,
    /// What it does, in a sentence.
    pub purpose: &'static str,
}

/// Hooks that do something around each call of other hooks.
pub(crate) trait Wrapper {
    type Inner;
    fn around<R>(&mut self, hook: &'static Hook, call: impl FnOnce(&mut Self::Inner) -> R) -> R;
}

/// Declares a trait of hooks, and implements it for any `Wrapper` by passing each call on. A hook's
/// line of comment is also its purpose in a trace.
macro_rules! hooks {
    ($(#[$about:meta])* trait $group:ident $(<$source:lifetime>)? {$(
        #[doc = $purpose:literal]
        $(#[lecture = $lecture:literal])?
        fn $hook:ident(&mut self $(, $argument:ident: $type:ty)*) $(-> $result:ty)?;
    )*}) => {
        $(#[$about])*
        pub(crate) trait $group $(<$source>)? {
            $(#[doc = $purpose] fn $hook(&mut self $(, $argument: $type)*) $(-> $result)?;)*
        }

        impl<$($source,)? T: Wrapper> $group $(<$source>)? for T where T::Inner: $group $(<$source>)? {
            $(fn $hook(&mut self $(, $argument: $type)*) $(-> $result)? {
                const HOOK: Hook = Hook {
                    name: stringify!($hook),
                    lecture_name: [$(Some($lecture),)? None][0],
                    purpose: $purpose.trim_ascii(),
                };
                self.around(&HOOK, |inner| inner.$hook($($argument),*))
            })*
        }
    };
}

hooks! {
    /// Hooks that make the name stack grow and shrink.
    trait DeclarationHooks<'s> {
        /// Pushes the name unless its scope has it, and finds or adds the value in the constant block.
        #[lecture = "bl1, bl2"]
        fn declare_constant(&mut self, name: Name<'s>, value: Option<i64>, type_id: TypeId);
        /// Pushes the name unless its scope has it, with the next free displacement in the frame.
        #[lecture = "bl3"]
        fn declare_variable(&mut self, name: Name<'s>, type_id: TypeId) -> Operand;
        /// Makes a variable without an initialiser 0 each time that its block is entered.
        fn reset_variable(&mut self, variable: Operand);
        /// Pushes a procedure's name and numbers it, so that calls can come before its body.
        fn declare_forward(&mut self, header: Header<'s>);
        /// Pushes the procedure's name, numbers it, and opens its scope and its code buffer.
        #[lecture = "bl4"]
        fn begin_procedure(&mut self, header: Header<'s>);
        /// Emits the return, patches `entryProc`, flushes the code and cuts the names back.
        #[lecture = "bl5"]
        fn end_procedure(&mut self, end: Span);
        /// Opens the scope of a block in braces.
        fn begin_block(&mut self, start: Span);
        /// Cuts the names of a block in braces back.
        fn end_block(&mut self, end: Span);
        /// Ends the main program as any procedure is ended.
        #[lecture = "bl5"]
        fn end_program(&mut self, end: Span);
    }
}

hooks! {
    /// Hooks for modules.
    trait ModuleHooks<'s> {
        /// Notes that the source is a module of this name.
        fn begin_module(&mut self, name: Name<'s>);
        /// Pushes a module's name, and then each name of its interface.
        fn import(&mut self, module: Name<'s>);
        /// Notes a name for the interface. It is looked up at the module's end.
        fn export(&mut self, name: Name<'s>);
        /// Makes one name of a module's and of something that it exports.
        fn qualify(&mut self, module: Name<'s>, name: Name<'s>) -> Name<'s>;
    }
}

hooks! {
    /// Hooks that build types.
    trait TypeHooks<'s> {
        /// Starts a `type` section, in which a pointer may name a type that is declared later.
        fn begin_types(&mut self);
        /// Pushes the name of a type.
        fn declare_type(&mut self, name: Name<'s>, type_id: TypeId);
        /// Ends a `type` section, and looks up the types that its pointers name.
        fn end_types(&mut self);
        /// Looks up the type that a name stands for.
        fn named_type(&mut self, name: Name<'s>) -> TypeId;
        /// Makes the type of a pointer to another type.
        fn pointer_type(&mut self, target: TypeId) -> TypeId;
        /// Makes the type of a pointer to a named type, which may not be declared yet.
        fn pointer_to_name(&mut self, target: Name<'s>) -> TypeId;
        /// Makes the type of an array, and works out its size.
        fn array_type(&mut self, bounds: Option<(i64, i64)>, element: TypeId, span: Span) -> TypeId;
        /// Looks up `struct tag`, or declares it to be completed later.
        fn tagged_type(&mut self, tag: Name<'s>) -> TypeId;
        /// Makes the type of a record, with no fields yet.
        fn begin_record(&mut self, tag: Option<Name<'s>>) -> TypeId;
        /// Adds a field to a record, at the next free offset.
        fn declare_field(&mut self, record: TypeId, name: Name<'s>, type_id: TypeId);
        /// Completes a record, whose size is now known.
        fn end_record(&mut self, record: TypeId);
        /// Pushes a class's name, and gives the record that its fields and methods go to.
        fn begin_class(&mut self, name: Name<'s>) -> TypeId;
        /// Completes a class.
        fn end_class(&mut self, end: Span);
    }
}

hooks! {
    /// Hooks that compute values.
    trait ExpressionHooks<'s> {
        /// Starts a constant expression, whose arithmetic is done now rather than emitted.
        fn begin_constant(&mut self);
        /// Ends a constant expression, and gives its value.
        fn end_constant(&mut self, operand: Operand) -> Option<i64>;
        /// Notes a number. Its code waits until its use is known.
        fn number(&mut self, literal: Literal, span: Span) -> Operand;
        /// Notes a character, a truth value or `maxint`. Its code waits until its use is known.
        fn literal(&mut self, value: i64, type_id: TypeId, span: Span) -> Operand;
        /// Emits the address of room for the argument of a standard function, if it needs any.
        fn begin_standard(&mut self, function: Standard) -> Option<Slot>;
        /// Emits the argument of a standard function, and the function's work on it.
        fn end_standard(&mut self, function: Standard, room: Option<Slot>, argument: Operand, span: Span) -> Operand;
        /// Notes the smallest integer, which can be written only with its sign.
        fn smallest_integer(&mut self, span: Span) -> Operand;
        /// Notes the pointer that points at nothing.
        fn nil(&mut self, span: Span) -> Operand;
        /// Notes the size of a type, as a constant.
        fn size_of(&mut self, type_id: TypeId, span: Span) -> Operand;
        /// Notes that an operand stood in parentheses.
        fn parenthesize(&mut self, operand: Operand, span: Span) -> Operand;
        /// Applies a sign: a minus negates the operand.
        fn sign(&mut self, is_minus: bool, operand: Operand, span: Span) -> Operand;
        /// Emits the test whether the operand is odd.
        fn odd(&mut self, operand: Operand, span: Span) -> Operand;
        /// Turns a condition into its opposite.
        fn not(&mut self, operand: Operand, span: Span) -> Operand;
        /// Emits the left operand, whose code must come before that of the right.
        fn left_operand(&mut self, operator: Operator, left: Operand) -> Operand;
        /// Emits the right operand, and then the operator.
        fn binary(&mut self, operator: Operator, left: Operand, right: Operand, span: Span) -> Operand;
        /// Emits an arm of `?:`, and checks that the second has the type of the first.
        fn alternative(&mut self, arm: Operand, first: Option<Operand>) -> Operand;
        /// Drops the value of a call or an expression that is a statement, if it has one.
        fn discard(&mut self, operand: Operand);
    }
}

hooks! {
    /// Hooks that find places in memory, and store to them.
    trait PlaceHooks<'s> {
        /// Looks a name up, from the innermost scope out. Its code waits until its use is known.
        fn use_name(&mut self, name: Name<'s>) -> Operand;
        /// Looks up a name that is assigned to. That of a function stands for its result.
        fn use_target(&mut self, name: Name<'s>) -> Operand;
        /// Notes the object that the method was called on.
        fn this(&mut self, span: Span) -> Operand;
        /// Emits the address of an array, before its index is parsed.
        fn begin_index(&mut self, base: Operand) -> Operand;
        /// Emits the index, its check, and the sum that is the element's address.
        fn end_index(&mut self, base: Operand, index: Operand, span: Span) -> Operand;
        /// Looks a field up, and emits its address.
        fn select_field(&mut self, base: Operand, name: Name<'s>) -> Operand;
        /// Emits a pointer and its check, which gives the address of what it points at.
        fn dereference(&mut self, pointer: Operand, span: Span) -> Operand;
        /// Emits the address of a place, as a pointer.
        fn address_of(&mut self, lvalue: Operand, span: Span) -> Operand;
        /// Emits the address of the target, which must lie under the value on the operand stack.
        fn begin_assignment(&mut self, lvalue: Operand, how: Assignment) -> Operand;
        /// Emits the value, and the store.
        fn end_assignment(&mut self, target: Operand, value: Operand, how: Assignment) -> Operand;
    }
}

hooks! {
    /// Hooks for calls and returns.
    trait CallHooks<'s> {
        /// Looks up the procedure that is called.
        fn begin_call(&mut self, name: Name<'s>) -> Call;
        /// Looks up a method, and emits its object as the first argument.
        fn begin_method_call(&mut self, object: Operand, name: Name<'s>) -> Call;
        /// Emits the allocation of an object, and looks up its constructor.
        fn begin_construction(&mut self, class: Name<'s>) -> Call;
        /// Makes room for the copy of an array or a record, if the next argument needs one.
        fn begin_argument(&mut self, call: &mut Call);
        /// Checks an argument against its parameter, and emits its value or its address.
        fn end_argument(&mut self, call: &mut Call, argument: Operand);
        /// Emits the call, and a pop for each argument.
        fn end_call(&mut self, call: Call, span: Span) -> Operand;
        /// Notes that a call's value is used. A procedure must then give one, though it may do so later.
        fn use_call(&mut self, call: Operand) -> Operand;
        /// Notes the variable that holds the result of the open procedure, which gets one if it has none.
        fn own_result(&mut self, span: Span) -> Operand;
        /// Notes the variable that holds the result of the innermost function.
        fn function_result(&mut self, keyword: Name<'s>) -> Operand;
        /// Emits the end of the program, with its status if it has one.
        fn halt(&mut self, status: Option<Operand>, span: Span);
        /// Emits a return, with its value if it has one.
        fn return_from(&mut self, value: Option<Operand>, span: Span);
    }
}

hooks! {
    /// Hooks that emit and backpatch jumps.
    trait ControlHooks {
        /// Emits the jump that skips the branch if the condition fails. Its target is still a hole.
        fn begin_then(&mut self, condition: Operand) -> Jumps;
        /// Emits the jump over the `else` branch, and backpatches the jumps that lead into it.
        fn begin_else(&mut self, skips: Jumps, exits: Jumps) -> Jumps;
        /// Backpatches the jumps that lead past the `if`.
        fn end_if(&mut self, skips: Jumps, exits: Jumps);
        /// Remembers where the loop starts, for the jump back.
        fn begin_loop(&mut self, span: Span);
        /// Emits the jump that leaves the loop if the condition fails. Its target is still a hole.
        fn loop_while(&mut self, condition: Operand);
        /// Emits a jump over the step of C's `for`, which stands before the body and runs after it.
        fn begin_step(&mut self) -> Jumps;
        /// Emits the jump from the step to the test, and backpatches the jump to the body.
        fn end_step(&mut self, to_body: Jumps);
        /// Emits the jump back, and backpatches the jumps that leave the loop.
        fn end_loop(&mut self);
        /// Starts the test at the end of `repeat` or `do`, where `continue` leads.
        fn begin_until(&mut self, span: Span);
        /// Emits the jump back for when the test fails, and backpatches the jumps that leave.
        fn end_until(&mut self, condition: Operand);
        /// Emits the counter's address, and makes room in the frame for the limit.
        fn begin_for(&mut self, variable: Operand) -> Counter;
        /// Emits the counter's first value, and the limit's address.
        fn for_first(&mut self, counter: Counter, first: Operand);
        /// Emits the stores to limit and counter, and the test that skips an empty loop.
        fn for_last(&mut self, counter: Counter, last: Operand, span: Span);
        /// Emits the test against the limit, the step and the jump back, and backpatches the exits.
        fn end_for(&mut self, counter: Counter);
        /// Emits a jump out of the innermost loop or `case`.
        fn break_out(&mut self, span: Span);
        /// Emits a jump out of the innermost loop, even from inside a `case`.
        fn leave_loop(&mut self, span: Span);
        /// Emits a jump to the next round of the innermost loop.
        fn continue_loop(&mut self, span: Span);
        /// Starts to collect the labels of a `case`.
        fn begin_case(&mut self, span: Span);
        /// Emits the store of the selector, and a jump to the choice that follows the arms.
        fn case_selector(&mut self, selector: Operand);
        /// Notes that these values lead here.
        fn case_label(&mut self, range: Option<(i64, i64)>, span: Span);
        /// Notes that all other values lead here.
        fn case_default(&mut self, span: Span);
        /// Emits the choice among the arms, now that all labels are known.
        fn end_case(&mut self);
    }
}

hooks! {
    /// Hooks for input and output.
    trait IoHooks {
        /// Emits the address of a place, and the reading of a number or a character into it.
        fn read_into(&mut self, lvalue: Operand);
        /// Emits the reading of a number, as an expression.
        fn read_value(&mut self, span: Span) -> Operand;
        /// Emits the reading of a byte, as an expression.
        fn read_byte(&mut self, span: Span) -> Operand;
        /// Emits a number, and its printing with no line end.
        fn put_digits(&mut self, number: Operand);
        /// Emits a value, and the printing of its low 8 bits.
        fn put_byte(&mut self, value: Operand);
        /// Emits the printing of these bytes, and of nothing else.
        fn put_bytes(&mut self, bytes: &[u8], span: Span);
        /// Emits a loop that prints an array's elements as bytes, up to the first 0.
        fn put_array(&mut self, array: Operand);
        /// Emits the skipping of the input's line.
        fn skip_line(&mut self, span: Span);
        /// Emits the printing of a text on a line of its own.
        fn put_text(&mut self, text: &str, span: Span);
        /// Emits a value, and its printing on a line of its own.
        fn put_number(&mut self, number: Operand);
        /// Emits the printing of a text in a list.
        fn write_text(&mut self, text: &str, span: Span);
        /// Emits a value in a list, and its printing.
        fn write_number(&mut self, number: Operand);
        /// Emits a value in a list, whose code must come before that of its width.
        fn begin_field(&mut self, value: Operand);
        /// Emits the width, and the printing of the value with spaces before it.
        fn end_field(&mut self, value: Operand, width: Operand);
        /// Emits the width, and the printing of a text with spaces before it.
        fn write_text_field(&mut self, text: &str, width: Operand, span: Span);
        /// Decides where the lines end, now that the whole list is known, and patches that in.
        fn end_write(&mut self, ends_line: bool, span: Span);
    }
}

hooks! {
    /// Hooks for the heap.
    trait HeapHooks {
        /// Emits the allocation of one element or of several, which gives a pointer.
        fn allocate(&mut self, pointer: TypeId, count: Option<Operand>, span: Span) -> Operand;
        /// Emits an allocation, and the store of its pointer.
        fn allocate_into(&mut self, target: Operand, count: Option<Operand>, span: Span);
        /// Emits a pointer, and the release of its block.
        fn dispose(&mut self, pointer: Operand, span: Span);
    }
}
