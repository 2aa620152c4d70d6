//! The lecture's "Übersetzung von …": a function for programs, statements, expressions and
//! conditions. The schemes for `if` and `while` are in `shared/control.rs`.

use pl0_compiler::tree::ExpressionKind as E;
use pl0_compiler::tree::StatementKind as S;
use pl0_compiler::tree::{Expression, Operator, Shape, Statement, Tree};

use super::instructions::Op::{self, *};
use crate::shared::code::{Code, Label, Translated};
use crate::shared::control::{Control, construct_of, is_final, needs_short_circuit};
use crate::shared::machines::Variant;
use crate::shared::wording::joined;

const SCHEME: &str = "translation of …";

struct Schemes<'t> {
    tree: &'t Tree,
    code: Code,
    /// Each variable's number.
    addresses: Vec<i32>,
    variant: Variant,
}

/// int x0, …, xn-1; ss   =   ALLOC n; ss; HALT
pub(crate) fn program(tree: &Tree, variant: Variant) -> Translated {
    let main = &tree.procedures[0];
    let mut schemes =
        Schemes { tree, code: Code::default(), addresses: vec![0; tree.variables.len()], variant };
    let mut numbers = Vec::new();
    for (&id, number) in main.variables.iter().zip(0..) {
        let variable = &tree.variables[id];
        let own_type = &tree.types[variable.type_index];
        if !matches!(own_type.shape, Shape::Integer) {
            schemes
                .code
                .refuse(&format!("a variable of the type `{}`", own_type.name), variable.span);
        }
        schemes.addresses[id] = number;
        numbers
            .extend((!variable.name.is_empty()).then(|| format!("{} ↦ {number}", variable.name)));
    }
    if let Some(procedure) = tree.procedures.get(1) {
        schemes.code.refuse("a function or a procedure", procedure.span);
    }
    let first_free = main.variables.len() as i32;
    schemes.code.begin("translation of the program", Default::default());
    schemes.code.emit(Alloc, &[first_free]);
    schemes.statements(&main.body);
    schemes.code.emit(Halt, &[]);
    schemes.code.end();
    let environment = vec![format!("variables: {}", joined(numbers, ", "))];
    Translated { code: schemes.code, addresses: schemes.addresses, first_free, environment }
}

impl Control for Schemes<'_> {
    fn statement(&mut self, statement: &Statement) {
        self.code.begin(SCHEME, statement.span);
        match &statement.kind {
            // x = e;   =   e; STORE i
            S::Effect(Expression { kind: E::Assign(target, value), .. }) => {
                self.assign(target, value)
            }
            S::Effect(last) if is_final(last, self.tree) && last.is_condition() => self.truth(last),
            S::Effect(last) if is_final(last, self.tree) => self.expression(last),
            S::Effect(other) => self.drop_value(other),
            S::Clear(variable) => {
                self.code.emit(Const, &[0]);
                self.code.emit(Store, &[self.addresses[*variable]]);
            }
            // write(e);   =   e; WRITE
            S::Write(values) => {
                for value in values {
                    self.expression(value);
                    self.emit(Write);
                }
            }
            S::Return(_) => self.emit(Halt),
            _ => self.control(statement),
        }
        self.code.end();
    }

    /// Truth values are not numbers on this machine, so conditions have a scheme of their own.
    fn truth(&mut self, condition: &Expression) {
        if !condition.is_condition() {
            self.expression(condition);
            self.code.emit(Const, &[0]);
            return self.emit(Neq);
        }
        self.code.begin(SCHEME, condition.span);
        match &condition.kind {
            &E::Truth(truth) => self.truth_constant(truth),
            E::Not(operand) => {
                self.truth(operand);
                self.emit(Not);
            }
            E::Odd(operand) => {
                self.expression(operand);
                self.code.emit(Const, &[2]);
                if self.variant == Variant::Pingu {
                    self.emit(Swap);
                }
                self.emit(Mod);
                self.code.emit(Const, &[0]);
                self.emit(Neq);
            }
            E::Binary(operator, left, right) if needs_short_circuit(*operator, right) => {
                self.short_circuit(*operator, left, right);
            }
            E::Binary(operator, left, right) => self.operation(*operator, left, right),
            _ => {}
        }
        self.code.end();
    }

    fn truth_constant(&mut self, truth: bool) {
        self.emit(if truth { True } else { False });
    }

    fn jump(&mut self, target: Label) {
        self.code.emit_to(Jump, &[], target);
    }

    fn jump_unless(&mut self, condition: &Expression, target: Label) {
        self.truth(condition);
        self.code.emit_to(FJump, &[], target);
    }

    fn output(&mut self) -> &mut Code {
        &mut self.code
    }
}

