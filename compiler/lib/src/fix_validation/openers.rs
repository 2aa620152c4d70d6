//! Suspects a missing `begin` or `{` where a closer lines up with a line that opens nothing.

use pl0_format::limits;

use crate::lexer::{Kind, Lexer, Token};
use crate::{Diagnostic, Language, Span};

const MOST_SUSPECTS: usize = 4;

/// A line with tokens on it.
#[derive(Clone, Copy)]
struct Line {
    first: Token,
    last: Token,
    /// The last token after which a body starts with no opener.
    bare_head: Option<Token>,
    opens_block: bool,
}

/// Groups of errors that could explain the one at `error`, each with the fix that would show it.
pub(super) fn suspects(text: &str, language: Language, error: Span) -> Vec<Vec<Diagnostic>> {
    let lexer = Lexer::new(text, language);
    // Each line is indented further than the one before it, and so may govern what follows.
    let mut outer_lines: Vec<Line> = Vec::new();
    let (mut suspects, mut surplus, mut previous) = (Vec::new(), 0, Token::default());
    let mut parentheses = 0;
    for token in lexer.tokens() {
        let is_closer = matches!(token.kind, Kind::End | Kind::RightBrace);
        let is_opener = match token.kind {
            Kind::Begin | Kind::LeftBrace | Kind::Record => true,
            kind => kind == Kind::Case && language == Language::Pl0,
        };
        surplus += i32::from(is_closer) - i32::from(is_opener);
        if let Some(line) = outer_lines.last_mut() {
            let ends_head = match previous.kind {
                Kind::Then | Kind::Do | Kind::Else => true,
                Kind::RightParen => {
                    language == Language::MiniJava
                        && parentheses == 0
                        && token.kind != Kind::Semicolon
                }
                _ => false,
            };
            line.last = previous;
            if ends_head && !is_opener {
                line.bare_head = Some(previous);
            }
            line.opens_block |= is_opener && (!token.starts_line || ends_head);
        }
        if token.starts_line {
            while outer_lines.pop_if(|line| line.first.indent > token.indent).is_some() {}
            let head = outer_lines.last().filter(|line| is_closer && !line.opens_block);
            suspects.extend(head.map(|&line| missing_opener(text, language, line, token)));
            outer_lines.pop_if(|line| line.first.indent == token.indent);
            outer_lines.push(Line {
                first: token,
                last: token,
                bare_head: None,
                opens_block: is_opener,
            });
        }
        parentheses +=
            i32::from(token.kind == Kind::LeftParen) - i32::from(token.kind == Kind::RightParen);
        previous = token;
    }
    if surplus <= 0 {
        return Vec::new();
    }
    // Whoever leaves one out may well leave them all out.
    suspects.sort_by_key(|suspect: &Diagnostic| suspect.span.start());
    suspects.dedup_by_key(|suspect| suspect.span);
    let early = suspects.iter().filter(|suspect| suspect.span.start() <= error.end());
    let mut theories: Vec<_> =
        early.take(MOST_SUSPECTS).map(|suspect| vec![suspect.clone()]).collect();
    if (2..=limits::DIAGNOSTICS).contains(&suspects.len()) {
        theories.insert(if surplus > 1 { 0 } else { theories.len() }, suspects);
    }
    theories
}

fn missing_opener(text: &str, language: Language, head: Line, closer: Token) -> Diagnostic {
    let opener = if language == Language::Pl0 { "begin" } else { "{" };
    let (after, blank) = match head.bare_head {
        Some(keyword) => (keyword, " ".to_owned()),
        None if language == Language::MiniJava => (head.last, " ".to_owned()),
        None => (head.last, format!("\n{}", " ".repeat(closer.indent as usize))),
    };
    let message = format!("a `{opener}` is missing here");
    Diagnostic::error(after.span.after(), message)
        .note(
            closer.span,
            format!("by the indentation, this `{}` closes it", &text[closer.span.range()]),
        )
        .fix(format!("insert `{opener}`"), after.span.after(), blank + opener)
}
