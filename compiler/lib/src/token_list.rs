//! All tokens of a source, whatever its syntax. This is no public API.

use std::collections::HashSet;

use crate::lexer::{Flaw, Kind, Lexer, Token};
use crate::outline::{Outline, TokenClass};
use crate::{Language, Source, Span};

#[derive(Debug)]
pub struct Listed {
    pub span: Span,
    /// None if the lexer finds fault with it.
    pub class: Option<TokenClass>,
    /// A number in decimal, a string's characters, or the usual spelling of a keyword or a symbol.
    pub value: Option<String>,
}

/// The lexer alone cannot tell a keyword from a name that hides it, nor always `#` from a comment.
/// The `outline` tells what the parser has made of those.
pub fn tokens(source: &Source, language: Language, outline: &Outline) -> Vec<Listed> {
    let names = names_in(outline);
    let mut accepted = outline.tokens.iter().map(|&(span, _)| span).peekable();
    let (lexer, mut token, mut listed) =
        (Lexer::new(source.text(), language), Token::default(), Vec::new());
    loop {
        // The parser's next token is right. After its last, the lexer goes on alone.
        while accepted.next_if(|span| span.start() < token.span.end()).is_some() {}
        let before = token;
        lexer.advance(&mut token);
        if let Some(next) = accepted.peek()
            && next.start() != token.span.start()
        {
            let is_not_equal = &source.text()[next.range()] == "#";
            token = Token {
                kind: if is_not_equal { Kind::Name } else { Kind::Semicolon },
                can_be_name: is_not_equal,
                ..before
            };
            lexer.advance(&mut token);
        }
        if token.kind == Kind::EndOfFile && token.flaw != Some(Flaw::UnclosedComment) {
            return listed;
        } else if token.can_be_name && names.contains(&token.span.start()) {
            token.kind = Kind::Name;
        }
        listed.push(describe(token, &lexer, &source.text()[token.span.range()]));
    }
}

/// Where each declared name starts, and each use of one.
pub fn names_in(outline: &Outline) -> HashSet<usize> {
    let symbols = outline.symbols.iter();
    let spans = symbols.flat_map(|own| own.uses.iter().chain([&own.name, &own.definition]));
    spans.map(|span| span.start()).collect()
}

fn describe(token: Token, lexer: &Lexer<'_>, text: &str) -> Listed {
    if token.is_malformed() || token.kind == Kind::Stray {
        return Listed { span: token.span, class: None, value: None };
    }
    let value = match token.kind {
        Kind::Name => None,
        Kind::Number => match text.get(..2) {
            Some("0x" | "0X") => u128::from_str_radix(&text[2..], 16).ok(),
            _ => text.parse().ok(),
        }
        .map(|number| number.to_string()),
        Kind::String => lexer.string_value(token).ok(),
        Kind::BitOperator => Some(text.into()),
        kind => Some(lexer.table.spelling(kind).into()),
    };
    Listed { span: token.span, class: TokenClass::of(&token), value }
}