impl Schemes<'_> {
    /// Emits code that leaves the expression's value on the stack, as a number.
    fn expression(&mut self, expression: &Expression) {
        if expression.is_condition() {
            let number = |value| move |this: &mut Self| this.code.emit(Const, &[value]);
            return self.either(expression, number(1), number(0));
        }
        self.code.begin(SCHEME, expression.span);
        match &expression.kind {
            &E::Number(value) => self.code.emit(Const, &[value]),
            &E::Variable(variable) => self.code.emit(Load, &[self.addresses[variable]]),
            E::Read => self.emit(Read),
            E::Negate(operand) => {
                self.expression(operand);
                self.emit(Neg);
            }
            E::Binary(operator, left, right) => self.operation(*operator, left, right),
            E::Conditional(parts) => {
                let [condition, first, second] = &**parts;
                self.either(
                    condition,
                    |this| this.expression(first),
                    |this| this.expression(second),
                );
            }
            E::Assign(target, value) => {
                self.assign(target, value);
                self.expression(target);
            }
            _ => self.code.refuse(construct_of(expression), expression.span),
        }
        self.code.end();
    }

    /// e1 + e2   =   e1; e2; ADD
    fn operation(&mut self, operator: Operator, left: &Expression, right: &Expression) {
        let instructions: &[Op] = match operator {
            Operator::Add => &[Add],
            Operator::Subtract => &[Sub],
            Operator::Multiply => &[Mul],
            Operator::Divide => &[Div],
            Operator::Remainder => &[Mod],
            Operator::Equal => &[Eq],
            Operator::NotEqual => &[Neq],
            Operator::Less => &[Less],
            Operator::LessEqual => &[Leq],
            Operator::Greater => &[Leq, Not],
            Operator::GreaterEqual => &[Less, Not],
            Operator::And | Operator::StrictAnd => &[And],
            Operator::Or | Operator::StrictOr => &[Or],
        };
        let operand = if operator.is_logical() { Self::truth } else { Self::expression };
        // `pingu` computes y op x. There the right operand comes first, unless the order shows.
        let is_reversed = self.variant == Variant::Pingu
            && matches!(instructions[0], Sub | Div | Mod | Less | Leq);
        if is_reversed && !left.has_effect() && !right.has_effect() {
            operand(self, right);
            operand(self, left);
        } else {
            operand(self, left);
            operand(self, right);
            if is_reversed {
                self.emit(Swap);
            }
        }
        instructions.iter().for_each(|&op| self.emit(op));
    }

    fn assign(&mut self, target: &Expression, value: &Expression) {
        self.expression(value);
        match target.kind {
            E::Variable(variable) => self.code.emit(Store, &[self.addresses[variable]]),
            _ => self.code.refuse(construct_of(target), target.span),
        }
    }

    /// The lecture's machine has no `POP`. A jump to the next instruction pops too.
    fn drop_value(&mut self, expression: &Expression) {
        let next = self.code.new_label();
        self.jump_unless(expression, next);
        self.code.place(next);
    }

    fn emit(&mut self, op: Op) {
        self.code.emit(op, &[]);
    }
}
