//! Highlighting, as the protocol's semantic tokens.

use lsp_types::{self as lsp, SemanticTokenModifier, SemanticTokenType as Type};
use pl0_compiler::outline::{SymbolKind, TokenClass};
use pl0_tools::editing::{Highlight, Style};

use super::document::Document;

const TYPES: [Type; 11] = [
    Type::KEYWORD,
    Type::NUMBER,
    Type::STRING,
    Type::OPERATOR,
    Type::COMMENT,
    Type::VARIABLE,
    Type::PARAMETER,
    Type::PROPERTY,
    Type::TYPE,
    Type::FUNCTION,
    Type::NAMESPACE,
];
const MODIFIERS: [SemanticTokenModifier; 2] =
    [SemanticTokenModifier::DECLARATION, SemanticTokenModifier::READONLY];

pub fn capability() -> lsp::SemanticTokensOptions {
    let legend = lsp::SemanticTokensLegend {
        token_types: TYPES.to_vec(),
        token_modifiers: MODIFIERS.to_vec(),
    };
    lsp::SemanticTokensOptions {
        legend,
        full: Some(lsp::SemanticTokensFullOptions::Bool(true)),
        ..Default::default()
    }
}

pub fn tokens(document: &Document) -> lsp::SemanticTokens {
    let (source, units) = (document.source(), document.units);
    // Each token is placed relative to the one before.
    let (mut last_line, mut last_start) = (1, 0);
    let encode = |Highlight { range, style, .. }| {
        let line = source.line_of(range.start);
        let from = if line == last_line { last_start } else { source.line_range(line).start };
        let delta_line = (line - last_line) as u32;
        last_line = line;
        last_start = range.start;
        let (kind, modifiers) = classify(style);
        lsp::SemanticToken {
            delta_line,
            delta_start: units.count(&source.text()[from..range.start]),
            length: units.count(&source.text()[range]),
            token_type: TYPES.iter().position(|known| *known == kind).unwrap_or(0) as u32,
            token_modifiers_bitset: modifiers,
        }
    };
    let data = document.compiled.highlights().into_iter().map(encode).collect();
    lsp::SemanticTokens { result_id: None, data }
}

/// The type, and a bit for each of `MODIFIERS`.
fn classify(style: Style) -> (Type, u32) {
    let read_only = |kind| u32::from(kind == SymbolKind::Constant) << 1;
    match style {
        Style::Declaration(kind) => (type_of_symbol(kind), 1 | read_only(kind)),
        Style::Use(kind) => (type_of_symbol(kind), read_only(kind)),
        Style::Token(class) => (type_of_token(class), 0),
        _ => (Type::COMMENT, 0),
    }
}

fn type_of_symbol(kind: SymbolKind) -> Type {
    match kind {
        SymbolKind::Module => Type::NAMESPACE,
        SymbolKind::Parameter => Type::PARAMETER,
        SymbolKind::Field => Type::PROPERTY,
        SymbolKind::Type => Type::TYPE,
        SymbolKind::Procedure => Type::FUNCTION,
        _ => Type::VARIABLE,
    }
}

fn type_of_token(class: TokenClass) -> Type {
    match class {
        TokenClass::Keyword => Type::KEYWORD,
        TokenClass::Name => Type::VARIABLE,
        TokenClass::Number => Type::NUMBER,
        TokenClass::Text => Type::STRING,
        _ => Type::OPERATOR,
    }
}
