//! Reads files up to a limit, and writes each file either completely or not at all.

use std::fs::{self, File};
use std::io::{self, IsTerminal, Read, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use crate::{self as terminal, Outcome};
use pl0_format::{CodeFile, limits};

/// The endings of sources.
pub const SOURCES: &[&str] = &["pl0", "mj"];

/// Whether the file's ending is one of these, in any letter case.
pub fn has_ending(path: &Path, endings: &[&str]) -> bool {
    path.extension().is_some_and(|own| endings.iter().any(|each| own.eq_ignore_ascii_case(each)))
}

/// Reads a source. The compiler reports one that is too long.
pub fn read(path: &Path) -> io::Result<Vec<u8>> {
    read_start(path, limits::SOURCE_BYTES + 1)
}

/// Reads a whole file, and fails if it has more than `longest` bytes. A pipe may never end.
pub fn read_whole(path: &Path, longest: usize) -> io::Result<Vec<u8>> {
    let bytes = read_start(path, longest + 1)?;
    if bytes.len() > longest { Err(io::ErrorKind::FileTooLarge.into()) } else { Ok(bytes) }
}

fn read_start(path: &Path, most: usize) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    if terminal::is_standard(path) {
        io::stdin().take(most as u64).read_to_end(&mut bytes)?;
    } else if fs::metadata(path).is_ok_and(|file| file.is_file() && file.len() < most as u64) {
        return fs::read(path);
    } else {
        File::open(path)?.take(most as u64).read_to_end(&mut bytes)?;
    }
    Ok(bytes)
}

pub fn write_code(path: &Path, source: &Path, code: &[u8]) -> Outcome {
    let cannot_write = |error| terminal::cannot_write_file(path, &error);
    let target = follow_links(path).map_err(cannot_write)?;
    if is_standard_output(&target) && io::stdout().is_terminal() {
        return Err(terminal::refuse(
            "a code file is not text: name a file with `-o`, or pipe it on",
        ));
    } else if is_standard_output(&target) {
        return terminal::print(|out| out.write_all(code));
    }
    let written =
        if is_descriptor(&target) || fs::metadata(&target).is_ok_and(|file| !file.is_file()) {
            // A device or a file that is open already: what has been written there must stay.
            File::options().append(true).open(&target).and_then(|mut file| file.write_all(code))
        } else {
            refuse_source(path, &target, source)?;
            replace(&target, code)
        };
    written.map_err(cannot_write)
}

/// Whether the path names this process's standard output.
pub fn is_standard_output(path: &Path) -> bool {
    let is_first_descriptor = |end: PathBuf| is_descriptor(&end) && end.ends_with("1");
    terminal::is_standard(path) || follow_links(path).is_ok_and(is_first_descriptor)
}

/// Whether it is `/dev/fd/3` or the like; or on Windows, a name such as `NUL`.
fn is_descriptor(path: &Path) -> bool {
    if cfg!(windows) {
        return std::path::absolute(path)
            .is_ok_and(|whole| whole.to_string_lossy().starts_with(r"\\.\"));
    }
    let descriptors = fs::canonicalize("/dev/fd").ok();
    descriptors.is_some()
        && path.parent().and_then(|folder| fs::canonicalize(folder).ok()) == descriptors
}

/// The end of a chain of symbolic links, which need not exist yet. A descriptor is not followed,
/// since the file behind it must not be replaced.
fn follow_links(path: &Path) -> io::Result<PathBuf> {
    const MOST_LINKS: usize = 40;
    let mut path = path.to_owned();
    for _ in 0..MOST_LINKS {
        match fs::read_link(&path) {
            Ok(next) if !is_descriptor(&path) => path = path.with_file_name(next),
            _ => return Ok(path),
        }
    }
    Err(io::Error::other("its symbolic links form a cycle"))
}

/// A mistake in `-o` must not cost anyone a program.
fn refuse_source(path: &Path, target: &Path, source: &Path) -> Outcome {
    let source = if terminal::is_standard(source) { Path::new("/dev/stdin") } else { source };
    let is_own =
        fs::canonicalize(source).is_ok_and(|source| fs::canonicalize(target).ok() == Some(source));
    let is_named_so = has_ending(path, SOURCES) || has_ending(target, SOURCES);
    // A script may well give its code files such a name.
    let holds_no_code = || {
        fs::read(target)
            .is_ok_and(|old| !old.is_empty() && CodeFile::read(&old, None).procedures().is_empty())
    };
    let which = match is_own {
        true => "the",
        false if is_named_so && holds_no_code() => "a",
        false => return Ok(()),
    };
    let name = terminal::name_of(path);
    let message =
        format!("{name} is {which} source, and is not written over: name another file with `-o`");
    Err(terminal::refuse(message))
}

/// It is found through any links, and stays as it is if it is protected.
pub fn replace_source(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let target = fs::canonicalize(path)?;
    match fs::metadata(&target)? {
        facts if !facts.is_file() => Err(io::Error::other("it is no plain file")),
        facts if facts.permissions().readonly() => Err(io::Error::other("it is read-only")),
        _ => replace(&target, bytes),
    }
}

pub fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let folder =
        path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."));
    // Made this way, it gets the permissions of any new file, and errors do not mention its name.
    let mut draft = tempfile::Builder::new().make_in(folder, |path| File::create_new(path))?;
    draft.as_file_mut().write_all(bytes)?;
    if let Ok(old) = fs::metadata(path) {
        draft.as_file().set_permissions(old.permissions())?;
    }
    // Windows refuses for as long as another build, or a virus scanner, has the old file open.
    let mut tries_left = if cfg!(windows) { 100 } else { 0 };
    while let Err(failure) = draft.persist(path) {
        if tries_left == 0 || failure.error.kind() != io::ErrorKind::PermissionDenied {
            return Err(failure.error);
        }
        draft = failure.file;
        tries_left -= 1;
        std::thread::sleep(Duration::from_millis(10));
    }
    Ok(())
}
