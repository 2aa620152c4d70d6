//! Visits the operands that an operation or an exit reads.

use super::{Action, Exit, Operand, Place, Test};
#[cfg(feature = "jit")]
use super::{Guard, Optimised};

/// Calls `$visit` on a reference to each operand that an action reads. A macro serves for both
/// kinds of reference.
macro_rules! for_each_operand {
    ($action:expr, $visit:ident) => {{
        macro_rules! visit_place {
            ($place:expr) => {{
                let Place { base, index, .. } = $place;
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
            Action::AddressOf(place) | Action::Load(place) | Action::Clear(place, _) => {
                visit_place!(place)
            }
            Action::Store(place, value) => {
                visit_place!(place);
                $visit(value);
            }
            Action::Copy { to, from, .. } => {
                [to, from].into_iter().for_each(|place| visit_place!(place))
            }
            Action::Call { arguments, .. } => arguments.into_iter().for_each($visit),
            #[cfg(feature = "jit")]
            Action::Optimised(optimised) => {
                use Optimised::*;
                match optimised {
                    Require(a, _) | Lanes(a, _) | Lane(a, _) => $visit(a),
                    Unsigned { a, b, .. } | AtMost(a, b) => [a, b].into_iter().for_each($visit),
                    Select(Test { a, b, .. }, [c, d]) => [a, b, c, d].into_iter().for_each($visit),
                    LoadLanes(place) | CheckAddress(place, _) | Origin(place) => {
                        visit_place!(place)
                    }
                    SafeLoad(place, guard) => {
                        visit_place!(place);
                        if let Guard::LoopTests(passed) = guard {
                            $visit(passed);
                        }
                    }
                    SafeStore(place, value) | StoreLanes(place, value) => {
                        visit_place!(place);
                        $visit(value);
                    }
                    Phi(inputs) => inputs.into_iter().for_each(|(_, input)| $visit(input)),
                    Argument(_) | Enter | CheckRoom | TestsPassed | Poll { .. } => {}
                }
            }
        }
    }};
}

impl Action {
    pub(crate) fn visit(&self, mut visit: impl FnMut(Operand)) {
        let mut visit = |operand: &Operand| visit(*operand);
        for_each_operand!(self, visit)
    }

    #[cfg(feature = "jit")]
    pub(crate) fn visit_mut(&mut self, mut visit: impl FnMut(&mut Operand)) {
        for_each_operand!(self, visit)
    }
}

impl Exit {
    pub(crate) fn visit(&self, mut visit: impl FnMut(Operand)) {
        match *self {
            Self::Branch(Test { a, b, .. }, _) => [a, b].into_iter().for_each(visit),
            Self::Switch { value, .. } | Self::Return(value) => visit(value),
            _ => {}
        }
    }
}
