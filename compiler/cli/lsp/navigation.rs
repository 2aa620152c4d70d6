//! What the outline can tell of names: hover, definition, references, rename, symbols and
//! completion.

use std::collections::HashSet;

use lsp_types::{self as lsp, CompletionItem, CompletionItemKind};
use pl0_compiler::Span;
use pl0_compiler::outline::{Symbol, SymbolKind, TokenClass};

use super::document::{Document, occurrences};

pub fn hover(document: &Document, offset: usize) -> Option<lsp::Hover> {
    let (symbol, name) = document.symbol_at(offset)?;
    let value = format!("```\n{}\n```\n{}", symbol.signature, symbol.placement);
    let contents =
        lsp::HoverContents::Markup(lsp::MarkupContent { kind: lsp::MarkupKind::Markdown, value });
    Some(lsp::Hover { contents, range: Some(document.range(name)) })
}

pub fn definition(document: &Document, offset: usize) -> Option<lsp::GotoDefinitionResponse> {
    document.symbol_at(offset).map(|(symbol, _)| document.location(symbol.name).into())
}

pub fn references(
    document: &Document,
    offset: usize,
    with_declaration: bool,
) -> Option<Vec<lsp::Location>> {
    let (symbol, _) = document.symbol_at(offset)?;
    Some(
        occurrences(symbol)
            .skip(usize::from(!with_declaration))
            .map(|span| document.location(span))
            .collect(),
    )
}

/// The compiler judges the new name: with it, the program must have the same shape as before.
pub fn rename(
    document: &Document,
    offset: usize,
    new_name: &str,
) -> Result<lsp::WorkspaceEdit, String> {
    let (symbol, _) = document.symbol_at(offset).ok_or("there is no declared name here")?;
    let understood: HashSet<usize> = document
        .outline
        .symbols
        .iter()
        .flat_map(occurrences)
        .map(|span| span.range().start)
        .collect();
    let may_be_missed = |&(span, class): &(Span, TokenClass)| {
        class == TokenClass::Name
            && !understood.contains(&span.range().start)
            && document.text(span).eq_ignore_ascii_case(document.text(symbol.name))
    };
    if document.diagnostics.iter().any(|diagnostic| diagnostic.is_error)
        && document.outline.tokens.iter().any(may_be_missed)
    {
        return Err("an error hides some uses of this name: mend that first".into());
    }
    let mut spans: Vec<Span> = occurrences(symbol).collect();
    spans.sort_by_key(|span| span.range().start);
    spans.dedup();
    let (old, mut text, mut copied) = (document.source.text(), String::new(), 0);
    for span in &spans {
        text.extend([&old[copied..span.range().start], new_name]);
        copied = span.range().end;
    }
    let shape = |document: &Document| {
        let errors = document.diagnostics.iter().filter(|diagnostic| diagnostic.is_error).count();
        let uses: Vec<usize> =
            document.outline.symbols.iter().map(|symbol| symbol.uses.len()).collect();
        (errors, document.outline.tokens.len(), uses)
    };
    if !new_name.chars().all(|character| character.is_alphanumeric() || character == '_')
        || new_name.is_empty()
    {
        return Err(format!("`{new_name}` is not a name"));
    } else if shape(&document.with_text(text + &old[copied..])) != shape(document) {
        return Err(format!(
            "`{new_name}` would change the program: it is a keyword, no name, or taken"
        ));
    }
    Ok(document.edit(spans.into_iter(), new_name))
}

pub fn symbols(document: &Document) -> Vec<lsp::DocumentSymbol> {
    let symbols = &document.outline.symbols;
    // The last list is the program's own. Children come after their parent, so going backwards
    // completes each list before it is needed.
    let mut children = vec![Vec::new(); symbols.len() + 1];
    for (index, symbol) in symbols
        .iter()
        .enumerate()
        .rev()
        .filter(|(_, symbol)| !document.text(symbol.name).is_empty())
    {
        children[index].reverse();
        #[expect(deprecated, reason = "the field `deprecated` must be given")]
        let described = lsp::DocumentSymbol {
            name: document.text(symbol.name).to_owned(),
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

/// The names in scope and the keywords or, after `.` and `->`, the members.
pub fn completions(document: &Document, offset: usize) -> Vec<CompletionItem> {
    let symbols = &document.outline.symbols;
    let before_word = document.source.text()[..offset]
        .trim_end_matches(|character: char| character.is_alphanumeric() || character == '_');
    let wants_member = before_word.ends_with('.') || before_word.ends_with("->");
    let fits = |symbol: &&Symbol| {
        let is_member = symbol.kind == SymbolKind::Field
            || symbol.parent.is_some_and(|parent| {
                symbols[parent].kind == SymbolKind::Type && symbol.kind == SymbolKind::Procedure
            });
        let scope = symbol.scope.range();
        if wants_member { is_member } else { scope.start < offset && offset <= scope.end }
    };
    let names = symbols.iter().rev().filter(fits).map(|symbol| {
        (document.text(symbol.name), kinds(symbol).1, Some(symbol.signature.clone()))
    });
    let keywords = document
        .outline
        .keywords
        .iter()
        .filter(|_| !wants_member)
        .map(|&keyword| (keyword, CompletionItemKind::KEYWORD, None));
    // Of two with one name, the inner comes first.
    let mut seen = HashSet::new();
    let unique = names.chain(keywords).filter(|&(label, ..)| seen.insert(label));
    unique
        .map(|(label, kind, detail)| CompletionItem {
            label: label.into(),
            kind: Some(kind),
            detail,
            ..Default::default()
        })
        .collect()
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
