//! Reads the source, and writes the code file whole or not at all.

use std::fs::{self, File};
use std::io::{self, IsTerminal, Read, Write};
use std::path::Path;

use pl0_format::limits;

use crate::cli::{self, Outcome, Status};

/// Reads one byte more than the limit, which is enough to refuse it.
pub fn read_source(path: &Path) -> Outcome<Vec<u8>> {
    let read = || {
        let (stream, length): (Box<dyn Read>, u64) = if cli::is_standard(path) {
            (Box::new(io::stdin()), 0)
        } else {
            let file = File::open(path)?;
            let length = file.metadata()?.len();
            (Box::new(file), length)
        };
        let most = limits::SOURCE_BYTES as u64 + 1;
        let mut bytes = Vec::with_capacity(length.min(most) as usize);
        stream.take(most).read_to_end(&mut bytes).map(|_| bytes)
    };
    read().map_err(|error| cli::cannot_read(path, &error))
}

pub fn write_code(path: &Path, source: &Path, code: &[u8]) -> Outcome {
    if cli::is_standard(path) && io::stdout().is_terminal() {
        return Err(cli::fail(
            Status::Usage,
            "a code file is not text: name a file with `-o`, or pipe it on",
        ));
    } else if cli::is_standard(path) {
        return cli::print(|out| out.write_all(code));
    }
    // Through a symbolic link, it is the file at its end that is replaced.
    let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    if fs::canonicalize(source).is_ok_and(|source| source == target && source.is_file()) {
        let message = format!(
            "{} is the source, and is not written over: name another file with `-o`",
            cli::name_of(path)
        );
        return Err(cli::fail(Status::Usage, message));
    }
    let is_device = fs::metadata(&target).is_ok_and(|metadata| !metadata.is_file());
    let written = if is_device { fs::write(&target, code) } else { replace(&target, code) };
    written.map_err(|error| cli::cannot_write(&cli::name_of(path), &error))
}

fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let folder =
        path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."));
    // Made this way, it gets the permissions of any new file, and errors do not mention its name.
    let mut draft = tempfile::Builder::new().make_in(folder, |path| File::create_new(path))?;
    draft.as_file_mut().write_all(bytes)?;
    if let Ok(old) = fs::metadata(path) {
        draft.as_file().set_permissions(old.permissions())?;
    }
    draft.persist(path).map(drop).map_err(|failure| failure.error)
}
