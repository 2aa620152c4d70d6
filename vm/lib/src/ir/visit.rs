//! Visits the operands that an operation or a terminator reads.

use super::{Action, IrOperand, LValue, Terminator, Test};
#[cfg(feature = "jit")]
use super::{Guard, Optimised};

/// Calls `$visit` on a reference to each operand that an action reads. A macro serves for both
/// kinds of reference.
macro_rules! for_each_operand {
    ($action:expr, $visit:ident) => {{
        macro_rules! visit_lvalue {
            ($lvalue:expr) => {{
                let LValue { base, index, .. } = $lvalue;
                $visit(base);
                index.into_iter().for_each(&mut $visit);
            }};
        }
        match $action {
            Action::Move(a) | Action::CheckIndex { index: a, .. } | Action::CheckPointer(a) => {
                $visit(a)
            }
            Action::Arithmetic { a, b, .. }
            | Action::Compare(Test { a, b, .. })
            | Action::Service([a, b]) => [a, b].into_iter().for_each($visit),
            Action::AddressOf(lvalue) | Action::Load(lvalue) | Action::Clear(lvalue, _) => {
                visit_lvalue!(lvalue)
            }
            Action::Store(lvalue, value) => {
                visit_lvalue!(lvalue);
                $visit(value);
            }
            Action::Copy { to, from, .. } => {
                [to, from].into_iter().for_each(|lvalue| visit_lvalue!(lvalue))
            }
            Action::Call { arguments, .. } => arguments.into_iter().for_each($visit),
            #[cfg(feature = "jit")]
            Action::Optimised(optimised) => {
                use Optimised::*;
                match optimised {
                    Require(a, _) | Lanes(a, _) | Lane(a, _) => $visit(a),
                    Unsigned { a, b, .. } | AtMost(a, b) => [a, b].into_iter().for_each($visit),
                    Select(Test { a, b, .. }, [c, d]) => [a, b, c, d].into_iter().for_each($visit),
                    LoadLanes(lvalue) | CheckAddress(lvalue, _) | Origin(lvalue) => {
                        visit_lvalue!(lvalue)
                    }
                    SafeLoad(lvalue, guard) => {
                        visit_lvalue!(lvalue);
                        if let Guard::LoopTests(passed) = guard {
                            $visit(passed);
                        }
                    }
                    SafeStore(lvalue, value) | StoreLanes(lvalue, value) => {
                        visit_lvalue!(lvalue);
                        $visit(value);
                    }
                    Phi(inputs) => inputs.into_iter().for_each(|(_, input)| $visit(input)),
                    Argument(_) | Enter | CheckRoom | TestsPassed | CheckInterrupt { .. } => {}
                }
            }
        }
    }};
}

impl Action {
    pub(crate) fn visit(&self, mut visit: impl FnMut(IrOperand)) {
        let mut visit = |operand: &IrOperand| visit(*operand);
        for_each_operand!(self, visit)
    }

    #[cfg(feature = "jit")]
    pub(crate) fn visit_mut(&mut self, mut visit: impl FnMut(&mut IrOperand)) {
        for_each_operand!(self, visit)
    }
}

impl Terminator {
    pub(crate) fn visit(&self, mut visit: impl FnMut(IrOperand)) {
        match *self {
            Self::Branch(Test { a, b, .. }, _) => [a, b].into_iter().for_each(visit),
            Self::Switch { value, .. } | Self::Return(value) => visit(value),
            _ => {}
        }
    }
}
