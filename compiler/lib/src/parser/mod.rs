//! The recursive-descent parsers, and the few helpers that carry both.
//!
//! Each grammar rule is a function that bears its name, and calls a hook when it has accepted
//! something. A parser always reaches the end of the source, whatever it meets on the way.

mod extensions;
mod minijava;
mod pl0;
mod recovery;
mod warnings;

use crate::hooks::{Hooks, Literal, Role};
use crate::lexer::{Kind, Lexer, Token};
use crate::names::Name;
use crate::operand::{Call, Operand, Operator};
use crate::type_id::TypeId;
use crate::{Diagnostic, Language, Options, Source, Span};
use recovery::lexical_errors::warn_of_encoding;
use warnings::dangling_else::StrayElse;

/// Parses `source`, calling `hooks`, and gives them back.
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
            Parser::new(source, options, nesting_limit, hooks).run(Parser::<H, pl0::Pl0>::program)
        }
        Language::MiniJava => Parser::new(source, options, nesting_limit, hooks)
            .run(Parser::<H, minijava::MiniJava>::program),
    }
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
    /// How many calls have been read, and assignments and input inside expressions.
    effects: usize,
    /// The last statement that was warned of for its indentation.
    misindented: Span,
    /// The last `else` that may be meant for another `if`, and the last token of its statement.
    last_stray_else: Option<(StrayElse, Span)>,
    /// The last character that is added to something, and is rather no number.
    added_character: Span,
    /// The value that is being read goes to a place that cannot hold a condition.
    is_assigning_number: bool,
    /// The type `string` has been refused, so a text as a value is no further mistake.
    expects_strings: bool,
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
            effects: 0,
            misindented: Span::default(),
            last_stray_else: None,
            added_character: Span::default(),
            is_assigning_number: false,
            expects_strings: false,
            recovery: recovery::State::default(),
            grammar: G::default(),
        };
        parser.advance();
        parser
    }

    fn run(mut self, program: fn(&mut Self)) -> H {
        self.rule("program", program);
        self.hooks
    }
}

