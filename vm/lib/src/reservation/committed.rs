//! Windows charges for memory when it is committed, touched or not. So the bytes are only reserved,
//! and the first touch of each stretch raises an exception whose handler commits it.

#![allow(unsafe_code, reason = "the standard library cannot reserve without committing")]

use std::alloc::{Layout, handle_alloc_error};
use std::ops::{Deref, DerefMut, Range};
use std::sync::{LazyLock, Mutex, MutexGuard, PoisonError};
use std::{io, ptr, slice};

use windows_sys::Win32::Foundation::EXCEPTION_ACCESS_VIOLATION;
use windows_sys::Win32::System::Diagnostics::Debug::{
    AddVectoredExceptionHandler, EXCEPTION_CONTINUE_EXECUTION, EXCEPTION_CONTINUE_SEARCH,
    EXCEPTION_POINTERS,
};
use windows_sys::Win32::System::Memory::{
    MEM_COMMIT, MEM_RELEASE, MEM_RESERVE, PAGE_READWRITE, VirtualAlloc, VirtualFree,
};

/// How much is committed at a time.
const STRETCH: usize = 1 << 20;

/// The host addresses of the live reservations.
static LIVE: Mutex<Vec<Range<usize>>> = Mutex::new(Vec::new());

static HAS_HANDLER: LazyLock<bool> = LazyLock::new(|| {
    // SAFETY: the handler is a function, and so lives for ever.
    !unsafe { AddVectoredExceptionHandler(1, Some(commit_on_touch)) }.is_null()
});

pub(crate) struct Reservation(Range<usize>);

pub(crate) fn reserve(bytes: usize) -> io::Result<Reservation> {
    let kind = if *HAS_HANDLER { MEM_RESERVE } else { MEM_RESERVE | MEM_COMMIT };
    // SAFETY: with no address given, it changes no memory that is in use.
    let start =
        unsafe { VirtualAlloc(ptr::null(), bytes, kind, PAGE_READWRITE) }.expose_provenance();
    if start == 0 {
        return Err(io::Error::last_os_error());
    }
    live().push(start..start + bytes);
    Ok(Reservation(start..start + bytes))
}

fn live() -> MutexGuard<'static, Vec<Range<usize>>> {
    LIVE.lock().unwrap_or_else(PoisonError::into_inner)
}

unsafe extern "system" fn commit_on_touch(exception: *mut EXCEPTION_POINTERS) -> i32 {
    // SAFETY: Windows passes a valid description of the exception.
    let record = unsafe { &*(*exception).ExceptionRecord };
    if record.ExceptionCode != EXCEPTION_ACCESS_VIOLATION {
        return EXCEPTION_CONTINUE_SEARCH;
    }
    let touched = record.ExceptionInformation[1];
    let Some(owner) = live().iter().find(|owner| owner.contains(&touched)).cloned() else {
        return EXCEPTION_CONTINUE_SEARCH;
    };
    let start = touched - (touched - owner.start) % STRETCH;
    let (address, bytes) = (ptr::with_exposed_provenance(start), STRETCH.min(owner.end - start));
    // SAFETY: the stretch lies in a live reservation, and committing keeps what is there already.
    if unsafe { VirtualAlloc(address, bytes, MEM_COMMIT, PAGE_READWRITE) }.is_null() {
        handle_alloc_error(Layout::new::<[u8; STRETCH]>());
    }
    EXCEPTION_CONTINUE_EXECUTION
}

impl Deref for Reservation {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        // SAFETY: it owns these bytes, and each reads as 0 until it is written.
        unsafe { slice::from_raw_parts(ptr::with_exposed_provenance(self.0.start), self.0.len()) }
    }
}

impl DerefMut for Reservation {
    fn deref_mut(&mut self) -> &mut [u8] {
        // SAFETY: as for `deref`, and the borrow is unique.
        unsafe {
            slice::from_raw_parts_mut(ptr::with_exposed_provenance_mut(self.0.start), self.0.len())
        }
    }
}

impl Drop for Reservation {
    fn drop(&mut self) {
        live().retain(|owner| *owner != self.0);
        // SAFETY: it owns the reservation, and nothing borrows from it any more.
        unsafe { VirtualFree(ptr::with_exposed_provenance_mut(self.0.start), 0, MEM_RELEASE) };
    }
}
