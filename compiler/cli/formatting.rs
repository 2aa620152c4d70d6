//! `pl0c --format`.

use std::path::Path;

use pl0_compiler::Source;
use pl0_terminal::{self as terminal, Outcome, Settings, Status, files};
use pl0_tools::editing::Document;
use pl0_tools::views::{self, MessageFormat};

pub fn format(
    path: &Path,
    settings: &dyn Settings,
    only_checks: bool,
    messages: MessageFormat,
) -> Outcome {
    let old = files::read(path).map_err(|error| terminal::cannot_read(path, &error))?;
    let new = formatted(path, &old, settings, messages);
    let name = terminal::name_of(path);
    if terminal::is_standard(path) && !only_checks {
        // An editor may put the output in place of its text, whatever the status.
        terminal::print(|out| out.write_all(new.as_ref().unwrap_or(&old)))?;
        return new.map(drop);
    }
    match new? {
        new if new == old => Ok(()),
        _ if only_checks => {
            Err(terminal::fail(Status::Invalid, format!("{name} is not formatted")))
        }
        new => {
            files::replace_source(path, &new).map_err(|error| terminal::cannot_write(&name, &error))
        }
    }
}

fn formatted(
    path: &Path,
    bytes: &[u8],
    settings: &dyn Settings,
    messages: MessageFormat,
) -> Outcome<Vec<u8>> {
    let mut folders = settings.folders();
    let source = Source::decode(folders.name(path), bytes.to_vec(), folders.encoding);
    let refuse = |cause: &str| {
        terminal::fail(Status::Invalid, format!("{} is left as it is: {cause}", source.name()))
    };
    if let Some(cause) = source.refusal() {
        return Err(refuse(cause));
    }
    let document = Document::with_modules(
        source.name(),
        source.text().to_owned(),
        &settings.options(path),
        &mut folders,
    );
    let edits = document.format(None).map_err(|cause| {
        views::messages(&source, document.compilation(), messages)
            .into_iter()
            .for_each(terminal::tell);
        refuse(&cause.to_string())
    })?;
    Source::rewrite(bytes, folders.encoding, &edits)
        .ok_or_else(|| refuse("some of its characters could not be written back in the same bytes"))
}
