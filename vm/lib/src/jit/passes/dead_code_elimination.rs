//! Dead-code elimination, by mark and sweep. It also drops the clearing of unused frames.
//!
//! ```text
//! t1 := [@x]
//! t2 := [@y]                       t2 := [@y]
//! t3 := t2 + 1                     t3 := t2 + 1
//! [@x] := t3                       [@x] := t3
//! ```
//!
//! Why it is sound: an operation is needed if it can fail, store or call, or if a needed operation
//! reads its result. The other operations have no effect.

use rustc_hash::FxHashSet;

use crate::ir::{Action, Frame, FrameSlot, IrOperand, Op, Optimised};
use crate::jit::unit::{Context, Unit};

pub(super) fn run(context: Context<'_>, unit: &mut Unit) -> usize {
    let mut definitions: Vec<Option<&Op>> = vec![None; unit.temps.count()];
    let (mut needed, mut frames_in_use) = (Vec::new(), FxHashSet::default());
    for block in &unit.body.blocks {
        for op in &block.ops {
            match op.to {
                Some(IrOperand::Temp(temp)) if has_no_effect(&op.action) => {
                    definitions[temp as usize] = Some(op)
                }
                _ => op.action.visit(|operand| needed.push(operand)),
            }
            if let Action::Call { callee, .. } = op.action {
                let effects = &context.analysis.effects[callee];
                let is_seen = |&call: &u32| effects.uses_frame_of(unit.procedure_of(call));
                frames_in_use.extend(unit.chain(op.site.call).filter(is_seen));
            }
        }
        block.terminator.visit(|operand| needed.push(operand));
    }
    while let Some(operand) = needed.pop() {
        match operand {
            IrOperand::Temp(temp) if let Some(op) = definitions[temp as usize].take() => {
                op.action.visit(|operand| needed.push(operand))
            }
            IrOperand::Address(FrameSlot { frame: Frame::Own(call), .. }) => {
                _ = frames_in_use.insert(call)
            }
            _ => {}
        }
    }
    let is_dead: Vec<bool> = definitions.iter().map(Option::is_some).collect();
    let before = unit.body.size();
    for block in &mut unit.body.blocks {
        block.ops.retain(|op| match (&op.action, op.to) {
            (Action::Optimised(Optimised::Enter), _) => frames_in_use.contains(&op.site.call),
            (_, Some(IrOperand::Temp(temp))) => !is_dead[temp as usize],
            _ => true,
        });
    }
    before - unit.body.size()
}

fn has_no_effect(action: &Action) -> bool {
    use Optimised::*;
    action.is_pure()
        || matches!(
            action,
            Action::Optimised(
                Phi(_) | Unsigned { .. } | SafeLoad(..) | LoadLanes(_) | Argument(_) | TestsPassed
            )
        )
}

#[cfg(test)]
mod tests {
    use crate::jit::passes::testing::count;

    #[test]
    fn a_variable_that_is_assigned_first_is_not_loaded() {
        let source = "var x, y; procedure p; x := y + 1; p.";
        assert_eq!(count(source, |action| action.source().is_some()), 1);
    }
}
