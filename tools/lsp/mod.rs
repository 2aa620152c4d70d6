//! `pl0c --lsp`: the language server. All that it knows comes from compiling the open texts.

mod capabilities;
mod diagnostics;
mod document;
pub mod framing;
mod highlighting;
mod navigation;
mod roots;
mod symbols;
mod transport;
pub mod uris;
mod watching;
mod workspace;

use std::io::{self, Write};
use std::path::Path;

use capabilities::Capabilities;
use document::{Document, Units};
use lsp_server::{ErrorCode, Message, Notification, Request, Response};
use lsp_types::notification::{self, Notification as _};
use lsp_types::request::{self, Request as _};
use lsp_types::{self as lsp, OneOf, Uri};
use pl0_compiler::Language;
use roots::Roots;
use serde_json::{Value, json};
use workspace::Workspace;

use crate::{self as terminal, Outcome, Status};

use crate::Settings;

type Refusal = (ErrorCode, String);

pub fn serve(settings: &Settings) -> Outcome {
    let mut server = Server {
        settings,
        editor: Capabilities::default(),
        workspace: None,
        requests: Vec::new(),
        sent_requests: 0,
        is_shut_down: false,
    };
    let (mut input, mut output) = (io::stdin().lock(), io::stdout().lock());
    while let Some(message) = transport::read(&mut input)
        .map_err(|error| terminal::cannot_read(Path::new("-"), &error))?
    {
        let sent = match message {
            Err(reply) => framing::write(&mut output, &reply),
            Ok(Message::Request(request)) => server.respond(request, &mut output),
            Ok(Message::Notification(exit)) if exit.method == notification::Exit::METHOD => {
                // The protocol asks for status 1 from a server that has not been shut down.
                return if server.is_shut_down { Ok(()) } else { Err(Status::Invalid) };
            }
            Ok(Message::Notification(notification)) => {
                server.handle_notification(notification, &mut output)
            }
            Ok(Message::Response(_)) => Ok(()),
        };
        sent.map_err(|error| terminal::cannot_write("standard output", &error))?;
    }
    Ok(())
}

struct Server<'a> {
    settings: &'a Settings,
    editor: Capabilities,
    /// Its own requests: those that are still to be sent, and how many it has made.
    requests: Vec<Request>,
    sent_requests: i32,
    /// None until it is initialised.
    workspace: Option<Workspace<'a>>,
    is_shut_down: bool,
}

impl<'a> Server<'a> {
    fn respond(&mut self, request: Request, output: &mut impl Write) -> io::Result<()> {
        let response = match self.dispatch(&request.method, request.params) {
            Ok(result) => Response::new_ok(request.id, result),
            Err((code, message)) => Response::new_err(request.id, code as i32, message),
        };
        for own in self.requests.drain(..) {
            transport::write(output, own)?;
        }
        transport::write(output, response)
    }

