//! The lecture's `exptrans` and `cmdtrans`, and its symbol table. The schemes for `if` and `while`
//! are in `shared/control.rs`.

use pl0_compiler::tree::ExpressionKind as E;
use pl0_compiler::tree::StatementKind as S;
use pl0_compiler::tree::{Declaration, Expression, Operator, Shape, Statement, Tree, Type};

use super::instructions::Op::{self, *};
use crate::shared::code::{Code, Label, Translated};
use crate::shared::control::{Control, construct_of, is_final, needs_short_circuit};
use crate::shared::wording::joined;

const HEAP_POINTER: i32 = 0;

struct Schemes<'t> {
    tree: &'t Tree,
    code: Code,
    /// Each variable's first address.
    addresses: Vec<i32>,
    /// The targets of the assignments that are being translated, with the innermost last.
    targets: Vec<Expression>,
    end: Label,
}

pub(crate) fn program(tree: &Tree) -> Translated {
    let (main, mut code) = (&tree.procedures[0], Code::default());
    let (mut addresses, mut first_free) = (vec![0; tree.variables.len()], HEAP_POINTER + 1);
    for &id in &main.variables {
        addresses[id] = first_free;
        first_free += tree.types[tree.variables[id].type_index].cells;
    }
    if let Some(procedure) = tree.procedures.get(1) {
        code.refuse("a function or a procedure", procedure.span);
    }
    let end = code.new_label();
    let mut schemes = Schemes { tree, code, addresses, targets: Vec::new(), end };
    schemes.code.begin("trans(program)", Default::default());
    schemes.statements(&main.body);
    schemes.code.place(end);
    schemes.code.end();
    let entries = main.declarations.iter().filter_map(|declaration| schemes.entry(declaration));
    let environment = vec![format!("st = [{}]", joined(entries, ", "))];
    Translated { code: schemes.code, addresses: schemes.addresses, first_free, environment }
}

