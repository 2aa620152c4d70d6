//! `pl0c --lsp`: the language server. All that it knows comes from compiling the open text.

mod diagnostics;
mod document;
mod highlighting;
mod navigation;
mod transport;

use std::collections::HashMap;
use std::io::{self, Write};
use std::path::Path;

use document::{Document, Units};
use lsp_server::{ErrorCode, Message, Notification, Request, Response};
use lsp_types::notification::{self, Notification as _};
use lsp_types::request;
use lsp_types::{self as lsp, OneOf, Uri};
use pl0_compiler::{Language, Options};
use serde_json::Value;

use pl0_terminal::{self as terminal, Outcome, Status};

type Refusal = (ErrorCode, String);

/// `options` tells how the file with a given path is compiled.
pub fn serve(options: &dyn Fn(&Path) -> Options) -> Outcome {
    let mut server =
        Server { options, units: None, is_shut_down: false, documents: HashMap::new() };
    let (mut input, mut output) = (io::stdin().lock(), io::stdout().lock());
    while let Some(message) = transport::read(&mut input)
        .map_err(|error| terminal::cannot_read(Path::new("-"), &error))?
    {
        let sent = match message {
            Err(reply) => transport::write(&mut output, &reply),
            Ok(Message::Request(request)) => {
                Message::from(server.respond(request)).write(&mut output)
            }
            Ok(Message::Notification(exit)) if exit.method == notification::Exit::METHOD => {
                // The protocol asks for status 1 from a server that has not been shut down.
                return if server.is_shut_down { Ok(()) } else { Err(Status::Invalid) };
            }
            Ok(Message::Notification(notification)) => server.take_note(notification, &mut output),
            Ok(Message::Response(_)) => Ok(()),
        };
        sent.map_err(|error| terminal::cannot_write("standard output", &error))?;
    }
    Ok(())
}

struct Server<'a> {
    options: &'a dyn Fn(&Path) -> Options,
    /// None until it is initialised.
    units: Option<Units>,
    is_shut_down: bool,
    documents: HashMap<String, Document>,
}

