//! The recursive-descent parsers, and the few helpers that carry both.
//!
//! Each grammar rule is a function that bears its name, and calls a hook when it has accepted
//! something. A parser always reaches the end of the source, whatever it meets on the way.

mod extensions;
mod minijava;
mod pl0;
mod recovery;
mod warnings;

use pl0_format::limits;

use crate::hooks::{Hooks, Literal, Role};
use crate::lexer::{Kind, Lexer, Token};
use crate::names::Name;
use crate::operand::{Operand, Operator};
use crate::{Diagnostic, Language, Options, Source, Span};
use minijava::MiniJava;
use pl0::Pl0;
use recovery::lexical_errors::warn_of_encoding;

/// Parses `source`, calling `hooks`, and returns them back.
pub(crate) fn parse<'s, H: Hooks<'s>>(
    source: &'s Source,
    options: &'s Options,
    nesting_limit: usize,
    mut hooks: H,
) -> H {
    if let Some(refusal) = source.refusal() {
        hooks.report(Diagnostic::error(Span::default(), refusal));
        return hooks;
    }
    if let Some(warning) = warn_of_encoding(source, options.language) {
        hooks.report(warning);
    }
    match options.language {
        Language::Pl0 => {
            let mut parser = Parser::<H, Pl0>::new(source, options, nesting_limit, hooks);
            parser.rule("program", |parser| parser.program());
            parser.hooks
        }
        Language::MiniJava => {
            let mut parser = Parser::<H, MiniJava>::new(source, options, nesting_limit, hooks);
            parser.rule("program", |parser| parser.program());
            parser.hooks
        }
    }
}

/// Parses only what a source says before its declarations: its name and its imports.
pub(crate) fn parse_heading<'s, H: Hooks<'s>>(
    source: &'s Source,
    options: &'s Options,
    hooks: H,
) -> H {
    if options.language != Language::Pl0 {
        return hooks;
    }
    let mut parser = Parser::<H, Pl0>::new(source, options, limits::NESTING_WITHOUT_THREAD, hooks);
    parser.heading();
    parser.hooks
}

/// A grammar rule's name, and its function.
type NamedRule<P> = (&'static str, fn(&mut P));

/// What is worth remembering of the last token.
#[derive(Clone, Copy, Default)]
struct Accepted {
    kind: Kind,
    span: Span,
    starts_line: bool,
}

/// `G` picks the grammar, and holds what only that grammar must remember.
struct Parser<'s, H, G> {
    hooks: H,
    text: &'s str,
    options: &'s Options,
    lexer: Lexer<'s>,
    /// The next token, not yet accepted.
    token: Token,
    previous: Accepted,
    nesting: usize,
    nesting_limit: usize,
    /// The value that is being read cannot be a condition. See `extensions/hash_sign.rs`.
    is_assigning_number: bool,
    warnings: warnings::State,
    recovery: recovery::State,
    grammar: G,
}

impl<'s, H: Hooks<'s>, G: Default> Parser<'s, H, G> {
    fn new(source: &'s Source, options: &'s Options, nesting_limit: usize, hooks: H) -> Self {
        let mut parser = Self {
            hooks,
            text: source.text(),
            options,
            lexer: Lexer::new(source.text(), options.language),
            token: Token::default(),
            previous: Accepted::default(),
            nesting: 0,
            nesting_limit,
            is_assigning_number: false,
            warnings: warnings::State::default(),
            recovery: recovery::State::default(),
            grammar: G::default(),
        };
        parser.advance();
        parser
    }
}

