//! Runs a process until it ends, its time is up or it has written too much, and then ends whatever
//! it has started. This guards against mistakes, and not against malice.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use pl0_tools::examiner::Ending;

/// What a run may write in all, to its output and to the files in its folder.
const MOST_BYTES: u64 = 16 << 20;
const MOST_FILES: usize = 2000;
const BETWEEN_LOOKS: Duration = Duration::from_millis(10);

/// All that the process may write is under `folder`. An interrupt counts as a time-out.
pub fn run(
    command: &mut Command,
    folder: &Path,
    time: Duration,
    is_interrupted: &AtomicBool,
) -> io::Result<Ending> {
    #[cfg(unix)]
    std::os::unix::process::CommandExt::process_group(command, 0);
    let (deadline, mut child) = (Instant::now() + time, command.spawn()?);
    let (id, (is_running, end)) = (child.id(), mpsc::channel::<()>());
    let guard = move || {
        while end.recv_timeout(BETWEEN_LOOKS) == Err(RecvTimeoutError::Timeout) {
            let is_late = Instant::now() >= deadline || is_interrupted.load(Relaxed);
            if is_late || are_too_much(&files_under(folder)) {
                tree::kill(id);
                return Some(if is_late { Ending::TimeOut } else { Ending::Flood });
            }
        }
        None
    };
    thread::scope(|scope| {
        let guard =
            thread::Builder::new().spawn_scoped(scope, guard).inspect_err(|_| tree::kill(id));
        let status = child.wait();
        drop(is_running);
        tree::kill_remains(id);
        let stopped = guard?.join().ok().flatten();
        Ok(stopped.unwrap_or(ending_of(status?)))
    })
}

/// The files under a folder, but not many more than a run may make. Links are not followed.
pub fn files_under(folder: &Path) -> Vec<(PathBuf, u64)> {
    let (mut files, mut pending, mut seen) = (Vec::new(), vec![folder.to_owned()], 0);
    while seen <= MOST_FILES
        && let Some(folder) = pending.pop()
    {
        for entry in fs::read_dir(folder).into_iter().flatten().flatten().take(MOST_FILES + 1) {
            seen += 1;
            match entry.metadata() {
                Ok(about) if about.is_dir() => pending.push(entry.path()),
                Ok(about) if about.is_file() => files.push((entry.path(), about.len())),
                _ => {}
            }
        }
    }
    files
}

pub fn are_too_much(files: &[(PathBuf, u64)]) -> bool {
    files.len() > MOST_FILES
        || files.iter().fold(0, |sum: u64, (_, bytes)| sum.saturating_add(*bytes)) > MOST_BYTES
}

fn ending_of(status: ExitStatus) -> Ending {
    let name_of = |signal| {
        signal_hook::low_level::signal_name(signal).map_or(format!("signal {signal}"), String::from)
    };
    #[cfg(unix)]
    if let Some(signal) = std::os::unix::process::ExitStatusExt::signal(&status) {
        return Ending::Crash(name_of(signal));
    }
    match status.code().unwrap_or_default() {
        // So a shell tells of a crash in its script.
        code @ (132 | 134 | 135 | 136 | 139) if cfg!(unix) => Ending::Crash(name_of(code - 128)),
        code if code as u32 >> 28 == 0xC => Ending::Crash(format!("exception {code:#X}")),
        code => Ending::Status(code),
    }
}

#[cfg(unix)]
mod tree {
    use std::fs;

    use rustix::process::{Pid, Signal, kill_process, kill_process_group};

    /// Kills a running process, its group, and on Linux those below it that have left the group.
    pub fn kill(id: u32) {
        let (mut family, mut next) = (vec![id], 0);
        while let Some(&parent) = family.get(next) {
            family.extend(children_of(parent));
            next += 1;
        }
        for member in family {
            kill_remains(member);
            pid(member).map(|member| kill_process(member, Signal::KILL));
        }
    }

    /// Kills what is left of the group of a process. An error only says that nothing is.
    pub fn kill_remains(id: u32) {
        pid(id).map(|group| kill_process_group(group, Signal::KILL));
    }

    fn pid(id: u32) -> Option<Pid> {
        Pid::from_raw(id.try_into().ok()?)
    }

    fn children_of(id: u32) -> Vec<u32> {
        let threads = fs::read_dir(format!("/proc/{id}/task")).into_iter().flatten().flatten();
        let lists: String = threads
            .filter_map(|thread| fs::read_to_string(thread.path().join("children")).ok())
            .collect();
        lists.split_whitespace().filter_map(|child| child.parse().ok()).collect()
    }
}

#[cfg(not(unix))]
mod tree {
    use std::process::Command;

    pub fn kill(id: u32) {
        let _ = Command::new("taskkill").args(["/T", "/F", "/PID", &id.to_string()]).output();
    }

    /// Windows forgets the children of a process that has ended.
    pub fn kill_remains(_: u32) {}
}
