//! Inlining: replaces calls of small procedures by their code.
//!
//! ```text
//! procedure double(var n); n := n * 2;
//!
//! call double(@x)                  n := @x
//!                                  [n] := [n] * 2
//! ```
//!
//! Why it is sound: the inlined call keeps its frame, at the address where the stepper would put
//! it. It also keeps its line in the call trace. The room for its frame is checked at the unit's
//! entry. If the heap can grow after that, the room is checked where the call was.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::partial_inlining;
use crate::ir::{
    self, Action, Block, BlockId, Body, Frame, FrameSlot, IrOperand, Op, Optimised, Site,
    Terminator,
};
use crate::jit::effects::Effects;
use crate::jit::flow::Flow;
use crate::jit::unit::{Call, Context, Unit};

/// A callee of up to this many instructions is hardly longer than its call.
const TINY_CALLEE: usize = 40;
/// The most instructions of a callee: in a loop, elsewhere, and for partial inlining.
pub(crate) const LARGEST_INLINED: usize = 400;
const LARGEST_CALLEE: usize = 200;
const LONGEST_SEARCHED: usize = 2000;
/// Inlining stops when the unit has this many operations: sooner for recursive calls, and later for
/// tiny callees.
const LARGEST_UNIT: usize = 500;
const LARGEST_RECURSIVE_UNIT: usize = 150;
const LARGEST_WITH_TINY: usize = 1500;
const DEEPEST: usize = 6;

/// A call that has not been looked at. The greatest comes first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Candidate {
    is_tiny: bool,
    loops_around: usize,
    depth: Reverse<usize>,
    /// The call is the last operation of this block.
    block: Reverse<BlockId>,
}

pub(super) fn run(context: Context<'_>, unit: &mut Unit) -> usize {
    let (size, has_fixed_heap) = (unit.body.size(), !allocates(context, &unit.body));
    let depths = Flow::of(&unit.body).depths();
    let mut inliner =
        Inliner { context, unit, size, has_fixed_heap, candidates: BinaryHeap::new() };
    depths.into_iter().enumerate().for_each(|(id, depth)| inliner.find_calls(id, depth));
    while let Some(candidate) = inliner.candidates.pop() {
        if let Some(body) = inliner.choose(&candidate) {
            inliner.inline(&candidate, body);
        }
    }
    unit.body.reorder(0);
    unit.calls.len() - 1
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
    /// The heap cannot grow while the unit runs, so the check at its entry covers all frames.
    has_fixed_heap: bool,
    size: usize,
    candidates: BinaryHeap<Candidate>,
}

impl Inliner<'_, '_> {
    /// Splits the block after each call, and notes those.
    fn find_calls(&mut self, mut id: BlockId, loops_around: usize) {
        while let Some(index) =
            self.unit.body.blocks[id].ops.iter().position(|op| op.action.is_call())
        {
            let next = self.unit.body.blocks.len();
            let block = &mut self.unit.body.blocks[id];
            let ops = block.ops.split_off(index + 1);
            let terminator = std::mem::replace(&mut block.terminator, Terminator::Jump(next));
            let rest = Block {
                terminator_pc: std::mem::take(&mut block.terminator_pc),
                ..Block::new(ops, terminator)
            };
            let (callee, site) = self.call_in(id);
            self.candidates.push(Candidate {
                is_tiny: self.length_of(callee) <= TINY_CALLEE
                    && !self.context.analysis.is_recursive[callee],
                loops_around,
                depth: Reverse(self.unit.calls[site.call as usize].depth),
                block: Reverse(id),
            });
            id = self.unit.body.add(rest);
        }
    }

    fn call_in(&self, id: BlockId) -> (usize, Site) {
        match self.unit.body.blocks[id].ops.last() {
            Some(&Op { action: Action::Call { callee, .. }, site, .. }) => (callee, site),
            _ => unreachable!("a candidate's block ends with its call"),
        }
    }

    fn length_of(&self, callee: usize) -> usize {
        self.context.program.procedures[callee].instructions.len()
    }

    fn has_loop(&self, callee: usize) -> bool {
        let program = self.context.program;
        let jumps_back =
            |pc: usize| program.file.instructions()[pc].target().is_some_and(|to| to <= pc);
        program.procedures[callee].instructions.clone().any(jumps_back)
    }

    fn is_recursive(&self, callee: usize, site: Site) -> bool {
        self.unit.chain(site.call).any(|call| self.unit.procedure_of(call) == callee)
    }