    fn dispatch(&mut self, method: &str, params: Value) -> Result<Value, Refusal> {
        use request::*;
        match method {
            _ if self.is_shut_down => {
                Err((ErrorCode::InvalidRequest, "the server is shut down".into()))
            }
            Initialize::METHOD if self.workspace.is_some() => {
                Err((ErrorCode::InvalidRequest, "the server is initialised already".into()))
            }
            Initialize::METHOD => Ok(json!(self.initialize(&params))),
            _ if let Err(refusal) = self.workspace() => Err(refusal),
            Shutdown::METHOD => {
                self.is_shut_down = true;
                Ok(Value::Null)
            }
            HoverRequest::METHOD => answer::<HoverRequest>(params, |params| {
                let (document, at) = self.at(&params.text_document_position_params)?;
                Ok(navigation::hover(document, at, &self.editor))
            }),
            GotoDefinition::METHOD => answer::<GotoDefinition>(params, |params| {
                let (document, at) = self.at(&params.text_document_position_params)?;
                Ok(navigation::definition(self.workspace()?, document, at).map(Into::into))
            }),
            References::METHOD => answer::<References>(params, |params| {
                let (document, at) = self.at(&params.text_document_position)?;
                let with_declaration = params.context.include_declaration;
                Ok(navigation::references(self.workspace()?, document, at, with_declaration))
            }),
            Rename::METHOD => answer::<Rename>(params, |params| {
                let (document, at) = self.at(&params.text_document_position)?;
                let edit = navigation::rename(self.workspace()?, document, at, &params.new_name);
                edit.map(Some).map_err(|refusal| (ErrorCode::RequestFailed, refusal.to_string()))
            }),
            Completion::METHOD => answer::<Completion>(params, |params| {
                let (document, at) = self.at(&params.text_document_position)?;
                Ok(Some(symbols::completions(document, at, &self.editor).into()))
            }),
            DocumentSymbolRequest::METHOD => answer::<DocumentSymbolRequest>(params, |params| {
                Ok(Some(symbols::all(self.document(&params.text_document.uri)?, &self.editor)))
            }),
            CodeActionRequest::METHOD => answer::<CodeActionRequest>(params, |params| {
                let document = self.document(&params.text_document.uri)?;
                Ok(Some(diagnostics::fixes(document, &params, &self.editor)))
            }),
            Formatting::METHOD => answer::<Formatting>(params, |params| {
                Ok(self.document(&params.text_document.uri)?.formatting(&params.options))
            }),
            ExecuteCommand::METHOD => {
                answer::<ExecuteCommand>(params, |params| self.apply_fix(params))
            }
            SemanticTokensFullRequest::METHOD => {
                answer::<SemanticTokensFullRequest>(params, |params| {
                    Ok(Some(highlighting::tokens(self.document(&params.text_document.uri)?).into()))
                })
            }
            _ => Err((ErrorCode::MethodNotFound, format!("there is no method `{method}`"))),
        }
    }

    fn initialize(&mut self, params: &Value) -> lsp::InitializeResult {
        let capabilities = &params["capabilities"];
        let offered =
            serde_json::from_value::<Vec<_>>(capabilities["general"]["positionEncodings"].clone());
        let (units, encoding) = Units::negotiate(&offered.unwrap_or_default());
        self.editor = Capabilities::of(capabilities);
        self.workspace = Some(Workspace::new(self.settings, units, Roots::of(params)));
        let capabilities = lsp::ServerCapabilities {
            position_encoding: Some(encoding),
            text_document_sync: Some(lsp::TextDocumentSyncKind::FULL.into()),
            hover_provider: Some(true.into()),
            definition_provider: Some(OneOf::Left(true)),
            references_provider: Some(OneOf::Left(true)),
            rename_provider: Some(OneOf::Left(true)),
            document_symbol_provider: Some(OneOf::Left(true)),
            document_formatting_provider: Some(OneOf::Left(true)),
            code_action_provider: Some(true.into()),
            execute_command_provider: (!self.editor.action_literals).then(|| {
                lsp::ExecuteCommandOptions {
                    commands: vec![diagnostics::APPLY_FIX.into()],
                    ..Default::default()
                }
            }),
            completion_provider: Some(lsp::CompletionOptions {
                trigger_characters: Some(vec![".".into()]),
                ..Default::default()
            }),
            semantic_tokens_provider: Some(highlighting::capability().into()),
            workspace: Some(lsp::WorkspaceServerCapabilities {
                workspace_folders: Some(lsp::WorkspaceFoldersServerCapabilities {
                    supported: Some(true),
                    change_notifications: Some(OneOf::Left(true)),
                }),
                file_operations: None,
            }),
            ..Default::default()
        };
        let server_info = Some(lsp::ServerInfo {
            name: "pl0c".into(),
            version: Some(env!("CARGO_PKG_VERSION").into()),
        });
        lsp::InitializeResult { capabilities, server_info }
    }

