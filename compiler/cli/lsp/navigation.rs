//! Hover, definition, references, symbols and completion, in the protocol's terms.

use lsp_types::{self as lsp, CompletionItem, CompletionItemKind};
use pl0_compiler::outline::{Symbol, SymbolKind};
use pl0_tools::editing::{Completion, occurrences};

use super::document::Document;

pub fn hover(document: &Document, offset: usize) -> Option<lsp::Hover> {
    let (symbol, name) = document.compiled.symbol_at(offset)?;
    let value = format!("```\n{}\n```\n{}", symbol.signature, symbol.placement);
    let contents =
        lsp::HoverContents::Markup(lsp::MarkupContent { kind: lsp::MarkupKind::Markdown, value });
    Some(lsp::Hover { contents, range: Some(document.range(name)) })
}

pub fn definition(document: &Document, offset: usize) -> Option<lsp::GotoDefinitionResponse> {
    document.compiled.symbol_at(offset).map(|(symbol, _)| document.location(symbol.name).into())
}

pub fn references(
    document: &Document,
    offset: usize,
    with_declaration: bool,
) -> Option<Vec<lsp::Location>> {
    let (symbol, _) = document.compiled.symbol_at(offset)?;
    Some(
        occurrences(symbol)
            .skip(usize::from(!with_declaration))
            .map(|span| document.location(span))
            .collect(),
    )
}

pub fn symbols(document: &Document) -> Vec<lsp::DocumentSymbol> {
    let symbols = document.compiled.symbols();
    // The last list is the program's own. Children come after their parent, so going backwards
    // completes each list before it is needed.
    let mut children = vec![Vec::new(); symbols.len() + 1];
    for (index, symbol) in symbols
        .iter()
        .enumerate()
        .rev()
        .filter(|(_, symbol)| !document.compiled.text(symbol.name).is_empty())
    {
        children[index].reverse();
        #[expect(deprecated, reason = "the field `deprecated` must be given")]
        let described = lsp::DocumentSymbol {
            name: document.compiled.text(symbol.name).to_owned(),
            detail: Some(symbol.signature.clone()),
            kind: kinds(symbol).0,
            tags: None,
            deprecated: None,
            range: document.range(symbol.extent),
            selection_range: document.range(symbol.name),
            children: Some(std::mem::take(&mut children[index])),
        };
        children[symbol.parent.unwrap_or(symbols.len())].push(described);
    }
    children.pop().unwrap_or_default().into_iter().rev().collect()
}

pub fn completions(document: &Document, offset: usize) -> Vec<CompletionItem> {
    let item = |Completion { word, symbol, .. }| CompletionItem {
        label: word.into(),
        kind: Some(symbol.map_or(CompletionItemKind::KEYWORD, |symbol| kinds(symbol).1)),
        detail: symbol.map(|symbol| symbol.signature.clone()),
        ..Default::default()
    };
    document.compiled.completions(offset).into_iter().map(item).collect()
}

fn kinds(symbol: &Symbol) -> (lsp::SymbolKind, CompletionItemKind) {
    match symbol.kind {
        SymbolKind::Constant => (lsp::SymbolKind::CONSTANT, CompletionItemKind::CONSTANT),
        SymbolKind::Field => (lsp::SymbolKind::FIELD, CompletionItemKind::FIELD),
        SymbolKind::Type => (lsp::SymbolKind::STRUCT, CompletionItemKind::STRUCT),
        SymbolKind::Procedure => (lsp::SymbolKind::FUNCTION, CompletionItemKind::FUNCTION),
        _ => (lsp::SymbolKind::VARIABLE, CompletionItemKind::VARIABLE),
    }
}
