//! The compiler's errors and warnings, and their fixes as code actions.

use lsp_types::{self as lsp, CodeActionKind, DiagnosticSeverity};
use pl0_compiler::{Diagnostic, Note};

use super::document::Document;

pub fn all(document: &Document) -> Vec<lsp::Diagnostic> {
    document
        .compiled
        .compilation()
        .diagnostics
        .iter()
        .map(|diagnostic| convert(document, diagnostic))
        .collect()
}

fn convert(document: &Document, diagnostic: &Diagnostic) -> lsp::Diagnostic {
    let related = |note: &Note| lsp::DiagnosticRelatedInformation {
        location: document.location(note.span),
        message: note.message.clone(),
    };
    let help = diagnostic.help.as_ref().map(|help| format!("\nhelp: {help}")).unwrap_or_default();
    lsp::Diagnostic {
        range: document.range(diagnostic.span),
        severity: Some(if diagnostic.is_error {
            DiagnosticSeverity::ERROR
        } else {
            DiagnosticSeverity::WARNING
        }),
        code: diagnostic.warning.map(|kind| lsp::NumberOrString::String(kind.name().into())),
        source: Some("pl0c".into()),
        message: diagnostic.message.clone() + &help,
        related_information: Some(diagnostic.notes.iter().map(related).collect()),
        ..Default::default()
    }
}

/// The fixes for the diagnostics on the lines of `range`.
pub fn fixes(document: &Document, range: lsp::Range) -> lsp::CodeActionResponse {
    let action = |diagnostic: &Diagnostic| {
        let (fix, title, converted) =
            (diagnostic.fix.as_ref()?, diagnostic.help.clone()?, convert(document, diagnostic));
        let is_near = converted.range.start.line <= range.end.line
            && range.start.line <= converted.range.end.line;
        let action = lsp::CodeAction {
            title,
            kind: Some(CodeActionKind::QUICKFIX),
            diagnostics: Some(vec![converted]),
            edit: Some(lsp::WorkspaceEdit::new(
                [document.edits([fix.span], &fix.replacement)].into(),
            )),
            is_preferred: Some(true),
            ..Default::default()
        };
        is_near.then(|| action.into())
    };
    document.compiled.compilation().diagnostics.iter().filter_map(action).collect()
}
