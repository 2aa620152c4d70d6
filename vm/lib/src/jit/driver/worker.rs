//! Where the compiler runs: on a thread of its own if there is a processor to spare, so that the
//! interpreter continues meanwhile.

use std::sync::mpsc::{self, Receiver, Sender};
use std::thread;

use crate::jit::compiler::{Compiler, Report, Request};

const STACK_BYTES: usize = 16 << 20;

pub(super) enum Worker {
    Here(Box<Compiler>),
    /// Nobody waits for this thread at the end of the run. The thread owns the machine code, and
    /// frees it when the requests end.
    Beside {
        requests: Sender<Request>,
        reports: Receiver<Report>,
    },
}

impl Worker {
    pub(super) fn beside(make_compiler: impl Fn() -> Compiler) -> Self {
        let ((requests, wishes), (answers, reports)) = (mpsc::channel(), mpsc::channel());
        let mut compiler = make_compiler();
        let serve = move || {
            for request in &wishes {
                let _ = answers.send(compiler.compile(request));
            }
        };
        if thread::available_parallelism().is_ok_and(|count| count.get() > 1)
            && thread::Builder::new().stack_size(STACK_BYTES).spawn(serve).is_ok()
        {
            return Self::Beside { requests, reports };
        }
        Self::Here(make_compiler().into())
    }

    /// Returns the report if it is there at once.
    pub(super) fn request(&mut self, request: Request) -> Option<Report> {
        match self {
            Self::Here(compiler) => Some(compiler.compile(request)),
            Self::Beside { requests, .. } => {
                let _ = requests.send(request);
                None
            }
        }
    }

    pub(super) fn report(&self) -> Option<Report> {
        let Self::Beside { reports, .. } = self else { return None };
        reports.try_recv().ok()
    }
}
