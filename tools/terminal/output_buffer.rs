//! Standard output for a running program. It is written in large pieces, for speed. Yet a thread of
//! its own writes whatever has waited for a moment, so that a program which falls silent, or is
//! killed, holds nothing back.

use std::io::{self, Write};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};
use std::thread;
use std::time::Duration;

use rtrb::{Consumer, Producer, RingBuffer};

use crate::screen::Screen;

const BUFFER_BYTES: usize = 1 << 16;
const LONGEST_WAIT: Duration = Duration::from_millis(50);

pub(crate) struct OutputBuffer {
    /// Adding to the buffer takes no lock.
    buffer: Producer<u8>,
    writer: Arc<Mutex<Writer>>,
}

/// Takes what is in the buffer to standard output, for whichever thread holds it.
struct Writer {
    buffer: Consumer<u8>,
    screen: Screen,
    /// What went wrong in the thread. The next delivery reports it.
    failure: Option<io::Error>,
}

impl OutputBuffer {
    /// Its thread also does a `chore` each time it wakes up.
    pub(crate) fn new(on_tick: impl Fn() + Send + 'static) -> Self {
        let (producer, buffer) = RingBuffer::new(BUFFER_BYTES);
        let writer = Arc::new(Mutex::new(Writer { buffer, screen: Screen::new(), failure: None }));
        let shared = Arc::downgrade(&writer);
        // Without a thread, output is only later.
        let _ = thread::Builder::new()
            .stack_size(1 << 16)
            .spawn(move || flush_periodically(&shared, on_tick));
        Self { buffer: producer, writer }
    }

    /// It is apart so that writing one byte has no registers to save.
    #[inline(never)]
    fn write_several(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.buffer.push_entire_slice(bytes).or_else(|_| self.write_in_parts(bytes))
    }

    #[cold]
    fn write_in_parts(&mut self, mut bytes: &[u8]) -> io::Result<()> {
        while let (_, rest @ [_, ..]) = self.buffer.push_partial_slice(bytes) {
            self.flush()?;
            bytes = rest;
        }
        Ok(())
    }
}

impl Write for OutputBuffer {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.write_all(bytes).map(|()| bytes.len())
    }

    fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        if let [byte] = *bytes {
            return self.buffer.push(byte).or_else(|_| self.write_several(bytes));
        }
        self.write_several(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        lock(&self.writer).write_out()
    }
}

fn flush_periodically(shared: &Weak<Mutex<Writer>>, on_tick: impl Fn()) {
    loop {
        thread::sleep(LONGEST_WAIT);
        let Some(writer) = shared.upgrade() else { return };
        on_tick();
        // Whoever else holds it is delivering.
        if let Ok(mut writer) = writer.try_lock() {
            writer.failure = writer.write_out().err();
        }
    }
}

fn lock(writer: &Mutex<Writer>) -> MutexGuard<'_, Writer> {
    writer.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Writer {
    fn write_out(&mut self) -> io::Result<()> {
        if let Some(error) = self.failure.take() {
            return Err(error);
        }
        let waiting = self.buffer.slots();
        let (1.., Ok(chunk)) = (waiting, self.buffer.read_chunk(waiting)) else { return Ok(()) };
        // The buffer is a ring, so its content may be in two parts.
        let (mut out, (first, second)) = (io::stdout().lock(), chunk.as_slices());
        let written = [first, second]
            .into_iter()
            .try_for_each(|part| out.write_all(&self.screen.legible(part)));
        chunk.commit_all();
        written.and_then(|()| out.flush())
    }
}
