//! The border between Rust and compiled code, in both directions.
//!
//! Every word crosses it as an `i64`, with zeros above the word. A function that has stopped gives
//! −1; with 8-byte words that is also a value, so there the caller looks at [`Links::stop`].

#![allow(unsafe_code, reason = "this is the call into compiled code, and its calls back")]

use std::ptr;

use super::driver::Driver;
use super::unit::REGISTER_ARGUMENTS;
use crate::error::Stop;
use crate::memory;

pub(super) const STOPPED: i64 = -1;

/// A compiled unit. It takes its frame's address, how many calls may yet be in progress counting
/// its own, and its last arguments. It gives its result or, if it has taken over a call in
/// progress, the instruction where the stepper goes on.
#[derive(Clone, Copy)]
pub(super) struct Code(*const u8);

impl Code {
    /// `address` must be that of a unit which the driver's back end has finished.
    pub(super) fn new(address: *const u8) -> Self {
        Self(address)
    }

    pub(super) fn address(self) -> usize {
        self.0.expose_provenance()
    }
}

/// The host addresses that compiled code has built in. None changes during a run.
pub(super) struct Links {
    pub(super) driver: usize,
    /// Of a word that is not 0 while the run is stopping.
    pub(super) stop: usize,
    pub(super) table: usize,
    pub(super) display: usize,
    pub(super) heap_floor: usize,
    pub(super) memory: usize,
    /// Of a word that holds `memory`.
    pub(super) memory_cell: usize,
    /// The bounds of the program's addresses.
    pub(super) bottom: usize,
    pub(super) top: usize,
}

impl Driver<'_, '_> {
    pub(super) fn links(&mut self) -> Links {
        self.memory_address = self.state.memory.bytes.as_mut_ptr().expose_provenance();
        Links {
            stop: ptr::from_mut::<Option<Stop>>(&mut self.stop).expose_provenance(),
            table: self.table.as_mut_ptr().expose_provenance(),
            display: self.state.display.as_mut_ptr().expose_provenance(),
            heap_floor: ptr::from_mut(&mut self.state.heap.floor).expose_provenance(),
            memory: self.memory_address,
            memory_cell: ptr::from_mut(&mut self.memory_address).expose_provenance(),
            bottom: self.state.memory.bottom,
            top: self.state.memory.top,
            driver: ptr::from_mut(self).expose_provenance(),
        }
    }

    pub(super) fn enter(
        &mut self,
        code: Code,
        frame: usize,
        budget: usize,
        [a, b, c, d]: [i64; REGISTER_ARGUMENTS],
    ) -> i64 {
        // Exposing the addresses anew tells the compiler that the call may use them.
        std::hint::black_box(self.links());
        // SAFETY: `code` is a finished function in the host's calling convention, and lives as long
        // as the driver. It may take fewer arguments, which every such convention allows. It
        // touches only what `links` names, and the program's memory within checked bounds.
        let function: extern "C" fn(usize, usize, i64, i64, i64, i64) -> i64 =
            unsafe { std::mem::transmute(code.0) };
        function(frame, budget, a, b, c, d)
    }

    #[inline]
    fn reply(&mut self, outcome: Result<i64, Stop>) -> i64 {
        match outcome {
            Ok(value) => self.state.address_in(value) as i64,
            Err(stop) => {
                self.stop = Some(stop);
                STOPPED
            }
        }
    }
}

/// The functions that compiled code calls. Each takes the driver first, and gives an `i64`.
#[derive(Clone, Copy)]
pub(super) enum Helper {
    Call,
    Serve,
    Allocate,
    Dispose,
    CheckRoom,
    Clear,
    Fail,
}

impl Helper {
    pub(super) fn address(self) -> usize {
        let function = match self {
            Self::Call => call as *const (),
            Self::Serve => serve as *const (),
            Self::Allocate => allocate as *const (),
            Self::Dispose => dispose as *const (),
            Self::CheckRoom => check_room as *const (),
            Self::Clear => clear as *const (),
            Self::Fail => fail as *const (),
        };
        function.expose_provenance()
    }
}

// Only compiled code calls these, with the address of the driver that has entered it. That driver
// is suspended in `enter`, so theirs is the one live reference.

extern "C" fn call(
    driver: &mut Driver<'_, '_>,
    callee: usize,
    frame: usize,
    budget: usize,
    has_declined: usize,
) -> i64 {
    let outcome = driver.call_for_native(callee, frame, budget, has_declined != 0);
    driver.reply(outcome)
}

extern "C" fn serve(driver: &mut Driver<'_, '_>, pc: usize, a: i64, b: i64) -> i64 {
    let operands = [a, b].map(|operand| driver.state.word.wrap(operand));
    let outcome = driver.state.serve(pc, operands, usize::MAX);
    driver.reply(outcome)
}

extern "C" fn allocate(
    driver: &mut Driver<'_, '_>,
    count: i64,
    element_bytes: usize,
    stack_top: usize,
) -> i64 {
    let outcome = driver.state.allocate(driver.state.word.wrap(count), element_bytes, stack_top);
    driver.reply(outcome)
}

extern "C" fn dispose(driver: &mut Driver<'_, '_>, pointer: i64) -> i64 {
    let outcome = driver.state.dispose(pointer);
    driver.reply(outcome.map(|()| 0))
}

extern "C" fn check_room(driver: &mut Driver<'_, '_>, frame_end: usize) -> i64 {
    let outcome = driver.state.check_room(frame_end, 0);
    driver.reply(outcome.map(|()| 0).map_err(Stop::from))
}

extern "C" fn clear(driver: &mut Driver<'_, '_>, address: usize, bytes: usize) -> i64 {
    memory::clear(&mut driver.state.memory.bytes[address..address + bytes]);
    0
}

extern "C" fn fail(driver: &mut Driver<'_, '_>, site: usize, a: i64, b: i64) -> i64 {
    let site = &driver.failure_sites[site];
    driver.stop = site.check.stop(driver.state, a, b).or(driver.stop.take());
    driver.state.unwound.extend_from_slice(&site.places);
    STOPPED
}

/// Gives the pages of compiled code back.
pub(super) fn release(module: cranelift_jit::JITModule) {
    // SAFETY: the back end is dropped with its driver, after all compiled code has returned.
    unsafe { module.free_memory() }
}
