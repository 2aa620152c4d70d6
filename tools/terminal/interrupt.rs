//! Ctrl-C during a run. The first stops the program, which then says where it was. A second ends
//! the process, wherever it is.

use std::io::{self, Read};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread;
use std::time::Duration;

/// Lets Ctrl-C set this flag. Gives what to call now and then, for a second Ctrl-C to take effect:
/// `timeout` sends its signal twice at once, which must count as one.
pub fn catch(interrupt: &Arc<AtomicBool>) -> impl Fn() + Send + use<> {
    let (interrupt, is_overdue) = (Arc::clone(interrupt), Arc::new(AtomicBool::new(false)));
    system::listen(Arc::clone(&interrupt), Arc::clone(&is_overdue));
    let was_set = AtomicBool::new(false);
    move || is_overdue.store(was_set.swap(interrupt.load(Relaxed), Relaxed), Relaxed)
}

/// After an interrupt, dies of it: only so does a shell's loop around the command stop as well.
pub fn pass_on(interrupt: &AtomicBool) {
    if interrupt.load(Relaxed) {
        system::die();
    }
}

/// If listening fails, the first Ctrl-C does what the second would.
#[cfg(not(windows))]
mod system {
    use signal_hook::consts::SIGINT;
    use signal_hook::flag;

    use super::{Arc, AtomicBool};

    pub fn listen(interrupt: Arc<AtomicBool>, is_overdue: Arc<AtomicBool>) {
        let _ = flag::register_conditional_default(SIGINT, is_overdue)
            .and_then(|_| flag::register(SIGINT, interrupt));
    }

    pub fn die() {
        let _ = signal_hook::low_level::emulate_default_handler(SIGINT);
    }
}

/// With the C library that MinGW links, `signal_hook` crashes at the first signal.
#[cfg(windows)]
mod system {
    use super::{Arc, AtomicBool, Relaxed};

    const STATUS_CONTROL_C_EXIT: u32 = 0xC000_013A;

    /// Only a process's first call counts.
    pub fn listen(interrupt: Arc<AtomicBool>, is_overdue: Arc<AtomicBool>) {
        let _ = ctrlc::set_handler(move || match is_overdue.load(Relaxed) {
            true => die(),
            false => interrupt.store(true, Relaxed),
        });
    }

    pub fn die() {
        std::process::exit(STATUS_CONTROL_C_EXIT as i32);
    }
}

/// Standard input, read by a thread of its own so that an interrupt ends the wait for it.
pub(crate) struct StandardInput {
    interrupt: Arc<AtomicBool>,
    /// Made at the first read.
    reader: Option<Reader>,
}

/// Is asked for some bytes, and reads no more than that.
struct Reader {
    requests: Sender<usize>,
    replies: Receiver<io::Result<Vec<u8>>>,
}

impl StandardInput {
    pub(crate) fn new(interrupt: &Arc<AtomicBool>) -> Self {
        Self { interrupt: Arc::clone(interrupt), reader: None }
    }
}

impl Reader {
    fn start() -> Option<Self> {
        let ((requests, wanted), (answers, replies)) = (mpsc::channel(), mpsc::channel());
        let serve = move || {
            for most in wanted {
                let mut bytes = vec![0; most];
                let length = io::stdin().read(&mut bytes);
                bytes.truncate(*length.as_ref().unwrap_or(&0));
                let _ = answers.send(length.map(|_| bytes));
            }
        };
        thread::Builder::new().stack_size(1 << 16).spawn(serve).ok()?;
        Some(Self { requests, replies })
    }
}

impl Read for StandardInput {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        const BETWEEN_LOOKS: Duration = Duration::from_millis(50);
        self.reader = self.reader.take().or_else(Reader::start);
        let Some(reader) = &self.reader else { return io::stdin().read(buffer) };
        if reader.requests.send(buffer.len()).is_err() {
            return io::stdin().read(buffer);
        }
        loop {
            match reader.replies.recv_timeout(BETWEEN_LOOKS) {
                Ok(bytes) => return bytes?.as_slice().read(buffer),
                Err(RecvTimeoutError::Timeout) if !self.interrupt.load(Relaxed) => {}
                Err(_) => return Err(io::Error::other("the wait was interrupted")),
            }
        }
    }
}
