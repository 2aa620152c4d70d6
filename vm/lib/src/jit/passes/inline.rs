//! Replaces calls of small procedures by their code.
//!
//! ```text
//! procedure double(var n); n := n * 2;
//!
//! call double(@x)                  x := x * 2
//! ```
//!
//! Why it is sound: the inlined call keeps its frame, at the address where the stepper would put
//! it, and its place in the call trace. The room for that frame is checked with the unit's own or,
//! if the heap can grow meanwhile, where the call was. An argument stands for its parameter only if
//! neither can change and no inner procedure names the parameter; otherwise it is copied, as a call
//! would. So a `var` argument that names a variable becomes that variable.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{early_exit, select};
use crate::ir::{
    self, Action, Block, BlockId, Body, Exit, Frame, Op, Operand, Optimised, Place, Site, Variable,
};
use crate::jit::effects::Effects;
use crate::jit::unit::{Call, Context, Unit};

/// The most instructions that a callee may have.
const LARGEST_CALLEE: usize = 300;
/// The same, if only its early exit is wanted.
const LONGEST_SEARCHED: usize = 2000;
/// Inlining stops when the unit has this many operations, and sooner for recursive calls.
const LARGEST_UNIT: usize = 600;
const LARGEST_RECURSIVE_UNIT: usize = 200;
const DEEPEST: usize = 6;

pub(crate) fn inline_calls(context: Context<'_>, unit: &mut Unit) {
    let (size, has_fixed_heap) = (unit.body.size(), !allocates(context, &unit.body));
    let mut inliner = Inliner { context, unit, size, has_fixed_heap, kept: FxHashSet::default() };
    inliner.inline_each(Inliner::whole_body);
    inliner.inline_each(Inliner::early_exit);
    unit.body.reorder(0);
}

fn allocates(context: Context<'_>, body: &Body) -> bool {
    body.ops().any(|op| match op.action {
        Action::Call { callee, .. } => context.analysis.effects[callee].allocates,
        _ => Effects::of_op(context.program, op).allocates,
    })
}

struct Inliner<'c, 'u> {
    context: Context<'c>,
    unit: &'u mut Unit,
    /// The heap cannot grow while the unit runs, so the check at its entry covers every inlined
    /// frame.
    has_fixed_heap: bool,
    size: usize,
    /// The blocks whose call has been dealt with.
    kept: FxHashSet<BlockId>,
}

impl Inliner<'_, '_> {
    /// Replaces each call for which `choose` has a body.
    fn inline_each(&mut self, choose: fn(&Self, usize, Site) -> Option<Body>) {
        // New blocks go to the end, so the calls nearest to the unit's own code come first.
        let mut id = 0;
        while id < self.unit.body.blocks.len() && self.size < LARGEST_UNIT {
            let chosen =
                self.unit.body.blocks[id].ops.iter().enumerate().find_map(|(index, op)| {
                    match op.action {
                        Action::Call { callee, .. }
                            if self.context.program.can_be_lowered()[callee]
                                && !self.kept.contains(&id) =>
                        {
                            Some((index, choose(self, callee, op.site)?))
                        }
                        _ => None,
                    }
                });
            if let Some((index, body)) = chosen {
                self.inline(id, index, body);
            }
            id += 1;
        }
    }

    fn length_of(&self, callee: usize) -> usize {
        self.context.program.procedures[callee].instructions.len()
    }

    fn whole_body(&self, callee: usize, site: Site) -> Option<Body> {
        let is_recursive = self
            .unit
            .chain(site.call)
            .any(|call| self.unit.calls[call as usize].procedure == callee);
        let is_worth_it = self.length_of(callee) <= LARGEST_CALLEE
            && self.unit.calls[site.call as usize].depth < DEEPEST
            && (!is_recursive || self.size + self.length_of(callee) / 2 <= LARGEST_RECURSIVE_UNIT);
        is_worth_it.then(|| select::body_of(self.context, callee))
    }

    fn early_exit(&self, callee: usize, _: Site) -> Option<Body> {
        (self.length_of(callee) <= LONGEST_SEARCHED)
            .then(|| early_exit::cut_off(select::body_of(self.context, callee)))?
    }

    /// Where `body` leaves, the call is made after all.
    fn inline(&mut self, id: BlockId, index: usize, mut body: Body) {
        let blocks = &mut self.unit.body.blocks;
        let [continuation, real_call, entry] = [0, 1, 2].map(|new| blocks.len() + new);
        let mut rest = blocks[id].ops.split_off(index);
        let exit = std::mem::replace(&mut blocks[id].exit, Exit::Jump(entry));
        let op = rest.remove(0);
        let Op { action: Action::Call { callee, depth, ref arguments }, to, site } = op else {
            unreachable!("only a call is inlined")
        };
        let call = self.add_call(callee, depth, site);
        let result = Operand::Stack(self.unit.calls[call as usize].stack_offset);
        rest.splice(0..0, to.map(|to| Op { action: Action::Move(result), to: Some(to), site }));
        let known = self.enter(id, call, arguments);

        ir::rotate_loops(&mut body);
        body.reorder(0);
        for block in &mut body.blocks {
            self.adapt(block, call, &known);
            block.exit.targets_mut().iter_mut().for_each(|target| *target += entry);
            if let Exit::Return(value) = block.exit {
                block.ops.extend(to.map(|_| Op {
                    action: Action::Move(value),
                    to: Some(result),
                    site,
                }));
                block.exit = Exit::Jump(continuation);
            } else if let Exit::Leave(_) = block.exit {
                block.exit = Exit::Jump(real_call);
            }
        }
        self.size += body.size() + arguments.len();
        self.kept.insert(real_call);
        let real_call =
            Block::new(vec![Op { to: to.map(|_| result), ..op }], Exit::Jump(continuation));
        self.unit.body.blocks.extend([Block::new(rest, exit), real_call]);
        self.unit.body.blocks.append(&mut body.blocks);
    }

