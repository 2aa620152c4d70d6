//! The code that Wirth's compiler emits in its procedures `block`, `statement`, `condition` and
//! `expression`. The schemes for `if` and `while` are in `shared/control.rs`.

use pl0_compiler::Span;
use pl0_compiler::tree::ExpressionKind as E;
use pl0_compiler::tree::StatementKind as S;
use pl0_compiler::tree::{
    Declaration, Expression, Operator, ProcedureId, Shape, Statement, Tree, VariableId,
};

use super::instructions::Op::{self, *};
use super::instructions::{LINKS, Operation};
use crate::shared::code::{Code, Label, Translated};
use crate::shared::control::{Control, construct_of, needs_short_circuit};
use crate::shared::machines::Variant;

struct Schemes<'t> {
    tree: &'t Tree,
    code: Code,
    variant: Variant,
    /// Each variable's offset in its frame.
    addresses: Vec<i32>,
    /// By procedure.
    blocks: Vec<Block>,
}

#[derive(Clone, Copy)]
struct Block {
    /// How many blocks lie around it.
    level: i32,
    /// Its `jmp`.
    start: Label,
    /// Its `int`.
    body: Label,
    /// Only its procedures have been translated so far, so a call must go through its `jmp`.
    is_pending: bool,
}

pub(crate) fn program(tree: &Tree, variant: Variant) -> Translated {
    let mut code = Code::default();
    let mut blocks: Vec<Block> = Vec::new();
    for procedure in &tree.procedures {
        let level = blocks.get(procedure.parent).map_or(0, |parent| parent.level + 1);
        blocks.push(Block {
            level,
            start: code.new_label(),
            body: code.new_label(),
            is_pending: true,
        });
    }
    let mut schemes =
        Schemes { tree, code, variant, addresses: vec![0; tree.variables.len()], blocks };
    schemes.block(0);
    let environment = schemes.table();
    let first_free = LINKS + tree.procedures[0].variables.len() as i32;
    Translated { code: schemes.code, addresses: schemes.addresses, first_free, environment }
}

