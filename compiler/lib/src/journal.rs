//! What the hooks have changed, in the order in which they did. It is kept only for a trace.

use pl0_format::{Label, Opcode};

/// A change to the name stack, the constant block or the code.
#[doc(hidden)]
pub enum Change {
    ScopeOpened {
        procedure: u32,
    },
    NamePushed {
        index: usize,
        name: String,
        signature: String,
        placement: String,
    },
    ScopeCut {
        kept: usize,
        dropped: Vec<String>,
    },
    ConstantPooled {
        index: usize,
        value: i64,
    },
    EntryEmitted {
        procedure: u32,
    },
    Emitted {
        opcode: Opcode,
        operands: [i32; 2],
        text: Option<String>,
    },
    Patched {
        label: Label,
        opcode: Opcode,
        operands: [i32; 2],
    },
    /// The `bytes` are those in the file, with `entryProc` patched.
    Flushed {
        offset: usize,
        bytes: Vec<u8>,
    },
    /// The procedure's code is thrown away, as the source has errors.
    Dropped,
}

#[derive(Default)]
pub(crate) struct Journal(Option<Vec<Change>>);

impl Journal {
    /// One that keeps what it is told. The default keeps nothing.
    pub(crate) fn kept() -> Self {
        Self(Some(Vec::new()))
    }

    pub(crate) fn is_kept(&self) -> bool {
        self.0.is_some()
    }

    pub(crate) fn record(&mut self, change: impl FnOnce() -> Change) {
        if let Some(changes) = &mut self.0 {
            std::hint::cold_path();
            changes.push(change());
        }
    }

    /// The changes since it was last asked.
    pub(crate) fn take(&mut self) -> Vec<Change> {
        self.0.as_mut().map(std::mem::take).unwrap_or_default()
    }
}
