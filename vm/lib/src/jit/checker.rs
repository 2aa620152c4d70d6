//! Checks the rules that every pass must keep. It runs after each pass in tests and debug builds.
//! So a bug is reported with the name of its pass, and does not show as a wrong result much later.

use rustc_hash::FxHashMap;

use super::flow::{self, Flow};
use super::operands::Position;
use super::unit::Unit;
use crate::ir::{
    Action, Block, BlockId, Body, Guard, IrOperand, LValue, Op, Optimised, Terminator,
};

/// What a temp holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Kind {
    Word,
    Vector,
    /// The result of an `Origin`.
    WideAddress,
    /// The result of a `TestsPassed`.
    Guard,
}

/// Describes the first rule that is broken.
pub(super) fn check(unit: &Unit) -> Result<(), String> {
    check_order(&unit.body)?;
    if !unit.is_in_ssa_form {
        return Ok(());
    }
    let mut checker = Checker { flow: Flow::of(&unit.body), temps: FxHashMap::default() };
    for (id, block) in unit.body.blocks.iter().enumerate() {
        for (index, op) in block.ops.iter().enumerate() {
            checker.define(op, (id, index)).map_err(|flaw| format!("{flaw} in B{id}: {op:?}"))?;
        }
    }
    for (id, block) in unit.body.blocks.iter().enumerate() {
        for (index, op) in block.ops.iter().enumerate() {
            let outcome = checker.check_op(block, op, (id, index));
            outcome.map_err(|flaw| format!("{flaw} in B{id}: {op:?}"))?;
        }
        let outcome = checker.check_terminator(&block.terminator, (id, block.ops.len()));
        outcome.map_err(|flaw| format!("{flaw} in B{id}: {:?}", block.terminator))?;
    }
    Ok(())
}

/// Dominators and loops can be found only if each block comes after one that leads to it.
fn check_order(body: &Body) -> Result<(), String> {
    for (id, sources) in flow::predecessors(body).iter().enumerate() {
        match sources.first() {
            Some(_) if id == 0 => return Err("a jump leads to the prologue".into()),
            Some(&first) if first < id => {}
            None if id == 0 => {}
            _ => return Err(format!("no earlier block leads to B{id}")),
        }
    }
    Ok(())
}

type Outcome = Result<(), &'static str>;

fn ensure(holds: bool, flaw: &'static str) -> Outcome {
    if holds { Ok(()) } else { Err(flaw) }
}

struct Checker {
    flow: Flow,
    temps: FxHashMap<IrOperand, (Position, Kind)>,
}

impl Checker {
    fn define(&mut self, op: &Op, at: Position) -> Outcome {
        let Some(to) = op.to else { return Ok(()) };
        ensure(matches!(to, IrOperand::Temp(_)), "a result goes to no temp")?;
        let kind = match op.action {
            Action::Optimised(Optimised::TestsPassed) => Kind::Guard,
            Action::Optimised(Optimised::Origin(_)) => Kind::WideAddress,
            Action::Optimised(Optimised::LoadLanes(_) | Optimised::Lanes(..)) => Kind::Vector,
            Action::Optimised(Optimised::Lane(..)) => Kind::Word,
            _ if op.action.reads_only(|operand| self.kind_of(operand) != Kind::Vector) => {
                Kind::Word
            }
            _ => Kind::Vector,
        };
        ensure(self.temps.insert(to, (at, kind)).is_none(), "a temp is assigned twice")
    }

    fn kind_of(&self, operand: IrOperand) -> Kind {
        self.temps.get(&operand).map_or(Kind::Word, |&(_, kind)| kind)
    }

    /// A guard is a temp too, so this also finds a load that has been moved above its guard.
    fn is_available(&self, operand: IrOperand, (id, index): Position) -> bool {
        match (operand, self.temps.get(&operand)) {
            (IrOperand::Constant(_) | IrOperand::Address(_), _) => true,
            (_, Some(&((home, earlier), _))) if home == id => earlier < index,
            (_, Some(&((home, _), _))) => self.flow.dominates(home, id),
            (_, None) => false,
        }
    }

    fn check_op(&self, block: &Block, op: &Op, at: Position) -> Outcome {
        if let Some(inputs) = op.action.phi_inputs() {
            ensure(at.1 < block.phis().len(), "a phi follows another operation")?;
            return self.check_phi(op, inputs, at.0);
        }
        let is_available = |operand| self.is_available(operand, at);
        ensure(op.action.reads_only(is_available), "an operand may not be assigned yet")?;
        let is_word = |operand| self.kind_of(operand) == Kind::Word;
        let is_no_guard = |operand| self.kind_of(operand) != Kind::Guard;
        let has_right_kinds = match op.action {
            Action::Load(_) | Action::Store(..) => return Err("an access has no check"),
            Action::Optimised(Optimised::SafeLoad(lvalue, Guard::Path)) => {
                ensure(lvalue.span.is_some(), "a load with an unbounded index has no guard")?;
                self.is_address(lvalue)
            }
            Action::Optimised(Optimised::SafeLoad(lvalue, Guard::LoopTests(passed))) => {
                self.is_address(lvalue) && self.kind_of(passed) == Kind::Guard
            }
            Action::Optimised(Optimised::LoadLanes(lvalue) | Optimised::Origin(lvalue)) => {
                self.is_address(lvalue)
            }
            Action::Optimised(Optimised::SafeStore(lvalue, value)) => {
                self.is_address(lvalue) && is_word(value)
            }
            Action::Optimised(Optimised::StoreLanes(lvalue, value)) => {
                self.is_address(lvalue) && is_no_guard(value)
            }
            // Only what cannot fail works on vectors.
            ref action if action.is_pure() => action.reads_only(is_no_guard),
            ref action => action.reads_only(is_word),
        };
        ensure(has_right_kinds, "an operand is of the wrong kind")
    }

    fn is_address(&self, lvalue: LValue) -> bool {
        matches!(self.kind_of(lvalue.base), Kind::Word | Kind::WideAddress)
            && lvalue.index.is_none_or(|index| self.kind_of(index) == Kind::Word)
    }

    fn check_phi(&self, phi: &Op, inputs: &[(BlockId, IrOperand)], id: BlockId) -> Outcome {
        let mut sources: Vec<BlockId> = inputs.iter().map(|&(from, _)| from).collect();
        sources.sort_unstable();
        ensure(sources == self.flow.predecessors(id), "a phi does not fit its predecessors")?;
        for &(from, input) in inputs {
            ensure(self.is_available(input, (from, usize::MAX)), "an input may not be assigned")?;
            let kind = phi.to.map(|to| self.kind_of(to));
            ensure(kind == Some(self.kind_of(input)), "a phi joins different kinds")?;
        }
        Ok(())
    }

    fn check_terminator(&self, terminator: &Terminator, at: Position) -> Outcome {
        let mut are_fine = true;
        terminator.visit(|operand| {
            are_fine &= self.is_available(operand, at) && self.kind_of(operand) == Kind::Word
        });
        ensure(are_fine, "an operand is no word that has been assigned")
    }
}
