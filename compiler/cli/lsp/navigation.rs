//! Hover, definition, references, rename, symbols and completion, in the protocol's terms.

use lsp_types::{self as lsp, CompletionItem, CompletionItemKind};
use pl0_compiler::Span;
use pl0_compiler::outline::SymbolKind;
use pl0_tools::Refusal;
use pl0_tools::editing::{Completion, occurrences, rename_across};

use super::document::Document;
use super::workspace::Workspace;

pub fn hover(document: &Document, offset: usize) -> Option<lsp::Hover> {
    let (signature, placement, name) = document.compiled.describe(offset)?;
    let value = format!("```\n{signature}\n```\n{placement}");
    let contents =
        lsp::HoverContents::Markup(lsp::MarkupContent { kind: lsp::MarkupKind::Markdown, value });
    Some(lsp::Hover { contents, range: Some(document.range(name)) })
}

pub fn definition(
    workspace: &Workspace<'_>,
    document: &Document,
    offset: usize,
) -> Option<lsp::Location> {
    if let Some((symbol, _)) = document.compiled.symbol_at(offset) {
        return Some(document.location(symbol.name));
    }
    let (key, home) = (document.compiled.key_at(offset)?, workspace.home_of(document, offset)?);
    // A module itself is no symbol of its source.
    Some(home.location(home.compiled.symbol_of(key).map_or(Span::default(), |symbol| symbol.name)))
}

pub fn references(
    workspace: &Workspace<'_>,
    document: &Document,
    offset: usize,
    with_declaration: bool,
) -> Option<Vec<lsp::Location>> {
    let Some(key) = document.compiled.key_at(offset) else {
        let spans = occurrences(document.compiled.symbol_at(offset)?.0)
            .skip(usize::from(!with_declaration));
        return Some(spans.map(|span| document.location(span)).collect());
    };
    let mut locations = Vec::new();
    for user in workspace.users_of(document, offset, key) {
        let left_out =
            user.compiled.symbol_of(key).filter(|_| !with_declaration).map(|own| own.name);
        let spans =
            user.compiled.occurrences_of(key).into_iter().filter(|&span| Some(span) != left_out);
        locations.extend(spans.map(|span| user.location(span)));
    }
    Some(locations)
}

pub fn rename(
    workspace: &Workspace<'_>,
    document: &Document,
    offset: usize,
    new_name: &str,
) -> Result<lsp::WorkspaceEdit, Refusal> {
    let Some(key) = document.compiled.key_at(offset) else {
        let spans = document.compiled.rename(offset, new_name)?;
        return Ok(lsp::WorkspaceEdit::new([document.edits(spans, new_name)].into()));
    };
    let users = workspace.users_of(document, offset, key);
    let spans =
        rename_across(&Vec::from_iter(users.iter().map(|user| &user.compiled)), key, new_name)?;
    let changed = users.iter().zip(spans).filter(|(_, spans)| !spans.is_empty());
    Ok(lsp::WorkspaceEdit::new(changed.map(|(user, spans)| user.edits(spans, new_name)).collect()))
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
            kind: kinds(symbol.kind).0,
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
    let item = |completion: Completion<'_>| CompletionItem {
        label: completion.word.into(),
        kind: Some(
            completion.detail().map_or(CompletionItemKind::KEYWORD, |(kind, _)| kinds(kind).1),
        ),
        detail: completion.detail().map(|(_, signature)| signature.to_owned()),
        ..Default::default()
    };
    document.compiled.completions(offset).into_iter().map(item).collect()
}

fn kinds(kind: SymbolKind) -> (lsp::SymbolKind, CompletionItemKind) {
    match kind {
        SymbolKind::Module => (lsp::SymbolKind::MODULE, CompletionItemKind::MODULE),
        SymbolKind::Constant => (lsp::SymbolKind::CONSTANT, CompletionItemKind::CONSTANT),
        SymbolKind::Field => (lsp::SymbolKind::FIELD, CompletionItemKind::FIELD),
        SymbolKind::Type => (lsp::SymbolKind::STRUCT, CompletionItemKind::STRUCT),
        SymbolKind::Procedure => (lsp::SymbolKind::FUNCTION, CompletionItemKind::FUNCTION),
        _ => (lsp::SymbolKind::VARIABLE, CompletionItemKind::VARIABLE),
    }
}