impl Schemes<'_> {
    /// jmp 0 A; the procedures; A: int 0 (3 + variables); the statement; opr 0 0
    fn block(&mut self, id: ProcedureId) {
        let (procedure, Block { start, body, .. }) = (&self.tree.procedures[id], self.blocks[id]);
        self.code.procedure = id;
        self.code
            .begin(if id == 0 { "block of the program" } else { "block of …" }, procedure.span);
        if procedure.has_result || !procedure.parameters.is_empty() {
            self.code.refuse("a parameter or a result", procedure.span);
        }
        for (&variable, offset) in procedure.variables.iter().zip(LINKS..) {
            self.addresses[variable] = offset;
            let variable = &self.tree.variables[variable];
            let own_type = &self.tree.types[variable.type_index];
            if !matches!(own_type.shape, Shape::Integer) {
                self.code
                    .refuse(&format!("a variable of the type `{}`", own_type.name), variable.span);
            }
        }
        self.code.place(start);
        self.jump(body);
        for declaration in &procedure.declarations {
            if let &Declaration::Procedure(inner) = declaration {
                self.block(inner);
            }
        }
        self.code.procedure = id;
        self.blocks[id].is_pending = false;
        self.code.place(body);
        self.code.height = LINKS + procedure.variables.len() as i32;
        self.code.emit(Int, &[0, self.code.height]);
        self.statements(&procedure.body);
        self.opr(Operation::Return);
        self.code.end();
    }

    fn assign(&mut self, target: &Expression, value: &Expression) {
        let E::Variable(variable) = target.kind else {
            return self.code.refuse(construct_of(target), target.span);
        };
        match (&value.kind, self.variant) {
            (E::Read, Variant::RedWrt | Variant::RedWrt7) => return self.access(Red, variable),
            (E::Read, _) => self.input_or_output(Operation::Read, target.span),
            _ => self.expression(value),
        }
        self.access(Sto, variable);
    }

    fn write(&mut self, values: &[Expression]) {
        for value in values {
            self.expression(value);
            match self.variant {
                Variant::RedWrt | Variant::RedWrt7 => self.code.emit(Wrt, &[0, 0]),
                Variant::Tsinghua => self.opr(Operation::Write),
                _ => self.input_or_output(Operation::WriteLine, value.span),
            }
        }
        if self.variant == Variant::Tsinghua {
            self.opr(Operation::EndLine);
        }
    }

    fn call(&mut self, id: ProcedureId) {
        let callee = self.blocks[id];
        let levels = self.levels_out(self.tree.procedures[id].parent);
        self.code.emit_to(
            Cal,
            &[levels],
            if callee.is_pending { callee.start } else { callee.body },
        );
    }

    fn expression(&mut self, expression: &Expression) {
        let scheme = if expression.is_condition() { "condition …" } else { "expression …" };
        self.code.begin(scheme, expression.span);
        match &expression.kind {
            &E::Number(value) => self.code.emit(Lit, &[0, value]),
            &E::Truth(truth) => self.truth_constant(truth),
            &E::Variable(variable) => self.access(Lod, variable),
            E::Negate(operand) => {
                self.expression(operand);
                self.opr(Operation::Negate);
            }
            E::Odd(operand) => {
                self.expression(operand);
                self.opr(Operation::Odd);
            }
            E::Binary(operator, left, right) if operator.is_logical() => {
                self.logic(*operator, left, right)
            }
            E::Binary(operator, left, right) => {
                self.expression(left);
                self.expression(right);
                self.operation(*operator);
            }
            // The rest is ours.
            E::Not(operand) => {
                self.expression(operand);
                self.compare_with_zero(Operation::Equal);
            }
            E::Conditional(parts) => {
                let [condition, first, second] = &**parts;
                self.either(
                    condition,
                    |this| this.expression(first),
                    |this| this.expression(second),
                );
            }
            _ => self.code.refuse(construct_of(expression), expression.span),
        }
        self.code.end();
    }

    fn operation(&mut self, operator: Operator) {
        self.opr(match operator {
            Operator::Add => Operation::Add,
            Operator::Subtract => Operation::Subtract,
            Operator::Multiply => Operation::Multiply,
            Operator::Divide => Operation::Divide,
            Operator::Equal => Operation::Equal,
            Operator::NotEqual => Operation::NotEqual,
            Operator::Less => Operation::Less,
            Operator::LessEqual => Operation::LessEqual,
            Operator::Greater => Operation::Greater,
            Operator::GreaterEqual => Operation::GreaterEqual,
            _ if self.variant == Variant::Pilsen => Operation::Remainder,
            _ => return self.remainder(),
        });
    }

    /// Ours: x mod y is x − y * (x / y). The operands lie just above the variables, so `lod` can
    /// copy them.
    fn remainder(&mut self) {
        let y = self.code.height - 1;
        self.code.emit(Lod, &[0, y - 1]);
        self.code.emit(Lod, &[0, y]);
        [Operation::Divide, Operation::Multiply, Operation::Subtract]
            .into_iter()
            .for_each(|each| self.opr(each));
    }

    /// Ours: `and` multiplies two truth values, and `or` adds them.
    fn logic(&mut self, operator: Operator, left: &Expression, right: &Expression) {
        if needs_short_circuit(operator, right) {
            return self.short_circuit(operator, left, right);
        }
        self.truth(left);
        self.truth(right);
        if matches!(operator, Operator::And | Operator::StrictAnd) {
            self.opr(Operation::Multiply);
        } else {
            self.opr(Operation::Add);
            self.compare_with_zero(Operation::NotEqual);
        }
    }

    fn compare_with_zero(&mut self, relation: Operation) {
        self.code.emit(Lit, &[0, 0]);
        self.opr(relation);
    }

    fn access(&mut self, op: Op, variable: VariableId) {
        let levels = self.levels_out(self.tree.variables[variable].procedure);
        self.code.emit(op, &[levels, self.addresses[variable]]);
    }

    /// How many static links lead from the current block to this one.
    fn levels_out(&self, id: ProcedureId) -> i32 {
        self.blocks[self.code.procedure].level - self.blocks[id].level
    }

    fn input_or_output(&mut self, operation: Operation, span: Span) {
        if operation.number(self.variant).is_none() {
            self.code.refuse("input or output of numbers", span);
        }
        self.opr(operation);
    }

    fn opr(&mut self, operation: Operation) {
        let (pops, pushes) = operation.effect();
        self.code.emit(Opr, &[0, operation.number(self.variant).unwrap_or(0)]);
        self.code.raise(pushes - pops);
    }

    /// Wirth's `table`, with a line for each name of each block.
    fn table(&self) -> Vec<String> {
        let mut lines = Vec::new();
        for (procedure, Block { level, .. }) in self.tree.procedures.iter().zip(&self.blocks) {
            for declaration in &procedure.declarations {
                let (name, entry) = match *declaration {
                    Declaration::Constant { ref name, value, .. } => {
                        (name, format!("constant   val {value}"))
                    }
                    Declaration::Variable(id) => (
                        &self.tree.variables[id].name,
                        format!("variable   level {level}  adr {}", self.addresses[id]),
                    ),
                    Declaration::Procedure(id) => {
                        let address = self.code.labels[self.blocks[id].body.0].index;
                        (
                            &self.tree.procedures[id].name,
                            format!("procedure  level {level}  adr {address}"),
                        )
                    }
                    Declaration::Type { .. } => continue,
                };
                lines.push(format!("{name:12} {entry:29} in {}", procedure.name));
            }
        }
        lines
    }
}

impl Control for Schemes<'_> {
    fn statement(&mut self, statement: &Statement) {
        self.code.begin("statement …", statement.span);
        match &statement.kind {
            S::Effect(Expression { kind: E::Assign(target, value), .. }) => {
                self.assign(target, value)
            }
            &S::Effect(Expression { kind: E::Call(id, _), .. }) => self.call(id),
            S::Effect(other) => self.code.refuse("an expression as a statement", other.span),
            S::Write(values) => self.write(values),
            S::Return(_) => self.opr(Operation::Return),
            &S::Clear(variable) => {
                self.code.emit(Lit, &[0, 0]);
                self.access(Sto, variable);
            }
            _ => self.control(statement),
        }
        self.code.end();
    }

    fn truth(&mut self, condition: &Expression) {
        self.expression(condition);
        if !condition.is_condition() {
            self.compare_with_zero(Operation::NotEqual);
        }
    }

    fn truth_constant(&mut self, truth: bool) {
        self.code.emit(Lit, &[0, truth.into()]);
    }

    fn jump(&mut self, target: Label) {
        self.code.emit_to(Jmp, &[0], target);
    }

    fn jump_unless(&mut self, condition: &Expression, target: Label) {
        self.expression(condition);
        self.code.emit_to(Jpc, &[0], target);
    }

    fn output(&mut self) -> &mut Code {
        &mut self.code
    }
}
