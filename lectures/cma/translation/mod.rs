//! The lecture's `code_L`, `code_R` and `code`. The schemes for `if` and `while` are in
//! `shared/control.rs`.

mod functions;
mod switch;

pub(crate) use functions::program;

use pl0_compiler::tree::ExpressionKind as E;
use pl0_compiler::tree::StatementKind as S;
use pl0_compiler::tree::{Expression, Operator, Shape, Statement, Tree, Type, VariableId};

use super::instructions::Op::{self, *};
use crate::shared::code::{Code, Label};
use crate::shared::control::{Control, construct_of, is_final, needs_short_circuit};

struct Schemes<'t> {
    tree: &'t Tree,
    code: Code,
    /// The address environment ρ: a global's address, or a local's offset from FP.
    rho: Vec<i32>,
    /// By procedure.
    entries: Vec<Label>,
}

impl Schemes<'_> {
    /// Emits code that computes the L-value: the address.
    fn code_l(&mut self, e: &Expression) {
        self.code.begin("code_L (…) ρ", e.span);
        match &e.kind {
            &E::Variable(x) => self.access(x, Loadc, Loadrc),
            // code_L e1[e2]   =   code_R e1; code_R e2; loadc |t|; mul; add
            E::Index(e1, e2) => {
                self.code_r(e1);
                self.code_r(e2);
                self.with_number(self.type_of(e).cells, Mul);
                self.emit(Add);
            }
            // code_L e.c   =   code_L e; loadc (ρ c); add
            E::Field(record, offset) => {
                self.code_l(record);
                self.with_number(*offset, Add);
            }
            // code_L *e   =   code_R e
            E::Dereference(pointer) => self.code_r(pointer),
            _ => self.code.refuse(construct_of(e), e.span),
        }
        self.code.end();
    }

    /// Emits code that computes the R-value.
    fn code_r(&mut self, e: &Expression) {
        self.code.begin("code_R (…) ρ", e.span);
        match &e.kind {
            // An array's R-value is its L-value.
            _ if matches!(self.type_of(e).shape, Shape::Array { .. }) => self.code_l(e),
            &E::Number(q) => self.code.emit(Loadc, &[q]),
            &E::Truth(truth) => self.truth_constant(truth),
            &E::Variable(x) if self.type_of(e).cells == 1 => self.access(x, Loada, Loadr),
            E::Variable(_) | E::Index(..) | E::Field(..) | E::Dereference(_) => {
                self.code_l(e);
                self.load(self.type_of(e).cells);
            }
            E::AddressOf(operand) => self.code_l(operand),
            E::Assign(e1, e2) => self.assign(e1, e2),
            E::New(cells) => self.unary(cells, New),
            E::Negate(operand) => self.unary(operand, Neg),
            E::Not(operand) => self.unary(operand, Not),
            E::Binary(operator, e1, e2) if needs_short_circuit(*operator, e2) => {
                self.short_circuit(*operator, e1, e2);
            }
            E::Binary(operator, e1, e2) => {
                self.code_r(e1);
                self.code_r(e2);
                self.emit(instruction_of(*operator));
            }
            E::Call(function, arguments) => self.call(*function, arguments),
            // The rest is ours.
            E::Conditional(parts) => {
                let [condition, first, second] = &**parts;
                self.either(condition, |this| this.code_r(first), |this| this.code_r(second));
            }
            E::Odd(operand) => {
                self.code_r(operand);
                self.with_number(2, Mod);
                self.with_number(0, Neq);
            }
            // `assign` has just pushed the target's address.
            E::OldValue => {
                self.emit(Dup);
                self.load(1);
            }
            E::Read => self.emit(Read),
        }
        self.code.end();
    }

    /// code_R (e1 = e2)   =   code_R e2; code_L e1; store
    fn assign(&mut self, e1: &Expression, e2: &Expression) {
        let cells = self.type_of(e1).cells;
        if e2.starts_with_old_value() {
            // In `a[i++] += e`, the address must be computed only once. So it waits under the value.
            self.code_l(e1);
            let address = self.code.height;
            self.code_r(e2);
            self.load_operand(address);
            self.emit(Store);
            return self.slide(1);
        }
        self.copy_of(e2, self.type_of(e1));
        match e1.kind {
            E::Variable(x) if cells == 1 => {
                self.access(x, Storea, Storer);
                // The short form stands for a push of the address, and `store`.
                self.code.raise(1);
                self.code.raise(-1);
            }
            _ => {
                self.code_l(e1);
                self.emit_for(Store, cells);
            }
        }
    }

    /// Pushes the value that something of the `wanted` type gets. Unlike C, MiniJava copies arrays.
    fn copy_of(&mut self, e: &Expression, wanted: &Type) {
        match &e.kind {
            _ if !matches!(wanted.shape, Shape::Array { .. }) => self.code_r(e),
            E::Assign(e1, e2) => self.assign(e1, e2),
            _ => {
                self.code_l(e);
                self.load(wanted.cells);
            }
        }
    }

    fn code(&mut self, s: &Statement) {
        self.code.begin("code (…) ρ", s.span);
        match &s.kind {
            S::Effect(e) if is_final(e, self.tree) => self.code_r(e),
            // code (e;)   =   code_R e; pop
            S::Effect(e) => {
                let before = self.code.height;
                self.copy_of(e, self.type_of(e));
                let cells = self.code.height - before;
                self.emit_for(Pop, cells);
                self.code.height = before;
            }
            S::Switch { selector, arms } => self.switch(selector, arms),
            S::Return(value) => self.return_statement(value.as_ref()),
            &S::Clear(x) => self.clear(x),
            S::Write(values) => values.iter().for_each(|value| self.unary(value, Print)),
            _ => self.control(s),
        }
        self.code.end();
    }

    /// Sets a variable to 0. One of several cells gets a loop, whose counter is on the stack.
    fn clear(&mut self, x: VariableId) {
        let cells = self.tree.types[self.tree.variables[x].type_index].cells;
        if cells == 1 {
            self.code.emit(Loadc, &[0]);
            self.access(x, Storea, Storer);
            return self.emit(Pop);
        }
        let again = self.code.new_label();
        self.code.emit(Loadc, &[cells]);
        let counter = self.code.height;
        self.code.place(again);
        self.with_number(1, Sub);
        self.code.emit(Loadc, &[0]);
        self.access(x, Loadc, Loadrc);
        self.load_operand(counter);
        [Add, Store, Pop, Dup, Not].into_iter().for_each(|op| self.emit(op));
        self.code.emit_to(Jumpz, &[], again);
        self.emit(Pop);
    }

    /// Emits the instruction for a `global` variable, or that for a `local` one.
    fn access(&mut self, x: VariableId, global: Op, local: Op) {
        let variable = &self.tree.variables[x];
        if variable.procedure != 0 && variable.procedure != self.code.procedure {
            self.code.refuse("a variable of an enclosing procedure", Default::default());
        }
        self.code.emit(if variable.procedure == 0 { global } else { local }, &[self.rho[x]]);
    }

    /// Pushes a copy of the cell that was on top when the stack had this height.
    fn load_operand(&mut self, height: i32) {
        match self.code.procedure {
            0 => self.code.emit(Loada, &[height - 1]),
            _ => self.code.emit(Loadr, &[height]),
        }
    }

    fn load(&mut self, cells: i32) {
        self.emit_for(Load, cells);
        self.code.raise(cells - 1);
    }

    fn slide(&mut self, cells: i32) {
        self.code.emit(Slide, &[cells]);
        self.code.raise(-cells);
    }

    /// Emits an instruction that acts on this many cells.
    fn emit_for(&mut self, op: Op, cells: i32) {
        if cells == 1 { self.emit(op) } else { self.code.emit(op, &[cells]) }
    }

    fn unary(&mut self, operand: &Expression, op: Op) {
        self.code_r(operand);
        self.emit(op);
    }

    fn with_number(&mut self, number: i32, op: Op) {
        self.code.emit(Loadc, &[number]);
        self.emit(op);
    }

    fn emit(&mut self, op: Op) {
        self.code.emit(op, &[]);
    }
}

