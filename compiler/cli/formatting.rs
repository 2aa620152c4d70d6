//! `pl0c --format`.

use std::path::Path;

use pl0_compiler::Source;
use pl0_terminal::folders::Folders;
use pl0_terminal::{self as terminal, Outcome, Status, files};
use pl0_tools::editing::Document;
use pl0_tools::views;

use crate::arguments::Arguments;

pub fn format(path: &Path, arguments: &Arguments) -> Outcome {
    let old = files::read(path).map_err(|error| terminal::cannot_read(path, &error))?;
    let new = formatted(path, &old, arguments);
    if terminal::is_standard(path) && !arguments.check {
        // An editor may replace its text by the output, whatever the exit status is.
        terminal::print(|out| out.write_all(new.as_ref().unwrap_or(&old)))?;
        return new.map(drop);
    }
    let new = new?;
    if new == old {
        Ok(())
    } else if arguments.check {
        let name = terminal::name_of(path);
        Err(terminal::fail(Status::Invalid, format!("{name} is not formatted")))
    } else {
        files::replace_source(path, &new).map_err(|error| terminal::cannot_write_file(path, &error))
    }
}

fn formatted(path: &Path, bytes: &[u8], arguments: &Arguments) -> Outcome<Vec<u8>> {
    let options = arguments.settings.options(path);
    let mut folders = Folders::new(&arguments.settings);
    let source = folders.decode(path, bytes.to_vec());
    let name = source.name();
    let refuse =
        |cause: &str| terminal::fail(Status::Invalid, format!("{name} is left as it is: {cause}"));
    if let Some(cause) = source.refusal() {
        return Err(refuse(cause));
    }
    let document = Document::with_modules(name, source.text().to_owned(), &options, &mut folders);
    let edits = document.format(None).map_err(|cause| {
        let format = arguments.message_format.into();
        for message in views::messages(&source, document.compilation(), format) {
            terminal::tell(message);
        }
        refuse(&cause.to_string())
    })?;
    Source::rewrite(bytes, folders.encoding, &edits)
        .ok_or_else(|| refuse("some of its characters could not be written back in the same bytes"))
}