impl<'s, H: Hooks<'s>, G> Parser<'s, H, G> {
    /// Accepts the token, and returns its span.
    #[inline(never)]
    fn advance(&mut self) -> Span {
        self.hooks.accepted(&self.token);
        self.previous = Accepted {
            kind: self.token.kind,
            span: self.token.span,
            starts_line: self.token.starts_line,
        };
        self.lexer.advance(&mut self.token);
        if self.token.flaw.is_some() || self.token.kind == Kind::Stray {
            self.report_flaws();
        }
        self.previous.span
    }

    /// Accepts a keyword that is no operand, so that a `#` after it starts a comment.
    fn keyword(&mut self) -> Span {
        self.token.can_be_name = false;
        self.advance()
    }

    /// The token after the next one.
    fn peek(&self) -> Token {
        self.ahead(1)
    }

    /// The token that comes `distance` tokens after the next one.
    fn ahead(&self, distance: usize) -> Token {
        let mut token = self.token;
        for _ in 0..distance {
            self.lexer.advance(&mut token);
        }
        token
    }

    /// The next token and those after it, for ever.
    fn tokens(&self) -> impl Iterator<Item = Token> + use<'s, H, G> {
        std::iter::once(self.token).chain(self.upcoming())
    }

    /// The same, without the next.
    fn upcoming(&self) -> impl Iterator<Item = Token> + use<'s, H, G> {
        let (lexer, mut token) = (self.lexer, self.token);
        std::iter::repeat_with(move || {
            lexer.advance(&mut token);
            token
        })
    }

    fn at(&self, kind: Kind) -> bool {
        self.token.kind == kind
    }

    fn eat(&mut self, kind: Kind) -> bool {
        let is_there = self.at(kind);
        if is_there {
            self.advance();
        }
        is_there
    }

    /// Whether a name is next, and one of `signs` after it.
    fn at_name_before(&self, signs: &[Kind]) -> bool {
        self.token.can_be_name && signs.contains(&self.peek().kind)
    }

    fn expect(&mut self, kind: Kind) {
        if !self.eat(kind) {
            self.recover_missing(kind);
        }
    }

    /// Accepts the `)` or `]` that matches `opener`, and returns the span of the pair.
    fn close(&mut self, opener: Span, closer: Kind) -> Span {
        if !self.eat(closer) {
            self.recover_unclosed(opener, closer);
        }
        opener.to(self.previous.span)
    }

    /// Accepts the `end` or `}` of the block that starts with `opener`. Returns whether it was there.
    fn close_block(&mut self, opener: Token, closer: Kind) -> bool {
        if !self.at(closer) {
            self.unclosed_block(opener, closer);
            return false;
        }
        self.note_alignment(opener);
        self.advance();
        true
    }

    #[inline(always)]
    fn text_of(&self, token: Token) -> &'s str {
        &self.text[token.span.range()]
    }

    /// A token's kind where a name could stand too: a declaration hides a contextual keyword.
    fn kind_of(&self, token: Token) -> Kind {
        let is_contextual = token.can_be_name && token.kind != Kind::Name;
        if is_contextual && self.role_of(token).is_some() { Kind::Name } else { token.kind }
    }

    fn kind(&self) -> Kind {
        self.kind_of(self.token)
    }

    fn role_of(&self, token: Token) -> Option<Role> {
        if token.can_be_name { self.hooks.role(self.text_of(token)) } else { None }
    }

    fn is_undeclared(&self, token: Token) -> bool {
        token.kind == Kind::Name && self.role_of(token).is_none()
    }

    #[inline(always)]
    fn name(&mut self) -> Name<'s> {
        if !self.token.can_be_name && !self.recover_name() {
            return Name { text: "", span: self.previous.span };
        }
        Name { text: self.text_of(self.token), span: self.advance() }
    }

    /// A name that is being declared.
    fn new_name(&mut self) -> Name<'s> {
        if !self.token.can_be_name {
            self.hooks.note_lost_declaration();
        }
        let name = self.name();
        self.skip_doubled_name(name);
        name
    }

    /// The grammar rule of this name starts. Only a trace makes anything of that.
    #[inline(always)]
    fn enter(&mut self, rule: &'static str) {
        self.hooks.enter_rule(rule, self.token.span);
    }

    /// The rule that was entered last ends, with this result.
    #[inline(always)]
    fn leave<T>(&mut self, result: T) -> T {
        self.hooks.leave_rule();
        result
    }

    /// Enters a rule, parses it, and leaves it.
    #[inline(always)]
    fn rule<T>(&mut self, name: &'static str, parse: impl FnOnce(&mut Self) -> T) -> T {
        self.enter(name);
        let result = parse(self);
        self.leave(result)
    }

    /// Runs a rule that can lead back to itself. Past the limit, the rest of the source is skipped.
    fn nested<T>(&mut self, rule: impl FnOnce(&mut Self) -> T) -> T {
        self.nesting += 1;
        if self.nesting > self.nesting_limit {
            self.give_up_nesting();
        }
        let result = rule(self);
        self.nesting -= 1;
        result
    }

    #[inline(always)]
    fn literal(&self, token: Token) -> Literal {
        let text = self.text_of(token);
        match text.as_bytes() {
            _ if token.is_malformed() => Literal { magnitude: Some(1), is_hex: false },
            [b'0', b'x' | b'X', ..] => {
                Literal { magnitude: u64::from_str_radix(&text[2..], 16).ok(), is_hex: true }
            }
            digits => {
                let append = |value: u64, digit: &u8| {
                    value.checked_mul(10)?.checked_add((digit - b'0').into())
                };
                Literal { magnitude: digits.iter().try_fold(0, append), is_hex: false }
            }
        }
    }

    #[inline(always)]
    fn number(&mut self) -> Operand {
        let literal = self.literal(self.token);
        let span = self.advance();
        self.hooks.number(literal, span)
    }

    /// Accepts the operator that is next and its right operand.
    #[inline(always)]
    fn operation(
        &mut self,
        mut operator: Operator,
        left: Operand,
        right: impl FnOnce(&mut Self) -> Operand,
    ) -> Operand {
        let span = self.token.span;
        if self.at_smallest_integer() {
            // The `-` belongs to the number, which does not fit a word without it.
            operator = Operator::Add;
        } else {
            self.advance();
        }
        let left = self.hooks.left_operand(operator, left);
        let right = right(self);
        self.hooks.binary(operator, left, right, span)
    }

    /// The call of `name`, which has been accepted. `expression` is the rule for an argument.
    fn call_of(&mut self, name: Name<'s>, expression: fn(&mut Self) -> Operand) -> Operand {
        self.report_index_in_parentheses(name);
        let mut call = self.hooks.begin_call(name);
        if call.procedure.is_none() {
            self.recover_callee(name);
        }
        self.arguments(&mut call, expression);
        self.hooks.end_call(call, self.previous.span)
    }
}

/// The comparison that a token stands for.
fn relation(kind: Kind) -> Option<Operator> {
    Some(match kind {
        Kind::Equal => Operator::Equal,
        Kind::NotEqual => Operator::NotEqual,
        Kind::Less => Operator::Less,
        Kind::LessEqual => Operator::LessEqual,
        Kind::Greater => Operator::Greater,
        Kind::GreaterEqual => Operator::GreaterEqual,
        _ => return None,
    })
}
