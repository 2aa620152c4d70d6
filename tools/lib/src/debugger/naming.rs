//! Finds an expression for a variable, even if an inner name hides it.

use super::expression::Expression;
use super::parser::parse;
use super::scope::{Scope, last_name};
use super::session::Debugger;
use crate::inspect::{Frame, Variable};

impl Debugger {
    /// The variables of `owner`, which is `frame` or a call around it. With each goes an expression
    /// that means it in `frame`: `x`, or else one such as `::x`.
    pub fn variables_seen_from(
        &self,
        owner: &Frame,
        frame: &Frame,
    ) -> impl Iterator<Item = (Variable, String)> + use<'_> {
        let (inspector, owner) = (self.inspector(), *owner);
        let scope = Scope::at(inspector.file, frame.instruction);
        let is_outside = owner.depth != frame.depth;
        inspector.variables(&owner).map(move |variable| {
            let expression = match inspector.declarations(owner.procedure) {
                Some(_) => expression_for(&variable, owner.procedure, &scope),
                None if is_outside => format!("main{}", variable.value.name),
                None => variable.value.name.clone(),
            };
            (variable, expression)
        })
    }
}

fn expression_for(variable: &Variable, procedure: usize, scope: &Scope<'_>) -> String {
    let name = &variable.value.name;
    let owner = if procedure == 0 { String::new() } else { scope.file.procedure_name(procedure) };
    let means_it = |text: &String| {
        parse(text, scope)
            .is_ok_and(|found| slot_of(&found, scope) == Some((procedure, variable.displacement)))
    };
    let readable = [name.clone(), format!("{}::{name}", last_name(&owner))];
    let found = readable.into_iter().find(means_it);
    found.unwrap_or_else(|| format!("{procedure}::[{}]", variable.displacement))
}

/// The procedure and the displacement of the variable that `expression` is, if it is one.
fn slot_of(expression: &Expression, scope: &Scope<'_>) -> Option<(usize, i32)> {
    match *expression {
        Expression::Named(ref inner, _) => slot_of(inner, scope),
        Expression::Variable { procedure, index } => Some((
            procedure,
            scope.file.debug()?.procedures[procedure].variables[index].displacement,
        )),
        _ => None,
    }
}