    /// The callee's whole body, or the part that returns at once, or nothing.
    fn choose(&self, candidate: &Candidate) -> Option<Body> {
        let (callee, site) = self.call_in(candidate.block.0);
        let (length, program) = (self.length_of(callee), self.context.program);
        let (largest_callee, largest_unit) = match candidate {
            Candidate { is_tiny: true, .. } => (TINY_CALLEE, LARGEST_WITH_TINY),
            _ if self.unit.not_inlined.contains(&(site.pc as usize)) => return None,
            _ if self.is_recursive(callee, site) && !self.has_loop(callee) => {
                (LARGEST_CALLEE, LARGEST_RECURSIVE_UNIT)
            }
            // It has to be compiled by itself anyway.
            _ if self.context.analysis.is_recursive[callee] => (0, 0),
            Candidate { loops_around: 0, .. } => (LARGEST_CALLEE, LARGEST_UNIT),
            _ => (LARGEST_INLINED, LARGEST_UNIT),
        };
        let fits = length <= largest_callee
            && self.size + length / 3 <= largest_unit
            && candidate.depth.0 < DEEPEST;
        if !program.can_be_lowered()[callee]
            || !(fits || (length <= LONGEST_SEARCHED && self.size < LARGEST_UNIT))
        {
            return None;
        }
        let body = ir::lower(program, callee, self.context.options.trap_overflow);
        if fits { Some(body) } else { partial_inlining::cut_off(body) }
    }

    /// Where `body` ends in `Leave`, the real call is made.
    fn inline(&mut self, candidate: &Candidate, mut body: Body) {
        let (id, blocks) = (candidate.block.0, &mut self.unit.body.blocks);
        let (real_call, entry) = (blocks.len(), blocks.len() + 1);
        let op = blocks[id].ops.pop();
        let onward = std::mem::replace(&mut blocks[id].terminator, Terminator::Jump(entry));
        let Some(Op { action: Action::Call { callee, depth, ref arguments }, to, site }) = op
        else {
            unreachable!("only a call is inlined")
        };
        let call = self.add_call(callee, depth, site);
        self.enter(id, call, arguments);

        body.reorder(0);
        let depths = Flow::of(&body).depths();
        for block in &mut body.blocks {
            self.adapt(block, call);
            block.terminator.targets_mut().iter_mut().for_each(|target| *target += entry);
            if let Terminator::Return(value) = block.terminator {
                block.ops.extend(to.map(|to| Op::new(to, Action::Move(value)).at(site)));
                block.terminator = onward.clone();
            } else if let Terminator::Leave(_) = block.terminator {
                block.terminator = Terminator::Jump(real_call);
            }
        }
        self.size += body.size() + arguments.len();
        self.unit.body.add(Block::new(Vec::from_iter(op), onward));
        self.unit.body.blocks.append(&mut body.blocks);
        for (id, depth) in (entry..).zip(depths) {
            self.find_calls(id, candidate.loops_around + depth);
        }
    }

    fn add_call(&mut self, procedure: usize, stack_depth: usize, site: Site) -> u32 {
        let caller = self.unit.calls[site.call as usize];
        let frame_offset =
            self.unit.callee_frame_offset(self.context.program, site.call, stack_depth);
        self.unit.calls.push(Call {
            procedure,
            site: Some(site),
            frame_offset,
            depth: caller.depth + 1,
            stack_offset: caller.stack_offset + stack_depth as u32,
        });
        self.unit.calls.len() as u32 - 1
    }

    /// Passes the arguments at the end of block `id`.
    fn enter(&mut self, id: BlockId, call: u32, arguments: &[IrOperand]) {
        let (site, ops) = (Site { pc: 0, call }, &mut self.unit.body.blocks[id].ops);
        if !self.has_fixed_heap {
            ops.push(Op::new(None, Optimised::CheckRoom).at(site));
        }
        for (later, &argument) in arguments.iter().rev().enumerate() {
            let parameter = IrOperand::Variable(self.context.parameter(call, later));
            ops.push(Op::new(parameter, Action::Move(argument)).at(site));
        }
        ops.push(Op::new(None, Optimised::Enter).at(site));
    }

    /// Makes a block of the callee a block of the unit.
    fn adapt(&self, block: &mut Block, call: u32) {
        let stack_offset = self.unit.calls[call as usize].stack_offset;
        block.visit_mut(|operand| match operand {
            IrOperand::Stack(depth) => *depth += stack_offset,
            IrOperand::Address(variable) | IrOperand::Variable(variable) => {
                *variable = self.seen_from(call, *variable)
            }
            IrOperand::Constant(_) | IrOperand::Temp(_) => {}
        });
        block.ops.iter_mut().for_each(|op| op.site.call = call);
        if let Terminator::End(site) = &mut block.terminator {
            site.call = call;
        }
    }

    fn seen_from(&self, call: u32, variable: FrameSlot) -> FrameSlot {
        let frame = match variable.frame {
            Frame::Main => Frame::Main,
            Frame::Own(_) => Frame::Own(call),
            Frame::Outer(owner) => {
                let is_owner = |&call: &u32| self.unit.procedure_of(call) == owner as usize;
                self.unit.chain(call).find(is_owner).map_or(variable.frame, Frame::Own)
            }
        };
        FrameSlot { frame, ..variable }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::jit::passes::testing::count;

    #[test]
    fn a_var_argument_becomes_its_variable() {
        let source = "procedure double(var n); n := n * 2; procedure p; var x; begin ?x; double(x); !x end; p.";
        assert_eq!(count(source, |action| action.is_call() || action.accessed().is_some()), 0);
    }

    #[test]
    fn recursion_is_unrolled_only_a_little() {
        let source = "function f(n); if n < 2 then f := n else f := f(n - 1) + f(n - 2); !f(5).";
        assert!((3..80).contains(&count(source, Action::is_call)));
    }
}
