//! Reads the source, and writes the code file whole or not at all.

use std::fs::{self, File};
use std::io::{self, IsTerminal, Read, Write};
use std::path::Path;

use pl0_format::limits;

use pl0_terminal::{self as terminal, Outcome, Status};

/// Reads one byte more than the limit, which is enough to refuse it.
pub fn read_source(path: &Path) -> Outcome<Vec<u8>> {
    let read = |stream: &mut dyn Read| {
        let mut bytes = Vec::new();
        stream.take(limits::SOURCE_BYTES as u64 + 1).read_to_end(&mut bytes).map(|_| bytes)
    };
    let is_small_file = |metadata: fs::Metadata| {
        metadata.is_file() && metadata.len() <= limits::SOURCE_BYTES as u64
    };
    let bytes = if terminal::is_standard(path) {
        read(&mut io::stdin())
    } else if fs::metadata(path).is_ok_and(is_small_file) {
        fs::read(path)
    } else {
        File::open(path).and_then(|mut file| read(&mut file))
    };
    bytes.map_err(|error| terminal::cannot_read(path, &error))
}

pub fn write_code(path: &Path, source: &Path, code: &[u8]) -> Outcome {
    if terminal::is_standard(path) && io::stdout().is_terminal() {
        return Err(terminal::fail(
            Status::Usage,
            "a code file is not text: name a file with `-o`, or pipe it on",
        ));
    } else if terminal::is_standard(path) {
        return terminal::print(|out| out.write_all(code));
    }
    // Through a symbolic link, it is the file at its end that is replaced.
    let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let source = if terminal::is_standard(source) { Path::new("/dev/stdin") } else { source };
    if fs::canonicalize(source).is_ok_and(|source| source == target && source.is_file()) {
        let message = format!(
            "{} is the source, and is not written over: name another file with `-o`",
            terminal::name_of(path)
        );
        return Err(terminal::fail(Status::Usage, message));
    }
    let is_device = fs::metadata(&target).is_ok_and(|metadata| !metadata.is_file());
    let written = if is_device { fs::write(&target, code) } else { replace(&target, code) };
    written.map_err(|error| terminal::cannot_write(&terminal::name_of(path), &error))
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