    fn apply_fix(&mut self, params: lsp::ExecuteCommandParams) -> Result<Option<Value>, Refusal> {
        let (diagnostics::APPLY_FIX, [edit]) = (params.command.as_str(), &params.arguments[..])
        else {
            return Err((ErrorCode::InvalidParams, "there is no such command".into()));
        };
        if !self.editor.applies_edits {
            let message = "this editor takes no edits from a server";
            return Err((ErrorCode::RequestFailed, message.into()));
        }
        let request = self.new_request(request::ApplyWorkspaceEdit::METHOD, json!({"edit": edit}));
        self.requests.push(request);
        Ok(None)
    }

    fn new_request(&mut self, method: &str, params: Value) -> Request {
        self.sent_requests += 1;
        Request::new(self.sent_requests.into(), method.into(), params)
    }

    fn workspace(&self) -> Result<&Workspace<'a>, Refusal> {
        self.workspace
            .as_ref()
            .ok_or((ErrorCode::ServerNotInitialized, "`initialize` must come first".into()))
    }

    fn document(&self, uri: &Uri) -> Result<&Document, Refusal> {
        self.workspace()?.get(uri).map(|open| &open.document).ok_or_else(|| {
            (ErrorCode::InvalidParams, format!("{} is not open", uris::unwrapped(uri.as_str())))
        })
    }

    fn at(
        &self,
        position: &lsp::TextDocumentPositionParams,
    ) -> Result<(&Document, usize), Refusal> {
        let document = self.document(&position.text_document.uri)?;
        Ok((document, document.offset(position.position)))
    }

    /// Publishes the diagnostics that may have changed. A notification that makes no sense has no reply.
    fn handle_notification(
        &mut self,
        notification: Notification,
        output: &mut impl Write,
    ) -> io::Result<()> {
        let Some(workspace) = &mut self.workspace else { return Ok(()) };
        if notification.method == notification::Initialized::METHOD && self.editor.watches_files {
            let params = watching::registration(&workspace.folders().searched, &self.editor);
            let request = self.new_request(request::RegisterCapability::METHOD, params);
            return transport::write(output, request);
        }
        let Some(changed) = update(workspace, notification) else { return Ok(()) };
        let importers = workspace.refresh_importers(changed.as_ref());
        for uri in changed.into_iter().chain(importers) {
            let open = workspace.get(&uri);
            let diagnostics = open.map(|open| diagnostics::all(&open.document)).unwrap_or_default();
            let version = open.map(|open| open.version);
            let params = lsp::PublishDiagnosticsParams::new(uri, diagnostics, version);
            let method = notification::PublishDiagnostics::METHOD;
            transport::write(output, Notification::new(method.into(), params))?;
        }
        Ok(())
    }
}

/// Applies a notification. It returns None if no source has changed, `Some(None)` if files on the
/// disk have changed, and else the URI of the open text that has changed.
fn update(workspace: &mut Workspace<'_>, notification: Notification) -> Option<Option<Uri>> {
    use lsp::notification::*;
    let params = notification.params;
    Some(Some(match notification.method.as_str() {
        DidOpenTextDocument::METHOD => {
            let item = read::<DidOpenTextDocument>(params)?.text_document;
            let language = (item.language_id == "minijava").then_some(Language::MiniJava);
            workspace.set(item.uri.clone(), item.text, item.version, language);
            item.uri
        }
        DidChangeTextDocument::METHOD => {
            let params = read::<DidChangeTextDocument>(params)?;
            let lsp::VersionedTextDocumentIdentifier { uri, version } = params.text_document;
            for change in params.content_changes {
                let text = workspace.get(&uri)?.document.changed(change);
                workspace.set(uri.clone(), text, version, None);
            }
            uri
        }
        DidCloseTextDocument::METHOD => {
            let uri = read::<DidCloseTextDocument>(params)?.text_document.uri;
            workspace.close(&uri);
            uri
        }
        DidChangeWatchedFiles::METHOD => return Some(None),
        DidChangeWorkspaceFolders::METHOD => {
            workspace.roots.change(&params["event"]);
            return None;
        }
        _ => return None,
    }))
}

fn read<N: notification::Notification>(params: Value) -> Option<N::Params> {
    serde_json::from_value(params).ok()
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
