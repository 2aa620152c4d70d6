//! Hooks that pass each call on to the translator, and build a tree from what they see.
//!
//! The hooks come in postfix order. So expressions wait on a stack, as the VM's operands do, and
//! each open statement collects the statements inside it.

use pl0_format::limits;
use rustc_hash::FxHashMap;

use super::nodes::ExpressionKind as E;
use super::nodes::*;
use crate::hooks::{Hook, Hooks, Progress, Wrapper};
use crate::journal::Journal;
use crate::lexer::Token;
use crate::names::{Meaning, Name};
use crate::operand::{Operand, Operator};
use crate::translator::Translator;
use crate::type_id::TypeId;
use crate::{Options, Source, Span, types};

pub(super) struct Recorder<'s> {
    pub(super) translator: Translator<'s>,
    pub(super) source: &'s Source,
    pub(super) tree: Tree,
    /// The first construct for which there is no node. What is recorded after it does not count.
    unsupported: Option<Construct>,
    /// The expressions whose use is not known yet.
    pub(super) expressions: Vec<Expression>,
    /// The open statements and procedures, with the innermost last.
    pub(super) open: Vec<Open>,
    pub(super) procedure: ProcedureId,
    /// By where their declarations start.
    variables: FxHashMap<usize, VariableId>,
    /// How many constant expressions are open. Only their values are recorded.
    pub(super) open_constants: usize,
    /// How many grammar rules are in progress.
    rules: usize,
    statement_start: Span,
    last_token: Span,
}

/// A statement or a procedure whose end has not been read yet.
pub(super) struct Open {
    /// The statement, with the parts that are complete. None for a procedure.
    pub(super) kind: Option<StatementKind>,
    /// The statements of the part that is being read.
    pub(super) statements: Vec<Statement>,
    pub(super) start: Span,
    /// How many grammar rules were in progress at its start.
    pub(super) rules: usize,
}

impl<'s> Recorder<'s> {
    pub(super) fn new(source: &'s Source, options: &'s Options) -> Self {
        let main = Procedure { name: "main".into(), ..Procedure::default() };
        let mut recorder = Self {
            translator: Translator::new(source, options, &[], Journal::default()),
            source,
            tree: Tree { procedures: vec![main], ..Tree::default() },
            unsupported: None,
            expressions: Vec::new(),
            open: Vec::new(),
            procedure: 0,
            variables: FxHashMap::default(),
            open_constants: 0,
            rules: 0,
            statement_start: Span::default(),
            last_token: Span::default(),
        };
        recorder.begin(None);
        recorder
    }

    pub(super) fn finish(mut self) -> Result<Tree, Construct> {
        let types = self.translator.types();
        self.tree.types = types.ids().map(|id| type_node(types, id)).collect();
        self.unsupported.map_or(Ok(self.tree), Err)
    }

    pub(super) fn refuse(&mut self, construct: &str, span: Span) {
        if self.open_constants == 0 {
            self.unsupported.get_or_insert_with(|| Construct::new(construct, span));
        }
    }

    pub(super) fn shape_of(&self, type_id: TypeId) -> types::Shape {
        self.translator.types()[type_id].shape
    }

    pub(super) fn cells_of(&self, type_id: TypeId) -> i32 {
        self.translator.types()[type_id].words as i32
    }

    pub(super) fn declare(&mut self, declaration: Declaration) {
        self.tree.procedures[self.procedure].declarations.push(declaration);
    }

    pub(super) fn add_variable(&mut self, name: Name<'_>, type_id: TypeId) -> VariableId {
        let id = self.tree.variables.len();
        self.tree.variables.push(Variable {
            name: name.text.into(),
            span: name.span,
            type_index: type_id.index(),
            procedure: self.procedure,
        });
        if !name.text.is_empty() {
            self.variables.insert(name.span.start(), id);
        }
        id
    }

    pub(super) fn variable_of(&self, operand: &Operand) -> Option<VariableId> {
        self.variables.get(&operand.declaration.start()).copied()
    }

    /// Pushes the expression that `operand` describes, and returns `operand`.
    pub(super) fn push(&mut self, kind: ExpressionKind, operand: Operand) -> Operand {
        let mut expression = node(kind, operand.type_id, operand.span);
        if self.open.len() + expression.depth > limits::TREE_DEPTH {
            self.refuse_depth(operand.span);
            expression = number(0);
        }
        if self.open_constants == 0 {
            self.expressions.push(expression);
        }
        operand
    }

    /// The stack can be empty only in a part of the source that is not recorded.
    pub(super) fn pop(&mut self) -> Box<Expression> {
        let top = if self.open_constants == 0 { self.expressions.pop() } else { None };
        Box::new(top.unwrap_or(number(0)))
    }

    /// Pops a value for something of type `wanted`, which may keep only a part of it.
    pub(super) fn pop_as(&mut self, wanted: TypeId) -> Box<Expression> {
        let value = *self.pop();
        Box::new(match wanted {
            _ if value.type_index == wanted.index() => value,
            TypeId::BOOLEAN if !value.is_condition() => {
                binary(Operator::NotEqual, value, number(0))
            }
            TypeId::CHAR => {
                let remainder = binary(Operator::Remainder, value, number(256));
                let positive = binary(Operator::Add, remainder, number(256));
                binary(Operator::Remainder, positive, number(256))
            }
            _ => value,
        })
    }

    /// Adds a statement that ends with the last token.
    pub(super) fn add(&mut self, kind: StatementKind) {
        self.add_at(kind, self.statement_start.to(self.last_token));
    }

    pub(super) fn add_at(&mut self, kind: StatementKind, span: Span) {
        if self.unsupported.is_none() {
            self.innermost().statements.push(Statement { kind, span });
        }
    }

