//! MiniJava evaluates from left to right. The CMa evaluates arguments from the right, and an
//! assignment's value before its target. This finds where that can change the result.
//! A first reading can skip this file.

use std::collections::BTreeSet;

use pl0_compiler::tree::ExpressionKind as E;
use pl0_compiler::tree::StatementKind as S;
use pl0_compiler::tree::{Expression, ProcedureId, Shape, Tree, TypeIndex, VariableId};
use pl0_compiler::{Diagnostic, Warning};

/// Something that an expression can read or change.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Place {
    Variable(VariableId),
    /// The heap, and each variable that a pointer may point at.
    BehindPointer,
    InputOrOutput,
}

#[derive(Clone, Default, PartialEq)]
struct Effects {
    reads: BTreeSet<Place>,
    changes: BTreeSet<Place>,
}

struct Analysis<'t> {
    tree: &'t Tree,
    /// By variable: whether its address is taken.
    is_exposed: Vec<bool>,
    /// By procedure: what a call of it does outside its own frame.
    of_calls: Vec<Effects>,
}

pub(crate) fn warnings(tree: &Tree) -> Vec<Diagnostic> {
    let mut analysis = Analysis {
        tree,
        is_exposed: vec![false; tree.variables.len()],
        of_calls: vec![Effects::default(); tree.procedures.len()],
    };
    let statements = || tree.procedures.iter().flat_map(|procedure| &procedure.body);
    statements().for_each(|each| each.each_expression(&mut |e| analysis.find_exposed(e, true)));
    analysis.summarise_calls();
    let mut warnings = Vec::new();
    statements().for_each(|each| each.each_expression(&mut |e| analysis.check(e, &mut warnings)));
    warnings
}

impl Analysis<'_> {
    /// An array that `is_value` stands for its address, as `&x` does.
    fn find_exposed(&mut self, e: &Expression, is_value: bool) {
        let is_array = matches!(self.tree.types[e.type_index].shape, Shape::Array { .. });
        let exposed = match &e.kind {
            E::AddressOf(operand) => self.variable_of(operand),
            _ if is_array && is_value => self.variable_of(e),
            _ => None,
        };
        exposed.into_iter().for_each(|variable| self.is_exposed[variable] = true);
        let selects = matches!(e.kind, E::Index(..) | E::Field(..));
        for (position, part) in e.parts().into_iter().enumerate() {
            self.find_exposed(part, !selects || position > 0);
        }
    }

    /// The variable that an l-value is, or is a part of. None if a pointer leads to it.
    fn variable_of(&self, place: &Expression) -> Option<VariableId> {
        match &place.kind {
            &E::Variable(variable) => Some(variable),
            E::Index(base, _)
                if matches!(self.tree.types[base.type_index].shape, Shape::Pointer) =>
            {
                None
            }
            E::Index(base, _) | E::Field(base, _) => self.variable_of(base),
            _ => None,
        }
    }

    fn place_of(&self, place: &Expression) -> Place {
        match self.variable_of(place) {
            Some(variable) if !self.is_exposed[variable] => Place::Variable(variable),
            _ => Place::BehindPointer,
        }
    }

    /// Functions call each other, so this repeats until nothing changes.
    fn summarise_calls(&mut self) {
        let mut changed = true;
        while changed {
            changed = false;
            for (id, procedure) in self.tree.procedures.iter().enumerate().skip(1) {
                let mut effects = Effects::default();
                for statement in &procedure.body {
                    statement.each_expression(&mut |e| self.add_value(e, &mut effects));
                    if statement.contains(&|each| matches!(each.kind, S::Write(_))) {
                        effects.changes.insert(Place::InputOrOutput);
                    }
                }
                let is_outside = |place: &Place| match *place {
                    Place::Variable(variable) => self.tree.variables[variable].procedure != id,
                    _ => true,
                };
                effects.reads.retain(is_outside);
                effects.changes.retain(is_outside);
                changed |= effects != self.of_calls[id];
                self.of_calls[id] = effects;
            }
        }
    }

    /// Adds the effects of `code_R e`.
    fn add_value(&self, e: &Expression, effects: &mut Effects) {
        match &e.kind {
            E::Variable(_) | E::Index(..) | E::Field(..) | E::Dereference(_) => {
                if !matches!(self.tree.types[e.type_index].shape, Shape::Array { .. }) {
                    effects.reads.insert(self.place_of(e));
                }
                return self.add_address(e, effects);
            }
            E::AddressOf(place) => return self.add_address(place, effects),
            E::Assign(target, value) => {
                effects.changes.insert(self.place_of(target));
                self.add_address(target, effects);
                return self.add_copy(value, target.type_index, effects);
            }
            E::Call(function, arguments) => {
                effects.reads.extend(&self.of_calls[*function].reads);
                effects.changes.extend(&self.of_calls[*function].changes);
                return self.of_arguments(*function, arguments).for_each(|each| effects.add(each));
            }
            E::Read => _ = effects.changes.insert(Place::InputOrOutput),
            _ => {}
        }
        e.parts().into_iter().for_each(|part| self.add_value(part, effects));
    }

    /// Adds the effects of `code_L e`.
    fn add_address(&self, place: &Expression, effects: &mut Effects) {
        match &place.kind {
            E::Field(record, _) => self.add_address(record, effects),
            _ => place.parts().into_iter().for_each(|part| self.add_value(part, effects)),
        }
    }

    /// An array is read only if something of an array's type gets a copy of it.
    fn add_copy(&self, value: &Expression, wanted: TypeIndex, effects: &mut Effects) {
        self.add_value(value, effects);
        if matches!(self.tree.types[wanted].shape, Shape::Array { .. }) {
            effects.reads.insert(self.place_of(value));
        }
    }

    fn of_arguments(
        &self,
        function: ProcedureId,
        arguments: &[Expression],
    ) -> impl Iterator<Item = Effects> {
        arguments.iter().zip(&self.tree.procedures[function].parameters).map(
            |(argument, &parameter)| {
                let mut effects = Effects::default();
                self.add_copy(argument, self.tree.variables[parameter].type_index, &mut effects);
                effects
            },
        )
    }

    fn check(&self, e: &Expression, warnings: &mut Vec<Diagnostic>) {
        e.parts().into_iter().for_each(|part| self.check(part, warnings));
        let (parts, what): (Vec<Effects>, _) = match &e.kind {
            E::Call(function, arguments) => {
                (self.of_arguments(*function, arguments).collect(), "arguments from the right")
            }
            E::Assign(target, value) if !value.starts_with_old_value() => {
                let (mut left, mut right) = Default::default();
                self.add_address(target, &mut left);
                self.add_copy(value, target.type_index, &mut right);
                (vec![left, right], "an assignment's value before its target")
            }
            _ => return,
        };
        let mut earlier = Effects::default();
        for part in parts {
            if earlier.disturbs(&part) || part.disturbs(&earlier) {
                let message =
                    format!("the CMa evaluates {what}, and here that can change the result");
                let warning = Diagnostic::warning(Warning::EvaluationOrder, e.span, message);
                return warnings.push(warning.help("compute one part in a statement of its own"));
            }
            earlier.add(part);
        }
    }
}

impl Effects {
    fn add(&mut self, other: Self) {
        self.reads.extend(other.reads);
        self.changes.extend(other.changes);
    }

    fn disturbs(&self, other: &Self) -> bool {
        !self.changes.is_disjoint(&other.reads) || !self.changes.is_disjoint(&other.changes)
    }
}
