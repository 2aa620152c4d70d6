//! The tree's nodes. A node with an empty span is not in the source: it spells out something that
//! the source implies, such as the scaling in `p + 1`.

#![allow(missing_docs)]

use crate::Span;
use crate::operand::Operator;

/// An index into [`Tree::procedures`]. The main program is 0.
pub type ProcedureId = usize;
/// An index into [`Tree::variables`].
pub type VariableId = usize;
/// An index into [`Tree::types`].
pub type TypeIndex = usize;

#[derive(Debug, Default)]
pub struct Tree {
    pub procedures: Vec<Procedure>,
    pub variables: Vec<Variable>,
    pub types: Vec<Type>,
}

#[derive(Debug, Default)]
pub struct Procedure {
    pub name: String,
    /// Its name in the source.
    pub span: Span,
    pub parent: ProcedureId,
    pub has_result: bool,
    pub parameters: Vec<VariableId>,
    /// In the order of the source. Those of inner blocks are among them.
    pub declarations: Vec<Declaration>,
    /// The declared variables, and then those without a name.
    pub variables: Vec<VariableId>,
    pub body: Vec<Statement>,
    /// Its last token.
    pub end: Span,
}

#[derive(Debug)]
pub enum Declaration {
    Constant { name: String, value: i32, span: Span },
    Type { name: String, type_index: TypeIndex },
    Variable(VariableId),
    Procedure(ProcedureId),
}

#[derive(Debug)]
pub struct Variable {
    /// Empty if it holds a bound of a `for`.
    pub name: String,
    pub span: Span,
    pub type_index: TypeIndex,
    pub procedure: ProcedureId,
}

#[derive(Debug)]
pub struct Type {
    /// As the source would write it.
    pub name: String,
    pub cells: i32,
    pub shape: Shape,
}

#[derive(Debug)]
pub enum Shape {
    Integer,
    /// A `char` or a `boolean`.
    Narrow,
    Pointer,
    Array {
        low: i32,
        length: i32,
        element: TypeIndex,
    },
    Record(Vec<Field>),
}

#[derive(Debug)]
pub struct Field {
    pub name: String,
    pub offset: i32,
    pub type_index: TypeIndex,
}

#[derive(Debug)]
pub struct Statement {
    pub kind: StatementKind,
    pub span: Span,
}

#[derive(Debug)]
pub enum StatementKind {
    /// An assignment, a call, or another expression whose value is dropped. `?x` assigns `Read`.
    Effect(Expression),
    /// Sets a variable that is declared in a loop back to 0.
    Clear(VariableId),
    Write(Vec<Expression>),
    If {
        condition: Expression,
        then: Vec<Statement>,
        otherwise: Option<Vec<Statement>>,
    },
    /// A `while` or a `for`. `continue` leads to the step.
    While {
        condition: Option<Expression>,
        body: Vec<Statement>,
        step: Vec<Statement>,
    },
    /// A `repeat`, or a `do` with its condition negated.
    Repeat {
        body: Vec<Statement>,
        until: Expression,
    },
    Switch {
        selector: Expression,
        arms: Vec<Arm>,
    },
    /// Leaves the innermost loop or switch.
    Break,
    /// Leaves the innermost loop.
    Leave,
    Continue,
    Return(Option<Expression>),
}

/// Without a `break`, an arm continues into the next.
#[derive(Debug)]
pub struct Arm {
    /// The lowest and the highest value that lead here. None for the default.
    pub values: Option<(i32, i32)>,
    pub body: Vec<Statement>,
}

#[derive(Clone, Debug)]
pub struct Expression {
    pub kind: ExpressionKind,
    pub type_index: TypeIndex,
    pub span: Span,
    /// The length of its longest branch.
    pub(super) depth: usize,
}