    pub(super) fn begin(&mut self, kind: Option<StatementKind>) {
        let (start, rules) = (self.statement_start, self.rules);
        self.open.push(Open { kind, statements: Vec::new(), start, rules });
        if self.open.len() > limits::TREE_DEPTH {
            self.refuse_depth(start);
        }
    }

    pub(super) fn innermost(&mut self) -> &mut Open {
        self.open.last_mut().expect("the main program is open")
    }

    /// Whether the innermost open statement was begun by the grammar rule that is in progress.
    pub(super) fn is_in_own_rule(&mut self) -> bool {
        self.innermost().rules == self.rules
    }

    /// Moves the statements that have been read into their part of the innermost open statement.
    pub(super) fn end_part(&mut self) {
        let open = self.innermost();
        let statements = std::mem::take(&mut open.statements);
        match &mut open.kind {
            Some(StatementKind::If { then, otherwise, .. }) => {
                *otherwise.as_mut().unwrap_or(then) = statements;
            }
            Some(StatementKind::While { body, .. }) => *body = statements,
            // What stands before the first label never runs.
            Some(StatementKind::Switch { arms, .. }) if !arms.is_empty() => {
                let last = arms.len() - 1;
                arms[last].body = statements;
            }
            _ => {}
        }
    }

    /// Completes the innermost open statement.
    pub(super) fn end(&mut self) {
        self.end_part();
        if let Some(Open { kind: Some(kind), start, .. }) = self.open.pop() {
            self.add_at(kind, start.to(self.last_token));
        }
    }

    fn refuse_depth(&mut self, span: Span) {
        let limit = limits::TREE_DEPTH;
        self.refuse(&format!("a phrase that is more than {limit} levels deep"), span);
    }
}

pub(super) fn node(kind: ExpressionKind, type_id: TypeId, span: Span) -> Expression {
    let mut expression = Expression { kind, type_index: type_id.index(), span, depth: 0 };
    expression.depth = 1 + expression.parts().iter().map(|part| part.depth).max().unwrap_or(0);
    expression
}

/// An integer expression that the source only implies.
pub(super) fn implied(kind: ExpressionKind) -> Expression {
    node(kind, TypeId::INTEGER, Span::default())
}

pub(super) fn number(value: i32) -> Expression {
    implied(E::Number(value))
}

pub(super) fn binary(operator: Operator, left: Expression, right: Expression) -> Expression {
    implied(E::Binary(operator, Box::new(left), Box::new(right)))
}

fn type_node(types: &types::Types<'_>, id: TypeId) -> Type {
    let shape = match types[id].shape {
        types::Shape::Array { low, high, element } => {
            let length = (high - low + 1) as i32;
            Shape::Array { low: low as i32, length, element: element.index() }
        }
        types::Shape::Record(record) => {
            let members = types.records[record].members.entries().iter();
            let fields = members.filter_map(|member| match member.meaning {
                Meaning::Field { offset, type_id } => Some(Field {
                    name: member.name.text.into(),
                    offset: cell_of(offset),
                    type_index: type_id.index(),
                }),
                _ => None,
            });
            Shape::Record(fields.collect())
        }
        _ if types.is_pointer(id) => Shape::Pointer,
        _ if id == TypeId::CHAR || id == TypeId::BOOLEAN => Shape::Narrow,
        _ => Shape::Integer,
    };
    Type { name: types.spell(id), cells: types[id].words as i32, shape }
}

/// The lectures' machines count in cells of 32 bits, where `.cl0` counts in bytes.
pub(super) fn cell_of(offset: usize) -> i32 {
    (offset / size_of::<i32>()) as i32
}

impl<'s> Hooks<'s> for Recorder<'s> {}

impl<'s> Wrapper<'s> for Recorder<'s> {
    type Inner = Translator<'s>;

    fn inner(&self) -> &Translator<'s> {
        &self.translator
    }

    fn inner_mut(&mut self) -> &mut Translator<'s> {
        &mut self.translator
    }

    /// Sees the hooks that record nothing. A new hook is refused until it is named here.
    fn around<R>(&mut self, hook: &'static Hook, call: impl FnOnce(&mut Translator<'s>) -> R) -> R {
        let construct = match hook.name {
            "parenthesize" | "left_operand" | "begin_index" | "begin_call" | "begin_argument"
            | "use_call" | "begin_standard" | "begin_block" | "end_block" | "declare_forward"
            | "begin_types" | "end_types" | "named_type" | "pointer_type" | "pointer_to_name"
            | "array_type" | "tagged_type" | "begin_record" | "declare_field" | "end_record"
            | "begin_for" | "for_first" | "begin_step" | "begin_until" | "begin_case" => {
                return call(&mut self.translator);
            }
            "begin_class" => "a class",
            "put_text" | "write_text" | "put_bytes" | "put_array" => "a string",
            "read_byte" | "put_byte" | "skip_line" => "input or output of single bytes",
            "begin_field" | "write_text_field" => "output in a field",
            "put_digits" => "output without a line end",
            "own_result" | "function_result" => "an assignment to a function's result",
            _ => "this construct",
        };
        self.refuse(construct, self.last_token);
        call(&mut self.translator)
    }
}

impl Progress for Recorder<'_> {
    fn accepted(&mut self, token: &Token) {
        self.last_token = token.span;
        self.translator.accepted(token);
    }

    fn begin_statement(&mut self, span: Span) {
        self.statement_start = span;
        self.translator.begin_statement(span);
    }

    fn enter_rule(&mut self, _rule: &'static str, _next: Span) {
        self.rules += 1;
    }

    fn leave_rule(&mut self) {
        self.rules -= 1;
    }
}