impl<'s, H: Hooks<'s>, G> Parser<'s, H, G> {
    /// Accepts the token, and gives its span.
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

    /// The token after the next.
    #[inline(never)]
    fn peek(&self) -> Token {
        let mut next = self.token;
        self.lexer.advance(&mut next);
        next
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

    #[inline]
    fn at(&self, kind: Kind) -> bool {
        self.token.kind == kind
    }

    #[inline]
    fn eat(&mut self, kind: Kind) -> bool {
        let is_there = self.at(kind);
        if is_there {
            self.advance();
        }
        is_there
    }

    #[inline]
    fn expect(&mut self, kind: Kind) {
        if !self.eat(kind) {
            self.recover_missing(kind);
        }
    }

    /// Accepts the `)` or `]` that matches `opener`, and gives the span of the pair.
    #[inline]
    fn close(&mut self, opener: Span, closer: Kind) -> Span {
        if !self.eat(closer) {
            self.recover_unclosed(opener, closer);
        }
        opener.to(self.previous.span)
    }

    #[inline(always)]
    fn text_of(&self, token: Token) -> &'s str {
        &self.text[token.span.range()]
    }

    /// A token's kind where a name could stand too: a declaration hides a contextual keyword.
    #[inline]
    fn kind_of(&self, token: Token) -> Kind {
        let is_contextual = token.can_be_name && token.kind != Kind::Name;
        if is_contextual && self.role_of(token).is_some() { Kind::Name } else { token.kind }
    }

    #[inline]
    fn kind(&self) -> Kind {
        self.kind_of(self.token)
    }

    #[inline]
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
    #[inline]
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

    /// Whether a `-` is next that belongs to its number, which is too large without it.
    #[inline]
    fn at_smallest_integer(&self) -> bool {
        self.at(Kind::Minus) && {
            let next = self.peek();
            next.kind == Kind::Number
                && self.literal(next).magnitude == Some(self.options.word.min().unsigned_abs())
        }
    }

    fn smallest_integer(&mut self) -> Operand {
        let span = self.advance().to(self.advance());
        self.hooks.smallest_integer(span)
    }

    /// Accepts a text, and gives what it stands for.
    fn string(&mut self) -> (String, Span) {
        let value = self.lexer.string_value(self.token).unwrap_or_else(|escape| {
            let error = Diagnostic::error(escape, "this escape means nothing")
                .help(r#"there are `\n`, `\t`, `\\` and `\"`"#);
            self.hooks.report(error);
            String::new()
        });
        self.check_backslash();
        (value, self.advance())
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
            operator = Operator::Add;
        } else {
            self.advance();
        }
        let left = self.hooks.left_operand(operator, left);
        let right = right(self);
        self.hooks.binary(operator, left, right, span)
    }

    fn constant(&mut self, expression: impl FnOnce(&mut Self) -> Operand) -> Option<i64> {
        self.hooks.begin_constant();
        let operand = expression(self);
        self.hooks.end_constant(operand)
    }

    /// The arguments after a name. If the name cannot be called, the `(` may be a mistake of any
    /// kind, so the rest of the statement gets no further error.
    fn call_of(&mut self, name: Name<'s>, expression: fn(&mut Self) -> Operand) -> Operand {
        if self.at(Kind::LeftParen) && self.hooks.takes_index(name.text) {
            self.fail(self.index_in_parentheses());
        }
        let call = self.hooks.begin_call(name);
        if call.procedure.is_none()
            && self.hooks.role(name.text).is_some_and(|role| role != Role::Procedure)
        {
            self.distrust_statement();
        }
        self.arguments(call, expression)
    }

    /// arguments = "(" [ expression { "," expression } ] ")" .
    fn arguments(&mut self, mut call: Call, expression: fn(&mut Self) -> Operand) -> Operand {
        let opener = self.token.span;
        if self.eat(Kind::LeftParen) {
            let mut has_more = !self.at(Kind::RightParen);
            while has_more {
                self.hooks.begin_argument(&mut call);
                let argument = self.rule("argument", |parser| parser.nested(expression));
                self.hooks.end_argument(&mut call, argument);
                has_more = self.eat(Kind::Comma);
            }
            self.close(opener, Kind::RightParen);
        }
        self.effects += 1;
        self.hooks.end_call(call, self.previous.span)
    }

    /// "[" expression "]", and in PL/0 "[" expression { "," expression } "]"
    fn index(&mut self, base: Operand, expression: fn(&mut Self) -> Operand) -> Operand {
        self.rule("index", |parser| {
            let opener = parser.advance();
            let mut base = parser.hooks.begin_index(base);
            let mut index = parser.nested(expression);
            while parser.options.language == Language::Pl0 && parser.eat_comma_in_brackets() {
                let row = parser.hooks.end_index(base, index, index.span);
                base = parser.hooks.begin_index(row);
                index = parser.nested(expression);
            }
            let brackets = parser.close(opener, Kind::RightBracket);
            parser.hooks.end_index(base, index, brackets)
        })
    }

    /// The type of an array with these dimensions, the outermost first: each a count and its brackets.
    fn array_of(&mut self, dimensions: Vec<(Option<i64>, Span)>, element: TypeId) -> TypeId {
        dimensions.into_iter().rev().fold(element, |element, (count, brackets)| {
            self.hooks.array_type(count.map(bounds_of), element, brackets)
        })
    }

    /// "(" rule ")", after a keyword. Gives the rule's result.
    fn in_parentheses<T>(&mut self, rule: impl FnOnce(&mut Self) -> T) -> T {
        let opener = self.token.span;
        self.expect(Kind::LeftParen);
        let result = self.nested(rule);
        self.close(opener, Kind::RightParen);
        result
    }

    /// Accepts a text that is an item of output. A `+` after it is reported, and taken for `,`.
    fn string_item(&mut self) -> (String, Span) {
        let text = self.string();
        if self.at(Kind::Plus) {
            self.fail(self.joined_string(self.token.span));
            self.token.kind = Kind::Comma;
        }
        text
    }
}

/// An array that is declared by its count starts at 0.
fn bounds_of(count: i64) -> (i64, i64) {
    (0, count.saturating_sub(1))
}

/// The comparison that a token stands for.
#[inline]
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