impl<'t> Schemes<'t> {
    fn type_of(&self, e: &Expression) -> &'t Type {
        &self.tree.types[e.type_index]
    }
}

fn instruction_of(operator: Operator) -> Op {
    match operator {
        Operator::Add => Add,
        Operator::Subtract => Sub,
        Operator::Multiply => Mul,
        Operator::Divide => Div,
        Operator::Remainder => Mod,
        Operator::Equal => Eq,
        Operator::NotEqual => Neq,
        Operator::Less => Le,
        Operator::LessEqual => Leq,
        Operator::Greater => Gr,
        Operator::GreaterEqual => Geq,
        Operator::And | Operator::StrictAnd => And,
        Operator::Or | Operator::StrictOr => Or,
    }
}

impl Control for Schemes<'_> {
    fn statement(&mut self, statement: &Statement) {
        self.code(statement);
    }

    fn truth(&mut self, condition: &Expression) {
        self.code_r(condition);
        if !condition.is_condition() {
            self.with_number(0, Neq);
        }
    }

    fn truth_constant(&mut self, truth: bool) {
        self.code.emit(Loadc, &[truth.into()]);
    }

    fn jump(&mut self, target: Label) {
        self.code.emit_to(Jump, &[], target);
    }

    fn jump_unless(&mut self, condition: &Expression, target: Label) {
        self.code_r(condition);
        self.code.emit_to(Jumpz, &[], target);
    }

    fn output(&mut self) -> &mut Code {
        &mut self.code
    }
}
