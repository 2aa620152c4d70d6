//! Loop rotation: moves a loop's test to its end, where one branch does the work of a jump and a
//! branch. The loop's preheader then runs only if the loop's body does.
//!
//! ```text
//! loop: if r1 >= 9 goto end              if r1 >= 9 goto end
//!       the body                   loop: the body
//!       goto loop                        if r1 < 9 goto loop
//! end:                             end:
//! ```
//!
//! Why it is sound: the edges into the loop only get their own copy of its first block.

use crate::ir::{Action, Block, Op, Terminator};
use crate::jit::flow::{Flow, Loop};
use crate::jit::ssa;
use crate::jit::unit::{Context, Unit};

const LONGEST_COPY: usize = 16;

pub(super) fn run(_: Context<'_>, unit: &mut Unit) -> usize {
    let loops: Vec<Loop> =
        Flow::of(&unit.body).loops().filter(|each| tests_first(unit, each)).collect();
    if loops.is_empty() {
        return 0;
    }
    ssa::destruct(&mut unit.body);
    // From the end, so that a head is copied after its own terminators have been redirected.
    for each in loops.iter().rev() {
        let (body, head) = (&mut unit.body, each.head());
        // If the body starts with another loop, the two must not come to share their head.
        let Some(&first) =
            body.blocks[head].terminator.targets().iter().find(|&&target| each.contains(target))
        else {
            continue;
        };
        let start = body.add(Block::new(Vec::new(), Terminator::Jump(first)));
        body.blocks[head].terminator.redirect(first, start);
        body.duplicate(head, &each.entering);
    }
    ssa::construct(unit);
    loops.len()
}

fn tests_first(unit: &Unit, each: &Loop) -> bool {
    let blocks = &unit.body.blocks;
    let leaves = |id: usize| matches!(blocks[id].terminator, Terminator::Branch(_, targets) if targets.iter().any(|&to| !each.contains(to)));
    let head = &blocks[each.head()];
    let work = &head.ops[head.phis().len()..];
    // PL/0's `for` tests at its end, and only steps its counter after that.
    let follows_test = |id| {
        each.blocks
            .iter()
            .any(|&from| leaves(from) && blocks[from].terminator.targets().contains(&id))
    };
    let only_steps = |id: usize| {
        matches!(blocks[id].ops[..], [] | [Op { action: Action::Arithmetic { .. }, .. }])
            && follows_test(id)
    };
    let tests_last = matches!(each.latches[..], [latch] if leaves(latch) || only_steps(latch));
    leaves(each.head())
        && !tests_last
        && work.len() <= LONGEST_COPY
        && !work.iter().any(|op| op.action.is_call())
}

#[cfg(test)]
mod tests {
    use crate::ir::Terminator;
    use crate::jit::passes::testing::ends_of_iterations;

    #[test]
    fn an_iteration_ends_with_its_test() {
        let ends =
            ends_of_iterations("procedure p(n); while n > 0 do begin !n; n := n / 2 end; p(2).");
        assert!(matches!(ends[..], [Terminator::Branch(..)]));
    }
}
