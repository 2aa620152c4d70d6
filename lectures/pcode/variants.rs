//! Guesses a listing's variant, and checks that the listing makes sense in it.

use pl0_compiler::Diagnostic;

use super::instructions::{Op, Operation};
use crate::shared::listing::{Line, Listing};
use crate::shared::machines::Variant;

pub(crate) fn guess(listing: &Listing<'_>, lines: &[Line]) -> Variant {
    let has = |op: Op| lines.iter().any(|line| Op::from(line.row) == op);
    let is_opr = |line: &Line, number| Op::from(line.row) == Op::Opr && line.operands[1] == number;
    let has_opr = |number| lines.iter().any(|line| is_opr(line, number));
    let has_jmc =
        listing.instructions.iter().any(|each| each.mnemonic.text.eq_ignore_ascii_case("jmc"));
    let has_arguments = lines.iter().any(|line| {
        matches!(line.row.into(), Op::Int | Op::Lod | Op::Sto)
            && line.operands.iter().any(|&operand| operand < 0)
    });
    let is_before_sto =
        |index: usize| lines.get(index + 1).is_some_and(|next| Op::from(next.row) == Op::Sto);
    let has_writing_14 =
        (0..lines.len()).any(|index| is_opr(&lines[index], 14) && !is_before_sto(index));
    if has(Op::Red) || has(Op::Wrt) {
        if has_opr(7) { Variant::RedWrt7 } else { Variant::RedWrt }
    } else if has_opr(16) || has_writing_14 {
        Variant::Tsinghua
    } else if has_opr(15) || has_opr(14) {
        Variant::Wirth84
    } else if has_jmc || has_arguments || has(Op::Rea) || has(Op::Wri) {
        Variant::Pilsen
    } else {
        Variant::Wirth76
    }
}

/// Other courses number `opr` in their own ways, so a guess can be wrong. Then the stack does not
/// add up, and the listing is refused rather than misread.
pub(crate) fn check(
    lines: &mut [Line],
    variant: Variant,
    is_guess: bool,
) -> Result<(), Diagnostic> {
    let checked = lines.iter_mut().try_for_each(|line| check_instruction(line, variant));
    // In `pilsen`, arguments and results lie on the stack between statements.
    let checked = checked.and_then(|()| {
        if variant == Variant::Pilsen { Ok(()) } else { check_stack(lines, variant, is_guess) }
    });
    checked.map_err(|error| match is_guess {
        true => error.help(format!(
            "the listing was read as the variant `{}`; if it is another, name that with `--variant`",
            variant.name()
        )),
        false => error,
    })
}

fn check_instruction(line: &mut Line, variant: Variant) -> Result<(), Diagnostic> {
    let [level, a] = line.operands;
    let is_known = match line.row.into() {
        Op::Opr => Operation::numbered(a, variant)
            .map(|operation| line.purpose = operation.purpose())
            .is_some(),
        Op::Red | Op::Wrt => matches!(variant, Variant::RedWrt | Variant::RedWrt7),
        Op::Rea | Op::Wri => variant == Variant::Pilsen,
        Op::Lod | Op::Sto | Op::Cal | Op::Int if variant == Variant::Pilsen => level >= -1,
        Op::Lod | Op::Sto | Op::Cal | Op::Int => level >= 0 && a >= 0,
        Op::Lit | Op::Jmp | Op::Jpc | Op::Ret => true,
    };
    if is_known {
        return Ok(());
    }
    Err(Diagnostic::error(
        line.span,
        format!("the variant `{}` has no `{}`", variant.name(), line.text),
    ))
}

/// Follows each path through the code, with the number of operands on the stack. It must never be
/// negative. For a guess, it must also be 0 after each statement, and the same on each path.
fn check_stack(lines: &[Line], variant: Variant, is_guess: bool) -> Result<(), Diagnostic> {
    let mut heights: Vec<Option<i32>> = vec![None; lines.len()];
    let mut paths = vec![(0, 0)];
    while let Some((index, before)) = paths.pop() {
        let Some(line) = lines.get(index) else { continue };
        let error = |message: &str| Err(Diagnostic::error(line.span, message));
        match heights[index].replace(before) {
            Some(known) if known != before && is_guess => {
                return error("two paths lead here, with different numbers of values on the stack");
            }
            Some(_) => continue,
            None => {}
        }
        let op = Op::from(line.row);
        let operation =
            if op == Op::Opr { Operation::numbered(line.operands[1], variant) } else { None };
        let (pops, pushes) =
            operation.map_or((-line.row.effect.min(0), line.row.effect.max(0)), Operation::effect);
        let after = before - pops + pushes;
        let returns = op == Op::Ret || operation == Some(Operation::Return);
        let ends_statement = pushes == 0 && !matches!(op, Op::Jmp | Op::Jpc);
        if before < pops {
            return error("stack underflow: this instruction needs more values than the stack has");
        } else if is_guess && ends_statement && after > 0 {
            return error("this ends a statement, but values are left on the stack");
        }
        if op != Op::Jmp && !returns {
            paths.push((index + 1, after));
        }
        paths.extend(line.target.map(|target| (target, if op == Op::Cal { 0 } else { after })));
    }
    Ok(())
}