#[derive(Clone, Debug)]
pub enum ExpressionKind {
    /// A number, or the name of a constant.
    Number(i32),
    Truth(bool),
    Variable(VariableId),
    Negate(Box<Expression>),
    Not(Box<Expression>),
    Odd(Box<Expression>),
    Binary(Operator, Box<Expression>, Box<Expression>),
    /// `condition ? first : second`
    Conditional(Box<[Expression; 3]>),
    /// An array or a pointer, and an index that counts from 0.
    Index(Box<Expression>, Box<Expression>),
    /// A record, and the field's offset. `p->f` is `(*p).f`.
    Field(Box<Expression>, i32),
    Dereference(Box<Expression>),
    AddressOf(Box<Expression>),
    /// The target, and the value. If the value has `OldValue`, that is its leftmost operand.
    Assign(Box<Expression>, Box<Expression>),
    /// In `a[i] += e`: what the target holds before. `x += e` is `x = x + e`.
    OldValue,
    Call(ProcedureId, Vec<Expression>),
    Read,
    /// Allocates this many cells.
    New(Box<Expression>),
}

/// Something in a source that cannot be translated.
#[derive(Clone, Debug)]
pub struct Construct {
    /// With its article, such as "a class".
    pub name: String,
    pub span: Span,
}

impl Construct {
    pub fn new(name: impl Into<String>, span: Span) -> Self {
        Self { name: name.into(), span }
    }
}

impl Expression {
    /// Its direct parts, from left to right.
    pub fn parts(&self) -> Vec<&Expression> {
        use ExpressionKind::*;
        match &self.kind {
            Number(_) | Truth(_) | Variable(_) | OldValue | Read => Vec::new(),
            Negate(e) | Not(e) | Odd(e) | Field(e, _) | Dereference(e) | AddressOf(e) | New(e) => {
                vec![e]
            }
            Binary(_, left, right) | Index(left, right) | Assign(left, right) => vec![left, right],
            Conditional(parts) => parts.iter().collect(),
            Call(_, arguments) => arguments.iter().collect(),
        }
    }

    /// Whether `test` holds for it or for any part of it.
    pub fn contains(&self, test: &impl Fn(&ExpressionKind) -> bool) -> bool {
        test(&self.kind) || self.parts().iter().any(|part| part.contains(test))
    }

    pub fn has_effect(&self) -> bool {
        use ExpressionKind::*;
        self.contains(&|kind| matches!(kind, Assign(..) | Call(..) | Read | New(_)))
    }

    /// Whether it is the value of an assignment such as `a[i] += e`.
    pub fn starts_with_old_value(&self) -> bool {
        match &self.kind {
            ExpressionKind::Binary(_, left, _) => left.starts_with_old_value(),
            other => matches!(other, ExpressionKind::OldValue),
        }
    }

    /// Whether its form shows that it is true or false.
    pub fn is_condition(&self) -> bool {
        use ExpressionKind::*;
        match self.kind {
            Binary(operator, ..) => operator.is_comparison() || operator.is_logical(),
            ref other => matches!(other, Truth(_) | Not(_) | Odd(_)),
        }
    }
}

impl Statement {
    /// The lists of statements directly inside it.
    pub fn parts(&self) -> Vec<&[Statement]> {
        use StatementKind::*;
        match &self.kind {
            If { then, otherwise, .. } => vec![then, otherwise.as_deref().unwrap_or(&[])],
            While { body, step, .. } => vec![body, step],
            Repeat { body, .. } => vec![body],
            Switch { arms, .. } => arms.iter().map(|arm| &arm.body[..]).collect(),
            _ => Vec::new(),
        }
    }

    /// Calls `visit` for each whole expression in it, also in inner statements.
    pub fn each_expression(&self, visit: &mut impl FnMut(&Expression)) {
        use StatementKind::*;
        match &self.kind {
            Effect(e)
            | Return(Some(e))
            | If { condition: e, .. }
            | While { condition: Some(e), .. }
            | Repeat { until: e, .. }
            | Switch { selector: e, .. } => visit(e),
            Write(values) => values.iter().for_each(&mut *visit),
            _ => {}
        }
        for statement in self.parts().into_iter().flatten() {
            statement.each_expression(visit);
        }
    }

    /// Whether `test` holds for it or for any statement inside it.
    pub fn contains(&self, test: &impl Fn(&Statement) -> bool) -> bool {
        test(self) || self.parts().into_iter().flatten().any(|inner| inner.contains(test))
    }
}
