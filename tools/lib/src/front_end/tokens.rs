//! A source's tokens.

use std::io::{self, Write};

use pl0_compiler::outline::TokenClass;
use pl0_compiler::token_list::Listed;
use pl0_compiler::trace::lecture::Reporter;
use pl0_compiler::{Diagnostic, Source};
use pl0_format::escape;
use pl0_lectures::htw::lexer::Lexer;
use serde_json::json;

use super::format::{Format, label};
use crate::views::position::located;
use crate::wording::noun_for;

pub use pl0_compiler::token_list::tokens;

/// Those of the lecture's automaton, up to its error if it has one.
pub fn of_the_automaton(source: &Source) -> (Vec<Listed>, Option<Box<Diagnostic>>) {
    let (mut lexer, mut tokens) = (Lexer::new(source.text()), Vec::new());
    loop {
        let token = match lexer.next_token(&mut Reporter::new(None)) {
            Ok(token) if !token.is_end_of_source() => token,
            end => return (tokens, end.err()),
        };
        tokens.push(Listed {
            span: token.span,
            class: Some(token.class()),
            value: Some(token.text),
        });
    }
}

pub fn class_name(class: Option<TokenClass>) -> &'static str {
    match class {
        None => "invalid",
        Some(TokenClass::Text) => "string",
        Some(class) => noun_for(class),
    }
}

pub fn write(
    tokens: &[Listed],
    source: &Source,
    format: Format,
    out: &mut dyn Write,
) -> io::Result<()> {
    let (opening, closing) = match format {
        Format::Text => ("", ""),
        Format::Json => ("[\n", "]\n"),
        Format::Dot => ("digraph tokens {\n  rankdir=LR;\n  node [shape=box];\n", "}\n"),
    };
    out.write_all(opening.as_bytes())?;
    for (index, Listed { span, class, value }) in tokens.iter().enumerate() {
        let (text, class_name) = (&source.text()[span.range()], class_name(*class));
        let is_last = index + 1 == tokens.len();
        match format {
            Format::Text => {
                let (line, column) = source.position(span.range().start);
                let is_news =
                    |value: &&String| *value != text || *class == Some(TokenClass::Number);
                let value = value.as_ref().filter(is_news).map(escape).unwrap_or_default();
                let row = format!(
                    "{:<8} {class_name:<8} {:<16} {value}",
                    format!("{line}:{column}"),
                    escape(text)
                );
                writeln!(out, "{}", row.trim_end())?;
            }
            Format::Json => {
                let object = json!({"class": class_name, "text": text, "value": value});
                writeln!(
                    out,
                    "{}{}",
                    located(source, *span, object),
                    if is_last { "" } else { "," }
                )?;
            }
            Format::Dot => {
                writeln!(out, "  {index} [label=\"{class_name}\\n{}\"];", label(text))?;
                if !is_last {
                    writeln!(out, "  {index} -> {};", index + 1)?;
                }
            }
        }
    }
    out.write_all(closing.as_bytes())
}
