//! The MiniJVM's instructions. Before each, x lies under y on the stack.

use pl0_compiler::{Diagnostic, Source};

use crate::shared::listing::Line;
use crate::shared::machines::Variant;

instructions! {
    Alloc "ALLOC"           [Count]   0 "Makes room for this many variables.";
    Const "CONST"           [Number]  1 "Pushes this number.";
    True  "TRUE"            []        1 "Pushes the truth value tt.";
    False "FALSE"           []        1 "Pushes the truth value ff.";
    Load  "LOAD"            [Count]   1 "Pushes the value of the variable with this number.";
    Store "STORE"           [Count]  -1 "Pops a value into the variable with this number.";
    Add   "ADD"             []       -1 "Replaces the top two numbers by their sum.";
    Sub   "SUB"             []       -1 "Replaces the top two numbers by their difference.";
    Mul   "MUL"             []       -1 "Replaces the top two numbers by their product.";
    Div   "DIV"             []       -1 "Replaces the top two numbers by their quotient.";
    Mod   "MOD"             []       -1 "Replaces the top two numbers by the remainder of their division.";
    Neg   "NEG"             []        0 "Changes the sign of the top number.";
    Less  "LESS" | "LE"     []       -1 "Compares the top two numbers with <.";
    Leq   "LEQ"             []       -1 "Compares the top two numbers with ≤.";
    Eq    "EQ"              []       -1 "Compares the top two values with =.";
    Neq   "NEQ"             []       -1 "Compares the top two values with ≠.";
    And   "AND"             []       -1 "Replaces two truth values by whether both hold.";
    Or    "OR"              []       -1 "Replaces two truth values by whether at least one holds.";
    Not   "NOT"             []        0 "Turns the top truth value into its opposite.";
    Jump  "JUMP"            [Target]  0 "Continues at this label.";
    FJump "FJUMP" | "JUMPF" [Target] -1 "Pops a truth value, and jumps if it is ff.";
    Read  "READ"            []        1 "Pushes the next number of the input.";
    Write "WRITE"           []       -1 "Pops a number, and prints it.";
    Halt  "HALT"            []        0 "Ends the program.";
    // Only the variant `pingu` has the rest.
    Dup   "DUP"             []        1 "Pushes a copy of the top value.";
    Swap  "SWAP"            []        0 "Exchanges the top two values.";
    Pop   "POP"             []       -1 "Drops the top value.";
}

/// The variant that was `chosen`, or else the one that the text gives away.
pub(crate) fn variant_of(
    source: &Source,
    lines: &[Line],
    chosen: Option<Variant>,
) -> Result<Variant, Diagnostic> {
    let of_pingu =
        lines.iter().find(|line| matches!(line.row.into(), Op::Dup | Op::Swap | Op::Pop));
    let has_test_line = source.text().lines().any(|line| line.starts_with("//#!"));
    match (chosen, of_pingu) {
        (Some(Variant::Lecture), Some(line)) => {
            let message = format!("only the variant `pingu` has `{}`", line.row.name());
            Err(Diagnostic::error(line.span, message))
        }
        (Some(variant), _) => Ok(variant),
        (None, None) if !has_test_line => Ok(Variant::Lecture),
        (None, _) => Ok(Variant::Pingu),
    }
}
