//! Lets an interrupt stop whatever could run for long: a loop, and a unit that makes calls.
//!
//! ```text
//!                                  loop: stop if interrupted
//! loop: r1 := r1 * r2                    r1 := r1 * r2
//!       if r1 # 0 goto loop              if r1 # 0 goto loop
//! ```
//!
//! A poll would slow a short loop that counts towards a limit. Such a loop ends within seconds if
//! its stride is positive, so its poll names that stride, and `checks` drops it where that is sure.
//! A block of it that may take long gets a poll of its own.

use pl0_format::WordSize;

use super::induction::{Counter, LARGEST_STEP, Rounds};
use crate::ir::{Action, BlockId, Body, Op, Operand, Optimised, Place, Site};
use crate::jit::edits;
use crate::jit::flow::{Flow, Loop};
use crate::jit::ssa::Definitions;
use crate::jit::unit::{Context, Unit};

/// In a longer loop, a poll costs nothing to speak of.
const LONGEST_UNPOLLED: usize = 40;
const NO_STRIDE: Operand = Operand::Constant(0);

pub(crate) fn add(context: Context<'_>, unit: &mut Unit) -> usize {
    let flow = edits::shape_loops(unit);
    let (body, definitions) = (&unit.body, Definitions::of(&unit.body));
    let start = context.program.procedures[unit.calls[0].procedure].instructions.start;
    let (mut polls, depths) = (Vec::new(), flow.depths());
    for head in (0..body.blocks.len()).filter(|&id| flow.starts_cycle(id)) {
        let inside = flow.loop_at(head);
        let blocks = inside.as_ref().map_or(std::slice::from_ref(&head), |inside| &inside.blocks);
        let site = site_within(body, blocks).unwrap_or(Site { pc: start as u32, call: 0 });
        let stride = inside
            .as_ref()
            .and_then(|inside| stride_of(context.word(), body, &flow, inside, &definitions));
        polls.push((head, stride.unwrap_or(NO_STRIDE), site));
        // Two counts, one inside the other, can take for ever.
        let may_take_long = |&&id: &&BlockId| {
            let block = &body.blocks[id];
            depths[id] == depths[head]
                && (block.ops.iter().any(is_slow)
                    || block.exit.targets().iter().any(|&target| depths[target] > depths[id]))
        };
        polls.extend(
            blocks
                .iter()
                .filter(|_| stride.is_some())
                .filter(may_take_long)
                .map(|&id| (id, NO_STRIDE, site)),
        );
    }
    // With one call, a recursion soon ends or overflows the stack. With two it can take for ever.
    let second_call = body.ops().filter(|op| matches!(op.action, Action::Call { .. })).nth(1);
    polls.extend(second_call.map(|call| (0, NO_STRIDE, call.site)));
    polls.retain(|(_, stride, _)| !matches!(stride, Operand::Constant(1..)));
    for &(id, stride, site) in &polls {
        let block = &mut unit.body.blocks[id];
        block.ops.insert(
            block.phis().len(),
            Op { action: Optimised::Poll { stride }.into(), to: None, site },
        );
    }
    polls.len()
}

fn is_slow(op: &Op) -> bool {
    matches!(
        op.action,
        Action::Call { .. }
            | Action::Service(_)
            | Action::Copy { bytes: 256.., .. }
            | Action::Clear(_, 256..)
    )
}

/// How far each round moves the counter towards its limit, if most rounds are short.
fn stride_of(
    word: WordSize,
    body: &Body,
    flow: &Flow,
    inside: &Loop,
    definitions: &Definitions,
) -> Option<Operand> {
    let always = inside.blocks.iter().filter(|&&id| flow.dominates(id, inside.latches[0]));
    let length: usize = always.clone().map(|&id| body.blocks[id].ops.len()).sum();
    // Counting through all integers of 8 bytes takes years.
    if word == WordSize::Eight || length > LONGEST_UNPOLLED {
        return None;
    }
    let mut rounds = Rounds::new(word, inside, definitions);
    let Some(Counter { stride, .. }) = rounds.find_counter(body, flow) else {
        // A walk through memory ends at a check, if not before.
        let walks = |op: &Op| match op.action {
            Action::CheckIndex { index: moving, .. }
            | Action::Optimised(Optimised::CheckAddress(Place { base: moving, .. }, _)) => rounds
                .step_of(moving)
                .is_some_and(|step| step != 0 && (-LARGEST_STEP..=LARGEST_STEP).contains(&step)),
            _ => false,
        };
        return always
            .flat_map(|&id| &body.blocks[id].ops)
            .any(walks)
            .then_some(Operand::Constant(1));
    };
    let variable = stride.terms.keys().copied().find(|&term| stride == term.into());
    stride.as_constant().map(Operand::Constant).or(variable)
}

/// A place in the file that belongs to these blocks. What the passes have added has none.
fn site_within(body: &Body, ids: &[BlockId]) -> Option<Site> {
    let blocks = || ids.iter().map(|&id| &body.blocks[id]);
    let sites = blocks().flat_map(|block| &block.ops).map(|op| op.site).filter(|site| site.pc > 0);
    let starts =
        blocks().filter(|block| block.pc > 0).map(|block| Site { pc: block.pc as u32, call: 0 });
    sites.min_by_key(|site| (site.call, site.pc)).or(starts.max_by_key(|site| site.pc))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::jit::passes::testing::count;

    fn polls(statement: &str) -> usize {
        let source = format!("var i, n, s; procedure p; {statement}; p.");
        count(&source, |action| matches!(action, Action::Optimised(Optimised::Poll { .. })))
    }

    #[test]
    fn only_a_loop_that_is_sure_to_end_goes_unpolled() {
        assert_eq!(polls("for i := 1 to n do s := s + i"), 0);
        assert_eq!(polls("while i > 0 do begin s := s + i; i := i - 2 end"), 0);
        assert_eq!(polls("while i < n do s := s + i"), 1);
        assert_eq!(polls("while i < n do i := i - 1"), 1);
        assert_eq!(polls("while i < n do if 10 / s = 1 then i := i + 1"), 1);
    }
}
