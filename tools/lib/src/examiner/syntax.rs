//! The tokens and the grammar rules of a program, as the compiler's events tell them. The examiner
//! has no parser of its own.

use std::ops::Range;

use pl0_compiler::outline::TokenClass;
use pl0_compiler::trace::Action;
use pl0_compiler::{Options, Source, compile_observed};

pub(super) struct Syntax<'p> {
    pub(super) program: &'p str,
    /// The bytes of each.
    pub(super) tokens: Vec<(Range<usize>, TokenClass)>,
    /// Each comes before those inside it.
    pub(super) rules: Vec<Rule>,
    /// The names in the order of their declarations.
    pub(super) declared: Vec<String>,
}

#[derive(Default)]
pub(super) struct Rule {
    pub(super) name: &'static str,
    /// The indexes of all its tokens, and of those that no rule inside it has read.
    pub(super) tokens: Range<usize>,
    pub(super) own_tokens: Vec<usize>,
    /// The indexes of the rules directly inside it.
    pub(super) children: Vec<usize>,
}

impl<'p> Syntax<'p> {
    /// Its lines must end in `\n` alone, since the compiler counts bytes so.
    pub(super) fn of(program: &'p str) -> Self {
        let mut syntax =
            Self { program, tokens: Vec::new(), rules: Vec::new(), declared: Vec::new() };
        let mut open: Vec<usize> = Vec::new();
        compile_observed(&Source::new("", program), &Options::default(), &mut |event| {
            let (next_token, next_rule) = (syntax.tokens.len(), syntax.rules.len());
            let innermost = open.last().map(|&index| &mut syntax.rules[index]);
            match event.action {
                Action::Token(class) => {
                    innermost.into_iter().for_each(|rule| rule.own_tokens.push(next_token));
                    syntax.tokens.push((event.span.range(), class));
                }
                Action::EnterRule(name) => {
                    innermost.into_iter().for_each(|rule| rule.children.push(next_rule));
                    let tokens = next_token..next_token;
                    syntax.rules.push(Rule { name, tokens, ..Rule::default() });
                    open.push(next_rule);
                }
                Action::LeaveRule(_) => {
                    innermost.into_iter().for_each(|rule| rule.tokens.end = next_token);
                    open.pop();
                }
                Action::PushName { name, .. } => syntax.declared.push(name),
                _ => {}
            }
        });
        syntax
    }

    /// Empty past the last token.
    pub(super) fn text(&self, token: usize) -> &'p str {
        self.tokens.get(token).map_or("", |(bytes, _)| &self.program[bytes.clone()])
    }

    /// The bytes from the first of these tokens to the last.
    pub(super) fn bytes(&self, tokens: Range<usize>) -> Range<usize> {
        self.tokens[tokens.start].0.start..self.tokens[tokens.end - 1].0.end
    }

    /// The rules inside this one, at any depth.
    pub(super) fn inside(&self, rule: usize) -> impl Iterator<Item = &Rule> {
        let end = self.rules[rule].tokens.end;
        self.rules[rule + 1..].iter().take_while(move |inner| inner.tokens.start < end)
    }
}
