//! Makes a session of a source or a code file.

use std::fs;
use std::path::Path;

use anstream::adapter::strip_str;
use pl0_compiler::modules;
use pl0_tools::debugger::Debugger;
use pl0_tools::views::{self, MessageFormat};
use pl0_vm::{Options, Program};
use serde::Deserialize;

use super::client::{Client, Reply};
use super::paths::{EditorPath, Naming};
use super::session::{Mode, Session};
use super::sources::Sources;
use crate::folders::Folders;
use crate::{Settings, files, name_of, running};

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Launch {
    program: EditorPath,
    /// All of the program's input: the path of a file, or else the text itself.
    input: Option<String>,
    #[serde(default)]
    stop_on_entry: bool,
    #[serde(default)]
    no_debug: bool,
}

pub fn launch(
    arguments: Launch,
    settings: &Settings,
    naming: Naming,
    client: &mut Client,
) -> Reply<Session> {
    // That way, `-` is a file like any other, and not the stream of requests.
    let path = std::path::absolute(&arguments.program.0)
        .map_err(|error| format!("`program` is no path: {error}"))?;
    let (mut folders, bytes) = (Folders::new(settings), read(&path)?);
    let is_code = files::has_ending(&path, &["cl0"]);
    let code = if is_code { bytes } else { compile(&path, bytes, settings, &mut folders, client)? };
    let program =
        Program::load(&code, None).map_err(|fault| format!("{}: {fault}", name_of(&path)))?;
    let sources = Sources::of(program.file(), &path, &folders, naming);

    let mut options = Options::default();
    options.may_take_less_memory = true;
    let mut debugger = Debugger::new(program, &options).map_err(|error| error.to_string())?;
    debugger.allow_sprints();
    if let Some(input) = arguments.input {
        let candidates = [path.with_file_name(&input), EditorPath::from(input.clone()).0];
        let file = candidates.into_iter().find(|file| file.is_file());
        debugger.feed(&file.map_or(Ok(input.into_bytes()), |file| read(&file))?);
        debugger.end_input();
    }
    let mode = match (arguments.no_debug, arguments.stop_on_entry) {
        (true, _) => Mode::WithoutStops,
        (_, true) => Mode::StopOnEntry,
        _ => Mode::Usual,
    };
    Ok(Session::new(debugger, sources, mode))
}

fn read(path: &Path) -> Reply<Vec<u8>> {
    let bytes = match fs::metadata(path) {
        Ok(facts) if !facts.is_file() => Err(std::io::Error::other("it is no plain file")),
        _ => files::read(path),
    };
    bytes.map_err(|error| format!("cannot read {}: {error}", name_of(path)))
}

/// All messages go to the console, and the first error is the reply.
fn compile(
    path: &Path,
    bytes: Vec<u8>,
    settings: &Settings,
    folders: &mut Folders,
    client: &mut Client,
) -> Reply<Vec<u8>> {
    let mut options = settings.options(path);
    options.debug = true;
    let source = folders.decode(path, bytes);
    let build = modules::build(&source, &options, folders);
    let messages = |format| views::messages_of_build(&source, &build, format, false);
    for message in messages(MessageFormat::Human) {
        client.print("stderr", &format!("{}\n", strip_str(&message)));
    }
    let first_error =
        messages(MessageFormat::Short).into_iter().find(|message| message.contains(": error: "));
    match build.compilation.code {
        Some(_) if build.is_module => Err(running::module_cannot_run(source.name())),
        code => code.ok_or_else(|| strip_str(&first_error.unwrap_or_default()).to_string()),
    }
}
