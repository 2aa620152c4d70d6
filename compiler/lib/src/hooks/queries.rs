//! What the parser tells and asks besides the hooks. None of this emits code.

use crate::diagnostic::ForeignFeature;
use crate::lexer::Token;
use crate::names::Name;
use crate::operand::Operand;
use crate::{Diagnostic, Span};

/// What a parser must know of a name to choose a rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// A variable, a field or a constant.
    Value,
    Type,
    Class,
    /// A procedure or a function.
    Procedure,
    Module,
    /// Its declaration had an error.
    Unknown,
}

/// Where the parser is. None of these emits code, and only a trace heeds the rules.
pub(crate) trait Progress {
    /// The parser has moved past this token.
    fn accepted(&mut self, token: &Token);
    /// A statement starts here, which the debug information wants to know.
    fn begin_statement(&mut self, span: Span);
    /// The parser starts on a grammar rule, with this token next.
    fn enter_rule(&mut self, _rule: &'static str, _next: Span) {}
    /// The parser is done with the rule that it entered last.
    fn leave_rule(&mut self) {}
}

/// What the parser asks in order to choose a rule.
pub(crate) trait Queries<'s> {
    /// What the name stands for here, if it is declared.
    fn role(&self, name: &'s str) -> Option<Role>;
    /// What `module.name` stands for, if that is exported.
    fn role_in(&self, module: &'s str, name: &str) -> Option<Role>;
    /// Whether the name stands for something that takes an index.
    fn takes_index(&self, name: &'s str) -> bool;
    /// Whether it is a record, or points at one.
    fn has_fields(&self, operand: &Operand) -> bool;
    /// Whether the open procedure is a function.
    fn is_in_function(&self) -> bool;
}

/// The parser's errors and warnings, and what keeps others from following on them.
pub(crate) trait Errors<'s> {
    /// Adds an error or a warning.
    fn report(&mut self, diagnostic: Diagnostic);
    /// Adds an error that needs to be told only once.
    fn report_once(&mut self, feature: ForeignFeature, error: Diagnostic);
    /// Where the latest error is.
    fn last_error(&self) -> Option<Span>;
    /// While muted, nothing is reported, and what is declared counts as damaged.
    fn mute(&mut self, is_muted: bool);
    /// This name stood in text that was skipped or is in doubt, perhaps in its declaration or its
    /// only use.
    fn note_skipped_name(&mut self, name: Name<'s>);
    /// A function has been called in an expression with neither `call` nor parentheses.
    fn note_bare_call(&mut self, name: Name<'s>);
    /// A syntax error has cost a declaration its name, which may turn up as undeclared.
    fn note_lost_declaration(&mut self);
    /// The parser may have paired the wrong block openers and closers, and so put names and
    /// `return`s outside their procedures. Returns whether there was already a sign of that.
    fn suspect_unbalanced_blocks(&mut self) -> bool;
}
