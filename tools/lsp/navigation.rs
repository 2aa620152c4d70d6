//! Hover, definition, references and rename, in the protocol's terms.

use lsp_types::{self as lsp, MarkupKind};
use pl0_compiler::Span;
use pl0_tools::Refusal;
use pl0_tools::editing::{occurrences, rename_across};

use super::capabilities::Capabilities;
use super::document::Document;
use super::workspace::Workspace;

pub fn hover(document: &Document, offset: usize, editor: &Capabilities) -> Option<lsp::Hover> {
    let (signature, placement, name) = document.compiled.describe(offset)?;
    let (kind, value) = match editor.markdown {
        true => (MarkupKind::Markdown, format!("```\n{signature}\n```\n{placement}")),
        false => (MarkupKind::PlainText, format!("{signature}\n{placement}")),
    };
    let contents = lsp::HoverContents::Markup(lsp::MarkupContent { kind, value });
    Some(lsp::Hover { contents, range: Some(document.range(name)) })
}

pub fn definition(
    workspace: &Workspace<'_>,
    document: &Document,
    offset: usize,
) -> Option<lsp::Location> {
    if let Some((symbol, _)) = document.compiled.symbol_at(offset) {
        return Some(document.location(symbol.definition));
    }
    let (key, home) = (document.compiled.key_at(offset)?, workspace.home_of(document, offset)?);
    // A module itself is no symbol of its source.
    let span = home.compiled.symbol_of(key).map_or(Span::default(), |symbol| symbol.definition);
    Some(home.location(span))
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
        let mut spans = user.compiled.occurrences_of(key);
        if !with_declaration && let Some(own) = user.compiled.symbol_of(key) {
            spans.retain(|&span| span != own.name);
        }
        locations.extend(spans.into_iter().map(|span| user.location(span)));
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