    fn add_call(&mut self, procedure: usize, stack_depth: usize, site: Site) -> u32 {
        let caller = self.unit.calls[site.call as usize];
        self.unit.calls.push(Call {
            procedure,
            site: Some(site),
            frame_offset: self.unit.callee_frame_offset(
                self.context.program,
                site.call,
                stack_depth,
            ),
            depth: caller.depth + 1,
            stack_offset: caller.stack_offset + stack_depth as u32,
        });
        self.unit.calls.len() as u32 - 1
    }

    /// Passes the arguments at the end of block `id`. Gives those that can stand for their
    /// parameters.
    fn enter(
        &mut self,
        id: BlockId,
        call: u32,
        arguments: &[Operand],
    ) -> FxHashMap<Variable, Operand> {
        let site = Site { pc: 0, call };
        let special = |action| Op { action: Action::Optimised(action), to: None, site };
        let mut ops = Vec::from_iter((!self.has_fixed_heap).then(|| special(Optimised::CheckRoom)));
        let mut known = FxHashMap::default();
        for (later, &argument) in arguments.iter().rev().enumerate() {
            let parameter = self.context.parameter(call, later);
            let stays = match argument {
                Operand::Variable(variable) => self.never_changes(variable),
                other => matches!(other, Operand::Constant(_) | Operand::Address(_)),
            };
            let is_named_by_others =
                self.context.analysis.usage(self.unit.declared(parameter)).bit != 0;
            if stays && self.never_changes(parameter) && !is_named_by_others {
                known.insert(parameter, argument);
            } else {
                ops.push(Op {
                    action: Action::Move(argument),
                    to: Some(Operand::Variable(parameter)),
                    site,
                });
            }
        }
        ops.push(special(Optimised::Enter));
        self.unit.body.blocks[id].ops.extend(ops);
        known
    }

    fn never_changes(&self, variable: Variable) -> bool {
        let declared = self.unit.declared(variable);
        let usage = self.context.analysis.usage(declared);
        !usage.is_assigned && !usage.is_exposed && !self.context.analysis.is_pinned[declared.0]
    }

    /// Makes a block of the callee a block of the unit.
    fn adapt(&self, block: &mut Block, call: u32, known: &FxHashMap<Variable, Operand>) {
        block.visit_mut(|operand| {
            *operand = match *operand {
                Operand::Stack(depth) => {
                    Operand::Stack(depth + self.unit.calls[call as usize].stack_offset)
                }
                Operand::Address(variable) => Operand::Address(self.seen_from(call, variable)),
                Operand::Variable(variable) => {
                    let variable = self.seen_from(call, variable);
                    known.get(&variable).copied().unwrap_or(Operand::Variable(variable))
                }
                other => other,
            }
        });
        for op in &mut block.ops {
            op.site.call = call;
            match (&op.action, op.action.place().and_then(Place::variable)) {
                (Action::Load(_), Some(variable)) => op.action = Action::Move(variable),
                (&Action::Store(_, value), Some(variable)) => {
                    (op.action, op.to) = (Action::Move(value), Some(variable))
                }
                _ => {}
            }
        }
        if let Exit::End(site) = &mut block.exit {
            site.call = call;
        }
    }

    fn seen_from(&self, call: u32, variable: Variable) -> Variable {
        let frame = match variable.frame {
            Frame::Main => Frame::Main,
            Frame::Own(_) => Frame::Own(call),
            Frame::Outer(owner) => {
                let enclosing = self
                    .unit
                    .chain(call)
                    .find(|&call| self.unit.calls[call as usize].procedure == owner as usize);
                enclosing.map_or(variable.frame, Frame::Own)
            }
        };
        Variable { frame, ..variable }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::jit::passes::testing::count;

    #[test]
    fn a_var_argument_becomes_its_variable() {
        let source = "procedure double(var n); n := n * 2; procedure p; var x; begin ?x; double(x); !x end; p.";
        assert_eq!(
            count(source, |action| matches!(action, Action::Call { .. })
                || action.place().is_some()),
            0
        );
    }

    #[test]
    fn recursion_is_unrolled_only_a_little() {
        let source = "function f(n); if n < 2 then f := n else f := f(n - 1) + f(n - 2); !f(5).";
        assert!((3..80).contains(&count(source, |action| matches!(action, Action::Call { .. }))));
    }
}
