//! Finds the way back inside a statement, and between two.

use crate::hooks::{Hooks, Role};
use crate::lexer::Kind;
use crate::names::Name;
use crate::operand::Operand;
use crate::parser::Parser;
use crate::parser::pl0::Pl0;
use crate::{Diagnostic, Span};

/// What a name that starts a statement may be a misspelling of.
pub(crate) const KEYWORDS: [Kind; 12] = {
    use Kind::*;
    [Begin, If, While, Call, Repeat, For, Case, Return, Read, Write, Writeln, Else]
};

impl<'s, H: Hooks<'s>> Parser<'s, H, Pl0> {
    /// Whether a statement starts here. A name that is more likely the rest of an expression does
    /// not count.
    pub(crate) fn clearly_starts_statement(&self) -> bool {
        let is_clear = self.kind() != Kind::Name
            || self.token.starts_line
            || self.peek().kind == Kind::Assign
            || matches!(self.role_of(self.token), Some(Role::Procedure | Role::Module));
        self.starts_statement() && is_clear
    }

    /// Whether what follows the `,` that is next can only be a statement, or the end of one.
    pub(crate) fn at_comma_before_statement(&self) -> bool {
        use Kind::*;
        let next = self.peek();
        next.starts_line
            && match self.kind_of(next) {
                Name => self.ahead(2).kind == Assign,
                Bang | Question | Begin | End | If | While | Call | For | Repeat | Write
                | Writeln | Read => true,
                _ => false,
            }
    }

    /// Whether a keyword is assigned to, and so was meant as a variable that is not declared.
    pub(crate) fn at_undeclared_target(&self) -> bool {
        use Kind::*;
        self.token.can_be_name
            && !matches!(self.token.kind, Return | Result | Repeat | For | Case | Else)
            && matches!(self.peek().kind, Assign | LeftBracket)
    }

    /// Whether the `do` that is next starts a statement, and is not left over from a broken loop.
    pub(crate) fn may_start_do(&self) -> bool {
        use Kind::*;
        let follows_opener = matches!(
            self.previous.kind,
            EndOfFile | Semicolon | Begin | Repeat | Then | Else | Do | Colon | Otherwise | Equal
        );
        follows_opener || (self.token.starts_line && !self.is_panicking())
    }

    #[cold]
    pub(crate) fn missing_while(&mut self, keyword: Span) -> Operand {
        let error = self.expected("`while`").note(keyword, "to end this `do`");
        self.fail_structure(error.help("its body is one statement: group more with `begin … end`"));
        Operand::unknown(keyword)
    }

    pub(crate) fn at_final_dot(&self) -> bool {
        let is_last = self.grammar.awaited == [Kind::Dot]
            || self.previous.kind == Kind::End
            || self.peek().kind == Kind::EndOfFile;
        matches!(self.token.kind, Kind::Dot | Kind::DotDot) && is_last
    }

    /// Deals with what is neither `;` nor the closer, and returns whether the list goes on.
    #[cold]
    pub(crate) fn recover_between_statements(&mut self, closer: Kind) -> bool {
        let is_main = self.grammar.open_procedures == 0;
        if self.repair_cobegin() || self.repair_named_closer() {
            return !self.at(closer);
        } else if self.at_misspelt_closer(closer) {
            self.replace(closer);
            return false;
        }
        match self.kind() {
            Kind::EndOfFile => return false,
            _ if self.at_final_dot() => return false,
            kind @ (Kind::End | Kind::Until) if self.grammar.awaited.contains(&kind) => {
                return false;
            }
            Kind::End => self.stray_closer("begin"),
            Kind::Until => self.stray_closer("repeat"),
            Kind::Else | Kind::Elif | Kind::Fi => self.stray_closer("if"),
            Kind::Otherwise => self.stray_closer("case"),
            _ if self.at_section() && self.peek().can_be_name && self.token.starts_line => {
                if !is_main && matches!(self.token.kind, Kind::Procedure | Kind::Function) {
                    return false;
                }
                self.misplaced_declarations();
            }
            _ if self.clearly_starts_statement() => self.missing_semicolon(),
            Kind::Comma | Kind::Colon | Kind::Dot if self.peek().starts_line => {
                self.replace(Kind::Semicolon);
                self.advance();
            }
            _ => self.skip_junk(closer),
        }
        true
    }

    fn missing_semicolon(&mut self) {
        // A lone word is no next statement. It more likely stands in for `end` or for the `;`.
        let next = self.peek();
        let is_lone_word = self.ends_statement(next)
            && self.role_of(self.token) != Some(Role::Procedure)
            && !matches!(
                self.kind(),
                Kind::Return | Kind::Skip | Kind::Break | Kind::Continue | Kind::Halt | Kind::Exit
            );
        if is_lone_word || (next.starts_line && !self.token.starts_line) {
            self.fail(self.expected("`;`"));
            self.distrust_blocks();
            self.skip();
        } else {
            self.repair(self.insertion(Kind::Semicolon));
        }
    }

    pub(crate) fn at_misspelt_closer(&self, closer: Kind) -> bool {
        let follows_block = || {
            matches!(
                self.peek().kind,
                Kind::Semicolon | Kind::Dot | Kind::End | Kind::Else | Kind::EndOfFile
            )
        };
        self.misspelt(&[closer]).is_some() && (closer != Kind::End || follows_block())
    }

    fn misplaced_declarations(&mut self) {
        let error =
            Diagnostic::error(self.token.span, "a declaration cannot come between statements");
        self.fail_structure(error.help("move it before the `begin` of its block"));
        self.synchronize();
        self.declarations();
    }

    fn skip_junk(&mut self, closer: Kind) {
        let error = match self.previous.kind {
            Kind::Semicolon
            | Kind::Begin
            | Kind::Then
            | Kind::Do
            | Kind::Else
            | Kind::Repeat
            | Kind::EndOfFile => self.expected("a statement"),
            _ => self.expected(&format!("`;` or `{}`", self.spelling(closer))),
        };
        self.fail(self.with_hint(Diagnostic { span: self.token.span, ..error }));
        // Junk that has a line to itself, or comes before these, stands in for a block's keyword.
        let mut is_keyword = self.token.starts_line;
        loop {
            is_keyword |= matches!(self.token.kind, Kind::Then | Kind::Do | Kind::Of);
            self.skip();
            let ends_junk = matches!(
                self.kind(),
                Kind::Semicolon | Kind::End | Kind::Until | Kind::Else | Kind::EndOfFile
            );
            if ends_junk || self.token.starts_line || self.at(Kind::Begin) || self.at_final_dot() {
                break;
            }
        }
        if is_keyword {
            self.distrust_blocks();
        }
    }

    pub(crate) fn with_hint(&self, error: Diagnostic) -> Diagnostic {
        match self.token.kind {
            Kind::RightParen => error.fix("this `)` closes no `(`", self.token.span, ""),
            Kind::Plus if self.previous.kind == Kind::String => error.help(
                "`+` does not join strings: `writeln(a, b)` prints several items on one line",
            ),
            Kind::NotEqual if self.text_of(self.token) == "#" => error
                .help("after a name or a number `#` means not-equal: start a comment with `//`"),
            _ => error,
        }
    }

    /// Reads on if a procedure's one statement is followed by neither `;` nor a declaration.
    pub(crate) fn recover_body(&mut self) {
        if self.at_named_closer() {
            self.skip_named_closer(self.token.span);
        }
        if self.at(Kind::Semicolon)
            || self.token.starts_line && self.previous.kind == Kind::End && !self.at(Kind::End)
        {
            return;
        }
        if self.previous.kind == Kind::Semicolon
            && !self.at_section()
            && !self.at(Kind::EndOfFile)
            && !self.at_final_dot()
        {
            // Something stands in for `begin`.
            self.statements(Kind::End);
            self.eat(Kind::End);
        } else if self.at(Kind::End) {
            self.stray_closer("begin");
        }
    }

    /// A statement starts with a name that is neither a variable nor a procedure. It may be a
    /// misspelt keyword, and is otherwise reported as a call.
    #[cold]
    pub(crate) fn unknown_statement(&mut self) {
        let closer = self.grammar.awaited.last().copied().unwrap_or(Kind::Dot);
        if self.repair_cobegin() {
            return self.statement();
        } else if self.repair_named_closer() {
            return;
        } else if self.at_misspelt_closer(closer) {
            return self.replace(closer);
        }
        let ends_here = self.ends_statement(self.peek());
        let fits = |&keyword: &Kind| match keyword {
            Kind::Writeln => true,
            Kind::For | Kind::Call => !ends_here && self.peek().kind != Kind::LeftParen,
            _ => !ends_here,
        };
        if let Some(keyword) = self.misspelt(&KEYWORDS).filter(fits) {
            self.replace(keyword);
            return self.statement();
        }
        let is_alone_on_line = self.token.starts_line && self.peek().starts_line;
        self.call_statement();
        if !self.ends_statement(self.token) || is_alone_on_line {
            // The name, which has been reported, may stand in for any keyword.
            self.distrust_blocks();
        }
    }

    /// `x(…)`, where `x` is a variable. The hooks report it.
    #[cold]
    pub(crate) fn report_call_of_variable(&mut self, name: Name<'s>) {
        self.call_of(name, Self::value);
    }

    /// No `:=` follows `lvalue`. Returns whether the assignment goes on all the same.
    #[cold]
    pub(crate) fn recover_assignment_sign(&mut self, lvalue: &Operand) -> bool {
        if self.at(Kind::Equal) && self.at_pair(Kind::Colon) {
            let both = self.token.span.to(self.peek().span);
            self.repair(Diagnostic::error(both, "expected `:=`, found `=:`").fix(
                "write `:=` here",
                both,
                ":=",
            ));
            self.advance();
            self.advance();
        } else if self.at(Kind::Colon) && self.peek().kind == Kind::Equal {
            let both = self.token.span.to(self.peek().span);
            self.repair(self.expected("`:=`").fix("write it without a space", both, ":="));
            self.advance();
            self.advance();
        } else if self.at(Kind::Colon) && !lvalue.is_lvalue {
            // This is a label, and the `case` that it belongs to has been closed too early.
            self.fail_structure(self.expected("`:=`"));
            self.advance();
            self.statement();
            return false;
        } else if self.ends_statement(self.token) {
            self.fail(self.expected("`:=`"));
            self.distrust_blocks();
            return false;
        } else {
            self.recover_missing(Kind::Assign);
        }
        true
    }

    /// No `then` or `do` follows a condition. In `if a b then`, it is rather an operator that is
    /// missing.
    #[cold]
    pub(crate) fn recover_keyword_after_condition(&mut self, keyword: Kind) {
        let may_lack_operator = !self.token.starts_line
            && !self.clearly_starts_statement()
            && self.misspelt(&[keyword]).is_none()
            && !matches!(self.token.kind, Kind::Then | Kind::Do);
        if may_lack_operator {
            let error = self.expected(&format!("an operator or `{}`", self.spelling(keyword)));
            self.fail(self.with_hint(error));
        }
        self.expect(keyword);
    }

    /// Takes a misspelt `else` for one.
    pub(crate) fn repair_else(&mut self) {
        if self.misspelt(&[Kind::Else]).is_some() && self.peek().kind != Kind::Assign {
            self.replace(Kind::Else);
        }
    }

    /// Deals with what stands where an arm of a `case` or its end should. Returns whether an arm
    /// follows, if that is known then.
    #[cold]
    pub(crate) fn recover_between_arms(&mut self, is_separated: bool) -> Option<bool> {
        if self.at(Kind::Semicolon) {
            self.repair(self.expected("a label").guess("remove it", self.token.span, ""));
            return None;
        } else if self.starts_label() && self.token.starts_line {
            self.repair(self.insertion(Kind::Semicolon));
            return Some(true);
        } else if self.starts_statement() && is_separated {
            let help = "an arm has one statement: group more with `begin … end`";
            self.fail_structure(self.expected("a label").help(help));
        } else if !self.recover_between_statements(Kind::End) {
            return Some(false);
        }
        self.statement();
        None
    }
}
