//! The CMa's instructions. Before each, x lies under y on the stack.

use pl0_compiler::Diagnostic;

use crate::shared::listing::{Listing, Word};

instructions! {
    Loadc  "loadc"          [Value]                1 "Pushes this number, or this label's position.";
    Load   "load" | "move"  [Optional(1)]          0 "Replaces an address by what is stored there.";
    Store  "store"          [Optional(1)]         -1 "Pops an address, and stores the top value there. The value stays.";
    Loada  "loada"          [Number, Optional(1)]  1 "Pushes the value at this address.";
    Storea "storea"         [Number, Optional(1)]  0 "Stores the top value at this address. The value stays.";
    Loadrc "loadrc"         [Number]               1 "Pushes FP plus this number.";
    Loadr  "loadr"          [Number, Optional(1)]  1 "Pushes the value at FP plus this number.";
    Storer "storer"         [Number, Optional(1)]  0 "Stores the top value at FP plus this number. The value stays.";
    Pop    "pop"            [Optional(1)]         -1 "Drops the top value.";
    Dup    "dup"            []                     1 "Pushes a copy of the top value.";
    Add    "add"            []                    -1 "Replaces x and y by x + y.";
    Sub    "sub"            []                    -1 "Replaces x and y by x − y.";
    Mul    "mul"            []                    -1 "Replaces x and y by x · y.";
    Div    "div"            []                    -1 "Replaces x and y by x / y.";
    Mod    "mod"            []                    -1 "Replaces x and y by the remainder of x / y.";
    Neg    "neg"            []                     0 "Changes the sign of the top number.";
    Eq     "eq"             []                    -1 "Replaces x and y by 1 if x = y, and else by 0.";
    Neq    "neq"            []                    -1 "Replaces x and y by 1 if x ≠ y, and else by 0.";
    Le     "le"             []                    -1 "Replaces x and y by 1 if x < y, and else by 0.";
    Leq    "leq"            []                    -1 "Replaces x and y by 1 if x ≤ y, and else by 0.";
    Gr     "gr" | "ge"      []                    -1 "Replaces x and y by 1 if x > y, and else by 0.";
    Geq    "geq"            []                    -1 "Replaces x and y by 1 if x ≥ y, and else by 0.";
    And    "and"            []                    -1 "Replaces x and y by 1 if neither is 0, and else by 0.";
    Or     "or"             []                    -1 "Replaces x and y by 0 if both are 0, and else by 1.";
    Xor    "xor"            []                    -1 "Replaces x and y by 1 if exactly one is 0, and else by 0.";
    Not    "not"            []                     0 "Replaces 0 by 1, and any other number by 0.";
    Jump   "jump"           [Target]               0 "Continues at this label.";
    Jumpz  "jumpz"          [Target]              -1 "Pops a value, and jumps if it is 0.";
    Jumpi  "jumpi"          [Target]              -1 "Pops a number, and jumps that far behind this label.";
    New    "new"            []                     0 "Replaces a number of cells by their address on the heap, or by 0 if there is no room.";
    Halt   "halt"           []                     0 "Ends the program.";
    Alloc  "alloc"          [Count]                0 "Raises SP by this number. The cells are not cleared.";
    Enter  "enter"          [Count]                0 "Sets EP to SP plus this number, and checks that it is below the heap.";
    Mark   "mark"           []                     2 "Pushes EP and FP.";
    Call   "call"           []                    -3 "Sets FP to SP, and exchanges PC with the top value.";
    Return "return"         [Optional(3)]          0 "Restores PC, EP and FP from the frame, and drops the frame.";
    Slide  "slide"          [Count, Optional(1)]   0 "Drops this many cells under the top value.";
    // The lecture's machine has no input or output.
    Print  "print"          []                    -1 "Pops a number, and prints it.";
    Read   "read"           []                     1 "Pushes the next number of the input.";
}

/// An older edition of the lecture has the same mnemonics, but another frame.
pub(crate) fn refuse_older_edition(listing: &Listing<'_>) -> Result<(), Diagnostic> {
    let has_number = |words: &[Word<'_>]| words.first().is_some_and(|word| word.is_number());
    match listing.instructions.iter().find(|each| each.is(Op::Call) && has_number(&each.operands)) {
        None => Ok(()),
        Some(call) => {
            let message =
                "`call` with a number is from an older edition of the CMa, with another frame";
            let help =
                "here a call is: the arguments from the right, `mark`, `loadc _f`, `call`, `slide`";
            Err(Diagnostic::error(call.span(), message).help(help))
        }
    }
}
