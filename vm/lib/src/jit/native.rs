//! The border between Rust and compiled code.
//!
//! Every word crosses it as an `i64`, with zeros above the word. A function that has stopped gives
//! −1; with 8-byte words that is also a value, so there the caller looks at [`Links::stop`].

#![allow(unsafe_code, reason = "this is the call into compiled code")]

use super::unit::REGISTER_ARGUMENTS;

pub(super) const STOPPED: i64 = -1;

/// A compiled unit. Its parameters are its frame's address, its budget of calls (its own included),
/// and its last arguments. It returns its result. If it has taken over a call in progress, it
/// returns the instruction where that call continues.
#[derive(Clone, Copy)]
pub(super) struct Code(usize);

impl Code {
    /// `address` must be that of a unit which the driver's back end has finished.
    pub(super) fn new(address: *const u8) -> Self {
        Self(address.expose_provenance())
    }

    pub(super) fn address(self) -> usize {
        self.0
    }

    /// Only the driver whose back end has made it may call it.
    pub(super) fn call(
        self,
        frame: usize,
        budget: usize,
        [a, b, c, d]: [i64; REGISTER_ARGUMENTS],
    ) -> i64 {
        // SAFETY: it is a finished function in the host's calling convention, and lives as long
        // as the driver. It may take fewer arguments, which every such convention allows. It
        // touches only what its `Links` name, and the program's memory within checked bounds.
        let function: extern "C" fn(usize, usize, i64, i64, i64, i64) -> i64 =
            unsafe { std::mem::transmute(std::ptr::with_exposed_provenance::<u8>(self.0)) };
        function(frame, budget, a, b, c, d)
    }
}

/// The host addresses that compiled code has built in. None changes during a run.
#[derive(Clone, Copy)]
pub(super) struct Links {
    pub(super) driver: usize,
    pub(super) helper_address: fn(Helper) -> usize,
    /// The address of a word that is not 0 while the run is stopping.
    pub(super) stop: usize,
    /// The address of a byte that is not 0 once the run is interrupted.
    pub(super) interrupt: usize,
    pub(super) table: usize,
    pub(super) display: usize,
    pub(super) heap_floor: usize,
    pub(super) memory: usize,
    /// The address of a word that holds `memory`.
    pub(super) memory_cell: usize,
    /// The bounds of the program's addresses.
    pub(super) bottom: usize,
    pub(super) top: usize,
}

/// The functions that compiled code calls. Each takes the driver first, and returns an `i64`.
#[derive(Clone, Copy, Debug)]
pub(super) enum Helper {
    Call,
    Serve,
    PutNumber,
    PrintByte,
    GetByte,
    Allocate,
    Dispose,
    CheckRoom,
    Clear,
    Copy,
    Fail,
}

impl Helper {
    pub(super) const ALL: [Self; 11] = {
        use Helper::*;
        [
            Call, Serve, PutNumber, PrintByte, GetByte, Allocate, Dispose, CheckRoom, Clear, Copy,
            Fail,
        ]
    };
}

/// Gives the pages of compiled code back.
pub(super) fn release(module: cranelift_jit::JITModule) {
    // SAFETY: the back end is dropped with its driver or later, after all compiled code has returned.
    unsafe { module.free_memory() }
}
