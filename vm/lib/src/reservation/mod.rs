//! Zeroed bytes from the host, which cost as little as it allows until they are touched.

#[cfg(not(any(unix, windows)))]
mod allocated;
#[cfg(windows)]
mod committed;
#[cfg(unix)]
mod mapped;

#[cfg(not(any(unix, windows)))]
pub(crate) use allocated::{Reservation, reserve};
#[cfg(windows)]
pub(crate) use committed::{Reservation, reserve};
#[cfg(unix)]
pub(crate) use mapped::{Reservation, reserve};

/// Whether the host has this many more bytes to give.
pub(crate) fn has_room_for(bytes: usize) -> bool {
    if cfg!(any(unix, windows)) {
        reserve(bytes).is_ok()
    } else {
        Vec::<u8>::new().try_reserve(bytes).is_ok()
    }
}
