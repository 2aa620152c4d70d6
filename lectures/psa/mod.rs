//! The semantics of PSA, a language of assignments, `if` and `while`.
//!
//! An environment ρ gives each name a number or a location. A state σ gives each location a number.
//! The lecture's functions D, E and C are `declaration`, `expression` and `command`. Its B is
//! `expression` too, with 1 for true and 0 for false.

use std::fmt::Write;
use std::sync::atomic::Ordering::Relaxed;

use pl0_compiler::tree::ExpressionKind as E;
use pl0_compiler::tree::StatementKind as S;
use pl0_compiler::tree::{
    self, Construct, Declaration, Expression, NoTree, Operator, Shape, Statement, Tree, VariableId,
};
use pl0_compiler::{Diagnostic, Options, Source, Span};
use pl0_vm::Streams;

use crate::run::Ending;
use crate::shared::control::construct_of;
use crate::shared::processor::{Stop, divide, fault, remainder};
use crate::shared::wording::{excerpt, joined};

/// A program that is in PSA, or has besides only other loops, input and output.
pub struct Program {
    tree: Tree,
    pub warnings: Vec<Diagnostic>,
}

impl Program {
    /// Fails with the source's errors.
    pub fn read(source: &Source, options: &Options) -> Result<Self, Vec<Diagnostic>> {
        let beyond = match tree::record(source, options) {
            Ok((tree, warnings)) => match beyond_psa(&tree) {
                None => return Ok(Self { tree, warnings }),
                Some(construct) => construct,
            },
            Err(NoTree::Errors(errors)) => return Err(errors),
            Err(NoTree::Unsupported(construct)) => construct,
        };
        let error =
            Diagnostic::error(beyond.span, format!("PSA's semantics do not cover {}", beyond.name));
        Err(vec![error.help("`--debug` steps through any program")])
    }

    /// Prints ρ after each declaration, and σ after each assignment. A step is a statement or an
    /// iteration. Fails with the phrase that has stopped the run.
    pub fn run(
        &self,
        source: &Source,
        streams: &mut Streams<'_>,
        options: &pl0_vm::Options,
    ) -> Result<(), (Span, Ending)> {
        let sigma = vec![0; self.tree.variables.len()];
        let mut meaning = Meaning {
            tree: &self.tree,
            source,
            streams,
            rho: Vec::new(),
            sigma,
            options,
            steps: 0,
            span: Span::default(),
        };
        meaning.program().map_err(|stop| (meaning.span, stop.into()))
    }
}

fn beyond_psa(tree: &Tree) -> Option<Construct> {
    fn switch_in(statements: &[Statement]) -> Option<Span> {
        statements.iter().find_map(|each| match each.kind {
            S::Switch { .. } => Some(each.span),
            _ => each.parts().into_iter().find_map(switch_in),
        })
    }
    let is_integer = |variable: &&tree::Variable| {
        matches!(tree.types[variable.type_index].shape, Shape::Integer)
    };
    let procedure = tree.procedures.get(1).map(|each| Construct::new("a procedure", each.span));
    let variable = tree.variables.iter().find(|each| !is_integer(each));
    procedure
        .or(variable.map(|each| Construct::new("a variable that is no integer", each.span)))
        .or(switch_in(&tree.procedures[0].body)
            .map(|span| Construct::new("`switch` or `case`", span)))
}

struct Meaning<'m, 's> {
    tree: &'m Tree,
    source: &'m Source,
    streams: &'m mut Streams<'s>,
    /// Its entries so far, as text.
    rho: Vec<String>,
    /// By variable.
    sigma: Vec<i32>,
    /// They have the limit on steps, and the flag that Ctrl-C sets.
    options: &'m pl0_vm::Options,
    steps: u64,
    /// The phrase that is being evaluated.
    span: Span,
}

/// Where the run goes on after a command. PSA itself has only `Onwards`.
#[derive(PartialEq)]
enum Flow {
    Onwards,
    NextIteration,
    OutOfLoop,
    OutOfProgram,
}

impl Meaning<'_, '_> {
    /// M⟦Δ Γ⟧σ = C⟦Γ⟧(D⟦Δ⟧ρ∅)σ
    fn program(&mut self) -> Result<(), Stop> {
        let main = &self.tree.procedures[0];
        main.declarations.iter().try_for_each(|each| self.declaration(each))?;
        self.commands(&main.body).map(drop)
    }

    /// D⟦const I = Z⟧ρ = ρ[I/Z], and D⟦var I⟧ρ = ρ[I/α]
    fn declaration(&mut self, declaration: &Declaration) -> Result<(), Stop> {
        let (phrase, entry, span) = match *declaration {
            Declaration::Constant { ref name, value, span } => {
                (format!("const {name} = {value}"), format!("{name}/{value}"), span)
            }
            Declaration::Variable(id) => {
                let tree::Variable { name, span, .. } = &self.tree.variables[id];
                let location = self.locations().take_while(|&earlier| earlier != id).count() + 1;
                (format!("var {name}"), format!("{name}/α{location}"), *span)
            }
            Declaration::Type { .. } | Declaration::Procedure(_) => return Ok(()),
        };
        self.rho.push(entry);
        self.show(span, &phrase, &format!("ρ = [{}]", self.rho.join(", ")))
    }

    fn commands(&mut self, commands: &[Statement]) -> Result<Flow, Stop> {
        for command in commands {
            let flow = self.command(command)?;
            if flow != Flow::Onwards {
                return Ok(flow);
            }
        }
        Ok(Flow::Onwards)
    }