impl Server<'_> {
    fn respond(&mut self, request: Request) -> Response {
        match self.dispatch(&request.method, request.params) {
            Ok(result) => Response::new_ok(request.id, result),
            Err((code, message)) => Response::new_err(request.id, code as i32, message),
        }
    }

    fn dispatch(&mut self, method: &str, params: Value) -> Result<Value, Refusal> {
        use request::*;
        match method {
            _ if self.is_shut_down => {
                Err((ErrorCode::InvalidRequest, "the server is shut down".into()))
            }
            Initialize::METHOD => {
                answer::<Initialize>(params, |params| Ok(self.initialize(&params)))
            }
            _ if self.units.is_none() => {
                Err((ErrorCode::ServerNotInitialized, "`initialize` must come first".into()))
            }
            Shutdown::METHOD => {
                self.is_shut_down = true;
                Ok(Value::Null)
            }
            HoverRequest::METHOD => answer::<HoverRequest>(params, |params| {
                self.at(&params.text_document_position_params)
                    .map(|(document, at)| navigation::hover(document, at))
            }),
            GotoDefinition::METHOD => answer::<GotoDefinition>(params, |params| {
                self.at(&params.text_document_position_params)
                    .map(|(document, at)| navigation::definition(document, at))
            }),
            References::METHOD => answer::<References>(params, |params| {
                let (document, at) = self.at(&params.text_document_position)?;
                Ok(navigation::references(document, at, params.context.include_declaration))
            }),
            Rename::METHOD => answer::<Rename>(params, |params| {
                let (document, at) = self.at(&params.text_document_position)?;
                match document.compiled.rename(at, &params.new_name) {
                    Ok(spans) => Ok(Some(document.edit(spans.into_iter(), &params.new_name))),
                    Err(refusal) => Err((ErrorCode::RequestFailed, refusal.to_string())),
                }
            }),
            Completion::METHOD => answer::<Completion>(params, |params| {
                self.at(&params.text_document_position)
                    .map(|(document, at)| Some(navigation::completions(document, at).into()))
            }),
            DocumentSymbolRequest::METHOD => answer::<DocumentSymbolRequest>(params, |params| {
                Ok(Some(navigation::symbols(self.document(&params.text_document.uri)?).into()))
            }),
            CodeActionRequest::METHOD => answer::<CodeActionRequest>(params, |params| {
                Ok(Some(diagnostics::fixes(
                    self.document(&params.text_document.uri)?,
                    params.range,
                )))
            }),
            SemanticTokensFullRequest::METHOD => {
                answer::<SemanticTokensFullRequest>(params, |params| {
                    Ok(Some(highlighting::tokens(self.document(&params.text_document.uri)?).into()))
                })
            }
            _ => Err((ErrorCode::MethodNotFound, format!("there is no method `{method}`"))),
        }
    }

    fn initialize(&mut self, params: &lsp::InitializeParams) -> lsp::InitializeResult {
        let offered = params
            .capabilities
            .general
            .as_ref()
            .and_then(|general| general.position_encodings.as_deref());
        let (units, encoding) = Units::negotiate(offered.unwrap_or_default());
        self.units = Some(units);
        let capabilities = lsp::ServerCapabilities {
            position_encoding: Some(encoding),
            text_document_sync: Some(lsp::TextDocumentSyncKind::FULL.into()),
            hover_provider: Some(true.into()),
            definition_provider: Some(OneOf::Left(true)),
            references_provider: Some(OneOf::Left(true)),
            rename_provider: Some(OneOf::Left(true)),
            document_symbol_provider: Some(OneOf::Left(true)),
            code_action_provider: Some(true.into()),
            completion_provider: Some(lsp::CompletionOptions::default()),
            semantic_tokens_provider: Some(highlighting::capability().into()),
            ..Default::default()
        };
        let server_info = Some(lsp::ServerInfo {
            name: "pl0c".into(),
            version: Some(env!("CARGO_PKG_VERSION").into()),
        });
        lsp::InitializeResult { capabilities, server_info }
    }

    fn document(&self, uri: &Uri) -> Result<&Document, Refusal> {
        self.documents
            .get(uri.as_str())
            .ok_or_else(|| (ErrorCode::InvalidParams, format!("{} is not open", uri.as_str())))
    }

    fn at(&self, place: &lsp::TextDocumentPositionParams) -> Result<(&Document, usize), Refusal> {
        self.document(&place.text_document.uri)
            .map(|document| (document, document.offset(place.position)))
    }

    fn take_note(&mut self, notification: Notification, output: &mut impl Write) -> io::Result<()> {
        let Some(update) = self.update(notification) else { return Ok(()) };
        Message::from(Notification::new(notification::PublishDiagnostics::METHOD.into(), update))
            .write(output)
    }

    /// Gives the diagnostics that have changed. A notification that makes no sense has no reply.
    fn update(
        &mut self,
        Notification { method, params }: Notification,
    ) -> Option<lsp::PublishDiagnosticsParams> {
        let (document, version) = match method.as_str() {
            notification::DidOpenTextDocument::METHOD => {
                let item = serde_json::from_value::<lsp::DidOpenTextDocumentParams>(params)
                    .ok()?
                    .text_document;
                let mut options = (self.options)(Path::new(item.uri.path().as_str()));
                if item.language_id == "minijava" {
                    options.language = Language::MiniJava;
                }
                (Document::new(item.uri, item.text, &options, self.units?), item.version)
            }
            notification::DidChangeTextDocument::METHOD => {
                let params: lsp::DidChangeTextDocumentParams =
                    serde_json::from_value(params).ok()?;
                let before = self.documents.remove(params.text_document.uri.as_str())?;
                (
                    params.content_changes.into_iter().fold(before, Document::changed),
                    params.text_document.version,
                )
            }
            notification::DidCloseTextDocument::METHOD => {
                let uri = serde_json::from_value::<lsp::DidCloseTextDocumentParams>(params)
                    .ok()?
                    .text_document
                    .uri;
                self.documents.remove(uri.as_str());
                return Some(lsp::PublishDiagnosticsParams::new(uri, Vec::new(), None));
            }
            _ => return None,
        };
        let update = lsp::PublishDiagnosticsParams::new(
            document.uri.clone(),
            diagnostics::all(&document),
            Some(version),
        );
        self.documents.insert(document.uri.as_str().to_owned(), document);
        Some(update)
    }
}

fn answer<R: request::Request>(
    params: Value,
    handle: impl FnOnce(R::Params) -> Result<R::Result, Refusal>,
) -> Result<Value, Refusal> {
    let params = serde_json::from_value(params)
        .map_err(|error| (ErrorCode::InvalidParams, error.to_string()))?;
    serde_json::to_value(handle(params)?)
        .map_err(|error| (ErrorCode::InternalError, error.to_string()))
}
