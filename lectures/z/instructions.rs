//! Z's instructions. Before each, x lies under y on the data stack.

use pl0_compiler::{Diagnostic, Source};

use crate::shared::listing::Line;
use crate::shared::reader::setting;

instructions! {
    Lit   "LIT"   [Number]  1 "Pushes this number.";
    Lod   "LOD"   [Count]   1 "Pushes the value at this address.";
    Sto   "STO"   [Count]  -1 "Pops a value, and stores it at this address.";
    Lodi  "LODI"  []        0 "Replaces an address by the value that is stored there.";
    Stoi  "STOI"  []       -2 "Pops a value and then an address, and stores the value there.";
    Ac    "AC"    [Count]   0 "Checks that the top number is an index of an array of this length.";
    Add   "ADD"   []       -1 "Replaces x and y by x + y.";
    Mult  "MULT"  []       -1 "Replaces x and y by x · y.";
    Lt    "LT"    []       -1 "Replaces x and y by 1 if x < y, and else by 0.";
    Jmp   "JMP"   [Target]  0 "Continues at the instruction with this number.";
    Jmc   "JMC"   [Target] -1 "Pops a value, and jumps if it is 0.";
    // The rest is ours.
    Sub   "SUB"   []       -1 "Replaces x and y by x − y.";
    Div   "DIV"   []       -1 "Replaces x and y by x / y.";
    Mod   "MOD"   []       -1 "Replaces x and y by the remainder of x / y.";
    Neg   "NEG"   []        0 "Changes the sign of the top number.";
    Eq    "EQ"    []       -1 "Replaces x and y by 1 if x = y, and else by 0.";
    Ne    "NE"    []       -1 "Replaces x and y by 1 if x ≠ y, and else by 0.";
    Le    "LE"    []       -1 "Replaces x and y by 1 if x ≤ y, and else by 0.";
    Gt    "GT"    []       -1 "Replaces x and y by 1 if x > y, and else by 0.";
    Ge    "GE"    []       -1 "Replaces x and y by 1 if x ≥ y, and else by 0.";
    Not   "NOT"   []        0 "Replaces 0 by 1, and any other number by 0.";
    And   "AND"   []       -1 "Replaces x and y by 1 if neither is 0, and else by 0.";
    Or    "OR"    []       -1 "Replaces x and y by 0 if both are 0, and else by 1.";
    Read  "READ"  []        1 "Pushes the next number of the input.";
    Write "WRITE" []       -1 "Pops a number, and prints it.";
}

/// The heap pointer's first value, if the text has a line such as `// memory 8`. No instruction
/// sets it: the lecture takes it from the symbol table.
pub(crate) fn stated_first_free(source: &Source) -> Result<Option<i32>, Diagnostic> {
    match setting(source, "memory").filter(|word| word.is_number()) {
        None => Ok(None),
        Some(word) => match word.number() {
            Some(first_free @ 1..) => Ok(Some(first_free)),
            _ => Err(word.error("the first free cell is at least 1, and fits a word of 32 bits")),
        },
    }
}

/// The first cell after all that the code can be seen to use. This runs the code from top to
/// bottom, and keeps for each value on the stack the most that it can be, if that is known.
pub(crate) fn guessed_first_free(lines: &[Line]) -> i32 {
    let (mut stack, mut highest) = (Vec::<Option<i32>>::new(), 0);
    for line in lines {
        let (op, a) = (Op::from(line.row), line.operands[0]);
        let below_top = stack.len().checked_sub(2).and_then(|index| stack[index]);
        let top = stack.last().copied().flatten();
        let (address, result) = match op {
            Op::Lit => (None, Some(a)),
            Op::Lod | Op::Sto => (Some(a), None),
            Op::Lodi => (top, None),
            Op::Stoi => (below_top, None),
            Op::Ac => (None, Some(a - 1)),
            Op::Add => (None, below_top.zip(top).and_then(|(x, y)| x.checked_add(y))),
            Op::Mult => (None, below_top.zip(top).and_then(|(x, y)| x.checked_mul(y))),
            _ => (None, None),
        };
        highest = highest.max(address.unwrap_or(0));
        stack.resize(stack.len().saturating_add_signed(line.row.effect as isize), None);
        let pushes = !matches!(op, Op::Sto | Op::Stoi | Op::Jmp | Op::Jmc | Op::Write);
        if pushes && let Some(top) = stack.last_mut() {
            *top = result;
        }
    }
    highest.saturating_add(1)
}