impl Schemes<'_> {
    fn cmdtrans(&mut self, statement: &Statement) {
        self.code.begin("cmdtrans(…, st)", statement.span);
        match &statement.kind {
            S::Effect(Expression { kind: E::Assign(target, value), .. }) => {
                self.assign(target, value)
            }
            S::Effect(last) if is_final(last, self.tree) => self.exptrans(last),
            // Z has no instruction that only pops. A jump to the next instruction does.
            S::Effect(other) => {
                let next = self.code.new_label();
                self.jump_unless(other, next);
                self.code.place(next);
            }
            &S::Clear(variable) => {
                if self.tree.types[self.tree.variables[variable].type_index].cells > 1 {
                    self.code.refuse(
                        "an array or a structure that is declared in a loop",
                        statement.span,
                    );
                }
                self.code.emit(Lit, &[0]);
                self.code.emit(Sto, &[self.addresses[variable]]);
            }
            S::Write(values) => {
                for value in values {
                    self.exptrans(value);
                    self.emit(Write);
                }
            }
            S::Return(_) => self.jump(self.end),
            _ => self.control(statement),
        }
        self.code.end();
    }

    fn assign(&mut self, target: &Expression, value: &Expression) {
        if matches!(self.type_of(target).shape, Shape::Array { .. } | Shape::Record(_)) {
            self.code.refuse("an assignment of a whole array or structure", target.span);
        }
        self.targets.push(target.clone());
        match (&target.kind, &value.kind) {
            // p = new int[1];   =   LIT p; LOD 0; STOI; LOD 0; LIT 1; ADD; STO 0
            (_, E::New(cells)) if matches!(cells.kind, E::Number(_)) => {
                self.address(target);
                self.code.emit(Lod, &[HEAP_POINTER]);
                self.emit(Stoi);
                self.advance_heap_pointer(cells);
            }
            // x = e;   =   exptrans(e); STO x
            (&E::Variable(variable), _) => {
                self.exptrans(value);
                self.code.emit(Sto, &[self.addresses[variable]]);
            }
            // a[i] = e;   s.f = e;   *p = e;   =   the address; exptrans(e); STOI
            _ => {
                self.address(target);
                self.exptrans(value);
                self.emit(Stoi);
            }
        }
        self.targets.pop();
    }

    fn exptrans(&mut self, expression: &Expression) {
        self.code.begin("exptrans(…, st)", expression.span);
        match &expression.kind {
            // An array stands for the address of its first element.
            _ if matches!(self.type_of(expression).shape, Shape::Array { .. }) => {
                self.address(expression)
            }
            &E::Number(value) => self.code.emit(Lit, &[value]),
            &E::Truth(truth) => self.truth_constant(truth),
            &E::Variable(variable) => self.code.emit(Lod, &[self.addresses[variable]]),
            E::Index(..) | E::Field(..) | E::Dereference(_) => {
                self.address(expression);
                self.emit(Lodi);
            }
            E::AddressOf(operand) => self.address(operand),
            E::Read => self.emit(Read),
            E::Negate(operand) => self.unary(operand, Neg),
            E::Not(operand) => self.unary(operand, Not),
            E::Odd(operand) => {
                self.exptrans(operand);
                self.with_number(2, Mod);
                self.with_number(0, Ne);
            }
            E::Binary(operator, left, right) if needs_short_circuit(*operator, right) => {
                self.short_circuit(*operator, left, right);
            }
            E::Binary(operator, left, right) => {
                self.exptrans(left);
                self.exptrans(right);
                self.emit(instruction_of(*operator));
            }
            E::Conditional(parts) => {
                let [condition, first, second] = &**parts;
                self.either(condition, |this| this.exptrans(first), |this| this.exptrans(second));
            }
            E::New(cells) => {
                self.code.emit(Lod, &[HEAP_POINTER]);
                self.advance_heap_pointer(cells);
            }
            E::Assign(target, value) if matches!(target.kind, E::Variable(_)) => {
                self.assign(target, value);
                self.exptrans(target);
            }
            // Z cannot copy the address that is on the stack, so it is computed again.
            E::OldValue => match self.targets.last().cloned() {
                Some(target) if !target.has_effect() => self.exptrans(&target),
                _ => self.code.refuse("`+=` or `++` on a target with an effect", expression.span),
            },
            _ => self.code.refuse(construct_of(expression), expression.span),
        }
        self.code.end();
    }

    /// The part that the lecture's schemes for reading and for assigning have in common.
    fn address(&mut self, place: &Expression) {
        match &place.kind {
            &E::Variable(variable) => self.code.emit(Lit, &[self.addresses[variable]]),
            // a[e]   =   LIT start; exptrans(e); AC n; ADD
            E::Index(array, index) => {
                if let Shape::Array { length, .. } = self.type_of(array).shape {
                    self.address(array);
                    self.exptrans(index);
                    self.code.emit(Ac, &[length]);
                } else {
                    self.exptrans(array);
                    self.exptrans(index);
                }
                // The lecture's elements all have one cell.
                if self.type_of(place).cells != 1 {
                    self.with_number(self.type_of(place).cells, Mult);
                }
                self.emit(Add);
            }
            // s.f   =   LIT start; LIT offset; ADD
            E::Field(record, offset) => {
                self.address(record);
                self.with_number(*offset, Add);
            }
            // *p   =   LOD p
            E::Dereference(pointer) => self.exptrans(pointer),
            _ => self.code.refuse(construct_of(place), place.span),
        }
    }

    fn advance_heap_pointer(&mut self, cells: &Expression) {
        if cells.contains(&|kind| matches!(kind, E::New(_))) {
            self.code.refuse("a `new` inside the size of another", cells.span);
        }
        self.code.emit(Lod, &[HEAP_POINTER]);
        self.exptrans(cells);
        self.emit(Add);
        self.code.emit(Sto, &[HEAP_POINTER]);
    }

    /// The declaration's entry in the symbol table.
    fn entry(&self, declaration: &Declaration) -> Option<String> {
        Some(match declaration {
            Declaration::Constant { name, value, .. } => format!("{name}/(const,{value})"),
            Declaration::Type { name, type_index } => {
                let Type { cells, shape, name: spelling } = &self.tree.types[*type_index];
                match shape {
                    Shape::Array { .. } => format!("{name}/(type,array,{cells})"),
                    Shape::Record(fields) => {
                        let fields =
                            fields.iter().map(|field| format!("{},{}", field.name, field.offset));
                        format!("{name}/(type,struct,{},{cells})", joined(fields, ","))
                    }
                    _ => format!("{name}/(type,{spelling},{cells})"),
                }
            }
            &Declaration::Variable(id) => {
                let variable = &self.tree.variables[id];
                let own_type = &self.tree.types[variable.type_index].name;
                format!("{}/(var,{own_type},{})", variable.name, self.addresses[id])
            }
            Declaration::Procedure(_) => return None,
        })
    }

    fn type_of(&self, expression: &Expression) -> &Type {
        &self.tree.types[expression.type_index]
    }

    fn unary(&mut self, operand: &Expression, op: Op) {
        self.exptrans(operand);
        self.emit(op);
    }

    fn with_number(&mut self, number: i32, op: Op) {
        self.code.emit(Lit, &[number]);
        self.emit(op);
    }

    fn emit(&mut self, op: Op) {
        self.code.emit(op, &[]);
    }
}

fn instruction_of(operator: Operator) -> Op {
    match operator {
        Operator::Add => Add,
        Operator::Subtract => Sub,
        Operator::Multiply => Mult,
        Operator::Divide => Div,
        Operator::Remainder => Mod,
        Operator::Equal => Eq,
        Operator::NotEqual => Ne,
        Operator::Less => Lt,
        Operator::LessEqual => Le,
        Operator::Greater => Gt,
        Operator::GreaterEqual => Ge,
        Operator::And | Operator::StrictAnd => And,
        Operator::Or | Operator::StrictOr => Or,
    }
}

impl Control for Schemes<'_> {
    fn statement(&mut self, statement: &Statement) {
        self.cmdtrans(statement);
    }

    fn truth(&mut self, condition: &Expression) {
        self.exptrans(condition);
        if !condition.is_condition() {
            self.with_number(0, Ne);
        }
    }

    fn truth_constant(&mut self, truth: bool) {
        self.code.emit(Lit, &[truth.into()]);
    }

    fn jump(&mut self, target: Label) {
        self.code.emit_to(Jmp, &[], target);
    }

    fn jump_unless(&mut self, condition: &Expression, target: Label) {
        self.exptrans(condition);
        self.code.emit_to(Jmc, &[], target);
    }

    fn output(&mut self) -> &mut Code {
        &mut self.code
    }
}
