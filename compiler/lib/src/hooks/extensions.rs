//! The hooks that Wirth's PL/0 does not need. A first reading can skip this file.

use super::Header;
use crate::Span;
use crate::emitter::Jumps;
use crate::names::{Name, Slot};
use crate::operand::{Call, Counter, Operand, Standard};
use crate::type_id::TypeId;

hooks! {
    wrapped as WrappedExtensions<'s>;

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

    /// Hooks for `forward`, and for blocks in braces.
    trait ScopeHooks<'s> {
        /// Pushes a procedure's name and numbers it, so that calls can come before its body.
        fn declare_forward(&mut self, header: Header<'s>);
        /// Opens the scope of a block in braces.
        fn begin_block(&mut self, start: Span);
        /// Cuts the names of a block in braces back.
        fn end_block(&mut self, end: Span);
        /// Makes a variable without an initialiser 0 each time that its block is entered.
        fn reset_variable(&mut self, variable: Operand);
    }

    /// Hooks for constant expressions, and for constants that are not plain numbers.
    trait ConstantHooks {
        /// Starts a constant expression, whose arithmetic is done now rather than emitted.
        fn begin_constant(&mut self);
        /// Ends a constant expression, and gives its value.
        fn end_constant(&mut self, operand: Operand) -> Option<i64>;
        /// Notes a character, a truth value or `maxint`. Its code waits until its use is known.
        fn literal(&mut self, value: i64, type_id: TypeId, span: Span) -> Operand;
        /// Notes the smallest integer, which can be written only with its sign.
        fn smallest_integer(&mut self, span: Span) -> Operand;
        /// Notes the pointer that points at nothing.
        fn nil(&mut self, span: Span) -> Operand;
        /// Notes the size of a type, as a constant.
        fn size_of(&mut self, type_id: TypeId, span: Span) -> Operand;
    }

    /// Hooks for `ord`, `chr` and `abs`.
    trait StandardHooks {
        /// Emits the address of room for the argument of a standard function, if it needs any.
        fn begin_standard(&mut self, function: Standard) -> Option<Slot>;
        /// Emits the argument of a standard function, and the function's work on it.
        fn end_standard(&mut self, function: Standard, room: Option<Slot>, argument: Operand, span: Span) -> Operand;
    }

    /// Hooks for `not` and `?:`.
    trait LogicHooks {
        /// Turns a condition into its opposite.
        fn not(&mut self, operand: Operand, span: Span) -> Operand;
        /// Emits an arm of `?:`, and checks that the second has the type of the first.
        fn alternative(&mut self, arm: Operand, first: Option<Operand>) -> Operand;
    }

    /// Hooks that find the address of an element, of a field, or of what a pointer points at.
    trait SelectorHooks<'s> {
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
        /// Emits the address of an l-value, as a pointer.
        fn address_of(&mut self, lvalue: Operand, span: Span) -> Operand;
    }

    /// Hooks for methods, arguments and returns.
    trait CallHooks<'s> {
        /// Looks up a method, and emits its object as the first argument.
        fn begin_method_call(&mut self, object: Operand, name: Name<'s>) -> Call;
        /// Emits the allocation of an object, and looks up its constructor.
        fn begin_construction(&mut self, class: Name<'s>) -> Call;
        /// Makes room for the copy of an array or a record, if the next argument needs one.
        fn begin_argument(&mut self, call: &mut Call);
        /// Checks an argument against its parameter, and emits its value or its address.
        fn end_argument(&mut self, call: &mut Call, argument: Operand);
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

    /// Hooks for `else` and for further loops.
    trait ControlHooks {
        /// Emits the jump over the `else` branch, and backpatches the jumps that lead into it.
        fn begin_else(&mut self, skips: Jumps, exits: Jumps) -> Jumps;
        /// Emits a jump over the step of C's `for`, which stands before the body and runs after it.
        fn begin_step(&mut self) -> Jumps;
        /// Emits the jump from the step to the test, and backpatches the jump to the body.
        fn end_step(&mut self, to_body: Jumps);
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
        /// Emits a jump to the next iteration of the innermost loop.
        fn continue_loop(&mut self, span: Span);
    }

    /// Hooks for `case` and `switch`.
    trait CaseHooks {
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

    /// Hooks for further input and output.
    trait IoHooks {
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
        /// Emits the printing of a string on a line of its own.
        fn put_text(&mut self, text: &str, span: Span);
        /// Emits the printing of a string in a list.
        fn write_text(&mut self, text: &str, span: Span);
        /// Emits a value in a list, and its printing.
        fn write_number(&mut self, number: Operand);
        /// Emits a value in a list, whose code must come before that of its width.
        fn begin_field(&mut self, value: Operand);
        /// Emits the width, and the printing of the value with spaces before it.
        fn end_field(&mut self, value: Operand, width: Operand);
        /// Emits the width, and the printing of a string with spaces before it.
        fn write_text_field(&mut self, text: &str, width: Operand, span: Span);
        /// Decides where the lines end, now that the whole list is known, and patches that in.
        fn end_write(&mut self, ends_line: bool, span: Span);
    }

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