    fn command(&mut self, command: &Statement) -> Result<Flow, Stop> {
        self.count_step(command.span)?;
        match &command.kind {
            S::Effect(assignment) => _ = self.expression(assignment)?,
            &S::Clear(variable) => self.assign(variable, 0, command.span)?,
            S::If { condition, then, otherwise } => {
                let holds = self.expression(condition)? != 0;
                return self.commands(if holds {
                    then
                } else {
                    otherwise.as_deref().unwrap_or(&[])
                });
            }
            S::While { condition, body, step } => {
                return self.repeat(command.span, condition.as_ref(), [body, step], None);
            }
            S::Repeat { body, until } => {
                return self.repeat(command.span, None, [body, &[]], Some(until));
            }
            S::Write(values) => {
                let values: Result<Vec<_>, _> =
                    values.iter().map(|value| self.expression(value)).collect();
                let phrase = excerpt(&self.source.text()[command.span.range()]);
                self.show(command.span, &phrase, &format!("prints {}", joined(values?, " ")))?;
            }
            S::Continue => return Ok(Flow::NextIteration),
            S::Break | S::Leave => return Ok(Flow::OutOfLoop),
            S::Return(_) | S::Switch { .. } => return Ok(Flow::OutOfProgram),
        }
        Ok(Flow::Onwards)
    }

    /// Runs the `parts` while `condition` holds, and until `until` does.
    fn repeat(
        &mut self,
        span: Span,
        condition: Option<&Expression>,
        parts: [&[Statement]; 2],
        until: Option<&Expression>,
    ) -> Result<Flow, Stop> {
        while condition.map_or(Ok(1), |condition| self.expression(condition))? != 0 {
            for part in parts {
                match self.commands(part)? {
                    Flow::OutOfLoop => return Ok(Flow::Onwards),
                    Flow::OutOfProgram => return Ok(Flow::OutOfProgram),
                    Flow::Onwards | Flow::NextIteration => {}
                }
            }
            self.count_step(span)?;
            if until.map_or(Ok(0), |until| self.expression(until))? != 0 {
                break;
            }
        }
        Ok(Flow::Onwards)
    }

    fn expression(&mut self, expression: &Expression) -> Result<i32, Stop> {
        Ok(match &expression.kind {
            &E::Number(value) => value,
            &E::Truth(truth) => truth.into(),
            &E::Variable(variable) => self.sigma[variable],
            E::Negate(operand) => self.expression(operand)?.wrapping_neg(),
            E::Not(operand) => (self.expression(operand)? == 0).into(),
            E::Odd(operand) => self.expression(operand)? & 1,
            E::Binary(operator, left, right) => match (operator, self.expression(left)?) {
                (Operator::And, 0) => 0,
                (Operator::Or, x) if x != 0 => 1,
                (_, x) => apply(*operator, x, self.expression(right)?)?,
            },
            E::Conditional(parts) => {
                let holds = self.expression(&parts[0])? != 0;
                self.expression(&parts[if holds { 1 } else { 2 }])?
            }
            // C⟦I := E⟧ρσ = σ[ρ(I) / E⟦E⟧ρσ]
            E::Assign(target, value) if let E::Variable(variable) = target.kind => {
                let value = self.expression(value)?;
                self.assign(variable, value, expression.span)?;
                value
            }
            E::Read => self.streams.read_number()?,
            _ => {
                return Err(fault(format!(
                    "PSA's semantics do not cover {}",
                    construct_of(expression)
                )));
            }
        })
    }

    fn assign(&mut self, variable: VariableId, value: i32, span: Span) -> Result<(), Stop> {
        self.sigma[variable] = value;
        if self.tree.variables[variable].name.is_empty() {
            return Ok(());
        }
        let mut state = String::new();
        for (id, location) in self.locations().zip(1..) {
            _ = write!(
                state,
                "{}α{location}/{}",
                if location > 1 { ", " } else { "" },
                self.sigma[id]
            );
        }
        let span = if span == Span::default() { self.span } else { span };
        self.show(span, &excerpt(&self.source.text()[span.range()]), &format!("σ = [{state}]"))
    }

    /// The variables that have a location. The bounds of a `for` have none.
    fn locations(&self) -> impl Iterator<Item = VariableId> {
        (0..self.tree.variables.len()).filter(|&id| !self.tree.variables[id].name.is_empty())
    }

    fn count_step(&mut self, span: Span) -> Result<(), Stop> {
        if span != Span::default() {
            self.span = span;
        }
        if Some(self.steps) == self.options.max_steps {
            return Err(fault(format!("stopped at the limit of {} steps", self.steps)));
        } else if self.options.interrupt.load(Relaxed) {
            return Err(fault("interrupted"));
        }
        self.steps += 1;
        Ok(())
    }

    fn show(&mut self, span: Span, phrase: &str, result: &str) -> Result<(), Stop> {
        let line = format!("{:3}  {phrase:28} {result}\n", self.source.line_of(span.range().start));
        Ok(line.bytes().try_for_each(|byte| self.streams.print_byte(byte))?)
    }
}

fn apply(operator: Operator, x: i32, y: i32) -> Result<i32, Stop> {
    Ok(match operator {
        Operator::Add => x.wrapping_add(y),
        Operator::Subtract => x.wrapping_sub(y),
        Operator::Multiply => x.wrapping_mul(y),
        Operator::Divide => divide(x, y)?,
        Operator::Remainder => remainder(x, y)?,
        Operator::Equal => (x == y).into(),
        Operator::NotEqual => (x != y).into(),
        Operator::Less => (x < y).into(),
        Operator::LessEqual => (x <= y).into(),
        Operator::Greater => (x > y).into(),
        Operator::GreaterEqual => (x >= y).into(),
        Operator::And | Operator::StrictAnd => (x != 0 && y != 0).into(),
        Operator::Or | Operator::StrictOr => (x != 0 || y != 0).into(),
    })
}
