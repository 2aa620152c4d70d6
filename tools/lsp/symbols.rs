//! The declarations of a text, and the names to complete, in the protocol's terms.
#![expect(deprecated, reason = "the field `deprecated` must be given")]

use lsp_types::{self as lsp, CompletionItem, CompletionItemKind};
use pl0_compiler::outline::{Symbol, SymbolKind};
use pl0_tools::editing::Completion;

use super::capabilities::Capabilities;
use super::document::Document;

/// Deeper symbols are listed at this depth, since JSON is written and read by recursion.
const DEEPEST: usize = 32;

pub fn all(document: &Document, editor: &Capabilities) -> lsp::DocumentSymbolResponse {
    if editor.nested_symbols {
        tree(document, editor).into()
    } else {
        list(document, editor).into()
    }
}

fn list(document: &Document, editor: &Capabilities) -> Vec<lsp::SymbolInformation> {
    let symbols = document.compiled.symbols();
    let name_of = |symbol: &Symbol| document.compiled.text(symbol.name).to_owned();
    let describe = |symbol: &Symbol| lsp::SymbolInformation {
        name: name_of(symbol),
        kind: symbol_kind(symbol.kind, editor),
        tags: None,
        deprecated: None,
        location: document.location(symbol.extent),
        container_name: symbol.parent.map(|parent| name_of(&symbols[parent])),
    };
    symbols.iter().map(describe).filter(|described| !described.name.is_empty()).collect()
}

fn tree(document: &Document, editor: &Capabilities) -> Vec<lsp::DocumentSymbol> {
    let symbols = document.compiled.symbols();
    // For each symbol, its depth and the list that it goes in. The last list is the program's own.
    let mut slots: Vec<(usize, usize)> = Vec::new();
    for symbol in symbols {
        slots.push(match symbol.parent.map(|parent| (parent, slots[parent])) {
            None => (1, symbols.len()),
            Some((_, (DEEPEST, list))) => (DEEPEST, list),
            Some((parent, (depth, _))) => (depth + 1, parent),
        });
    }
    // Children come after their parent, so going backwards completes each list before it is needed.
    let mut children = vec![Vec::new(); symbols.len() + 1];
    for (index, symbol) in
        symbols.iter().enumerate().rev().filter(|(_, symbol)| !symbol.name.range().is_empty())
    {
        children[index].reverse();
        let described = lsp::DocumentSymbol {
            name: document.compiled.text(symbol.name).to_owned(),
            detail: Some(symbol.signature.clone()),
            kind: symbol_kind(symbol.kind, editor),
            tags: None,
            deprecated: None,
            range: document.range(symbol.extent),
            selection_range: document.range(symbol.name),
            children: Some(std::mem::take(&mut children[index])),
        };
        children[slots[index].1].push(described);
    }
    children.pop().unwrap_or_default().into_iter().rev().collect()
}

fn symbol_kind(kind: SymbolKind, editor: &Capabilities) -> lsp::SymbolKind {
    match kind {
        SymbolKind::Module => lsp::SymbolKind::MODULE,
        SymbolKind::Constant => lsp::SymbolKind::CONSTANT,
        SymbolKind::Field => lsp::SymbolKind::FIELD,
        SymbolKind::Type if editor.newer_symbol_kinds => lsp::SymbolKind::STRUCT,
        SymbolKind::Type => lsp::SymbolKind::CLASS,
        SymbolKind::Procedure => lsp::SymbolKind::FUNCTION,
        _ => lsp::SymbolKind::VARIABLE,
    }
}

pub fn completions(
    document: &Document,
    offset: usize,
    editor: &Capabilities,
) -> Vec<CompletionItem> {
    let item = |completion: Completion<'_>| CompletionItem {
        label: completion.word.into(),
        kind: Some(match completion.detail() {
            Some((kind, _)) => completion_kind(kind, editor),
            None => CompletionItemKind::KEYWORD,
        }),
        detail: completion.detail().map(|(_, signature)| signature.to_owned()),
        ..Default::default()
    };
    document.compiled.completions(offset).into_iter().map(item).collect()
}

fn completion_kind(kind: SymbolKind, editor: &Capabilities) -> CompletionItemKind {
    match kind {
        SymbolKind::Module => CompletionItemKind::MODULE,
        SymbolKind::Constant if editor.newer_completion_kinds => CompletionItemKind::CONSTANT,
        SymbolKind::Constant => CompletionItemKind::VALUE,
        SymbolKind::Field => CompletionItemKind::FIELD,
        SymbolKind::Type if editor.newer_completion_kinds => CompletionItemKind::STRUCT,
        SymbolKind::Type => CompletionItemKind::CLASS,
        SymbolKind::Procedure => CompletionItemKind::FUNCTION,
        _ => CompletionItemKind::VARIABLE,
    }
}
