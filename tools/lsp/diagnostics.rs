//! The compiler's errors and warnings, and their fixes as code actions.

use lsp_types::{self as lsp, CodeActionKind, DiagnosticSeverity as Severity};
use pl0_compiler::{Diagnostic, Note};

use super::capabilities::Capabilities;
use super::document::Document;

pub fn all(document: &Document) -> Vec<lsp::Diagnostic> {
    let diagnostics = document.compiled.compilation().diagnostics.iter();
    diagnostics.map(|diagnostic| convert(document, diagnostic)).collect()
}

fn convert(document: &Document, diagnostic: &Diagnostic) -> lsp::Diagnostic {
    let related = |note: &Note| lsp::DiagnosticRelatedInformation {
        location: document.location(note.span),
        message: note.message.clone(),
    };
    let help = diagnostic.help.as_ref().map(|help| format!("\nhelp: {help}")).unwrap_or_default();
    lsp::Diagnostic {
        range: document.range(diagnostic.span),
        severity: Some(if diagnostic.is_error { Severity::ERROR } else { Severity::WARNING }),
        code: diagnostic.warning.map(|kind| lsp::NumberOrString::String(kind.name().into())),
        source: Some("pl0c".into()),
        message: diagnostic.message.clone() + &help,
        related_information: Some(diagnostic.notes.iter().map(related).collect()),
        ..Default::default()
    }
}

/// The command for an editor whose code actions cannot carry an edit. Its argument is the edit.
pub const APPLY_FIX: &str = "pl0.applyFix";

/// The fixes for the diagnostics on the lines that the editor asks about.
pub fn fixes(
    document: &Document,
    params: &lsp::CodeActionParams,
    editor: &Capabilities,
) -> lsp::CodeActionResponse {
    let covers_fixes =
        |kind: &CodeActionKind| [CodeActionKind::QUICKFIX, CodeActionKind::EMPTY].contains(kind);
    if params.context.only.as_ref().is_some_and(|kinds| !kinds.iter().any(covers_fixes)) {
        return Vec::new();
    }
    let action = |diagnostic: &Diagnostic| {
        let (fix, title, converted) =
            (diagnostic.fix.as_ref()?, diagnostic.help.clone()?, convert(document, diagnostic));
        let edit = lsp::WorkspaceEdit::new([document.edits([fix.span], &fix.replacement)].into());
        if converted.range.start.line > params.range.end.line
            || params.range.start.line > converted.range.end.line
        {
            return None;
        } else if !editor.action_literals {
            let arguments = vec![serde_json::to_value(edit).ok()?];
            return Some(lsp::Command::new(title, APPLY_FIX.into(), Some(arguments)).into());
        }
        let action = lsp::CodeAction {
            title,
            kind: Some(CodeActionKind::QUICKFIX),
            diagnostics: Some(vec![converted]),
            edit: Some(edit),
            is_preferred: editor.preferred_actions.then_some(true),
            ..Default::default()
        };
        Some(action.into())
    };
    document.compiled.compilation().diagnostics.iter().filter_map(action).collect()
}
