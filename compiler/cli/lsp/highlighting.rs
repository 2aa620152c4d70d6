//! Semantic tokens, so that an editor needs no grammar of its own.

use std::collections::HashMap;
use std::ops::Range;

use lsp_types::{self as lsp, SemanticTokenModifier, SemanticTokenType as Type};
use pl0_compiler::outline::{SymbolKind, TokenClass};

use super::document::{Document, occurrences};

const TYPES: [Type; 10] = [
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
    let mut names = HashMap::new();
    for symbol in &document.outline.symbols {
        for span in occurrences(symbol) {
            let modifiers = u32::from(span == symbol.name)
                | u32::from(symbol.kind == SymbolKind::Constant) << 1;
            names.insert(span.range().start, (type_of_symbol(symbol.kind), modifiers));
        }
    }
    let mut encoder = Encoder { document, data: Vec::new(), line: 1, start: 0, end: 0 };
    for (span, class) in &document.outline.tokens {
        encoder.comments_before(span.range().start);
        let (kind, modifiers) =
            names.remove(&span.range().start).unwrap_or((type_of_token(*class), 0));
        encoder.push(span.range(), &kind, modifiers);
    }
    encoder.comments_before(document.source.text().len());
    lsp::SemanticTokens { result_id: None, data: encoder.data }
}

fn type_of_symbol(kind: SymbolKind) -> Type {
    match kind {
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

/// Each token is placed relative to the one before.
struct Encoder<'d> {
    document: &'d Document,
    data: Vec<lsp::SemanticToken>,
    /// The last token's line and bytes.
    line: usize,
    start: usize,
    end: usize,
}

impl Encoder<'_> {
    /// Whatever is not blank between two tokens is comment. A token cannot span lines.
    fn comments_before(&mut self, next: usize) {
        let mut at = self.end;
        for line in self.document.source.text()[at..next.max(at)].split('\n') {
            let start = at + line.len() - line.trim_start().len();
            if !line.trim().is_empty() {
                self.push(start..start + line.trim().len(), &Type::COMMENT, 0);
            }
            at += line.len() + 1;
        }
    }

    fn push(&mut self, range: Range<usize>, kind: &Type, modifiers: u32) {
        let Document { source, units, .. } = self.document;
        let line = source.line_of(range.start);
        let from = if line == self.line { self.start } else { source.line_range(line).start };
        self.data.push(lsp::SemanticToken {
            delta_line: (line - self.line) as u32,
            delta_start: units.count(&source.text()[from..range.start]),
            length: units.count(&source.text()[range.clone()]),
            token_type: TYPES.iter().position(|known| known == kind).unwrap_or(0) as u32,
            token_modifiers_bitset: modifiers,
        });
        (self.line, self.start, self.end) = (line, range.start, range.end);
    }
}
